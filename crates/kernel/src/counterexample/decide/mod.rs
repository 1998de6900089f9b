//! Decides whether there are matrices that satisfy some goals (signed formulas).
//!
//! The unknowns range over a point plus all combinations of some directions. An equation that is
//! affine on this space cuts it down, and that may make others affine: `X A X = X` is, once
//! `A X` is constant. Disjunctions are split, and over a finite ring so is the space.
//!
//! Invariant: the space contains every solution, and each of its points satisfies the goals
//! that have been dropped.

mod eigenvalues;
mod ranks;
mod signs;

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;
use num_traits::{One, Zero};

use super::degree::{MAX_POINTS, UNBOUNDED, Unknowns, mentions, order, points_within};
use super::echelon::Echelon;
use super::evaluate::{Evaluator, Scope, Truth};
use super::matrices::{Matrices, Matrix, Unit};
use super::model::Model;
use super::naturals::{LARGEST_TRIED, is_bounded};
use super::ring::{Number, Ring, Sum, integer};
use super::{Checked, Rejection};
use crate::statement::{
    Algebra, Binder, FunctionId, Involution, Measure, ObjectId, Shape, Signed, Sort, Term,
    VariableId,
};

/// A block of coordinates in a [`Vector`]. Equations sort first, so elimination clears them first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    Equation(usize),
    Unknown(VariableId),
}

type Vector = Sum<(Slot, Unit)>;

/// A term as an affine map on the space: its value at the point, and its non-zero slopes by direction.
#[derive(Clone, Default)]
struct Affine {
    constant: Matrix,
    slopes: BTreeMap<usize, Matrix>,
}

impl Affine {
    fn constant(constant: Matrix) -> Self {
        let slopes = BTreeMap::new();
        Self { constant, slopes }
    }

    fn add(&mut self, ring: &Ring, factor: &Number, other: &Self) -> Checked<()> {
        ring.add_multiple(&mut self.constant, factor, &other.constant)?;
        for (&at, slope) in &other.slopes {
            ring.add_multiple(self.slopes.entry(at).or_default(), factor, slope)?;
        }
        self.slopes.retain(|_, slope| !slope.is_empty());
        Ok(())
    }

    /// The image under a linear map.
    fn map(&self, map: impl Fn(&Matrix) -> Checked<Matrix>) -> Checked<Self> {
        let slopes = self.slopes.iter().map(|(&at, slope)| Ok((at, map(slope)?)));
        let mut slopes = slopes.collect::<Checked<BTreeMap<_, _>>>()?;
        slopes.retain(|_, slope| !slope.is_empty());
        let constant = map(&self.constant)?;
        Ok(Self { constant, slopes })
    }

    /// The value of a bilinear map, or `None` unless its quadratic part vanishes term by term.
    fn times(
        &self,
        ring: &Ring,
        right: &Self,
        times: impl Fn(&Matrix, &Matrix) -> Checked<Matrix>,
    ) -> Checked<Option<Self>> {
        for (a, b) in itertools::iproduct!(self.slopes.values(), right.slopes.values()) {
            if !times(a, b)?.is_empty() {
                return Ok(None);
            }
        }
        let mut product = self.map(|left| times(left, &right.constant))?;
        let mut other = right.map(|right| times(&self.constant, right))?;
        other.constant.clear();
        product.add(ring, &Number::one(), &other)?;
        Ok(Some(product))
    }
}

/// Whether some matrices for the binder's variables satisfy the goal.
pub fn solvable(
    evaluator: &Evaluator<Matrices>,
    binder: &Binder,
    goal: Signed,
    scope: Scope<Matrices>,
) -> Checked<Truth> {
    let mut system = System { evaluator, scope, directions: Vec::new() };
    system.open(binder)?;
    system.solve(vec![goal])
}

struct System<'a> {
    evaluator: &'a Evaluator<'a, Matrices>,
    /// The values of the variables. Those of the unknowns are the base point of the affine space.
    scope: Scope<Matrices>,
    directions: Vec<Vector>,
}

impl<'a> System<'a> {
    fn ring(&self) -> &'a Ring {
        self.evaluator.model.ring()
    }

    /// Makes the binder's variables unknowns, each ranging over all operators of its sort.
    fn open(&mut self, binder: &Binder) -> Checked<()> {
        for &id in &binder.variables {
            let hom = self.scope.hom(self.evaluator.statement.variable(id).sort);
            self.scope.values.insert(id, Rc::default());
            for generator in self.evaluator.model.generators(hom)? {
                (self.directions).push(placed(Slot::Unknown(id), generator).collect());
            }
        }
        Ok(())
    }

    /// The variables that are not constant on the space.
    fn moving(&self) -> Checked<Unknowns> {
        (self.ring()).spend(self.directions.iter().map(|d| 1 + d.len() / 4).sum())?;
        let keys = self.directions.iter().flat_map(Vector::keys);
        Ok(keys.filter_map(|(slot, _)| slot.unknown()).collect())
    }

    fn solve(mut self, mut goals: Vec<Signed>) -> Checked<Truth> {
        let mut at_best = Truth::True;
        loop {
            let (mut equations, mut waiting) = (Vec::new(), Vec::new());
            let mut moving = self.moving()?;
            while let Some(goal) = goals.pop() {
                if !mentions(self.ring(), goal, &moving)? {
                    at_best = at_best.min(self.evaluator.truth(goal, &self.scope)?);
                    if at_best == Truth::False {
                        return Ok(Truth::False);
                    }
                    continue;
                }
                match goal.shape() {
                    _ if goal.chain().is_some() => waiting.push(goal),
                    Shape::Conjunction(parts) => goals.extend(parts.into_iter().rev()),
                    Shape::Existential(binder, body) if self.evaluator.is_linear(binder) => {
                        self.open(binder)?;
                        moving.extend(&binder.variables);
                        goals.push(body);
                    }
                    Shape::Equation(left, right) => match self.difference(left, right)? {
                        Some(equation) => equations.push(equation),
                        None => waiting.push(goal),
                    },
                    Shape::Disequation(left, right) => match self.difference(left, right)? {
                        Some(gap) if gap.slopes.is_empty() && gap.constant.is_empty() => {
                            return Ok(Truth::False);
                        }
                        Some(gap) if gap.slopes.is_empty() => {}
                        _ => waiting.push(goal),
                    },
                    _ => waiting.push(goal),
                }
            }
            goals = waiting;
            if equations.is_empty() {
                return Ok(at_best.min(self.split(goals)?));
            }
            if !self.impose(equations)? {
                return Ok(Truth::False);
            }
        }
    }

    /// Restricts the space to the points where all these terms are zero. Returns `false` if there
    /// are none.
    fn impose(&mut self, equations: Vec<Affine>) -> Checked<bool> {
        let ring = self.ring();
        // Each vector is augmented with its effect on the equations, so that one echelon form gives
        // both a particular solution and the kernel.
        let mut step = Vector::new();
        for (at, equation) in equations.into_iter().enumerate() {
            step.extend(placed(Slot::Equation(at), equation.constant));
            for (direction, slope) in equation.slopes {
                self.directions[direction].extend(placed(Slot::Equation(at), slope));
            }
        }
        let mut echelon = Echelon::new();
        for direction in self.directions.drain(..) {
            echelon.insert(ring, direction)?;
        }
        echelon.reduce(ring, &mut step)?;
        let solves = |vector: &Vector| vector.keys().all(|(slot, _)| slot.unknown().is_some());
        if !solves(&step) {
            return Ok(false);
        }
        self.scope = self.moved(&Number::one(), &step)?;
        self.directions = echelon.rows().filter(|row| solves(row)).cloned().collect();
        Ok(true)
    }

    /// The point plus `factor` times `direction`.
    fn moved(&self, factor: &Number, direction: &Vector) -> Checked<Scope<Matrices>> {
        let mut scope = self.evaluator.fork(&self.scope)?;
        for (&(slot, unit), value) in direction {
            if let Some(matrix) = slot.unknown().and_then(|id| scope.values.get_mut(&id)) {
                (self.ring()).add_term(Rc::make_mut(matrix), factor, value, unit)?;
            }
        }
        Ok(scope)
    }

    /// Decides goals of which none is an affine equation: by test points, by cases, or by exhaustion.
    fn split(self, mut goals: Vec<Signed>) -> Checked<Truth> {
        if goals.is_empty() {
            return Ok(Truth::True);
        }
        for &goal in &goals {
            // If the goal fails at all points within `steps` steps, it fails on the whole space.
            let steps =
                order(self.evaluator, &self.scope, goal.opposite(), &mut self.moving()?)?.max(1);
            let is_few = points_within(steps, self.directions.len()) <= MAX_POINTS;
            if steps == 1 || steps < UNBOUNDED && is_few {
                match self.nearby(goal, steps)? {
                    Truth::False => return Ok(Truth::False),
                    Truth::True if goals.len() == 1 => return Ok(Truth::True),
                    _ => {}
                }
            }
        }
        for at in 0..goals.len() {
            if let Some(cases) = goals[at].cases() {
                goals.remove(at);
                return Truth::any(cases.into_iter().map(|case| {
                    let scope = self.evaluator.fork(&self.scope)?;
                    self.case(scope, &self.directions, [&goals[..], &case].concat())
                }));
            }
        }
        if self.evaluator.is_thorough.get() && self.ring().modulus.is_none() {
            for step in [Self::by_numbers, Self::by_eigenvalues, Self::by_signs, Self::by_ranks] {
                if let Some(truth) = step(&self, &goals)? {
                    return Ok(truth);
                }
            }
        }
        self.exhaust(&goals)
    }

    /// Makes a case of each value of the natural numbers that a goal asks for, if small ones suffice.
    fn by_numbers(&self, goals: &[Signed]) -> Checked<Option<Truth>> {
        let evaluator = self.evaluator;
        'goals: for (at, goal) in goals.iter().enumerate() {
            let Shape::Existential(binder, body) = goal.shape() else {
                continue;
            };
            if !binder.objects.is_empty() {
                continue;
            }
            let (numbers, mut rest) = (evaluator.naturals(binder).collect_vec(), binder.clone());
            rest.variables.retain(|id| !numbers.contains(id));
            for &id in &numbers {
                let unknowns = self.moving()?.into_iter().chain(binder.variables.iter().copied());
                let others = unknowns.filter(|&other| other != id).collect_vec();
                if !is_bounded(evaluator, (id, &others), body, &self.scope)? {
                    continue 'goals;
                }
            }
            let mut goals = goals.to_vec();
            goals[at] = body;
            let choices = numbers.iter().map(|_| 0..=LARGEST_TRIED).multi_cartesian_product();
            let cases = choices.map(|values| {
                let mut case = self.copy(evaluator.fork(&self.scope)?, &self.directions)?;
                for (&id, value) in numbers.iter().zip(values) {
                    case.scope = evaluator.with_natural(&case.scope, id, value)?;
                }
                case.open(&rest)?;
                self.case(case.scope, &case.directions, goals.clone())
            });
            return Truth::any(cases).map(Some);
        }
        Ok(None)
    }

    /// Decides the goals on the part of the space where some terms are zero.
    fn within(&self, equations: Vec<Affine>, goals: &[Signed]) -> Checked<Truth> {
        let mut part = self.copy(self.evaluator.fork(&self.scope)?, &self.directions)?;
        match part.impose(equations)? {
            true => self.case(part.scope, &part.directions, goals.to_vec()),
            false => Ok(Truth::False),
        }
    }

    fn is_constant(&self, term: &Term) -> Checked<bool> {
        let moving = self.moving()?;
        self.ring().spend(term.size())?;
        Ok(!term.any(&|part| matches!(part, Term::Variable(id) if moving.contains(id))))
    }

    fn copy(&self, scope: Scope<Matrices>, directions: &[Vector]) -> Checked<Self> {
        let directions = directions.iter().map(|vector| self.ring().copy(vector));
        Ok(Self {
            evaluator: self.evaluator,
            scope,
            directions: directions.collect::<Checked<_>>()?,
        })
    }

    /// Over a finite ring, makes a case of each multiple of the first direction.
    fn exhaust(&self, goals: &[Signed]) -> Checked<Truth> {
        let ring = self.ring();
        let (Some(_), Some((first, rest))) = (&ring.modulus, self.directions.split_first()) else {
            return Ok(Truth::Unknown);
        };
        let (mut truth, mut factor) = (Truth::False, Number::zero());
        loop {
            if !self.evaluator.take_case() {
                return Ok(Truth::Unknown);
            }
            truth = truth.max(self.case(self.moved(&factor, first)?, rest, goals.to_vec())?);
            factor = integer(factor.numer() + 1);
            if truth == Truth::True || ring.multiple(&factor, first)?.is_empty() {
                return Ok(truth);
            }
        }
    }

    fn case(
        &self,
        scope: Scope<Matrices>,
        directions: &[Vector],
        goals: Vec<Signed>,
    ) -> Checked<Truth> {
        if !self.evaluator.take_case() {
            return Ok(Truth::Unknown);
        }
        let case = self.copy(scope, directions)?;
        self.evaluator.deeper(|| case.solve(goals))
    }

    /// Whether the goal holds at the base point plus some sum of at most `steps` directions.
    fn nearby(&self, goal: Signed, steps: u32) -> Checked<Truth> {
        let (ring, stay) = (self.ring(), Vector::new());
        let choices = std::iter::once(&stay).chain(&self.directions);
        Truth::any(choices.combinations_with_replacement(steps as usize).map(|path| {
            if steps > 1 && !self.evaluator.take_case() {
                return Ok(Truth::Unknown);
            }
            let mut sum = Vector::new();
            for step in path {
                ring.add_multiple(&mut sum, &Number::one(), step)?;
            }
            self.evaluator.truth(goal, &self.moved(&Number::one(), &sum)?)
        }))
    }

    fn difference(&self, left: &Term, right: &Term) -> Checked<Option<Affine>> {
        let (Some(mut left), Some(right)) = (self.affine(left)?, self.affine(right)?) else {
            return Ok(None);
        };
        left.add(self.ring(), &integer(-1), &right)?;
        Ok(Some(left))
    }

    /// `None` if the term is not seen to be affine on the space.
    fn affine(&self, term: &Term) -> Checked<Option<Affine>> {
        (&mut { self }).evaluate(term).map(Some).or_else(|fault| fault.map_or(Ok(None), Err))
    }
}

/// Evaluates terms as affine maps on the space. The error `None` means "not seen to be affine".
impl Algebra for &System<'_> {
    type Value = Affine;
    type Error = Option<Rejection>;

    fn variable(&mut self, id: VariableId) -> Result<Affine, Self::Error> {
        let mut affine = Affine::constant(self.ring().copy(&self.scope.values[&id])?);
        let slot = Slot::Unknown(id);
        for (at, direction) in self.directions.iter().enumerate() {
            let part = direction.range((slot, Unit::default())..);
            let slope: Matrix = (part.take_while(|(key, _)| key.0 == slot))
                .map(|(key, value)| (key.1, value.clone()))
                .collect();
            self.ring().spend(1 + 2 * slope.len())?;
            affine.slopes.extend((!slope.is_empty()).then_some((at, slope)));
        }
        Ok(affine)
    }

    fn zero(&mut self, _: Sort) -> Result<Affine, Self::Error> {
        Ok(Affine::default())
    }

    fn identity(&mut self, object: ObjectId) -> Result<Affine, Self::Error> {
        Ok(Affine::constant(self.evaluator.model.identity(self.scope.objects[&object])?))
    }

    fn apply(&mut self, id: FunctionId, arguments: &[Term]) -> Result<Affine, Self::Error> {
        let arguments = self.values(arguments)?;
        let constants =
            arguments.into_iter().map(|one| one.slopes.is_empty().then_some(one.constant));
        let constants = constants.collect::<Option<Vec<_>>>().ok_or(None)?;
        Ok(Affine::constant(self.evaluator.call(id, &constants)?))
    }

    fn image(&mut self, involution: Involution, of: Affine) -> Result<Affine, Self::Error> {
        Ok(of.map(|matrix| self.evaluator.model.image(involution, matrix))?)
    }

    fn scale(&mut self, factor: &Number, of: Affine) -> Result<Affine, Self::Error> {
        Ok(of.map(|matrix| self.ring().multiple(factor, matrix))?)
    }

    fn sum(&mut self, summands: Vec<Affine>) -> Result<Affine, Self::Error> {
        let mut sum = Affine::default();
        for summand in &summands {
            sum.add(self.ring(), &Number::one(), summand)?;
        }
        Ok(sum)
    }

    fn multiply(&mut self, left: &Affine, right: &Affine) -> Result<Affine, Self::Error> {
        left.times(self.ring(), right, |a, b| self.evaluator.model.product(a, b))?.ok_or(None)
    }

    fn operation(&mut self, term: &Term) -> Result<Affine, Self::Error> {
        let evaluator = self.evaluator;
        match term {
            Term::Multiple(parts) => {
                let (scalar, of) = (self.evaluate(&parts[0])?, self.evaluate(&parts[1])?);
                scalar.times(self.ring(), &of, |a, b| evaluator.model.times(a, b))?.ok_or(None)
            }
            _ if self.is_constant(term)? => {
                Ok(Affine::constant(evaluator.value(term, &self.scope)?))
            }
            Term::Measure(Measure::Trace, of) => {
                let hom = self.scope.hom(evaluator.statement.sort_of(of));
                Ok(self
                    .evaluate(of)?
                    .map(|matrix| evaluator.number(&evaluator.model.dense(matrix, hom)?.trace()))?)
            }
            _ => Err(None),
        }
    }
}

impl Slot {
    fn unknown(self) -> Option<VariableId> {
        match self {
            Self::Equation(_) => None,
            Self::Unknown(id) => Some(id),
        }
    }
}

fn placed(slot: Slot, matrix: Matrix) -> impl Iterator<Item = ((Slot, Unit), Number)> {
    (matrix.into_iter()).map(move |(unit, value)| ((slot, unit), value))
}
