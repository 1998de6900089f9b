//! Reduces one polynomial, largest reducible word first, and can pause at any term.
//!
//! Terms are collected in a hash table. Only the reducible ones enter the heap,
//! and the rules with two terms are applied before a word enters either.
//!
//! Invariant: the polynomial in the table is the sum of `sources` minus the sum
//! of `trace`. The basis does not change between `start` and the result.

use std::cmp::Ordering;

use super::alphabet::Alphabet;
use super::automaton::Occurrence;
use super::basis::Basis;
use super::domain::surcharge;
use super::element::{Element, Origin, Steps};
use super::heap::{Heap, Keyed};
use super::rewriter::{Fate, Rewriter, Scope};
use super::rule::{Image, RuleId};
use super::table::WordTable;
use super::terms::Terms;
use super::torsion;
use crate::algebra::{Coefficient, Letter, Object, Polynomial, Sort, Word, concatenate};

#[derive(Clone)]
pub struct Reducer {
    sort: Sort,
    /// Whether `sources` and `trace` are recorded, for the cofactors.
    traced: bool,

    rewriter: Rewriter,
    table: WordTable,
    /// For each word its coefficient, and the monic rule that applies to it.
    entries: Vec<(Coefficient, Option<Occurrence>)>,
    heap: Heap,
    sources: Steps<Element>,
    trace: Steps<RuleId>,
}

#[inline]
fn compare(alphabet: &Alphabet, table: &WordTable, a: Keyed, b: Keyed) -> Ordering {
    let by_words = || alphabet.compare(table.word(a.1), table.word(b.1));
    a.0.cmp(&b.0).then_with(by_words)
}

impl Reducer {
    pub fn new(rewriting: bool) -> Self {
        let (source, target) = (Object(0), Object(0));
        Self {
            sort: Sort { source, target },
            traced: false,
            rewriter: Rewriter::new(if rewriting { Scope::Terms } else { Scope::Nothing }),
            table: WordTable::default(),
            entries: Vec::new(),
            heap: Heap::default(),
            sources: Steps::default(),
            trace: Steps::default(),
        }
    }

    /// Begins with the zero polynomial.
    pub fn start(&mut self, sort: Sort, traced: bool) {
        (self.sort, self.traced) = (sort, traced);
        self.table.clear();
        self.entries.clear();
        self.heap.clear();
        self.sources.clear();
        self.trace.clear();
        self.rewriter.work += 6;
    }

    /// Returns the work done since the last call, and resets the count.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.rewriter.work)
    }

    /// Adds `scalar left element right`.
    pub fn add(
        &mut self,
        basis: &Basis,
        scalar: &Coefficient,
        left: &[Letter],
        element: &Element,
        right: &[Letter],
    ) {
        let terms = element.terms();
        let leading = basis.domain.multiply(scalar, terms.leading_coefficient());
        self.add_term(basis, [left, terms.lead(), right], leading);
        self.add_tail(basis, scalar, left, element, right);
    }

    /// Adds `scalar left element right` without its leading term, which the caller cancels or keeps.
    pub fn add_tail(
        &mut self,
        basis: &Basis,
        scalar: &Coefficient,
        left: &[Letter],
        element: &Element,
        right: &[Letter],
    ) {
        if self.traced {
            self.sources.push(scalar.clone(), left, element.clone(), right);
        }
        self.expand(basis, scalar, left, element, right);
    }

    /// Adds a term that is not to be reduced, and is larger than all others.
    pub fn keep(&mut self, word: &[Letter], coefficient: Coefficient) {
        self.table.intern(word);
        self.entries.push((coefficient, None));
    }

    #[inline]
    pub fn add_term(&mut self, basis: &Basis, parts: [&[Letter]; 3], mut coefficient: Coefficient) {
        let trace = self.traced.then_some(&mut self.trace);
        let fate = self.rewriter.rewrite(basis, parts, &mut coefficient, trace);
        let occurrence = match fate {
            Fate::Zero => return,
            Fate::Irreducible => None,
            Fate::Reducible(occurrence) => Some(occurrence),
        };
        // A large table causes cache misses, so its terms count as more work.
        let crowding = if self.entries.len() > 1 << 15 { 12 } else { 0 };
        self.rewriter.work +=
            4 + crowding + surcharge(&coefficient) + self.rewriter.word().len() as u64 / 8;
        let word = self.rewriter.word();
        let (id, new) = self.table.intern(word);
        if !new {
            let known = &mut self.entries[id as usize].0;
            *known = basis.domain.add(known, &coefficient);
            return;
        }
        self.entries.push((coefficient, occurrence));
        if occurrence.is_some() || basis.has_torsion() || word.is_empty() {
            let less = |a, b| compare(&basis.alphabet, &self.table, a, b).is_lt();
            self.heap.push((basis.alphabet.key(word), id), less);
            self.rewriter.work += 8 + 2 * crowding;
        }
    }

    /// Like [`Self::add_term`], but returns the term if string rewriting alone makes it irreducible.
    /// Most terms in a proof search are like that, and so never enter the table.
    #[inline]
    pub fn sift_term(
        &mut self,
        basis: &Basis,
        word: &[Letter],
        mut coefficient: Coefficient,
    ) -> Option<(Word, Coefficient)> {
        debug_assert!(!self.traced && basis.is_monic());
        self.rewriter.work += 3 + word.len() as u64 / 4;
        match basis.forward.find(word) {
            None => return Some((concatenate(word, &[], &[]), coefficient)),
            Some(at) if matches!(basis.rule(at.rule).image, Image::Sum) => {
                self.add_term(basis, [word, &[], &[]], coefficient);
                return None;
            }
            Some(_) => {}
        }
        let fate = self.rewriter.rewrite(basis, [word, &[], &[]], &mut coefficient, None);
        let word = concatenate(self.rewriter.word(), &[], &[]);
        match fate {
            Fate::Zero => {}
            Fate::Irreducible => return Some((word, coefficient)),
            Fate::Reducible(_) => self.add_term(basis, [&word, &[], &[]], coefficient),
        }
        None
    }

    /// Reduces until the work since [`Self::take_work`] exceeds `limit`. True if fully reduced.
    pub fn reduce(&mut self, basis: &Basis, limit: u64) -> bool {
        loop {
            let less = |a, b| compare(&basis.alphabet, &self.table, a, b).is_lt();
            let Some(id) = self.heap.pop(less) else {
                return true;
            };
            self.reduce_term(basis, id);
            if self.rewriter.work > limit {
                return self.heap.is_empty();
            }
        }
    }

    fn reduce_term(&mut self, basis: &Basis, id: u32) {
        let (coefficient, occurrence) = &mut self.entries[id as usize];
        if coefficient.is_zero() {
            return;
        }
        let word = self.table.word(id);
        if let Some(occurrence) = *occurrence {
            let (scalar, word) = (std::mem::replace(coefficient, Coefficient::ZERO), word.into());
            return self.subtract(basis, scalar, &word, occurrence);
        }
        self.rewriter.work += 2 + word.len() as u64;
        let Some(divisor) = torsion::divisor(basis, word, self.sort) else {
            return;
        };
        let (quotient, rest) = divisor.divide(coefficient);
        if !quotient.is_zero() {
            *coefficient = rest;
            let word = word.into();
            for (multiplier, occurrence) in &divisor.parts {
                self.subtract(basis, &quotient * multiplier, &word, *occurrence);
            }
        }
    }

    fn subtract(&mut self, basis: &Basis, scalar: Coefficient, word: &Word, at: Occurrence) {
        let rule = basis.rule(at.rule);
        let (left, right) = at.sides(rule, word);
        self.expand(basis, &-&scalar, left, &rule.element, right);
        if self.traced {
            self.trace.push(scalar, left, at.rule, right);
        }
    }

    fn expand(
        &mut self,
        basis: &Basis,
        scalar: &Coefficient,
        left: &[Letter],
        element: &Element,
        right: &[Letter],
    ) {
        for (word, coefficient) in element.terms().tail() {
            let coefficient = basis.domain.multiply(scalar, coefficient);
            self.add_term(basis, [left, word, right], coefficient);
        }
    }

    fn remaining(&self) -> impl Iterator<Item = (u32, &Coefficient)> {
        let coefficients = self.entries.iter().map(|(coefficient, _)| coefficient);
        (0..).zip(coefficients).filter(|(_, c)| !c.is_zero())
    }

    /// Whether no term is left to reduce.
    pub fn is_done(&self) -> bool {
        self.heap.is_empty()
    }

    pub fn is_zero(&self) -> bool {
        self.remaining().next().is_none()
    }

    /// The sum of what this reducer holds and `terms`.
    pub fn polynomial(&mut self, mut terms: Vec<(Word, Coefficient)>) -> Polynomial {
        let term =
            |(id, c): (u32, &Coefficient)| (concatenate(self.table.word(id), &[], &[]), c.clone());
        terms.extend(self.remaining().map(term));
        self.rewriter.work += 2 + terms.len() as u64 * u64::from(2 + (terms.len() + 1).ilog2());
        Polynomial::from_terms(terms)
    }

    pub fn terms(&mut self, alphabet: &Alphabet) -> Terms {
        let keyed = |(id, _)| (alphabet.key(self.table.word(id)), id);
        let mut order: smallvec::SmallVec<[Keyed; 8]> = self.remaining().map(keyed).collect();
        order.sort_unstable_by(|&a, &b| compare(alphabet, &self.table, b, a));
        let letters = order.iter().map(|&(_, id)| self.table.word(id).len()).sum();
        let term = |&(_, id): &Keyed| (self.table.word(id), self.entries[id as usize].0.clone());
        let terms = Terms::from_sorted(order.iter().map(term), letters);
        self.rewriter.work += 10 + 8 * order.len() as u64;
        terms
    }

    /// The element `unit terms`, where `terms` is what this reducer holds.
    pub fn element(&mut self, basis: &Basis, mut terms: Terms, unit: &Coefficient) -> Element {
        // If the result is just its one source, unreduced, reuse that and save a derivation step.
        if let Ok((scalar, [], element, [])) =
            itertools::Itertools::exactly_one(self.sources.iter())
            && self.trace.len() == 0
            && (scalar * unit).is_one()
        {
            return element.clone();
        }
        terms.scale(unit, basis.domain);
        self.rewriter.work += surcharge(unit) * terms.len() as u64;
        Element::new(terms, self.sort, self.origin(basis, unit))
    }

    /// The derivation of `unit` times the current polynomial: the sources minus the reduction steps.
    pub fn origin(&mut self, basis: &Basis, unit: &Coefficient) -> Origin {
        if !self.traced {
            return Origin::Forgotten;
        }
        let (domain, negated) = (basis.domain, -unit);
        let mut steps = Steps::sized_for(&self.sources, &self.trace);
        for (scalar, left, element, right) in self.sources.iter() {
            steps.push(domain.multiply(scalar, unit), left, element.clone(), right);
        }
        for (scalar, left, &id, right) in self.trace.iter() {
            let element = basis.rule(id).element.clone();
            steps.push(domain.multiply(scalar, &negated), left, element, right);
        }
        self.rewriter.work += 15 + (3 + surcharge(unit)) * steps.len() as u64;
        Origin::combination(domain, steps)
    }

    pub fn memory(&self) -> usize {
        self.table.memory() + 48 * self.entries.len() + self.trace.memory()
    }
}
