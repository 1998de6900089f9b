//! Symbolic preprocessing: finds a reducer for every word that a batch can reach.
//!
//! The search is depth first, so the order in which it finishes with the
//! reducible words is an order of elimination, and they need no sorting. Rules
//! that replace a word by a word are applied by string rewriting, and take no row.
//!
//! Invariant: every word that an accepted row reaches is finished.

use rustc_hash::FxHashMap;

use super::words::{Packed, Words};
use super::{Matrix, Span, lanes};
use crate::algebra::{Letter, Sort, Word, concatenate};
use crate::completion::automaton::Occurrence;
use crate::completion::basis::Basis;
use crate::completion::element::Element;
use crate::completion::overlaps::Pair;
use crate::completion::rewriter::{Fate, Rewriter, Scope};

/// The work between two calls of `stop`.
const LOOK_EVERY: u64 = 20_000;

#[derive(Clone, Copy)]
enum Status {
    Unseen,
    Irreducible,
    /// The word has a reducer. The number is its place in the order in which the search finished words.
    Reducible(u32),
    /// String rewriting turns the word into this other one, which is not itself renamed.
    Renamed(u32),
}

pub struct Builder<'a> {
    basis: &'a Basis,
    /// Until [`Self::finish`], its entries hold the numbers of words instead of columns.
    matrix: Matrix,
    words: Words,
    status: Vec<Status>,
    irreducible: Vec<(u32, Sort)>,
    /// Where the terms of each element begin, among the coefficients and in `packed`.
    offsets: FxHashMap<usize, u32>,
    packed: Vec<Packed>,
    rewriter: Rewriter,
    next_look: u64,
}

impl<'a> Builder<'a> {
    pub fn new(basis: &'a Basis) -> Self {
        Self {
            basis,
            matrix: Matrix::default(),
            words: Words::new(basis.alphabet.bits()),
            status: Vec::new(),
            irreducible: Vec::new(),
            offsets: FxHashMap::default(),
            packed: Vec::new(),
            rewriter: Rewriter::new(Scope::Words),
            next_look: LOOK_EVERY,
        }
    }

    pub fn work(&self) -> u64 {
        (self.matrix.columns.len() + 10 * self.status.len()) as u64 + self.rewriter.work
    }

    /// The bytes that building the matrix and one elimination take.
    pub fn memory(&self) -> usize {
        let elimination = lanes::BYTES * (self.matrix.reducers.len() + self.irreducible.len());
        let building = self.words.memory() + 12 * self.status.len() + 16 * self.packed.len();
        self.matrix.memory() + 64 * self.irreducible.len() + building.max(elimination)
    }

    /// Adds the S-polynomial of a pair as a row. Returns false if `stop` cut that short, and then
    /// nothing more may be added.
    pub fn add_pair(&mut self, pair: Pair, word: &[Letter], stop: &impl Fn(&Self) -> bool) -> bool {
        let sort = self.basis.alphabet.sort_of(word);
        let spans = [(pair.left, 0), (pair.right, pair.shift as usize)].map(|(id, start)| {
            let rule = self.basis.rule(id);
            self.row(&word[..start], &rule.element, &word[start + rule.length as usize..], 1)
        });
        self.close(spans, sort, stop)
    }

    /// Like [`Self::add_pair`], for a whole element.
    pub fn add_element(&mut self, element: &Element, stop: &impl Fn(&Self) -> bool) -> bool {
        let span = self.row(&[], element, &[], 0);
        self.close([span, Span::default()], element.sort(), stop)
    }

    /// Treats the leading word of a rule as irreducible, so that only the tail of the rule's row is
    /// reduced. It must be called before any row is added.
    pub fn keep_lead(&mut self, element: &Element) {
        let id = self.words.intern(element.terms().lead(), element.sort().source);
        self.status.resize(self.words.len(), Status::Irreducible);
        self.irreducible.push((id, element.sort()));
    }

    /// The row `left element right` without its first `skipped` terms.
    fn row(
        &mut self,
        left: &[Letter],
        element: &Element,
        right: &[Letter],
        skipped: usize,
    ) -> Span {
        let Self { matrix, words, packed, .. } = self;
        let terms = element.terms();
        let offset = *self.offsets.entry(element.id()).or_insert_with(|| {
            matrix.polynomials.push(element.clone());
            packed.extend(terms.iter().map(|(word, _)| words.pack(word)));
            (packed.len() - terms.len()) as u32
        });
        let span = Span {
            columns: matrix.columns.len(),
            coefficients: offset + skipped as u32,
            len: (terms.len() - skipped) as u32,
        };
        let (before, after) = (words.pack(left), words.pack(right));
        for term in skipped..terms.len() {
            let id = words.intern_product([before, packed[offset as usize + term], after]);
            matrix.columns.push(id.unwrap_or_else(|| {
                words.intern(&concatenate(left, terms.word(term), right), element.sort().source)
            }));
        }
        self.status.resize(words.len(), Status::Unseen);
        span
    }

    /// Finds reducers for all words that the two spans reach, and adds their difference as a row.
    fn close(&mut self, spans: [Span; 2], sort: Sort, stop: &impl Fn(&Self) -> bool) -> bool {
        let mut stack: Vec<_> = spans.iter().map(|&span| (None, span, 0)).collect();
        let mut word = Vec::new();
        while let Some((owner, span, done)) = stack.last_mut() {
            let rest = &self.matrix.columns[span.columns..][*done..span.len as usize];
            let unseen = |&id: &u32| matches!(self.status[id as usize], Status::Unseen);
            let Some(skipped) = rest.iter().position(unseen) else {
                if let Some(id) = *owner {
                    self.status[id] = Status::Reducible(self.matrix.reducers.len() as u32);
                    self.matrix.reducers.push(*span);
                }
                stack.pop();
                continue;
            };
            *done += skipped + 1;
            let (id, occurrence) = self.rename(rest[skipped], sort, &mut word);
            if self.work() >= self.next_look {
                self.next_look = self.work() + LOOK_EVERY;
                if stop(self) {
                    return false;
                }
            }
            match (self.status[id as usize], occurrence) {
                (Status::Unseen, None) => {
                    self.status[id as usize] = Status::Irreducible;
                    self.irreducible.push((id, sort));
                }
                (Status::Unseen, Some(at)) => {
                    let rule = self.basis.rule(at.rule);
                    let (left, right) = at.sides(rule, &word);
                    stack.push((Some(id as usize), self.row(left, &rule.element, right, 1), 0));
                }
                _ => {}
            }
        }
        self.matrix.inputs.push(spans);
        true
    }

    /// Applies string rewriting to an unseen word, and leaves the result in `word`. Returns its number
    /// and the rule that applies to it next. The two words share a column; those in between get none.
    fn rename(&mut self, id: u32, sort: Sort, word: &mut Vec<Letter>) -> (u32, Option<Occurrence>) {
        self.words.spell(id, word);
        let occurrence = self.basis.forward.find(word);
        if !occurrence.is_some_and(|at| self.basis.rule(at.rule).image.is_word()) {
            return (id, occurrence);
        }
        let fate = self.rewriter.rewrite(self.basis, [word, &[], &[]], &mut 1.into(), None);
        self.rewriter.word().clone_into(word);
        let mut renamed = self.words.intern(word, sort.source);
        self.status.resize(self.words.len(), Status::Unseen);
        if let Status::Renamed(further) = self.status[renamed as usize] {
            renamed = further;
        }
        self.status[id as usize] = Status::Renamed(renamed);
        match fate {
            Fate::Reducible(at) => (renamed, Some(at)),
            _ => (renamed, None),
        }
    }

    pub fn finish(self) -> Matrix {
        let Self { basis, mut matrix, words, status, irreducible, .. } = self;
        let mut word = Vec::new();
        let spelled = irreducible.into_iter().map(|(id, sort)| {
            words.spell(id, &mut word);
            (basis.alphabet.key(&word), id, Word::from_slice(&word), sort)
        });
        let mut spelled: Vec<_> = spelled.collect();
        spelled.sort_unstable_by(|b, a| {
            a.0.cmp(&b.0).then_with(|| basis.alphabet.compare(&a.2, &b.2))
        });
        // A word finishes after all words of its reducer, so the reverse order is triangular.
        matrix.reducers.reverse();
        let reducible = matrix.reducers.len() as u32;
        let column = |status: &Status| match status {
            Status::Reducible(finished) => reducible - 1 - finished,
            _ => u32::MAX,
        };
        let mut columns: Vec<u32> = status.iter().map(column).collect();
        for (column, (_, id, word, sort)) in (reducible..).zip(spelled) {
            columns[id as usize] = column;
            matrix.irreducible.push((word, sort));
        }
        for (id, status) in status.into_iter().enumerate() {
            if let Status::Renamed(renamed) = status {
                columns[id] = columns[renamed as usize];
            }
        }
        for entry in &mut matrix.columns {
            *entry = columns[*entry as usize];
        }
        matrix
    }
}
