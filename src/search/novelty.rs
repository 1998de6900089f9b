//! Whether an instance would say anything new. This only steers the search.

use std::ops::ControlFlow::Break;
use std::sync::Arc;

use super::alphabet::{MOST_UNKNOWNS, unknown};
use super::context::Context;
use super::scope::{Desk, NewValues, Scope};
use super::solver::{Demand, Solver, System};
use crate::algebra::Polynomial;
use crate::certificate::shape::{Shape, Signed};
use crate::clauses::{Side, side};

pub struct Judge<'j, 'a> {
    pub desk: &'j mut Desk<'a>,
    pub context: &'j mut Context,
    /// The work to spend on looking for what an existential formula asks for.
    pub budget: u64,
}

impl Judge<'_, '_> {
    /// Whether the context already makes `formula` true, as far as a quick look shows.
    pub fn is_known(&mut self, formula: Signed, scope: &Arc<Scope>) -> bool {
        match formula.shape() {
            Shape::Equation(left, right) => {
                let sides = (left, right);
                let equation = self
                    .desk
                    .equation(self.context, sides, scope, NewValues::Refuse);
                equation.is_some_and(|equation| self.context.holds(&equation))
            }
            Shape::Conjunction(parts) => parts.into_iter().all(|part| self.is_known(part, scope)),
            Shape::Disjunction(_) if formula.denied_chain().is_some() => false,
            Shape::Disjunction(parts) => parts.into_iter().any(|part| self.is_known(part, scope)),
            Shape::Existential(..) => self.has_witness(formula, scope),
            Shape::Disequation(..) | Shape::Universal(..) => false,
        }
    }

    fn has_witness(&mut self, formula: Signed, scope: &Arc<Scope>) -> bool {
        let mut system = System::default();
        if demands(
            self.desk,
            self.context,
            formula,
            &mut Scope::inside(scope),
            &mut system,
        )
        .is_none()
        {
            return false;
        }
        let limit = self.context.work() + self.budget;
        let mut solver = Solver {
            context: self.context,
            techniques: self.desk.techniques,
            demand: Demand::One,
            sink: &mut |_, _| Break(()),
            guesses: &[],
            starved: false,
        };
        solver
            .solve(&system, &vec![None; system.unknowns.len()], limit)
            .is_break()
    }
}

/// Adds to `system` the unknowns and the equations of an existential formula.
///
/// Universal parts, such as "and it is the only one", are left out: they are met at the
/// zero instance, from which linearity carries them to the others.
pub fn demands(
    desk: &mut Desk,
    context: &mut Context,
    formula: Signed,
    scope: &mut Scope,
    system: &mut System,
) -> Option<()> {
    match formula.shape() {
        Shape::Equation(left, right) => {
            (system.equations).push(desk.equation(
                context,
                (left, right),
                scope,
                NewValues::Refuse,
            )?);
        }
        Shape::Conjunction(parts) => {
            for part in parts {
                demands(desk, context, part, scope, system)?;
            }
        }
        Shape::Existential(binder, body) => {
            for &id in &binder.variables {
                let index = Some(system.unknowns.len()).filter(|&i| i < MOST_UNKNOWNS / 2)?;
                system.unknowns.push(scope.sort(desk.sorts.variable(id)?)?);
                scope.values.insert(id, Polynomial::letter(unknown(index)));
            }
            demands(desk, context, body, scope, system)?;
        }
        Shape::Universal(..) if side(formula) == Side::Case => {}
        _ => return None,
    }
    Some(())
}

/// Whether a universal formula stands under the existential quantifiers of `formula`.
pub fn has_universal_part(formula: Signed) -> bool {
    match formula.shape() {
        Shape::Universal(..) => true,
        Shape::Existential(_, body) => has_universal_part(body),
        Shape::Conjunction(parts) => parts.into_iter().any(has_universal_part),
        _ => false,
    }
}
