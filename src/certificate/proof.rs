//! A proof as it is saved: a list of steps, each of which states one fact.
//!
//! A step refers to earlier steps by position, so a proof is a DAG. Nothing here is
//! trusted: [`super::replay`] gives the steps their meaning.

use serde::{Deserialize, Serialize};

use crate::statement::Involution;

/// The position of a step in its proof, from 0.
pub type StepId = usize;

/// Operators' names with spaces between, such as `A^* A B`. Empty for the identity.
pub type Word = String;

/// An integer or a fraction in decimal, such as `-3/2`.
pub type Scalar = String;

pub type Polynomial = Vec<(Scalar, Word)>;

/// The names of the source and the target.
pub type SortNames = (String, String);

/// `scalar * left * (the equation of a step) * right`.
pub type Summand = (Scalar, Word, StepId, Word);

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Proof {
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "snake_case", deny_unknown_fields)]
pub enum Step {
    /// A hypothesis of the statement.
    Hypothesis { index: usize },
    /// A lemma of the statement that has been proved.
    Lemma { name: String },
    /// The conclusion is false. Every proof refutes this.
    Denial {},
    /// One part of a conjunction.
    Part { of: StepId, index: usize },
    /// A universal fact at the given objects and operators.
    Instance {
        of: StepId,
        objects: Vec<String>,
        operators: Vec<Polynomial>,
    },
    /// Fresh names for what an existential fact says there is.
    Choose {
        of: StepId,
        objects: Vec<String>,
        operators: Vec<String>,
    },
    /// A fresh name for an arbitrary object.
    Object { name: String },
    /// A fresh name for a polynomial; the fact is `name - value = 0`.
    Define {
        name: String,
        sort: SortNames,
        value: Polynomial,
    },
    /// A fresh name for the value of a function.
    Apply {
        name: String,
        function: usize,
        arguments: Vec<Polynomial>,
    },
    /// `claim = 0`, because it is the sum of the summands.
    Cofactors {
        sort: SortNames,
        claim: Polynomial,
        summands: Vec<Summand>,
    },
    /// An equation under an involution.
    Image { of: StepId, involution: Mark },
    /// `left - right = 0` for two values of one function whose arguments are equal.
    Congruence {
        left: String,
        right: String,
        equations: Vec<StepId>,
    },
    /// Suppose one part of a disjunction.
    Suppose { of: StepId, index: usize },
    /// Suppose that one member of a denied chain of equivalences holds, or fails.
    SupposeMember {
        of: StepId,
        index: usize,
        holds: bool,
    },
    /// The opposite of a supposition that led to a contradiction.
    Discharge {
        supposition: StepId,
        contradiction: StepId,
    },
    /// The part `keep` of a disjunction, or a contradiction if none is kept. `against`
    /// has the opposite of each other part, in order.
    Resolve {
        of: StepId,
        keep: Option<usize>,
        against: Vec<StepId>,
    },
    /// A contradiction between a fact and its opposite.
    Contradiction { of: StepId, against: StepId },
    /// A contradiction: the members of a denied chain all imply each other.
    Equivalence {
        of: StepId,
        implications: Vec<Implication>,
    },
}

/// Member `from` of a chain implies member `to`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Implication {
    pub from: usize,
    pub to: usize,
    /// That `to` fails, and that `from`, or what it implies by the earlier implications, holds.
    pub suppositions: Vec<StepId>,
    pub contradiction: StepId,
}

/// The saved name of an involution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Mark {
    Adjoint,
    Transpose,
    Conjugate,
}

impl From<Mark> for Involution {
    fn from(mark: Mark) -> Self {
        match mark {
            Mark::Adjoint => Self::Adjoint,
            Mark::Transpose => Self::Transpose,
            Mark::Conjugate => Self::Conjugate,
        }
    }
}

impl From<Involution> for Mark {
    fn from(involution: Involution) -> Self {
        match involution {
            Involution::Adjoint => Self::Adjoint,
            Involution::Transpose => Self::Transpose,
            Involution::Conjugate => Self::Conjugate,
        }
    }
}

/// What follows an operator's name in a word, for its image.
pub fn suffix(image: Option<Involution>) -> &'static str {
    match image {
        None => "",
        Some(Involution::Adjoint) => "^*",
        Some(Involution::Transpose) => "^T",
        Some(Involution::Conjugate) => "^C",
    }
}

impl Step {
    /// The earlier steps that this one refers to, for renumbering.
    pub fn premises_mut(&mut self) -> Vec<&mut StepId> {
        match self {
            Self::Hypothesis { .. }
            | Self::Lemma { .. }
            | Self::Denial {}
            | Self::Object { .. }
            | Self::Define { .. }
            | Self::Apply { .. } => Vec::new(),
            Self::Part { of, .. }
            | Self::Instance { of, .. }
            | Self::Choose { of, .. }
            | Self::Image { of, .. }
            | Self::Suppose { of, .. }
            | Self::SupposeMember { of, .. } => vec![of],
            Self::Cofactors { summands, .. } => summands.iter_mut().map(|s| &mut s.2).collect(),
            Self::Congruence { equations, .. } => equations.iter_mut().collect(),
            Self::Discharge {
                supposition,
                contradiction,
            } => vec![supposition, contradiction],
            Self::Resolve { of, against, .. } => std::iter::once(of).chain(against).collect(),
            Self::Contradiction { of, against } => vec![of, against],
            Self::Equivalence { of, implications } => {
                let inner = implications.iter_mut().flat_map(|implication| {
                    let contradiction = &mut implication.contradiction;
                    implication.suppositions.iter_mut().chain([contradiction])
                });
                std::iter::once(of).chain(inner).collect()
            }
        }
    }
}

impl Proof {
    /// The number of summands in all cofactor steps.
    pub fn terms(&self) -> usize {
        let summands = self.steps.iter().map(|step| match step {
            Step::Cofactors { summands, .. } => summands.len(),
            _ => 0,
        });
        summands.sum()
    }
}
