//! Models whose operators are matrices: all of them, or the span of some.
//!
//! Invariant: a span is closed under products and under the involutions in force, and it has the
//! identities if they are in force.

use std::collections::BTreeMap;

use itertools::iproduct;
use num_traits::{One, ToPrimitive};

use super::dense::{Dense, Entry};
use super::echelon::Echelon;
use super::facts::Fact;
use super::format::{self, MatrixModel, Operator};
use super::model::{Hom, Model, UNIT, check_object_count};
use super::ring::{Number, Ring, Sum, integer};
use super::{Checked, Rejection};
use crate::statement::{Involution, Statement, Structure};

const MAX_DIMENSION: u32 = 64;

/// A matrix unit: the matrix whose only non-zero entry is 1 or `i`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unit {
    row: u32,
    column: u32,
    imaginary: bool,
}

impl Unit {
    pub fn at(row: u32, column: u32, imaginary: bool) -> Self {
        Self { row, column, imaginary }
    }
}

pub type Matrix = Sum<Unit>;

pub struct Matrices {
    pub ring: Ring,
    pub gaussian: bool,
    has_adjoint: bool,
    pub dimensions: Vec<u32>,
    pub span: Option<BTreeMap<Hom, Echelon<Unit>>>,
}

impl Matrices {
    pub fn read(statement: &Statement, written: &MatrixModel) -> Checked<Self> {
        let structure = statement.structure;
        check_object_count(written.dimensions.len())?;
        if written.dimensions.iter().any(|&size| size > MAX_DIMENSION) {
            return Err(Rejection::TooLarge);
        }
        let mut this = Self {
            ring: Ring::read(&written.scalars, structure.rationals)?,
            gaussian: written.gaussian,
            has_adjoint: structure.adjoint,
            dimensions: written.dimensions.clone(),
            span: None,
        };
        if let Some(generators) = &written.span {
            let mut span = BTreeMap::new();
            for (at, generator) in generators.iter().enumerate() {
                let place = format!("span, matrix {at}");
                let hom = Hom::of(generator, this.objects(), &place)?;
                (span.entry(hom).or_insert_with(Echelon::new))
                    .insert(&this.ring, this.operator(generator, &place)?)?;
            }
            this.span = Some(span);
            this.check_closed(structure)?;
        }
        if statement.has_unit() {
            this.check_unit(structure.scalars)?;
        }
        Ok(this)
    }

    /// Checks that object 0 can stand for `1`. With `is_field`, its operators must form a field over
    /// which all sorts are linear spaces.
    fn check_unit(&self, is_field: bool) -> Checked<()> {
        if self.dimensions[0] != 1 || !self.contains(UNIT, &self.identity(0)?)? {
            return Err(Rejection::malformed(
                "objects",
                "object 0 stands for `1`, so it needs dimension 1 and an identity",
            ));
        }
        let small = self.ring.modulus.as_ref().and_then(ToPrimitive::to_u16).map(u32::from);
        let is_prime = small.is_some_and(|p| (2..p).take_while(|d| d * d <= p).all(|d| p % d != 0));
        if is_field && !(self.ring.rational || is_prime && !self.gaussian) {
            return Err(Rejection::malformed(
                "scalars",
                "the statement has scalars, so they must form a field",
            ));
        }
        let imaginary: Matrix = [(Unit::at(0, 0, true), Number::one())].into();
        for (hom, matrix) in self.spanning().filter(|_| self.gaussian) {
            if !self.contains(hom, &self.times(&imaginary, matrix)?)? {
                return Err(Rejection::malformed("span", "it lacks a multiple by `i`"));
            }
        }
        Ok(())
    }

    pub fn spanning(&self) -> impl Iterator<Item = (Hom, &Matrix)> {
        (self.span.iter().flatten()).flat_map(|(&hom, rows)| rows.rows().map(move |row| (hom, row)))
    }

    fn check_closed(&self, structure: Structure) -> Checked<()> {
        let require = |hom: Hom, matrix: Matrix, what: &str| {
            if self.contains(hom, &matrix)? {
                return Ok(());
            }
            let place = format!("span from object {} to {}", hom.source, hom.target);
            Err(Rejection::malformed(place, format!("it lacks {what}")))
        };
        for source in (0..self.objects() as u32).filter(|_| structure.identities) {
            let target = source;
            require(Hom { source, target }, self.identity(source)?, "the identity")?;
        }
        for (hom, left) in self.spanning() {
            for involution in Involution::ALL.into_iter().filter(|&i| structure.has(i)) {
                let image = self.image(involution, left)?;
                require(hom.image(involution), image, "an image under an involution")?;
            }
            for (Hom { source, target }, right) in self.spanning() {
                self.ring.spend(1)?;
                if target == hom.source {
                    require(Hom { source, ..hom }, self.product(left, right)?, "a product")?;
                }
            }
        }
        Ok(())
    }

    fn contains(&self, hom: Hom, matrix: &Matrix) -> Checked<bool> {
        match self.span.as_ref().map(|span| span.get(&hom)) {
            None => Ok(true),
            Some(None) => Ok(matrix.is_empty()),
            Some(Some(rows)) => rows.contains(&self.ring, matrix),
        }
    }

    pub fn shape(&self, hom: Hom) -> (u32, u32) {
        let size = |object: u32| self.dimensions[object as usize];
        (size(hom.target), size(hom.source))
    }

    /// Matrices whose linear combinations are the operators of a sort.
    pub fn generators(&self, hom: Hom) -> Checked<Vec<Matrix>> {
        if let Some(span) = &self.span {
            let rows = span.get(&hom).into_iter().flat_map(Echelon::rows);
            return rows.map(|row| self.ring.copy(row)).collect();
        }
        let (rows, columns) = self.shape(hom);
        self.ring.spend((8 * rows * columns) as usize)?;
        let units = iproduct!(0..rows, 0..columns, [false, true])
            .filter(|&(_, _, imaginary)| self.gaussian || !imaginary)
            .map(|(row, column, imaginary)| Unit::at(row, column, imaginary));
        Ok(units.map(|unit| [(unit, Number::one())].into()).collect())
    }
}

impl Model for Matrices {
    type Basis = Unit;
    type Written = format::Matrix;

    fn ring(&self) -> &Ring {
        &self.ring
    }

    fn objects(&self) -> usize {
        self.dimensions.len()
    }

    fn operator(&self, written: &Operator<format::Matrix>, place: &str) -> Checked<Matrix> {
        let hom = Hom::of(written, self.objects(), place)?;
        let (rows, columns) = self.shape(hom);
        self.ring.spend(4 + rows as usize)?;
        let format::Matrix { real, imaginary } = &written.value;
        if imaginary.is_some() && !self.gaussian {
            return Err(Rejection::malformed(place, "the model is not Gaussian"));
        }
        let mut matrix = Matrix::new();
        for (part, is_imaginary) in std::iter::once(real).chain(imaginary).zip([false, true]) {
            if part.len() != rows as usize || part.iter().any(|row| row.len() != columns as usize) {
                let fault = format!("the matrix should be {rows} by {columns}");
                return Err(Rejection::malformed(place, fault));
            }
            for ((row, column), text) in iproduct!(0..rows, 0..columns).zip(part.iter().flatten()) {
                let (entry, unit) =
                    (self.ring.parse(text, place)?, Unit::at(row, column, is_imaginary));
                (self.ring).add_term(&mut matrix, &Number::one(), &entry, unit)?;
            }
        }
        if !self.contains(hom, &matrix)? {
            return Err(Rejection::malformed(place, "the matrix is not in the span"));
        }
        Ok(matrix)
    }

    fn identity(&self, object: u32) -> Checked<Matrix> {
        let size = self.dimensions[object as usize];
        self.ring.spend(size as usize)?;
        let diagonal = (0..size).map(|at| (Unit::at(at, at, false), Number::one()));
        Ok(diagonal.collect())
    }

    fn product(&self, left: &Matrix, right: &Matrix) -> Checked<Matrix> {
        self.ring.spend(1 + left.len() / 2)?;
        let mut product = Matrix::new();
        for (x, a) in left {
            let row = Unit::at(x.column, 0, false)..Unit::at(x.column + 1, 0, false);
            for (y, b) in right.range(row) {
                let unit = Unit::at(x.row, y.column, x.imaginary != y.imaginary);
                if x.imaginary && y.imaginary {
                    self.ring.add_term(&mut product, &-a, b, unit)?;
                } else {
                    self.ring.add_term(&mut product, a, b, unit)?;
                }
            }
        }
        Ok(product)
    }

    fn image(&self, involution: Involution, of: &Matrix) -> Checked<Matrix> {
        let mut image = Matrix::new();
        for (&unit, value) in of {
            let conjugated = unit.imaginary && involution != Involution::Transpose;
            let sign = integer(if conjugated { -1 } else { 1 });
            let flipped = Unit::at(unit.column, unit.row, unit.imaginary);
            let unit = if involution.reverses() { flipped } else { unit };
            self.ring.add_term(&mut image, &sign, value, unit)?;
        }
        Ok(image)
    }

    fn normal_form(&self, sum: Matrix) -> Checked<Matrix> {
        Ok(sum)
    }

    fn natural(written: &format::Matrix) -> Option<u64> {
        let first = |rows: &Vec<Vec<String>>| rows.first()?.first()?.parse().ok();
        first(&written.real).filter(|_| written.imaginary.iter().all(|rows| first(rows) == Some(0)))
    }

    fn times(&self, scalar: &Matrix, of: &Matrix) -> Checked<Matrix> {
        let mut multiple = Matrix::new();
        for ((x, a), (y, b)) in iproduct!(scalar, of) {
            let factor = if x.imaginary && y.imaginary { -a } else { a.clone() };
            self.ring.add_term(
                &mut multiple,
                &factor,
                b,
                Unit { imaginary: x.imaginary != y.imaginary, ..*y },
            )?;
        }
        Ok(multiple)
    }

    fn dense(&self, of: &Matrix, hom: Hom) -> Checked<Dense> {
        let (rows, columns) = self.shape(hom);
        self.ring.spend(1 + 2 * (rows * columns) as usize)?;
        let part = |row, column, imaginary| {
            of.get(&Unit::at(row as u32, column as u32, imaginary)).cloned().unwrap_or_default()
        };
        Ok(Dense::build(rows as usize, columns as usize, |row, column| {
            Entry::new(part(row, column, false), part(row, column, true))
        }))
    }

    fn sparse(&self, of: &Dense) -> Checked<Matrix> {
        let mut matrix = Matrix::new();
        for (row, entries) in (0..).zip(&of.rows) {
            for ((column, entry), imaginary) in iproduct!((0..).zip(entries), [false, true]) {
                let part = if imaginary { &entry.im } else { &entry.re };
                self.ring.add_term(
                    &mut matrix,
                    &Number::one(),
                    part,
                    Unit::at(row, column, imaginary),
                )?;
            }
        }
        Ok(matrix)
    }

    fn is_summand(&self, object: u32) -> bool {
        self.span.is_some() || self.dimensions[object as usize] <= 1
    }

    fn satisfies(&self, fact: Fact) -> bool {
        match fact {
            Fact::ProperInvolution => self.ring.modulus.is_none(),
            Fact::RealEntries => !self.gaussian,
            Fact::Abelian => self.ring.rational && self.span.is_none(),
            Fact::NoZeroDivisors => {
                self.ring.modulus.is_none() && self.dimensions.iter().all(|&size| size <= 1)
            }
            Fact::PseudoInverses | Fact::PositiveInverses => {
                self.ring.rational && (self.span.is_none() || self.has_adjoint)
            }
        }
    }
}
