//! Standard output and standard error, either of which may be a terminal, a file or closed.

use std::io::{self, IsTerminal, Write};

use miette::{GraphicalReportHandler, GraphicalTheme, Report, miette};

use super::Status;

/// Long lines are hard to read, however wide the window.
const WIDEST: usize = 120;

/// Writes to standard output. Returns whether anybody is still reading.
pub fn print(text: impl AsRef<[u8]>) -> Result<bool, Report> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(miette!("cannot write to standard output: {error}")),
    }
}

/// Writes a line to standard error, if that is possible.
pub fn tell(message: impl std::fmt::Display) {
    writeln!(io::stderr(), "{message}").ok();
}

pub fn complain(error: &Report) -> Status {
    let theme = match has_colour(&io::stderr()) {
        true => GraphicalTheme::unicode(),
        false => GraphicalTheme::unicode_nocolor(),
    };
    // A path or a term must stay in one piece, to be found and copied.
    let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
    let mut text = String::new();
    handler.render_report(&mut text, error.as_ref()).ok();
    tell(text.trim_end());
    Status::Error
}

/// Prints a warning about the input, for the commands that print no report to carry it.
pub fn warn(warning: &crate::ReadError) {
    let ((line, column), help) = (warning.position(), miette::Diagnostic::help(warning));
    let help = help.map(|help| format!("; {help}")).unwrap_or_default();
    tell(format_args!("Warning: {}:{line}:{column}: {warning}{help}.", warning.file()));
}

pub fn has_colour(stream: &impl IsTerminal) -> bool {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    variable("NO_COLOR").is_none()
        && (variable("CLICOLOR_FORCE").is_some_and(|value| value != "0")
            || stream.is_terminal() && variable("TERM").is_none_or(|term| term != "dumb"))
}

/// The columns of the terminal, if standard output is one.
pub fn width() -> Option<usize> {
    let size = io::stdout().is_terminal().then(|| console::Term::stdout().size_checked());
    size.flatten().map(|(_, columns)| usize::from(columns).min(WIDEST))
}
