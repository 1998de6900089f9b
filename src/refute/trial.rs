//! One attempt at a matrix model over a given ring.
//!
//! The variables get their values one by one, in a random order. At each, the equations that
//! have become affine are solved exactly, a random matrix of some useful kind is moved onto their
//! solutions, and the goals that now have all their values are tested. A failure backtracks a
//! little. Invariant: all goals whose variables have values are satisfied, except the universal
//! ones, which are settled at the end.

use fastrand::Rng;
use itertools::Itertools;
use kernel::counterexample::degree::degree;
use kernel::statement::{Term, VariableId};

use super::decide::Truth;
use super::export::{Candidate, export};
use super::goals::{Case, GoalId, Goals, Kind};
use super::matrix::Matrix;
use super::measures::Number;
use super::plan::{Memory, Order, draw_dimensions, place_objects};
use super::ring::Ring;
use super::sample::{Pattern, Sampler};
use super::space::{Curvature, Curved, Space};
use super::span::{Hom, Span};
use super::world::{Call, Rule, World};

/// The most objects for which a span is tried, since there each becomes an object of the model.
const MAX_OBJECTS: usize = 64;
/// The most cases for the quantifiers of one goal. The checker can afford several times as many.
const CASES: u32 = 1500;
const FEW_CASES: u32 = 40;
/// The most draws for one variable. `DESCENTS` of them may pass here and fail at a later variable.
const DRAWS: u32 = 10;
const DESCENTS: u32 = 3;
const NEWTON_STEPS: u32 = 3;

/// Which matrices the model has.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    All,
    /// The span that the values generate, once they are chosen.
    Least,
    /// The span that a few random matrices generate, within which the values are chosen.
    Given,
}

struct Trial<'a> {
    world: World<'a>,
    sampler: Sampler<'a>,
    case: Case<'a>,
    order: Order,
    extent: Extent,
    /// The most variables that have had values at once.
    deepest: usize,
    met_unsettled: bool,
}

#[derive(Default)]
pub struct Outcome {
    pub found: Option<Candidate>,
    /// Whether some quantifier could not be settled over this ring or at this size.
    pub met_unsettled: bool,
}

/// Runs one trial, with no dimension larger than `size`.
pub fn attempt(
    goals: &Goals,
    ring: &Ring,
    size: usize,
    memory: &mut Memory,
    mut random: Rng,
) -> Outcome {
    let statement = goals.statement;
    ring.charge(800 + 60 * statement.variables.len() + 5 * goals.iter().len());
    let Some(case) = goals.random_case(&mut random) else {
        return Outcome::default();
    };
    let objects = case.all_binders(statement).flat_map(|binder| &binder.objects);
    let objects = objects.copied().collect_vec();
    let is_open = case.tests.iter().any(|&test| goals[test].is_open());
    let is_tabulated = needs_whole_functions(goals, &case);
    // A span would need its multiples by the scalar `i`.
    let needs_all = !goals.allows_spans || goals.has_unit && ring.gaussian;
    let extent = match random.u32(..8) {
        _ if needs_all || objects.len() > MAX_OBJECTS => Extent::All,
        0 | 1 if is_open => Extent::Least,
        2 | 3 if is_open && statement.functions.is_empty() => Extent::Given,
        2..=5 if is_tabulated => Extent::Given,
        _ => Extent::All,
    };
    let mut world = World::new(goals, ring);
    let dimensions = draw_dimensions(statement, &objects, size, memory, &mut random);
    place_objects(&mut world, &case, &dimensions, extent != Extent::All, &mut random);
    let order = Order::random(&world, &case, &mut random);
    let mut sampler = Sampler {
        ring,
        is_bold: random.u32(..if ring.is_finite() || goals.has_order { 2 } else { 5 }) == 0,
        random,
    };
    world.rules = Rule::for_all(&world, &mut sampler);
    let mut trial = Trial { world, sampler, case, order, extent, deepest: 0, met_unsettled: false };
    trial.met_unsettled = is_tabulated && !ring.is_finite();
    let is_possible = !trial.met_unsettled
        && (extent != Extent::Given || trial.give_span().is_some())
        && trial.passes(&trial.due(&trial.case.equations, 0))
        && trial.passes(&trial.tests_due(0));
    let found = if is_possible { trial.assign(0) } else { None };
    memory.learn(dimensions, 100 * trial.deepest / trial.order.variables.len().max(1));
    Outcome { found, met_unsettled: trial.met_unsettled }
}

fn needs_whole_functions(goals: &Goals, case: &Case) -> bool {
    let mut contents = case.tests.iter().map(|&test| goals[test].contents);
    contents.any(|test| test.universals && test.functions)
}

impl Trial<'_> {
    /// The goals whose last variable is the `count`-th in the order.
    fn due(&self, goals: &[GoalId], count: usize) -> Vec<GoalId> {
        self.world.ring.charge(20 + 10 * goals.len());
        let last = |id: GoalId| self.world.goals[id].free.iter().map(|&x| self.order.rank(x)).max();
        (goals.iter().copied().filter(|&id| last(id).unwrap_or(0) == count)).collect()
    }

    /// The tests that are due after `count` variables, with the cheap ones, free of universals, first.
    fn tests_due(&self, count: usize) -> Vec<GoalId> {
        let is_universal = |&id: &GoalId| self.world.goals[id].contents.universals;
        let mut tests = self.due(&self.case.tests, count);
        tests.retain(|id| !(self.extent == Extent::Least && is_universal(id)));
        tests.sort_by_key(is_universal);
        tests
    }

    /// Whether the tests may hold. One that needs many cases is left for [`Self::finish`].
    fn passes(&mut self, tests: &[GoalId]) -> bool {
        tests.iter().all(|&test| match self.settle(test, FEW_CASES) {
            Truth::Unknown => self.world.cases_left == 0 && !self.world.ring.is_spent(),
            truth => truth == Truth::True,
        })
    }

    fn settle(&mut self, test: GoalId, cases: u32) -> Truth {
        self.world.cases_left = cases;
        let truth = self.world.settle(test);
        let may_go_on = self.world.ring.is_spent() || cases < CASES && self.world.cases_left == 0;
        self.met_unsettled |= truth == Truth::Unknown && !may_go_on;
        truth
    }

    /// The space of the variable at `place` and of the later ones that affine equations tie it to,
    /// with the equations among them.
    fn block(&self, place: usize) -> (Space, Vec<GoalId>) {
        let goals = self.world.goals;
        let is_unknown = |variable| self.order.rank(variable) > place;
        let unknowns = |id: GoalId| goals[id].free.iter().copied().filter(|&x| is_unknown(x));
        let mut block = vec![self.order.variables[place].0];
        let mut at = 0;
        while let Some(&member) = block.get(at) {
            self.world.ring.charge(40 * self.case.equations.len());
            for &id in &self.case.equations {
                if let Kind::Equal(left, right) = goals[id].kind
                    && goals[id].free.contains(&member)
                    && unknowns(id).any(|other| !block.contains(&other))
                    && degree(left, &is_unknown).max(degree(right, &is_unknown)) < 2
                {
                    let new = unknowns(id).filter(|other| !block.contains(other));
                    block.extend(new.collect_vec());
                }
            }
            at += 1;
        }
        let mut space = Space::default();
        block.iter().for_each(|&id| space.open(&self.world, id));
        let mut equations = self.case.equations.clone();
        equations.retain(|&id| {
            unknowns(id).next().is_some() && unknowns(id).all(|x| block.contains(&x))
        });
        (space, equations)
    }

    /// The values to try for a natural number or for `i`, in turn until one passes its own goals.
    fn numbers(&mut self, id: VariableId) -> Option<Vec<Number>> {
        let variable = self.world.goals.statement.variable(id);
        if variable.call.as_ref().is_some_and(|call| call.is("i")) {
            return Some(vec![[0, 1]]);
        }
        let count = variable.is_natural.then(|| if self.sampler.one_in(16) { 64 } else { 8 })?;
        let start = self.sampler.random.i64(0..count / 2);
        Some((0..count).map(|step| [(start + step) % count, 0]).collect())
    }

    /// A random matrix for the variable at `place`, of a kind that suits the inequalities.
    fn sample(&mut self, place: usize) -> Matrix {
        let (goals, ring, id) = (self.world.goals, self.world.ring, self.order.variables[place].0);
        let shape = self.world.shape(self.world.hom_of(id));
        let earlier = self.order.variables[..place].iter().map(|&(id, _)| self.world.value(id));
        let (earlier, sampler) = (earlier.collect_vec(), &mut self.sampler);
        if !goals.has_order {
            return sampler.matrix(shape, &earlier);
        }
        let is_large = |&test: &GoalId| match goals[test].kind {
            Kind::Order(left, _, true) => left.mentions(id),
            _ => false,
        };
        let matrix = match self.case.tests.iter().any(is_large) && shape.0 == shape.1 {
            true if !sampler.one_in(4) => sampler.positive(shape.0, &earlier),
            _ => sampler.matrix(shape, &earlier),
        };
        // Only fractions lie below the identity, and most entries are drawn positive.
        let divisor = [1, 1, 1, 1, 1, 1, -1, -1, 2, 2, 4, 10][sampler.random.usize(..12)];
        matrix.scaled(ring, ring.inverse(divisor).unwrap_or(1))
    }

    /// The positive root of `M`, if one of the equations is `X X = M` and the root is easy to find.
    fn root(&mut self, id: VariableId, equations: &[GoalId]) -> Option<Matrix> {
        let square = Term::Product(vec![Term::Variable(id); 2]);
        let goals = self.world.goals;
        let is_it =
            |&goal: &GoalId| matches!(goals[goal].kind, Kind::Equal(left, _) if *left == square);
        let (equation, ring) = (equations.iter().copied().find(is_it)?, self.world.ring);
        self.world.values[id.0 as usize] =
            Matrix::zero(ring, self.world.shape(self.world.hom_of(id)));
        let gap = Space::default().difference(&self.world, equation, Curvature::Refuse).ok()?;
        gap.constant.scaled(ring, -1).root(ring)
    }

    fn assign(&mut self, place: usize) -> Option<Candidate> {
        self.deepest = self.deepest.max(place);
        let Some(&(variable, is_defined)) = self.order.variables.get(place) else {
            return self.finish();
        };
        let ring = self.world.ring;
        if let Some(values) = self.numbers(variable) {
            return values.into_iter().find_map(|value| {
                self.world.values[variable.0 as usize] = Matrix::number(ring, value);
                let passes = self.passes(&self.due(&self.case.equations, place + 1))
                    && self.passes(&self.tests_due(place + 1));
                passes.then_some(()).map(|()| self.assign(place + 1))
            })?;
        }
        let (mut space, mut curved) = self.block(place);
        let bend = space.tighten(&self.world, &mut curved)?;
        let (due, tests) = (self.due(&curved, place + 1), self.tests_due(place + 1));
        let draws = match (space.moves(variable), is_defined) {
            (false, _) => 1,
            (true, true) => DRAWS / 2,
            (true, false) => DRAWS,
        };
        let mut descents = if is_defined { 1 } else { DESCENTS };
        let shape = self.world.shape(self.world.hom_of(variable));
        let mut root = self.world.goals.has_order.then(|| self.root(variable, &due)).flatten();
        for _ in 0..draws {
            let bend = bend.filter(|_| draws > 1 && root.is_none());
            let target = match root.take() {
                Some(root) => root,
                None if draws == 1 || is_defined && self.sampler.random.bool() => {
                    Matrix::zero(ring, shape)
                }
                None => self.sample(place),
            };
            if self.draw(&mut space, &curved, bend, &target.entries).is_some()
                && self.passes(&due)
                && self.passes(&tests)
            {
                let found = self.assign(place + 1);
                descents -= 1;
                if found.is_some() || descents == 0 {
                    return found;
                }
            }
            if ring.is_spent() {
                break;
            }
        }
        None
    }

    /// Assigns a point of the space near `target`. It may also try to solve the non-affine equations.
    fn draw(
        &mut self,
        space: &mut Space,
        curved: &[GoalId],
        bend: Option<Curved>,
        target: &[i64],
    ) -> Option<()> {
        let (world, ring) = (&self.world, self.world.ring);
        let approach = |space: &mut Space| {
            (0..space.directions.len()).for_each(|at| space.approach(ring, at, target));
        };
        let method = if bend.is_some() { self.sampler.random.u32(..8) } else { u32::MAX };
        let mut own = None;
        match method {
            0 | 1 => {
                own.insert(space.fork(ring)).straighten(world, curved.to_vec(), bend, target)?
            }
            // Newton's method reaches an exact solution if the error is nilpotent.
            2 => {
                approach(space);
                let space = own.insert(space.fork(ring));
                for _ in 0..NEWTON_STEPS {
                    let gaps = curved.iter().map(|&id| space.gap(world, id, Curvature::Ignore));
                    let tangents: Vec<_> = gaps.try_collect().ok()?;
                    if tangents.iter().all(|gap| gap.constant.is_zero()) {
                        break;
                    }
                    let mut step = space.fork(ring);
                    step.step_to_zero(ring, &tangents).then_some(())?;
                    space.point = step.point;
                }
            }
            _ => approach(space),
        }
        own.as_ref().unwrap_or(space).store(&mut self.world);
        Some(())
    }

    fn finish(&mut self) -> Option<Candidate> {
        let mut universal = self.case.tests.clone();
        universal.retain(|&id| self.world.goals[id].contents.universals);
        let hold =
            |this: &mut Self| universal.iter().all(|&id| this.settle(id, CASES) == Truth::True);
        let calls = if self.extent == Extent::Least {
            let value = |&(id, _): &(_, _)| (self.world.hom_of(id), self.world.value(id).clone());
            let calls = self.close(self.order.variables.iter().map(value).collect());
            calls.filter(|_| (universal.len() == 1 || self.passes(&universal)) && hold(self))
        } else {
            hold(self).then(|| self.tabulate()).flatten()
        };
        let found = calls.and_then(|calls| export(&self.world, &self.case, &calls));
        self.world.span.take_if(|_| self.extent == Extent::Least);
        found.filter(|_| !self.world.ring.is_spent())
    }

    fn give_span(&mut self) -> Option<Vec<Call>> {
        let (world, sampler) = (&self.world, &mut self.sampler);
        let homs = (self.order.variables.iter().map(|&(id, _)| world.hom_of(id))).collect_vec();
        let pattern = Pattern::random(&mut sampler.random);
        let count = sampler.random.usize(1..=2 * homs.iter().unique().count().max(1) + 1);
        let seed = |_| {
            let hom = sampler.random.choice(&homs).copied().unwrap_or_default();
            (hom, sampler.patterned(world.shape(hom), pattern))
        };
        let seeds = (0..count).map(seed).collect();
        self.close(seeds)
    }

    /// Makes the model the least span that contains `seeds` and is closed under the functions.
    /// Returns the rows of the functions' tables.
    fn close(&mut self, seeds: Vec<(Hom, Matrix)>) -> Option<Vec<Call>> {
        let (statement, ring) = (self.world.goals.statement, self.world.ring);
        let objects = self.world.dimensions.iter().enumerate();
        let identities = (objects.filter(|&(at, _)| {
            statement.structure.identities || at == 0 && self.world.goals.has_unit
        }))
        .map(|(at, &size)| ((at, at), Matrix::identity(ring, (size, size))));
        let mut span = Span::default();
        for (hom, matrix) in identities.chain(seeds) {
            span.add(ring, statement.structure, hom, matrix);
        }
        self.world.span = Some(span);
        loop {
            let (calls, mut has_grown) = (self.tabulate()?, false);
            for call in &calls {
                let hom = self.world.hom(statement.function(call.function).result);
                let span = self.world.span.as_mut()?;
                has_grown |= span.add(ring, statement.structure, hom, call.result.clone());
            }
            if !has_grown {
                return Some(calls);
            }
        }
    }

    /// The function calls on which the goals depend, which become the rows of the tables.
    fn tabulate(&mut self) -> Option<Vec<Call>> {
        let goals = self.world.goals;
        if needs_whole_functions(goals, &self.case) {
            return self.world.record(|world| world.call_everywhere());
        }
        let all = self.case.equations.iter().chain(&self.case.tests);
        let mut with_calls = all.filter(|&&id| goals[id].contents.functions);
        (self.world)
            .record(|world| with_calls.all(|&id| world.settle(id) == Truth::True).then_some(()))
    }
}
