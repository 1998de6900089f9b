//! The lemmas that the search states for itself. They are listed first, and proved last.

use itertools::Itertools;
use kernel::proof::{Step, StepId};

use super::Narrator;
use crate::print::Show;
use crate::report::page::{Block, paragraph, prose};
use crate::report::reading::Reading;
use crate::steps::dependencies;

/// For each step, whether the argument needs it once its lemmas are taken for granted.
pub fn outside_lemmas(reading: &Reading) -> Vec<bool> {
    let needs = dependencies(reading.steps);
    let mut is_needed = vec![false; needs.len()];
    for (at, needs) in needs.iter().enumerate().rev() {
        is_needed[at] |= at + 1 == is_needed.len();
        if is_needed[at] && reading.lemma(StepId(at)).is_none() {
            needs.premises.iter().chain(&needs.names).for_each(|&step| is_needed[step] = true);
        }
    }
    is_needed
}

impl Narrator<'_> {
    /// States the lemmas that the argument itself cites.
    pub(super) fn state_lemmas(&mut self, out: &mut Vec<Block>) {
        let steps = StepId::all().take(self.reading.steps.len());
        let cited = steps.filter(|&at| self.is_outside_lemmas[at]);
        let lemmas = cited.filter_map(|at| Some((at, self.reading.lemma(at)?))).collect_vec();
        for (at, lemma) in lemmas.into_iter().unique_by(|(_, lemma)| &lemma.name) {
            let formula = lemma.show_formula(&lemma.conclusion);
            out.push(paragraph!["Lemma ", self.labels.label(at, 'E'), ": ", formula, "."]);
        }
    }

    /// Proves each lemma once, those that only other lemmas cite included.
    pub(super) fn prove_lemmas(&mut self, out: &mut Vec<Block>) {
        let reading = self.reading;
        let steps = StepId::all().take(reading.steps.len());
        let lemmas = steps.filter_map(|at| Some((at, reading.lemma(at)?)));
        for (at, lemma) in lemmas.unique_by(|(_, lemma)| &lemma.name) {
            let Step::Discharge { supposition, .. } = reading.steps[at] else { continue };
            if self.outline.closed_by.contains_key(&at) {
                let formula = lemma.show_formula(&lemma.conclusion);
                let heading = prose!["Proof of ", self.labels.label(at, 'E'), ": ", formula, "."];
                out.push(Block::Section(heading, self.inside(at, supposition)));
            }
        }
    }
}
