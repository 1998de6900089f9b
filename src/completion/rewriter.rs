//! String rewriting: applies the rules with at most two terms to one word, in place.
//!
//! The word lies in a buffer with a gap. What is left of the gap is irreducible,
//! and its states are remembered, so a step reads only the letters that it wrote.
//!
//! Invariant: the occurrence that ends first is rewritten first, as everywhere
//! else. So rewriting changes the cost of a normal form, never its value.

use kernel::interrupt::tick;

use super::automaton::{Automaton, Occurrence, State};
use super::basis::Basis;
use super::domain::surcharge;
use super::element::Steps;
use super::rule::{Image, RuleId};
use crate::algebra::{Coefficient, Letter};

/// Roughly the number of letters read before rewriting returns, so that the caller can pause.
const STRETCH: u64 = 1 << 16;

/// Where rewriting stopped.
#[derive(Clone, Copy)]
pub enum Fate {
    Zero,
    /// No monic rule applies.
    Irreducible,
    /// This rule applies next, but it is outside the [`Scope`], or [`STRETCH`] is used up.
    Reducible(Occurrence),
}

/// The rules that a rewriter applies.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// None: it only finds the first occurrence.
    Nothing,
    /// Those that replace a word by a word.
    Words,
    /// Those that replace a word by a term or by zero.
    Terms,
}

#[derive(Clone)]
pub struct Rewriter {
    buffer: Vec<Letter>,
    /// The state of the automaton before each letter.
    states: Vec<State>,
    scope: Scope,
    pub work: u64,
}

impl Rewriter {
    pub fn new(scope: Scope) -> Self {
        Self { buffer: Vec::new(), states: Vec::new(), scope, work: 0 }
    }

    /// The word that the last call of [`Self::rewrite`] left.
    #[inline]
    pub fn word(&self) -> &[Letter] {
        &self.buffer
    }

    /// Rewrites the product of `parts`, and records each rewriting step in `trace`.
    #[inline]
    pub fn rewrite(
        &mut self,
        basis: &Basis,
        parts: [&[Letter]; 3],
        coefficient: &mut Coefficient,

        mut trace: Option<&mut Steps<RuleId>>,
    ) -> Fate {
        let Self { buffer, states, scope, work } = self;
        buffer.clear();
        for part in parts {
            buffer.extend_from_slice(part);
        }
        lengthen(states, buffer.len());
        // The gap is `buffer[done..next]`. `quarters` counts quarter units of work.
        let (mut done, mut next, mut state) = (0, 0, Automaton::START);
        let (mut quarters, stretch) = (4, STRETCH + 8 * buffer.len() as u64);
        let fate = loop {
            let Some(&letter) = buffer.get(next) else {
                break Fate::Irreducible;
            };
            (buffer[done], states[done]) = (letter, state);
            (done, next, quarters) = (done + 1, next + 1, quarters + 1);
            state = basis.forward.step(state, letter);
            let Some(id) = basis.forward.output(state) else {
                continue;
            };
            let rule = basis.rule(id);
            let applies = match scope {
                Scope::Nothing => false,
                Scope::Words => rule.image.is_word(),
                Scope::Terms => !matches!(rule.image, Image::Sum),
            };
            if !applies || quarters > stretch {
                break Fate::Reducible(Occurrence { rule: id, end: done as u32 });
            }
            quarters += 6;
            done -= rule.length as usize;
            if let Some(trace) = &mut trace {
                trace.push(coefficient.clone(), &buffer[..done], id, &buffer[next..]);
                quarters += 6 + buffer.len() as u64 / 4;
            }
            let Image::Term(term) = &rule.image else {
                break Fate::Zero;
            };
            let (factor, image) = &**term;
            if !factor.is_one() {
                *coefficient = basis.domain.multiply(coefficient, factor);
                quarters += 4 * surcharge(coefficient);
            }
            if next - done < image.len() {
                let room = image.len() + buffer.len() / 2;
                buffer.splice(next..next, std::iter::repeat_n(letter, room));
                lengthen(states, buffer.len());
                next += room;
                quarters += room as u64;
            }
            state = states[done];
            next -= image.len();
            buffer[next..next + image.len()].copy_from_slice(image);
        };
        if done < next {
            buffer.drain(done..next);
        }
        *work += quarters / 4;
        tick(4 + quarters as usize / 4);
        fate
    }
}

/// Grows `states` in pieces, with a check of the limits for each, since one word may exhaust memory.
#[inline]
fn lengthen(states: &mut Vec<State>, length: usize) {
    while states.len() < length {
        let more = (length - states.len()).min(1 << 18);
        tick(more / 4);
        states.resize(states.len() + more, Automaton::START);
    }
}
