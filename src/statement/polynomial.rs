//! Multiplies terms out, to tell whether two are the same polynomial and whether one is too large.
//!
//! The empty word is the identity of whatever object fits. So a polynomial with a letter in it
//! has one sort, while a constant has to be compared together with its sort.

use kernel::proof::sum::{Fuel, Sum};
use kernel::proof::{Fault, word};
use kernel::statement::{Algebra, FunctionId, Involution, ObjectId, Sort, Term, VariableId};
use num_rational::BigRational;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::limits::{Budget, EXPONENT, POLYNOMIAL_SIZE, TooLarge};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Atom {
    Variable(VariableId),
    Apply(FunctionId, Vec<Sum>),
    /// A multiple, a block or another operation, as it is written.
    Written(Term),
}

/// Numbers the atoms. Only polynomials over the same alphabet can be compared.
#[derive(Clone, Debug, Default)]
pub struct Alphabet(FxHashMap<Atom, u32>);

impl Alphabet {
    pub fn expand(&mut self, term: &Term, budget: &mut Budget) -> Result<Sum, TooLarge> {
        let fuel = &mut budget.multiplying;
        Expansion { alphabet: self, fuel }.evaluate(term).map_err(|_| TooLarge)
    }
}

struct Expansion<'a> {
    alphabet: &'a mut Alphabet,
    fuel: &'a mut Fuel,
}

impl Expansion<'_> {
    fn letter(&mut self, atom: Atom) -> Sum {
        let next = self.alphabet.0.len() as u32;
        let operator = *self.alphabet.0.entry(atom).or_insert(next);
        Sum::word(vec![word::Atom { operator, image: None, kind: word::Kind::Operator }])
    }
}

fn within_limit(sum: Sum) -> Result<Sum, Fault> {
    (sum.size() <= POLYNOMIAL_SIZE).then_some(sum).ok_or(Fault::TooLarge)
}

impl Algebra for Expansion<'_> {
    type Value = Sum;
    type Error = Fault;
    const MULTIPLIES_IN_PAIRS: bool = true;

    fn variable(&mut self, id: VariableId) -> Result<Sum, Fault> {
        Ok(self.letter(Atom::Variable(id)))
    }

    fn zero(&mut self, _: Sort) -> Result<Sum, Fault> {
        Ok(Sum::default())
    }

    fn identity(&mut self, _: ObjectId) -> Result<Sum, Fault> {
        Ok(Sum::word(Vec::new()))
    }

    fn apply(&mut self, function: FunctionId, arguments: &[Term]) -> Result<Sum, Fault> {
        let arguments = self.values(arguments)?;
        Ok(self.letter(Atom::Apply(function, arguments)))
    }

    fn operation(&mut self, term: &Term) -> Result<Sum, Fault> {
        // The parts are multiplied out only to check their size.
        self.values(term.parts())?;
        self.fuel.burn(term.size())?;
        Ok(self.letter(Atom::Written(term.clone())))
    }

    fn image(&mut self, involution: Involution, of: Sum) -> Result<Sum, Fault> {
        Sum::total([of.image(involution)], self.fuel)
    }

    fn scale(&mut self, factor: &BigRational, of: Sum) -> Result<Sum, Fault> {
        within_limit(of.scaled(factor, self.fuel)?)
    }

    fn sum(&mut self, summands: Vec<Sum>) -> Result<Sum, Fault> {
        within_limit(Sum::total(summands, self.fuel)?)
    }

    fn multiply(&mut self, left: &Sum, right: &Sum) -> Result<Sum, Fault> {
        let mut product = Sum::default();
        for (word, scalar) in left.terms() {
            product.add_multiple(scalar, (word, right, &[]), self.fuel)?;
            // A product that is far too large must fail before it fills the memory.
            if product.terms().len() > POLYNOMIAL_SIZE / 2 {
                return Err(Fault::TooLarge);
            }
        }
        within_limit(product)
    }
}

/// Fails if the term, or any subterm, is too large once multiplied out.
pub fn check_size(term: &Term, budget: &mut Budget) -> Result<(), TooLarge> {
    let bound = Bound::of(term);
    // Far above this many bits, multiplying is what takes the time.
    const BITS: f64 = 100_000.0;
    if bound.bits > BITS
        || bound.terms * (bound.degree + 1.0 + bound.bits / 64.0) > POLYNOMIAL_SIZE as f64
    {
        Alphabet::default().expand(term, budget)?;
    }
    Ok(())
}

/// A term that is about as large as `term` once multiplied out, in which multiples, symbolic powers and
/// sums are plain products. `None` if an exponent or a count has too large a constant part.
pub fn spelt_out(term: &Term, index: Option<(VariableId, u32)>) -> Option<Term> {
    let constant = |natural| Some(constant(natural, index)).filter(|&n| n <= f64::from(EXPONENT));
    Some(match term {
        Term::Multiple(parts) => {
            Term::Product(vec![spelt_out(&parts[0], index)?, spelt_out(&parts[1], index)?])
        }
        Term::Raised(parts) => {
            Term::Power(spelt_out(&parts[0], index)?.into(), (constant(&parts[1])? as u32).max(1))
        }
        Term::Series(own, parts) => {
            spelt_out(&parts[1], Some((*own, constant(&parts[0])? as u32)))?
        }
        _ => {
            let mut copy = term.clone();
            for part in copy.parts_mut() {
                *part = spelt_out(part, index)?;
            }
            copy
        }
    })
}

/// The value of a natural number when its variables are 0, apart from the index of a sum.
fn constant(term: &Term, index: Option<(VariableId, u32)>) -> f64 {
    let parts = term.parts().iter().map(|part| constant(part, index));
    match term {
        Term::Variable(id) => index.filter(|own| own.0 == *id).map_or(0.0, |own| own.1.into()),
        Term::Identity(_) => 1.0,
        Term::Sum(_) => parts.sum(),
        Term::Product(_) | Term::Multiple(_) => parts.product(),
        Term::Scale(factor, _) => factor.to_f64().unwrap_or(f64::MAX) * parts.sum::<f64>(),
        Term::Power(_, exponent) => parts.sum::<f64>().powf((*exponent).into()),
        _ => 0.0,
    }
}

/// Upper bounds on the expansion of a term and of each subterm. Thanks to them, few terms need to
/// be multiplied out to check their size.
#[derive(Clone, Copy)]
struct Bound {
    terms: f64,
    degree: f64,
    /// A bound on the bits of the sum of the coefficients, and of their common denominator.
    bits: f64,
    letters: Letters,
}

#[derive(Clone, Copy, PartialEq)]
enum Letters {
    None,
    One(VariableId),
    Many,
}

impl Bound {
    const CONSTANT: Self = Self { terms: 1.0, degree: 0.0, bits: 0.0, letters: Letters::None };

    fn of(term: &Term) -> Self {
        let mut bound = match term {
            Term::Variable(id) => {
                Self { degree: 1.0, letters: Letters::One(*id), ..Self::CONSTANT }
            }
            Term::Zero(_) | Term::Identity(_) => Self::CONSTANT,
            Term::Apply(..)
            | Term::Multiple(_)
            | Term::Block(_)
            | Term::Entry(..)
            | Term::Measure(..)
            | Term::Dimension(_)
            | Term::Raised(_)
            | Term::Series(..) => {
                let inside = Self::sum(term.parts());
                Self {
                    terms: inside.terms.max(1.0),
                    degree: inside.degree.max(1.0),
                    letters: Letters::Many,
                    ..inside
                }
            }
            Term::Image(_, inner) => Self { letters: Letters::Many, ..Self::of(inner) },
            Term::Scale(scalar, inner) => {
                let inner = Self::of(inner);
                Self {
                    bits: inner.bits + (scalar.numer().bits() + scalar.denom().bits()) as f64,
                    ..inner
                }
            }
            Term::Sum(summands) => Self::sum(summands),
            Term::Product(factors) => {
                factors.iter().map(Self::of).fold(Self::CONSTANT, |a, b| Self {
                    terms: a.terms * b.terms,
                    degree: a.degree + b.degree,
                    bits: a.bits + b.bits,
                    letters: a.letters.with(b.letters),
                })
            }
            Term::Power(base, exponent) => {
                let (base, n) = (Self::of(base), f64::from(*exponent));
                Self {
                    terms: base.terms.powf(n),
                    degree: base.degree * n,
                    bits: base.bits * n,
                    ..base
                }
            }
        };
        // A polynomial in one variable has at most `degree + 1` terms.
        if bound.letters != Letters::Many {
            bound.terms = bound.terms.min(bound.degree + 1.0);
        }
        bound
    }

    fn sum(summands: &[Term]) -> Self {
        let nothing = Self { terms: 0.0, bits: (summands.len() as f64).log2(), ..Self::CONSTANT };
        summands.iter().map(Self::of).fold(nothing, |a, b| Self {
            terms: a.terms + b.terms,
            degree: a.degree.max(b.degree),
            bits: a.bits + b.bits,
            letters: a.letters.with(b.letters),
        })
    }
}

impl Letters {
    fn with(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, letters) | (letters, Self::None) => letters,
            _ if self == other => self,
            _ => Self::Many,
        }
    }
}
