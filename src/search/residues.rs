//! What is left of a goal's other equations when one of them is solved.
//!
//! If `e a = a` has the solution `f`, then `f b - b` is what stands between `f` and
//! `e b = b`. Such a term is a likely instance for the hypotheses.

use std::ops::ControlFlow::Break;

use super::context::{Context, Equation};
use super::instance::Known;
use super::scope::Desk;
use super::solver::{Demand, Solver, substitute};

const MOST_EQUATIONS: usize = 6;

pub fn residues(
    desk: &mut Desk,
    context: &mut Context,
    known: &Known,
    budget: u64,
) -> Vec<Equation> {
    let objects = known.placements(desk, context).next();
    let system = objects.and_then(|objects| known.system(desk, context, &objects));
    let Some(system) =
        system.filter(|system| (2..=MOST_EQUATIONS).contains(&system.equations.len()))
    else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for equation in &system.equations {
        let limit = context.work() + budget / system.equations.len() as u64;
        let mut solver = Solver {
            context,
            techniques: desk.techniques,
            demand: Demand::One,
            sink: &mut |context, values| {
                if values.iter().any(|value| !value.is_zero()) {
                    let values: Vec<_> = values.iter().cloned().map(Some).collect();
                    found.extend(
                        system
                            .equations
                            .iter()
                            .filter_map(|e| substitute(context, e, &values)),
                    );
                }
                Break(())
            },
            guesses: &[],
            starved: false,
        };
        let alone = system.with_equations(vec![equation.clone()]);
        _ = solver.solve(&alone, &vec![None; system.unknowns.len()], limit);
    }
    found
}
