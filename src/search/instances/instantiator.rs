//! Looks for instances of one rule in one branch, in turns, and remembers what it has tried.
//!
//! Linear systems go stale as the basis grows, so each turn builds its own, and the budget
//! doubles. After a new fact, a turn with a small budget comes first, so chains of easy steps stay cheap.

use std::sync::Arc;

use kernel::statement::{Shape, Signed, Term};
use rustc_hash::FxHashSet;

use super::candidates::Candidates;
use super::proposals::propose;
use super::residues::residues;
use super::rule::{BoundRule, Choice};
use super::source::{Request, Seed};
use crate::algebra::Polynomial;
use crate::search::state::{AttemptState, Equation, Ideal};
use crate::search::technique::Technique;
use crate::search::tuning;

/// The position of a clause among those of its branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClauseId(pub usize);

kernel::index_by!(ClauseId);

/// A part of a clause. A rule that comes from such a part is only supposed, so a contradiction from
/// it refutes that part and not the branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Guard {
    pub clause: ClauseId,
    pub part: usize,
}

/// What the instances of a rule do, which decides how eagerly they are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The rule has only one instance, which waits for its premises.
    Ground,
    /// The rule equates two images of any operator, and is used at each letter as that arises.
    Letterwise,
    /// Any instance is a contradiction.
    Goal,
    /// Instances add equations, which can only help.
    Equations,
    /// Instances are disjunctions, which do nothing until their cases are looked at.
    Disjunctive,
    /// Instances add operators or rules, so they are taken one by one.
    Growing,
    /// Instances add operators, and no premise says which are wanted.
    Unguided,
}

/// An instance whose premises are expected to hold, but do not yet reduce to zero.
#[derive(Clone)]
pub struct Watched {
    pub choice: Choice,
    pub open: Vec<Equation>,
}

#[derive(Clone)]
pub struct Instantiator<'a> {
    pub bound: Arc<BoundRule<'a>>,
    pub guard: Option<Guard>,
    pub kind: Kind,
    pub watched: Vec<Watched>,
    pub seeds: Vec<Seed>,
    pub is_retired: bool,
    /// How many forks lie between this branch and the one in which the rule arose.
    pub distance: usize,
    /// For a letterwise rule, how many letters it has been used at.
    pub letters: usize,
    /// Whether the instances are only probed, so that many are wanted.
    probes: bool,
    residues: Vec<Equation>,
    /// The fingerprints of the choices that have been used or found redundant.
    seen: FxHashSet<u64>,
    taken: u64,
    turns: u64,
    effort: Effort,
}

#[derive(Clone, Default)]
struct Effort {
    doublings: u32,
    deep_work: u64,
    quick_work: u64,
    /// The count of additions to the ideal at the last turn.
    additions: Option<u64>,
    /// The stamp of the ideal when a turn last showed that there is nothing more to find.
    exhausted_at: Option<(u64, u64)>,
}

fn is_equations(formula: Signed) -> bool {
    match formula.shape() {
        Shape::Equation(..) => true,
        Shape::Conjunction(parts) => parts.into_iter().all(is_equations),
        _ => false,
    }
}

impl<'a> Instantiator<'a> {
    pub fn new(
        state: &mut AttemptState,
        ideal: &mut Ideal,
        bound: BoundRule<'a>,
        guard: Option<Guard>,
    ) -> Self {
        let rule = &bound.rule;
        let (mut is_constrained, is_used) = (false, bound.matters.contains(&true));
        let is_unknown =
            |term: &Term| matches!(term, Term::Variable(id) if rule.unknowns.contains(id));
        for side in rule.premises.iter().flat_map(|&(left, right)| [left, right]) {
            side.visit(&mut |term| is_constrained |= is_unknown(term));
        }
        let placement = bound.placements(state, ideal).next();
        let kind = match rule.conclusions[..] {
            _ if !is_constrained && !is_used && placement.is_some() => Kind::Ground,
            [] => Kind::Goal,
            _ if ideal.has_scalars() && bound.is_letterwise() => Kind::Letterwise,
            [only] if is_equations(only) || bound.trigger.is_some() => Kind::Equations,
            [_, _, ..] => Kind::Disjunctive,
            _ if is_constrained || !rule.conclusions.iter().copied().any(has_choice) => {
                Kind::Growing
            }
            _ => Kind::Unguided,
        };
        let values = vec![Polynomial::zero(); rule.unknowns.len()];
        let mut instantiator = Self {
            bound: Arc::new(bound),
            guard,
            kind,
            watched: Vec::new(),
            seeds: Vec::new(),
            is_retired: false,
            distance: 0,
            letters: 0,
            probes: false,
            seen: FxHashSet::default(),
            residues: Vec::new(),
            taken: 0,
            turns: 0,
            effort: Effort::default(),
        };
        if let Some(objects) = placement.filter(|_| kind == Kind::Ground) {
            instantiator.watch(state, ideal, Choice { objects, values });
        }
        instantiator
    }

    /// A copy for a new branch. It starts with small budgets again.
    pub fn inherited(&self) -> Self {
        Self { distance: self.distance + 1, effort: Effort::default(), ..self.clone() }
    }

    /// A copy that proposes the instances to probe.
    pub fn for_probes(&self) -> Self {
        let seen =
            if self.kind == Kind::Unguided { FxHashSet::default() } else { self.seen.clone() };
        Self {
            probes: true,
            is_retired: false,
            seen,
            taken: 0,
            effort: Effort::default(),
            ..self.clone()
        }
    }

    /// Lets the instances that were only tried in forks be proposed again.
    pub fn forget_speculations(&mut self) {
        if self.kind == Kind::Unguided {
            self.seen.clear();
            self.taken = 0;
            self.effort = Effort::default();
        }
    }

    /// Notes an instance that was found elsewhere. Returns whether it is new.
    pub fn take(&mut self, choice: &Choice) -> bool {
        self.seen.insert(self.bound.fingerprint(choice))
    }

    /// Keeps an instance until its premises reduce to zero.
    pub fn watch(&mut self, state: &mut AttemptState, ideal: &mut Ideal, choice: Choice) {
        if self.watched.iter().any(|watched| watched.choice == choice) {
            return;
        }
        if let Some(open) = self.bound.premises(state, ideal, &self.bound.scope(&choice)) {
            if self.watched.len() == tuning::MOST_WATCHED {
                // The oldest are the simplest, and the newest reflect the most facts.
                self.watched.remove(tuning::MOST_WATCHED / 2);
            }
            self.watched.push(Watched { choice, open });
        }
    }

    /// Removes and returns a watched instance whose premises now reduce to zero.
    pub fn ripe(&mut self, ideal: &mut Ideal) -> Option<Choice> {
        let mut holds = |equation: &Equation| {
            let holds = ideal.vanishing_image(equation).is_some();
            if !holds {
                ideal.notice(equation);
            }
            holds
        };
        for index in 0..self.watched.len() {
            let watched = &mut self.watched[index];
            while watched.open.last().is_some_and(&mut holds) {
                watched.open.pop();
            }
            if watched.open.is_empty() {
                return Some(self.watched.remove(index).choice);
            }
        }
        None
    }

    /// The equations that stand between a goal and its proof, as far as they are known.
    pub fn open_goals(&self) -> impl Iterator<Item = &Equation> {
        self.watched.iter().flat_map(|watched| &watched.open).chain(&self.residues)
    }

    pub fn add_seed(&mut self, seed: Seed) {
        self.seeds.insert(0, seed);
        self.seeds.truncate(3);
        self.effort.exhausted_at = None;
        self.effort.additions = None;
    }

    /// Whether the rule has premises and its instances name new operators.
    pub fn is_creative(&self) -> bool {
        self.kind == Kind::Growing && self.bound.rule.conclusions.iter().copied().any(has_choice)
    }

    /// An estimate of the work that the instances taken so far cause elsewhere. The rule is charged
    /// for it, so that it cannot flood the branch.
    pub fn debt(&self) -> u64 {
        match self.kind {
            Kind::Equations if self.bound.unfolds => 100 * self.taken,
            Kind::Equations => 100 * self.taken.pow(2),
            Kind::Disjunctive => 1000 * self.taken.pow(2),
            _ => 3000 * self.taken.pow(3),
        }
    }

    /// Whether the next turn is a cheap look at new facts. These get a third of the work at most.
    fn is_quick(&self, ideal: &Ideal) -> bool {
        let effort = &self.effort;
        let has_news = effort.additions != Some(ideal.additions);
        has_news && effort.doublings > 2 && effort.quick_work <= effort.deep_work / 2
    }

    /// The budget of the next turn, or `None` if there is nothing left to try.
    pub fn next_budget(&self, ideal: &Ideal) -> Option<u64> {
        let is_idle = self.is_retired
            || matches!(self.kind, Kind::Ground | Kind::Letterwise)
            || self.effort.exhausted_at == Some(ideal.stamp());
        let doublings = self.effort.doublings / if self.is_quick(ideal) { 3 } else { 1 };
        (!is_idle).then(|| tuning::FIRST_TURN << doublings.min(40))
    }

    pub fn needs_candidates(&self) -> bool {
        !self.bound.unfolds && (self.kind != Kind::Goal || self.effort.doublings > 0)
    }

    /// Lists all new instances that a budget allows, outside the turns.
    pub fn all_within(
        &mut self,
        state: &mut AttemptState<'a>,
        ideal: &mut Ideal,
        budget: u64,
    ) -> Vec<Choice> {
        if self.is_retired || self.effort.exhausted_at == Some(ideal.stamp()) {
            return Vec::new();
        }
        let (bound, candidates, quota) =
            (&self.bound, &Candidates::default(), budget as usize / 100);
        let request = Request {
            bound,
            seeds: &[],
            candidates,
            budget,
            quota,
            turn: 0,
            probes: false,
            wants_relations: false,
            chases: false,
        };
        let choices = propose(state, ideal, &request, &mut self.seen).choices;
        self.effort.exhausted_at = choices.is_empty().then(|| ideal.stamp());
        choices
    }

    /// Searches within the next budget, and returns the instances to take.
    pub fn turn(
        &mut self,
        state: &mut AttemptState<'a>,
        ideal: &mut Ideal,
        candidates: &Candidates,
    ) -> Vec<Choice> {
        let (is_quick, started) = (self.is_quick(ideal), ideal.work());
        let quota = match self.kind {
            _ if self.probes => 4 + self.taken as usize / 12,
            Kind::Equations if self.bound.unfolds => 16 + self.taken as usize,
            Kind::Equations => 3 + self.taken as usize / 3,
            Kind::Disjunctive => 1 + self.taken as usize / 4,
            _ => 1,
        };
        let budget = self.next_budget(ideal).unwrap_or(tuning::FIRST_TURN);
        let request = Request {
            bound: &self.bound,
            seeds: &self.seeds,
            candidates,
            budget,
            quota,
            turn: self.turns,
            probes: self.probes,
            wants_relations: self.is_creative() && !self.bound.is_goal() && self.turns % 6 != 5,
            // Every fourth instance is free of the preference, so that no object is shut out.
            chases: self.taken % 4 != 3 && state.techniques.has(Technique::CHASING),
        };
        let proposals = propose(state, ideal, &request, &mut self.seen);
        if self.kind == Kind::Goal
            && proposals.choices.is_empty()
            && state.techniques.has(Technique::RESIDUES)
        {
            self.residues =
                residues(state, ideal, &self.bound, &candidates.terms, (budget / 8).min(300_000));
        }
        let (effort, work) = (&mut self.effort, ideal.work() - started);
        *(if is_quick { &mut effort.quick_work } else { &mut effort.deep_work }) += work;
        effort.additions = Some(ideal.additions);
        if !proposals.starved && proposals.choices.is_empty() {
            effort.exhausted_at = Some(ideal.stamp());
        } else if !is_quick && (proposals.choices.len() < quota || self.kind == Kind::Goal) {
            effort.doublings += 1;
        }
        self.turns += 1;
        self.taken += proposals.choices.len() as u64;
        proposals.choices
    }
}

/// Whether taking `formula` apart names new operators.
fn has_choice(formula: Signed) -> bool {
    match formula.shape() {
        Shape::Existential(..) => true,
        Shape::Conjunction(parts) => parts.into_iter().any(has_choice),
        _ => false,
    }
}
