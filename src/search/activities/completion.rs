//! Completes the basis of the ideal, so that more of its members reduce to zero.

use crate::search::state::AttemptState;
use crate::search::tableau::facts::Open;
use crate::search::tableau::guided::{Activity, Node, Offer, Task};
use crate::search::tuning::Group;

#[derive(Default)]
pub struct Completing {
    /// The stamp of the ideal when its basis was last complete.
    complete_at: Option<(u64, u64)>,
}

impl<'a> Activity<'a> for Completing {
    fn offer(&self, node: &Node<'a>, _: &AttemptState, offers: &mut Vec<Offer>) {
        if self.complete_at != Some(node.facts.ideal.stamp()) {
            offers.push(node.slice(Group::Completion, Task::Whole, 1));
        }
    }

    fn step(&mut self, offer: Offer, node: &mut Node<'a>, _: &mut AttemptState<'a>) -> Open {
        let ideal = &mut node.facts.ideal;
        self.complete_at = ideal.completion.run(offer.cost).then(|| ideal.stamp());
        Ok(())
    }
}
