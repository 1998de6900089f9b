//! The public API of the library: read a source, settle its theorems, check a certificate.
//!
//! Invariant: evidence from the search reaches a [`Report`] only through the checker (`judge`).

mod answers;
mod certificate;
mod entries;
mod hints;
mod judge;
mod lean;
mod minimise;
mod multiples;
mod options;
mod report;
mod run;
mod source;
#[cfg(test)]
pub mod tests;

pub use certificate::{Certificate, CertificateError, Check, Validity};
pub use lean::LeanFile;
pub use options::Options;
pub use report::{Report, to_latex};
pub use run::{Progress, Run};
pub use source::Source;
