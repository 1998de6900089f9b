//! Settles goals with quantifiers in a candidate model.
//!
//! Invariant: it takes only steps that the checker can take too (affine equations, cases,
//! corners of a coset, exhaustion of a finite ring), so that what it settles is accepted.

use itertools::Itertools;

use super::echelon::first_column;
use super::goals::{GoalId, Kind, degree};
use super::ring::Scalars;
use super::space::{Curvature, Space};
use super::world::World;
use crate::certificate::counterexample::Fact;
use crate::statement::{Binder, VariableId};

/// Below the checker's own limit.
const MAX_DEPTH: u32 = 48;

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
    /// Whether a goal is reached by the present values.
    pub fn settle(&mut self, goal: GoalId) -> Truth {
        let truth = self.truth(goal, 0);
        if self.ring.is_spent() {
            Truth::Unknown
        } else {
            truth
        }
    }

    fn satisfies(&self, fact: Fact) -> bool {
        match fact {
            Fact::ProperInvolution => !self.ring.is_finite(),
            Fact::PseudoInverses => {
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
            let mut space = Space::default();
            binder.variables.iter().for_each(|&id| space.open(self, id));
            truth = truth.max(self.solve(space, vec![body], depth + 1));
            if truth == Truth::True || self.is_hopeless(depth) {
                return truth.max(Truth::Unknown);
            }
        }
        truth
    }

    fn is_hopeless(&self, depth: u32) -> bool {
        self.cases_left == 0 || depth >= MAX_DEPTH || self.ring.is_spent()
    }

    /// Whether some point of the space reaches all the goals.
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
                Kind::Some(binder, body) if binder.objects.is_empty() => {
                    binder.variables.iter().for_each(|&id| space.open(self, id));
                    open.push(*body);
                }
                _ => others.push(id),
            }
        }
        if space.tighten(self, &mut equations).is_none() {
            return if self.ring.is_spent() {
                Truth::Unknown
            } else {
                Truth::False
            };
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
                at_best = if gap.constant.is_zero() {
                    Truth::False
                } else {
                    at_best
                };
            } else {
                waiting.push(id);
            }
            if at_best == Truth::False {
                return at_best;
            }
        }
        at_best.min(self.split(space, waiting, depth))
    }

    /// Goes on where no goal is an affine equation.
    fn split(&mut self, mut space: Space, mut waiting: Vec<GoalId>, depth: u32) -> Truth {
        let (goals, ring) = (self.goals, self.ring);
        if waiting.is_empty() {
            return Truth::True;
        }
        for &id in &waiting {
            let mut unknowns = goals[id].free.clone();
            unknowns.retain(|&variable| space.moves(variable));
            if self.is_coset(id, false, &mut unknowns) {
                match self.at_corners(&mut space, id, depth) {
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
        if !ring.is_finite() || space.directions.is_empty() || ring.is_spent() {
            return Truth::Unknown;
        }
        let first = space.directions.remove(0);
        let mut truth = Truth::False;
        for _ in 0..ring.modulus / first[first_column(&first)] {
            // Starting away from zero finds exceptions sooner.
            ring.add_multiple(&mut space.point, 1, &first);
            truth = truth.max(self.solve(space.fork(ring), waiting.clone(), depth + 1));
            if truth == Truth::True || self.is_hopeless(depth + 1) {
                return truth.max(Truth::Unknown);
            }
        }
        truth
    }

    /// Whether the goal is reached at the point or one step from it.
    fn at_corners(&mut self, space: &mut Space, id: GoalId, depth: u32) -> Truth {
        Truth::any((0..=space.directions.len()).map(|corner| {
            let point = space.point.clone();
            if let Some(direction) = space.directions.get(corner) {
                self.ring.add_multiple(&mut space.point, 1, direction);
            }
            space.store(self);
            space.point = point;
            self.truth(id, depth)
        }))
    }

    /// Whether the points at which the goal has the truth `value` solve an affine system.
    fn is_coset(&self, id: GoalId, value: bool, unknowns: &mut Vec<VariableId>) -> bool {
        self.ring.charge(60);
        match (&self.goals[id].kind, value) {
            (Kind::Equal(left, right), true) | (Kind::Differ(left, right), false) => {
                let is_unknown = |variable| unknowns.contains(&variable);
                degree(left, &is_unknown).max(degree(right, &is_unknown)) < 2
            }
            (Kind::All(parts), true) | (Kind::Any(parts), false) => parts
                .iter()
                .all(|&part| self.is_coset(part, value, unknowns)),
            (Kind::Some(binder, body), true) | (Kind::None(binder, body), false) => {
                unknowns.extend(&binder.variables);
                binder.objects.is_empty() && self.is_coset(*body, true, unknowns)
            }
            _ => false,
        }
    }
}
