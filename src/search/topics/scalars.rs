//! Scalars form a field, and operators are told apart by vectors.

use itertools::Itertools;
use kernel::statement::{Formula, Involution, ObjectId};

use super::{Round, Topic};
use crate::algebra::{Coefficient, Polynomial};
use crate::search::alphabet::UNIT;
use crate::search::matrix::scalar;
use crate::search::state::{AttemptState, Equation};
use crate::search::tableau::facts::{Facts, Open};
use crate::search::tuning::{self, Group};

/// Divides by what is known not to be zero.
pub const FIELD: Topic =
    Topic { group: Group::Facts, applies: has_field, round: divide, delays: &[0, 20_000] };

/// Splits on whether a scalar is zero, where its inverse would make a rule stronger.
pub const SPLITS: Topic =
    Topic { group: Group::Splits, applies: has_field, round: split, delays: &[0] };

fn has_field(_: &Facts, state: &AttemptState) -> bool {
    state.statement.has_field()
}

fn divide(round: &mut Round) -> Open {
    let (facts, state, depth) = (&mut *round.facts, &mut *round.state, round.depth);
    if facts.ideal.holds(&Equation::scalar(Polynomial::one())) {
        facts.cite(state, "one_is_not_zero", &[])?;
    }
    if facts.ideal.structure.transpose {
        let active =
            facts.ideal.completion.central().map(|own| own.active().iter().cloned().collect_vec());
        for word in active.into_iter().flatten() {
            if !facts.literals.note(("transposed", &word)) {
                continue;
            }
            let value = Polynomial::monomial(Coefficient::ONE, word);
            let polynomial =
                &facts.ideal.alphabet.image(&value, Some(Involution::Transpose)) - &value;
            if !facts.ideal.holds(&Equation::scalar(polynomial)) {
                facts.cite(state, "scalar_transpose", &[scalar(value)])?;
                facts.ideal.completion.run(0);
            }
        }
    }
    // A goal mostly follows without an inverse of its own, so it waits for the second round.
    for known in facts.literals.nonzero.clone().iter().filter(|known| depth > 0 || !known.is_goal) {
        let name = match (known.value.sort.source == UNIT, known.value.sort.target == UNIT) {
            (true, true) if is_unit(&known.value.polynomial, facts) => continue,
            // Linear arithmetic does better with an equation between integers.
            (true, true)
                if known.is_goal
                    && known
                        .value
                        .polynomial
                        .terms()
                        .iter()
                        .all(|(word, _)| facts.ideal.alphabet.is_natural_word(word)) =>
            {
                continue;
            }
            (true, true) => "field",
            (true, false) => "column_has_length",
            (false, true) => "row_has_length",
            (false, false) if binds_vectors(state) => "vectors_separate",
            (false, false) => continue,
        };
        facts.cite(state, name, &[known.value.matrix()])?;
    }
    if depth > 0 && binds_vectors(state) {
        for goal in
            round.goals().iter().filter(|goal| goal.sort.source != UNIT && goal.sort.target != UNIT)
        {
            round.cite("vectors_separate", &[&goal.matrix()])?;
        }
    }
    let (facts, state) = (&mut *round.facts, &mut *round.state);
    // Polarisation needs it, for a hypothesis about all vectors.
    let has_form = facts.instantiators.iter().any(|own| {
        own.bound.rule.premises.is_empty()
            && own.bound.rule.unknowns.len() == 1
            && !own.bound.binds_objects()
    });
    if depth > 0 && has_form && binds_vectors(state) && facts.ideal.imaginary_unit().is_none() {
        facts.cite(state, "imaginary_unit", &[])?;
    }
    Ok(())
}

/// Whether a scalar is a number that has an inverse already.
fn is_unit(value: &Polynomial, facts: &Facts) -> bool {
    matches!(value.terms(), [(word, number)] if word.is_empty() && (number.is_unit_integer() || facts.ideal.structure.rationals))
}

/// Whether the theorem says something of all vectors, or of some.
pub fn binds_vectors(state: &AttemptState) -> bool {
    let statement = state.statement;
    let is_vector = |id: &_| {
        let sort = statement.variable(*id).sort;
        (sort.source == ObjectId::UNIT) != (sort.target == ObjectId::UNIT)
    };
    let binds = |formula: &Formula| {
        formula.binder().is_some_and(|binder| binder.variables.iter().any(is_vector))
    };
    statement.formulas().any(|formula| formula.any(&binds))
}

fn split(Round { facts, state, .. }: &mut Round) -> Open {
    let Some(central) =
        facts.ideal.completion.central().filter(|_| facts.literals.splits < tuning::MOST_SPLITS)
    else {
        return Ok(());
    };
    let (obstacles, size) = (central.obstacles(), central.elements().count());
    facts.ideal.charge(30 * size);
    let is_new = |value: &Polynomial| {
        !is_unit(value, facts)
            && [value.clone(), -value]
                .into_iter()
                .all(|own| !facts.literals.has_noted(("field", &[scalar(own)][..])))
    };
    let obstacles =
        obstacles.into_iter().map(|value| facts.ideal.alphabet.canonical(value)).filter(is_new);
    let Some(simplest) = obstacles.min_by_key(|value| facts.ideal.alphabet.size(value)) else {
        return Ok(());
    };
    facts.literals.splits += 1;
    facts.cite(state, "field", &[scalar(simplest)])
}
