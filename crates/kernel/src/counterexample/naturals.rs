//! Decides whether some natural number satisfies a goal in a model of matrices.
//!
//! Small numbers are tried one by one. That no larger number will do is accepted for three reasons
//! only: the kernels of the powers of a matrix stop growing at its size; a sequence that obeys a linear
//! recurrence of order `d` is zero if its first `d` terms are; and an affine function has one root.

use itertools::Itertools;
use num_traits::{Signed as _, Zero};

use super::Checked;
use super::degree::{degree, mentions};
use super::dense::Entry;
use super::evaluate::{Evaluator, Scope, Truth};
use super::model::Model;
use crate::statement::{Binder, Measure, Shape, Signed, Statement, Term, VariableId};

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
    if small != Truth::False || is_bounded(evaluator, (id, &rest.variables), goal, scope)? {
        return Ok(small);
    }
    Ok(Truth::Unknown)
}

/// Whether a goal that holds for some number `id` is sure to hold for one up to [`LARGEST_TRIED`],
/// whatever the values of the `others` are.
pub fn is_bounded<M: Model>(
    evaluator: &Evaluator<M>,
    (id, others): (VariableId, &[VariableId]),
    goal: Signed,
    scope: &Scope<M>,
) -> Checked<bool> {
    let tail = Tail { evaluator, id, last: evaluator.with_natural(scope, id, LARGEST_TRIED)? };
    Ok(tail.judge(goal, others)? != Later::Unknown)
}

/// What is known of a goal at the numbers from [`LARGEST_TRIED`] on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Later {
    /// It fails at all of them.
    Fails,
    /// If it holds at one of them, it holds at the first.
    NothingNew,
    Unknown,
}

/// The values of `id` from [`LARGEST_TRIED`] on.
struct Tail<'t, 'a, M: Model> {
    evaluator: &'t Evaluator<'a, M>,
    id: VariableId,
    last: Scope<M>,
}

impl<M: Model> Tail<'_, '_, M> {
    /// The result holds for all values of the `others`.
    fn judge(&self, goal: Signed, others: &[VariableId]) -> Checked<Later> {
        let ring = self.evaluator.model.ring();
        let each = |parts: &[Signed]| -> Checked<Vec<Later>> {
            parts.iter().map(|&part| self.judge(part, others)).collect()
        };
        let worst = |parts: Vec<Later>| parts.into_iter().max().unwrap_or(Later::Fails);
        let is_constant = !mentions(ring, goal, &[self.id].into())?;
        match goal.shape() {
            _ if goal.chain().is_some() => {}
            Shape::Conjunction(parts) => {
                let own = each(&parts)?;
                return Ok(match whole_of(self.evaluator.statement, &parts) {
                    _ if own.contains(&Later::Fails) => Later::Fails,
                    Some(whole) if self.is_settled(&[whole])? => Later::NothingNew,
                    _ => worst(own).max(Later::NothingNew),
                });
            }
            Shape::Disjunction(parts) => return each(&parts).map(worst),
            _ => {}
        }
        let is_settled = is_constant
            || match goal.shape() {
                Shape::Equation(left, right) | Shape::Disequation(left, right) => {
                    self.is_settled(&[left, right])? || self.are_steady([left, right])?
                }
                Shape::Inequality(left, right, _) => self.are_steady([left, right])?,
                _ => false,
            };
        if !mentions(ring, goal, &others.iter().copied().collect())? {
            match self.evaluator.truth(goal, &self.last)? {
                Truth::True => return Ok(Later::NothingNew),
                Truth::False if is_settled || self.stays_false(goal)? => return Ok(Later::Fails),
                _ => {}
            }
        }
        match goal.shape() {
            _ if is_settled => Ok(Later::NothingNew),
            Shape::Existential(binder, body) | Shape::Universal(binder, body)
                if binder.objects.is_empty() =>
            {
                self.judge(body, &[others, &binder.variables].concat())
            }
            _ => Ok(Later::Unknown),
        }
    }

    /// Whether a goal that fails at the last number that was tried fails at all later ones.
    fn stays_false(&self, goal: Signed) -> Checked<bool> {
        match goal.shape() {
            Shape::Equation(left, right) if self.evaluator.model.ring().modulus.is_none() => {
                self.has_no_later_root(left, right)
            }
            Shape::Disequation(left, right) => self.is_identity(left, right),
            Shape::Inequality(left, right, holds) => {
                let Some((values, slopes)) = self.slope(left, right)? else {
                    return Ok(false);
                };
                let is_real = values.iter().chain(&slopes).all(|entry| entry.im.is_zero());
                let leads_away = |slope: &Entry| slope.is_zero() || slope.re.is_negative() == holds;
                Ok(is_real && slopes.len() == 1 && leads_away(&slopes[0]))
            }
            _ => Ok(false),
        }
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

    /// Whether the sides are all `A^n M`, or all `M A^n`, for one matrix `A` that is small enough.
    fn is_settled(&self, sides: &[&Term]) -> Checked<bool> {
        let number = Term::Variable(self.id);
        let is_shift = |exponent: &Term| match exponent {
            Term::Sum(summands) => {
                summands.iter().filter(|summand| summand.mentions(self.id)).eq([&number])
            }
            _ => *exponent == number,
        };
        for at_start in [true, false] {
            let mut powers = Vec::new();
            if sides.iter().all(|side| self.powers(side, at_start, &mut powers))
                && powers.iter().all(|[_, exponent]| is_shift(exponent))
                && let Ok(base) = powers.iter().map(|[base, _]| base).all_equal_value()
            {
                let object = self.evaluator.statement.sort_of(base).source;
                let summands = self.evaluator.statement.summands(object);
                let size = self.evaluator.dimension(&summands, &self.last)? as u64;
                // Modulo `n`, a chain of kernels can grow once for each prime factor and coordinate.
                let modulus = self.evaluator.model.ring().modulus.as_ref();
                return Ok(size * modulus.map_or(1, |n| 2 * (n.bits() - 1)) <= LARGEST_TRIED);
            }
        }
        Ok(false)
    }

    /// Whether the terms keep their values: the number occurs only in ranks that have stopped falling.
    fn are_steady<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Checked<bool> {
        for term in terms {
            let is_steady = match term {
                Term::Variable(id) => *id != self.id,
                Term::Measure(Measure::Rank | Measure::Nullity, of)
                    if self.is_settled(&[of])? =>
                {
                    true
                }
                _ => self.are_steady(term.parts())?,
            };
            if !is_steady {
                return Ok(false);
            }
        }
        Ok(true)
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

/// The operator on a direct sum that is zero exactly if all these goals hold, each about one entry.
fn whole_of<'t>(statement: &Statement, goals: &[Signed<'t>]) -> Option<&'t Term> {
    let entries = goals.iter().map(|goal| match goal.shape() {
        Shape::Equation(Term::Entry(row, column, whole), Term::Zero(_)) => {
            Some(((row, column), &**whole))
        }
        _ => None,
    });
    let (places, wholes): (Vec<_>, Vec<_>) = entries.collect::<Option<_>>()?;
    let whole = wholes.into_iter().all_equal_value().ok()?;
    let count = statement.grid(statement.sort_of(whole)).entries.len();
    (places.into_iter().unique().count() == count).then_some(whole)
}
