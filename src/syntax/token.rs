//! Splits a text into tokens, taking each sign in every spelling that people type or paste.

use logos::Logos;

use super::names::{normal_name, word_length};
use super::tree::Mark;
use super::{Fault, FileId, Sources, Span, foreign, marks};

/// Words that are never the name of an operator, an object or a definition.
pub const RESERVED_WORDS: [&str; 7] = ["forall", "exists", "not", "and", "or", "true", "false"];

/// Words that start an item, and are names anywhere else.
pub const ITEM_WORDS: [&str; 12] = [
    "theorem",
    "lemma",
    "given",
    "assume",
    "def",
    "function",
    "with",
    "use",
    "simplify",
    "expand",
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
    Expand,
    Find,
    Eliminate,
    Using,
    Some,
    Scalar,
    Natural,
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
    #[regex("<|≺")]
    Less,
    #[regex("<=|≤|⩽|≦|⪯|≼")]
    AtMost,
    #[regex(">|≻")]
    Greater,
    #[regex(">=|≥|⩾|≧|⪰|≽")]
    AtLeast,
    /// A `^` before an exponent that is not a number.
    Caret,
    #[token("⊕")]
    DirectSum,
    /// The `/` of a fraction such as `1/2`.
    Fraction,
    /// The `[` of `I[U]`.
    OpenIndex,
    /// A `;` inside square brackets.
    RowEnd,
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
    #[regex(r"==|==>|<==>|-->|<-->|<>|/=|~=|=<|/\\|\\/|/\*|\*\*|∃!")]
    Other,
}

impl Token {
    pub(super) fn starts_factor(self) -> bool {
        matches!(self, Self::Name | Self::Number | Self::Open | Self::OpenBracket)
    }

    /// Whether the token is a relation, a connective, a quantifier or a truth value.
    pub(super) fn is_logical(self) -> bool {
        use Token::*;
        self.is_relation()
            || matches!(self, Not | And | Or | Arrow | Iff | Forall | Exists | True | False)
    }

    pub(super) fn is_relation(self) -> bool {
        use Token::*;
        matches!(self, Equal | Unequal | Less | AtMost | Greater | AtLeast)
    }

    /// By how much the token changes the number of open brackets.
    pub(super) fn nesting(self) -> i32 {
        match self {
            Self::Open | Self::OpenBracket | Self::OpenIndex => 1,
            Self::Close | Self::CloseBracket => -1,
            _ => 0,
        }
    }

    pub(super) fn ends_factor(self) -> bool {
        matches!(self, Self::Name | Self::Number | Self::Close | Self::CloseBracket | Self::Mark(_))
    }
}

pub(super) fn tokens(sources: &Sources, file: FileId) -> Result<Vec<(Token, Span)>, Fault> {
    let text = sources.file_text(file);
    let mut lexer = Token::lexer(text);
    let mut tokens = Vec::with_capacity(text.len() / 3);
    let mut in_braces = false;
    while let Some(token) = lexer.next() {
        let std::ops::Range { start, end } = lexer.span();
        let span = |length: usize| Span { file, start: start as u32, end: (start + length) as u32 };
        let (before, rest) = text.split_at(start);
        if rest.starts_with(['|', '<', '⟨', '[']) {
            foreign::check_compound(before, rest, span)?;
        }
        let (token, length) = match token.unwrap_or(Token::Other) {
            Token::Comment => continue,
            Token::Decimal => return Err(foreign::decimal(lexer.slice(), span(end - start))),
            Token::Other
                if rest.starts_with('{') && matches!(tokens.last(), Some((Token::Caret, _))) =>
            {
                in_braces = true;
                (Token::Open, 1)
            }
            Token::Other if rest.starts_with('}') && std::mem::take(&mut in_braces) => {
                (Token::Close, 1)
            }
            Token::Other => word_or_mark(before, rest, lexer.slice(), span)?,
            token => (token, end - start),
        };
        lexer.bump((start + length).saturating_sub(end));
        tokens.push((token, span(length)));
    }
    Ok(tokens)
}

/// Lexes the name, keyword or mark that starts `rest`, with its length. `sign` is what `logos` matched.
fn word_or_mark(
    before: &str,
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
            return Err(foreign::backslash("", command, |length| {
                span(rest.len() - command.len() + length)
            }));
        }
        foreign::check_exponent(before, raised, span(caret))?;
        return Ok((Token::Caret, caret));
    }
    if let Some((mark, length)) = marks::superscript(rest) {
        return Ok((Token::Mark(mark), length));
    }
    if sign == "\\" {
        return Err(foreign::backslash(before, &rest[1..], |length| span(1 + length)));
    }
    Err(foreign::sign(before, sign, &rest[sign.len()..], span(sign.len())))
}
