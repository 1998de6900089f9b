//! A report before it is laid out as text or as LaTeX.

use itertools::Itertools;

use crate::print::Math;

/// Words and mathematics in turn. [`prose!`] builds it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Prose(pub Vec<Piece>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Piece {
    /// Plain words. Text between backticks is code.
    Words(String),
    Math(Math),
}

/// Joins words, mathematics and other prose.
macro_rules! prose {
    ($($part:expr),* $(,)?) => {
        [$($crate::report::page::Prose::from($part)),*].into_iter().collect::<$crate::report::page::Prose>()
    };
}

/// A paragraph of such prose.
macro_rules! paragraph {
    ($($part:expr),* $(,)?) => {
        $crate::report::page::Block::Paragraph($crate::report::page::prose![$($part),*])
    };
}

pub(super) use {paragraph, prose};

impl Prose {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl From<&str> for Prose {
    fn from(words: &str) -> Self {
        words.to_owned().into()
    }
}

impl From<String> for Prose {
    fn from(words: String) -> Self {
        Self(Vec::from_iter((!words.is_empty()).then_some(Piece::Words(words))))
    }
}

impl From<Math> for Prose {
    fn from(math: Math) -> Self {
        Self(vec![Piece::Math(math)])
    }
}

impl FromIterator<Prose> for Prose {
    fn from_iter<I: IntoIterator<Item = Prose>>(parts: I) -> Self {
        Self(parts.into_iter().flat_map(|part| part.0).collect())
    }
}

/// The name by which an equation is cited, such as `(H1)`, or `(E2)^*` for its adjoint.
pub type Label = Math;

#[derive(Clone, Debug)]
pub enum Block {
    Paragraph(Prose),
    /// Formulas that are set off, each with its label if it has one.
    Formulas(Vec<(Option<Label>, Math)>),
    /// A chain of equations or inequalities.
    Chain {
        label: Label,
        start: Math,
        links: Vec<Link>,
    },
    /// `claim` holds, because of an `identity` between the difference of its sides and a sum of multiples.
    Cofactors {
        label: Label,
        claim: Math,
        identity: Math,
    },
    /// The values in a counterexample, each with the term that it is the value of, if any.
    Values(Vec<(Option<Math>, Value)>),
    Section(Prose, Vec<Block>),
}

/// The next term of a chain, with its relation to the one before and the reason for that.
#[derive(Clone, Debug)]
pub struct Link {
    pub sign: &'static str,
    pub term: Math,
    pub by: Option<Label>,
}

impl Block {
    /// Formulas with no labels.
    pub fn formulas(formulas: impl IntoIterator<Item = Math>) -> Self {
        Self::Formulas(formulas.into_iter().map(|formula| (None, formula)).collect())
    }
}

#[derive(Clone, Debug)]
pub enum Value {
    /// There may be no rows or no columns.
    Matrix {
        columns: usize,
        rows: Vec<Vec<Math>>,
    },
    Term(Math),
}

/// The items with `separator` between each two.
pub fn joined(items: impl IntoIterator<Item = impl Into<Prose>>, separator: &str) -> Prose {
    itertools::intersperse(items.into_iter().map(Into::into), separator.into()).collect()
}

/// `a`, `a and b`, `a, b and c`.
pub fn listed(items: impl IntoIterator<Item = impl Into<Prose>>) -> Prose {
    let mut items = items.into_iter().map(Into::into).collect_vec();
    match items.pop() {
        Some(last) if items.is_empty() => last,
        Some(last) => prose![joined(items, ", "), " and ", last],
        None => Prose::default(),
    }
}

/// `1 step`, `2 steps`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
