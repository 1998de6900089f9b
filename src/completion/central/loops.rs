//! What the rules between operators say about loops and traces.
//!
//! A rule `g` gives the relation `u g v` between scalars for each loop `u (lead of g) v`, and likewise
//! for traces. There are infinitely many, so they are made on demand. Any loop is rewritten by one
//! such relation, if that makes it smaller. An *active* loop, which stands in a rule or in a goal, has
//! all its relations queued.

use std::sync::Arc;

use super::basis::{Rule, RuleId};
use super::monomial::Graded;
use super::reduce::Combination;
use super::{Central, Place, Task};
use crate::algebra::{Coefficient, Letter, Role, Sort, Word, concatenate};
use crate::completion::Element;
use crate::completion::element::Origin;

/// The words around a rule that close its lead to a loop, or to the word of a trace.
type Closure = (Word, Word, bool);

impl Central {
    /// The word between the brackets, if `scalar` is a trace.
    fn cycle<'w>(&self, scalar: &'w [Letter]) -> Option<&'w [Letter]> {
        (self.order.quiver.role(scalar[0]) == Role::TraceStart)
            .then(|| &scalar[1..scalar.len() - 1])
    }

    /// The product `left rule right`, or its trace, as a sum that is still to be reduced.
    pub(super) fn relation(
        &mut self,
        rule: &Rule,
        (left, right, is_trace): &Closure,
    ) -> Combination {
        let (order, own) = (&self.order, rule.element.sort());
        let sort = Sort {
            source: right.last().map_or(own.source, |&letter| order.quiver.sort(letter).source),
            target: left.first().map_or(own.target, |&letter| order.quiver.sort(letter).target),
        };
        let mut product = Combination::new(sort, true);
        product.add(order, &Coefficient::ONE, (left, &rule.element, right));
        if !is_trace {
            return product;
        }
        self.work += product.take_work();
        let mut trace = Combination::new(order.quiver.scalar_sort(), true);
        let (Some(inner), Some([start, end])) =
            (product.rule(self.domain), order.quiver.brackets(sort.source))
        else {
            return trace;
        };
        for (word, coefficient) in inner.element.terms().iter() {
            trace.add_term(order, &concatenate(&[start], word, &[end]), coefficient.clone());
        }
        let element =
            Element::new(trace.terms(&Coefficient::ONE), trace.sort, Origin::Trace(inner.element));
        let mut sum = Combination::new(trace.sort, true);
        sum.add(order, &Coefficient::ONE, (&[], &element, &[]));
        sum
    }

    /// The ways in which `path`, of the given sort, stands in a loop or around a trace.
    fn closures(&self, (path, sort): (&[Letter], Sort), scalar: &[Letter]) -> Vec<Closure> {
        let quiver = &self.order.quiver;
        let starts_at = |word: &[Letter], at: usize| {
            word.get(at).is_some_and(|&letter| quiver.sort(letter).target == sort.target)
                && word[at..].starts_with(path)
        };
        let Some(cycle) = self.cycle(scalar) else {
            let places = (0..scalar.len()).filter(|&at| starts_at(scalar, at));
            let mut found: Vec<Closure> = places
                .map(|at| (scalar[..at].into(), scalar[at + path.len()..].into(), false))
                .collect();
            // A path through the object `1`, such as `x y^*`, meets a loop with either of its halves.
            if let Some(at) = path
                .iter()
                .position(|&letter| quiver.role(letter) == Role::Covector)
                .filter(|&at| at > 0)
            {
                found.extend(
                    scalar.strip_suffix(&path[..at]).map(|left| (left.into(), Word::new(), false)),
                );
                found.extend(
                    scalar
                        .strip_prefix(&path[at..])
                        .map(|right| (Word::new(), right.into(), false)),
                );
            }
            return found;
        };
        if cycle.is_empty() {
            let fits = path.is_empty() && quiver.sort(scalar[0]) == sort;
            return Vec::from_iter(fits.then(|| (Word::new(), Word::new(), true)));
        }
        let twice = concatenate(cycle, cycle, &[]);
        let places =
            (0..cycle.len()).filter(|&at| path.len() <= cycle.len() && starts_at(&twice, at));
        places
            .map(|at| (Word::new(), twice[at + path.len()..at + cycle.len()].into(), true))
            .collect()
    }

    /// A relation whose leading monomial is just this loop or trace.
    pub(super) fn loop_rule(&mut self, scalar: &Graded) -> Option<Arc<Rule>> {
        match self.loop_rules.get(&scalar.letters) {
            Some((Some(rule), _)) => return Some(Arc::clone(rule)),
            Some((None, rules)) if *rules == self.basis.count() => return None,
            _ => {}
        }
        let (quiver, word) = (&self.order.quiver, &scalar.letters[..]);
        let searched = self.cycle(word).map_or(word.into(), |cycle| concatenate(cycle, cycle, &[]));
        let sort = quiver.sort(word[searched.len().min(word.len()).saturating_sub(1)]);
        let mut rules: Vec<Arc<Rule>> = Vec::new();
        self.basis.find(quiver, (&searched, sort), |rule, _| {
            let is_new = rule.is_monic() && !rules.iter().any(|known| Arc::ptr_eq(known, rule));
            rules.extend(is_new.then(|| Arc::clone(rule)));
            None::<()>
        });
        self.work += 10 + 2 * searched.len() as u64;
        let wanted = self.order.monomial(word);
        let found = rules.iter().find_map(|rule| {
            self.closures((rule.path(), rule.element.sort()), word).iter().find_map(|closure| {
                let mut relation = self.relation(rule, closure);
                self.work += relation.take_work();
                relation.rule(self.domain).filter(|relation| relation.lead == wanted).map(Arc::new)
            })
        });
        // Around a trace, a rule may lead to a larger word and from there to a smaller one.
        if found.is_none()
            && !rules.is_empty()
            && self.cycle(word).is_some()
            && !self.active.contains(word)
        {
            self.push(self.order.degree(word), Task::Activate(word.into()));
            self.version += 1;
        }
        self.loop_rules.insert(word.into(), (found.clone(), self.basis.count()));
        found
    }

    /// Makes the scalar factors of `sum` active. With `weight`, only its traces of that weight.
    pub(super) fn activate_all(&mut self, sum: &Combination, weight: Option<u32>) {
        for (monomial, _) in sum.iter() {
            for scalar in monomial.scalars.factors() {
                let is_wanted = |weight| {
                    self.cycle(scalar).is_some()
                        && self.order.graded(scalar.into()).weight == weight
                };
                if weight.is_none_or(is_wanted) {
                    self.activate(scalar);
                }
            }
        }
    }

    pub(super) fn activate(&mut self, scalar: &[Letter]) {
        if self.active.contains(scalar) {
            return;
        }
        self.active.insert(scalar.into());
        if scalar.len() == 1 {
            return;
        }
        self.version += 1;
        for id in self.basis.rules().map(|(id, _)| id).collect::<Vec<_>>() {
            self.queue_relations(id, scalar);
        }
        if self.cycle(scalar).is_some() {
            for (degree, task) in self.cycles.take().into_iter().flatten() {
                self.push(degree, task);
            }
        }
    }

    /// Whether the leading path of `rule` stands in a loop or a trace of `other`'s lead.
    pub(super) fn enters_loops(&self, rule: &Rule, other: &Rule) -> bool {
        let lead = (rule.path(), rule.element.sort());
        other.lead.scalars.loops.iter().any(|one| !self.closures(lead, &one.letters).is_empty())
    }

    pub(super) fn queue_relations(&mut self, id: RuleId, scalar: &[Letter]) {
        let rule = self.basis.get(id).expect("the rule is live");
        let sort = rule.element.sort();
        self.work += 3;
        if scalar.len() == 1 || self.order.quiver.is_scalar(sort) {
            return;
        }
        let mut closures = self.closures((rule.path(), sort), scalar);
        // Rotation does not respect the order, so around a trace an equally heavy term may lead too.
        if self.cycle(scalar).is_some() && rule.is_monic() {
            for (word, _) in rule.element.terms().tail() {
                let path = self.order.monomial(word).path;
                if path.weight == rule.lead.path.weight {
                    closures.extend(self.closures((&path.letters, sort), scalar));
                }
            }
        }
        let degree = self.order.degree(scalar);
        for (left, right, is_trace) in closures {
            self.push(degree, Task::Relation(Place { rule: id, left, right }, is_trace));
        }
    }
}
