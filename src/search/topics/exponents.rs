//! Chooses values for unknown natural numbers, and uses what is known about exponents.

use itertools::Itertools;
use kernel::statement::VariableId;

use super::powers::POWER;
use super::{Round, Topic};
use crate::algebra::Polynomial;
use crate::search::alphabet::{Nature, UNIT};
use crate::search::matrix::scalar;
use crate::search::tableau::facts::{Open, RuleId};
use crate::search::tuning::Group;

pub const EXPONENTS: Topic = Topic {
    group: Group::Facts,
    applies: |_, state| state.statement.variables.iter().any(|variable| variable.is_natural),
    round: choose,
    delays: &[0, 20_000, 300_000, 5_000_000],
};

fn choose(round: &mut Round) -> Open {
    substitute(round)?;
    let numbers = numbers(round);
    for index in (0..round.facts.instantiators.len()).map(RuleId) {
        let own = &round.facts.instantiators[index];
        let is_natural = |&id: &VariableId| round.state.is_natural(id, &own.bound.fact.scope);
        let unknowns = own.bound.rule.unknowns.iter().copied().filter(is_natural).collect_vec();
        if own.is_retired || unknowns.is_empty() {
            continue;
        }
        for (at, values) in unknowns
            .iter()
            .map(|_| &numbers)
            .multi_cartesian_product()
            .take(6 << round.depth)
            .enumerate()
        {
            if round.facts.literals.note((index, &values)) {
                round.facts.specialise(
                    round.state,
                    index,
                    unknowns.iter().copied().zip(values.into_iter().cloned()).collect(),
                    at * (1 + round.depth),
                );
                round.mark(0);
            }
        }
    }
    Ok(())
}

/// The natural numbers to try: those at hand, their successors, and in deeper rounds their sums.
fn numbers(round: &Round) -> Vec<Polynomial> {
    let alphabet = round.alphabet();
    let is_named = |letter| round.facts.ideal.named.iter().any(|own| own.letter == letter);
    let letters = alphabet
        .letters()
        .filter(|&letter| alphabet.letter(letter).nature == Nature::Natural && !is_named(letter));
    let letters =
        letters.map(Polynomial::letter).collect_vec().into_iter().rev().take(3).collect_vec();
    let plus =
        |number: &Polynomial, constant: i64| number + &Polynomial::one().scaled(&constant.into());
    let mut all = letters.iter().map(|number| plus(number, 1)).collect_vec();
    if round.depth > 0 || all.is_empty() {
        all.extend(
            letters
                .iter()
                .cloned()
                .chain((0..2).map(|constant| plus(&Polynomial::zero(), constant))),
        );
    }
    if round.depth > 1 {
        all.extend(letters.iter().tuple_combinations().map(|(m, n)| plus(&(m + n), 1)));
        all.extend(
            letters.iter().map(|number| plus(number, 2)).chain([plus(&Polynomial::zero(), 2)]),
        );
    }
    if round.depth > 2 {
        all.extend(
            letters.iter().flat_map(|number| [plus(number, 3), plus(&(number + number), 1)]),
        );
        all.extend(letters.iter().tuple_combinations().map(|(m, n)| &plus(m, 1) * &plus(n, 1)));
    }
    all
}

/// Rewrites an exponent that is known to be a successor, or to equal another number.
fn substitute(round: &mut Round) -> Open {
    let (atoms, alphabet) = (round.atoms(POWER), round.alphabet());
    let positive = round.facts.literals.positive.iter().filter(|own| own.matrix.rows == [UNIT]);
    let mut gaps = positive.map(|own| own.matrix.entries[0].clone()).collect_vec();
    if round.state.statement.theory.is_some() {
        let elements = round
            .facts
            .ideal
            .completion
            .elements()
            .filter(|own| own.sort().source == UNIT && own.sort().target == UNIT);
        for element in elements.map(|own| alphabet.canonical(own.polynomial())) {
            // The completion has made it monic.
            let scale = element
                .terms()
                .iter()
                .map(|(_, number)| number.denominator())
                .max()
                .unwrap_or(1.into());
            gaps.extend([element.scaled(&scale), element.scaled(&-&scale)]);
        }
    }
    for atom in atoms.iter().filter(|atom| atom.exponent().entries[0].terms().len() == 1) {
        let (exponent, one) = (atom.exponent(), scalar(Polynomial::one()));
        let number = &exponent.entries[0];
        if !round.facts.literals.has_noted(("successor", number))
            && round.show_positive(&scalar(number - &one.entries[0]), 0)?
        {
            round.facts.literals.note(("successor", number));
            round.cite("natural_difference", &[exponent, &one])?;
        }
        for gap in gaps.iter().filter(|gap| {
            gap.terms().iter().any(|(word, own)| *word == number.terms()[0].0 && own.is_negative())
        }) {
            let other = gap + number;
            if alphabet.is_natural(&other)
                && round.show_positive(&scalar(gap.clone()), 0)?
                && round.show_positive(&scalar(-gap), 0)?
            {
                round.cite("equal_exponents", &[atom.argument(), exponent, &scalar(other)])?;
                round.mark(atom.generation);
            }
        }
    }
    Ok(())
}
