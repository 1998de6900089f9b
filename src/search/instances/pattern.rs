//! Fits a polynomial in unknowns to one without.
//!
//! `x y` fits a word at each place where it can be cut, and `x + y` fits a sum at its first term.

use itertools::Itertools;

use crate::algebra::{Coefficient, Letter, Polynomial};
use crate::search::alphabet::as_unknown;
use crate::search::solver::Partial;

fn bind(partial: &Partial, letter: Letter, value: Polynomial) -> Option<Partial> {
    let (index, None) = as_unknown(letter)? else {
        return None;
    };
    let mut partial = partial.clone();
    (*partial[index].get_or_insert_with(|| value.clone()) == value).then_some(partial)
}

/// The extensions of `partial` under which `pattern` is `value`.
pub fn fit(pattern: &Polynomial, value: &Polynomial, partial: &Partial) -> Vec<Partial> {
    let [(word, scalar), others @ ..] = pattern.terms() else {
        return Vec::new();
    };
    if !scalar.is_unit_integer() {
        return Vec::new();
    }
    let value = value.scaled(scalar);
    if !others.is_empty() {
        let others = Polynomial::from_terms(others.iter().cloned());
        let split = |first: Polynomial| {
            let rest = (&value - &first).scaled(scalar);
            let partials = fit_word(word, &first, partial).into_iter();
            partials.flat_map(|p| fit(&others, &rest, &p)).collect_vec()
        };
        return match value.terms() {
            [first, _, ..] => split(Polynomial::from_terms([first.clone()])),

            [] => split(Polynomial::zero()),
            [(word, scalar)] if !scalar.is_unit_integer() => {
                split(Polynomial::monomial(Coefficient::ONE, word.clone()))
            }
            [_] => Vec::new(),
        };
    }
    fit_word(word, &value, partial)
}

pub fn fit_word(pattern: &[Letter], value: &Polynomial, partial: &Partial) -> Vec<Partial> {
    let is_letter = |letter: Letter, value: Polynomial| match as_unknown(letter) {
        Some(_) => bind(partial, letter, value),
        None => (value == Polynomial::letter(letter)).then(|| partial.clone()),
    };
    match (pattern, value.terms()) {
        (&[only], _) => is_letter(only, value.clone()).into_iter().collect(),
        (&[first, ref rest @ ..], [(word, scalar)]) => (1..word.len().min(12))
            .filter_map(|cut| {
                let head = Polynomial::monomial(scalar.clone(), word[..cut].into());
                let tail = Polynomial::monomial(Coefficient::ONE, word[cut..].into());
                Some(fit_word(rest, &tail, &is_letter(first, head)?))
            })
            .flatten()
            .collect(),
        _ => Vec::new(),
    }
}
