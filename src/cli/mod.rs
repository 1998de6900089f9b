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

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::{CommandFactory, Parser};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::Verdict;
use arguments::{Arguments, Command};

/// How a run ends. A later one wins over an earlier one.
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

/// Runs `prove` with the arguments of this process.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let status = match arguments.command {
        None => prove::run(&arguments.prove),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Goals(arguments)) => goals::run(&arguments),
        Some(Command::Basis(arguments)) => basis::run(&arguments),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "prove", &mut script);
            terminal::print(script).map(|_| Status::Success)
        }
        Some(Command::Manual) => terminal::print(arguments::manual()).map(|_| Status::Success),
    };
    ExitCode::from(
        match status.unwrap_or_else(|error| terminal::complain(&error)) {
            Status::Success => 0,
            Status::Failure => 1,
            Status::Error => 2,
            Status::Unknown => 3,
        },
    )
}

/// A flag that Ctrl-C and `SIGTERM` set. Before this is called, and the second time, they end the
/// process at once.
fn interruption() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        // Without a handler, a signal just ends the process as usual.
        signal_hook::flag::register_conditional_default(signal, Arc::clone(&flag)).ok();
        signal_hook::flag::register(signal, Arc::clone(&flag)).ok();
    }
    flag
}
