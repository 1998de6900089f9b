//! Unknown matrices that range over an affine space, and terms as affine maps on it.
//!
//! An equation is solved by linear algebra as soon as its quadratic part vanishes on the space,
//! whatever its degree as written. Invariant: the directions are in echelon form.

use std::ops::Range;

use itertools::Itertools;
use kernel::statement::{
    Algebra, Block, FunctionId, Grid, Involution, Measure, ObjectId, Sort, Term, VariableId, power,
};
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::echelon::{Vector, eliminate, first_column, reduce};
use super::goals::{GoalId, Kind};
use super::matrix::{Matrix, Shape, coordinates, is_zero};
use super::measures::Number;
use super::ring::Ring;
use super::world::World;

#[derive(Clone)]
struct Unknown {
    variable: VariableId,
    shape: Shape,
    columns: Range<usize>,
}

#[derive(Clone, Default)]
pub struct Space {
    unknowns: Vec<Unknown>,
    pub point: Vector,
    pub directions: Vec<Vector>,
}

/// A term as an affine map on the space: its value at the point, and its non-zero slopes by direction.
#[derive(Clone)]
pub struct Affine {
    pub constant: Matrix,
    pub slopes: Vec<(usize, Matrix)>,
}

/// The index of a direction along which a term is not affine.
#[derive(Clone, Copy)]
pub struct Curved(pub usize);

/// What to do with the quadratic part of a product.
#[derive(Clone, Copy, PartialEq)]
pub enum Curvature {
    Refuse,
    /// Drops it, which gives the tangent for Newton's method.
    Ignore,
}

impl Affine {
    fn constant(constant: Matrix) -> Self {
        let slopes = Vec::new();
        Self { constant, slopes }
    }

    /// Its value, if that is the same on the whole space.
    fn fixed(self) -> Result<Matrix, Curved> {
        match self.slopes.first() {
            Some(&(direction, _)) => Err(Curved(direction)),
            None => Ok(self.constant),
        }
    }

    fn add_slope(&mut self, ring: &Ring, direction: usize, factor: i64, slope: Matrix) {
        match self.slopes.iter().position(|&(at, _)| at == direction) {
            None if slope.is_zero() => {}
            None => self.slopes.push((direction, slope.scaled(ring, factor))),
            Some(at) => {
                ring.add_multiple(&mut self.slopes[at].1.entries, factor, &slope.entries);
                if self.slopes[at].1.is_zero() {
                    self.slopes.remove(at);
                }
            }
        }
    }

    fn plus(mut self, ring: &Ring, factor: i64, other: Self) -> Self {
        ring.add_multiple(&mut self.constant.entries, factor, &other.constant.entries);
        for (direction, slope) in other.slopes {
            self.add_slope(ring, direction, factor, slope);
        }
        self
    }

    /// The image under a linear map.
    fn map(&self, map: impl Fn(&Matrix) -> Matrix) -> Self {
        let mut slopes = Vec::with_capacity(self.slopes.len());
        let images = self.slopes.iter().map(|(at, slope)| (*at, map(slope)));
        slopes.extend(images.filter(|(_, slope)| !slope.is_zero()));
        let constant = map(&self.constant);
        Self { constant, slopes }
    }

    /// The value of a bilinear map.
    fn times(
        &self,
        ring: &Ring,
        right: &Self,
        curvature: Curvature,
        times: impl Fn(&Matrix, &Ring, &Matrix) -> Matrix,
    ) -> Result<Self, Curved> {
        if curvature == Curvature::Refuse {
            for ((i, a), (j, b)) in itertools::iproduct!(&self.slopes, &right.slopes) {
                if ring.is_spent() || !times(a, ring, b).is_zero() {
                    return Err(Curved(*i.min(j)));
                }
            }
        }
        let mut product = self.map(|left| times(left, ring, &right.constant));
        for (direction, slope) in &right.slopes {
            product.add_slope(ring, *direction, 1, times(&self.constant, ring, slope));
        }
        Ok(product)
    }
}

impl Space {
    /// Adds an unknown that ranges over its whole sort.
    pub fn open(&mut self, world: &World, variable: VariableId) {
        let hom = world.hom_of(variable);
        let (shape, start) = (world.shape(hom), self.point.len());
        let columns = start..start + coordinates(world.ring, shape);
        world
            .ring
            .charge((1 + self.directions.len()) * (20 + columns.len()) + columns.len() * start);
        if world.ring.is_spent() {
            self.directions.clear();
        }
        for vector in std::iter::once(&mut self.point).chain(&mut self.directions) {
            vector.resize(columns.end, 0);
        }
        let generators = (!world.ring.is_spent()).then(|| world.generators(hom));
        for mut generator in generators.into_iter().flatten() {
            generator.splice(..0, std::iter::repeat_n(0, start));
            self.directions.push(generator);
        }
        self.unknowns.push(Unknown { variable, shape, columns });
    }

    pub fn fork(&self, ring: &Ring) -> Self {
        ring.charge((2 + self.directions.len()) * (30 + self.point.len() / 4));
        self.clone()
    }

    fn unknown(&self, variable: VariableId) -> Option<&Unknown> {
        (self.unknowns.iter()).find(|unknown| unknown.variable == variable)
    }

    pub fn moves(&self, variable: VariableId) -> bool {
        self.unknown(variable).is_some_and(|unknown| {
            (self.directions.iter()).any(|direction| !is_zero(&direction[unknown.columns.clone()]))
        })
    }

    /// Gives the unknowns their values at the point.
    pub fn store(&self, world: &mut World) {
        for unknown in &self.unknowns {
            world.ring.charge(20);
            world.values[unknown.variable.0 as usize] =
                Matrix::new(unknown.shape, &self.point[unknown.columns.clone()]);
        }
    }

    /// Moves the point along a direction so that it agrees with `target` in the pivot column, if it can.
    pub fn approach(&mut self, ring: &Ring, direction: usize, target: &[i64]) {
        let direction = &self.directions[direction];
        let column = first_column(direction);
        let wanted = target.get(column).copied().unwrap_or(0);
        let step = match direction.get(column) {
            Some(1) => wanted - self.point[column],
            _ => wanted,
        };
        if step != 0 {
            ring.add_multiple(&mut self.point, step, direction);
        }
    }

    /// Restricts the space to the points where all these terms are zero. Returns `false` if there
    /// are none.
    pub fn impose(&mut self, ring: &Ring, equations: &[Affine]) -> bool {
        if equations.iter().all(|equation| equation.slopes.is_empty()) {
            return equations.iter().all(|equation| equation.constant.is_zero());
        }
        // Each vector is augmented with its effect on the equations, so that one elimination gives
        // both a particular solution and the kernel.
        let mut point: Vector = Vec::new();
        for equation in equations {
            point.extend_from_slice(&equation.constant.entries);
        }
        let width = point.len();
        point.extend(&self.point);
        ring.charge((1 + self.directions.len()) * (60 + point.len()));
        if ring.is_spent() {
            return false;
        }
        for direction in &mut self.directions {
            direction.splice(..0, std::iter::repeat_n(0, width));
        }
        let mut start = 0;
        for equation in equations {
            let columns = start..start + equation.constant.entries.len();
            for (direction, slope) in &equation.slopes {
                self.directions[*direction][columns.clone()].copy_from_slice(&slope.entries);
            }
            start = columns.end;
        }
        eliminate(ring, &mut self.directions);
        reduce(ring, &self.directions, &mut point);
        self.directions.retain(|row| is_zero(&row[..width]));
        for direction in &mut self.directions {
            direction.drain(..width);
        }
        self.point = point.split_off(width);
        is_zero(&point)
    }

    /// Moves the point to a zero of these terms, leaving the free coordinates as they are.
    pub fn step_to_zero(&mut self, ring: &Ring, equations: &[Affine]) -> bool {
        let start = self.point.clone();
        let is_solvable = self.impose(ring, equations);
        (0..self.directions.len()).for_each(|at| self.approach(ring, at, &start));
        is_solvable
    }

    /// Solves all equations that are or become affine, and removes them from `equations`. Returns
    /// `None` if they have no solution, and otherwise a direction in which a remaining one is
    /// curved, if any remain.
    pub fn tighten(
        &mut self,
        world: &World,
        equations: &mut Vec<GoalId>,
    ) -> Option<Option<Curved>> {
        loop {
            let (mut affine, mut curved) = (Vec::new(), None);
            equations.retain(|&id| match self.gap(world, id, Curvature::Refuse) {
                Ok(gap) => {
                    affine.push(gap);
                    false
                }
                Err(direction) => {
                    curved.get_or_insert(direction);
                    true
                }
            });
            let is_stuck = affine.iter().all(|gap| gap.slopes.is_empty());
            if world.ring.is_spent() || !self.impose(world.ring, &affine) {
                return None;
            }
            if is_stuck || equations.is_empty() {
                return Some(curved);
            }
        }
    }

    /// Moves the point to a solution of `curved` near `target`. It fixes just the coordinates that keep
    /// these equations from being affine, starting with `bend`.
    pub fn straighten(
        &mut self,
        world: &World,
        mut curved: Vec<GoalId>,
        mut bend: Option<Curved>,
        target: &[i64],
    ) -> Option<()> {
        while let Some(Curved(direction)) = bend {
            self.directions.get(direction)?;
            self.approach(world.ring, direction, target);
            self.directions.remove(direction);
            bend = self.tighten(world, &mut curved)?;
        }
        (0..self.directions.len()).for_each(|at| self.approach(world.ring, at, target));
        Some(())
    }

    /// What must be zero for an equation to hold, or for the sides of an inequality to differ by a
    /// Hermitian matrix.
    pub fn gap(&self, world: &World, id: GoalId, curvature: Curvature) -> Result<Affine, Curved> {
        let difference = self.difference(world, id, curvature)?;
        Ok(match world.goals[id].kind {
            Kind::Order(..) => {
                difference.map(|one| one.adjoint(world.ring).plus(world.ring, -1, one))
            }
            _ => difference,
        })
    }

    /// The left side minus the right side.
    pub fn difference(
        &self,
        world: &World,
        id: GoalId,
        curvature: Curvature,
    ) -> Result<Affine, Curved> {
        let (Kind::Equal(left, right) | Kind::Differ(left, right) | Kind::Order(left, right, _)) =
            world.goals[id].kind
        else {
            unreachable!("only equations and inequalities have sides");
        };
        let mut terms = Tangent { space: self, world, curvature, index: None };
        Ok(terms.evaluate(left)?.plus(world.ring, -1, terms.evaluate(right)?))
    }

    /// Compares two integers.
    pub fn is_at_least(&self, world: &World, left: &Term, right: &Term) -> Option<bool> {
        let mut terms = Tangent { space: self, world, curvature: Curvature::Refuse, index: None };
        Some(terms.integer(left).ok()? >= terms.integer(right).ok()?)
    }

    /// Restricts the space to the points where a scalar unknown has this value.
    pub fn fix(&mut self, world: &World, id: VariableId, value: Number) -> bool {
        let own =
            Tangent { space: self, world, curvature: Curvature::Refuse, index: None }.variable(id);
        let value = Affine::constant(Matrix::number(world.ring, value));
        own.is_ok_and(|own| self.impose(world.ring, &[own.plus(world.ring, -1, value)]))
    }
}

/// Terms as affine maps on a space.
struct Tangent<'a> {
    space: &'a Space,
    world: &'a World<'a>,
    curvature: Curvature,
    /// The index of the series that the term is in, with its value.
    index: Option<(VariableId, i64)>,
}

impl Tangent<'_> {
    fn natural(&mut self, term: &Term) -> Result<u32, Curved> {
        u32::try_from(self.integer(term)?).ok().filter(|&value| value <= 1000).ok_or(Curved(0))
    }

    /// The value of a polynomial in natural numbers. It is not reduced, even in a finite ring.
    fn integer(&mut self, term: &Term) -> Result<i64, Curved> {
        self.enter()?;
        let mut fold = |start, next: &dyn Fn(i64, i64) -> Option<i64>| {
            let mut parts = term.parts().iter();
            parts.try_fold(start, |so_far, part| next(so_far, self.integer(part)?).ok_or(Curved(0)))
        };
        match term {
            Term::Zero(_) | Term::Sum(_) => fold(0, &i64::checked_add),
            Term::Identity(_) | Term::Product(_) | Term::Multiple(_) => fold(1, &i64::checked_mul),
            Term::Scale(factor, _) => fold(factor.to_i64().ok_or(Curved(0))?, &i64::checked_mul),
            Term::Power(_, exponent) => fold(1, &|_, base| base.checked_pow(*exponent)),
            Term::Variable(id) => Ok(match self.index {
                Some((index, value)) if index == *id => value,
                _ => self.world.value(*id).entries[0],
            }),
            _ => Ok(self.evaluate(term)?.fixed()?.entries[0]),
        }
    }

    fn size(&self, objects: &[ObjectId]) -> usize {
        objects.iter().map(|&object| self.world.shape(self.world.hom(Sort::square(object))).0).sum()
    }

    fn block(&mut self, block: &Block) -> Result<Affine, Curved> {
        let (ring, entries) = (self.world.ring, self.values(&block.entries)?);
        let join = |part: &dyn Fn(&Affine) -> Matrix| {
            Matrix::join(ring, &entries.iter().map(part).collect_vec(), block.columns)
        };
        let directions =
            entries.iter().flat_map(|entry| &entry.slopes).map(|slope| slope.0).unique();
        let slopes = directions.map(|direction| {
            let slope = |entry: &Affine| {
                entry.slopes.iter().find(|slope| slope.0 == direction).map(|slope| slope.1.clone())
            };
            (
                direction,
                join(&|entry| {
                    slope(entry).unwrap_or_else(|| Matrix::zero(ring, entry.constant.shape))
                }),
            )
        });
        Ok(Affine { slopes: slopes.collect(), constant: join(&|entry| entry.constant.clone()) })
    }
}

impl Algebra for Tangent<'_> {
    type Value = Affine;
    type Error = Curved;

    fn enter(&mut self) -> Result<(), Curved> {
        self.world.ring.charge(25);
        if self.world.ring.is_spent() { Err(Curved(0)) } else { Ok(()) }
    }

    fn variable(&mut self, id: VariableId) -> Result<Affine, Curved> {
        if self.world.goals.statement.variable(id).is_natural {
            let value = self.world.ring.reduce(self.integer(&Term::Variable(id))?.into());
            return Ok(Affine::constant(Matrix::number(self.world.ring, [value, 0])));
        }
        let Space { point, directions, .. } = self.space;
        let Some(Unknown { shape, columns, .. }) = self.space.unknown(id) else {
            return Ok(Affine::constant(self.world.value(id).clone()));
        };
        self.world.ring.charge(25 * directions.len());
        let parts = directions.iter().map(|row| &row[columns.clone()]);
        let mut slopes = Vec::with_capacity(parts.len());
        let moving = parts.enumerate().filter(|(_, part)| !is_zero(part));
        slopes.extend(moving.map(|(at, part)| (at, Matrix::new(*shape, part))));
        let constant = Matrix::new(*shape, &point[columns.clone()]);
        Ok(Affine { constant, slopes })
    }

    fn zero(&mut self, sort: Sort) -> Result<Affine, Curved> {
        let world = self.world;
        Ok(Affine::constant(Matrix::zero(world.ring, world.shape(world.hom(sort)))))
    }

    fn identity(&mut self, object: ObjectId) -> Result<Affine, Curved> {
        let world = self.world;
        Ok(Affine::constant(Matrix::identity(
            world.ring,
            world.shape(world.hom(Sort::square(object))),
        )))
    }

    fn apply(&mut self, function: FunctionId, arguments: &[Term]) -> Result<Affine, Curved> {
        let arguments = arguments.iter().map(|term| self.evaluate(term)?.fixed()).try_collect()?;
        Ok(Affine::constant(self.world.call(function, arguments)))
    }

    fn image(&mut self, involution: Involution, of: Affine) -> Result<Affine, Curved> {
        Ok(of.map(|x| x.image(self.world.ring, involution)))
    }

    fn scale(&mut self, factor: &BigRational, of: Affine) -> Result<Affine, Curved> {
        let (ring, factor) = (self.world.ring, self.world.ring.scalar(factor));
        Ok(of.map(|x| x.clone().scaled(ring, factor)))
    }

    fn sum(&mut self, summands: Vec<Affine>) -> Result<Affine, Curved> {
        let sum = summands.into_iter().reduce(|sum, next| sum.plus(self.world.ring, 1, next));
        Ok(sum.expect("a sum has summands"))
    }

    fn multiply(&mut self, left: &Affine, right: &Affine) -> Result<Affine, Curved> {
        left.times(self.world.ring, right, self.curvature, Matrix::times)
    }

    fn operation(&mut self, term: &Term) -> Result<Affine, Curved> {
        let (statement, ring) = (self.world.goals.statement, self.world.ring);
        let whole = |number: usize| Ok(Affine::constant(Matrix::number(ring, [number as i64, 0])));
        match term {
            Term::Multiple(parts) => self.evaluate(&parts[0])?.times(
                ring,
                &self.evaluate(&parts[1])?,
                self.curvature,
                Matrix::multiple,
            ),
            Term::Block(block) => self.block(block),
            Term::Dimension(object) => whole(self.size(&[*object])),
            Term::Measure(Measure::Trace, of) => {
                Ok(self.evaluate(of)?.map(|matrix| matrix.trace(ring)))
            }
            Term::Measure(measure, of) => {
                let matrix = self.evaluate(of)?.fixed()?;
                let (rank, determinant) = matrix.rank_and_determinant(ring);
                match measure {
                    Measure::Rank => whole(rank),
                    Measure::Nullity => whole(matrix.shape.1 - rank),
                    _ => Ok(Affine::constant(Matrix::number(ring, determinant))),
                }
            }
            Term::Raised(parts) => match (self.evaluate(&parts[0])?, self.natural(&parts[1])?) {
                (base, 0) => Ok(Affine::constant(Matrix::identity(ring, base.constant.shape))),
                (base, exponent) => power(self, base, exponent),
            },
            Term::Series(index, parts) => {
                let mut sum = self.zero(statement.sort_of(term))?;
                for value in 0..self.natural(&parts[0])? {
                    self.index = Some((*index, value.into()));
                    sum = sum.plus(ring, 1, self.evaluate(&parts[1])?);
                }
                Ok(sum)
            }
            Term::Entry(row, column, of) => {
                let Grid { rows, columns, .. } = statement.grid(statement.sort_of(of));
                let (top, left) = (self.size(&rows[..*row]), self.size(&columns[..*column]));
                let shape = (self.size(&rows[*row..=*row]), self.size(&columns[*column..=*column]));
                Ok(self.evaluate(of)?.map(|whole| {
                    Matrix::build(ring, shape, |row, column| whole.get(top + row, left + column))
                }))
            }
            _ => unreachable!("the other terms are built by ring operations"),
        }
    }
}
