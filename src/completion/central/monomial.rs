//! Monomials with central scalars, and their order.
//!
//! Paths are compared first, so a rule rewrites a path into smaller ones whatever their scalar
//! factors are. Multiplying by a scalar keeps the order, and so does extending the path, unless that
//! closes it to a loop.

use itertools::{EitherOrBoth, Itertools};

use crate::algebra::{Letter, Quiver, Role, Word};

/// A word that is compared by its weight, then by its length, and then letter by letter.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Graded {
    pub weight: u32,
    length: u32,
    pub letters: Word,
}

/// A product of scalars.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Scalars {
    /// The loops and traces, largest first.
    pub loops: Vec<Graded>,
    /// The letters that are scalars, largest first.
    pub letters: Graded,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial {
    /// The sum of the blocks of all letters. Letters to eliminate have a positive block.
    block: u32,
    pub path: Graded,
    pub scalars: Scalars,
}

#[derive(Clone)]
pub struct Order {
    pub quiver: Quiver,
    /// The weight and the block of each letter.
    grades: Vec<(u32, u32)>,
}

/// Pairs off the equal factors of two decreasing lists.
fn aligned<'f, T: Ord>(
    these: &'f [T],
    those: &'f [T],
) -> impl Iterator<Item = EitherOrBoth<&'f T, &'f T>> {
    these.iter().merge_join_by(those, |a, b| b.cmp(a))
}

fn is_within<T: Ord>(part: &[T], whole: &[T]) -> bool {
    part.len() <= whole.len() && !aligned(part, whole).any(|pair| pair.is_left())
}

impl Scalars {
    pub fn is_one(&self) -> bool {
        self.loops.is_empty() && self.letters.length == 0
    }

    pub fn divides(&self, other: &Self) -> bool {
        is_within(&self.letters.letters, &other.letters.letters)
            && is_within(&self.loops, &other.loops)
    }

    pub fn is_coprime(&self, other: &Self) -> bool {
        !aligned(&self.letters.letters, &other.letters.letters).any(|pair| pair.is_both())
            && !aligned(&self.loops, &other.loops).any(|pair| pair.is_both())
    }

    /// The factors that `other` lacks, as one word.
    pub fn without(&self, other: &Self) -> Word {
        let letters = aligned(&self.letters.letters, &other.letters.letters);
        let loops = aligned(&self.loops, &other.loops).filter_map(EitherOrBoth::just_left);
        let loops = loops.flat_map(|one| &one.letters);
        letters.filter_map(EitherOrBoth::just_left).chain(loops).copied().collect()
    }

    /// Each factor as a word, largest first.
    pub fn factors(&self) -> impl Iterator<Item = &[Letter]> {
        let loops = self.loops.iter().map(|one| &one.letters[..]);
        loops.chain(self.letters.letters.chunks(1))
    }

    pub fn word(&self) -> Word {
        let loops = self.loops.iter().rev().flat_map(|one| &one.letters);
        self.letters.letters.iter().rev().chain(loops).copied().collect()
    }
}

impl Monomial {
    /// The scalars, and then the path.
    pub fn word(&self) -> Word {
        let mut word = self.scalars.word();
        word.extend_from_slice(&self.path.letters);
        word
    }
}

impl Order {
    pub fn new(quiver: Quiver) -> Self {
        Self { quiver, grades: Vec::new() }
    }

    /// Grades the quiver's next letter. Vectors weigh nothing, so that `A = x y^*` rewrites `A`.
    pub fn grade(&mut self, letter: Letter, weight: u32, block: u32) {
        let is_light = !matches!(self.quiver.role(letter), Role::Operator | Role::Scalar);
        self.grades.push((weight.max(1) - u32::from(is_light), block));
    }

    pub fn graded(&self, letters: Word) -> Graded {
        let weight = letters.iter().map(|letter| self.grades[usize::from(letter.0)].0).sum();
        Graded { weight, length: letters.len() as u32, letters }
    }

    /// The degree by which work is queued. Each letter but a bracket counts.
    pub fn degree(&self, word: &[Letter]) -> u64 {
        let counted = word.iter().filter(|&&letter| !self.quiver.role(letter).is_bracket());
        counted.map(|letter| u64::from(self.grades[usize::from(letter.0)].0.max(1))).sum()
    }

    pub fn monomial(&self, word: &[Letter]) -> Monomial {
        let (mut loops, mut letters) = (Vec::new(), Word::new());
        let path = self.quiver.factor(word, |scalar| match scalar {
            [letter] => letters.push(*letter),
            _ => loops.push(self.graded(scalar.into())),
        });
        loops.sort_unstable_by(|a, b| b.cmp(a));
        letters.sort_unstable_by(|a, b| b.cmp(a));
        Monomial {
            block: word.iter().map(|letter| self.grades[usize::from(letter.0)].1).sum(),
            path: self.graded(path),
            scalars: Scalars { loops, letters: self.graded(letters) },
        }
    }
}
