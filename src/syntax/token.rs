//! Splits a text into tokens, taking each sign in every spelling that people type or paste.

use logos::Logos;
use unicode_normalization::char::is_combining_mark;

use super::source::normal_name;
use super::tree::Mark;
use super::{Fault, FileId, Sources, Span, marks};

/// Words that are never the name of an operator, an object or a definition.
pub const RESERVED_WORDS: [&str; 7] = ["forall", "exists", "not", "and", "or", "true", "false"];

/// Words that start an item, and are names anywhere else.
pub const ITEM_WORDS: [&str; 11] = [
    "theorem",
    "lemma",
    "given",
    "assume",
    "def",
    "function",
    "with",
    "use",
    "simplify",
    "find",
    "eliminate",
];

const LONGEST_NAME: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(skip r"[ \t\n]+")]
pub enum Token {
    Name,
    /// The name of a theorem or an assumption, which may be any word or number.
    Label,
    #[regex("[0-9]+")]
    Number,
    #[regex(r#"["“„][^"“”\n]*["“”]"#)]
    Path,
    Mark(Mark),

    Theorem,
    Lemma,
    Given,
    Assume,
    Def,
    Function,
    With,
    Use,
    Simplify,
    Find,
    Eliminate,
    Using,
    Some,
    True,
    False,

    #[token("∀")]
    Forall,
    #[token("∃")]
    Exists,
    #[token("¬")]
    Not,
    #[regex("∧|&|&&")]
    And,
    #[regex(r"∨|\||\|\|")]
    Or,
    #[regex("[-−–=]>|[→⇒⟶⟹]|=⇒|−→")]
    Arrow,
    #[regex("<[-−–=]>|[↔⇔⟷⟺]|⇐⇒|←→")]
    Iff,
    #[token("=")]
    Equal,
    #[regex("!=|≠|=\u{338}|\u{338}=")]
    Unequal,
    #[regex(":=|≔")]
    Define,
    #[token("+")]
    Plus,
    #[regex("[-−–‐‑]")]
    Minus,
    #[regex("[*∗·⋅∙∘◦]")]
    Times,
    #[regex("[/⁄∕]")]
    Slash,
    #[regex("[(（]")]
    Open,
    #[regex("[)）]")]
    Close,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[regex("[,，]")]
    Comma,
    #[token(".")]
    Dot,
    #[regex("[:∶：]")]
    Colon,
    #[regex("[;；\u{37e}]")]
    Semicolon,

    // The parser never sees the following.
    #[regex("(#|//)[^\n]*", allow_greedy = true)]
    Comment,
    #[regex(r"[0-9]+\.[0-9]+")]
    Decimal,
    /// The first character of a word or a mark, or a sign that the language does not have.
    #[regex(r"[^ \t\n]", priority = 0)]
    #[regex(r"==|==>|<==>|-->|<-->|<>|/=|~=|<=|>=|/\\|\\/|/\*|\*\*|∃!")]
    Other,
}

impl Token {
    pub(super) fn starts_factor(self) -> bool {
        matches!(self, Self::Name | Self::Number | Self::Open)
    }

    pub(super) fn ends_factor(self) -> bool {
        matches!(
            self,
            Self::Name | Self::Number | Self::Close | Self::CloseBracket | Self::Mark(_)
        )
    }
}

pub(super) fn tokens(sources: &Sources, file: FileId) -> Result<Vec<(Token, Span)>, Fault> {
    let text = sources.file_text(file);
    let mut lexer = Token::lexer(text);
    let mut tokens = Vec::with_capacity(text.len() / 3);
    while let Some(token) = lexer.next() {
        let std::ops::Range { start, end } = lexer.span();
        let span = |length: usize| Span {
            file,
            start: start as u32,
            end: (start + length) as u32,
        };
        let (token, length) = match token.unwrap_or(Token::Other) {
            Token::Comment => continue,
            Token::Decimal => return Err(decimal(lexer.slice(), span(end - start))),
            Token::Other => word_or_mark(&text[start..], lexer.slice(), span)?,
            token => (token, end - start),
        };
        lexer.bump((start + length).saturating_sub(end));
        tokens.push((token, span(length)));
    }
    Ok(tokens)
}

/// The token at the start of `rest`, of which the lexer has taken `sign`, and its length.
fn word_or_mark(
    rest: &str,
    sign: &str,
    span: impl Fn(usize) -> Span,
) -> Result<(Token, usize), Fault> {
    let length = word_length(rest);
    if length > 0 {
        let word = normal_name(&rest[..length]);
        if word.chars().count() > LONGEST_NAME {
            return Err(Fault::new(
                span(length),
                format!("a name may have at most {LONGEST_NAME} characters"),
            ));
        }
        let token = match &*word {
            "forall" => Token::Forall,
            "exists" => Token::Exists,
            "not" => Token::Not,
            "and" => Token::And,
            "or" => Token::Or,
            "true" => Token::True,
            "false" => Token::False,
            _ => Token::Name,
        };
        return Ok((token, length));
    }
    if let Some(raised) = rest.strip_prefix(['^', 'ˆ']) {
        let caret = rest.len() - raised.len();
        if let Some((mark, length)) = marks::after_caret(raised) {
            return Ok((Token::Mark(mark), caret + length));
        }
        let inner = raised.trim_start_matches(['{', ' ']);
        if let Some(command) = inner.strip_prefix('\\') {
            return Err(latex(command, |length| {
                span(rest.len() - command.len() + length)
            }));
        }
        return Err(
            Fault::new(span(caret), "`^` is not followed by a mark").help(marks::advice(raised))
        );
    }
    if let Some((mark, length)) = marks::superscript(rest) {
        return Ok((Token::Mark(mark), length));
    }
    if sign == "\\" {
        return Err(latex(&rest[1..], |length| span(1 + length)));
    }
    Err(foreign_sign(sign, span(sign.len())))
}

/// The length in bytes of the name or keyword at the start of `text`, or 0.
pub(super) fn word_length(text: &str) -> usize {
    let is_letter = |c: char| c == '_' || c.is_alphabetic() && !marks::is_superscript(c);
    let is_digit = |c: char| c.is_numeric() && !marks::is_superscript(c) && !is_fraction(c);
    if !text.starts_with(is_letter) {
        return 0;
    }
    let rest = text.trim_start_matches(|c| {
        is_letter(c) || is_digit(c) || !c.is_ascii() && is_combining_mark(c)
    });
    text.len() - rest.trim_start_matches(is_prime).len()
}

pub(super) fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '′' | '″' | '‴' | '’' | 'ʹ' | 'ʼ')
}

fn is_fraction(c: char) -> bool {
    matches!(c, '¼'..='¾' | '⅐'..='⅟')
}

fn decimal(written: &str, span: Span) -> Fault {
    let places = written
        .split_once('.')
        .map_or(0, |(_, places)| places.len());
    let numerator = written.replace('.', "").parse::<u64>().ok();
    let help = match numerator.zip(10u64.checked_pow(places as u32)) {
        Some((numerator, denominator)) => format!(
            "write `{}`",
            num_rational::Ratio::new(numerator, denominator)
        ),
        None => "write a fraction, such as `1/2`".to_owned(),
    };
    Fault::new(span, "numbers are whole or fractions, never decimals").help(help)
}

/// `text` follows a backslash; `span` reaches that many bytes into it.
fn latex(text: &str, span: impl Fn(usize) -> Span) -> Fault {
    let length = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let plain = match &text[..length] {
        "dagger" | "dag" => "`^†` or `^+`",
        "ast" | "star" => "`^*`",
        "top" | "intercal" => "`^T`",
        "sharp" => "`^#`",
        "" if text.starts_with('#') => "`^#`",
        "overline" | "bar" => "`A^C` for the conjugate of `A`",
        "forall" => "`forall`",
        "exists" => "`exists`",
        "neg" | "lnot" => "`not`",
        "land" | "wedge" => "`and`",
        "lor" | "vee" => "`or`",
        "to" | "rightarrow" | "Rightarrow" | "Longrightarrow" | "implies" => "`->`",
        "iff" | "leftrightarrow" | "Leftrightarrow" | "Longleftrightarrow" => "`<->`",
        "ne" | "neq" => "`!=`",
        "cdot" | "circ" | "times" => "a space between the factors",
        "frac" | "tfrac" | "dfrac" => "a fraction as `1/2`",
        "left" | "right" => "plain parentheses",
        _ => "plain text, such as `A^† B^*`, and a Greek letter as `α` or `alpha`",
    };
    Fault::new(span(length), "LaTeX is not read").help(format!("write {plain}"))
}

fn foreign_sign(sign: &str, span: Span) -> Fault {
    let first = sign.chars().next().unwrap_or(' ');
    let help = match sign {
        "==" | "≡" | "＝" => "write `=`",
        "==>" | "-->" | "↦" => "write `->`",
        "<==>" | "<-->" => "write `<->`",
        "<>" | "/=" | "~=" => "write `!=`",
        "!" | "~" => "write `not`",
        "/\\" => "write `and`",
        "\\/" => "write `or`",
        "**" => "write a power as `A^2`, and the adjoint as `A^*`",
        "×" | "@" | "•" => "write a product as `A B`",
        "—" | "―" => "write `-`",
        "⋆" | "＊" => "write the adjoint as `A^*`",
        "∃!" => "write `exists X. p(X) and forall Y. p(Y) -> Y = X`",
        "∈" => "write a sort as `A: R` or `A: U -> V`",
        "⇐" | "←" => "turn the implication round, and write `->`",
        "<" | ">" | "<=" | ">=" | "≤" | "≥" | "⊂" | "⊆" => {
            "operators have no order; for inclusions write `range_le(A, B)` or `kernel_le(A, B)`"
        }
        "{" | "}" => "group with parentheses, and write an index as `A_1` or `A1`",
        "$" => "LaTeX is not read: leave out the `$`",
        "%" | "/*" => "a comment starts with `#` or `//`",
        "\"" | "“" | "”" => "a path stands in double quotes on one line: `use \"file.op\";`",
        _ if is_prime(first) => {
            "a prime ends a name; write `^T` for the transpose, `^*` for the adjoint, and a path in double quotes"
        }
        _ if is_fraction(first) => "write a fraction as `1/2`",
        _ if marks::is_superscript(first) => marks::ALL_MARKS,
        _ if matches!(first, '␀'..='␡' | char::REPLACEMENT_CHARACTER) => {
            return Fault::new(span, "the text has a control character or a damaged one")
                .help("delete it, or save the file as plain text in UTF-8");
        }
        _ => "delete it, or put it in a comment after `#`",
    };
    let code = if sign.is_ascii() {
        String::new()
    } else {
        format!(" (U+{:04X})", first as u32)
    };
    Fault::new(span, format!("`{sign}`{code} is not part of the language")).help(help)
}
