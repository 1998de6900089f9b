//! The two verdicts. Each holds the statement that it is about, and only a checker makes one.

use std::sync::Arc;

use crate::counterexample::{self, Counterexample, Summary};
use crate::proof::{Fault, Proof, Rejection, Step, StepId, Verified, replay};
use crate::statement::{Statement, Theory};

/// A statement with a proof that the checker has accepted.
#[derive(Clone, Debug)]
pub struct Theorem {
    statement: Arc<Statement>,
    proof: Proof,
    is_extended: bool,
    /// Whether the proof rests on a fact that fails for real matrices.
    is_complex: bool,
}

impl Theorem {
    /// Accepts a replayed proof if each lemma that it cites is among `lemmas`.
    pub fn new(verified: &Verified, lemmas: &Lemmas) -> Result<Self, Rejection> {
        let statement = verified.statement();
        let mut is_complex = verified.facts().iter().any(|fact| fact.ground.is_complex());
        for (at, step) in StepId::all().zip(&verified.proof().steps) {
            if let Step::Lemma { name } = step {
                let lemma = lemmas.usable(statement).find(|lemma| lemma.0 == *name);
                is_complex |= lemma.ok_or(Rejection::Step { at, fault: Fault::UnprovedLemma })?.1;
            }
        }
        Ok(Self {
            statement: Arc::new(statement.clone()),
            proof: verified.proof().clone(),
            is_extended: verified.is_extended(),
            is_complex,
        })
    }

    /// Whether the proof needs version 2 of the certificate format.
    pub fn is_extended(&self) -> bool {
        self.is_extended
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

/// The lemmas of one file that have been proved so far, each with whether it needs complex numbers.
#[derive(Clone, Debug, Default)]
pub struct Lemmas(Vec<(String, bool)>);

impl Lemmas {
    /// Adds a theorem, if the file calls it a lemma.
    pub fn add(&mut self, theorem: &Theorem) {
        let statement = theorem.statement();
        self.0.extend(statement.is_lemma.then(|| (statement.name.clone(), theorem.is_complex)));
    }

    /// A file may go on from `use matrices` to `use real_matrices`.
    fn usable(&self, statement: &Statement) -> impl Iterator<Item = &(String, bool)> {
        let is_real = statement.theory == Some(Theory::RealMatrices);
        self.0.iter().filter(move |(_, is_complex)| !(is_real && *is_complex))
    }

    /// The names of the lemmas that a proof of `statement` may cite.
    pub fn names(&self, statement: &Statement) -> Vec<String> {
        self.usable(statement).map(|(name, _)| name.clone()).collect()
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
