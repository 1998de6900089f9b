//! Lexes marks, the postfix superscripts: after `^`, or in superscript characters as pasted from a
//! paper.

use super::names::word_length;
use super::tree::Mark;

const SUPERSCRIPT_DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

pub(super) const ALL_MARKS: &str = "the marks are `^*`, `^T`, `^C`, `^†`, `^#`, `^D`, whole numbers as in `^2` and `^-1`, and natural numbers as in `^n` and `^(n + 1)`";

/// The mark at the start of `text`, which follows a `^`, and its length.
pub(super) fn after_caret(text: &str) -> Option<(Mark, usize)> {
    let roots = [("{1/2}", false), ("(1/2)", false), ("{-1/2}", true), ("(-1/2)", true)];
    let (mark, rest) = match text.trim_start().strip_prefix('{') {
        _ if let Some(root) = roots.iter().find(|root| text.starts_with(root.0)) => {
            (Mark::Root(root.1), &text[root.0.len()..])
        }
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
            "D" => Mark::Drazin,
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
        'ᴰ' => (Mark::Drazin, chars.as_str()),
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

/// Whether `text`, which follows a `^`, starts like an exponent with names in it.
pub(super) fn is_symbolic(text: &str) -> bool {
    let text = text.trim_start();
    let Some(inner) = text.strip_prefix(['{', '(']) else {
        return word_length(text) > 0;
    };
    let end = inner.find(['}', ')']).unwrap_or(0);
    inner[..end].contains(char::is_alphabetic)
        && inner[..end].chars().all(|c| c.is_alphanumeric() || " +-−*_'(".contains(c))
        && !inner.trim_start().starts_with(['-', '−', '*'])
        && !matches!(inner[..end].trim(), "T" | "H" | "C" | "D")
}

/// The mark that was probably meant by a word after `^` that is not a natural number.
pub fn meant(word: &str) -> Option<String> {
    Some(match word {
        "dagger" | "dag" => "write `^†` or `^+`".to_owned(),
        "t" | "top" | "tr" => "write `^T` for the transpose".to_owned(),
        "h" | "star" | "ast" => "write `^*` for the adjoint".to_owned(),
        "c" => "write `^C` for the conjugate".to_owned(),
        "d" => "write `^D` for the Drazin inverse".to_owned(),
        "g" => INNER_INVERSE.to_owned(),
        _ if word.starts_with(['T', 'H', 'C', 'D']) && (2..40).contains(&word.len()) => {
            format!("put a space after the mark: `^{} {}`", &word[..1], &word[1..])
        }
        _ => return None,
    })
}

const INNER_INVERSE: &str =
    "write `inner_inv(A)` for a generalised inverse, and `A^-1` for the inverse";

/// What to write instead of `text`, which follows a `^` and is no mark and no exponent.
pub(super) fn advice(text: &str) -> String {
    let text = text.trim_start();
    let inner = text.trim_start_matches(['{', '(', ' ']);
    let is_bare_minus = (inner.strip_prefix(['-', '−', '–']))
        .is_some_and(|rest| !rest.starts_with(char::is_alphanumeric));
    match inner.chars().next() {
        Some('-') if inner[1..].starts_with(['T', 'H', '*']) => {
            format!("write one mark after the other: `^-1^{}`", &inner[1..2])
        }
        Some('-') if inner[1..].starts_with(char::is_alphabetic) => "write `(A^-1)^n`".to_owned(),
        _ if is_bare_minus || text.trim_start_matches('{').starts_with("(1)") => {
            INNER_INVERSE.to_owned()
        }
        Some(first) if !first.is_ascii() => {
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
