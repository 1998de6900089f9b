//! Drops the steps that the last one does not need, and puts the others in reading order.
//!
//! A step needs its premises, and the steps that introduce the names that it mentions. Each step
//! is moved to just before its first use, and a calculation after the goal that it serves.

use kernel::proof::{Proof, Step, StepId};

use crate::steps::{Needs, dependencies, is_calculation};

/// The steps that `last` needs. A step may refer to a later one, but not in a cycle.
pub fn prune(steps: Vec<Step>, last: StepId) -> Proof {
    let needs = dependencies(&steps);
    let mut order = Vec::new();
    let mut is_seen = vec![false; steps.len()];
    let mut pending = vec![(last, false)];
    while let Some((at, is_ready)) = pending.pop() {
        if is_ready {
            order.push(at);
        } else if !std::mem::replace(&mut is_seen[at], true) {
            let Needs { premises, names } = &needs[at];
            let mut next: Vec<StepId> = premises.iter().chain(names).copied().collect();
            if matches!(steps[at], Step::Contradiction { .. }) {
                next.sort_by_key(|&premise| is_calculation(&steps[premise]));
            }
            pending.push((at, true));
            pending.extend(next.into_iter().rev().map(|premise| (premise, false)));
        }
    }
    let mut positions = vec![StepId(0); steps.len()];
    for (position, &at) in StepId::all().zip(&order) {
        positions[at] = position;
    }
    let mut steps: Vec<Option<Step>> = steps.into_iter().map(Some).collect();
    let steps = order.iter().filter_map(|&at| steps[at].take());
    Proof { steps: steps.map(|step| step.map(|premise| positions[premise])).collect() }
}
