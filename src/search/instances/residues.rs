//! What is left of a goal's other equations when one of them is solved.
//!
//! If `e a = a` has the solution `f`, then `f b - b` is what stands between `f` and
//! `e b = b`. Such a term is a likely instance for the hypotheses.

use super::rule::BoundRule;
use crate::search::solver::{Solver, substitute};
use crate::search::state::{AttemptState, Equation, Ideal};
use crate::search::tuning;

pub fn residues(
    state: &mut AttemptState,
    ideal: &mut Ideal,
    bound: &BoundRule,
    guesses: &[Equation],
    budget: u64,
) -> Vec<Equation> {
    let objects = bound.placements(state, ideal).next();
    let system = objects.and_then(|objects| bound.system(state, ideal, &objects));
    let Some(system) = system
        .filter(|system| (2..=tuning::MOST_RESIDUE_EQUATIONS).contains(&system.equations.len()))
    else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for equation in &system.equations {
        let alone = system.with_equations(vec![equation.clone()]);
        let budget = budget / system.equations.len() as u64;
        let open = vec![None; alone.unknowns.len()];
        let (mut solutions, _) =
            Solver::guided(ideal, state.techniques, (&alone, &open), (budget, 1), guesses);
        let values = solutions.pop().unwrap_or_default();
        if values.iter().any(|value| !value.is_zero()) {
            let values: Vec<_> = values.into_iter().map(Some).collect();
            found.extend(system.equations.iter().filter_map(|e| substitute(ideal, e, &values)));
        }
    }
    found
}
