//! Amounts of time and memory, as they are written on the command line.

use std::time::Duration;

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    /// Longer times are cut to this, so that adding one to an `Instant` cannot overflow.
    const CENTURY: f64 = 3e9;
    let number = text.strip_suffix('s').unwrap_or(text).parse::<f64>().ok();
    let number = number.filter(|number| *number >= 0.0).map(|number| number.abs().min(CENTURY));
    (number.map(Duration::from_secs_f64)).ok_or("write a number of seconds, such as 60 or 0.5")
}

/// A number without a unit counts megabytes.
pub fn bytes(text: &str) -> Result<usize, &'static str> {
    const ADVICE: &str = "write a size such as 500M or 8G";
    let text = text.to_ascii_uppercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = match unit {
        "K" | "KB" | "KIB" => 1,
        "" | "M" | "MB" | "MIB" => 2,
        "G" | "GB" | "GIB" => 3,
        "T" | "TB" | "TIB" => 4,
        _ => return Err(ADVICE),
    };
    let number = number.trim().parse::<f64>().ok().filter(|number| *number >= 0.0);
    Ok((number.ok_or(ADVICE)? * 1024_f64.powi(power)).ceil() as usize)
}
