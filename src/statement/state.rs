//! What expanding has found so far: the structure, the variables and what is known of their sorts.
//!
//! The terms in here are drafts: their objects are nodes of the [`Inference`], and their
//! variables are indices into the [`State`].

use std::collections::BTreeMap;

use super::chosen::Choices;
use super::inference::Inference;
use super::scope::{Connective, DefinitionId, GivenId, SignatureId};
use super::{ObjectId, Sort, Structure, Term, Theory, VariableId};
use crate::syntax::Span;
use crate::syntax::tree::Quantifier;

/// A formula whose open objects are not bound yet.
#[derive(Debug)]
pub enum Draft {
    Equal(Term, Term),
    Connected(Connective, Vec<Draft>),
    Quantified(Quantifier, Vec<VariableId>, Box<Draft>),
    Defined(DefinitionId, Vec<Term>, Box<Draft>),
}

/// What the assumptions so far, and then one theorem, have brought in.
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
    /// The variables that a `forall` binds further in.
    pub universal: Vec<VariableId>,
    /// Each `I` or number that the user wrote for an identity with no object, and its object.
    pub constants: Vec<(Span, ObjectId)>,
    /// The symbols made so far.
    pub size: usize,
}

impl State {
    pub fn sort(&self, variable: VariableId) -> Sort {
        self.variables[variable.0 as usize].1
    }
}
