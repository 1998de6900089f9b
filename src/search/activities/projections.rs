//! Pairs of instances that do what a step of block elimination does.
//!
//! An instance at `A` of `forall X. has_pinv(X)` gives the idempotent `A^† A`. Once `A X = C` is
//! solved, what is left of `B X = D` has the coefficient `B (I - A^† A)`, whose inverse is needed
//! next. Nested speculation reaches such a pair late, and then with little work to spare.

use std::sync::Arc;

use itertools::Itertools;

use crate::algebra::{Letter, Polynomial};
use crate::search::instances::candidates::Candidates;
use crate::search::instances::instantiator::{Instantiator, Kind};
use crate::search::instances::redundancy::is_redundant;
use crate::search::instances::rule::Choice;
use crate::search::state::{AttemptState, Equation, Ideal};
use crate::search::tableau::facts::{Closed, Facts, Open, RuleId};
use crate::search::tableau::guided::{Activity, Forks, Node, Offer, Stance, Task};
use crate::search::technique::Technique;
use crate::search::tuning;
use crate::search::tuning::Group;

#[derive(Default)]
pub struct Projections<'a> {
    /// The forks for pairs, by number. A rule whose pairs have been made counts as an exhausted fork.
    forks: Forks<'a>,
    pairs: usize,
}

impl<'a> Activity<'a> for Projections<'a> {
    fn offer(&self, node: &Node<'a>, state: &AttemptState, offers: &mut Vec<Offer>) {
        let has = |technique| state.techniques.has(technique);
        if node.role.stance != Stance::Main
            || !has(Technique::SPECULATION)
            || !has(Technique::PROJECTIONS)
        {
            return;
        }
        let is_open = |own: &Instantiator| {
            own.kind == Kind::Unguided && own.next_budget(&node.facts.ideal).is_some()
        };
        let rules =
            node.facts.rules().filter(|(_, own)| is_open(own)).map(|(id, _)| (Task::Rule(id), 1));
        let tasks = rules.chain((0..self.pairs).map(|n| (Task::Fork(n), 4 + n)));
        let open = tasks.filter(|&(task, _)| !self.forks.is_exhausted(task));
        offers.extend(open.map(|(task, rank)| Offer::new(Group::Projections, task, rank)));
    }

    fn step(&mut self, offer: Offer, node: &mut Node<'a>, state: &mut AttemptState<'a>) -> Open {
        let Task::Rule(rule) = offer.task else {
            return self.forks.advance(node, state, offer.task);
        };
        for facts in forks(state, &mut node.facts, rule)? {
            let fork = node.below(facts, node.with_stance(Stance::Sated));
            self.forks.insert(node, Task::Fork(self.pairs), Some(fork));
            self.pairs += 1;
        }
        self.forks.insert(node, offer.task, None);
        Ok(())
    }

    fn restart(&mut self) {
        *self = Self::default();
    }
}

/// Forks `facts` once for each pair of instances of a rule.
fn forks<'a>(
    state: &mut AttemptState<'a>,
    facts: &mut Facts<'a>,
    index: RuleId,
) -> Result<Vec<Facts<'a>>, Closed> {
    let operators = Candidates::of_operators(&facts.ideal);
    let old_letters = facts.ideal.alphabet.letters().len();
    let mut all = Vec::new();
    for choice in instances_in(facts, state, index, &operators) {
        let mut first = facts.fork();
        let started = first.ideal.work();
        first.instantiate(state, index, choice.clone())?;
        first.ideal.completion.run(tuning::IDEMPOTENT_WORK);
        let terms = complements(&mut first.ideal, &operators, &choice.values, old_letters);
        let candidates = Candidates { terms, ..Candidates::default() };
        for choice in instances_in(&mut first, state, index, &candidates) {
            let mut second = first.fork();
            second.instantiate(state, index, choice)?;
            all.push(second);
        }
        facts.ideal.charge((first.ideal.work() - started) as usize);
    }
    Ok(all)
}

/// The products of `operators` with `I - e`, for each idempotent `e` that is a product of one of
/// `values` and a new letter.
fn complements(
    ideal: &mut Ideal,
    operators: &Candidates,
    values: &[Polynomial],
    old_letters: usize,
) -> Vec<Equation> {
    let is_plain = |&letter: &Letter| ideal.alphabet.letter(letter).image.is_none();
    let new = ideal
        .alphabet
        .letters()
        .skip(old_letters)
        .filter(is_plain)
        .map(Polynomial::letter)
        .collect_vec();
    let mut found = Vec::new();
    for (value, inverse) in values.iter().cartesian_product(&new) {
        for e in [(inverse, value), (value, inverse)] {
            let Some(e) = product(ideal, e.0, e.1).filter(|e| e.sort.source == e.sort.target)
            else {
                continue;
            };
            let complement = &Polynomial::one() - &e.polynomial;
            if !ideal.normal_form(&(&complement * &e.polynomial), e.sort).is_zero() {
                continue;
            }
            for w in operators.terms.iter().filter(|w| !values.contains(&w.polynomial)) {
                let right = (w.sort.source == e.sort.target).then(|| &w.polynomial * &complement);
                let left = (w.sort.target == e.sort.source).then(|| &complement * &w.polynomial);
                for term in right.into_iter().chain(left) {
                    let polynomial = ideal.normal_form(&term, w.sort);
                    found.extend(
                        (!polynomial.is_zero()).then_some(Equation { polynomial, sort: w.sort }),
                    );
                }
            }
        }
    }
    found.into_iter().unique().collect()
}

fn product(ideal: &Ideal, left: &Polynomial, right: &Polynomial) -> Option<Equation> {
    let polynomial = left * right;
    let fits = ideal.alphabet.sort(left)?.source == ideal.alphabet.sort(right)?.target;
    let sort = ideal.alphabet.sort(&polynomial).filter(|_| fits)?;
    Some(Equation { polynomial, sort })
}

/// Lists the instances at `candidates` that are not redundant, for a rule with one unknown.
fn instances_in<'a>(
    facts: &mut Facts<'a>,
    state: &mut AttemptState<'a>,
    index: RuleId,
    candidates: &Candidates,
) -> Vec<Choice> {
    let bound = Arc::clone(&facts.instantiators[index].bound);
    let ([id], [conclusion]) = (&bound.rule.unknowns[..], &bound.rule.conclusions[..]) else {
        return Vec::new();
    };
    let placements = bound.placements(state, &facts.ideal).take(1000).collect_vec();
    let mut found = Vec::new();
    for (term, objects) in candidates.terms.iter().cartesian_product(placements) {
        facts.ideal.charge(20);
        let choice = Choice { objects, values: vec![term.polynomial.clone()] };
        let scope = Arc::new(bound.scope(&choice));
        let fits = state.variable_sort(*id, &scope) == term.sort;
        if fits
            && !is_redundant(state, &mut facts.ideal, *conclusion, &scope, tuning::REDUNDANCY_WORK)
        {
            found.push(choice);
        }
    }
    found
}
