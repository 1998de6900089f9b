//! An accepted counterexample, as plain data for a report. Nothing here decides a verdict.

mod matrices;
mod quotient;

use std::ops::Deref;

use super::evaluate::{Evaluator, Scope, Truth};
use super::goal::{Goal, Shape};
use super::model::{Element, Hom, Model};
use super::{CASES, Checked, Reach};
use crate::statement::{Binder, Formula, FunctionId, ObjectId, Term, VariableId};

/// Evidence that a statement is false. Only the checker can build it; it reads as a [`Summary`].
#[derive(Clone, Debug, PartialEq)]
pub struct Refutation(Summary);

#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    /// A sentence on the kind of model.
    pub model: String,
    /// The statement's objects, then those that only the model has.
    pub spaces: Vec<Space>,
    /// If the model has only some matrices: those that span them, each with the positions in
    /// `spaces` of its source and its target.
    pub span: Vec<(usize, usize, Value)>,
    /// If the model is a quotient: the polynomials of its basis, in `.op` syntax.
    pub relations: Vec<String>,
    pub parameters: Vec<Binding>,
    pub functions: Vec<FunctionTable>,
    /// Why the conclusion fails, from the outside in.
    pub findings: Vec<Finding>,
    pub reach: Reach,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Space {
    pub object: Option<ObjectId>,
    /// Absent unless the operators are matrices.
    pub dimension: Option<u32>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// Entries read `3`, `-1/2` or `1 - 1/2 i`. There may be no rows or no columns.
    Matrix {
        columns: usize,
        rows: Vec<Vec<String>>,
    },
    /// A normal form in `.op` syntax.
    Polynomial(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    pub variable: VariableId,
    pub value: Value,
}

/// The function is zero at all other arguments.
#[derive(Clone, Debug, PartialEq)]
pub struct FunctionTable {
    pub function: FunctionId,
    pub rows: Vec<(Vec<Value>, Value)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Finding {
    /// The sides of an equation that should hold, with their different values.
    Differ([(Term, Value); 2]),
    /// The sides of an equation that should fail, and their common value.
    Agree([Term; 2], Value),
    /// The formula asks for operators that the model does not have.
    NoWitness(Formula),
    /// Values for the variables of a quantifier, used by the findings that follow.
    Instance(Vec<Binding>),
    Holds(Formula),
    Fails(Formula),
}

/// What a model says of itself.
pub struct Setting {
    pub sentence: String,
    pub span: Vec<(Hom, Value)>,
    pub relations: Vec<String>,
}

pub trait Describe: Model {
    fn show(&self, element: &Element<Self>, hom: Hom) -> Checked<Value>;
    fn dimension(&self, object: u32) -> Option<u32>;
    fn setting(&self) -> Checked<Setting>;
}

impl Deref for Refutation {
    type Target = Summary;

    fn deref(&self) -> &Summary {
        &self.0
    }
}

impl Refutation {
    pub(super) fn describe<M: Describe>(
        evaluator: &Evaluator<M>,
        scope: &Scope<M>,
        reach: Reach,
    ) -> Checked<Self> {
        let (statement, model) = (evaluator.statement, evaluator.model);
        model.ring().renew();
        let setting = model.setting()?;

        let named = scope.objects.iter().map(|(&id, &at)| (Some(id), at));
        let mut objects: Vec<_> = named.collect();
        let extra = |at: &u32| !scope.objects.values().any(|used| used == at);
        objects.extend(
            (0..model.objects() as u32)
                .filter(extra)
                .map(|at| (None, at)),
        );
        let position = |object| {
            objects
                .iter()
                .position(|&(_, at)| at == object)
                .unwrap_or(0)
        };

        let mut functions = Vec::new();
        for ((id, function), table) in (0..).zip(&statement.functions).zip(&evaluator.tables) {
            let show = |(value, &sort)| model.show(value, scope.hom(sort));
            let rows = table.iter().map(|(arguments, result)| {
                let arguments = arguments.iter().zip(&function.arguments).map(show);
                Ok((
                    arguments.collect::<Checked<_>>()?,
                    show((result, &function.result))?,
                ))
            });
            functions.push(FunctionTable {
                function: FunctionId(id),
                rows: rows.collect::<Checked<_>>()?,
            });
        }

        // The verdict stands even if explaining it runs out of work.
        let parameters = bindings(evaluator, &statement.parameters, scope)?;
        let mut findings = Vec::new();
        let failure = Goal::holds(&statement.conclusion).opposite();
        evaluator.allow(CASES[1]);
        if explain(evaluator, failure, scope, &mut findings).is_err() || findings.is_empty() {
            findings = vec![verdict(failure)];
        }

        Ok(Self(Summary {
            model: setting.sentence,
            spaces: (objects.iter())
                .map(|&(object, at)| Space {
                    object,
                    dimension: model.dimension(at),
                })
                .collect(),
            span: (setting.span.into_iter())
                .map(|(hom, value)| (position(hom.source), position(hom.target), value))
                .collect(),
            relations: setting.relations,
            parameters,
            functions,
            findings,
            reach,
        }))
    }
}

fn bindings<M: Describe>(
    evaluator: &Evaluator<M>,
    binder: &Binder,
    scope: &Scope<M>,
) -> Checked<Vec<Binding>> {
    let binding = |&variable: &VariableId| {
        let hom = scope.hom(evaluator.statement.variable(variable).sort);
        let value = evaluator.model.show(&scope.values[&variable], hom)?;
        Ok(Binding { variable, value })
    };
    binder.variables.iter().map(binding).collect()
}

fn verdict(reached: Goal) -> Finding {
    let formula = reached.formula.clone();
    if reached.holds {
        Finding::Holds(formula)
    } else {
        Finding::Fails(formula)
    }
}

/// Says why a goal is reached, leaving out the premises of implications.
fn explain<M: Describe>(
    evaluator: &Evaluator<M>,
    goal: Goal,
    scope: &Scope<M>,
    findings: &mut Vec<Finding>,
) -> Checked<()> {
    let side = |term: &Term| {
        let hom = scope.hom(evaluator.statement.sort_of(term));
        let value = evaluator.model.show(&evaluator.value(term, scope)?, hom)?;
        Checked::Ok((term.clone(), value))
    };
    let shape = goal.shape();
    match (goal.formula, goal.holds) {
        (Formula::Not(formula), _) => {
            return explain(
                evaluator,
                Goal { formula, ..goal }.opposite(),
                scope,
                findings,
            );
        }
        (Formula::Implies(_, formula), false) => {
            return explain(evaluator, Goal { formula, ..goal }, scope, findings);
        }
        (Formula::Defined(..), true) => {
            findings.push(verdict(goal));
            return Ok(());
        }
        (Formula::Defined(..), false) if !matches!(shape, Shape::None(..)) => {
            findings.push(verdict(goal));
        }
        (Formula::Equivalent(claims), false) => {
            for holds in [true, false] {
                for formula in claims {
                    let claim = Goal { formula, holds };
                    if evaluator.truth(claim, scope)? != Truth::True {
                        continue;
                    }
                    if !holds {
                        return explain(evaluator, claim, scope, findings);
                    }
                    findings.push(verdict(claim));
                    break;
                }
            }
            return Ok(());
        }
        _ => {}
    }
    match shape {
        Shape::Differ(left, right) => findings.push(Finding::Differ([side(left)?, side(right)?])),
        Shape::Equal(left, right) => {
            findings.push(Finding::Agree([left.clone(), right.clone()], side(left)?.1));
        }
        Shape::None(..) if !goal.holds => findings.push(Finding::NoWitness(goal.formula.clone())),
        Shape::None(..) => findings.push(verdict(goal)),
        Shape::Some(binder, body) => match evaluator.instance(binder, body, scope)? {
            Some(inner) => {
                findings.push(Finding::Instance(bindings(evaluator, binder, &inner)?));
                explain(evaluator, body, &inner, findings)?;
            }
            None => findings.push(verdict(goal)),
        },
        Shape::All(parts) => {
            for part in parts {
                explain(evaluator, part, scope, findings)?;
            }
        }
        Shape::Cases(cases) => {
            for case in cases {
                let truths = case.iter().map(|&part| evaluator.truth(part, scope));
                if truths
                    .collect::<Checked<Vec<_>>>()?
                    .iter()
                    .all(|&t| t == Truth::True)
                {
                    let explain = |part| explain(evaluator, part, scope, findings);
                    return case.into_iter().try_for_each(explain);
                }
            }
        }
    }
    Ok(())
}
