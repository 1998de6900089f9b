//! What is wrong with a file: first as a [`Fault`] with spans, then, joined with its text, as a diagnostic.

use miette::{Diagnostic, LabeledSpan, NamedSource, SourceCode};

use super::{FileId, Sources, Span, printable};

/// An error or a warning with its spans. It is boxed, since each frame of the recursive passes has
/// room for one.
#[derive(Clone, Debug)]
pub struct Fault(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    message: String,
    help: Option<String>,
    span: Span,
    labels: Vec<(Span, String)>,
}

impl Fault {
    #[cold]
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), help: None, span, labels: Vec::new() }))
    }

    /// Says what to write instead.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    pub fn label(mut self, span: Span, label: impl Into<String>) -> Self {
        self.0.labels.push((span, label.into()));
        self
    }

    /// The fault as one sentence with its position, which names the file unless that is `root`.
    pub fn sentence(&self, sources: &Sources, root: FileId) -> String {
        let Details { message, help, span, .. } = &*self.0;
        let (line, column) = sources.position(*span);
        let file = match span.file == root {
            true => String::new(),
            false => format!("{}, ", sources.file_name(span.file)),
        };
        let help = help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
        format!("{file}line {line}, column {column}: {message}{help}.")
    }

    /// Moves the fault to the `call` of the definition in which it arose.
    pub fn within(mut self, span: Span, call: &str, label: String) -> Self {
        self.0.span = span;
        self.0.message = format!("in the definition of `{call}`, {}", self.0.message);
        self.label(span, label)
    }
}

/// Why a file cannot be read, with the place and what to write.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .0.message)]
pub struct ReadError(Box<Located>);

#[derive(Clone, Debug)]
struct Located {
    message: String,
    help: Option<String>,
    text: NamedSource<String>,
    labels: Vec<LabeledSpan>,
    position: (usize, usize),
}

impl ReadError {
    pub(crate) fn new(fault: Fault, sources: &Sources) -> Self {
        let Details { message, help, span, labels } = *fault.0;
        let (mut here, elsewhere): (Vec<_>, Vec<_>) =
            labels.into_iter().partition(|(at, _)| at.file == span.file);
        let inside = |at: &Span| span.start <= at.start && at.end <= span.end;
        let primary = here.iter().position(|(at, _)| inside(at)).unwrap_or_else(|| {
            here.push((span, "here".to_owned()));
            here.len() - 1
        });
        let notes = elsewhere.into_iter().map(|(at, label)| {
            let (file, (line, _)) = (sources.file_name(at.file), sources.position(at));
            format!("{file}:{line}, at `{}`: {label}", sources.quote(at))
        });
        let help: Vec<String> = help.into_iter().chain(notes).collect();

        let mut offsets: Vec<usize> =
            here.iter().flat_map(|(at, _)| [at.start as usize, at.end as usize]).collect();
        let text = shorten_long_lines(sources.file_text(span.file), &mut offsets);
        let labels = here.into_iter().enumerate().map(|(index, (_, label))| {
            let range = offsets[2 * index]..offsets[2 * index + 1];
            if index == primary {
                LabeledSpan::new_primary_with_span(Some(label), range)
            } else {
                LabeledSpan::new_with_span(Some(label), range)
            }
        });
        Self(Box::new(Located {
            message,
            help: (!help.is_empty()).then(|| help.join("\n")),
            text: NamedSource::new(printable(sources.file_name(span.file)), text),
            labels: labels.collect(),
            position: sources.position(span),
        }))
    }

    /// The name of the file that has the error, which may be one that was taken in by `use`.
    pub fn file(&self) -> &str {
        self.0.text.name()
    }

    /// The line and the column of the error, counted from 1.
    pub fn position(&self) -> (usize, usize) {
        self.0.position
    }
}

impl Diagnostic for ReadError {
    fn help(&self) -> Option<Box<dyn std::fmt::Display + '_>> {
        Some(Box::new(self.0.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(&self.0.text)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.0.labels.iter().cloned()))
    }
}

/// Keeps of each very long line only what is near one of `offsets`, and moves those to match.
/// Each pair of offsets is a span; one that covers many lines is cut to its first line.
fn shorten_long_lines(text: &str, offsets: &mut [usize]) -> String {
    const LONG: usize = 400;
    const NEAR: usize = 40;
    const MANY_LINES: usize = 8;
    for span in offsets.chunks_mut(2) {
        let covered = &text[span[0]..span[1]];
        if covered.matches('\n').count() > MANY_LINES {
            span[1] = span[0] + covered.find('\n').unwrap_or(0);
        }
    }
    let original = offsets.to_vec();
    let mut short = String::new();
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let mut skipping = false;
        for (at, c) in line.char_indices().map(|(at, c)| (start + at, c)) {
            let keep = line.len() <= LONG
                || c == '\n'
                || original.iter().any(|offset| offset.abs_diff(at) <= NEAR);
            if keep {
                short.push(c);
            } else if !skipping {
                short.push('…');
            }
            skipping = !keep;
            for (moved, _) in offsets
                .iter_mut()
                .zip(&original)
                .filter(|(_, offset)| **offset == at + c.len_utf8())
            {
                *moved = short.len();
            }
        }
        start += line.len();
    }
    short
}
