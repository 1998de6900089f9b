//! An unknown scalar `s` with `A x = s x` and `x != 0` has only as many values as `A` has eigenvalues.

use itertools::iproduct;
use num_traits::Zero;

use super::{Affine, System};
use crate::counterexample::Checked;
use crate::counterexample::dense::Entry;
use crate::counterexample::evaluate::Truth;
use crate::counterexample::ring::integer;
use crate::statement::{Shape, Signed, Term};

/// The `A`, `s` and `x` of an equation `A x = s x`.
fn eigenvalue_equation(goal: Signed<'_>) -> Option<(Term, &Term, &Term)> {
    let (Shape::Equation(Term::Product(factors), Term::Multiple(parts))
    | Shape::Equation(Term::Multiple(parts), Term::Product(factors))) = goal.shape()
    else {
        return None;
    };
    let ([s @ Term::Variable(_), x], [operator @ .., last]) = (&**parts, &factors[..]) else {
        return None;
    };
    let operator = match operator {
        [only] => only.clone(),
        _ => Term::Product(operator.to_vec()),
    };
    (x == last).then_some((operator, s, x))
}

impl System<'_> {
    /// Makes a case of each eigenvalue, if all can be guessed.
    pub(super) fn by_eigenvalues(&self, goals: &[Signed]) -> Checked<Option<Truth>> {
        let (evaluator, ring) = (self.evaluator, self.ring());
        for (operator, s, x) in goals.iter().copied().filter_map(eigenvalue_equation) {
            let says_not_zero = |goal: &Signed| match goal.shape() {
                Shape::Disequation(own, Term::Zero(_)) => own == x,
                _ => false,
            };
            ring.spend(goals.len())?;
            if !ring.rational
                || !goals.iter().any(says_not_zero)
                || self.is_constant(s)?
                || !self.is_constant(&operator)?
            {
                continue;
            }
            let guesses = iproduct!([0, 1, -1, 2, -2], -4..=4)
                .map(|(im, re)| Entry::new(integer(re), integer(im)));
            let Some(mut values) =
                evaluator.dense(&operator, &self.scope)?.eigenvalues(ring, guesses)?
            else {
                continue;
            };
            values.retain(|value| evaluator.model.gaussian || value.im.is_zero());
            let cases = values.iter().map(|value| {
                let mut gap = self.affine(s)?.expect("a variable is affine");
                gap.add(ring, &integer(-1), &Affine::constant(evaluator.number(value)?))?;
                self.within(vec![gap], goals)
            });
            return Truth::any(cases).map(Some);
        }
        Ok(None)
    }
}
