//! A candidate matrix model, while its parameters are being chosen.

use std::cell::RefCell;

use kernel::statement::{FunctionId, ObjectId, Sort, VariableId};

use super::echelon::Vector;
use super::goals::Goals;
use super::matrix::{Matrix, Shape, coordinates};
use super::ring::Ring;
use super::span::{Hom, Span};

/// The meaning of one uninterpreted function.
pub enum Rule {
    /// Random values, drawn from the seed and the arguments.
    Arbitrary { seed: u64, keeps_zero: bool },
    /// The sum of `left * argument * right` over these.
    Linear(Vec<Summand>),
    /// The first argument times the last.
    Product,
}

pub struct Summand {
    pub left: Matrix,
    pub argument: usize,
    pub is_flipped: bool,
    pub right: Matrix,
}

#[derive(PartialEq, Eq, Hash, Clone)]
pub struct Call {
    pub function: FunctionId,
    pub arguments: Vec<Matrix>,
    pub result: Matrix,
}

pub struct World<'a> {
    pub goals: &'a Goals<'a>,
    pub ring: &'a Ring,
    /// The dimension of each object of the model.
    pub dimensions: Vec<usize>,
    /// The model's object for each object of the statement that is in scope.
    pub objects: Vec<usize>,
    /// The value of each variable that is in scope.
    pub values: Vec<Matrix>,
    /// The operators of the model, or `None` if it has all matrices.
    pub span: Option<Span>,
    pub rules: Vec<Rule>,
    /// The log of function calls, which is `Some` only while [`Self::record`] runs.
    pub calls: RefCell<Option<Vec<Call>>>,
    /// How many more cases the quantifiers may split into.
    pub cases_left: u32,
}

impl<'a> World<'a> {
    /// A world with no objects yet.
    pub fn new(goals: &'a Goals<'a>, ring: &'a Ring) -> Self {
        Self {
            goals,
            ring,
            dimensions: Vec::new(),
            objects: vec![0; goals.statement.objects.len()],
            values: vec![Matrix::default(); goals.statement.variables.len()],
            span: None,
            rules: Vec::new(),
            calls: RefCell::new(None),
            cases_left: 0,
        }
    }

    pub fn hom(&self, sort: Sort) -> Hom {
        let object =
            |id: ObjectId| if id == ObjectId::UNIT { 0 } else { self.objects[id.0 as usize] };
        (object(sort.source), object(sort.target))
    }

    pub fn hom_of(&self, variable: VariableId) -> Hom {
        self.hom(self.goals.statement.variable(variable).sort)
    }

    pub fn shape(&self, (source, target): Hom) -> Shape {
        (self.dimensions[target], self.dimensions[source])
    }

    pub fn value(&self, variable: VariableId) -> &Matrix {
        &self.values[variable.0 as usize]
    }

    /// The coordinates of matrices that span a sort, in echelon form.
    pub fn generators(&self, hom: Hom) -> Vec<Vector> {
        let width = coordinates(self.ring, self.shape(hom));
        self.ring.charge(width * (30 + width));
        match &self.span {
            Some(span) => span.rows(hom).to_vec(),
            None => {
                (0..width).map(|one| (0..width).map(|at| i64::from(at == one)).collect()).collect()
            }
        }
    }
}
