//! Names the likely cause of a fault in a `.ms` file, and says what to write.

use itertools::Itertools;

use super::{EXAMPLE, Reader, name_length};
use crate::syntax::{Fault, Span};

pub const INVERSES: &str =
    "for an inverse of `x`, add a variable `X` and the generators `x*X - 1, X*x - 1`";

pub const PARAMETERS: &str = "coefficients cannot have parameters: write a number for a parameter \
    `q`, or list it as a variable and add a generator such as `q*x - x*q` for each other variable";

const COMMENTS: &str = "start a comment with `#`";

/// A longer name is not tried as a product.
const LONGEST_PRODUCT: usize = 60;

impl Reader<'_> {
    pub(super) fn after_variable(&self) -> Fault {
        self.expected("`,` or the end of the line").help(match self.rest().chars().next() {
            Some('(' | '[') => {
                "list each variable, with an index of digits and commas, as in `x(1),x(2),x(3)`"
            }
            _ => EXAMPLE,
        })
    }

    pub(super) fn no_factor(&self) -> Fault {
        self.expected("a number, a variable or `(`").help(match self.rest().chars().next() {
            Some('[' | '{') => {
                "list the generators with no brackets around them, \
                 and write a commutator `[x,y]` as `x*y - y*x`"
            }
            Some('-' | '−') => "put a negative factor in brackets, as in `x*(-2)`",
            Some('/' | '%') => COMMENTS,
            _ => "a generator is a sum of terms such as `-3/2*x*y^2`",
        })
    }

    pub(super) fn no_exponent(&self) -> Fault {
        let is_negative = self.rest().trim_start_matches(['(', '{']).starts_with(['-', '−']);
        self.expected("an exponent such as 2").help(match self.rest().chars().next() {
            _ if is_negative => INVERSES,
            Some('*' | 'T' | 'H') => "give the adjoint or transpose a variable of its own",
            _ => "write the exponent in digits, with no brackets",
        })
    }

    /// For `**` at `start` with no exponent after it.
    pub(super) fn stars(&self, start: usize) -> Fault {
        if self.rest().trim_start_matches('(').starts_with("-1") {
            return self.no_exponent();
        }
        Fault::new(self.span(start), "`**` is a power here, not a product as in NCAlgebra")
            .help("write each product with one star, as in `x*y`")
    }

    pub(super) fn after_term(&self, expected: &str) -> Fault {
        let (before, rest) = (&self.text[..self.end], self.rest());
        let number = &before[before.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
        let product = self.as_product(&rest[..name_length(rest)]);
        let fault = self.expected(expected);
        if let Some(product) = product.filter(|_| !number.is_empty() && self.at == self.end) {
            return fault.help(format!("write `*` between factors: `{number}*{product}`"));
        }
        let starts_factor = |c: char| c.is_alphanumeric() || matches!(c, '(' | '_');
        fault.help(match rest.chars().next() {
            None | Some(',' | '=') if expected == "`)`" => "close the bracket",
            Some('=') => "write each equation on its own, as in `p = q, q = r`",
            Some(')') => "no bracket is open here: remove it, or add its `(`",
            Some('.') if !number.is_empty() => "write a decimal as a fraction, such as `3/2`",
            Some('^') => "put a power of a power in brackets, as in `(x^2)^3`",
            Some('%') => COMMENTS,
            Some('²' | '³' | '⁴'..='⁹') => "write a power as `x^2`",
            Some(c) if starts_factor(c) && self.on_new_line() => {
                "end each generator but the last with a comma"
            }
            Some(c) if starts_factor(c) || c == '.' => "write `*` between factors, as in `2*x*y`",
            _ => "separate the generators with commas, and write nothing after the last",
        })
    }

    pub(super) fn unknown(&self, span: Span) -> Fault {
        let name = self.sources.quote(span);
        let fault = Fault::new(span, format!("`{name}` is not a variable"));
        let (stem, index) = name.split_at(name.find(['(', '[']).unwrap_or(name.len()));
        if let Some(product) = self.as_product(&name) {
            return fault.help(format!("write products and powers with signs: `{product}`"));
        } else if index.starts_with('(') && self.letters.contains_key(stem) {
            return fault.help(format!("list it on the first line, or write `{stem}*{index}`"));
        }
        let first = self.letters.iter().min_by_key(|(_, letter)| **letter);
        let x = first.map_or("x", |(name, _)| name);
        fault.help(format!(
            "if it commutes with nothing, list it among the variables on the first line.\n\
             If it is a scalar parameter, write a number for it; or list it, and add a generator\n\
             such as `{name}*{x} - {x}*{name}` for each other variable"
        ))
    }

    /// `x^2*y` for `x2y`, as Singular shortens it, if the text is made of variables and exponents.
    fn as_product(&self, text: &str) -> Option<String> {
        if text.is_empty() || text.len() > LONGEST_PRODUCT {
            return None;
        }
        // For each position, the factors of the text from there on.
        let mut factors: Vec<Option<Vec<String>>> = vec![None; text.len()];
        factors.push(Some(Vec::new()));
        for (start, _) in text.char_indices().rev() {
            factors[start] = (start + 1..=text.len()).rev().find_map(|end| {
                let name = text.get(start..end).filter(|name| self.letters.contains_key(*name))?;
                let digits = text[end..].bytes().take_while(u8::is_ascii_digit).count();
                let factor = match digits {
                    0 => name.to_owned(),
                    _ => format!("{name}^{}", &text[end..end + digits]),
                };
                Some([vec![factor], factors[end + digits].clone()?].concat())
            });
        }
        Some(factors[0].as_ref()?.iter().join("*"))
    }
}
