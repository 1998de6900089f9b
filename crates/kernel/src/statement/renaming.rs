//! Renaming and substitution: objects replace objects, and terms replace variables.
//!
//! Nothing is captured, since each variable of a statement has one binder of its own.

use super::{Binder, Formula, FunctionId, ObjectId, Sort, Term, VariableId};

/// A map from the symbols of one vocabulary to those of another. Symbols are visited from left to right.
pub trait Renaming {
    fn object(&mut self, id: ObjectId) -> ObjectId {
        id
    }

    fn variable(&mut self, id: VariableId) -> VariableId {
        id
    }

    fn function(&mut self, id: FunctionId) -> FunctionId {
        id
    }

    /// The term that replaces an occurrence of the variable.
    fn value(&mut self, id: VariableId) -> Term {
        Term::Variable(self.variable(id))
    }

    fn sort(&mut self, sort: Sort) -> Sort {
        Sort { source: self.object(sort.source), target: self.object(sort.target) }
    }

    fn term(&mut self, term: &Term) -> Term {
        let mut copy = term.clone();
        rename_term(self, &mut copy);
        copy
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn binder(&mut self, binder: &Binder) -> Binder {
        Binder {
            objects: binder.objects.iter().map(|&id| self.object(id)).collect(),
            variables: binder.variables.iter().map(|&id| self.variable(id)).collect(),
        }
    }

    fn formula(&mut self, formula: &Formula) -> Formula {
        let mut copy = formula.clone();
        rename_formula(self, &mut copy);
        copy
    }
}

/// What [`Renaming::term`] does, in place.
pub fn rename_term(renaming: &mut (impl Renaming + ?Sized), term: &mut Term) {
    match term {
        Term::Variable(id) => return *term = renaming.value(*id),
        Term::Zero(sort) => *sort = renaming.sort(*sort),
        Term::Block(block) => block.sort = renaming.sort(block.sort),
        Term::Series(index, _) => *index = renaming.variable(*index),
        Term::Identity(object) | Term::Dimension(object) => *object = renaming.object(*object),
        Term::Apply(id, _) => *id = renaming.function(*id),
        _ => {}
    }
    for part in term.parts_mut() {
        rename_term(renaming, part);
    }
}

fn rename_formula(renaming: &mut (impl Renaming + ?Sized), formula: &mut Formula) {
    if let Formula::Forall(binder, _) | Formula::Exists(binder, _) = formula {
        *binder = renaming.binder(binder);
    }
    for term in formula.terms_mut() {
        rename_term(renaming, term);
    }
    for child in formula.children_mut() {
        rename_formula(renaming, child);
    }
}

/// Replaces the listed symbols, all at once.
pub struct Substitution<'a> {
    pub objects: &'a [(ObjectId, ObjectId)],
    pub values: &'a [(VariableId, Term)],
}

impl Renaming for Substitution<'_> {
    fn object(&mut self, id: ObjectId) -> ObjectId {
        let pair = self.objects.iter().find(|pair| pair.0 == id);
        pair.map_or(id, |pair| pair.1)
    }

    fn value(&mut self, id: VariableId) -> Term {
        let pair = self.values.iter().rfind(|pair| pair.0 == id);
        pair.map_or(Term::Variable(id), |pair| pair.1.clone())
    }
}
