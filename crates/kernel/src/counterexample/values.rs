//! The value of a term in a model.

use std::rc::Rc;

use itertools::Itertools;
use num_traits::{One, ToPrimitive};

use super::dense::{Dense, Entry};
use super::evaluate::{Evaluator, Scope};
use super::model::{Element, Model};
use super::ring::{Number, Sum, integer};
use super::{Checked, Rejection};
use crate::statement::{
    Algebra, FunctionId, Involution, Measure, ObjectId, Sort, Term, VariableId, power,
};

impl<M: Model> Evaluator<'_, M> {
    pub fn value(&self, term: &Term, scope: &Scope<M>) -> Checked<Element<M>> {
        Values { evaluator: self, scope }.evaluate(term)
    }

    pub fn call(&self, function: FunctionId, arguments: &[Element<M>]) -> Checked<Element<M>> {
        let row = self.tables[function.0 as usize].get(arguments);
        row.map_or(Ok(Sum::new()), |result| self.model.ring().copy(result))
    }

    /// The value of a term as a full matrix. The term may be a block.
    pub fn dense(&self, term: &Term, scope: &Scope<M>) -> Checked<Dense> {
        match term {
            Term::Block(block) => {
                let entries: Vec<Dense> =
                    block.entries.iter().map(|entry| self.dense(entry, scope)).try_collect()?;
                let bands = entries.chunks(block.columns).flat_map(|band| {
                    (0..band[0].rows.len())
                        .map(|row| band.iter().flat_map(|one| one.rows[row].clone()).collect())
                });
                Ok(Dense {
                    columns: entries[..block.columns].iter().map(|one| one.columns).sum(),
                    rows: bands.collect(),
                })
            }
            Term::Zero(sort) => {
                let size = |object| self.dimension(&self.statement.summands(object), scope);
                let (rows, columns) = (size(sort.target)?, size(sort.source)?);
                self.model.ring().spend(rows * columns)?;
                Ok(Dense::build(rows, columns, |_, _| Entry::default()))
            }
            Term::Raised(parts) => self
                .dense(&parts[0], scope)?
                .power(self.model.ring(), self.natural(&parts[1], scope)?),
            _ => {
                self.model.dense(&self.value(term, scope)?, scope.hom(self.statement.sort_of(term)))
            }
        }
    }

    /// The dimension of the direct sum of some objects.
    pub fn dimension(&self, summands: &[ObjectId], scope: &Scope<M>) -> Checked<usize> {
        let zero = |&object| self.model.dense(&Sum::new(), scope.hom(Sort::square(object)));
        summands.iter().map(|object| Ok(zero(object)?.columns)).sum()
    }

    /// The left side less the right side. Integers are not reduced, even in a finite ring.
    pub fn difference(&self, left: &Term, right: &Term, scope: &Scope<M>) -> Checked<Dense> {
        let side = |term| match self.statement.theory.is_none() && self.statement.is_integer(term) {
            true => Ok(Dense::scalar(1, &self.integer(term, scope)?.into())),
            false => self.dense(term, scope),
        };
        Ok(side(left)?.minus(&side(right)?))
    }

    /// The value of a term that is a natural number.
    pub fn natural(&self, term: &Term, scope: &Scope<M>) -> Checked<u64> {
        self.integer(term, scope)?.to_integer().to_u64().ok_or(Rejection::TooLarge)
    }

    /// The value of a polynomial in natural numbers, among the integers.
    pub fn integer(&self, term: &Term, scope: &Scope<M>) -> Checked<Number> {
        let ring = self.model.ring();
        let times = |a: Number, b: Number| {
            ring.spend((1 + (a.numer().bits() + b.numer().bits()).pow(2) / 1024) as usize)?;
            Ok(integer(a.numer() * b.numer()))
        };
        ring.spend(1)?;
        let mut parts = term.parts().iter().map(|part| self.integer(part, scope));
        match term {
            Term::Variable(id) => Ok(integer(scope.numbers[id])),
            Term::Zero(_) | Term::Sum(_) => parts.sum(),
            Term::Identity(_) | Term::Product(_) | Term::Multiple(_) => {
                parts.try_fold(Number::one(), |product, next| times(product, next?))
            }
            Term::Scale(factor, inner) => times(factor.clone(), self.integer(inner, scope)?),
            Term::Power(base, exponent) => {
                let base = self.integer(base, scope)?;
                (0..*exponent).try_fold(Number::one(), |power, _| times(power, base.clone()))
            }
            // Ranks and dimensions occur only in characteristic 0.
            _ => Ok(self.dense(term, scope)?.trace().re),
        }
    }

    pub fn number(&self, value: &Entry) -> Checked<Element<M>> {
        self.model.sparse(&Dense::scalar(1, value))
    }

    /// The scope in which a natural variable has this value.
    pub fn with_natural(&self, scope: &Scope<M>, id: VariableId, value: u64) -> Checked<Scope<M>> {
        let mut inner = self.fork(scope)?;
        inner.values.insert(id, Rc::new(self.number(&integer(value).into())?));
        inner.numbers.insert(id, value);
        Ok(inner)
    }
}

struct Values<'e, 'a, M: Model> {
    evaluator: &'e Evaluator<'a, M>,
    scope: &'e Scope<M>,
}

impl<M: Model> Values<'_, '_, M> {
    /// Cuts one entry out of an operator between direct sums.
    fn entry(&self, (row, column): (usize, usize), of: &Term) -> Checked<Dense> {
        let (statement, whole) = (self.evaluator.statement, self.evaluator.dense(of, self.scope)?);
        let shape = statement.grid(statement.sort_of(of));
        let size = |objects: &[ObjectId]| self.evaluator.dimension(objects, self.scope);
        let range = |objects: &[ObjectId], at: usize| {
            Checked::Ok((size(&objects[..at])?, size(&objects[at..=at])?))
        };
        let ((top, height), (left, width)) =
            (range(&shape.rows, row)?, range(&shape.columns, column)?);
        Ok(Dense::build(height, width, |row, column| whole.rows[top + row][left + column].clone()))
    }
}

impl<M: Model> Algebra for Values<'_, '_, M> {
    type Value = Element<M>;
    type Error = Rejection;

    fn enter(&mut self) -> Checked<()> {
        self.evaluator.model.ring().spend(1)
    }

    fn variable(&mut self, id: VariableId) -> Checked<Element<M>> {
        self.evaluator.model.ring().copy(&self.scope.values[&id])
    }

    fn zero(&mut self, _: Sort) -> Checked<Element<M>> {
        Ok(Sum::new())
    }

    fn identity(&mut self, object: ObjectId) -> Checked<Element<M>> {
        self.evaluator.model.identity(self.scope.objects[&object])
    }

    fn apply(&mut self, id: FunctionId, arguments: &[Term]) -> Checked<Element<M>> {
        let arguments = self.values(arguments)?;
        self.evaluator.call(id, &arguments)
    }

    fn image(&mut self, involution: Involution, of: Element<M>) -> Checked<Element<M>> {
        self.evaluator.model.image(involution, &of)
    }

    fn scale(&mut self, factor: &Number, of: Element<M>) -> Checked<Element<M>> {
        let model = self.evaluator.model;
        model.normal_form(model.ring().multiple(factor, &of)?)
    }

    fn sum(&mut self, summands: Vec<Element<M>>) -> Checked<Element<M>> {
        let (model, mut sum) = (self.evaluator.model, Sum::new());
        for summand in &summands {
            model.ring().add_multiple(&mut sum, &Number::one(), summand)?;
        }
        model.normal_form(sum)
    }

    fn multiply(&mut self, left: &Element<M>, right: &Element<M>) -> Checked<Element<M>> {
        self.evaluator.model.product(left, right)
    }

    fn operation(&mut self, term: &Term) -> Checked<Element<M>> {
        let (evaluator, scope) = (self.evaluator, self.scope);
        let whole = |number: usize| evaluator.number(&integer(number).into());
        match term {
            Term::Multiple(parts) => {
                evaluator.model.times(&self.evaluate(&parts[0])?, &self.evaluate(&parts[1])?)
            }
            Term::Dimension(object) => whole(evaluator.dimension(&[*object], scope)?),
            Term::Measure(Measure::Trace, of) => {
                evaluator.number(&evaluator.dense(of, scope)?.trace())
            }
            Term::Measure(measure, of) => {
                let matrix = evaluator.dense(of, scope)?;
                let columns = matrix.columns;
                let (rank, determinant) = matrix.rank_and_determinant(evaluator.model.ring())?;
                match measure {
                    Measure::Rank => whole(rank),
                    Measure::Nullity => whole(columns - rank),
                    _ => evaluator.number(&determinant),
                }
            }
            Term::Series(index, parts) => {
                let summands = (0..evaluator.natural(&parts[0], scope)?).map(|value| {
                    evaluator.value(&parts[1], &evaluator.with_natural(scope, *index, value)?)
                });
                self.sum(summands.try_collect()?)
            }
            Term::Entry(row, column, of) => {
                evaluator.model.sparse(&self.entry((*row, *column), of)?)
            }
            Term::Raised(parts) => match evaluator.natural(&parts[1], scope)? {
                0 => self.identity(evaluator.statement.sort_of(term).source),
                exponent => {
                    let base = self.evaluate(&parts[0])?;
                    power(self, base, exponent.try_into().map_err(|_| Rejection::TooLarge)?)
                }
            },
            _ => unreachable!("entry by entry, a block stands only where a full matrix is wanted"),
        }
    }
}
