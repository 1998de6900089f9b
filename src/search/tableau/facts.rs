//! All that one branch takes to be true, with its formulas taken apart as far as that
//! goes without a choice.
//!
//! Equations go to the ideal, existential formulas are Skolemised, universal ones become
//! rules, and a disjunction is a clause that waits for unit propagation.

use std::sync::Arc;

use itertools::Itertools;
use kernel::proof::Step;
use kernel::statement::{Binder, Shape, Signed, VariableId};

use super::diagram::Diagram;
use super::induction::{self, Induction};
use super::literals::Literals;
use crate::algebra::Polynomial;
use crate::clauses::{Rule, Side, applications, side};
use crate::search::alphabet::Nature;
use crate::search::instances::candidates::{Candidates, Product, products, subterms};
use crate::search::instances::enumerator::Enumerator;
use crate::search::instances::instantiator::{ClauseId, Guard, Instantiator, Kind};
use crate::search::instances::rule::{BoundRule, Choice, Consequence};
use crate::search::instances::trigger::find_trigger;
use crate::search::proof::{Entry, EntryId};
use crate::search::state::{AttemptState, Equation, Fact, Ideal, NewValues, Scope};
use crate::search::technique::Technique;
use crate::search::tuning;

/// The entry of a contradiction, which ends the branch.
pub struct Closed(pub EntryId);

/// The result of a step that may close the branch.
pub type Open = Result<(), Closed>;

/// The position of a rule's instantiator among those of its branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RuleId(pub usize);

kernel::index_by!(RuleId);

/// One disjunct of a clause.
#[derive(Clone)]
pub struct Part<'a> {
    pub formula: Signed<'a>,
    pub side: Side,
    pub supposition: EntryId,
    /// The entry that states the opposite, once this part is refuted.
    pub against: Option<EntryId>,
}

#[derive(Clone)]
pub struct Clause<'a> {
    pub fact: Fact<'a>,
    pub parts: Vec<Part<'a>>,
    /// Set if the whole clause is only supposed, as a part of another.
    pub(super) guard: Option<Guard>,
    /// Set if the parts are the base and the step of an induction.
    pub(super) induction: Option<Arc<Induction>>,
    pub is_done: bool,
    /// Whether its subgoals are expected to hold, so that they are proved like those of the goal.
    pub is_expected: bool,
}

impl Clause<'_> {
    pub fn is_induction(&self) -> bool {
        self.induction.is_some()
    }

    pub fn is_supposed(&self) -> bool {
        self.guard.is_some()
    }
}

#[derive(Clone)]
pub struct Facts<'a> {
    pub ideal: Ideal,
    /// The literals that are not equations. They are kept only if the ideal has scalars.
    pub literals: Literals,
    pub instantiators: Vec<Instantiator<'a>>,
    /// Forks share a clause until one of them changes it.
    pub clauses: Vec<Arc<Clause<'a>>>,
    /// The universal facts, in the fair tableau. A guided branch makes rules of them instead.
    pub universals: Option<Vec<(Fact<'a>, Enumerator)>>,
    /// The facts that start with a quantifier.
    pub quantified: Vec<Fact<'a>>,
    pub diagram: Diagram,
    /// Facts whose subterms have not been collected yet.
    pub(super) sources: Vec<Fact<'a>>,
    subterms: Arc<Vec<(u32, Polynomial)>>,
    products: Arc<Vec<Product>>,
    /// The stamp of the ideal when [`Self::digest`] last found nothing more to do.
    digested_at: Option<(u64, u64)>,
}

impl<'a> Facts<'a> {
    pub fn new(ideal: Ideal, enumerates: bool) -> Self {
        Self {
            ideal,
            literals: Literals::default(),
            instantiators: Vec::new(),
            clauses: Vec::new(),
            universals: enumerates.then(Vec::new),
            quantified: Vec::new(),
            diagram: Diagram::default(),
            sources: Vec::new(),
            subterms: Arc::default(),
            products: Arc::default(),
            digested_at: None,
        }
    }

    pub fn rules(&self) -> impl Iterator<Item = (RuleId, &Instantiator<'a>)> {
        (0..).map(RuleId).zip(&self.instantiators)
    }

    /// The clauses that are still open, from the `first` on.
    pub fn open_clauses(&self, first: ClauseId) -> impl Iterator<Item = (ClauseId, &Clause<'a>)> {
        let clauses = (first.0..).map(ClauseId).zip(&self.clauses[first.0..]);
        clauses.map(|(id, clause)| (id, &**clause)).filter(|(_, clause)| !clause.is_done)
    }

    pub fn fork(&mut self) -> Self {
        self.ideal.charge(40 * self.instantiators.len() + 10 * self.clauses.len());
        Self {
            ideal: self.ideal.fork(),
            literals: self.literals.clone(),
            instantiators: self.instantiators.iter().map(Instantiator::inherited).collect(),
            clauses: self.clauses.clone(),
            universals: self.universals.clone(),
            quantified: self.quantified.clone(),
            diagram: self.diagram.clone(),
            sources: self.sources.clone(),
            subterms: Arc::clone(&self.subterms),
            products: Arc::clone(&self.products),
            digested_at: self.digested_at,
        }
    }

    /// Takes in a fact of the statement, whose subterms may suggest instances.
    pub fn accept(&mut self, state: &mut AttemptState<'a>, fact: Fact<'a>) -> Open {
        self.sources.push(fact.clone());
        self.assume(state, fact)
    }

    /// Takes a fact apart as far as that needs no choice of an instance or a case.
    pub fn assume(&mut self, state: &mut AttemptState<'a>, fact: Fact<'a>) -> Open {
        self.digested_at = None;
        let of = fact.entry;
        match fact.formula.shape() {
            Shape::Equation(left, right) => {
                let (ideal, new) = (&mut self.ideal, NewValues::Create);
                if let Some(equation) = state.equation(ideal, (left, right), &fact.scope, new) {
                    ideal.add_equation(&mut state.log, of, &equation);
                }
            }
            Shape::Conjunction(parts) => {
                for (index, part) in parts.into_iter().enumerate() {
                    let entry = state.log.step(Step::Part { of, index });
                    self.assume(state, fact.inner(entry, part))?;
                }
            }
            Shape::Existential(binder, body) if induction::applies(state, &fact, binder, body) => {
                self.induct(state, &fact, binder.variables[0], body);
            }
            Shape::Existential(binder, body) => {
                if let Some(chosen) = self.skolemise(state, &fact, binder, body) {
                    self.accept(state, chosen)?;
                }
            }
            Shape::Disjunction(parts) => {
                self.add_clause(state, fact, vec![None; parts.len()], None)?
            }
            Shape::Inequality(..) => self.add_literal(state, &fact)?,
            Shape::Disequation(..) => {
                self.add_literal(state, &fact)?;
                self.add_rules(state, fact, None);
            }
            Shape::Universal(..) => self.add_rules(state, fact, None),
        }
        Ok(())
    }

    /// Names what an existential fact says there is. Fails if the alphabet is full.
    fn skolemise(
        &mut self,
        state: &mut AttemptState,
        fact: &Fact<'a>,
        binder: &Binder,
        body: Signed<'a>,
    ) -> Option<Fact<'a>> {
        if !self.ideal.alphabet.has_room(binder.variables.len()) {
            return None;
        }
        self.quantified.push(fact.clone());
        let mut scope = Scope::inside(&fact.scope);
        let (mut objects, mut operators) = (Vec::new(), Vec::new());
        let statement = state.sorts_of(&scope).statement();
        for (position, class) in
            state.sorts_of(&scope).bound(binder).to_vec().into_iter().enumerate()
        {
            let base = match state.sorts_of(&scope).parameter(class) {
                Some(parameter) => state.bases[&parameter],
                None => {
                    let name = &statement.object(binder.objects[position]).name;
                    objects.push(state.log.fresh(name));
                    objects[position]
                }
            };
            let object =
                Arc::make_mut(&mut self.ideal.alphabet).add_object(base, fact.size, fact.is_goal);
            scope.objects.insert(class, object);
        }
        for &id in &binder.variables {
            let symbol = state.log.fresh(&statement.variable(id).name);
            let kind = state.variable_kind(id, &scope);
            let letter = self.ideal.add_letters(symbol, kind, 1 + fact.size, (1, 0));
            scope.values.insert(id, Polynomial::letter(letter));
            operators.push(symbol);
        }
        let entry = state.log.push(Entry::Choose(fact.entry, objects, operators));
        if state.statement.is_finite() {
            self.ideal.add_brackets(&mut state.log);
        }
        Some(Fact { scope: Arc::new(scope), ..fact.inner(entry, body) })
    }

    /// Adds a copy of a rule in which some unknowns have these values. The greater its `distance`, the
    /// less work it gets.
    pub fn specialise(
        &mut self,
        state: &mut AttemptState<'a>,
        index: RuleId,
        values: Vec<(VariableId, Polynomial)>,
        distance: usize,
    ) {
        let Instantiator { bound, guard, .. } = &self.instantiators[index];
        let (mut rule, guard) = (bound.rule.clone(), *guard);
        let scope =
            Scope { values: values.into_iter().collect(), ..Scope::inside(&bound.fact.scope) };
        rule.unknowns.retain(|id| !scope.values.contains_key(id));
        let bound =
            BoundRule::new(state, Fact { scope: Arc::new(scope), ..bound.fact.clone() }, rule);
        let mut copy = Instantiator::new(state, &mut self.ideal, bound, guard);
        copy.distance = distance;
        self.instantiators.push(copy);
        self.digested_at = None;
    }

    fn add_rules(&mut self, state: &mut AttemptState<'a>, fact: Fact<'a>, guard: Option<Guard>) {
        if let (Some(universals), Shape::Universal(..)) =
            (&mut self.universals, fact.formula.shape())
        {
            return universals.push((fact, Enumerator::default()));
        }
        if let Shape::Universal(..) = fact.formula.shape() {
            self.quantified.push(fact.clone());
        }
        for rule in Rule::all(fact.formula) {
            let bound = BoundRule::new(state, fact.clone(), rule);
            let trigger = state
                .techniques
                .has(Technique::TRIGGERS)
                .then(|| find_trigger(state, &mut self.ideal, &bound));
            let triggered = trigger.flatten().map(|trigger| bound.triggered(trigger));
            let unfolding =
                bound.unfolding().filter(|_| state.techniques.has(Technique::UNFOLDING));
            for bound in triggered.into_iter().chain(unfolding).chain([bound]) {
                self.instantiators.push(Instantiator::new(state, &mut self.ideal, bound, guard));
            }
        }
    }

    /// Adds a disjunction. `against` has the refutations of those parts that are refuted already.
    fn add_clause(
        &mut self,
        state: &mut AttemptState<'a>,
        fact: Fact<'a>,
        against: Vec<Option<EntryId>>,
        guard: Option<Guard>,
    ) -> Open {
        let Shape::Disjunction(formulas) = fact.formula.shape() else {
            unreachable!("a clause is a disjunction");
        };
        let (clause, of) = (ClauseId(self.clauses.len()), fact.entry);
        let parts = formulas.into_iter().zip(against).enumerate();
        let enumerates = self.universals.is_some();
        let parts = parts.map(|(index, (formula, against))| Part {
            formula,
            side: match side(formula) {
                Side::Claim if enumerates && !is_ground(formula) => Side::Subgoal,
                side => side,
            },
            supposition: state.log.step(Step::Suppose { of, index }),
            against: against.or_else(|| self.opposite(state, formula, &fact.scope)),
        });
        let parts = parts.collect_vec();
        self.ideal.charge(20 * parts.len());
        self.clauses.push(Arc::new(Clause {
            fact: fact.clone(),
            parts: parts.clone(),
            guard,
            induction: None,
            is_done: false,
            is_expected: false,
        }));
        // A claim adds no equation, so it can be supposed right here, with no fork.
        for (index, part) in parts.iter().enumerate() {
            if part.side == Side::Claim && part.against.is_none() {
                let supposed = fact.inner(part.supposition, part.formula);
                let guard = Some(Guard { clause, part: index });
                match part.formula.shape() {
                    Shape::Disjunction(inner) => {
                        self.add_clause(state, supposed, vec![None; inner.len()], guard)?;
                    }
                    _ => self.add_rules(state, supposed, guard),
                }
            }
        }
        self.propagate(state, clause)
    }

    /// Unit propagation: draws the conclusion from a clause that has at most one part left.
    fn propagate(&mut self, state: &mut AttemptState<'a>, index: ClauseId) -> Open {
        let clause = Arc::make_mut(&mut self.clauses[index]);
        let open = clause.parts.iter().positions(|part| part.against.is_none());
        let keep = match open.at_most_one() {
            _ if clause.is_done => return Ok(()),
            Ok(keep) if keep.is_none_or(|keep| clause.parts[keep].side != Side::Claim) => keep,
            _ => return Ok(()),
        };
        clause.is_done = true;
        let (of, guard) = (clause.fact.entry, clause.guard);
        let against = clause.parts.iter().filter_map(|part| part.against).collect();
        let entry = state.log.step(Step::Resolve { of, keep, against });
        match keep {
            Some(part) => self.assume_part(state, Guard { clause: index, part }, entry),
            None => self.refuted(state, guard, entry),
        }
    }

    /// Takes in a part of a clause, which `entry` states.
    fn assume_part(&mut self, state: &mut AttemptState<'a>, guard: Guard, entry: EntryId) -> Open {
        let clause = &self.clauses[guard.clause];
        let fact = clause.fact.inner(entry, clause.parts[guard.part].formula);
        match clause.induction.clone() {
            Some(induction) => self.assume_case(state, &induction, guard.part == 0, fact),
            None => self.assume(state, fact),
        }
    }

    /// Takes in a contradiction. It refutes the part `guard`, or without one the whole branch.
    pub fn refuted(
        &mut self,
        state: &mut AttemptState<'a>,
        guard: Option<Guard>,
        contradiction: EntryId,
    ) -> Open {
        let Some(guard) = guard else {
            return Err(Closed(contradiction));
        };
        for instantiator in
            self.instantiators.iter_mut().filter(|instantiator| instantiator.guard == Some(guard))
        {
            instantiator.is_retired = true;
        }
        let part = &mut Arc::make_mut(&mut self.clauses[guard.clause]).parts[guard.part];
        // Only with scalars does anything follow from a disequation or a denied inequality.
        part.against =
            Some(state.log.discharge(part.supposition, contradiction, self.ideal.has_scalars()));
        self.propagate(state, guard.clause)
    }

    /// Supposes one part of a clause. This is called on a fresh fork.
    pub fn enter_case(&mut self, state: &mut AttemptState<'a>, guard: Guard) -> Open {
        self.drop_clause(guard.clause);
        self.assume_part(state, guard, self.clauses[guard.clause].parts[guard.part].supposition)
    }

    /// Takes in the contradiction that a case has ended in. If that does not use the supposition of the
    /// case, it closes this branch too (backjumping).
    pub fn close_case(
        &mut self,
        state: &mut AttemptState<'a>,
        guard: Guard,
        contradiction: EntryId,
    ) -> Open {
        let supposition = self.clauses[guard.clause].parts[guard.part].supposition;
        let is_needed = state.log.rests_on(contradiction, supposition);
        self.refuted(state, is_needed.then_some(guard), contradiction)
    }

    /// Forgets a clause that is true, and the work on its parts.
    pub fn drop_clause(&mut self, index: ClauseId) {
        Arc::make_mut(&mut self.clauses[index]).is_done = true;
        let is_its = |guard: Option<Guard>| guard.is_some_and(|guard| guard.clause == index);
        for instantiator in
            self.instantiators.iter_mut().filter(|instantiator| is_its(instantiator.guard))
        {
            instantiator.is_retired = true;
        }
        for inner in (index.0 + 1..self.clauses.len()).map(ClauseId) {
            if is_its(self.clauses[inner].guard) {
                self.drop_clause(inner);
            }
        }
    }

    /// Uses an instance of a rule, or watches it until its premises hold.
    pub fn instantiate(
        &mut self,
        state: &mut AttemptState<'a>,
        index: RuleId,
        choice: Choice,
    ) -> Open {
        let instantiator = &mut self.instantiators[index];
        let (guard, kind) = (instantiator.guard, instantiator.kind);
        let Some(consequence) = instantiator.bound.apply(state, &mut self.ideal, &choice) else {
            instantiator.watch(state, &mut self.ideal, choice);
            return Ok(());
        };
        instantiator.is_retired |= kind == Kind::Ground;
        let letters = choice.values.iter().flat_map(|value| value.terms()).flat_map(|term| &term.0);
        let size = letters.map(|&letter| self.ideal.alphabet.letter(letter).size).max();
        let size = match (kind, instantiator.bound.trigger) {
            // What such an instance names is of no further use.
            (_, Some(_)) => tuning::USELESS_SIZE,
            // A rule that takes no further instance has been set aside for this one.
            (Kind::Growing, None) if instantiator.is_retired => size.unwrap_or(0).saturating_sub(1),
            (Kind::Growing | Kind::Disjunctive, None) => size.unwrap_or(0).max(1),
            _ => size.unwrap_or(0).saturating_sub(1),
        };
        match consequence {
            Consequence::Contradiction(entry) => self.refuted(state, guard, entry),
            Consequence::Fact(fact) => self.assume(state, Fact { size, ..fact }),
            Consequence::Clause(fact, against) => {
                self.digested_at = None;
                self.add_clause(state, Fact { size, ..fact }, against, None)
            }
        }
    }

    /// Uses an instance, and says whether the subgoals that it leaves are expected to hold.
    pub fn instantiate_expecting(
        &mut self,
        state: &mut AttemptState<'a>,
        (index, choice): (RuleId, Choice),
        is_expected: bool,
    ) -> Open {
        let first = self.clauses.len();
        self.instantiate(state, index, choice)?;
        self.clauses
            .get_mut(first)
            .into_iter()
            .for_each(|clause| Arc::make_mut(clause).is_expected = is_expected);
        Ok(())
    }

    fn instantiate_at_new_letters(&mut self, state: &mut AttemptState<'a>, index: RuleId) -> Open {
        let alphabet = Arc::clone(&self.ideal.alphabet);
        let first =
            std::mem::replace(&mut self.instantiators[index].letters, alphabet.letters().len());
        for letter in alphabet.letters().skip(first) {
            let own = alphabet.letter(letter);
            let value = Equation { polynomial: Polynomial::letter(letter), sort: own.sort };
            let has_images = own.image.is_none()
                && matches!(own.nature, Nature::Plain | Nature::Power | Nature::Determinant);
            if has_images
                && let Some(choice) =
                    self.instantiators[index].bound.at(state, &self.ideal, &[value])
            {
                self.instantiate(state, index, choice)?;
            }
        }
        Ok(())
    }

    /// Lists instances that unfold the values of functions, within a budget for each rule.
    pub fn unfoldings(
        &mut self,
        state: &mut AttemptState<'a>,
        budget: u64,
    ) -> Vec<(RuleId, Choice)> {
        let mut found = Vec::new();
        for (index, own) in
            self.instantiators.iter_mut().enumerate().filter(|(_, own)| own.bound.unfolds)
        {
            let choices = own.all_within(state, &mut self.ideal, budget);
            found.extend(choices.into_iter().map(|choice| (RuleId(index), choice)));
        }
        found
    }

    /// Has the clauses from `first` on split in one order, like the cases of the statement. The values of
    /// functions are unfolded now, so that the cases share that work.
    pub fn split_first(&mut self, state: &mut AttemptState<'a>, first: usize) -> Open {
        for clause in self.clauses[first..].iter_mut().filter(|clause| !clause.is_done) {
            let fact = &mut Arc::make_mut(clause).fact;
            (fact.size, fact.is_goal) = (0, true);
            for term in applications(fact.formula) {
                state.evaluate(&mut self.ideal, term, &fact.scope, NewValues::Create);
            }
        }
        for _ in 0..tuning::UNFOLDING_TURNS {
            for (rule, choice) in self.unfoldings(state, tuning::FORK_COST) {
                self.instantiate(state, rule, choice)?;
            }
            self.digest(state)?;
        }
        Ok(())
    }

    /// Makes the next [`Self::digest`] look at the watched instances, even if nothing else is new.
    pub fn look_again(&mut self) {
        self.digested_at = None;
    }

    /// Draws the consequences of new facts and of a grown basis.
    pub fn digest(&mut self, state: &mut AttemptState<'a>) -> Open {
        while self.digested_at != Some(self.ideal.stamp()) {
            self.ideal.completion.run(0);
            self.digested_at = Some(self.ideal.stamp());
            self.ideal.merge_applications(&mut state.log);
            for index in (0..self.instantiators.len()).map(RuleId) {
                if self.instantiators[index].kind == Kind::Letterwise {
                    self.instantiate_at_new_letters(state, index)?;
                }
                let instantiator = &mut self.instantiators[index];
                if let Some(choice) =
                    (!instantiator.is_retired).then(|| instantiator.ripe(&mut self.ideal)).flatten()
                {
                    self.instantiate(state, index, choice)?;
                }
            }
        }
        Ok(())
    }

    /// Collects about `most` terms that may make useful instances.
    pub fn candidates(&mut self, state: &mut AttemptState<'a>, most: usize) -> Candidates {
        if !self.sources.is_empty() {
            let sources = std::mem::take(&mut self.sources);
            let found = products(state, &mut self.ideal, &sources);
            let all = self.products.iter().cloned().chain(found).unique();
            self.products = Arc::new(all.take(tuning::CANDIDATES.0 as usize).collect());
            let found = subterms(state, &mut self.ideal, &sources);
            let all = Arc::make_mut(&mut self.subterms);
            all.extend(found);
            all.sort_by_key(|(rank, _)| *rank);
            *all = all
                .drain(..)
                .unique_by(|(_, term)| term.clone())
                .take(tuning::CANDIDATES.1 as usize)
                .collect();
        }
        let active = self.instantiators.iter().filter(|instantiator| !instantiator.is_retired);
        let active = active.filter(|instantiator| instantiator.bound.rule.conclusions.is_empty());
        let open = active.flat_map(Instantiator::open_goals);
        let mut goals = Vec::new();
        for equation in open.take(40) {
            for index in 0..self.ideal.images.len() {
                let mut goal = self.ideal.image(equation, self.ideal.images[index]);
                goal.polynomial = self.ideal.normal_form(&goal.polynomial, goal.sort);
                goals.extend((!goal.polynomial.is_zero()).then_some(goal));
            }
        }
        let candidates = Candidates::new(
            &mut self.ideal,
            &self.subterms,
            goals,
            most,
            state.techniques.has(Technique::COMPLEMENTS),
        );
        Candidates { products: self.products.to_vec(), ..candidates }
    }
}

/// Whether a claim has no quantifier.
pub fn is_ground(claim: Signed) -> bool {
    match claim.shape() {
        Shape::Disjunction(parts) => parts.into_iter().all(is_ground),
        shape => matches!(shape, Shape::Disequation(..)),
    }
}
