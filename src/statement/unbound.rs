//! Names that nothing binds: all those of an item in one error, or read as `forall` in a bare formula.

use itertools::Itertools;

use super::spelling;
use crate::syntax::tree::{Binding, Range};
use crate::syntax::{Fault, Span};

/// More names than this are neither listed nor bound.
const MOST: usize = 200;

struct Name {
    text: String,
    span: Span,
    /// Advice on what was probably meant, if the name looks like a known mistake.
    slip: Option<String>,
    /// A known name that is spelt nearly the same.
    near: Option<String>,
    /// Whether a `(` follows it directly at each use, as after a function.
    is_applied: bool,
    /// Whether it stands in an exponent somewhere.
    is_natural: bool,
}

/// The unbound names of an item, in the order in which they first occur.
#[derive(Default)]
pub struct Unbound {
    names: Vec<Name>,
    /// Whether the names that are met now stand in an exponent.
    pub in_exponent: bool,
}

impl Unbound {
    /// Records a use of a name. `guess` runs at the first use, and gives the fields `slip` and `near`.
    pub fn note(
        &mut self,
        (text, span): (&str, Span),
        is_applied: bool,
        guess: impl FnOnce() -> (Option<String>, Option<String>),
    ) {
        if let Some(known) = self.names.iter_mut().find(|known| known.text == text) {
            known.is_applied &= is_applied;
            known.is_natural |= self.in_exponent;
        } else if self.names.len() < MOST {
            let (slip, near) = guess();
            let twin =
                || (self.names.iter()).find_map(|other| spelling::look_alike(text, &other.text));
            self.names.push(Name {
                text: text.to_owned(),
                span,
                slip: slip.or_else(twin),
                near,
                is_applied,
                is_natural: self.in_exponent,
            });
        }
    }

    /// The names that a bare formula binds implicitly: one letter, with an index or primes.
    pub fn implicit(&self) -> Vec<Binding> {
        let is_implicit = |name: &&Name| {
            let mut letters = name.text.trim_end_matches('\'').chars();
            let (first, index) = (letters.next(), letters.as_str());
            let is_short =
                |part: &str| part.chars().all(char::is_numeric) || part.chars().count() <= 2;
            let is_index = match index.strip_prefix('_') {
                Some(index) => index.split('_').all(is_short),
                None => index.chars().all(|c| {
                    c.is_numeric()
                        || matches!(c, 'ₐ'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' | '\u{300}'..='\u{36f}')
                }),
            };
            first.is_some_and(char::is_alphabetic)
                && is_index
                && !name.is_applied
                && name.slip.is_none()
        };
        let range = |name: &Name| if name.is_natural { Range::Natural } else { Range::Open };
        self.names
            .iter()
            .filter(is_implicit)
            .map(|name| Binding { name: name.span, range: range(name) })
            .collect()
    }

    /// Warns of names such as `A2` beside `A`, with no `A1`: probably `A^2` with its superscript lost.
    pub fn flattened_powers(&self) -> impl Iterator<Item = Fault> {
        let has = |text: &str| self.names.iter().any(|name| name.text == text);
        self.names.iter().filter_map(move |Name { text, span, .. }| {
            let stem = text.strip_suffix(['2', '3'])?;
            let power = &text[stem.len()..];
            (has(stem) && !has(&format!("{stem}1"))).then(|| {
                Fault::new(*span, format!("`{text}` is read as an operator of its own")).help(
                    format!(
                        "write `{stem}^{power}` for the power, or `{stem}_{power}` for an index"
                    ),
                )
            })
        })
    }

    pub fn fault(&self) -> Option<Fault> {
        const MOST_SHOWN: usize = 30;
        let shown = &self.names[..self.names.len().min(MOST_SHOWN)];
        let (first, others) = shown.split_first()?;
        let quoted = shown.iter().map(|name| format!("`{}`", name.text)).join(", ");
        let plural = if others.is_empty() { "" } else { "s" };
        let mut fault = Fault::new(first.span, format!("nothing binds the name{plural} {quoted}"));

        let mut advice = shown.iter().filter_map(|name| name.slip.clone()).unique().collect_vec();
        let (functions, operators): (Vec<_>, Vec<_>) =
            (shown.iter()).filter(|name| name.slip.is_none()).partition(|name| name.is_applied);
        let or_else = |names: &[&Name], advice: String| {
            let near = names.iter().filter_map(|name| name.near.as_ref());
            match near.map(|near| format!("`{near}`")).join(", ") {
                near if near.is_empty() => advice,
                near => format!("did you mean {near}? If not, {advice}"),
            }
        };
        for function in functions {
            let name = &function.text;
            let define =
                format!("define it above with `def {name}(A) := …;` or `function {name}(R): R;`");
            advice.push(or_else(&[function], define));
        }
        let (naturals, operators): (Vec<_>, Vec<_>) =
            operators.into_iter().partition(|name| name.is_natural);
        for (operators, word) in
            [(operators, ""), (naturals, "natural ")].into_iter().filter(|kind| !kind.0.is_empty())
        {
            let names = format!("{word}{}", operators.iter().map(|name| &name.text).join(", "));
            let them = if operators.len() == 1 { "it" } else { "them" };
            let bind = format!(
                "bind {them} with `forall {names}.`, or declare {them} above with `given {names};`"
            );
            advice.push(or_else(&operators, bind));
        }
        for name in shown.iter().filter(|_| !others.is_empty()) {
            fault = fault.label(name.span, "not bound");
        }
        Some(fault.help(advice.join("\n")))
    }
}
