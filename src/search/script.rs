//! The record of what one search has derived, and its transcription into proof steps.
//!
//! Invariant: an entry refers only to earlier entries. Names and cofactors are written out
//! at the end, and only for the entries that the contradiction needs.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::alphabet::Alphabet;
use crate::algebra::{Letter, Polynomial};
use crate::certificate::proof::{self, Proof, Step, StepId, suffix};
use crate::completion::{Derivation, Element};
use crate::statement::{FunctionId, Statement};

/// An index into a [`Script`]. It is also the tag of a generator.
pub type EntryId = usize;

/// An object or an operator as the checker knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

pub enum Entry {
    /// A step of the proof that this script will be added to.
    Given(StepId),
    /// A step that mentions no name. Its premises are entries.
    Plain(Step),
    Instance(EntryId, Vec<Symbol>, Vec<Polynomial>, Arc<Alphabet>),
    /// The premise, then the objects and the operators.
    Choose(EntryId, Vec<Symbol>, Vec<Symbol>),
    Object(Symbol),
    Apply(Symbol, FunctionId, Vec<Polynomial>, Arc<Alphabet>),
    Congruence(Symbol, Symbol, Vec<EntryId>),
    Member(Element, Arc<Alphabet>),
}

#[derive(Default)]
pub struct Script {
    entries: Vec<Entry>,
    /// The name that each symbol would like, and the entry that introduces it.
    symbols: Vec<(String, Option<EntryId>)>,
}

impl Script {
    pub fn push(&mut self, entry: Entry) -> EntryId {
        self.entries.push(entry);
        self.entries.len() - 1
    }

    pub fn step(&mut self, step: Step) -> EntryId {
        self.push(Entry::Plain(step))
    }

    pub fn parameter(&mut self, name: &str) -> Symbol {
        self.symbols.push((name.into(), None));
        Symbol(self.symbols.len() as u32 - 1)
    }

    /// A symbol that the next entry will introduce.
    pub fn fresh(&mut self, name: &str) -> Symbol {
        self.symbols.push((name.into(), Some(self.entries.len())));
        Symbol(self.symbols.len() as u32 - 1)
    }

    /// The opposite of a supposition that has led to a contradiction.
    pub fn discharge(&mut self, supposition: EntryId, contradiction: EntryId) -> EntryId {
        match self.entries[contradiction] {
            // A supposed disequation feeds no ideal, so its equation stands without it.
            Entry::Plain(Step::Contradiction { of, against }) if of == supposition => against,
            _ => self.step(Step::Discharge {
                supposition,
                contradiction,
            }),
        }
    }

    pub fn rests_on(&self, conclusion: EntryId, supposition: EntryId) -> bool {
        self.needed(conclusion, supposition, false)
            .contains(&supposition)
    }

    /// The entries from `oldest` on that `conclusion` needs, perhaps only for their names.
    fn needed(&self, conclusion: EntryId, oldest: EntryId, for_names: bool) -> FxHashSet<EntryId> {
        let mut needed = FxHashSet::default();
        let mut visited = FxHashMap::default();
        let mut pending = vec![conclusion];
        while let Some(id) = pending.pop() {
            if id < oldest || !needed.insert(id) {
                continue;
            }
            let mut symbols = Vec::new();
            match &self.entries[id] {
                Entry::Given(_) | Entry::Object(_) => {}
                Entry::Plain(step) => {
                    pending.extend(step.clone().premises_mut().into_iter().map(|id| *id));
                }
                Entry::Instance(of, objects, values, alphabet) => {
                    pending.push(*of);
                    symbols.extend(objects);
                    symbols.extend(values.iter().flat_map(|value| alphabet.symbols(value)));
                }
                Entry::Choose(of, ..) => pending.push(*of),
                Entry::Apply(_, _, values, alphabet) => {
                    symbols.extend(values.iter().flat_map(|value| alphabet.symbols(value)));
                }
                Entry::Congruence(left, right, equations) => {
                    symbols.extend([left, right]);
                    pending.extend(equations);
                }
                Entry::Member(element, alphabet) => {
                    let mut elements = vec![element.clone()];
                    while let Some(element) = elements.pop() {
                        // Holding the element keeps its id from being reused.
                        if visited.insert(element.id(), element.clone()).is_some() {
                            continue;
                        }
                        symbols.extend(alphabet.symbols(&element.polynomial()));
                        let sort = element.sort();
                        symbols.extend([sort.source, sort.target].map(|o| alphabet.base(o)));
                        match element.derivation() {
                            Derivation::Generator(tag) => pending.push(tag as EntryId),
                            Derivation::Combination(summands) => {
                                for summand in summands {
                                    let letters = summand.left.iter().chain(&summand.right);
                                    symbols.extend(letters.map(|&l| alphabet.letter(l).symbol));
                                    elements.push(summand.element);
                                }
                            }
                        }
                    }
                }
            }
            if for_names {
                symbols.dedup();
                let origin = |symbol: Symbol| self.symbols[symbol.0 as usize].1;
                pending.extend(symbols.into_iter().filter_map(origin));
            }
        }
        needed
    }
}

/// A proof under construction.
pub struct Transcript {
    steps: Vec<Step>,
    /// Each name in use, and the last number that was tried after it.
    taken: FxHashMap<String, u32>,
}

impl Transcript {
    pub fn new(statement: &Statement) -> Self {
        let parameters = &statement.parameters;
        let objects = (parameters.objects.iter()).map(|&id| &statement.object(id).name);
        let operators = (parameters.variables.iter()).map(|&id| &statement.variable(id).name);
        let functions = statement.functions.iter().map(|function| &function.name);
        let names = objects.chain(operators).chain(functions);
        Self {
            steps: Vec::new(),
            taken: names.map(|name| (name.clone(), 0)).collect(),
        }
    }

    pub fn push(&mut self, step: Step) -> StepId {
        self.steps.push(step);
        self.steps.len() - 1
    }

    fn fresh_name(&mut self, wanted: &str) -> String {
        let stem = wanted.trim_end_matches('\'');
        let mut name = wanted.to_string();
        while self.taken.contains_key(&name) {
            let number = self.taken.get_mut(wanted).expect("it was taken at first");
            *number += 1;
            name = format!("{stem}_{number}");
        }
        self.taken.insert(name.clone(), 0);
        name
    }

    /// The proof, whose last step is the last one added.
    pub fn finish(self) -> Proof {
        Proof { steps: self.steps }
    }

    /// Adds the steps that `conclusion` needs, and returns its own.
    pub fn append(&mut self, script: &Script, conclusion: EntryId) -> StepId {
        let mut needed: Vec<EntryId> = script.needed(conclusion, 0, true).into_iter().collect();
        needed.sort_unstable();
        let mut scribe = Scribe {
            transcript: self,
            script,
            names: FxHashMap::default(),
            entries: FxHashMap::default(),
            elements: FxHashMap::default(),
        };
        for id in needed {
            let step = scribe.entry(&script.entries[id]);
            scribe.entries.insert(id, step);
        }
        scribe.entries[&conclusion]
    }
}

struct Scribe<'t> {
    transcript: &'t mut Transcript,
    script: &'t Script,
    names: FxHashMap<Symbol, String>,
    entries: FxHashMap<EntryId, StepId>,
    elements: FxHashMap<usize, (StepId, Element)>,
}

impl Scribe<'_> {
    fn name(&self, symbol: Symbol) -> &str {
        (self.names.get(&symbol)).unwrap_or(&self.script.symbols[symbol.0 as usize].0)
    }

    fn introduce(&mut self, symbol: Symbol) -> String {
        let name = (self.transcript).fresh_name(&self.script.symbols[symbol.0 as usize].0);
        self.names.insert(symbol, name.clone());
        name
    }

    fn word(&self, word: &[Letter], alphabet: &Alphabet) -> proof::Word {
        let mut text = String::new();
        for &letter in word {
            let letter = alphabet.letter(letter);
            text.extend([self.name(letter.symbol), suffix(letter.image), " "]);
        }
        text.pop();
        text
    }

    fn polynomial(&self, polynomial: &Polynomial, alphabet: &Alphabet) -> proof::Polynomial {
        let terms = polynomial.terms().iter();
        (terms.map(|(word, scalar)| (scalar.to_string(), self.word(word, alphabet)))).collect()
    }

    fn entry(&mut self, entry: &Entry) -> StepId {
        let step = match entry {
            Entry::Given(step) => return *step,
            Entry::Member(element, alphabet) => return self.member(element, alphabet),
            Entry::Plain(step) => {
                let mut step = step.clone();
                for premise in step.premises_mut() {
                    *premise = self.entries[premise];
                }
                step
            }
            Entry::Instance(of, objects, values, alphabet) => Step::Instance {
                of: self.entries[of],
                objects: objects.iter().map(|&o| self.name(o).into()).collect(),
                operators: values
                    .iter()
                    .map(|v| self.polynomial(v, alphabet))
                    .collect(),
            },
            Entry::Choose(of, objects, operators) => Step::Choose {
                of: self.entries[of],
                objects: objects.iter().map(|&s| self.introduce(s)).collect(),
                operators: operators.iter().map(|&s| self.introduce(s)).collect(),
            },
            Entry::Object(symbol) => Step::Object {
                name: self.introduce(*symbol),
            },
            Entry::Apply(symbol, function, values, alphabet) => Step::Apply {
                name: self.introduce(*symbol),
                function: function.0 as usize,
                arguments: values
                    .iter()
                    .map(|v| self.polynomial(v, alphabet))
                    .collect(),
            },
            Entry::Congruence(left, right, equations) => Step::Congruence {
                left: self.name(*left).into(),
                right: self.name(*right).into(),
                equations: equations.iter().map(|id| self.entries[id]).collect(),
            },
        };
        self.transcript.push(step)
    }

    /// Writes the elements that `root` was derived from, each after its own premises.
    fn member(&mut self, root: &Element, alphabet: &Alphabet) -> StepId {
        let mut pending = vec![(root.clone(), None)];
        while let Some((element, opened)) = pending.pop() {
            if self.elements.contains_key(&element.id()) {
                continue;
            }
            let step = match opened {
                None => {
                    let derivation = element.derivation();
                    let premises: Vec<_> = match &derivation {
                        Derivation::Generator(_) => Vec::new(),
                        Derivation::Combination(all) => {
                            all.iter().map(|s| (s.element.clone(), None)).collect()
                        }
                    };
                    pending.push((element, Some(derivation)));
                    pending.extend(premises.into_iter().rev());
                    continue;
                }
                Some(Derivation::Generator(tag)) => self.entries[&(tag as EntryId)],
                Some(Derivation::Combination(summands)) => {
                    let summands = summands.iter().map(|summand| {
                        let left = self.word(&summand.left, alphabet);
                        let right = self.word(&summand.right, alphabet);
                        let premise = self.elements[&summand.element.id()].0;
                        (summand.scalar.to_string(), left, premise, right)
                    });
                    let object = |object| self.name(alphabet.base(object)).to_string();
                    let step = Step::Cofactors {
                        sort: (object(element.sort().source), object(element.sort().target)),
                        claim: self.polynomial(&element.polynomial(), alphabet),
                        summands: summands.collect(),
                    };
                    self.transcript.push(step)
                }
            };
            self.elements.insert(element.id(), (step, element));
        }
        self.elements[&root.id()].0
    }
}
