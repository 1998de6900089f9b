//! What must hold of everything that the reader returns, for tests and fuzzing. A breach panics.

use itertools::Itertools;
use kernel::statement::{Formula, Origin, QuestionKind, Statement, Term, VariableId};
use miette::{GraphicalReportHandler, GraphicalTheme};
use rustc_hash::FxHashSet;

use super::{Document, NoFiles, ReadError, read};
use crate::print::Show;
use crate::syntax::{Sources, decode, parse};

/// Reads any bytes at all, and checks the document or the error.
pub fn check_bytes(bytes: &[u8]) {
    match decode(bytes).map(|text| read("input.op", &text, &NoFiles)) {
        Ok(Ok(document)) => check_document(&document),
        Ok(Err(error)) => drop(render(&error)),
        Err(_) => {}
    }
}

/// The error as a terminal shows it, which is short and has no control characters.
pub fn render(error: &ReadError) -> String {
    let mut text = String::new();
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::none()).with_wrap_lines(false);
    handler.render_report(&mut text, error).expect("the spans lie in the text");
    assert!(text.chars().all(|c| c == '\n' || !c.is_control()), "{text:?}");
    assert!(text.len() < 200_000 && !text.contains("Failed to read contents"), "{text}");
    text
}

pub fn check_document(document: &Document) {
    for statement in &document.statements {
        check_statement(statement, &[]);
        assert_parses(&statement.show_formula(&statement.conclusion).to_string());
    }
    for question in &document.questions {
        let asked = match &question.kind {
            QuestionKind::Simplify(term) | QuestionKind::Expand(term) => Some(term),
            _ => None,
        };
        let terms: Vec<Term> = question.using.iter().flatten().chain(asked).cloned().collect();
        check_statement(&question.statement, &terms);
    }
}

fn assert_parses(text: &str) {
    let mut sources = Sources::default();
    let file = sources.add("printed.op", &format!("assume {text}"));
    assert!(parse(&sources, file).is_ok(), "{text}");
}

fn check_statement(statement: &Statement, terms: &[Term]) {
    assert!(statement.is_well_formed(terms), "{statement:?}");
    assert!(statement.objects.iter().map(|object| &object.name).all_unique());
    let assumed = statement.hypotheses.iter().filter_map(|hypothesis| match hypothesis.origin {
        Origin::Existence(id) => Some(id),
        _ => None,
    });
    let chosen = (0..)
        .map(VariableId)
        .zip(&statement.variables)
        .filter(|(_, variable)| variable.call.is_some());
    assert!(assumed.eq(chosen.map(|(id, _)| id)));
    let mut names: FxHashSet<&str> =
        statement.functions.iter().map(|function| &*function.name).collect();
    assert!(
        statement.parameters.variables.iter().all(|&id| names.insert(&statement.variable(id).name))
    );
    let mut bound = statement.parameters.variables.iter().copied().collect();
    statement
        .formulas()
        .for_each(|formula| check_names(statement, formula, &mut names, &mut bound));
}

/// Checks that no variable hides another, and that each has one binder.
fn check_names<'a>(
    statement: &'a Statement,
    formula: &Formula,
    names: &mut FxHashSet<&'a str>,
    bound: &mut FxHashSet<VariableId>,
) {
    let own = formula.binder().map_or(&[][..], |binder| &binder.variables);
    for &id in own {
        assert!(bound.insert(id) && names.insert(&statement.variable(id).name));
    }
    formula.children().into_iter().for_each(|child| check_names(statement, child, names, bound));
    own.iter().for_each(|&id| _ = names.remove(&*statement.variable(id).name));
}
