//! The limits on a file, which bound the reader's time, memory and stack.

use kernel::proof::sum::Fuel;

use crate::syntax::{Fault, Span};

/// Bytes of text, with all the files that it takes in.
pub const FILE_SIZE: usize = 2_000_000;
/// Files that take in one another.
pub const USE_DEPTH: usize = 32;
/// Levels of a formula with its terms, and of the definitions being expanded in it.
pub const NESTING: usize = 200;
pub const EXPONENT: u32 = 100_000;
/// Of a numerator or a denominator.
pub const DIGITS: usize = 1000;
/// Symbols of a theorem and its assumptions, with definitions expanded.
pub const STATEMENT_SIZE: usize = 1_000_000;
/// The same, summed over the statements of a file with their lemmas.
pub const DOCUMENT_SIZE: usize = 5_000_000;
/// Symbols of a term that is multiplied out.
pub const POLYNOMIAL_SIZE: usize = 1_000_000;
/// Steps of multiplying out, over a whole file.
const MULTIPLYING: usize = 60_000_000;

/// How many symbols take as much room as a copy of `name`.
pub fn weight(name: &str) -> usize {
    name.len() / 32
}

/// The work done on one file so far.
#[derive(Debug)]
pub struct Budget {
    symbols: usize,
    pub multiplying: Fuel,
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            symbols: 0,
            multiplying: Fuel::new(MULTIPLYING),
        }
    }
}

impl Budget {
    pub fn spend(&mut self, symbols: usize, span: Span) -> Result<(), Fault> {
        self.symbols += symbols;
        self.foresee(0, span)
    }

    /// Refuses a file as soon as it is certain to spend too much.
    pub fn foresee(&self, symbols: usize, span: Span) -> Result<(), Fault> {
        if self.symbols.saturating_add(symbols) > DOCUMENT_SIZE {
            let message = format!(
                "the theorems of this file, each with its assumptions and lemmas, have more than {DOCUMENT_SIZE} symbols"
            );
            return Err(Fault::new(span, message).help("split the file"));
        }
        Ok(())
    }
}

/// A term cannot be multiplied out within the limits.
#[derive(Debug)]
pub struct TooLarge;

impl TooLarge {
    pub fn at(self, span: Span) -> Fault {
        Fault::new(span, "this is too large to multiply out").help(format!(
            "a term may have {POLYNOMIAL_SIZE} symbols once multiplied out; give a part a name, as in `S = A + B -> S^200 = 0`"
        ))
    }
}

#[cold]
pub fn too_deep(span: Span) -> Fault {
    Fault::new(
        span,
        format!("this is nested more than {NESTING} levels deep"),
    )
    .help("definitions count as expanded; give an inner part a name with `given` and `assume`")
}

#[cold]
pub fn too_many_symbols(span: Span) -> Fault {
    Fault::new(
        span,
        format!("the statement grows to more than {STATEMENT_SIZE} symbols"),
    )
    .help("give a repeated part a name with `given` and `assume` instead of `def`")
}

#[cold]
pub fn too_many_digits(span: Span) -> Fault {
    Fault::new(span, format!("a number may have at most {DIGITS} digits"))
}
