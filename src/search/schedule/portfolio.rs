//! Which attempts are made at a problem.

use kernel::statement::Statement;

use crate::fair_share::Share;
use crate::search::tableau::problem::{Problem, Variant, is_costly_axiom};
use crate::search::technique::{Technique, Techniques};
use crate::search::tuning;

/// Lists the attempts at a problem, with their shares. An optional problem is one that a proof can do
/// without, so it needs no fair attempt.
pub fn variants(
    problem: &Problem,
    is_optional: bool,
    techniques: Techniques,
) -> Vec<(Variant, Share)> {
    let statement = problem.statement;
    let has = |technique| techniques.has(technique);
    let with_scalars = |all_hypotheses| Variant {
        as_given: true,
        all_hypotheses,
        has_scalars: true,
        is_lean: !all_hypotheses,
        ..Variant::default()
    };
    let deep = Variant { is_deep: true, is_lean: true, ..with_scalars(true) };
    let later = |mut share: Share| {
        share.delay += f64::from(is_optional) * tuning::OPTIONAL_PROBLEM_DELAY;
        share
    };
    if statement.has_unit() {
        let [lean, induction, deep_share, last] = tuning::ATTEMPTS_WITH_SCALARS;
        // A scheme that generalises is needed less often, and costs more.
        let inductions =
            problem.schemes.iter().enumerate().filter(|_| !is_optional).map(|(at, scheme)| {
                let share = if scheme.failure.binder().is_some() { last } else { induction };
                (Variant { induction: Some(at), ..with_scalars(false) }, share)
            });
        return [
            (with_scalars(false), later(lean)),
            (deep, later(deep_share)),
            (with_scalars(true), later(last)),
        ]
        .into_iter()
        .chain(inductions)
        .collect();
    }
    let mut all = Vec::new();
    for ([as_given, mirrored, all_hypotheses], share) in tuning::GUIDED_ATTEMPTS {
        if has(Technique::SOLVER)
            && (as_given || has(Technique::GENERAL_SORTS))
            && (!mirrored || has(Technique::MIRROR))
            && (all_hypotheses || has(Technique::FEWER_HYPOTHESES))
        {
            all.push((
                Variant { as_given, mirrored, all_hypotheses, ..Variant::default() },
                later(share),
            ));
        }
    }
    if statement.theory.is_some() && !is_optional && has(Technique::FACTS) {
        all.push((deep, later(tuning::ATTEMPT_WITH_FACTS)));
    }
    if has(Technique::DIAGRAMS) && is_diagram(statement) {
        let chase =
            Variant { as_given: true, all_hypotheses: true, chases: true, ..Variant::default() };
        all.push((chase, later(tuning::CHASING_ATTEMPT)));
    }
    let fair =
        Variant { as_given: true, all_hypotheses: true, enumerates: true, ..Variant::default() };
    all.extend((!is_optional).then_some((fair, tuning::FAIR_ATTEMPT)));
    all
}

/// Whether the statement has several objects or hypotheses, and several quantifiers over all objects.
fn is_diagram(statement: &Statement) -> bool {
    let bound = statement.objects.len() - statement.parameters.objects.len();
    statement.theory.is_none()
        && (statement.parameters.objects.len() > 1
            || statement.hypotheses.len() >= tuning::FEWEST_LAWS)
        && bound >= tuning::FEWEST_LAWS
}

/// Whether `variant` would do anything that another attempt does not.
pub fn is_distinct(problem: &Problem, variant: Variant, techniques: Techniques) -> bool {
    variant.enumerates
        || variant.chases
        || variant.has_scalars
            && (variant.is_lean || problem.statement.hypotheses.iter().any(is_costly_axiom))
        || problem.is_distinct(Variant {
            as_given: variant.as_given
                && !variant.has_scalars
                && techniques.has(Technique::GENERAL_SORTS),
            all_hypotheses: variant.all_hypotheses && techniques.has(Technique::FEWER_HYPOTHESES),
            ..variant
        })
}
