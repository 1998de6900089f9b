//! What the evaluator needs of a model.
//!
//! Invariant: a value of a type that implements [`Model`] is a preadditive semicategory with the
//! statement's structure, and each of its operators is exactly one [`Element`].

use super::dense::Dense;
use super::facts::Fact;
use super::format::Operator;
use super::ring::{Ring, Sum};
use super::{Checked, Rejection};
use crate::statement::Involution;

pub const MAX_OBJECTS: usize = 256;

pub type Element<M> = Sum<<M as Model>::Basis>;

/// A sort of the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hom {
    pub source: u32,
    pub target: u32,
}

/// The sort of the scalars. If a statement mentions the object `1`, that is object 0 of the model.
pub const UNIT: Hom = Hom { source: 0, target: 0 };

impl Hom {
    pub fn of<V>(operator: &Operator<V>, objects: usize, place: &str) -> Checked<Self> {
        let Operator { source, target, .. } = *operator;
        if source.max(target) as usize >= objects {
            return Err(Rejection::malformed(place, "the model has no such object"));
        }
        Ok(Self { source, target })
    }

    pub fn image(self, involution: Involution) -> Self {
        let Self { source, target } = self;
        if involution.reverses() { Self { source: target, target: source } } else { self }
    }
}

pub fn check_object_count(objects: usize) -> Checked<()> {
    match objects {
        0 => Err(Rejection::malformed("objects", "a model has at least one")),
        1..=MAX_OBJECTS => Ok(()),
        _ => Err(Rejection::TooLarge),
    }
}

pub trait Model: Sized {
    type Basis: Ord + Clone;
    type Written;

    fn ring(&self) -> &Ring;
    fn objects(&self) -> usize;
    /// Parses an operator into normal form, and rejects it if it does not belong to the model.
    fn operator(&self, written: &Operator<Self::Written>, place: &str) -> Checked<Element<Self>>;
    fn identity(&self, object: u32) -> Checked<Element<Self>>;
    fn product(&self, left: &Element<Self>, right: &Element<Self>) -> Checked<Element<Self>>;
    fn image(&self, involution: Involution, of: &Element<Self>) -> Checked<Element<Self>>;
    /// The element that a linear combination of elements stands for.
    fn normal_form(&self, sum: Element<Self>) -> Checked<Element<Self>>;
    /// Whether the object belongs to a set from which all other objects arise as direct sums.
    fn is_summand(&self, object: u32) -> bool;
    fn satisfies(&self, fact: Fact) -> bool;
    /// The natural number that a scalar is written as: in digits alone, and not reduced.
    fn natural(written: &Self::Written) -> Option<u64>;
    /// An operator times a scalar, which is an operator of the sort [`UNIT`].
    fn times(&self, scalar: &Element<Self>, of: &Element<Self>) -> Checked<Element<Self>>;
    /// An operator as a full matrix, if it is one. Residues are written as integers.
    fn dense(&self, of: &Element<Self>, hom: Hom) -> Checked<Dense>;
    fn sparse(&self, of: &Dense) -> Checked<Element<Self>>;
}
