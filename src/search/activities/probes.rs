//! Tries many instances that name new operators, each in a brief fork, and keeps what those forks prove
//! about the old operators.
//!
//! An inverse of `I - e` shows that the idempotent `e` is zero. That equation is worth having, while the
//! inverse would only slow the branch down. The next instance may then build on it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::completion::{Derivation, Element};
use crate::search::instances::instantiator::{Instantiator, Kind};
use crate::search::instances::rule::Choice;
use crate::search::proof::{Entry, EntryId};
use crate::search::state::{AttemptState, Equation};
use crate::search::tableau::Status;
use crate::search::tableau::facts::{Closed, Open, RuleId};
use crate::search::tableau::guided::{Activity, Node, Offer, Stance, Task};
use crate::search::technique::Technique;
use crate::search::tuning::{self, Group};

#[derive(Default)]
pub struct Probes<'a> {
    rules: FxHashMap<RuleId, Series<'a>>,
    learnt: u64,
}

/// One pass through the likeliest instances of a rule. The next pass is longer and more thorough.
struct Series<'a> {
    instantiator: Instantiator<'a>,
    waiting: Vec<Choice>,
    pass: u32,
    probed: u64,
}

impl<'a> Activity<'a> for Probes<'a> {
    fn offer(&self, node: &Node<'a>, state: &AttemptState, offers: &mut Vec<Offer>) {
        if !state.techniques.has(Technique::PROBES)
            || node.facts.ideal.has_scalars()
            || node.role.stance == Stance::Speculative
            || node.role.side_depth > 1
        {
            return;
        }
        for (id, own) in node.facts.rules() {
            let names_operators = own.is_creative() || own.kind == Kind::Unguided;
            if !names_operators
                || own.bound.binds_objects()
                || own.is_retired && node.role.stance != Stance::Sated
                || own.bound.is_goal()
            {
                continue;
            }
            let cost = match self.rules.get(&id) {
                Some(series) if series.waiting.is_empty() => {
                    series.instantiator.next_budget(&node.facts.ideal)
                }
                _ => Some(tuning::PROBE_WORK),
            };
            let offer = Offer::new(Group::Probes, Task::Rule(id), 1 + own.bound.fact.size as usize);
            offers.extend(cost.map(|cost| Offer {
                cost,
                debt: 3000 * self.learnt.pow(2),
                ..offer
            }));
        }
    }

    fn step(&mut self, offer: Offer, node: &mut Node<'a>, state: &mut AttemptState<'a>) -> Open {
        let Task::Rule(rule) = offer.task else {
            unreachable!("only rules are offered");
        };
        let start = |node: &Node<'a>, pass| Series {
            instantiator: node.facts.instantiators[rule].for_probes(),
            waiting: Vec::new(),
            pass,
            probed: 0,
        };
        let series = self.rules.entry(rule).or_insert_with(|| start(node, 0));
        let Some(choice) = series.waiting.pop() else {
            let candidates = node.candidates(state);
            series.waiting = series.instantiator.turn(state, &mut node.facts.ideal, &candidates);
            series.waiting.reverse();
            return Ok(());
        };
        series.probed += 1;
        let length = tuning::FIRST_PROBES << (2 * series.pass).min(40);
        let work = tuning::PROBE_WORK * (1 + length / (4 + series.probed));
        let learnt = probe(node, state, (rule, choice), work)?;
        self.learnt += learnt as u64;
        if series.probed >= length {
            *series = start(node, series.pass + 1);
        }
        Ok(())
    }
}

/// Takes an instance in a fork, and brings back the new equations between old operators. Returns how many.
fn probe<'a>(
    node: &mut Node<'a>,
    state: &mut AttemptState<'a>,
    (rule, choice): (RuleId, Choice),
    work: u64,
) -> Result<usize, Closed> {
    let (letters, first_entry) = (node.facts.ideal.alphabet.letters().len(), state.log.end());
    let mut facts = node.facts.fork();
    facts.ideal.eliminates = true;
    facts.instantiate(state, rule, choice)?;
    let mut fork = node.below(facts, node.with_stance(Stance::Probing));
    let mut status = Status::Working;
    while matches!(status, Status::Working) && fork.spent() < work {
        status = fork.step(state);
    }
    node.facts.ideal.charge(fork.spent() as usize);
    if let Status::Closed(contradiction) = status {
        return Err(Closed(contradiction));
    }
    let (found, ideal) = (fork.into_facts().ideal, &mut node.facts.ideal);
    let is_old = |element: &&Element| {
        let ends = [element.sort().source, element.sort().target];
        let polynomial = element.polynomial();
        let mut all = polynomial.terms().iter().flat_map(|(word, _)| word);
        ends.iter().all(|end| (end.0 as usize) < ideal.alphabet.objects().len())
            && all.all(|letter| usize::from(letter.0) < letters)
    };
    let known: FxHashSet<usize> = ideal.completion.elements().map(Element::id).collect();
    let mut elements: Vec<_> = found
        .completion
        .elements()
        .filter(|own| !known.contains(&own.id()))
        .filter(is_old)
        .collect();
    elements.sort_by_cached_key(|own| ideal.alphabet.size(&own.polynomial()));
    ideal.charge(known.len() + 20 * elements.len());
    let mut learnt = 0;
    for element in elements.into_iter().take(4 * tuning::MOST_LEARNT) {
        let equation = Equation { polynomial: element.polynomial(), sort: element.sort() };
        if learnt < tuning::MOST_LEARNT
            && !ideal.holds(&equation)
            && rests_on_new(element, &known, first_entry)
        {
            let entry = state.log.push(Entry::Member(element.clone(), found.alphabet.clone()));
            ideal.add_equation(&mut state.log, entry, &equation);
            ideal.completion.run(tuning::PROBE_WORK);
            learnt += 1;
        }
    }
    Ok(learnt)
}

/// Whether an element rests on an entry from `first` on. The branch would find any other one by itself.
fn rests_on_new(element: &Element, old: &FxHashSet<usize>, first: EntryId) -> bool {
    let (mut pending, mut seen) = (vec![element.clone()], FxHashMap::default());
    while let Some(element) = pending.pop() {
        if old.contains(&element.id()) || seen.insert(element.id(), element.clone()).is_some() {
            continue;
        }
        match element.derivation() {
            Derivation::Generator(tag) if EntryId::from_tag(tag) >= first => return true,
            Derivation::Combination(summands) => {
                pending.extend(summands.into_iter().map(|own| own.element))
            }
            _ => {}
        }
    }
    false
}
