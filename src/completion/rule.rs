//! One element of a basis, read as a rule that rewrites its leading word.

use std::sync::Arc;

use super::element::Element;
use crate::algebra::{Coefficient, Letter, Word};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub u32);

/// What a monic rule rewrites its leading word to.
#[derive(Clone)]
pub enum Image {
    Zero,
    /// A coefficient and a word. They are kept apart, so that other rules are small.
    Term(Arc<(Coefficient, Word)>),
    /// Two or more terms, which are the negated tail of the rule's element.
    Sum,
}

impl Image {
    pub fn is_word(&self) -> bool {
        matches!(self, Self::Term(term) if term.0.is_one())
    }
}

#[derive(Clone)]
pub struct Rule {
    pub element: Element,
    pub image: Image,
    /// The length of the leading word.
    pub length: u32,
    /// The weighted degree of the leading word.
    pub degree: u32,
    /// The rule's place in the order of activation, or `None` until it takes part in overlaps.
    pub rank: Option<u32>,
    pub monic: bool,
}

impl Rule {
    #[inline]
    pub fn lead(&self) -> &[Letter] {
        self.element.terms().lead()
    }

    pub fn leading_coefficient(&self) -> &Coefficient {
        self.element.terms().leading_coefficient()
    }
}
