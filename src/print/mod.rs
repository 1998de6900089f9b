//! Terms and formulas as one tree of symbols, from which both `.op` text and LaTeX are written.
//!
//! `show` decides the notation and the parentheses. A [`Math`] only says what stands beside what.

mod names;
mod show;

use std::fmt::{Display, Formatter, Result};

use num_rational::BigRational;

pub use names::{Names, entrywise};
pub use show::{Show, divisor, polynomial, postfix};

/// Stands for a space at which a line is not broken.
pub const TIE: char = '\u{a0}';

/// A bracketed part of at most this many characters stays on one line.
const LONGEST_TIED: usize = 36;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Math {
    Name(String),
    /// A number that is not negative.
    Number(BigRational),
    /// A sign or a keyword with a space on either side, in its `.op` spelling.
    Sign(&'static str),
    /// The `->` of a sort.
    To,
    /// `,`, `:` or `.`, which has no space before it.
    Stop(char),
    /// The name by which an equation is cited, such as `(H1)`.
    Label(String),
    Negative(Box<Math>),
    /// A base with a superscript, such as `*` or `-1`.
    Raised(Box<Math>, String),
    /// With an exponent that is a term.
    Power(Box<[Math; 2]>),
    /// The entry of a block matrix in a row and a column, counted from 1.
    Entry(Box<Math>, usize, usize),
    /// The number of columns, and the entries row by row.
    Block(usize, Vec<Math>),
    /// Symbols side by side.
    Row(Vec<Math>),
    Group(Box<Math>),
    /// A name and its arguments.
    Call(String, Vec<Math>),
    /// `I[U]`.
    Identity(String),
}

impl Math {
    pub fn name(name: &str) -> Self {
        Self::Name(name.to_owned())
    }

    pub fn grouped(self) -> Self {
        Self::Group(Box::new(self))
    }

    pub fn raised(self, mark: impl Display) -> Self {
        Self::Raised(Box::new(self), mark.to_string())
    }

    /// `self`, a sign, and `right`.
    pub fn related(self, sign: &'static str, right: Self) -> Self {
        Self::Row(vec![self, Self::Sign(sign), right])
    }

    /// The parts with a separator between each two.
    pub fn joined(parts: impl IntoIterator<Item = Self>, separator: Self) -> Self {
        Self::Row(itertools::intersperse(parts, separator).collect())
    }

    /// The text with a [`TIE`] for each space inside short brackets.
    pub fn tied(&self) -> String {
        let mut text = String::new();
        self.write(&mut text, true);
        text
    }

    /// Whether it needs parentheses after a minus sign.
    pub fn is_sum(&self) -> bool {
        match self {
            Self::Row(parts) => parts.iter().any(|part| matches!(part, Self::Sign("+" | "-"))),
            _ => matches!(self, Self::Negative(_)),
        }
    }

    fn is_product(&self) -> bool {
        match self {
            Self::Negative(inner) => inner.is_product(),
            Self::Row(parts) => parts.len() > 1 && !self.is_sum(),
            _ => false,
        }
    }

    fn write(&self, out: &mut String, ties: bool) {
        let start = out.len();
        match self {
            Self::Name(text) | Self::Label(text) => out.push_str(text),
            Self::Number(number) => out.push_str(&number.to_string()),
            Self::Sign(sign) => out.push_str(sign),
            Self::To => out.push_str("->"),
            Self::Stop(stop) => out.push(*stop),
            Self::Negative(inner) => {
                out.push('-');
                inner.write(out, ties);
            }
            Self::Raised(base, mark) => {
                base.write(out, ties);
                out.extend(["^", mark]);
            }
            Self::Power(parts) => {
                parts[0].write(out, ties);
                out.push('^');
                match &parts[1] {
                    plain @ (Self::Name(_) | Self::Number(_)) => plain.write(out, ties),
                    exponent => exponent.clone().grouped().write(out, ties),
                }
            }
            Self::Entry(of, row, column) => {
                of.write(out, ties);
                let gap = if row.max(column) > &9 { "_" } else { "" };
                out.push_str(&format!("_{row}{gap}{column}"));
            }
            Self::Block(columns, entries) => {
                let (open, close) =
                    if entries.len() == *columns { ("[[", "]]") } else { ("[", "]") };
                for (at, entry) in entries.iter().enumerate() {
                    out.push_str(if at == 0 {
                        open
                    } else if at % columns == 0 {
                        "; "
                    } else {
                        ", "
                    });
                    // `[A x; B x]` would look like four entries.
                    match at == 0 && *columns == 1 && entries.iter().all(Self::is_product) {
                        true => entry.clone().grouped().write(out, ties),
                        false => entry.write(out, ties),
                    }
                }
                out.push_str(close);
            }
            Self::Row(parts) => {
                for (at, part) in parts.iter().enumerate() {
                    let is_tied = ties && parts[at.saturating_sub(1)..=at].contains(&Self::To);
                    let space = if is_tied { TIE } else { ' ' };
                    out.extend((at > 0 && !matches!(part, Self::Stop(_))).then_some(space));
                    part.write(out, ties);
                }
            }
            Self::Group(inner) => {
                out.push('(');
                inner.write(out, ties);
                out.push(')');
            }
            Self::Call(name, arguments) => {
                out.push_str(name);
                for (at, argument) in arguments.iter().enumerate() {
                    out.push_str(if at == 0 { "(" } else { ", " });
                    argument.write(out, ties);
                }
                out.push(')');
            }
            Self::Identity(object) => out.extend(["I[", object, "]"]),
        }
        let is_bracketed = matches!(self, Self::Group(_) | Self::Call(..) | Self::Block(..));
        if ties && is_bracketed && out[start..].chars().nth(LONGEST_TIED).is_none() {
            let tied = out.split_off(start).replace(' ', TIE.encode_utf8(&mut [0; 4]));
            out.push_str(&tied);
        }
    }
}

/// The `.op` text.
impl Display for Math {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let mut text = String::new();
        self.write(&mut text, false);
        out.write_str(&text)
    }
}
