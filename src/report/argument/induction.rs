//! The sentences of an induction.

use kernel::proof::{Step, StepId};

use super::Narrator;
use crate::report::page::{Block, Prose, listed, paragraph, prose};
use crate::report::roles::{Frame, Role};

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

    /// Narrates the cases of an induction that have no section of their own: one that a known fact
    /// settles, and the one that is kept, to which the rest of the argument is devoted.
    pub(super) fn cases(
        &mut self,
        at: StepId,
        (induction, keep): (StepId, Option<usize>),
        against: &[StepId],
        out: &mut Vec<Block>,
    ) {
        let reading = self.reading;
        for (index, &fact) in (0..).filter(|&index| Some(index) != keep).zip(against) {
            let has_section = matches!(reading.steps[fact], Step::Discharge { supposition, .. }
                if matches!(reading.steps[supposition], Step::Suppose { of, .. } if of == induction));
            let case = reading.roles[induction].as_ref().and_then(|role| role.part(index));
            if !has_section {
                let reason = self.labels.cite(fact).map(|fact| prose![" This is ", fact, "."]);
                out.push(paragraph![self.heading(case.as_ref()), reason.unwrap_or_default()]);
            }
        }
        if keep.is_some() {
            out.push(Block::Paragraph(self.heading(reading.roles[at].as_ref())));
            self.assume("Assume", [at], out);
        }
    }

    /// The heading of the base or the step of an induction.
    pub(super) fn heading(&self, case: Option<&Role>) -> Prose {
        let shown = case.map(|case| match &case.frame {
            Frame::Step(cases) => prose!["Step: ", self.reading.show(&cases.after, true), "."],
            _ => prose!["Base: ", self.reading.show(case, true), "."],
        });
        shown.unwrap_or_default()
    }

    /// Whether a step takes the conclusion from a hypothesis of an induction that has nothing else.
    pub(super) fn restates_theorem(&self, step: StepId, of: StepId) -> bool {
        let reading = self.reading;
        reading.roles[of].as_ref().is_some_and(|role| matches!(role.frame, Frame::Theorem(_)))
            // An instance has no label of its own to pass on.
            && !matches!(reading.steps[of], Step::Instance { .. })
            && !reading.is_goal(step)
            && reading.formula(step, true).to_string() == reading.formula(of, true).to_string()
    }
}
