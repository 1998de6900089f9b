//! What a sentence gives as its reasons, and which steps are too slight for a sentence of their own.

use kernel::proof::{Step, StepId};
use kernel::statement::Formula;

use super::Narrator;
use crate::report::page::{Prose, joined};
use crate::report::roles::Frame;

impl Narrator<'_> {
    /// The known facts among `steps`, each stage of an application replaced by its own reasons.
    pub(super) fn reasons(&self, steps: impl IntoIterator<Item = StepId>) -> Vec<StepId> {
        let is_reason = |&step: &StepId| !self.reading.is_goal(step) && !self.is_settled_case(step);
        let own = |step| self.stage(step).map_or(vec![step], |grounds| self.reasons(grounds));
        steps.into_iter().filter(is_reason).flat_map(own).collect()
    }

    /// The grounds of a step that is only a stage in applying a fact, a lemma or the hypothesis of an
    /// induction: it meets one premise of several, or gathers known facts into one premise.
    pub(super) fn stage(&self, step: StepId) -> Option<Vec<StepId>> {
        let reading = self.reading;
        let [user] = self.users[step][..] else { return None };
        let Step::Resolve { of: applied, .. } = reading.steps[user] else { return None };
        (self.is_general(applied) && !reading.is_goal(step)).then_some(())?;
        match reading.steps[step] {
            Step::Resolve { of, ref against, .. } if applied == step => {
                let is_known = |&one: &StepId| !reading.is_goal(one) && !self.is_settled_case(one);
                against.iter().all(is_known).then(|| against.iter().copied().chain([of]).collect())
            }
            Step::Discharge { supposition, contradiction } if applied != step => {
                let Step::Resolve { of, ref against, .. } = reading.steps[contradiction] else {
                    return None;
                };
                // An identity between blocks may be the whole idea of a proof.
                let is_idea =
                    matches!(reading.roles[step].as_ref()?.formula()?, Formula::Equal(..))
                        && reading
                            .sides(reading.roles[step].as_ref()?)
                            .is_none_or(|[a, b]| a.text != b.text);
                let own = &self.outline.scopes[*self.outline.closed_by.get(&step)?.first()?].steps;
                let is_slight = |&one: &StepId| {
                    one == contradiction
                        || reading.multiplies_out(one) && self.users[one].len() == 1
                };
                let fits = of == supposition
                    && reading.is_goal(of)
                    && !is_idea
                    && own.iter().all(is_slight);
                fits.then(|| {
                    against.iter().copied().filter(|&one| !reading.multiplies_out(one)).collect()
                })
            }
            _ => None,
        }
    }

    /// Whether a step descends from a fact, a lemma or the hypothesis of an induction.
    fn is_general(&self, step: StepId) -> bool {
        let reading = self.reading;
        reading.source(step).is_some()
            || reading.roles[step]
                .as_ref()
                .is_some_and(|role| matches!(role.frame, Frame::Theorem(_)))
            || matches!(reading.steps[step], Step::Instance { of, .. } | Step::Resolve { of, .. } if self.is_general(of))
    }

    /// The goals among `steps`, as alternatives.
    pub(super) fn goals(&self, steps: impl IntoIterator<Item = StepId>) -> Prose {
        let goals = steps.into_iter().filter(|&step| self.reading.is_goal(step));
        joined(goals.map(|goal| self.reading.formula(goal, true)), " or ")
    }

    pub(super) fn is_settled_case(&self, step: StepId) -> bool {
        let step = &self.reading.steps[step];
        matches!(*step, Step::Discharge { supposition, .. } if !self.reading.is_goal(supposition))
    }

    /// The grounds of a step that only shows that something exists, for one `Choose` to name it.
    pub(super) fn passed_over(&self, step: StepId) -> Option<Vec<StepId>> {
        let reading = self.reading;
        let Step::Resolve { of, ref against, .. } = reading.steps[step] else { return None };
        let [user] = self.users[step][..] else { return None };
        let names =
            matches!(&reading.steps[user], Step::Choose { operators, .. } if !operators.is_empty());
        let is_plain =
            !reading.is_goal(step) && !against.iter().any(|&one| self.is_settled_case(one));
        (names && is_plain).then(|| against.iter().copied().chain([of]).collect())
    }

    /// Whether `claim` only takes a known formula apart and puts it together again.
    pub(super) fn restates(&self, claim: StepId) -> bool {
        let (reading, outline) = (self.reading, self.outline);
        let Step::Discharge { supposition, contradiction } = reading.steps[claim] else {
            return false;
        };
        let own = &outline.scopes[outline.closed_by[&claim][0]].steps;
        let is_source = |&step: &StepId| {
            matches!(reading.steps[step], Step::Choose { of, .. }
                if !reading.is_goal(of) && reading.formula(of, false) == reading.formula(claim, false))
        };
        reading.is_goal(supposition)
            && own.contains(&contradiction)
            && own.iter().all(|&step| !outline.is_shared[step])
            && match &reading.steps[contradiction] {
                Step::Contradiction { of, against } => {
                    own.len() <= 3 && [*of, *against].iter().any(is_source)
                }
                Step::Resolve { of, against, .. } => {
                    *of == supposition
                        && own.len() == against.len() + 1
                        && against.iter().all(|part| own.contains(part) && self.restates(*part))
                }
                _ => false,
            }
    }
}
