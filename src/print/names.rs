//! Fresh names, for what a report or an ideal mentions and the file does not.

use itertools::Itertools;
use kernel::statement::{Grid, Statement, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

/// The names that are in use.
#[derive(Default)]
pub struct Names {
    taken: FxHashSet<String>,
    /// For each stem, the last number that was appended to it to make a fresh name.
    counters: FxHashMap<String, usize>,
}

impl Names {
    /// Takes a name, and says whether it was free.
    pub fn take(&mut self, name: &str) -> bool {
        self.taken.insert(name.to_owned())
    }

    /// The name with primes, as many as it needs to differ from all that are taken.
    pub fn primed(&self, name: &str) -> String {
        let mut name = name.to_owned();
        while self.taken.contains(&name) {
            name.push('\'');
        }
        name
    }

    /// Takes the name, or if it is in use a numbered one.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let (mut name, stem) = (wanted.to_owned(), wanted.trim_end_matches('\''));
        while !self.take(&name) {
            let counter = self.counters.entry(stem.to_owned()).or_default();
            *counter += 1;
            name = format!("{stem}_{counter}");
        }
        name
    }

    /// Fresh names for the entries of an operator, such as `M_11`, or `x_1` in a single row or column.
    pub fn entries<T>(&mut self, variable: &Variable, shape: &Grid<T>) -> Vec<String> {
        let (rows, columns) = (shape.rows.len(), shape.columns.len());
        let index = |(row, column)| match (rows, columns) {
            (1, _) | (_, 1) => format!("{}", row * column),
            (..10, ..10) => format!("{row}{column}"),
            _ => format!("{row}_{column}"),
        };
        let indices = (1..=rows).cartesian_product(1..=columns).map(index).collect_vec();
        let own = variable.call.is_none().then(|| variable.name.trim_end_matches('\''));
        let letters = own.into_iter().chain(["X", "Y", "Z", "W"]).map(str::to_owned);
        let stems = letters.chain((1..).map(|number| format!("X{number}")));
        let mut candidates = stems
            .filter(|stem| Some(&**stem) == own || !self.taken.contains(stem))
            .map(|stem| indices.iter().map(|index| format!("{stem}_{index}")).collect_vec());
        let names = candidates.find(|names| names.iter().all(|name| !self.taken.contains(name)));
        let names = names.expect("there are infinitely many stems");
        self.taken.extend(names.iter().cloned());
        names
    }
}

/// The statement entry by entry, with the entries named as in reports. `None` if that is too large.
pub fn entrywise(statement: &Statement) -> Option<Statement> {
    let split = statement.entrywise().ok()?;
    let (mut renamed, mut names) = (split.statement.into_owned(), Names::default());
    statement.variables.iter().for_each(|variable| _ = names.take(&variable.name));

    for (&whole, entries) in &split.entries {
        let fresh = names.entries(statement.variable(whole), entries);
        for (entry, name) in entries.entries.iter().zip(fresh) {
            renamed.variables[entry.0 as usize].name = name;
        }
    }
    Some(renamed)
}
