//! Instances whose first unknown is a candidate term from the statement, or that have an open goal for
//! an unknown.

use itertools::Itertools;
use kernel::statement::Shape;

use crate::search::instances::candidates::Candidates;
use crate::search::instances::source::{InstanceSource, Site, Suggestions};
use crate::search::solver::Demand;
use crate::search::state::{AttemptState, Equation, Ideal};
use crate::search::technique::Technique;

pub struct Guesses;

impl InstanceSource for Guesses {
    fn technique(&self) -> Technique {
        Technique::GUESSES
    }

    fn suggest(&self, site: &Site, _: &mut AttemptState, ideal: &mut Ideal) -> Suggestions {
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
        let others =
            site.request.bound.matters.iter().positions(|&matters| matters && site.request.probes);
        let places = [first].into_iter().chain(others).unique().collect_vec();
        let goals = places
            .into_iter()
            .cartesian_product(&candidates.goals)
            .map(|(at, goal)| (at, (4, goal)));
        let sums = linearisations(site, ideal);
        let terms =
            candidates.terms.iter().take(most).enumerate().chain(sums.iter().map(|sum| (3, sum)));
        let ranked = goals.chain(terms.map(|own| (first, own)));
        let fitting = ranked.filter(|(at, (_, term))| term.sort == site.system.unknowns[*at]);
        let problems = fitting.map(|(at, (rank, term))| {
            let mut start = site.start.clone();
            start[at] = Some(term.polynomial.clone());
            site.problem(start, 2 + rank)
        });
        Suggestions {
            problems: problems.collect(),
            starved: site.breadth() < candidates.terms.len(),
        }
    }
}

/// For an identity in one unknown that is not linear, lists the sums of the first operators, and their negatives.
fn linearisations(site: &Site, ideal: &Ideal) -> Vec<Equation> {
    let rule = &site.request.bound.rule;
    let is_identity = site.system.equations.is_empty()
        && matches!(rule.conclusions[..], [only] if matches!(only.shape(), Shape::Equation(..)));
    if !is_identity
        || rule.unknowns.len() > 1
        || site.demand != Demand::Every
        || ideal.has_scalars()
    {
        return Vec::new();
    }
    let mut operators = Candidates::of_operators(ideal).terms;
    operators.truncate(3);
    let pairs = operators.iter().tuple_combinations().filter(|(a, b)| a.sort == b.sort);
    let sums = pairs.map(|(a, b)| Equation { polynomial: &a.polynomial + &b.polynomial, ..*a });
    sums.chain(operators.iter().map(|own| Equation { polynomial: -&own.polynomial, ..*own }))
        .collect()
}
