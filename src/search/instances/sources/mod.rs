//! The sources of instances, one to a file.

mod backward;
mod factoring;
mod guesses;
mod matching;
mod polarisation;
mod premises;
mod products;
mod stationary;

use super::source::InstanceSource;

/// Among problems of equal rank, those of an earlier source are tried first.
pub const SOURCES: &[&dyn InstanceSource] = &[
    &premises::Premises,
    &matching::Matching,
    &backward::Backward,
    &products::Products,
    &guesses::Guesses,
    &factoring::Factoring,
    &polarisation::Polarisation,
    &stationary::Stationary,
];
