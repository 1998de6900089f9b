//! Likely solutions of quadratic premises.
//!
//! With `X = W Z`, the premise `X^* X = 0` follows from `W^* W Z = 0`, and `X X = 0` from
//! `W Z W = 0`. For a known `W` both are linear in `Z`.

use std::sync::Arc;

use itertools::Itertools;

use crate::algebra::{Polynomial, Sort};
use crate::search::alphabet::{as_unknown, unknown};
use crate::search::instances::source::{InstanceSource, Problem, Site, Suggestions};
use crate::search::solver::{Ansatz, Demand, System, is_linear, substitute};
use crate::search::state::{AttemptState, Equation, Ideal};
use crate::search::technique::Technique;

pub struct Factoring;

impl InstanceSource for Factoring {
    fn technique(&self) -> Technique {
        Technique("factoring")
    }

    fn suggest(&self, site: &Site, _: &mut AttemptState, ideal: &mut Ideal) -> Suggestions {
        if site.is_linear || !site.needs_guesses() {
            return Suggestions::default();
        }
        Suggestions {
            problems: factor(site, ideal),
            starved: site.breadth() < site.request.candidates.terms.len(),
        }
    }
}

/// Writes each unknown as a candidate term times one new unknown `z`, which they all share.
fn factor(site: &Site, ideal: &mut Ideal) -> Vec<Problem> {
    let (system, candidates, breadth) = (&site.system, site.request.candidates, site.breadth());
    let mut found = Vec::new();
    let breadth = match system.unknowns.len() {
        1 => breadth,
        2 => breadth.isqrt() + 2,
        _ => return found,
    };
    let z = Polynomial::letter(unknown(0));
    for on_left in [true, false] {
        let ways = system.unknowns.iter().map(|x| {
            let terms = candidates.terms.iter().take(breadth).enumerate();
            let ways = terms.filter_map(|(rank, w)| match on_left {
                true => (w.sort.target == x.target)
                    .then(|| (rank, Sort::between(x.source, w.sort.source), &w.polynomial * &z)),
                false => (w.sort.source == x.source)
                    .then(|| (rank, Sort::between(w.sort.target, x.target), &z * &w.polynomial)),
            });
            ways.collect_vec()
        });
        for way in ways.multi_cartesian_product() {
            ideal.charge(10);
            let Ok(sort) = way.iter().map(|(_, sort, _)| *sort).all_equal_value() else {
                continue;
            };
            let values = way.iter().map(|(.., value)| Some(value.clone())).collect_vec();
            let equations = system.equations.iter().map(|equation| {
                let equation = substitute(ideal, equation, &values)?;
                strip(&equation, sort)
            });
            let Some(equations) = equations.collect() else {
                break; // The shape of the premises is at fault, not this factor.
            };
            let unknowns = vec![sort];
            let templates = values.into_iter().flatten().zip(&system.unknowns);
            let templates = templates.map(|(polynomial, &sort)| Equation { polynomial, sort });
            found.push(Problem {
                objects: site.objects.clone(),
                system: Arc::new(System { unknowns, equations, ansatz: Ansatz::Factors }),
                start: vec![None],
                demand: Demand::Spanning,
                templates: Some(templates.collect()),
                rank: way.iter().map(|(rank, ..)| *rank).max().unwrap_or(0),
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
        let ends = terms.iter().map(|(word, _)| if at_start { word.first() } else { word.last() });
        let letter = *ends.clone().all_equal_value().ok()??;
        let (_, image) = as_unknown(letter)?;
        let own = unknown_sort.image(image);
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
