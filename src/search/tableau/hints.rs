//! The first steps in the proof of a lemma of the library, which the lemma itself names.

use std::sync::Arc;

use kernel::statement::{Grid, ObjectId, Term, VariableId};

use super::facts::{Facts, Open, RuleId};
use crate::algebra::{Letter, Polynomial, Sort};
use crate::search::alphabet::{Matrix, Nature};
use crate::search::instances::instantiator::Instantiator;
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
        let (denied, statement) = (Arc::clone(&denial.scope), state.statement);
        let mut scope = Scope::inside(&denied);
        // The reader tells variables of one name apart by primes.
        let stem = |id| statement.variable(id).name.trim_end_matches('\'');
        let mut witnesses = Vec::new();
        for &id in &hints.witnesses {
            let namesakes = (0..statement.variables.len() as u32)
                .map(VariableId)
                .filter(|&other| stem(other) == stem(id));
            match namesakes.into_iter().find_map(|other| denied.value(other)) {
                Some(value) => self.bind(state, &mut scope, id, value.terms()[0].0[0]),
                None => witnesses.push(id),
            }
        }
        let mut witnesses = witnesses.into_iter();
        for (name, terms) in &hints.citations {
            let values = terms.iter().map(|grid| self.evaluate(state, grid, &scope));
            let values: Vec<Matrix> =
                values.collect::<Option<_>>().expect("a hint has only the lemma's variables");
            self.ideal.completion.run(0);
            let old = self.ideal.alphabet.letters().len();
            match name {
                Some(name) => self.cite(state, name, &values)?,
                None => self.try_as_witnesses(state, &values)?,
            }
            let alphabet = Arc::clone(&self.ideal.alphabet);
            let is_witness = |&letter: &_| {
                alphabet.letter(letter).nature == Nature::Plain
                    && alphabet.letter(letter).image.is_none()
            };
            for (letter, id) in alphabet.letters().skip(old).filter(is_witness).zip(&mut witnesses)
            {
                self.bind(state, &mut scope, id, letter);
            }
        }
        Ok(())
    }

    /// Lets a variable stand for a letter, and its objects for those of the letter.
    fn bind(&self, state: &AttemptState, scope: &mut Scope, id: VariableId, letter: Letter) {
        let classes = state.sorts.given(state.statement.variable(id).sort);
        let Sort { source, target } = self.ideal.alphabet.letter(letter).sort;
        scope.objects.extend([(classes.source, source), (classes.target, target)]);
        scope.values.insert(id, Polynomial::letter(letter));
    }

    /// Takes the instance at `values` of each goal that has so many unknowns.
    fn try_as_witnesses(&mut self, state: &mut AttemptState<'a>, values: &[Matrix]) -> Open {
        let entry = |value: &Matrix| Equation {
            polynomial: value.entries[0].clone(),
            sort: Sort::between(value.columns[0], value.rows[0]),
        };
        let values: Vec<Equation> = values.iter().map(entry).collect();
        let is_goal = |own: &Instantiator| {
            own.bound.is_goal() && own.bound.rule.unknowns.len() == values.len()
        };
        let goals: Vec<RuleId> =
            self.rules().filter(|(_, own)| is_goal(own)).map(|(id, _)| id).collect();
        for id in goals {
            if let Some(choice) = self.instantiators[id].bound.at(state, &self.ideal, &values) {
                self.instantiate(state, id, choice)?;
            }
        }
        Ok(())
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
