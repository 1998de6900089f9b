//! Which characters make up a name.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The length in bytes of the name or keyword at the start of `text`, or 0.
pub fn word_length(text: &str) -> usize {
    let is_letter = |c: char| c == '_' || c.is_alphabetic() && !is_superscript(c);
    let is_digit = |c: char| c.is_numeric() && !is_superscript(c) && !is_fraction(c);
    if !text.starts_with(is_letter) {
        return 0;
    }
    let rest = text.trim_start_matches(|c| {
        is_letter(c) || is_digit(c) || !c.is_ascii() && is_combining_mark(c)
    });
    text.len() - rest.trim_start_matches(is_prime).len()
}

pub fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '′' | '″' | '‴' | '’' | 'ʹ' | 'ʼ')
}

pub fn is_fraction(c: char) -> bool {
    matches!(c, '¼'..='¾' | '⅐'..='⅟')
}

/// Whether `c` is a superscript. Unicode counts many as letters or digits, but names never contain them.
pub fn is_superscript(c: char) -> bool {
    matches!(c, '¹' | '²' | '³' | 'ʰ'..='˿' | 'ᴬ'..='ᵡ' | 'ᶛ'..='ᶿ' | '⁰'..='ⁿ')
}

/// The canonical spelling of a name: accents composed, ligatures split and primes as `'`.
pub fn normal_name(written: &str) -> Cow<'_, str> {
    if written.is_ascii() {
        return Cow::Borrowed(written);
    }
    let mut name = String::new();
    for c in written.chars() {
        match c {
            '″' => name.push_str("''"),
            '‴' => name.push_str("'''"),
            'ﬀ'..='ﬆ' => name.extend(c.nfkc()),
            _ if is_prime(c) => name.push('\''),
            _ => name.push(c),
        }
    }
    // Composing comes last, since the end of a split ligature may take an accent.
    Cow::Owned(name.nfc().collect())
}
