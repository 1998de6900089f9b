//! Writes the `.ms` format.
//!
//! Invariant: reading what is written gives the same variables, blocks and polynomials.

use std::fmt::{self, Write};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Coefficients, Error, Ideal, Polynomial};
use crate::algebra::Coefficient;

impl Ideal {
    /// A polynomial in the `.ms` syntax, with the names of this ideal's variables.
    pub fn show(&self, polynomial: &Polynomial) -> Result<String, Error> {
        self.check(polynomial, crate::completion::Domain::Rationals)?;
        Ok(fmt::from_fn(|out| self.write_polynomial(out, polynomial)).to_string())
    }

    /// Writes a whole `.ms` file. `write` writes one item as a polynomial.
    pub(super) fn write_file<T>(
        &self,
        out: &mut fmt::Formatter,
        items: impl Iterator<Item = T>,
        write: impl Fn(&mut String, T) -> fmt::Result,
    ) -> fmt::Result {
        let characteristic = match self.coefficients() {
            Coefficients::Modulo(prime) => prime,
            _ => 0,
        };
        writeln!(
            out,
            "{}\n{characteristic}",
            self.blocks().map(|mut names| names.join(",")).join(",\n")
        )?;
        let (mut items, mut line) = (items.peekable(), String::new());
        if items.peek().is_none() {
            return writeln!(out, "0");
        }
        while let Some(item) = items.next() {
            line.clear();
            write(&mut line, item)?;
            line.push_str(if items.peek().is_some() { ",\n" } else { "\n" });
            out.write_str(&line)?;
        }
        Ok(())
    }

    fn write_polynomial(&self, out: &mut impl Write, polynomial: &Polynomial) -> fmt::Result {
        let terms = polynomial.0.terms().iter().map(|(word, coefficient)| {
            (coefficient, word.iter().map(|letter| self.name(usize::from(letter.0))))
        });
        write_sum(out, terms)
    }

    pub(super) fn name(&self, number: usize) -> &str {
        &self.variables[number].name
    }
}

/// Writes terms that are each a coefficient and the names of its factors.
pub fn write_sum<'a>(
    out: &mut impl Write,
    terms: impl Iterator<Item = (&'a Coefficient, impl Iterator<Item = &'a str>)>,
) -> fmt::Result {
    let mut first = true;
    // The terms of an element often share a long denominator, whose digits are costly to find.
    let mut denominators = FxHashMap::default();
    for (coefficient, factors) in terms {
        if !std::mem::take(&mut first) && !coefficient.is_negative() {
            out.write_char('+')?;
        }
        let mut powers = factors.dedup_by_with_count(|a, b| std::ptr::eq(*a, *b)).peekable();
        let mut separator = "*";
        if coefficient.is_unit_integer() && powers.peek().is_some() {
            separator = if coefficient.is_negative() { "-" } else { "" };
        } else if let Some(big) = coefficient.as_big().filter(|_| !coefficient.is_integer()) {
            let digits = denominators.entry(big.denominator());
            let digits = digits.or_insert_with(|| big.denominator().to_string());
            write!(out, "{}/{digits}", big.numerator())?;
        } else {
            write!(out, "{coefficient}")?;
        }
        for (exponent, name) in powers {
            out.write_str(std::mem::replace(&mut separator, "*"))?;
            out.write_str(name)?;
            match exponent {
                1 => {}
                // A large basis has millions of small exponents, and `write!` is slow.
                ..10 => ['^', char::from(b'0' + exponent as u8)]
                    .into_iter()
                    .try_for_each(|c| out.write_char(c))?,
                _ => write!(out, "^{exponent}")?,
            }
        }
    }
    if first { out.write_char('0') } else { Ok(()) }
}

impl fmt::Display for Ideal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_file(out, self.generators(), |line, generator| {
            self.write_polynomial(line, generator)
        })
    }
}
