//! Writes the entries of a log that a contradiction needs as steps of a proof.
//!
//! Several logs may go into one proof, so fresh names are settled only here.

use kernel::interrupt::tick;
use kernel::proof::{self, Proof, Step, StepId};
use kernel::statement::{Involution, Statement};
use rustc_hash::FxHashMap;

use super::log::{Entry, EntryId, Log};
use crate::algebra::{Letter, Polynomial};
use crate::completion::{Derivation, Element};
use crate::search::alphabet::{Alphabet, Symbol};

/// A proof under construction.
pub struct ProofWriter {
    steps: Vec<Step>,
    /// Each name in use, with the last subscript that was tried to make a fresh name from it.
    taken: FxHashMap<String, u32>,
}

impl ProofWriter {
    pub fn new(statement: &Statement) -> Self {
        let parameters = &statement.parameters;
        let objects = (parameters.objects.iter()).map(|&id| &statement.object(id).name);
        let operators = (parameters.variables.iter()).map(|&id| &statement.variable(id).name);
        let functions = statement.functions.iter().map(|function| &function.name);
        let names = objects.chain(operators).chain(functions);
        Self { steps: Vec::new(), taken: names.map(|name| (name.clone(), 0)).collect() }
    }

    pub fn push(&mut self, step: Step) -> StepId {
        self.steps.push(step);
        StepId(self.steps.len() - 1)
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
    pub fn append(&mut self, log: &Log, conclusion: EntryId) -> StepId {
        let mut writing = LogWriter {
            writer: self,
            log,
            names: FxHashMap::default(),
            entries: FxHashMap::default(),
            elements: FxHashMap::default(),
        };
        for id in log.needed(conclusion) {
            let step = writing.entry(log.entry(id));
            writing.entries.insert(id, step);
        }
        writing.entries[&conclusion]
    }
}

/// Writes one log. It remembers what each symbol, entry and member of the ideal has become.
struct LogWriter<'t> {
    writer: &'t mut ProofWriter,
    log: &'t Log,
    names: FxHashMap<Symbol, String>,
    entries: FxHashMap<EntryId, StepId>,
    elements: FxHashMap<usize, (StepId, Element)>,
}

impl LogWriter<'_> {
    fn name(&self, symbol: Symbol) -> &str {
        (self.names.get(&symbol)).map_or(self.log.name(symbol), String::as_str)
    }

    fn introduce(&mut self, symbol: Symbol) -> String {
        let name = (self.writer).fresh_name(self.log.name(symbol));
        self.names.insert(symbol, name.clone());
        name
    }

    fn word(&self, word: &[Letter], alphabet: &Alphabet) -> proof::Word {
        tick(5 + word.len());
        let mut text = String::new();
        for &letter in word {
            let letter = alphabet.letter(letter);
            text.extend([self.name(letter.symbol), Involution::suffix(letter.image), " "]);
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
            Entry::Plain(step) => step.clone().map(|premise| self.entries[&premise]),
            Entry::Instance(of, objects, values, alphabet) => Step::Instance {
                of: self.entries[of],
                objects: objects.iter().map(|&o| self.name(o).into()).collect(),
                operators: values.iter().map(|v| self.polynomial(v, alphabet)).collect(),
            },
            Entry::Choose(of, objects, operators) => Step::Choose {
                of: self.entries[of],
                objects: objects.iter().map(|&s| self.introduce(s)).collect(),
                operators: operators.iter().map(|&s| self.introduce(s)).collect(),
            },
            Entry::Object(symbol) => Step::Object { name: self.introduce(*symbol) },
            Entry::Apply(symbol, function, values, alphabet) => Step::Apply {
                name: self.introduce(*symbol),
                function: function.0 as usize,
                arguments: values.iter().map(|v| self.polynomial(v, alphabet)).collect(),
            },
            Entry::Congruence(left, right, equations) => Step::Congruence {
                left: self.name(*left).into(),
                right: self.name(*right).into(),
                equations: equations.iter().map(|id| self.entries[id]).collect(),
            },
        };
        self.writer.push(step)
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
                Some(Derivation::Generator(tag)) => self.entries[&EntryId::from_tag(tag)],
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
                    self.writer.push(step)
                }
            };
            self.elements.insert(element.id(), (step, element));
        }
        self.elements[&root.id()].0
    }
}
