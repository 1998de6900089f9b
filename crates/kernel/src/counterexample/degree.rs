//! Bounds on how terms and goals depend on some unknowns, read off from how they are written.

use std::cell::Cell;
use std::collections::BTreeSet;

use super::Checked;
use super::evaluate::{Evaluator, Scope};
use super::model::Model;
use super::ring::Ring;
use crate::statement::{Measure, Shape, Signed, Term, VariableId};

/// The cap on degrees. It stands for any higher degree too, and for a term that is not a polynomial.
pub const UNBOUNDED: u32 = 16;

/// The most points at which a goal is tested if its `order` is above 1.
pub const MAX_POINTS: u64 = 1400;

pub type Unknowns = BTreeSet<VariableId>;

/// A `d` such that a goal holds on a whole affine space if it holds within `d` steps of one
/// point. For equations it is their degree, by finite differences. Where the goal asks for a
/// solution of jointly affine equations it is 1, since the points that have one form a coset.
pub(super) fn order<M: Model>(
    evaluator: &Evaluator<M>,
    scope: &Scope<M>,
    goal: Signed,
    unknowns: &mut Unknowns,
) -> Checked<u32> {
    let ring = evaluator.model.ring();
    match goal.shape() {
        _ if goal.chain().is_some() => Ok(UNBOUNDED),
        Shape::Equation(left, right) => {
            ring.spend(left.size() + right.size())?;
            let size = |of: &Term| {
                let summands = evaluator.statement.summands(evaluator.statement.sort_of(of).source);
                evaluator.dimension(&summands, scope).map_or(UNBOUNDED, |size| size as u32)
            };
            let of = |term| sized_degree(term, &|id| unknowns.contains(&id), &size);
            Ok(of(left).max(of(right)))
        }
        Shape::Conjunction(parts) => (parts.into_iter())
            .try_fold(0, |so_far, part| Ok(order(evaluator, scope, part, unknowns)?.max(so_far))),
        Shape::Existential(binder, body) if evaluator.is_linear(binder) => {
            unknowns.extend(&binder.variables);
            let is_affine = order(evaluator, scope, body, unknowns)? <= 1;
            Ok(if is_affine { 1 } else { UNBOUNDED })
        }
        _ => Ok(UNBOUNDED),
    }
}

/// The degree of a term in some unknowns, or [`UNBOUNDED`].
pub fn degree(term: &Term, is_unknown: &impl Fn(VariableId) -> bool) -> u32 {
    sized_degree(term, is_unknown, &|_| UNBOUNDED)
}

/// The same, given the `size` of each matrix whose determinant is taken.
fn sized_degree(
    term: &Term,
    is_unknown: &impl Fn(VariableId) -> bool,
    size: &impl Fn(&Term) -> u32,
) -> u32 {
    let degrees = term.parts().iter().map(|part| sized_degree(part, is_unknown, size));
    let degree = match term {
        Term::Variable(id) => is_unknown(*id).into(),
        Term::Zero(_)
        | Term::Identity(_)
        | Term::Image(..)
        | Term::Scale(..)
        | Term::Sum(_)
        | Term::Block(_)
        | Term::Measure(Measure::Trace, _) => degrees.max().unwrap_or(0),
        Term::Product(_) | Term::Multiple(_) => degrees.sum(),
        Term::Power(_, exponent) => degrees.sum::<u32>().saturating_mul(*exponent),
        Term::Measure(Measure::Determinant, of) => degrees.sum::<u32>().saturating_mul(size(of)),
        // Nothing is known of any other operation, so it is no polynomial in its unknowns.
        _ => degrees.max().unwrap_or(0) * UNBOUNDED,
    };
    degree.min(UNBOUNDED)
}

pub(super) fn mentions(ring: &Ring, goal: Signed, unknowns: &Unknowns) -> Checked<bool> {
    let size = Cell::new(1);
    let is_unknown = |term: &Term| {
        size.update(|size| size + 1);
        matches!(term, Term::Variable(id) if unknowns.contains(id))
    };
    let found = goal.formulas().any(|one| one.any_side(&|side| side.any(&is_unknown)));
    ring.spend(size.get()).map(|()| found)
}

/// The number of sums of at most `steps` directions: a binomial coefficient, or huge on overflow.
pub fn points_within(steps: u32, directions: usize) -> u64 {
    (1..=u64::from(steps))
        .fold(1, |count: u64, step| count.saturating_mul(directions as u64 + step) / step)
}
