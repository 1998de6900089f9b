//! What all branches of one attempt share, and the evaluation of terms to polynomials.

use std::sync::Arc;

use kernel::statement::{self, Algebra, Binder, FunctionId, ObjectId, Statement, Term, VariableId};
use rustc_hash::FxHashMap;

use super::expansion::Expansion;
use super::ideal::{Application, Equation, Ideal};
use super::scope::Scope;
use crate::algebra::{Object, Polynomial, Sort};
use crate::clauses::{Class, Sorts};
use crate::search::alphabet::{Matrix, Nature, Symbol, UNIT, capped_sum};
use crate::search::matrix;
use crate::search::proof::{Entry, EntryId, Log};
use crate::search::technique::Techniques;

pub struct AttemptState<'a> {
    pub statement: &'a Statement,
    pub sorts: Sorts<'a>,
    pub log: Log,
    pub techniques: Techniques<'a>,
    /// The symbols of the statement's free objects.
    pub bases: FxHashMap<ObjectId, Symbol>,
    /// The values of the parameters.
    pub parameters: Arc<Scope>,
    /// The entries of the facts and lemmas that have been cited.
    pub cited: FxHashMap<&'static str, EntryId>,
    /// In the proof of a lemma of the library, its position. Only earlier lemmas may be cited.
    pub library_end: usize,
    /// The greatest depth of a topic's round.
    pub deepest_round: usize,
    /// Whether the rules about all elements are left to a diagram chase.
    pub chases: bool,
    /// Whether the hypotheses imply the axioms of an abelian category.
    pub is_abelian: bool,
}

/// What to do about the value of a function that has no letter yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NewValues {
    Create,
    Refuse,
}

impl<'a> AttemptState<'a> {
    /// The sorts of the statement that the variables of `scope` belong to.
    pub fn sorts_of(&self, scope: &Scope) -> &Sorts<'a> {
        scope.cited.unwrap_or(&self.sorts)
    }

    pub fn variable_sort(&self, id: VariableId, scope: &Scope) -> Sort {
        let sort = self.sorts_of(scope).variable(id).and_then(|sort| scope.sort(sort));
        sort.expect("the objects of a variable are bound before it")
    }

    pub fn is_natural(&self, id: VariableId, scope: &Scope) -> bool {
        self.sorts_of(scope).statement().variable(id).is_natural
    }

    /// The sort and the nature of a letter for a variable.
    pub fn variable_kind(&self, id: VariableId, scope: &Scope) -> (Sort, Nature) {
        (
            self.variable_sort(id, scope),
            if self.is_natural(id, scope) { Nature::Natural } else { Nature::Plain },
        )
    }

    /// Translates a sort of the statement. This needs an attempt that keeps the given sorts.
    pub fn given_sort(&self, sort: statement::Sort, scope: &Scope) -> Sort {
        scope.sort(self.sorts.given(sort)).expect("every parameter has an object")
    }

    /// The objects that `class` may stand for.
    pub fn choices(&self, class: Class, scope: &Scope, ideal: &Ideal) -> Vec<Object> {
        let base = self.sorts_of(scope).parameter(class).map(|id| self.bases[&id]);
        // Neither natural numbers nor an order make `1` one of the objects that the theorem is about.
        let lacks_unit = ideal.has_scalars()
            && (!self.statement.has_field()
                || scope.cited.is_none() && self.statement.may_lack_unit());
        let fits = |&object: &Object| {
            base.is_none_or(|base| ideal.alphabet.base(object) == base)
                && !(lacks_unit && object == UNIT)
        };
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
        let classes = &self.sorts_of(scope).bound(binder)[..binder.objects.len()];
        let objects = classes.iter().filter_map(|&class| scope.object(class));
        let objects = objects.map(|object| vec![ideal.alphabet.base(object)]).collect();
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
        let sort = scope.sort(self.sorts_of(scope).equation(left))?;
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
        let value = Expansion::new(self, ideal, scope, new).evaluate(term).ok()?;
        Some(ideal.alphabet.canonical(value))
    }

    /// Multiplies out the left side of an inequality less its right side. They may be blocks.
    pub fn difference(
        &mut self,
        ideal: &mut Ideal,
        (left, right): (&Term, &Term),
        scope: &Scope,
        new: NewValues,
    ) -> Option<Matrix> {
        let mut expansion = Expansion::new(self, ideal, scope, new);
        let (left, right) = (expansion.matrix(left).ok()?, expansion.matrix(right).ok()?);
        Some(matrix::difference(&left, &right))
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
