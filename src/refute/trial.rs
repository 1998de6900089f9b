//! One attempt at a matrix model over a given ring.
//!
//! The variables get their values one by one, in a random order. At each, the equations that
//! have become affine are solved exactly, a random matrix of some useful kind is moved onto their
//! solutions, and the goals that now have all their values are tested. A failure backtracks a
//! little. Invariant: all goals whose variables have values are reached, save those put off
//! until the span is known.

use std::cell::RefCell;

use fastrand::Rng;
use itertools::Itertools;

use super::export::{Candidate, export};
use super::functions::{Call, Rule};
use super::goals::{Case, GoalId, Goals, Kind, degree};
use super::matrix::Matrix;
use super::ring::Ring;
use super::sample::Sampler;
use super::space::{Curvature, Curved, Space};
use super::span::Span;
use super::world::World;
use crate::statement::VariableId;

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
    /// The variables in the order of choice, each with whether earlier ones define it.
    order: Vec<(VariableId, bool)>,
    /// For each variable in `order`, one more than its place there.
    ranks: Vec<usize>,
    /// Whether the model is to be the least one around the values.
    is_least: bool,
}

/// No dimension is larger than `size`.
pub fn attempt(goals: &Goals, ring: &Ring, size: usize, mut random: Rng) -> Option<Candidate> {
    let statement = goals.statement;
    ring.charge(800 + 60 * statement.variables.len());
    let case = goals.random_case(&mut random)?;
    ring.charge(30 * (case.equations.len() + case.tests.len()));
    let is_open = |&test: &GoalId| goals[test].contents.universals && goals[test].fact.is_none();
    let is_least = case.tests.iter().any(is_open) && random.u32(..5) < 2;
    let mut trial = Trial {
        world: World {
            goals,
            ring,
            dimensions: Vec::new(),
            objects: vec![0; statement.objects.len()],
            values: vec![Matrix::default(); statement.variables.len()],
            span: None,
            rules: Vec::new(),
            calls: RefCell::new(None),
            cases_left: 0,
        },
        sampler: Sampler {
            ring,
            is_bold: random.u32(..if ring.is_finite() { 2 } else { 5 }) == 0,
            random,
        },
        case,
        order: Vec::new(),
        ranks: vec![0; statement.variables.len()],
        is_least,
    };
    if trial.needs_whole_functions() && !ring.is_finite() {
        return None;
    }
    trial.choose_objects(size);
    trial.choose_order();
    for function in &statement.functions {
        let rule = Rule::random(&trial.world, function, &mut trial.sampler);
        trial.world.rules.push(rule);
    }
    let closed = trial.due(&trial.case.equations, 0);
    (trial.passes(&closed) && trial.passes(&trial.tests_due(0))).then(|| trial.assign(0))?
}

impl Trial<'_> {
    fn needs_whole_functions(&self) -> bool {
        let contents = |&test: &GoalId| self.world.goals[test].contents;
        (self.case.tests.iter().map(contents)).any(|test| test.universals && test.functions)
    }

    fn choose_objects(&mut self, size: usize) {
        let (world, sampler) = (&mut self.world, &mut self.sampler);
        let is_uniform = sampler.one_in(3);
        let allows_zero = sampler.one_in(8);
        let binders = self.case.all_binders(world.goals.statement);
        for id in binders.flat_map(|binder| &binder.objects) {
            let dimension = match sampler.random.u32(..6) {
                0 | 1 if allows_zero => 0,
                0..=3 if !is_uniform => sampler.random.usize(1..=size),
                _ => size,
            };
            // Among all matrices, objects of one dimension are alike.
            let alike = world
                .dimensions
                .iter()
                .position(|&other| other == dimension);
            let shared = alike.filter(|_| !self.is_least);
            world.objects[id.0 as usize] = shared.unwrap_or(world.dimensions.len());
            world
                .dimensions
                .extend(shared.is_none().then_some(dimension));
        }
        // A hypothesis may ask for objects that no parameter has: kernels, say.
        let asks_for_objects = world.goals.iter().any(|goal| match goal.kind {
            Kind::None(binder, _) => !binder.objects.is_empty() && goal.fact.is_none(),
            _ => false,
        });
        if world.dimensions.is_empty() || asks_for_objects && !self.is_least && sampler.one_in(4) {
            let least = sampler.random.usize(0..=1);
            let missing = (least..=size).filter(|size| !world.dimensions.contains(size));
            world.dimensions.extend(missing.collect_vec());
        }
    }

    /// Free variables come at random, and most defined ones as soon as they can.
    fn choose_order(&mut self) {
        let goals = self.world.goals;
        let witnesses = (self.case.binders.iter())
            .flat_map(|&(binder, goal)| binder.variables.iter().map(move |&id| (id, goal)));
        let mut defined = goals
            .definitions
            .iter()
            .copied()
            .chain(witnesses)
            .collect_vec();
        let mut free = goals.statement.parameters.variables.clone();
        free.retain(|id| defined.iter().all(|(other, _)| other != id));
        if !defined.is_empty() && self.sampler.one_in(5) {
            free.push(defined.remove(self.sampler.random.usize(..defined.len())).0);
        }
        self.sampler.random.shuffle(&mut free);
        loop {
            self.world.ring.charge(40 + 15 * defined.len());
            let is_ready = |&(id, goal): &(VariableId, GoalId)| {
                (goals[goal].free.iter()).all(|&other| other == id || self.rank(other) > 0)
            };
            let next = match defined.iter().position(is_ready) {
                Some(at) => (defined.remove(at).0, true),
                None => match free.pop().or_else(|| Some(defined.pop()?.0)) {
                    Some(id) => (id, false),
                    None => return,
                },
            };
            self.order.push(next);
            self.ranks[next.0.0 as usize] = self.order.len();
        }
    }

    fn rank(&self, variable: VariableId) -> usize {
        self.ranks[variable.0 as usize]
    }

    /// The goals that have all their values once `count` variables do, and not before.
    fn due(&self, goals: &[GoalId], count: usize) -> Vec<GoalId> {
        self.world.ring.charge(20 + 10 * goals.len());
        let last = |id: GoalId| {
            self.world.goals[id]
                .free
                .iter()
                .map(|&x| self.rank(x))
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
            self.world.reaches(test)
        })
    }

    /// The variable at `place`, with the later ones that affine equations tie it to, and the
    /// equations among them.
    fn block(&self, place: usize) -> (Space, Vec<GoalId>) {
        let goals = self.world.goals;
        let is_unknown = |variable| self.rank(variable) > place;
        let unknowns = |id: GoalId| goals[id].free.iter().copied().filter(|&x| is_unknown(x));
        let mut block = vec![self.order[place].0];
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
        let Some(&(variable, is_defined)) = self.order.get(place) else {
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
            let earlier = self.order[..place]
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
            with_calls.all(|&id| world.reaches(id)).then_some(())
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
        for &(id, _) in &self.order {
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
