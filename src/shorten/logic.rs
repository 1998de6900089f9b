//! The steps of a proof that take formulas apart.

use kernel::proof::{Proof, Step, StepId, Verified};
use kernel::statement::{Shape, Signed};
use rustc_hash::FxHashMap;

/// Redirects references to a repeated step to its first copy. The other copies stay, unused.
pub fn share(steps: &[Step]) -> Vec<Step> {
    let mut firsts: Vec<StepId> = Vec::with_capacity(steps.len());
    let mut shared: Vec<Step> = Vec::with_capacity(steps.len());
    let mut alike: FxHashMap<(StepId, usize), Vec<StepId>> = FxHashMap::default();
    for (at, step) in StepId::all().zip(steps) {
        let step = step.clone().map(|premise| firsts[premise]);
        let key = match step {
            Step::Denial {} | Step::Lemma { .. } | Step::Fact { .. } => Some((StepId(0), 0)),
            Step::Hypothesis { index } => Some((StepId(0), index)),
            Step::Part { of, index } => Some((of, index)),
            Step::Instance { of, .. } => Some((of, 0)),
            _ => None,
        };
        firsts.push(key.map_or(at, |key| {
            let alike = alike.entry(key).or_default();
            let first = alike.iter().copied().find(|&other| shared[other] == step);
            alike.extend(first.is_none().then_some(at));
            first.unwrap_or(at)
        }));
        shared.push(step);
    }
    shared
}

/// The same proof, with a step for every equation in the hypotheses and in the conjunctions that it
/// derives. An equation that the search did not use may still shorten an identity.
pub fn unfold(verified: &Verified) -> Proof {
    let (statement, proof) = (verified.statement(), verified.proof());
    let mut steps = Vec::new();
    for (index, hypothesis) in statement.hypotheses.iter().enumerate() {
        add_equations(
            Step::Hypothesis { index },
            Signed::new(&hypothesis.formula, true),
            &mut steps,
        );
    }
    let mut positions: Vec<StepId> = Vec::new();
    for (step, line) in proof.steps.iter().zip(verified.lines()) {
        let step = step.clone().map(|premise| positions[premise]);
        positions.push(StepId(steps.len()));
        match line.fact.compound() {
            Some((signed, _))
                if matches!(signed.shape(), Shape::Conjunction(_))
                    && !matches!(step, Step::Part { .. }) =>
            {
                add_equations(step, signed, &mut steps);
            }
            _ => steps.push(step),
        }
    }
    Proof { steps }
}

/// Adds `step`, which states `signed`, and its parts, if it is an equation or a conjunction.
fn add_equations(step: Step, signed: Signed, steps: &mut Vec<Step>) {
    match signed.shape() {
        Shape::Equation(..) => steps.push(step),
        Shape::Conjunction(parts) => {
            let of = StepId(steps.len());
            steps.push(step);
            for (index, part) in parts.into_iter().enumerate() {
                add_equations(Step::Part { of, index }, part, steps);
            }
        }
        _ => {}
    }
}
