//! Which attempts are made at a problem.

use crate::fair_share::Share;
use crate::search::tableau::problem::{Problem, Variant};
use crate::search::technique::{Technique, Techniques};
use crate::search::tuning;

/// Lists the attempts at a problem, with their shares. An optional problem is one that a proof can do
/// without, so it needs no fair attempt.
pub fn variants(is_optional: bool, techniques: Techniques) -> Vec<(Variant, Share)> {
    let has = |technique| techniques.has(technique);
    let mut all = Vec::new();
    for ([as_given, mirrored, all_hypotheses], mut share) in tuning::GUIDED_ATTEMPTS {
        if has(Technique::SOLVER)
            && (as_given || has(Technique::GENERAL_SORTS))
            && (!mirrored || has(Technique::MIRROR))
            && (all_hypotheses || has(Technique::FEWER_HYPOTHESES))
        {
            share.delay += f64::from(is_optional) * tuning::OPTIONAL_PROBLEM_DELAY;
            all.push((Variant { as_given, mirrored, all_hypotheses, enumerates: false }, share));
        }
    }
    let fair = Variant { as_given: true, mirrored: false, all_hypotheses: true, enumerates: true };
    all.extend((!is_optional).then_some((fair, tuning::FAIR_ATTEMPT)));
    all
}

/// Whether `variant` would do anything that another attempt does not.
pub fn is_distinct(problem: &Problem, variant: Variant, techniques: Techniques) -> bool {
    variant.enumerates
        || problem.is_distinct(Variant {
            as_given: variant.as_given && techniques.has(Technique::GENERAL_SORTS),
            all_hypotheses: variant.all_hypotheses && techniques.has(Technique::FEWER_HYPOTHESES),
            ..variant
        })
}
