//! Instances of an axiom about a function at the arguments that the function already has.
//!
//! `d(x y)` meets `d(a b c)` at each place where the word can be cut, and `d(x + y)` meets
//! a sum at its first term.

use super::alphabet::as_unknown;
use super::context::Context;
use super::instance::Known;
use super::scope::{Desk, NewValues};
use super::solver::Partial;
use crate::algebra::{Coefficient, Letter, Object, Polynomial, Sort};
use crate::clauses::visit_equations;
use crate::statement::Term;

pub fn matches(
    desk: &mut Desk,
    context: &mut Context,
    known: &Known,
    objects: &[Object],
    sorts: &[Sort],
) -> Vec<Partial> {
    let Some(scope) = known.open_scope(objects) else {
        return Vec::new();
    };
    let mut patterns = Vec::new();
    for &conclusion in &known.rule.conclusions {
        let mut collect = |term: &Term| {
            if let Term::Apply(function, arguments) = term {
                let evaluate = |term| desk.evaluate(context, term, &scope, NewValues::Refuse);
                let values: Option<Vec<_>> = arguments.iter().map(evaluate).collect();
                patterns.extend(values.map(|values| (*function, values)));
            }
        };
        visit_equations(conclusion, &mut |left, right| {
            left.visit(&mut collect);
            right.visit(&mut collect);
        });
    }
    let mut found = Vec::new();
    for application in context.applications.clone() {
        for (_, pattern) in patterns.iter().filter(|(f, _)| *f == application.function) {
            for is_reduced in [false, true] {
                let mut partials = vec![vec![None; sorts.len()]];
                for (pattern, argument) in pattern.iter().zip(&application.arguments) {
                    let value = match is_reduced {
                        true => context.normal_form(&argument.polynomial, argument.sort),
                        false => argument.polynomial.clone(),
                    };
                    partials = (partials.iter().flat_map(|p| fit(pattern, &value, p))).collect();
                }
                context.charge(20 + 20 * partials.len());
                found.extend(partials);
            }
        }
    }
    let fits = |(value, sort): (&Option<Polynomial>, &Sort)| {
        value
            .as_ref()
            .is_some_and(|value| match context.alphabet.sort(value) {
                Some(own) => own == *sort,
                None => value.is_zero() || sort.source == sort.target,
            })
    };
    found.retain(|partial| partial.iter().zip(sorts).all(fits));
    found
}

fn bind(partial: &Partial, letter: Letter, value: Polynomial) -> Option<Partial> {
    let (index, None) = as_unknown(letter)? else {
        return None;
    };
    let mut partial = partial.clone();
    (*partial[index].get_or_insert_with(|| value.clone()) == value).then_some(partial)
}

/// The extensions of `partial` under which `pattern` is `value`.
fn fit(pattern: &Polynomial, value: &Polynomial, partial: &Partial) -> Vec<Partial> {
    let [(word, scalar), others @ ..] = pattern.terms() else {
        return Vec::new();
    };
    if !scalar.is_unit_integer() {
        return Vec::new();
    }
    let value = value.scaled(scalar);
    if !others.is_empty() {
        let [first, _, ..] = value.terms() else {
            return Vec::new();
        };
        let first = Polynomial::from_terms([first.clone()]);
        let rest = (&value - &first).scaled(scalar);
        let others = Polynomial::from_terms(others.iter().cloned());
        let partials = fit_word(word, &first, partial);
        return partials
            .iter()
            .flat_map(|p| fit(&others, &rest, p))
            .collect();
    }
    fit_word(word, &value, partial)
}

fn fit_word(pattern: &[Letter], value: &Polynomial, partial: &Partial) -> Vec<Partial> {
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
