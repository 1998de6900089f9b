//! The sentences of an induction.

use kernel::proof::{Step, StepId};

use super::Narrator;
use crate::report::page::{Block, Prose, listed, paragraph, prose};
use crate::report::roles::Frame;

impl Narrator<'_> {
    pub(super) fn is_induction(&self, step: StepId) -> bool {
        matches!(self.reading.steps[step], Step::Induction { .. }) && self.reading.is_goal(step)
    }

    pub(super) fn induction(&mut self, at: StepId, of: Option<StepId>, out: &mut Vec<Block>) {
        let reading = self.reading;
        let number =
            listed(reading.values(at).iter().map(|(_, value)| reading.notation.matrix(value)));
        let formula = reading.formula(at, true);
        out.push(match reading.is_goal(at) {
            true => paragraph!["We show ", formula, " by induction on ", number, "."],
            false => {
                let rest = prose![
                    "by induction on ",
                    number,
                    ", there is a first number for which ",
                    formula,
                    "."
                ];
                Block::Paragraph(self.labels.because(of, rest))
            }
        });
    }

    /// The heading of the base or the step of an induction.
    pub(super) fn heading(&self, case: StepId) -> Prose {
        let reading = self.reading;
        match reading.roles[case].as_ref().map(|role| &role.frame) {
            Some(Frame::Step(cases)) => prose!["Step: ", reading.show(&cases.after, true), "."],
            _ => prose!["Base: ", reading.formula(case, true), "."],
        }
    }

    /// Whether a step only drops, from the hypothesis of an induction, the theorem's fixed hypotheses. The
    /// two read the same then.
    pub(super) fn restates_theorem(&self, step: StepId, of: StepId) -> bool {
        let reading = self.reading;
        reading.roles[of].as_ref().is_some_and(|role| matches!(role.frame, Frame::Theorem(_)))
            && !reading.is_goal(step)
            && reading.formula(step, true).to_string() == reading.formula(of, true).to_string()
    }
}
