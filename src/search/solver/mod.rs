//! Solves equations for unknown operators, modulo the ideal, within a budget.
//!
//! The linear equations are solved exactly, which leaves an affine space. The others are
//! met by iteration from a point of it, or by trying its simplest points for one unknown
//! and solving for the rest. Solutions are only proposals: each is proved when it is used.

mod echelon;
mod linear;
mod space;
mod system;

use std::ops::ControlFlow::{self, Break, Continue};

use itertools::Itertools;
use rustc_hash::FxHashSet;

pub use system::{Partial, System, is_linear, mentioned, substitute, unknowns_in};

use super::alphabet::unknown;
use super::combinations::{Scalars, each_combination};
use super::context::{Context, Equation};
use super::technique::{Technique, Techniques};
use crate::algebra::{Polynomial, Sort};
use space::Space;

/// Which solutions the caller wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    One,
    /// Enough to span all of them.
    Spanning,
    /// All of them, simplest first.
    Every,
}

/// Takes a value for each unknown, and breaks to end the search.
pub type Sink<'k> = dyn FnMut(&mut Context, &[Polynomial]) -> ControlFlow<()> + 'k;

const ITERATIONS: usize = 8;
const LARGEST_ITERATE: usize = 400;
/// How much later a point is tried for each way in which it is unlikely to be the first.
const HANDICAP: u32 = 3;
const OVERDRAFT: u64 = 20_000;
const SMALLEST_BUDGET: u64 = 1500;

pub struct Solver<'r> {
    pub context: &'r mut Context,
    pub techniques: Techniques,
    pub demand: Demand,
    pub sink: &'r mut Sink<'r>,
    /// Terms to try first for an unknown that occurs in a product.
    pub guesses: &'r [Equation],
    /// Whether a larger budget might have found more.
    pub starved: bool,
}

impl Solver<'_> {
    fn is_spent(&mut self, limit: u64) -> bool {
        let spent = self.context.work() >= limit.min(self.context.ceiling);
        self.starved |= spent;
        spent
    }

    /// The limit for a task that may take one `share`th of what is left.
    fn part_of(&self, limit: u64, share: u64) -> u64 {
        let now = self.context.work();
        now + (limit.saturating_sub(now) / share).max(SMALLEST_BUDGET)
    }

    /// Extends `values` to solutions, until the context's work reaches `limit`. Unknowns
    /// that no equation mentions are varied too, unless one solution is enough.
    pub fn solve(&mut self, system: &System, values: &Partial, limit: u64) -> ControlFlow<()> {
        // One product or normal form can cost more than the whole budget.
        let outer = self.context.ceiling;
        let allowance = limit.saturating_sub(self.context.work()) + OVERDRAFT;
        self.context.ceiling = outer.min(limit + allowance);
        let flow = self.simplify_and_solve(system, values, limit);
        self.starved |= self.context.is_overdrawn();
        self.context.ceiling = outer;
        flow
    }

    fn simplify_and_solve(
        &mut self,
        system: &System,
        values: &Partial,
        limit: u64,
    ) -> ControlFlow<()> {
        let mut equations = Vec::new();
        for equation in &system.equations {
            let Some(equation) = substitute(self.context, equation, values) else {
                return Continue(());
            };
            if equation.has_unknowns() {
                equations.push(equation);
            } else if !self.context.holds(&equation) {
                return Continue(());
            }
        }
        let system = system.with_equations(equations);
        if system.equations.iter().all(is_linear) {
            self.solve_linear(&system, values, limit)
        } else {
            self.solve_nonlinear(&system, values, limit)
        }
    }

    fn emit(&mut self, values: &Partial, rest: &[Polynomial]) -> ControlFlow<()> {
        let pick =
            |(value, other): (&Option<Polynomial>, _)| value.as_ref().unwrap_or(other).clone();
        let all: Vec<Polynomial> = values.iter().zip(rest).map(pick).collect();
        self.context.charge(10);
        (self.sink)(self.context, &all)
    }

    /// One point of the space that the linear `equations` leave.
    fn space(
        &mut self,
        system: &System,
        open: &[usize],
        focus: Option<usize>,
        limit: u64,
    ) -> Option<(Vec<Polynomial>, Space)> {
        let mut space = Space::new(self.context, system, open, focus);
        loop {
            if let Some(point) = space.system.solution() {
                return Some((point, space));
            }
            if space.system.next_size().is_none() || self.is_spent(limit) {
                return None;
            }
            space.advance(self.context);
            if self.demand == Demand::One && focus.is_none() {
                space.directions.clear();
            }
        }
    }

    fn solve_linear(&mut self, system: &System, values: &Partial, limit: u64) -> ControlFlow<()> {
        let open = match self.demand {
            Demand::One => mentioned(&system.equations),
            _ => values.iter().positions(Option::is_none).collect(),
        };
        let Some((point, mut space)) = self.space(system, &open, None, limit) else {
            return Continue(());
        };
        self.emit(values, &point)?;
        match self.demand {
            Demand::One => Continue(()),
            Demand::Every => self.each_point(&point, &mut space, limit, &mut |solver, point| {
                solver.emit(values, &point)
            }),
            Demand::Spanning => loop {
                for direction in std::mem::take(&mut space.directions) {
                    let moved = point.iter().zip(&direction.values).map(|(a, b)| a + b);
                    self.emit(values, &moved.collect_vec())?;
                }
                if space.system.next_size().is_none() || self.is_spent(limit) {
                    return Continue(());
                }
                space.advance(self.context);
            },
        }
    }

    /// Visits the other points of a space, nearest to `origin` first.
    fn each_point(
        &mut self,
        origin: &[Polynomial],
        space: &mut Space,
        limit: u64,
        visit: &mut dyn FnMut(&mut Self, Vec<Polynomial>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        for total in 1.. {
            while space.system.next_size().is_some_and(|size| size < total) {
                if self.is_spent(limit) {
                    return Continue(());
                }
                space.advance(self.context);
            }
            let is_single_point = space.directions.is_empty() && space.system.next_size().is_none();
            self.context.charge(10 * total as usize);
            if is_single_point || self.is_spent(limit) {
                break;
            }
            let sizes = space.directions.iter().map(|d| d.size).collect_vec();
            for handicap in (0..=2).filter(|handicap| HANDICAP * handicap < total) {
                let size = total - HANDICAP * handicap;
                let ended =
                    each_combination(&sizes, size, Scalars::MostlyUnits, &mut |combination| {
                        self.context.charge(5);
                        if self.is_spent(limit) {
                            return Break(Continue(()));
                        }
                        match combination.filter(|one| space.handicap(origin, one) == handicap) {
                            Some(combination) => {
                                let point = space.point(self.context, origin, combination);
                                visit(self, point).map_break(Break)
                            }
                            None => Continue(()),
                        }
                    });
                if let Break(flow) = ended {
                    return flow;
                }
            }
        }
        Continue(())
    }

    fn solve_nonlinear(
        &mut self,
        system: &System,
        values: &Partial,
        limit: u64,
    ) -> ControlFlow<()> {
        let (linear, nonlinear): (Vec<_>, Vec<_>) =
            system.equations.iter().cloned().partition(is_linear);
        let linear_part = system.with_equations(linear);
        let pivot = pivot(system, &nonlinear);
        let sort = system.unknowns[pivot];
        let open = mentioned(&linear_part.equations)
            .into_iter()
            .chain([pivot])
            .unique()
            .collect_vec();
        let Some((origin, mut space)) = self.space(&linear_part, &open, Some(pivot), limit) else {
            return Continue(());
        };
        let own = system
            .equations
            .iter()
            .filter(|e| mentioned([*e]) == [pivot]);
        let (linear, nonlinear): (Vec<_>, Vec<_>) = own.cloned().partition(is_linear);
        let mut tried = FxHashSet::default();
        let total = limit.saturating_sub(self.context.work()) as f64;
        let mut attempt = |solver: &mut Self, start: Polynomial, iterations: usize, share: f64| {
            let found = solver.fixed_point(&nonlinear, (pivot, sort), start, iterations);
            let Some(value) = found.filter(|value| tried.insert(value.clone())) else {
                return Continue(());
            };
            let mut values = values.clone();
            values[pivot] = Some(value);
            // These budgets have a finite sum, so a larger total reaches more candidates.
            let budget = (total * share / (tried.len() as f64).powf(1.15)) as u64;
            solver.solve(
                system,
                &values,
                solver.context.work() + budget.max(SMALLEST_BUDGET),
            )
        };
        attempt(self, origin[pivot].clone(), ITERATIONS, 0.3)?;
        self.newton(system, values, &origin, self.part_of(limit, 6))?;
        let guesses_end = self.part_of(limit, 2);
        for guess in self.guesses.iter().filter(|guess| guess.sort == sort) {
            if self.is_spent(guesses_end) {
                break;
            }
            if let Some(value) =
                self.fixed_point(&linear, (pivot, sort), guess.polynomial.clone(), 0)
            {
                attempt(self, value, 0, 0.1)?;
            }
        }
        let mut points = 0;
        self.each_point(&origin, &mut space, limit, &mut |solver, point| {
            // Iteration is dear, and what it finds from any point it finds from the first few.
            points += 1;
            attempt(
                solver,
                point[pivot].clone(),
                if points < 8 { ITERATIONS } else { 0 },
                0.2,
            )?;
            match points {
                ..4 => solver.newton(system, values, &point, solver.part_of(limit, 12)),
                _ => Continue(()),
            }
        })
    }

    /// A solution of equations in one unknown, found by putting `f(X)` for `X` wherever
    /// an equation reads `X = f(X)`. This turns an inner inverse into an outer one.
    fn fixed_point(
        &mut self,
        equations: &[Equation],
        (index, sort): (usize, Sort),
        mut value: Polynomial,
        iterations: usize,
    ) -> Option<Polynomial> {
        let iterations = iterations * usize::from(self.techniques.has(Technique::FixedPoint));
        let mut values = vec![None; index + 1];
        'again: for round in 0..=iterations {
            values[index] = Some(value.clone());
            for equation in equations {
                let error = substitute(self.context, equation, &values)?.polynomial;
                let error = self.context.normal_form(&error, equation.sort);
                if error.is_zero() {
                    continue;
                }
                let mut terms = equation.polynomial.terms().iter();
                let (_, scalar) = terms.find(|(word, _)| word[..] == [unknown(index)])?;
                let is_small = error.terms().len() * (1 + error.degree() / 8) < LARGEST_ITERATE
                    && error.terms().iter().all(|(_, c)| c.bits() < 256);
                if round == iterations || !scalar.is_unit_integer() || !is_small {
                    return None;
                }
                value = self
                    .context
                    .normal_form(&(&value - &error.scaled(scalar)), sort);
                continue 'again;
            }
            break;
        }
        Some(value)
    }

    fn newton(
        &mut self,
        system: &System,
        fixed: &Partial,
        start: &[Polynomial],
        limit: u64,
    ) -> ControlFlow<()> {
        if !self.techniques.has(Technique::Newton) {
            return Continue(());
        }
        let open = mentioned(&system.equations);
        let mut values = fixed.clone();
        for &index in &open {
            values[index] = Some(start[index].clone());
        }
        for _ in 0..ITERATIONS {
            let linearise = |equation| system::linearise(self.context, equation, &values);
            let Some(linear) = system
                .equations
                .iter()
                .map(linearise)
                .collect::<Option<Vec<_>>>()
            else {
                break;
            };
            let Some((step, _)) = self.space(&system.with_equations(linear), &open, None, limit)
            else {
                break;
            };
            if step.iter().all(Polynomial::is_zero) {
                return self.solve(system, &values, limit);
            }
            for &index in &open {
                let moved = values[index].as_ref().map(|value| value + &step[index]);
                values[index] = moved.map(|p| self.context.normal_form(&p, system.unknowns[index]));
            }
            let is_large = |value: &Polynomial| value.terms().len() > LARGEST_ITERATE;
            if self.is_spent(limit) || values.iter().flatten().any(is_large) {
                break;
            }
        }
        Continue(())
    }
}

/// The unknown to fix first: of those in a product, the one that is pinned down best.
fn pivot(system: &System, nonlinear: &[Equation]) -> usize {
    let terms = nonlinear
        .iter()
        .flat_map(|equation| equation.polynomial.terms());
    let products = terms.filter(|(word, _)| unknowns_in(word).count() > 1);
    let factors = products.flat_map(|(word, _)| unknowns_in(word)).counts();
    let constraints = system
        .equations
        .iter()
        .map(|e| (mentioned([e]), is_linear(e)));
    let constraints = constraints.collect_vec();
    let score = |index: usize| -> usize {
        let own = constraints.iter().filter(|(all, _)| all.contains(&index));
        let weight = |(all, linear): &(Vec<usize>, bool)| match (all.len(), linear) {
            (1, true) => 6,
            (1, false) | (_, true) => 2,
            _ => 0,
        };
        own.map(weight).sum()
    };
    let best = factors
        .iter()
        .max_by_key(|&(&index, count)| (score(index), *count, std::cmp::Reverse(index)));
    *best.expect("some equation is not linear").0
}
