//! A proof as it is saved: a list of steps, each of which states one fact.
//!
//! A step refers to earlier steps by position, so a proof is a DAG. Nothing here is
//! trusted: [`super::replay()`] gives the steps their meaning.

use serde::{Deserialize, Serialize};

use crate::statement::{Involution, Statement};

/// The position of a step in its proof, from 0.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(transparent)]
pub struct StepId(pub usize);

impl StepId {
    /// All step ids in order, as an endless iterator.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..).map(Self)
    }
}

impl std::fmt::Display for StepId {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(out)
    }
}

crate::index_by!(StepId);

/// Operators' names with spaces between, such as `A^* A B`. Empty for the identity. A trace is
/// written `tr( A B )`.
pub type Word = String;

/// An integer or a fraction in decimal, such as `-3/2`.
pub type Scalar = String;

pub type Polynomial = Vec<(Scalar, Word)>;

/// The names of the source and the target.
pub type SortNames = (String, String);

/// `scalar * left * (the equation of a step) * right`.
pub type Summand<Id = StepId> = (Scalar, Word, Id, Word);

/// An operator between direct sums, which are written `U + V`, and its entries row by row.
pub type Entries = (SortNames, Vec<Polynomial>);

/// `weight * factor^* (the positive operator of a step) factor`. A step or a factor that is left out is
/// the identity.
pub type Square<Id = StepId> = (Scalar, Option<Id>, Option<Entries>);

/// A function of operators whose values a proof treats as letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Operation {
    /// A function of the statement.
    Function(u32),
    Rank,
    Determinant,
    /// Its argument is the zero of the object.
    Dimension,
    /// An entry of a base raised to an exponent.
    Power {
        row: usize,
        column: usize,
    },
    /// Its arguments are a count and a summand.
    Series,
    /// The index of a series, inside its summand.
    Index,
}

/// A closed formula with its own objects and variables. Its statement has nothing else.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim(pub std::sync::Arc<Statement>);

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Proof {
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "snake_case", deny_unknown_fields)]
pub enum Step<Id = StepId> {
    /// A hypothesis of the statement.
    Hypothesis { index: usize },
    /// A lemma of the statement that has been proved.
    Lemma { name: String },
    /// The conclusion is false. Every proof refutes this.
    Denial {},
    /// One part of a conjunction.
    Part { of: Id, index: usize },
    /// A universal fact at the given objects and operators.
    Instance { of: Id, objects: Vec<String>, operators: Vec<Polynomial> },
    /// Skolemisation: fresh names for the witnesses of an existential fact.
    Choose { of: Id, objects: Vec<String>, operators: Vec<String> },
    /// A fresh name for an arbitrary object.
    Object { name: String },
    /// A fresh name for a polynomial; the fact is `name - value = 0`.
    Define { name: String, sort: SortNames, value: Polynomial },
    /// A fresh name for the value of a function.
    Apply { name: String, function: usize, arguments: Vec<Polynomial> },
    /// `claim = 0`, because it is the sum of the summands.
    Cofactors { sort: SortNames, claim: Polynomial, summands: Vec<Summand<Id>> },
    /// An equation under an involution.
    Image { of: Id, involution: Involution },
    /// `left - right = 0` for two values of one function whose arguments are equal.
    Congruence { left: String, right: String, equations: Vec<Id> },
    /// Suppose one part of a disjunction.
    Suppose { of: Id, index: usize },
    /// Suppose that one member of a denied chain of equivalences holds, or fails.
    SupposeMember { of: Id, index: usize, holds: bool },
    /// The opposite of a supposition that led to a contradiction.
    Discharge { supposition: Id, contradiction: Id },
    /// The part `keep` of a disjunction, or a contradiction if none is kept. `against`
    /// has the opposite of each other part, in order.
    Resolve { of: Id, keep: Option<usize>, against: Vec<Id> },
    /// A contradiction between a fact and its opposite.
    Contradiction { of: Id, against: Id },
    /// A contradiction: the members of a denied chain all imply each other.
    Equivalence { of: Id, implications: Vec<Implication<Id>> },

    // The rest came with version 2.
    /// An admitted fact.
    Fact { name: String },
    /// Suppose that a claim is false.
    Claim { claim: Claim },
    /// A fresh name for the value of an operation.
    Name { name: String, operation: Operation, arguments: Vec<Entries> },
    /// The trace of an equation.
    Trace { of: Id },
    /// `claim >= 0`, because it is the sum of the squares. If there are `equations`, they say that
    /// each entry of the difference is zero.
    Positive { claim: Entries, squares: Vec<Square<Id>>, equations: Vec<Id> },
    /// What holds of some natural `variable` holds of 0, or of `name + 1` and not of `name`. With no
    /// premise, that is "the theorem fails, for some values of the `general` parameters".
    Induction { of: Option<Id>, variable: u32, general: Vec<u32>, name: String },
}

/// Member `from` of a chain implies member `to`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Implication<Id = StepId> {
    pub from: usize,
    pub to: usize,
    /// The steps that suppose that `to` fails, or that a member holds which is `from` or follows
    /// from it by the earlier implications.
    pub suppositions: Vec<Id>,
    pub contradiction: Id,
}

impl<Id: Copy> Step<Id> {
    /// The same step with each premise renumbered, perhaps into ids of another kind.
    pub fn map<New>(self, mut new: impl FnMut(Id) -> New) -> Step<New> {
        match self {
            Self::Hypothesis { index } => Step::Hypothesis { index },
            Self::Lemma { name } => Step::Lemma { name },
            Self::Denial {} => Step::Denial {},
            Self::Fact { name } => Step::Fact { name },
            Self::Claim { claim } => Step::Claim { claim },
            Self::Name { name, operation, arguments } => Step::Name { name, operation, arguments },
            Self::Trace { of } => Step::Trace { of: new(of) },
            Self::Positive { claim, squares, equations } => Step::Positive {
                claim,
                squares: squares
                    .into_iter()
                    .map(|(weight, of, factor)| (weight, of.map(&mut new), factor))
                    .collect(),
                equations: equations.into_iter().map(new).collect(),
            },
            Self::Induction { of, variable, general, name } => {
                Step::Induction { of: of.map(new), variable, general, name }
            }
            Self::Object { name } => Step::Object { name },
            Self::Define { name, sort, value } => Step::Define { name, sort, value },
            Self::Apply { name, function, arguments } => Step::Apply { name, function, arguments },
            Self::Congruence { left, right, equations } => Step::Congruence {
                left,
                right,
                equations: equations.into_iter().map(new).collect(),
            },
            Self::Resolve { of, keep, against } => {
                Step::Resolve { of: new(of), keep, against: against.into_iter().map(new).collect() }
            }
            Self::Part { of, index } => Step::Part { of: new(of), index },
            Self::Instance { of, objects, operators } => {
                Step::Instance { of: new(of), objects, operators }
            }
            Self::Choose { of, objects, operators } => {
                Step::Choose { of: new(of), objects, operators }
            }
            Self::Cofactors { sort, claim, summands } => {
                let summands =
                    summands.into_iter().map(|(c, left, id, right)| (c, left, new(id), right));
                Step::Cofactors { sort, claim, summands: summands.collect() }
            }
            Self::Image { of, involution } => Step::Image { of: new(of), involution },
            Self::Suppose { of, index } => Step::Suppose { of: new(of), index },
            Self::SupposeMember { of, index, holds } => {
                Step::SupposeMember { of: new(of), index, holds }
            }
            Self::Discharge { supposition, contradiction } => {
                Step::Discharge { supposition: new(supposition), contradiction: new(contradiction) }
            }
            Self::Contradiction { of, against } => {
                Step::Contradiction { of: new(of), against: new(against) }
            }
            Self::Equivalence { of, implications } => {
                let of = new(of);
                let implications = implications.into_iter().map(|one| Implication {
                    from: one.from,
                    to: one.to,
                    suppositions: one.suppositions.into_iter().map(&mut new).collect(),
                    contradiction: new(one.contradiction),
                });
                Step::Equivalence { of, implications: implications.collect() }
            }
        }
    }

    /// Whether version 1 of the format lacks the rule.
    pub fn is_extended(&self) -> bool {
        use Step::*;
        matches!(
            self,
            Fact { .. }
                | Claim { .. }
                | Name { .. }
                | Trace { .. }
                | Positive { .. }
                | Induction { .. }
        )
    }

    /// The earlier steps that this one refers to.
    pub fn premises(&self) -> Vec<Id> {
        match self {
            // These two kinds of step can be large, so they skip the clone below.
            Self::Cofactors { summands, .. } => summands.iter().map(|summand| summand.2).collect(),
            Self::Instance { of, .. } => vec![*of],
            _ => {
                let mut premises = Vec::new();
                self.clone().map(|id| premises.push(id));
                premises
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
