//! Gives rules their turns, and takes the instances that they find into the branch itself.
//!
//! Before the first such instance names new operators, a cautious fork is set aside. That fork tries
//! each of these instances by itself, in case the branch drowns in them.

use crate::search::instances::instantiator::Kind;
use crate::search::state::AttemptState;
use crate::search::tableau::facts::Open;
use crate::search::tableau::guided::{Activity, Forks, Node, Offer, Stance, Task};
use crate::search::technique::Technique;
use crate::search::tuning;
use crate::search::tuning::Group;

#[derive(Default)]
pub struct Instantiation<'a> {
    cautious: Forks<'a>,
}

impl<'a> Activity<'a> for Instantiation<'a> {
    fn offer(&self, node: &Node<'a>, state: &AttemptState, offers: &mut Vec<Offer>) {
        let role = node.role;
        let takes_unguided = role.stance == Stance::Greedy
            || matches!(role.stance, Stance::Main | Stance::Speculative)
                && !state.techniques.has(Technique::SPECULATION);
        for (id, own) in node.facts.rules() {
            let Some(cost) = own.next_budget(&node.facts.ideal) else {
                continue;
            };
            let (group, rank) = match own.kind {
                kind if role.stance == Stance::Probing && kind != Kind::Equations => continue,
                Kind::Goal => (Group::Goals, 1 + own.distance),
                Kind::Growing if role.stance == Stance::Cautious && own.is_creative() => continue,
                Kind::Unguided if !takes_unguided => continue,
                Kind::Disjunctive if role.side_proof.is_some() && own.distance > 0 => {
                    // Over all objects, as in `epic(e)`, there would be too many instances.
                    if own.bound.binds_objects() || role.side_depth >= tuning::DEEPEST_SIDE_PROOF {
                        continue;
                    }
                    (Group::Hypotheses, 6)
                }
                _ => (Group::Hypotheses, 1 + own.bound.fact.size as usize),
            };
            offers.push(Offer {
                cost,
                debt: own.debt(),
                ..Offer::new(group, Task::Rule(id), rank)
            });
        }
        if self.cautious.has(Task::Whole) && !self.cautious.is_exhausted(Task::Whole) {
            offers.push(Offer::new(Group::Caution, Task::Whole, 1));
        }
    }

    fn step(&mut self, offer: Offer, node: &mut Node<'a>, state: &mut AttemptState<'a>) -> Open {
        let Task::Rule(rule) = offer.task else {
            return self.cautious.advance(node, state, offer.task);
        };
        if node.role.stance == Stance::Main
            && node.role.side_proof.is_none()
            && !self.cautious.has(Task::Whole)
            && node.facts.instantiators[rule].is_creative()
            && state.techniques.has(Technique::CAUTION)
        {
            let facts = node.facts.fork();
            let fork = node.below(facts, node.with_stance(Stance::Cautious));
            self.cautious.insert(node, Task::Whole, Some(fork));
        }
        for choice in node.turn(state, rule) {
            node.facts.instantiate(state, rule, choice)?;
        }
        Ok(())
    }

    fn restart(&mut self) {
        *self = Self::default();
    }
}
