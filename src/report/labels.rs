//! How an argument refers to its facts.
//!
//! Assumed equations are labelled `(H1)`, `(H2)`, ... or with the user's name for them, and derived
//! ones `(E1)`, `(E2)`, .... The use of a definition, such as `monic(A)`, is cited as it is written.

use itertools::Itertools;
use kernel::proof::{Matrix, Step, StepId};
use kernel::statement::{Involution, Origin};
use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::Outline;
use super::page::{Label, Prose, listed, prose};
use super::reading::Reading;
use crate::print::Math;

/// A known formula, as it is listed.
pub struct Fact {
    pub label: Option<Label>,
    pub formula: Math,
    /// Whether it is supposed in order to be refuted.
    pub is_contrary: bool,
}

pub struct Labels<'r> {
    reading: &'r Reading<'r>,
    outline: &'r Outline,
    /// A summary labels nothing, and cites a fact by its formula.
    is_summary: bool,
    labels: FxHashMap<StepId, Label>,
    /// The equations whose sides are shown the other way round.
    pub turned: FxHashSet<StepId>,
    /// The last number of each series of labels.
    numbers: FxHashMap<char, usize>,
}

impl<'r> Labels<'r> {
    pub fn new(reading: &'r Reading<'r>, outline: &'r Outline, is_summary: bool) -> Self {
        Self {
            reading,
            outline,
            is_summary,
            labels: FxHashMap::default(),
            turned: FxHashSet::default(),
            numbers: FxHashMap::default(),
        }
    }

    /// The name of a hypothesis, a lemma or an admitted fact.
    fn given_name(&self, step: StepId) -> Option<&str> {
        match &self.reading.steps[step] {
            Step::Lemma { name } | Step::Fact { name } => Some(name),
            Step::Discharge { .. } => self.reading.lemma(step).map(|lemma| &*lemma.name),
            Step::Hypothesis { index } => match &self.reading.statement.hypotheses[*index].origin {
                Origin::Assumption(Some(name)) | Origin::Theory(name) => Some(name),
                _ => None,
            },
            _ => None,
        }
    }

    pub fn label(&mut self, step: StepId, series: char) -> Label {
        let looks_numbered = |name: &str| {
            (name.strip_prefix(['H', 'E'])).is_some_and(|rest| rest.parse::<usize>().is_ok())
        };
        let label = match (self.labels.get(&step), self.given_name(step)) {
            (Some(label), _) => label.clone(),
            (None, Some(name)) if !looks_numbered(name) => Math::Label(format!("({name})")),
            _ => {
                let number = self.numbers.entry(series).or_default();
                *number += 1;
                Math::Label(format!("({series}{number})"))
            }
        };
        self.labels.insert(step, label.clone());
        label
    }

    /// Gives `step` the label of `same`, which reads the same.
    pub fn share(&mut self, same: StepId, step: StepId) {
        let label = self.labels.get(&same).cloned();
        self.labels.extend(label.map(|label| (step, label)));
    }

    /// The label of an equation or an inequality, and whether its sides were shown the other way round.
    pub fn equation_label(&self, mut step: StepId) -> (Label, bool) {
        let mut marks = Vec::new();
        while let Step::Image { of, involution } = self.reading.steps[step] {
            marks.push(&Involution::suffix(Some(involution))[1..]);
            step = of;
        }
        let name = self.reading.source(step).or(self.given_name(step)).unwrap_or_default();
        let label = self.labels.get(&step).cloned().unwrap_or(Math::Label(format!("({name})")));
        let label = marks.into_iter().rev().fold(label, Math::raised);
        (label, self.turned.contains(&step))
    }

    /// How a sentence refers to a known fact. A summary leaves calculations out, so it cannot cite them.
    pub fn cite(&self, step: StepId) -> Option<Prose> {
        let reading = self.reading;
        match &reading.steps[step] {
            _ if self.labels.contains_key(&step) => Some(self.labels[&step].clone().into()),
            Step::Image { .. } => (!self.is_summary).then(|| self.equation_label(step).0.into()),
            Step::Instance { of, .. } if !reading.is_goal(*of) => {
                // Instances of instances are cited as one.
                let (mut general, mut values) = (step, Vec::new());
                while let Step::Instance { of, .. } = reading.steps[general]
                    && !reading.is_goal(of)
                    && (general == step || !self.labels.contains_key(&general))
                {
                    values.splice(..0, reading.values(general));
                    general = of;
                }
                // The variables of a fact are not shown, and a lemma's often keep their names.
                let is_plain = |(name, value): &(Math, &Matrix)| match reading.steps[general] {
                    Step::Fact { .. } => true,
                    _ => {
                        reading.lemma(general).is_some() && *name == reading.notation.matrix(value)
                    }
                };
                values.retain(|value| !is_plain(value));
                match self.equations(values) {
                    values if values.is_empty() => self.cite(general),
                    values => Some(prose![self.cite(general)?, " with ", values]),
                }
            }
            Step::Resolve { of, .. } if reading.source(step).is_some() => self.cite(*of),
            _ => match self.given_name(step) {
                Some(name) => Some(format!("({name})").into()),
                None => (reading.roles[step].is_some()).then(|| reading.formula(step, true).into()),
            },
        }
    }

    /// `By (H1) and (E2), ` and then `rest`, which starts with a small letter.
    pub fn because(
        &self,
        steps: impl IntoIterator<Item = StepId>,
        rest: impl Into<Prose>,
    ) -> Prose {
        let reasons = listed(steps.into_iter().filter_map(|step| self.cite(step)).unique());
        match reasons.is_empty() {
            true => prose!["Then ", rest.into()],
            false => prose!["By ", reasons, ", ", rest.into()],
        }
    }

    pub fn assignments(&self, step: StepId) -> Prose {
        self.equations(self.reading.values(step))
    }

    fn equations(&self, values: Vec<(Math, &Matrix)>) -> Prose {
        let notation = &self.reading.notation;
        listed(values.into_iter().map(|(name, value)| name.related("=", notation.matrix(value))))
    }

    /// Labels and lists the known facts among `step` and its parts that the proof cites.
    fn list(&mut self, step: StepId, series: char, into: &mut Vec<Fact>) {
        let reading = self.reading;
        let is_equation = reading.equation(step).is_some();
        let is_instance =
            matches!(reading.steps[step], Step::Instance { of, .. } if !reading.is_goal(of));
        let is_atomic = is_equation || reading.inequality(step).is_some();
        if self.outline.is_cited[step] && !reading.is_goal(step) && (is_atomic || !is_instance) {
            let speaks = !is_atomic && reading.is_named(step) && self.given_name(step).is_none();
            let label = (!speaks && !self.is_summary).then(|| self.label(step, series));
            let is_contrary = reading.roles[step].as_ref().is_some_and(|role| role.is_contrary);
            let formula = reading.formula(step, !is_equation);
            into.push(Fact { label, formula, is_contrary });
        }
        for &part in &self.outline.parts[step] {
            self.list(part, series, into);
        }
    }

    pub fn facts(&mut self, steps: impl IntoIterator<Item = StepId>, series: char) -> Vec<Fact> {
        let mut facts = Vec::new();
        (steps.into_iter()).for_each(|step| self.list(step, series, &mut facts));
        facts
    }
}
