//! An accepted counterexample, as plain data for a report. Nothing here decides a verdict.

mod explain;
mod matrices;
mod quotient;

use num_rational::BigRational;

use super::dense::{Dense, Entry};
use super::evaluate::{Evaluator, Scope};
use super::model::{Element, Hom, Model};
use super::{CASES, Checked, Reach};
use crate::statement::{
    Entrywise, Formula, FunctionId, Grid, Involution, ObjectId, Statement, Term, VariableId,
};
use explain::{Claim, Explainer};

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
    /// An operator between direct sums.
    Blocks(Grid<Value>),
}

impl Value {
    fn of(Dense { columns, rows }: Dense) -> Self {
        let row = |row: Vec<Entry>| row.into_iter().map(|entry| [entry.re, entry.im]).collect();
        Self::Matrix { columns, rows: rows.into_iter().map(row).collect() }
    }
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
    /// The sides of an inequality, with their values. If it fails between Hermitian matrices, there is
    /// also a vector `x` and the negative value of `x^* (left - right) x`.
    Compared([(Term, Value); 2], Option<[Value; 2]>),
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
        (statement, entrywise): (&Statement, &Entrywise),
        evaluator: &Evaluator<M>,
        scope: &Scope<M>,
        reach: Reach,
    ) -> Checked<Self> {
        let model = evaluator.model;
        model.ring().renew();
        let setting = model.setting()?;

        let named =
            scope.objects.iter().filter(|(id, _)| **id != ObjectId::UNIT || statement.has_unit());
        let named = named.map(|(&id, &at)| (Some(id), at));
        let mut objects: Vec<_> = named.collect();
        let extra =
            (0..model.objects() as u32).filter(|at| objects.iter().all(|(_, used)| used != at));
        objects.extend(extra.map(|at| (None, at)).collect::<Vec<_>>());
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
        let mut explainer = Explainer { entrywise, evaluator, findings: Vec::new() };
        let parameters = explainer.bindings(&statement.parameters, scope)?;
        let failure = Claim {
            written: &statement.conclusion,
            split: &evaluator.statement.conclusion,
            holds: false,
        };
        evaluator.allow(CASES[1]);
        let is_explained =
            explainer.explain(failure, scope).is_ok() && !explainer.findings.is_empty();
        let findings = if is_explained { explainer.findings } else { vec![failure.verdict()] };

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
