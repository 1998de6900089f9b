//! For each line of input, prints the seconds that the library takes to read and prove it.

use std::time::Instant;

use opprove::{Options, Source, Verdict};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for text in std::io::stdin().lines() {
        let (text, started) = (text?, Instant::now());
        for report in Source::read("text", &text)?.prove(&Options::default()) {
            assert_eq!(report.verdict(), Verdict::Proved);
        }
        println!("{}", started.elapsed().as_secs_f64());
    }
    Ok(())
}
