//! To show that a term is a certain inverse, it is enough to check the equations that determine it.

use super::{Round, Topic};
use crate::search::alphabet::Matrix;
use crate::search::matrix;
use crate::search::state::{AttemptState, Equation, NewValues};
use crate::search::tableau::facts::{Facts, Open};
use crate::search::tuning::Group;

pub const UNIQUENESS: Topic = Topic {
    group: Group::Facts,
    applies: |facts, _| facts.literals.nonzero.iter().any(|known| known.is_goal),
    round: compare,
    delays: &[10_000],
};

fn compare(Round { facts, state, .. }: &mut Round) -> Open {
    for goal in facts.literals.nonzero.clone().iter().filter(|known| known.is_goal) {
        let [left, right] = &goal.sides;
        for (inverse, other) in [(left, right), (right, left)] {
            let Some(of) = inverted(facts, state, inverse) else {
                continue;
            };
            let is_square = of.rows == of.columns;
            for (name, fits) in [("pinv_unique", true), ("group_inverse_unique", is_square)] {
                if fits {
                    facts.cite(state, name, &[of.clone(), inverse.clone(), other.clone()])?;
                }
            }
        }
    }
    Ok(())
}

/// If `value` is a letter that stands for a `some` term, and is an inner inverse of that term's
/// argument, returns the argument.
fn inverted(facts: &mut Facts, state: &mut AttemptState, value: &Matrix) -> Option<Matrix> {
    let (statement, scope) = (state.statement, state.parameters.clone());
    let id = statement
        .parameters
        .variables
        .iter()
        .find(|&&id| scope.value(id) == value.entries.first())?;
    let [argument] = &statement.variable(*id).call.as_ref()?.arguments[..] else {
        return None;
    };
    let sort = scope.sort(state.sorts.given(statement.sort_of(argument)))?;
    let polynomial = state.evaluate(&mut facts.ideal, argument, &scope, NewValues::Refuse)?;
    let of = Equation { polynomial, sort }.matrix();
    if (&of.rows, &of.columns) != (&value.columns, &value.rows) {
        return None;
    }
    let alphabet = &facts.ideal.alphabet;
    let mut gap = matrix::difference(
        &matrix::product(alphabet, &matrix::product(alphabet, &of, value), &of),
        &of,
    );
    facts.ideal.holds(&Equation { polynomial: gap.entries.remove(0), sort }).then_some(of)
}
