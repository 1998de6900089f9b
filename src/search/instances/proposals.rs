//! Looks for useful instances of one rule: those whose premises hold and whose conclusion
//! is new.
//!
//! Each source suggests small problems for the solver. These share one budget.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use itertools::Itertools;
use kernel::statement::{Shape, Term};
use rustc_hash::FxHashSet;

use super::redundancy::{has_universal_part, is_redundant};
use super::rule::{BoundRule, Choice};
use super::source::{Problem, Request, Site, Suggestions};
use super::sources::SOURCES;
use crate::algebra::{Object, Polynomial};
use crate::clauses::visit_equations;
use crate::search::solver::{Demand, Solver, is_linear, mentioned, substitute};
use crate::search::state::{AttemptState, Equation, Ideal, NewValues};
use crate::search::technique::Technique;
use crate::search::tuning;

pub struct Proposals {
    pub choices: Vec<Choice>,
    /// Whether a larger budget might have found more.
    pub starved: bool,
}

/// `seen` has the fingerprints of the choices that have been used or found redundant.
pub fn propose<'a>(
    state: &mut AttemptState<'a>,
    ideal: &mut Ideal,
    request: &Request<'_, 'a>,
    seen: &mut FxHashSet<u64>,
) -> Proposals {
    let Suggestions { mut problems, mut starved } = suggestions(state, ideal, request);
    let limit = ideal.work() + request.budget;
    let is_guess = |problem: &Problem| problem.start.iter().all(Option::is_some);
    let alphabet = Arc::clone(&ideal.alphabet);
    let chases = request.chases;
    let is_aside =
        |objects: &[Object]| chases && !objects.iter().any(|&o| alphabet.object(o).is_from_goal);
    problems.sort_by_key(|problem| (is_aside(&problem.objects), !is_guess(problem), problem.rank));
    // A guess only has to be checked, so it needs no part of the budget.
    let weight = |problem: &Problem| match is_guess(problem) {
        true => 0.0,
        false => 1.0 / (3 + problem.rank) as f64,
    };
    let mut weight_left: f64 = problems.iter().map(weight).sum();
    let mut choices = Vec::new();
    // With several problems, each is asked for its best, and the best of those are kept.
    let enough = request.quota * if request.bound.rule.conclusions.is_empty() { 1 } else { 4 };
    for problem in &problems {
        let is_late = ideal.work() >= limit + request.budget;
        let is_served = choices.len() >= request.quota && is_guess(problem);
        if is_late || is_served || choices.len() >= enough {
            starved = true;
            break;
        }
        let left = limit.saturating_sub(ideal.work()) as f64;
        let share = (left * weight(problem) / weight_left.max(1e-9)) as u64;
        weight_left -= weight(problem);
        let budget = share.max(tuning::SMALLEST_PROBLEM);
        starved |= solve(state, ideal, request, seen, problem, budget, &mut choices);
    }
    let size = |choice: &Choice| -> u32 {
        let sizes = choice.values.iter().map(|value| ideal.alphabet.size(value));
        sizes.sum()
    };
    choices.sort_by_cached_key(|(is_guess, choice)| {
        (is_aside(&choice.objects), if *is_guess { 0 } else { size(choice) })
    });
    starved |= choices.len() >= request.quota;
    let choices = choices.into_iter().map(|(_, choice)| choice);
    let choices = choices.unique().take(request.quota).collect_vec();
    seen.extend(choices.iter().map(Choice::fingerprint));
    Proposals { choices, starved }
}

/// Adds the new instances that solve `problem` to `choices`, each with whether it was a mere guess.
/// Returns whether the budget ran out.
fn solve<'a>(
    state: &mut AttemptState<'a>,
    ideal: &mut Ideal,
    request: &Request<'_, 'a>,
    seen: &mut FxHashSet<u64>,
    problem: &Problem,
    budget: u64,
    choices: &mut Vec<(bool, Choice)>,
) -> bool {
    let (bound, techniques) = (request.bound, state.techniques);
    let guesses =
        if techniques.has(Technique::GUESSES) { &request.candidates.terms[..] } else { &[] };
    let enough = choices.len() + request.quota;
    let is_guess = problem.start.iter().all(Option::is_some);
    let mut sink = |ideal: &mut Ideal, values: &[Polynomial]| {
        let mut values = values.to_vec();
        if let Some(templates) = &problem.templates {
            let inner = values.into_iter().map(Some).collect_vec();
            let fill = |template: &Equation| {
                let value = substitute(ideal, template, &inner)?.polynomial;
                Some(ideal.normal_form(&value, template.sort))
            };
            let Some(filled) = templates.iter().map(fill).collect() else {
                return Continue(());
            };
            values = filled;
        }
        let objects = problem.objects.clone();
        let choice = Choice { objects, values };
        ideal.charge(40);
        if seen.contains(&choice.fingerprint()) {
            return Continue(());
        }
        let conclusions = &bound.rule.conclusions;
        let is_zero = choice.values.iter().all(Polynomial::is_zero);
        let scope = Arc::new(bound.scope(&choice));
        let budget = tuning::REDUNDANCY_WORK + request.budget / 30;
        let is_new = match (is_zero, bound.trigger) {
            (_, Some(_)) => !is_zero,
            // The redundancy test skips universal parts, so one instance must supply them.
            (true, None) if conclusions.iter().copied().any(has_universal_part) => true,
            _ => !conclusions.iter().any(|&one| is_redundant(state, ideal, one, &scope, budget)),
        };
        if ideal.is_overdrawn() {
            return Break(());
        }
        if is_new {
            choices.push((is_guess, choice));
        } else if seen.len() < tuning::MOST_REJECTED {
            seen.insert(choice.fingerprint());
        }
        if choices.len() < enough { Continue(()) } else { Break(()) }
    };
    let limit = ideal.work() + budget;
    let mut solver = Solver {
        ideal,
        techniques,
        demand: problem.demand,
        sink: &mut sink,
        guesses,
        starved: false,
    };
    solver.solve(&problem.system, &problem.start, limit).is_break() || solver.starved
}

/// Asks each source about each way to place the rule's objects, for as long as the budget lasts.
fn suggestions(state: &mut AttemptState, ideal: &mut Ideal, request: &Request) -> Suggestions {
    let (bound, techniques) = (request.bound, state.techniques);
    let limit = ideal.work() + request.budget;
    let mut all = Suggestions::default();
    for objects in bound.placements(state, ideal) {
        ideal.charge(20);
        if ideal.work() > limit && !all.problems.is_empty() {
            all.starved = true;
            break;
        }
        let Some(system) = bound.system(state, ideal, &objects).map(Arc::new) else {
            continue;
        };
        let (matters, is_additive) = effect(state, ideal, bound, &objects);
        let constrained = mentioned(&system.equations);
        let is_linear = system.equations.iter().all(is_linear);
        let is_idle = |index: usize| !matters[index] && !constrained.contains(&index);
        let start = (0..matters.len()).map(|index| is_idle(index).then(Polynomial::zero));
        let demand = match (bound.rule.conclusions.is_empty(), is_linear && is_additive) {
            (true, _) => Demand::One,
            // The conclusion at a sum follows from those at the summands.
            (false, true) => Demand::Spanning,
            (false, false) => Demand::Every,
        };
        let site = Site { request, objects, system, is_linear, start: start.collect(), demand };
        for source in SOURCES.iter().filter(|source| techniques.has(source.technique())) {
            let own = source.suggest(&site, state, ideal);
            all.problems.extend(own.problems);
            all.starved |= own.starved;
        }
    }
    all
}

/// Which unknowns the conclusions mention, and whether there is one conclusion that is
/// linear in them, so that it holds of a sum if it holds of the summands.
fn effect(
    state: &mut AttemptState,
    ideal: &mut Ideal,
    bound: &BoundRule,
    at: &[Object],
) -> (Vec<bool>, bool) {
    let rule = &bound.rule;
    let mut matters = vec![false; rule.unknowns.len()];
    let mut is_additive = rule.conclusions.len() == 1;
    let scope = bound.open_scope(at).expect("the system was built in it");
    for &conclusion in &rule.conclusions {
        let is_existential = matches!(conclusion.shape(), Shape::Existential(..));
        visit_equations(conclusion, &mut |left, right| {
            let mut mark = |term: &Term| {
                let is_it = |id| matches!(term, Term::Variable(own) if own == id);
                (rule.unknowns.iter().positions(is_it)).for_each(|index| matters[index] = true);
            };
            left.visit(&mut mark);
            right.visit(&mut mark);
            is_additive &= match state.equation(ideal, (left, right), &scope, NewValues::Refuse) {
                Some(equation) => is_linear(&equation),
                None => is_existential && !rule.premises.is_empty(),
            };
        });
    }
    (matters, is_additive)
}
