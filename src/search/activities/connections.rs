//! Takes the instances that make a conclusion of a rule the very opposite of a known fact.
//!
//! If `invertible(t)` is denied, a rule that concludes `invertible(1 + a x)` is wanted where `1 + a x = t`.
//! If `monic(k)` is known, a rule with the premise `monic(m)` is wanted at `m = k`. The two formulas must have one
//! [`Skeleton`], and the equations between their slots are solved together with the rule's premises.

use std::sync::Arc;

use itertools::Itertools;
use kernel::statement::{Shape, Signed};
use rustc_hash::FxHashMap;

use crate::algebra::{Letter, Polynomial, Sort};
use crate::clauses::{Side, side};
use crate::search::alphabet::{SCALAR, as_unknown};
use crate::search::instances::instantiator::Kind;
use crate::search::instances::pattern::fit;
use crate::search::instances::rule::{BoundRule, Choice};
use crate::search::instances::skeleton::{Skeleton, Slot};
use crate::search::solver::{Partial, Solver, is_linear, substitute};
use crate::search::state::{AttemptState, Equation, Ideal, NewValues, Scope};
use crate::search::tableau::facts::{Facts, Open, RuleId};
use crate::search::tableau::guided::{Activity, Node, Offer, Task};
use crate::search::technique::Technique;
use crate::search::tuning::{self, Group};

#[derive(Default)]
pub struct Connections<'a> {
    /// The slots of the quantified facts that have been read, by their skeleton, latest first.
    known: FxHashMap<u64, Vec<Vec<Polynomial>>>,
    /// For each rule that has been read, the quantified parts of its conclusions.
    leaves: Vec<Vec<Leaf<'a>>>,
    facts: usize,
    /// For each rule with a connection, its last turn, unless there has been news since.
    turns: FxHashMap<usize, Turn>,
}

struct Leaf<'a> {
    opposite: Skeleton<'a>,
    is_subgoal: bool,
}

#[derive(Clone, Copy, Default)]
struct Turn {
    doublings: u32,
    taken: u64,
    /// The count of additions to the ideal, if the turn has shown that there is nothing to find.
    exhausted_at: Option<u64>,
}

/// What the slots of some conclusions say about the unknowns.
#[derive(Clone, PartialEq)]
struct Connection {
    values: Partial,
    /// The slots that are left to the solver, each with the value that it must have.
    equations: Vec<(Polynomial, Polynomial)>,
    /// How many leaves are connected, and how many of those are subgoals.
    leaves: usize,
    subgoals: usize,
}

impl<'a> Activity<'a> for Connections<'a> {
    fn offer(&self, node: &Node<'a>, state: &AttemptState, offers: &mut Vec<Offer>) {
        let facts = &node.facts;
        if !state.techniques.has(Technique::CONNECTIONS)
            || facts.ideal.has_scalars()
            || facts.quantified.len() < 2
        {
            return;
        }
        if (self.facts, self.leaves.len()) != (facts.quantified.len(), facts.instantiators.len()) {
            return offers.push(Offer::new(Group::Connections, Task::Whole, 0));
        }
        for (id, own) in facts.rules().filter(|(_, own)| !own.is_retired) {
            if let Some(turn) = self
                .turns
                .get(&id.0)
                .filter(|turn| turn.exhausted_at != Some(facts.ideal.additions))
            {
                let (cost, debt) =
                    (tuning::FIRST_TURN << turn.doublings.min(40), 3000 * turn.taken.pow(3));
                offers.push(Offer {
                    cost,
                    debt,
                    ..Offer::new(Group::Connections, Task::Rule(id), 1 + own.distance)
                });
            }
        }
    }

    fn step(&mut self, offer: Offer, node: &mut Node<'a>, state: &mut AttemptState<'a>) -> Open {
        let facts = &mut node.facts;
        let Task::Rule(rule) = offer.task else {
            self.read(facts, state);
            return Ok(());
        };
        let bound = Arc::clone(&facts.instantiators[rule].bound);
        let connections = self.connections(rule, &bound, state, &mut facts.ideal);
        let turn = self.turns.entry(rule.0).or_default();
        let subgoals = self.leaves[rule.0].iter().filter(|leaf| leaf.is_subgoal).count();
        let mut starved = false;
        for (rank, connection) in connections.iter().enumerate() {
            let budget = (offer.cost / (2 + rank as u64)).max(tuning::SMALLEST_PROBLEM);
            for choice in connection.solve(&bound, state, &mut facts.ideal, budget, &mut starved) {
                if facts.instantiators[rule].take(&choice) {
                    turn.taken += 1;
                    return facts.instantiate_expecting(
                        state,
                        (rule, choice),
                        connection.subgoals == subgoals,
                    );
                }
            }
        }
        turn.doublings += u32::from(starved);
        turn.exhausted_at = (!starved).then_some(facts.ideal.additions);
        Ok(())
    }
}

impl<'a> Connections<'a> {
    /// Takes note of the new facts and rules.
    fn read(&mut self, facts: &mut Facts<'a>, state: &mut AttemptState<'a>) {
        for own in &facts.instantiators[self.leaves.len()..] {
            let mut leaves = Vec::new();
            if !matches!(own.kind, Kind::Ground | Kind::Equations) {
                own.bound
                    .rule
                    .conclusions
                    .iter()
                    .for_each(|&one| quantified_parts(one, &mut leaves));
            }
            facts.ideal.charge(5 + 100 * leaves.len());
            let leaf = |part: Signed<'a>| Leaf {
                opposite: Skeleton::of(part.opposite()),
                is_subgoal: side(part) == Side::Subgoal,
            };
            self.leaves.push(leaves.into_iter().map(leaf).collect());
        }
        if self.leaves.iter().all(Vec::is_empty) {
            // The facts are read once a rule has a use for them.
            self.known.clear();
            self.facts = facts.quantified.len();
            return;
        }
        for fact in &facts.quantified[if self.known.is_empty() { 0 } else { self.facts }..] {
            let Skeleton { fingerprint, slots } = Skeleton::of(fact.formula);
            facts.ideal.charge(100);
            let values = evaluate(&slots, &fact.scope, state, &mut facts.ideal);
            let known = self.known.entry(fingerprint).or_default();
            if let Some(values) = values.filter(|values| !known.contains(values)) {
                known.insert(0, values);
            }
        }
        self.facts = facts.quantified.len();
        for (rule, leaves) in self.leaves.iter().enumerate() {
            if leaves.iter().any(|leaf| self.known.contains_key(&leaf.opposite.fingerprint)) {
                self.turns.entry(rule).or_default().exhausted_at = None;
            }
        }
    }

    /// Lists the ways to connect conclusions of a rule, those that connect most first.
    fn connections(
        &self,
        rule: RuleId,
        bound: &BoundRule,
        state: &mut AttemptState,
        ideal: &mut Ideal,
    ) -> Vec<Connection> {
        let Some(scope) =
            bound.placements(state, ideal).next().and_then(|objects| bound.open_scope(&objects))
        else {
            return Vec::new();
        };
        let values = vec![None; bound.rule.unknowns.len()];
        let mut all = vec![Connection { values, equations: Vec::new(), leaves: 0, subgoals: 0 }];
        for leaf in &self.leaves[rule.0] {
            let (Some(known), Some(patterns)) = (
                self.known.get(&leaf.opposite.fingerprint),
                evaluate(&leaf.opposite.slots, &scope, state, ideal),
            ) else {
                continue;
            };
            for (old, values) in all.clone().into_iter().cartesian_product(known) {
                let mut new = vec![Connection {
                    leaves: old.leaves + 1,
                    subgoals: old.subgoals + usize::from(leaf.is_subgoal),
                    ..old
                }];
                for pair in patterns.iter().zip(values).unique() {
                    new = new
                        .iter()
                        .flat_map(|own| own.equate(pair, ideal))
                        .take(tuning::MOST_CONNECTIONS)
                        .collect();
                }
                all.extend(new);
            }
            all.sort_by_key(|own| std::cmp::Reverse(own.leaves));
            all.truncate(tuning::MOST_CONNECTIONS);
        }
        all.retain(|own| own.leaves > 0);
        all
    }
}

impl Connection {
    /// The extensions under which `pattern` is `value`.
    fn equate(&self, (pattern, value): (&Polynomial, &Polynomial), ideal: &mut Ideal) -> Vec<Self> {
        ideal.charge(30);
        let sort = ideal.alphabet.sort(value);
        // The sort plays no part in a substitution.
        let open = Equation { polynomial: pattern.clone(), sort: SCALAR };
        let Some(open) = substitute(ideal, &open, &self.values) else {
            return Vec::new();
        };
        if !open.has_unknowns() {
            let gap = &open.polynomial - value;
            let is_alike =
                |sort: &Sort| gap.terms().iter().all(|(word, _)| has_sort(word, *sort, &[], ideal));
            let sort = sort.or(ideal.alphabet.sort(&gap)).filter(is_alike);
            let holds =
                gap.is_zero() || sort.is_some_and(|sort| ideal.normal_form(&gap, sort).is_zero());
            return holds.then(|| self.clone()).into_iter().collect();
        }
        let fitted = fit(&open.polynomial, value, &self.values).into_iter();
        let mut all = fitted.map(|values| Self { values, ..self.clone() }).collect_vec();
        if all.is_empty() && is_linear(&open) {
            all.push(self.clone());
            all[0].equations.push((open.polynomial, value.clone()));
        }
        all
    }

    /// Lists an instance for each way to place the rule's objects, if the solver finds one.
    fn solve(
        &self,
        bound: &BoundRule,
        state: &mut AttemptState,
        ideal: &mut Ideal,
        budget: u64,
        starved: &mut bool,
    ) -> Vec<Choice> {
        let sorts =
            self.values.iter().map(|value| ideal.alphabet.sort(value.as_ref()?)).collect_vec();
        let mut found = Vec::new();
        for objects in bound.placements_for(state, ideal, &sorts).take(tuning::MOST_CONNECTIONS) {
            let Some(mut system) = bound.system(state, ideal, &objects) else {
                continue;
            };
            let fits = |polynomial: &Polynomial, sort| {
                polynomial
                    .terms()
                    .iter()
                    .all(|(word, _)| has_sort(word, sort, &system.unknowns, ideal))
            };
            let equations = self.equations.iter().map(|(pattern, value)| {
                let (sort, polynomial) = (ideal.alphabet.sort(value)?, pattern - value);
                fits(&polynomial, sort).then_some(Equation { polynomial, sort })
            });
            let mut values = self.values.iter().zip(&system.unknowns);
            let is_term = |value: &Polynomial| {
                ideal.structure.identities || value.terms().iter().all(|(word, _)| !word.is_empty())
            };
            let are_terms = values.all(|(value, &sort)| {
                value.iter().all(|value| fits(value, sort) && is_term(value))
            });
            let Some(equations) = equations.collect::<Option<Vec<_>>>().filter(|_| are_terms)
            else {
                continue;
            };
            system.equations.extend(equations);
            let (solutions, is_starved) =
                Solver::some(ideal, state.techniques, (&system, &self.values), budget, 1);
            *starved |= is_starved && solutions.is_empty();
            found.extend(
                solutions.into_iter().map(|values| Choice { objects: objects.clone(), values }),
            );
        }
        found
    }
}

/// Whether a word has this sort, if its unknowns have these.
fn has_sort(word: &[Letter], sort: Sort, unknowns: &[Sort], ideal: &Ideal) -> bool {
    let step = |reached, &letter| {
        let own = as_unknown(letter).map_or_else(
            || ideal.alphabet.letter(letter).sort,
            |(index, image)| unknowns[index].image(image),
        );
        (own.target == reached).then_some(own.source)
    };
    word.iter().try_fold(sort.target, step) == Some(sort.source)
}

/// Lists the outermost parts of a formula that start with a quantifier.
fn quantified_parts<'a>(formula: Signed<'a>, found: &mut Vec<Signed<'a>>) {
    match formula.shape() {
        _ if formula.chain().is_some() => {}
        Shape::Conjunction(parts) | Shape::Disjunction(parts) => {
            parts.into_iter().for_each(|part| quantified_parts(part, found))
        }
        Shape::Universal(..) | Shape::Existential(..) => found.push(formula),
        _ => {}
    }
}

fn evaluate(
    slots: &[Slot],
    scope: &Scope,
    state: &mut AttemptState,
    ideal: &mut Ideal,
) -> Option<Vec<Polynomial>> {
    let mut product = |factors: &[_]| {
        factors.iter().try_fold(Polynomial::one(), |product, factor| {
            let factor = state.evaluate(ideal, factor, scope, NewValues::Refuse)?;
            ideal.product(&product, &factor)
        })
    };
    let mut sum = |slot: &Slot| {
        slot.iter().try_fold(Polynomial::zero(), |sum, factors| Some(&sum + &product(factors)?))
    };
    slots.iter().map(&mut sum).collect()
}
