//! Definitions, sort inference and the quiver: one closed, sorted formula per theorem.

mod sorted;

pub use sorted::*;
