//! One instance of a rule: values for its unknowns, and the steps that use them.

use std::hash::BuildHasher;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::alphabet::{MOST_UNKNOWNS, unknown};
use super::context::{Context, Equation};
use super::scope::{Desk, Fact, NewValues, Scope};
use super::script::EntryId;
use super::solver::System;
use super::trigger::Trigger;
use super::words::Ansatz;
use crate::algebra::{Object, Polynomial};
use crate::certificate::proof::Step;
use crate::certificate::shape::{Shape, Signed};
use crate::clauses::{Class, Move, Rule, applications, is_claim};

/// Objects for the classes of a rule, and values for its unknowns, in the rule's order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    pub objects: Vec<Object>,
    pub values: Vec<Polynomial>,
}

impl Choice {
    /// Stands for it in sets that only steer the search, and are copied at each fork.
    pub fn fingerprint(&self) -> u64 {
        FxBuildHasher.hash_one(self)
    }
}

/// What an instance whose premises hold gives.
pub enum Consequence<'a> {
    Contradiction(EntryId),
    Fact(Fact<'a>),
    /// A disjunction, with the opposites of those parts that were premises.
    Clause(Fact<'a>, Vec<Option<EntryId>>),
}

/// A rule, and the fact that it comes from.
#[derive(Clone)]
pub struct Known<'a> {
    pub fact: Fact<'a>,
    pub rule: Rule<'a>,
    /// A premise that the rule does not need, but under which it says something simple.
    pub trigger: Option<Trigger>,
    /// Whether only those instances are wanted that take values of functions apart.
    pub unfolds: bool,
    classes: Vec<Class>,
}

impl<'a> Known<'a> {
    pub fn new(desk: &Desk<'a>, fact: Fact<'a>, rule: Rule<'a>) -> Self {
        let classes = rule
            .binders
            .iter()
            .flat_map(|binder| desk.sorts.bound(binder));
        let classes = classes.copied().collect();
        Self {
            fact,
            rule,
            trigger: None,
            unfolds: false,
            classes,
        }
    }

    pub fn triggered(&self, trigger: Trigger) -> Self {
        Self {
            trigger: Some(trigger),
            ..self.clone()
        }
    }

    pub fn unfolding(&self) -> Option<Self> {
        let [conclusion] = self.rule.conclusions[..] else {
            return None;
        };
        let is_axiom = matches!(conclusion.shape(), Shape::Equation(..))
            && !applications(conclusion).is_empty();
        is_axiom.then(|| Self {
            unfolds: true,
            ..self.clone()
        })
    }

    /// The ways to choose its objects.
    pub fn placements(
        &self,
        desk: &Desk,
        context: &Context,
    ) -> impl Iterator<Item = Vec<Object>> + use<> {
        let choices = self
            .classes
            .iter()
            .map(|&class| desk.choices(class, context));
        choices.collect_vec().into_iter().multi_cartesian_product()
    }

    pub fn scope(&self, choice: &Choice) -> Scope {
        let mut scope = Scope::inside(&self.fact.scope);
        let (objects, values) = (
            choice.objects.iter().copied(),
            choice.values.iter().cloned(),
        );
        scope
            .objects
            .extend(self.classes.iter().copied().zip(objects));
        scope
            .values
            .extend(self.rule.unknowns.iter().copied().zip(values));
        scope
    }

    /// The scope in which each unknown stands for itself.
    pub fn open_scope(&self, objects: &[Object]) -> Option<Scope> {
        let count = self.rule.unknowns.len();
        (count <= MOST_UNKNOWNS / 2).then(|| {
            self.scope(&Choice {
                objects: objects.to_vec(),
                values: (0..count).map(|i| Polynomial::letter(unknown(i))).collect(),
            })
        })
    }

    pub fn premises(
        &self,
        desk: &mut Desk,
        context: &mut Context,
        scope: &Scope,
    ) -> Option<Vec<Equation>> {
        let premises = self.rule.premises.iter();
        (premises.map(|&sides| desk.equation(context, sides, scope, NewValues::Create))).collect()
    }

    /// The premises as equations in the unknowns.
    pub fn system(&self, desk: &mut Desk, context: &mut Context, at: &[Object]) -> Option<System> {
        let scope = self.open_scope(at)?;
        let unknowns = self.rule.unknowns.iter();
        let unknowns = unknowns
            .map(|&id| desk.variable_sort(id, &scope))
            .collect_vec();
        let mut equations = self.premises(desk, context, &scope)?;
        equations.extend(self.trigger.map(|trigger| trigger.equation(unknowns[0])));
        Some(System {
            unknowns,
            equations,
            ansatz: Ansatz::Terms,
        })
    }

    /// Follows the rule's route. Fails if a premise does not reduce to zero.
    pub fn apply(
        &self,
        desk: &mut Desk<'a>,
        context: &mut Context,
        choice: &Choice,
    ) -> Option<Consequence<'a>> {
        let scope = Arc::new(self.scope(choice));
        let mut steps = Steps {
            desk,
            context,
            scope: &scope,
        };
        let (mut of, mut formula) = (self.fact.entry, self.fact.formula);
        for &step in &self.rule.route {
            (of, formula) = match (step, formula.shape()) {
                (Move::Instantiate, Shape::Universal(binder, body)) => {
                    (steps.desk.instance(steps.context, of, binder, &scope), body)
                }
                (Move::Part(index), Shape::Conjunction(parts)) => (
                    steps.desk.script.step(Step::Part { of, index }),
                    parts[index],
                ),
                (Move::Keep(index), Shape::Disjunction(parts)) => {
                    (steps.resolve(of, &parts, Some(index))?, parts[index])
                }
                _ => unreachable!("a route follows its formula"),
            };
        }
        if self.rule.conclusions.is_empty() {
            return steps.refute(of, formula).map(Consequence::Contradiction);
        }
        let fact = Fact {
            scope: Arc::clone(&scope),
            ..self.fact.inner(of, formula)
        };
        let Shape::Disjunction(parts) = formula.shape() else {
            return Some(Consequence::Fact(fact));
        };
        let against = parts.into_iter().enumerate().map(|(index, part)| {
            match is_claim(part, &self.rule.unknowns) {
                true => steps.against(of, index, part).map(Some),
                false => Some(None),
            }
        });
        Some(Consequence::Clause(fact, against.collect::<Option<_>>()?))
    }
}

/// Refutes claims, with the values in one scope for all their variables.
struct Steps<'s, 'a> {
    desk: &'s mut Desk<'a>,
    context: &'s mut Context,
    scope: &'s Scope,
}

impl Steps<'_, '_> {
    fn refute(&mut self, of: EntryId, claim: Signed) -> Option<EntryId> {
        match claim.shape() {
            Shape::Disequation(left, right) => {
                let (desk, new) = (&mut *self.desk, NewValues::Create);
                let equation = desk.equation(self.context, (left, right), self.scope, new)?;
                let against = self.context.prove(&mut desk.script, &equation)?;
                Some(desk.script.step(Step::Contradiction { of, against }))
            }
            Shape::Disjunction(parts) => self.resolve(of, &parts, None),
            Shape::Universal(binder, body) => {
                let instance = self.desk.instance(self.context, of, binder, self.scope);
                self.refute(instance, body)
            }
            _ => unreachable!("a claim has no other shape"),
        }
    }

    fn against(&mut self, of: EntryId, index: usize, part: Signed) -> Option<EntryId> {
        let supposition = self.desk.script.step(Step::Suppose { of, index });
        let contradiction = self.refute(supposition, part)?;
        Some(self.desk.script.discharge(supposition, contradiction))
    }

    fn resolve(&mut self, of: EntryId, parts: &[Signed], keep: Option<usize>) -> Option<EntryId> {
        let others = parts
            .iter()
            .enumerate()
            .filter(|&(index, _)| Some(index) != keep);
        let against = others.map(|(index, &part)| self.against(of, index, part));
        let against = against.collect::<Option<_>>()?;
        Some(self.desk.script.step(Step::Resolve { of, keep, against }))
    }
}
