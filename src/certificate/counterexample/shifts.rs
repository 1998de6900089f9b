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

use super::Checked;
use super::echelon::Echelon;
use super::evaluate::{Evaluator, Scope};
use super::goal::{Goal, Shape};
use super::model::{Element, Model};
use super::quotient::{Quotient, Word};
use super::ring::{Number, Sum, integer};
use crate::statement::{Term, VariableId};

/// The number of rows and of columns in the corner, and the power of `z - 1`.
pub const CORNER: usize = 6;

/// The constant comes last, so a row that starts with it is a contradiction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    Entry(VariableId, usize, usize),
    /// The coefficient of a power of `z` in the symbol.
    Symbol(VariableId, usize),
    Constant,
}

/// `left * unknown * right`. Without an unknown it is `left`, and `right` is the identity.
struct Summand<E> {
    left: E,
    /// With whether it is transposed.
    unknown: Option<(VariableId, bool)>,
    right: E,
}

pub struct Corner<'a, 'b> {
    pub evaluator: &'a Evaluator<'a, Quotient<'b>>,
    /// The variables that it lacks are the unknowns.
    pub scope: &'a Scope<Quotient<'b>>,
    /// The letter `S`.
    pub forward: u32,
}

type Affine<'b> = Vec<Summand<Element<Quotient<'b>>>>;

impl<'b> Corner<'_, 'b> {
    pub fn refutes(&self, goal: Goal) -> Checked<bool> {
        let ring = self.evaluator.model.ring();
        let (mut goals, mut system) = (vec![goal], Echelon::new());
        while let Some(goal) = goals.pop() {
            ring.spend(1)?;
            match goal.shape() {
                Shape::All(parts) => goals.extend(parts),
                Shape::Some(_, body) => goals.push(body),
                Shape::Equal(left, right) => {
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

    /// Row `i` of `S^m S^*^n` is zero if `i < m`, and otherwise has its 1 in column `i - m + n`.
    fn entry(&self, affine: &Affine<'b>, (i, j): (usize, usize)) -> Checked<Sum<Column>> {
        let ring = self.evaluator.model.ring();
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
    fn moment(&self, affine: &Affine<'b>, order: usize) -> Checked<Sum<Column>> {
        let ring = self.evaluator.model.ring();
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
    fn affine(&self, term: &Term) -> Checked<Option<Affine<'b>>> {
        let model = self.evaluator.model;
        let single = |left, unknown| {
            let right = model.identity(0)?;
            Ok(Some(vec![Summand {
                left,
                unknown,
                right,
            }]))
        };
        model.ring().spend(1)?;
        let parts = match term {
            Term::Variable(id) => {
                return match self.scope.values.get(id) {
                    Some(value) => single(model.ring().copy(value)?, None),
                    None => single(model.identity(0)?, Some((*id, false))),
                };
            }
            Term::Zero(_) => return Ok(Some(Vec::new())),
            Term::Identity(_) => return single(model.identity(0)?, None),
            Term::Apply(..) => return Ok(None),
            Term::Power(base, exponent) => {
                model.ring().spend(*exponent as usize)?;
                vec![&**base; *exponent as usize]
            }
            Term::Image(_, inner) | Term::Scale(_, inner) => vec![&**inner],
            Term::Sum(parts) | Term::Product(parts) => parts.iter().collect(),
        };
        let Some(mut total) = self.affine(parts[0])? else {
            return Ok(None);
        };
        for part in &parts[1..] {
            let next = match (self.affine(part)?, term) {
                (Some(next), Term::Sum(_)) => Some(total.into_iter().chain(next).collect()),
                (Some(next), _) => self.product(&total, &next)?,
                (None, _) => None,
            };
            let Some(next) = next else {
                return Ok(None);
            };
            total = next;
            total.retain(|summand| !summand.left.is_empty() && !summand.right.is_empty());
        }
        for Summand {
            left,
            unknown,
            right,
        } in &mut total
        {
            match (term, unknown) {
                (Term::Scale(factor, _), _) => *left = model.ring().multiple(factor, left)?,
                (Term::Image(involution, _), unknown) if involution.reverses() => {
                    (*left, *right) = (
                        model.image(*involution, left)?,
                        model.image(*involution, right)?,
                    );
                    if let Some((_, is_transposed)) = unknown {
                        *is_transposed = !*is_transposed;
                        std::mem::swap(left, right);
                    }
                }
                _ => {}
            }
        }
        Ok(Some(total))
    }

    fn product(&self, first: &Affine<'b>, second: &Affine<'b>) -> Checked<Option<Affine<'b>>> {
        let model = self.evaluator.model;
        let copy = |element| model.ring().multiple(&Number::one(), element);
        let products = iproduct!(first, second).map(|(x, y)| {
            model.ring().spend(4)?;
            let (left, right) = match (x.unknown, y.unknown) {
                (None, _) => (model.product(&x.left, &y.left)?, copy(&y.right)?),
                (Some(_), None) => (copy(&x.left)?, model.product(&x.right, &y.left)?),
                (Some(_), Some(_)) => return Ok(None),
            };
            let unknown = x.unknown.or(y.unknown);
            Ok(Some(Summand {
                left,
                unknown,
                right,
            }))
        });
        products.collect()
    }
}
