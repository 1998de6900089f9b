//! Adds objects and variables to a statement under names that clash with nothing, and carries terms over to them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::Scope;
use super::{
    Binder, Call, Formula, FunctionId, Object, ObjectId, Sort, Statement, Term, Variable,
    VariableId,
};

/// A map from the symbols of one vocabulary to those of another.
pub trait Renaming {
    fn object(&mut self, id: ObjectId) -> ObjectId;
    fn variable(&mut self, id: VariableId) -> VariableId;
    fn function(&mut self, id: FunctionId) -> FunctionId;

    fn sort(&mut self, sort: Sort) -> Sort {
        Sort {
            source: self.object(sort.source),
            target: self.object(sort.target),
        }
    }

    fn term(&mut self, term: &Term) -> Term {
        match term {
            Term::Variable(id) => Term::Variable(self.variable(*id)),
            Term::Zero(sort) => Term::Zero(self.sort(*sort)),
            Term::Identity(object) => Term::Identity(self.object(*object)),
            Term::Apply(id, arguments) => Term::Apply(self.function(*id), self.terms(arguments)),
            Term::Image(involution, inner) => Term::Image(*involution, Box::new(self.term(inner))),
            Term::Scale(scalar, inner) => Term::Scale(scalar.clone(), Box::new(self.term(inner))),
            Term::Sum(summands) => Term::Sum(self.terms(summands)),
            Term::Product(factors) => Term::Product(self.terms(factors)),
            Term::Power(base, exponent) => Term::Power(Box::new(self.term(base)), *exponent),
        }
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn binder(&mut self, binder: &Binder) -> Binder {
        Binder {
            objects: binder.objects.iter().map(|&id| self.object(id)).collect(),
            variables: binder
                .variables
                .iter()
                .map(|&id| self.variable(id))
                .collect(),
        }
    }

    fn formula(&mut self, formula: &Formula) -> Formula {
        let mut all = |parts: &[Formula]| parts.iter().map(|part| self.formula(part)).collect();
        match formula {
            Formula::And(parts) => Formula::And(all(parts)),
            Formula::Or(parts) => Formula::Or(all(parts)),
            Formula::Equivalent(parts) => Formula::Equivalent(all(parts)),
            Formula::Equal(left, right) => Formula::Equal(self.term(left), self.term(right)),
            Formula::Not(inner) => Formula::Not(self.formula(inner).into()),
            Formula::Implies(premise, conclusion) => Formula::Implies(
                self.formula(premise).into(),
                self.formula(conclusion).into(),
            ),
            Formula::Forall(binder, body) => {
                Formula::Forall(self.binder(binder), self.formula(body).into())
            }
            Formula::Exists(binder, body) => {
                Formula::Exists(self.binder(binder), self.formula(body).into())
            }
            Formula::Defined(call, body) => {
                let call = Call {
                    arguments: self.terms(&call.arguments),
                    ..call.clone()
                };
                Formula::Defined(call, self.formula(body).into())
            }
        }
    }
}

/// A statement under construction.
pub struct Builder<'a> {
    pub statement: Statement,
    pub scope: &'a Scope,
    /// The names that mean something at the place being built.
    taken: FxHashSet<String>,
    /// The last number put after each stem.
    counters: FxHashMap<String, usize>,
    made_up_objects: usize,
}

impl<'a> Builder<'a> {
    pub fn new(statement: Statement, scope: &'a Scope) -> Self {
        Self {
            statement,
            scope,
            taken: FxHashSet::default(),
            counters: FxHashMap::default(),
            made_up_objects: 0,
        }
    }

    pub fn add_object(&mut self, name: Option<&str>) -> ObjectId {
        let object = match name {
            Some(name) => Object {
                name: name.to_owned(),
                named: true,
            },
            None => {
                self.made_up_objects += 1;
                let mut name = format!("V{}", self.made_up_objects);
                while self.scope.is_object(&name) || self.scope.meaning(&name).is_some() {
                    name.push('\'');
                }
                Object { name, named: false }
            }
        };
        self.statement.objects.push(object);
        ObjectId(self.statement.objects.len() as u32 - 1)
    }

    /// Its name is `wanted` or near it, and stays taken until [`Self::release`].
    pub fn add_variable(&mut self, wanted: &str, sort: Sort, call: Option<Call>) -> VariableId {
        let name = self.take(wanted);
        self.statement.variables.push(Variable { name, sort, call });
        VariableId(self.statement.variables.len() as u32 - 1)
    }

    pub fn take(&mut self, wanted: &str) -> String {
        const MOST_PRIMES: usize = 2;
        let mut name = wanted.to_owned();
        let mut tries = 0;
        // A name that we make up must not be one that means something else in the file.
        while self.taken.contains(&name) || tries > 0 && self.scope.meaning(&name).is_some() {
            tries += 1;
            if tries == MOST_PRIMES + 1 {
                name = self.numbered(wanted);
            } else {
                name.push('\'');
            }
        }
        self.taken.insert(name.clone());
        name
    }

    /// `stem_1`, then `stem_2`, and so on.
    pub fn numbered(&mut self, stem: &str) -> String {
        let stem = stem.trim_end_matches('\'');
        let counter = self.counters.entry(stem.to_owned()).or_default();
        *counter += 1;
        format!("{stem}_{counter}")
    }

    /// Frees the names of variables at the end of their binder's reach.
    pub fn release(&mut self, variables: &[VariableId]) {
        for &id in variables {
            self.taken.remove(&self.statement.variable(id).name);
        }
    }

    /// The body, shown as the call unless a variable hides the definition's name.
    pub fn defined(&self, call: Call, body: Formula) -> Formula {
        if self.taken.contains(&call.name) {
            body
        } else {
            Formula::Defined(call, Box::new(body))
        }
    }
}
