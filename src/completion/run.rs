//! The main loop: takes the next thing to do, reduces it, and adopts what is left.
//!
//! Invariant: the basis does not change while a reduction is paused. Whatever
//! has to change it shelves the reduction first.

use std::sync::Arc;

use super::domain::Domain;
use super::element::{Element, Origin, Steps};
use super::matrix::Watch;
use super::queue::{Source, Task};
use super::reducer::Reducer;
use super::rule::RuleId;
use super::terms::Terms;
use super::{Completion, torsion};
use crate::algebra::{Coefficient, Letter};

/// Extra work, beyond the budget, for reducing generators and retired rules. Until they are rules,
/// normal forms ignore equations that the caller has already added.
pub(super) const GRACE: u64 = 300_000;

/// Over the rationals, an element is postponed by one degree per this many bits of a coefficient.
const SWELL: usize = 48;

/// What becomes of a reduced polynomial.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// It becomes a rule.
    Rule,
    /// It becomes a rule, but is postponed if its coefficients have grown large.
    Candidate,
    /// It is this rule with its tail reduced, and replaces it.
    Tail(RuleId),
}

impl Completion {
    /// Does about `work` units of work. True when the basis is complete, up to the
    /// highest degree that the settings allow.
    pub fn run(&mut self, work: u64) -> bool {
        self.run_watched(work, None)
    }

    /// Like [`Self::run`], but an F4 matrix may go far beyond the budget, until `watch` stops it.
    pub fn run_watched(&mut self, work: u64, watch: Option<Watch>) -> bool {
        let deadline = self.work.saturating_add(work);
        self.take_generators();
        loop {
            let spent = self.work >= deadline;
            if self.paused.is_some() {
                if spent {
                    return false;
                }
                let (purpose, reducer) = self.paused.take().expect("a paused reduction");
                self.pursue(purpose, reducer, deadline);
            } else if !self.urgent.is_empty() {
                let deadline = deadline.saturating_add(GRACE);
                if self.work >= deadline {
                    return false;
                }
                let element = self.urgent.pop_front().expect("an urgent element");
                self.reduce_element(&element, Purpose::Rule, deadline);
            } else if !spent && self.sweep_is_due() {
                self.sweep();
            } else if spent || (self.stale.is_empty() && self.next_degree().is_none()) {
                return self.next_degree().is_none() && self.is_settled();
            } else if self.is_dense() && !self.stale.is_empty() {
                self.refresh_batch(deadline, watch);
            } else if let Some(id) = self.stale.pop() {
                self.refresh(id, deadline);
            } else {
                self.advance(deadline, watch);
            }
        }
    }

    /// The lowest degree with something to do, if the settings allow it.
    pub(super) fn next_degree(&self) -> Option<u64> {
        self.queue.degree().filter(|&degree| degree <= self.settings.max_degree)
    }

    fn take_generators(&mut self) {
        while let Some(generator) = self.generators.pop_front() {
            self.shelve();
            self.reduce_element(&generator, Purpose::Rule, self.work + GRACE);
        }
    }

    /// Whether the rules are interreduced, and nothing waits outside the queue.
    pub(super) fn is_settled(&self) -> bool {
        let waiting = self.generators.len() + self.urgent.len() + self.stale.len();
        waiting == 0 && self.paused.is_none() && self.is_swept()
    }

    /// Takes the next step at the lowest degree of the queue: lists critical pairs, or reduces some.
    fn advance(&mut self, deadline: u64, watch: Option<Watch>) {
        let degree = self.queue.degree().expect("something to do");
        if std::mem::replace(&mut self.degree, degree) != degree {
            self.pace.start_degree();
        }
        self.sweeps.reach(degree);
        self.work += 3;
        // Most rules arise in the last degree, after its overlaps are listed.
        if degree == self.settings.max_degree
            && self.queue.sources() == 0
            && self.basis.should_forget_backward()
        {
            Arc::make_mut(&mut self.basis).forget_backward();
        }
        if self.shares(self.queue.sources()) {
            self.open_in_parallel();
        } else if let Some(source) = self.queue.pop_source() {
            self.open(source);
        } else if let Some(task) = self.queue.pop_single() {
            // A batch or a parallel pass has seen this task, so it is left out of the mean cost.
            let pace = self.pace.clone();
            self.perform(task, deadline);
            self.pace = pace;
        } else if self.wants_matrices() {
            self.reduce_batch(deadline, watch);
            // If the watch stopped the batch, use up the budget, so that it is not retried at once.
            if watch.is_some_and(|watch| watch(0)) {
                self.work = self.work.max(deadline);
            }
        } else if self.pace.is_known() && self.shares(self.queue.tasks()) {
            self.sift_in_parallel();
        } else if let Some(task) = self.queue.pop_task() {
            self.pace.tasks += 1;
            self.perform(task, deadline);
        }
    }

    fn perform(&mut self, task: Task, deadline: u64) {
        match task {
            Task::Element(element) => self.reduce_element(&element, Purpose::Candidate, deadline),
            Task::Pair(pair) => self.reduce_pair(pair, deadline),
        }
    }

    fn reduce_element(&mut self, element: &Element, purpose: Purpose, deadline: u64) {
        let mut reducer = self.reducer(element.sort(), self.settings.derivations);
        reducer.add(&self.basis, &Coefficient::ONE, &[], element, &[]);
        self.pursue(purpose, reducer, deadline);
    }

    /// Reduces until `deadline`, and uses the remainder as `purpose` says. Pauses if it is not done.
    pub(super) fn pursue(&mut self, purpose: Purpose, mut reducer: Box<Reducer>, deadline: u64) {
        let done = reducer.reduce(&self.basis, deadline.saturating_sub(self.work));
        let work = reducer.take_work();
        self.work += work;
        if purpose == Purpose::Candidate {
            self.pace.work += work;
        }
        if !done {
            self.paused = Some((purpose, reducer));
            return;
        }
        if reducer.is_zero() {
            return self.recycle(reducer);
        }
        let terms = reducer.terms(&self.basis.alphabet);
        let unit = self.basis.domain.normaliser(terms.leading_coefficient());
        let element = reducer.element(&self.basis, terms, &unit);
        self.recycle(reducer);
        match purpose {
            Purpose::Tail(id) => {
                Arc::make_mut(&mut self.basis).replace(id, element, self.settings.derivations);
                self.version += 1;
            }
            Purpose::Candidate if self.turn(&element) > self.degree => {
                self.queue.push_task(self.turn(&element), Task::Element(element));
            }
            _ => self.adopt(element),
        }
    }

    /// The degree until which an element is postponed, so that large coefficients do not spread early.
    fn turn(&self, element: &Element) -> u64 {
        if !self.settings.postpone || self.basis.domain != Domain::Rationals {
            return 0;
        }
        match (element.terms().bits() / SWELL) as u64 {
            0 => 0,
            wait => self.basis.alphabet.degree(element.terms().lead()) + wait,
        }
    }

    /// Puts a paused reduction back in the queue, partly reduced, so that the basis may change.
    pub(super) fn shelve(&mut self) {
        let Some((purpose, mut reducer)) = self.paused.take() else {
            return;
        };
        if let Purpose::Tail(id) = purpose {
            self.stale.push(id);
        } else if !reducer.is_zero() {
            let terms = reducer.terms(&self.basis.alphabet);
            let element = reducer.element(&self.basis, terms, &Coefficient::ONE);
            self.queue.push_task(self.degree, Task::Element(element));
        }
        self.recycle(reducer);
    }

    /// Makes a rule of a normalised element whose leading term is irreducible.
    pub(super) fn adopt(&mut self, element: Element) {
        let (lead, sort) = (element.terms().lead(), element.sort());
        let rivals = torsion::occurrences(&self.basis, lead, sort);
        if let Some(divisor) = torsion::combine(&self.basis, &rivals, false)
            && !torsion::divides(element.terms().leading_coefficient(), &divisor.coefficient)
        {
            return self.improve(element, &divisor);
        }
        for rival in rivals {
            if self.basis.rule(rival.rule).length as usize == lead.len() {
                self.retire(rival.rule);
            }
        }
        self.work += 25 + element.terms().len() as u64;
        self.version += 1;
        let id = Arc::make_mut(&mut self.basis).insert(element, &mut self.work);
        let rule = self.basis.rule(id);
        self.sweeps.note(rule);
        let degree = u64::from(rule.degree);
        if rule.length == 0 {
            return self.basis.alphabet.letters().for_each(|x| self.spread(id, x));
        }
        if rule.monic {
            self.queue.push_source(degree + 1, Source::Overlaps(id));
        }
        if self.basis.has_torsion() {
            self.queue.push_source(degree, Source::Torsion(id));
        }
    }

    /// Queues the gcd polynomial of `element` and `divisor` as urgent, with `element` again behind it.
    fn improve(&mut self, element: Element, divisor: &torsion::Divisor) {
        let terms = element.terms();
        let (gcd, s, t) = terms.leading_coefficient().extended_gcd(&divisor.coefficient);
        let mut reducer = self.reducer(element.sort(), self.settings.derivations);
        reducer.keep(terms.lead(), gcd);
        reducer.add_tail(&self.basis, &s, &[], &element, &[]);
        for (multiplier, at) in &divisor.parts {
            let rule = self.basis.rule(at.rule);
            let (left, right) = at.sides(rule, terms.lead());
            reducer.add_tail(&self.basis, &(&t * multiplier), left, &rule.element, right);
        }
        let terms = reducer.terms(&self.basis.alphabet);
        let improved = reducer.element(&self.basis, terms, &Coefficient::ONE);
        self.recycle(reducer);
        self.urgent.push_front(element);
        self.urgent.push_front(improved);
    }

    /// Removes a rule from the basis, and queues its element to be reduced again.
    pub(super) fn retire(&mut self, id: RuleId) {
        let basis = Arc::make_mut(&mut self.basis);
        let element = basis.retire(id, self.settings.derivations, &mut self.work);
        self.version += 1;
        if self.is_dense() {
            let degree = self.basis.alphabet.degree(element.terms().lead());
            self.queue.push_task(degree.min(self.degree), Task::Element(element));
        } else {
            self.urgent.push_back(element);
        }
    }

    /// Queues the product of a constant rule and `letter` as urgent, if their sorts allow a product.
    pub(super) fn spread(&mut self, constant: RuleId, letter: Letter) {
        let element = &self.basis.rule(constant).element;
        let (object, sort) = (element.sort().source, self.basis.alphabet.sort(letter));
        let mut steps = Steps::default();
        if sort.source == object {
            steps.push(Coefficient::ONE, &[letter], element.clone(), &[]);
        } else if sort.target == object {
            steps.push(Coefficient::ONE, &[], element.clone(), &[letter]);
        } else {
            return;
        }
        let term = ([letter], element.terms().leading_coefficient().clone());
        let terms = Terms::from_sorted([term].into_iter(), 1);
        let origin = Origin::combination(self.basis.domain, steps);
        self.urgent.push_front(Element::new(terms, sort, origin));
    }
}
