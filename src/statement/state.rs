//! What expanding has found so far: the structure, the variables and what is known of their sorts.
//!
//! The terms in here are drafts: their objects are nodes of the [`Inference`], and their
//! variables are indices into the [`State`].

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexSet;
use kernel::proof::sum::Sum;
use kernel::statement::{ObjectId, Renaming, Sort, Structure, Term, Theory, VariableId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::inference::{Class, Inference};
use super::polynomial::Alphabet;
use super::scope::{Connective, DefinitionId, GivenId, SignatureId};
use crate::syntax::Span;
use crate::syntax::tree::{Comparison, Quantifier};

/// A formula whose open objects are not bound yet.
#[derive(Debug)]
pub enum Draft {
    Equal(Term, Term),
    AtLeast(Term, Term),
    /// A comparison as it is written, and what it means.
    Compared(Comparison, Vec<Term>, Box<Draft>),
    Connected(Connective, Vec<Draft>),
    Quantified(Quantifier, Vec<VariableId>, Box<Draft>),
    Defined(DefinitionId, Vec<Term>, Box<Draft>),
}

/// The result of expanding the assumptions so far, and then at most one theorem.
#[derive(Clone, Debug, Default)]
pub struct State {
    pub structure: Structure,
    pub theory: Option<Theory>,
    pub inference: Inference,
    /// The name as written and the sort of each variable.
    pub variables: Vec<(String, Sort)>,
    pub givens: BTreeMap<GivenId, VariableId>,
    /// The sorts of the arguments and of the result. A draft's `FunctionId` is its [`SignatureId`].
    pub functions: BTreeMap<SignatureId, (Vec<Sort>, Sort)>,
    /// The variables of the theorem's leading `forall`s.
    pub leading: Vec<VariableId>,
    pub choices: Choices,
    /// The variables of all `forall`s other than the leading ones.
    pub universal: Vec<VariableId>,
    /// Each `I` or number that the user wrote for an identity with no object, and its object.
    pub constants: Vec<(Span, ObjectId)>,
    pub naturals: FxHashSet<VariableId>,
    /// The object of each identity. Identities are switched on if one of these is not `1`.
    pub identities: Vec<ObjectId>,
    /// The variables that an inner quantifier or a series binds.
    pub bound: FxHashSet<VariableId>,
    /// The sort of each block.
    pub blocks: Vec<Sort>,
    /// The objects of the scalar entries of blocks. Each is `1` unless it is that of an operator.
    pub scalar_entries: Vec<ObjectId>,
    /// The sources and targets of the operators that a scalar multiplies.
    pub beside_scalars: Vec<ObjectId>,
    /// The uses of definitions of terms, each with its arguments and its expansion.
    pub abbreviations: Vec<Rc<(DefinitionId, Vec<Term>, Term)>>,
    /// The number of symbols produced so far.
    pub size: usize,
}

impl State {
    pub fn sort(&self, variable: VariableId) -> Sort {
        self.variables[variable.0 as usize].1
    }

    /// The sorts of the arguments and results of the functions.
    pub fn function_sorts(&self) -> impl Iterator<Item = Sort> {
        self.functions
            .values()
            .flat_map(|(arguments, result)| arguments.iter().chain([result]).copied())
    }
}

/// An expanded term with its sort and its size.
#[derive(Clone, Debug)]
pub struct Operand {
    pub term: Term,
    pub sort: Sort,
    pub extent: Extent,
}

/// The size and the height of a term as printed, with `some` terms written out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    pub size: usize,
    pub height: usize,
    /// A bound variable that occurs in the term, if there is one. Parameters do not count.
    pub bound: Option<VariableId>,
    pub values: Values,
}

/// What the values of a term are sure to be, if it is a scalar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Values {
    #[default]
    Natural,
    Integer,
    Any,
}

impl Extent {
    /// The extent of a term whose direct subterms have the extents `parts`.
    pub fn above(parts: impl IntoIterator<Item = Extent>) -> Self {
        parts.into_iter().fold(Self { size: 1, height: 1, ..Self::default() }, |whole, part| Self {
            size: whole.size + part.size,
            height: whole.height.max(part.height + 1),
            bound: whole.bound.or(part.bound),
            values: whole.values.max(part.values),
        })
    }

    pub fn with(self, values: Values) -> Self {
        Self { values, ..self }
    }
}

/// A `some` term: a Skolem constant for an operator that is assumed to exist.
#[derive(Debug)]
pub struct Choice {
    pub definition: DefinitionId,
    pub variable: VariableId,
    /// The arguments as they were written at the first occurrence.
    pub arguments: Vec<Term>,
    pub argument_sorts: Vec<Sort>,
    pub property: Draft,
    /// Whether the definition itself contains a `some` term.
    pub is_compound: bool,
    pub extent: Extent,
    pub span: Span,
}

/// What identifies a `some` term: its definition and its arguments as polynomials. A constant
/// argument comes with its sort.
pub type Key = (DefinitionId, Vec<(Sum, Option<[Class; 2]>)>);

#[derive(Clone, Debug, Default)]
pub struct Choices {
    pub list: Vec<Rc<Choice>>,
    /// For a choice that turned out to repeat an earlier one, the variable of that one.
    pub repeats: FxHashMap<VariableId, VariableId>,
    pub alphabet: Alphabet,
    pub known: FxHashMap<Rc<Key>, usize>,
    /// A number for each class, under which keys compare the objects inside blocks and the like.
    pub classes: IndexSet<Class>,
    pub has_constants: bool,
    /// How many `some` terms were written, with repetitions.
    pub written: usize,
}

/// Replaces each repeated choice by the first.
impl Renaming for Choices {
    fn variable(&mut self, id: VariableId) -> VariableId {
        self.repeats.get(&id).copied().unwrap_or(id)
    }
}
