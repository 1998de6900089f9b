//! Letters are the arrows of a quiver, and words are its paths.
//!
//! Invariant: a word is stored as it is written, so in `a b` the source of `a`
//! is the target of `b`. The empty word is an identity.

use smallvec::SmallVec;

use crate::stop::tick;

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

/// The letters that a word holds without an allocation.
const INLINE: usize = 12;

/// A product of letters.
pub type Word = SmallVec<[Letter; INLINE]>;

/// The product `left middle right`.
#[inline]
pub fn concatenate(left: &[Letter], middle: &[Letter], right: &[Letter]) -> Word {
    let length = left.len() + middle.len() + right.len();
    tick(2 + length / 16);
    if length > INLINE {
        return Word::from_vec([left, middle, right].concat());
    }
    // For so few letters, a loop is faster than three calls to copy memory.
    let (mut letters, mut len) = ([Letter(0); INLINE], 0);
    for part in [left, middle, right] {
        for &letter in part {
            letters[len] = letter;
            len += 1;
        }
    }
    Word::from_buf_and_len(letters, len)
}
