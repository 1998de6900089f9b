//! The record of what one search has derived.
//!
//! Invariant: an entry refers only to earlier entries. Names and cofactors are written out
//! at the end, and only for the entries that the contradiction needs.

use std::sync::Arc;

use kernel::proof::{Operation, Step, StepId};
use kernel::statement::FunctionId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::algebra::{Coefficient, Polynomial};
use crate::completion::{Derivation, Element};
use crate::search::alphabet::{Alphabet, Matrix, Symbol};
use crate::statement::facts::Derived;

/// The position of an entry in its [`Log`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EntryId(usize);

kernel::index_by!(EntryId);

impl EntryId {
    /// Stands for the entry of a fact in a scratch computation, which never enters a proof.
    pub const SCRATCH: Self = Self(u32::MAX as usize);

    /// The tag under which completion knows the generator that this entry states.
    pub fn tag(self) -> u32 {
        self.0 as u32
    }

    pub fn from_tag(tag: u32) -> Self {
        Self(tag as usize)
    }
}

pub enum Entry {
    /// A step that the proof has already, from before this search began.
    Given(StepId),
    /// A step that mentions no object or operator.
    Plain(Step<EntryId>),
    /// An instance of a universal fact, at these values and at the sums of these objects.
    Instance(EntryId, Vec<Vec<Symbol>>, Vec<Polynomial>, Arc<Alphabet>),
    /// Skolemises an existential fact with these new objects and operators.
    Choose(EntryId, Vec<Symbol>, Vec<Symbol>),
    Object(Symbol),
    Apply(Symbol, FunctionId, Vec<Polynomial>, Arc<Alphabet>),
    Congruence(Symbol, Symbol, Vec<EntryId>),
    /// A member of the ideal. The element knows its cofactors.
    Member(Element, Arc<Alphabet>),
    /// A lemma of the library. It is proved once a proof turns out to need it.
    Lemma(&'static Derived),
    /// Names the value of an operation.
    Name(Symbol, Operation, Vec<Matrix>, Arc<Alphabet>),
    /// A matrix is positive, since it is a sum of squares by these equations.
    Positive(Matrix, Vec<Square>, Vec<EntryId>, Arc<Alphabet>),
    /// An induction step without its name, and the number that it names.
    Induction(Step<EntryId>, Symbol),
}

/// `weight factor^* P factor`, where the entry says that `P` is positive. What is left out is the identity.
#[derive(Clone, Debug)]
pub struct Square {
    pub weight: Coefficient,
    pub of: Option<EntryId>,
    pub factor: Option<Matrix>,
}

#[derive(Default)]
pub struct Log {
    entries: Vec<Entry>,
    /// For each symbol, its preferred name and the entry that introduces it. A parameter has none.
    symbols: Vec<(String, Option<EntryId>)>,
    /// For the contradiction of each closed case, a set that contains all suppositions it depends on.
    /// This spares [`Self::rests_on`] a second walk through the case.
    open: FxHashMap<EntryId, Vec<EntryId>>,
}

impl Log {
    pub fn push(&mut self, entry: Entry) -> EntryId {
        let id = EntryId(self.entries.len());
        if let Entry::Plain(step) = &entry {
            debug_assert!(step.premises().iter().all(|&premise| premise < id));
        }
        self.entries.push(entry);
        id
    }

    /// The position of the next entry.
    pub fn end(&self) -> EntryId {
        EntryId(self.entries.len())
    }

    pub fn step(&mut self, step: Step<EntryId>) -> EntryId {
        self.push(Entry::Plain(step))
    }

    pub fn parameter(&mut self, name: &str) -> Symbol {
        self.symbols.push((name.into(), None));
        Symbol(self.symbols.len() as u32 - 1)
    }

    /// A symbol that the next entry will introduce.
    pub fn fresh(&mut self, name: &str) -> Symbol {
        self.symbols.push((name.into(), Some(EntryId(self.entries.len()))));
        Symbol(self.symbols.len() as u32 - 1)
    }

    pub fn entry(&self, id: EntryId) -> &Entry {
        &self.entries[id]
    }

    /// The name of a parameter, or the preferred name of a fresh symbol.
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.symbols[symbol.0 as usize].0
    }

    /// Concludes the opposite of a supposition that has led to a contradiction. If that is between the
    /// supposition and an entry that does not rest on it, the entry will do. With `was_used` unset, the
    /// caller knows that no entry does.
    pub fn discharge(
        &mut self,
        supposition: EntryId,
        contradiction: EntryId,
        was_used: bool,
    ) -> EntryId {
        if let Entry::Plain(Step::Contradiction { of, against }) = self.entries[contradiction]
            && of == supposition
            && !(was_used && self.rests_on(against, supposition))
        {
            return against;
        }
        self.step(Step::Discharge { supposition, contradiction })
    }

    /// Whether the contradiction that ends a case needs `supposition`.
    pub fn rests_on(&mut self, contradiction: EntryId, supposition: EntryId) -> bool {
        let mut open = Vec::new();
        let mut walk = Walk::from(contradiction);
        while let Some(id) = walk.next() {
            match (&self.entries[id], self.open.get(&id)) {
                (_, Some(known)) => open.extend(known),
                (Entry::Plain(Step::Suppose { .. }), _) => open.push(id),
                (Entry::Plain(Step::Discharge { supposition, contradiction }), _)
                    if self.open.contains_key(contradiction) =>
                {
                    open.extend(self.open[contradiction].iter().filter(|&id| id != supposition));
                }
                (entry, _) => walk.expand(entry, &mut |_| {}),
            }
        }
        open.sort_unstable();
        open.dedup();
        let rests = open.contains(&supposition);
        self.open.insert(contradiction, open);
        rests
    }

    /// Lists, in order, the entries that `conclusion` follows from or that introduce a name it uses.
    pub fn needed(&self, conclusion: EntryId) -> Vec<EntryId> {
        let (mut needed, mut walk) = (Vec::new(), Walk::from(conclusion));
        while let Some(id) = walk.next() {
            let mut symbols = FxHashSet::default();
            walk.expand(&self.entries[id], &mut |symbol| _ = symbols.insert(symbol));
            let origin = |symbol: Symbol| self.symbols[symbol.0 as usize].1;
            walk.pending.extend(symbols.into_iter().filter_map(origin));
            needed.push(id);
        }
        needed.sort_unstable();
        needed
    }
}

/// Goes through the entries that one entry was derived from, each once.
struct Walk {
    pending: Vec<EntryId>,
    entries: FxHashSet<EntryId>,
    /// Holding an element keeps its id from being reused.
    elements: FxHashMap<usize, Element>,
}

impl Walk {
    fn from(start: EntryId) -> Self {
        Self { pending: vec![start], entries: FxHashSet::default(), elements: FxHashMap::default() }
    }

    fn next(&mut self) -> Option<EntryId> {
        std::iter::from_fn(|| self.pending.pop()).find(|&id| self.entries.insert(id))
    }

    /// Queues the premises of `entry`, and calls `mention` on each symbol in it.
    fn expand(&mut self, entry: &Entry, mention: &mut dyn FnMut(Symbol)) {
        match entry {
            Entry::Given(_) | Entry::Object(_) | Entry::Lemma(_) => {}
            Entry::Name(_, _, arguments, alphabet) => {
                arguments.iter().flat_map(|one| alphabet.matrix_symbols(one)).for_each(mention);
            }
            Entry::Positive(claim, squares, equations, alphabet) => {
                self.pending.extend(squares.iter().filter_map(|square| square.of));
                self.pending.extend(equations);
                let matrices = squares.iter().flat_map(|square| &square.factor).chain([claim]);
                matrices.flat_map(|one| alphabet.matrix_symbols(one)).for_each(mention);
            }
            Entry::Plain(step) | Entry::Induction(step, _) => {
                self.pending.extend(step.premises());
            }
            Entry::Instance(of, objects, values, alphabet) => {
                self.pending.push(*of);
                let operators = values.iter().flat_map(|value| alphabet.symbols(value));
                operators.chain(objects.iter().flatten().copied()).for_each(mention);
            }
            Entry::Choose(of, ..) => self.pending.push(*of),
            Entry::Apply(_, _, values, alphabet) => {
                values.iter().flat_map(|value| alphabet.symbols(value)).for_each(mention);
            }
            Entry::Congruence(left, right, equations) => {
                [*left, *right].into_iter().for_each(mention);
                self.pending.extend(equations);
            }
            Entry::Member(element, alphabet) => self.expand_member(element, alphabet, mention),
        }
    }

    fn expand_member(
        &mut self,
        root: &Element,
        alphabet: &Alphabet,
        mention: &mut dyn FnMut(Symbol),
    ) {
        let mut elements = vec![root.clone()];
        while let Some(element) = elements.pop() {
            if self.elements.insert(element.id(), element.clone()).is_some() {
                continue;
            }
            alphabet.symbols(&element.polynomial()).for_each(&mut *mention);
            mention(alphabet.base(element.sort().source));
            mention(alphabet.base(element.sort().target));
            match element.derivation() {
                Derivation::Generator(tag) => self.pending.push(EntryId::from_tag(tag)),
                Derivation::Trace(of) => elements.push(of),
                Derivation::Combination(summands) => {
                    for summand in summands {
                        let letters = summand.left.iter().chain(&summand.right);
                        letters.for_each(|&letter| mention(alphabet.letter(letter).symbol));
                        elements.push(summand.element);
                    }
                }
            }
        }
    }
}
