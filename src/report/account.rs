//! All that is known about one theorem.

use std::time::Duration;

use kernel::proof::{Proof, Rejection, Verified, replay};
use kernel::statement::Statement;
use kernel::{Lemmas, Refutation, Theorem};
use serde::Serialize;

use super::digest::Digest;
use super::reading::Reading;
use crate::print::Math;
use crate::statement::{Part, Remarks};
use crate::stop::Reason;

/// What became of a theorem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// The checker has accepted a proof.
    Proved,
    /// The checker has accepted a counterexample.
    Refuted,
    /// The search ended with neither.
    Unknown,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.pad(match self {
            Self::Proved => "proved",
            Self::Refuted => "refuted",
            Self::Unknown => "unknown",
        })
    }
}

/// Whether a theorem still holds without one of its hypotheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Need {
    /// The theorem is proved without it.
    NotNeeded,
    /// The theorem has a counterexample without it.
    Needed,
    /// Neither was found.
    Undecided,
}

/// The result of dropping one hypothesis.
#[derive(Clone, Debug)]
pub struct Necessity {
    pub(crate) hypothesis: Shown,
    pub(crate) inside: Option<Shown>,
    pub(crate) member: Option<usize>,
    pub(crate) need: Need,
    pub(crate) dropped: bool,
    /// A counterexample to the statement without the hypothesis.
    pub(crate) counterexample: Option<Refutation>,
}

/// A formula with its rendered text, which is stored so that getters can return a `&str`.
#[derive(Clone, Debug)]
pub struct Shown(pub Math, String);

impl From<Math> for Shown {
    fn from(math: Math) -> Self {
        let text = math.to_string();
        Self(math, text)
    }
}

impl Necessity {
    /// The name of the hypothesis, or its formula in `.op` syntax.
    pub fn hypothesis(&self) -> &str {
        &self.hypothesis.1
    }

    /// The larger hypothesis that it is a part of, such as `is_pinv(A, B)`.
    pub fn inside(&self) -> Option<&str> {
        self.inside.as_ref().map(|inside| &*inside.1)
    }

    /// The member of an equivalence that it is a condition of, counted from 1.
    pub fn member(&self) -> Option<usize> {
        self.member
    }

    /// Whether the theorem needs it when all other hypotheses stay.
    pub fn need(&self) -> Need {
        self.need
    }

    /// Whether it is in a set of hypotheses that the theorem has been proved without, all at once.
    pub fn dropped(&self) -> bool {
        self.dropped
    }
}

#[derive(Clone, Debug)]
pub struct Proved {
    pub theorem: Theorem,
    pub digest: Digest,
    pub longest_identity: Option<usize>,
}

impl Proved {
    pub fn check(statement: &Statement, proof: &Proof, lemmas: &Lemmas) -> Result<Self, Rejection> {
        Self::new(&replay(statement, proof, &lemmas.names(statement))?, lemmas)
    }

    pub fn new(verified: &Verified, lemmas: &Lemmas) -> Result<Self, Rejection> {
        Ok(Self {
            theorem: Theorem::new(verified, lemmas)?,
            digest: Digest::new(&Reading::new(verified)),
            longest_identity: crate::steps::longest_identity(verified.proof()),
        })
    }
}

#[derive(Clone, Debug)]
pub struct Unknown {
    pub reason: Reason,
    /// What the checker or the search said, if the reason is [`Reason::Rejected`].
    pub fault: Option<String>,
    pub proved: Vec<Part>,
    pub open: Vec<Part>,
    /// Whether a model shows that the axioms listed for the theory do not imply the theorem.
    pub is_independent: bool,
}

impl Unknown {
    pub fn new(reason: Reason) -> Self {
        Self { reason, fault: None, proved: Vec::new(), open: Vec::new(), is_independent: false }
    }

    pub fn rejected(fault: String) -> Self {
        Self { fault: Some(fault), ..Self::new(Reason::Rejected) }
    }
}

#[derive(Clone, Debug)]
pub enum Outcome {
    Proved(Box<Proved>),
    Refuted(Box<Refutation>),
    Unknown(Unknown),
}

/// A sentence beside the verdict.
pub enum Note {
    /// The file may not say what its writer meant.
    Misreading(String),
    Hint(String),
}

#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// The sentences to show, of which the first `misreadings` are warnings and the rest are hints.
    pub sentences: Vec<String>,
    pub misreadings: usize,
    /// The names that nothing binds, and that are read as `forall`.
    pub implicit: Vec<String>,
}

impl Notes {
    pub fn new(remarks: &Remarks) -> Self {
        Self {
            sentences: remarks.warnings.clone(),
            misreadings: remarks.warnings.len(),
            implicit: remarks.implicit.clone(),
        }
    }

    pub fn push(&mut self, note: Note) {
        match note {
            Note::Misreading(text) => {
                self.sentences.insert(self.misreadings, text);
                self.misreadings += 1;
            }
            Note::Hint(text) => self.sentences.push(text),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Account {
    pub outcome: Outcome,
    pub elapsed: Duration,
    pub notes: Notes,
    /// The result of dropping each hypothesis in turn, if that was asked for.
    pub necessities: Option<Vec<Necessity>>,
}

impl Account {
    pub fn verdict(&self) -> Verdict {
        match self.outcome {
            Outcome::Proved(_) => Verdict::Proved,
            Outcome::Refuted(_) => Verdict::Refuted,
            Outcome::Unknown(_) => Verdict::Unknown,
        }
    }

    pub fn proved(&self) -> Option<&Proved> {
        match &self.outcome {
            Outcome::Proved(proved) => Some(proved),
            _ => None,
        }
    }

    pub fn unknown(&self) -> Option<&Unknown> {
        match &self.outcome {
            Outcome::Unknown(unknown) => Some(unknown),
            _ => None,
        }
    }
}
