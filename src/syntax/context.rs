//! Reclassifies the tokens whose meaning depends on their neighbours.
//!
//! A word such as `given` or `using` is a keyword only where an operator of that name could
//! not stand, so that it stays free as a name. A `*` that looks like an adjoint is refused.

use super::token::Token;
use super::{Fault, Sources, Span};

pub(super) fn settle(
    mut tokens: Vec<(Token, Span)>,
    sources: &Sources,
) -> Result<Vec<(Token, Span)>, Fault> {
    super::brackets::settle(&mut tokens, sources)?;
    let mut settled = Vec::with_capacity(tokens.len());
    for item in tokens.split_inclusive(|(token, _)| *token == Token::Semicolon) {
        let start = settled.len();
        let keyword = item_keyword(item, sources);
        settled.push((keyword.unwrap_or(item[0].0), item[0].1));
        let mut rest = &item[1..];
        if matches!(keyword, Some(Token::Theorem | Token::Lemma | Token::Assume))
            && let Some(length) = label_length(rest, sources)
        {
            settled.push((Token::Label, rest[0].1.to(rest[length - 1].1)));
            rest = &rest[length..];
        }
        settled.extend(rest);
        drop_full_stop(&mut settled, start);

        let item = &mut settled[start..];
        settle_ranges(item, sources);
        settle_fractions(item);
        match keyword {
            Some(Token::Def) => settle_some(item, sources),
            Some(Token::Simplify | Token::Find) => settle_using(item, sources),
            _ => {}
        }
        check_stars(item, sources)?;
    }
    Ok(settled)
}

/// Drops the full stop that ends a sentence, as in `forall A. A = A.`.
fn drop_full_stop(settled: &mut Vec<(Token, Span)>, start: usize) {
    let closing = usize::from(settled.last().is_some_and(|last| last.0 == Token::Semicolon));
    let mut backwards = settled[start..].iter().rev().skip(closing).map(|(token, _)| token);
    let is_sentence = backwards.next() == Some(&Token::Dot)
        && (backwards.take_while(|token| !matches!(token, Token::Forall | Token::Exists)))
            .any(|token| token.is_relation() || *token == Token::Close);
    if is_sentence {
        settled.remove(settled.len() - 1 - closing);
    }
}

/// Whether an item that starts with `expand` is a question. An operator or a predicate may have
/// that name too, and start a bare formula. Only the reader can tell for `expand(A)`.
fn is_expansion(item: &[(Token, Span)]) -> bool {
    let body = match item {
        [body @ .., (Token::Semicolon, _)] => body,
        _ => item,
    };
    let is_call = body[body.len() - 1].0 == Token::Close && factor_start(body) == 1;
    // The range in `sum(k < n, TERM)` is no formula.
    let is_range = |at: usize| {
        matches!(
            body[..=at],
            [
                ..,
                (Token::Name, _),
                (Token::Open, _),
                (Token::Name, _),
                (Token::Less | Token::AtMost, _)
            ]
        )
    };
    body.len() > 1 && !is_call && (0..body.len()).all(|at| !body[at].0.is_logical() || is_range(at))
}

fn item_keyword(item: &[(Token, Span)], sources: &Sources) -> Option<Token> {
    let (token, span) = item[0];
    if token != Token::Name {
        return None;
    }
    Some(match &*sources.name(span) {
        "theorem" => Token::Theorem,
        "lemma" => Token::Lemma,
        "given" => Token::Given,
        "assume" => Token::Assume,
        "def" => Token::Def,
        "function" => Token::Function,
        "with" => Token::With,
        "use" => Token::Use,
        "simplify" => Token::Simplify,
        "expand" if is_expansion(item) => Token::Expand,
        "find" => Token::Find,
        "eliminate" => Token::Eliminate,
        _ => return None,
    })
}

/// How many tokens make the label before a `:`. A label may start with a digit, as in `2a`.
fn label_length(tokens: &[(Token, Span)], sources: &Sources) -> Option<usize> {
    let is_word =
        |span: &Span| sources.text(*span).starts_with(|c: char| c.is_alphanumeric() || c == '_');
    match tokens {
        [(Token::Mark(_), _), ..] => None,
        [(_, word), (Token::Colon, _), ..] if is_word(word) => Some(1),
        [(Token::Number, digits), (Token::Name, word), (Token::Colon, _), ..]
            if digits.end == word.start =>
        {
            Some(2)
        }
        _ => None,
    }
}

/// Marks `scalar` and `natural` where they open a list of variables. Two names in a row can mean
/// nothing else there.
fn settle_ranges(item: &mut [(Token, Span)], sources: &Sources) {
    for at in 1..item.len().saturating_sub(1) {
        let follows_some = at > 1
            && item[at - 2].0 == Token::Define
            && sources.text(item[at - 1].1) == "some"
            && matches!(item.get(at + 2), Some((Token::Dot, _)));
        let opens_list = follows_some
            || matches!(item[at - 1].0, Token::Given | Token::Forall | Token::Exists | Token::Find);
        if opens_list && item[at].0 == Token::Name && item[at + 1].0 == Token::Name {
            match sources.text(item[at].1) {
                "scalar" => item[at].0 = Token::Scalar,
                "natural" => item[at].0 = Token::Natural,
                _ => continue,
            }
            if follows_some {
                item[at - 1].0 = Token::Some;
            }
        }
    }
}

/// Marks the `/` between two numbers, unless the first is itself a divisor, as in `A / 2 / 3`.
fn settle_fractions(item: &mut [(Token, Span)]) {
    for at in 1..item.len().saturating_sub(1) {
        let is_divisor = at > 1 && matches!(item[at - 2].0, Token::Slash | Token::Fraction);
        if let [(Token::Number, _), (slash @ Token::Slash, _), (Token::Number, _)] =
            &mut item[at - 1..=at + 1]
            && !is_divisor
        {
            *slash = Token::Fraction;
        }
    }
}

fn settle_some(item: &mut [(Token, Span)], sources: &Sources) {
    if let Some(at) = item.iter().position(|(token, _)| *token == Token::Define)
        && let [
            (word @ Token::Name, span),
            (Token::Name, _),
            (Token::Dot | Token::Colon | Token::Comma, _),
            ..,
        ] = &mut item[at + 1..]
        && sources.text(*span) == "some"
    {
        *word = Token::Some;
    }
}

/// Marks the keyword `using`: the first such name that stands between two terms, outside parentheses.
fn settle_using(item: &mut [(Token, Span)], sources: &Sources) {
    let mut depth = 0;
    for at in 1..item.len().saturating_sub(1) {
        let (before, after) = (item[at - 1].0, item[at + 1].0);
        match item[at] {
            (token, _) if token.nesting() != 0 => depth += token.nesting(),
            (Token::Name, span)
                if depth == 0
                    && sources.text(span) == "using"
                    && (before.ends_factor() || matches!(before, Token::True | Token::False))
                    && (after.starts_factor() || after == Token::Minus) =>
            {
                item[at].0 = Token::Using;
                return;
            }
            _ => {}
        }
    }
}

fn check_stars(item: &[(Token, Span)], sources: &Sources) -> Result<(), Fault> {
    for at in 1..item.len() {
        let ((before, left), (token, star)) = (item[at - 1], item[at]);
        if token != Token::Times || !before.ends_factor() || before == Token::Number {
            continue;
        }
        let sign = sources.text(star);
        let factor = item.get(at + 1).filter(|(next, _)| next.starts_factor());
        let looks_like_adjoint = match (sign, factor) {
            ("*" | "∗", None) => true,
            ("*", Some((_, right))) => left.end == star.start && star.end < right.start,
            // Copying `A^* B` from a PDF gives `A∗B`.
            ("∗", Some(_)) => left.end == star.start,
            _ => false,
        };
        if looks_like_adjoint {
            let operand = sources.quote(item[factor_start(&item[..at])].1.to(left));
            let or_product = if factor.is_some() {
                format!(", or `{operand} * …` for a product")
            } else if item.get(at + 1).is_some_and(|(next, _)| *next == Token::Minus) {
                format!(", or `{operand} * (-…)` for a product")
            } else {
                String::new()
            };
            return Err(Fault::new(star, format!("`{sign}` is a product, not the adjoint"))
                .help(format!("write `{operand}^*`{or_product}")));
        }
    }
    Ok(())
}

/// Where the factor that ends `tokens` starts.
pub(super) fn factor_start(tokens: &[(Token, Span)]) -> usize {
    let mut depth = 0;
    let start = tokens.iter().rposition(|(token, _)| {
        depth -= token.nesting();
        depth == 0 && !matches!(token, Token::Mark(_) | Token::OpenIndex)
    });
    start.unwrap_or(0)
}
