//! Writes terms and formulas as LaTeX mathematics, in pieces between which a line may be broken.
//!
//! Brackets keep their natural size, so any break between pieces is valid. Widths are estimates
//! in points, for 11-point Computer Modern.

use itertools::Itertools;

use super::letters::{symbols, words};
use crate::print::Math;

#[derive(Clone, Debug, Default)]
pub struct Piece {
    pub latex: String,
    pub width: f64,
    /// How loosely it binds, if it is a sign between two terms or formulas, and otherwise 0. A line
    /// is best broken before the loosest.
    looseness: u8,
}

const SIGNS: [(&str, &str, f64); 20] = [
    ("+", "+", 13.5),
    ("-", "-", 13.5),
    ("=", "=", 14.6),
    ("!=", r"\ne", 14.6),
    ("<", "<", 14.6),
    (">", ">", 14.6),
    ("<=", r"\le", 14.6),
    (">=", r"\ge", 14.6),
    ("/", "/", 5.5),
    ("->", r"\implies", 31.0),
    ("<->", r"\iff", 33.0),
    ("and", r"\ \text{ and }\ ", 32.0),
    ("or", r"\ \text{ or }\ ", 25.0),
    ("not", r"\text{not }", 20.0),
    ("forall", r"\forall", 6.1),
    ("exists", r"\exists", 6.1),
    ("scalar", r"\text{ scalar }", 36.0),
    ("natural", r"\text{ natural }", 42.0),
    ("true", r"\text{true}", 22.0),
    ("false", r"\text{false}", 22.0),
];

impl Piece {
    pub fn new(latex: impl Into<String>, width: f64) -> Self {
        Self { latex: latex.into(), width, looseness: 0 }
    }

    pub fn sign(text: &str) -> Self {
        let known = SIGNS.iter().find(|(own, ..)| *own == text);
        let &(_, latex, width) = known.expect("each sign that is printed is listed");
        Self {
            looseness: match text {
                "+" | "-" => 1,
                "=" | "!=" | "<" | ">" | "<=" | ">=" => 2,
                "and" | "or" | "->" | "<->" => 3,
                _ => 0,
            },
            ..Self::new(latex, width)
        }
    }

    fn push(&mut self, latex: &str, width: f64) {
        self.latex += latex;
        self.width += width;
    }
}

/// A label such as `(H1)` or `(E2)^*`, for use outside mathematics.
pub fn label(label: &Math) -> String {
    match marks(label) {
        (Math::Row(list), _) => list.iter().filter(|one| is_label(one)).map(self::label).join(", "),
        (base, marks) if marks.is_empty() => words(&base.to_string()),
        (base, marks) => format!(
            "{}$^{{{}}}$",
            words(&base.to_string()),
            marks.into_iter().map(mark).collect::<String>()
        ),
    }
}

pub fn is_label(math: &Math) -> bool {
    matches!(marks(math).0, Math::Label(_))
}

/// Splits an expression into its base and its superscript marks, in order.
fn marks(math: &Math) -> (&Math, Vec<&str>) {
    let Math::Raised(inner, last) = math else {
        return (math, Vec::new());
    };
    let (base, mut all) = marks(inner);
    all.push(last);
    (base, all)
}

pub fn text_width(text: &str) -> f64 {
    text.chars().map(|c| if c.is_uppercase() { 8.4 } else { 5.6 }).sum()
}

fn mark(text: &str) -> String {
    match text {
        "†" => r"\dagger ".to_owned(),
        "#" => r"\#".to_owned(),
        "T" | "C" | "D" => format!(r"\mathsf{{{text}}}"),
        _ => text.chars().filter(|c| c.is_ascii_digit() || matches!(c, '-' | '*' | '+')).collect(),
    }
}

/// Typesets a name such as `A`, `A_1`, `AB` or `is_pinv`, with any primes.
fn name(text: &str, is_applied: bool) -> Piece {
    let bare = text.trim_end_matches('\'');
    let (stem, index) = bare.split_once('_').unwrap_or((bare, ""));
    let (stem, whole) = (symbols(stem), symbols(bare));
    let size = |symbols: &[String]| {
        symbols.iter().map(|s| if s.starts_with(r"\langle") { 32.0 } else { 0.0 }).sum::<f64>()
    };
    let width = text_width(text) + size(&whole);
    let (latex, width) = match &stem[..] {
        [letter] if whole.len() == 1 => (letter.clone(), width + 0.3),
        [letter] if !index.is_empty() && !index.contains('_') => {
            (format!("{letter}_{{{}}}", symbols(index).concat()), width - 5.6)
        }
        _ if is_applied => (format!(r"\mathrm{{{}}}", whole.concat()), width),
        _ => (format!(r"\mathinner{{\mathit{{{}}}}}", whole.concat()), width + 3.6),
    };
    Piece::new(latex + &text[bare.len()..], width)
}

/// Typesets `math` as one or more pieces, between which a line may be broken.
pub fn pieces(math: &Math) -> Vec<Piece> {
    match math {
        _ if is_label(math) => {
            vec![Piece::new(
                format!(r"\,\text{{{}}}\,", label(math)),
                text_width(&math.to_string()) + 4.0,
            )]
        }
        Math::Name(text) if text == "_" => vec![Piece::new(r"{\cdot}", 4.0)],
        Math::Name(text) | Math::Label(text) => vec![name(text, false)],
        Math::Number(value) => number(&value.to_string()),
        Math::Sign(sign) => vec![Piece::sign(sign)],
        Math::To => vec![Piece::new(r"\to", 17.0)],
        Math::Stop(':') => vec![Piece::new(r"\colon", 8.0)],
        Math::Stop('.') => vec![Piece::new(r".\ ", 7.0)],
        Math::Stop(_) => vec![Piece::new(",", 4.6)],
        Math::Negative(inner) => enclosed(("{-}", 8.5), pieces(inner), ("", 0.0)),
        Math::Raised(..) => raised(math),
        Math::Power(parts) => {
            let exponent = pieces(&parts[1]);
            let latex = format!("^{{{}}}", joined(&exponent));
            enclosed(("", 0.0), pieces(&parts[0]), (&latex, 0.7 * width(&exponent)))
        }
        Math::Entry(of, row, column) => {
            let gap = if row.max(column) > &9 { "," } else { "" };
            let of = pieces(of);
            let latex = format!("{{{}}}_{{{row}{gap}{column}}}", joined(&of));
            vec![Piece::new(latex, width(&of) + 9.0)]
        }
        Math::Block(columns, entries) => vec![block(*columns, entries)],
        Math::Row(parts) => {
            let mut all: Vec<Piece> = Vec::new();
            for part in parts {
                match (part, all.last_mut(), pieces(part)) {
                    (Math::Stop(_), Some(last), own) => last.push(&own[0].latex, own[0].width),
                    (_, _, own) => all.extend(own),
                }
            }
            all.extend(all.is_empty().then(Piece::default));
            all
        }
        Math::Group(inner) => grouped(pieces(inner)),
        Math::Call(function, arguments)
            if let ("sum", [range @ Math::Row(parts), summand]) = (&**function, &arguments[..])
                && parts.contains(&Math::Sign("<")) =>
        {
            let sign = format!(r"\textstyle\sum_{{{}}} ", joined(&pieces(range)));
            enclosed(
                (&sign, 12.0 + 0.7 * width(&pieces(range))),
                grouped(pieces(summand)),
                ("", 0.0),
            )
        }
        Math::Call(function, arguments) => {
            let function = name(function, true);
            let list = Math::joined(arguments.iter().cloned(), Math::Stop(','));
            enclosed((&function.latex, function.width), grouped(pieces(&list)), ("", 0.0))
        }
        Math::Identity(object) => {
            let object = Math::joined(object.split(" + ").map(Math::name), Math::Sign("+"));
            enclosed(("I{[}", 11.7), pieces(&object), ("{]}", 3.0))
        }
    }
}

fn block(columns: usize, entries: &[Math]) -> Piece {
    let entries: Vec<Vec<Piece>> = entries.iter().map(pieces).collect();
    let widest = |column: usize| {
        entries[column..].iter().step_by(columns).map(|entry| width(entry)).fold(0.0, f64::max)
    };
    let row = |row: &[Vec<Piece>]| row.iter().map(|entry| joined(entry)).join(" & ");
    let rows = entries.chunks(columns).map(row).join(r" \\ ");
    Piece::new(
        format!(r"{{\begin{{bmatrix}} {rows} \end{{bmatrix}}}}"),
        (0..columns).map(|column| widest(column) + 10.0).sum(),
    )
}

fn enclosed(before: (&str, f64), mut pieces: Vec<Piece>, after: (&str, f64)) -> Vec<Piece> {
    pieces[0].latex.insert_str(0, before.0);
    pieces[0].width += before.1;
    let last = pieces.len() - 1;
    pieces[last].push(after.0, after.1);
    pieces
}

fn grouped(pieces: Vec<Piece>) -> Vec<Piece> {
    enclosed(("(", 4.6), pieces, (")", 4.6))
}

fn number(text: &str) -> Vec<Piece> {
    /// The most digits in one piece, so that a line may be broken inside a longer number.
    const DIGITS: usize = 30;
    if let Some((above, below)) = text.split_once('/').filter(|_| text.len() < DIGITS) {
        return vec![Piece::new(format!(r"\tfrac{{{above}}}{{{below}}}"), 4.0 * text.len() as f64)];
    }
    let parts =
        (0..text.len()).step_by(DIGITS).map(|start| &text[start..text.len().min(start + DIGITS)]);
    parts.map(|digits| Piece::new(digits, text_width(digits))).collect()
}

/// Marks such as `^†^*` share one superscript. A number among them takes brackets instead.
fn raised(math: &Math) -> Vec<Piece> {
    let (base, marks) = marks(math);
    let is_number = |mark: &str| mark.ends_with(|c: char| c.is_ascii_digit());
    let levels = marks.chunk_by(|a, b| !is_number(a) && !is_number(b));
    levels.enumerate().fold(pieces(base), |below, (at, level)| {
        let latex = format!("^{{{}}}", level.iter().copied().map(mark).collect::<String>());
        let width = 0.5 + 4.8 * level.concat().chars().count() as f64;
        enclosed(("", 0.0), if at > 0 { grouped(below) } else { below }, (&latex, width))
    })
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
            end = (end / 3 + 1..=end).max_by_key(|&at| pieces[at].looseness).unwrap_or(end);
        }
        let continues_product = !lines.is_empty()
            && pieces[0].looseness == 0
            && pieces[0].latex.starts_with(|c: char| c.is_ascii_alphabetic());
        lines.push(format!(
            "{}{}",
            if continues_product { r"\cdot " } else { "" },
            joined(&pieces[..end])
        ));
        pieces = &pieces[end..];
    }
    lines
}

/// Typesets `math` for running text, where TeX chooses the line breaks.
pub fn inline(math: &Math) -> String {
    const SHORT: f64 = 110.0;
    let pieces = pieces(math);
    let glue = if width(&pieces) <= SHORT { " " } else { r"\allowbreak " };
    let parts: Vec<&str> = pieces.iter().map(|piece| &*piece.latex).collect();
    format!("${}$", parts.join(glue))
}
