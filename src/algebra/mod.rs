//! Words, exact coefficients and polynomials of the free algebra over a quiver.

mod coefficient;
mod polynomial;
mod quiver;
mod word;

pub use coefficient::Coefficient;
pub use polynomial::Polynomial;
pub use quiver::{Quiver, Role};
pub use word::{Letter, Object, Sort, Word, coded_image, concatenate};
