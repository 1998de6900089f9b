//! Linear arithmetic on natural numbers and real scalars.

use super::{Round, Topic};
use crate::algebra::Polynomial;
use crate::search::alphabet::{Matrix, SCALAR, UNIT};
use crate::search::matrix::{negated, scalar};
use crate::search::tableau::facts::Open;
use crate::search::tuning::Group;

pub const ARITHMETIC: Topic = Topic {
    group: Group::Facts,
    applies: |facts, _| {
        !facts.literals.positive.is_empty()
            || !facts.literals.denied.is_empty()
            || !facts.ideal.named.is_empty()
    },
    round: compare,
    delays: &[0, 3000],
};

/// An integer as the difference of two natural numbers.
fn sides(of: &Matrix) -> [Matrix; 2] {
    [false, true].map(|sign| {
        let terms = of.entries[0].terms().iter().filter(|(_, number)| number.is_negative() == sign);
        scalar(Polynomial::from_terms(terms.map(|(word, number)| (word.clone(), number.abs()))))
    })
}

/// The first round goes for the goals themselves, which makes proofs that are easy to read.
fn compare(round: &mut Round) -> Open {
    let has_theory = round.state.statement.theory.is_some();
    let denied = round.facts.literals.denied.clone();
    for goal in denied.iter().map(|own| &own.matrix).filter(|own| own.rows == [UNIT]) {
        round.show_positive(goal, 0)?;
    }
    for goal in round
        .goals()
        .iter()
        .filter(|goal| has_theory && goal.sort == SCALAR)
        .map(|goal| goal.matrix())
    {
        if round.show_positive(&goal, 0)? && round.show_positive(&negated(&goal), 0)? {
            round.cite("order_is_antisymmetric", &[&goal])?;
        }
    }
    round.show_positive(&scalar(-&Polynomial::one()), 0)?;
    if round.depth == 0 {
        return Ok(());
    }
    for goal in denied.iter().map(|own| &own.matrix) {
        if round.is_integer(goal) {
            let [larger, smaller] = sides(goal);
            round.cite("naturals_ordered", &[&larger, &smaller])?;
        }
    }
    // An integer that is not zero is at least 1 or at most -1.
    for value in round
        .facts
        .literals
        .nonzero
        .clone()
        .iter()
        .filter(|own| !own.is_goal)
        .map(|own| own.value.matrix())
    {
        if has_theory && round.is_integer(&value) {
            let [larger, smaller] = sides(&value);
            round.cite("naturals_differ", &[&larger, &smaller])?;
        }
    }
    if has_theory { round.squeeze(&scalar(Polynomial::zero()), 0) } else { Ok(()) }
}
