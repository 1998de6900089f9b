//! Writes the polynomials and formulas of a proof in the user's notation.
//!
//! The names in a proof are the search's own. Here each operator that a proof introduces is
//! added to a copy of the statement, under the name of the variable that it was chosen for.
//!
//! Invariant: two operators are never written alike.

use itertools::Itertools;
use kernel::proof::expand::Bindings;
use kernel::proof::sum::Sum;
use kernel::proof::word::Atom;
use kernel::proof::{Operation, Proof, Step, StepId, Vocabulary};
use kernel::statement::{
    Call, Formula, FunctionId, Object, ObjectId, Place, Renaming, Signed, Sort, Statement, Term,
    Variable, VariableId,
};
use num_rational::BigRational;
use num_traits::{One, Signed as _};
use rustc_hash::{FxHashMap, FxHashSet};

use super::roles::Role;
use crate::print::{Math, Show};

/// Predicates of the prelude that at most one operator satisfies, and the term for that operator.
const UNIQUE_INVERSES: [(&str, &str); 3] =
    [("is_pinv", "pinv"), ("is_group_inverse", "group_inv"), ("is_inverse", "inv")];
/// The most characters of an inverse that is written out, as `A^†` is. A longer one gets a letter.
const LONGEST_INVERSE: usize = 20;

pub struct Notation<'a> {
    extended: Statement,
    /// For each object and each operator of the vocabulary, what stands for it in `extended`.
    objects: Vec<ObjectId>,
    operators: Vec<Term>,
    /// An object with no name, whose identity is written as a plain `I`.
    anywhere: ObjectId,
    /// The step that introduces an operator.
    pub origins: FxHashMap<u32, StepId>,
    /// For the body of a definition, the outermost call that expands to it.
    calls: FxHashMap<*const Formula, &'a Formula>,
    taken: FxHashSet<String>,
    /// For each stem, the last number that was appended to it to make a fresh name.
    counters: FxHashMap<String, usize>,
}

impl<'a> Notation<'a> {
    pub fn new(
        statement: &'a Statement,
        proof: &Proof,
        vocabulary: &Vocabulary,
        roles: &[Option<Role<'a>>],
    ) -> Self {
        let parameters = &statement.parameters;
        let mut this = Self {
            extended: Statement {
                name: String::new(),
                is_lemma: false,
                structure: statement.structure,
                theory: statement.theory,
                dagger_is_adjoint: statement.dagger_is_adjoint,
                objects: statement.objects.clone(),
                variables: statement.variables.clone(),
                functions: statement.functions.clone(),
                parameters: parameters.clone(),
                hypotheses: Vec::new(),
                lemmas: Vec::new(),
                ..Statement::default()
            },
            objects: parameters.objects.clone(),
            operators: (parameters.variables.iter().map(|&id| Term::Variable(id))).collect(),
            anywhere: ObjectId(statement.objects.len() as u32),
            origins: FxHashMap::default(),
            calls: FxHashMap::default(),
            taken: FxHashSet::default(),
            counters: FxHashMap::default(),
        };
        let hypotheses = statement.hypotheses.iter().map(|h| &h.formula);
        let lemmas = statement.lemmas.iter().map(|lemma| &lemma.formula);
        for formula in hypotheses.chain(lemmas).chain([&statement.conclusion]) {
            this.note_calls(formula);
        }
        let (name, named) = (String::new(), false);
        this.extended.objects.push(Object { name, named, summands: Vec::new() });
        for name in &vocabulary.objects[this.objects.len()..] {
            let (name, objects) = (name.clone(), &mut this.extended.objects);
            this.objects.push(ObjectId(objects.len() as u32));
            objects.push(Object { name, named: false, summands: Vec::new() });
        }
        this.name_operators(proof, vocabulary, roles);
        this
    }

    fn note_calls(&mut self, formula: &'a Formula) {
        if let Formula::Defined(call, _) = formula {
            self.taken.insert(call.name.clone());
            if let Signed { place: Place::Formula(body), holds: true } = Signed::new(formula, true)
            {
                self.calls.entry(body).or_insert(formula);
            }
        }
        for child in formula.children() {
            self.note_calls(child);
        }
    }

    fn name_operators(&mut self, proof: &Proof, vocabulary: &Vocabulary, roles: &[Option<Role>]) {
        let mut chosen_for = FxHashMap::default();
        let mut instantiated = FxHashSet::default();
        for (at, step) in StepId::all().zip(&proof.steps) {
            let bound = roles[at].iter().flat_map(|role| &role.at.variables);
            match step {
                Step::Choose { operators, .. } => {
                    let ids = operators.iter().flat_map(|name| vocabulary.operator(name));
                    self.origins.extend(ids.map(|id| (id, at)));
                    for (&variable, value) in bound {
                        let atoms =
                            value.entries.iter().flat_map(Sum::terms).flat_map(|(word, _)| word);
                        chosen_for.extend(atoms.map(|atom| (atom.operator, variable)));
                    }
                }
                Step::Define { name, .. } => {
                    let id = vocabulary.operator(name).ok();
                    self.origins.extend(id.map(|id| (id, at)));
                }
                Step::Instance { .. } => instantiated.extend(bound.map(|(&id, _)| id)),
                _ => {}
            }
        }
        // Reserve each variable's name, unless it is only ever Skolemised: then its witness may
        // take the name.
        let chosen: FxHashSet<_> = chosen_for.values().collect();
        for (id, variable) in (0..).map(VariableId).zip(&self.extended.variables) {
            if !chosen.contains(&id) || instantiated.contains(&id) {
                self.taken.insert(variable.name.clone());
            }
        }
        let functions = self.extended.functions.iter().map(|f| f.name.clone());
        let shown = self.operators.iter().map(|t| self.extended.show_term(t).to_string());
        self.taken.extend(functions.chain(shown));

        for (id, operator) in (0..).zip(&vocabulary.operators).skip(self.operators.len()) {
            let term = match &operator.application {
                &Some((Operation::Function(function), ref arguments)) => {
                    let function = &FunctionId(function);
                    let sorts = &self.extended.function(*function).arguments;
                    let arguments = arguments.iter().zip(sorts);
                    let arguments =
                        arguments.map(|(sum, &sort)| self.term_of_sort(&sum.entries[0], sort));
                    Term::Apply(*function, arguments.collect())
                }
                _ => {
                    let role = self.origins.get(&id).and_then(|&at| roles[at].as_ref());
                    self.add_variable(operator.sort, chosen_for.get(&id).copied().zip(role))
                }
            };
            self.operators.push(term);
        }
    }

    fn add_variable(&mut self, sort: Sort, chosen: Option<(VariableId, &Role)>) -> Term {
        let wanted = chosen.map_or("T", |(id, _)| &self.extended.variable(id).name);
        let mut name = wanted.to_owned();
        let variable = Variable {
            name: name.clone(),
            sort: self.sort(sort),
            is_natural: false,
            call: chosen.and_then(|(id, role)| self.inverse(id, role)),
        };
        let at = self.extended.variables.len();
        let term = Term::Variable(VariableId(at as u32));
        self.extended.variables.push(variable);
        if self.extended.variables[at].call.is_some() {
            let shown = self.extended.show_term(&term).to_string();
            if shown.chars().count() <= LONGEST_INVERSE && self.taken.insert(shown) {
                return term;
            }
        }
        let stem = name.trim_end_matches('\'').to_owned();
        while !self.taken.insert(name.clone()) {
            let counter = self.counters.entry(stem.clone()).or_default();
            *counter += 1;
            name = format!("{stem}_{counter}");
        }
        self.extended.variables[at].name = name;
        self.extended.variables[at].call = None;
        term
    }

    /// `pinv(A)`, if `variable` is chosen so that `is_pinv(A, variable)`.
    fn inverse(&self, variable: VariableId, role: &Role) -> Option<Call> {
        let call = self.call(role.signed.place)?;
        let (_, name) = UNIQUE_INVERSES.iter().find(|(is, _)| *is == call.name)?;
        let [argument, Term::Variable(inverse)] = &call.arguments[..] else {
            return None;
        };
        let fits = call.from_prelude
            && role.signed.holds
            && *inverse == variable
            && role.at.variables.len() == 1
            && !argument.mentions(variable);
        fits.then(|| Call {
            name: (*name).to_owned(),
            arguments: vec![self.substitute(argument, &role.at, &[])],
            from_prelude: true,
        })
    }

    /// The use of a definition that expands to `place`.
    pub fn call(&self, place: Place) -> Option<&'a Call> {
        let Place::Formula(formula) = place else {
            return None;
        };
        match self.calls.get(&std::ptr::from_ref(formula))? {
            Formula::Defined(call, _) => Some(call),
            _ => None,
        }
    }

    fn object(&self, id: ObjectId) -> ObjectId {
        self.objects.get(id.0 as usize).copied().unwrap_or(ObjectId::UNIT)
    }

    fn sort(&self, sort: Sort) -> Sort {
        Sort { source: self.object(sort.source), target: self.object(sort.target) }
    }

    fn product(&self, word: &[Atom], object: ObjectId) -> Term {
        let mut factors = Vec::new();
        for (count, atom) in word.iter().dedup_with_count() {
            let mut factor = self.operators[atom.operator as usize].clone();
            if let Some(involution) = atom.image {
                factor = Term::Image(involution, Box::new(factor));
            }
            match count {
                1 | 2 => factors.extend(std::iter::repeat_n(factor, count)),
                _ => factors.push(Term::Power(Box::new(factor), count as u32)),
            }
        }
        match factors.len() {
            0 => Term::Identity(object),
            1 => factors.remove(0),
            _ => Term::Product(factors),
        }
    }

    /// Converts a sum to a term with short words first, but starting with a positive one. The
    /// objects of `sort` are the statement's, not the vocabulary's.
    fn term_of_sort(&self, sum: &Sum, sort: Sort) -> Term {
        let mut terms = (sum.terms().sorted_by_key(|(word, _)| word.len())).collect_vec();
        if let Some(positive) = terms.iter().position(|(_, scalar)| scalar.is_positive()) {
            terms[..=positive].rotate_right(1);
        }
        let scaled = |(word, scalar): (&Vec<Atom>, &BigRational)| {
            let product = self.product(word, sort.source);
            match scalar.is_one() {
                true => product,
                false => Term::Scale(scalar.clone(), Box::new(product)),
            }
        };
        let mut summands = terms.into_iter().map(scaled).collect_vec();
        match summands.len() {
            0 => Term::Zero(sort),
            1 => summands.remove(0),
            _ => Term::Sum(summands),
        }
    }

    pub fn sum(&self, sum: &Sum) -> Math {
        let (source, target) = (self.anywhere, self.anywhere);
        (self.extended).show_term(&self.term_of_sort(sum, Sort { source, target }))
    }

    /// `None` for the identity.
    pub fn word(&self, word: &[Atom]) -> Option<Math> {
        (!word.is_empty()).then(|| self.extended.show_term(&self.product(word, self.anywhere)))
    }

    pub fn operator(&self, operator: u32) -> Math {
        self.extended.show_term(&self.operators[operator as usize])
    }

    /// A term of the statement with values put in for all variables but the `kept` ones.
    pub fn term(&self, term: &Term, at: &Bindings, kept: &[VariableId]) -> Math {
        match term {
            Term::Identity(_) => Math::name("I"),
            _ => self.extended.show_term(&self.substitute(term, at, kept)),
        }
    }

    /// The formula at a place, as the use of a definition if it is one and `folded` is asked for.
    pub fn formula(
        &self,
        Signed { place, holds }: Signed,
        at: &Bindings,
        kept: &[VariableId],
        folded: bool,
    ) -> Math {
        let filled = |formula| self.fill(formula, at, kept);
        let formula = match place {
            Place::Link(from, to) => Formula::Implies(filled(from).into(), filled(to).into()),
            Place::Formula(formula) => {
                let call = self.calls.get(&std::ptr::from_ref(formula));
                filled(call.filter(|_| folded).unwrap_or(&formula))
            }
        };
        self.extended.show_formula(&match holds {
            true => formula,
            false => Formula::Not(formula.into()),
        })
    }

    /// A formula of the statement as it is written, with values put in.
    pub fn whole(&self, formula: &Formula, at: &Bindings) -> Math {
        self.extended.show_formula(&self.fill(formula, at, &[]))
    }

    fn fill(&self, formula: &Formula, at: &Bindings, kept: &[VariableId]) -> Formula {
        Values { notation: self, at, kept }.formula(formula)
    }

    fn substitute(&self, term: &Term, at: &Bindings, kept: &[VariableId]) -> Term {
        Values { notation: self, at, kept }.term(term)
    }
}

/// Puts in the values that a proof gives to bound objects and variables, apart from the `kept` ones.
struct Values<'v> {
    notation: &'v Notation<'v>,
    at: &'v Bindings<'v>,
    kept: &'v [VariableId],
}

impl Renaming for Values<'_> {
    fn object(&mut self, id: ObjectId) -> ObjectId {
        let value = self.at.scopes().find_map(|scope| scope.objects.get(&id));
        value.map_or(id, |value| self.notation.object(value[0]))
    }

    fn value(&mut self, id: VariableId) -> Term {
        match self.at.scopes().find_map(|scope| scope.variables.get(&id)) {
            Some(value) if !self.kept.contains(&id) => {
                let sort = self.sort(self.notation.extended.variable(id).sort);
                self.notation.term_of_sort(&value.entries[0], sort)
            }
            _ => Term::Variable(id),
        }
    }
}
