//! Looks for useful instances of one rule: those whose premises hold and whose conclusion
//! is new.
//!
//! Each source suggests small problems for the solver. These share one budget.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use itertools::Itertools;
use kernel::statement::Shape;
use rustc_hash::FxHashSet;

use super::conditions::add_conditions;
use super::redundancy::{demands, demands_mention, has_universal_part, is_redundant};
use super::rule::{BoundRule, Choice};
use super::source::{Problem, Request, Site, Suggestions};
use super::sources::SOURCES;
use crate::algebra::{Object, Polynomial};
use crate::clauses::visit_equations;
use crate::search::solver::{Demand, Solver, System, is_linear, mentioned, substitute};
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
    // A probe is cheap, and the instances that aim at the goal are seldom small.
    let quota = if request.probes { enough } else { request.quota };
    choices.sort_by_cached_key(|(is_guess, choice)| {
        (is_aside(&choice.objects), if *is_guess || request.probes { 0 } else { size(choice) })
    });
    starved |= choices.len() >= request.quota;
    let choices = choices.into_iter().map(|(_, choice)| choice);
    let choices = choices.filter(|choice| seen.insert(request.bound.fingerprint(choice)));
    let choices = choices.take(quota).collect_vec();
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
    let enough = choices.len() + if request.probes { request.quota.isqrt() } else { request.quota };
    let is_guess = problem.start.iter().all(Option::is_some);
    let mut is_deferred = false;
    let mut sink = |ideal: &mut Ideal, solution: &[Polynomial]| {
        let mut values = solution.to_vec();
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
        values.truncate(bound.rule.unknowns.len());
        let objects = problem.objects.clone();
        let choice = Choice { objects, values };
        ideal.charge(40);
        let fingerprint = bound.fingerprint(&choice);
        if seen.contains(&fingerprint)
            || choices.iter().rev().take(16).any(|own| bound.fingerprint(&own.1) == fingerprint)
        {
            return Continue(());
        }
        if request.wants_relations
            && problem.start.iter().all(|own| own.as_ref().is_none_or(Polynomial::is_zero))
            && is_tautology(ideal, &problem.system, solution)
        {
            is_deferred = true;
            return Continue(());
        }
        let conclusions = &bound.rule.conclusions;
        let is_zero = choice.values.iter().all(Polynomial::is_zero);
        let scope = Arc::new(bound.scope(&choice));
        let budget = tuning::REDUNDANCY_WORK + request.budget / 30;
        let is_new = match (is_zero, bound.trigger) {
            (_, Some(_)) => !is_zero,
            // The redundancy test skips universal parts, so one instance must supply them. If nothing else
            // depends on the instance, each one must.
            (_, None)
                if conclusions.iter().any(|&one| {
                    has_universal_part(one)
                        && (is_zero || !demands_mention(one, &bound.rule.unknowns))
                }) =>
            {
                true
            }
            _ => !conclusions.iter().any(|&one| is_redundant(state, ideal, one, &scope, budget)),
        };
        if ideal.is_overdrawn() {
            return Break(());
        }
        if is_new {
            choices.push((is_guess, choice));
        } else if seen.len() < tuning::MOST_REJECTED {
            seen.insert(fingerprint);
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
    let starved = solver.solve(&problem.system, &problem.start, limit).is_break() || solver.starved;
    starved || is_deferred
}

/// Whether premises that are not linear hold at `values` without the help of any known equation.
fn is_tautology(ideal: &mut Ideal, system: &System, values: &[Polynomial]) -> bool {
    let values = values.iter().cloned().map(Some).collect_vec();
    let vanishes =
        |equation| substitute(ideal, equation, &values).is_some_and(|own| own.polynomial.is_zero());
    !system.equations.iter().all(is_linear) && system.equations.iter().all(vanishes)
}

/// Asks each source about each way to place the rule's objects, for as long as the budget lasts.
fn suggestions<'a>(
    state: &mut AttemptState<'a>,
    ideal: &mut Ideal,
    request: &Request<'_, 'a>,
) -> Suggestions {
    let (bound, techniques) = (request.bound, state.techniques);
    let limit = ideal.work() + request.budget;
    let mut all = Suggestions::default();
    for objects in bound.placements(state, ideal) {
        ideal.charge(20);
        if ideal.work() > limit && !all.problems.is_empty() {
            all.starved = true;
            break;
        }
        let Some(mut system) = bound.system(state, ideal, &objects) else {
            continue;
        };
        if techniques.has(Technique::CONDITIONS) && !ideal.has_scalars() {
            add_conditions(state, ideal, (bound, &objects), &mut system, request.budget / 8);
        }
        let (system, matters) = (Arc::new(system), &bound.matters);
        let is_additive = !request.probes && is_additive(state, ideal, (bound, &objects), &system);
        let constrained = mentioned(&system.equations);
        let is_linear = system.equations.iter().all(is_linear);
        let is_idle =
            |index: usize| matters.get(index) != Some(&true) && !constrained.contains(&index);
        let start = (0..system.unknowns.len()).map(|index| is_idle(index).then(Polynomial::zero));
        let demand = match (bound.rule.conclusions.is_empty(), is_linear && is_additive) {
            (true, _) => Demand::One,
            // The conclusion at a sum follows from those at the summands.
            (false, true) => Demand::Spanning,
            // Each instance that names operators is dear, so sums and multiples wait.
            (false, false)
                if is_linear && request.wants_relations && !bound.rule.premises.is_empty() =>
            {
                Demand::Signed
            }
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

/// Whether there is one conclusion that is linear in the unknowns, so that it holds of a sum if it holds
/// of the summands.
fn is_additive(
    state: &mut AttemptState,
    ideal: &mut Ideal,
    (bound, at): (&BoundRule, &[Object]),
    system: &System,
) -> bool {
    let [conclusion] = bound.rule.conclusions[..] else {
        return false;
    };
    let mut scope = bound.open_scope(at).expect("the system was built in it");
    let is_existential = matches!(conclusion.shape(), Shape::Existential(..));
    let mut stated = system.with_equations(Vec::new());
    if is_existential
        && !ideal.has_scalars()
        && !bound.rule.premises.is_empty()
        && demands(state, ideal, conclusion, &mut scope, &mut stated).is_some()
    {
        return stated.equations.iter().all(is_linear);
    }
    let mut is_additive = true;
    visit_equations(conclusion, &mut |left, right| {
        is_additive &= match state.equation(ideal, (left, right), &scope, NewValues::Refuse) {
            Some(equation) => is_linear(&equation),
            None => is_existential && !bound.rule.premises.is_empty(),
        };
    });
    is_additive
}
