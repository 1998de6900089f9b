//! One attempt at a matrix model over a given ring.
//!
//! The variables get their values one by one, in a random order. At each, the equations that
//! have become affine are solved exactly, a random matrix of some useful kind is moved onto their
//! solutions, and the goals that now have all their values are tested. A failure backtracks a
//! little. Invariant: all goals whose variables have values are reached, save those put off
//! until the span is known.

use fastrand::Rng;
use itertools::Itertools;

use super::decide::Truth;
use super::export::{Candidate, export};
use super::functions::{Call, Rule};
use super::goals::{Case, GoalId, Goals, Kind, degree};
use super::matrix::Matrix;
use super::plan::{Memory, Order, draw_dimensions, place_objects};
use super::ring::Ring;
use super::sample::Sampler;
use super::space::{Curvature, Curved, Space};
use super::span::Span;
use super::world::World;

/// The most cases for the quantifiers of one goal. The checker can afford several times as many.
const CASES: u32 = 1500;
/// Draws for one variable, and how many of those may fail only at a later variable.
const DRAWS: u32 = 10;
const DESCENTS: u32 = 3;
const NEWTON_STEPS: u32 = 3;

struct Trial<'a> {
    world: World<'a>,
    sampler: Sampler<'a>,
    case: Case<'a>,
    order: Order,
    /// Whether the model is to be the least one around the values.
    is_least: bool,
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

/// No dimension is larger than `size`.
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
    let is_open = |&test: &GoalId| goals[test].contents.universals && goals[test].fact.is_none();
    let is_least = case.tests.iter().any(is_open) && random.u32(..5) < 2;
    let mut world = World::new(goals, ring);
    let dimensions = draw_dimensions(statement.objects.len(), size, memory, &mut random);
    place_objects(&mut world, &case, &dimensions, is_least, &mut random);
    let order = Order::random(&world, &case, &mut random);
    let mut sampler = Sampler {
        ring,
        is_bold: random.u32(..if ring.is_finite() { 2 } else { 5 }) == 0,
        random,
    };
    let rule = |function| Rule::random(&world, function, &mut sampler);
    world.rules = statement.functions.iter().map(rule).collect();
    let mut trial = Trial {
        world,
        sampler,
        case,
        order,
        is_least,
        deepest: 0,
        met_unsettled: false,
    };
    trial.met_unsettled = trial.needs_whole_functions() && !ring.is_finite();
    let is_possible = !trial.met_unsettled
        && trial.passes(&trial.due(&trial.case.equations, 0))
        && trial.passes(&trial.tests_due(0));
    let found = if is_possible { trial.assign(0) } else { None };
    memory.learn(
        dimensions,
        100 * trial.deepest / trial.order.variables.len().max(1),
    );
    Outcome {
        found,
        met_unsettled: trial.met_unsettled,
    }
}

impl Trial<'_> {
    fn needs_whole_functions(&self) -> bool {
        let contents = |&test: &GoalId| self.world.goals[test].contents;
        (self.case.tests.iter().map(contents)).any(|test| test.universals && test.functions)
    }

    /// The goals that have all their values once `count` variables do, and not before.
    fn due(&self, goals: &[GoalId], count: usize) -> Vec<GoalId> {
        self.world.ring.charge(20 + 10 * goals.len());
        let last = |id: GoalId| {
            self.world.goals[id]
                .free
                .iter()
                .map(|&x| self.order.rank(x))
                .max()
        };
        (goals
            .iter()
            .copied()
            .filter(|&id| last(id).unwrap_or(0) == count))
        .collect()
    }

    /// The cheap ones come first.
    fn tests_due(&self, count: usize) -> Vec<GoalId> {
        let is_universal = |&id: &GoalId| self.world.goals[id].contents.universals;
        let mut tests = self.due(&self.case.tests, count);
        tests.retain(|id| !(self.is_least && is_universal(id)));
        tests.sort_by_key(is_universal);
        tests
    }

    fn passes(&mut self, tests: &[GoalId]) -> bool {
        tests.iter().all(|&test| {
            self.world.cases_left = CASES;
            let truth = self.world.settle(test);
            self.met_unsettled |= truth == Truth::Unknown && !self.world.ring.is_spent();
            truth == Truth::True
        })
    }

    /// The variable at `place`, with the later ones that affine equations tie it to, and the
    /// equations among them.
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

    fn assign(&mut self, place: usize) -> Option<Candidate> {
        self.deepest = self.deepest.max(place);
        let Some(&(variable, is_defined)) = self.order.variables.get(place) else {
            return self.finish();
        };
        let ring = self.world.ring;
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
        for _ in 0..draws {
            let earlier = self.order.variables[..place]
                .iter()
                .map(|&(id, _)| self.world.value(id));
            let target = if draws == 1 || is_defined && self.sampler.random.bool() {
                Matrix::zero(ring, shape)
            } else {
                self.sampler.matrix(shape, &earlier.collect_vec())
            };
            let bend = bend.filter(|_| draws > 1);
            if self
                .draw(&mut space, &curved, bend, &target.entries)
                .is_some()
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

    /// Stores a point of the space near `target`, and may try to solve the curved equations.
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
        let method = if bend.is_some() {
            self.sampler.random.u32(..8)
        } else {
            u32::MAX
        };
        let mut own = None;
        match method {
            // Fix just the coordinates that keep the equations from being affine.
            0 | 1 => {
                let space = own.insert(space.fork(ring));
                let (mut curved, mut bend) = (curved.to_vec(), bend);
                while let Some(Curved(direction)) = bend {
                    space.approach(ring, direction, target);
                    space.directions.remove(direction);
                    bend = space.tighten(world, &mut curved)?;
                }
                approach(space);
            }
            // Newton's method ends at an exact solution where the error is nilpotent.
            2 => {
                approach(space);
                let space = own.insert(space.fork(ring));
                for _ in 0..NEWTON_STEPS {
                    let gaps = curved
                        .iter()
                        .map(|&id| space.gap(world, id, Curvature::Ignore));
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
        let found = self
            .complete()
            .and_then(|calls| export(&self.world, &self.case, &calls));
        self.world.span = None;
        found.filter(|_| !self.world.ring.is_spent())
    }

    /// Makes the span, tests what was put off, and gives the rows of the functions' tables.
    fn complete(&mut self) -> Option<Vec<Call>> {
        let (goals, ring) = (self.world.goals, self.world.ring);
        let statement = goals.statement;
        let is_universal = |&id: &GoalId| goals[id].contents.universals;
        let (universal, plain): (Vec<_>, Vec<_>) =
            self.case.tests.iter().copied().partition(is_universal);
        let is_whole = self.needs_whole_functions();
        let tabulate = |world: &mut World| {
            if is_whole {
                return world.call_everywhere();
            }
            let all = self.case.equations.iter().chain(&plain);
            let mut with_calls = all.filter(|&&id| goals[id].contents.functions);
            with_calls
                .all(|&id| world.settle(id) == Truth::True)
                .then_some(())
        };
        let world = &mut self.world;
        if !self.is_least {
            return world.record(tabulate);
        }
        let mut span = Span::default();
        for (object, &size) in world.dimensions.iter().enumerate() {
            if statement.structure.identities {
                let identity = Matrix::identity(ring, (size, size));
                span.add(ring, statement.structure, (object, object), identity);
            }
        }
        for &(id, _) in &self.order.variables {
            span.add(
                ring,
                statement.structure,
                world.hom_of(id),
                world.value(id).clone(),
            );
        }
        world.span = Some(span);
        loop {
            let calls = world.record(tabulate)?;
            let mut has_grown = false;
            for call in &calls {
                let hom = world.hom(statement.function(call.function).result);
                has_grown |=
                    (world.span.as_mut()?).add(ring, statement.structure, hom, call.result.clone());
            }
            if !has_grown {
                return self.passes(&universal).then_some(calls);
            }
        }
    }
}
