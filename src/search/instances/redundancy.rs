//! Tests whether an instance is redundant: whether the branch makes its conclusion true already.
//!
//! The test only steers the search, so it may miss a redundancy.

use std::sync::Arc;

use kernel::statement::{Shape, Signed, VariableId};

use crate::algebra::Polynomial;
use crate::clauses::{Side, side};
use crate::search::alphabet::{MOST_UNKNOWNS, unknown};
use crate::search::solver::{Solver, System};
use crate::search::state::{AttemptState, Ideal, NewValues, Scope};

/// Whether the ideal makes `formula` true. Up to `budget` goes into each search for a witness.
pub fn is_redundant(
    state: &mut AttemptState,
    ideal: &mut Ideal,
    formula: Signed,
    scope: &Arc<Scope>,
    budget: u64,
) -> bool {
    let holds = |part| is_redundant(state, ideal, part, scope, budget);
    match formula.shape() {
        Shape::Conjunction(parts) => parts.into_iter().all(holds),
        Shape::Disjunction(_) if formula.denied_chain().is_some() => false,
        Shape::Disjunction(parts) => parts.into_iter().any(holds),
        Shape::Equation(left, right) => {
            let equation = state.equation(ideal, (left, right), scope, NewValues::Refuse);
            equation.is_some_and(|equation| ideal.holds(&equation))
        }
        Shape::Existential(..) => {
            let mut system = System::default();
            demands(state, ideal, formula, &mut Scope::inside(scope), &mut system).is_some()
                && Solver::first(ideal, state.techniques, &system, budget).is_some()
        }
        Shape::Disequation(..) | Shape::Inequality(..) | Shape::Universal(..) => false,
    }
}

/// Adds to `system` the unknowns and the equations of an existential formula.
///
/// Universal parts, such as "and it is the only one", are left out: they are met at the
/// zero instance, from which linearity carries them to the others.
pub fn demands(
    state: &mut AttemptState,
    ideal: &mut Ideal,
    formula: Signed,
    scope: &mut Scope,
    system: &mut System,
) -> Option<()> {
    match formula.shape() {
        Shape::Equation(left, right) => {
            (system.equations).push(state.equation(
                ideal,
                (left, right),
                scope,
                NewValues::Refuse,
            )?);
        }
        Shape::Conjunction(parts) => {
            for part in parts {
                demands(state, ideal, part, scope, system)?;
            }
        }
        Shape::Existential(binder, body) => {
            let open: Vec<_> =
                binder.variables.iter().filter(|&id| scope.value(*id).is_none()).collect();
            for &id in open {
                let index = Some(system.unknowns.len()).filter(|&i| i < MOST_UNKNOWNS / 2)?;
                system.unknowns.push(scope.sort(state.sorts_of(scope).variable(id)?)?);
                scope.values.insert(id, Polynomial::letter(unknown(index)));
            }
            demands(state, ideal, body, scope, system)?;
        }
        Shape::Universal(..) if side(formula) == Side::Case => {}
        _ => return None,
    }
    Some(())
}

/// Whether a universal formula stands under the existential quantifiers of `formula`.
pub fn has_universal_part(formula: Signed) -> bool {
    match formula.shape() {
        Shape::Universal(..) => true,
        Shape::Existential(_, body) => has_universal_part(body),
        Shape::Conjunction(parts) => parts.into_iter().any(has_universal_part),
        _ => false,
    }
}

/// Whether one of the equations that [`demands`] lists mentions one of `variables`.
pub fn demands_mention(formula: Signed, variables: &[VariableId]) -> bool {
    match formula.shape() {
        Shape::Equation(left, right) => {
            variables.iter().any(|&id| left.mentions(id) || right.mentions(id))
        }
        Shape::Existential(_, body) => demands_mention(body, variables),
        Shape::Conjunction(parts) => parts.into_iter().any(|part| demands_mention(part, variables)),
        _ => false,
    }
}
