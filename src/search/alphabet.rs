//! The letters and objects of one line of search, and the unknowns that stand among them.
//!
//! Invariant: an operator has one letter for each involution in use, and these are adjacent.
//! Unknowns take the highest letters, which never reach a completion.

use kernel::statement::Involution;

use crate::algebra::{Letter, Object, Polynomial, Sort, Word};

/// An object or an operator as the checker knows it. The log gives it a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub u32);

const FIRST_UNKNOWN: u16 = 0xF000;

/// How many unknowns one system may have.
pub const MOST_UNKNOWNS: usize = 1000;

/// The letter that stands for unknown number `index`.
pub fn unknown(index: usize) -> Letter {
    Letter(FIRST_UNKNOWN + 4 * index as u16)
}

/// The unknown that `letter` stands for, and the involution applied to it.
pub fn as_unknown(letter: Letter) -> Option<(usize, Option<Involution>)> {
    let offset = letter.0.checked_sub(FIRST_UNKNOWN)?;
    Some((usize::from(offset / 4), Involution::from_code(offset)))
}

pub fn is_unknown(letter: Letter) -> bool {
    letter.0 >= FIRST_UNKNOWN
}

#[derive(Clone, Debug)]
pub struct LetterInfo {
    pub symbol: Symbol,
    pub image: Option<Involution>,
    pub sort: Sort,
    /// What the letter adds to the size of a term. Operators that came later in a search are larger.
    pub size: u32,
    /// The letters of the same operator, by the code of their involution.
    family: [Letter; 4],
}

#[derive(Clone, Debug)]
pub struct ObjectInfo {
    /// The object of the statement that this one refines. General sorts may split one into several.
    pub base: Symbol,
    pub size: u32,
    /// Whether the object comes from the denied goal, like the source of `z` in "for all `z`".
    pub is_from_goal: bool,
    /// The letters that have this target.
    pub incoming: Vec<Letter>,
}

#[derive(Clone, Debug, Default)]
pub struct Alphabet {
    letters: Vec<LetterInfo>,
    objects: Vec<ObjectInfo>,
}

impl Alphabet {
    pub fn add_object(&mut self, base: Symbol, size: u32, is_from_goal: bool) -> Object {
        self.objects.push(ObjectInfo { base, size, is_from_goal, incoming: Vec::new() });
        Object(self.objects.len() as u32 - 1)
    }

    pub fn has_room(&self, operators: usize) -> bool {
        self.letters.len() + 4 * operators < usize::from(FIRST_UNKNOWN)
    }

    /// Adds a letter for each of `images`, the first of which is `None`.
    pub fn add_operator(
        &mut self,
        symbol: Symbol,
        sort: Sort,
        size: u32,
        images: &[Option<Involution>],
    ) -> Letter {
        assert!(self.has_room(1), "letters would run into the unknowns");
        let first = self.letters.len() as u16;
        let mut family = [Letter(first); 4];
        for (&image, letter) in images.iter().zip(first..) {
            family[usize::from(Involution::code(image))] = Letter(letter);
        }
        for (&image, letter) in images.iter().zip(first..) {
            let sort = sort.image(image);
            self.objects[sort.target.0 as usize].incoming.push(Letter(letter));
            self.letters.push(LetterInfo { symbol, image, sort, size, family });
        }
        Letter(first)
    }

    pub fn letter(&self, letter: Letter) -> &LetterInfo {
        &self.letters[usize::from(letter.0)]
    }

    pub fn letters(&self) -> impl ExactSizeIterator<Item = Letter> + use<> {
        (0..self.letters.len() as u16).map(Letter)
    }

    pub fn object(&self, object: Object) -> &ObjectInfo {
        &self.objects[object.0 as usize]
    }

    pub fn objects(&self) -> impl ExactSizeIterator<Item = Object> + Clone + use<> {
        (0..self.objects.len() as u32).map(Object)
    }

    pub fn base(&self, object: Object) -> Symbol {
        self.object(object).base
    }

    pub fn symbols(&self, polynomial: &Polynomial) -> impl Iterator<Item = Symbol> {
        let letters = polynomial.terms().iter().flat_map(|(word, _)| word);
        letters.map(|&letter| self.letter(letter).symbol)
    }

    /// The sort of a word without unknowns, unless it is empty.
    pub fn word_sort(&self, word: &[Letter]) -> Option<Sort> {
        Some(Sort {
            source: self.letter(*word.last()?).sort.source,
            target: self.letter(*word.first()?).sort.target,
        })
    }

    /// The sort of a polynomial without unknowns, unless it is constant.
    pub fn sort(&self, polynomial: &Polynomial) -> Option<Sort> {
        self.word_sort(&polynomial.terms().first()?.0)
    }

    pub fn word_size(&self, word: &[Letter]) -> u32 {
        capped_sum(word.iter().map(|&letter| self.letter(letter).size))
    }

    /// The sizes of all letters, plus the bits of all coefficients. Smaller terms are tried first.
    pub fn size(&self, polynomial: &Polynomial) -> u32 {
        let terms = polynomial.terms().iter();
        capped_sum(
            terms.flat_map(|(word, scalar)| [self.word_size(word), scalar.bits().max(1) as u32]),
        )
    }

    pub fn word_image(&self, word: &[Letter], image: Option<Involution>) -> Word {
        let Some(involution) = image else {
            return word.into();
        };
        let under = |&letter: &Letter| match is_unknown(letter) {
            true => Letter(letter.0 ^ Involution::code(image)),
            false => {
                let info = self.letter(letter);
                info.family[usize::from(Involution::code(info.image) ^ Involution::code(image))]
            }
        };
        match involution.reverses() {
            true => word.iter().rev().map(under).collect(),
            false => word.iter().map(under).collect(),
        }
    }

    pub fn image(&self, polynomial: &Polynomial, image: Option<Involution>) -> Polynomial {
        let terms = polynomial.terms().iter();
        Polynomial::from_terms(terms.map(|(word, c)| (self.word_image(word, image), c.clone())))
    }
}

/// Sizes only order the search, so those that it never reaches need not be told apart.
/// With the cap, sums of thousands of them cannot overflow.
pub fn capped_sum(sizes: impl Iterator<Item = u32>) -> u32 {
    sizes.fold(0, u32::saturating_add).min(1 << 16)
}
