//! What the steps of a proof rest on, and how long its identities are once written out.

use kernel::proof::{Entries, Polynomial, Proof, Step, StepId};
use rustc_hash::FxHashMap;

const LONGEST: usize = 100_000;

/// The steps that one step cannot do without.
pub struct Needs {
    pub premises: Vec<StepId>,
    /// The steps that introduce its objects and operators.
    pub names: Vec<StepId>,
}

fn words(polynomials: &[Polynomial]) -> Vec<&String> {
    polynomials.iter().flatten().map(|(_, word)| word).collect()
}

fn in_matrices<'s>(all: impl Iterator<Item = &'s Entries>) -> (Vec<&'s String>, Vec<&'s String>) {
    let (mut objects, mut all_words) = (Vec::new(), Vec::new());
    for ((source, target), entries) in all {
        objects.extend([source, target]);
        all_words.extend(words(entries));
    }
    (objects, all_words)
}

/// The objects and the words that a step mentions.
fn mentions(step: &Step) -> (Vec<&String>, Vec<&String>) {
    match step {
        Step::Instance { objects, operators, .. } => (objects.iter().collect(), words(operators)),
        Step::Define { sort, value, .. } => {
            (vec![&sort.0, &sort.1], words(std::slice::from_ref(value)))
        }
        Step::Apply { arguments, .. } => (Vec::new(), words(arguments)),
        Step::Cofactors { sort, claim, summands } => {
            let mut words = words(std::slice::from_ref(claim));
            words.extend(summands.iter().flat_map(|(_, left, _, right)| [left, right]));
            (vec![&sort.0, &sort.1], words)
        }
        Step::Congruence { left, right, .. } => (Vec::new(), vec![left, right]),
        Step::Name { arguments, .. } => in_matrices(arguments.iter()),
        Step::Positive { claim, squares, .. } => {
            in_matrices(squares.iter().filter_map(|square| square.2.as_ref()).chain([claim]))
        }
        _ => (Vec::new(), Vec::new()),
    }
}

/// The direct dependencies of each step, in the order of the steps.
pub fn dependencies(steps: &[Step]) -> Vec<Needs> {
    let mut objects: FxHashMap<&str, StepId> = FxHashMap::default();
    let mut operators: FxHashMap<&str, StepId> = FxHashMap::default();
    for (at, step) in StepId::all().zip(steps) {
        match step {
            Step::Choose { objects: new_objects, operators: new_operators, .. } => {
                objects.extend(new_objects.iter().map(|name| (name.as_str(), at)));
                operators.extend(new_operators.iter().map(|name| (name.as_str(), at)));
            }
            Step::Object { name } => _ = objects.insert(name, at),
            Step::Define { name, .. }
            | Step::Apply { name, .. }
            | Step::Name { name, .. }
            | Step::Induction { name, .. } => _ = operators.insert(name, at),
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
            let summands = own_objects.into_iter().flat_map(|object| object.split(" + "));
            names.extend(summands.filter_map(|name| objects.get(name)));
            names.sort_unstable();
            names.dedup();
        }
        let premises = step.premises();
        Needs { premises, names }
    };
    steps.iter().map(needs).collect()
}

/// Whether a step only calculates: it combines equations, or applies an involution to one.
pub fn is_calculation(step: &Step) -> bool {
    matches!(step, Step::Cofactors { .. } | Step::Image { .. })
}

/// The most summands in a claim, once each premise that is itself a calculation is replaced by its
/// summands. A claim is an equation that a step other than a calculation uses. `None` past 100,000.
pub fn longest_identity(proof: &Proof) -> Option<usize> {
    let mut lengths: Vec<usize> = Vec::with_capacity(proof.steps.len());
    let mut longest = 0;
    for step in &proof.steps {
        let premises = step.premises().into_iter();
        lengths.push(if is_calculation(step) {
            premises.fold(0, |sum, premise| lengths[premise].saturating_add(sum))
        } else {
            let claims = premises.filter(|&claim| is_calculation(&proof.steps[claim]));
            longest = claims.map(|claim| lengths[claim]).fold(longest, usize::max);
            1
        });
    }
    (longest <= LONGEST).then_some(longest)
}
