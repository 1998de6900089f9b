//! Likely solutions of quadratic premises.
//!
//! With `X = W Z`, the premise `X^* X = 0` follows from `W^* W Z = 0`, and `X X = 0` from
//! `W Z W = 0`. For a known `W` both are linear in `Z`.

use itertools::Itertools;

use super::alphabet::{as_unknown, image_sort, unknown};
use super::context::{Context, Equation};
use super::pool::Pool;
use super::solver::{System, is_linear, substitute};
use super::words::Ansatz;
use crate::algebra::{Polynomial, Sort};

/// A system in one unknown, and the original unknowns in terms of that one.
pub struct Factored {
    pub system: System,
    pub templates: Vec<Polynomial>,
    /// The position in the pool of the least promising factor.
    pub rank: usize,
}

/// Uses the first `breadth` terms of the pool as factors.
pub fn factor(
    context: &mut Context,
    system: &System,
    pool: &Pool,
    breadth: usize,
) -> Vec<Factored> {
    let mut found = Vec::new();
    let breadth = match system.unknowns.len() {
        1 => breadth,
        2 => breadth.isqrt() + 2,
        _ => return found,
    };
    let z = Polynomial::letter(unknown(0));
    for on_left in [true, false] {
        let ways = system.unknowns.iter().map(|x| {
            let terms = pool.terms.iter().take(breadth).enumerate();
            let ways = terms.filter_map(|(rank, w)| {
                let between = |source, target| Sort { source, target };
                match on_left {
                    true => (w.sort.target == x.target)
                        .then(|| (rank, between(x.source, w.sort.source), &w.polynomial * &z)),
                    false => (w.sort.source == x.source)
                        .then(|| (rank, between(w.sort.target, x.target), &z * &w.polynomial)),
                }
            });
            ways.collect_vec()
        });
        for way in ways.multi_cartesian_product() {
            context.charge(10);
            let Ok(sort) = way.iter().map(|(_, sort, _)| *sort).all_equal_value() else {
                continue;
            };
            let values = way
                .iter()
                .map(|(.., value)| Some(value.clone()))
                .collect_vec();
            let equations = system.equations.iter().map(|equation| {
                let equation = substitute(context, equation, &values)?;
                strip(&equation, sort)
            });
            let Some(equations) = equations.collect() else {
                break; // The shape of the premises is at fault, not this factor.
            };
            let unknowns = vec![sort];
            found.push(Factored {
                system: System {
                    unknowns,
                    equations,
                    ansatz: Ansatz::Factors,
                },
                rank: way.iter().map(|(rank, ..)| *rank).max().unwrap_or(0),
                templates: values.into_iter().flatten().collect(),
            });
        }
    }
    found
}

/// Cancels an unknown that every term starts or ends with, if the rest is then linear.
fn strip(equation: &Equation, unknown_sort: Sort) -> Option<Equation> {
    if is_linear(equation) {
        return Some(equation.clone());
    }
    let terms = equation.polynomial.terms();
    [true, false].into_iter().find_map(|at_start| {
        let ends = terms
            .iter()
            .map(|(word, _)| if at_start { word.first() } else { word.last() });
        let letter = *ends.clone().all_equal_value().ok()??;
        let (_, image) = as_unknown(letter)?;
        let own = image_sort(unknown_sort, image);
        let mut sort = equation.sort;
        let rest = terms.iter().map(|(word, scalar)| match at_start {
            true => (word[1..].into(), scalar.clone()),
            false => (word[..word.len() - 1].into(), scalar.clone()),
        });
        match at_start {
            true => sort.target = own.source,
            false => sort.source = own.target,
        }
        let polynomial = Polynomial::from_terms(rest);
        Some(Equation { polynomial, sort }).filter(is_linear)
    })
}
