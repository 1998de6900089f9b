//! Finds text that is read in one way and may well be meant in another.
//!
//! Such text stays part of the language, so each doubt is a warning with the place and what to write.

use super::context::factor_start;
use super::token::Token;
use super::{Fault, Sources, Span};

/// A possible misreading.
#[derive(Debug)]
pub struct Doubt {
    pub warning: Fault,
    /// Whether text was dropped as a comment. If so, that probably causes any error in the same item.
    pub drops_text: bool,
}

/// The notational habits of a file, which hint at what its writer means by an ambiguous sign.
#[derive(Clone, Copy)]
pub(super) struct Habits {
    /// Whether it writes a product of two names with a space alone.
    juxtaposes: bool,
    /// Whether it has a `+` or a `-` between spaces.
    spaces_signs: bool,
    has_naturals: bool,
    pub writes_adjoint: bool,
}

impl Habits {
    pub fn of(tokens: &[(Token, Span)]) -> Self {
        let is_sign = |token| matches!(token, Token::Plus | Token::Minus);
        Self {
            juxtaposes: (tokens.windows(2)).any(|pair| {
                matches!(pair[0].0, Token::Name | Token::Mark(_)) && pair[1].0 == Token::Name
            }),
            spaces_signs: tokens.windows(3).any(|three| {
                is_sign(three[1].0) && !touch(three[0], three[1]) && !touch(three[1], three[2])
            }),
            has_naturals: tokens
                .iter()
                .any(|(token, _)| matches!(token, Token::Natural | Token::Caret)),
            writes_adjoint: (tokens.iter())
                .any(|(token, _)| *token == Token::Mark(super::tree::Mark::Adjoint)),
        }
    }
}

fn touch((_, left): (Token, Span), (_, right): (Token, Span)) -> bool {
    left.end == right.start
}

/// The doubts about one item.
pub(super) fn find(item: &[(Token, Span)], habits: Habits, sources: &Sources) -> Vec<Doubt> {
    /// The most doubts of each kind. Each costs a pass over the item, and a few make the point.
    const MOST: usize = 3;
    let finder = Finder { item, habits, sources };
    let places = || 0..item.len();
    let comments = places().filter_map(|at| finder.comment(at)).take(MOST);
    let block =
        |at: usize| super::brackets::without_commas(&item[at..], sources).map(|found| found.0);
    let signs = places().filter_map(|at| {
        finder
            .star(at)
            .or_else(|| finder.minus_one(at))
            .or_else(|| finder.exponent(at))
            .or_else(|| block(at))
    });
    let others = finder.joined_lines().into_iter().chain(signs).take(MOST);
    let doubt = |drops_text| move |warning| Doubt { warning, drops_text };
    comments.map(doubt(true)).chain(others.map(doubt(false))).collect()
}

struct Finder<'a> {
    item: &'a [(Token, Span)],
    habits: Habits,
    sources: &'a Sources,
}

impl Finder<'_> {
    /// The text of the factor that ends with the token at `last`.
    fn factor(&self, last: usize) -> String {
        let first = factor_start(&self.item[..=last]);
        self.sources.quote(self.item[first].1.to(self.item[last].1))
    }

    /// The neighbours of the token at `at`, if it is `sign` and touches a factor on either side.
    fn tight(&self, at: usize, sign: Token) -> Option<[(Token, Span); 2]> {
        let &[before, own, after] = self.item.get(at.checked_sub(1)?..at + 2)? else {
            return None;
        };
        let fits = own.0 == sign && before.0.ends_factor() && after.0.starts_factor();
        (fits && touch(before, own) && touch(own, after)).then_some([before, after])
    }

    /// Warns of `A#` and `A//B`, which are read as `A` and a comment.
    fn comment(&self, at: usize) -> Option<Fault> {
        let (token, span) = self.item[at];
        let rest = &self.sources.file_text(span.file)[span.end as usize..];
        let sign =
            (["#", "//"].into_iter()).find(|sign| token.ends_factor() && rest.starts_with(sign))?;
        let meant = match sign {
            "#" => format!("`{}^#` for the group inverse", self.factor(at)),
            _ => "`A B^-1` for a quotient".to_owned(),
        };
        let place = Span { start: span.end, end: span.end + sign.len() as u32, ..span };
        let message = format!("`{sign}` starts a comment, so the rest of the line is not read");
        Some(Fault::new(place, message).help(format!("write {meant}, or a space before a comment")))
    }

    /// Warns of `A*A`, which is how `A^* A` is pasted from a PDF. In a file that writes other
    /// products with a space, it warns of any `A*B`.
    fn star(&self, at: usize) -> Option<Fault> {
        let [before, after] = self.tight(at, Token::Times)?;
        let sign = self.item[at].1;
        if self.sources.text(sign) != "*" || before.0 == Token::Number || after.0 == Token::Number {
            return None;
        }
        // Look back only a few tokens, so that a long product takes linear time.
        let near = &self.item[at.saturating_sub(30)..at];
        let first = factor_start(near);
        let left = self.sources.text(near[first].1.to(before.1));
        let next = self.item.get(at + 1..at + 1 + near.len() - first);
        let is_square =
            next.is_some_and(|next| self.sources.text(after.1.to(next[next.len() - 1].1)) == left);
        let is_doubtful = is_square || self.habits.juxtaposes;
        (is_doubtful && !self.habits.writes_adjoint).then(|| {
            let left = self.factor(at - 1);
            let product = match is_square {
                true => format!("`{left}^2` for the square"),
                false => "a space for a product".to_owned(),
            };
            Fault::new(sign, format!("the `*` after `{left}` is read as a product"))
                .help(format!("write `{left}^*` for the adjoint, or {product}"))
        })
    }

    /// Warns of `(A B)-1`, which is how `(A B)^-1` is pasted from a PDF. A lone `x-1` is just a
    /// polynomial.
    fn minus_one(&self, at: usize) -> Option<Fault> {
        let [before, after] = self.tight(at, Token::Minus)?;
        let (sign, next) = (self.item[at].1, self.item.get(at + 2).map(|next| next.0));
        if self.sources.text(after.1) != "1" || matches!(next, Some(Token::Slash | Token::Fraction))
        {
            return None;
        }
        let name = self.sources.text(before.1);
        let is_doubtful = next.is_some_and(Token::starts_factor)
            || match before.0 {
                Token::Close => true,
                Token::Name => {
                    let follows_factor = at > 1 && self.item[at - 2].0.ends_factor();
                    name.starts_with(char::is_uppercase)
                        || follows_factor
                        || self.habits.spaces_signs
                }
                _ => false,
            };
        is_doubtful.then(|| {
            let left = self.factor(at - 1);
            Fault::new(sign.to(after.1), format!("`{left}-1` is read as a difference"))
                .help(format!("write `{left}^-1` for the inverse, or `{left} - 1` with spaces"))
        })
    }

    /// Warns of `A^n+1` and `A^1/2`, where only the first symbol is read as the exponent.
    fn exponent(&self, at: usize) -> Option<Fault> {
        use super::tree::Mark;
        let (first, last) = match self.item[at..] {
            [
                (Token::Caret, first),
                (Token::Name, _),
                (Token::Plus | Token::Minus, _),
                (Token::Number | Token::Name, last),
                ..,
            ]
            | [
                (Token::Mark(Mark::Power(1) | Mark::InversePower(1)), first),
                (Token::Slash, _),
                (Token::Number, last),
                ..,
            ] => (first, last),
            [(Token::Mark(Mark::Power(_)), first), (Token::Name, last), ..]
                if self.habits.has_naturals =>
            {
                (first, last)
            }
            _ => return None,
        };
        let text = self.sources.text(first.to(last));
        let exponent = text.strip_prefix('^').filter(|_| !text.contains(char::is_whitespace))?;
        let fault = Fault::new(
            first.to(last),
            format!("only the start of `{text}` is read as an exponent"),
        );
        Some(fault.help(format!(
            "write `^({exponent})` for all of it, or put a space after the exponent"
        )))
    }

    /// Warns of equations on two lines that parse as one chain, with a product or a difference in
    /// the middle.
    fn joined_lines(&self) -> Option<Fault> {
        // For each open parenthesis: whether a chain has begun, and a line break in its last side.
        let mut levels: Vec<(bool, Option<usize>)> = vec![(false, None)];
        for (at, &(token, span)) in self.item.iter().enumerate().skip(1) {
            let (before, previous) = self.item[at - 1];
            let (in_chain, line_break) = levels.last_mut()?;
            let is_negation = token == Token::Minus
                && (self.item.get(at + 1)).is_some_and(|&next| touch(self.item[at], next));
            let gap =
                &self.sources.file_text(span.file)[previous.end as usize..span.start as usize];
            if *in_chain
                && before.ends_factor()
                && (token.starts_factor() || is_negation)
                && gap.contains('\n')
            {
                line_break.get_or_insert(at);
            }
            match (token, *line_break) {
                (_, Some(at)) if token.is_relation() => return Some(self.joined_at(at)),
                (_, None) if token.is_relation() => *in_chain = true,
                _ if token.nesting() > 0 => levels.push((false, None)),
                _ if token.nesting() < 0 => _ = levels.pop(),
                _ if token.is_logical() => (*in_chain, *line_break) = (false, None),
                _ => {}
            }
        }
        None
    }

    fn joined_at(&self, at: usize) -> Fault {
        let message = format!(
            "this line continues the one before, so its start and `{}` are read as one term",
            self.factor(at - 1)
        );
        Fault::new(self.item[at].1, message).help(
            "write `and` between two equations, or end the first item with `;`; put a term that spans lines in parentheses",
        )
    }
}
