//! Multiplies terms out, to tell whether two are the same polynomial and whether one is too large.
//!
//! The empty word is the identity of whatever object fits. So a polynomial with a letter in it
//! has one sort, while a constant has to be compared together with its sort.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use super::limits::{Budget, POLYNOMIAL_SIZE, TooLarge};
use super::{FunctionId, Involution, Term, VariableId};

/// The number of an atom times four, plus the involution applied to it.
type Letter = u32;

/// A polynomial in a form that is equal exactly when the polynomials are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Canonical {
    terms: Vec<(Vec<Letter>, BigInt)>,
    denominator: BigInt,
}

impl Canonical {
    pub fn is_constant(&self) -> bool {
        self.terms.iter().all(|(word, _)| word.is_empty())
    }

    pub fn size(&self) -> usize {
        self.terms
            .iter()
            .map(|(word, coefficient)| word.len() + limbs(coefficient))
            .sum()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Atom {
    Variable(VariableId),
    Apply(FunctionId, Vec<Canonical>),
}

/// Numbers the atoms. Only polynomials over the same alphabet can be compared.
#[derive(Clone, Debug, Default)]
pub struct Alphabet(FxHashMap<Atom, Letter>);

/// No coefficient is zero, and the denominator is positive.
#[derive(Clone)]
struct Polynomial {
    terms: FxHashMap<Vec<Letter>, BigInt>,
    denominator: BigInt,
}

impl Alphabet {
    pub fn canonical(&mut self, term: &Term, budget: &mut Budget) -> Result<Canonical, TooLarge> {
        let Polynomial {
            terms,
            mut denominator,
        } = self.expand(term, budget)?;
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_unstable();
        let mut common = denominator.clone();
        for (_, coefficient) in &terms {
            common = gcd(&common, coefficient, budget)?;
        }
        if !common.is_one() {
            terms
                .iter_mut()
                .for_each(|(_, coefficient)| *coefficient /= &common);
            denominator /= common;
        }
        Ok(Canonical { terms, denominator })
    }

    fn expand(&mut self, term: &Term, budget: &mut Budget) -> Result<Polynomial, TooLarge> {
        match term {
            Term::Variable(id) => Ok(self.letter(Atom::Variable(*id))),
            Term::Zero(_) => Ok(Polynomial::zero()),
            Term::Identity(_) => Ok(Polynomial::monomial(
                Vec::new(),
                BigInt::one(),
                BigInt::one(),
            )),
            Term::Apply(id, arguments) => {
                let arguments: Result<_, _> = arguments
                    .iter()
                    .map(|argument| self.canonical(argument, budget))
                    .collect();
                Ok(self.letter(Atom::Apply(*id, arguments?)))
            }
            Term::Image(involution, inner) => {
                self.expand(inner, budget)?.image(*involution, budget)
            }
            Term::Scale(scalar, inner) => {
                let scalar = Polynomial::monomial(
                    Vec::new(),
                    scalar.numer().clone(),
                    scalar.denom().clone(),
                );
                self.expand(inner, budget)?.times(&scalar, budget)
            }
            Term::Sum(summands) => self.fold(summands, Polynomial::plus, budget),
            Term::Product(factors) => self.fold(factors, Polynomial::times, budget),
            Term::Power(base, exponent) => self.expand(base, budget)?.power(*exponent, budget),
        }
    }

    /// Combines neighbours round by round, so that a long chain does not take quadratic time.
    fn fold(
        &mut self,
        terms: &[Term],
        combine: fn(&Polynomial, &Polynomial, &mut Budget) -> Result<Polynomial, TooLarge>,
        budget: &mut Budget,
    ) -> Result<Polynomial, TooLarge> {
        let mut parts = Vec::with_capacity(terms.len());
        for term in terms {
            parts.push(self.expand(term, budget)?);
        }
        while parts.len() > 1 {
            let odd = parts.split_off(parts.len() / 2 * 2);
            parts = parts
                .chunks(2)
                .map(|pair| combine(&pair[0], &pair[1], budget))
                .collect::<Result<_, _>>()?;
            parts.extend(odd);
        }
        Ok(parts.swap_remove(0))
    }

    fn letter(&mut self, atom: Atom) -> Polynomial {
        let next = 4 * self.0.len() as Letter;
        Polynomial::monomial(
            vec![*self.0.entry(atom).or_insert(next)],
            BigInt::one(),
            BigInt::one(),
        )
    }
}

/// What handling one monomial costs, in units of copying one letter.
const MONOMIAL_COST: usize = 40;

impl Polynomial {
    fn zero() -> Self {
        Self {
            terms: FxHashMap::default(),
            denominator: BigInt::one(),
        }
    }

    fn monomial(word: Vec<Letter>, numerator: BigInt, denominator: BigInt) -> Self {
        let terms = (!numerator.is_zero())
            .then_some((word, numerator))
            .into_iter()
            .collect();
        Self { terms, denominator }
    }

    fn collect(
        monomials: impl Iterator<Item = (Vec<Letter>, BigInt)>,
        denominator: BigInt,
        budget: &mut Budget,
    ) -> Result<Self, TooLarge> {
        let mut terms = FxHashMap::<_, BigInt>::default();
        let mut size = 0;
        budget.multiply(limbs(&denominator).pow(2))?;
        for (word, coefficient) in monomials {
            let (letters, digits) = (word.len(), limbs(&coefficient));
            budget.multiply(MONOMIAL_COST + letters / 4 + digits * digits)?;
            *terms.entry(word).or_insert_with(|| {
                size += letters + digits;
                BigInt::zero()
            }) += coefficient;
            if size > POLYNOMIAL_SIZE {
                return Err(TooLarge);
            }
        }
        terms.retain(|_, coefficient| !coefficient.is_zero());
        Ok(Self { terms, denominator })
    }

    fn plus(&self, other: &Self, budget: &mut Budget) -> Result<Self, TooLarge> {
        let common = gcd(&self.denominator, &other.denominator, budget)?;
        let (mine, theirs) = (&other.denominator / &common, &self.denominator / &common);
        let scaled = [(self, &mine), (other, &theirs)]
            .into_iter()
            .flat_map(|(summand, factor)| {
                summand
                    .terms
                    .iter()
                    .map(move |(word, coefficient)| (word.clone(), coefficient * factor))
            });
        Self::collect(scaled, &self.denominator * &mine, budget)
    }

    fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self, TooLarge> {
        let products = self.terms.iter().flat_map(|(u, a)| {
            other
                .terms
                .iter()
                .map(move |(v, b)| ([&u[..], v].concat(), a * b))
        });
        Self::collect(products, &self.denominator * &other.denominator, budget)
    }

    fn power(&self, exponent: u32, budget: &mut Budget) -> Result<Self, TooLarge> {
        let mut power = self.clone();
        for bit in (0..exponent.ilog2()).rev() {
            power = power.times(&power, budget)?;
            if exponent >> bit & 1 == 1 {
                power = power.times(self, budget)?;
            }
        }
        Ok(power)
    }

    fn image(self, involution: Involution, budget: &mut Budget) -> Result<Self, TooLarge> {
        // With the identity, the involutions form the group of two bits under exclusive or.
        let bits = match involution {
            Involution::Transpose => 1,
            Involution::Conjugate => 2,
            Involution::Adjoint => 3,
        };
        let images = self.terms.into_iter().map(|(mut word, coefficient)| {
            word.iter_mut().for_each(|letter| *letter ^= bits);
            if involution.reverses() {
                word.reverse();
            }
            (word, coefficient)
        });
        Self::collect(images, self.denominator, budget)
    }
}

fn limbs(number: &BigInt) -> usize {
    number.bits() as usize / 64 + 1
}

fn gcd(a: &BigInt, b: &BigInt, budget: &mut Budget) -> Result<BigInt, TooLarge> {
    if a.is_one() || b.is_one() {
        return Ok(BigInt::one());
    }
    budget.multiply((a.bits() + b.bits()) as usize * (2 + limbs(a).max(limbs(b)) / 4))?;
    Ok(a.gcd(b))
}

/// Refuses a term that, or any part of which, is too large once multiplied out.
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

/// Upper bounds that hold for a term and each part of it. They spare nearly every term the multiplying.
#[derive(Clone, Copy)]
struct Bound {
    terms: f64,
    degree: f64,
    /// Of the sum of the coefficients, and of their denominator.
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
    const CONSTANT: Self = Self {
        terms: 1.0,
        degree: 0.0,
        bits: 0.0,
        letters: Letters::None,
    };

    fn of(term: &Term) -> Self {
        let mut bound = match term {
            Term::Variable(id) => Self {
                degree: 1.0,
                letters: Letters::One(*id),
                ..Self::CONSTANT
            },
            Term::Zero(_) | Term::Identity(_) => Self::CONSTANT,
            Term::Apply(_, arguments) => {
                let inside = Self::sum(arguments);
                Self {
                    degree: inside.degree.max(1.0),
                    letters: Letters::Many,
                    ..inside
                }
            }
            Term::Image(_, inner) => Self {
                letters: Letters::Many,
                ..Self::of(inner)
            },
            Term::Scale(scalar, inner) => {
                let inner = Self::of(inner);
                Self {
                    bits: inner.bits + (scalar.numer().bits() + scalar.denom().bits()) as f64,
                    ..inner
                }
            }
            Term::Sum(summands) => Self::sum(summands),
            Term::Product(factors) => {
                factors
                    .iter()
                    .map(Self::of)
                    .fold(Self::CONSTANT, |a, b| Self {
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
        if bound.letters != Letters::Many {
            bound.terms = bound.terms.min(bound.degree + 1.0);
        }
        bound
    }

    fn sum(summands: &[Term]) -> Self {
        let nothing = Self {
            terms: 0.0,
            bits: (summands.len() as f64).log2(),
            ..Self::CONSTANT
        };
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
