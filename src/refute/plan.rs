//! The choices that open a trial: a dimension for each object, and an order for the variables.

use fastrand::Rng;
use itertools::Itertools;
use kernel::statement::{ObjectId, Statement, VariableId};

use super::goals::{Case, GoalId, Goals, Kind};
use super::world::World;

/// The dimensions with which recent trials got furthest. Hypotheses such as exactness allow few choices
/// of dimensions, and local search from one of them finds others sooner than random draws do.
#[derive(Default)]
pub struct Memory {
    /// The dimension of each object of the statement.
    dimensions: Vec<usize>,
    progress: usize,
}

/// A dimension for each object of the statement, at most `size`. Only those of `objects` matter.
pub fn draw_dimensions(
    statement: &Statement,
    objects: &[ObjectId],
    size: usize,
    memory: &Memory,
    random: &mut Rng,
) -> Vec<usize> {
    if objects.len() > 2 && !memory.dimensions.is_empty() && random.bool() {
        let mut dimensions = memory.dimensions.clone();
        for _ in 0..random.usize(..=objects.len() / 2) {
            dimensions[objects[random.usize(..objects.len())].0 as usize] = random.usize(..=size);
        }
        return dimensions;
    }
    let is_uniform = random.u32(..3) == 0;
    let allows_zero = random.usize(..16) < objects.len().min(4);
    let dimension = |_| match random.u32(..6) {
        0 | 1 if allows_zero => 0,
        0..=3 if !is_uniform => random.usize(1..=size),
        _ => size,
    };
    statement.objects.iter().map(dimension).collect()
}

impl Memory {
    /// Records a trial that assigned `progress` per cent of its variables. Each worse trial lowers
    /// the record by one, so that other dimensions take over in the end.
    pub fn learn(&mut self, dimensions: Vec<usize>, progress: usize) {
        if progress >= self.progress {
            *self = Self { dimensions, progress };
        } else {
            self.progress -= 1;
        }
    }
}

/// Creates the model's objects. Among all matrices, objects of equal dimension are one object. In a
/// span they are kept apart, since their operators may differ.
pub fn place_objects(
    world: &mut World,
    case: &Case,
    dimensions: &[usize],
    has_span: bool,
    random: &mut Rng,
) {
    // The checker takes the first object for `1`.
    world.dimensions.extend(world.goals.has_unit.then_some(1));
    let binders = case.all_binders(world.goals.statement);
    for id in binders.flat_map(|binder| &binder.objects) {
        let dimension = dimensions[id.0 as usize];
        let alike = world.dimensions.iter().position(|&other| other == dimension);
        let shared = alike.filter(|_| !has_span);
        world.objects[id.0 as usize] = shared.unwrap_or(world.dimensions.len());
        world.dimensions.extend(shared.is_none().then_some(dimension));
    }
    // A hypothesis may ask for objects that no parameter has: kernels, say.
    let asks_for_objects = || {
        world.goals.iter().any(|goal| match goal.kind {
            Kind::None(binder, _) => !binder.objects.is_empty() && goal.fact.is_none(),
            _ => false,
        })
    };
    if world.dimensions.is_empty() || !has_span && random.u32(..4) == 0 && asks_for_objects() {
        let largest = dimensions.iter().copied().fold(1, usize::max);
        let missing =
            (random.usize(0..=1)..=largest).filter(|size| !world.dimensions.contains(size));
        world.dimensions.extend(missing.collect_vec());
    }
}

/// The order in which the variables get their values.
pub struct Order {
    /// The variables, each with whether the earlier ones define it, as a `some` term or a witness.
    pub variables: Vec<(VariableId, bool)>,
    ranks: Vec<usize>,
}

impl Order {
    /// Shuffles the free variables, and puts most defined ones directly after those that they depend on.
    pub fn random(world: &World, case: &Case, random: &mut Rng) -> Self {
        let goals: &Goals = world.goals;
        let witnesses = (case.binders.iter())
            .flat_map(|&(binder, goal)| binder.variables.iter().map(move |&id| (id, goal)));
        let mut defined = (goals.definitions.iter().copied().chain(witnesses)).collect_vec();
        let mut free = goals.statement.parameters.variables.clone();
        world.ring.charge(free.len() * defined.len());
        free.retain(|id| defined.iter().all(|(other, _)| other != id));
        if !defined.is_empty() && random.u32(..5) == 0 {
            free.push(defined.remove(random.usize(..defined.len())).0);
        }
        random.shuffle(&mut free);
        // Numbers are drawn and never solved for. Most roots are irrational, so a root is drawn and then
        // squared. That fails if roots depend on each other, so one is sometimes left to be computed.
        let is_call =
            |id, name| goals.statement.variable(id).call.as_ref().is_some_and(|call| call.is(name));
        let roots =
            defined.iter().map(|&(id, _)| id).filter(|&id| is_call(id, "sqrt")).collect_vec();
        let computed =
            (roots.len() > 1 && random.bool()).then(|| roots[random.usize(..roots.len())]);
        let comes_first = |id: VariableId| {
            goals.statement.variable(id).is_natural
                || is_call(id, "i")
                || is_call(id, "sqrt") && computed != Some(id)
        };
        free.extend(defined.extract_if(.., |(id, _)| comes_first(*id)).map(|(id, _)| id));
        free.sort_by_key(|&id| comes_first(id));
        let mut order =
            Self { variables: Vec::new(), ranks: vec![0; goals.statement.variables.len()] };
        loop {
            world.ring.charge(40 + 15 * defined.len());
            let is_ready = |&(id, goal): &(VariableId, GoalId)| {
                (goals[goal].free.iter()).all(|&other| other == id || order.rank(other) > 0)
            };
            let next = match defined
                .iter()
                .position(is_ready)
                .filter(|_| free.last().is_none_or(|&id| !comes_first(id)))
            {
                Some(at) => (defined.remove(at).0, true),
                None => match free.pop().or_else(|| Some(defined.pop()?.0)) {
                    Some(id) => (id, false),
                    None => return order,
                },
            };
            order.variables.push(next);
            order.ranks[next.0.0 as usize] = order.variables.len();
        }
    }

    /// The position of a variable in the order, counted from 1, or 0 if it is not in the order.
    pub fn rank(&self, variable: VariableId) -> usize {
        self.ranks[variable.0 as usize]
    }
}
