//! The things that a guided branch can spend its work on, one to a file.

mod cases;
mod chasing;
mod citation;
mod completion;
mod connections;
mod elimination;
mod grids;
mod instantiation;
mod learning;
mod probes;
mod projections;
mod speculation;

use super::tableau::guided::Activity;

/// The activities of a new branch.
pub fn all<'a>() -> Vec<Box<dyn Activity<'a> + 'a>> {
    vec![
        Box::<completion::Completing>::default(),
        Box::<citation::Citation>::default(),
        Box::<chasing::Chasing>::default(),
        Box::<connections::Connections>::default(),
        Box::<instantiation::Instantiation>::default(),
        Box::<elimination::Eliminations>::default(),
        Box::<cases::Cases>::default(),
        Box::<speculation::Speculation>::default(),
        Box::<probes::Probes>::default(),
        Box::<learning::Learning>::default(),
        Box::<grids::Grids>::default(),
        Box::<projections::Projections>::default(),
    ]
}
