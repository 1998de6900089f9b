//! Lets the short elements of a large basis share their lists of coefficients and word lengths.
//!
//! Such lists take as much room as the words, and a large basis tends to have few different ones.

use rustc_hash::FxHashSet;

use super::basis::LARGE;
use super::element::Element;
use super::terms::Shape;

/// The most terms of a short element.
const SHORT: usize = 32;

/// At this many lists, all are forgotten.
const MOST: usize = 1 << 15;

#[derive(Clone, Default)]
pub struct Shapes(FxHashSet<Shape>);

impl Shapes {
    /// Gives a new element of a basis with `size` elements a known list that equals its own.
    pub fn share(&mut self, element: &mut Element, size: usize) {
        if size < LARGE || element.terms().len() > SHORT {
            return;
        }
        let Some(shape) = element.unshared_terms().map(|terms| terms.shape_mut()) else {
            return;
        };
        if let Some(known) = self.0.get(shape) {
            return shape.clone_from(known);
        } else if self.0.len() == MOST {
            self.0.clear();
        }
        self.0.insert(shape.clone());
    }
}
