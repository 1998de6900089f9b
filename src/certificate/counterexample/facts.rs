//! Quantified formulas that are theorems about whole kinds of models, known by their shape alone.

use super::goal::{Goal, Shape};
use crate::statement::{Formula, Involution, Term};

/// Keeps recognition cheap.
const MAX_PARTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    /// `forall X. X^* X = 0 -> X = 0`, or its mirror image. It holds for any operators
    /// between Hilbert spaces.
    ProperInvolution,
    /// `forall A. exists X.` some of the Penrose equations. It holds in any rational span of
    /// matrices that is closed under products and adjoints: `A^†` is `p(A^* A) A^*` for a
    /// rational polynomial `p`.
    PseudoInverses,
    /// A product is zero only if one of its factors is, as in `forall x. x^2 = 0 -> x = 0`. It
    /// holds among numbers and in a free algebra.
    NoZeroDivisors,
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
            _ => cancellation(Goal::holds(body).opposite()),
        }
    }
}

fn product(factors: &[&Term]) -> Term {
    Term::Product(factors.iter().copied().cloned().collect())
}

fn adjoint(term: &Term) -> Term {
    Term::Image(Involution::Adjoint, Box::new(term.clone()))
}

/// The fact that rules out the exception, if that says that a product is zero and that its
/// factors are not.
fn cancellation(exception: Goal) -> Option<Fact> {
    let (mut open, mut zero, mut non_zero) = (vec![exception], Vec::new(), Vec::new());
    while let Some(goal) = open.pop() {
        match goal.shape() {
            Shape::All(parts) if open.len() + parts.len() <= MAX_PARTS => open.extend(parts),
            Shape::Equal(term, Term::Zero(_)) if zero.is_empty() => zero.push(term),
            Shape::Differ(term, Term::Zero(_)) if non_zero.len() < MAX_PARTS => non_zero.push(term),
            _ => return None,
        }
    }
    let zero = zero.pop()?;
    let is_adjoint =
        |x: &Term, y: &Term| matches!(y, Term::Image(Involution::Adjoint, of) if **of == *x);
    if let Term::Product(factors) = zero
        && let [a, b] = &factors[..]
        && (is_adjoint(a, b) && non_zero.contains(&a) || is_adjoint(b, a) && non_zero.contains(&b))
    {
        return Some(Fact::ProperInvolution);
    }
    is_made_of(zero, &non_zero).then_some(Fact::NoZeroDivisors)
}

fn is_made_of(term: &Term, pieces: &[&Term]) -> bool {
    pieces.contains(&term)
        || match term {
            Term::Product(factors) => factors.iter().all(|factor| is_made_of(factor, pieces)),
            Term::Power(inner, _) | Term::Image(_, inner) => is_made_of(inner, pieces),
            _ => false,
        }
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
