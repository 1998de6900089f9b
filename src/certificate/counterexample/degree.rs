//! Bounds on how terms and goals depend on some unknowns, read off from how they are written.

use std::collections::BTreeSet;

use super::Checked;
use super::goal::{Goal, Shape};
use super::ring::Ring;
use crate::statement::{Formula, Term, VariableId};

/// The degree of whatever is not a polynomial of a lower degree.
pub const UNBOUNDED: u32 = 16;

/// The most points at which a goal of an order above 1 is tested.
pub const MAX_POINTS: u64 = 1400;

pub type Unknowns = BTreeSet<VariableId>;

/// A `d` such that a goal holds on a whole affine space if it holds within `d` steps of one
/// point. For equations it is their degree, by finite differences. Where the goal asks for a
/// solution of jointly affine equations it is 1, since the points that have one form a coset.
pub fn order(ring: &Ring, goal: Goal, unknowns: &mut Unknowns) -> Checked<u32> {
    match goal.shape() {
        Shape::Equal(left, right) => {
            Ok(degree(ring, left, unknowns)?.max(degree(ring, right, unknowns)?))
        }
        Shape::All(parts) => (parts.into_iter()).try_fold(0, |so_far, part| {
            Ok(order(ring, part, unknowns)?.max(so_far))
        }),
        Shape::Some(binder, body) if binder.objects.is_empty() => {
            unknowns.extend(&binder.variables);
            Ok(if order(ring, body, unknowns)? <= 1 {
                1
            } else {
                UNBOUNDED
            })
        }
        _ => Ok(UNBOUNDED),
    }
}

fn degree(ring: &Ring, term: &Term, unknowns: &Unknowns) -> Checked<u32> {
    ring.spend(1)?;
    let of = |term| degree(ring, term, unknowns);
    let fold = |terms: &[Term], join: fn(u32, u32) -> u32| {
        terms.iter().try_fold(0, |so_far, term| {
            Ok(join(so_far, degree(ring, term, unknowns)?).min(UNBOUNDED))
        })
    };
    match term {
        Term::Variable(id) => Ok(unknowns.contains(id).into()),
        Term::Zero(_) | Term::Identity(_) => Ok(0),
        Term::Image(_, inner) | Term::Scale(_, inner) => of(inner),
        Term::Power(base, exponent) => Ok(of(base)?.saturating_mul(*exponent).min(UNBOUNDED)),
        Term::Apply(_, arguments) => fold(arguments, |a, b| a + b * UNBOUNDED),
        Term::Sum(summands) => fold(summands, u32::max),
        Term::Product(factors) => fold(factors, |a, b| a + b),
    }
}

pub fn mentions(ring: &Ring, formula: &Formula, unknowns: &Unknowns) -> Checked<bool> {
    ring.spend(1)?;
    if let Formula::Equal(left, right) = formula {
        return Ok(degree(ring, left, unknowns)? > 0 || degree(ring, right, unknowns)? > 0);
    }
    (formula.children().into_iter()).try_fold(false, |found, part| {
        Ok(found || mentions(ring, part, unknowns)?)
    })
}

/// How many points lie within `steps` steps of one, or a huge number.
pub fn points_within(steps: u32, directions: usize) -> u64 {
    (1..=u64::from(steps)).fold(1, |count: u64, step| {
        count.saturating_mul(directions as u64 + step) / step
    })
}
