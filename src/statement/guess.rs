//! Guesses which undeclared names were meant as scalars or vectors, from how they are spelt.
//!
//! A guess changes no verdict. The file is read again under it, and a hint is given if that helps.

use itertools::Itertools;
use kernel::statement::{Statement, Variable};

use super::document::read_as;
use super::{Document, NoFiles};

/// A longer file is not read a second time.
const LONGEST_FILE: usize = 20_000;

/// Other sorts for some of the names whose sorts a file leaves open.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Guess {
    pub(super) scalars: Vec<String>,
    pub(super) vectors: Vec<String>,
    /// An object that stands for `1`.
    pub(super) unit: Option<String>,
}

/// Whether papers use the name for numbers: a small Greek letter, `i`, or a coefficient such as `c1`.
pub(super) fn looks_scalar(name: &str) -> bool {
    const GREEK: [&str; 12] = [
        "alpha", "beta", "gamma", "delta", "epsilon", "eps", "lambda", "lam", "mu", "nu", "sigma",
        "omega",
    ];
    let stem = name.trim_end_matches(|c: char| c.is_numeric() || matches!(c, '_' | '\''));
    let is_greek = stem.chars().exactly_one().is_ok_and(|c| matches!(c, 'α'..='ω'));
    is_greek || GREEK.contains(&stem) || name == "i" || stem == "c" && name != stem
}

impl Guess {
    /// The guesses for a statement, likeliest first.
    pub fn all(statement: &Statement) -> Vec<Self> {
        let parameters = statement.parameters.variables.iter().map(|&id| statement.variable(id));
        let plain = parameters.filter(|variable| variable.call.is_none()).collect_vec();
        let is_small = |variable: &Variable| variable.name.starts_with(char::is_lowercase);
        let open = |test: &dyn Fn(&Variable) -> bool| {
            let all = plain.iter().filter(|one| statement.object(one.sort.source).name != "1");
            all.filter(|one| is_small(one) && test(one)).map(|one| one.name.clone()).collect_vec()
        };
        let scalars = open(&|one| looks_scalar(&one.name));
        // Where all letters are small, as in a ring, their case says nothing.
        let has_capitals = !plain.iter().all(|one| is_small(one));
        let has_rows = statement.structure.adjoint || statement.structure.transpose;
        let vectors = open(&|one| {
            !looks_scalar(&one.name)
                && (has_capitals
                    || has_rows && one.name.starts_with(['u', 'v', 'w', 'x', 'y', 'z']))
        });
        let is_unit = |&&object: &&_| {
            statement.object(object).named
                && plain.iter().any(|one| one.sort.source == object)
                && plain.iter().all(|one| {
                    one.sort.target != object && (one.sort.source != object || is_small(one))
                })
        };
        let unit = statement.parameters.objects.iter().find(is_unit);
        let guesses = [
            Self { scalars: scalars.clone(), ..Self::default() },
            Self { unit: unit.map(|&id| statement.object(id).name.clone()), ..Self::default() },
            Self { scalars, vectors, unit: None },
            Self {
                scalars: open(&|one| has_capitals && one.sort.source == one.sort.target),
                ..Self::default()
            },
        ];
        guesses.into_iter().filter(|guess| *guess != Self::default()).unique().collect()
    }

    /// The file as it reads under this guess. `None` if that is an error.
    pub fn read(&self, text: &str) -> Option<Document> {
        (text.len() <= LONGEST_FILE).then(|| read_as("", text, &NoFiles, self).ok()).flatten()
    }

    /// What to write, as the start of a sentence.
    pub fn advice(&self) -> String {
        let said = |names: &[String], noun: &str| match names {
            [name] => format!("`{name}` is a {noun}"),
            _ => format!("{} are {noun}s", names.iter().map(|name| format!("`{name}`")).join(", ")),
        };
        let (scalars, vectors) = (self.scalars.join(", "), self.vectors.join(", "));
        let parts = [
            (!scalars.is_empty()).then(|| {
                let said = said(&self.scalars, "number");
                format!("if {said}, write `given scalar {scalars};` or `forall scalar {scalars}.`")
            }),
            (!vectors.is_empty()).then(|| {
                format!("if {}, write `{vectors}: 1 -> _`", said(&self.vectors, "column vector"))
            }),
            self.unit.as_ref().map(|name| format!("if `{name}` has dimension 1, write `1` for it")),
        ];
        parts.into_iter().flatten().join(", and ")
    }
}
