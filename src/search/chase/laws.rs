//! Turns the hypotheses of a diagram into laws about elements, and applies those.

use std::sync::Arc;

use itertools::Itertools;
use kernel::statement::{Shape, Signed};

use super::limits::Premises;
use super::{Chase, after, identity};
use crate::algebra::{Object, Polynomial};
use crate::search::instances::instantiator::Kind;
use crate::search::instances::redundancy::is_redundant;
use crate::search::instances::rule::{BoundRule, Choice, End};
use crate::search::state::{Equation, Scope};
use crate::search::tableau::diagram::{Cover, Law};
use crate::search::tableau::facts::{Closed, Open, RuleId};
use crate::search::tuning;

impl Chase<'_, '_> {
    /// Takes over the new rules that are about elements, or about arrows out of the diagram.
    pub fn adopt_rules(&mut self) -> Open {
        while self.facts.diagram.examined < self.facts.instantiators.len() {
            let rule = RuleId(self.facts.diagram.examined);
            self.facts.diagram.examined += 1;
            let own = &self.facts.instantiators[rule];
            let is_hypothesis = !own.is_retired && own.kind != Kind::Ground && !own.bound.is_goal();
            if own.bound.is_goal() && own.bound.object_count() == 1 && self.state.is_abelian {
                self.supply_object(rule)?;
            } else if is_hypothesis
                && own.bound.trigger.is_none()
                && let Some(law) = self.law(rule)?
            {
                self.facts.instantiators[rule].is_retired = true;
                match law.objects.iter().copied().collect() {
                    Some(objects) => {
                        self.complete()?;
                        let values = law.start.into_iter().flatten().collect();
                        self.facts.instantiate(self.state, rule, Choice { objects, values })?;
                    }
                    None => self.facts.diagram.laws.push(law),
                }
            }
        }
        Ok(())
    }

    /// Reads a rule as a law. Each unknown must have one end that the rule leaves open.
    fn law(&mut self, rule: RuleId) -> Result<Option<Law>, Closed> {
        let bound = Arc::clone(&self.facts.instantiators[rule].bound);
        let count = bound.rule.unknowns.len();
        let (mut sources, mut outgoing) = (Vec::new(), Vec::new());
        for unknown in 0..count {
            match bound.ends(self.state, unknown) {
                [End::Bound(source), End::Fixed(_)] => sources.push(source),
                [End::Fixed(source), End::Bound(target)] => {
                    outgoing.push((target, (unknown, source)))
                }
                _ => return Ok(None),
            }
        }
        let is_mixed = outgoing.iter().any(|(target, _)| sources.contains(target));
        if count == 0 || is_mixed || !outgoing.is_empty() && !self.state.is_abelian {
            return Ok(None);
        }
        let names_objects = |conclusion: &Signed| matches!(conclusion.shape(), Shape::Existential(binder, _) if !binder.objects.is_empty());
        let mut law = Law {
            rule,
            objects: vec![None; bound.object_count()],
            start: vec![None; count],
            names_objects: bound.rule.conclusions.iter().any(names_objects),
        };
        for (target, unknowns) in outgoing.into_iter().into_group_map().into_iter().sorted() {
            let Some(Premises { arrow, legs }) = self.premises(&bound, &unknowns, true)? else {
                return Ok(None);
            };
            let free = identity(legs[0].sort.target);
            let Some(cokernel) = arrow.map_or(Ok(Some(free)), |arrow| self.cokernel(&arrow))?
            else {
                return Ok(None);
            };
            for ((unknown, _), leg) in unknowns.into_iter().zip(legs) {
                let value = after(&cokernel, &leg);
                law.objects[target] = Some(value.sort.target);
                law.start[unknown] = Some(value.polynomial);
            }
        }
        Ok(Some(law))
    }

    /// Applies the laws to the elements over `base`: once if a law takes covers, and else until it gives
    /// nothing new. Returns whether the tower of covers has grown.
    pub(super) fn apply_laws(&mut self, base: Object) -> Result<bool, Closed> {
        let tower = self.facts.diagram.towers.entry(base).or_default();
        tower.rounds += 1;
        let height = tower.covers.len();
        self.adopt_rules()?;
        self.complete()?;
        let (lifts, plain): (Vec<_>, Vec<_>) =
            self.facts.diagram.laws.iter().cloned().partition(|law| law.names_objects);
        for laws in [&plain, &lifts, &plain] {
            for _ in 0..if std::ptr::eq(laws, &lifts) { 1 } else { tuning::CHASE_PASSES } {
                let before = self.facts.ideal.additions;
                laws.iter().try_for_each(|law| self.apply(law, base))?;
                if self.facts.ideal.additions == before {
                    break;
                }
            }
        }
        Ok(self.facts.diagram.towers[&base].covers.len() > height)
    }

    fn apply(&mut self, law: &Law, base: Object) -> Open {
        let bound = Arc::clone(&self.facts.instantiators[law.rule].bound);
        let at = |top: Object| law.objects.iter().map(|own| own.unwrap_or(top)).collect_vec();
        let (top, height) =
            (self.cover(base, 0).sort.source, self.facts.diagram.towers[&base].covers.len());
        let Some(system) = bound.system(self.state, &mut self.facts.ideal, &at(top)) else {
            return Ok(());
        };
        for mut values in self.solutions(&system, &law.start) {
            // Earlier solutions may have added covers.
            let since = self.cover(base, height);
            let elements = values.iter_mut().zip(&law.start).filter(|(_, fixed)| fixed.is_none());
            elements.for_each(|(value, _)| *value = &*value * &since.polynomial);
            let choice = Choice { objects: at(since.sort.source), values };
            if self.is_known(&bound, &choice, since.sort.source)
                || !self.facts.instantiators[law.rule].take(&choice)
            {
                continue;
            }
            let (letters, rules) =
                (self.facts.ideal.alphabet.letters().len(), self.facts.instantiators.len());
            self.facts.instantiate(self.state, law.rule, choice)?;
            self.note_cover(base, letters, rules);
            self.complete()?;
        }
        Ok(())
    }

    /// Whether the conclusion of an instance holds already, with no further cover of `top`.
    fn is_known(&mut self, bound: &BoundRule, choice: &Choice, top: Object) -> bool {
        let outer = Arc::new(bound.scope(choice));
        bound.rule.conclusions.iter().any(|&conclusion| {
            let mut scope = Scope::inside(&outer);
            if let Shape::Existential(binder, _) = conclusion.shape() {
                let sorts = self.state.sorts_of(&scope);
                let new = sorts.bound(binder);
                scope.objects.extend(new.iter().map(|&class| (class, top)));
                let is_cover = |id: &&_| {
                    sorts.variable(**id).is_some_and(|sort| {
                        new.contains(&sort.source) && outer.object(sort.target) == Some(top)
                    })
                };
                let cover = binder.variables.iter().find(is_cover);
                scope.values.extend(cover.map(|&id| (id, Polynomial::one())));
            }
            is_redundant(
                self.state,
                &mut self.facts.ideal,
                conclusion,
                &Arc::new(scope),
                self.budget,
            )
        })
    }

    /// Puts a new arrow on the tower of `base`, if a new rule says that it is a cover of the top.
    fn note_cover(&mut self, base: Object, letters: usize, rules: usize) {
        let top = self.cover(base, 0).sort.source;
        let arrows = self.arrows_after(letters);
        for rule in (rules..self.facts.instantiators.len()).map(RuleId) {
            let bound = Arc::clone(&self.facts.instantiators[rule].bound);
            let is_cancellation = bound.rule.unknowns.len() == 1
                && bound.rule.premises.len() == 1
                && bound.ends(self.state, 0) == [End::Fixed(top), End::Bound(0)];
            let system = is_cancellation
                .then(|| bound.system(self.state, &mut self.facts.ideal, &[top]))
                .flatten();
            let is_cancelled = |arrow: &&Equation| {
                system.iter().any(|own| {
                    own.equations == Self::quotient(arrow, &Polynomial::zero(), top).equations
                })
            };
            if let Some(arrow) = arrows.iter().find(is_cancelled).cloned() {
                self.facts.instantiators[rule].is_retired = true;
                return self
                    .facts
                    .diagram
                    .towers
                    .entry(base)
                    .or_default()
                    .covers
                    .push(Cover { arrow, rule });
            }
        }
    }
}
