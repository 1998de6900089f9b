//! Letters are the arrows of a quiver, and words are its paths.
//!
//! Invariant: a word is stored as it is written, so in `a b` the source of `a`
//! is the target of `b`. The empty word is an identity.

use smallvec::SmallVec;

/// A basic operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Letter(pub u16);

/// A space that operators act between.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Object(pub u32);

/// The spaces that an operator maps from and to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sort {
    pub source: Object,
    pub target: Object,
}

/// A product of letters.
pub type Word = SmallVec<[Letter; 12]>;

/// The product `left middle right`.
pub fn concatenate(left: &[Letter], middle: &[Letter], right: &[Letter]) -> Word {
    let mut word = Word::with_capacity(left.len() + middle.len() + right.len());
    word.extend_from_slice(left);
    word.extend_from_slice(middle);
    word.extend_from_slice(right);
    word
}
