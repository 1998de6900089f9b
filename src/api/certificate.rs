//! Saves evidence, and checks saved evidence against a source.

use std::collections::{HashMap, HashSet};

use kernel::file::answer::claim;
use kernel::file::{self, Entry, Invalid, Shown, Unreadable, subject};
use kernel::statement::QuestionKind;
use kernel::{Lemmas, Theorem};
use unicode_normalization::UnicodeNormalization;

use super::{Report, Source};
use crate::report::Outcome;
use crate::statement::{Document, Question};
use crate::syntax::{decode, printable};

/// The evidence for the settled theorems of one source. Its `Display` form is the file.
///
/// ```
/// use opprove::{Certificate, Options, Source, Validity};
///
/// let source = Source::read("t.op", "forall A, B. A B = 0 -> (B A)^2 = 0")?;
/// let mut certificate = Certificate::default();
/// for report in source.prove(&Options::default()) {
///     certificate.add(&report);
/// }
/// let saved = certificate.to_string();
///
/// let checks = source.check(&saved.parse()?);
/// assert_eq!(checks[0].validity, Validity::Proved);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Certificate {
    entries: Vec<Entry>,
}

/// Why a file is not a certificate that this release can read.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct CertificateError {
    message: String,
    is_newer: bool,
}

impl CertificateError {
    /// Whether the file is in a later version of the format, and so may well be valid.
    pub fn is_newer(&self) -> bool {
        self.is_newer
    }
}

/// What a certificate shows about one name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// The name of a theorem of the source, or of an entry that fits none.
    pub theorem: String,
    /// The result of checking the entry of that name.
    pub validity: Validity,
}

/// The result of checking one entry of a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Validity {
    /// It is a valid proof.
    Proved,
    /// It is a valid counterexample.
    Refuted,
    /// It is a valid model of the axioms that the theorem's theory lists, in which the theorem fails.
    /// But it is not made of that theory's operators, for which the theorem may still hold.
    Independent,
    /// It is rejected, for this reason. For a proof, the reason names the step.
    Invalid(String),
    /// There is no entry for the theorem.
    Missing,
}

impl Certificate {
    /// Reads a saved file, in UTF-8 or UTF-16. Nothing is checked until [`Source::check`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, CertificateError> {
        let text = decode(bytes)
            .map_err(|error| CertificateError { message: error.to_string(), is_newer: false })?;
        text.parse()
    }

    /// Adds the evidence of a report, if it has any. Add lemmas before the theorems that use them.
    pub fn add(&mut self, report: &Report) {
        let (proof, counterexample) = match &report.account.outcome {
            Outcome::Proved(proved) => (Some(proved.theorem.proof().clone()), None),
            Outcome::Refuted(refutation) => (None, Some(refutation.model().clone())),
            Outcome::Unknown(_) => return,
        };
        let is_extended = report.account.proved().is_some_and(|own| own.theorem.is_extended());
        self.entries.push(Entry {
            answer: report
                .reply
                .as_ref()
                .filter(|_| proof.is_some())
                .map(|reply| reply.terms.iter().map(subject::term).collect()),
            proof,
            counterexample,
            ..Entry::about(report.statement(), is_extended)
        });
    }
}

impl<'a> FromIterator<&'a Report> for Certificate {
    fn from_iter<I: IntoIterator<Item = &'a Report>>(reports: I) -> Self {
        let mut certificate = Self::default();
        reports.into_iter().for_each(|report| certificate.add(report));
        certificate
    }
}

impl std::str::FromStr for Certificate {
    type Err = CertificateError;

    fn from_str(text: &str) -> Result<Self, CertificateError> {
        // The parser normalises names to NFC, so the certificate must be normalised too.
        let composed = (!text.is_ascii()).then(|| text.nfc().collect::<String>());
        let entries =
            file::read(composed.as_deref().unwrap_or(text)).map_err(|error| CertificateError {
                message: brief(&error.to_string()),
                is_newer: matches!(error, Unreadable::Newer(_)),
            })?;
        Ok(Self { entries })
    }
}

impl std::fmt::Display for Certificate {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&file::write(&self.entries))
    }
}

impl Source {
    /// Checks each entry of `certificate` against the theorem of the same name. The theorems that
    /// have no entry come last, as [`Validity::Missing`]. No search takes part.
    pub fn check(&self, certificate: &Certificate) -> Vec<Check> {
        self.check_keeping(certificate, drop)
    }

    /// Checks a certificate, and hands the theorem of each valid proof to `keep`.
    pub(super) fn check_keeping(
        &self,
        certificate: &Certificate,
        keep: impl FnMut(Theorem),
    ) -> Vec<Check> {
        let entries = &certificate.entries;
        let results = entries.iter().zip(check_all(entries, &self.document, keep));
        let checked =
            results.map(|(entry, validity)| Check { theorem: entry.name.clone(), validity });
        let present: HashSet<&str> = entries.iter().map(|entry| &*entry.name).collect();
        let questions = self.document.questions.iter().map(|question| &*question.statement.name);
        let missing = self.theorems().chain(questions).filter(|name| !present.contains(name));
        let missing =
            missing.map(|name| Check { theorem: name.to_owned(), validity: Validity::Missing });
        checked.chain(missing).collect()
    }
}

/// One result for each entry. A lemma counts as proved only through an earlier valid entry.
fn check_all(
    entries: &[Entry],
    document: &Document,
    mut keep: impl FnMut(Theorem),
) -> Vec<Validity> {
    let questions = document.questions.iter();
    let asked: HashMap<_, _> = questions.clone().map(|one| (&one.statement.name, one)).collect();
    // A `find` is a theorem too, which a counterexample shows to have no solution.
    let finds = questions.filter(|one| one.kind == QuestionKind::Find).map(|one| &one.statement);
    let statements: HashMap<_, _> =
        (document.statements.iter().chain(finds)).map(|one| (&one.name, one)).collect();
    let (mut seen, mut lemmas) = (HashSet::new(), Lemmas::default());
    let invalid = |why: &str| Validity::Invalid(brief(why));
    let validities = entries.iter().map(|entry| {
        let shown = match (&entry.answer, statements.get(&entry.name)) {
            (Some(_), _) => match (asked.get(&entry.name)).and_then(|question| check_answer(entry, question, &lemmas)) {
                Some(shown) => shown,
                None => return invalid("its `answer` is not terms of the sorts that a question of this name asks for"),
            },
            (None, None) => return invalid("the input has no theorem of this name"),
            _ if !seen.insert(&entry.name) => return invalid("an earlier entry has the same name"),
            (None, Some(statement)) => entry.check(statement, &lemmas),
        };
        match shown {
            Ok(Shown::True(theorem)) => {
                lemmas.add(&theorem);
                keep(theorem);
                Validity::Proved
            }
            Ok(Shown::False(_)) => Validity::Refuted,
            Ok(Shown::Independent) => Validity::Independent,
            Err(why) => invalid(&why.to_string()),
        }
    });
    validities.collect()
}

/// `None` if the entry does not hold a proved answer to `question`.
fn check_answer(
    entry: &Entry,
    question: &Question,
    lemmas: &Lemmas,
) -> Option<Result<Shown, Invalid>> {
    let saved = entry.answer.as_ref().filter(|_| entry.proof.is_some())?;
    let answers = |Question { statement, kind, .. }: &Question| {
        let terms = saved.iter().map(file::read::term);
        let claim = claim(statement, kind, &terms.collect::<Option<Vec<_>>>()?)?;
        Some(entry.check(&claim, lemmas))
    };
    // The answer may be to the variant of the question that has the known inverses.
    match answers(question) {
        plain @ (None | Some(Err(Invalid::OtherStatement(_)))) => {
            question.with_known_inverses().as_ref().and_then(answers).or(plain)
        }
        plain => plain,
    }
}

/// A message that may quote the file, as one line that is safe to print and not too long to read.
fn brief(message: &str) -> String {
    const KEPT: usize = 200;
    let head = message.char_indices().nth(KEPT);
    match head.zip(message.char_indices().nth_back(KEPT)) {
        Some(((head, _), (tail, _))) if head < tail => {
            printable(&format!("{} … {}", &message[..head], &message[tail..]))
        }
        _ => printable(message),
    }
}
