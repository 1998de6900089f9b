//! Guesses what was meant by a name that nothing binds.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use crate::syntax::{ITEM_WORDS, RESERVED_WORDS, foreign};

/// Advice for an unbound `name` that looks like a known mistake. `is_applied` says that `(` follows it.
pub fn slip(
    name: &str,
    known: &BTreeSet<&str>,
    is_applied: bool,
    is_object: bool,
) -> Option<String> {
    let mut words = known.iter().copied().chain(RESERVED_WORDS);
    if let Some(twin) = words.find_map(|other| look_alike(name, other)) {
        return Some(twin);
    }
    let lower = name.to_lowercase();
    if lower != name && (RESERVED_WORDS.contains(&&*lower) || ITEM_WORDS.contains(&&*lower)) {
        return Some(format!("keywords are in lower case: write `{lower}`"));
    }
    if name == "expand" {
        return Some("write `expand TERM;` for a normal form, or `simplify TERM;`".to_owned());
    }
    if ITEM_WORDS.contains(&name) {
        return Some(format!("if `{name}` starts an item, end the one before it with `;`"));
    }
    if let Some(item) = foreign::item_for(&lower) {
        return Some(format!("`{name}` is not a keyword: write {item}"));
    }
    if let Some(advice) = foreign::missing_function(&lower).filter(|_| is_applied) {
        return Some(advice.to_owned());
    }
    if is_object {
        return Some(format!("`{name}` is an object; its identity is `I[{name}]`"));
    }
    if let Some(stem) = name.strip_suffix('\'').filter(|stem| known.contains(stem)) {
        return Some(format!(
            "a prime is part of a name; write `{stem}^T` for the transpose, or `{stem}^*` for the adjoint"
        ));
    }
    let is_index = |rest: &str| rest.starts_with(|c: char| c == '_' || c.is_numeric() || c == 'ₙ');
    if name.strip_prefix('I').is_some_and(is_index) {
        return Some(format!("write `I` for `{name}`: the size of an identity is inferred"));
    }
    if let Some(factors) = split(name, known) {
        let product = factors.join(" ");
        return Some(format!("`{name}` is one name; write the product as `{product}`"));
    }
    let advice = match &*lower {
        "implies" | "then" => "write `->`",
        "iff" => "write `<->`",
        "if" => "write `p -> q` for \"if p then q\"",
        "id" | "identity" | "eye" => "write `I` for the identity",
        "adj" | "adjoint" => "write `A^*` for the adjoint",
        "transpose" => "write `A^T` for the transpose",
        "conj" | "conjugate" => "write `A^C` for the conjugate",
        "using" => "`using` stands between a question and a list of terms",
        _ => return None,
    };
    Some(advice.to_owned())
}

/// The candidate at the least edit distance from `name`, ignoring case, if any is close.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let length = name.chars().count();
    let allowed = (length / 3).min(3);
    let candidates =
        candidates.into_iter().filter(|other| other.chars().count().abs_diff(length) <= allowed);
    let distances = candidates
        .take(1000)
        .map(|other| (strsim::osa_distance(&name, &other.to_lowercase()), other));
    distances.filter(|&(distance, _)| distance <= allowed).min().map(|(_, other)| other)
}

/// Explains the difference between two names that are homoglyphs: they look the same, but are not.
pub fn look_alike(written: &str, other: &str) -> Option<String> {
    if written.is_ascii() && other.is_ascii()
        || !written.nfkc().map(latin).eq(other.nfkc().map(latin))
    {
        return None;
    }
    let (has, meant) = written.chars().zip(other.chars()).find(|(a, b)| a != b)?;
    Some(format!(
        "`{written}` looks like `{other}`, but has {} in place of {}",
        describe(has),
        describe(meant)
    ))
}

fn describe(c: char) -> String {
    let script = match c {
        'A'..='Z' | 'a'..='z' => "Latin ",
        '\u{370}'..='\u{3ff}' => "Greek ",
        '\u{400}'..='\u{52f}' => "Cyrillic ",
        _ => "",
    };
    format!("the {script}`{c}` (U+{:04X})", c as u32)
}

/// The Latin letter that a Cyrillic or a Greek one looks like.
fn latin(c: char) -> char {
    const FOREIGN: &str = "АВСЕНІЈКМОРЅТХУасеіјорѕхуΑΒΕΖΗΙΚΜΝΟΡΤΥΧον";
    const LATIN: &[u8] = b"ABCEHIJKMOPSTXYaceijopsxyABEZHIKMNOPTYXov";
    if c.is_ascii() {
        return c;
    }
    FOREIGN.chars().position(|foreign| foreign == c).map_or(c, |at| LATIN[at] as char)
}

/// Splits `name` into a concatenation of known names, such as `AB` into `A` and `B`.
fn split<'a>(name: &'a str, known: &BTreeSet<&str>) -> Option<Vec<&'a str>> {
    // Dynamic programming: `ends[i]` ends the longest known name at `i` after which the rest splits too.
    let mut ends = vec![None; name.len() + 1];
    for (start, _) in name.char_indices().rev() {
        ends[start] = (start + 1..=name.len()).rev().find(|&end| {
            (end == name.len() || ends[end].is_some()) && known.contains(&name[start..end])
        });
    }
    let mut factors = Vec::new();
    let mut start = 0;
    while start < name.len() {
        let end = ends[start]?;
        factors.push(&name[start..end]);
        start = end;
    }
    Some(factors)
}
