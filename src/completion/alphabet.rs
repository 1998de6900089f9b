//! The letters with their sorts and weights, and the order on words.
//!
//! Words are compared by their weighted degree in each block, highest block
//! first, and then letter by letter. Invariant: every weight is positive, so the
//! order is a well-order that multiplication preserves. A new letter never
//! changes how two older words compare.

use std::cmp::Ordering;

use itertools::EitherOrBoth::{Left, Right};
use itertools::Itertools;

use crate::algebra::{Letter, Sort, Word};

/// Bits that a degree takes in a [`Alphabet::key`].
const DEGREE_BITS: u32 = 10;

#[derive(Clone)]
struct Entry {
    sort: Sort,
    weight: u32,
    block: u32,
    /// Whether each generator has this letter equally often in all its words.
    conserved: bool,
}

#[derive(Clone)]
pub struct Alphabet {
    letters: Vec<Entry>,
    /// The blocks in use, highest first.
    blocks: Vec<u32>,
    /// There is one block, and every weight is 1.
    uniform: bool,
    mirrored: bool,
}

impl Alphabet {
    pub fn new(mirrored: bool) -> Self {
        Self { letters: Vec::new(), blocks: Vec::new(), uniform: true, mirrored }
    }

    pub fn push(&mut self, sort: Sort, weight: u32, block: u32) -> Letter {
        let letter = u16::try_from(self.letters.len()).expect("at most 65536 letters");
        let weight = weight.max(1);
        self.letters.push(Entry { sort, weight, block, conserved: true });
        if let Err(at) = self.blocks.binary_search_by(|known| block.cmp(known)) {
            self.blocks.insert(at, block);
        }
        self.uniform &= weight == 1 && self.blocks.len() == 1;
        Letter(letter)
    }

    pub fn letters(&self) -> impl Iterator<Item = Letter> + use<> {
        (0..self.letters.len()).map(|index| Letter(index as u16))
    }

    pub fn sort(&self, letter: Letter) -> Sort {
        self.entry(letter).sort
    }

    /// The number of bits needed to store any letter.
    pub fn bits(&self) -> u32 {
        (self.letters.len().max(2) - 1).ilog2() + 1
    }

    /// The sort of a non-empty word.
    pub fn sort_of(&self, word: &[Letter]) -> Sort {
        Sort { source: self.sort(word[word.len() - 1]).source, target: self.sort(word[0]).target }
    }

    /// Takes the words of a generator, and marks the letters whose counts differ as not conserved.
    pub fn note<'a>(&mut self, words: impl Iterator<Item = &'a [Letter]>) {
        let mut contents = words.map(|word| {
            let mut content = Word::from_slice(word);
            content.sort_unstable();
            content
        });
        let first = contents.next().unwrap_or_default();
        for content in contents {
            for letter in first.iter().merge_join_by(&content, Ord::cmp) {
                if let Left(letter) | Right(letter) = letter {
                    self.letters[usize::from(letter.0)].conserved = false;
                }
            }
        }
    }

    /// A hash of the word's degree in each conserved letter. The ideal is homogeneous in these degrees,
    /// so all words of a rule or an S-polynomial have the same hash.
    pub fn multidegree(&self, word: &[Letter]) -> u64 {
        let conserved = word.iter().filter(|&&letter| self.entry(letter).conserved);
        let hashes = conserved.map(|letter| fastrand::Rng::with_seed(letter.0.into()).u64(..));
        hashes.fold(0, u64::wrapping_add)
    }

    /// Whether a word of higher degree is always the larger one.
    pub fn is_graded(&self) -> bool {
        self.blocks.len() <= 1
    }

    /// The sum of the weights.
    #[inline]
    pub fn degree(&self, word: &[Letter]) -> u64 {
        if self.uniform {
            return word.len() as u64;
        }
        word.iter().map(|&x| u64::from(self.entry(x).weight)).sum()
    }

    #[inline]
    pub fn compare(&self, a: &[Letter], b: &[Letter]) -> Ordering {
        let by_degree =
            if self.uniform { a.len().cmp(&b.len()) } else { self.degrees(a).cmp(self.degrees(b)) };
        by_degree.then_with(|| match self.mirrored {
            true => a.iter().rev().cmp(b.iter().rev()),
            false => a.cmp(b),
        })
    }

    /// A sort key made of the degrees and the first letters. A smaller key means a smaller word, and
    /// equal keys decide nothing. Keys from before a [`Self::push`] do not compare with later ones.
    pub fn key(&self, word: &[Letter]) -> u64 {
        const FULL: u64 = (1 << DEGREE_BITS) - 1;
        let (mut key, mut room) = (0, u64::BITS);
        for degree in self.degrees(word) {
            room -= DEGREE_BITS;
            key |= degree.min(FULL) << room;
            // A saturated degree no longer orders words, so nothing may follow it in the key.
            if degree >= FULL || room < DEGREE_BITS {
                return key;
            }
        }
        let bits = self.bits();
        for at in 0..word.len().min((room / bits) as usize) {
            let at = if self.mirrored { word.len() - 1 - at } else { at };
            room -= bits;
            key |= u64::from(word[at].0) << room;
        }
        key
    }

    fn degrees(&self, word: &[Letter]) -> impl Iterator<Item = u64> {
        self.blocks.iter().map(move |&block| {
            if self.uniform {
                return word.len() as u64;
            }
            let entries = word.iter().map(|&x| self.entry(x));
            let inside = entries.filter(|entry| entry.block == block);
            inside.map(|entry| u64::from(entry.weight)).sum()
        })
    }

    fn entry(&self, letter: Letter) -> &Entry {
        &self.letters[usize::from(letter.0)]
    }
}
