//! Finds the rule with the fewest terms that applies to a packed word.
//!
//! Reducing by that rule, and not by the first, reaches far fewer words. The automaton is copied into
//! a table in which one look-up gives the next state and rates the rule that ends there. No branch
//! depends on the letters, so the scans of several words overlap.
//!
//! Invariant: the basis does not change while its finder is in use.

use super::words::Packed;
use crate::completion::basis::Basis;
use crate::completion::rule::RuleId;

/// An entry has, from its highest bits down: the rule's number of terms, or 0 if it replaces a word by
/// a word; room for a position; and where the next state's entries begin.
const TERMS: u32 = 40;
const POSITION: u32 = 32;

/// The number of terms that stands for no rule.
const NO_RULE: u64 = u64::MAX >> TERMS;

pub struct Finder {
    bits: u32,
    /// An entry for each state and letter.
    table: Vec<u64>,
    /// The rule that ends in each state.
    rules: Vec<Option<RuleId>>,
}

impl Finder {
    /// `None` if the table would have more than `most` entries.
    pub fn new(basis: &Basis, most: u64) -> Option<Self> {
        let (automaton, bits) = (&basis.forward, basis.alphabet.bits());
        let size = (automaton.states().len() as u64) << bits;
        if size > most.min(1 << 24) {
            return None;
        }
        let rules: Vec<_> = automaton.states().map(|state| automaton.output(state)).collect();
        let terms = |id: &Option<RuleId>| match id.map(|id| basis.rule(id)) {
            None => NO_RULE,
            Some(rule) if rule.image.is_word() => 0,
            Some(rule) => (rule.element.terms().len() as u64).min(NO_RULE - 1),
        };
        let entries = (0..).zip(&rules).map(|(state, rule)| terms(rule) << TERMS | state << bits);
        let (entries, mut table): (Vec<u64>, _) = (entries.collect(), vec![0; size as usize]);
        for (state, row) in automaton.states().zip(table.chunks_mut(1 << bits)) {
            for (letter, entry) in basis.alphabet.letters().zip(row) {
                *entry = entries[automaton.step(state, letter).index()];
            }
        }
        Some(Self { bits, table, rules })
    }

    /// The rule, the last of equals, and the number of bits that follow its leading word.
    #[inline(always)]
    pub fn find(&self, word: Packed) -> Option<(RuleId, u32)> {
        let (mut entry, mut best) = (0_u64, NO_RULE << TERMS);
        for (letter, after) in word.letters(self.bits) {
            entry = self.table[entry as u32 as usize + usize::from(letter.0)];
            best = best.min(entry | u64::from(after) << POSITION);
        }
        let rule = self.rules[(best as u32 >> self.bits) as usize];
        rule.map(|rule| (rule, u32::from((best >> POSITION) as u8)))
    }
}
