//! The search that is certain to end on every true statement: a fair tableau.
//!
//! Completion, the enumeration of instances and the splitting of the oldest clause take
//! turns along every branch. A branch that never closes therefore describes a model: the
//! quotient by its ideal. No heuristic has a say here.

use std::sync::Arc;

use itertools::Itertools;
use kernel::statement::{FunctionId, Shape};

use super::Status;
use super::facts::{Closed, Facts, Open};
use crate::algebra::Object;
use crate::clauses::Side;
use crate::search::instances::enumerator::Enumerator;
use crate::search::instances::instantiator::{ClauseId, Guard};
use crate::search::state::{AttemptState, Fact, NewValues, Scope};
use crate::search::tuning;

pub struct Tableau<'a> {
    /// The branches above `current`, outermost first, each with the case that is being tried below it.
    waiting: Vec<(Facts<'a>, Guard)>,
    current: Facts<'a>,
    /// For each branch on the stack, the arguments that each function has been given.
    arguments: Vec<Vec<Enumerator>>,
    turns: usize,
    spent: u64,
}

impl<'a> Tableau<'a> {
    pub fn new(state: &AttemptState, facts: Facts<'a>) -> Self {
        Self {
            waiting: Vec::new(),
            current: facts,
            arguments: vec![vec![Enumerator::default(); state.statement.functions.len()]],
            turns: 0,
            spent: 0,
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn step(&mut self, state: &mut AttemptState<'a>) -> Status {
        let started = self.current.ideal.work();
        let mut result = self.turn(state);
        self.spent += 100 + self.current.ideal.work() - started;
        while let Err(Closed(contradiction)) = result {
            let Some((parent, guard)) = self.waiting.pop() else {
                return Status::Closed(contradiction);
            };
            self.arguments.pop();
            debug_assert_eq!(self.arguments.len(), self.waiting.len() + 1);
            self.current = parent;
            result = self.current.close_case(state, guard, contradiction).map(|()| true);
        }
        if matches!(result, Ok(true)) { Status::Working } else { Status::Idle }
    }

    /// Returns whether there may be more to do.
    fn turn(&mut self, state: &mut AttemptState<'a>) -> Result<bool, Closed> {
        self.turns += 1;
        let facts = &mut self.current;
        facts.digest(state)?;
        let is_complete =
            facts.ideal.completion.run(tuning::FAIR_COMPLETION_WORK + self.spent / 50);
        facts.digest(state)?;
        if let Some(guard) = self.oldest_case() {
            let mut case = self.current.fork();
            let result = case.enter_case(state, guard);

            self.waiting.push((std::mem::replace(&mut self.current, case), guard));
            self.arguments.push(self.arguments[self.arguments.len() - 1].clone());
            result?;
            // Splitting on what is there already comes first, but not for ever.
            if !self.turns.is_multiple_of(8) {
                return Ok(true);
            }
        }
        let stamp = self.current.ideal.stamp();
        let mut has_more = self.add_values(state);
        for index in 0..self.current.universals.as_ref().map_or(0, Vec::len) {
            has_more |= self.add_instances(state, index)?;
        }
        self.current.digest(state)?;
        let has_news = stamp != self.current.ideal.stamp() || self.oldest_case().is_some();
        Ok(has_more || has_news || !is_complete)
    }

    /// The first open part of the oldest clause that is due. A clause needs splitting only once its disequations have turned out false.
    fn oldest_case(&self) -> Option<Guard> {
        self.current.open_clauses(ClauseId(0)).find_map(|(index, clause)| {
            let open = || clause.parts.iter().enumerate().filter(|(_, p)| p.against.is_none());
            let is_due = open().all(|(_, part)| part.side != Side::Claim);
            let (part, _) = open().next().filter(|_| is_due)?;
            Some(Guard { clause: index, part })
        })
    }

    /// Applies each function to its next arguments. Returns whether there may be more.
    fn add_values(&mut self, state: &mut AttemptState<'a>) -> bool {
        let ideal = &mut self.current.ideal;
        let (mut has_more, scope) = (false, Arc::clone(&state.parameters));
        let enumerators = self.arguments.last_mut().expect("there is a current branch");
        for (function, enumerator) in (0..).map(FunctionId).zip(enumerators) {
            let sorts = state.sorts.function(function).filter_map(|sort| scope.sort(sort));
            let sorts = sorts.collect_vec().into_iter().dropping_back(1).collect_vec();
            let batch = enumerator.next_batch(ideal, &[], &|_| sorts.clone());
            has_more |= batch.is_some();
            for (choice, _) in batch.into_iter().flatten() {
                state.apply(ideal, function, choice.values, &scope, NewValues::Create);
            }
        }
        has_more
    }

    /// Takes the next instances of one universal fact. Returns whether there may be more.
    fn add_instances(
        &mut self,
        state: &mut AttemptState<'a>,
        index: usize,
    ) -> Result<bool, Closed> {
        let facts = &mut self.current;
        let (fact, enumerator) = &mut facts.universals.as_mut().expect("it enumerates")[index];
        let (fact, ideal) = (fact.clone(), &mut facts.ideal);
        let Shape::Universal(binder, body) = fact.formula.shape() else {
            unreachable!("only universal facts are enumerated");
        };
        let classes = state.sorts.bound(binder).to_vec();
        let placed = |objects: &[Object]| {
            let mut scope = Scope::inside(&fact.scope);
            scope.objects.extend(classes.iter().copied().zip(objects.iter().copied()));
            scope
        };
        let sorts = |objects: &[Object]| {
            let scope = placed(objects);
            binder.variables.iter().map(|&id| state.variable_sort(id, &scope)).collect()
        };
        let objects =
            classes.iter().map(|&class| state.choices(class, &fact.scope, ideal)).collect_vec();
        let batch = enumerator.next_batch(ideal, &objects, &sorts);
        let has_more = batch.is_some();
        batch.into_iter().flatten().try_for_each(|(choice, size)| -> Open {
            let mut scope = placed(&choice.objects);
            scope.values.extend(binder.variables.iter().copied().zip(choice.values));
            let entry = state.instance(&facts.ideal, fact.entry, binder, &scope);
            let instance = Fact {
                scope: Arc::new(scope),
                size: fact.size + size + 1,
                ..fact.inner(entry, body)
            };
            facts.assume(state, instance)
        })?;
        Ok(has_more)
    }
}
