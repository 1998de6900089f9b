//! A product is an identity only if each factor has at least the rank of that identity.
//!
//! That a matrix has a smaller rank than `n` is said by minors, which are polynomials of degree `n` in its
//! entries. So if an affine factor has a smaller rank within `n` steps of one point, it has on the whole space.

use itertools::Itertools;
use num_traits::One;

use super::System;
use crate::counterexample::Checked;
use crate::counterexample::degree::{MAX_POINTS, points_within};
use crate::counterexample::evaluate::Truth;
use crate::counterexample::model::Model;
use crate::counterexample::ring::Number;
use crate::statement::{Shape, Signed, Term};

impl System<'_> {
    /// Finds the goals false if one of them needs a factor to have a rank that it has nowhere.
    pub(super) fn by_ranks(&self, goals: &[Signed]) -> Checked<Option<Truth>> {
        for goal in goals {
            let (Shape::Equation(Term::Product(factors), one @ Term::Identity(_))
            | Shape::Equation(one @ Term::Identity(_), Term::Product(factors))) = goal.shape()
            else {
                continue;
            };
            let (size, _) =
                self.evaluator.model.shape(self.scope.hom(self.evaluator.statement.sort_of(one)));
            for factor in factors {
                if self.has_rank_below(factor, size)? {
                    return Ok(Some(Truth::False));
                }
            }
        }
        Ok(None)
    }

    /// Whether a term is seen to have a smaller rank than `size` on the whole space.
    fn has_rank_below(&self, term: &Term, size: u32) -> Checked<bool> {
        let (ring, hom) = (self.ring(), self.scope.hom(self.evaluator.statement.sort_of(term)));
        let Some(affine) =
            self.affine(term)?.filter(|own| points_within(size, own.slopes.len()) <= MAX_POINTS)
        else {
            return Ok(false);
        };
        let steps = affine.slopes.values().map(Some).chain([None]);
        for path in steps.combinations_with_replacement(size as usize) {
            let mut point = ring.copy(&affine.constant)?;
            path.into_iter()
                .flatten()
                .try_for_each(|slope| ring.add_multiple(&mut point, &Number::one(), slope))?;
            if self.evaluator.model.dense(&point, hom)?.rank_and_determinant(ring)?.0
                >= size as usize
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
