//! The things that a guided branch can spend its work on, one to a file.

mod cases;
mod citation;
mod completion;
mod elimination;
mod instantiation;
mod projections;
mod speculation;

use super::tableau::guided::Activity;

/// The activities of a new branch.
pub fn all<'a>() -> Vec<Box<dyn Activity<'a> + 'a>> {
    vec![
        Box::<completion::Completing>::default(),
        Box::<citation::Citation>::default(),
        Box::<instantiation::Instantiation>::default(),
        Box::<elimination::Eliminations>::default(),
        Box::<cases::Cases>::default(),
        Box::<speculation::Speculation>::default(),
        Box::<projections::Projections>::default(),
    ]
}
