//! Finds the leading words that divide a word, in one pass (Aho-Corasick).
//!
//! The states are the prefixes of the stored words. Adding a word repairs only
//! the transitions that change, found through the tree of suffix links (after
//! Meyer's incremental string matching), so the automaton is always ready and
//! reading needs no `&mut`. The price is a row for each state. It covers only the first
//! letters; in a large alphabet, the others follow suffix links to a state with such a child.
//!
//! Invariant: after reading a text, the state is the longest suffix of the text
//! that is a state, and its output is the shortest stored suffix of the text.

use kernel::interrupt::tick;
use rustc_hash::FxHashMap;

use super::rule::{Rule, RuleId};
use crate::algebra::Letter;

const NONE: u32 = u32::MAX;

/// The number of letters that have a column in the transition table.
const DENSE: usize = 63;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State(u32);

impl State {
    /// The position among [`Automaton::states`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A stored word that occurs in a text and ends before the position `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub rule: RuleId,
    pub end: u32,
}

impl Occurrence {
    /// What `word` has before and after this occurrence of `rule`.
    #[inline]
    pub fn sides<'a>(self, rule: &Rule, word: &'a [Letter]) -> (&'a [Letter], &'a [Letter]) {
        (&word[..(self.end - rule.length) as usize], &word[self.end as usize..])
    }
}

/// Lower bounds on the degrees and the ranks of the active words with a given prefix.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub degree: u32,
    pub rank: u32,
}

#[derive(Clone)]
struct Node {
    letter: Letter,
    depth: u32,
    /// The rule whose leading word is exactly this state, or `NONE`.
    rule: u32,
    bounds: Bounds,
    first_child: u32,
    next_sibling: u32,
    /// The longest proper suffix that is a state.
    suffix: u32,
    /// The states whose `suffix` this is form a doubly linked list.
    first_longer: u32,
    next_peer: u32,
    previous_peer: u32,
}

impl Node {
    fn new(letter: Letter, depth: u32, next_sibling: u32) -> Self {
        Self {
            letter,
            depth,
            rule: NONE,
            bounds: Bounds { degree: NONE, rank: NONE },
            first_child: NONE,
            next_sibling,
            suffix: NONE,
            first_longer: NONE,
            next_peer: NONE,
            previous_peer: NONE,
        }
    }
}

#[derive(Clone)]
pub struct Automaton {
    /// For each state its output, then its successor under each dense letter.
    table: Vec<u32>,
    stride: usize,
    /// The trie edges for the letters from `DENSE` on. The start state has one for each such letter.
    sparse: FxHashMap<(u32, Letter), u32>,
    letters: usize,
    nodes: Vec<Node>,
}

impl Automaton {
    pub const START: State = State(0);

    pub fn new() -> Self {
        Self {
            table: vec![NONE],
            stride: 1,
            sparse: FxHashMap::default(),
            letters: 0,
            nodes: vec![Node::new(Letter(0), 0, NONE)],
        }
    }

    /// Makes room for the letters up to `letter`.
    pub fn admit(&mut self, letter: Letter) {
        let letters = self.letters.max(usize::from(letter.0) + 1);
        self.widen(letters.min(DENSE) + 1);
        // No word has these letters yet, so no other state changes.
        for new in self.letters.max(DENSE)..letters {
            let letter = Letter(new as u16);
            let state = self.add_state(0, letter, 0);
            self.sparse.insert((0, letter), state);
        }
        self.letters = letters;
    }

    fn widen(&mut self, needed: usize) {
        if needed <= self.stride {
            return;
        }
        let slack = if self.nodes.len() > 1 { 4 + needed / 8 } else { 0 };
        let stride = (needed + slack).min(DENSE + 1);
        let mut table = vec![0; self.nodes.len() * stride];
        for (new, old) in table.chunks_mut(stride).zip(self.table.chunks(self.stride)) {
            new[..old.len()].copy_from_slice(old);
        }
        (self.table, self.stride) = (table, stride);
    }

    /// Forgets every word.
    pub fn clear(&mut self) {
        if let Some(last) = std::mem::replace(self, Self::new()).letters.checked_sub(1) {
            self.admit(Letter(last as u16));
        }
    }

    #[inline(always)]
    pub fn step(&self, state: State, letter: Letter) -> State {
        match usize::from(letter.0) < DENSE {
            true => State(self.table[self.slot(state.0, letter)]),
            false => self.sparse_step(state.0, letter),
        }
    }

    #[inline(never)]
    fn sparse_step(&self, mut state: u32, letter: Letter) -> State {
        loop {
            match self.sparse.get(&(state, letter)) {
                Some(&child) => return State(child),
                None => state = self.node(state).suffix,
            }
        }
    }

    /// The rule of the shortest stored word that is a suffix of this state.
    #[inline(always)]
    pub fn output(&self, state: State) -> Option<RuleId> {
        let output = self.table[state.0 as usize * self.stride];
        (output != NONE).then_some(RuleId(output))
    }

    /// Reads `text` from `state`. Returns the final state, or as `Err` the occurrence that ends first.
    #[inline]
    pub fn read(
        &self,
        mut state: State,
        text: impl IntoIterator<Item = Letter>,
    ) -> Result<State, Occurrence> {
        for (end, letter) in (1..).zip(text) {
            state = self.step(state, letter);
            if let Some(rule) = self.output(state) {
                return Err(Occurrence { rule, end });
            }
        }
        Ok(state)
    }

    /// The occurrence that ends first.
    #[inline]
    pub fn find(&self, text: &[Letter]) -> Option<Occurrence> {
        self.read(Self::START, text.iter().copied()).err()
    }

    pub fn find_all(&self, text: &[Letter], mut found: impl FnMut(Occurrence)) {
        let mut state = Self::START;
        for (end, &letter) in (1..).zip(text) {
            state = self.step(state, letter);
            let suffixes = self.suffixes(state);
            for suffix in suffixes.take_while(|&suffix| self.output(suffix).is_some()) {
                if let Some(rule) = self.rule(suffix) {
                    found(Occurrence { rule, end });
                }
            }
        }
    }

    /// The non-empty states that are suffixes of `state`, longest first.
    pub fn suffixes(&self, state: State) -> impl Iterator<Item = State> {
        let chain = std::iter::successors(Some(state), |&s| Some(State(self.node(s.0).suffix)));
        chain.take_while(|&state| state != Self::START)
    }

    /// The states that are one letter longer.
    #[inline]
    pub fn children(&self, state: State) -> impl Iterator<Item = (Letter, State, Bounds)> {
        let mut next = self.node(state.0).first_child;
        std::iter::from_fn(move || {
            let (child, node) = (State(next), self.nodes.get(next as usize)?);
            next = node.next_sibling;
            Some((node.letter, child, node.bounds))
        })
    }

    pub fn states(&self) -> impl ExactSizeIterator<Item = State> {
        (0..self.nodes.len() as u32).map(State)
    }

    pub fn depth(&self, state: State) -> usize {
        self.node(state.0).depth as usize
    }

    /// The rule whose word is exactly `state`.
    pub fn rule(&self, state: State) -> Option<RuleId> {
        let rule = self.node(state.0).rule;
        (rule != NONE).then_some(RuleId(rule))
    }

    /// Stores a non-empty word, and returns the work that took.
    pub fn insert(&mut self, word: impl Iterator<Item = Letter>, rule: RuleId) -> u64 {
        let (mut state, mut work) = (0, 0);
        for letter in word {
            let next = self.step(State(state), letter).0;
            state = match self.node(next).depth > self.node(state).depth {
                true => next,
                false => self.grow(state, letter, &mut work),
            };
        }
        work + self.label(state, rule.0)
    }

    /// Forgets a stored word. Its states stay until [`Self::clear`].
    pub fn remove(&mut self, word: impl Iterator<Item = Letter>) -> u64 {
        let state = word.fold(Self::START, |state, letter| self.step(state, letter));
        self.label(state.0, NONE)
    }

    /// Lowers the [`Bounds`] of every prefix of a stored word to at most `bounds`.
    pub fn activate(&mut self, word: impl Iterator<Item = Letter>, bounds: Bounds) {
        let mut state = Self::START;
        for letter in word {
            state = self.step(state, letter);
            let known = &mut self.nodes[state.0 as usize].bounds;
            known.degree = known.degree.min(bounds.degree);
            known.rank = known.rank.min(bounds.rank);
        }
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.table[..]) + size_of_val(&self.nodes[..]) + 16 * self.sparse.len()
    }

    /// Adds the state `parent letter`.
    fn grow(&mut self, parent: u32, letter: Letter, work: &mut u64) -> u32 {
        tick(4 + self.stride / 8);
        let suffix = self.step(State(parent), letter).0;
        let new = self.nodes.len() as u32;
        let is_dense = usize::from(letter.0) < DENSE;
        // A state that ends in `parent` now steps to the new state, unless it has a longer
        // successor, which then ends in the new state.
        let mut longer = smallvec::SmallVec::<[u32; 8]>::new();
        *work += self.walk(parent, |this, state| {
            let successor = match is_dense {
                true => Some(this.table[this.slot(state, letter)]).filter(|&old| old != suffix),
                false => this.sparse.get(&(state, letter)).copied(),
            };
            if is_dense && successor.is_none() {
                let slot = this.slot(state, letter);
                this.table[slot] = new;
            }
            longer.extend(successor);
            successor.is_none()
        });
        if !is_dense {
            self.sparse.insert((parent, letter), new);
        }
        self.add_state(parent, letter, suffix);
        for state in longer {
            self.unlink(state);
            self.link(state, new);
        }
        *work += 4 + self.stride as u64 / 4;
        new
    }

    fn add_state(&mut self, parent: u32, letter: Letter, suffix: u32) -> u32 {
        let new = self.nodes.len() as u32;
        let sibling = std::mem::replace(&mut self.nodes[parent as usize].first_child, new);
        let depth = self.node(parent).depth + 1;
        self.nodes.push(Node::new(letter, depth, sibling));
        let row = suffix as usize * self.stride;
        self.table.extend_from_within(row..row + self.stride);
        self.link(new, suffix);
        new
    }

    /// Sets or clears the rule of a state, and updates the outputs of the states that end in it.
    fn label(&mut self, state: u32, rule: u32) -> u64 {
        self.nodes[state as usize].rule = rule;
        self.walk(state, |this, state| {
            let node = this.node(state);
            let output = this.output(State(node.suffix)).map_or(node.rule, |id| id.0);
            std::mem::replace(&mut this.table[state as usize * this.stride], output) != output
        })
    }

    /// Walks the tree of suffix links below `top`, parents first, and skips the subtree of a state for
    /// which `visit` returns `false`. Returns the number of visits.
    fn walk(&mut self, top: u32, mut visit: impl FnMut(&mut Self, u32) -> bool) -> u64 {
        let (mut state, mut visits) = (top, 0);
        loop {
            visits += 1;
            if visit(self, state) && self.node(state).first_longer != NONE {
                state = self.node(state).first_longer;
                continue;
            }
            while state != top && self.node(state).next_peer == NONE {
                state = self.node(state).suffix;
            }
            if state == top {
                return visits;
            }
            state = self.node(state).next_peer;
        }
    }

    fn link(&mut self, state: u32, suffix: u32) {
        let next = std::mem::replace(&mut self.nodes[suffix as usize].first_longer, state);
        if let Some(next) = self.nodes.get_mut(next as usize) {
            next.previous_peer = state;
        }
        let node = &mut self.nodes[state as usize];
        (node.suffix, node.next_peer, node.previous_peer) = (suffix, next, NONE);
    }

    fn unlink(&mut self, state: u32) {
        let node = self.node(state);
        let (suffix, next, previous) = (node.suffix, node.next_peer, node.previous_peer);
        if let Some(next) = self.nodes.get_mut(next as usize) {
            next.previous_peer = previous;
        }
        match self.nodes.get_mut(previous as usize) {
            Some(previous) => previous.next_peer = next,
            None => self.nodes[suffix as usize].first_longer = next,
        }
    }

    #[inline(always)]
    fn slot(&self, state: u32, letter: Letter) -> usize {
        debug_assert!(usize::from(letter.0) + 1 < self.stride);
        state as usize * self.stride + 1 + usize::from(letter.0)
    }

    #[inline(always)]
    fn node(&self, state: u32) -> &Node {
        &self.nodes[state as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn occurrences_agree_with_scanning_while_words_come_and_go() {
        let mut random = fastrand::Rng::with_seed(1);
        // Dense letters, sparse ones, and both.
        for first in [0, DENSE as u16 - 1, DENSE as u16 + 5].repeat(100) {
            let mut automaton = Automaton::new();
            let mut stored: Vec<(RuleId, Vec<Letter>)> = Vec::new();
            for round in 0..40 {
                let letters = first + 2 + round as u16 / 30;
                automaton.admit(Letter(letters - 1));
                let mut word = |length| -> Vec<Letter> {
                    let length = random.usize(length);
                    (0..length).map(|_| Letter(random.u16(first..letters))).collect()
                };
                let (new, text) = (word(1..7), word(0..16));
                if let Some(at) = stored.iter().position(|(_, old)| *old == new) {
                    automaton.remove(stored.remove(at).1.into_iter());
                } else {
                    automaton.insert(new.iter().copied(), RuleId(round));
                    stored.push((RuleId(round), new));
                }
                stored.sort_by_key(|(_, word)| word.len());
                let mut expected: Vec<_> = itertools::iproduct!(1..=text.len(), &stored)
                    .filter(|(end, (_, word))| text[..*end].ends_with(word))
                    .map(|(end, &(rule, _))| Occurrence { rule, end: end as u32 })
                    .collect();
                assert_eq!(automaton.find(&text), expected.first().copied());
                let mut found = Vec::new();
                automaton.find_all(&text, |occurrence| found.push(occurrence));
                found.sort_by_key(|o| (o.end, o.rule));
                expected.sort_by_key(|o| (o.end, o.rule));
                assert_eq!(found, expected);
            }
        }
    }
}
