//! Gröbner bases of two-sided ideals in variables that do not commute.
//!
//! Build an [`Ideal`] in code or read it from the `.ms` format, compute its
//! [`Basis`] under limits, and reduce polynomials by that. Nothing here prints,
//! and bad input gives an error.
//!
//! ```
//! use opprove::ideal::{Coefficients, Ideal, Options, Polynomial};
//!
//! let mut ideal = Ideal::new(["x", "y"], Coefficients::Rationals)?;
//! let (x, y) = (Polynomial::variable(0), Polynomial::variable(1));
//! ideal.add_generator(&x * &y * &x - &x * &y)?;
//! ideal.add_generator(&y * &x * &x * &y - &y)?;
//!
//! let basis = ideal.basis(&Options::default());
//! assert!(basis.is_complete());
//! assert_eq!(basis.to_string(), "x,y\n0\ny*x-y,\ny^2-y\n");
//! assert_eq!(basis.normal_form(&(&y * &x * &y))?, y);
//! # Ok::<(), opprove::ideal::Error>(())
//! ```

mod assumptions;
mod basis;
mod cofactors;
mod compute;
mod images;
#[cfg(any(test, fuzzing))]
pub(crate) mod invariant;
mod polynomial;
mod read;
#[cfg(test)]
mod tests;
mod verify;
mod warden;
mod write;

use std::collections::HashSet;

use crate::algebra::{self, Object, Sort};
use crate::completion::{Domain, Prime, primes};
use crate::syntax::printable;

pub use crate::syntax::ReadError;
pub(crate) use assumptions::Assumptions;
pub use basis::{Basis, Limit};
pub use cofactors::{Identity, Member, Summand};
pub use compute::{Options, Progress};
pub use polynomial::{Number, Polynomial};
#[cfg(feature = "cli")]
pub(crate) use read::ideal as read_remarking;

const MAX_VARIABLES: usize = 4096;
const MAX_WORD: usize = 10_000;
const MAX_WEIGHT: u32 = 10_000;

/// The one sort of the free algebra.
const LOOP: Sort = Sort { source: Object(0), target: Object(0) };

/// The ring that coefficients lie in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coefficients {
    /// The rationals. Bases are monic.
    Rationals,
    /// The integers. Bases are strong, with positive leading coefficients.
    Integers,
    /// The field with this number of elements, a prime below 2^31. Bases are monic.
    Modulo(u32),
}

impl Coefficients {
    fn domain(self) -> Result<Domain, Error> {
        match self {
            Self::Rationals => Ok(Domain::Rationals),
            Self::Integers => Ok(Domain::Integers),
            Self::Modulo(number) => {
                Prime::new(number).map(Domain::Modulo).ok_or(Error::NotPrime(number))
            }
        }
    }
}

/// Why a call was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, miette::Diagnostic)]
#[non_exhaustive]
pub enum Error {
    /// A text is not the name of a variable.
    #[error("`{}` is not a name", printable(.0))]
    #[diagnostic(help(
        "start with a letter, and go on with letters, digits, `_`, `'` or an index such as `[1]`"
    ))]
    BadName(String),
    /// A variable is listed twice.
    #[error("the variable `{0}` is listed twice")]
    #[diagnostic(help("list each variable once"))]
    RepeatedVariable(String),
    /// The ideal has no variable of this name or number.
    #[error("there is no variable `{}`", printable(.0))]
    UnknownVariable(String),
    /// An order does not mention this variable.
    #[error("the order leaves out the variable `{0}`")]
    #[diagnostic(help("list every variable, smallest first"))]
    MissingVariable(String),
    /// There are no variables, or too many.
    #[error("an ideal needs between 1 and {MAX_VARIABLES} variables")]
    VariableCount,
    /// A weight is zero or too large.
    #[error("a weight must be between 1 and {MAX_WEIGHT}")]
    BadWeight,
    /// A word is too long.
    #[error("a word has more than {MAX_WORD} letters")]
    LongWord,
    /// A modulus is not a prime, or is too large.
    #[error("{0} is not a prime below 2^31")]
    #[diagnostic(help("write 0 for the rationals, or a prime such as 32003"))]
    NotPrime(u32),
    /// A text is not an integer or a fraction.
    #[error("`{}` is not a number", printable(.0))]
    #[diagnostic(help("write an integer, or a fraction such as `-3/2`"))]
    BadNumber(String),
    /// A fraction has no value among the coefficients.
    #[error("the coefficient {0} does not exist over the chosen coefficients")]
    #[diagnostic(help("multiply the polynomial by its denominators"))]
    BadDenominator(Number),
    /// A `.op` file has scalars, vectors or natural numbers.
    #[error("the assumptions have scalars, vectors or natural numbers, so they are not an ideal")]
    #[diagnostic(help(
        "write a scalar as an operator, and assume that it commutes with the others"
    ))]
    HasScalars,
    /// A reduction was given up.
    #[error("the normal form is too large to compute")]
    TooLarge,
}

#[derive(Clone, Debug)]
struct Variable {
    name: String,
    sort: Sort,
    weight: u32,
    block: u32,
}

/// Variables, an order on their words, a ring of coefficients, and generators.
///
/// Variables are numbered from 0 in the order given. Unless [`Self::set_order`] says
/// otherwise, words are compared by degree and then from the left, and a later variable
/// is the larger. It is displayed in the `.ms` format.
#[derive(Clone, Debug)]
pub struct Ideal {
    variables: Vec<Variable>,
    /// The numbers of the variables, smallest first.
    order: Vec<usize>,
    domain: Domain,
    generators: Vec<(Polynomial, Sort)>,
}

impl Ideal {
    /// The zero ideal in variables with these names.
    pub fn new<S: Into<String>>(
        names: impl IntoIterator<Item = S>,
        coefficients: Coefficients,
    ) -> Result<Self, Error> {
        let (mut variables, mut seen) = (Vec::new(), HashSet::new());
        for name in names.into_iter().take(MAX_VARIABLES + 1).map(Into::into) {
            if name.is_empty() || read::name_length(&name) != name.len() {
                return Err(Error::BadName(name));
            } else if !seen.insert(name.clone()) {
                return Err(Error::RepeatedVariable(name));
            }
            variables.push(Variable { name, sort: LOOP, weight: 1, block: 0 });
        }
        if !(1..=MAX_VARIABLES).contains(&variables.len()) {
            return Err(Error::VariableCount);
        }
        Ok(Self {
            order: (0..variables.len()).collect(),
            variables,
            domain: coefficients.domain()?,
            generators: Vec::new(),
        })
    }

    /// Reads a text in the `.ms` format. `name` is the file name that errors show.
    pub fn read(name: &str, text: &str) -> Result<Self, ReadError> {
        Ok(read::ideal(name, text)?.ideal)
    }

    /// The names of the variables, by number.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = &str> {
        self.variables.iter().map(|variable| variable.name.as_str())
    }

    /// The generators, in the order in which they were added.
    pub fn generators(&self) -> impl ExactSizeIterator<Item = &Polynomial> {
        self.generators.iter().map(|(generator, _)| generator)
    }

    /// The ring of coefficients.
    pub fn coefficients(&self) -> Coefficients {
        match self.domain {
            Domain::Rationals => Coefficients::Rationals,
            Domain::Integers => Coefficients::Integers,
            Domain::Modulo(prime) => Coefficients::Modulo(prime.get()),
        }
    }

    /// Adds a generator.
    pub fn add_generator(&mut self, generator: Polynomial) -> Result<(), Error> {
        self.check(&generator, self.domain)?;
        self.generators.push((generator, LOOP));
        Ok(())
    }

    /// Takes the same generators over another ring.
    pub fn set_coefficients(&mut self, coefficients: Coefficients) -> Result<(), Error> {
        let domain = coefficients.domain()?;
        self.generators().try_for_each(|generator| self.check(generator, domain))?;
        self.domain = domain;
        Ok(())
    }

    /// Orders the variables as listed, smallest first, in blocks. Words are compared by their
    /// degree in the last block, then in the one before, and so on, and then from the left.
    /// So a basis eliminates the later blocks.
    pub fn set_order<S: AsRef<str>>(&mut self, blocks: &[Vec<S>]) -> Result<(), Error> {
        let (mut order, mut block_of) = (Vec::new(), vec![None; self.variables.len()]);
        for (block, names) in (0..).zip(blocks) {
            for name in names.iter().map(AsRef::as_ref) {
                let number = self.number(name)?;
                if block_of[number].replace(block).is_some() {
                    return Err(Error::RepeatedVariable(name.to_owned()));
                }
                order.push(number);
            }
        }
        if let Some(missing) = block_of.iter().position(Option::is_none) {
            return Err(Error::MissingVariable(self.variables[missing].name.clone()));
        }
        for (variable, block) in self.variables.iter_mut().zip(block_of.into_iter().flatten()) {
            variable.block = block;
        }
        self.order = order;
        Ok(())
    }

    /// Sets the weight that a variable adds to the degree of a word. The default is 1.
    pub fn set_weight(&mut self, name: &str, weight: u32) -> Result<(), Error> {
        let number = self.number(name)?;
        if !(1..=MAX_WEIGHT).contains(&weight) {
            return Err(Error::BadWeight);
        }
        self.variables[number].weight = weight;
        Ok(())
    }

    /// The names of the variables in each block of the order, smallest first.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = impl Iterator<Item = &str>> {
        let blocks =
            self.order.chunk_by(|&a, &b| self.variables[a].block == self.variables[b].block);
        blocks.map(|block| block.iter().map(|&number| self.name(number)))
    }

    /// The number of generators that have a term of a higher weighted degree.
    pub(crate) fn generators_above(&self, degree: u32) -> usize {
        let is_above = |p: &&Polynomial| self.degrees(p).any(|own| own > u64::from(degree));
        self.generators().filter(is_above).count()
    }

    /// The weighted degrees of the terms that are not zero over the coefficients.
    fn degrees(&self, polynomial: &Polynomial) -> impl Iterator<Item = u64> {
        let weight = |x: &algebra::Letter| u64::from(self.variables[usize::from(x.0)].weight);
        let terms = polynomial.0.terms().iter();
        let terms = terms.filter(|(_, value)| !self.domain.canonical(value.clone()).is_zero());
        terms.map(move |(word, _)| word.iter().map(weight).sum())
    }

    fn number(&self, name: &str) -> Result<usize, Error> {
        let number = self.variables().position(|known| known == name);
        number.ok_or_else(|| Error::UnknownVariable(name.to_owned()))
    }

    fn check(&self, polynomial: &Polynomial, domain: Domain) -> Result<(), Error> {
        for (word, coefficient) in polynomial.0.terms() {
            if let Some(letter) = word.iter().find(|x| usize::from(x.0) >= self.variables.len()) {
                return Err(Error::UnknownVariable(letter.0.to_string()));
            } else if word.len() > MAX_WORD {
                return Err(Error::LongWord);
            } else if !domain.contains(coefficient) {
                return Err(Error::BadDenominator(Number(coefficient.clone())));
            }
        }
        Ok(())
    }

    /// Random primes that divide no denominator of a generator.
    fn primes(&self, seed: u64) -> impl Iterator<Item = Prime> {
        let fits = |prime: &Prime| {
            self.generators().all(|p| self.check(p, Domain::Modulo(*prime)).is_ok())
        };
        primes(seed).filter(fits)
    }

    /// A map from variable numbers to the letters of a completion, which are numbered smallest first.
    fn ranker(&self) -> impl Fn(&Polynomial) -> algebra::Polynomial + use<> {
        let mut letters = vec![algebra::Letter(0); self.order.len()];
        for (rank, &number) in (0..).zip(&self.order) {
            letters[number] = algebra::Letter(rank);
        }
        move |polynomial| {
            let terms = polynomial.0.terms().iter();
            let rank =
                |word: &algebra::Word| word.iter().map(|x| letters[usize::from(x.0)]).collect();
            algebra::Polynomial::from_terms(terms.map(|(word, c)| (rank(word), c.clone())))
        }
    }

    /// The numbers of the variables in a word of a completion.
    fn unranked(&self, word: &[algebra::Letter]) -> impl Iterator<Item = usize> {
        word.iter().map(|letter| self.order[usize::from(letter.0)])
    }
}
