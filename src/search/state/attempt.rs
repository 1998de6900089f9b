//! What all branches of one attempt share, and the evaluation of terms to polynomials.

use std::sync::Arc;

use kernel::statement::{
    self, Algebra, Binder, FunctionId, Involution, ObjectId, Statement, Term, VariableId,
};
use num_rational::BigRational;
use rustc_hash::FxHashMap;

use super::ideal::{Application, Equation, Ideal};
use super::scope::Scope;
use crate::algebra::{Object, Polynomial, Sort};
use crate::clauses::{Class, Sorts};
use crate::search::alphabet::{Symbol, capped_sum};
use crate::search::proof::{Entry, EntryId, Log};
use crate::search::technique::Techniques;

pub struct AttemptState<'a> {
    pub statement: &'a Statement,
    pub sorts: Sorts<'a>,
    pub log: Log,
    pub techniques: Techniques<'a>,
    /// The symbols of the statement's free objects.
    pub bases: FxHashMap<ObjectId, Symbol>,
}

/// What to do about the value of a function that has no letter yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NewValues {
    Create,
    Refuse,
}

impl AttemptState<'_> {
    pub fn variable_sort(&self, id: VariableId, scope: &Scope) -> Sort {
        let sort = self.sorts.variable(id).and_then(|sort| scope.sort(sort));
        sort.expect("the objects of a variable are bound before it")
    }

    /// Translates a sort of the statement. This needs an attempt that keeps the given sorts.
    pub fn given_sort(&self, sort: statement::Sort, scope: &Scope) -> Sort {
        scope.sort(self.sorts.given(sort)).expect("every parameter has an object")
    }

    /// The objects that `class` may stand for.
    pub fn choices(&self, class: Class, ideal: &Ideal) -> Vec<Object> {
        let base = self.sorts.parameter(class).map(|id| self.bases[&id]);
        let fits = |&object: &Object| base.is_none_or(|base| ideal.alphabet.base(object) == base);
        ideal.alphabet.objects().filter(fits).collect()
    }

    /// Records the instance of the universal fact `of` at the values in `scope`.
    pub fn instance(
        &mut self,
        ideal: &Ideal,
        of: EntryId,
        binder: &Binder,
        scope: &Scope,
    ) -> EntryId {
        let classes = &self.sorts.bound(binder)[..binder.objects.len()];
        let objects = classes.iter().filter_map(|&class| scope.object(class));
        let objects = objects.map(|object| ideal.alphabet.base(object)).collect();
        let values = binder.variables.iter().filter_map(|&id| scope.value(id));
        let (values, alphabet) = (values.cloned().collect(), Arc::clone(&ideal.alphabet));
        self.log.push(Entry::Instance(of, objects, values, alphabet))
    }

    pub fn equation(
        &mut self,
        ideal: &mut Ideal,
        (left, right): (&Term, &Term),
        scope: &Scope,
        new: NewValues,
    ) -> Option<Equation> {
        let sort = scope.sort(self.sorts.equation(left))?;
        let left = self.evaluate(ideal, left, scope, new)?;
        let polynomial = &left - &self.evaluate(ideal, right, scope, new)?;
        Some(Equation { polynomial, sort })
    }

    /// Multiplies a term out. Fails on a variable without a value, a refused new value, or a huge result.
    pub fn evaluate(
        &mut self,
        ideal: &mut Ideal,
        term: &Term,
        scope: &Scope,
        new: NewValues,
    ) -> Option<Polynomial> {
        let mut expansion = Expansion { state: self, ideal, scope, new };
        expansion.evaluate(term).ok()
    }

    /// Finds the letter for the value of a function at `values`, or makes one.
    pub fn apply(
        &mut self,
        ideal: &mut Ideal,
        function: FunctionId,
        values: Vec<Polynomial>,
        scope: &Scope,
        new: NewValues,
    ) -> Option<Polynomial> {
        ideal.charge(ideal.applications.len());
        let known = ideal.applications.iter().find(|known| {
            known.function == function && known.arguments.iter().map(|a| &a.polynomial).eq(&values)
        });
        if let Some(known) = known {
            return Some(Polynomial::letter(known.letter));
        }
        let sorts = self.sorts.function(function).map(|sort| scope.sort(sort));
        let sorts: Vec<Sort> = sorts.collect::<Option<_>>()?;
        let arguments = values.iter().cloned().zip(&sorts);
        let arguments = arguments.map(|(polynomial, &sort)| Equation { polynomial, sort });
        let arguments: Vec<Equation> = arguments.collect();
        let blocked = arguments.iter().any(Equation::has_unknowns) || !ideal.alphabet.has_room(1);
        if blocked || new == NewValues::Refuse {
            return None;
        }
        // Heavier than its arguments twice over, so that an axiom such as
        // `d(x y) = d(x) y + x d(y)` rewrites from left to right.
        let sizes = values.iter().map(|value| ideal.alphabet.size(value));
        let size = capped_sum(sizes).max(1);
        let weight = (2 * size).min(1000);
        let name = format!("{}_value", self.statement.function(function).name.replace('\'', ""));
        let symbol = self.log.fresh(&name);
        let alphabet = Arc::clone(&ideal.alphabet);
        self.log.push(Entry::Apply(symbol, function, values, alphabet));
        // In the search for terms it comes after the sums and products of its arguments.
        let letter = ideal.add_operator(symbol, sorts[arguments.len()], size + 2, (weight, 0));
        ideal.applications.push(Application { function, arguments, letter, merged: false });
        Some(Polynomial::letter(letter))
    }
}

/// Multiplies terms out in a scope.
struct Expansion<'e, 'a> {
    state: &'e mut AttemptState<'a>,
    ideal: &'e mut Ideal,
    scope: &'e Scope,
    new: NewValues,
}

impl Algebra for Expansion<'_, '_> {
    type Value = Polynomial;
    type Error = ();
    const MULTIPLIES_IN_PAIRS: bool = true;

    fn enter(&mut self) -> Result<(), ()> {
        self.ideal.charge(6);
        Ok(())
    }

    fn variable(&mut self, id: VariableId) -> Result<Polynomial, ()> {
        self.scope.value(id).cloned().ok_or(())
    }

    fn zero(&mut self, _: statement::Sort) -> Result<Polynomial, ()> {
        Ok(Polynomial::zero())
    }

    fn identity(&mut self, _: ObjectId) -> Result<Polynomial, ()> {
        Ok(Polynomial::one())
    }

    fn apply(&mut self, function: FunctionId, arguments: &[Term]) -> Result<Polynomial, ()> {
        let arguments = self.values(arguments)?;
        (self.state.apply(self.ideal, function, arguments, self.scope, self.new)).ok_or(())
    }

    fn image(&mut self, involution: Involution, of: Polynomial) -> Result<Polynomial, ()> {
        Ok(self.ideal.alphabet.image(&of, Some(involution)))
    }

    fn scale(&mut self, factor: &BigRational, of: Polynomial) -> Result<Polynomial, ()> {
        Ok(of.scaled(&factor.into()))
    }

    fn sum(&mut self, summands: Vec<Polynomial>) -> Result<Polynomial, ()> {
        Ok(summands.into_iter().sum())
    }

    fn multiply(&mut self, left: &Polynomial, right: &Polynomial) -> Result<Polynomial, ()> {
        self.ideal.product(left, right).ok_or(())
    }

    fn operation(&mut self, _: &Term) -> Result<Polynomial, ()> {
        Err(())
    }
}
