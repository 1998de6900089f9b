//! Describes a counterexample: the model, the values, and why the conclusion fails there.

use itertools::Itertools;
use serde_json::json;

use super::page::{Block, Value, listed, math};
use crate::certificate::counterexample::{Binding, Finding, Reach, Summary};
use crate::statement::{Statement, Term};

fn named(statement: &Statement, bindings: &[Binding]) -> Vec<(String, Value)> {
    let name = |binding: &Binding| statement.show_term(&Term::Variable(binding.variable));
    bindings
        .iter()
        .map(|b| (name(b), b.value.clone()))
        .collect()
}

fn space(statement: &Statement, summary: &Summary, position: usize) -> String {
    match summary.spaces[position].object {
        Some(id) => statement.object(id).name.clone(),
        None => format!("Space_{}", position + 1),
    }
}

pub fn describe(statement: &Statement, summary: &Summary) -> Vec<Block> {
    let mut blocks = vec![Block::Paragraph(summary.model.clone())];
    if !summary.relations.is_empty() {
        let relations = summary.relations.iter().map(|r| (None, format!("{r} = 0")));
        blocks.push(Block::Paragraph("The relations:".to_owned()));
        blocks.push(Block::Formulas(relations.collect()));
    }
    let is_of_note = |(_, space): &(usize, &crate::certificate::counterexample::Space)| {
        !summary.span.is_empty() || space.object.is_some_and(|id| statement.object(id).named)
    };
    let dimensions = summary
        .spaces
        .iter()
        .enumerate()
        .filter(is_of_note)
        .filter_map(|(at, own)| {
            Some(format!(
                "{} has dimension {}",
                math(space(statement, summary, at)),
                own.dimension?
            ))
        });
    let dimensions = listed(dimensions);
    if !dimensions.is_empty() {
        blocks.push(Block::Paragraph(format!("{dimensions}.")));
    }
    for ((source, target), span) in &summary.span.iter().chunk_by(|(from, to, _)| (*from, *to)) {
        let [source, target] = [source, target].map(|at| space(statement, summary, at));
        blocks.push(Block::Paragraph(format!(
            "The operators from ${source}$ to ${target}$ are spanned by"
        )));
        blocks.push(Block::Values(
            span.map(|(.., value)| (String::new(), value.clone()))
                .collect(),
        ));
    }
    if !summary.parameters.is_empty() {
        blocks.push(Block::Paragraph("Take".to_owned()));
        blocks.push(Block::Values(named(statement, &summary.parameters)));
    }
    for table in &summary.functions {
        let name = &statement.function(table.function).name;
        for (arguments, result) in &table.rows {
            let names = (1..=arguments.len())
                .map(|n| format!("x_{n}"))
                .collect_vec();
            let call = (format!("{name}({})", names.join(", ")), result.clone());
            blocks.push(Block::Values(
                names
                    .into_iter()
                    .zip(arguments.clone())
                    .chain([call])
                    .collect(),
            ));
        }
        let place = if table.rows.is_empty() {
            "everywhere"
        } else {
            "everywhere else"
        };
        blocks.push(Block::Paragraph(format!("{} is zero {place}.", math(name))));
    }
    if !statement.hypotheses.is_empty()
        || matches!(statement.conclusion, crate::statement::Formula::Implies(..))
    {
        blocks.push(Block::Paragraph("The hypotheses hold.".to_owned()));
    }
    blocks.extend(summary.findings.iter().flat_map(|f| finding(statement, f)));
    if summary.reach < Reach::Matrices {
        let caveat = "The statement may still hold for complex matrices.";
        blocks.push(Block::Paragraph(caveat.to_owned()));
    }
    blocks
}

fn finding(statement: &Statement, finding: &Finding) -> Vec<Block> {
    let formula = |formula| math(statement.show_formula(formula));
    let term = |term| statement.show_term(term);
    let (sentence, values) = match finding {
        Finding::Differ(sides) => {
            let differ = math(format!("{} != {}", term(&sides[0].0), term(&sides[1].0)));
            let sides = sides
                .iter()
                .filter(|(side, _)| !matches!(side, Term::Zero(_)));
            (
                format!("{differ}, since"),
                sides.map(|(t, v)| (term(t), v.clone())).collect(),
            )
        }
        Finding::Agree([left, right], value) => {
            let both = format!("{} = {}", term(left), term(right));
            (
                "The two sides agree:".to_owned(),
                vec![(both, value.clone())],
            )
        }
        Finding::Instance(bindings) => ("Consider".to_owned(), named(statement, bindings)),
        Finding::NoWitness(claim) => (
            format!("{} fails: the model has no such operators.", formula(claim)),
            Vec::new(),
        ),
        Finding::Holds(claim) => (format!("{} holds.", formula(claim)), Vec::new()),
        Finding::Fails(claim) => (format!("{} fails.", formula(claim)), Vec::new()),
    };
    let values = (!values.is_empty()).then_some(Block::Values(values));
    [Block::Paragraph(sentence)]
        .into_iter()
        .chain(values)
        .collect()
}

/// The values of the parameters. The certificate has the whole model.
pub fn to_json(statement: &Statement, summary: &Summary) -> serde_json::Value {
    let values = named(statement, &summary.parameters)
        .into_iter()
        .map(|(variable, value)| match value {
            Value::Matrix { columns, rows } => {
                json!({"variable": variable, "columns": columns, "matrix": rows})
            }
            Value::Polynomial(term) => json!({"variable": variable, "term": term}),
        });
    json!({
        "model": summary.model,
        "relations": summary.relations,
        "values": values.collect_vec(),
        "complex_matrices": summary.reach == Reach::Matrices,
    })
}
