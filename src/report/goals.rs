//! A statement before any search: its sorts and ideal memberships as text, its quiver as a picture.

use itertools::Itertools;
use petgraph::visit::EdgeRef;

use super::page::{Block, counted, listed, math};
use super::{text, theorem};
use crate::clauses::{Idealisation, idealise};
use crate::statement::{Statement, Term, VariableId};

fn sorts(statement: &Statement) -> Vec<Block> {
    let show = |id: VariableId| {
        let (name, sort) = (
            statement.show_term(&Term::Variable(id)),
            statement.variable(id).sort,
        );
        (None, format!("{name}: {}", statement.show_sort(sort)))
    };
    let parameters = &statement.parameters.variables;
    let bound = (0..statement.variables.len() as u32)
        .map(VariableId)
        .filter(|id| !parameters.contains(id));
    let functions = statement.functions.iter().map(|function| {
        let arguments = function
            .arguments
            .iter()
            .map(|&sort| statement.show_sort(sort))
            .join(", ");
        (
            None,
            format!(
                "{}({arguments}): {}",
                function.name,
                statement.show_sort(function.result)
            ),
        )
    });
    let switches = statement
        .structure
        .names()
        .map(|name| (None, name.to_owned()));
    let lists = [
        (
            "Operators:",
            parameters.iter().copied().map(show).collect_vec(),
        ),
        ("Bound variables:", bound.map(show).unique().collect()),
        ("Functions:", functions.collect()),
        ("Structure:", switches.collect()),
    ];
    let lists = lists.into_iter().filter(|(_, items)| !items.is_empty());
    lists
        .flat_map(|(lead, items)| [Block::Paragraph(lead.to_owned()), Block::Formulas(items)])
        .collect()
}

fn memberships(idealisation: Idealisation) -> Vec<Block> {
    let list = |lead: &str, items: Vec<String>| {
        let items = items.into_iter().map(|item| (None, item));
        [
            Block::Paragraph(lead.to_owned()),
            Block::Formulas(items.collect()),
        ]
    };
    let mut blocks = match idealisation.prenex {
        Some(prenex) => list("Prenex form:", vec![prenex]).to_vec(),
        None => vec![Block::Paragraph(
            "The prenex form is too long to write out.".to_owned(),
        )],
    };
    let unknowns = listed(idealisation.unknowns.iter().map(math));
    if !unknowns.is_empty() {
        blocks.push(Block::Paragraph(format!(
            "The search must find terms for {unknowns}."
        )));
    }
    let Some(clauses) = idealisation.clauses else {
        let note = "The clauses are too large to write out. The search does not need them.";
        return [blocks, vec![Block::Paragraph(note.to_owned())]].concat();
    };
    let count = counted(clauses.len(), "clause");
    let rule = "A clause holds when one of its claims lies in the ideal of its generators.";
    blocks.push(Block::Paragraph(format!("{count}. {rule}")));
    let mut previous = None;
    for (number, clause) in (1..).zip(clauses) {
        let generators = match previous.replace(clause.generators.clone()) {
            _ if clause.generators.is_empty() => vec!["none".to_owned()],
            Some(previous) if previous == clause.generators => vec!["as above".to_owned()],
            _ => clause.generators,
        };
        let claims = if clause.claims.is_empty() {
            vec!["none".to_owned()]
        } else {
            clause.claims
        };
        let inner = [list("Generators:", generators), list("Claims:", claims)].concat();
        blocks.push(Block::Section(format!("Clause {number}"), inner));
    }
    blocks
}

pub fn goals(statement: &Statement, width: usize) -> String {
    let mut blocks = theorem::briefly(statement, &[]);
    blocks.extend(sorts(statement));
    blocks.extend(memberships(idealise(statement)));
    let kind = if statement.is_lemma {
        "lemma"
    } else {
        "theorem"
    };
    format!(
        "{kind} {}\n{}\n",
        statement.name,
        text::lines(&blocks, width).join("\n")
    )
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
        let quiver = statement.quiver();
        lines.push(format!("  subgraph cluster_{number} {{"));
        lines.push(format!("    label={};", quoted(&statement.name)));
        for node in quiver.node_indices() {
            let name = quoted(&statement.object(quiver[node]).name);
            lines.push(format!(
                "    object_{number}_{} [label={name}];",
                node.index()
            ));
        }
        for edge in quiver.edge_references() {
            let (id, source, target) =
                (*edge.weight(), edge.source().index(), edge.target().index());
            let name = quoted(&format!(" {} ", statement.show_term(&Term::Variable(id))));
            let style = if statement.variable(id).call.is_some() {
                ", style=dashed"
            } else {
                ""
            };
            lines.push(format!(
                "    object_{number}_{source} -> object_{number}_{target} [label={name}{style}];"
            ));
        }
        lines.push("  }".to_owned());
    }
    lines.join("\n") + "\n}\n"
}
