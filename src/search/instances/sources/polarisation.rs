//! Polarisation: what holds of a form at all vectors is used at the sums `x + y` and `x + i y`.

use itertools::Itertools;

use crate::algebra::Polynomial;
use crate::search::alphabet::UNIT;
use crate::search::instances::source::{InstanceSource, Site, Suggestions};
use crate::search::solver::Demand;
use crate::search::state::{AttemptState, Ideal};
use crate::search::technique::Technique;

pub struct Polarisation;

impl InstanceSource for Polarisation {
    fn technique(&self) -> Technique {
        Technique("polarisation")
    }

    fn suggest(&self, site: &Site, _: &mut AttemptState, ideal: &mut Ideal) -> Suggestions {
        let [sort] = site.system.unknowns[..] else {
            return Suggestions::default();
        };
        let is_vector = ideal.has_scalars() && (sort.source == UNIT) != (sort.target == UNIT);
        if !is_vector || site.demand != Demand::Every || !site.needs_guesses() {
            return Suggestions::default();
        }
        let mut factors = vec![Polynomial::one()];
        factors.extend(ideal.imaginary_unit());
        let candidates = site.request.candidates;
        let vectors =
            candidates.terms.iter().chain(&candidates.goals).filter(|term| term.sort == sort);
        let vectors = vectors
            .map(|term| &term.polynomial)
            .unique()
            .take(site.breadth().isqrt() + 1)
            .collect_vec();
        let mut problems = Vec::new();
        for (rank, y) in vectors.iter().enumerate() {
            for (x, factor) in vectors[..rank].iter().cartesian_product(&factors) {
                problems.push(site.problem(vec![Some(*x + &(factor * y))], 2 + rank));
            }
        }
        Suggestions { problems, starved: false }
    }
}
