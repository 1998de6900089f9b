//! The critical pairs of a new rule.
//!
//! Two leads meet where their paths overlap, or where one rule is between scalars and they share a
//! factor. Leads that share only scalars meet in infinitely many ways, which are left out: the search
//! splits on whether those scalars are zero, and so gets rid of them.

use std::sync::Arc;

use super::basis::{Rule, RuleId};
use super::reduce::Combination;
use super::{Central, Place, Task};
use crate::algebra::{Coefficient, Letter, Sort, Word, concatenate};

impl Central {
    pub(super) fn queue_pairs(&mut self, id: RuleId, new: &Rule) {
        // The lead may cancel under the trace, as that of `A B - B A - I` does.
        let Sort { source, target } = new.element.sort();
        if source == target && self.order.quiver.brackets(source).is_some() {
            let place = Place { rule: id, left: Word::new(), right: Word::new() };
            self.queue_for_traces(self.order.degree(new.path()), Task::Relation(place, true));
        }
        let rules: Vec<_> = self.basis.rules().map(|(id, rule)| (id, Arc::clone(rule))).collect();
        for (other, old) in &rules {
            self.work += 3;
            self.queue_overlaps((id, new), (*other, old));
            if *other != id {
                self.queue_overlaps((*other, old), (id, new));
            }
        }
    }

    /// Queues the pairs in which the path of `second` starts within that of `first`.
    fn queue_overlaps(&mut self, (one, first): (RuleId, &Rule), (two, second): (RuleId, &Rule)) {
        let (path, other, sort) = (first.path(), second.path(), first.element.sort());
        let is_scalar = |rule: &Rule| self.order.quiver.is_scalar(rule.element.sort());
        let places = match (is_scalar(first), is_scalar(second)) {
            (true, false) => return,
            (true, true) if one <= two => return,
            (_, true) => {
                let has_unit = first.coefficient().is_one() || second.coefficient().is_one();
                0..usize::from(!has_unit || !first.lead.scalars.is_coprime(&second.lead.scalars))
            }
            (false, false) => 0..path.len() + usize::from(other.is_empty()),
        };
        let is_product = is_scalar(second);
        for at in places {
            let shared = other.len().min(path.len() - at);
            let fits = match other {
                [] => is_product || second.occurs_at(&self.order.quiver, (path, sort), at),
                _ => path[at..at + shared] == other[..shared],
            };
            // A pair with a common start is queued from the side of the longer path.
            let is_repeat = at == 0 && !is_product && (path.len(), one) <= (other.len(), two);
            if !fits || is_repeat {
                continue;
            }
            let word = concatenate(path, &other[shared..], &[]);
            let scalars = second.lead.scalars.without(&first.lead.scalars);
            let degree =
                self.order.degree(&concatenate(&first.lead.word(), &scalars, &other[shared..]));
            let pair = [
                Place { rule: one, left: Word::new(), right: other[shared..].into() },
                Place { rule: two, left: path[..at].into(), right: path[at + shared..].into() },
            ];
            self.push(degree, Task::Pair(Box::new(pair)));
            if first.is_monic() && second.is_monic() {
                self.queue_cycles(&word, at.min(other.len() - shared));
            }
        }
    }

    /// Around a trace, two leads can overlap at both ends. `word` is their overlap at one end, and they
    /// may share up to `most` letters at the other.
    fn queue_cycles(&mut self, word: &[Letter], most: usize) {
        for shared in (1..=most).filter(|&shared| word.ends_with(&word[..shared])) {
            let cycle = &word[..word.len() - shared];
            let Some([start, end]) =
                self.order.quiver.brackets(self.order.quiver.sort(word[0]).target)
            else {
                return;
            };
            let trace = self.order.monomial(&concatenate(&[start], cycle, &[end])).word();
            self.queue_for_traces(self.order.degree(word), Task::Activate(trace));
        }
    }

    /// Queues a task as soon as some trace is active.
    fn queue_for_traces(&mut self, degree: u64, task: Task) {
        match &mut self.cycles {
            Some(waiting) => waiting.push((degree, task)),
            None => self.push(degree, task),
        }
    }

    /// The S-polynomial of a pair, unless the pair is obsolete or follows from smaller ones.
    pub(super) fn s_polynomial(&mut self, [this, that]: &[Place; 2]) -> Option<Combination> {
        let (first, second) = (self.basis.get(this.rule)?, self.basis.get(that.rule)?);
        let (order, own) = (&self.order, first.element.sort());
        let source =
            this.right.last().map_or(own.source, |&letter| order.quiver.sort(letter).source);
        let sort = Sort::between(source, own.target);
        if let [_, inner @ .., last] = &concatenate(first.path(), &this.right, &[])[..]
            && !order.quiver.is_scalar(second.element.sort())
            && !this.right.is_empty()
        {
            let inner = (inner, Sort::between(order.quiver.sort(*last).target, sort.target));
            let chain = |rule: &Arc<Rule>, _| rule.is_monic().then_some(());
            if self.basis.find(&order.quiver, inner, chain).is_some() {
                return None;
            }
        }
        let (a, b) = (first.coefficient(), second.coefficient());
        let common = if a.is_one() || b.is_one() { Coefficient::ONE } else { a.extended_gcd(b).0 };
        let mut sum = Combination::new(sort, true);
        for (scalar, place, rule, other) in
            [(b / &common, this, first, second), (-&(a / &common), that, second, first)]
        {
            let left =
                concatenate(&other.lead.scalars.without(&rule.lead.scalars), &place.left, &[]);
            sum.add(order, &scalar, (&left, &rule.element, &place.right));
        }
        Some(sum)
    }
}
