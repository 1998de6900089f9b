//! Letters are the arrows of a quiver, and words are its paths.
//!
//! Invariant: a word is stored as it is written, so in `a b` the source of `a`
//! is the target of `b`. The empty word is an identity.

use kernel::interrupt::tick;
use kernel::statement::Involution;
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

impl Sort {
    pub fn between(source: Object, target: Object) -> Self {
        Self { source, target }
    }

    /// The sort of an operator's image under an involution or none.
    pub fn image(self, image: Option<Involution>) -> Self {
        match image.is_some_and(Involution::reverses) {
            true => Self::between(self.target, self.source),
            false => self,
        }
    }
}

/// The most letters that a word holds without a heap allocation.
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

/// The image of a word under an involution. The two lowest bits of each letter must be the
/// [code](Involution::code) of the involution that is applied to its operator.
pub fn coded_image(word: &[Letter], image: Option<Involution>) -> Word {
    let letters = word.iter().map(|letter| Letter(letter.0 ^ Involution::code(image)));
    match image.is_some_and(Involution::reverses) {
        true => letters.rev().collect(),
        false => letters.collect(),
    }
}
