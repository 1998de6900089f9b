//! The module `opprove._native`, on which the Python package in `python/opprove` is built.
//!
//! It only carries values across. `python/opprove/_native.pyi` has its types.

mod errors;
mod ideal;
mod limits;
mod source;
mod worker;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::ideal::{Basis, Ideal};
    #[pymodule_export]
    use crate::source::{Report, Source, certificate, latex};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command line, and returns its exit status.
    #[pyfunction]
    fn run_command_line(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| opprove::run_command_line("opprove", arguments))
    }
}
