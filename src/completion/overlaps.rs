//! The overlaps of monic rules that need to be reduced.
//!
//! An overlap whose word has a third leading word strictly inside follows from
//! two overlaps on shorter words. Among leading words that do not contain each
//! other, this one test does all that the Gebauer-Möller criteria do, and leaves
//! Anick's 2-chains. It is applied while the trie is walked, so that a redundant
//! overlap costs nothing, and only a window of degrees is listed at a time.
//!
//! Invariant: an overlap belongs to the rule that became active later.

use super::automaton::{Automaton, State};
use super::basis::Basis;
use super::rule::{Rule, RuleId};
use crate::algebra::{Letter, Word, concatenate};

/// A critical pair: `left`'s leading word starts the overlap word, and `right`'s starts at `shift`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    pub left: RuleId,
    pub right: RuleId,
    pub shift: u32,
}

impl Pair {
    /// The overlap word. `None` if a rule is retired, or a monic leading word lies strictly inside it.
    #[inline]
    pub fn word(self, basis: &Basis) -> Option<Word> {
        let (left, right) = (basis.get(self.left)?.lead(), basis.get(self.right)?.lead());
        let shared = (left.len() - self.shift as usize).min(right.len());
        let word = concatenate(left, &right[shared..], &[]);
        let inside = word.get(1..word.len() - 1).unwrap_or_default();
        basis.forward.find(inside).is_none().then_some(word)
    }
}

/// The overlaps of one rule in a window of degrees.
#[derive(Default)]
pub struct Listing {
    pub pairs: Vec<(u64, Pair)>,
    /// A lower bound on the degrees of the overlaps above the window, or `None` if there are none.
    pub next: Option<u64>,
    pub work: u64,
}

/// Lists the overlaps of an active rule with itself and earlier active rules, of degree in `window`.
pub fn list(basis: &Basis, id: RuleId, window: std::ops::Range<u64>) -> Listing {
    let rule = basis.rule(id);
    let mut search =
        Search { basis, id, rule, window, stack: Vec::new(), listing: Listing::default() };
    let reversed: Word = rule.lead().iter().rev().copied().collect();
    search.side(&basis.forward, rule.lead(), true);
    search.side(&basis.backward, &reversed, false);
    search.listing
}

struct Search<'a> {
    basis: &'a Basis,
    id: RuleId,
    rule: &'a Rule,
    window: std::ops::Range<u64>,
    /// A prefix of the other leading word, and the state after the overlap word minus its first letter.
    stack: Vec<(State, State)>,
    listing: Listing,
}

impl Search<'_> {
    /// Finds the leading words in `automaton` that begin with a proper suffix of `lead`.
    fn side(&mut self, automaton: &Automaton, lead: &[Letter], on_the_left: bool) {
        let Ok(start) = automaton.read(Automaton::START, lead[1..].iter().copied()) else {
            return;
        };
        // The overlaps of a rule with itself are found on one side only.
        let ranks = self.rule.rank.expect("the rule is active") + u32::from(on_the_left);
        self.listing.work += 4 + lead.len() as u64 / 2;
        for suffix in automaton.suffixes(start) {
            let shared = automaton.depth(suffix);
            let own = self.basis.alphabet.degree(&lead[..lead.len() - shared]);
            self.stack.push((suffix, start));
            while let Some((prefix, state)) = self.stack.pop() {
                for (letter, child, bounds) in automaton.children(prefix) {
                    self.listing.work += 1;
                    if bounds.rank >= ranks || !self.reaches(own + u64::from(bounds.degree)) {
                        continue;
                    }
                    let state = automaton.step(state, letter);
                    // A match here would lie strictly inside any longer overlap, so the walk stops.
                    if automaton.output(state).is_none() {
                        self.stack.push((child, state));
                    } else if let Some(id) = automaton.rule(child) {
                        let other = self.basis.rule(id);
                        let degree = own + u64::from(other.degree);
                        if other.rank.is_some_and(|rank| rank < ranks)
                            && degree >= self.window.start
                            && self.reaches(degree)
                        {
                            let (left, right, length) = match on_the_left {
                                true => (self.id, id, self.rule.length),
                                false => (id, self.id, other.length),
                            };
                            let shift = length - shared as u32;
                            self.listing.pairs.push((degree, Pair { left, right, shift }));
                        }
                    }
                }
            }
        }
    }

    /// Whether `degree` is below the end of the window. If not, it is noted for the next window.
    #[inline]
    fn reaches(&mut self, degree: u64) -> bool {
        if degree >= self.window.end {
            self.listing.next = Some(self.listing.next.map_or(degree, |next| next.min(degree)));
        }
        degree < self.window.end
    }
}
