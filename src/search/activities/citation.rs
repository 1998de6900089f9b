//! Gives each topic of the theory its rounds, in which it cites the facts that look useful.

use crate::search::state::AttemptState;
use crate::search::tableau::facts::{Facts, Open};
use crate::search::tableau::guided::{Activity, Node, Offer, Task};
use crate::search::topics::{TOPICS, Topic};
use crate::search::tuning;

/// A value that changes whenever a round may find something new.
type Stamp = ((u64, u64), usize);

#[derive(Clone, Default)]
struct Rounds {
    /// How hard the next round tries.
    depth: u32,
    /// The stamp after the last round, if that was the deepest and found nothing.
    exhausted_at: Option<Stamp>,
    /// The work of the last round.
    cost: u64,
}

#[derive(Default)]
pub struct Citation {
    rounds: [Rounds; TOPICS.len()],
}

fn stamp(facts: &Facts) -> Stamp {
    (facts.ideal.stamp(), facts.literals.count())
}

impl<'a> Activity<'a> for Citation {
    fn offer(&self, node: &Node<'a>, state: &AttemptState, offers: &mut Vec<Offer>) {
        if !node.facts.ideal.has_scalars() {
            return;
        }
        for (index, (topic, rounds)) in TOPICS.iter().zip(&self.rounds).enumerate() {
            if rounds.exhausted_at != Some(stamp(&node.facts))
                && (topic.applies)(&node.facts, state)
            {
                let cost = rounds.cost.max(tuning::ACTIVITY_SLICES.0);
                let delay = (topic.delays.get(rounds.depth as usize)).copied().unwrap_or_default();
                offers.push(Offer {
                    cost,
                    debt: delay.saturating_sub(node.spent()),
                    ..Offer::new(topic.group, Task::Topic(index), 1)
                });
            }
        }
    }

    fn step(&mut self, offer: Offer, node: &mut Node<'a>, state: &mut AttemptState<'a>) -> Open {
        let Task::Topic(index) = offer.task else {
            unreachable!("only topics are offered");
        };
        let (Topic { round, delays, .. }, rounds) = (&TOPICS[index], &mut self.rounds[index]);
        let facts = &mut node.facts;
        let (before, started) = (facts.literals.count(), facts.ideal.work());
        round(facts, state, rounds.depth)?;
        rounds.cost = facts.ideal.work() - started;
        // A round goes deeper only once the last one has found nothing.
        if facts.literals.count() == before {
            let is_deepest = rounds.depth as usize + 1 == delays.len();
            rounds.depth += u32::from(!is_deepest);
            rounds.exhausted_at = is_deepest.then(|| stamp(facts));
        }
        Ok(())
    }
}
