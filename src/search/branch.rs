//! The guided search in one branch: many activities, each resumed where it stopped.
//!
//! A branch completes its ideal, solves its goals, and looks for instances of its
//! hypotheses. It forks for a case, and for an instance that might do more harm than good:
//! every new operator multiplies the words that the solver must go through.

use rustc_hash::FxHashMap;

use super::agent::{Agent, Guard, Kind};
use super::elimination::Elimination;
use super::instance::Choice;
use super::knowledge::{Closed, Knowledge, Open};
use super::novelty::Judge;
use super::pool::Pool;
use super::projections;
use super::scope::Desk;
use super::script::EntryId;
use super::shares::{Activity, Group, Offer, Shares};
use super::technique::Technique;
use crate::clauses::Side;

const DEEPEST: u32 = 60;

/// The least that a new fork for an instance is reckoned to need.
const FORK_COST: u64 = 30_000;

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

    fn offers(&self, desk: &Desk) -> Vec<Offer> {
        let (shares, knowledge) = (&self.shares, &self.knowledge);
        let mut offers = Vec::new();
        if self.is_complete_at != Some(knowledge.context.stamp()) {
            offers.push(shares.slice(Group::Completion, Activity::Complete, 1));
        }
        for (index, agent) in knowledge.agents.iter().enumerate() {
            self.agent_offers(&mut offers, desk, index, agent);
        }
        let mut ranks = [0; 2];
        let clauses = knowledge.clauses.iter().enumerate();
        for (index, clause) in clauses.skip(self.role.side_proof.unwrap_or(0)) {
            if self.role.depth < DEEPEST && self.next_case(index).is_some() {
                let is_goal = clause.fact.is_goal && clause.fact.size == 0;
                let group = if is_goal {
                    Group::GoalCases
                } else {
                    Group::OtherCases
                };
                let place = &mut ranks[usize::from(is_goal)];
                *place += 1;
                // The statement's own disjunctions are mostly all needed, and then one
                // order of splitting is as good as another.
                let rank = if clause.fact.size == 0 {
                    usize::pow(*place, 4)
                } else {
                    *place
                };
                let mut offer = shares.fork(group, Activity::Case(index), rank);
                if clause.fact.size > 0 && !self.forks.contains_key(&offer.activity) {
                    // There may be any number of these, and each takes memory.
                    offer.debt = FORK_COST;
                    offer.due += (FORK_COST * rank as u64) as f64;
                }
                offers.push(offer);
            }
        }
        let pursue = |index| shares.fork(Group::Speculation, Activity::Pursue(index), 3 + index);
        offers.extend((0..self.speculations).map(pursue));
        offers.extend(
            self.forks
                .contains_key(&Activity::Cautious)
                .then(|| shares.fork(Group::Caution, Activity::Cautious, 1)),
        );
        let pair = |index| shares.fork(Group::Pairs, Activity::Pair(index), 4 + index);
        offers.extend((0..self.pairs).map(pair));
        offers.retain(|offer| !matches!(self.forks.get(&offer.activity), Some(None)));
        offers
    }

    fn agent_offers(&self, offers: &mut Vec<Offer>, desk: &Desk, index: usize, agent: &Agent) {
        let (shares, context, role) = (&self.shares, &self.knowledge.context, self.role);
        let has = |technique| desk.techniques.has(technique);
        if agent.kind == Kind::Goal && !agent.is_retired && has(Technique::Elimination) {
            let is_open = match self.eliminations.get(&index) {
                Some(Some(old)) => !old.is_complete || old.forked_at != context.additions,
                other => other.is_none(),
            };
            let offer = shares.slice(
                Group::Elimination,
                Activity::Eliminate(index),
                1 + agent.distance,
            );
            offers.extend(is_open.then_some(offer));
        }
        let Some(budget) = agent.next_budget(context) else {
            return;
        };
        let solve =
            |group, rank| shares.offer(group, Activity::Solve(index), budget, agent.debt(), rank);
        let speculate = || {
            let mut offer =
                shares.offer(Group::Speculation, Activity::Speculate(index), budget, 0, 1);
            offer.due += ((budget + FORK_COST) * (3 + self.speculations as u64)) as f64;
            offer
        };
        match agent.kind {
            Kind::Goal => offers.push(solve(Group::Goals, 1 + agent.distance)),
            Kind::Growing if role.is_cautious && agent.is_creative() => offers.push(speculate()),
            Kind::Unguided if role.is_cautious => {}
            Kind::Disjunctive if role.side_proof.is_some() && agent.distance > 0 => {}
            Kind::Unguided if role.is_sated => {}
            Kind::Unguided if !role.is_greedy && has(Technique::Speculation) => {
                offers.extend((role.depth < DEEPEST).then(speculate));
                if !role.is_speculative && has(Technique::Projections) {
                    offers.push(shares.fork(Group::Pairs, Activity::Project(index), 1));
                }
                if !role.is_speculative && has(Technique::Greed) {
                    offers.push(shares.fork(Group::Speculation, Activity::Letters, 3));
                    offers.push(shares.fork(Group::Greed, Activity::Greedy, 1));
                }
            }
            _ => offers.push(solve(Group::Hypotheses, 1 + agent.known.fact.size as usize)),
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
        let activity = offer.activity;
        let is_new = !self.forks.contains_key(&activity);
        let speculative = Role {
            is_speculative: true,
            ..self.role
        };
        match activity {
            Activity::Complete => {
                let context = &mut self.knowledge.context;
                self.is_complete_at = context.completion.run(offer.cost).then(|| context.stamp());
            }
            Activity::Solve(index) => {
                let is_first = self.knowledge.agents[index].is_creative()
                    && !self.forks.contains_key(&Activity::Cautious);
                if is_first
                    && !self.role.is_speculative
                    && !self.role.is_greedy
                    && self.role.side_proof.is_none()
                    && desk.techniques.has(Technique::Caution)
                {
                    let fork = self.fork(Role {
                        is_cautious: true,
                        ..speculative
                    });
                    self.forks.insert(Activity::Cautious, Some(fork));
                }
                for choice in self.turn(desk, index) {
                    self.knowledge.instantiate(desk, index, choice)?;
                }
            }
            Activity::Eliminate(index) => self.eliminate(desk, index, offer.cost),
            Activity::Case(index) => self.case(desk, index)?,
            Activity::Speculate(index) => {
                for choice in self.turn(desk, index) {
                    let mut fork = self.fork(Role {
                        is_cautious: false,
                        is_sated: self.role.is_cautious,
                        ..speculative
                    });
                    fork.knowledge.instantiate(desk, index, choice)?;
                    fork.knowledge.agents[index].is_retired |= self.role.is_cautious;
                    self.forks
                        .insert(Activity::Pursue(self.speculations), Some(fork));
                    self.speculations += 1;
                }
            }
            Activity::Letters if is_new => {
                let mut fork = self.fork(speculative);
                let taken = fork.knowledge.instantiate_at_letters(desk)?;
                // A single instance has its own speculation.
                self.forks.insert(activity, (taken > 1).then_some(fork));
            }
            Activity::Greedy if is_new => {
                let mut fork = self.fork(Role {
                    is_greedy: true,
                    ..self.role
                });
                fork.knowledge
                    .agents
                    .iter_mut()
                    .for_each(Agent::forget_speculations);
                self.forks.insert(activity, Some(fork));
            }
            Activity::Project(index) => {
                let role = Role {
                    is_sated: true,
                    depth: self.role.depth + 1,
                    ..speculative
                };
                for knowledge in projections::forks(desk, &mut self.knowledge, index)? {
                    let fork = Box::new(Self {
                        role,

                        ..Self::new(knowledge)
                    });
                    self.forks.insert(Activity::Pair(self.pairs), Some(fork));
                    self.pairs += 1;
                }
                self.forks.insert(activity, None);
            }
            Activity::Pursue(_)
            | Activity::Pair(_)
            | Activity::Letters
            | Activity::Greedy
            | Activity::Cautious => {
                self.advance(desk, activity)?;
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
        Box::new(Self {
            role: Role {
                depth: role.depth + 1,
                ..role
            },
            ..Self::new(self.knowledge.fork())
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
