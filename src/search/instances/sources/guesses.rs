//! Instances whose first unknown is an open goal, or a candidate term from the statement.

use crate::search::instances::source::{InstanceSource, Site, Suggestions};
use crate::search::state::{AttemptState, Ideal};
use crate::search::technique::Technique;

pub struct Guesses;

impl InstanceSource for Guesses {
    fn technique(&self) -> Technique {
        Technique::GUESSES
    }

    fn suggest(&self, site: &Site, _: &mut AttemptState, _: &mut Ideal) -> Suggestions {
        let first = site.start.iter().position(Option::is_none);
        let Some(first) = first.filter(|_| site.needs_guesses()) else {
            return Suggestions::default();
        };
        let candidates = site.request.candidates;
        let most = match (site.is_linear, site.start.len()) {
            // The solver itself goes through the candidates for a premise that is not linear.
            (false, _) => 0,
            (true, 1) => usize::MAX,
            (true, _) => site.breadth(),
        };
        let goals = candidates.goals.iter().map(|goal| (4, goal));
        let ranked = goals.chain(candidates.terms.iter().take(most).enumerate());
        let fitting = ranked.filter(|(_, term)| term.sort == site.system.unknowns[first]);
        let problems = fitting.map(|(rank, term)| {
            let mut start = site.start.clone();
            start[first] = Some(term.polynomial.clone());
            site.problem(start, 2 + rank)
        });
        Suggestions {
            problems: problems.collect(),
            starved: site.breadth() < candidates.terms.len(),
        }
    }
}
