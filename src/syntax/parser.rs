//! Runs the generated parser, and turns the place where it stops into advice.

use itertools::Itertools;
use lalrpop_util::{ParseError, lalrpop_mod};

use super::doubts::{self, Doubt, Habits};
use super::token::{ITEM_WORDS, RESERVED_WORDS, Token, tokens};
use super::tree::{Item, Mark, Tree};
use super::{Fault, FileId, Sources, Span, context, foreign};

lalrpop_mod!(
    #[allow(clippy::all)]
    grammar
);

/// A file as it is written.
pub struct Parsed {
    pub tree: Tree,
    /// The items, each with the doubts about how it is read.
    pub items: Vec<(Item, Vec<Doubt>)>,
    /// Whether it writes `†` and never `^*`, as someone would who means the adjoint by it.
    pub has_only_daggers: bool,
}

pub fn parse(sources: &Sources, file: FileId) -> Result<Parsed, Fault> {
    let tokens = context::settle(tokens(sources, file)?, sources)?;
    let habits = Habits::of(&tokens);
    let is_end = |(token, _): &(Token, Span)| *token == Token::Semicolon;
    let mut tree = Tree::new(file);
    let stream = tokens.iter().map(|&(token, span)| (span.start, token, span.end));
    let (offset, expected) = match grammar::FileParser::new().parse(&mut tree, stream) {
        Ok(items) => {
            let written = tokens.split(is_end).filter(|item| !item.is_empty());
            let doubts = written.map(|item| doubts::find(item, habits, sources));
            let writes = |mark| tokens.iter().any(|(token, _)| *token == Token::Mark(mark));
            return Ok(Parsed {
                tree,
                items: items.into_iter().zip(doubts).collect(),
                has_only_daggers: writes(Mark::Dagger)
                    && !writes(Mark::Plus)
                    && !habits.writes_adjoint,
            });
        }
        Err(ParseError::UnrecognizedToken { token, expected }) => (token.0, expected),
        Err(ParseError::UnrecognizedEof { expected, .. }) => (u32::MAX, expected),
        Err(ParseError::ExtraToken { token }) => (token.0, Vec::new()),
        Err(ParseError::InvalidToken { location }) => (location, Vec::new()),
    };
    let at = tokens.partition_point(|(_, span)| span.start < offset);
    let start = tokens[..at].iter().rposition(is_end).map_or(0, |end| end + 1);
    // An empty file parses, so there is a last token.
    let (found, span) = tokens
        .get(at)
        .map_or((None, tokens[tokens.len() - 1].1), |&(token, span)| (Some(token), span));
    let stop = Stop { sources, before: &tokens[start..at], found, span, expected };
    let doubts = doubts::find(stop.before, habits, sources);
    let cause = doubts.into_iter().find(|doubt| doubt.drops_text);
    Err(cause.map_or_else(|| stop.explain(), |doubt| doubt.warning))
}

/// The context of a syntax error: where the parser stopped, and what it expected there.
struct Stop<'a> {
    sources: &'a Sources,
    /// The tokens of the current item that the parser accepted.
    before: &'a [(Token, Span)],
    /// The token that the parser rejected, or `None` at the end of the file.
    found: Option<Token>,
    span: Span,
    expected: Vec<String>,
}

impl Stop<'_> {
    fn explain(&self) -> Fault {
        self.missing_semicolon()
            .or_else(|| self.misspelt_keyword())
            .or_else(|| self.unbalanced())
            .unwrap_or_else(|| self.unexpected())
    }

    fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|name| name.trim_matches('"') == terminal)
    }

    /// Whether a whole term or formula ends just before the stop.
    fn follows_term(&self) -> bool {
        let is_declaration = matches!(
            self.before.first(),
            Some((Token::Given | Token::Function | Token::With | Token::Use | Token::Eliminate, _))
        );
        !is_declaration
            && (self.expects("and")
                || self.expects("<->")
                || self.expects(";")
                || self.expects(")") && !self.in_head())
    }

    /// Whether the stop is before the `:=` of a definition.
    fn in_head(&self) -> bool {
        matches!(self.before.first(), Some((Token::Def, _)))
            && self.before.iter().all(|(token, _)| *token != Token::Define)
    }

    /// The names of this item up to the stop, each with the number of tokens before it.
    fn names(&self) -> impl Iterator<Item = (usize, Span)> {
        let all = self.before.iter().copied().chain(self.found.map(|token| (token, self.span)));
        all.enumerate()
            .filter(|(_, (token, _))| *token == Token::Name)
            .map(|(at, (_, span))| (at, span))
    }

    fn missing_semicolon(&self) -> Option<Fault> {
        let (at, word) = self.names().find(|&(at, span)| {
            // An operator may be named like a keyword. A sign after the word suggests that this one is.
            let is_followed_by_sign =
                self.before.get(at + 1).is_some_and(|(next, _)| !next.starts_factor());
            at > 0
                && !is_followed_by_sign
                && self.before[at - 1].0.ends_factor()
                && ITEM_WORDS.contains(&self.sources.text(span))
        })?;
        let message = format!("a `;` is missing before `{}`", self.sources.text(word));
        Some(Fault::new(self.before[at - 1].1, message).help("end each item with `;`"))
    }

    fn misspelt_keyword(&self) -> Option<Fault> {
        self.names().find_map(|(at, span)| {
            let written = self.sources.name(span);
            let lower = written.to_lowercase();
            let next = self.before.get(at + 1).map(|&(_, span)| self.sources.text(span));
            let is_near = |word: &&str| {
                *word == lower
                    || word.len() > 3
                        && word.len().abs_diff(lower.len()) <= 2
                        && strsim::osa_distance(word, &lower) == 1
            };
            let fault = || Fault::new(span, format!("`{written}` is not a keyword"));
            if let Some(item) = foreign::item_for(&lower).filter(|_| at == 0) {
                return Some(fault().help(format!("write {item}")));
            }
            let keyword = match &*lower {
                "for" if matches!(next, Some("all" | "each" | "every")) => "forall",
                "for_all" | "all" => "forall",
                "and" => "and",
                "or" => "or",
                "not" => "not",
                "there" if next.is_some() => "exists",
                _ if at == 0 => ITEM_WORDS.into_iter().chain(["forall", "exists"]).find(is_near)?,
                _ => ["forall", "exists"].into_iter().find(is_near)?,
            };
            (*keyword != *written).then(|| fault().help(format!("write `{keyword}`")))
        })
    }

    fn unbalanced(&self) -> Option<Fault> {
        let mut open = Vec::new();
        for &(token, span) in self.before {
            match token {
                Token::Open => open.push(span),
                Token::Close => drop(open.pop()),
                _ => {}
            }
        }
        match (self.found, open.last()) {
            (Some(Token::Close), None) => Some(
                Fault::new(self.span, "this `)` closes nothing").help("delete it, or add its `(`"),
            ),
            (None | Some(Token::Semicolon), Some(&span)) if self.expects(")") => {
                Some(Fault::new(span, "this `(` is never closed").help("add its `)`"))
            }
            _ => None,
        }
    }

    fn unexpected(&self) -> Fault {
        let found = self.sources.quote(self.span);
        let wanted = self.wanted();
        let fault = match self.found {
            Some(Token::Arrow | Token::Iff) if self.follows_term() => {
                return Fault::new(self.span, "`->` and `<->` are mixed without parentheses")
                    .help("write `(p -> q) <-> r` or `p -> (q <-> r)`");
            }
            Some(_) => Fault::new(self.span, format!("expected {wanted}, found `{found}`")),
            None => Fault::new(
                self.span,
                format!("expected {wanted}, but the file ends after `{found}`"),
            ),
        };
        match self.advice(&found) {
            Some(advice) => fault.help(advice),
            None => fault,
        }
    }

    fn wanted(&self) -> String {
        if self.expects("theorem") {
            return "an item or a formula".to_owned();
        }
        if self.follows_term() {
            let end = [")", "]"].into_iter().find(|end| self.expects(end)).unwrap_or(";");
            return format!("a sign or `{end}`");
        }
        if self.expects("true") {
            return if self.expects("not") { "a term or a formula" } else { "a term" }.to_owned();
        }
        let is_plain = |terminal: &&String| {
            !matches!(
                terminal.trim_matches('"'),
                "scalar" | "natural" | "⊕" | "index" | "row" | "fraction"
            )
        };
        let described = self.expected.iter().filter(is_plain).map(|terminal| {
            match terminal.trim_matches('"') {
                "name" => "a name".to_owned(),
                "label" => "a name and `:`".to_owned(),
                "number" => "a number".to_owned(),
                "path" => "a path in double quotes".to_owned(),
                sign => format!("`{sign}`"),
            }
        });
        described.filter(|sign| sign != "`forall`" && sign != "`exists`").join(" or ")
    }

    /// Whether `found` continues a declaration with a size, as in `A in …` or `A: m x n`.
    fn follows_sort(&self, found: &str) -> bool {
        found == "in" || matches!(self.before, [.., (Token::Colon, _), _])
    }

    fn advice(&self, found: &str) -> Option<String> {
        let first = self.before.first().map(|(token, _)| *token);
        let in_term = self.follows_term();
        let follows_some =
            self.before.iter().rev().take(2).any(|&(_, span)| self.sources.text(span) == "some");
        let advice = match (first, self.found) {
            _ if self.expects("label") && !self.expects("true") => {
                "write `theorem NAME: FORMULA;`, where NAME is one word"
            }
            (Some(Token::Use), _) => {
                "write `use hilbert;` for a built-in theory, or `use \"file.op\";`"
            }
            (Some(Token::Function), _) => {
                "write `function f(U -> V, R): W;`, or `given c: R;` for a constant"
            }
            _ if self.in_head() => "write `def NAME := BODY;` or `def NAME(A, B) := BODY;`",
            (_, Some(Token::Dot | Token::Colon)) if follows_some => {
                "`some X. FORMULA` must be the whole body of a `def`"
            }
            _ if self.expects("name")
                && !self.expects("true")
                && RESERVED_WORDS.contains(&found) =>
            {
                return Some(format!("`{found}` is a reserved word: choose another name"));
            }
            (_, Some(Token::Less)) if !in_term && self.expects("true") => {
                "write an inner product as `x^* y`"
            }
            (_, Some(Token::DirectSum)) => "write `diag(A, B)` for the direct sum of two operators",
            (_, Some(Token::Colon))
                if self
                    .before
                    .iter()
                    .any(|(token, _)| matches!(token, Token::Scalar | Token::Natural))
                    && self.expects(",")
                    && !in_term =>
            {
                "`scalar` and `natural` cover a whole list, so declare operators in a list of their own"
            }
            (_, Some(Token::Name))
                if self.before.last().is_some_and(|last| {
                    matches!(self.sources.text(last.1), "scalar" | "natural")
                }) =>
            {
                "`scalar` and `natural` open a list of their own: `given A; given scalar s;` or `forall A. forall scalar s. …`"
            }
            (_, Some(token)) if in_term && token.is_relation() => {
                "`!=` cannot be chained; write `a != b and b != c`"
            }
            (_, Some(Token::Dot)) if in_term => {
                "end an item with `;`, and write a product as `A B`"
            }
            (_, Some(Token::Comma)) if in_term => "join formulas with `and`",
            _ if !in_term && matches!(found, "in" | "x" | "by") && self.follows_sort(found) => {
                foreign::SIZES
            }
            (_, Some(Token::Define)) => {
                "write `=` in an equation, and `def NAME := BODY;` for a definition"
            }
            (_, Some(Token::Forall | Token::Exists)) if in_term => {
                "a quantifier stands before its formula: `forall X. A X = 0`"
            }
            (Some(Token::Given), _) => "write `given A, B: U -> V, C;`",
            _ if self.expects(".") => {
                "put commas between the variables and `.` after them: `forall A, B: U -> V. FORMULA`"
            }
            _ => return None,
        };
        Some(advice.to_owned())
    }
}
