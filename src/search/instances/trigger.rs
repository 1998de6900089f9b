//! Cancellation laws that hide in unconditional axioms.
//!
//! If every `x` is `x x y` for some `y`, or is `x^3`, then `x x = 0` gives `x = 0`. So the
//! solutions of `x x = 0` are instances worth having, though the axiom has no premise.

use super::redundancy::demands;
use super::rule::{BoundRule, Trigger};
use crate::algebra::Letter;
use crate::search::alphabet::{as_unknown, unknown};
use crate::search::solver::System;
use crate::search::state::{AttemptState, Ideal};

/// Finds an equation among the conclusions that has the unknown alone as one term, and
/// this product in all the others.
pub fn find_trigger(
    state: &mut AttemptState,
    ideal: &mut Ideal,
    bound: &BoundRule,
) -> Option<Trigger> {
    let rule = &bound.rule;
    let (&[id], [], &[conclusion]) =
        (&rule.unknowns[..], &rule.premises[..], &rule.conclusions[..])
    else {
        return None;
    };
    let mut scope = bound.open_scope(&bound.placements(state, ideal).next()?)?;
    let mut system = System::default();
    system.unknowns.push(state.variable_sort(id, &scope));
    demands(state, ideal, conclusion, &mut scope, &mut system)?;
    let is_own = |&letter: &Letter| matches!(as_unknown(letter), Some((0, _)));
    system.equations.iter().find_map(|equation| {
        let words = equation.polynomial.terms().iter().map(|(word, _)| word);
        let (bare, others): (Vec<_>, Vec<_>) = words.partition(|word| word[..] == [unknown(0)]);
        let mut pairs = others.first().filter(|_| !bare.is_empty())?.windows(2);
        let is_common = |pair: &[Letter]| others.iter().all(|w| w.windows(2).any(|p| p == pair));
        let pair = pairs.find(|pair| pair.iter().all(is_own) && is_common(pair))?;
        Some(Trigger([pair[0], pair[1]]))
    })
}
