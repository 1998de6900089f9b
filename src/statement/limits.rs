//! The limits on a file, which bound the reader's time, memory and stack.

use kernel::proof::sum::Fuel;
use kernel::statement::{LARGEST_ENTRYWISE, MOST_SUMMANDS};

use crate::syntax::{Fault, Span};

/// The most bytes in a file, together with all the files that it uses.
pub const FILE_SIZE: usize = 2_000_000;
/// The longest chain of files that `use` one another.
pub const USE_DEPTH: usize = 32;
/// The deepest nesting of a formula, counting its terms and the definitions expanded in it.
pub const NESTING: usize = 200;
pub const EXPONENT: u32 = 100_000;
/// The most digits in a numerator or a denominator.
pub const DIGITS: usize = 1000;
/// The most symbols in a theorem and its assumptions, with definitions expanded.
pub const STATEMENT_SIZE: usize = 1_000_000;
/// The most symbols in all statements of a file together, each with its assumptions and lemmas.
pub const DOCUMENT_SIZE: usize = 5_000_000;
/// The most symbols in a term once it is multiplied out.
pub const POLYNOMIAL_SIZE: usize = 1_000_000;
/// The fuel for multiplying out terms, over a whole file.
const MULTIPLYING: usize = 60_000_000;

/// The extra symbols that a copy of `name` is charged, so that long names count towards the limits.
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
        Self { symbols: 0, multiplying: Fuel::new(MULTIPLYING) }
    }
}

impl Budget {
    pub fn spend(&mut self, symbols: usize, span: Span) -> Result<(), Fault> {
        self.symbols += symbols;
        self.foresee(0, span)
    }

    /// Fails if spending `symbols` more would exceed the limit, but does not spend them.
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
    Fault::new(span, format!("this is nested more than {NESTING} levels deep"))
        .help("definitions count as expanded; give an inner part a name with `given` and `assume`")
}

#[cold]
pub fn too_many_symbols(span: Span) -> Fault {
    Fault::new(span, format!("the statement grows to more than {STATEMENT_SIZE} symbols"))
        .help("give a repeated part a name with `given` and `assume` instead of `def`")
}

#[cold]
pub fn too_many_digits(span: Span) -> Fault {
    Fault::new(span, format!("a number may have at most {DIGITS} digits"))
}

#[cold]
pub fn too_high(span: Span) -> Fault {
    Fault::new(span, format!("an exponent may be at most {EXPONENT}"))
}

pub fn check_summands(count: usize, span: Span) -> Result<(), Fault> {
    match count <= MOST_SUMMANDS {
        true => Ok(()),
        false => Err(Fault::new(
            span,
            format!(
                "a block may have at most {MOST_SUMMANDS} rows and columns, counting those of the blocks in it"
            ),
        )),
    }
}

#[cold]
pub fn too_many_entries(span: Span) -> Fault {
    Fault::new(
        span,
        format!(
            "the blocks have more than {LARGEST_ENTRYWISE} symbols once they are multiplied out"
        ),
    )
    .help("give a product or a power of blocks a name, as in `S = M^8 -> S^8 = 0`")
}
