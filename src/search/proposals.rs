//! Looks for useful instances of one rule: those whose premises hold and whose conclusion
//! is new.
//!
//! The work is cut into small problems for the solver, which share one budget.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::context::{Context, Equation};
use super::factoring::factor;
use super::instance::{Choice, Known};
use super::matching::matches;
use super::novelty::{Judge, has_universal_part};
use super::pool::Pool;
use super::scope::{Desk, NewValues};
use super::solver::{Demand, Partial, Solver, System, is_linear, mentioned, substitute};
use super::technique::Technique;
use crate::algebra::{Object, Polynomial};
use crate::certificate::shape::Shape;
use crate::clauses::visit_equations;
use crate::statement::Term;

const SMALLEST_BUDGET: u64 = 1000;

/// Values for some unknowns, to be completed to an instance.
pub type Seed = (Vec<Object>, Partial);

pub struct Request<'r, 'a> {
    pub known: &'r Known<'a>,
    pub seeds: &'r [Seed],
    pub pool: &'r Pool,
    /// Choices that have been used or found useless.
    pub seen: &'r mut FxHashSet<u64>,
    pub budget: u64,
    /// How many instances are wanted.
    pub quota: usize,
    /// Whether to prefer the objects that the goal brought in, as a diagram chase does.
    pub chases: bool,
    /// Whether to try the arguments that functions have. Those alone could fill every turn.
    pub matches: bool,
}

pub struct Proposals {
    pub choices: Vec<Choice>,
    /// Whether a larger budget might have found more.
    pub starved: bool,
}

struct Problem {
    objects: Vec<Object>,
    system: Arc<System>,
    start: Partial,
    demand: Demand,
    /// The rule's unknowns in terms of the system's, if they are not the same.
    templates: Option<Vec<Equation>>,
    /// Problems are tried by rank, and a low rank gets more of the budget.
    rank: usize,
}

pub fn propose<'a>(
    desk: &mut Desk<'a>,
    context: &mut Context,
    mut request: Request<'_, 'a>,
) -> Proposals {
    let (mut problems, mut starved) = problems(desk, context, &request);
    let limit = context.work() + request.budget;
    let is_guess = |problem: &Problem| problem.start.iter().all(Option::is_some);
    let alphabet = Arc::clone(&context.alphabet);
    let chases = request.chases;
    let is_aside =
        |objects: &[Object]| chases && !objects.iter().any(|&o| alphabet.object(o).is_from_goal);
    problems.sort_by_key(|problem| (is_aside(&problem.objects), !is_guess(problem), problem.rank));
    let weight = |problem: &Problem| match is_guess(problem) {
        true => 0.0,
        false => 1.0 / (3 + problem.rank) as f64,
    };
    let mut weight_left: f64 = problems.iter().map(weight).sum();
    let mut choices = Vec::new();
    // With several problems, each is asked for its best, and the best of those are kept.
    let enough = request.quota
        * if request.known.rule.conclusions.is_empty() {
            1
        } else {
            4
        };
    for problem in &problems {
        let is_late = context.work() >= limit + request.budget;
        let is_served = choices.len() >= request.quota && is_guess(problem);
        if is_late || is_served || choices.len() >= enough {
            starved = true;
            break;
        }
        let left = limit.saturating_sub(context.work()) as f64;
        let share = (left * weight(problem) / weight_left.max(1e-9)) as u64;
        weight_left -= weight(problem);
        let budget = share.max(SMALLEST_BUDGET);
        starved |= solve(desk, context, &mut request, problem, budget, &mut choices);
    }
    let size = |choice: &Choice| -> u32 {
        let sizes = choice
            .values
            .iter()
            .map(|value| context.alphabet.size(value));
        sizes.sum()
    };
    choices.sort_by_cached_key(|(is_guess, choice)| {
        (
            is_aside(&choice.objects),
            if *is_guess { 0 } else { size(choice) },
        )
    });
    starved |= choices.len() >= request.quota;
    let choices = choices.into_iter().map(|(_, choice)| choice);
    let choices = choices.unique().take(request.quota).collect_vec();
    request.seen.extend(choices.iter().map(Choice::fingerprint));
    Proposals { choices, starved }
}

/// Returns whether the budget ran out.
fn solve<'a>(
    desk: &mut Desk<'a>,
    context: &mut Context,
    request: &mut Request<'_, 'a>,
    problem: &Problem,
    budget: u64,
    choices: &mut Vec<(bool, Choice)>,
) -> bool {
    let (known, techniques) = (request.known, desk.techniques);
    let guesses = if techniques.has(Technique::Guesses) {
        &request.pool.terms[..]
    } else {
        &[]
    };
    let enough = choices.len() + request.quota;
    let is_guess = problem.start.iter().all(Option::is_some);
    let mut sink = |context: &mut Context, values: &[Polynomial]| {
        let mut values = values.to_vec();
        if let Some(templates) = &problem.templates {
            let inner = values.into_iter().map(Some).collect_vec();
            let fill = |template: &Equation| {
                let value = substitute(context, template, &inner)?.polynomial;
                Some(context.normal_form(&value, template.sort))
            };
            let Some(filled) = templates.iter().map(fill).collect() else {
                return Continue(());
            };
            values = filled;
        }
        let objects = problem.objects.clone();
        let choice = Choice { objects, values };
        context.charge(40);
        if request.seen.contains(&choice.fingerprint()) {
            return Continue(());
        }
        let conclusions = &known.rule.conclusions;
        let is_zero = choice.values.iter().all(Polynomial::is_zero);
        let scope = Arc::new(known.scope(&choice));
        let mut judge = Judge {
            desk,
            context,
            budget: 3000 + request.budget / 30,
        };
        let is_new = match (is_zero, known.trigger) {
            (_, Some(_)) => !is_zero,
            (true, None) if conclusions.iter().copied().any(has_universal_part) => true,
            _ => !conclusions.iter().any(|&one| judge.is_known(one, &scope)),
        };
        if context.is_overdrawn() {
            return Break(());
        }
        if is_new {
            choices.push((is_guess, choice));
        } else if request.seen.len() < 50_000 {
            request.seen.insert(choice.fingerprint());
        }
        if choices.len() < enough {
            Continue(())
        } else {
            Break(())
        }
    };
    let limit = context.work() + budget;
    let mut solver = Solver {
        context,
        techniques,
        demand: problem.demand,
        sink: &mut sink,
        guesses,
        starved: false,
    };
    solver
        .solve(&problem.system, &problem.start, limit)
        .is_break()
        || solver.starved
}

/// Also returns whether some problems were left out for lack of budget.
fn problems(desk: &mut Desk, context: &mut Context, request: &Request) -> (Vec<Problem>, bool) {
    let (known, pool) = (request.known, request.pool);
    let is_goal = known.rule.conclusions.is_empty();
    let limit = context.work() + request.budget;
    let mut problems = Vec::new();
    let mut starved = false;
    for objects in known.placements(desk, context) {
        context.charge(20);
        if context.work() > limit && !problems.is_empty() {
            return (problems, true);
        }
        let Some(system) = known.system(desk, context, &objects).map(Arc::new) else {
            continue;
        };
        let count = system.unknowns.len();
        let (matters, has_linear_effect) = effect(desk, context, known, &objects);
        let constrained = mentioned(&system.equations);
        let is_solvable = system.equations.iter().all(is_linear);
        let idle = |index: usize| !matters[index] && !constrained.contains(&index);
        let start: Partial = (0..count).map(|i| idle(i).then(Polynomial::zero)).collect();
        let demand = match (is_goal, is_solvable && has_linear_effect) {
            (true, _) => Demand::One,
            (false, true) => Demand::Spanning,
            (false, false) => Demand::Every,
        };
        let mut add = |start: Partial, rank: usize| {
            problems.push(Problem {
                objects: objects.clone(),
                system: Arc::clone(&system),
                start,
                demand,
                templates: None,
                rank,
            });
        };
        for (_, seed) in request.seeds.iter().filter(|(at, _)| *at == objects) {
            add(seed.clone(), 0);
        }
        if !known.unfolds {
            add(start.clone(), if is_solvable || is_goal { 1 } else { 10 });
        }
        if request.matches {
            let at = (&objects[..], &system.unknowns[..]);
            let (seeds, is_spent) = matches(desk, context, known, at, request.budget);
            starved |= is_spent;
            (seeds.into_iter().enumerate()).for_each(|(rank, seed)| add(seed, rank));
        }
        starved |= !context.applications.is_empty() && !request.matches;
        let Some(first) = start.iter().position(Option::is_none) else {
            continue;
        };
        let is_guided = is_solvable && !constrained.is_empty();
        if is_goal || is_guided || known.unfolds {
            continue;
        }
        let breadth = (request.budget / 1000).isqrt() as usize * 3 + 2;
        starved |= breadth < pool.terms.len();
        if desk.techniques.has(Technique::Guesses) {
            // For one unknown and a premise that is not linear, the solver goes through the pool.
            let terms = pool.terms.iter().take(if count > 1 && is_solvable {
                breadth
            } else if is_solvable {
                usize::MAX
            } else {
                0
            });
            let goals = pool.goals.iter().map(|goal| (4, goal));
            let ranked = goals.chain(terms.enumerate());
            for (rank, term) in ranked.filter(|(_, term)| term.sort == system.unknowns[first]) {
                let mut start = start.clone();
                start[first] = Some(term.polynomial.clone());
                add(start, 2 + rank);
            }
        }
        if !is_solvable && desk.techniques.has(Technique::Factoring) {
            for factored in factor(context, &system, pool, breadth) {
                let templates = factored.templates.into_iter().zip(&system.unknowns);
                let templates = templates.map(|(polynomial, &sort)| Equation { polynomial, sort });
                problems.push(Problem {
                    objects: objects.clone(),
                    system: Arc::new(factored.system),
                    start: vec![None],
                    demand: Demand::Spanning,
                    templates: Some(templates.collect()),
                    rank: factored.rank,
                });
            }
        }
    }
    (problems, starved)
}

/// Which unknowns the conclusions mention, and whether there is one conclusion that is
/// linear in them, so that it holds of a sum if it holds of the summands.
fn effect(
    desk: &mut Desk,
    context: &mut Context,
    known: &Known,
    at: &[Object],
) -> (Vec<bool>, bool) {
    let rule = &known.rule;
    let mut matters = vec![false; rule.unknowns.len()];
    let mut is_additive = rule.conclusions.len() == 1;
    let scope = known.open_scope(at).expect("the system was built in it");
    for &conclusion in &rule.conclusions {
        let is_existential = matches!(conclusion.shape(), Shape::Existential(..));
        visit_equations(conclusion, &mut |left, right| {
            let mut mark = |term: &Term| {
                let is_it = |id| matches!(term, Term::Variable(own) if own == id);
                (rule.unknowns.iter().positions(is_it)).for_each(|index| matters[index] = true);
            };
            left.visit(&mut mark);
            right.visit(&mut mark);
            is_additive &= match desk.equation(context, (left, right), &scope, NewValues::Refuse) {
                Some(equation) => is_linear(&equation),
                None => is_existential && !rule.premises.is_empty(),
            };
        });
    }
    (matters, is_additive)
}
