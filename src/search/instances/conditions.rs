//! Equations that a witness must meet, since the goal says something of it for all operators.
//!
//! If `G S Z = 0` is to hold whenever `X Z = 0`, and `X M = 0` is known, then `G S M = 0`. If `P` is to be
//! idempotent, and `P Z = Z` is to imply `A Z = 0`, then `A P = 0`.

use std::sync::Arc;

use itertools::Itertools;
use kernel::statement::{Shape, Signed};

use super::redundancy::demands;
use super::rule::{BoundRule, Choice};
use crate::algebra::{Object, Polynomial};
use crate::clauses::{Rule, Side, side};
use crate::search::alphabet::{MOST_UNKNOWNS, unknown};
use crate::search::solver::{Solver, System, is_linear, mentioned};
use crate::search::state::{AttemptState, Equation, Fact, Ideal};
use crate::search::tuning;

/// Adds to the premises of a goal what its universal parts say at some values.
pub fn add_conditions<'a>(
    state: &mut AttemptState<'a>,
    ideal: &mut Ideal,
    (bound, objects): (&BoundRule<'a>, &[Object]),
    system: &mut System,
    budget: u64,
) {
    let mut parts = Vec::new();
    if bound.is_goal() && bound.matters.contains(&true) {
        bound
            .rule
            .conclusions
            .iter()
            .for_each(|&part| universal_parts(part.opposite(), &mut parts));
    }
    let Some(scope) = bound.open_scope(objects).filter(|_| !parts.is_empty()).map(Arc::new) else {
        return;
    };
    let (outer, limit) = (system.clone(), ideal.work() + 2 * budget);
    for rule in parts.into_iter().flat_map(Rule::all) {
        let [conclusion] = rule.conclusions[..] else {
            continue;
        };
        let inner =
            BoundRule::new(state, Fact { scope: Arc::clone(&scope), ..bound.fact.clone() }, rule);
        for objects in inner.placements(state, ideal) {
            if ideal.work() > limit || side(conclusion) != Side::Case {
                break;
            }
            for values in instances(state, ideal, (&inner, &objects), &outer, budget / 4) {
                let mut scope = inner.scope(&Choice { objects: objects.clone(), values });
                let mut larger = system.clone();
                if demands(state, ideal, conclusion, &mut scope, &mut larger).is_some()
                    && larger.equations[system.equations.len()..].iter().all(is_linear)
                {
                    *system = larger;
                }
            }
        }
    }
}

fn universal_parts<'a>(formula: Signed<'a>, found: &mut Vec<Signed<'a>>) {
    match formula.shape() {
        _ if formula.chain().is_some() => {}
        Shape::Conjunction(parts) => {
            parts.into_iter().for_each(|part| universal_parts(part, found))
        }
        Shape::Universal(..) => found.push(formula),
        _ => {}
    }
}

/// Lists values that meet the premises of a universal part: known terms, or a witness itself.
fn instances(
    state: &mut AttemptState,
    ideal: &mut Ideal,
    (inner, objects): (&BoundRule, &[Object]),
    outer: &System,
    budget: u64,
) -> Vec<Vec<Polynomial>> {
    let (witnesses, count) = (outer.unknowns.len(), inner.rule.unknowns.len());
    if witnesses + count > MOST_UNKNOWNS / 2 {
        return Vec::new();
    }
    let letter = |index| Polynomial::letter(unknown(index));
    let scope = |values| inner.scope(&Choice { objects: objects.to_vec(), values });
    let open = scope((witnesses..witnesses + count).map(letter).collect());
    let sorts = inner.rule.unknowns.iter().map(|&id| state.variable_sort(id, &open)).collect_vec();
    let Some(equations) = inner.premises(state, ideal, &open) else {
        return Vec::new();
    };
    if mentioned(&equations).first().is_none_or(|&first| first >= witnesses) {
        let system = System {
            unknowns: [&outer.unknowns[..], &sorts].concat(),
            equations,
            ..System::default()
        };
        let start = (0..witnesses + count)
            .map(|index| (index < witnesses).then(Polynomial::zero))
            .collect();
        let (found, _) = Solver::some(
            ideal,
            state.techniques,
            (&system, &start),
            budget,
            1 + tuning::MOST_CONDITIONS,
        );
        let found = found.into_iter().map(|values| values[witnesses..].to_vec());
        return found.filter(|values| !values.iter().all(Polynomial::is_zero)).collect();
    }
    let is_given = |premise: &Equation| {
        let is_it = |own: &Equation| {
            own.polynomial == premise.polynomial || own.polynomial == -&premise.polynomial
        };
        premise.polynomial.is_zero() || outer.equations.iter().any(is_it)
    };
    let fitting =
        outer.unknowns.iter().positions(|&sort| sorts == [sort]).map(|index| vec![letter(index)]);
    fitting
        .filter(|values| {
            inner
                .premises(state, ideal, &scope(values.clone()))
                .is_some_and(|all| all.iter().all(is_given))
        })
        .collect()
}
