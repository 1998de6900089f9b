//! The first steps in the proof of a lemma of the library, which the lemma itself names.

use std::sync::Arc;

use kernel::statement::{Grid, ObjectId, Term, VariableId};

use super::facts::{Facts, Open};
use crate::algebra::{Polynomial, Sort};
use crate::search::alphabet::{Matrix, Nature};
use crate::search::instances::instantiator::Kind;
use crate::search::state::{AttemptState, Equation, NewValues, Scope};

#[derive(Clone, Default)]
pub struct Hints {
    /// The facts to cite, with their values. Without a name, the values are tried as witnesses.
    pub citations: Vec<(Option<&'static str>, Vec<Grid<Term>>)>,
    /// The variables that stand, in order, for what those facts say exists.
    pub witnesses: Vec<VariableId>,
}

impl<'a> Facts<'a> {
    pub(super) fn follow(&mut self, state: &mut AttemptState<'a>, hints: &Hints) -> Open {
        // The last denial lies within all quantifiers of the lemma.
        let Some(denial) = self.sources.iter().rfind(|fact| fact.is_goal) else {
            return Ok(());
        };
        let (mut scope, mut witnesses) =
            (Scope::inside(&denial.scope), hints.witnesses.iter().copied());
        for (name, terms) in &hints.citations {
            let values = terms.iter().map(|grid| self.evaluate(state, grid, &scope));
            let values: Vec<Matrix> =
                values.collect::<Option<_>>().expect("a hint has only the lemma's variables");
            let old = self.ideal.alphabet.letters().len();
            match name {
                Some(name) => self.cite(state, name, &values)?,
                None => {
                    values.iter().for_each(|value| self.try_as_witness(state, value));
                }
            }
            let alphabet = Arc::clone(&self.ideal.alphabet);
            let is_witness = |&letter: &_| {
                alphabet.letter(letter).nature == Nature::Plain
                    && alphabet.letter(letter).image.is_none()
            };
            for (letter, id) in alphabet.letters().skip(old).filter(is_witness).zip(&mut witnesses)
            {
                scope.values.insert(id, Polynomial::letter(letter));
            }
        }
        Ok(())
    }

    /// Watches the instance at `value` of each goal that has one unknown.
    fn try_as_witness(&mut self, state: &mut AttemptState<'a>, value: &Matrix) {
        let value = Equation {
            polynomial: value.entries[0].clone(),
            sort: Sort::between(value.columns[0], value.rows[0]),
        };
        for goal in self
            .instantiators
            .iter_mut()
            .filter(|own| own.kind == Kind::Goal && own.bound.rule.unknowns.len() == 1)
        {
            if let Some(choice) = goal.bound.at(state, &self.ideal, &value) {
                goal.watch(state, &mut self.ideal, choice);
            }
        }
    }

    fn evaluate(
        &mut self,
        state: &mut AttemptState,
        grid: &Grid<Term>,
        scope: &Scope,
    ) -> Option<Matrix> {
        let objects = |all: &[ObjectId]| {
            all.iter().map(|&id| scope.object(state.sorts.class(id))).collect::<Option<_>>()
        };
        let (rows, columns) = (objects(&grid.rows)?, objects(&grid.columns)?);
        let entries = grid
            .entries
            .iter()
            .map(|term| state.evaluate(&mut self.ideal, term, scope, NewValues::Create));
        Some(Grid { rows, columns, entries: entries.collect::<Option<_>>()? })
    }
}
