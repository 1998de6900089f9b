//! Turns the sources in the queue into pairs, and pairs into polynomials.

use std::sync::Arc;

use super::Completion;
use super::automaton::Automaton;
use super::basis::Basis;
use super::overlaps::{self, Listing, Pair};
use super::queue::{Source, Task};
use super::reducer::Reducer;
use super::rule::RuleId;
use super::run::Purpose;
use super::torsion::{self, Gap, Needs};
use crate::algebra::{Coefficient, Letter, Word, concatenate};

impl Completion {
    pub(super) fn open(&mut self, source: Source) {
        match source {
            Source::Overlaps(id) => {
                if self.activate(id) {
                    let listing = overlaps::list(&self.basis, id, self.window(id));
                    self.enqueue(id, listing);
                }
            }
            Source::Torsion(id) if self.basis.get(id).is_some() => self.open_torsion(id),
            Source::Torsion(_) => {}
            Source::Gap(gap) => self.open_gap(gap),
        }
    }

    /// Activates a rule, or retires it if another leading word divides its own. True if it is active.
    pub(super) fn activate(&mut self, id: RuleId) -> bool {
        let Some(rule) = self.basis.get(id) else {
            return false;
        };
        if self.basis.forward.find(rule.lead()).is_some_and(|at| at.rule != id) {
            self.retire(id);
            return false;
        }
        let is_active = rule.rank.is_some();
        if self.basis.lacks_backward() {
            Arc::make_mut(&mut self.basis).recall_backward(&mut self.work);
        }
        if !is_active {
            Arc::make_mut(&mut self.basis).activate(id, &mut self.work);
        }
        true
    }

    /// The degrees in which to list the rule's overlaps next. Their distance from the rule's own degree
    /// doubles each time, so the trie is walked only a few times.
    pub(super) fn window(&self, id: RuleId) -> std::ops::Range<u64> {
        let end = 2 * self.degree - u64::from(self.basis.rule(id).degree);
        self.degree..end.min(self.settings.max_degree.saturating_add(1)).max(self.degree + 1)
    }

    pub(super) fn enqueue(&mut self, id: RuleId, listing: Listing) {
        self.work += listing.work + 2 * listing.pairs.len() as u64;
        for (degree, pair) in listing.pairs {
            self.queue.push_task(degree, Task::Pair(pair));
        }
        if let Some(degree) = listing.next {
            self.queue.push_source(degree, Source::Overlaps(id));
        }
    }

    fn open_torsion(&mut self, id: RuleId) {
        for pair in torsion::pairs(&self.basis, id, &mut self.work) {
            self.work += 6;
            if let Some(word) = pair.word(&self.basis) {
                self.queue.push_task(self.basis.alphabet.degree(&word), Task::Pair(pair));
            }
        }
        if self.basis.rule(id).monic {
            return;
        }
        for other in self.basis.torsion_rules().to_vec() {
            let middle = Word::new();
            if other < id {
                self.queue_gap(Gap { left: other, right: id, middle: middle.clone() });
            }
            if other <= id {
                self.queue_gap(Gap { left: id, right: other, middle });
            }
        }
    }

    fn queue_gap(&mut self, gap: Gap) {
        self.work += 20;
        if gap.needs(&self.basis).is_some() {
            // There are so many gaps that they would hold up everything of their degree.
            let wait = if self.settings.postpone { gap.middle.len() as u64 } else { 0 };
            let degree = self.basis.alphabet.degree(&gap.word(&self.basis));
            self.queue.push_source(degree + wait, Source::Gap(Arc::new(gap)));
        }
    }

    /// Queues the gap with `letter` appended to its middle word, if the sorts fit.
    pub(super) fn extend(&mut self, gap: &Gap, letter: Letter) {
        if self.basis.get(gap.left).is_some()
            && self.basis.alphabet.sort(letter).target == gap.end(&self.basis)
        {
            let middle = concatenate(&gap.middle, &[letter], &[]);
            self.queue_gap(Gap { middle, ..*gap });
        }
    }

    /// Queues the extensions of a gap, and forms its S-polynomial and gcd polynomial if needed.
    fn open_gap(&mut self, gap: Arc<Gap>) {
        self.work += 30;
        let Some(needs) = gap.needs(&self.basis) else {
            return;
        };
        for letter in self.basis.alphabet.letters() {
            self.extend(&gap, letter);
        }
        let (word, right) = (gap.word(&self.basis), self.basis.rule(gap.right));
        if gap.end(&self.basis) == right.element.sort().target
            && self.basis.forward.find(&word).is_none()
        {
            let shift = word.len() as u32 - right.length;
            let pair = Pair { left: gap.left, right: gap.right, shift };
            if needs.gcd {
                self.queue_gcd(pair, &word);
            }
            if needs.difference {
                let reducer = self.difference(pair, &word);
                self.pursue(Purpose::Candidate, reducer, self.work);
            }
        }
        self.gaps.push(gap);
    }

    pub(super) fn reduce_pair(&mut self, pair: Pair, deadline: u64) {
        self.work += 6;
        let Some(word) = pair.word(&self.basis) else {
            return;
        };
        let (left, right) = (self.basis.rule(pair.left), self.basis.rule(pair.right));
        let overlaps = word.len() > left.length as usize;
        if overlaps && !(left.monic && right.monic) {
            let needs = Needs::of(&self.basis, left, right, &word[1..word.len() - 1]);
            if needs.gcd {
                self.queue_gcd(pair, &word);
            }
            if !needs.difference {
                return;
            }
        }
        let reducer = self.difference(pair, &word);
        self.pursue(Purpose::Candidate, reducer, deadline);
    }

    /// Whether about `work` units find an overlap of the newest rules that does not reduce to zero,
    /// which shows that the basis is not complete. The rules are only read.
    pub fn has_open_overlap(&self, work: u64) -> bool {
        let (basis, mut reducer) = (&*self.basis, Reducer::new(self.settings.rewriting));
        let (automaton, mut spent) = (&basis.forward, 0);
        let newest = (0..basis.created() as u32).rev().map(RuleId);
        for (left, rule) in newest.filter_map(|id| Some((id, basis.get(id)?))) {
            if spent > work || !basis.is_monic() {
                break;
            }
            spent += u64::from(rule.length);
            let end = automaton.read(Automaton::START, rule.lead()[1..].iter().copied());
            for suffix in end.into_iter().flat_map(|end| automaton.suffixes(end)) {
                let longer = |&state: &_| automaton.children(state).next().map(|child| child.1);
                let mut states = std::iter::successors(Some(suffix), longer);
                let shift = rule.length - automaton.depth(suffix) as u32;
                let pair = states.find_map(|state| automaton.rule(state));
                let pair = pair.map(|right| Pair { left, right, shift });
                spent += u64::from(rule.length);
                if spent <= work
                    && let Some((pair, word)) =
                        pair.and_then(|pair| Some((pair, pair.word(basis)?)))
                {
                    reducer.start(basis.alphabet.sort_of(&word), false);
                    add_difference(&mut reducer, basis, pair, &word);
                    if reducer.reduce(basis, work - spent) && !reducer.is_zero() {
                        return true;
                    }
                    spent += reducer.take_work();
                }
            }
        }
        false
    }

    fn difference(&mut self, pair: Pair, word: &[Letter]) -> Box<Reducer> {
        let mut reducer =
            self.reducer(self.basis.alphabet.sort_of(word), self.settings.derivations);
        add_difference(&mut reducer, &self.basis, pair, word);
        reducer
    }

    /// Queues the gcd polynomial of the pair: its leading term is `word` times the gcd of theirs.
    fn queue_gcd(&mut self, pair: Pair, word: &[Letter]) {
        let mut reducer =
            self.reducer(self.basis.alphabet.sort_of(word), self.settings.derivations);
        let (a, b) = leading_coefficients(&self.basis, pair);
        let (gcd, s, t) = a.extended_gcd(b);
        reducer.keep(word, gcd);
        combine(&mut reducer, &self.basis, pair, word, [s, t]);
        let terms = reducer.terms(&self.basis.alphabet);
        let element = reducer.element(&self.basis, terms, &Coefficient::ONE);
        self.queue.push_task(self.degree, Task::Element(element));
        self.recycle(reducer);
    }
}

/// Adds the S-polynomial of the pair, whose overlap word is `word`, to the reducer.
pub fn add_difference(reducer: &mut Reducer, basis: &Basis, pair: Pair, word: &[Letter]) {
    let (a, b) = leading_coefficients(basis, pair);
    let scalars = if a == b {
        [1.into(), (-1).into()]
    } else {
        let gcd = torsion::gcd(a, b);
        [b / &gcd, -&(a / &gcd)]
    };
    combine(reducer, basis, pair, word, scalars);
}

fn combine(
    reducer: &mut Reducer,
    basis: &Basis,
    pair: Pair,
    word: &[Letter],
    scalars: [Coefficient; 2],
) {
    let places = [(pair.left, 0), (pair.right, pair.shift as usize)];
    for ((id, start), scalar) in places.into_iter().zip(scalars) {
        let (rule, scalar) = (basis.rule(id), basis.domain.canonical(scalar));
        let right = &word[start + rule.length as usize..];
        reducer.add_tail(basis, &scalar, &word[..start], &rule.element, right);
    }
}

fn leading_coefficients(basis: &Basis, pair: Pair) -> (&Coefficient, &Coefficient) {
    let of = |id| basis.rule(id).leading_coefficient();
    (of(pair.left), of(pair.right))
}
