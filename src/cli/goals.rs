//! `prove goals`: shows what a file asks, with no search.

use itertools::Itertools;

use super::arguments::GoalsArguments;
use super::inputs::{self, Files};
use super::{Status, terminal};
use crate::{Style, report};

pub fn run(arguments: &GoalsArguments) -> miette::Result<Status> {
    let source = Files::default().source(&arguments.file)?;
    for warning in source.warnings() {
        terminal::warn(warning);
    }
    let only = arguments.only.as_deref();
    let mut statements =
        source.with_questions().filter(|s| only.is_none_or(|name| name == s.name)).peekable();
    match (statements.peek(), only) {
        (None, Some(name)) if !source.is_empty() => {
            return Err(inputs::no_such_theorem(name, source.names()));
        }
        (None, _) => return Err(inputs::nothing_to_prove(&source)),
        _ => {}
    }
    let width = terminal::width().unwrap_or(Style::default().width);
    terminal::print(match arguments.dot {
        true => report::dot(statements),
        false => statements.map(|statement| report::goals(statement, width)).join("\n"),
    })?;
    Ok(Status::Success)
}
