//! A `.op` file that has been read.

use std::sync::Arc;

use kernel::statement::Statement;
use miette::Diagnostic;

use super::{Options, Run};
use crate::statement::{self, Document, Loader, NoFiles, ReadError};
use crate::syntax::{Fault, Sources, Span, decode};

/// The theorems of one `.op` file, with definitions expanded and sorts inferred. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    pub(super) document: Arc<Document>,
}

impl Source {
    /// Reads `.op` text. `name` stands for it in errors and reports.
    ///
    /// The text may use the built-in theories, but no file: see [`Source::load`].
    ///
    /// ```
    /// let error = opprove::Source::read("guess.op", "forall A. A* = A").unwrap_err();
    /// assert_eq!(error.position().0, 1);
    /// ```
    pub fn read(name: &str, text: &str) -> Result<Self, ReadError> {
        Self::new(name, text, &NoFiles)
    }

    /// Reads the bytes of a file, in UTF-8, UTF-16 or Windows-1252. `loader` fetches the files
    /// that it names with `use`.
    pub fn load(name: &str, bytes: &[u8], loader: &dyn Loader) -> Result<Self, ReadError> {
        let text = decode(bytes).map_err(|error| {
            let mut sources = Sources::default();
            let (file, start, end) = (sources.add(name, ""), 0, 0);
            let help = error.help().map(|help| help.to_string());
            let fault = Fault::new(Span { file, start, end }, error.to_string());
            ReadError::new(fault.help(help.unwrap_or_default()), &sources)
        })?;
        Self::new(name, &text, loader)
    }

    fn new(name: &str, text: &str, loader: &dyn Loader) -> Result<Self, ReadError> {
        Ok(Self { name: name.into(), document: Arc::new(statement::read(name, text, loader)?) })
    }

    /// The name that it was read under.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of its theorems and lemmas, in order. A bare formula is named `statement`.
    pub fn theorems(&self) -> impl Iterator<Item = &str> {
        self.statements().iter().map(|statement| &*statement.name)
    }

    /// Whether it has no theorems and no questions, like a file of definitions.
    pub fn is_empty(&self) -> bool {
        self.document.is_empty()
    }

    /// Warnings on text that may not be read as it was meant, such as `A#`, which starts a comment.
    /// Each is also among the [warnings](crate::Report::warnings) of the theorems that it affects.
    pub fn warnings(&self) -> &[ReadError] {
        &self.document.warnings
    }

    /// Settles the theorems in order. Each is searched when the iterator is asked for its report.
    pub fn prove<'a>(&self, options: &Options) -> Run<'a> {
        Run::new(self.clone(), options.clone())
    }

    /// The statements of the theorems, followed by those of the questions.
    pub(crate) fn with_questions(&self) -> impl Iterator<Item = &Statement> {
        let questions = self.document.questions.iter();
        (self.statements().iter()).chain(questions.map(|question| &question.statement))
    }

    /// The names of the theorems and questions, which [`Options::only`] may select.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.with_questions().map(|statement| &*statement.name)
    }

    pub(crate) fn statements(&self) -> &[Statement] {
        &self.document.statements
    }
}
