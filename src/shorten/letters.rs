//! The operators of a proof as letters, and conversion between the proof's text and [`Word`]s.
//!
//! Invariant: a letter is four times the number of its operator, plus its [`Image`]. The brackets of a
//! trace count as one more operator and its adjoint, since reversing a word exchanges them.

use kernel::proof::sum::Sum;
use kernel::proof::word::{Atom, Kind};
use kernel::proof::{self, Operator, SortNames, Vocabulary};
use kernel::statement::{Involution, ObjectId, Sort, Structure};
use rustc_hash::FxHashMap;

use crate::algebra::{Letter, Polynomial, Word, coded_image};

/// An involution or none, by [its code](Involution::code).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Image(u16);

impl Image {
    pub const NONE: Self = Self(0);

    pub fn new(involution: Option<Involution>) -> Self {
        Self(Involution::code(involution))
    }

    pub fn involution(self) -> Option<Involution> {
        Involution::from_code(self.0)
    }

    pub fn then(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }

    pub fn reverses(self) -> bool {
        self.involution().is_some_and(Involution::reverses)
    }

    pub fn word(self, word: &[Letter]) -> Word {
        coded_image(word, self.involution())
    }

    pub fn polynomial(self, polynomial: &Polynomial) -> Polynomial {
        polynomial.coded_image(self.involution())
    }

    pub fn sort(self, sort: Sort) -> Sort {
        sort.image(self.involution())
    }
}

#[derive(Clone)]
pub struct Letters<'a> {
    vocabulary: &'a Vocabulary,
    /// The operators by name. A function value with several names is listed only under its last one.
    by_name: FxHashMap<&'a str, u16>,
    /// The involutions that the statement has switched on, starting with [`Image::NONE`].
    pub images: Vec<Image>,
}

impl<'a> Letters<'a> {
    /// `None` if the operators, with four letters each, do not fit a [`Letter`].
    pub fn new(vocabulary: &'a Vocabulary, structure: Structure) -> Option<Self> {
        u16::try_from(4 * (vocabulary.operators.len() + 1)).ok()?;
        let names = vocabulary.operators.iter().map(|operator| &*operator.name);
        let is_on = |image: &Image| image.involution().is_none_or(|one| structure.has(one));
        Some(Self {
            vocabulary,
            by_name: names.zip(0..).collect(),
            images: (0..4).map(Image).filter(is_on).collect(),
        })
    }

    fn bracket(&self, is_end: bool) -> Letter {
        Letter(4 * self.vocabulary.operators.len() as u16 + u16::from(is_end))
    }

    fn operator(&self, letter: Letter) -> &Operator {
        &self.vocabulary.operators[usize::from(letter.0 / 4)]
    }

    pub fn sort(&self, letter: Letter) -> Sort {
        Image(letter.0 % 4).sort(self.operator(letter).sort)
    }

    /// The object at the right end of `prefix`, in a word of this sort.
    pub fn object_after(&self, prefix: &[Letter], sort: Sort) -> ObjectId {
        prefix.last().map_or(sort.target, |&letter| self.sort(letter).source)
    }

    /// Whether every operator in the word has a name. A function value has none until a step names it.
    pub fn can_write(&self, word: &[Letter]) -> bool {
        word.iter().all(|&letter| !self.operator(letter).name.is_empty())
    }

    pub fn read(&self, text: &str) -> Option<Word> {
        let letter = |text: &str| {
            if matches!(text, "tr(" | ")") {
                return Some(self.bracket(text == ")"));
            }
            let (name, mark) = text.split_at(text.find('^').unwrap_or(text.len()));
            let image =
                (0..4).find(|&code| Involution::suffix(Involution::from_code(code)) == mark)?;
            let other_name = || Some(self.vocabulary.operator(name).ok()? as u16);
            Some(Letter(4 * self.by_name.get(name).copied().or_else(other_name)? + image))
        };
        text.split(' ').filter(|text| !text.is_empty()).map(letter).collect()
    }

    pub fn polynomial(&self, sum: &Sum) -> Option<Polynomial> {
        let letter = |atom: &Atom| match atom.kind.is_bracket() {
            true => self.bracket(atom.kind == Kind::TraceEnd),
            false => Letter(4 * atom.operator as u16 + Image::new(atom.image).0),
        };
        let terms =
            sum.terms().map(|(word, scalar)| (word.iter().map(letter).collect(), scalar.into()));
        Some(Polynomial::from_terms(terms))
    }

    pub fn write(&self, word: &[Letter]) -> proof::Word {
        let mut text = String::new();
        for &letter in word {
            let image = Image(letter.0 % 4);
            text.extend(match letter.0 >= self.bracket(false).0 {
                true => [if image.reverses() { ")" } else { "tr(" }, "", " "],
                false => {
                    [&*self.operator(letter).name, Involution::suffix(image.involution()), " "]
                }
            });
        }
        text.pop();
        text
    }

    pub fn write_polynomial(&self, polynomial: &Polynomial) -> proof::Polynomial {
        let terms = polynomial.terms().iter();
        terms.map(|(word, scalar)| (scalar.to_string(), self.write(word))).collect()
    }

    pub fn write_sort(&self, sort: Sort) -> SortNames {
        let name = |id: ObjectId| self.vocabulary.object_name(id).to_owned();
        (name(sort.source), name(sort.target))
    }
}
