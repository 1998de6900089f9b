//! Instances that solve the rule's premises, from scratch or from a seed that elimination has found.

use crate::search::instances::source::{InstanceSource, Site, Suggestions};
use crate::search::state::{AttemptState, Ideal};
use crate::search::technique::Technique;

pub struct Premises;

impl InstanceSource for Premises {
    fn technique(&self) -> Technique {
        Technique::SOLVER
    }

    fn suggest(&self, site: &Site, _: &mut AttemptState, _: &mut Ideal) -> Suggestions {
        let bound = site.request.bound;
        let seeds = site.request.seeds.iter().filter(|(at, _)| *at == site.objects);
        let mut problems: Vec<_> = seeds.map(|(_, seed)| site.problem(seed.clone(), 0)).collect();
        if !bound.unfolds {
            // For a hypothesis whose premises are not linear, the other sources mostly do better.
            let is_promising = site.is_linear || bound.rule.conclusions.is_empty();
            problems.push(site.problem(site.start.clone(), if is_promising { 1 } else { 10 }));
        }
        Suggestions { problems, starved: false }
    }
}
