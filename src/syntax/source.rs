//! The texts being read, and places in them.
//!
//! Invariant: a stored text or name has no control character but `\n` and `\t`, and nothing
//! invisible. So any part of it may be quoted on a terminal, and means what it looks like.

use std::borrow::Cow;

use itertools::Itertools;

use super::names::normal_name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileId(u32);

impl FileId {
    pub const FIRST: Self = Self(0);
}

/// A range of bytes in a stored text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

#[derive(Debug, Default)]
pub struct Sources {
    /// The name and the text of each file.
    files: Vec<(String, String)>,
    built_in: Vec<FileId>,
}

impl Sources {
    /// Stores a file. The text must be shorter than 1 GB, so that its offsets fit a [`Span`].
    pub fn add(&mut self, name: &str, text: &str) -> FileId {
        self.files.push((printable(name), clean(text)));
        FileId(self.files.len() as u32 - 1)
    }

    /// Adds a text that comes with the program.
    pub fn add_built_in(&mut self, name: &str, text: &str) -> FileId {
        let file = self.add(name, text);
        self.built_in.push(file);
        file
    }

    pub fn is_built_in(&self, file: FileId) -> bool {
        self.built_in.contains(&file)
    }

    pub fn file_name(&self, file: FileId) -> &str {
        &self.files[file.0 as usize].0
    }

    pub fn file_text(&self, file: FileId) -> &str {
        &self.files[file.0 as usize].1
    }

    pub fn text(&self, span: Span) -> &str {
        &self.file_text(span.file)[span.start as usize..span.end as usize]
    }

    /// The name written at `span`, with accents composed, ligatures split and primes as `'`.
    pub fn name(&self, span: Span) -> Cow<'_, str> {
        normal_name(self.text(span))
    }

    /// The text at `span` on one short line, for a message.
    pub fn quote(&self, span: Span) -> String {
        const WIDTH: usize = 60;
        let line = self.text(span).split_whitespace().take(WIDTH).join(" ");
        match line.char_indices().nth(WIDTH) {
            Some((cut, _)) => format!("{}…", &line[..cut]),
            None => line,
        }
    }

    /// The line and the column where `span` starts, counted from 1.
    pub fn position(&self, span: Span) -> (usize, usize) {
        let before = &self.file_text(span.file)[..span.start as usize];
        let column = before.chars().rev().take_while(|&c| c != '\n').count();
        (before.matches('\n').count() + 1, column + 1)
    }
}

/// Any text as one line that is safe to print.
pub fn printable(text: &str) -> String {
    text.chars().map(visible).collect()
}

/// Shows a control character as its picture, such as `␛`.
fn visible(c: char) -> char {
    match c {
        '\0'..='\x1f' => char::from_u32(0x2400 + c as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7f' => '␡',
        // The second and third ranges reorder the text around them.
        '\u{80}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ => c,
    }
}

fn clean(text: &str) -> String {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n' | b'\t')) {
        return text.to_owned();
    }
    // Old Windows tools end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a').replace("\r\n", "\n");
    let cleaned = text.chars().filter_map(|c| match c {
        '\n' | '\t' => Some(c),
        '\r' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\x0b' | '\x0c' => Some(' '),
        '\u{ad}'
        | '\u{61c}'
        | '\u{200b}'..='\u{200f}'
        | '\u{2060}'
        | '\u{2061}'
        | '\u{fe00}'..='\u{fe0f}'
        | '\u{feff}' => None,
        // The invisible product sign of MathML separates two names.
        '\u{2062}' => Some(' '),
        _ if c.is_whitespace() && !c.is_control() => Some(' '),
        _ => Some(visible(c)),
    });
    cleaned.collect()
}
