//! Settles goals with quantifiers in a candidate model.
//!
//! Invariant: it takes only steps that the checker can take too (affine equations, cases,
//! tests near a point, exhaustion of a finite ring), so that what it settles is accepted.
//! Statements with scalars or a theory are an exception: if a few values fail, it leaves the rest to the
//! checker.

use fastrand::Rng;
use itertools::Itertools;
use kernel::counterexample::Fact;
use kernel::counterexample::degree::{MAX_POINTS, UNBOUNDED, degree, points_within};
use kernel::statement::{Binder, Term, VariableId};

use super::echelon::first_column;
use super::goals::{GoalId, Kind};
use super::matrix::Matrix;
use super::ring::Scalars;
use super::space::{Curvature, Space};
use super::world::World;

/// The deepest recursion, which is below the checker's own limit.
const MAX_DEPTH: u32 = 48;
/// How many random points must fail before the checker is asked whether all do.
const GUESSES: i64 = 12;

/// Ordered so that `and` is the minimum and `or` the maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False,
    Unknown,
    True,
}

impl Truth {
    fn negated(self) -> Self {
        match self {
            Self::False => Self::True,
            Self::Unknown => Self::Unknown,
            Self::True => Self::False,
        }
    }

    fn any(truths: impl Iterator<Item = Self>) -> Self {
        let mut best = Self::False;
        for truth in truths {
            best = best.max(truth);
            if best == Self::True {
                break;
            }
        }
        best
    }
}

impl World<'_> {
    /// The truth of a goal under the current values, or `Unknown` if the work runs out.
    pub fn settle(&mut self, goal: GoalId) -> Truth {
        let truth = self.truth(goal, 0);
        if self.ring.is_spent() { Truth::Unknown } else { truth }
    }

    fn satisfies(&self, fact: Fact) -> bool {
        match fact {
            Fact::ProperInvolution => !self.ring.is_finite(),
            Fact::RealEntries => !self.ring.gaussian,
            Fact::Abelian => self.ring.scalars == Scalars::Rationals && self.span.is_none(),
            Fact::NoZeroDivisors => {
                !self.ring.is_finite() && self.dimensions.iter().all(|&size| size <= 1)
            }
            Fact::PseudoInverses | Fact::PositiveInverses => {
                self.ring.scalars == Scalars::Rationals
                    && (self.span.is_none() || self.goals.statement.structure.adjoint)
            }
        }
    }

    fn truth(&mut self, id: GoalId, depth: u32) -> Truth {
        self.ring.charge(10);
        if self.ring.is_spent() {
            return Truth::Unknown;
        }
        let goal = &self.goals[id];
        let is_fact = goal.fact.is_some_and(|fact| self.satisfies(fact));
        match &goal.kind {
            Kind::Equal(..) | Kind::Differ(..) => {
                let gap = Space::default().gap(self, id, Curvature::Refuse);
                let is_equal = gap.is_ok_and(|gap| gap.constant.is_zero());
                if is_equal == matches!(goal.kind, Kind::Equal(..)) {
                    Truth::True
                } else {
                    Truth::False
                }
            }
            Kind::Order(left, right, holds) => {
                let space = Space::default();
                let is_positive = match self.goals.has_order {
                    true => (space.difference(self, id, Curvature::Refuse).ok())
                        .and_then(|difference| difference.constant.is_positive(self.ring)),
                    false => space.is_at_least(self, left, right),
                };
                match is_positive {
                    Some(is_positive) if is_positive == *holds => Truth::True,
                    Some(_) => Truth::False,
                    None => Truth::Unknown,
                }
            }
            Kind::All(parts) => {
                Truth::any(parts.iter().map(|&part| self.truth(part, depth).negated())).negated()
            }
            Kind::Any(parts) => Truth::any(parts.iter().map(|&part| self.truth(part, depth))),
            Kind::Some(..) if is_fact => Truth::False,
            Kind::None(..) if is_fact => Truth::True,
            Kind::Some(binder, body) => self.exists(binder, *body, depth),
            Kind::None(binder, body) => self.exists(binder, *body, depth).negated(),
        }
    }

    fn exists(&mut self, binder: &Binder, body: GoalId, depth: u32) -> Truth {
        let objects = 0..self.dimensions.len();
        let mut truth = Truth::False;
        for choice in (binder.objects.iter().map(|_| objects.clone())).multi_cartesian_product() {
            for (id, object) in binder.objects.iter().zip(choice) {
                self.objects[id.0 as usize] = object;
            }
            truth = truth.max(self.solve_for(binder, &Space::default(), &[body], depth));
            if truth == Truth::True || self.is_hopeless(depth) {
                return truth.max(Truth::Unknown);
            }
        }
        truth
    }

    /// Whether some point of the space and some values of the binder's variables satisfy the goals.
    fn solve_for(&mut self, binder: &Binder, space: &Space, open: &[GoalId], depth: u32) -> Truth {
        let (naturals, operators): (Vec<VariableId>, Vec<VariableId>) =
            binder.variables.iter().partition(|&&id| self.is_natural(id));
        let largest = self.dimensions.iter().fold(3, |largest, &size| largest.max(size as i64 + 1));
        let numbers = naturals.iter().map(|_| 0..=largest).multi_cartesian_product();
        Truth::any(numbers.take(MAX_POINTS as usize).map(|numbers| {
            for (id, number) in naturals.iter().zip(numbers) {
                self.values[id.0 as usize] = Matrix::number(self.ring, [number, 0]);
            }
            let mut space = space.clone();
            operators.iter().for_each(|&id| space.open(self, id));
            self.solve(space, open.to_vec(), depth + 1)
        }))
    }

    fn is_natural(&self, id: VariableId) -> bool {
        self.goals.statement.variable(id).is_natural
    }

    /// Whether a binder has only operators, which range over a linear space.
    fn is_linear(&self, binder: &Binder) -> bool {
        binder.objects.is_empty() && !binder.variables.iter().any(|&id| self.is_natural(id))
    }

    fn is_hopeless(&self, depth: u32) -> bool {
        self.cases_left == 0 || depth >= MAX_DEPTH || self.ring.is_spent()
    }

    /// Whether some point of the space satisfies all the goals.
    fn solve(&mut self, mut space: Space, mut open: Vec<GoalId>, depth: u32) -> Truth {
        if self.is_hopeless(depth) {
            return Truth::Unknown;
        }
        self.cases_left -= 1;
        self.ring.charge(150);
        let goals = self.goals;
        let (mut equations, mut others) = (Vec::new(), Vec::new());
        while let Some(id) = open.pop() {
            match &goals[id].kind {
                Kind::Equal(..) => equations.push(id),
                Kind::All(parts) => open.extend(parts.iter().rev()),
                Kind::Some(binder, body) if self.is_linear(binder) => {
                    binder.variables.iter().for_each(|&id| space.open(self, id));
                    open.push(*body);
                }
                _ => others.push(id),
            }
        }
        if space.tighten(self, &mut equations).is_none() {
            return if self.ring.is_spent() { Truth::Unknown } else { Truth::False };
        }
        let (mut waiting, mut at_best) = (equations, Truth::True);
        space.store(self);
        for id in others {
            if !goals[id].free.iter().any(|&variable| space.moves(variable)) {
                at_best = at_best.min(self.truth(id, depth));
            } else if let Kind::Differ(..) = goals[id].kind
                && let Ok(gap) = space.gap(self, id, Curvature::Refuse)
                && gap.slopes.is_empty()
            {
                at_best = if gap.constant.is_zero() { Truth::False } else { at_best };
            } else {
                waiting.push(id);
            }
            if at_best == Truth::False {
                return at_best;
            }
        }
        at_best.min(self.split(space, waiting, depth))
    }

    /// Decides goals of which none is an affine equation: by test points, by cases, or by exhaustion.
    fn split(&mut self, mut space: Space, mut waiting: Vec<GoalId>, depth: u32) -> Truth {
        let (goals, ring) = (self.goals, self.ring);
        if waiting.is_empty() {
            return Truth::True;
        }
        for &id in &waiting {
            let mut unknowns = goals[id].free.clone();
            unknowns.retain(|&variable| space.moves(variable));
            // If the goal fails at all points within `steps` steps, it fails on the whole space.
            let steps = self.order(id, false, &mut unknowns).max(1);
            let points = points_within(steps, space.directions.len());
            let all_points = (ring.modulus as u64).saturating_pow(space.directions.len() as u32);
            let is_few = points <= MAX_POINTS && (!ring.is_finite() || points < all_points);
            if steps == 1 || steps < UNBOUNDED && is_few {
                match self.nearby(&mut space, id, steps, depth) {
                    Truth::False => return Truth::False,
                    Truth::True if waiting.len() == 1 => return Truth::True,
                    _ => {}
                }
            }
        }
        for at in 0..waiting.len() {
            if let Kind::Any(cases) = &goals[waiting[at]].kind {
                return Truth::any(cases.iter().map(|&case| {
                    waiting[at] = case;
                    self.solve(space.fork(ring), waiting.clone(), depth + 1)
                }));
            }
        }
        if (goals.has_unit || goals.statement.theory.is_some()) && !ring.is_finite() {
            return self.guess(&space, waiting, depth);
        }
        if !ring.is_finite() || space.directions.is_empty() || ring.is_spent() {
            return Truth::Unknown;
        }
        let first = space.directions.remove(0);
        let mut truth = Truth::False;
        for _ in 0..ring.modulus / first[first_column(&first)] {
            // Step before testing, so that the multiple 0 comes last: that finds exceptions sooner.
            ring.add_multiple(&mut space.point, 1, &first);
            truth = truth.max(self.solve(space.fork(ring), waiting.clone(), depth + 1));
            if truth == Truth::True || self.is_hopeless(depth + 1) {
                return truth.max(Truth::Unknown);
            }
        }
        truth
    }

    /// Tries small natural numbers, small eigenvalues, or else random points. `False` is only a guess.
    fn guess(&mut self, space: &Space, mut waiting: Vec<GoalId>, depth: u32) -> Truth {
        let (goals, ring) = (self.goals, self.ring);
        for at in 0..waiting.len() {
            if let Kind::Some(binder, body) = goals[waiting[at]].kind
                && binder.objects.is_empty()
            {
                waiting[at] = body;
                return self.solve_for(binder, space, &waiting, depth);
            }
        }
        let factor = |side: &Term| {
            let mut found = None;
            side.visit(&mut |part| {
                if let Term::Multiple(parts) = part
                    && let Term::Variable(id) = parts[0]
                {
                    found = found.or(space.moves(id).then_some(id));
                }
            });
            found
        };
        let eigenvalue = waiting.iter().find_map(|&id| match goals[id].kind {
            Kind::Equal(left, right) => factor(left).or_else(|| factor(right)),
            _ => None,
        });
        if let Some(id) = eigenvalue {
            let reach = i64::from(ring.gaussian);
            return Truth::any((-2..=2).cartesian_product(-reach..=reach).map(|value| {
                let mut case = space.fork(ring);
                match case.fix(self, id, value.into()) {
                    true => self.solve(case, waiting.clone(), depth + 1),
                    false => Truth::False,
                }
            }));
        }
        let is_equation =
            |&id: &GoalId| matches!(goals[id].kind, Kind::Equal(..) | Kind::Order(.., true));
        let equations = waiting.iter().copied().filter(is_equation).collect_vec();
        let mut random = Rng::with_seed(ring.work());
        Truth::any((0..GUESSES).map(|round| {
            let bound = 1 + round * round / 8;
            let target = space.point.iter().map(|_| random.i64(-bound..=bound)).collect_vec();
            let (mut space, mut curved) = (space.fork(ring), equations.clone());
            let bend = space.tighten(self, &mut curved);
            if bend.and_then(|bend| space.straighten(self, curved, bend, &target)).is_none() {
                return Truth::False;
            }
            space.store(self);
            Truth::any(waiting.iter().map(|&id| self.truth(id, depth).negated())).negated()
        }))
    }

    /// Whether the goal holds at the base point plus some sum of at most `steps` directions.
    fn nearby(&mut self, space: &mut Space, id: GoalId, steps: u32, depth: u32) -> Truth {
        let mut truth = Truth::False;
        for path in (0..=space.directions.len()).combinations_with_replacement(steps as usize) {
            self.ring.charge(80);
            self.cases_left = self.cases_left.saturating_sub((steps > 1).into());
            let point = space.point.clone();
            for direction in path.into_iter().filter_map(|at| space.directions.get(at)) {
                self.ring.add_multiple(&mut space.point, 1, direction);
            }
            space.store(self);
            space.point = point;
            truth = truth.max(self.truth(id, depth));
            if truth == Truth::True || self.is_hopeless(depth) {
                return truth.max(Truth::Unknown);
            }
        }
        truth
    }

    /// A `d` such that the goal has the truth `value` on a whole space if it has it within `d`
    /// steps of one point.
    fn order(&self, id: GoalId, value: bool, unknowns: &mut Vec<VariableId>) -> u32 {
        self.ring.charge(60);
        match (&self.goals[id].kind, value) {
            (Kind::Equal(left, right), true) | (Kind::Differ(left, right), false) => {
                let is_unknown = |variable| unknowns.contains(&variable);
                degree(left, &is_unknown).max(degree(right, &is_unknown))
            }
            (Kind::All(parts), true) | (Kind::Any(parts), false) => (parts.iter())
                .fold(0, |so_far, &part| self.order(part, value, unknowns).max(so_far)),
            (Kind::Some(binder, body), true) | (Kind::None(binder, body), false) => {
                unknowns.extend(&binder.variables);
                let is_coset = self.is_linear(binder) && self.order(*body, true, unknowns) <= 1;
                if is_coset { 1 } else { UNBOUNDED }
            }
            _ => UNBOUNDED,
        }
    }
}
