//! Finds the instances of one universal fact that are worth taking.
//!
//! The fact is read as a [`rule`]. Its [`instantiator`] asks each of the [`sources`] for problems,
//! has the solver work on them, and keeps the solutions that pass the test for [`redundancy`].
//! The [`enumerator`] stands apart: it lists all instances, for the fair tableau.

pub mod candidates;
mod conditions;
pub mod enumerator;
pub mod instantiator;
pub mod pattern;
mod proposals;
pub mod redundancy;
mod residues;
pub mod rule;
pub mod skeleton;
mod source;
mod sources;
pub mod trigger;

pub use sources::SOURCES;
