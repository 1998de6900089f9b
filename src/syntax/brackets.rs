//! Tells the uses of square brackets apart: the object of an identity, and a block matrix.

use super::token::Token;
use super::{Fault, Sources, Span};

type Tokens = [(Token, Span)];

/// Marks the `[` of each `I[U]`, and each `;` that ends a row and not an item.
pub(super) fn settle(tokens: &mut Tokens, sources: &Sources) -> Result<(), Fault> {
    let mut open = Vec::new();
    for at in 0..tokens.len() {
        match tokens[at].0 {
            Token::OpenBracket => {
                open.push(at);
                if is_index(tokens, at, sources) {
                    tokens[at].0 = Token::OpenIndex;
                }
            }
            Token::CloseBracket => {
                let start = open.pop().ok_or_else(|| {
                    Fault::new(tokens[at].1, "this `]` closes nothing")
                        .help("delete it, or add its `[`")
                })?;
                if let Some((fault, true)) = without_commas(&tokens[start..], sources) {
                    return Err(fault);
                }
            }
            Token::Semicolon if !open.is_empty() => tokens[at].0 = Token::RowEnd,
            _ => {}
        }
    }
    open.first().map_or(Ok(()), |&at| {
        Err(Fault::new(tokens[at].1, "this `[` is never closed").help("add its `]`"))
    })
}

/// Whether the `[` at `at` follows a name and holds one name, or touches `I` and holds a direct sum.
fn is_index(tokens: &Tokens, at: usize, sources: &Sources) -> bool {
    let Some(&(Token::Name, name)) = at.checked_sub(1).map(|before| &tokens[before]) else {
        return false;
    };
    let is_object = |(token, _): &&(Token, Span)| {
        matches!(token, Token::Name | Token::Number | Token::Plus | Token::DirectSum)
    };
    let length = tokens[at + 1..].iter().take_while(is_object).count();
    let is_identity = name.end == tokens[at].1.start && sources.text(name) == "I";
    matches!(tokens.get(at + 1 + length), Some((Token::CloseBracket, _)))
        && (length == 1 || is_identity)
}

/// Recognises a block that is written as in MATLAB, with spaces between its entries. `tokens` start at
/// a `[`. Also returns whether an entry is `0`, which leaves no doubt.
pub(super) fn without_commas(tokens: &Tokens, sources: &Sources) -> Option<(Fault, bool)> {
    /// Longer blocks are not looked at, so that nested ones take linear time.
    const LONGEST: usize = 400;
    (tokens[0].0 == Token::OpenBracket).then_some(())?;
    let (mut depth, mut counts, mut has_zero, mut text) = (0, vec![1], false, "[".to_owned());
    for at in 1..tokens.len().min(LONGEST) {
        let ((before, left), (token, span)) = (tokens[at - 1], tokens[at]);
        let is_spaced = left.end < span.start;
        let is_negation = token == Token::Minus
            && tokens.get(at + 1).is_some_and(|next| next.1.start == span.end);
        match token {
            _ if depth > 0 => {}
            // A sum with spaces around its sign shows that the spaces do not separate entries.
            Token::Comma => return None,
            Token::Plus | Token::Minus if is_spaced && !is_negation => return None,
            Token::RowEnd => counts.push(1),
            Token::CloseBracket => {
                let columns = counts
                    .iter()
                    .all(|&count| count == counts[0] && count > 1)
                    .then_some(counts[0])?;
                let message = format!(
                    "each row of this block is read as one product, and not as {columns} entries"
                );
                let help = match counts.len() {
                    1 => format!("write `[{text}]]` for a row; put a product in parentheses"),
                    _ => format!("write `{text}]`; put a product that is one entry in parentheses"),
                };
                return Some((Fault::new(tokens[0].1.to(span), message).help(help), has_zero));
            }
            _ if is_spaced && before.ends_factor() && (token.starts_factor() || is_negation) => {
                *counts.last_mut()? += 1;
                text.push(',');
            }
            _ => {}
        }
        has_zero |= depth == 0 && sources.text(span) == "0";
        text.extend([if is_spaced && at > 1 { " " } else { "" }, sources.text(span)]);
        depth += token.nesting();
    }
    None
}
