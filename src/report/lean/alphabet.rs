//! The operators of a proof, and the values that it gives to variables, as Lean terms.
//!
//! The checker needs all operators before the first step, so they are introduced apart from the steps.
//! A witness is chosen whether or not its existence holds, as the kernel's rules allow.
//!
//! Invariant: equal values have one name. So facts that the kernel takes for the same have one text.

use itertools::Itertools;
use kernel::proof::expand::Bindings;
use kernel::proof::sum::Sum;
use kernel::proof::word::Atom;
use kernel::proof::{Matrix, Operation, Vocabulary};
use kernel::statement::{Grid, Involution, ObjectId, Sort, Statement};
use num_rational::BigRational;
use num_traits::{One, Signed};
use rustc_hash::FxHashMap;

use super::Exportable;
use super::data::{BASE, letter, numeral};
use super::names::Symbols;
use super::notation::{CATEGORY, mark, number};
use super::prelude::{Feature, Features};

/// The halves of a longer word get names, so a high power takes little text.
const LONGEST_WORD: usize = 16;

/// An object of the vocabulary or a direct sum, bracketed as in Lean.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    Plain(ObjectId),
    Sum(Box<[Shape; 2]>),
}

impl Shape {
    fn sum(summands: impl DoubleEndedIterator<Item = Self>) -> Self {
        let sum = summands.rev().reduce(|rest, first| Self::Sum(Box::new([first, rest])));
        sum.expect("an object has a summand")
    }

    pub fn flat(summands: &[ObjectId]) -> Self {
        Self::sum(summands.iter().copied().map(Self::Plain))
    }

    /// The value of an object of a statement.
    pub fn of(object: ObjectId, at: &Bindings) -> Self {
        Self::sum(at.statement.summands(object).into_iter().map(|id| Self::flat(&at.object(id))))
    }

    fn size(&self) -> usize {
        match self {
            Self::Plain(_) => 1,
            Self::Sum(halves) => halves.iter().map(Self::size).sum(),
        }
    }

    pub fn term(&self) -> String {
        match self {
            Self::Plain(id) => format!("U{}", id.0),
            Self::Sum(halves) => format!("({} ⊞ {})", halves[0].term(), halves[1].term()),
        }
    }

    /// The proof that the object has this shape.
    pub fn split(&self) -> String {
        match self {
            Self::Plain(id) => format!("(Split.of o{})", id.0),
            Self::Sum(halves) => format!("(Split.sum {} {})", halves[0].split(), halves[1].split()),
        }
    }
}

/// An operator, multiplied out.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Entries {
    source: Shape,
    target: Shape,
    matrix: Matrix,
}

impl Entries {
    pub fn new(matrix: &Matrix, sort: Sort, at: &Bindings) -> Self {
        Self {
            source: Shape::of(sort.source, at),
            target: Shape::of(sort.target, at),
            matrix: matrix.clone(),
        }
    }

    /// An operator between sums that are bracketed to the right.
    pub fn flat(matrix: &Matrix) -> Self {
        Self {
            source: Shape::flat(&matrix.columns),
            target: Shape::flat(&matrix.rows),
            matrix: matrix.clone(),
        }
    }

    pub fn plain(sum: &Sum, Sort { source, target }: Sort) -> Self {
        Self::flat(&Grid::single(sum.clone(), source, target))
    }

    /// The sort of the first entry.
    fn corner(&self) -> Sort {
        Sort { source: self.matrix.columns[0], target: self.matrix.rows[0] }
    }

    /// The top and the bottom, or else the left and the right, with whether they are rows.
    fn halves(&self) -> Option<([Self; 2], bool)> {
        let (Shape::Sum(halves), is_rows) = (match &self.target {
            Shape::Sum(_) => (&self.target, true),
            Shape::Plain(_) => (&self.source, false),
        }) else {
            return None;
        };
        let (cut, width) = (halves[0].size(), self.matrix.columns.len());
        let half = |at: usize| {
            let keep = |all: usize, cut: usize| if at == 0 { 0..cut } else { cut..all };
            let Grid { rows, columns, entries } = &self.matrix;
            let mut half = self.clone();
            if is_rows {
                half.target = halves[at].clone();
                half.matrix.rows = rows[keep(rows.len(), cut)].to_vec();
                half.matrix.entries = entries[keep(entries.len(), cut * width)].to_vec();
            } else {
                half.source = halves[at].clone();
                half.matrix.columns = columns[keep(width, cut)].to_vec();
                half.matrix.entries = entries[keep(width, cut)].to_vec();
            }
            half
        };
        Some(([half(0), half(1)], is_rows))
    }
}

/// A Lean term, with the proof of what it multiplies out to: a `Term`, or between sums a `Block`.
#[derive(Clone)]
pub struct Value {
    pub term: String,
    pub proof: String,
}

/// Turns the proof of a `Term` into that of a `Block` with one entry.
pub fn as_block(proof: &str, sort: Sort) -> String {
    format!("(Block.plain o{} o{} {proof})", sort.source.0, sort.target.0)
}

/// The proof for the image of a term. `kind` is `Term` or `Block`.
pub fn image(kind: &str, involution: Involution, proof: &str) -> String {
    let rule = if involution.reverses() { "reverse" } else { "conjugate" };
    format!("({kind}.{rule} {} {proof})", flips(involution))
}

/// The name of the proof that an involution maps letters to letters.
pub fn flips(involution: Involution) -> String {
    format!("flips{}", involution as u8)
}

/// The proof for a multiple by a number that is not negative.
pub fn multiple(kind: &str, factor: &BigRational, proof: String) -> String {
    let rule = if factor.is_integer() { "times" } else { "fraction" };
    if factor.is_one() { proof } else { format!("({kind}.{rule} {} {proof})", number(factor)) }
}

pub struct Alphabet {
    pub vocabulary: Vocabulary,
    operators: FxHashMap<u32, String>,
    values: FxHashMap<Entries, Value>,
    /// The lines that introduce objects, operators and values.
    pub declarations: String,
    /// The lines that say what the values multiply out to.
    expansions: String,
}

impl Alphabet {
    pub fn new(vocabulary: Vocabulary) -> Self {
        let (operators, values, declarations, expansions) = Default::default();
        Self { vocabulary, operators, values, declarations, expansions }
    }

    /// Takes `term` for a variable each of whose entries is a new operator.
    pub fn introduce(&mut self, term: &str, entries: Entries) {
        let mut proof = self.cut(term, &entries);
        if entries.matrix.entries.len() > 1 {
            let name = format!("b{}", self.values.len());
            self.expansions += &format!("  have {name} := {proof}\n");
            proof = name;
        }
        self.values.insert(entries, Value { term: term.to_owned(), proof });
    }

    fn cut(&mut self, term: &str, entries: &Entries) -> String {
        let Some((halves, is_rows)) = entries.halves() else {
            let operator = sole_operator(&entries.matrix.entries[0]);
            self.operators.insert(operator, term.to_owned());
            return format!("t{operator}");
        };
        let (rule, parts) =
            if is_rows { ("ofRows", ["top", "bottom"]) } else { ("ofColumns", ["left", "right"]) };
        let mut proofs = halves.iter().zip(parts).map(|(half, part)| {
            let proof = self.cut(&format!("{term}.{part}"), half);
            if half.matrix.entries.len() == 1 { as_block(&proof, half.corner()) } else { proof }
        });
        format!("(Block.{rule} {})", proofs.join(" "))
    }

    /// The term for an operator. The value of a function gets one at its first use.
    pub fn operator(&mut self, id: u32) -> String {
        if let Some(term) = self.operators.get(&id) {
            return term.clone();
        }
        let (function, arguments) = self.application(id);
        let term = format!("(f{function} {})", arguments.iter().map(|one| &one.term).join(" "));
        self.operators.insert(id, term.clone());
        term
    }

    /// The function and the arguments of which an operator is the value.
    pub fn application(&mut self, id: u32) -> (u32, Vec<Value>) {
        let Some((Operation::Function(function), arguments)) =
            self.vocabulary.operators[id as usize].application.clone()
        else {
            unreachable!("any other operator has been introduced");
        };
        (function, arguments.iter().map(|one| self.value(&Entries::flat(one))).collect())
    }

    /// The name of a value.
    pub fn value(&mut self, entries: &Entries) -> Value {
        if let Some(value) = self.values.get(entries) {
            return value.clone();
        }
        let (kind, Value { term, proof }) = match entries.halves() {
            None => (
                "Term",
                self.polynomial(&entries.matrix.entries[0].terms().collect_vec(), entries.corner()),
            ),
            Some((halves, is_rows)) => {
                let [a, b] = halves.map(|half| self.block(&half));
                let join = if is_rows { "column" } else { "row" };
                let term = format!("(DirectSums.{join} {} {})", a.term, b.term);
                ("Block", Value { term, proof: format!("(Block.{join} {} {})", a.proof, b.proof) })
            }
        };
        let at = self.values.len();
        self.declarations += &format!("  refine name {term} fun v{at} d{at} => ?_\n");
        self.expansions += &format!("  have b{at} := {kind}.cast {proof} d{at}\n");
        let value = Value { term: format!("v{at}"), proof: format!("b{at}") };
        self.values.insert(entries.clone(), value.clone());
        value
    }

    /// The name of a value, with the proof of a `Block`.
    pub fn block(&mut self, entries: &Entries) -> Value {
        let mut value = self.value(entries);
        if entries.matrix.entries.len() == 1 {
            value.proof = as_block(&value.proof, entries.corner());
        }
        value
    }

    fn polynomial(&mut self, terms: &[(&Vec<Atom>, &BigRational)], sort: Sort) -> Value {
        match terms {
            [] => {
                let ends = format!("U{} U{}", sort.source.0, sort.target.0);
                Value {
                    term: format!("(0 : {CATEGORY}.Hom {ends})"),
                    proof: format!("(Term.zero E {ends})"),
                }
            }
            [(word, coefficient)] => {
                let (Value { mut term, mut proof }, size) =
                    (self.word(word, sort), coefficient.abs());
                if !size.is_one() {
                    (term, proof) =
                        (format!("({} • {term})", number(&size)), multiple("Term", &size, proof));
                }
                if coefficient.is_negative() {
                    (term, proof) = (format!("(-{term})"), format!("(Term.neg {proof})"));
                }
                Value { term, proof }
            }
            _ => {
                let (first, second) = terms.split_at(terms.len() / 2);
                joined(["+", "add"], [first, second].map(|half| self.polynomial(half, sort)))
            }
        }
    }

    fn word(&mut self, word: &[Atom], sort: Sort) -> Value {
        match word {
            [] => {
                let object = sort.source.0;
                Value {
                    term: format!("(𝟙 U{object})"), proof: format!("(Term.one E U{object})")
                }
            }
            [Atom { operator, image: involution, .. }] => {
                let (term, proof) = (self.operator(*operator), format!("t{operator}"));
                match *involution {
                    Some(involution) => Value {
                        term: term + mark(involution),
                        proof: image("Term", involution, &proof),
                    },
                    None => Value { term, proof },
                }
            }
            _ => {
                let (first, second) = word.split_at(word.len() / 2);
                let middle = self.vocabulary.operators[second[0].operator as usize]
                    .sort
                    .image(second[0].image)
                    .target;
                let halves = [
                    (first, Sort { source: middle, ..sort }),
                    (second, Sort { target: middle, ..sort }),
                ];
                let halves = halves.map(|(half, sort)| match word.len() > LONGEST_WORD {
                    true => self.value(&Entries::plain(&Sum::word(half.to_vec()), sort)),
                    false => self.word(half, sort),
                });
                joined(["*", "mul"], halves)
            }
        }
    }

    /// The symbols of a statement: the values of those that `at` binds, and numbered names for the others.
    pub fn symbols(&mut self, at: &Bindings) -> Symbols {
        let mut symbols = Symbols::numbered(at.statement);
        for scope in at.scopes() {
            for (id, summands) in &scope.objects {
                symbols.objects[id.0 as usize] = Shape::flat(summands).term();
            }
            for (&id, matrix) in &scope.variables {
                let entries = Entries::new(matrix, at.statement.variable(id).sort, at);
                symbols.variables[id.0 as usize] = self.value(&entries).term;
            }
        }
        symbols
    }

    /// The definition of the signature, and the lines of the proof that come before its steps.
    pub fn finish(mut self, statement: &Statement) -> Exportable<(String, String)> {
        let (count, objects) =
            (self.vocabulary.operators.len() as u32, self.vocabulary.objects.len());
        if letter(count, None) > BASE || objects > BASE {
            return Err("its proof has too many operators".to_owned());
        }
        let terms = (0..count).map(|id| self.operator(id)).collect_vec();
        let ends =
            self.vocabulary.operators.iter().flat_map(|one| [one.sort.source, one.sort.target]);
        let sorts = [0, 0].into_iter().chain(ends.map(|end| end.0 as usize)).collect_vec();
        let divides = statement.structure.rationals;
        let signature = format!(
            "noncomputable def signature : Signature := ⟨{}, {divides}⟩\n",
            numeral(&sorts)
        );

        let features: Features = Feature::of_statement(statement);
        let involutions = Involution::ALL.into_iter().filter(|&one| features.contains(&one.into()));
        let named = involutions.map(|one| (one, format!("{one:?}").to_lowercase())).collect_vec();
        let (images, which) = match &named[..] {
            [] => ("{}".to_owned(), ""),
            [(only, name)] => (format!("{{ {name} := (·{}) }}", mark(*only)), "only"),
            _ => ("Images.all".to_owned(), "all"),
        };
        let list: String =
            (1..).zip(&terms).map(|(at, term)| format!("(.cons {at} {term} ")).collect();
        let mut text = self.declarations;
        text += &format!(
            "  let E : Alphabet {CATEGORY} signature := ⟨fun n => [{}].getD n U0, {list}.nil{}, {images}, {}⟩\n",
            (0..objects).map(|at| format!("U{at}")).join(", "),
            ")".repeat(terms.len()),
            if divides { "cancels" } else { "Bool.noConfusion" },
        );
        for (involution, name) in named {
            let statement = match involution {
                Involution::Conjugate => "Conjugates".to_owned(),
                _ => format!("Reverses {} {involution:?}.reversal", involution as u8),
            };
            text +=
                &format!("  have {} : E.images.{statement} := {which}_{name}\n", flips(involution));
        }
        text.extend(
            (0..objects).map(|at| format!("  have o{at} : E.object {at} = U{at} := rfl\n")),
        );
        for (id, term) in (0..).zip(terms) {
            text += &format!("  have t{id} := Term.letter E {} {term} rfl\n", letter(id, None));
        }
        Ok((signature, text + &self.expansions))
    }
}

/// The operator that a polynomial consists of.
pub fn sole_operator(sum: &Sum) -> u32 {
    sum.terms().next().expect("it is an operator").0[0].operator
}

fn joined([sign, rule]: [&str; 2], [a, b]: [Value; 2]) -> Value {
    Value {
        term: format!("({} {sign} {})", a.term, b.term),
        proof: format!("(Term.{rule} {} {})", a.proof, b.proof),
    }
}
