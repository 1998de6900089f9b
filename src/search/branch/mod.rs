//! The guided search in one branch: many activities, each resumed where it stopped.
//!
//! A branch completes its ideal, solves its goals, and looks for instances of its
//! hypotheses. It forks for a case, and for an instance that might do more harm than good:
//! every new operator multiplies the words that the solver must go through.

mod offers;
mod projections;
mod shares;
mod speculation;

use rustc_hash::FxHashMap;

use super::agent::{Agent, Guard};
use super::elimination::Elimination;
use super::instance::Choice;
use super::knowledge::{Closed, Knowledge, Open};
use super::novelty::Judge;
use super::pool::Pool;
use super::scope::Desk;
use super::script::EntryId;
use crate::clauses::Side;
use shares::{Activity, Offer, Shares};

pub enum Status {
    Closed(EntryId),
    Working,
    /// There is nothing left to try.
    Idle,
}

/// What a fork is for.
#[derive(Clone, Copy, Default)]
struct Role {
    depth: u32,
    /// Takes unguided instances itself, instead of forking for them.
    is_greedy: bool,
    /// Lies in a fork for some unguided instances, so it does not fork for all of them.
    is_speculative: bool,
    /// Is there to prove the premise of a hypothesis, and leaves this many clauses to others.
    side_proof: Option<usize>,
    /// How many such proofs it lies in.
    side_depth: u32,
    /// Has all the unguided instances that it is meant to have.
    is_sated: bool,
    /// Forks for each instance that names new operators, even if it has premises.
    is_cautious: bool,
}

pub struct Branch<'a> {
    knowledge: Knowledge<'a>,
    role: Role,
    is_complete_at: Option<(u64, u64)>,
    /// With the context's additions and the work spent when it was made.
    pool: Option<(Pool, u64, u64)>,
    /// `None` for a goal that has nothing to eliminate.
    eliminations: FxHashMap<usize, Option<Elimination>>,
    /// `None` for a fork that has run out of things to try.
    forks: FxHashMap<Activity, Option<Box<Branch<'a>>>>,
    speculations: usize,
    pairs: usize,
    shares: Shares,
    spent: u64,
}

impl<'a> Branch<'a> {
    pub fn new(knowledge: Knowledge<'a>) -> Self {
        Self {
            knowledge,
            role: Role::default(),
            is_complete_at: None,
            pool: None,
            eliminations: FxHashMap::default(),
            forks: FxHashMap::default(),
            speculations: 0,
            pairs: 0,
            shares: Shares::default(),
            spent: 0,
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn knowledge(&self) -> &Knowledge<'a> {
        &self.knowledge
    }

    pub fn step(&mut self, desk: &mut Desk<'a>) -> Status {
        let started = self.knowledge.context.work();
        let mut chosen = None;
        let result = self.knowledge.digest(desk).and_then(|()| {
            chosen = self.shares.choose(self.offers(desk));
            chosen.map_or(Ok(()), |offer| self.perform(desk, offer))?;
            self.knowledge.digest(desk)
        });
        let overhead = 30
            + 2 * (self.knowledge.agents.len() + self.knowledge.clauses.len() + self.forks.len());
        let work = self.knowledge.context.work() - started + overhead as u64;
        self.spent += work;
        match (result, chosen) {
            (Err(Closed(contradiction)), _) => Status::Closed(contradiction),
            (Ok(()), None) => Status::Idle,
            (Ok(()), Some(offer)) => {
                self.shares.record(offer, work);
                Status::Working
            }
        }
    }

    /// Subgoals are tried at once. Cases wait until the other parts have been refuted.
    fn next_case(&self, index: usize) -> Option<Guard> {
        let clause = Some(&self.knowledge.clauses[index]).filter(|clause| !clause.is_done)?;
        let first =
            |side| (clause.parts.iter()).position(|p| p.against.is_none() && p.side == side);
        let case = || first(Side::Case).filter(|_| first(Side::Claim).is_none());
        let part = first(Side::Subgoal).or_else(case)?;
        Some(Guard {
            clause: index,
            part,
        })
    }

    fn perform(&mut self, desk: &mut Desk<'a>, offer: Offer) -> Open {
        match offer.activity {
            Activity::Complete => {
                let context = &mut self.knowledge.context;
                self.is_complete_at = context.completion.run(offer.cost).then(|| context.stamp());
            }
            Activity::Solve(index) => {
                self.fork_cautiously(desk, index);
                for choice in self.turn(desk, index) {
                    self.knowledge.instantiate(desk, index, choice)?;
                }
            }
            Activity::Eliminate(index) => self.eliminate(desk, index, offer.cost),
            Activity::Case(index) => self.case(desk, index)?,
            fork if self.forks.contains_key(&fork) => self.advance(desk, fork)?,
            Activity::Speculate(index) => self.speculate(desk, index)?,
            Activity::Project(index) => self.project(desk, index)?,
            Activity::Letters => self.fork_for_letters(desk)?,
            Activity::Greedy => self.fork_greedily(),
            Activity::Pursue(_) | Activity::Pair(_) | Activity::Cautious => {
                unreachable!("these are offered once they exist")
            }
        }
        Ok(())
    }

    fn turn(&mut self, desk: &mut Desk<'a>, index: usize) -> Vec<Choice> {
        let additions = self.knowledge.context.additions;
        let is_fresh =
            |(_, at, spent): &(Pool, u64, u64)| *at == additions && self.spent < 2 * spent;
        if self.knowledge.agents[index].needs_pool() && !self.pool.as_ref().is_some_and(is_fresh) {
            let most = (self.spent / 3000).clamp(10, 400) as usize;
            self.pool = Some((self.knowledge.pool(desk, most), additions, self.spent));
        }
        let empty = Pool::default();
        let pool = self.pool.as_ref().map_or(&empty, |(pool, ..)| pool);
        let Knowledge {
            agents, context, ..
        } = &mut self.knowledge;
        agents[index].turn(desk, context, pool)
    }

    fn eliminate(&mut self, desk: &mut Desk<'a>, index: usize, budget: u64) {
        let used = self.shares.used(Activity::Eliminate(index));
        let Knowledge {
            agents, context, ..
        } = &mut self.knowledge;
        let agent = &mut agents[index];
        // A fork that lacks later facts is replaced, but only after a fair turn.
        let is_stale = |old: &Elimination| {
            old.forked_at != context.additions && (old.is_complete || 2 * old.spent() >= used)
        };
        if (self.eliminations.get(&index)).is_none_or(|old| old.as_ref().is_some_and(is_stale)) {
            self.eliminations
                .insert(index, Elimination::new(desk, context, &agent.known));
        }
        let Some(Some(elimination)) = self.eliminations.get_mut(&index) else {
            return;
        };
        let (work, formulas) = elimination.run(budget);
        context.charge(work as usize);
        let Some(formulas) = formulas else {
            return;
        };
        let objects = elimination.objects.clone();
        match formulas.iter().cloned().collect() {
            Some(values) => {
                agent.watch(desk, context, Choice { objects, values });
                self.knowledge.look_again();
            }
            None => agent.add_seed((objects, formulas)),
        }
    }

    fn fork(&mut self, role: Role) -> Box<Self> {
        Self::below(self.knowledge.fork(), role)
    }

    fn below(knowledge: Knowledge<'a>, role: Role) -> Box<Self> {
        let role = Role {
            depth: role.depth + 1,
            ..role
        };
        Box::new(Self {
            role,
            ..Self::new(knowledge)
        })
    }

    /// One step of a fork. Its contradiction is passed on.
    fn advance(&mut self, desk: &mut Desk<'a>, activity: Activity) -> Open {
        let Some(Some(fork)) = self.forks.get_mut(&activity) else {
            return Ok(());
        };
        let started = fork.spent;
        let status = fork.step(desk);
        self.knowledge
            .context
            .charge((fork.spent - started) as usize);
        match status {
            Status::Closed(contradiction) => return Err(Closed(contradiction)),
            Status::Idle => drop(self.forks.insert(activity, None)),
            Status::Working => {}
        }
        Ok(())
    }

    fn case(&mut self, desk: &mut Desk<'a>, index: usize) -> Open {
        let activity = Activity::Case(index);
        let guard = self.next_case(index).expect("it was offered");
        let clause = &self.knowledge.clauses[index];
        let (fact, side) = (clause.fact.clone(), clause.parts[guard.part].side);
        let mut result = Ok(());
        if !self.forks.contains_key(&activity) {
            let context = &mut self.knowledge.context;
            let mut judge = Judge {
                desk,
                context,
                budget: 3000,
            };
            if !fact.is_goal && judge.is_known(fact.formula, &fact.scope) {
                self.knowledge.drop_clause(index);
                return Ok(());
            }
            let mut role = self.role;
            if fact.size > 0 && side == Side::Subgoal {
                role.side_proof = Some(self.knowledge.clauses.len());
                role.side_depth += 1;
            }
            let mut fork = self.fork(role);
            result = fork.knowledge.enter_case(desk, guard);
            self.forks.insert(activity, Some(fork));
        }
        let Err(Closed(contradiction)) = result.and_then(|()| self.advance(desk, activity)) else {
            return Ok(());
        };
        self.forks.remove(&activity);
        self.knowledge.close_case(desk, guard, contradiction)?;
        if self.knowledge.clauses[index].is_done && fact.size == 0 {
            // This branch is now the last case, which the other forks know nothing of.
            self.forks.clear();
            (self.speculations, self.pairs) = (0, 0);
            self.shares = Shares::default();
            self.knowledge
                .agents
                .iter_mut()
                .for_each(Agent::forget_speculations);
        }
        Ok(())
    }
}
