//! Interreduction: retires the rules whose leading terms newer rules reduce, and
//! finds those whose tails they reduce.
//!
//! A sweep reads the whole basis, so it waits until a multiple of its cost has gone into other work, or
//! the completion is about to reach a new degree.
//!
//! Invariant: if the order is graded, a rule is still reduced if its degree is lower than that of every
//! rule added since the last sweep.

use std::sync::Arc;

use super::basis::Basis;
use super::rule::{Rule, RuleId};
use super::run::Purpose;
use super::{Completion, torsion};
use crate::algebra::Coefficient;

#[derive(Clone, Default)]
pub struct Sweeps {
    /// The lowest degree among the rules added since the last sweep, if there are any.
    lowest: Option<u32>,
    /// The value of the work counter from which the next sweep is due.
    paid: u64,
    /// The highest degree that has been taken from the queue.
    highest: u64,
}

impl Sweeps {
    pub fn note(&mut self, rule: &Rule) {
        self.lowest = Some(self.lowest.map_or(rule.degree, |lowest| lowest.min(rule.degree)));
    }

    pub fn reach(&mut self, degree: u64) {
        self.highest = self.highest.max(degree);
    }
}

fn is_redundant(basis: &Basis, id: RuleId, rule: &Rule) -> bool {
    match rule.monic {
        true => basis.forward.find(rule.lead()).is_some_and(|at| at.rule != id),
        false => torsion::is_superseded(basis, id),
    }
}

fn has_reducible_tail(basis: &Basis, rule: &Rule) -> bool {
    rule.element.terms().tail().any(|(word, coefficient)| {
        let divisor = || torsion::divisor(basis, word, rule.element.sort());
        basis.forward.find(word).is_some()
            || ((basis.has_torsion() || word.is_empty())
                && divisor().is_some_and(|divisor| !divisor.divide(coefficient).0.is_zero()))
    })
}

impl Completion {
    pub(super) fn is_swept(&self) -> bool {
        self.sweeps.lowest.is_none()
    }

    pub(super) fn sweep_is_due(&self) -> bool {
        !self.is_swept()
            && (self.work >= self.sweeps.paid
                || self.next_degree().is_none_or(|degree| degree > self.sweeps.highest))
    }

    pub(super) fn sweep(&mut self) {
        let Some(lowest) = self.sweeps.lowest.take() else {
            return;
        };
        let (start, size) = (self.work, self.basis.len());
        let graded = self.basis.alphabet.is_graded();
        let affected = self.basis.rules().filter(|(_, rule)| !graded || rule.degree >= lowest);
        let mut affected: Vec<_> = affected.map(|(id, rule)| (rule.degree, id)).collect();
        affected.sort_unstable();
        self.work += 10 + self.basis.created() as u64 / 4;
        for &(_, id) in &affected {
            let rule = self.basis.rule(id);
            self.work += 2 + u64::from(rule.length) / 4;
            if is_redundant(&self.basis, id, rule) {
                self.retire(id);
            }
        }
        let pace = if self.basis.has_torsion() { 1 } else { 4 };
        for &(_, id) in affected.iter().rev() {
            if let Some(rule) = self.basis.get(id) {
                self.work += rule.element.terms().len() as u64 * u64::from(2 + rule.length) / pace;
                if has_reducible_tail(&self.basis, rule) {
                    self.stale.push(id);
                }
            }
        }
        if self.basis.len() < size {
            Arc::make_mut(&mut self.basis).compact(&mut self.work);
        }
        // Waiting for eight times the cost of this sweep keeps sweeps a small share of all work.
        self.sweeps.paid = self.work + 8 * (self.work - start);
    }

    /// Reduces the tail of a rule.
    pub(super) fn refresh(&mut self, id: RuleId, deadline: u64) {
        let rule = self.basis.get(id).filter(|rule| has_reducible_tail(&self.basis, rule));
        let Some(element) = rule.map(|rule| rule.element.clone()) else {
            return;
        };
        let start = self.work;
        let mut reducer = self.reducer(element.sort(), self.settings.derivations);
        let terms = element.terms();
        reducer.keep(terms.lead(), terms.leading_coefficient().clone());
        reducer.add_tail(&self.basis, &Coefficient::ONE, &[], &element, &[]);
        self.pursue(Purpose::Tail(id), reducer, deadline);
        self.sweeps.paid += 4 * (self.work - start);
    }
}
