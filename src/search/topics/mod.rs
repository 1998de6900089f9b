//! What the search knows about scalars, ranks, determinants, order and powers, as a list of topics.
//!
//! A topic only chooses which admitted facts and lemmas to cite, and at which values. So it cannot make
//! a proof wrong.

mod arithmetic;
mod cone;
mod determinant;
mod dimension;
mod exponents;
mod goals;
mod gram;
mod inverses;
mod least_squares;
mod order;
mod pieces;
mod positive;
mod power_inverses;
mod powers;
mod rank;
mod rank_witnesses;
mod round;
mod scalars;

use super::state::AttemptState;
use super::tableau::facts::{Facts, Open};
use super::tuning::Group;

pub use round::Round;

pub struct Topic {
    pub group: Group,
    /// Whether the branch has anything that the topic is about.
    pub applies: fn(&Facts, &AttemptState) -> bool,
    /// Cites facts. A round of greater depth tries harder.
    pub round: fn(&mut Round) -> Open,
    /// For each depth, the work that the branch should do before a round of that depth.
    pub delays: &'static [u64],
}

pub const TOPICS: [Topic; 10] = [
    scalars::FIELD,
    arithmetic::ARITHMETIC,
    rank::RANK,
    determinant::DETERMINANT,
    powers::POWERS,
    exponents::EXPONENTS,
    order::ORDER,
    dimension::DIMENSION,
    inverses::UNIQUENESS,
    scalars::SPLITS,
];
