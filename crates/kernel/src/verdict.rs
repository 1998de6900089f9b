//! The two verdicts. Each holds the statement that it is about, and only a checker makes one.

use std::sync::Arc;

use crate::counterexample::{self, Counterexample, Summary};
use crate::proof::{Fault, Proof, Rejection, Step, StepId, Verified, replay};
use crate::statement::Statement;

/// A statement with a proof that the checker has accepted.
#[derive(Clone, Debug)]
pub struct Theorem {
    statement: Arc<Statement>,
    proof: Proof,
}

impl Theorem {
    /// Accepts a replayed proof if each lemma that it cites is among `lemmas`.
    pub fn new(verified: &Verified, lemmas: &Lemmas) -> Result<Self, Rejection> {
        for (at, step) in StepId::all().zip(&verified.proof().steps) {
            if matches!(step, Step::Lemma { name } if !lemmas.0.contains(name)) {
                let fault = Fault::UnprovedLemma;
                return Err(Rejection::Step { at, fault });
            }
        }
        Ok(Self {
            statement: Arc::new(verified.statement().clone()),
            proof: verified.proof().clone(),
        })
    }

    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    /// Replays the proof, for the fact that each step states.
    pub fn verified(&self) -> Verified<'_> {
        let lemmas = self.statement.lemmas.iter().map(|lemma| lemma.name.clone());
        replay(&self.statement, &self.proof, &lemmas.collect::<Vec<_>>())
            .expect("the checker has accepted this proof before")
    }
}

/// The lemmas of one file that have been proved so far.
#[derive(Clone, Debug, Default)]
pub struct Lemmas(Vec<String>);

impl Lemmas {
    /// Adds a theorem, if the file calls it a lemma.
    pub fn add(&mut self, theorem: &Theorem) {
        let statement = theorem.statement();
        self.0.extend(statement.is_lemma.then(|| statement.name.clone()));
    }

    pub fn names(&self) -> &[String] {
        &self.0
    }
}

/// A statement with a counterexample that the checker has accepted, also for the statement's theory.
#[derive(Clone, Debug)]
pub struct Refutation {
    statement: Arc<Statement>,
    model: Counterexample,
    summary: Summary,
}

impl Refutation {
    pub fn new(
        statement: &Statement,
        model: Counterexample,
    ) -> Result<Self, counterexample::Rejection> {
        let summary = counterexample::check(statement, &model)?;
        if !summary.reach.refutes(statement.theory) {
            return Err(counterexample::Rejection::OnlyAxioms);
        }
        Ok(Self { statement: Arc::new(statement.clone()), model, summary })
    }

    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    pub fn model(&self) -> &Counterexample {
        &self.model
    }

    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}
