//! What a source of instances is asked, and what it answers.

use std::sync::Arc;

use super::candidates::Candidates;
use super::rule::BoundRule;
use crate::algebra::Object;
use crate::search::solver::{Demand, Partial, System};
use crate::search::state::{AttemptState, Equation, Ideal};
use crate::search::technique::Technique;

/// One way to suggest instances of a rule. It only poses problems: the solver works on them, and
/// an instance is used only once its premises reduce to zero, so a source cannot make a proof wrong.
pub trait InstanceSource: Sync {
    /// The name under which `--without` switches the source off.
    fn technique(&self) -> Technique;

    fn suggest(&self, site: &Site, state: &mut AttemptState, ideal: &mut Ideal) -> Suggestions;
}

/// Objects for a rule and values for some of its unknowns, to be completed to an instance.
pub type Seed = (Vec<Object>, Partial);

/// One turn of a rule.
pub struct Request<'r, 'a> {
    pub bound: &'r BoundRule<'a>,
    pub seeds: &'r [Seed],
    pub candidates: &'r Candidates,
    pub budget: u64,
    /// How many instances are wanted.
    pub quota: usize,
    /// How many turns the rule has had before.
    pub turn: u64,
    /// Whether the instances are only probed. Then even a multiple of an old one may teach something.
    pub probes: bool,
    /// Whether to pass over instances that have nothing to do with the known equations.
    pub wants_relations: bool,
    /// Whether to prefer the objects that the goal brought in, as a diagram chase does.
    pub chases: bool,
}

/// A rule at one choice of its objects.
pub struct Site<'r, 'a> {
    pub request: &'r Request<'r, 'a>,
    pub objects: Vec<Object>,
    /// The rule's premises, as equations in its unknowns.
    pub system: Arc<System>,
    pub is_linear: bool,
    /// Zero for each unknown that the rule never mentions. The others are open.
    pub start: Partial,
    pub demand: Demand,
}

/// A task for the solver, each of whose solutions gives an instance.
pub struct Problem {
    pub objects: Vec<Object>,
    pub system: Arc<System>,
    /// The unknowns that are fixed beforehand. If all are, the problem is a mere guess to check.
    pub start: Partial,
    pub demand: Demand,
    /// The rule's unknowns in terms of the system's, if they are not the same.
    pub templates: Option<Vec<Equation>>,
    /// Problems are tried by rank, and a low rank gets more of the budget.
    pub rank: usize,
}

#[derive(Default)]
pub struct Suggestions {
    pub problems: Vec<Problem>,
    /// Whether a later turn or a larger budget might suggest more.
    pub starved: bool,
}

impl Site<'_, '_> {
    /// The problem of solving the premises for the unknowns that `start` leaves open.
    pub fn problem(&self, start: Partial, rank: usize) -> Problem {
        Problem {
            objects: self.objects.clone(),
            system: Arc::clone(&self.system),
            start,
            demand: self.demand,
            templates: None,
            rank,
        }
    }

    /// Whether the solver lacks guidance here: the rule is a hypothesis, and its premises are not
    /// linear or say nothing about its unknowns.
    pub fn needs_guesses(&self) -> bool {
        let bound = self.request.bound;
        let is_guided = self.is_linear && self.system.equations.iter().any(Equation::has_unknowns);
        self.start.contains(&None)
            && !bound.rule.conclusions.is_empty()
            && !is_guided
            && !bound.unfolds
    }

    /// How many candidate terms the budget allows a source to combine with the solver.
    pub fn breadth(&self) -> usize {
        (self.request.budget / 1000).isqrt() as usize * 3 + 2
    }
}
