//! Instances in which a product of two unknowns is a product that the statement has, or its reverse.
//!
//! Where `u w = I` is known, the premise `a x + b = I` is of most use at `a = w` and `x = u`.

use crate::search::alphabet::as_unknown;
use crate::search::instances::candidates::Product;
use crate::search::instances::source::{InstanceSource, Site, Suggestions};
use crate::search::state::{AttemptState, Ideal};
use crate::search::technique::Technique;

pub struct Products;

impl InstanceSource for Products {
    fn technique(&self) -> Technique {
        Technique("products")
    }

    fn suggest(&self, site: &Site, _: &mut AttemptState, _: &mut Ideal) -> Suggestions {
        let words = site.system.equations.iter().flat_map(|own| own.polynomial.terms());
        let first = words.rev().find_map(|(word, _)| match word[..] {
            [left, right] => match (as_unknown(left)?, as_unknown(right)?) {
                ((left, None), (right, None)) if left != right => Some([left, right]),
                _ => None,
            },
            _ => None,
        });
        let Some(places) = first.filter(|_| site.needs_guesses()) else {
            return Suggestions::default();
        };
        let products = &site.request.candidates.products;
        let pairs =
            products.iter().filter(|own| own.is_given || site.request.probes).take(site.breadth());
        let pairs =
            pairs.flat_map(|Product { factors: [left, right], .. }| [[left, right], [right, left]]);
        let fitting = pairs
            .filter(|pair| pair.map(|own| own.sort) == places.map(|at| site.system.unknowns[at]));
        let problems = fitting.enumerate().map(|(rank, pair)| {
            let mut start = site.start.clone();
            places
                .into_iter()
                .zip(pair)
                .for_each(|(at, factor)| start[at] = Some(factor.polynomial.clone()));
            site.problem(start, rank)
        });
        Suggestions { problems: problems.collect(), starved: site.breadth() < products.len() }
    }
}
