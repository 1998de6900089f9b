//! Splits clauses. Each open clause has at most one fork, which supposes its next part.

use crate::clauses::Side;
use crate::search::instances::instantiator::{ClauseId, Guard, Instantiator};
use crate::search::instances::redundancy::is_redundant;
use crate::search::state::AttemptState;
use crate::search::tableau::facts::{Clause, Closed, Open, Part, is_ground};
use crate::search::tableau::guided::{Activity, Forks, Node, Offer, Task};
use crate::search::tuning;
use crate::search::tuning::Group;

#[derive(Default)]
pub struct Cases<'a> {
    forks: Forks<'a>,
}

/// The part to suppose next. Subgoals are tried at once. A case waits until the claims are refuted.
fn next_part(clause: &Clause) -> Option<usize> {
    let first =
        |side| (clause.parts.iter()).position(|part| part.against.is_none() && part.side == side);
    first(Side::Subgoal).or_else(|| first(Side::Case).filter(|_| first(Side::Claim).is_none()))
}

impl<'a> Activity<'a> for Cases<'a> {
    fn offer(&self, node: &Node<'a>, _: &AttemptState, offers: &mut Vec<Offer>) {
        let mut places = [0; 2];
        for (id, clause) in node.facts.open_clauses(node.role.side_proof.unwrap_or(ClauseId(0))) {
            if node.role.depth >= tuning::DEEPEST_FORK {
                continue;
            }
            // With scalars, supposing a claim gives inverses. That is tried for the goal's first open one.
            let is_claim = |part: &Part| {
                part.side == Side::Claim && part.against.is_none() && is_ground(part.formula)
            };
            if node.facts.ideal.has_scalars()
                && clause.fact.is_goal
                && clause.fact.size == 0
                && !clause.is_supposed()
                && let Some(part) = clause.parts.iter().position(is_claim)
            {
                let task = Task::Disequation(Guard { clause: id, part });
                offers.extend(
                    (!self.forks.is_exhausted(task))
                        .then(|| Offer::new(Group::OtherCases, task, 1)),
                );
            }
            if next_part(clause).is_none() {
                continue;
            }
            let (task, is_given) = (Task::Clause(id), clause.fact.size == 0);
            if clause.is_expected
                && next_part(clause).is_some_and(|part| clause.parts[part].side == Side::Subgoal)
            {
                offers.extend(
                    (!self.forks.is_exhausted(task)).then(|| Offer::new(Group::GoalCases, task, 1)),
                );
                continue;
            }
            let is_goal = is_given && clause.fact.is_goal;
            let group = if is_goal { Group::GoalCases } else { Group::OtherCases };
            let place = &mut places[usize::from(is_goal)];
            *place += 1;
            // The statement's own disjunctions are mostly all needed, and then one order of
            // splitting is as good as another. So the first gets nearly all the work.
            let rank = if is_given { usize::pow(*place, 4) } else { *place };
            // Instances give any number of clauses, and a fork for each would take much memory.
            let debt = if is_given || self.forks.has(task) { 0 } else { node.fork_cost() };
            if !self.forks.is_exhausted(task) {
                offers.push(Offer {
                    debt,
                    delay: debt * rank as u64,
                    ..Offer::new(group, task, rank)
                });
            }
        }
    }

    fn step(&mut self, offer: Offer, node: &mut Node<'a>, state: &mut AttemptState<'a>) -> Open {
        let task = offer.task;
        let guard = match task {
            Task::Clause(id) => Guard {
                clause: id,
                part: next_part(&node.facts.clauses[id]).expect("the clause was offered"),
            },
            Task::Disequation(guard) => guard,
            _ => unreachable!("only clauses are offered"),
        };
        let (id, clause) = (guard.clause, &node.facts.clauses[guard.clause]);
        let (fact, side) = (clause.fact.clone(), clause.parts[guard.part].side);
        let mut result = Ok(());
        if !self.forks.has(task) {
            let budget = tuning::REDUNDANCY_WORK;
            if !fact.is_goal
                && is_redundant(state, &mut node.facts.ideal, fact.formula, &fact.scope, budget)
            {
                node.facts.drop_clause(id);
                return Ok(());
            }
            let mut role = node.role;
            if fact.size > 0 && side == Side::Subgoal {
                role.side_proof = Some(ClauseId(node.facts.clauses.len()));
                role.side_depth += 1;
            }
            let mut facts = node.facts.fork();
            result = facts.enter_case(state, guard);
            let fork = node.below(facts, role);
            self.forks.insert(node, task, Some(fork));
        }
        let Err(Closed(contradiction)) =
            result.and_then(|()| self.forks.advance(node, state, task))
        else {
            return Ok(());
        };
        self.forks.remove(node, task);
        node.facts.close_case(state, guard, contradiction)?;
        if node.facts.clauses[id].is_done && fact.size == 0 {
            // This branch has now become the last case, which its other forks know nothing of.
            node.wants_restart = true;
            node.facts.instantiators.iter_mut().for_each(Instantiator::forget_speculations);
        }
        Ok(())
    }

    fn restart(&mut self) {
        *self = Self::default();
    }
}
