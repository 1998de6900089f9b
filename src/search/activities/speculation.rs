//! Tries instances that name new operators in forks, since each slows all later work down.
//!
//! There is a fork for each single instance, one that takes the instance at every letter, one that takes
//! it at the skew part of every idempotent, and a greedy one that takes all instances.

use itertools::Itertools;

use crate::algebra::Polynomial;
use crate::search::instances::candidates::Candidates;
use crate::search::instances::instantiator::{Instantiator, Kind};
use crate::search::state::{AttemptState, Equation, Ideal};
use crate::search::tableau::facts::{Closed, Facts, Open, RuleId};
use crate::search::tableau::guided::{Activity, Forks, Node, Offer, Stance, Task};
use crate::search::technique::Technique;
use crate::search::tuning;
use crate::search::tuning::Group;

#[derive(Default)]
pub struct Speculation<'a> {
    /// The forks for single instances, by number, and those for the letters and the skew parts.
    forks: Forks<'a>,
    singles: usize,
    greedy: Forks<'a>,
}

impl<'a> Activity<'a> for Speculation<'a> {
    fn offer(&self, node: &Node<'a>, state: &AttemptState, offers: &mut Vec<Offer>) {
        let (stance, has) = (node.role.stance, |technique| state.techniques.has(technique));
        let forks_for_unguided =
            matches!(stance, Stance::Main | Stance::Speculative) && has(Technique::SPECULATION);
        for (id, own) in node.facts.rules() {
            let is_unguided = own.kind == Kind::Unguided && forks_for_unguided;
            let is_wanted = is_unguided || stance == Stance::Cautious && own.is_creative();
            let Some(cost) = own.next_budget(&node.facts.ideal).filter(|_| is_wanted) else {
                continue;
            };
            if !is_unguided || node.role.depth < tuning::DEEPEST_FORK {
                // A new fork is due when it would be if it existed and had done its first work.
                let delay = (cost + node.fork_cost()) * (3 + self.singles as u64);
                offers.push(Offer {
                    cost,
                    delay,
                    ..Offer::new(Group::Speculation, Task::Rule(id), 1)
                });
            }
            if is_unguided && stance == Stance::Main && has(Technique::GREED) {
                let all = [
                    (&self.forks, Offer::new(Group::Speculation, Task::Whole, 3)),
                    (&self.forks, Offer::new(Group::Skews, Task::Skews, 1)),
                    (&self.greedy, Offer::new(Group::Greed, Task::Whole, 1)),
                ];
                offers.extend(
                    all.into_iter()
                        .filter(|(forks, offer)| !forks.is_exhausted(offer.task))
                        .map(|own| own.1),
                );
            }
        }
        let open = (0..self.singles).filter(|&n| !self.forks.is_exhausted(Task::Fork(n)));
        offers.extend(open.map(|n| Offer::new(Group::Speculation, Task::Fork(n), 3 + n)));
    }

    fn step(&mut self, offer: Offer, node: &mut Node<'a>, state: &mut AttemptState<'a>) -> Open {
        let is_greedy = offer.group == Group::Greed;
        let forks = if is_greedy { &mut self.greedy } else { &mut self.forks };
        match offer.task {
            task if forks.has(task) => forks.advance(node, state, task)?,
            Task::Rule(rule) => {
                // Below a cautious branch, each instance is tried with no other.
                let is_alone = node.role.stance == Stance::Cautious;
                let stance = if is_alone { Stance::Sated } else { Stance::Speculative };
                for choice in node.turn(state, rule) {
                    let mut facts = node.facts.fork();
                    facts.instantiators[rule].is_retired |= is_alone;
                    facts.instantiate(state, rule, choice)?;
                    let fork = node.below(facts, node.with_stance(stance));
                    forks.insert(node, Task::Fork(self.singles), Some(fork));
                    self.singles += 1;
                }
            }
            task if is_greedy => {
                let mut facts = node.facts.fork();
                facts.instantiators.iter_mut().for_each(Instantiator::forget_speculations);
                let fork = node.below(facts, node.with_stance(Stance::Greedy));
                forks.insert(node, task, Some(fork));
            }
            task => {
                let terms = match task {
                    Task::Skews => node.candidates(state).skews.clone(),
                    _ => letters(&node.facts.ideal),
                };
                let mut facts = node.facts.fork();
                // A single instance has a fork of its own already.
                let is_new = instantiate_at(terms, &mut facts, state)? > 1;
                let stance = if task == Task::Skews { Stance::Sated } else { Stance::Speculative };
                let fork = is_new.then(|| node.below(facts, node.with_stance(stance)));
                forks.insert(node, task, fork);
            }
        }
        Ok(())
    }

    fn restart(&mut self) {
        *self = Self::default();
    }
}

/// The first operators, and then their images.
fn letters(ideal: &Ideal) -> Vec<Equation> {
    let operators = Candidates::of_operators(ideal).terms;
    ideal
        .images
        .iter()
        .cartesian_product(&operators)
        .map(|(&image, term)| ideal.image(term, image))
        .collect()
}

/// Uses each unguided rule at each of `terms` for which it says something new, and returns how often that was.
fn instantiate_at<'a>(
    terms: Vec<Equation>,
    facts: &mut Facts<'a>,
    state: &mut AttemptState<'a>,
) -> Result<usize, Closed> {
    let candidates = Candidates { terms, ..Candidates::default() };
    let mut taken = 0;
    for index in (0..facts.instantiators.len()).map(RuleId) {
        facts.instantiators[index].forget_speculations();
        while facts.instantiators[index].kind == Kind::Unguided {
            let choice =
                facts.instantiators[index].turn(state, &mut facts.ideal, &candidates).pop();
            let is_operator =
                |value: &Polynomial| candidates.terms.iter().any(|term| term.polynomial == *value);
            let Some(choice) = choice.filter(|choice| choice.values.iter().all(is_operator)) else {
                facts.instantiators[index].forget_speculations();
                break;
            };
            facts.instantiate(state, index, choice)?;
            facts.digest(state)?;
            taken += 1;
        }
    }
    Ok(taken)
}
