//! One way to go about one problem: a choice of sorts, order, hypotheses and tableau.

use kernel::statement::{Formula, Place};

use super::library::abelian_hypotheses;
use crate::search::activities;
use crate::search::proof::{EntryId, Log};
use crate::search::state::AttemptState;
use crate::search::tableau::Status;
use crate::search::tableau::facts::Closed;
use crate::search::tableau::fair::Tableau;
use crate::search::tableau::guided::Branch;
use crate::search::tableau::problem::{Problem, Variant};
use crate::search::technique::Techniques;

enum Method<'a> {
    Guided(Box<Branch<'a>>),
    Fair(Box<Tableau<'a>>),
    Closed(EntryId),
}

pub struct Attempt<'a> {
    state: AttemptState<'a>,
    method: Method<'a>,
    setup: u64,
}

impl<'a> Attempt<'a> {
    pub fn new(problem: &Problem<'a>, variant: Variant, techniques: Techniques<'a>) -> Self {
        let mut setup = 1000;
        let lean = variant.chases.then(|| Problem {
            left_out: abelian_hypotheses(problem.statement, &mut setup),
            ..problem.clone()
        });
        let (state, facts, result) = lean.as_ref().unwrap_or(problem).open(variant, techniques);
        setup += facts.ideal.work();
        let method = match result {
            Err(Closed(contradiction)) => Method::Closed(contradiction),
            Ok(()) if variant.enumerates => Method::Fair(Box::new(Tableau::new(&state, facts))),
            Ok(()) => Method::Guided(Box::new(Branch::new(facts, activities::all))),
        };
        Self { state, method, setup }
    }

    pub fn spent(&self) -> u64 {
        self.setup
            + match &self.method {
                Method::Guided(branch) => branch.spent(),
                Method::Fair(tableau) => tableau.spent(),
                Method::Closed(_) => 0,
            }
    }

    pub fn run(&mut self, work: u64) -> Status {
        let limit = self.spent() + work;
        loop {
            let status = match &mut self.method {
                Method::Guided(branch) => branch.step(&mut self.state),
                Method::Fair(tableau) => tableau.step(&mut self.state),
                Method::Closed(contradiction) => Status::Closed(*contradiction),
            };
            if !matches!(status, Status::Working) || self.spent() >= limit {
                return status;
            }
        }
    }

    /// The parts of the goal, and whether each has been proved.
    pub fn goal_parts(&self) -> Vec<(&'a Formula, bool)> {
        let Method::Guided(branch) = &self.method else {
            return Vec::new();
        };
        let mut clauses = branch.facts().clauses.iter();
        let parts = clauses.find_map(|clause| match clause.fact.formula.place {
            Place::Formula(Formula::And(parts))
                if clause.fact.is_goal && !clause.is_induction() =>
            {
                Some(parts.iter().zip(clause.parts.iter().map(|part| part.against.is_some())))
            }
            _ => None,
        });
        parts.into_iter().flatten().collect()
    }

    pub fn into_log(self) -> Log {
        self.state.log
    }
}
