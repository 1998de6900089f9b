//! What holds because matrices are finite, for statements that need not mention traces or ranks.

use itertools::Itertools;

use super::scalars::binds_vectors;
use super::{Round, Topic};
use crate::algebra::Polynomial;
use crate::search::alphabet::{Matrix, SCALAR, UNIT};
use crate::search::matrix;
use crate::search::state::Equation;
use crate::search::tableau::facts::Open;
use crate::search::tuning::Group;

pub const DIMENSION: Topic = Topic {
    group: Group::Facts,
    applies: |_, state| state.statement.is_finite(),
    round: count,
    delays: &[5000, 30_000, 200_000, 600_000],
};

fn count(round: &mut Round) -> Open {
    for (left, right) in one_sided_inverses(round) {
        let defect =
            matrix::difference(&matrix::identity(&right.rows), &round.times(&right, &left));
        if !round.vanishes(&defect) {
            round.cite("traceless_idempotent", &[&defect])?;
        }
    }
    let alphabet = round.alphabet();
    for object in alphabet.objects().skip(1) {
        let dimension = alphabet.trace(&Polynomial::one(), object).map(matrix::scalar);
        if let Some(dimension) = dimension.as_ref().filter(|_| round.depth > 1) {
            round.facts.ideal.notice(&Equation::scalar(dimension.entries[0].clone()));
        }
        if dimension.is_some_and(|own| round.vanishes(&own)) {
            round.cite("traceless_idempotent", &[&matrix::identity(&[object])])?;
        }
    }
    if round.depth == 0 {
        return Ok(());
    }
    for goal in round.goals().iter().filter(|goal| goal.sort != SCALAR).map(|goal| goal.matrix()) {
        let reduced = round.reduced(&goal);
        if goal.rows == goal.columns && reduced.entries[0].terms().len() <= 12 {
            let square = round.times(&reduced, &reduced);
            for own in [reduced.clone(), matrix::negated(&reduced)] {
                if round.are_equal(&square, &own) {
                    round.cite("traceless_idempotent", &[&own])?;
                }
            }
        }
        // The trace of the square has the square of this many terms.
        if reduced.entries[0].terms().len() <= 4 << round.depth
            && round.facts.literals.note(("faithful", &goal))
        {
            round.cite("trace_is_faithful", &[&reduced])?;
        }
    }
    for wanted in [round.wanted_inverses(), round.wanted_kernels()].concat() {
        round.cite("singular_has_kernel", &[&wanted])?;
    }
    if round.depth >= 2 {
        let known = round.facts.literals.nonzero.clone();
        for value in known
            .iter()
            .map(|own| own.value.matrix())
            .filter(|own| own.columns != [UNIT] && own.rows != [UNIT])
        {
            if round.seeks_witnesses()
                || !round.goals().iter().any(|goal| goal.matrix() == value)
                || known.len() > 1
            {
                round.cite("vectors_separate", &[&value])?;
            }
        }
        let squares = round
            .operators()
            .into_iter()
            .filter(|own| own.rows == own.columns && own.rows != [UNIT]);
        for square in
            squares.take(2).filter(|_| round.depth > 2 && binds_vectors(round.state)).collect_vec()
        {
            round.cite("singular_has_kernel", &[&square])?;
            round.cite("eigenvector_exists", &[&square])?;
        }
        if round.depth > 2
            && round.seeks_witnesses()
            && round.facts.ideal.imaginary_unit().is_none()
        {
            round.cite("imaginary_unit", &[])?;
        }
    }
    Ok(())
}

/// The pairs `(u, v)` with `u v = I` that the first rules show.
fn one_sided_inverses(round: &mut Round) -> Vec<(Matrix, Matrix)> {
    let elements = round.facts.ideal.completion.elements().take(60);
    let elements = elements.map(|element| (element.polynomial(), element.sort())).collect_vec();
    let mut found = Vec::new();
    for (polynomial, sort) in elements.into_iter().filter(|(_, sort)| sort.source != UNIT) {
        if let Some((_, number)) = polynomial.terms().last().filter(|(word, _)| word.is_empty()) {
            let product = &Polynomial::one() - &polynomial.scaled(&(&1.into() / number));
            found.extend(round.factorisations(&Matrix::single(
                round.alphabet().canonical(product),
                sort.source,
                sort.target,
            )));
        }
    }
    found.truncate(8);
    found
}
