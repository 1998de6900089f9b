//! Shares the work among the kinds of model.
//!
//! Each kind has a virtual clock, as in weighted fair queueing. It starts late if the models are
//! large or unconvincing, and runs slowly if the kind deserves much work. The kind whose clock is
//! earliest goes next. Small kinds are soon searched through, so their clocks speed up.

use super::export::Class;
use crate::fair_share::{FairShare, Share};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    Rationals,
    GaussianRationals,
    Integers,
    Residues,
    GaussianResidues,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Way {
    /// Matrices over this domain, with dimensions up to this bound.
    Matrices(Domain, usize),
    Quotient,
    Shifts,
}

impl Way {
    /// The most convincing class of model that this kind of trial is run for.
    fn class(self) -> Class {
        match self {
            Self::Matrices(Domain::Rationals | Domain::GaussianRationals, _) => Class::Complex,
            Self::Matrices(Domain::Integers, _) => Class::Restricted,
            Self::Matrices(..) => Class::Finite,
            Self::Quotient | Self::Shifts => Class::Infinite,
        }
    }
}

pub struct Schedule {
    /// Each way that applies, with its share and the work after which that share falls.
    arms: Vec<(Way, Share, u64)>,
    shares: FairShare<Way>,
}

/// Once a way has had the work that is enough for it, further work counts this many times.
const SURCHARGE: u64 = 16;

/// The columns are: the way; the start of its clock and the work that is enough for it, both in
/// thousands of units; and its weight, in sixteenths.
const ARMS: [(Way, u64, u64, u64); 23] = {
    use {Domain::*, Way::*};
    [
        (Matrices(Rationals, 1), 0, 20, 8),
        (Matrices(Rationals, 2), 2, 8_000, 16),
        (Matrices(Rationals, 3), 20, u64::MAX, 16),
        (Matrices(Rationals, 4), 300, u64::MAX, 8),
        (Matrices(Rationals, 5), 1_000, u64::MAX, 3),
        (Matrices(Rationals, 6), 5_000, u64::MAX, 2),
        (Matrices(GaussianRationals, 1), 10, 10, 2),
        (Matrices(GaussianRationals, 2), 20, 4_000, 4),
        (Matrices(GaussianRationals, 3), 2_000, u64::MAX, 2),
        (Matrices(Integers, 1), 6, 50, 4),
        (Matrices(Integers, 2), 30, 2_000, 2),
        (Matrices(Integers, 3), 2_000, u64::MAX, 1),
        (Matrices(Residues, 1), 4, 1_000, 8),
        (Matrices(Residues, 2), 8, 15_000, 16),
        (Matrices(Residues, 3), 60, u64::MAX, 12),
        (Matrices(Residues, 4), 500, u64::MAX, 6),
        (Matrices(Residues, 5), 3_000, u64::MAX, 2),
        (Matrices(Residues, 6), 10_000, u64::MAX, 1),
        (Matrices(GaussianResidues, 1), 40, 100, 2),
        (Matrices(GaussianResidues, 2), 500, 4_000, 2),
        (Matrices(GaussianResidues, 3), 10_000, u64::MAX, 1),
        (Quotient, 150, 20_000, 8),
        (Shifts, 100, 5_000, 3),
    ]
};

impl Schedule {
    pub fn new(applies: impl Fn(Way) -> bool) -> Self {
        let arm = |&(way, start, enough, weight): &(Way, u64, u64, u64)| {
            let share = Share::weighted(weight as f64 / 16.0, start as f64 * 1000.0);
            (way, share, enough.saturating_mul(1000))
        };
        Self {
            arms: ARMS.iter().filter(|arm| applies(arm.0)).map(arm).collect(),
            shares: FairShare::default(),
        }
    }

    /// The next way among those that could improve on a model of this class and dimension.
    pub fn next(&self, rival: Option<(Class, usize)>) -> Option<Way> {
        let could_win = |way: Way| match (way, rival) {
            (_, None) => true,
            (Way::Matrices(_, size), Some(rival)) => (way.class(), size) <= rival,
            _ => false,
        };
        let arms = self.arms.iter().filter(|arm| could_win(arm.0));
        let next = self.shares.next(arms, |&&(way, share, enough)| {
            let excess = self.shares.used(way).saturating_sub(enough);
            (way, share, (SURCHARGE - 1) * excess)
        });
        next.map(|arm| arm.0)
    }

    pub fn charge(&mut self, way: Way, work: u64) {
        self.shares.record(way, work);
    }
}
