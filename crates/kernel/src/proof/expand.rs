//! Multiplies terms out, entry by entry, under the values of their variables.
//!
//! A rank, a determinant, a symbolic power or a series is an operator of the vocabulary, determined by
//! its arguments. The recursion equations hold by evaluation: `A^(n + 1)` is `A^n A`, and a sum of
//! `n + 1` terms is the sum of `n` terms plus one more.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::Fault;
use super::format::Operation;
use super::sum::{Fuel, Sum};
use super::vocabulary::{Matrix, Vocabulary};
use crate::statement::{
    Algebra, FunctionId, Grid, Involution, LARGEST_EXPONENT, Measure, ObjectId, Sort, Statement,
    Term, VariableId, power,
};

/// The values, in the vocabulary, of what the quantifiers above a place have bound.
#[derive(Debug)]
pub struct Bindings<'a> {
    /// The statement that the place is in: the theorem, a fact or a claim.
    pub statement: &'a Statement,
    pub outer: Option<Rc<Bindings<'a>>>,
    /// The summands of each object.
    pub objects: BTreeMap<ObjectId, Vec<ObjectId>>,
    pub variables: BTreeMap<VariableId, Matrix>,
}

impl PartialEq for Bindings<'_> {
    fn eq(&self, other: &Self) -> bool {
        (&self.objects, &self.variables, &self.outer)
            == (&other.objects, &other.variables, &other.outer)
    }
}

impl<'a> Bindings<'a> {
    pub fn new(statement: &'a Statement) -> Self {
        Self { statement, outer: None, objects: BTreeMap::new(), variables: BTreeMap::new() }
    }

    pub fn inside(outer: Rc<Self>) -> Self {
        Self { outer: Some(Rc::clone(&outer)), ..Self::new(outer.statement) }
    }

    /// These bindings and those around them, innermost first.
    pub fn scopes(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |scope| scope.outer.as_deref())
    }

    /// The summands, in the vocabulary, of an object of the statement.
    pub fn object(&self, id: ObjectId) -> Vec<ObjectId> {
        let value = |id| match id {
            ObjectId::UNIT => &[ObjectId::UNIT][..],
            _ => self
                .scopes()
                .find_map(|scope| scope.objects.get(&id))
                .expect("a statement is closed"),
        };
        self.statement.summands(id).into_iter().flat_map(value).copied().collect()
    }

    pub fn variable(&self, id: VariableId) -> &Matrix {
        let value = self.scopes().find_map(|scope| scope.variables.get(&id));
        value.expect("a statement is closed")
    }

    /// The sorts of the entries of an operator.
    pub fn shape(&self, sort: Sort, fuel: &mut Fuel) -> Result<Grid<Sort>, Fault> {
        let (rows, columns) = (self.object(sort.target), self.object(sort.source));
        fuel.burn(20 * rows.len() * columns.len())?;
        let shape = Grid { rows, columns, entries: Vec::new() };
        Ok(Grid { entries: shape.sorts().collect(), ..shape })
    }
}

pub struct Expansion<'e, 'a> {
    pub vocabulary: &'e mut Vocabulary,
    pub fuel: &'e mut Fuel,
    pub at: &'e Bindings<'a>,
    /// The index of the series that the term is in, with its value.
    pub index: Option<(VariableId, Sum)>,
}

pub fn scalar(value: Sum) -> Matrix {
    Grid::single(value, ObjectId::UNIT, ObjectId::UNIT)
}

pub fn identity(summands: Vec<ObjectId>) -> Result<Matrix, Fault> {
    Grid::build(summands.clone(), summands, |row, column| {
        Ok(if row == column { Sum::word(Vec::new()) } else { Sum::default() })
    })
}

pub fn product(left: &Matrix, right: &Matrix, fuel: &mut Fuel) -> Result<Matrix, Fault> {
    left.times(right, |pairs, _| {
        let mut entry = Sum::default();
        fuel.burn(pairs.len())?;
        for (left, right) in pairs {
            entry.add_product(left, right, fuel)?;
        }
        Ok(entry)
    })
}

pub fn difference(left: &Matrix, right: &Matrix) -> Matrix {
    let mut right = right.entries.iter();
    left.map(|entry| entry.minus(right.next().expect("the sides have one sort")))
}

impl Expansion<'_, '_> {
    fn named(
        &mut self,
        operation: Operation,
        arguments: Vec<Matrix>,
        sort: Sort,
    ) -> Result<Sum, Fault> {
        self.fuel
            .burn(arguments.iter().flat_map(|one| &one.entries).map(|sum| 1 + sum.size()).sum())?;
        let operator = self.vocabulary.application(operation, arguments, sort);
        Ok(self.vocabulary.sum(operator))
    }

    /// Evaluates a natural number, and splits off its constant term.
    fn natural(&mut self, term: &Term) -> Result<(Sum, u32), Fault> {
        let mut value = self.evaluate(term)?.entries.remove(0);
        let constant = value.coefficient(&[]).cloned().unwrap_or_default();
        value.add_term(Vec::new(), -&constant);
        let constant = constant.to_integer().to_u32().filter(|&n| n <= LARGEST_EXPONENT);
        Ok((value, constant.ok_or(Fault::TooLarge)?))
    }

    fn dimension(&mut self, summands: &[ObjectId]) -> Result<Sum, Fault> {
        let each = summands
            .iter()
            .map(|&object| Sum::word(Vec::from_iter(self.vocabulary.dimension(object))));
        Sum::total(each.collect_vec(), self.fuel)
    }

    fn measure(&mut self, measure: Measure, of: Matrix) -> Result<Sum, Fault> {
        match measure {
            Measure::Trace => {
                let diagonal = of.rows.iter().enumerate();
                let traces = diagonal
                    .map(|(at, &object)| of.get(at, at).trace(self.vocabulary.dimension(object)));
                Sum::total(traces.collect_vec(), self.fuel)
            }
            Measure::Determinant => self.named(Operation::Determinant, vec![of], Sort::SCALAR),
            Measure::Rank => self.named(Operation::Rank, vec![of], Sort::SCALAR),
            Measure::Nullity => {
                Ok(self.dimension(&of.columns)?.minus(&self.measure(Measure::Rank, of)?))
            }
        }
    }

    fn raised(&mut self, base: &Term, exponent: &Term) -> Result<Matrix, Fault> {
        let (base, (symbolic, constant)) = (self.evaluate(base)?, self.natural(exponent)?);
        let objects = &base.rows;
        let start = match symbolic.terms().len() {
            0 => identity(objects.clone())?,
            _ => Grid::build(objects.clone(), objects.clone(), |row, column| {
                let sort = Sort { source: objects[column], target: objects[row] };
                self.named(
                    Operation::Power { row, column },
                    vec![base.clone(), scalar(symbolic.clone())],
                    sort,
                )
            })?,
        };
        if constant == 0 {
            return Ok(start);
        }
        let rest = power(self, base, constant)?;
        self.multiply(&start, &rest)
    }

    fn series(&mut self, index: VariableId, count: &Term, summand: &Term) -> Result<Matrix, Fault> {
        let (mut symbolic, constant) = self.natural(count)?;
        let mut summands = vec![self.zero(self.at.statement.sort_of(summand))?];
        if symbolic.terms().len() > 0 {
            self.index = Some((index, self.named(Operation::Index, Vec::new(), Sort::SCALAR)?));
            let general = self.evaluate(summand)?;
            let mut sorts = general.sorts();
            summands.push(general.try_map(|entry| {
                let sort = sorts.next().expect("each entry has a sort");
                let summand = Grid::single(entry.clone(), sort.source, sort.target);
                self.named(Operation::Series, vec![scalar(symbolic.clone()), summand], sort)
            })?);
        }
        for _ in 0..constant {
            self.index = Some((index, symbolic.clone()));
            summands.push(self.evaluate(summand)?);
            symbolic.add_term(Vec::new(), BigRational::from_integer(1.into()));
        }
        self.index = None;
        self.sum(summands)
    }
}

impl Algebra for Expansion<'_, '_> {
    type Value = Matrix;
    type Error = Fault;
    const MULTIPLIES_IN_PAIRS: bool = true;

    fn variable(&mut self, id: VariableId) -> Result<Matrix, Fault> {
        match &self.index {
            Some((index, value)) if *index == id => {
                Ok(scalar(Sum::total([value.clone()], self.fuel)?))
            }
            _ => self.at.variable(id).try_map(|entry| Sum::total([entry.clone()], self.fuel)),
        }
    }

    fn zero(&mut self, sort: Sort) -> Result<Matrix, Fault> {
        Ok(self.at.shape(sort, self.fuel)?.map(|_| Sum::default()))
    }

    fn identity(&mut self, object: ObjectId) -> Result<Matrix, Fault> {
        identity(self.at.shape(Sort::square(object), self.fuel)?.rows)
    }

    fn apply(&mut self, id: FunctionId, arguments: &[Term]) -> Result<Matrix, Fault> {
        let arguments = self.values(arguments)?;
        let shape = self.at.shape(self.at.statement.function(id).result, self.fuel)?;
        let operator =
            self.vocabulary.application(Operation::Function(id.0), arguments, shape.entries[0]);
        Ok(shape.map(|_| self.vocabulary.sum(operator)))
    }

    fn image(&mut self, involution: Involution, of: Matrix) -> Result<Matrix, Fault> {
        Ok(of.image(involution, |entry| entry.image(involution)))
    }

    fn scale(&mut self, factor: &BigRational, of: Matrix) -> Result<Matrix, Fault> {
        of.try_map(|entry| entry.scaled(factor, self.fuel))
    }

    fn sum(&mut self, mut summands: Vec<Matrix>) -> Result<Matrix, Fault> {
        let (rows, columns) = (summands[0].rows.clone(), summands[0].columns.clone());
        let width = columns.len();
        Grid::build(rows, columns, |row, column| {
            let entries = summands
                .iter_mut()
                .map(|one| std::mem::take(&mut one.entries[row * width + column]));
            Sum::total(entries, self.fuel)
        })
    }

    fn multiply(&mut self, left: &Matrix, right: &Matrix) -> Result<Matrix, Fault> {
        product(left, right, self.fuel)
    }

    fn operation(&mut self, term: &Term) -> Result<Matrix, Fault> {
        match term {
            Term::Multiple(parts) => {
                let (scalar, of) = (self.evaluate(&parts[0])?, self.evaluate(&parts[1])?);
                of.try_map(|entry| scalar.entries[0].times(entry, self.fuel))
            }
            Term::Block(block) => Ok(Grid::join(&self.values(&block.entries)?, block.columns)),
            Term::Dimension(object) => self.dimension(&self.at.object(*object)).map(scalar),
            Term::Measure(measure, of) => {
                let of = self.evaluate(of)?;
                self.measure(*measure, of).map(scalar)
            }
            Term::Raised(parts) => self.raised(&parts[0], &parts[1]),
            Term::Series(index, parts) => self.series(*index, &parts[0], &parts[1]),
            _ => unreachable!("a well-formed statement has no other operation"),
        }
    }
}
