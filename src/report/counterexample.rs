//! Describes a counterexample: the model, the values, and why the conclusion fails there.

use itertools::Itertools;
use kernel::Refutation;
use kernel::counterexample::{self, Binding, Finding, NamedLetter, Reach, Space, Summary};
use kernel::statement::{Formula, Grid, Involution, ObjectId, Sort, Statement, Term};
use num_rational::BigRational;
use num_traits::{One, Zero};
use serde_json::json;

use super::page::{Block, Value, listed, paragraph, prose};
use super::premises::is_imaginary_unit;
use crate::print::{Math, Show, polynomial};

fn value(value: &counterexample::Value) -> Value {
    match value {
        counterexample::Value::Matrix { columns, rows } => {
            let entry = |parts: &[_; 2]| {
                let parts = parts.iter().cloned().zip([None, Some(Math::name("i"))]);
                polynomial(parts.filter(|(part, _)| !Zero::is_zero(part)))
            };
            Value::Matrix {
                columns: *columns,
                rows: rows.iter().map(|row| row.iter().map(entry).collect()).collect(),
            }
        }
        counterexample::Value::Blocks(blocks) => joined(&blocks.map(self::value)),
        counterexample::Value::Polynomial(terms) => Value::Term(polynomial(
            terms.iter().map(|(scalar, word)| (scalar.clone(), Some(product(word)))),
        )),
    }
}

/// An operator between direct sums, as one matrix.
fn joined(blocks: &Grid<Value>) -> Value {
    let size = |block: &Value| match block {
        Value::Matrix { columns, rows } => (*columns, rows.clone()),
        Value::Term(term) => (1, vec![vec![term.clone()]]),
    };
    let blocks = blocks.map(size);
    let width = blocks.columns.len();
    let rows = blocks.entries.chunks(width).flat_map(|band| {
        (0..band[0].1.len()).map(|at| band.iter().flat_map(|block| block.1[at].clone()).collect())
    });
    let columns = blocks.entries[..width].iter().map(|block| block.0).sum();
    Value::Matrix { columns, rows: rows.collect() }
}

fn product(word: &[NamedLetter]) -> Math {
    let power = |(exponent, (name, image)): (usize, &NamedLetter)| {
        let marked = || Math::name(name).raised(&Involution::suffix(*image)[1..]);
        match (exponent, image) {
            (1, None) => Math::name(name),
            (1, Some(_)) => marked(),
            (_, None) => Math::name(name).raised(exponent),
            (_, Some(_)) => marked().grouped().raised(exponent),
        }
    };
    match word {
        [] => Math::name("I"),
        _ => Math::Row(word.iter().dedup_with_count().map(power).collect()),
    }
}

fn relations(summary: &Summary) -> impl Iterator<Item = Math> {
    summary.relations.iter().filter_map(|relation| match value(relation) {
        Value::Term(term) => Some(term),
        Value::Matrix { .. } => None,
    })
}

fn named(statement: &Statement, bindings: &[Binding]) -> Vec<(Option<Math>, Value)> {
    let named = |binding: &Binding| {
        let term = Term::Variable(binding.variable);
        (Some(statement.show_term(&term)), shaped(statement, &term, &binding.value))
    };
    bindings.iter().filter(|one| !is_imaginary_unit(statement, one.variable)).map(named).collect()
}

/// The value of a term. A scalar is a number, and not a matrix with one entry.
fn shaped(statement: &Statement, term: &Term, own: &counterexample::Value) -> Value {
    if statement.sort_of(term) == Sort::SCALAR { number(own) } else { value(own) }
}

fn number(own: &counterexample::Value) -> Value {
    match value(own) {
        Value::Matrix { columns: 1, mut rows } if rows.len() == 1 => Value::Term(rows[0].remove(0)),
        other => other,
    }
}

/// The vector at which the difference of the sides of an inequality is negative.
fn negative(
    statement: &Statement,
    [(left, _), (right, _)]: &[(Term, counterexample::Value); 2],
    [vector, form]: &[counterexample::Value; 2],
) -> [Block; 2] {
    let is_free = |name: &String| statement.variables.iter().all(|variable| variable.name != *name);
    let mut names =
        ["x", "v", "w"].map(str::to_owned).into_iter().chain((1..).map(|n| format!("x_{n}")));
    let name = Math::Name(names.find(is_free).unwrap_or_default());
    let gap = match right {
        Term::Zero(_) => left.clone(),
        _ => Term::Sum(vec![left.clone(), Term::Scale(-BigRational::one(), right.clone().into())]),
    };
    let middle = statement.show_term(&Term::Product(vec![gap]));
    let product = Math::Row(vec![name.clone().raised("*"), middle, name.clone()]);
    [
        paragraph!["The difference is not positive, since"],
        Block::Values(vec![(Some(name), value(vector)), (Some(product), number(form))]),
    ]
}

pub fn describe(refutation: &Refutation) -> Vec<Block> {
    let (statement, summary) = (refutation.statement(), refutation.summary());
    let mut blocks = model(statement, summary);
    if !summary.parameters.is_empty() {
        blocks.push(paragraph!["Take"]);
        blocks.push(Block::Values(named(statement, &summary.parameters)));
    }
    for table in &summary.functions {
        let name = &statement.function(table.function).name;
        for (arguments, result) in &table.rows {
            let names = (1..=arguments.len()).map(|n| Math::Name(format!("x_{n}")));
            let call = Math::Call(name.clone(), names.clone().collect());
            let values = arguments.iter().chain([result]).map(value);
            blocks.push(Block::Values(names.chain([call]).map(Some).zip(values).collect()));
        }
        let rest = if table.rows.is_empty() { "" } else { " else" };
        blocks.push(paragraph![Math::name(name), " is zero everywhere", rest, "."]);
    }
    if !statement.hypotheses.is_empty() || matches!(statement.conclusion, Formula::Implies(..)) {
        blocks.push(paragraph!["The hypotheses hold."]);
    }
    blocks.extend(summary.findings.iter().flat_map(|f| finding(statement, f)));
    if summary.reach < Reach::Matrices {
        blocks.push(paragraph!["The statement may still hold for complex matrices."]);
    }
    blocks
}

/// Describes the model itself: its kind, relations, dimensions and spanning matrices.
fn model(statement: &Statement, summary: &Summary) -> Vec<Block> {
    let space = |position: usize| match summary.spaces[position].object {
        Some(id) => Math::name(&statement.object(id).name),
        None => Math::Name(format!("Space_{}", position + 1)),
    };
    let mut blocks = vec![paragraph![&*summary.model]];
    if !summary.relations.is_empty() {
        blocks.push(paragraph!["The relations:"]);
        blocks.push(Block::formulas(
            relations(summary).map(|left| left.related("=", polynomial([]))),
        ));
    }
    let dimension = |(at, own): (usize, &Space)| {
        let is_named = own.object.is_some_and(|id| statement.object(id).named);
        (own.object != Some(ObjectId::UNIT) || !summary.span.is_empty()).then_some(())?;
        let dimension = own.dimension.filter(|_| is_named || !summary.span.is_empty())?;
        Some(prose![space(at), format!(" has dimension {dimension}")])
    };
    let dimensions = listed(summary.spaces.iter().enumerate().filter_map(dimension));
    if !dimensions.is_empty() {
        blocks.push(paragraph![dimensions, "."]);
    }
    for ((source, target), span) in &summary.span.iter().chunk_by(|(from, to, _)| (*from, *to)) {
        blocks.push(paragraph![
            "The operators from ",
            space(source),
            " to ",
            space(target),
            " are spanned by"
        ]);
        blocks.push(Block::Values(span.map(|(.., own)| (None, value(own))).collect()));
    }
    blocks
}

fn finding(statement: &Statement, finding: &Finding) -> Vec<Block> {
    let formula = |formula| statement.show_formula(formula);
    let term = |term| statement.show_term(term);
    let (sentence, values) = match finding {
        Finding::Differ(sides) => {
            let differ = term(&sides[0].0).related("!=", term(&sides[1].0));
            let sides = sides.iter().filter(|(side, _)| !matches!(side, Term::Zero(_)));
            (
                paragraph![differ, ", since"],
                sides.map(|(t, v)| (Some(term(t)), shaped(statement, t, v))).collect(),
            )
        }
        Finding::Agree([left, right], own) => {
            let both = term(left).related("=", term(right));
            (paragraph!["The two sides agree:"], vec![(Some(both), shaped(statement, left, own))])
        }
        Finding::Compared(sides, direction) => {
            let is_number = |term: &Term| {
                !term.any(&|part| {
                    part.is_extended() || matches!(part, Term::Variable(_) | Term::Apply(..))
                })
            };
            let shown = sides.iter().filter(|(side, _)| !is_number(side));
            let mut blocks = vec![paragraph![
                "To compare ",
                term(&sides[0].0),
                " with ",
                term(&sides[1].0),
                ":"
            ]];
            blocks.push(Block::Values(
                shown.map(|(t, v)| (Some(term(t)), shaped(statement, t, v))).collect(),
            ));
            blocks.extend(
                direction.iter().flat_map(|direction| negative(statement, sides, direction)),
            );
            return blocks;
        }
        Finding::Instance(bindings) => (paragraph!["Consider"], named(statement, bindings)),
        Finding::NoWitness(claim) => {
            (paragraph![formula(claim), " fails: the model has no such operators."], Vec::new())
        }
        Finding::Holds(claim) => (paragraph![formula(claim), " holds."], Vec::new()),
        Finding::Fails(claim) => (paragraph![formula(claim), " fails."], Vec::new()),
    };
    let values = (!values.is_empty()).then_some(Block::Values(values));
    [sentence].into_iter().chain(values).collect()
}

/// The values of the parameters. The certificate has the whole model.
pub fn to_json(refutation: &Refutation) -> serde_json::Value {
    let summary = refutation.summary();
    let values =
        named(refutation.statement(), &summary.parameters).into_iter().map(|(name, value)| {
            let variable = name.as_ref().map(Math::to_string);
            match value {
                Value::Matrix { columns, rows } => {
                    let rows = rows.iter().map(|row| row.iter().map(Math::to_string).collect_vec());
                    json!({"variable": variable, "columns": columns, "matrix": rows.collect_vec()})
                }
                Value::Term(term) => json!({"variable": variable, "term": term.to_string()}),
            }
        });
    json!({
        "model": summary.model,
        "relations": relations(summary).map(|one| one.to_string()).collect_vec(),
        "values": values.collect_vec(),
        "complex_matrices": summary.reach == Reach::Matrices,
    })
}
