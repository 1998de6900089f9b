//! The trusted part of opprove: statements, the formats of evidence, and its two checkers.
//!
//! Only this crate can build a [`Theorem`] or a [`Refutation`]. It depends on nothing else of
//! opprove, so it shares no arithmetic with the search. Its items serve the crate `opprove`, and may
//! change with any release. `docs/certificate.md` and `docs/counterexamples.md` specify what it accepts.

#![forbid(unsafe_code)]

pub mod counterexample;
pub mod facts;
pub mod file;
pub mod interrupt;
pub mod proof;
pub mod statement;
mod verdict;

pub use verdict::{Lemmas, Refutation, Theorem};

/// Lets vectors and slices be indexed by an id type that wraps a `usize`.
#[macro_export]
macro_rules! index_by {
    ($id:ty) => {
        $crate::index_by!($id, [T]);
        $crate::index_by!($id, Vec<T>);
    };
    ($id:ty, $list:ty) => {
        impl<T> std::ops::Index<$id> for $list {
            type Output = T;

            fn index(&self, id: $id) -> &T {
                &self[id.0]
            }
        }

        impl<T> std::ops::IndexMut<$id> for $list {
            fn index_mut(&mut self, id: $id) -> &mut T {
                &mut self[id.0]
            }
        }
    };
}
