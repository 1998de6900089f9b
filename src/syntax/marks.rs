//! Lexes marks, the postfix superscripts: after `^`, or in superscript characters as pasted from a
//! paper.

use super::names::word_length;
use super::tree::Mark;

const SUPERSCRIPT_DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

pub(super) const ALL_MARKS: &str =
    "the marks are `^*`, `^T`, `^C`, `^†`, `^#`, and whole numbers as in `^2` and `^-1`";

/// The mark at the start of `text`, which follows a `^`, and its length.
pub(super) fn after_caret(text: &str) -> Option<(Mark, usize)> {
    let (mark, rest) = match text.trim_start().strip_prefix('{') {
        Some(inside) => {
            let (mark, rest) = plain(inside.trim_start())?;
            (mark, rest.trim_start().strip_prefix('}')?)
        }
        None => plain(text.trim_start())?,
    };
    Some((mark, text.len() - rest.len()))
}

fn plain(text: &str) -> Option<(Mark, &str)> {
    let digit = |c: char| c.to_digit(10);
    let mut chars = text.chars();
    let mark = match chars.next()? {
        '*' | '∗' | '⋆' | '＊' => Mark::Adjoint,
        '†' => Mark::Dagger,
        '+' => Mark::Plus,
        '#' | '♯' => Mark::Sharp,
        '⊤' | '⊺' => Mark::Transpose,
        '-' | '−' | '–' | '‐' | '‑' => {
            return inverse_power(chars.as_str().trim_start(), digit);
        }
        '0'..='9' => return exponent(text, digit).map(|(n, rest)| (Mark::Power(n), rest)),
        _ => match &text[..word_length(text)] {
            "H" => Mark::Adjoint,
            "T" => Mark::Transpose,
            "C" => Mark::Conjugate,
            _ => return None,
        },
    };
    Some((mark, chars.as_str()))
}

/// The mark in superscript characters at the start of `text`, and its length.
pub(super) fn superscript(text: &str) -> Option<(Mark, usize)> {
    let digit = |c: char| SUPERSCRIPT_DIGITS.chars().position(|d| d == c).map(|d| d as u32);
    let mut chars = text.chars();
    let (mark, rest) = match chars.next()? {
        '†' => (Mark::Dagger, chars.as_str()),
        '⁺' => (Mark::Plus, chars.as_str()),
        '♯' => (Mark::Sharp, chars.as_str()),
        'ᵀ' | '⊤' | '⊺' => (Mark::Transpose, chars.as_str()),
        'ᴴ' => (Mark::Adjoint, chars.as_str()),
        'ᶜ' => (Mark::Conjugate, chars.as_str()),
        '⁻' => inverse_power(chars.as_str(), digit)?,
        _ => exponent(text, digit).map(|(n, rest)| (Mark::Power(n), rest))?,
    };
    Some((mark, text.len() - rest.len()))
}

fn inverse_power(text: &str, digit: impl Fn(char) -> Option<u32>) -> Option<(Mark, &str)> {
    let (n, rest) = exponent(text, digit)?;
    Some((if n == 0 { Mark::Power(0) } else { Mark::InversePower(n) }, rest))
}

fn exponent(text: &str, digit: impl Fn(char) -> Option<u32>) -> Option<(u32, &str)> {
    let rest = text.trim_start_matches(|c| digit(c).is_some());
    let digits = text[..text.len() - rest.len()].chars().filter_map(&digit);
    let value = digits.reduce(|n, d| n.saturating_mul(10).saturating_add(d))?;
    Some((value, rest))
}

/// What to write instead of `text`, which follows a `^` and is no mark.
pub(super) fn advice(text: &str) -> String {
    let text = text.trim_start();
    let inner = text.trim_start_matches(['{', '(', ' ']);
    let word = &inner[..word_length(inner)];
    let is_bare_minus = (inner.strip_prefix(['-', '−', '–']))
        .is_some_and(|rest| !rest.starts_with(char::is_alphanumeric));
    let is_inner_inverse =
        is_bare_minus || word == "g" || text.trim_start_matches('{').starts_with("(1)");
    match (inner.chars().next(), word) {
        (_, "dagger" | "dag") => "write `^†` or `^+`".to_owned(),
        (_, "t" | "top" | "tr") => "write `^T` for the transpose".to_owned(),
        (_, "h" | "star" | "ast") => "write `^*` for the adjoint".to_owned(),
        (_, "c") => "write `^C` for the conjugate".to_owned(),
        (Some(first @ ('T' | 'H' | 'C')), _) if (2..40).contains(&word.len()) => {
            format!("put a space after the mark: `^{first} {}`", &word[1..])
        }
        (Some('-'), _) if inner[1..].starts_with(['T', 'H', '*']) => {
            format!("write one mark after the other: `^-1^{}`", &inner[1..2])
        }
        _ if inner.starts_with("1/2") => "name a root, as in `forall S. S^2 = A -> …`".to_owned(),
        _ if is_inner_inverse => {
            "write `inner_inv(A)` for a generalised inverse, and `A^-1` for the inverse".to_owned()
        }
        (Some(first), _) if !first.is_ascii() => {
            format!(
                "if you typed `†` here, the file is in an old encoding: save it as UTF-8; {ALL_MARKS}"
            )
        }
        _ if text.starts_with('(') => format!("write no parentheses; {ALL_MARKS}"),
        _ if text.starts_with('{') => {
            format!("braces hold one mark, so write `A^†^*` for `A^{{†*}}`; {ALL_MARKS}")
        }
        _ => ALL_MARKS.to_owned(),
    }
}
