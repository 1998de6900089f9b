//! Finds the instances of one universal fact that are worth taking.
//!
//! The fact is read as a [`rule`]. Its [`instantiator`] asks each of the [`sources`] for problems,
//! has the solver work on them, and keeps the solutions that pass the test for [`redundancy`].
//! The [`enumerator`] stands apart: it lists all instances, for the fair tableau.

pub mod candidates;
pub mod enumerator;
pub mod instantiator;
mod proposals;
pub mod redundancy;
mod residues;
pub mod rule;
mod source;
mod sources;
pub mod trigger;

pub use sources::SOURCES;
