//! Expands chains of equations and inequalities.
//!
//! The kernel has one inequality, `>=`. The others are written with it, and keep their sign for reports.

use kernel::statement::Term;
use num_rational::BigRational;
use num_traits::One;

use super::expand::Expander;
use super::operand::{joined, scaled};
use super::scope::{Connective, ObjectExpr, TermExpr};
use super::state::{Draft, Operand, Values};
use crate::syntax::tree::Comparison;
use crate::syntax::{Fault, Span};

impl Expander<'_> {
    /// Each inner term is expanded twice, so that the `I` of `A B = I = B A` may have two sorts.
    pub(super) fn chain(
        &mut self,
        sides: &[TermExpr],
        signs: &[Comparison],
        depth: usize,
    ) -> Result<Draft, Fault> {
        let mut links = Vec::with_capacity(signs.len());
        for (pair, &sign) in sides.windows(2).zip(signs) {
            let operands = self.operands(pair, depth)?;
            links.push(self.comparison(sign, pair, operands, depth)?);
        }
        Ok(if links.len() == 1 {
            links.remove(0)
        } else {
            Draft::Connected(Connective::And, links)
        })
    }

    fn comparison(
        &mut self,
        sign: Comparison,
        sides: &[TermExpr],
        mut operands: Vec<Operand>,
        depth: usize,
    ) -> Result<Draft, Fault> {
        let (span, has_theory) = (sides[0].span.to(sides[1].span), self.state.theory.is_some());
        let what = if sign == Comparison::Equal {
            "the sides of an equation"
        } else {
            "the sides of an inequality"
        };
        self.unify_all(what, sides, &mut operands)?;
        for (side, operand) in sides.iter().zip(&operands) {
            self.check_size(operand, side.span)?;
        }
        if sign != Comparison::Equal
            && !has_theory
            && operands.iter().all(|side| self.is_constant(side))
        {
            self.settle_scalar(&operands[0]);
        }
        let is_scalar = self.is_scalar(&operands[0]);
        let is_integer =
            is_scalar && operands.iter().all(|side| side.extent.values <= Values::Integer);
        self.state.structure.scalars |= is_scalar && !is_integer;
        if sign == Comparison::Equal && (has_theory || !is_integer) {
            let right = operands.swap_remove(1).term;
            return Ok(Draft::Equal(operands.swap_remove(0).term, right));
        }
        if !is_integer && !has_theory {
            let help = "add the line `use matrices;` at the top, or `use real_matrices;` or `use hilbert;`";
            return Err(Fault::new(
                span,
                "an inequality between operators or scalars needs a theory",
            )
            .help(help));
        }
        self.square("an inequality", (sides[0].span, operands[0].sort))?;
        let written = self.copies(&operands, span)?;
        if matches!(sign, Comparison::Less | Comparison::AtMost) {
            operands.reverse();
        }
        let [larger, smaller] = [0, 1].map(|at| operands[at].term.clone());
        let at_least = Draft::AtLeast(larger.clone(), smaller.clone());
        let meaning = match sign {
            Comparison::AtLeast => return Ok(at_least),
            Comparison::AtMost => at_least,
            // In characteristic 2 the numbers 0 and 2 are equal scalars, but not equal natural numbers.
            Comparison::Equal => {
                Draft::Connected(Connective::And, vec![at_least, Draft::AtLeast(smaller, larger)])
            }
            _ if is_integer => Draft::AtLeast(
                larger,
                Term::Sum(vec![smaller, self.identity(&ObjectExpr::Unit(None)).term]),
            ),
            _ if is_scalar => {
                let differ = Draft::Connected(Connective::Not, vec![Draft::Equal(larger, smaller)]);
                Draft::Connected(Connective::And, vec![at_least, differ])
            }
            _ => Draft::Connected(
                Connective::And,
                vec![at_least, self.invertible_gap(operands, span, depth)?],
            ),
        };
        Ok(Draft::Compared(sign, written, Box::new(meaning)))
    }

    /// That the first operand less the second is invertible.
    fn invertible_gap(
        &mut self,
        mut sides: Vec<Operand>,
        span: Span,
        depth: usize,
    ) -> Result<Draft, Fault> {
        let (smaller, larger) = (sides.remove(1), sides.remove(0));
        let (sort, negated) = (larger.sort, scaled(-BigRational::one(), smaller.clone()));
        let gap = match (&larger.term, &smaller.term) {
            (_, Term::Zero(_)) => larger,
            (Term::Zero(_), _) => negated,
            _ => joined(vec![larger, negated], sort, Term::Sum),
        };
        self.predicate_call(self.scope.built_in("invertible"), vec![gap], span, depth)
    }
}
