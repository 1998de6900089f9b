//! The letters and objects of one line of search, and the unknowns that stand among them.
//!
//! Invariant: an operator has one letter for each involution in use, and these are adjacent.
//! Unknowns take the highest letters, which never reach a completion.

use kernel::statement::{Grid, Involution};

use crate::algebra::{Letter, Object, Polynomial, Quiver, Sort, Word};

/// An object or an operator as the checker knows it. The log gives it a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub u32);

/// An operator between direct sums, entry by entry.
pub type Matrix = Grid<Polynomial, Object>;

/// The object `1`, in an alphabet that has scalars.
pub const UNIT: Object = Object(0);
pub const SCALAR: Sort = Sort { source: UNIT, target: UNIT };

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

/// What a letter may be used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    /// Any term may have it.
    Plain,
    /// A power with a symbolic exponent. It is the identity if that is 0.
    Power,
    /// A natural number, which is its own image under each involution.
    Natural,
    /// A determinant. The search for terms passes over it.
    Determinant,
    /// It depends on the index of a series, and has no value outside that series.
    Indexed,
    /// The index of a series.
    Index,
    /// One of the brackets of a trace. Their symbol names the dimension of their object.
    Bracket,
}

#[derive(Clone, Debug)]
pub struct LetterInfo {
    pub nature: Nature,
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
    /// The letters that have this target and may stand in the path of a term.
    pub incoming: Vec<Letter>,
}

#[derive(Clone, Debug, Default)]
pub struct Alphabet {
    letters: Vec<LetterInfo>,
    objects: Vec<ObjectInfo>,
    /// Set if there are scalars.
    pub quiver: Option<Quiver>,
    /// The scalars that may be coefficients of a term.
    pub scalars: Vec<Letter>,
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
        (sort, nature): (Sort, Nature),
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
            let is_scalar = self.quiver.as_mut().map(|quiver| quiver.add_letter(sort)).is_some()
                && sort == SCALAR;
            match nature {
                Nature::Plain | Nature::Power if is_scalar => self.scalars.push(Letter(letter)),
                Nature::Plain | Nature::Power => {
                    self.objects[sort.target.0 as usize].incoming.push(Letter(letter))
                }
                _ => {}
            }
            self.letters.push(LetterInfo { nature, symbol, image, sort, size, family });
        }
        Letter(first)
    }

    /// Adds the brackets of a trace on `object`. An involution that reverses words swaps them.
    pub fn add_brackets(&mut self, dimension: Symbol, object: Object) {
        let [start, end] = self.quiver.as_mut().expect("a trace is a scalar").add_brackets(object);
        for family in [[start, end, end, start], [end, start, start, end]] {
            let (nature, sort) = (Nature::Bracket, Sort::between(object, object));
            self.letters.push(LetterInfo {
                nature,
                symbol: dimension,
                image: None,
                sort,
                size: 1,
                family,
            });
        }
    }

    /// The trace of an operator from `object` to itself. That of the identity is the dimension.
    pub fn trace(&self, of: &Polynomial, object: Object) -> Option<Polynomial> {
        if object == UNIT {
            return Some(of.clone());
        }
        let [start, end] = self.quiver.as_ref()?.brackets(object)?;
        Some(self.canonical(of.between(&[start], &[end])))
    }

    /// Moves the scalars of each word to its front. Words with unknowns stay as they are, since their
    /// scalars cannot be told.
    pub fn canonical(&self, polynomial: Polynomial) -> Polynomial {
        let Some(quiver) = &self.quiver else {
            return polynomial;
        };
        Polynomial::from_terms(polynomial.terms().iter().map(|(word, scalar)| {
            let has_unknowns = word.iter().any(|&letter| is_unknown(letter));
            (if has_unknowns { word.clone() } else { quiver.canonical(word) }, scalar.clone())
        }))
    }

    /// A word without its scalar factors.
    pub fn path(&self, word: &[Letter]) -> Word {
        self.quiver.as_ref().map_or(word.into(), |quiver| quiver.factor(word, |_| {}))
    }

    /// The scalar factors of a [canonical](Self::canonical) word, and its path.
    pub fn split<'w>(&self, word: &'w [Letter]) -> (&'w [Letter], &'w [Letter]) {
        word.split_at(word.len() - self.path(word).len())
    }

    /// Whether a word is a product of natural numbers.
    pub fn is_natural_word(&self, word: &[Letter]) -> bool {
        word.iter().all(|&letter| {
            !is_unknown(letter)
                && matches!(
                    self.letter(letter).nature,
                    Nature::Natural | Nature::Index | Nature::Bracket
                )
        })
    }

    /// Whether a scalar is a polynomial in natural numbers with natural coefficients.
    pub fn is_natural(&self, value: &Polynomial) -> bool {
        value.terms().iter().all(|(word, scalar)| {
            scalar.is_integer() && !scalar.is_negative() && self.is_natural_word(word)
        })
    }

    pub fn is_indexed(&self, value: &Polynomial) -> bool {
        let mut letters = value.terms().iter().flat_map(|(word, _)| word);
        letters.any(|&letter| matches!(self.letter(letter).nature, Nature::Index | Nature::Indexed))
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

    /// The operators and the objects of a matrix.
    pub fn matrix_symbols(&self, matrix: &Matrix) -> impl Iterator<Item = Symbol> {
        let objects = matrix.rows.iter().chain(&matrix.columns).map(|&object| self.base(object));
        objects.chain(matrix.entries.iter().flat_map(|entry| self.symbols(entry)))
    }

    /// The sort of a word without unknowns, unless it is empty. It must have no scalar factor.
    fn path_sort(&self, word: &[Letter]) -> Option<Sort> {
        Some(Sort {
            source: self.letter(*word.last()?).sort.source,
            target: self.letter(*word.first()?).sort.target,
        })
    }

    /// The sort of a polynomial without unknowns, unless it is constant or ill sorted.
    pub fn sort(&self, polynomial: &Polynomial) -> Option<Sort> {
        let mut words = polynomial.terms().iter().map(|(word, _)| word);
        let Some(quiver) = self.quiver.as_ref().filter(|_| polynomial.degree() > 0) else {
            return self.path_sort(words.next()?);
        };
        let sort =
            words.clone().find_map(|word| self.path_sort(&self.path(word))).unwrap_or(SCALAR);
        words.all(|word| quiver.has_sort(word, sort)).then_some(sort)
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
        let images = terms.map(|(word, c)| (self.word_image(word, image), c.clone()));
        self.canonical(Polynomial::from_terms(images))
    }
}

/// Sizes only order the search, so those that it never reaches need not be told apart.
/// With the cap, sums of thousands of them cannot overflow.
pub fn capped_sum(sizes: impl Iterator<Item = u32>) -> u32 {
    sizes.fold(0, u32::saturating_add).min(1 << 16)
}
