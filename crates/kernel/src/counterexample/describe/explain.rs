//! Says why the conclusion fails in a model, in terms of the statement as it was written.

use super::{Binding, Describe, Finding, Value};
use crate::counterexample::dense::{Dense, Indefinite};
use crate::counterexample::evaluate::{Evaluator, Scope, Truth};
use crate::counterexample::{Checked, Rejection};
use crate::statement::{Binder, Entrywise, Formula, Shape, Signed, Sort, Term};

/// A formula as it is written and entry by entry, and whether it holds.
#[derive(Clone, Copy)]
pub struct Claim<'a> {
    pub written: &'a Formula,
    pub split: &'a Formula,
    pub holds: bool,
}

impl Claim<'_> {
    pub fn verdict(self) -> Finding {
        if self.holds {
            Finding::Holds(self.written.clone())
        } else {
            Finding::Fails(self.written.clone())
        }
    }

    fn children(self, holds: bool) -> Vec<Self> {
        let pairs = self.written.children().into_iter().zip(self.split.children());
        pairs.map(|(written, split)| Self { written, split, holds }).collect()
    }

    fn signed(&self) -> Signed<'_> {
        Signed::new(self.split, self.holds)
    }
}

pub struct Explainer<'e, 'a, M: Describe> {
    pub entrywise: &'e Entrywise<'e>,
    pub evaluator: &'e Evaluator<'a, M>,
    pub findings: Vec<Finding>,
}

impl<M: Describe> Explainer<'_, '_, M> {
    fn value(&self, term: &Term, scope: &Scope<M>) -> Checked<Value> {
        let evaluator = self.evaluator;
        if evaluator.statement.theory.is_none() && evaluator.statement.is_integer(term) {
            return Ok(Value::of(Dense::scalar(1, &evaluator.integer(term, scope)?.into())));
        }
        let entries = self.entrywise.term(term).map_err(|_| Rejection::TooLarge)?;
        let mut values = entries.try_map(|entry| {
            evaluator.model.show(
                &evaluator.value(entry, scope)?,
                scope.hom(evaluator.statement.sort_of(entry)),
            )
        })?;
        Ok(if values.entries.len() == 1 { values.entries.remove(0) } else { Value::Blocks(values) })
    }

    pub fn bindings(&self, binder: &Binder, scope: &Scope<M>) -> Checked<Vec<Binding>> {
        let binding = |&variable| {
            Ok(Binding { variable, value: self.value(&Term::Variable(variable), scope)? })
        };
        binder.variables.iter().map(binding).collect()
    }

    fn has_only_numbers(&self, binder: &Binder) -> bool {
        let is_scalar = |&id| self.evaluator.statement.variable(id).sort == Sort::SCALAR;
        binder.objects.is_empty() && binder.variables.iter().all(is_scalar)
    }

    fn first_true<'c>(
        &self,
        claims: Vec<Claim<'c>>,
        scope: &Scope<M>,
    ) -> Checked<Option<Claim<'c>>> {
        for claim in claims {
            if self.evaluator.truth(claim.signed(), scope)? == Truth::True {
                return Ok(Some(claim));
            }
        }
        Ok(None)
    }

    /// The vector at which an inequality between matrices fails, and the value of the form there.
    fn negative_direction(
        &self,
        left: &Term,
        right: &Term,
        scope: &Scope<M>,
    ) -> Checked<Option<[Value; 2]>> {
        let reason = self
            .evaluator
            .difference(left, right, scope)?
            .indefinite(self.evaluator.model.ring())?;
        Ok(match reason.filter(|_| self.evaluator.statement.sort_of(left) != Sort::SCALAR) {
            Some(Indefinite::Negative(vector, value)) => {
                Some([vector, Dense::scalar(1, &value)].map(Value::of))
            }
            _ => None,
        })
    }

    /// Says why a formula holds or fails, leaving out the premises of implications.
    pub fn explain(&mut self, claim: Claim, scope: &Scope<M>) -> Checked<()> {
        let (formula, holds) = (claim.written, claim.holds);
        let side = |term: &Term| Checked::Ok((term.clone(), self.value(term, scope)?));
        let (finding, reasons) = match (formula, claim.signed().shape()) {
            (Formula::Not(_), _) => (None, claim.children(!holds)),
            (Formula::Implies(..), _) if !holds => (None, claim.children(false).split_off(1)),
            (_, Shape::Universal(binder, _)) if !holds && !self.has_only_numbers(binder) => {
                (Some(Finding::NoWitness(formula.clone())), Vec::new())
            }
            (Formula::Defined(..), _) if !holds => {
                let mut body = claim;
                while let Formula::Defined(..) = body.written {
                    body = body.children(false)[0];
                }
                (Some(claim.verdict()), vec![body])
            }
            (Formula::Equivalent(_), _) if !holds => (
                self.first_true(claim.children(true), scope)?.map(Claim::verdict),
                Vec::from_iter(self.first_true(claim.children(false), scope)?),
            ),
            (Formula::Equal(left, right), _) if holds => {
                (Some(Finding::Agree([left.clone(), right.clone()], side(left)?.1)), Vec::new())
            }
            (Formula::Equal(left, right), _) => {
                (Some(Finding::Differ([side(left)?, side(right)?])), Vec::new())
            }
            (Formula::AtLeast(left, right), Shape::Inequality(split_left, split_right, _)) => {
                let direction = self.negative_direction(split_left, split_right, scope)?;
                (Some(Finding::Compared([side(left)?, side(right)?], direction)), Vec::new())
            }
            (Formula::And(_) | Formula::Or(_), Shape::Conjunction(_)) => {
                (None, claim.children(holds))
            }
            (Formula::And(_) | Formula::Or(_), _) => {
                (None, Vec::from_iter(self.first_true(claim.children(holds), scope)?))
            }
            (
                Formula::Forall(written, _) | Formula::Exists(written, _),
                Shape::Existential(binder, goal),
            ) => {
                if let Some(inner) = self.evaluator.instance(binder, goal, scope)? {
                    self.findings.push(Finding::Instance(self.bindings(written, &inner)?));
                    return self.explain(claim.children(holds)[0], &inner);
                }
                (Some(claim.verdict()), Vec::new())
            }
            _ => (Some(claim.verdict()), Vec::new()),
        };
        self.findings.extend(finding);
        reasons.into_iter().try_for_each(|reason| self.explain(reason, scope))
    }
}
