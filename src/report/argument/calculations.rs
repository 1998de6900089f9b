//! The steps of an argument that calculate: identities, traces and inequalities.

use kernel::proof::{Step, StepId, Summand};

use super::Narrator;
use crate::report::inequality::{Inequality, denied_goal};
use crate::report::page::{Block, Prose, paragraph, prose};
use crate::report::roles::Frame;

impl Narrator<'_> {
    /// Shows the equation `name - value = 0` of a step as `name = value`.
    pub(super) fn named_equation(
        &mut self,
        at: StepId,
        name: &str,
        lead: Prose,
        series: char,
        out: &mut Vec<Block>,
    ) {
        let (reading, notation) = (self.reading, &self.reading.notation);
        let operator = reading.verified.vocabulary().operator(name).ok();
        let Some((operator, (difference, sort))) = operator.zip(reading.equation(at)) else {
            return;
        };
        let value =
            notation.sum(&reading.verified.vocabulary().sum(operator).minus(difference), sort);
        let label = (!self.is_summary()).then(|| self.labels.label(at, series));
        let equation = notation.operator(operator).related("=", value);
        out.extend([Block::Paragraph(lead), Block::Formulas(vec![(label, equation)])]);
    }

    pub(super) fn identity(&mut self, at: StepId, summands: &[Summand], out: &mut Vec<Block>) {
        if self.is_summary() || self.is_routine(at) {
            return;
        }
        let (label, cite) =
            (self.labels.label(at, 'E'), |premise| self.labels.equation_label(premise));
        let identities = self.identities.as_ref();
        let shown =
            identities.and_then(|all| all.show((at, summands), self.targets.get(&at), label, cite));
        let Some((block, turned)) = shown else { return };
        if turned {
            self.labels.turned.insert(at);
        }
        if matches!(block, Block::Cofactors { .. })
            && !std::mem::replace(&mut self.explained_sums, true)
        {
            let note =
                "In a sum, a label stands for the left side of its equation minus the right side.";
            out.push(paragraph![note]);
        }
        out.push(block);
    }

    pub(super) fn trace(&mut self, at: StepId, of: StepId, out: &mut Vec<Block>) {
        let sides = self.identities.as_ref().and_then(|all| all.sides(at, self.targets.get(&at)));
        let Some(([left, right], is_turned)) = sides else { return };
        self.labels.turned.extend(is_turned.then_some(at));
        out.push(paragraph!["Take the trace of ", self.labels.equation_label(of).0, ":"]);
        let label = self.labels.label(at, 'E');
        out.push(Block::Formulas(vec![(Some(label), left.text.related("=", right.text))]));
    }

    pub(super) fn inequality(&mut self, at: StepId, out: &mut Vec<Block>) {
        let reading = self.reading;
        let Some(inequality) = Inequality::new(reading, at) else { return };
        let goal = inequality.refuted.and_then(|premise| denied_goal(reading, premise));
        if !self.is_summary() && !inequality.is_immediate() {
            let label = self.labels.label(at, 'E');
            let target =
                self.targets.get(&at).or(goal.and_then(|goal| reading.roles[goal].as_ref()));
            let cite = |step| (!self.is_routine(step)).then(|| self.labels.equation_label(step).0);
            out.push(inequality.show(target, label, cite));
        }
        let rest = match (goal, inequality.refuted.and_then(|premise| self.labels.cite(premise))) {
            _ if reading.inequality(at).is_some() => return,
            (Some(_), _) if !self.is_summary() && !inequality.is_immediate() => return,
            (Some(goal), _) => prose![reading.formula(goal, true), " holds."],
            (None, Some(premise)) => prose![premise, " is impossible."],
            (None, None) => "we have a contradiction.".into(),
        };
        let reasons = if inequality.is_immediate() { inequality.equations } else { &[] };
        out.push(Block::Paragraph(self.labels.because(reasons.iter().copied(), rest)));
    }

    /// Whether a step denies an inequality that is the goal, only for one chain to show that goal.
    pub(super) fn is_turned_round(&self, step: StepId) -> bool {
        let reading = self.reading;
        let turns = |&user: &StepId| {
            Inequality::new(reading, user).is_some_and(|one| one.refuted == Some(step))
        };
        denied_goal(reading, step).is_some() && self.users[step].iter().all(turns)
    }

    /// Whether an identity only multiplies out, and would tell the reader nothing: it is an entry of a
    /// block, or a side condition.
    pub(super) fn is_routine(&self, step: StepId) -> bool {
        let reading = self.reading;
        let is_entry =
            self.targets.get(&step).is_some_and(|role| matches!(role.frame, Frame::Entry(_)));
        let is_aside = |&user: &StepId| match reading.steps[user] {
            Step::Resolve { of, .. } => is_entry || reading.source(of).is_some(),
            _ => matches!(reading.steps[user], Step::Positive { .. }),
        };
        reading.multiplies_out(step) && self.users[step].iter().all(is_aside)
    }

    /// Whether an instance of a fact or a lemma is shown only where it is used: as a link in a chain of
    /// inequalities, or as the goal itself.
    pub(super) fn is_shown_in_use(&self, step: StepId) -> bool {
        let reading = self.reading;
        let shows = |&user: &StepId| match reading.steps[user] {
            Step::Positive { .. } => {
                reading.inequality(step).is_some()
                    && Inequality::new(reading, user).is_some_and(|one| one.refuted != Some(step))
            }
            Step::Contradiction { of, against } => reading.is_goal(of) || reading.is_goal(against),
            _ => false,
        };
        reading.source(step).is_some() && self.users[step].iter().all(shows)
    }
}
