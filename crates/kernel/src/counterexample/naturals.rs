//! Decides whether some natural number satisfies a goal in a model of matrices.
//!
//! Small numbers are tried one by one. That no larger number will do is accepted for three reasons
//! only: the kernels of the powers of a matrix stop growing at its size; a sequence that obeys a linear
//! recurrence of order `d` is zero if its first `d` terms are; and an affine function has one root.

use num_traits::{Signed as _, Zero};

use super::Checked;
use super::degree::degree;
use super::dense::Entry;
use super::evaluate::{Evaluator, Scope, Truth};
use super::model::Model;
use super::ring::integer;
use crate::statement::{Binder, Measure, Shape, Signed, Sort, Term, VariableId};

/// The largest number that is tried. It is at least the size of any matrix that a search finds.
pub const LARGEST_TRIED: u64 = 16;

/// The highest order of a recurrence that is followed.
const HIGHEST_ORDER: u64 = 100;

/// Whether some values of the binder's variables, among them the natural number `id`, satisfy the goal.
pub fn solvable<M: Model>(
    evaluator: &Evaluator<M>,
    (binder, id): (&Binder, VariableId),
    goal: Signed,
    scope: &Scope<M>,
) -> Checked<Truth> {
    let mut rest = binder.clone();
    rest.variables.retain(|&other| other != id);
    let small = Truth::any((0..=LARGEST_TRIED).map(|value| {
        evaluator.values_exist(&rest, goal, evaluator.with_natural(scope, id, value)?)
    }))?;
    let tail = Tail {
        evaluator,
        id,
        others: &rest.variables,
        last: evaluator.with_natural(scope, id, LARGEST_TRIED)?,
    };
    Ok(if small == Truth::False && !tail.fails(goal)? { Truth::Unknown } else { small })
}

/// The values of `id` from [`LARGEST_TRIED`] on.
struct Tail<'t, 'a, M: Model> {
    evaluator: &'t Evaluator<'a, M>,
    id: VariableId,
    /// The other variables of the binder. Nothing is concluded from a part that mentions them.
    others: &'t [VariableId],
    last: Scope<M>,
}

impl<M: Model> Tail<'_, '_, M> {
    /// Whether the goal is sure to fail for all of them.
    fn fails(&self, goal: Signed) -> Checked<bool> {
        let mentions = |id| goal.formulas().any(|one| one.any_side(&|side| side.mentions(id)));
        let each = |parts: Vec<Signed>| {
            parts.into_iter().map(|part| self.fails(part)).collect::<Checked<Vec<_>>>()
        };
        self.evaluator.model.ring().spend(1)?;
        match goal.shape() {
            _ if goal.chain().is_some() => return Ok(false),
            Shape::Conjunction(parts) => return Ok(each(parts)?.contains(&true)),
            Shape::Disjunction(parts) => return Ok(!each(parts)?.contains(&false)),
            _ => {}
        }
        if self.others.iter().copied().any(mentions)
            || self.evaluator.truth(goal, &self.last)? != Truth::False
        {
            return Ok(false);
        }
        Ok(match goal.shape() {
            _ if !mentions(self.id) => true,
            Shape::Equation(left, right) => self.is_settled(left, right)? || self.has_no_later_root(left, right)?,
            Shape::Disequation(left, right) => self.is_identity(left, right)?,
            Shape::Inequality(left, right, holds) => self.slope(left, right)?.is_some_and(|(values, slopes)| {
                let is_real = values.iter().chain(&slopes).all(|entry| entry.im.is_zero());
                matches!(&slopes[..], [slope] if is_real && (slope.is_zero() || slope.re.is_negative() == holds))
            }),
            _ => false,
        })
    }

    fn is_affine(&self, term: &Term) -> bool {
        degree(term, &|id| id == self.id) <= 1
    }

    /// The entries of an affine difference at the last number that was tried, and their slopes.
    fn slope(&self, left: &Term, right: &Term) -> Checked<Option<(Vec<Entry>, Vec<Entry>)>> {
        if !self.is_affine(left) || !self.is_affine(right) {
            return Ok(None);
        }
        let next = self.evaluator.with_natural(&self.last, self.id, LARGEST_TRIED + 1)?;
        let value = self.evaluator.difference(left, right, &self.last)?;
        let slope = self.evaluator.difference(left, right, &next)?.minus(&value);
        Ok(Some((value.rows.concat(), slope.rows.concat())))
    }

    fn has_no_later_root(&self, left: &Term, right: &Term) -> Checked<bool> {
        Ok(self.slope(left, right)?.is_some_and(|(values, slopes)| {
            values.iter().zip(&slopes).any(|(value, slope)| {
                let steps = (!slope.is_zero()).then(|| -value / slope);
                !value.is_zero()
                    && steps.is_none_or(|steps| {
                        !steps.im.is_zero() || !steps.re.is_integer() || steps.re.is_negative()
                    })
            })
        }))
    }

    /// Whether the difference is `A^n M`, or `M A^n`, for a matrix `A` that is small enough.
    fn is_settled(&self, left: &Term, right: &Term) -> Checked<bool> {
        for at_start in [true, false] {
            let mut powers = Vec::new();
            if !(self.powers(left, at_start, &mut powers)
                && self.powers(right, at_start, &mut powers))
            {
                continue;
            }
            let mut fits = true;
            for [base, exponent] in &powers {
                let is_shift = self
                    .slope(exponent, &Term::Zero(Sort::SCALAR))?
                    .is_some_and(|(_, slope)| slope == [integer(1).into()]);
                fits = fits
                    && is_shift
                    && *base == powers[0][0]
                    && self.evaluator.dense(base, &self.last)?.columns as u64 <= LARGEST_TRIED;
            }
            if fits {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Collects the power that each summand starts or ends with. Fails if the number occurs anywhere else.
    fn powers<'t>(&self, term: &'t Term, at_start: bool, powers: &mut Vec<&'t [Term; 2]>) -> bool {
        let is_constant = |term: &Term| !term.mentions(self.id);
        match term {
            Term::Zero(_) => true,
            Term::Raised(parts) => {
                powers.push(parts);
                is_constant(&parts[0])
            }
            Term::Sum(_) | Term::Scale(..) => {
                term.parts().iter().all(|part| self.powers(part, at_start, powers))
            }
            Term::Multiple(parts) => {
                is_constant(&parts[0]) && self.powers(&parts[1], at_start, powers)
            }
            Term::Product(factors) => {
                let ends = if at_start { factors.split_first() } else { factors.split_last() };
                ends.is_some_and(|(end, others)| {
                    others.iter().all(is_constant) && self.powers(end, at_start, powers)
                })
            }
            _ => false,
        }
    }

    /// Whether the sides are equal for every number.
    fn is_identity(&self, left: &Term, right: &Term) -> Checked<bool> {
        let order = self.order(left, self.id)?.saturating_add(self.order(right, self.id)?);
        if order > HIGHEST_ORDER {
            return Ok(false);
        }
        for value in 0..order {
            let scope = self.evaluator.with_natural(&self.last, self.id, value)?;
            if self.evaluator.value(left, &scope)? != self.evaluator.value(right, &scope)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The order of one linear recurrence that all entries of a term obey as `id` runs, or `u64::MAX`.
    fn order(&self, term: &Term, id: VariableId) -> Checked<u64> {
        let parts =
            || term.parts().iter().map(|part| self.order(part, id)).collect::<Checked<Vec<_>>>();
        let is_affine = |term| degree(term, &|own| own == id) <= 1;
        Ok(match term {
            _ if !term.mentions(id) => 1,
            Term::Variable(_) => 2,
            Term::Sum(_)
            | Term::Scale(..)
            | Term::Image(..)
            | Term::Entry(..)
            | Term::Measure(Measure::Trace, _) => parts()?.into_iter().fold(0, u64::saturating_add),
            Term::Product(_) | Term::Multiple(_) => {
                parts()?.into_iter().fold(1, u64::saturating_mul)
            }
            Term::Power(_, exponent) => parts()?[0].saturating_pow(*exponent),
            // By Cayley and Hamilton.
            Term::Raised(parts) if !parts[0].mentions(id) && is_affine(&parts[1]) => {
                self.evaluator.dense(&parts[0], &self.last)?.columns as u64
            }
            Term::Series(index, parts) if !parts[1].mentions(id) && is_affine(&parts[0]) => {
                self.order(&parts[1], *index)?.saturating_add(1)
            }
            _ => u64::MAX,
        })
    }
}
