//! Gives a workshop its rounds, and tries each lemma that it learns in a fork of its own.

use std::ops::Range;

use crate::search::instances::instantiator::{ClauseId, Kind};
use crate::search::lemmas::{Primeness, Workshop};
use crate::search::state::AttemptState;
use crate::search::tableau::facts::{Facts, Open};
use crate::search::tableau::guided::{Activity, Forks, Node, Offer, Stance, Task};
use crate::search::technique::Technique;
use crate::search::tuning::{self, Group};

#[derive(Default)]
pub struct Learning<'a> {
    has_looked: bool,
    /// The workshop, and the branch as it was before other instances cluttered it.
    workshop: Option<Box<(Workshop<'a>, Facts<'a>)>>,
    /// The lemmas of the last round, and the next of them to try.
    lemmas: Range<usize>,
    next: usize,
    forks: Forks<'a>,
}

impl<'a> Activity<'a> for Learning<'a> {
    fn offer(&self, node: &Node<'a>, state: &AttemptState, offers: &mut Vec<Offer>) {
        if !self.has_looked {
            let (role, mut rules) = (node.role, node.facts.instantiators.iter());
            let applies = role.stance == Stance::Main
                && role.side_proof.is_none()
                && role.depth < 2
                && !node.facts.ideal.has_scalars();
            if applies
                && state.techniques.has(Technique::LEMMAS)
                && rules.clone().any(Primeness::may_be)
                && rules.any(|own| own.kind == Kind::Equations)
            {
                offers.push(Offer::new(Group::Lemmas, Task::Whole, 1));
            }
        } else if self.workshop.is_some() {
            let debt = if self.next == self.lemmas.end { tuning::WORKSHOP_WORK } else { 0 };
            offers.push(Offer { debt, ..Offer::new(Group::Lemmas, Task::Whole, 0) });
        }
        let open = (0..self.next).map(Task::Fork).filter(|&task| !self.forks.is_exhausted(task));
        offers.extend(open.map(|task| Offer::new(Group::Lemmas, task, 1)));
    }

    fn step(&mut self, offer: Offer, node: &mut Node<'a>, state: &mut AttemptState<'a>) -> Open {
        if offer.task != Task::Whole {
            return self.forks.advance(node, state, offer.task);
        }
        let Some((workshop, clean)) = self.workshop.as_deref_mut() else {
            let mut clean = node.facts.fork();
            let mut rules = node.facts.rules().filter(|(_, own)| Primeness::may_be(own));
            let primeness =
                rules.find_map(|(id, own)| Primeness::read(id, own, state, &mut clean.ideal));
            self.workshop =
                primeness.map(|found| Box::new((Workshop::new(clean.fork(), found, state), clean)));
            self.has_looked = true;
            return Ok(());
        };
        if self.next == self.lemmas.end {
            let started = workshop.work();
            self.lemmas = workshop.round(self.lemmas.start, state);
            node.facts.ideal.charge((workshop.work() - started) as usize);
            self.workshop.take_if(|_| self.lemmas.is_empty());
            return Ok(());
        }
        let mut facts = clean.fork();
        let (started, first) = (facts.ideal.work(), facts.clauses.len());
        let result = workshop
            .apply(self.next, &mut facts, state)
            .and_then(|()| facts.split_first(state, first));
        node.facts.ideal.charge((facts.ideal.work() - started) as usize);
        result?;
        let has_cases = facts.open_clauses(ClauseId(first)).next().is_some();
        facts
            .instantiators
            .iter_mut()
            .for_each(|own| own.is_retired |= own.kind == Kind::Disjunctive);
        let fork = has_cases.then(|| node.below(facts, node.with_stance(Stance::Sated)));
        self.forks.insert(node, Task::Fork(self.next), fork);
        self.next += 1;
        Ok(())
    }

    fn restart(&mut self) {
        *self = Self::default();
    }
}
