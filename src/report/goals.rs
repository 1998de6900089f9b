//! A statement before any search: its sorts and ideal memberships as text, its quiver as a picture.

use itertools::Itertools;
use kernel::statement::{Binder, Formula, Sort, Statement, Term, Variable, VariableId};
use rustc_hash::FxHashMap;

use super::page::{Block, counted, listed, paragraph};
use super::{text, theorem};
use crate::clauses::{Idealisation, idealise};
use crate::print::{Math, Show, entrywise};

fn sorts(statement: &Statement) -> Vec<Block> {
    let sorted = |name, sort| Math::Row(vec![name, Math::Stop(':'), statement.show_sort(sort)]);
    let show = |id| match (statement.show_term(&Term::Variable(id)), statement.variable(id)) {
        (name, Variable { is_natural: true, .. }) => Math::Row(vec![Math::Sign("natural"), name]),
        (name, Variable { sort: Sort::SCALAR, .. }) => Math::Row(vec![Math::Sign("scalar"), name]),
        (name, variable) => sorted(name, variable.sort),
    };
    let parameters = &statement.parameters.variables;
    let bound =
        (0..statement.variables.len() as u32).map(VariableId).filter(|id| !parameters.contains(id));
    let functions = statement.functions.iter().map(|function| {
        let arguments = function.arguments.iter().map(|&sort| statement.show_sort(sort));
        sorted(Math::Call(function.name.clone(), arguments.collect()), function.result)
    });
    let switches = statement.structure.names().map(Math::name);
    let lists = [
        ("Operators:", parameters.iter().copied().map(show).collect_vec()),
        ("Bound variables:", bound.map(show).unique().collect()),
        ("Functions:", functions.collect()),
        ("Structure:", switches.collect()),
    ];
    let lists = lists.into_iter().filter(|(_, items)| !items.is_empty());
    lists.flat_map(|(lead, items)| [paragraph![lead], Block::formulas(items)]).collect()
}

fn memberships(idealisation: Idealisation) -> Vec<Block> {
    let list = |lead: &str, items: Vec<Math>| [paragraph![lead], Block::formulas(items)];
    let mut blocks = match idealisation.prenex {
        Some(prenex) => list("Prenex form:", vec![prenex]).to_vec(),
        None => vec![paragraph!["The prenex form is too long to write out."]],
    };
    let unknowns = listed(idealisation.unknowns.iter().map(|name| Math::name(name)));
    if !unknowns.is_empty() {
        blocks.push(paragraph!["The search must find terms for ", unknowns, "."]);
    }
    let Some(clauses) = idealisation.clauses else {
        let note = "The clauses are too large to write out. The search does not need them.";
        return [blocks, vec![paragraph![note]]].concat();
    };
    let count = counted(clauses.len(), "clause");
    let rule = "A clause holds when one of its claims lies in the ideal of its generators.";
    blocks.push(paragraph![count, ". ", rule]);
    let mut previous = None;
    for (number, clause) in (1..).zip(clauses) {
        let generators = match previous.replace(clause.generators.clone()) {
            _ if clause.generators.is_empty() => vec![Math::name("none")],
            Some(previous) if previous == clause.generators => vec![Math::name("as above")],
            _ => clause.generators,
        };
        let claims =
            if clause.claims.is_empty() { vec![Math::name("none")] } else { clause.claims };
        let inner = [list("Generators:", generators), list("Claims:", claims)].concat();
        blocks.push(Block::Section(format!("Clause {number}").into(), inner));
    }
    blocks
}

pub fn goals(statement: &Statement, width: usize) -> String {
    let mut blocks = theorem::briefly(statement, &[]);
    blocks.extend(sorts(statement));
    let has_order = |formula: &Formula| formula.any(&|part| matches!(part, Formula::AtLeast(..)));
    let is_beyond = |term: &Term| term.is_extended() && !matches!(term, Term::Multiple(_));
    match entrywise(statement) {
        Some(split) if !split.formulas().any(|one| has_order(one) || one.any_side(&|side| side.any(&is_beyond))) => {
            let note = "Scalars commute with all operators, which the generators do not say.";
            blocks.extend(statement.has_unit().then(|| paragraph![note]));
            blocks.extend(memberships(idealise(&split)));
        }
        _ => blocks.push(paragraph!["With inequalities, traces, ranks, determinants or symbolic powers, a statement does not come down to ideal memberships."]),
    }
    let kind = if statement.is_lemma { "lemma" } else { "theorem" };
    format!("{kind} {}\n{}\n", statement.name, text::lines(&blocks, width).join("\n"))
}

/// A graph for Graphviz, with a box for each statement. An operator that is assumed to exist is dashed.
pub fn dot<'a>(statements: impl Iterator<Item = &'a Statement>) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    let mut lines = vec![
        "digraph quivers {".to_owned(),
        "  rankdir=LR;".to_owned(),
        "  node [shape=circle];".to_owned(),
    ];
    for (number, statement) in statements.enumerate() {
        lines.push(format!("  subgraph cluster_{number} {{"));
        lines.push(format!("    label={};", quoted(&statement.name)));
        let Binder { objects, variables } = &statement.parameters;
        let sorts = variables.iter().map(|&id| statement.variable(id).sort);
        let ends = sorts.flat_map(|sort| [sort.source, sort.target]);
        let objects = objects.iter().copied().chain(ends).unique().collect_vec();
        let nodes: FxHashMap<_, _> = objects.iter().zip(0..).collect();
        for object in &objects {
            let name = quoted(&statement.object(*object).name);
            lines.push(format!("    object_{number}_{} [label={name}];", nodes[object]));
        }
        for &id in variables {
            let Variable { sort, call, .. } = statement.variable(id);
            let (source, target) = (nodes[&sort.source], nodes[&sort.target]);
            let name = quoted(&format!(" {} ", statement.show_term(&Term::Variable(id))));
            let style = if call.is_some() { ", style=dashed" } else { "" };
            lines.push(format!(
                "    object_{number}_{source} -> object_{number}_{target} [label={name}{style}];"
            ));
        }
        lines.push("  }".to_owned());
    }
    lines.join("\n") + "\n}\n"
}
