//! Translates `.op` text to LaTeX mathematics, in pieces between which a line may be broken.
//!
//! Brackets keep their natural size, so any break between pieces is valid. Widths are estimates
//! in points, for 11-point Computer Modern.

use super::letters::{symbols, words};

#[derive(Clone, Debug, Default)]
pub struct Piece {
    pub latex: String,
    pub width: f64,
    /// How loosely it binds, if it is a sign between two terms or formulas, and otherwise 0. A line
    /// is best broken before the loosest.
    looseness: u8,
}

const SIGNS: [(&str, &str, f64); 10] = [
    ("+", "+", 13.5),
    ("-", "-", 13.5),
    ("=", "=", 14.6),
    ("!=", r"\ne", 14.6),
    ("->", r"\implies", 31.0),
    ("<->", r"\iff", 33.0),
    ("and", r"\ \text{ and }\ ", 32.0),
    ("or", r"\ \text{ or }\ ", 25.0),
    ("not", r"\text{not }", 20.0),
    ("forall", r"\forall", 6.1),
];

impl Piece {
    pub fn new(latex: impl Into<String>, width: f64) -> Self {
        Self {
            latex: latex.into(),
            width,
            looseness: 0,
        }
    }

    pub fn sign(text: &str) -> Option<Self> {
        let &(_, latex, width) = SIGNS.iter().find(|(own, ..)| *own == text)?;
        Some(Self {
            looseness: match text {
                "not" | "forall" => 0,
                "+" | "-" => 1,
                "=" | "!=" => 2,
                _ => 3,
            },
            ..Self::new(latex, width)
        })
    }

    fn push(&mut self, latex: &str, width: f64) {
        self.latex += latex;
        self.width += width;
    }
}

/// A label such as `(H1)` or `(E2)^*`, for use outside mathematics.
pub fn label(text: &str) -> String {
    match text.split_once('^') {
        Some((name, marks)) => format!(
            "{}$^{{{}}}$",
            words(name),
            marks.split('^').map(mark).collect::<String>()
        ),
        None => words(text),
    }
}

pub fn text_width(text: &str) -> f64 {
    text.chars()
        .map(|c| if c.is_uppercase() { 8.4 } else { 5.6 })
        .sum()
}

fn mark(text: &str) -> String {
    match text {
        "†" => r"\dagger ".to_owned(),
        "#" => r"\#".to_owned(),
        "T" | "C" => format!(r"\mathsf{{{text}}}"),
        _ => text
            .chars()
            .filter(|c| c.is_ascii_digit() || matches!(c, '-' | '*' | '+'))
            .collect(),
    }
}

/// `A`, `A_1`, `AB` or `is_pinv`, with any primes.
fn name(text: &str, is_applied: bool) -> Piece {
    let bare = text.trim_end_matches('\'');
    let (stem, index) = bare.split_once('_').unwrap_or((bare, ""));
    let (stem, whole) = (symbols(stem), symbols(bare));
    let size = |symbols: &[String]| {
        symbols
            .iter()
            .map(|s| if s.starts_with(r"\langle") { 32.0 } else { 0.0 })
            .sum::<f64>()
    };
    let width = text_width(text) + size(&whole);
    let (latex, width) = match &stem[..] {
        [letter] if whole.len() == 1 => (letter.clone(), width + 0.3),
        [letter] if !index.is_empty() && !index.contains('_') => (
            format!("{letter}_{{{}}}", symbols(index).concat()),
            width - 5.6,
        ),
        _ if is_applied => (format!(r"\mathrm{{{}}}", whole.concat()), width),
        _ => (
            format!(r"\mathinner{{\mathit{{{}}}}}", whole.concat()),
            width + 3.6,
        ),
    };
    Piece::new(latex + &text[bare.len()..], width)
}

#[derive(Default)]
struct Translator {
    pieces: Vec<Piece>,
    /// Where each open bracket, or the name before it, stands: a piece, and a byte in it.
    open: Vec<(usize, usize)>,
    /// The same for the last factor.
    factor: (usize, usize),
    /// Whether this is the list of variables of a quantifier, where `->` is no implication.
    in_binder: bool,
}

pub fn pieces(text: &str) -> Vec<Piece> {
    let mut translator = Translator::default();
    text.split_whitespace()
        .for_each(|word| translator.word(word));
    translator.pieces
}

/// The start of `text` for which `test` holds, and the rest.
fn split(text: &str, test: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !test(c)).unwrap_or(text.len()))
}

impl Translator {
    fn push(&mut self, latex: &str, width: f64) {
        self.pieces
            .last_mut()
            .expect("a word has begun")
            .push(latex, width);
    }

    fn here(&self) -> (usize, usize) {
        (
            self.pieces.len() - 1,
            self.pieces.last().map_or(0, |piece| piece.latex.len()),
        )
    }

    fn word(&mut self, mut text: &str) {
        if text == "->" && self.in_binder {
            return self.pieces.push(Piece::new(r"\to", 17.0));
        } else if let Some(sign) = Piece::sign(text) {
            return self.pieces.push(sign);
        }
        self.pieces.push(Piece::default());
        let mut follows_name = false;
        while let Some(c) = text.chars().next() {
            let rest = &text[c.len_utf8()..];
            let is_letter =
                |c: char| !c.is_ascii() || c.is_ascii_alphanumeric() || matches!(c, '_' | '\'');
            let after_name = std::mem::replace(&mut follows_name, is_letter(c));
            text = match c {
                '^' => self.marks(text),
                '0'..='9' => self.number(text),
                _ if is_letter(c) => {
                    let (own, rest) = split(text, is_letter);
                    self.name(own, rest.starts_with('('));
                    rest
                }
                _ => {
                    self.punctuation(c, after_name);
                    rest
                }
            };
        }
    }

    fn name(&mut self, text: &str, is_applied: bool) {
        self.factor = self.here();
        let piece = match text {
            "exists" => Piece::new(r"\exists", 6.1),
            "true" | "false" => Piece::new(format!(r"\text{{{text}}}"), 22.0),
            "_" => Piece::new(r"{\cdot}", 4.0),
            _ => Piece::sign(text).unwrap_or_else(|| name(text, is_applied)),
        };
        self.push(&piece.latex, piece.width);
    }

    fn number<'t>(&mut self, text: &'t str) -> &'t str {
        /// A longer number may be broken.
        const DIGITS: usize = 30;
        self.factor = self.here();
        let (number, rest) = split(text, |c| c.is_ascii_digit() || c == '/');
        match number.split_once('/').filter(|_| number.len() < DIGITS) {
            Some((above, below)) => self.push(
                &format!(r"\tfrac{{{above}}}{{{below}}}"),
                4.0 * number.len() as f64,
            ),
            None => {
                for start in (0..number.len()).step_by(DIGITS) {
                    let digits = &number[start..number.len().min(start + DIGITS)];
                    self.pieces.extend((start > 0).then(Piece::default));
                    self.push(digits, text_width(digits));
                }
            }
        }
        rest
    }

    fn punctuation(&mut self, c: char, after_name: bool) {
        match c {
            '(' | '[' => self
                .open
                .push(if after_name { self.factor } else { self.here() }),
            ')' | ']' => self.factor = self.open.pop().unwrap_or(self.factor),
            ':' | '.' => self.in_binder = c == ':',
            _ => {}
        }
        match c {
            '(' | ')' | ',' => self.push(&c.to_string(), 4.6),
            '-' => self.push("{-}", 8.5),
            '[' => self.push("{[}", 3.0),
            ']' => self.push("{]}", 3.0),
            ':' => self.push(r"\colon", 8.0),
            '.' => self.push(r".\ ", 7.0),
            _ => self.push(&format!(r"\text{{{}}}", words(&c.to_string())), 8.0),
        }
    }

    /// Marks such as `^†^*` share one superscript. A number among them takes brackets instead.
    fn marks<'t>(&mut self, mut text: &'t str) -> &'t str {
        let mut previous = None;
        while let Some(rest) = text.strip_prefix('^') {
            let (number, after) = split(rest, |c| c.is_ascii_digit() || c == '-');
            let is_number = !number.is_empty();
            let own;
            (own, text) = match is_number {
                true => (number, after),
                false => rest.split_at(rest.chars().next().map_or(0, char::len_utf8)),
            };
            match previous.replace(is_number) {
                None => self.push("^{", 0.5),
                Some(was_number) if was_number || is_number => {
                    self.pieces[self.factor.0].latex.insert(self.factor.1, '(');
                    self.push("})^{", 9.0);
                }
                Some(_) => {}
            }
            self.push(&mark(own), 4.8 * own.chars().count() as f64);
        }
        self.push("}", 0.0);
        text
    }
}

pub fn width(pieces: &[Piece]) -> f64 {
    pieces.iter().map(|piece| piece.width).sum()
}

pub fn joined(pieces: &[Piece]) -> String {
    let parts: Vec<&str> = pieces.iter().map(|piece| &*piece.latex).collect();
    parts.join(" ")
}

/// Lines of at most `room`, broken before a sign where one is near.
pub fn lines(mut pieces: &[Piece], room: f64) -> Vec<String> {
    let mut lines = Vec::new();
    while !pieces.is_empty() {
        let mut used = 0.0;
        let fitting = pieces.iter().take_while(|piece| {
            used += piece.width;
            used <= room
        });
        let mut end = fitting.count().max(1);
        if end < pieces.len() {
            end = (end / 3 + 1..=end)
                .max_by_key(|&at| pieces[at].looseness)
                .unwrap_or(end);
        }
        let continues_product = !lines.is_empty()
            && pieces[0].looseness == 0
            && pieces[0]
                .latex
                .starts_with(|c: char| c.is_ascii_alphabetic());
        lines.push(format!(
            "{}{}",
            if continues_product { r"\cdot " } else { "" },
            joined(&pieces[..end])
        ));
        pieces = &pieces[end..];
    }
    lines
}

/// For running text, where TeX chooses the breaks.
pub fn inline(text: &str) -> String {
    const SHORT: f64 = 110.0;
    let pieces = pieces(text);
    let glue = if width(&pieces) <= SHORT {
        " "
    } else {
        r"\allowbreak "
    };
    let parts: Vec<&str> = pieces.iter().map(|piece| &*piece.latex).collect();
    match parts.is_empty() {
        true => String::new(),
        false => format!("${}$", parts.join(glue)),
    }
}
