//! Drops the steps that the last one does not need, and puts the others in reading order.
//!
//! A step needs its premises, and the steps that introduce the names that it mentions. Each step
//! is moved to just before its first use, and a calculation after the goal that it serves.

use rustc_hash::FxHashMap;

use super::measure::is_calculation;
use crate::certificate::proof::{Polynomial, Proof, Step, StepId};

/// The steps that one step cannot do without.
pub struct Needs {
    pub premises: Vec<StepId>,
    /// The steps that introduce its objects and operators.
    pub names: Vec<StepId>,
}

pub fn premises(step: &Step) -> Vec<StepId> {
    match step {
        Step::Cofactors { summands, .. } => summands.iter().map(|summand| summand.2).collect(),
        &Step::Instance { of, .. } => vec![of],
        _ => step
            .clone()
            .premises_mut()
            .into_iter()
            .map(|id| *id)
            .collect(),
    }
}

fn words(polynomials: &[Polynomial]) -> Vec<&String> {
    polynomials.iter().flatten().map(|(_, word)| word).collect()
}

/// The objects and the words that a step mentions.
fn mentions(step: &Step) -> (Vec<&String>, Vec<&String>) {
    match step {
        Step::Instance {
            objects, operators, ..
        } => (objects.iter().collect(), words(operators)),
        Step::Define { sort, value, .. } => {
            (vec![&sort.0, &sort.1], words(std::slice::from_ref(value)))
        }
        Step::Apply { arguments, .. } => (Vec::new(), words(arguments)),
        Step::Cofactors {
            sort,
            claim,
            summands,
        } => {
            let mut words = words(std::slice::from_ref(claim));
            words.extend(
                summands
                    .iter()
                    .flat_map(|(_, left, _, right)| [left, right]),
            );
            (vec![&sort.0, &sort.1], words)
        }
        Step::Congruence { left, right, .. } => (Vec::new(), vec![left, right]),
        _ => (Vec::new(), Vec::new()),
    }
}

/// One for each step.
pub fn dependencies(steps: &[Step]) -> Vec<Needs> {
    let mut objects: FxHashMap<&str, StepId> = FxHashMap::default();
    let mut operators: FxHashMap<&str, StepId> = FxHashMap::default();
    for (at, step) in steps.iter().enumerate() {
        match step {
            Step::Choose {
                objects: new_objects,
                operators: new_operators,
                ..
            } => {
                objects.extend(new_objects.iter().map(|name| (name.as_str(), at)));
                operators.extend(new_operators.iter().map(|name| (name.as_str(), at)));
            }
            Step::Object { name } => _ = objects.insert(name, at),
            Step::Define { name, .. } | Step::Apply { name, .. } => _ = operators.insert(name, at),
            _ => {}
        }
    }
    let needs = |step| {
        let mut names = Vec::new();
        if !objects.is_empty() || !operators.is_empty() {
            let (own_objects, words) = mentions(step);
            let letters = words.into_iter().flat_map(|word| word.split(' '));
            let stems =
                letters.map(|letter| letter.split_once('^').map_or(letter, |(stem, _)| stem));
            names.extend(stems.filter_map(|stem| operators.get(stem)));
            names.extend(
                own_objects
                    .into_iter()
                    .filter_map(|name| objects.get(&**name)),
            );
            names.sort_unstable();
            names.dedup();
        }
        let premises = premises(step);
        Needs { premises, names }
    };
    steps.iter().map(needs).collect()
}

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
    let mut positions = vec![0; steps.len()];
    for (position, &at) in order.iter().enumerate() {
        positions[at] = position;
    }
    let mut steps: Vec<Option<Step>> = steps.into_iter().map(Some).collect();
    let mut steps: Vec<Step> = order.iter().filter_map(|&at| steps[at].take()).collect();
    for premise in steps.iter_mut().flat_map(Step::premises_mut) {
        *premise = positions[*premise];
    }
    Proof { steps }
}
