//! Writes the entries of a log that a contradiction needs as steps of a proof.
//!
//! Several logs may go into one proof, so fresh names are settled only here.

use itertools::Itertools;
use kernel::interrupt::tick;
use kernel::proof::{self, Proof, Step, StepId};
use kernel::statement::{Involution, Statement};
use rustc_hash::FxHashMap;

use super::log::{Entry, EntryId, Log, Square};
use crate::algebra::{Letter, Object, Polynomial, Role};
use crate::completion::{Derivation, Element};
use crate::search::alphabet::{Alphabet, Matrix, Symbol};
use crate::statement::facts::Derived;

/// A proof under construction.
pub struct ProofWriter {
    steps: Vec<Step>,
    /// Each name in use, with the last subscript that was tried to make a fresh name from it.
    taken: FxHashMap<String, u32>,
    /// The step that states each lemma of the library that has been proved, by its position.
    lemmas: FxHashMap<usize, StepId>,
}

/// Refutes the denial of a lemma, which the step states. Returns the log, with its contradiction.
pub type LemmaProver<'p> = dyn Fn(&'static Derived, StepId) -> (Log, EntryId) + 'p;

impl ProofWriter {
    pub fn new(statement: &Statement) -> Self {
        let parameters = &statement.parameters;
        let objects = (parameters.objects.iter()).map(|&id| &statement.object(id).name);
        let operators = (parameters.variables.iter()).map(|&id| &statement.variable(id).name);
        let functions = statement.functions.iter().map(|function| &function.name);
        let names = objects.chain(operators).chain(functions);
        Self {
            steps: Vec::new(),
            taken: names.map(|name| (name.clone(), 0)).collect(),
            lemmas: FxHashMap::default(),
        }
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
    pub fn append(&mut self, log: &Log, conclusion: EntryId, prove: &LemmaProver) -> StepId {
        let needed = log.needed(conclusion);
        for &id in &needed {
            if let Entry::Lemma(lemma) = log.entry(id)
                && !self.lemmas.contains_key(&lemma.position)
            {
                let supposition =
                    self.push(Step::Claim { claim: proof::Claim(lemma.claim.clone()) });
                let (own, end) = prove(lemma, supposition);
                let contradiction = self.append(&own, end, prove);
                let step = self.push(Step::Discharge { supposition, contradiction });
                self.lemmas.insert(lemma.position, step);
            }
        }
        let mut writing = LogWriter {
            writer: self,
            log,
            names: FxHashMap::default(),
            entries: FxHashMap::default(),
            elements: FxHashMap::default(),
        };
        for id in needed {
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
        let word = alphabet.quiver.as_ref().map_or(word.into(), |quiver| quiver.canonical(word));
        let role = |at: usize| Some(alphabet.quiver.as_ref()?.role(*word.get(at)?));
        for (at, &letter) in word.iter().enumerate() {
            let letter = alphabet.letter(letter);
            match role(at) {
                // Empty brackets are a dimension, and the first of them has its name.
                Some(Role::TraceEnd) if role(at - 1) == Some(Role::TraceStart) => {}
                Some(Role::TraceStart) if role(at + 1) != Some(Role::TraceEnd) => {
                    text.push_str("tr( ")
                }
                Some(Role::TraceEnd) => text.push_str(") "),
                _ => text.extend([self.name(letter.symbol), Involution::suffix(letter.image), " "]),
            }
        }
        text.pop();
        text
    }

    fn polynomial(&self, polynomial: &Polynomial, alphabet: &Alphabet) -> proof::Polynomial {
        let terms = polynomial.terms().iter();
        (terms.map(|(word, scalar)| (scalar.to_string(), self.word(word, alphabet)))).collect()
    }

    fn matrix(&self, matrix: &Matrix, alphabet: &Alphabet) -> proof::Entries {
        let sum = |objects: &[Object]| {
            objects.iter().map(|&own| self.name(alphabet.base(own))).join(" + ")
        };
        let entries = matrix.entries.iter().map(|entry| self.polynomial(entry, alphabet));
        ((sum(&matrix.columns), sum(&matrix.rows)), entries.collect())
    }

    fn entry(&mut self, entry: &Entry) -> StepId {
        let step = match entry {
            Entry::Given(step) => return *step,
            Entry::Member(element, alphabet) => return self.member(element, alphabet),
            Entry::Lemma(lemma) => return self.writer.lemmas[&lemma.position],
            Entry::Name(symbol, operation, arguments, alphabet) => Step::Name {
                name: self.introduce(*symbol),
                operation: *operation,
                arguments: arguments.iter().map(|one| self.matrix(one, alphabet)).collect(),
            },
            Entry::Positive(claim, squares, equations, alphabet) => {
                let square = |Square { weight, of, factor }: &Square| {
                    let factor = factor.as_ref().map(|factor| self.matrix(factor, alphabet));
                    (weight.to_string(), of.map(|of| self.entries[&of]), factor)
                };
                Step::Positive {
                    claim: self.matrix(claim, alphabet),
                    squares: squares.iter().map(square).collect(),
                    equations: equations.iter().map(|id| self.entries[id]).collect(),
                }
            }
            Entry::Induction(step, symbol) => {
                let mut step = step.clone().map(|premise| self.entries[&premise]);
                if let Step::Induction { name, .. } = &mut step {
                    *name = self.introduce(*symbol);
                }
                step
            }
            Entry::Plain(step) => step.clone().map(|premise| self.entries[&premise]),
            Entry::Instance(of, objects, values, alphabet) => Step::Instance {
                of: self.entries[of],
                objects: objects
                    .iter()
                    .map(|sum| sum.iter().map(|&o| self.name(o)).join(" + "))
                    .collect(),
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
                        Derivation::Trace(of) => vec![(of.clone(), None)],
                        Derivation::Combination(all) => {
                            all.iter().map(|s| (s.element.clone(), None)).collect()
                        }
                    };
                    pending.push((element, Some(derivation)));
                    pending.extend(premises.into_iter().rev());
                    continue;
                }
                Some(Derivation::Generator(tag)) => self.entries[&EntryId::from_tag(tag)],
                Some(Derivation::Trace(of)) => {
                    self.writer.push(Step::Trace { of: self.elements[&of.id()].0 })
                }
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
