//! Shows that no operator on sequences solves some equations.
//!
//! The algebra of the forward shift `S` consists of infinite matrices with finitely many entries
//! in each row and column; the involutions that reverse products transpose them. So each entry of
//! an affine equation is a linear equation in finitely many entries of the unknowns. If those in
//! the top left corner contradict one another, there is no solution.
//!
//! More equations come from the symbol: the homomorphism `S -> z`, `S^* -> 1/z`, taken modulo a
//! power of `z - 1`. They show that `I - S`, whose range is not closed, has no inner inverse.

use itertools::iproduct;
use num_bigint::BigInt;
use num_traits::One;

use super::echelon::Echelon;
use super::evaluate::{Evaluator, Range, Scope, Truth};
use super::model::Model;
use super::quotient::{Polynomial, Quotient, Word};
use super::ring::{Number, Sum, integer};
use super::{Checked, Rejection};
use crate::statement::{
    Algebra, Binder, Formula, FunctionId, Involution, ObjectId, Shape, Signed, Sort, Term,
    VariableId,
};

/// The number of rows and of columns in the corner, and the power of `z - 1`.
pub const CORNER: usize = 6;

/// A column of the linear system. The constant sorts last, so a pivot there is a contradiction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    Entry(VariableId, usize, usize),
    /// The coefficient of a power of `z` in the symbol.
    Symbol(VariableId, usize),
    Constant,
}

/// `left * unknown * right`. Without an unknown it is `left`, and `right` is the identity.
#[derive(Clone)]
struct Summand {
    left: Polynomial,
    /// The variable, and whether it is transposed.
    unknown: Option<(VariableId, bool)>,
    right: Polynomial,
}

/// Among the quotients, only the shift model can show that an `exists` is false.
pub fn solvable<'b>(
    evaluator: &Evaluator<Quotient<'b>>,
    binder: &Binder,
    goal: Signed,
    scope: Scope<Quotient<'b>>,
) -> Checked<Truth> {
    // The corner says nothing of operators on the zero object or on a direct sum.
    let binds = !binder.objects.is_empty() || goal.formulas().any(binds_objects);
    let is_seen = evaluator.range == Range::Listed || !binds;
    let Some(forward) = evaluator.model.shift().filter(|_| is_seen) else {
        return Ok(Truth::Unknown);
    };
    let (model, scope) = (evaluator.model, &scope);
    let is_refuted = Corner { evaluator, model, scope, forward }.refutes(goal)?;
    Ok(if is_refuted { Truth::False } else { Truth::Unknown })
}

fn binds_objects(formula: &Formula) -> bool {
    matches!(formula, Formula::Forall(binder, _) | Formula::Exists(binder, _) if !binder.objects.is_empty())
        || formula.children().into_iter().any(binds_objects)
}

struct Corner<'a, 'b> {
    evaluator: &'a Evaluator<'a, Quotient<'b>>,
    model: &'a Quotient<'b>,
    /// The known values. The variables that are not in this scope are the unknowns.
    scope: &'a Scope<Quotient<'b>>,
    /// The letter `S`.
    forward: u32,
}

type Affine = Vec<Summand>;

impl Corner<'_, '_> {
    fn refutes(&self, goal: Signed) -> Checked<bool> {
        let ring = self.model.ring();
        let (mut goals, mut system) = (vec![goal], Echelon::new());
        while let Some(goal) = goals.pop() {
            ring.spend(1)?;
            match goal.shape() {
                _ if goal.chain().is_some() => {}
                Shape::Conjunction(parts) => goals.extend(parts),
                Shape::Existential(_, body) => goals.push(body),
                Shape::Equation(left, right) => {
                    let (Some(left), Some(right)) = (self.affine(left)?, self.affine(right)?)
                    else {
                        continue;
                    };
                    let mut equate = |mut row, other| {
                        ring.add_multiple(&mut row, &integer(-1), &other)?;
                        system.insert(ring, row)
                    };
                    for i in 0..CORNER {
                        equate(self.moment(&left, i)?, self.moment(&right, i)?)?;
                        for j in 0..CORNER {
                            equate(self.entry(&left, (i, j))?, self.entry(&right, (i, j))?)?;
                        }
                    }
                }
                _ => {}
            }
        }
        Ok((system.rows()).any(|row| row.keys().next() == Some(&Column::Constant)))
    }

    /// Entry `(i, j)` of a term, as an affine form in the entries of the unknowns. Row `i` of
    /// `S^m S^*^n` is zero if `i < m`, and otherwise has its 1 in column `i - m + n`.
    fn entry(&self, affine: &Affine, (i, j): (usize, usize)) -> Checked<Sum<Column>> {
        let ring = self.model.ring();
        let mut entry = Sum::new();
        for summand in affine {
            ring.spend(1)?;
            for ((u, a), (v, b)) in iproduct!(&summand.left, &summand.right) {
                ring.spend(1 + (u.length + v.length) / 16)?;
                let (m, p) = (u.count(self.forward), v.count(self.forward));
                let (Some(i), Some(j)) = (i.checked_sub(m), j.checked_sub(v.length - p)) else {
                    continue;
                };
                let (i, j) = (i + u.length - m, j + p);
                let column = match summand.unknown {
                    Some((id, false)) => Column::Entry(id, i, j),
                    Some((id, true)) => Column::Entry(id, j, i),
                    None if i == j => Column::Constant,
                    None => continue,
                };
                ring.add_term(&mut entry, a, b, column)?;
            }
        }
        Ok(entry)
    }

    /// The sum of `c e^order` over the terms `c z^e` of the symbol. It is zero on the multiples
    /// of `(z - 1)^CORNER`, modulo which an unknown has only the powers `0..CORNER`.
    fn moment(&self, affine: &Affine, order: usize) -> Checked<Sum<Column>> {
        let ring = self.model.ring();
        let exponent = |word: &Word| 2 * word.count(self.forward) as i64 - word.length as i64;
        let mut moment = Sum::new();
        for summand in affine {
            for ((u, a), (v, b)) in iproduct!(&summand.left, &summand.right) {
                ring.spend(1 + (u.length + v.length) / 16)?;
                let (known, coefficient) = (exponent(u) + exponent(v), ring.multiply(a, b)?);
                for power in 0..summand.unknown.map_or(1, |_| CORNER) {
                    let (column, own) = match summand.unknown {
                        Some((id, false)) => (Column::Symbol(id, power), power as i64),
                        Some((id, true)) => (Column::Symbol(id, power), -(power as i64)),
                        None => (Column::Constant, 0),
                    };
                    let weight = integer(BigInt::from(known + own).pow(order as u32));
                    ring.add_term(&mut moment, &coefficient, &weight, column)?;
                }
            }
        }
        Ok(moment)
    }

    /// `None` if the term is not affine as it is written.
    fn affine(&self, term: &Term) -> Checked<Option<Affine>> {
        (&mut { self }).evaluate(term).map(Some).or_else(|fault| fault.map_or(Ok(None), Err))
    }

    /// The identity of the space of sequences, which is the model's last object.
    fn one(&self) -> Checked<Polynomial> {
        self.model.identity(self.model.objects() as u32 - 1)
    }

    /// A known value. A scalar stands for that multiple of the identity.
    fn known(&self, value: Polynomial) -> Checked<Affine> {
        match value.keys().all(|word| word.length == 0) {
            true => self.single(self.model.times(&value, &self.one()?)?, None),
            false => self.single(value, None),
        }
    }

    fn single(&self, left: Polynomial, unknown: Option<(VariableId, bool)>) -> Checked<Affine> {
        let right = self.one()?;
        Ok(vec![Summand { left, unknown, right }])
    }
}

/// Evaluates terms as affine maps of the unknowns. The error `None` means "not affine as written".
impl Algebra for &Corner<'_, '_> {
    type Value = Affine;
    type Error = Option<Rejection>;

    fn enter(&mut self) -> Result<(), Self::Error> {
        Ok(self.model.ring().spend(1)?)
    }

    fn variable(&mut self, id: VariableId) -> Result<Affine, Self::Error> {
        Ok(match self.scope.values.get(&id) {
            Some(value) => self.known(self.model.ring().copy(value)?)?,
            None => self.single(self.one()?, Some((id, false)))?,
        })
    }

    fn zero(&mut self, _: Sort) -> Result<Affine, Self::Error> {
        Ok(Vec::new())
    }

    fn identity(&mut self, _: ObjectId) -> Result<Affine, Self::Error> {
        Ok(self.single(self.one()?, None)?)
    }

    fn apply(&mut self, _: FunctionId, _: &[Term]) -> Result<Affine, Self::Error> {
        Err(None)
    }

    fn operation(&mut self, term: &Term) -> Result<Affine, Self::Error> {
        let is_open = |part: &Term| match part {
            Term::Variable(id) => !self.scope.values.contains_key(id),
            // The objects of an inner quantifier have no values.
            Term::Zero(_) | Term::Identity(_) => {
                let Sort { source, target } = self.evaluator.statement.sort_of(part);
                [source, target].iter().any(|end| !self.scope.objects.contains_key(end))
            }
            _ => false,
        };
        match term {
            Term::Multiple(parts) => {
                let factors = self.values(&parts[..])?;
                self.multiply(&factors[0], &factors[1])
            }
            Term::Raised(_) if !term.any(&is_open) => {
                Ok(self.known(self.evaluator.value(term, self.scope)?)?)
            }
            _ => Err(None),
        }
    }

    fn image(&mut self, involution: Involution, mut of: Affine) -> Result<Affine, Self::Error> {
        for Summand { left, unknown, right } in of.iter_mut().filter(|_| involution.reverses()) {
            *left = self.model.image(involution, left)?;
            *right = self.model.image(involution, right)?;
            if let Some((_, is_transposed)) = unknown {
                *is_transposed = !*is_transposed;
                std::mem::swap(left, right);
            }
        }
        Ok(of)
    }

    fn scale(&mut self, factor: &Number, mut of: Affine) -> Result<Affine, Self::Error> {
        for summand in &mut of {
            summand.left = self.model.ring().multiple(factor, &summand.left)?;
        }
        Ok(of)
    }

    fn sum(&mut self, summands: Vec<Affine>) -> Result<Affine, Self::Error> {
        Ok(summands.concat())
    }

    fn multiply(&mut self, first: &Affine, second: &Affine) -> Result<Affine, Self::Error> {
        let (model, mut product) = (self.model, Vec::new());
        let copy = |element| model.ring().multiple(&Number::one(), element);
        for (x, y) in iproduct!(first, second) {
            model.ring().spend(4)?;
            let (left, right) = match (x.unknown, y.unknown) {
                (None, _) => (model.product(&x.left, &y.left)?, copy(&y.right)?),
                (Some(_), None) => (copy(&x.left)?, model.product(&x.right, &y.left)?),
                (Some(_), Some(_)) => return Err(None),
            };
            let (is_zero, unknown) = (left.is_empty() || right.is_empty(), x.unknown.or(y.unknown));
            product.extend((!is_zero).then_some(Summand { left, unknown, right }));
        }
        Ok(product)
    }
}
