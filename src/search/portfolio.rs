//! Which attempts are made at a problem, and how the work is divided among them.
//!
//! The first attempt starts alone, so that an easy problem never pays for the others.

use super::attempt::{Problem, Variant};
use super::technique::{Technique, Techniques};

#[derive(Clone, Copy, Debug)]
pub struct Terms {
    /// Its work, relative to the first attempt's.
    share: f64,
    /// What the first attempt has done when this one starts.
    delay: f64,
}

impl Terms {
    /// When a task that has had `used` work is due again. The earliest runs next.
    pub fn due(self, used: u64) -> f64 {
        self.delay + used as f64 / self.share
    }
}

const fn variant(as_given: bool, mirrored: bool, all_hypotheses: bool) -> Variant {
    Variant {
        as_given,
        mirrored,
        all_hypotheses,
        enumerates: false,
    }
}

/// With its share and its delay.
const GUIDED: [(Variant, f64, f64); 6] = [
    (variant(false, false, false), 1.0, 0.0),
    (variant(false, false, true), 0.7, 30_000.0),
    (variant(true, false, false), 0.5, 60_000.0),
    (variant(false, true, false), 0.4, 200_000.0),
    (variant(false, true, true), 0.3, 300_000.0),
    (variant(true, false, true), 0.3, 300_000.0),
];

/// The enumerator keeps this fraction of the first attempt's work, whatever else runs.
const ENUMERATOR_SHARE: f64 = 0.1;

/// The attempts at a problem of the given rank; those of rank 0 suffice for a proof.
pub fn variants(rank: u32, techniques: Techniques) -> Vec<(Variant, Terms)> {
    let has = |technique| techniques.has(technique);
    let is_allowed = |variant: &Variant| {
        has(Technique::Solver)
            && (variant.as_given || has(Technique::GeneralSorts))
            && (!variant.mirrored || has(Technique::Mirror))
            && (variant.all_hypotheses || has(Technique::FewerHypotheses))
    };
    let wait = 20_000.0 * f64::from(rank);
    let guided = GUIDED
        .into_iter()
        .filter(|(variant, ..)| is_allowed(variant));
    let mut all: Vec<_> = guided
        .map(|(variant, share, delay)| {
            (
                variant,
                Terms {
                    share,
                    delay: delay + wait,
                },
            )
        })
        .collect();
    if rank == 0 {
        let fair = Variant {
            enumerates: true,
            ..variant(true, false, true)
        };
        let (share, delay) = (ENUMERATOR_SHARE, 150_000.0);
        all.push((fair, Terms { share, delay }));
    }
    all
}

/// Whether `variant` would do anything that another attempt does not.
pub fn is_distinct(problem: &Problem, variant: Variant, techniques: Techniques) -> bool {
    variant.enumerates
        || problem.is_distinct(Variant {
            as_given: variant.as_given && techniques.has(Technique::GeneralSorts),
            all_hypotheses: variant.all_hypotheses && techniques.has(Technique::FewerHypotheses),
            ..variant
        })
}

/// The search for a counterexample.
pub const REFUTATION: Terms = Terms {
    share: 0.25,
    delay: 50_000.0,
};
