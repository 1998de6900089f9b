//! Instances whose conclusion bears on what is left of a goal.
//!
//! A conclusion `exists Y. Y U = C` says that `C R = 0` wherever `U R = 0`. So for a residue `R` the equation
//! `U R = 0` is solved together with the premises. For `invertible(I + A X)` that asks for an `X` such that
//! `I + A X` kills the residue. A conclusion that is an equation is set equal to the residue, or
//! tried at its multiples.

use std::sync::Arc;

use itertools::Itertools;
use kernel::statement::Shape;

use crate::algebra::{Polynomial, Sort};
use crate::search::alphabet::as_unknown;
use crate::search::instances::redundancy::demands;
use crate::search::instances::source::{InstanceSource, Problem, Site, Suggestions};
use crate::search::solver::{Demand, System, is_linear, unknowns_in};
use crate::search::state::{AttemptState, Equation, Ideal, NewValues};
use crate::search::technique::Technique;

pub struct Backward;

impl InstanceSource for Backward {
    fn technique(&self) -> Technique {
        Technique("backward")
    }

    fn suggest(&self, site: &Site, state: &mut AttemptState, ideal: &mut Ideal) -> Suggestions {
        let bound = site.request.bound;
        let problems = match bound.rule.conclusions[..] {
            _ if ideal.has_scalars() || bound.trigger.is_some() || bound.is_goal() => Vec::new(),
            [only]
                if matches!(only.shape(), Shape::Equation(..))
                    && site.system.unknowns.len() == 1 =>
            {
                multiples(site, ideal)
            }
            [only] if matches!(only.shape(), Shape::Equation(..)) => equations(site, state, ideal),
            [_, _, ..] => equations(site, state, ideal),
            [only] if site.request.probes => {
                let mut scope =
                    bound.open_scope(&site.objects).expect("the system was built in it");
                let mut conclusion = site.system.with_equations(Vec::new());
                demands(state, ideal, only, &mut scope, &mut conclusion);
                annihilations(site, &conclusion, ideal)
            }
            _ => Vec::new(),
        };
        let starved = !problems.is_empty() && site.breadth() < site.request.candidates.terms.len();
        Suggestions { problems, starved }
    }
}

/// For a rule with one unknown and a premise that is not linear, guesses each residue times `w`, `I + w`
/// and `I - w`, for the first candidates `w`.
fn multiples(site: &Site, ideal: &mut Ideal) -> Vec<Problem> {
    let (&[sort], false) = (&site.system.unknowns[..], site.is_linear) else {
        return Vec::new();
    };
    let candidates = site.request.candidates;
    let factors = candidates.terms.iter().take(site.breadth() / 2);
    let mut problems = Vec::new();
    for (w, residue) in factors.cartesian_product(candidates.goals.iter().take(4)) {
        for (left, right) in [(w, residue), (residue, w)] {
            if left.sort.source == right.sort.target
                && Sort::between(right.sort.source, left.sort.target) == sort
            {
                let product = &left.polynomial * &right.polynomial;
                let sums = (residue.sort == sort)
                    .then(|| [&residue.polynomial - &product, &residue.polynomial + &product]);
                for value in sums.into_iter().flatten().chain([product]) {
                    problems.push(
                        site.problem(vec![Some(ideal.normal_form(&value, sort))], site.breadth()),
                    );
                }
            }
        }
    }
    problems
}

/// Asks that each conclusion which is a linear equation says that a residue vanishes.
fn equations(site: &Site, state: &mut AttemptState, ideal: &mut Ideal) -> Vec<Problem> {
    let (bound, candidates) = (site.request.bound, site.request.candidates);
    let scope = bound.open_scope(&site.objects).expect("the system was built in it");
    let conclusions =
        bound.rule.conclusions.iter().filter_map(|conclusion| match conclusion.shape() {
            Shape::Equation(left, right) => {
                state.equation(ideal, (left, right), &scope, NewValues::Refuse)
            }
            _ => None,
        });
    let conclusions = conclusions.filter(|own| is_linear(own) && own.has_unknowns()).collect_vec();
    if conclusions.is_empty() || site.is_linear && bound.rule.conclusions.len() == 1 {
        return Vec::new();
    }
    let residues =
        candidates.goals.iter().chain(&candidates.pieces).take(site.breadth()).enumerate();
    let ways = conclusions.iter().map(|own| {
        let fitting = residues.clone().filter(|(_, residue)| residue.sort == own.sort);
        fitting
            .map(|(rank, residue)| {
                (rank, Equation { polynomial: &own.polynomial - &residue.polynomial, ..*own })
            })
            .collect_vec()
    });
    let ways = ways.multi_cartesian_product().take(site.breadth().pow(2));
    let problem = |way: Vec<(usize, Equation)>| {
        let rank = way.iter().map(|own| own.0).sum();
        with_equations(site, way.into_iter().map(|own| own.1), (Demand::One, rank), ideal)
    };
    ways.map(problem).collect()
}

fn with_equations(
    site: &Site,
    more: impl Iterator<Item = Equation>,
    (demand, rank): (Demand, usize),
    ideal: &mut Ideal,
) -> Problem {
    ideal.charge(20);
    let mut system = System::clone(&site.system);
    system.equations.extend(more);
    Problem { system: Arc::new(system), demand, ..site.problem(site.start.clone(), rank) }
}

/// Asks that what a witness of `conclusion` multiplies kills a residue or a candidate.
fn annihilations(site: &Site, conclusion: &System, ideal: &mut Ideal) -> Vec<Problem> {
    let candidates = site.request.candidates;
    let residues = candidates
        .goals
        .iter()
        .chain(&candidates.pieces)
        .take(site.breadth())
        .chain(candidates.terms.iter().take(2 * site.breadth()));
    let mut problems = Vec::new();
    for (equation, on_left) in conclusion.equations.iter().cartesian_product([true, false]) {
        let Some(factor) = cofactor(equation, on_left, conclusion, site.system.unknowns.len())
        else {
            continue;
        };
        for (rank, residue) in residues.clone().enumerate() {
            let (left, right) = if on_left { (&factor, residue) } else { (residue, &factor) };
            if left.sort.source == right.sort.target {
                let product = Equation {
                    polynomial: &left.polynomial * &right.polynomial,
                    sort: Sort::between(right.sort.source, left.sort.target),
                };
                problems.push(with_equations(
                    site,
                    [product].into_iter(),
                    (Demand::Spanning, rank),
                    ideal,
                ));
            }
        }
    }
    problems
}

/// Reads an equation as `Y U = C`, or with `on_left` unset as `U Y = C`, and returns `U`. The witness `Y` is
/// one of the unknowns from `first_witness` on, and no other of those may occur.
fn cofactor(
    equation: &Equation,
    on_left: bool,
    system: &System,
    first_witness: usize,
) -> Option<Equation> {
    let witnesses = |word: &[_]| unknowns_in(word).filter(|&index| index >= first_witness).count();
    let terms = equation.polynomial.terms().iter().filter(|(word, _)| witnesses(word) > 0);
    let split = terms.map(|(word, scalar)| {
        let (&end, rest) = if on_left { word.split_first() } else { word.split_last() }?;
        (witnesses(rest) == 0).then(|| (end, (rest.into(), scalar.clone())))
    });
    let (ends, rests): (Vec<_>, Vec<_>) = split.collect::<Option<_>>()?;
    let (index, image) = as_unknown(ends.into_iter().all_equal_value().ok()?)?;
    let witness = system.unknowns[index].image(image);
    let sort = match on_left {
        true => Sort::between(equation.sort.source, witness.source),
        false => Sort::between(witness.target, equation.sort.target),
    };
    Some(Equation { polynomial: Polynomial::from_terms(rests), sort })
        .filter(Equation::has_unknowns)
}
