//! Quantified formulas that are theorems about whole kinds of models, known by their shape alone.

use itertools::Itertools;

use super::abelian;
use crate::statement::{Formula, Involution, Shape, Signed, Statement, Term};

/// The most conjuncts that [`cancellation`] looks at, which keeps recognition cheap.
const MAX_PARTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    /// `forall X. X^* X = 0 -> X = 0`, or the same for `X X^*` or a sum of such squares. It
    /// holds for any operators between Hilbert spaces.
    ProperInvolution,
    /// `forall A. exists X.` some of the Penrose equations. It holds in any rational span of
    /// matrices that is closed under products and adjoints: `A^†` is `p(A^* A) A^*` for a
    /// rational polynomial `p`.
    PseudoInverses,
    /// `forall X. invertible(I + X^* X)`. It holds wherever [`Self::PseudoInverses`] does.
    PositiveInverses,
    /// A product is zero only if one of its factors is, as in `forall x. x^2 = 0 -> x = 0`. It
    /// holds among numbers and in a free algebra.
    NoZeroDivisors,
    /// `forall X. X^T = X^*`. It holds for matrices with no imaginary parts.
    RealEntries,
    /// An axiom of abelian categories. It holds among the matrices of all sizes over a field.
    Abelian,
}

impl Fact {
    pub fn recognise(statement: &Statement, formula: &Formula) -> Option<Self> {
        if abelian::is_axiom(statement, formula) {
            return Some(Self::Abelian);
        }
        let Formula::Forall(outer, body) = formula else {
            return None;
        };
        match Signed::asserted(body).shape() {
            Shape::Existential(binder, equations) if binder.objects.is_empty() => {
                let (&[a], &[x]) = (&outer.variables[..], &binder.variables[..]) else {
                    return None;
                };
                let (a, x) = (Term::Variable(a), Term::Variable(x));
                if penrose(equations, &a, &x) {
                    return Some(Self::PseudoInverses);
                }
                inverts_positive(equations, &a, &x).then_some(Self::PositiveInverses)
            }
            Shape::Equation(
                Term::Image(Involution::Transpose, left),
                Term::Image(Involution::Adjoint, right),
            ) if left == right => Some(Self::RealEntries),
            _ => cancellation(Signed::asserted(body).opposite()),
        }
    }
}

fn product(factors: &[&Term]) -> Term {
    Term::Product(factors.iter().copied().cloned().collect())
}

fn adjoint(term: &Term) -> Term {
    Term::Image(Involution::Adjoint, Box::new(term.clone()))
}

/// Recognises a cancellation law by the negation of its body, `exception`. That must say that a
/// product or a sum of squares is zero, and that its factors are not.
fn cancellation(exception: Signed) -> Option<Fact> {
    let (mut open, mut zero, mut non_zero) = (vec![exception], Vec::new(), Vec::new());
    while let Some(goal) = open.pop() {
        match goal.shape() {
            Shape::Conjunction(parts)
                if goal.chain().is_none() && open.len() + parts.len() <= MAX_PARTS =>
            {
                open.extend(parts)
            }
            Shape::Equation(term, Term::Zero(_)) if zero.is_empty() => zero.push(term),
            Shape::Disequation(term, Term::Zero(_)) if non_zero.len() < MAX_PARTS => {
                non_zero.push(term)
            }
            _ => return None,
        }
    }
    let zero = zero.pop()?;
    let summands = match zero {
        Term::Sum(summands) => &summands[..],
        _ => std::slice::from_ref(zero),
    };
    if let Some(roots) = summands.iter().map(root).collect::<Option<Vec<_>>>()
        && roots.iter().any(|root| non_zero.contains(root))
    {
        return Some(Fact::ProperInvolution);
    }
    is_made_of(zero, &non_zero).then_some(Fact::NoZeroDivisors)
}

/// The `x` of `x^* x` or `x x^*`.
fn root(square: &Term) -> Option<&Term> {
    let Term::Product(factors) = square else {
        return None;
    };
    match &factors[..] {
        [Term::Image(Involution::Adjoint, y), x] | [x, Term::Image(Involution::Adjoint, y)]
            if **y == *x =>
        {
            Some(x)
        }
        _ => None,
    }
}

/// Whether the goal only asks that `x` is an inverse of one `I + a^* a`, on one side or both.
fn inverts_positive(goal: Signed, a: &Term, x: &Term) -> bool {
    let equations = match goal.shape() {
        Shape::Conjunction(parts) => parts,
        _ => vec![goal],
    };
    let mut inverted = equations.into_iter().map(|equation| {
        let Shape::Equation(Term::Product(factors), Term::Identity(_)) = equation.shape() else {
            return None;
        };
        match &factors[..] {
            [Term::Sum(summands), y] | [y, Term::Sum(summands)] if y == x => Some(&summands[..]),
            _ => None,
        }
    });
    matches!(
        inverted.all_equal_value(),
        Ok(Some([Term::Identity(_), square] | [square, Term::Identity(_)])) if root(square) == Some(a)
    )
}

fn is_made_of(term: &Term, pieces: &[&Term]) -> bool {
    pieces.contains(&term)
        || match term {
            Term::Product(factors) => factors.iter().all(|factor| is_made_of(factor, pieces)),
            Term::Power(inner, _) | Term::Image(_, inner) => is_made_of(inner, pieces),
            _ => false,
        }
}

fn penrose(goal: Signed, a: &Term, x: &Term) -> bool {
    match goal.shape() {
        Shape::Conjunction(parts) => parts.into_iter().all(|part| penrose(part, a, x)),
        Shape::Equation(left, right) => [(a, x), (x, a)].into_iter().any(|(a, x)| {
            let is = |s: Term, t: &Term| (&s, t) == (left, right) || (&s, t) == (right, left);
            let pair = product(&[a, x]);
            is(product(&[a, x, a]), a) || is(adjoint(&pair), &pair)
        }),
        _ => false,
    }
}
