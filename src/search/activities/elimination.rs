//! Witnesses from an elimination order.
//!
//! Suppose that the witness exists, as a new letter that is heavier than any word. If its
//! equations determine it, as those of most inverses do, completion rewrites that letter
//! into a formula for it, however long, and whether or not the equations are linear.

use rustc_hash::FxHashMap;

use crate::algebra::{Letter, Object, Polynomial, Sort};
use crate::search::instances::instantiator::Kind;
use crate::search::instances::rule::{BoundRule, Choice};
use crate::search::proof::EntryId;
use crate::search::solver::{Partial, mentioned, substitute};
use crate::search::state::{AttemptState, Ideal};
use crate::search::tableau::facts::{Open, RuleId};
use crate::search::tableau::guided::{Activity, Node, Offer, Task};
use crate::search::technique::Technique;
use crate::search::tuning::Group;

#[derive(Default)]
pub struct Eliminations {
    /// `None` marks a goal that has nothing to eliminate.
    goals: FxHashMap<RuleId, Option<Elimination>>,
}

impl<'a> Activity<'a> for Eliminations {
    fn offer(&self, node: &Node<'a>, state: &AttemptState, offers: &mut Vec<Offer>) {
        let is_open = |id: &RuleId| match self.goals.get(id) {
            Some(Some(old)) => !old.is_complete || old.forked_at != node.facts.ideal.additions,
            other => other.is_none(),
        };
        for (id, own) in node.facts.rules().filter(|_| state.techniques.has(Technique::ELIMINATION))
        {
            if own.kind == Kind::Goal && !own.is_retired && is_open(&id) {
                offers.push(node.slice(Group::Elimination, Task::Rule(id), 1 + own.distance));
            }
        }
    }

    fn step(&mut self, offer: Offer, node: &mut Node<'a>, state: &mut AttemptState<'a>) -> Open {
        let Task::Rule(id) = offer.task else {
            unreachable!("only rules are offered");
        };
        let used = node.used(offer.group, offer.task);
        let (goal, ideal) = (&mut node.facts.instantiators[id], &mut node.facts.ideal);
        // An elimination that lacks later facts is started afresh, but only after a fair turn.
        let is_stale = |old: &Elimination| {
            old.forked_at != ideal.additions && (old.is_complete || 2 * old.spent >= used)
        };
        if (self.goals.get(&id)).is_none_or(|old| old.as_ref().is_some_and(is_stale)) {
            self.goals.insert(id, Elimination::new(state, ideal, &goal.bound));
        }
        let Some(Some(elimination)) = self.goals.get_mut(&id) else {
            return Ok(());
        };
        let (work, formulas) = elimination.run(offer.cost);
        ideal.charge(work as usize);
        let objects = elimination.objects.clone();
        match formulas.map(|formulas| (formulas.iter().cloned().collect(), formulas)) {
            Some((Some(values), _)) => {
                goal.watch(state, ideal, Choice { objects, values });
                node.facts.look_again();
            }
            // The solver may find the unknowns that have no formula.
            Some((None, formulas)) => goal.add_seed((objects, formulas)),
            None => {}
        }
        Ok(())
    }
}

/// The completion for one goal, in a fork of the ideal.
struct Elimination {
    ideal: Ideal,
    objects: Vec<Object>,
    unknowns: Vec<(Letter, Sort)>,
    /// The count of additions to the branch's ideal at the time of the fork.
    forked_at: u64,
    is_complete: bool,
    /// The formulas that the last step found.
    reported: Partial,
    spent: u64,
}

impl Elimination {
    fn new(state: &mut AttemptState, base: &mut Ideal, bound: &BoundRule) -> Option<Self> {
        let objects = bound.placements(state, base).next()?;
        let system = bound.system(state, base, &objects)?;
        if mentioned(&system.equations).is_empty() || !base.alphabet.has_room(system.unknowns.len())
        {
            return None;
        }
        let mut ideal = base.fork();
        let symbol = state.log.parameter("");

        let add = |&sort: &Sort| (ideal.add_operator(symbol, sort, 1, (1, 1)), sort);
        let unknowns: Vec<_> = system.unknowns.iter().map(add).collect();
        let values: Partial = unknowns.iter().map(|u| Some(Polynomial::letter(u.0))).collect();
        for equation in &system.equations {
            let equation = substitute(&mut ideal, equation, &values)?;
            ideal.add_images(&equation, |_| EntryId::SCRATCH);
        }
        Some(Self {
            ideal,
            objects,
            reported: vec![None; unknowns.len()],
            unknowns,
            forked_at: base.additions,
            is_complete: false,
            spent: 0,
        })
    }

    /// Returns the work done, and the unknowns' formulas if there are new ones.
    fn run(&mut self, work: u64) -> (u64, Option<Partial>) {
        let started = self.ideal.work();
        self.is_complete = self.ideal.completion.run(work);
        let first = self.unknowns[0].0;
        let formulas = self.unknowns.iter().map(|&(letter, sort)| {
            let value = self.ideal.normal_form(&Polynomial::letter(letter), sort);
            let mut letters = value.terms().iter().flat_map(|(word, _)| word);
            letters.all(|&letter| letter < first).then_some(value)
        });
        let formulas: Partial = formulas.collect();
        let is_new = formulas != self.reported;
        self.reported = formulas;
        let work = self.ideal.work() - started;
        self.spent += work;
        (work, is_new.then(|| self.reported.clone()))
    }
}
