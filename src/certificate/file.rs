//! The certificate file: the evidence for the settled theorems of one input.
//!
//! Invariant: an entry is checked against the statement that the input gives today. The copy
//! in the file is there for other checkers, and must be equal to it.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use serde::Deserialize;
use serde_json::Value;

use super::answer::{claim, read_term};
use super::counterexample::{self, Counterexample};
use super::proof::Proof;
use super::subject::subject;
use super::{Rejection, replay};
use crate::statement::{Document, QuestionKind, Statement};

const FORMAT: &str = "opprove-certificate";
const VERSION: u64 = 1;
/// Bytes of a file.
pub const LARGEST_FILE: usize = 256_000_000;
/// Levels of brackets. A statement that the reader accepts has fewer.
const DEEPEST: usize = 1000;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an entry for one theorem")]
pub struct Entry {
    pub name: String,
    /// The terms of an answer to a question.
    pub answer: Option<Vec<Value>>,
    pub statement: Value,
    pub proof: Option<Proof>,
    pub counterexample: Option<Counterexample>,
}

/// What every version of the format starts with.
#[derive(Deserialize)]
#[serde(expecting = "a certificate")]
struct Header {
    format: Option<Value>,
    version: Option<Value>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: String,
    #[serde(rename = "version")]
    _version: u64,
    theorems: Vec<Entry>,
}

/// Why no entry of a file can be checked.
#[derive(Debug, thiserror::Error)]
pub enum Unreadable {
    #[error("a certificate may have at most {LARGEST_FILE} bytes")]
    TooLarge,
    #[error("a certificate may be nested at most {DEEPEST} levels deep")]
    TooDeep,
    #[error("this is not a certificate: it does not start with `{{\"format\": \"{FORMAT}\"`")]
    OtherFormat,
    #[error("the certificate has no `version` that is a whole number from 1")]
    NoVersion,
    #[error(
        "the certificate has version {0}, but this release reads only version {VERSION}: install a newer opprove"
    )]
    Newer(u64),
    #[error("the certificate is damaged: {0}")]
    Damaged(#[from] serde_json::Error),
}

/// Why one entry is not accepted.
#[derive(Debug, thiserror::Error)]
pub enum Invalid {
    #[error("the input has no theorem of this name")]
    NoSuchTheorem,
    #[error("an earlier entry has the same name")]
    Duplicate,
    #[error("it is about another statement than the input's: they differ in `{0}`")]
    OtherStatement(String),
    #[error("its `answer` is not terms of the sorts that a question of this name asks for")]
    NoAnswer,
    #[error("an entry must have either a `proof` or a `counterexample`")]
    NotOneKind,
    #[error(transparent)]
    Proof(#[from] Rejection),
    #[error(transparent)]
    Counterexample(#[from] counterexample::Rejection),
}

/// What a valid entry shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shown {
    True,
    False,
}

impl Entry {
    /// An entry that has no evidence yet.
    pub fn about(statement: &Statement) -> Self {
        Self {
            name: statement.name.clone(),
            answer: None,
            statement: subject(statement),
            proof: None,
            counterexample: None,
        }
    }

    fn write(&self) -> String {
        let mut fields = vec![
            format!("\"name\": {}", json(&self.name)),
            format!("\"statement\": {}", self.statement),
        ];
        if let Some(answer) = &self.answer {
            fields.push(format!("\"answer\": {}", json(answer)));
        }
        if let Some(proof) = &self.proof {
            let steps = proof.steps.iter().map(json).join(",\n    ");
            fields.push(format!("\"proof\": [\n    {steps}\n  ]"));
        }
        if let Some(counterexample) = &self.counterexample {
            fields.push(format!("\"counterexample\": {}", json(counterexample)));
        }
        format!("\n {{{}}}", fields.join(",\n  "))
    }

    fn check(&self, statement: &Statement, proved: &[String]) -> Result<Shown, Invalid> {
        let expected = subject(statement);
        if self.statement != expected {
            let mut fields = expected.as_object().into_iter().flatten();
            let different = fields.find(|(key, value)| self.statement.get(key) != Some(value));
            let field = different.map_or("statement", |(key, _)| key);
            return Err(Invalid::OtherStatement(field.to_owned()));
        }
        match (&self.proof, &self.counterexample) {
            (Some(proof), None) => Ok(replay(statement, proof, proved).map(|_| Shown::True)?),
            (None, Some(model)) => {
                Ok(counterexample::check(statement, model).map(|_| Shown::False)?)
            }
            _ => Err(Invalid::NotOneKind),
        }
    }
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("evidence has no map with other keys than strings")
}

/// The text of a file, with one step a line.
pub fn write(entries: &[Entry]) -> String {
    let entries = entries.iter().map(Entry::write).join(",");
    format!("{{\"format\": \"{FORMAT}\", \"version\": {VERSION}, \"theorems\": [{entries}\n]}}\n")
}

pub fn read(text: &str) -> Result<Vec<Entry>, Unreadable> {
    if text.len() > LARGEST_FILE {
        return Err(Unreadable::TooLarge);
    }
    if !text.trim_start().starts_with('{') {
        return Err(Unreadable::OtherFormat);
    }
    if depth(text) > DEEPEST {
        return Err(Unreadable::TooDeep);
    }
    let header: Header = parse(text)?;
    if header.format.as_ref().and_then(Value::as_str) != Some(FORMAT) {
        return Err(Unreadable::OtherFormat);
    }
    match header.version.as_ref().and_then(Value::as_u64) {
        Some(VERSION) => Ok(parse::<File>(text)?.theorems),
        Some(version) if version > VERSION => Err(Unreadable::Newer(version)),
        _ => Err(Unreadable::NoVersion),
    }
}

/// The caller has bounded the depth.
fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> serde_json::Result<T> {
    let mut reader = serde_json::Deserializer::from_str(text);
    reader.disable_recursion_limit();
    let value = T::deserialize(&mut reader)?;
    reader.end()?;
    Ok(value)
}

/// The most brackets that are open at once, outside strings.
fn depth(text: &str) -> usize {
    let (mut open, mut deepest, mut quoted) = (0_usize, 0, false);
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        match (byte, quoted) {
            (b'"', _) => quoted = !quoted,
            (b'\\', true) => _ = bytes.next(),
            (b'[' | b'{', false) => open += 1,
            (b']' | b'}', false) => open = open.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(open);
    }
    deepest
}

/// One result for each entry. A lemma counts as proved only through an earlier valid entry.
pub fn check(entries: &[Entry], document: &Document) -> Vec<Result<Shown, Invalid>> {
    let questions: HashMap<_, _> = document
        .questions
        .iter()
        .map(|q| (q.statement.name.as_str(), q))
        .collect();
    // A `find` is a theorem too, which a counterexample shows to have no solution.
    let asked = document
        .questions
        .iter()
        .filter(|q| q.kind == QuestionKind::Find)
        .map(|q| &q.statement);
    let by_name: HashMap<_, _> = document
        .statements
        .iter()
        .chain(asked)
        .map(|s| (s.name.as_str(), s))
        .collect();
    let (mut seen, mut proved) = (HashSet::new(), Vec::new());
    let results = entries.iter().map(|entry| {
        if let Some(saved) = &entry.answer {
            let question = questions
                .get(&*entry.name)
                .filter(|_| entry.proof.is_some())
                .ok_or(Invalid::NoAnswer)?;
            let terms = saved
                .iter()
                .map(|term| read_term(&question.statement, term));
            let claim = terms
                .collect::<Option<Vec<_>>>()
                .and_then(|terms| claim(question, &terms));
            return entry.check(&claim.ok_or(Invalid::NoAnswer)?, &proved);
        }
        let statement = by_name.get(&*entry.name).ok_or(Invalid::NoSuchTheorem)?;
        if !seen.insert(&entry.name) {
            return Err(Invalid::Duplicate);
        }
        let shown = entry.check(statement, &proved)?;
        if shown == Shown::True && statement.is_lemma {
            proved.push(entry.name.clone());
        }
        Ok(shown)
    });
    results.collect()
}
