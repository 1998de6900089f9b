//! Random matrices that satisfy the premises of a statement, for testing what is claimed to be true.

use std::collections::BTreeMap;

use fastrand::Rng;
use kernel::counterexample::Counterexample;
use kernel::statement::{Formula, Hypothesis, Origin, Statement, Theory};

use super::goals::Goals;
use super::plan::Memory;
use super::ring::{Ring, Scalars};
use super::trial;

const LARGEST: usize = 4;
const TRIAL_WORK: u64 = 60_000;

/// Values of sizes 0 to 4 that satisfy the hypotheses, and the premises of the conclusion. There are at
/// most `each` for every greatest size, and as many with some size 0. They are real under `real_matrices`,
/// complex under another theory, and else in turn rational and modulo 2 and 3.
pub fn samples(statement: &Statement, trials: usize, each: usize) -> Vec<Counterexample> {
    let mut premises = statement.entrywise().expect("it is small").statement.into_owned();
    let mut claim = std::mem::replace(&mut premises.conclusion, Formula::Or(Vec::new()));
    while let Formula::Implies(premise, rest) = claim {
        premises
            .hypotheses
            .push(Hypothesis { origin: Origin::Assumption(None), formula: *premise });
        claim = *rest;
    }
    let mut goals = Goals::new(&premises);
    (goals.has_unit, goals.allows_spans) = (statement.has_unit(), false);
    let (mut random, mut found) = (Rng::with_seed(1), BTreeMap::<_, Vec<_>>::new());
    for at in 0..trials {
        let scalars = match at % 3 {
            1 | 2 if !statement.structure.rationals => Scalars::Modulo(1 + at as i64 % 3),
            _ => Scalars::Rationals,
        };
        let is_complex =
            matches!(statement.theory, Some(Theory::Hilbert | Theory::ComplexMatrices));
        let (ring, size) = (Ring::new(scalars, is_complex, TRIAL_WORK), 1 + at % LARGEST);
        let outcome = trial::attempt(&goals, &ring, size, &mut Memory::default(), random.fork());
        if let Some(Counterexample::Matrices(model)) = outcome.found.map(|one| one.counterexample) {
            let objects = model.interpretation.parameters.objects.iter();
            let sizes = objects.map(|object| model.dimensions[object.is as usize]);
            let alike = found.entry((sizes.clone().min() == Some(0), sizes.max())).or_default();
            let model = Counterexample::Matrices(model);
            if alike.len() < each && !alike.contains(&model) {
                alike.push(model);
            }
        }
    }
    found.into_values().flatten().collect()
}
