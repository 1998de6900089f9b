//! The search that is certain to end on every true statement: a fair tableau.
//!
//! Completion, the enumeration of instances and the splitting of the oldest clause take
//! turns along every branch. A branch that never closes therefore describes a model: the
//! quotient by its ideal. No heuristic has a say here.

use std::sync::Arc;

use itertools::Itertools;

use super::agent::Guard;
use super::branch::Status;
use super::enumerator::Enumerator;
use super::knowledge::{Closed, Knowledge, Open};
use super::scope::{Desk, Fact, NewValues, Scope};
use crate::algebra::Object;
use crate::certificate::shape::Shape;
use crate::clauses::Side;
use crate::statement::FunctionId;

/// Completion gets this much for each instance, and more as the instances mount up.
const WORK_PER_TURN: u64 = 2000;

pub struct Tableau<'a> {
    /// Each of these waits for the next, and the last for `current`, to refute a part of
    /// one of its clauses.
    waiting: Vec<(Knowledge<'a>, Guard)>,
    current: Knowledge<'a>,
    /// The free objects, for the sorts of functions.
    scope: Arc<Scope>,
    /// For each branch on the stack, the arguments that each function has been given.
    arguments: Vec<Vec<Enumerator>>,
    turns: usize,
    spent: u64,
}

impl<'a> Tableau<'a> {
    pub fn new(desk: &Desk, knowledge: Knowledge<'a>, scope: Arc<Scope>) -> Self {
        Self {
            waiting: Vec::new(),
            current: knowledge,
            scope,
            arguments: vec![vec![Enumerator::default(); desk.statement.functions.len()]],
            turns: 0,
            spent: 0,
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn step(&mut self, desk: &mut Desk<'a>) -> Status {
        let started = self.current.context.work();
        let mut result = self.turn(desk);
        self.spent += 100 + self.current.context.work() - started;
        while let Err(Closed(contradiction)) = result {
            let Some((parent, guard)) = self.waiting.pop() else {
                return Status::Closed(contradiction);
            };
            self.arguments.pop();
            self.current = parent;
            result = self
                .current
                .close_case(desk, guard, contradiction)
                .map(|()| true);
        }
        if matches!(result, Ok(true)) {
            Status::Working
        } else {
            Status::Idle
        }
    }

    /// Returns whether there may be more to do.
    fn turn(&mut self, desk: &mut Desk<'a>) -> Result<bool, Closed> {
        self.turns += 1;
        let knowledge = &mut self.current;
        knowledge.digest(desk)?;
        let is_complete = knowledge
            .context
            .completion
            .run(WORK_PER_TURN + self.spent / 50);
        knowledge.digest(desk)?;
        if let Some(guard) = self.oldest_case() {
            let mut case = self.current.fork();
            let result = case.enter_case(desk, guard);

            self.waiting
                .push((std::mem::replace(&mut self.current, case), guard));
            self.arguments
                .push(self.arguments[self.arguments.len() - 1].clone());
            result?;
            // Splitting on what is there already comes first, but not for ever.
            if !self.turns.is_multiple_of(8) {
                return Ok(true);
            }
        }
        let stamp = self.current.context.stamp();
        let mut has_more = self.add_values(desk);
        for index in 0..self.current.universals.as_ref().map_or(0, Vec::len) {
            has_more |= self.add_instances(desk, index)?;
        }
        self.current.digest(desk)?;
        let has_news = stamp != self.current.context.stamp() || self.oldest_case().is_some();
        Ok(has_more || has_news || !is_complete)
    }

    /// A clause needs splitting only once its disequations have turned out false.
    fn oldest_case(&self) -> Option<Guard> {
        let clauses = self.current.clauses.iter().enumerate();
        clauses
            .filter(|(_, clause)| !clause.is_done)
            .find_map(|(index, clause)| {
                let open = || {
                    clause
                        .parts
                        .iter()
                        .enumerate()
                        .filter(|(_, p)| p.against.is_none())
                };
                let is_due = open().all(|(_, part)| part.side != Side::Claim);
                let (part, _) = open().next().filter(|_| is_due)?;
                Some(Guard {
                    clause: index,
                    part,
                })
            })
    }

    fn add_values(&mut self, desk: &mut Desk<'a>) -> bool {
        let context = &mut self.current.context;
        let mut has_more = false;
        let enumerators = self
            .arguments
            .last_mut()
            .expect("there is a current branch");
        for (function, enumerator) in (0..).map(FunctionId).zip(enumerators) {
            let sorts = desk
                .sorts
                .function(function)
                .filter_map(|sort| self.scope.sort(sort));
            let sorts = sorts
                .collect_vec()
                .into_iter()
                .dropping_back(1)
                .collect_vec();
            let batch = enumerator.next_batch(context, &[], &|_| sorts.clone());
            has_more |= batch.is_some();
            for (choice, _) in batch.into_iter().flatten() {
                desk.apply(
                    context,
                    function,
                    choice.values,
                    &self.scope,
                    NewValues::Create,
                );
            }
        }
        has_more
    }

    fn add_instances(&mut self, desk: &mut Desk<'a>, index: usize) -> Result<bool, Closed> {
        let knowledge = &mut self.current;
        let (fact, enumerator) = &mut knowledge.universals.as_mut().expect("it enumerates")[index];
        let (fact, context) = (fact.clone(), &mut knowledge.context);
        let Shape::Universal(binder, body) = fact.formula.shape() else {
            unreachable!("only universal facts are enumerated");
        };
        let classes = desk.sorts.bound(binder).to_vec();
        let placed = |objects: &[Object]| {
            let mut scope = Scope::inside(&fact.scope);
            scope
                .objects
                .extend(classes.iter().copied().zip(objects.iter().copied()));
            scope
        };
        let sorts = |objects: &[Object]| {
            let scope = placed(objects);
            binder
                .variables
                .iter()
                .map(|&id| desk.variable_sort(id, &scope))
                .collect()
        };
        let objects = classes
            .iter()
            .map(|&class| desk.choices(class, context))
            .collect_vec();
        let batch = enumerator.next_batch(context, &objects, &sorts);
        let has_more = batch.is_some();
        batch
            .into_iter()
            .flatten()
            .try_for_each(|(choice, size)| -> Open {
                let mut scope = placed(&choice.objects);
                scope
                    .values
                    .extend(binder.variables.iter().copied().zip(choice.values));
                let entry = desk.instance(&knowledge.context, fact.entry, binder, &scope);
                let instance = Fact {
                    scope: Arc::new(scope),
                    size: fact.size + size + 1,
                    ..fact.inner(entry, body)
                };
                knowledge.assume(desk, instance)
            })?;
        Ok(has_more)
    }
}
