//! Symbolic preprocessing: finds a reducer for every word that a batch can reach.
//!
//! Words are numbered as they appear, and examined in that order, a wave at a time. The
//! words of a wave do not depend on each other, so the processor overlaps their look-ups.
//! Rules that replace a word by a word are applied by string rewriting, and take no row.
//!
//! Invariant: every word that an accepted row reaches has been examined.

use rustc_hash::FxHashMap;

use super::finder::Finder;
use super::order::{self, Status};
use super::words::{Packed, Words};
use super::{Matrix, Span, lanes};
use crate::algebra::{Letter, Sort, Word, concatenate};
use crate::completion::basis::Basis;
use crate::completion::element::Element;
use crate::completion::overlaps::Pair;
use crate::completion::rewriter::{Rewriter, Scope};
use crate::completion::rule::{Image, RuleId};

/// The work between two calls of `stop`.
const LOOK_EVERY: u64 = 20_000;

/// The most words that are examined together.
const WAVE: usize = 64;

/// The most steps of string rewriting on a packed word, before it waits for its turn again.
const STEPS: usize = 64;

/// A packed word on its way to a reducer.
#[derive(Clone, Copy)]
struct Pending {
    id: u32,
    word: Packed,
    /// The rule to apply, and the number of bits that follow its leading word.
    found: Option<(RuleId, u32)>,
}

pub struct Builder<'a> {
    basis: &'a Basis,
    /// Chooses the rules for packed words. Without it, a word gets the rule that ends first, so that
    /// remainders equal those of the reducer.
    finder: Option<&'a Finder>,
    /// Until [`Self::finish`], its entries hold the numbers of words instead of columns.
    matrix: Matrix,
    words: Words,
    /// What is known of each word that has been examined.
    status: Vec<Status>,
    irreducible: Vec<(u32, Sort)>,
    /// The numbers of words and of entries when the last row was accepted.
    accepted: (usize, usize),
    /// Where the terms of each element begin, among the coefficients and in `packed`.
    offsets: FxHashMap<usize, u32>,
    packed: Vec<Packed>,
    /// The words of the next entries, which are not numbered yet.
    products: Vec<Packed>,
    wave: Vec<Pending>,
    /// The words of the wave that string rewriting has changed, with what they became.
    renamed: Vec<(u32, Packed)>,
    rewriter: Rewriter,
    next_look: u64,
}

impl<'a> Builder<'a> {
    pub fn new(basis: &'a Basis, finder: Option<&'a Finder>) -> Self {
        Self {
            basis,
            finder,
            matrix: Matrix::default(),
            words: Words::new(basis.alphabet.bits()),
            status: Vec::new(),
            irreducible: Vec::new(),
            accepted: (0, 0),
            offsets: FxHashMap::default(),
            packed: Vec::new(),
            products: Vec::new(),
            wave: Vec::new(),
            renamed: Vec::new(),
            rewriter: Rewriter::new(Scope::Words),
            next_look: LOOK_EVERY,
        }
    }

    pub fn work(&self) -> u64 {
        (self.matrix.columns.len() + 10 * self.words.len()) as u64 + self.rewriter.work
    }

    /// The bytes that building the matrix and one elimination take.
    pub fn memory(&self) -> usize {
        let elimination = lanes::BYTES * (self.matrix.reducers.len() + self.irreducible.len());
        let building = self.words.memory() + 20 * self.words.len() + 16 * self.packed.len();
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

    /// Where the terms of an element begin.
    #[inline]
    fn offset(&mut self, element: &Element) -> usize {
        let Self { matrix, words, packed, .. } = self;
        *self.offsets.entry(element.id()).or_insert_with(|| {
            matrix.polynomials.push(element.clone());
            packed.extend(element.terms().iter().map(|(word, _)| words.pack(word)));
            (packed.len() - element.terms().len()) as u32
        }) as usize
    }

    /// The row `left element right` without its first `skipped` terms.
    fn row(
        &mut self,
        left: &[Letter],
        element: &Element,
        right: &[Letter],
        skipped: usize,
    ) -> Span {
        let (offset, terms) = (self.offset(element), element.terms());
        let Self { matrix, words, packed, .. } = self;
        let span = Span::new(matrix.columns.len(), offset + skipped..offset + terms.len());
        let (before, after) = (words.pack(left), words.pack(right));
        for term in skipped..terms.len() {
            matrix.columns.push(match Packed::product([before, packed[offset + term], after]) {
                Some(product) => words.intern_packed(product),
                None => {
                    words.intern(&concatenate(left, terms.word(term), right), element.sort().source)
                }
            });
        }
        span
    }

    /// Finds reducers for all words that the two spans reach, and adds their difference as a row.
    fn close(&mut self, spans: [Span; 2], sort: Sort, stop: &impl Fn(&Self) -> bool) -> bool {
        let mut word = Vec::new();
        while self.status.len() < self.words.len() {
            if self.work() >= self.next_look {
                self.next_look = self.work() + LOOK_EVERY;
                if stop(self) {
                    return false;
                }
            }
            let first = self.status.len() as u32;
            if self.finder.is_some() {
                let ids = (first..self.words.len() as u32).take(WAVE);
                let pending = |id| Some(Pending { id, word: self.words.packed(id)?, found: None });
                self.wave.extend(ids.map_while(pending));
            }
            self.status.resize(first as usize + self.wave.len().max(1), Status::Irreducible);
            match self.finder.filter(|_| !self.wave.is_empty()) {
                Some(finder) => self.examine_wave(finder, sort, &mut word),
                None => self.examine(first, sort, &mut word),
            }
        }
        self.matrix.inputs.push(spans);
        self.accepted = (self.words.len(), self.matrix.columns.len());
        true
    }

    /// Applies the rule that ends first to a word of any length. `word` is a buffer.
    fn examine(&mut self, id: u32, sort: Sort, word: &mut Vec<Letter>) {
        self.words.spell(id, word);
        let Some(at) = self.basis.forward.find(word) else {
            return self.irreducible.push((id, sort));
        };
        let rule = self.basis.rule(at.rule);
        if rule.image.is_word() {
            self.rewriter.rewrite(self.basis, [word, &[], &[]], &mut 1.into(), None);
            let renamed = self.words.intern(self.rewriter.word(), sort.source);
            self.status[id as usize] = Status::Renamed(renamed);
        } else {
            let (left, right) = at.sides(rule, word);
            let span = self.row(left, &rule.element, right, 1);
            self.add_reducer(id, span);
        }
    }

    /// Applies the shortest rule to each word of the wave, and empties it.
    fn examine_wave(&mut self, finder: &Finder, sort: Sort, word: &mut Vec<Letter>) {
        let (basis, bits) = (self.basis, self.basis.alphabet.bits());
        let mut wave = std::mem::take(&mut self.wave);
        let mut unpacked = Vec::new();
        for step in 0..=STEPS {
            for pending in &mut wave {
                pending.found = finder.find(pending.word);
            }
            self.rewriter.work += wave.len() as u64 * u64::from(step > 0);
            wave.retain_mut(|Pending { id, word, found }| {
                let found = found.map(|(rule, after)| (basis.rule(rule), after));
                if step == STEPS || step > 0 && !found.is_some_and(|(rule, _)| rule.image.is_word())
                {
                    self.renamed.push((*id, *word));
                    return false;
                }
                let Some((rule, after)) = found else {
                    self.irreducible.push((*id, sort));
                    return false;
                };
                let sides @ [left, right] = word.around(rule.length * bits, after);
                let (is_packed, goes_on) = match &rule.image {
                    Image::Term(term) if term.0.is_one() => {
                        let product = Packed::product([left, self.words.pack(&term.1), right]);
                        *word = product.unwrap_or_default();
                        (product.is_some(), product.is_some())
                    }
                    _ => (self.add_packed_reducer(*id, &rule.element, sides), false),
                };
                if !is_packed {
                    unpacked.push(*id);
                }
                goes_on
            });
            if wave.is_empty() {
                break;
            }
        }
        self.wave = wave;
        let Self { matrix, words, products, renamed, status, .. } = self;
        words.warm(products.iter().copied().chain(renamed.iter().map(|&(_, word)| word)));
        matrix.columns.extend(products.drain(..).map(|product| words.intern_packed(product)));
        for (id, word) in renamed.drain(..) {
            status[id as usize] = Status::Renamed(words.intern_packed(word));
        }
        unpacked.into_iter().for_each(|id| self.examine(id, sort, word));
    }

    /// Makes the tail of `element`, between `sides`, the reducer of a word, unless it cannot be packed.
    #[inline]
    fn add_packed_reducer(&mut self, id: u32, element: &Element, sides: [Packed; 2]) -> bool {
        let (offset, known) = (self.offset(element), self.products.len());
        let tail = offset + 1..offset + element.terms().len();
        let product = |&term: &Packed| Packed::product([sides[0], term, sides[1]]);
        self.products.extend(self.packed[tail.clone()].iter().map_while(product));
        if self.products.len() < known + tail.len() {
            self.products.truncate(known);
            return false;
        }
        self.add_reducer(id, Span::new(self.matrix.columns.len() + known, tail));
        true
    }

    #[inline]
    fn add_reducer(&mut self, id: u32, span: Span) {
        self.status[id as usize] = Status::Reducible(self.matrix.reducers.len() as u32);
        self.matrix.reducers.push(span);
    }

    pub fn finish(self) -> Matrix {
        let Self { basis, mut matrix, words, mut status, irreducible, accepted, .. } = self;
        // What a refused row has added comes after all the rest.
        status.truncate(accepted.0);
        matrix.columns.truncate(accepted.1);
        let mut word = Vec::new();
        let irreducible = irreducible.into_iter().filter(|&(id, _)| (id as usize) < accepted.0);
        let spelled = irreducible.map(|(id, sort)| {
            words.spell(id, &mut word);
            (basis.alphabet.key(&word), id, Word::from_slice(&word), sort)
        });
        let mut spelled: Vec<_> = spelled.collect();
        drop(words);
        spelled.sort_unstable_by(|b, a| {
            a.0.cmp(&b.0).then_with(|| basis.alphabet.compare(&a.2, &b.2))
        });
        order::arrange(&mut matrix, &status, spelled.iter().map(|&(_, id, ..)| id));
        matrix.irreducible = spelled.into_iter().map(|(.., word, sort)| (word, sort)).collect();
        matrix
    }
}
