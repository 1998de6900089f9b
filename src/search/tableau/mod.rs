//! Refutes a set of formulas by taking them apart and splitting cases.
//!
//! Both tableaux keep the [`facts`] of each branch in the same way. They differ in which instance or
//! case they take next: [`fair`] reaches every one in the end, and [`guided`] follows the equations.

pub mod diagram;
pub mod facts;
pub mod fair;
pub mod guided;
pub mod hints;
pub mod induction;
pub mod literals;
pub mod problem;

use super::proof::EntryId;

/// Where a tableau stands after a step.
pub enum Status {
    /// This entry is a contradiction.
    Closed(EntryId),
    Working,
    /// There is nothing left to try.
    Idle,
}
