//! Splits on all instances of a disjunction at the goal's counterexamples and their sums.
//!
//! A group is not the union of two proper subgroups. So if each `x` meets one of two linear conditions, and
//! `a` fails one and `b` the other, the instances at `a`, `b` and `a + b` contradict each other. With
//! several unknowns that takes a whole grid of instances, whose cases must be gone through depth first.

use itertools::Itertools;

use crate::algebra::Polynomial;
use crate::clauses::{Side, side};
use crate::search::instances::candidates::Candidates;
use crate::search::instances::instantiator::{Instantiator, Kind};
use crate::search::instances::rule::Choice;
use crate::search::state::AttemptState;
use crate::search::tableau::facts::{Facts, Open, RuleId};
use crate::search::tableau::guided::{Activity, Forks, Node, Offer, Stance, Task};
use crate::search::technique::Technique;
use crate::search::tuning::{self, Group};

#[derive(Default)]
pub struct Grids<'a> {
    forks: Forks<'a>,
}

impl<'a> Activity<'a> for Grids<'a> {
    fn offer(&self, node: &Node<'a>, state: &AttemptState, offers: &mut Vec<Offer>) {
        if node.role.stance != Stance::Main
            || node.role.depth > 1
            || !state.techniques.has(Technique::GRIDS)
        {
            return;
        }
        let has_only_cases = |own: &Instantiator| {
            let rule = &own.bound.rule;
            own.kind == Kind::Disjunctive
                && !own.is_retired
                && rule.premises.is_empty()
                && rule.conclusions.iter().all(|&part| side(part) == Side::Case)
        };
        let tasks =
            node.facts.rules().filter(|(_, own)| has_only_cases(own)).map(|(id, _)| Task::Rule(id));
        offers.extend(
            tasks
                .filter(|&task| !self.forks.is_exhausted(task))
                .map(|task| Offer::new(Group::Grids, task, 1)),
        );
    }

    fn step(&mut self, offer: Offer, node: &mut Node<'a>, state: &mut AttemptState<'a>) -> Open {
        let (Task::Rule(rule), false) = (offer.task, self.forks.has(offer.task)) else {
            return self.forks.advance(node, state, offer.task);
        };
        let (mut facts, choices) = (node.facts.fork(), grid(&node.facts, state, rule));
        facts.instantiators[rule].is_retired = true;
        let first = facts.clauses.len();
        choices.iter().try_for_each(|choice| facts.instantiate(state, rule, choice.clone()))?;
        facts.split_first(state, first)?;
        let fork =
            (!choices.is_empty()).then(|| node.below(facts, node.with_stance(Stance::Sated)));
        self.forks.insert(node, offer.task, fork);
        Ok(())
    }

    fn restart(&mut self) {
        *self = Self::default();
    }
}

/// The instances of a rule in which each unknown is one of its two counterexamples, or their sum. The
/// last operators are taken to be those: one for each unknown, and then one more for each.
fn grid(facts: &Facts, state: &AttemptState, rule: RuleId) -> Vec<Choice> {
    let bound = &facts.instantiators[rule].bound;
    let (count, operators) =
        (bound.rule.unknowns.len(), Candidates::of_operators(&facts.ideal).terms);
    let Some(last) = operators.len().checked_sub(2 * count).map(|first| &operators[first..]) else {
        return Vec::new();
    };
    let (first, second) = last.split_at(count);
    let Some(Choice { objects, .. }) = bound
        .at(state, &facts.ideal, first)
        .filter(|_| bound.at(state, &facts.ideal, second).is_some())
    else {
        return Vec::new();
    };
    let line = |(a, b): (&Polynomial, &Polynomial)| [a.clone(), b.clone(), a + b];
    let lines = first
        .iter()
        .zip(second)
        .filter(|(a, b)| a.sort == b.sort)
        .map(|(a, b)| line((&a.polynomial, &b.polynomial)));
    let points = lines
        .multi_cartesian_product()
        .filter(|values| values.len() == count)
        .take(tuning::LARGEST_GRID);
    points.map(|values| Choice { objects: objects.clone(), values }).collect()
}
