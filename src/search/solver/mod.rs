//! Solves equations for unknown operators, modulo the ideal, within a budget.
//!
//! The linear equations are solved exactly, which leaves an affine space. The others are
//! met by iteration from a point of it, or by trying its simplest points for one unknown
//! and solving for the rest. Solutions are only proposals: each is proved when it is used.

mod combinations;
mod echelon;
mod linear;
mod space;
mod system;
mod words;

use std::ops::ControlFlow::{self, Break, Continue};

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::algebra::{Polynomial, Sort, Word};
use crate::search::alphabet::unknown;
use crate::search::state::{Equation, Ideal};
use crate::search::technique::{Technique, Techniques};
use crate::search::tuning;
use space::Space;

pub use combinations::{Scalars, each_combination};
pub use echelon::{Echelon, Row, Vector};
pub use system::{Partial, System, is_linear, mentioned, substitute, unknowns_in};
pub use words::{Ansatz, Words};

/// Which solutions the caller wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    One,
    /// Enough to span all of them.
    Spanning,
    /// Those, each with its mirror image in the first solution.
    Signed,
    /// All of them, simplest first.
    Every,
}

/// Takes a value for each unknown, and breaks to end the search.
pub type Sink<'k> = dyn FnMut(&mut Ideal, &[Polynomial]) -> ControlFlow<()> + 'k;

pub struct Solver<'r> {
    pub ideal: &'r mut Ideal,
    pub techniques: Techniques<'r>,
    pub demand: Demand,
    pub sink: &'r mut Sink<'r>,
    /// Terms to try first for an unknown that occurs in a product.
    pub guesses: &'r [Equation],
    /// Whether a larger budget might have found more.
    pub starved: bool,
}

impl Solver<'_> {
    /// Looks for one solution of `system`, within `budget`.
    pub fn first(
        ideal: &mut Ideal,
        techniques: Techniques,
        system: &System,
        budget: u64,
    ) -> Option<Vec<Polynomial>> {
        let open = vec![None; system.unknowns.len()];
        Self::some(ideal, techniques, (system, &open), budget, 1).0.pop()
    }

    /// Extends `start` to at `most` solutions, which span all if there is room. Also returns whether
    /// there may be more.
    pub fn some(
        ideal: &mut Ideal,
        techniques: Techniques,
        (system, start): (&System, &Partial),
        budget: u64,
        most: usize,
    ) -> (Vec<Vec<Polynomial>>, bool) {
        Self::guided(ideal, techniques, (system, start), (budget, most), &[])
    }

    /// Like [`Self::some`], with terms to try first for an unknown that occurs in a product.
    pub fn guided(
        ideal: &mut Ideal,
        techniques: Techniques,
        (system, start): (&System, &Partial),
        (budget, most): (u64, usize),
        guesses: &[Equation],
    ) -> (Vec<Vec<Polynomial>>, bool) {
        let (limit, mut found) = (ideal.work() + budget, Vec::new());
        let mut solver = Solver {
            ideal,
            techniques,
            demand: if most == 1 { Demand::One } else { Demand::Spanning },
            sink: &mut |_, values| {
                found.push(values.to_vec());
                if found.len() < most { Continue(()) } else { Break(()) }
            },
            guesses,
            starved: false,
        };
        let starved = solver.solve(system, start, limit).is_break() || solver.starved;
        (found, starved)
    }

    fn is_spent(&mut self, limit: u64) -> bool {
        let spent = self.ideal.work() >= limit.min(self.ideal.ceiling);
        self.starved |= spent;
        spent
    }

    /// The limit for a task that may take `1 / share` of the work that is left.
    fn part_of(&self, limit: u64, share: u64) -> u64 {
        let now = self.ideal.work();
        now + (limit.saturating_sub(now) / share).max(tuning::SMALLEST_SUBPROBLEM)
    }

    /// Extends `values` to solutions, until the ideal's work reaches `limit`. Unknowns
    /// that no equation mentions are varied too, unless one solution is enough.
    pub fn solve(&mut self, system: &System, values: &Partial, limit: u64) -> ControlFlow<()> {
        // One product or normal form can cost more than the whole budget.
        let outer = self.ideal.ceiling;
        let allowance = limit.saturating_sub(self.ideal.work()) + tuning::OVERDRAFT;
        self.ideal.ceiling = outer.min(limit + allowance);
        let flow = self.simplify_and_solve(system, values, limit);
        self.starved |= self.ideal.is_overdrawn();
        self.ideal.ceiling = outer;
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
            let Some(equation) = substitute(self.ideal, equation, values) else {
                return Continue(());
            };
            if equation.has_unknowns() {
                equations.push(equation);
            } else if !self.ideal.holds(&equation) {
                return Continue(());
            }
        }
        let system = system.with_equations(equations);
        let is_linear = system.equations.iter().all(is_linear);
        let may_eliminate = matches!(system.ansatz, Ansatz::Terms) && !self.ideal.has_scalars();
        // A linear system is solved as a whole, which gives simpler solutions.
        let mut definitions =
            system.equations.iter().filter(|_| may_eliminate).filter_map(system::definition);
        match definitions.find(|(_, formula)| !is_linear || !formula.has_unknowns()) {
            Some(definition) => self.eliminate(&system, values, definition, limit),
            None if is_linear => self.solve_linear(&system, values, limit),
            None => self.solve_nonlinear(&system, values, limit),
        }
    }

    /// Solves for the others, with `formula` in place of one unknown.
    fn eliminate(
        &mut self,
        system: &System,
        values: &Partial,
        (index, formula): (usize, Equation),
        limit: u64,
    ) -> ControlFlow<()> {
        let (sink, mut values) = (&mut *self.sink, values.clone());
        values[index] = Some(formula.polynomial.clone());
        let mut fill = |ideal: &mut Ideal, others: &[Polynomial]| {
            let Some(value) =
                substitute(ideal, &formula, &others.iter().cloned().map(Some).collect_vec())
            else {
                return Continue(());
            };
            let mut all = others.to_vec();
            all[index] = ideal.normal_form(&value.polynomial, value.sort);
            sink(ideal, &all)
        };
        let equations = system.equations.iter().map(|own| substitute(self.ideal, own, &values));
        let Some(equations) = equations.collect() else {
            return Continue(());
        };
        let mut solver = Solver {
            ideal: self.ideal,
            techniques: self.techniques,
            demand: self.demand,
            sink: &mut fill,
            guesses: self.guesses,
            starved: false,
        };
        let flow = solver.solve(&system.with_equations(equations), &values, limit);
        self.starved |= solver.starved;
        flow
    }

    /// Hands a solution to the sink: `values` where they are set, and `rest` elsewhere.
    fn emit(&mut self, values: &Partial, rest: &[Polynomial]) -> ControlFlow<()> {
        let pick =
            |(value, other): (&Option<Polynomial>, _)| value.as_ref().unwrap_or(other).clone();
        let all: Vec<Polynomial> = values.iter().zip(rest).map(pick).collect();
        self.ideal.charge(10);
        (self.sink)(self.ideal, &all)
    }

    /// Finds one solution of a linear system, and returns it with the space of all solutions.
    fn space(
        &mut self,
        system: &System,
        open: &[usize],
        focus: Option<usize>,
        limit: u64,
    ) -> Option<(Vec<Polynomial>, Space)> {
        let mut space = Space::new(self.ideal, system, open, focus);
        loop {
            if let Some(point) = space.system.solution() {
                return Some((point, space));
            }
            if space.system.next_size().is_none() || self.is_spent(limit) {
                return None;
            }
            space.advance(self.ideal);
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
            Demand::Spanning | Demand::Signed => loop {
                for direction in std::mem::take(&mut space.directions) {
                    let moved = point.iter().zip(&direction.values).map(|(a, b)| a + b);
                    self.emit(values, &moved.collect_vec())?;
                    if self.demand == Demand::Signed {
                        self.emit(
                            values,
                            &point.iter().zip(&direction.values).map(|(a, b)| a - b).collect_vec(),
                        )?;
                    }
                }
                if space.system.next_size().is_none() || self.is_spent(limit) {
                    return Continue(());
                }
                space.advance(self.ideal);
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
                space.advance(self.ideal);
            }
            let is_single_point = space.directions.is_empty() && space.system.next_size().is_none();
            self.ideal.charge(10 * total as usize);
            if is_single_point || self.is_spent(limit) {
                break;
            }
            let sizes = space.directions.iter().map(|d| d.size).collect_vec();
            for handicap in (0..=2).filter(|handicap| tuning::HANDICAP * handicap < total) {
                let size = total - tuning::HANDICAP * handicap;
                let ended =
                    each_combination(&sizes, size, Scalars::MostlyUnits, &mut |combination| {
                        self.ideal.charge(5);
                        if self.is_spent(limit) {
                            return Break(Continue(()));
                        }
                        match combination.filter(|one| space.handicap(origin, one) == handicap) {
                            Some(combination) => {
                                let point = space.point(self.ideal, origin, combination);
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

    /// Fixes one unknown, the pivot, at one likely value after another, and solves for the rest.
    fn solve_nonlinear(
        &mut self,
        system: &System,
        values: &Partial,
        limit: u64,
    ) -> ControlFlow<()> {
        let (linear, nonlinear): (Vec<_>, Vec<_>) =
            system.equations.iter().cloned().partition(is_linear);
        let mut linear_part = system.with_equations(linear);
        let factors = mentioned(&nonlinear);
        let mut relaxed = Vec::new();
        if self.techniques.has(Technique::RELAXATION) && !self.ideal.has_scalars() {
            relaxed = system::relax(&nonlinear, &mut linear_part.unknowns);
        }
        let pivot = pivot(system, &nonlinear, &relaxed);
        linear_part
            .equations
            .extend(relaxed.into_iter().filter(|own| mentioned([own]).contains(&pivot)));
        let sort = system.unknowns[pivot];
        let open =
            mentioned(&linear_part.equations).into_iter().chain([pivot]).unique().collect_vec();
        let Some((origin, mut space)) = self.space(&linear_part, &open, Some(pivot), limit) else {
            return Continue(());
        };
        let own = system.equations.iter().filter(|e| mentioned([*e]) == [pivot]);
        let (linear, nonlinear): (Vec<_>, Vec<_>) = own.cloned().partition(is_linear);
        let mut tried = FxHashSet::default();
        let total = limit.saturating_sub(self.ideal.work()) as f64;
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
                solver.ideal.work() + budget.max(tuning::SMALLEST_SUBPROBLEM),
            )
        };
        // The cheap and likely starts come first: the simplest point, the identity, the guesses, then all points.
        attempt(self, origin[pivot].clone(), tuning::ITERATIONS, 0.3)?;
        if self.ideal.structure.identities && !self.ideal.has_scalars() {
            for index in factors
                .into_iter()
                .filter(|&index| system.unknowns[index].source == system.unknowns[index].target)
            {
                let is_last =
                    |word: &Word| unknowns_in(word).filter(|&other| other != index).count() < 2;
                let mut terms = system.equations.iter().flat_map(|own| own.polynomial.terms());
                if index != pivot && !terms.all(|(word, _)| is_last(word)) {
                    continue;
                }
                let mut values = values.clone();
                values[index] = Some(Polynomial::one());
                if !self.is_spent(limit) {
                    self.solve(system, &values, self.part_of(limit, 16))?;
                }
            }
        }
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
                if points < 8 { tuning::ITERATIONS } else { 0 },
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
        let iterations = iterations * usize::from(self.techniques.has(Technique::FIXED_POINT));
        let mut values = vec![None; index + 1];
        'again: for round in 0..=iterations {
            values[index] = Some(value.clone());
            for equation in equations {
                let error = substitute(self.ideal, equation, &values)?.polynomial;
                let error = self.ideal.normal_form(&error, equation.sort);
                if error.is_zero() {
                    continue;
                }
                let mut terms = equation.polynomial.terms().iter();
                let (_, scalar) = terms.find(|(word, _)| word[..] == [unknown(index)])?;
                let is_small = error.terms().len() * (1 + error.degree() / 8)
                    < tuning::LARGEST_ITERATE
                    && error.terms().iter().all(|(_, c)| c.bits() < 256);
                if round == iterations || !scalar.is_unit_integer() || !is_small {
                    return None;
                }
                value = self.ideal.normal_form(&(&value - &error.scaled(scalar)), sort);
                continue 'again;
            }
            break;
        }
        Some(value)
    }

    /// Newton's method from `start`. It succeeds if a correction comes out as zero.
    fn newton(
        &mut self,
        system: &System,
        fixed: &Partial,
        start: &[Polynomial],
        limit: u64,
    ) -> ControlFlow<()> {
        if !self.techniques.has(Technique::NEWTON) {
            return Continue(());
        }
        let open = mentioned(&system.equations);
        let mut values = fixed.clone();
        for &index in &open {
            values[index] = Some(start[index].clone());
        }
        for _ in 0..tuning::ITERATIONS {
            let linearise = |equation| system::linearise(self.ideal, equation, &values);
            let Some(linear) = system.equations.iter().map(linearise).collect::<Option<Vec<_>>>()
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
                values[index] = moved.map(|p| self.ideal.normal_form(&p, system.unknowns[index]));
            }
            let is_large = |value: &Polynomial| value.terms().len() > tuning::LARGEST_ITERATE;
            if self.is_spent(limit) || values.iter().flatten().any(is_large) {
                break;
            }
        }
        Continue(())
    }
}

/// Chooses the unknown to fix first: of those in a product, the one that the equations constrain most.
fn pivot(system: &System, nonlinear: &[Equation], relaxed: &[Equation]) -> usize {
    let terms = nonlinear.iter().flat_map(|equation| equation.polynomial.terms());
    let products = terms.filter(|(word, _)| unknowns_in(word).count() > 1);
    let factors = products.flat_map(|(word, _)| unknowns_in(word)).counts();
    let constraints =
        system.equations.iter().chain(relaxed).map(|e| (mentioned([e]), is_linear(e)));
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
