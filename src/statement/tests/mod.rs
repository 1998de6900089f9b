//! The reader from the outside: text in, and a statement or a message out.

mod files;
mod lemmas;
mod limits;
mod meaning;
mod messages;
mod notation;
mod printing;

use itertools::Itertools;
use kernel::statement::{
    Binder, Formula, Origin, QuestionKind, Statement, Structure, Term, VariableId,
};

use super::invariant::{check_document, render};
use super::*;
use crate::print::Show;

#[track_caller]
fn accept(text: &str) -> Document {
    let document =
        read("test.op", text, &NoFiles).unwrap_or_else(|error| panic!("{}", render(&error)));
    check_document(&document);
    document
}

#[track_caller]
fn last(text: &str) -> Statement {
    accept(text).statements.pop().expect("a theorem")
}

/// The rendered error.
#[track_caller]
fn refuse(text: &str) -> String {
    match read("test.op", text, &NoFiles) {
        Ok(_) => panic!("accepted: {text:.200}"),
        Err(error) => render(&error),
    }
}

/// Runs every row, and fails with all those that differ.
#[track_caller]
fn table(rows: &[(&str, &str)], actual: impl Fn(&str) -> String, agrees: fn(&str, &str) -> bool) {
    let results = rows.iter().map(|&(text, expected)| (text, expected, actual(text)));
    let wrong = results.filter(|(_, expected, actual)| !agrees(actual, expected));
    let wrong = wrong
        .map(|(text, expected, actual)| {
            format!("{text:.200}\n  expected: {expected}\n    actual: {actual}")
        })
        .join("\n");
    assert!(wrong.is_empty(), "{wrong}");
}

#[track_caller]
fn check_refused(rows: &[(&str, &str)]) {
    table(rows, refuse, |actual, expected| actual.contains(expected));
}

/// `parameters | hypotheses |- conclusion`
fn describe(statement: &Statement) -> String {
    let statement = &Statement { abbreviations: Vec::new(), ..statement.clone() };
    let hypotheses = statement
        .hypotheses
        .iter()
        .map(|hypothesis| statement.show_formula(&hypothesis.formula))
        .join("; ");
    let bar = if hypotheses.is_empty() { "" } else { " | " };
    format!(
        "{}{bar}{hypotheses} |- {}",
        binder(statement, &statement.parameters),
        explicit(statement, &statement.conclusion)
    )
}

fn binder(statement: &Statement, binder: &Binder) -> String {
    let objects = binder.objects.iter().map(|&id| &statement.object(id).name).join(" ");
    let variables = binder.variables.iter().map(|&id| {
        format!(
            " {}: {}",
            statement.show_term(&Term::Variable(id)),
            statement.show_sort(statement.variable(id).sort)
        )
    });
    format!("{{{objects}}}{}", variables.format(","))
}

/// With definitions expanded, every object shown and every connective in parentheses.
fn explicit(statement: &Statement, formula: &Formula) -> String {
    let show = |formula| explicit(statement, formula);
    match formula {
        Formula::And(parts) if !parts.is_empty() => {
            format!("({})", parts.iter().map(show).join(" and "))
        }
        Formula::Or(parts) if !parts.is_empty() => {
            format!("({})", parts.iter().map(show).join(" or "))
        }
        Formula::Equivalent(parts) => format!("({})", parts.iter().map(show).join(" <-> ")),
        Formula::Implies(premise, conclusion) => {
            format!("({} -> {})", show(premise), show(conclusion))
        }
        Formula::Not(inner) => format!("not {}", show(inner)),
        Formula::Forall(bound, body) => {
            format!("(forall {}. {})", binder(statement, bound), show(body))
        }
        Formula::Exists(bound, body) => {
            format!("(exists {}. {})", binder(statement, bound), show(body))
        }
        Formula::Defined(_, body) => show(body),
        _ => statement.show_formula(formula).to_string(),
    }
}

fn corpus() -> impl Iterator<Item = String> {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["examples", "corpus/basic/true", "corpus/basic/false"];
    let entries = folders.into_iter().flat_map(|folder| root.join(folder).read_dir().unwrap());
    let paths = entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "op"));
    paths.map(|path| std::fs::read_to_string(path).unwrap())
}

#[test]
fn the_corpus_is_read() {
    let documents: Vec<_> = corpus().map(|text| accept(&text)).collect();
    assert!(documents.len() > 250);
    assert!(!documents.iter().any(Document::is_empty));
    assert!(documents.iter().all(|one| one.warnings.is_empty()));
}

#[test]
fn the_manual_is_read() {
    let manual = include_str!("../../../docs/language.md");
    let examples: Vec<_> =
        manual.split("```op\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(examples.len() > 3);
    for example in examples {
        assert!(!accept(example).is_empty());
    }
    for definition in include_str!("../../../logic/prelude.op")
        .lines()
        .filter_map(|line| line.strip_prefix("def "))
    {
        let head = definition.split(":=").next().unwrap().trim();
        assert!(manual.contains(&format!("`{head}`")), "{head}");
    }
}

#[test]
fn errors_can_cross_threads() {
    fn is_diagnostic(_: &(impl miette::Diagnostic + Send + Sync + 'static)) {}
    let error = read("a.op", "given A;\n  assume Ä = A;", &NoFiles).unwrap_err();
    is_diagnostic(&error);
    assert_eq!((error.file(), error.position()), ("a.op", (2, 10)));
}
