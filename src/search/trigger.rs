//! Cancellation laws that hide in unconditional axioms.
//!
//! If every `x` is `x x y` for some `y`, or is `x^3`, then `x x = 0` gives `x = 0`. So the
//! solutions of `x x = 0` are instances worth having, though the axiom has no premise.

use super::alphabet::{as_unknown, image_sort, unknown};
use super::context::{Context, Equation};
use super::instance::Known;
use super::novelty::demands;
use super::scope::Desk;
use super::solver::System;
use crate::algebra::{Coefficient, Letter, Polynomial, Sort};

/// A product of two images of a rule's only unknown.
#[derive(Clone, Copy)]
pub struct Trigger([Letter; 2]);

impl Trigger {
    /// Finds an equation among the conclusions that has the unknown alone as one term, and
    /// this product in all the others.
    pub fn find(desk: &mut Desk, context: &mut Context, known: &Known) -> Option<Self> {
        let rule = &known.rule;
        let (&[id], [], &[conclusion]) = (
            &rule.unknowns[..],
            &rule.premises[..],
            &rule.conclusions[..],
        ) else {
            return None;
        };
        let mut scope = known.open_scope(&known.placements(desk, context).next()?)?;
        let mut system = System::default();
        system.unknowns.push(desk.variable_sort(id, &scope));
        demands(desk, context, conclusion, &mut scope, &mut system)?;
        let is_own = |&letter: &Letter| matches!(as_unknown(letter), Some((0, _)));
        system.equations.iter().find_map(|equation| {
            let words = equation.polynomial.terms().iter().map(|(word, _)| word);
            let (bare, others): (Vec<_>, Vec<_>) = words.partition(|word| word[..] == [unknown(0)]);
            let mut pairs = others.first().filter(|_| !bare.is_empty())?.windows(2);
            let is_common =
                |pair: &[Letter]| others.iter().all(|w| w.windows(2).any(|p| p == pair));
            let pair = pairs.find(|pair| pair.iter().all(is_own) && is_common(pair))?;
            Some(Self([pair[0], pair[1]]))
        })
    }

    pub fn equation(self, unknown_sort: Sort) -> Equation {
        let [left, right] =
            (self.0).map(|letter| image_sort(unknown_sort, as_unknown(letter).and_then(|u| u.1)));
        Equation {
            polynomial: Polynomial::monomial(Coefficient::ONE, self.0[..].into()),
            sort: Sort {
                source: right.source,
                target: left.target,
            },
        }
    }
}
