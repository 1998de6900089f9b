//! An automatic prover for statements about matrices and linear operators.
//!
//! Read a [`Source`] in the `.op` language and go through its [`Report`]s. A theorem is *proved* or
//! *refuted* only once a small checker has accepted the evidence, which a [`Certificate`] saves.
//!
//! ```
//! use opprove::{Options, Source, Verdict};
//!
//! let text = "forall A, P, Q. exists B. P A^* A = A and A A^* Q = A -> is_pinv(A, B)";
//! let source = Source::read("exists.op", text)?;
//! for report in source.prove(&Options::default()) {
//!     assert_eq!(report.verdict(), Verdict::Proved);
//!     let witness = &report.witnesses()[0];
//!     println!("{} = {}", witness.variable, witness.term);
//! }
//! # Ok::<(), opprove::ReadError>(())
//! ```
//!
//! The library never prints or exits, reads no file except through your [`Loader`], and answers bad
//! input with an error.

// Some views, such as that of `prove goals`, are reached only from the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]
#![warn(missing_docs)]

mod algebra;
mod api;
#[cfg(test)]
mod checker_tests;
mod clauses;
#[cfg(feature = "cli")]
mod cli;
mod completion;
mod fair_share;
pub mod ideal;
mod print;
mod refute;
mod report;
mod search;
mod shorten;
mod statement;
mod steps;
mod stop;
mod syntax;

pub use api::{
    Certificate, CertificateError, Check, LeanFile, Options, Progress, Report, Run, Source,
    Validity, to_latex,
};
pub use report::{Detail, Introduced, Necessity, Need, Style, Verdict, View, Witness};
pub use statement::{Loader, ReadError};
pub use stop::Reason;

/// The command line, with its way to read files and its default for memory, for the `prove` binary
/// and the Python package. They are no part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{Files, main as run_command_line, safe_memory};

/// The entry points of the targets in `fuzz/`.
#[cfg(fuzzing)]
pub mod fuzzing {
    pub use crate::ideal::invariant::check_bytes as read_ms;
    pub use crate::statement::invariant::check_bytes as read_op;
}

/// Runs the examples in the manual of the library.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
