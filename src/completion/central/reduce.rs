//! Sums of multiples of elements, and their reduction by the rules.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;

use super::Central;
use super::basis::Rule;
use super::monomial::{Monomial, Order};
use crate::algebra::{Coefficient, Letter, Polynomial, Sort, Word, concatenate};
use crate::completion::domain::surcharge;
use crate::completion::element::{Origin, Steps};
use crate::completion::{Domain, Element, Terms};

/// A polynomial under reduction.
pub struct Combination {
    pub sort: Sort,
    /// The terms that may still be reducible.
    open: BTreeMap<Monomial, Coefficient>,
    /// The terms that are not, largest first.
    settled: Vec<(Monomial, Coefficient)>,
    /// The multiples of elements that have been added, if they are recorded.
    steps: Option<Steps<Element>>,
    work: u64,
}

impl Combination {
    pub fn new(sort: Sort, is_recorded: bool) -> Self {
        let steps = is_recorded.then(Steps::default);
        Self { sort, open: BTreeMap::new(), settled: Vec::new(), steps, work: 10 }
    }

    pub fn of(order: &Order, polynomial: &Polynomial, sort: Sort, is_recorded: bool) -> Self {
        let mut sum = Self::new(sort, is_recorded);
        for (word, coefficient) in polynomial.terms() {
            sum.add_term(order, word, coefficient.clone());
        }
        sum
    }

    pub fn add_term(&mut self, order: &Order, word: &[Letter], coefficient: Coefficient) {
        self.work += 18 + word.len() as u64 + surcharge(&coefficient);
        match self.open.entry(order.monomial(word)) {
            Entry::Vacant(place) => _ = place.insert(coefficient),
            Entry::Occupied(mut place) => match place.get() + &coefficient {
                sum if sum.is_zero() => _ = place.remove(),
                sum => _ = place.insert(sum),
            },
        }
    }

    /// Adds `scalar left element right`, apart from the first `skipped` terms of the element.
    fn add_terms(
        &mut self,
        order: &Order,
        scalar: &Coefficient,
        (left, element, right): (&[Letter], &Element, &[Letter]),
        skipped: usize,
    ) {
        for (word, coefficient) in element.terms().iter().skip(skipped) {
            self.add_term(order, &concatenate(left, word, right), scalar * coefficient);
        }
        if let Some(steps) = &mut self.steps {
            steps.push(scalar.clone(), left, element.clone(), right);
        }
    }

    pub fn add(
        &mut self,
        order: &Order,
        scalar: &Coefficient,
        product: (&[Letter], &Element, &[Letter]),
    ) {
        self.add_terms(order, scalar, product, 0);
    }

    pub fn is_zero(&self) -> bool {
        self.open.is_empty() && self.settled.is_empty()
    }

    /// The terms, largest first.
    pub fn iter(&self) -> impl Iterator<Item = (&Monomial, &Coefficient)> {
        self.settled
            .iter()
            .map(|(monomial, scalar)| (monomial, scalar))
            .chain(self.open.iter().rev())
    }

    pub fn polynomial(&self) -> Polynomial {
        Polynomial::from_terms(
            self.iter().map(|(monomial, scalar)| (monomial.word(), scalar.clone())),
        )
    }

    pub fn terms(&self, unit: &Coefficient) -> Terms {
        Terms::from_sorted(
            self.iter().map(|(monomial, scalar)| (monomial.word(), scalar * unit)),
            0,
        )
    }

    /// The recorded multiples, each times `unit`.
    pub fn origin(&self, domain: Domain, unit: &Coefficient) -> Origin {
        let mut scaled = Steps::default();
        for (scalar, left, element, right) in self.steps.iter().flat_map(Steps::iter) {
            scaled.push(scalar * unit, left, element.clone(), right);
        }
        Origin::combination(domain, scaled)
    }

    /// The sum as a rule with a normalised leading coefficient, unless it is zero.
    pub fn rule(&self, domain: Domain) -> Option<Rule> {
        let (lead, coefficient) = self.iter().next()?;
        let unit = domain.normaliser(coefficient);
        let mut steps = self.steps.iter().flat_map(Steps::iter);
        let element = match (steps.next(), steps.next()) {
            (Some((scalar, [], only, [])), None)
                if (scalar * &unit).is_one() && only.sort() == self.sort =>
            {
                only.clone()
            }
            _ => Element::new(self.terms(&unit), self.sort, self.origin(domain, &unit)),
        };
        Some(Rule { element, lead: lead.clone() })
    }

    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }
}

impl Central {
    /// Reduces `sum` for about `patience` units of work. Returns whether that was enough.
    pub(super) fn reduce(&mut self, sum: &mut Combination, patience: u64) -> bool {
        let deadline = self.work.saturating_add(patience);
        while self.work < deadline
            && let Some((monomial, coefficient)) = sum.open.pop_last()
        {
            match self.divisor(&monomial, &coefficient, sum.sort) {
                Some((left, rule, right)) => {
                    let quotient = -&(&coefficient / rule.coefficient());
                    sum.add_terms(&self.order, &quotient, (&left, &rule.element, &right), 1);
                }
                None => sum.settled.push((monomial, coefficient)),
            }
            self.work += 10 + sum.take_work();
        }
        self.work += sum.take_work();
        sum.open.is_empty()
    }

    /// A rule whose leading term divides this term, with the cofactors of the monomial.
    pub(super) fn divisor(
        &mut self,
        monomial: &Monomial,
        coefficient: &Coefficient,
        sort: Sort,
    ) -> Option<(Word, Arc<Rule>, Word)> {
        let is_field = self.domain == Domain::Rationals;
        let divides = |rule: &Rule| is_field || (coefficient / rule.coefficient()).is_integer();
        let path = &monomial.path.letters;
        self.work += path.len() as u64;
        let placed = |rule: &Arc<Rule>, at: usize| {
            let mut left = monomial.scalars.without(&rule.lead.scalars);
            left.extend_from_slice(&path[..at]);
            (left, Arc::clone(rule), path[at + rule.path().len()..].into())
        };
        if let Some(rule) = self.basis.scalar_divisors(monomial).find(|rule| divides(rule)) {
            return Some(placed(rule, 0));
        }
        let found = self.basis.find(&self.order.quiver, (path, sort), |rule, at| {
            (rule.lead.scalars.divides(&monomial.scalars) && divides(rule))
                .then(|| placed(rule, at))
        });
        found.or_else(|| {
            let rule = monomial.scalars.loops.iter().find_map(|one| self.loop_rule(one));
            rule.filter(|rule| divides(rule)).map(|rule| placed(&rule, 0))
        })
    }
}
