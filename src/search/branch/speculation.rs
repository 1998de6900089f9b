//! The forks for instances that name new operators, each of which slows all later work down.

use super::shares::Activity;
use super::{Branch, Role, projections};
use crate::algebra::Polynomial;
use crate::search::agent::{Agent, Kind};
use crate::search::knowledge::{Closed, Knowledge, Open};
use crate::search::pool::Pool;
use crate::search::scope::Desk;
use crate::search::technique::Technique;

impl<'a> Branch<'a> {
    fn speculative(&self) -> Role {
        Role {
            is_speculative: true,
            ..self.role
        }
    }

    /// One fork for the agent's next instance.
    pub(super) fn speculate(&mut self, desk: &mut Desk<'a>, index: usize) -> Open {
        let is_alone = self.role.is_cautious;
        for choice in self.turn(desk, index) {
            let mut fork = self.fork(Role {
                is_cautious: false,
                is_sated: is_alone,
                ..self.speculative()
            });
            fork.knowledge.instantiate(desk, index, choice)?;
            fork.knowledge.agents[index].is_retired |= is_alone;
            self.forks
                .insert(Activity::Pursue(self.speculations), Some(fork));
            self.speculations += 1;
        }
        Ok(())
    }

    pub(super) fn project(&mut self, desk: &mut Desk<'a>, index: usize) -> Open {
        let role = Role {
            is_sated: true,
            ..self.speculative()
        };
        for knowledge in projections::forks(desk, &mut self.knowledge, index)? {
            self.forks.insert(
                Activity::Pair(self.pairs),
                Some(Self::below(knowledge, role)),
            );
            self.pairs += 1;
        }
        self.forks.insert(Activity::Project(index), None);
        Ok(())
    }

    pub(super) fn fork_for_letters(&mut self, desk: &mut Desk<'a>) -> Open {
        let mut fork = self.fork(self.speculative());
        let taken = instantiate_at_letters(&mut fork.knowledge, desk)?;
        // A single instance has its own speculation.
        self.forks
            .insert(Activity::Letters, (taken > 1).then_some(fork));
        Ok(())
    }

    pub(super) fn fork_greedily(&mut self) {
        let mut fork = self.fork(Role {
            is_greedy: true,
            ..self.role
        });
        (fork.knowledge.agents.iter_mut()).for_each(Agent::forget_speculations);
        self.forks.insert(Activity::Greedy, Some(fork));
    }

    /// Before the first instance with a premise brings new operators into this branch, sets a fork
    /// aside that tries each such instance by itself.
    pub(super) fn fork_cautiously(&mut self, desk: &Desk, index: usize) {
        let role = self.role;
        let is_main = !role.is_speculative && !role.is_greedy && role.side_proof.is_none();
        if is_main
            && !self.forks.contains_key(&Activity::Cautious)
            && self.knowledge.agents[index].is_creative()
            && desk.techniques.has(Technique::Caution)
        {
            let fork = self.fork(Role {
                is_cautious: true,
                ..self.speculative()
            });
            self.forks.insert(Activity::Cautious, Some(fork));
        }
    }
}

/// Uses each unguided rule at each operator for which it says something new, and
/// returns how often that was.
fn instantiate_at_letters<'a>(
    knowledge: &mut Knowledge<'a>,
    desk: &mut Desk<'a>,
) -> Result<usize, Closed> {
    let pool = Pool::of_operators(&knowledge.context);
    let mut taken = 0;
    for index in 0..knowledge.agents.len() {
        knowledge.agents[index].forget_speculations();
        while knowledge.agents[index].kind == Kind::Unguided {
            let choice = knowledge.agents[index]
                .turn(desk, &mut knowledge.context, &pool)
                .pop();
            let is_operator =
                |value: &Polynomial| pool.terms.iter().any(|term| term.polynomial == *value);
            let Some(choice) = choice.filter(|choice| choice.values.iter().all(is_operator)) else {
                knowledge.agents[index].forget_speculations();
                break;
            };
            knowledge.instantiate(desk, index, choice)?;
            knowledge.digest(desk)?;
            taken += 1;
        }
    }
    Ok(taken)
}
