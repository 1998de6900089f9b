//! An accepted counterexample, as plain data for a report. Nothing here decides a verdict.

mod matrices;
mod quotient;

use num_rational::BigRational;

use super::evaluate::{Evaluator, Scope, Truth};
use super::model::{Element, Hom, Model};
use super::{CASES, Checked, Reach};
use crate::statement::{
    Binder, Formula, FunctionId, Involution, ObjectId, Shape, Signed, Term, VariableId,
};

/// What the checker has found out about a model that it accepts.
#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    /// A sentence on the kind of model.
    pub model: String,
    /// The statement's objects, then those that only the model has.
    pub spaces: Vec<Space>,
    /// If the model has only some matrices: those that span them, each with the positions in
    /// `spaces` of its source and its target.
    pub span: Vec<(usize, usize, Value)>,
    /// If the model is a quotient: the polynomials of its basis.
    pub relations: Vec<Value>,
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
    /// Each entry is a real and an imaginary part. There may be no rows or no columns.
    Matrix { columns: usize, rows: Vec<Vec<[BigRational; 2]>> },
    /// A normal form, leading term first: multiples of products of named letters or their images.
    Polynomial(Vec<(BigRational, Vec<NamedLetter>)>),
}

pub type NamedLetter = (String, Option<Involution>);

#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    pub variable: VariableId,
    pub value: Value,
}

/// The values of a function at the listed arguments. It is zero at all others.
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

/// The part of a [`Summary`] that describes the model itself, whatever the statement.
pub struct Setting {
    pub sentence: String,
    pub span: Vec<(Hom, Value)>,
    pub relations: Vec<Value>,
}

pub trait Describe: Model {
    fn show(&self, element: &Element<Self>, hom: Hom) -> Checked<Value>;
    fn dimension(&self, object: u32) -> Option<u32>;
    fn setting(&self) -> Checked<Setting>;
}

impl Summary {
    pub(super) fn new<M: Describe>(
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
        objects.extend((0..model.objects() as u32).filter(extra).map(|at| (None, at)));
        let position = |object| objects.iter().position(|&(_, at)| at == object).unwrap_or(0);

        let mut functions = Vec::new();
        for ((id, function), table) in (0..).zip(&statement.functions).zip(&evaluator.tables) {
            let show = |(value, &sort)| model.show(value, scope.hom(sort));
            let rows = table.iter().map(|(arguments, result)| {
                let arguments = arguments.iter().zip(&function.arguments).map(show);
                Ok((arguments.collect::<Checked<_>>()?, show((result, &function.result))?))
            });
            functions.push(FunctionTable {
                function: FunctionId(id),
                rows: rows.collect::<Checked<_>>()?,
            });
        }

        // The verdict stands even if explaining it exhausts the work budget.
        let parameters = bindings(evaluator, &statement.parameters, scope)?;
        let mut findings = Vec::new();
        let failure = (&statement.conclusion, false);
        evaluator.allow(CASES[1]);
        if explain(evaluator, failure, scope, &mut findings).is_err() || findings.is_empty() {
            findings = vec![verdict(failure)];
        }

        Ok(Self {
            model: setting.sentence,
            spaces: (objects.iter())
                .map(|&(object, at)| Space { object, dimension: model.dimension(at) })
                .collect(),
            span: (setting.span.into_iter())
                .map(|(hom, value)| (position(hom.source), position(hom.target), value))
                .collect(),
            relations: setting.relations,
            parameters,
            functions,
            findings,
            reach,
        })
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

/// A formula as it is written, with its definitions, and whether it holds.
type Claim<'a> = (&'a Formula, bool);

fn verdict((formula, holds): Claim) -> Finding {
    match holds {
        true => Finding::Holds(formula.clone()),
        false => Finding::Fails(formula.clone()),
    }
}

/// Says why a formula holds or fails, leaving out the premises of implications.
fn explain<M: Describe>(
    evaluator: &Evaluator<M>,
    claim @ (formula, holds): Claim,
    scope: &Scope<M>,
    findings: &mut Vec<Finding>,
) -> Checked<()> {
    let side = |term: &Term| {
        let hom = scope.hom(evaluator.statement.sort_of(term));
        let value = evaluator.model.show(&evaluator.value(term, scope)?, hom)?;
        Checked::Ok((term.clone(), value))
    };
    let first_true = |claims: &mut dyn Iterator<Item = Claim>| {
        for (at, (formula, holds)) in claims.enumerate() {
            if evaluator.truth(Signed::new(formula, holds), scope)? == Truth::True {
                return Checked::Ok(Some(at));
            }
        }
        Ok(None)
    };
    let shape = Signed::new(formula, holds).shape();
    let reasons: Vec<Claim> = match (formula, shape) {
        (Formula::Not(inner), _) => vec![(inner, !holds)],
        (Formula::Implies(_, conclusion), _) if !holds => vec![(conclusion, false)],
        (_, Shape::Universal(..)) if !holds => {
            findings.push(Finding::NoWitness(formula.clone()));
            Vec::new()
        }
        (Formula::Defined(_, body), _) if !holds => {
            findings.push(verdict(claim));
            let mut body = &**body;
            while let Formula::Defined(_, inner) = body {
                body = inner;
            }
            vec![(body, false)]
        }
        (Formula::Equivalent(members), _) if !holds => {
            let [true_one, false_one] =
                [true, false].map(|holds| first_true(&mut members.iter().map(|one| (one, holds))));
            findings.extend(true_one?.map(|at| verdict((&members[at], true))));
            Vec::from_iter(false_one?.map(|at| (&members[at], false)))
        }
        (Formula::Equal(left, right), _) => {
            findings.push(match holds {
                true => Finding::Agree([left.clone(), right.clone()], side(left)?.1),
                false => Finding::Differ([side(left)?, side(right)?]),
            });
            Vec::new()
        }
        (Formula::And(parts) | Formula::Or(parts), shape) => {
            let mut claims = parts.iter().map(|part| (part, holds));
            match shape {
                Shape::Conjunction(_) => claims.collect(),
                _ => Vec::from_iter(first_true(&mut claims)?.map(|at| (&parts[at], holds))),
            }
        }
        (Formula::Forall(_, body) | Formula::Exists(_, body), Shape::Existential(binder, goal)) => {
            let Some(inner) = evaluator.instance(binder, goal, scope)? else {
                findings.push(verdict(claim));
                return Ok(());
            };
            findings.push(Finding::Instance(bindings(evaluator, binder, &inner)?));
            return explain(evaluator, (body, holds), &inner, findings);
        }
        _ => {
            findings.push(verdict(claim));
            Vec::new()
        }
    };
    (reasons.into_iter()).try_for_each(|reason| explain(evaluator, reason, scope, findings))
}
