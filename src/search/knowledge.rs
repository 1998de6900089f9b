//! All that one branch takes to be true, with its formulas taken apart as far as that
//! goes without a choice.
//!
//! Equations go to the ideal, existential formulas get fresh letters, universal ones become
//! rules, and a disjunction waits until all its parts but one are refuted.

use std::sync::Arc;

use itertools::Itertools;

use super::agent::{Agent, Guard, Kind};
use super::context::Context;
use super::enumerator::Enumerator;
use super::instance::{Choice, Consequence, Known};

use super::pool::{self, Pool};
use super::scope::{Desk, Fact, NewValues, Scope};
use super::script::{Entry, EntryId};
use super::technique::Technique;
use super::trigger::Trigger;
use crate::algebra::Polynomial;
use crate::certificate::proof::Step;
use crate::certificate::shape::{Shape, Signed};
use crate::clauses::{Rule, Side, side};
use crate::statement::Binder;

/// A size that keeps an operator out of all but the longest searches.
const USELESS: u32 = 12;

/// The entry of a contradiction, which ends the branch.
pub struct Closed(pub EntryId);

pub type Open = Result<(), Closed>;

#[derive(Clone)]
pub struct Part<'a> {
    pub formula: Signed<'a>,
    pub side: Side,
    pub supposition: EntryId,
    /// The entry of its opposite.
    pub against: Option<EntryId>,
}

#[derive(Clone)]
pub struct Clause<'a> {
    pub fact: Fact<'a>,
    pub parts: Vec<Part<'a>>,
    /// Set if the whole clause is only supposed, as a part of another.
    guard: Option<Guard>,
    pub is_done: bool,
}

#[derive(Clone)]
pub struct Knowledge<'a> {
    pub context: Context,
    pub agents: Vec<Agent<'a>>,
    /// Shared with the forks until one of them changes.
    pub clauses: Vec<Arc<Clause<'a>>>,
    /// Present when universal facts are left to the fair enumerator instead of the solver.
    pub universals: Option<Vec<(Fact<'a>, Enumerator)>>,
    /// Facts whose subterms have not been collected yet.
    sources: Vec<Fact<'a>>,
    subterms: Arc<Vec<(u32, Polynomial)>>,
    digested_at: Option<(u64, u64)>,
}

impl<'a> Knowledge<'a> {
    pub fn new(context: Context, enumerates: bool) -> Self {
        Self {
            context,
            agents: Vec::new(),
            clauses: Vec::new(),
            universals: enumerates.then(Vec::new),
            sources: Vec::new(),
            subterms: Arc::default(),
            digested_at: None,
        }
    }

    pub fn fork(&mut self) -> Self {
        self.context
            .charge(40 * self.agents.len() + 10 * self.clauses.len());
        Self {
            context: self.context.fork(),
            agents: self.agents.iter().map(Agent::inherited).collect(),
            clauses: self.clauses.clone(),
            universals: self.universals.clone(),
            sources: self.sources.clone(),
            subterms: Arc::clone(&self.subterms),
            digested_at: self.digested_at,
        }
    }

    /// Takes in a fact of the statement, whose subterms may suggest instances.
    pub fn accept(&mut self, desk: &mut Desk<'a>, fact: Fact<'a>) -> Open {
        self.sources.push(fact.clone());
        self.assume(desk, fact)
    }

    pub fn assume(&mut self, desk: &mut Desk<'a>, fact: Fact<'a>) -> Open {
        self.digested_at = None;
        let of = fact.entry;
        match fact.formula.shape() {
            Shape::Equation(left, right) => {
                let (context, new) = (&mut self.context, NewValues::Create);
                if let Some(equation) = desk.equation(context, (left, right), &fact.scope, new) {
                    context.add_equation(&mut desk.script, of, &equation);
                }
            }
            Shape::Conjunction(parts) => {
                for (index, part) in parts.into_iter().enumerate() {
                    let entry = desk.script.step(Step::Part { of, index });
                    self.assume(desk, fact.inner(entry, part))?;
                }
            }
            Shape::Existential(binder, body) => {
                if let Some(chosen) = self.choose(desk, &fact, binder, body) {
                    self.accept(desk, chosen)?;
                }
            }
            Shape::Disjunction(parts) => {
                self.add_clause(desk, fact, vec![None; parts.len()], None)?
            }
            Shape::Universal(..) | Shape::Disequation(..) => self.add_rules(desk, fact, None),
        }
        Ok(())
    }

    fn choose(
        &mut self,
        desk: &mut Desk,
        fact: &Fact<'a>,
        binder: &Binder,
        body: Signed<'a>,
    ) -> Option<Fact<'a>> {
        if !self.context.alphabet.has_room(binder.variables.len()) {
            return None;
        }
        let mut scope = Scope::inside(&fact.scope);
        let (mut objects, mut operators) = (Vec::new(), Vec::new());
        for (position, &class) in desk.sorts.bound(binder).iter().enumerate() {
            let base = match desk.sorts.parameter(class) {
                Some(parameter) => desk.bases[&parameter],
                None => {
                    let name = &desk.statement.object(binder.objects[position]).name;
                    objects.push(desk.script.fresh(name));
                    objects[position]
                }
            };
            let object =
                Arc::make_mut(&mut self.context.alphabet).add_object(base, fact.size, fact.is_goal);
            scope.objects.insert(class, object);
        }
        for &id in &binder.variables {
            let symbol = desk.script.fresh(&desk.statement.variable(id).name);
            let sort = desk.variable_sort(id, &scope);
            let letter = self
                .context
                .add_operator(symbol, sort, 1 + fact.size, (1, 0));
            scope.values.insert(id, Polynomial::letter(letter));
            operators.push(symbol);
        }
        let entry = desk
            .script
            .push(Entry::Choose(fact.entry, objects, operators));
        Some(Fact {
            scope: Arc::new(scope),
            ..fact.inner(entry, body)
        })
    }

    fn add_rules(&mut self, desk: &mut Desk<'a>, fact: Fact<'a>, guard: Option<Guard>) {
        if let (Some(universals), Shape::Universal(..)) =
            (&mut self.universals, fact.formula.shape())
        {
            return universals.push((fact, Enumerator::default()));
        }
        for rule in Rule::all(fact.formula) {
            let known = Known::new(desk, fact.clone(), rule);
            let trigger = desk
                .techniques
                .has(Technique::Triggers)
                .then(|| Trigger::find(desk, &mut self.context, &known));
            let triggered = trigger.flatten().map(|trigger| known.triggered(trigger));
            let unfolding = known
                .unfolding()
                .filter(|_| desk.techniques.has(Technique::Unfolding));
            for known in triggered.into_iter().chain(unfolding).chain([known]) {
                self.agents
                    .push(Agent::new(desk, &mut self.context, known, guard));
            }
        }
    }

    fn add_clause(
        &mut self,
        desk: &mut Desk<'a>,
        fact: Fact<'a>,
        against: Vec<Option<EntryId>>,
        guard: Option<Guard>,
    ) -> Open {
        let Shape::Disjunction(formulas) = fact.formula.shape() else {
            unreachable!("a clause is a disjunction");
        };
        let (clause, of) = (self.clauses.len(), fact.entry);
        let parts = formulas.into_iter().zip(against).enumerate();
        let parts = parts.map(|(index, (formula, against))| Part {
            formula,
            side: match side(formula) {
                Side::Claim if self.universals.is_some() && !is_ground(formula) => Side::Subgoal,
                side => side,
            },
            supposition: desk.script.step(Step::Suppose { of, index }),
            against,
        });
        let parts = parts.collect_vec();
        self.context.charge(20 * parts.len());
        self.clauses.push(Arc::new(Clause {
            fact: fact.clone(),
            parts: parts.clone(),
            guard,
            is_done: false,
        }));
        for (index, part) in parts.iter().enumerate() {
            if part.side == Side::Claim && part.against.is_none() {
                let supposed = fact.inner(part.supposition, part.formula);
                let guard = Some(Guard {
                    clause,
                    part: index,
                });
                match part.formula.shape() {
                    Shape::Disjunction(inner) => {
                        self.add_clause(desk, supposed, vec![None; inner.len()], guard)?;
                    }
                    _ => self.add_rules(desk, supposed, guard),
                }
            }
        }
        self.propagate(desk, clause)
    }

    /// Draws the conclusion from a clause that has at most one part left.
    fn propagate(&mut self, desk: &mut Desk<'a>, index: usize) -> Open {
        let clause = Arc::make_mut(&mut self.clauses[index]);
        let open = clause.parts.iter().positions(|part| part.against.is_none());
        let keep = match open.at_most_one() {
            _ if clause.is_done => return Ok(()),
            Ok(keep) if keep.is_none_or(|keep| clause.parts[keep].side != Side::Claim) => keep,
            _ => return Ok(()),
        };
        clause.is_done = true;
        let (of, guard) = (clause.fact.entry, clause.guard);
        let against = clause
            .parts
            .iter()
            .filter_map(|part| part.against)
            .collect();
        let entry = desk.script.step(Step::Resolve { of, keep, against });
        match keep.map(|keep| clause.fact.inner(entry, clause.parts[keep].formula)) {
            Some(kept) => self.assume(desk, kept),
            None => self.refuted(desk, guard, entry),
        }
    }

    /// Takes in a contradiction, which may rest on the supposition of a part.
    pub fn refuted(
        &mut self,
        desk: &mut Desk<'a>,
        guard: Option<Guard>,
        contradiction: EntryId,
    ) -> Open {
        let Some(guard) = guard else {
            return Err(Closed(contradiction));
        };
        for agent in self
            .agents
            .iter_mut()
            .filter(|agent| agent.guard == Some(guard))
        {
            agent.is_retired = true;
        }
        let part = &mut Arc::make_mut(&mut self.clauses[guard.clause]).parts[guard.part];
        part.against = Some(desk.script.discharge(part.supposition, contradiction));
        self.propagate(desk, guard.clause)
    }

    /// In a fork: supposes one part of a clause.
    pub fn enter_case(&mut self, desk: &mut Desk<'a>, guard: Guard) -> Open {
        self.drop_clause(guard.clause);
        let clause = &self.clauses[guard.clause];
        let part = &clause.parts[guard.part];
        self.assume(desk, clause.fact.inner(part.supposition, part.formula))
    }

    /// Takes in the contradiction that a case has ended in. It may not need the case.
    pub fn close_case(
        &mut self,
        desk: &mut Desk<'a>,
        guard: Guard,
        contradiction: EntryId,
    ) -> Open {
        let supposition = self.clauses[guard.clause].parts[guard.part].supposition;
        let is_needed = desk.script.rests_on(contradiction, supposition);
        self.refuted(desk, is_needed.then_some(guard), contradiction)
    }

    /// Forgets a clause that is true, and the work on its parts.
    pub fn drop_clause(&mut self, index: usize) {
        Arc::make_mut(&mut self.clauses[index]).is_done = true;
        let is_its = |guard: Option<Guard>| guard.is_some_and(|guard| guard.clause == index);
        for agent in self.agents.iter_mut().filter(|agent| is_its(agent.guard)) {
            agent.is_retired = true;
        }
        for inner in index + 1..self.clauses.len() {
            if is_its(self.clauses[inner].guard) {
                self.drop_clause(inner);
            }
        }
    }

    /// Uses an instance of an agent's rule, or watches it until its premises hold.
    pub fn instantiate(&mut self, desk: &mut Desk<'a>, index: usize, choice: Choice) -> Open {
        let agent = &mut self.agents[index];
        let (guard, kind) = (agent.guard, agent.kind);
        let Some(consequence) = agent.known.apply(desk, &mut self.context, &choice) else {
            agent.watch(desk, &mut self.context, choice);
            return Ok(());
        };
        agent.is_retired |= kind == Kind::Ground;
        let letters = choice
            .values
            .iter()
            .flat_map(|value| value.terms())
            .flat_map(|term| &term.0);
        let size = letters
            .map(|&letter| self.context.alphabet.letter(letter).size)
            .max();
        let size = match (kind, agent.known.trigger) {
            // What such an instance names is of no further use.
            (_, Some(_)) => USELESS,
            (Kind::Growing | Kind::Disjunctive, None) => size.unwrap_or(0).max(1),
            _ => size.unwrap_or(0).saturating_sub(1),
        };
        match consequence {
            Consequence::Contradiction(entry) => self.refuted(desk, guard, entry),
            Consequence::Fact(fact) => self.assume(desk, Fact { size, ..fact }),
            Consequence::Clause(fact, against) => {
                self.digested_at = None;
                self.add_clause(desk, Fact { size, ..fact }, against, None)
            }
        }
    }

    /// Makes the next digestion look at the watched instances, even if nothing else is new.
    pub fn look_again(&mut self) {
        self.digested_at = None;
    }

    /// Draws the consequences of new facts and of a grown basis.
    pub fn digest(&mut self, desk: &mut Desk<'a>) -> Open {
        while self.digested_at != Some(self.context.stamp()) {
            self.context.completion.run(0);
            self.digested_at = Some(self.context.stamp());
            self.context.merge_applications(&mut desk.script);
            for index in 0..self.agents.len() {
                let agent = &mut self.agents[index];
                if let Some(choice) = (!agent.is_retired)
                    .then(|| agent.ripe(&mut self.context))
                    .flatten()
                {
                    self.instantiate(desk, index, choice)?;
                }
            }
        }
        Ok(())
    }

    /// About `most` terms that may make useful instances.
    pub fn pool(&mut self, desk: &mut Desk<'a>, most: usize) -> Pool {
        if !self.sources.is_empty() {
            let found = pool::subterms(desk, &mut self.context, &std::mem::take(&mut self.sources));
            let all = Arc::make_mut(&mut self.subterms);
            all.extend(found);
            all.sort_by_key(|(rank, _)| *rank);
            *all = all
                .drain(..)
                .unique_by(|(_, term)| term.clone())
                .take(400)
                .collect();
        }
        let active = self.agents.iter().filter(|agent| !agent.is_retired);
        let active = active.filter(|agent| agent.known.rule.conclusions.is_empty());
        let open = active.flat_map(Agent::open_goals);
        let mut goals = Vec::new();
        for equation in open.take(40) {
            for index in 0..self.context.images.len() {
                let mut goal = self.context.image(equation, self.context.images[index]);
                goal.polynomial = self.context.normal_form(&goal.polynomial, goal.sort);
                goals.extend((!goal.polynomial.is_zero()).then_some(goal));
            }
        }
        let with_complements = desk.techniques.has(Technique::Complements);
        Pool::new(
            &mut self.context,
            &self.subterms,
            goals,
            most,
            with_complements,
        )
    }
}

/// Whether a claim has no quantifier.
fn is_ground(claim: Signed) -> bool {
    match claim.shape() {
        Shape::Disjunction(parts) => parts.into_iter().all(is_ground),
        shape => matches!(shape, Shape::Disequation(..)),
    }
}
