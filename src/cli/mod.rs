//! The command line: arguments, files, progress and signals. The only I/O of the crate.

mod arguments;
mod basis;
mod check;
mod goals;
mod inputs;
mod machine;
mod output;
mod progress;
mod prove;
mod terminal;
mod units;

use std::ffi::OsString;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use clap::{CommandFactory, Parser};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::Verdict;
use arguments::{Arguments, Command};

pub use inputs::Files;
pub use machine::safe_memory;

/// How a run ends. When several apply, the variant that is listed later wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success,
    Unknown,
    /// Something is refuted, or a certificate is not valid.
    Failure,
    Error,
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Proved => Self::Success,
            Verdict::Refuted => Self::Failure,
            Verdict::Unknown => Self::Unknown,
        }
    }
}

/// Runs the command that is installed as `name`, and returns its exit status.
pub fn main(name: &str, arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = Arguments::parse_from(arguments);
    let status = match arguments.command {
        None => prove::run(&arguments.prove),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Goals(arguments)) => goals::run(&arguments),
        Some(Command::Basis(arguments)) => basis::run(&arguments),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), name, &mut script);
            terminal::print(script).map(|_| Status::Success)
        }
        Some(Command::Manual) => terminal::print(arguments::manual()).map(|_| Status::Success),
    };
    match status.unwrap_or_else(|error| terminal::complain(&error)) {
        Status::Success => 0,
        Status::Failure => 1,
        Status::Error => 2,
        Status::Unknown => 3,
    }
}

/// GNU `timeout` and some terminals send each signal twice. One that comes this soon after the
/// first is taken for the same request.
const ECHO: Duration = Duration::from_millis(500);

/// Returns a flag that Ctrl-C and `SIGTERM` set. Before this call, and on a repeated request, these
/// signals end the process at once.
fn interruption() -> Arc<AtomicBool> {
    let (asked, insists) = (Arc::new(AtomicBool::new(false)), Arc::default());
    for signal in [SIGINT, SIGTERM] {
        // Without a handler, a signal just ends the process as usual.
        signal_hook::flag::register_conditional_default(signal, Arc::clone(&insists)).ok();
        signal_hook::flag::register(signal, Arc::clone(&asked)).ok();
    }
    let watched = Arc::clone(&asked);
    // A signal handler may not wait, so a thread does.
    _ = std::thread::Builder::new().spawn(move || {
        while !watched.load(Ordering::Relaxed) {
            std::thread::sleep(ECHO / 5);
        }
        std::thread::sleep(ECHO);
        insists.store(true, Ordering::Relaxed);
    });
    asked
}
