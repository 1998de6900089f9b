//! A file as it is written. Names and numbers are spans of the text.
//!
//! Nodes live in one vector and refer to each other by index, so that neither building
//! nor dropping a tree recurses, however deep it is.

use super::{FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeId(u32);

#[derive(Debug)]
pub struct Node {
    pub span: Span,
    pub kind: Kind,
}

/// A term or a formula.
#[derive(Debug)]
pub enum Kind {
    Name,
    /// `I[U]`.
    Indexed(Span, Vec<Span>),
    /// What stands between square brackets, split into rows and then at the commas.
    Brackets(Vec<Vec<NodeId>>),
    /// A numerator, and the denominator of a fraction.
    Number(Span, Option<Span>),
    /// What stands between parentheses, split at the commas.
    Group(Vec<NodeId>),
    /// Factors side by side. A call also parses as this: a name followed by a group.
    Product(Vec<Factor>),
    Negative(NodeId),
    Sum(Vec<NodeId>),
    Quotient(NodeId, NodeId),
    /// A chain such as `a = b <= c`.
    Compared(NodeId, Vec<(Comparison, NodeId)>),
    Unequal(NodeId, NodeId),
    Not(NodeId),
    And(Vec<NodeId>),
    Or(Vec<NodeId>),
    Implies(NodeId, NodeId),
    Equivalent(Vec<NodeId>),
    Quantified(Quantifier, Vec<Binding>, NodeId),
}

#[derive(Debug)]
pub struct Factor {
    pub atom: NodeId,
    pub marks: Vec<(Mark, Span)>,
    /// Whether `*` or the like stands before it.
    pub after_sign: bool,
}

/// A postfix superscript. An exponent that does not fit is `u32::MAX`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Adjoint,
    Transpose,
    Conjugate,
    Dagger,
    /// `^+`, which is the Moore-Penrose inverse even where the dagger is not.
    Plus,
    Sharp,
    Power(u32),
    /// `^-n`, with `n` at least 1.
    InversePower(u32),
    /// `^{1/2}`, or with `true` its inverse.
    Root(bool),
    Drazin,
    /// An exponent that is not a number.
    Symbolic(NodeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    pub fn sign(self) -> &'static str {
        ["=", "<", "<=", ">", ">="][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Forall,
    Exists,
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Span,
    pub range: Range,
}

/// What a variable is declared to range over.
#[derive(Clone, Debug)]
pub enum Range {
    Open,
    Sort(Sort),
    /// With the place of the word `scalar`.
    Scalar(Span),
    Natural,
}

/// `U -> V`, or `R` with no target. Each object is the list of its summands.
#[derive(Clone, Debug)]
pub struct Sort {
    pub source: Vec<Span>,
    pub target: Option<Vec<Span>>,
}

#[derive(Debug)]
pub enum Item {
    Theorem {
        name: Span,
        is_lemma: bool,
        formula: NodeId,
    },
    Bare(NodeId),
    Given(Vec<Binding>),
    Assume {
        name: Option<Span>,
        formula: NodeId,
    },
    Definition {
        name: Span,
        parameters: Vec<Span>,
        /// The `X` of `some X.`
        chosen: Option<Binding>,
        body: NodeId,
    },
    Function {
        name: Span,
        arguments: Vec<Sort>,
        result: Sort,
    },
    With(Vec<Span>),
    UseTheory(Span),
    /// The span includes the quotation marks.
    UseFile(Span),
    Simplify {
        term: NodeId,
        using: Option<Vec<NodeId>>,
    },
    Expand(NodeId),
    Find {
        bindings: Vec<Binding>,
        formula: NodeId,
        using: Option<Vec<NodeId>>,
    },
    Eliminate(Vec<Span>),
}

impl Item {
    /// Whether the item is a theorem or a question, which declares and assumes nothing for later items.
    pub fn asks(&self) -> bool {
        use Item::*;
        matches!(
            self,
            Theorem { .. } | Bare(_) | Simplify { .. } | Expand(_) | Find { .. } | Eliminate(_)
        )
    }
}

/// The nodes of one file.
#[derive(Debug)]
pub struct Tree {
    file: FileId,
    nodes: Vec<Node>,
}

impl Tree {
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    pub(super) fn new(file: FileId) -> Self {
        Self { file, nodes: Vec::new() }
    }

    pub(super) fn span(&self, start: u32, end: u32) -> Span {
        Span { file: self.file, start, end }
    }

    pub(super) fn add(&mut self, start: u32, end: u32, kind: Kind) -> NodeId {
        let span = self.span(start, end);
        self.nodes.push(Node { span, kind });
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub(super) fn add_product(&mut self, start: u32, end: u32, factors: Vec<Factor>) -> NodeId {
        match &factors[..] {
            [only] if only.marks.is_empty() => only.atom,
            _ => self.add(start, end, Kind::Product(factors)),
        }
    }
}
