//! A quadratic form that attains its bound does so where its derivative vanishes.
//!
//! For a goal `y^* h y + y^* b + ... = 0`, that is the linear equation `h y + b = 0`.

use std::sync::Arc;

use crate::algebra::{Polynomial, Sort};
use crate::search::alphabet::as_unknown;
use crate::search::instances::source::{InstanceSource, Problem, Site, Suggestions};
use crate::search::solver::is_linear;
use crate::search::state::{AttemptState, Equation, Ideal};
use crate::search::technique::Technique;

pub struct Stationary;

impl InstanceSource for Stationary {
    fn technique(&self) -> Technique {
        Technique("stationary")
    }

    fn suggest(&self, site: &Site, _: &mut AttemptState, ideal: &mut Ideal) -> Suggestions {
        let is_goal = site.request.bound.rule.conclusions.is_empty();
        let ([own], [equation], true) = (
            &site.system.unknowns[..],
            &site.system.equations[..],
            is_goal && !site.is_linear && ideal.has_scalars(),
        ) else {
            return Suggestions::default();
        };
        let terms = equation.polynomial.terms().iter().filter_map(|(word, scalar)| {
            let (_, image) = as_unknown(*word.first()?)?;
            image?.reverses().then(|| (word[1..].into(), scalar.clone()))
        });
        let derivative = Equation {
            polynomial: Polynomial::from_terms(terms),
            sort: Sort::between(equation.sort.source, own.target),
        };
        let is_useful = derivative.has_unknowns()
            && is_linear(&derivative)
            && own.source == equation.sort.target;
        let system = is_useful.then(|| Arc::new(site.system.with_equations(vec![derivative])));
        let problem =
            system.map(|system| Problem { system, ..site.problem(site.start.clone(), 0) });
        Suggestions { problems: problem.into_iter().collect(), starved: false }
    }
}
