//! The certificate file: the evidence for the settled theorems of one input.
//!
//! Invariant: an entry is checked against the statement that the input gives today. The copy
//! in the file is there for other checkers, and must be equal to it.

pub mod answer;
mod json;
pub mod read;
pub mod subject;

use itertools::Itertools;
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use crate::counterexample::{self, Counterexample};
use crate::proof::{Proof, Rejection, Step, replay};
use crate::statement::Statement;
use crate::{Lemmas, Refutation, Theorem};
use json::{Exact, Object, UniqueKeys, depth, parse};
use subject::subject;

const FORMAT: &str = "opprove-certificate";
/// The latest version. A file has it only if an entry needs it.
const VERSION: u64 = 2;
/// The largest size of a certificate, in bytes.
pub const LARGEST_FILE: usize = 256_000_000;
/// The deepest nesting of brackets. Any statement that a `.op` file can give needs less.
const DEEPEST: usize = 1000;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an entry for one theorem")]
pub struct Entry {
    pub name: String,
    /// The terms of an answer to a question.
    pub answer: Option<Vec<Value>>,
    pub statement: Value,
    #[serde(default, deserialize_with = "exact_steps")]
    pub proof: Option<Proof>,
    #[serde(default, deserialize_with = "exact_model")]
    pub counterexample: Option<Counterexample>,
}

fn exact_steps<'de, D: Deserializer<'de>>(reader: D) -> Result<Option<Proof>, D::Error> {
    let steps = Option::<Vec<Exact<Step>>>::deserialize(reader)?;
    Ok(steps.map(|steps| Proof { steps: steps.into_iter().map(|step| step.0).collect() }))
}

fn exact_model<'de, D: Deserializer<'de>>(reader: D) -> Result<Option<Counterexample>, D::Error> {
    Ok(Option::<Exact<_>>::deserialize(reader)?.map(|model| model.0))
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
    theorems: Vec<Object<Entry>>,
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
        "the certificate has version {0}, but this release reads versions up to {VERSION}: install a newer opprove"
    )]
    Newer(u64),
    #[error("the certificate has version 1, but an entry has the form of version 2")]
    Older,
    #[error("the certificate is damaged: {0}")]
    Damaged(#[from] serde_json::Error),
}

/// Why one entry is not accepted.
#[derive(Debug, thiserror::Error)]
pub enum Invalid {
    #[error("it is about another statement than the input's: they differ in `{0}`")]
    OtherStatement(String),
    #[error("an entry must have either a `proof` or a `counterexample`")]
    NotOneKind,
    #[error("the proof needs version 2, so the statement must name its `theory`")]
    NoTheory,
    #[error(transparent)]
    Proof(#[from] Rejection),
    #[error(transparent)]
    Counterexample(#[from] counterexample::Rejection),
}

/// What a valid entry shows.
pub enum Shown {
    True(Theorem),
    False(Box<Refutation>),
    /// The theory's axioms do not imply the statement, but the model is not made of the theory's
    /// operators.
    Independent,
}

impl Entry {
    /// An entry that has no evidence yet. `is_extended` says whether the evidence needs version 2.
    pub fn about(statement: &Statement, is_extended: bool) -> Self {
        Self {
            name: statement.name.clone(),
            answer: None,
            statement: subject(statement, is_extended || statement.is_extended()),
            proof: None,
            counterexample: None,
        }
    }

    /// Whether the entry has the form of version 2.
    fn is_extended(&self) -> bool {
        self.statement.get("theory").is_some()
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

    pub fn check(&self, statement: &Statement, lemmas: &Lemmas) -> Result<Shown, Invalid> {
        let expected = subject(statement, self.is_extended() || statement.is_extended());
        if self.statement != expected {
            let mut fields = expected.as_object().into_iter().flatten();
            let different = fields.find(|(key, value)| self.statement.get(key) != Some(value));
            let field = different.map_or("statement", |(key, _)| key);
            return Err(Invalid::OtherStatement(field.to_owned()));
        }
        match (&self.proof, &self.counterexample) {
            (Some(proof), None) => {
                let verified = replay(statement, proof, &lemmas.names(statement))?;
                if verified.is_extended() && !self.is_extended() {
                    return Err(Invalid::NoTheory);
                }
                Ok(Shown::True(Theorem::new(&verified, lemmas)?))
            }
            (None, Some(model)) => match Refutation::new(statement, model.clone()) {
                Err(counterexample::Rejection::OnlyAxioms) => Ok(Shown::Independent),
                refutation => Ok(Shown::False(Box::new(refutation?))),
            },
            _ => Err(Invalid::NotOneKind),
        }
    }
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("evidence has no map with other keys than strings")
}

/// The text of a file, with one step a line.
pub fn write(entries: &[Entry]) -> String {
    let version = if entries.iter().any(Entry::is_extended) { VERSION } else { 1 };
    let entries = entries.iter().map(Entry::write).join(",");
    format!("{{\"format\": \"{FORMAT}\", \"version\": {version}, \"theorems\": [{entries}\n]}}\n")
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
        Some(version @ 1..=VERSION) => {
            parse::<UniqueKeys>(text)?;
            let entries = parse::<File>(text)?.theorems;
            if version == 1 && entries.iter().any(|entry| entry.0.is_extended()) {
                return Err(Unreadable::Older);
            }
            Ok(entries.into_iter().map(|entry| entry.0).collect())
        }
        Some(version) if version > VERSION => Err(Unreadable::Newer(version)),
        _ => Err(Unreadable::NoVersion),
    }
}
