//! Any name or sentence as LaTeX that needs no package and no font beyond the standard ones.
//!
//! Invariant: the result is ASCII, and no character of the input acts as a command.

use unicode_normalization::UnicodeNormalization;

/// The commands for the small Greek letters, from `α` on in the order of Unicode.
const SMALL_GREEK: [&str; 25] = [
    r"\alpha",
    r"\beta",
    r"\gamma",
    r"\delta",
    r"\varepsilon",
    r"\zeta",
    r"\eta",
    r"\theta",
    r"\iota",
    r"\kappa",
    r"\lambda",
    r"\mu",
    r"\nu",
    r"\xi",
    r"\mathrm{o}",
    r"\pi",
    r"\rho",
    r"\varsigma",
    r"\sigma",
    r"\tau",
    r"\upsilon",
    r"\varphi",
    r"\chi",
    r"\psi",
    r"\omega",
];
const OTHER_LETTERS: [(char, &str); 19] = [
    ('Γ', r"\Gamma"),
    ('Δ', r"\Delta"),
    ('Θ', r"\Theta"),
    ('Λ', r"\Lambda"),
    ('Ξ', r"\Xi"),
    ('Π', r"\Pi"),
    ('Σ', r"\Sigma"),
    ('Υ', r"\Upsilon"),
    ('Φ', r"\Phi"),
    ('Ψ', r"\Psi"),
    ('Ω', r"\Omega"),
    ('ϕ', r"\phi"),
    ('ϵ', r"\epsilon"),
    ('ϑ', r"\vartheta"),
    ('ϱ', r"\varrho"),
    ('ϖ', r"\varpi"),
    ('ℓ', r"\ell"),
    ('ℵ', r"\aleph"),
    ('ß', r"\text{\ss}"),
];
/// The Greek capitals that LaTeX has no command for, each before the Latin one that it looks like.
const LOOKALIKES: &str = "ΑAΒBΕEΖZΗHΙIΚKΜMΝNΟOΡPΤTΧX";
const ACCENTS: [(char, &str); 10] = [
    ('\u{300}', r"\grave"),
    ('\u{301}', r"\acute"),
    ('\u{302}', r"\hat"),
    ('\u{303}', r"\tilde"),
    ('\u{304}', r"\bar"),
    ('\u{306}', r"\breve"),
    ('\u{307}', r"\dot"),
    ('\u{308}', r"\ddot"),
    ('\u{30a}', r"\mathring"),
    ('\u{30c}', r"\check"),
];

/// Typesets one character in maths mode. One that the fonts lack is written as its code point.
fn symbol(c: char) -> String {
    let other = OTHER_LETTERS.iter().find(|(own, _)| *own == c);
    let lookalike = LOOKALIKES.chars().skip_while(|&own| own != c).nth(1);
    let plain = c.nfkc().next().filter(char::is_ascii_uppercase);
    match (c, other, lookalike, plain) {
        ('_', ..) => r"\_".to_owned(),
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        ('α'..='ω', ..) => format!("{{{}}}", SMALL_GREEK[c as usize - 'α' as usize]),
        (_, Some((_, command)), ..) => format!("{{{command}}}"),
        ('Α'..='Ω', _, Some(latin), _) => format!(r"\mathrm{{{latin}}}"),
        ('ℂ' | 'ℍ' | 'ℕ' | 'ℙ' | 'ℚ' | 'ℝ' | 'ℤ' | '𝔸'..='𝕐', .., Some(latin)) =>
        {
            format!(r"\mathbb{{{latin}}}")
        }
        ('ℬ' | 'ℰ' | 'ℱ' | 'ℋ' | 'ℐ' | 'ℒ' | 'ℳ' | 'ℛ' | '𝒜'..='𝒵', .., Some(latin)) =>
        {
            format!(r"\mathcal{{{latin}}}")
        }
        ('𝐀'..='𝐙', .., Some(latin)) => format!(r"\mathbf{{{latin}}}"),
        _ => format!(r"\langle\mathtt{{{:04X}}}\rangle ", c as u32),
    }
}

/// Typesets the characters of `text` in maths mode, each with its accents.
pub fn symbols(text: &str) -> Vec<String> {
    let mut symbols: Vec<String> = Vec::new();
    for c in text.nfd() {
        match (ACCENTS.iter().find(|(own, _)| *own == c), symbols.last_mut()) {
            (Some((_, accent)), Some(base)) => *base = format!("{accent}{{{base}}}"),
            _ => symbols.push(symbol(c)),
        }
    }
    symbols
}

/// Escapes `text` for LaTeX's text mode.
pub fn words(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '_' | '#' | '%' | '&' | '{' | '}' | '$' => out.extend(['\\', c]),
            '<' | '>' | '|' => out.extend(['$', c, '$']),
            // A bracket could open or close an optional argument.
            '[' | ']' => out.extend(['{', c, '}']),
            '\\' => out += r"\textbackslash{}",
            '^' => out += r"\^{}",
            '~' => out += r"\~{}",
            '"' => out += "''",
            '`' => {}
            ' '..='~' => out.push(c),
            _ => out += &format!("${}$", symbols(&c.to_string()).concat()),
        }
    }
    out
}
