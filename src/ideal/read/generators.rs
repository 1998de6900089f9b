//! Reads one generator, and multiplies its brackets out.
//!
//! A power binds tightest, then products and quotients from the left, then signs, then `=`.
//!
//! Invariant: the size of a product is checked before it is formed.

use super::advice::INVERSES;
use super::{MAX_DIGITS, Reader, refusal};
use crate::algebra::{Coefficient, Letter, Polynomial, Word};
use crate::ideal::{Error, MAX_WORD};
use crate::syntax::Fault;

const MAX_LETTERS: usize = 1 << 28;
const MAX_DEPTH: usize = 100;

/// The work that multiplying out may take in one file, roughly in terms: a few seconds.
const MAX_PRODUCTS: usize = 1 << 22;

const SHORTER: &str = "name a part of it with a new variable";

/// What has been used of the limits.
#[derive(Default)]
pub struct Spent {
    letters: usize,
    products: usize,
    depth: usize,
}

type Term = (Word, Coefficient);

/// A product so far: the factors up to the last bracket with several terms, and the term after it.
struct Product {
    front: Option<Polynomial>,
    word: Word,
    coefficient: Coefficient,
}

impl Reader<'_> {
    pub(super) fn generator(&mut self) -> Result<Polynomial, Fault> {
        let left = self.sum()?;
        if self.eat_text("==") || self.eat(&['=']) {
            return Ok(&left - &self.sum()?);
        }
        Ok(left)
    }

    fn sum(&mut self) -> Result<Polynomial, Fault> {
        let (first, mut terms) = (self.at, Vec::new());
        loop {
            let (start, is_on_new_line, mut negative) = (self.at, self.on_new_line(), false);
            loop {
                if self.eat(&['-', '−', '–']) {
                    negative = !negative;
                } else if !self.eat(&['+']) {
                    break;
                }
            }
            if start > first && self.at == start {
                return Ok(Polynomial::from_terms(terms));
            } else if start > first && is_on_new_line && self.spent.depth == 0 {
                self.continued.get_or_insert(start);
            }
            let known = terms.len();
            self.product(negative, &mut terms)?;
            if !terms[known..].iter().all(|(_, value)| self.domain.contains(value)) {
                let fault =
                    Fault::new(self.span(start), "the characteristic divides this denominator");
                return Err(fault.help("multiply the generator by its denominators"));
            }
        }
    }

    /// Reads a product, and appends its terms.
    fn product(&mut self, negative: bool, terms: &mut Vec<Term>) -> Result<(), Fault> {
        let (start, coefficient) = (self.at, if negative { -1 } else { 1 }.into());
        let mut product = Product { front: None, word: Word::new(), coefficient };
        loop {
            self.factor(&mut product, start)?;
            while self.eat(&['/']) {
                product.coefficient = &product.coefficient / &self.divisor(start)?;
                self.check_size(&product.coefficient, start)?;
            }
            if !self.eat(&['*', '·', '⋅', '×']) {
                break;
            }
        }
        match product.front {
            None => terms.push((product.word, product.coefficient)),
            Some(_) => terms.extend_from_slice(self.expand(&mut product, start)?.terms()),
        }
        Ok(())
    }

    /// Multiplies the product that begins at `start` by the next factor.
    fn factor(&mut self, product: &mut Product, start: usize) -> Result<(), Fault> {
        if let Some(name) = self.name() {
            let letter = self.letters.get(&*self.sources.name(name)).copied();
            let letter = letter.ok_or_else(|| self.unknown(name))?;
            let exponent = self.exponent()?;
            return self.append(&mut product.word, &[letter], exponent, start);
        }
        let (word, value) = if let Some(number) = self.number()? {
            (Word::new(), number)
        } else if self.eat_text("<identity ...>") {
            // This is how GAP prints the empty word.
            (Word::new(), Coefficient::ONE)
        } else {
            let sum = self.bracket()?;
            match sum.terms() {
                [] => (Word::new(), Coefficient::ZERO),
                [term] => term.clone(),
                _ => {
                    let mut front = self.expand(product, start)?;
                    for _ in 0..self.exponent()? {
                        front = self.multiply(&front, &sum, start)?;
                    }
                    product.front = Some(front);
                    return Ok(());
                }
            }
        };
        let exponent = self.exponent()?;
        product.coefficient = &product.coefficient * &self.power(value, exponent, start)?;
        self.check_size(&product.coefficient, start)?;
        self.append(&mut product.word, &word, exponent, start)
    }

    fn bracket(&mut self) -> Result<Polynomial, Fault> {
        let start = self.at;
        if !self.eat(&['(']) {
            return Err(self.no_factor());
        }
        let opening = self.span(start);
        self.spent.depth += 1;
        if self.spent.depth > MAX_DEPTH {
            let message = format!("brackets are nested more than {MAX_DEPTH} deep");
            return Err(Fault::new(opening, message).help(SHORTER));
        }
        let sum = self.sum()?;
        if !self.eat(&[')']) {
            return Err(self.after_term("`)`").label(opening, "this bracket is open"));
        }
        self.spent.depth -= 1;
        Ok(sum)
    }

    fn divisor(&mut self, start: usize) -> Result<Coefficient, Fault> {
        let at = self.at;
        let mut divisor = Product { front: None, word: Word::new(), coefficient: Coefficient::ONE };
        self.factor(&mut divisor, start)?;
        if divisor.front.is_some() || !divisor.word.is_empty() {
            return Err(Fault::new(self.span(at), "only a number can be a divisor").help(INVERSES));
        } else if divisor.coefficient.is_zero() {
            return Err(Fault::new(self.span(start), "this divides by zero"));
        }
        Ok(divisor.coefficient)
    }

    /// Returns the product as a polynomial, and leaves 1 in its place.
    fn expand(&mut self, product: &mut Product, start: usize) -> Result<Polynomial, Fault> {
        let coefficient = std::mem::replace(&mut product.coefficient, Coefficient::ONE);
        let term = Polynomial::monomial(coefficient, std::mem::take(&mut product.word));
        match product.front.take() {
            Some(front) => self.multiply(&front, &term, start),
            None => Ok(term),
        }
    }

    fn multiply(
        &mut self,
        a: &Polynomial,
        b: &Polynomial,
        start: usize,
    ) -> Result<Polynomial, Fault> {
        let bits = |p: &Polynomial| p.terms().iter().map(|(_, c)| c.bits()).max().unwrap_or(0);
        let (length, limbs) = (a.degree() + b.degree(), (bits(a) + bits(b)) / 64);
        let each = 1 + length / 32 + limbs + (limbs / 16).pow(2);
        let work = a.terms().len().saturating_mul(b.terms().len()).max(1).saturating_mul(each);
        self.spend(work, start)?;
        self.check_length(length, start)?;
        let product = a * b;
        product.terms().iter().try_for_each(|(_, value)| self.check_size(value, start))?;
        Ok(product)
    }

    fn spend(&mut self, work: usize, start: usize) -> Result<(), Fault> {
        self.spent.products = self.spent.products.saturating_add(work);
        if self.spent.products > MAX_PRODUCTS {
            let fault = Fault::new(self.span(start), "this is too large to multiply out");
            return Err(fault.help(SHORTER));
        }
        Ok(())
    }

    fn power(
        &mut self,
        base: Coefficient,
        exponent: usize,
        start: usize,
    ) -> Result<Coefficient, Fault> {
        if exponent <= 1 {
            return Ok(if exponent == 0 { Coefficient::ONE } else { base });
        }
        let root = self.power(base.clone(), exponent / 2, start)?;
        self.check_size(&root, start)?;
        self.spend(root.bits() / 8, start)?;
        let square = &root * &root;
        Ok(if exponent % 2 == 1 { &square * &base } else { square })
    }

    /// Appends a power of `factor` to a word.
    fn append(
        &mut self,
        word: &mut Word,
        factor: &[Letter],
        exponent: usize,
        start: usize,
    ) -> Result<(), Fault> {
        let added = factor.len().saturating_mul(exponent);
        self.check_length(added.saturating_add(word.len()), start)?;
        self.spent.letters += added;
        if self.spent.letters > MAX_LETTERS {
            let message = format!("the generators have more than {MAX_LETTERS} letters");
            return Err(Fault::new(self.span(start), message));
        }
        word.extend(factor.iter().copied().cycle().take(added));
        Ok(())
    }

    fn check_length(&self, length: usize, start: usize) -> Result<(), Fault> {
        match length > MAX_WORD {
            true => Err(refusal(self.span(start), &Error::LongWord).help(SHORTER)),
            false => Ok(()),
        }
    }

    fn check_size(&self, coefficient: &Coefficient, start: usize) -> Result<(), Fault> {
        match coefficient.bits() > 7 * MAX_DIGITS {
            true => Err(self.too_many_digits(start)),
            false => Ok(()),
        }
    }

    /// The exponent that follows, or 1. One that overflows is past every limit, and keeps its parity.
    fn exponent(&mut self) -> Result<usize, Fault> {
        let start = self.at;
        let stars = self.eat_text("**");
        if !stars && !self.eat(&['^']) {
            return Ok(1);
        }
        let Some(digits) = self.digits()? else {
            return Err(if stars { self.stars(start) } else { self.no_exponent() });
        };
        let is_even = digits.ends_with(['0', '2', '4', '6', '8']);
        Ok(digits.parse().unwrap_or(usize::MAX - usize::from(is_even)))
    }

    fn number(&mut self) -> Result<Option<Coefficient>, Fault> {
        Ok(self.digits()?.and_then(|digits| digits.parse().ok()))
    }
}
