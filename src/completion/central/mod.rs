//! Completion in a path algebra whose scalars are central.
//!
//! A scalar is a letter from `1` to `1`, a loop such as `x^* A y`, or a trace. A monomial is a product
//! of scalars times a path, so no rule has to say that scalars commute. The basis decides less than a
//! Gröbner basis would: see [`pairs`] and [`loops`] for what is left out.

mod basis;
mod loops;
mod monomial;
mod pairs;
mod reduce;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use indexmap::IndexSet;
use itertools::Itertools;
use kernel::interrupt::tick;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::element::Origin;
use super::run::GRACE;
use super::{Domain, Element, Settings};
use crate::algebra::{Coefficient, Letter, Object, Polynomial, Quiver, Sort, Word};
use basis::{Basis, Rule, RuleId};
use monomial::Order;
use reduce::Combination;

/// A rule between two words.
#[derive(Clone)]
struct Place {
    rule: RuleId,
    left: Word,
    right: Word,
}

#[derive(Clone)]
enum Task {
    /// A member of the ideal that has to be reduced.
    Element(Element),
    Pair(Box<[Place; 2]>),
    /// A product that closes the rule to a loop, or with `true` the trace of a product.
    Relation(Place, bool),
    /// A trace whose relations may say something new.
    Activate(Word),
}

#[derive(Clone)]
pub struct Central {
    domain: Domain,
    order: Order,
    basis: Basis,
    /// Generators, and rules that a later one has made reducible.
    urgent: VecDeque<Element>,
    /// The other tasks, by degree.
    queue: BTreeMap<u64, VecDeque<Task>>,
    /// The scalars that stand in a rule or a goal, oldest first.
    active: IndexSet<Word, FxBuildHasher>,
    /// The tasks that matter only for traces. This is `None` once a trace is active.
    cycles: Option<Vec<(u64, Task)>>,
    /// For a loop or a trace, the relation that rewrites it, and how many rules there had been when that was sought.
    loop_rules: FxHashMap<Word, (Option<Arc<Rule>>, usize)>,
    pub patience: u64,
    work: u64,
    version: u64,
}

impl Central {
    /// `unit` is the object `1`.
    pub fn new(domain: Domain, unit: Object) -> Self {
        Self {
            domain,
            order: Order::new(Quiver::new(unit)),
            basis: Basis::new(),
            urgent: VecDeque::new(),
            queue: BTreeMap::new(),
            active: IndexSet::default(),
            cycles: Some(Vec::new()),
            loop_rules: FxHashMap::default(),
            patience: Settings::default().patience,
            work: 0,
            version: 0,
        }
    }

    pub fn add_letter(&mut self, sort: Sort, weight: u32, block: u32) -> Letter {
        let letter = self.order.quiver.add_letter(sort);
        self.order.grade(letter, weight, block);
        letter
    }

    /// Adds the two letters that enclose a trace on `object`.
    pub fn add_brackets(&mut self, object: Object) {
        for letter in self.order.quiver.add_brackets(object) {
            self.order.grade(letter, 1, 0);
        }
    }

    pub fn add_generator(&mut self, polynomial: Polynomial, sort: Sort, tag: u32) {
        let mut sum = Combination::of(&self.order, &polynomial, sort, false);
        self.work += sum.take_work();
        if !sum.is_zero() {
            let terms = sum.terms(&Coefficient::ONE);
            self.urgent.push_back(Element::new(terms, sort, Origin::Generator(tag)));
        }
    }

    fn push(&mut self, degree: u64, task: Task) {
        self.work += 15;
        self.queue.entry(degree).or_default().push_back(task);
    }

    /// Does about `work` units of work. True when nothing is left to do.
    pub fn run(&mut self, work: u64) -> bool {
        let deadline = self.work.saturating_add(work);
        loop {
            let (degree, task) = match (self.urgent.is_empty(), self.queue.first_entry()) {
                (false, _) if self.work < deadline.saturating_add(GRACE) => {
                    (0, Task::Element(self.urgent.pop_front().expect("it is not empty")))
                }
                (true, Some(mut lowest)) if self.work < deadline => {
                    let next =
                        (*lowest.key(), lowest.get_mut().pop_front().expect("no list is empty"));
                    if lowest.get().is_empty() {
                        lowest.remove();
                    }
                    next
                }
                (is_settled, lowest) => return is_settled && lowest.is_none(),
            };
            tick(20);
            self.work += 5;
            let Some(mut sum) = self.start(task, degree) else {
                continue;
            };
            let is_reduced = self.reduce(&mut sum, GRACE + self.work / 4);
            match sum.rule(self.domain) {
                Some(rule) if is_reduced => self.adopt(rule, &sum),
                Some(rule) => self.push(degree + 2, Task::Element(rule.element)),
                None => {}
            }
        }
    }

    /// The sum that a task has to reduce, if there is one.
    fn start(&mut self, task: Task, degree: u64) -> Option<Combination> {
        match task {
            Task::Element(element) => {
                let mut sum = Combination::new(element.sort(), true);
                sum.add(&self.order, &Coefficient::ONE, (&[], &element, &[]));
                Some(sum)
            }
            Task::Pair(pair) => self.s_polynomial(&pair),
            Task::Relation(Place { rule, left, right }, is_trace) => {
                let rule = Arc::clone(self.basis.get(rule)?);
                let relation = self.relation(&rule, &(left, right, is_trace));
                if is_trace {
                    self.activate_all(&relation, Some(degree as u32));
                }
                Some(relation)
            }
            Task::Activate(trace) => {
                self.activate(&trace);
                None
            }
        }
    }

    /// Makes a rule of the reduced `sum`, and removes the rules whose leads it reduces.
    fn adopt(&mut self, rule: Rule, sum: &Combination) {
        self.version += 1;
        let (quiver, rule) = (&self.order.quiver, Arc::new(rule));
        let is_scalar = quiver.is_scalar(rule.element.sort());
        let is_reduced = |old: &Rule| {
            let path = (old.path(), old.element.sort());
            (is_scalar || (0..=old.path().len()).any(|at| rule.occurs_at(quiver, path, at)))
                && rule.lead.scalars.divides(&old.lead.scalars)
                && (old.coefficient() / rule.coefficient()).is_integer()
        };
        let mut obsolete =
            self.basis.rules().filter(|(_, old)| is_reduced(old)).map(|(id, _)| id).collect_vec();
        let entered = self
            .basis
            .rules()
            .filter(|(_, old)| !is_scalar && rule.is_monic() && self.enters_loops(&rule, old));
        let entered = entered.map(|(id, old)| (id, Arc::clone(old))).collect_vec();
        let id = self.basis.insert(&self.order.quiver, Arc::clone(&rule));
        for (other, old) in entered {
            if !obsolete.contains(&other)
                && old.lead.scalars.loops.iter().any(|one| self.loop_rule(one).is_some())
            {
                obsolete.push(other);
            }
        }
        for other in obsolete {
            self.urgent.push_back(self.basis.remove(&self.order.quiver, other).element.clone());
        }
        self.queue_pairs(id, &rule);
        for index in 0..self.active.len() {
            self.queue_relations(id, &self.active[index].clone());
        }
        self.activate_all(sum, None);
    }

    /// The remainder of `polynomial`, or `polynomial` itself if the patience runs out.
    pub fn normal_form(&mut self, polynomial: &Polynomial, sort: Sort) -> Polynomial {
        let mut sum = Combination::of(&self.order, polynomial, sort, false);
        if self.reduce(&mut sum, self.patience) { sum.polynomial() } else { polynomial.clone() }
    }

    /// Takes note of a goal, so that the relations of its loops and traces are worked out.
    pub fn notice(&mut self, polynomial: &Polynomial, sort: Sort) {
        let mut sum = Combination::of(&self.order, polynomial, sort, false);
        if self.reduce(&mut sum, self.patience) {
            self.activate_all(&sum, None);
        }
    }

    /// If `polynomial` reduces to zero, returns it as an element, whose derivation gives the cofactors.
    pub fn member(&mut self, polynomial: &Polynomial, sort: Sort) -> Option<Element> {
        let mut sum = Combination::of(&self.order, polynomial, sort, true);
        let terms = sum.terms(&Coefficient::ONE);
        self.reduce(&mut sum, self.patience);
        sum.is_zero()
            .then(|| Element::new(terms, sort, sum.origin(self.domain, &Coefficient::from(-1))))
    }

    pub fn is_reducible(&mut self, word: &[Letter]) -> bool {
        let monomial = self.order.monomial(word);
        let path = &monomial.path.letters;
        let sort = path
            .last()
            .map_or(self.order.quiver.scalar_sort(), |&letter| self.order.quiver.sort(letter));
        self.work += 10;
        self.divisor(&monomial, &Coefficient::ONE, sort).is_some()
    }

    /// The current basis, oldest first.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.basis.rules().map(|(_, rule)| &rule.element)
    }

    /// The scalars that stand in a rule or a goal, oldest first.
    pub fn active(&self) -> &IndexSet<Word, FxBuildHasher> {
        &self.active
    }

    /// The scalars whose inverses would make a rule apply more widely: the coefficient of a leading
    /// path, or a factor that all terms of a rule between scalars have.
    pub fn obstacles(&self) -> Vec<Polynomial> {
        let mut found = Vec::new();
        for (_, rule) in self.basis.rules().filter(|(_, rule)| !rule.is_monic()) {
            let terms = rule
                .element
                .terms()
                .iter()
                .map(|(word, scalar)| (self.order.monomial(word), scalar));
            let terms = terms.filter(|(monomial, _)| monomial.path == rule.lead.path).collect_vec();
            let common = rule.lead.scalars.factors().find(|&factor| {
                terms.iter().all(|(monomial, _)| monomial.scalars.factors().contains(&factor))
            });
            let is_scalar = self.order.quiver.is_scalar(rule.element.sort());
            match common {
                Some(_)
                    if is_scalar
                        && terms.len() == 1
                        && rule.lead.scalars.factors().count() == 1 => {}
                Some(factor) => found.push(Polynomial::monomial(Coefficient::ONE, factor.into())),
                None if is_scalar => {}
                None => {
                    let terms = terms
                        .into_iter()
                        .map(|(monomial, scalar)| (monomial.scalars.word(), scalar.clone()));
                    found.push(Polynomial::from_terms(terms));
                }
            }
        }
        found
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// A counter that changes whenever normal forms may have changed, or there is new work.
    pub fn version(&self) -> u64 {
        self.version
    }

    /// The approximate size in bytes.
    pub fn memory(&self) -> usize {
        let tasks: usize = self.queue.values().map(VecDeque::len).sum();
        self.basis.bytes + 200 * tasks + 100 * (self.loop_rules.len() + self.active.len())
    }
}
