//! Brings what a chase has found at the top of a tower of covers down to its base.

use super::{Chase, after, identity};
use crate::algebra::Object;
use crate::search::solver::Solver;
use crate::search::state::Equation;
use crate::search::tableau::diagram::Descent;
use crate::search::tableau::facts::{Open, RuleId};

impl Chase<'_, '_> {
    /// The product of the covers over `base`, without the lowest `height` of them.
    pub(super) fn cover(&self, base: Object, height: usize) -> Equation {
        let (below, above) = self.facts.diagram.towers[&base].covers.split_at(height);
        let bottom = below.last().map_or(base, |cover| cover.arrow.sort.source);
        above.iter().fold(identity(bottom), |product, cover| after(&product, &cover.arrow))
    }

    fn instantiate(&mut self, rule: RuleId, value: Equation) -> Open {
        let choice =
            self.facts.instantiators[rule].bound.at(self.state, &self.facts.ideal, &[value]);
        choice.map_or(Ok(()), |choice| self.facts.instantiate(self.state, rule, choice))?;
        self.complete()
    }

    /// Shows that an arrow is zero, which it is after all covers of its source.
    fn cancel(&mut self, arrow: &Equation) -> Open {
        let mut steps = Vec::new();
        let mut value = arrow.clone();
        for cover in self.facts.diagram.towers[&arrow.sort.source].covers.clone() {
            if self.facts.ideal.holds(&value) {
                break;
            }
            let next = after(&value, &cover.arrow);
            steps.push((cover.rule, std::mem::replace(&mut value, next)));
        }
        steps.into_iter().rev().try_for_each(|(rule, value)| self.instantiate(rule, value))
    }

    /// Cancels the covers from all equations between `base` and `target`.
    pub(super) fn cancel_all(&mut self, base: Object, target: Object) -> Open {
        if self.facts.diagram.towers[&base].covers.is_empty() {
            return Ok(());
        }
        let arrows = self.annihilators(&self.cover(base, 0), target);
        arrows.iter().try_for_each(|arrow| self.cancel(arrow))
    }

    /// Names the arrows from `base` to `targets` that the chase has found to be well defined.
    pub(super) fn descend(&mut self, base: Object, targets: &[Object], has_grown: bool) -> Open {
        let (whole, tower) = (self.cover(base, 0), &self.facts.diagram.towers[&base]);
        // A tower may grow for ever, so its top is tried now and then on the way.
        let is_due = !has_grown || tower.rounds >= 4 && tower.rounds.is_power_of_two();
        let is_new = tower.descent.as_ref().is_none_or(|own| own.cover != whole);
        if is_due
            && is_new
            && !tower.covers.is_empty()
            && let Some(([cokernel, kernel], rule)) =
                self.cite("descends_along_cover", std::slice::from_ref(&whole))?
        {
            self.facts.instantiators[rule].is_retired = true;
            self.facts.diagram.towers.entry(base).or_default().descent =
                Some(Descent { cover: whole, kernel, rule });
            self.complete()?;
            self.cancel(&cokernel)?;
        }
        let Some(Descent { cover, kernel, rule }) =
            self.facts.diagram.towers[&base].descent.clone()
        else {
            return Ok(());
        };
        self.apply_laws(kernel.sort.source)?;
        let covered = after(&kernel, &self.cover(kernel.sort.source, 0));
        for &target in targets {
            for arrow in self.annihilators(&covered, target) {
                let known = Self::quotient(&cover, &arrow.polynomial, target);
                if Solver::first(&mut self.facts.ideal, self.state.techniques, &known, self.budget)
                    .is_none()
                {
                    self.cancel(&after(&arrow, &kernel))?;
                    self.instantiate(rule, arrow)?;
                    // The new arrow is known only after the cover, so other elements must lift along that.
                    if let Some(cokernel) = self.cokernel(&cover)? {
                        self.complete()?;
                        self.cancel(&cokernel)?;
                    }
                }
            }
        }
        Ok(())
    }
}
