//! Symbolic preprocessing: finds a reducer for every word that a batch can reach.
//!
//! The search is depth first, so the order in which it finishes with the
//! reducible words is an order of elimination, and they need no sorting.
//!
//! Invariant: every word that an accepted row reaches is finished.

use rustc_hash::FxHashMap;

use super::{Matrix, Span};
use crate::algebra::{Letter, Object, Sort};
use crate::completion::automaton::Occurrence;
use crate::completion::basis::Basis;
use crate::completion::element::Element;
use crate::completion::overlaps::Pair;
use crate::completion::rewriter::{Fate, Rewriter, STRETCH};
use crate::completion::table::WordTable;

/// Work between two questions whether to stop.
const LOOK_EVERY: u64 = 20_000;

#[derive(Clone, Copy)]
enum Status {
    Unseen,
    Irreducible,
    /// Its place in the order of finishing.
    Reducible(u32),
    /// It is equal to this other word, which is not renamed.
    Renamed(u32),
}

pub struct Builder<'a> {
    basis: &'a Basis,
    matrix: Matrix,
    status: Vec<Status>,
    /// Where the coefficients of each element begin.
    offsets: FxHashMap<usize, u32>,
    coefficients: u32,
    /// The empty word is a different one at each object.
    identities: Vec<(Object, u32)>,
    rewriter: Rewriter,
    scratch: Vec<Letter>,
    next_look: u64,
}

/// The number of the empty word at an object.
fn identity(identities: &mut Vec<(Object, u32)>, table: &mut WordTable, object: Object) -> u32 {
    if let Some(&(_, id)) = identities.iter().find(|(known, _)| *known == object) {
        return id;
    }
    let id = table.push_apart(&[]);
    identities.push((object, id));
    id
}

impl<'a> Builder<'a> {
    pub fn new(basis: &'a Basis) -> Self {
        Self {
            basis,
            matrix: Matrix {
                columns: Vec::new(),
                reducers: Vec::new(),
                inputs: Vec::new(),
                polynomials: Vec::new(),
                table: WordTable::default(),
                irreducible: Vec::new(),
            },
            status: Vec::new(),
            offsets: FxHashMap::default(),
            coefficients: 0,
            identities: Vec::new(),
            rewriter: Rewriter::unscaled(),
            scratch: Vec::new(),
            next_look: LOOK_EVERY,
        }
    }

    pub fn work(&self) -> u64 {
        (3 * self.matrix.columns.len() + 8 * self.status.len()) as u64 + self.rewriter.work
    }

    /// The bytes that the matrix and one elimination will take.
    pub fn memory(&self) -> usize {
        self.matrix.memory() + super::lanes::BYTES * self.matrix.width() + 8 * self.status.len()
    }

    /// Adds the difference of a pair on its word. False if `stop` said so first, and then
    /// nothing more may be added.
    pub fn add_pair(&mut self, pair: Pair, word: &[Letter], stop: &impl Fn(&Self) -> bool) -> bool {
        let sort = self.basis.alphabet.sort_of(word);
        let spans = [(pair.left, 0), (pair.right, pair.shift as usize)].map(|(id, start)| {
            let rule = self.basis.rule(id);
            self.row(
                &word[..start],
                &rule.element,
                &word[start + rule.length as usize..],
                1,
            )
        });
        self.close(spans, sort, stop)
    }

    /// Like [`Self::add_pair`], for a whole element.
    pub fn add_element(&mut self, element: &Element, stop: &impl Fn(&Self) -> bool) -> bool {
        let span = self.row(&[], element, &[], 0);
        self.close([span, Span::default()], element.sort(), stop)
    }

    /// The row `left element right` without its first `skipped` terms.
    fn row(
        &mut self,
        left: &[Letter],
        element: &Element,
        right: &[Letter],
        skipped: usize,
    ) -> Span {
        let (matrix, terms) = (&mut self.matrix, element.terms());
        let offset = *self.offsets.entry(element.id()).or_insert_with(|| {
            matrix.polynomials.push(element.clone());
            self.coefficients += terms.len() as u32;
            self.coefficients - terms.len() as u32
        });
        let span = Span {
            columns: matrix.columns.len(),
            coefficients: offset + skipped as u32,
            len: (terms.len() - skipped) as u32,
        };
        self.scratch.clear();
        self.scratch.extend_from_slice(left);
        for (word, _) in terms.iter().skip(skipped) {
            self.scratch.truncate(left.len());
            self.scratch.extend_from_slice(word);
            self.scratch.extend_from_slice(right);
            let id = match self.scratch.is_empty() {
                true => identity(
                    &mut self.identities,
                    &mut matrix.table,
                    element.sort().source,
                ),
                false => matrix.table.intern(&self.scratch).0,
            };
            matrix.columns.push(id);
        }
        self.status.resize(matrix.table.len(), Status::Unseen);
        span
    }

    /// Finishes every word that the two spans reach, and accepts them as a row.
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
            let (id, occurrence) = self.rename(rest[skipped], sort);
            if !matches!(self.status[id as usize], Status::Unseen) {
                continue;
            }
            let Some(at) = occurrence else {
                self.status[id as usize] = Status::Irreducible;
                self.matrix.irreducible.push((id, sort));
                continue;
            };
            if self.work() >= self.next_look {
                self.next_look = self.work() + LOOK_EVERY;
                if stop(self) {
                    return false;
                }
            }
            word.clear();
            word.extend_from_slice(self.matrix.table.word(id));
            let rule = self.basis.rule(at.rule);
            let (left, right) = at.sides(rule, &word);
            stack.push((
                Some(id as usize),
                self.row(left, &rule.element, right, 1),
                0,
            ));
        }
        self.matrix.inputs.push(spans);
        true
    }

    /// What the rules that replace a word by a word make of an unseen one, and the rule that
    /// applies to that. Only the two ends of such a chain get a number, and they share a column.
    fn rename(&mut self, id: u32, sort: Sort) -> (u32, Option<Occurrence>) {
        let table = &mut self.matrix.table;
        let occurrence = self.basis.forward.find(table.word(id));
        if !occurrence.is_some_and(|at| self.basis.rule(at.rule).image.is_word()) {
            return (id, occurrence);
        }
        let parts = [table.word(id), &[], &[]];
        let fate = self
            .rewriter
            .rewrite(self.basis, parts, &mut 1.into(), STRETCH, None);
        let mut renamed = match self.rewriter.word() {
            [] => identity(&mut self.identities, table, sort.source),
            word => table.intern(word).0,
        };
        self.status.resize(table.len(), Status::Unseen);
        while let Status::Renamed(further) = self.status[renamed as usize] {
            renamed = further;
        }
        self.status[id as usize] = Status::Renamed(renamed);
        match fate {
            Fate::Reducible(at) => (renamed, Some(at)),
            _ => (renamed, None),
        }
    }

    pub fn finish(self) -> Matrix {
        let Self {
            basis,
            mut matrix,
            status,
            ..
        } = self;
        let (table, alphabet) = (&matrix.table, &basis.alphabet);
        let keyed = matrix
            .irreducible
            .iter()
            .map(|&(id, sort)| (alphabet.key(table.word(id)), id, sort));
        let mut keyed: Vec<_> = keyed.collect();
        keyed.sort_unstable_by(|b, a| {
            a.0.cmp(&b.0)
                .then_with(|| alphabet.compare(table.word(a.1), table.word(b.1)))
        });
        matrix.irreducible = keyed.into_iter().map(|(_, id, sort)| (id, sort)).collect();
        matrix.reducers.reverse();
        let reducible = matrix.reducers.len() as u32;
        let column = |status| match status {
            Status::Reducible(finished) => reducible - 1 - finished,
            _ => u32::MAX,
        };
        let mut columns: Vec<u32> = status.iter().copied().map(column).collect();
        for (column, &(id, _)) in (reducible..).zip(&matrix.irreducible) {
            columns[id as usize] = column;
        }
        for (id, status) in status.into_iter().enumerate() {
            if let Status::Renamed(renamed) = status {
                columns[id] = columns[renamed as usize];
            }
        }
        for entry in &mut matrix.columns {
            *entry = columns[*entry as usize];
        }
        matrix.table.seal();
        matrix
    }
}
