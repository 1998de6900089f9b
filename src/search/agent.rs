//! One rule at work in one branch: what it has tried, and when it is worth another turn.
//!
//! Linear systems go stale as the basis grows, so each turn builds its own, and the budget
//! doubles. After news, a quick turn comes first: chains of easy steps stay cheap.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::context::{Context, Equation};
use super::instance::{Choice, Known};
use super::pool::Pool;
use super::proposals::{Request, Seed, propose};
use super::residues::residues;
use super::scope::Desk;
use super::technique::Technique;
use crate::algebra::Polynomial;
use crate::certificate::shape::{Shape, Signed};
use crate::clauses::visit_equations;
use crate::statement::Term;

const FIRST_BUDGET: u64 = 6000;
const MOST_WATCHED: usize = 12;

/// The part of a clause that a rule would refute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guard {
    pub clause: usize,
    pub part: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// It has only one instance, which waits for its premises.
    Ground,
    /// Any instance is a contradiction.
    Goal,
    /// Instances add equations, which can only help.
    Equations,
    /// Instances are disjunctions, which do nothing until their cases are looked at.
    Disjunctive,
    /// Instances add operators or rules, so they are taken one by one.
    Growing,
    /// The same, and no premise says which are wanted.
    Unguided,
}

/// An instance whose premises are expected to hold, but do not yet reduce to zero.
#[derive(Clone)]
pub struct Watched {
    pub choice: Choice,
    pub open: Vec<Equation>,
}

#[derive(Clone)]
pub struct Agent<'a> {
    pub known: Arc<Known<'a>>,
    pub guard: Option<Guard>,
    pub kind: Kind,
    pub watched: Vec<Watched>,
    pub seeds: Vec<Seed>,
    pub is_retired: bool,
    /// How many branches lie between here and where it arose.
    pub distance: usize,
    residues: Vec<Equation>,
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
    /// The additions that the context had at the last turn.
    additions: Option<u64>,
    exhausted_at: Option<(u64, u64)>,
}

fn is_equations(formula: Signed) -> bool {
    match formula.shape() {
        Shape::Equation(..) => true,
        Shape::Conjunction(parts) => parts.into_iter().all(is_equations),
        _ => false,
    }
}

impl<'a> Agent<'a> {
    pub fn new(
        desk: &mut Desk,
        context: &mut Context,
        known: Known<'a>,
        guard: Option<Guard>,
    ) -> Self {
        let rule = &known.rule;
        let (mut is_constrained, mut is_used) = (false, false);
        let is_unknown =
            |term: &Term| matches!(term, Term::Variable(id) if rule.unknowns.contains(id));
        for side in rule
            .premises
            .iter()
            .flat_map(|&(left, right)| [left, right])
        {
            side.visit(&mut |term| is_constrained |= is_unknown(term));
        }
        for &conclusion in &rule.conclusions {
            visit_equations(conclusion, &mut |left, right| {
                left.visit(&mut |term| is_used |= is_unknown(term));
                right.visit(&mut |term| is_used |= is_unknown(term));
            });
        }
        let placement = known.placements(desk, context).next();
        let kind = match rule.conclusions[..] {
            _ if !is_constrained && !is_used && placement.is_some() => Kind::Ground,
            [] => Kind::Goal,
            [only] if is_equations(only) || known.trigger.is_some() => Kind::Equations,
            [_, _, ..] => Kind::Disjunctive,
            _ if is_constrained || !rule.conclusions.iter().copied().any(has_choice) => {
                Kind::Growing
            }
            _ => Kind::Unguided,
        };
        let values = vec![Polynomial::zero(); rule.unknowns.len()];
        let mut agent = Self {
            known: Arc::new(known),
            guard,
            kind,
            watched: Vec::new(),
            seeds: Vec::new(),
            is_retired: false,
            distance: 0,
            seen: FxHashSet::default(),
            residues: Vec::new(),
            taken: 0,
            turns: 0,
            effort: Effort::default(),
        };
        if let Some(objects) = placement.filter(|_| kind == Kind::Ground) {
            agent.watch(desk, context, Choice { objects, values });
        }
        agent
    }

    /// The same rule in a new branch, which starts with small budgets again.
    pub fn inherited(&self) -> Self {
        Self {
            distance: self.distance + 1,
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

    pub fn watch(&mut self, desk: &mut Desk, context: &mut Context, choice: Choice) {
        if self.watched.iter().any(|watched| watched.choice == choice) {
            return;
        }
        if let Some(open) = self
            .known
            .premises(desk, context, &self.known.scope(&choice))
        {
            if self.watched.len() == MOST_WATCHED {
                self.watched.remove(MOST_WATCHED / 2);
            }
            self.watched.push(Watched { choice, open });
        }
    }

    /// A watched instance whose premises now reduce to zero.
    pub fn ripe(&mut self, context: &mut Context) -> Option<Choice> {
        let mut holds = |equation: &Equation| context.vanishing_image(equation).is_some();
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

    /// For a goal: equations that would bring it nearer.
    pub fn open_goals(&self) -> impl Iterator<Item = &Equation> {
        self.watched
            .iter()
            .flat_map(|watched| &watched.open)
            .chain(&self.residues)
    }

    pub fn add_seed(&mut self, seed: Seed) {
        self.seeds.insert(0, seed);
        self.seeds.truncate(3);
        self.effort.exhausted_at = None;
        self.effort.additions = None;
    }

    /// Whether its instances have premises, and name new operators.
    pub fn is_creative(&self) -> bool {
        self.kind == Kind::Growing && self.known.rule.conclusions.iter().copied().any(has_choice)
    }

    /// The work that its instances are reckoned to cause elsewhere.
    pub fn debt(&self) -> u64 {
        match self.kind {
            Kind::Equations if self.known.unfolds => 100 * self.taken,
            Kind::Equations => 100 * self.taken.pow(2),
            Kind::Disjunctive => 1000 * self.taken.pow(2),
            _ => 3000 * self.taken.pow(3),
        }
    }

    fn is_quick(&self, context: &Context) -> bool {
        let effort = &self.effort;
        let has_news = effort.additions != Some(context.additions);
        has_news && effort.doublings > 2 && effort.quick_work <= effort.deep_work / 2
    }

    /// The budget of its next turn, if there is anything left to try.
    pub fn next_budget(&self, context: &Context) -> Option<u64> {
        let is_idle = self.is_retired
            || self.kind == Kind::Ground
            || self.effort.exhausted_at == Some(context.stamp());
        let doublings = self.effort.doublings / if self.is_quick(context) { 3 } else { 1 };
        (!is_idle).then(|| FIRST_BUDGET << doublings.min(40))
    }

    pub fn needs_pool(&self) -> bool {
        !self.known.unfolds && (self.kind != Kind::Goal || self.effort.doublings > 0)
    }

    pub fn turn(&mut self, desk: &mut Desk<'a>, context: &mut Context, pool: &Pool) -> Vec<Choice> {
        let (is_quick, started) = (self.is_quick(context), context.work());
        let quota = match self.kind {
            Kind::Equations if self.known.unfolds => 16 + self.taken as usize,
            Kind::Equations => 3 + self.taken as usize / 3,
            Kind::Disjunctive => 1 + self.taken as usize / 4,
            _ => 1,
        };
        let budget = self.next_budget(context).unwrap_or(FIRST_BUDGET);
        let request = Request {
            known: &self.known,
            seeds: &self.seeds,
            pool,
            budget,
            seen: &mut self.seen,
            quota,
            matches: (self.known.unfolds || self.turns.is_multiple_of(2))
                && desk.techniques.has(Technique::Matching),
            chases: self.taken % 4 != 3 && desk.techniques.has(Technique::Chasing),
        };
        let proposals = propose(desk, context, request);
        if self.kind == Kind::Goal
            && proposals.choices.is_empty()
            && desk.techniques.has(Technique::Residues)
        {
            self.residues = residues(desk, context, &self.known, (budget / 8).min(50_000));
        }
        let (effort, work) = (&mut self.effort, context.work() - started);
        *(if is_quick {
            &mut effort.quick_work
        } else {
            &mut effort.deep_work
        }) += work;
        effort.additions = Some(context.additions);
        if !proposals.starved && proposals.choices.is_empty() {
            effort.exhausted_at = Some(context.stamp());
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
