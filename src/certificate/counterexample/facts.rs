//! Quantified formulas that are theorems about whole kinds of models, known by their shape alone.

use super::goal::{Goal, Shape};
use crate::statement::{Formula, Involution, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    /// `forall X. X^* X = 0 -> X = 0`, or its mirror image. It holds for any operators
    /// between Hilbert spaces.
    ProperInvolution,
    /// `forall A. exists X.` some of the Penrose equations. It holds in any rational span of
    /// matrices that is closed under products and adjoints: `A^†` is `p(A^* A) A^*` for a
    /// rational polynomial `p`.
    PseudoInverses,
}

impl Fact {
    pub fn recognise(formula: &Formula) -> Option<Self> {
        let Formula::Forall(outer, body) = formula else {
            return None;
        };
        match Goal::holds(body).shape() {
            Shape::Some(binder, equations) if binder.objects.is_empty() => {
                let (&[a], &[x]) = (&outer.variables[..], &binder.variables[..]) else {
                    return None;
                };
                let (a, x) = (Term::Variable(a), Term::Variable(x));
                penrose(equations, &a, &x).then_some(Self::PseudoInverses)
            }
            _ => proper(Goal::holds(body).opposite()).then_some(Self::ProperInvolution),
        }
    }
}

fn product(factors: &[&Term]) -> Term {
    Term::Product(factors.iter().copied().cloned().collect())
}

fn adjoint(term: &Term) -> Term {
    Term::Image(Involution::Adjoint, Box::new(term.clone()))
}

/// Whether the goal is `x^* x = 0 and x != 0`.
fn proper(exception: Goal) -> bool {
    let Shape::All(parts) = exception.shape() else {
        return false;
    };
    let [premise, claim] = parts[..] else {
        return false;
    };
    let (Shape::Equal(square, Term::Zero(_)), Shape::Differ(x, Term::Zero(_))) =
        (premise.shape(), claim.shape())
    else {
        return false;
    };
    *square == product(&[&adjoint(x), x]) || *square == product(&[x, &adjoint(x)])
}

fn penrose(goal: Goal, a: &Term, x: &Term) -> bool {
    match goal.shape() {
        Shape::All(parts) => parts.into_iter().all(|part| penrose(part, a, x)),
        Shape::Equal(left, right) => [(a, x), (x, a)].into_iter().any(|(a, x)| {
            let is = |s: Term, t: &Term| (&s, t) == (left, right) || (&s, t) == (right, left);
            let pair = product(&[a, x]);
            is(product(&[a, x, a]), a) || is(adjoint(&pair), &pair)
        }),
        _ => false,
    }
}
