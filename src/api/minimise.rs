//! Finds out which hypotheses a proved theorem needs, by dropping each and searching again.
//!
//! A hypothesis is dropped by writing `true` in its place. That keeps the shape of the statement,
//! so a proof that never used it is still accepted, and needs no search.
//!
//! A member of an equivalence that loses a condition still follows from the others. So it only
//! remains to show that it implies one of them.

use std::sync::atomic::Ordering;

use kernel::Refutation;
use kernel::proof::{Proof, replay};
use kernel::statement::{Formula, Origin, Statement};

use super::judge::Judge;
use crate::report::premises::{Premise, premises};
use crate::report::{Necessity, Need, Outcome, Proved, Shown};

struct Trials<'a> {
    judge: &'a Judge<'a>,
    statement: &'a Statement,
    /// The proofs found so far. One of them may also be valid without a hypothesis that is tried later.
    proofs: Vec<Proof>,
    /// The hypotheses that the theorem has been proved without, all at once.
    dropped: Vec<Premise<'a>>,
    found: Vec<Necessity>,
}

impl Judge<'_> {
    pub fn minimise(&self, statement: &Statement, proved: &Proved) -> Vec<Necessity> {
        let mut trials = Trials {
            judge: self,
            statement,
            proofs: vec![proved.theorem.proof().clone()],
            dropped: Vec::new(),
            found: Vec::new(),
        };
        for premise in premises(statement, proved.digest.needs_theory) {
            trials.examine(premise, None);
        }
        trials.found
    }
}

impl<'a> Trials<'a> {
    /// Tests whether `premise` is needed, and unless it can be dropped, tests each of its parts.
    fn examine(&mut self, premise: Premise<'a>, inside: Option<Shown>) {
        let hypothesis = Shown::from(premise.show(self.statement));
        let name = &hypothesis.0.to_string();
        let (need, counterexample) = self.attempt(&[], &premise, name);
        let others = self.dropped.clone();
        let dropped = need == Need::NotNeeded
            && (others.is_empty() || self.attempt(&others, &premise, name).0 == Need::NotNeeded);
        self.found.push(Necessity {
            hypothesis: hypothesis.clone(),
            inside: inside.clone(),
            member: premise.member().map(|member| member + 1),
            need,
            dropped,
            counterexample,
        });
        if dropped {
            self.dropped.push(premise);
        } else if need != Need::NotNeeded {
            for part in premise.parts() {
                self.examine(part, inside.clone().or(Some(hypothesis.clone())));
            }
        }
    }

    /// Whether the theorem, which holds without `others`, holds without `premise` as well.
    fn attempt(
        &mut self,
        others: &[Premise],
        premise: &Premise,
        name: &str,
    ) -> (Need, Option<Refutation>) {
        // A lemma may rest on what is dropped.
        let mut weaker = Statement { lemmas: Vec::new(), ..self.statement.clone() };
        for dropped in others.iter().chain([premise]) {
            *place(&mut weaker, dropped, dropped.path.len()) = Formula::And(Vec::new());
            // Once an axiom of a theory is dropped, the statement is no longer one about that theory.
            let origin = dropped.hypothesis.map(|at| &self.statement.hypotheses[at].origin);
            weaker.theory.take_if(|_| matches!(origin, Some(Origin::Theory(_))));
        }
        if self.proofs.iter().any(|proof| replay(&weaker, proof, &[]).is_ok()) {
            return (Need::NotNeeded, None);
        }
        let questions = implications(&weaker, others, premise).unwrap_or_else(|| vec![weaker]);
        let mut settings = self.judge.options.settings();
        settings.timeout = settings.timeout.map(|time| time / questions.len() as u32);
        for question in questions {
            if self.judge.cancel.load(Ordering::Relaxed) {
                break;
            }
            match self.judge.try_without(&question, &settings, name) {
                Outcome::Proved(proved) => {
                    self.proofs.push(proved.theorem.proof().clone());
                    return (Need::NotNeeded, None);
                }
                Outcome::Refuted(found) => return (Need::Needed, Some(*found)),
                Outcome::Unknown(_) => {}
            }
        }
        (Need::Undecided, None)
    }
}

/// If `premise` is in a member of the equivalence that the theorem claims, returns up to two statements
/// that the weakened member implies another. Settling any of them settles `weaker`.
fn implications(
    weaker: &Statement,
    others: &[Premise],
    premise: &Premise,
) -> Option<Vec<Statement>> {
    let (depth, member) = (premise.chain?, premise.member()?);
    // Elsewhere, such as under `exists`, the rest of the theorem may depend on the whole chain.
    let mut claim = &weaker.conclusion;
    for _ in 0..depth {
        let Formula::Implies(_, rest) = claim else {
            return None;
        };
        claim = rest;
    }
    let Formula::Equivalent(members) = claim else {
        return None;
    };
    let is_whole = |other: &usize| others.iter().all(|dropped| dropped.member() != Some(*other));
    let mut targets: Vec<usize> = (0..members.len()).filter(|&other| other != member).collect();
    targets.sort_by_key(|other| !is_whole(other));
    let question = |target: usize| {
        let mut question = weaker.clone();
        let [from, to] = [member, target].map(|at| Box::new(members[at].clone()));
        *place(&mut question, premise, depth) = Formula::Implies(from, to);
        question
    };
    Some(targets.into_iter().take(2).map(question).collect())
}

/// The subformula at `depth` on the path from the root of its formula to `premise`.
fn place<'s>(statement: &'s mut Statement, premise: &Premise, depth: usize) -> &'s mut Formula {
    let root = match premise.hypothesis {
        Some(index) => &mut statement.hypotheses[index].formula,
        None => &mut statement.conclusion,
    };
    premise.path[..depth]
        .iter()
        .fold(root, |formula, &position| formula.children_mut().swap_remove(position))
}
