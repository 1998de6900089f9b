//! The library's errors as Python exceptions.

use miette::{Diagnostic, GraphicalReportHandler, GraphicalTheme};
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

pyo3::import_exception!(opprove._errors, ReadError);

/// The error as the command line shows it, with the text around its place.
fn rendered(error: &dyn Diagnostic) -> String {
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::unicode_nocolor());
    let mut text = String::new();
    _ = handler.with_wrap_lines(false).render_report(&mut text, error);
    text.trim().trim_start_matches("× ").to_owned()
}

pub fn unreadable(error: &opprove::ReadError) -> PyErr {
    let ((line, column), help) = (error.position(), error.help().map(|help| help.to_string()));
    let file = error.file().to_owned();
    ReadError::new_err((rendered(error), error.to_string(), file, line, column, help))
}

/// A file that is no `.op` text, or cannot be opened.
pub fn unloadable(error: &miette::Report) -> PyErr {
    error.downcast_ref().map_or_else(|| PyOSError::new_err(rendered(error.as_ref())), unreadable)
}

pub fn refused(error: opprove::ideal::Error) -> PyErr {
    PyValueError::new_err(rendered(&error))
}
