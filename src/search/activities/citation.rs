//! Gives each topic of the theory its rounds, in which it cites the facts that look useful.

use rustc_hash::FxHashMap;

use crate::search::state::AttemptState;
use crate::search::tableau::facts::{Facts, Open};
use crate::search::tableau::guided::{Activity, Node, Offer, Stance, Task};
use crate::search::topics::{Round, TOPICS};
use crate::search::tuning;

/// A value that changes whenever a round may find something new.
type Stamp = ((u64, u64), usize);

#[derive(Default)]
pub struct Citation {
    /// For each topic, how many depths have found nothing since it last cited something.
    barren: [usize; TOPICS.len()],
    /// For each topic and depth, the stamp before its last round, and the work that this took.
    rounds: FxHashMap<(usize, usize), (Stamp, u64)>,
}

fn stamp(facts: &Facts) -> Stamp {
    (facts.ideal.stamp(), facts.literals.count())
}

impl<'a> Activity<'a> for Citation {
    fn offer(&self, node: &Node<'a>, state: &AttemptState, offers: &mut Vec<Offer>) {
        if !node.facts.ideal.has_scalars() {
            return;
        }
        // A fork for a guessed instance leaves the deeper rounds to the main branch.
        let deepest = if node.role.stance == Stance::Main { state.deepest_round } else { 1 };
        for (index, topic) in
            TOPICS.iter().enumerate().filter(|(_, topic)| (topic.applies)(&node.facts, state))
        {
            // A round goes deeper only once those before it have found nothing.
            for (depth, delay) in
                topic.delays.iter().enumerate().take(deepest.min(self.barren[index]) + 1)
            {
                let last = self.rounds.get(&(index, depth));
                if last.is_none_or(|(before, _)| *before != stamp(&node.facts)) {
                    // A first round is taken to cost several times as much as one that is less deep.
                    let shallower =
                        || Some(4 * self.rounds.get(&(index, depth.checked_sub(1)?))?.1);
                    let cost = last
                        .map(|(_, cost)| *cost)
                        .or_else(shallower)
                        .unwrap_or(0)
                        .max(tuning::ACTIVITY_SLICES.0);
                    // A basis that has only grown seldom gives a round more to do.
                    let has_news = last.is_none_or(|(((_, additions), count), _)| {
                        (*additions, *count)
                            != (node.facts.ideal.additions, node.facts.literals.count())
                    });
                    let rank = if has_news { 1 } else { 4 };
                    let debt = delay.saturating_sub(node.spent());
                    // A round whose time has not come waits for the others of its group, too.
                    offers.push(Offer {
                        cost,
                        debt,
                        delay: 8 * debt,
                        ..Offer::new(topic.group, Task::Topic(index, depth), rank)
                    });
                }
            }
        }
    }

    fn step(&mut self, offer: Offer, node: &mut Node<'a>, state: &mut AttemptState<'a>) -> Open {
        let Task::Topic(index, depth) = offer.task else {
            unreachable!("only topics are offered");
        };
        let facts = &mut node.facts;
        let (before, started) = (stamp(facts), facts.ideal.work());
        (TOPICS[index].round)(&mut Round {
            facts,
            state,
            depth,
            inner_inverses: FxHashMap::default(),
        })?;
        self.rounds.insert((index, depth), (before, facts.ideal.work() - started));
        let is_barren = facts.literals.count() == before.1;
        self.barren[index] = if is_barren { self.barren[index].max(depth + 1) } else { 0 };
        Ok(())
    }
}
