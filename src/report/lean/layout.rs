//! Breaks the lines of a declaration to fit a window.

use itertools::Itertools;

use crate::print::TIE;

/// A line, broken at any space. It starts with the indent, and its continuations with more.
pub fn filled(line: &str, indent: &str) -> String {
    let further = format!("{indent}    ");
    let options = textwrap::Options::new(100)
        .initial_indent(indent)
        .subsequent_indent(&further)
        .break_words(false)
        .word_separator(textwrap::WordSeparator::AsciiSpace)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(line, options) + "\n"
}

/// The lines of a statement, broken only after connectives and between binders.
pub fn wrapped(text: &str, indent: &str) -> String {
    let tied = |line: &str| {
        let chars = std::iter::once(',').chain(line.chars()).chain([',']).tuple_windows();
        let tie = |(before, own, after)| {
            let may_break =
                "→∧∨↔,;".contains(before) || ")]}".contains(before) && "([{".contains(after);
            if own == ' ' && !may_break { TIE } else { own }
        };
        chars.map(tie).collect::<String>()
    };
    text.lines().map(|line| filled(&tied(line), indent).replace(TIE, " ")).collect()
}
