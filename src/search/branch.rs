//! The guided search in one branch: many activities that share work by fixed weights.
//!
//! A branch completes its ideal, solves its goals, and looks for instances of its
//! hypotheses. It forks for a case, and for an instance that might do more harm than good.
//! Every activity is resumed where it stopped, and the one that is owed most goes next.

use rustc_hash::FxHashMap;

use super::agent::{Agent, Guard, Kind};
use super::elimination::Elimination;
use super::instance::Choice;
use super::knowledge::{Closed, Knowledge, Open};
use super::novelty::Judge;
use super::pool::Pool;
use super::scope::Desk;
use super::script::EntryId;
use super::stop::Stop;
use super::technique::Technique;
use super::tune;
use crate::clauses::Side;

const SMALLEST_SLICE: u64 = 3000;
const LARGEST_SLICE: u64 = 1_000_000;
const DEEPEST: u32 = 60;

pub enum Status {
    Closed(EntryId),
    Working,
    /// There is nothing left to try.
    Idle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Activity {
    Complete,
    /// A turn of this agent.
    Solve(usize),
    Eliminate(usize),
    /// The branch for the first open part of this clause.
    Case(usize),
    /// Find this agent's next instance, and fork for it.
    Speculate(usize),
    Pursue(usize),
    /// The fork that takes the instance at each letter.
    Letters,
    /// The fork that takes every instance.
    Greedy,
}

#[derive(Clone, Copy, Debug)]
enum Group {
    Completion,
    Goals,
    Elimination,
    Hypotheses,
    GoalCases,
    OtherCases,
    Speculation,
    Greedy,
}

const GROUPS: usize = 8;

impl Group {
    /// Its share of the work, and the work that it is made to wait for.
    fn terms(self) -> (f64, f64) {
        let (share, delay) = match self {
            Self::Completion => (tune("SC", 100), 0),
            Self::Goals => (tune("SG", 100), 0),
            Self::Elimination => (tune("SE", 50), 10_000),
            Self::Hypotheses => (tune("SH", 100), 5000),
            Self::GoalCases => (tune("SGC", 1000), 0),
            Self::OtherCases => (tune("SOC", 200), 10_000),
            Self::Speculation => (tune("SS", 400), 60_000),
            Self::Greedy => (tune("SGR", 200), 60_000),
        };
        (share as f64, f64::from(delay))
    }
}

/// The best offer of each group: what its activity is owed, the activity, and its cost.
#[derive(Default)]
struct Offers([Option<(f64, Activity, u64)>; GROUPS]);

pub struct Branch<'a> {
    knowledge: Knowledge<'a>,
    depth: u32,
    /// Takes unguided instances itself, and does not speculate.
    is_greedy: bool,
    may_fork_greedy: bool,
    /// Is there to prove the premise of a hypothesis, and leaves the clauses before this
    /// one to its parent.
    is_side_proof: bool,
    first_clause: usize,
    is_complete_at: Option<(u64, u64)>,
    pool: Option<(Pool, u64, u64)>,
    eliminations: FxHashMap<usize, Option<Elimination>>,
    /// `None` for a fork that has run out of things to try.
    forks: FxHashMap<Activity, Option<Box<Branch<'a>>>>,
    speculations: usize,
    used: FxHashMap<Activity, u64>,
    used_by_group: [u64; GROUPS],
    spent: u64,
}

impl<'a> Branch<'a> {
    pub fn new(knowledge: Knowledge<'a>) -> Self {
        Self {
            knowledge,
            depth: 0,
            is_greedy: false,
            may_fork_greedy: true,
            is_side_proof: false,
            first_clause: 0,
            is_complete_at: None,
            pool: None,
            eliminations: FxHashMap::default(),
            forks: FxHashMap::default(),
            speculations: 0,
            used: FxHashMap::default(),
            used_by_group: [0; GROUPS],
            spent: 0,
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn knowledge(&self) -> &Knowledge<'a> {
        &self.knowledge
    }

    pub fn step(&mut self, desk: &mut Desk<'a>, stop: Stop) -> Status {
        let started = self.knowledge.context.work();
        let mut chosen = None;
        let result = self.knowledge.digest(desk).and_then(|()| {
            chosen = self.choose(desk);
            let Some((_, activity, budget)) = chosen else {
                return Ok(());
            };
            self.perform(desk, activity, budget, stop)?;
            self.knowledge.digest(desk)
        });
        let overhead = 30 + self.knowledge.agents.len() + self.knowledge.clauses.len();
        let work = self.knowledge.context.work() - started + overhead as u64;
        self.spent += work;
        if let Some((group, activity, _)) = chosen {
            self.used_by_group[group] += work;
            *self.used.entry(activity).or_default() += work;
            if tune("TRACE", 0) > u64::from(self.depth) {
                eprintln!(
                    "{:w$}{activity:?} {work} basis {} letters {}",
                    "",
                    self.knowledge.context.completion.elements().count(),
                    self.knowledge.context.alphabet.letters().len(),
                    w = 2 * self.depth as usize
                );
            }
        }
        match (result, chosen) {
            (Err(Closed(contradiction)), _) => Status::Closed(contradiction),
            (Ok(()), Some(_)) => Status::Working,
            (Ok(()), None) => Status::Idle,
        }
    }

    fn used(&self, activity: Activity) -> u64 {
        self.used.get(&activity).copied().unwrap_or(0)
    }

    fn slice(&self, activity: Activity) -> u64 {
        (self.used(activity) / 4).clamp(SMALLEST_SLICE, LARGEST_SLICE)
    }

    /// Within a group, an activity of rank `n` gets `1/n` of what the first gets.
    fn offer(&self, offers: &mut Offers, group: Group, activity: Activity, cost: u64, rank: f64) {
        if matches!(self.forks.get(&activity), Some(None)) {
            return;
        }
        let owed = (self.used(activity) + cost) as f64 * rank;
        let best = &mut offers.0[group as usize];
        if best.is_none_or(|(other, ..)| owed < other) {
            *best = Some((owed, activity, cost));
        }
    }

    fn choose(&self, desk: &Desk) -> Option<(usize, Activity, u64)> {
        let mut offers = Offers::default();
        if self.is_complete_at != Some(self.knowledge.context.stamp()) {
            let slice = self.slice(Activity::Complete);
            self.offer(
                &mut offers,
                Group::Completion,
                Activity::Complete,
                slice,
                1.0,
            );
        }
        for (index, agent) in self.knowledge.agents.iter().enumerate() {
            self.offer_agent(&mut offers, desk, index, agent);
        }
        let mut ranks = [0.0; 2];
        for (index, clause) in self
            .knowledge
            .clauses
            .iter()
            .enumerate()
            .skip(self.first_clause)
        {
            if self.depth < DEEPEST && self.next_case(index).is_some() {
                let is_goal = clause.fact.is_goal && clause.fact.size == 0;
                let group = if is_goal {
                    Group::GoalCases
                } else {
                    Group::OtherCases
                };
                let rank = &mut ranks[usize::from(is_goal)];
                *rank += 1.0;
                self.offer(
                    &mut offers,
                    group,
                    Activity::Case(index),
                    SMALLEST_SLICE,
                    *rank,
                );
            }
        }
        for index in 0..self.speculations {
            let rank = 3.0 + index as f64;
            self.offer(
                &mut offers,
                Group::Speculation,
                Activity::Pursue(index),
                SMALLEST_SLICE,
                rank,
            );
        }
        const ALL: [Group; GROUPS] = [
            Group::Completion,
            Group::Goals,
            Group::Elimination,
            Group::Hypotheses,
            Group::GoalCases,
            Group::OtherCases,
            Group::Speculation,
            Group::Greedy,
        ];
        let owed = ALL.into_iter().filter_map(|group| {
            let (_, activity, cost) = offers.0[group as usize]?;
            let (share, delay) = group.terms();
            let debt = match activity {
                Activity::Solve(index) => self.knowledge.agents[index].debt(),
                _ => 0,
            };
            let used = self.used_by_group[group as usize] + cost / 2 + debt;
            Some((
                (used as f64 + delay) / share,
                (group as usize, activity, cost),
            ))
        });
        owed.min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, chosen)| chosen)
    }

    fn offer_agent(&self, offers: &mut Offers, desk: &Desk, index: usize, agent: &Agent) {
        let context = &self.knowledge.context;
        let Some(budget) = agent.next_budget(context) else {
            return;
        };
        let solve = Activity::Solve(index);
        match agent.kind {
            Kind::Ground => {}
            Kind::Goal => {
                let rank = 1.0 + f64::from(agent.distance);
                self.offer(offers, Group::Goals, solve, budget, rank);
                let is_open = match self.eliminations.get(&index) {
                    Some(Some(old)) => !old.is_complete || old.forked_at != context.additions,
                    other => other.is_none(),
                };
                if is_open && desk.techniques.has(Technique::Elimination) {
                    let activity = Activity::Eliminate(index);
                    self.offer(
                        offers,
                        Group::Elimination,
                        activity,
                        self.slice(activity),
                        rank,
                    );
                }
            }
            Kind::Unguided if !self.is_greedy && desk.techniques.has(Technique::Speculation) => {
                if self.depth < DEEPEST {
                    let (activity, rank) =
                        (Activity::Speculate(index), 3.0 + self.speculations as f64);
                    let best = &mut offers.0[Group::Speculation as usize];
                    let owed = self.used(activity) as f64
                        + (budget as f64 + tune("NS", 30_000) as f64) * rank;
                    if best.is_none_or(|(other, ..)| owed < other) {
                        *best = Some((owed, activity, budget));
                    }
                }
                if self.may_fork_greedy && desk.techniques.has(Technique::Greed) {
                    self.offer(
                        offers,
                        Group::Speculation,
                        Activity::Letters,
                        SMALLEST_SLICE,
                        3.0,
                    );
                    self.offer(offers, Group::Greedy, Activity::Greedy, SMALLEST_SLICE, 1.0);
                }
            }
            Kind::Disjunctive if self.is_side_proof && agent.distance > 0 => {}
            Kind::Equations | Kind::Disjunctive | Kind::Growing | Kind::Unguided => {
                let rank = 1.0 + f64::from(agent.known.fact.size);
                let owed = (self.used(solve) + budget + agent.debt()) as f64 * rank;
                let best = &mut offers.0[Group::Hypotheses as usize];
                if best.is_none_or(|(other, ..)| owed < other) {
                    *best = Some((owed, solve, budget));
                }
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

    fn perform(
        &mut self,
        desk: &mut Desk<'a>,
        activity: Activity,
        budget: u64,
        stop: Stop,
    ) -> Open {
        match activity {
            Activity::Complete => {
                let context = &mut self.knowledge.context;
                self.is_complete_at = context.completion.run(budget).then(|| context.stamp());
            }
            Activity::Solve(index) => {
                for choice in self.turn(desk, index, stop) {
                    self.knowledge.instantiate(desk, index, choice)?;
                }
            }
            Activity::Eliminate(index) => self.eliminate(desk, index, budget),
            Activity::Case(index) => self.case(desk, index, stop)?,
            Activity::Speculate(index) => {
                for choice in self.turn(desk, index, stop) {
                    let mut fork = self.fork();
                    fork.may_fork_greedy = false;
                    fork.knowledge.instantiate(desk, index, choice)?;
                    self.forks
                        .insert(Activity::Pursue(self.speculations), Some(fork));
                    self.speculations += 1;
                }
            }
            Activity::Pursue(_) => self.advance(desk, activity, stop)?,
            Activity::Letters => {
                if !self.forks.contains_key(&activity) {
                    let mut fork = self.fork();
                    fork.may_fork_greedy = false;
                    let taken = fork.knowledge.instantiate_at_letters(desk, stop)?;
                    self.forks.insert(activity, (taken > 1).then_some(fork));
                }
                self.advance(desk, activity, stop)?;
            }
            Activity::Greedy => {
                if !self.forks.contains_key(&activity) {
                    let mut fork = self.fork();
                    fork.is_greedy = true;
                    fork.knowledge
                        .agents
                        .iter_mut()
                        .for_each(Agent::forget_speculations);
                    self.forks.insert(activity, Some(fork));
                }
                self.advance(desk, activity, stop)?;
            }
        }
        Ok(())
    }

    fn turn(&mut self, desk: &mut Desk<'a>, index: usize, stop: Stop) -> Vec<Choice> {
        let additions = self.knowledge.context.additions;
        let is_fresh =
            |(_, at, spent): &(Pool, u64, u64)| *at == additions && self.spent < 2 * spent;
        if self.knowledge.agents[index].needs_pool() && !self.pool.as_ref().is_some_and(is_fresh) {
            self.pool = Some((
                self.knowledge
                    .pool(desk, (self.spent / 3000).clamp(10, 400) as usize),
                additions,
                self.spent,
            ));
        }
        let empty = Pool::default();
        let pool = self.pool.as_ref().map_or(&empty, |(pool, ..)| pool);
        let Knowledge {
            agents, context, ..
        } = &mut self.knowledge;
        let choices = agents[index].turn(desk, context, pool, stop);
        if tune("TRACE", 0) > u64::from(self.depth) {
            for choice in &choices {
                let values: Vec<_> = choice
                    .values
                    .iter()
                    .map(|v| desk.script.show(v, &context.alphabet))
                    .collect();
                eprintln!(
                    "{:w$}  instance {index} {:?}: {values:?}",
                    "",
                    agents[index].kind,
                    w = 2 * self.depth as usize
                );
            }
        }
        choices
    }

    fn eliminate(&mut self, desk: &mut Desk<'a>, index: usize, budget: u64) {
        let used = self.used(Activity::Eliminate(index));
        let Knowledge {
            agents, context, ..
        } = &mut self.knowledge;
        let agent = &mut agents[index];
        // A fork that lacks later facts is replaced, but only after a fair turn.
        let is_stale = |old: &Elimination| {
            old.forked_at != context.additions && (old.is_complete || 2 * old.spent() >= used)
        };
        if self
            .eliminations
            .get(&index)
            .is_none_or(|old| old.as_ref().is_some_and(is_stale))
        {
            context.charge(500 + context.completion.memory() / 200);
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
        if tune("TRACE", 0) > u64::from(self.depth) {
            eprintln!(
                "  eliminated {:?}",
                formulas
                    .iter()
                    .map(|v| v.as_ref().map(|v| desk.script.show(v, &context.alphabet)))
                    .collect::<Vec<_>>()
            );
        }
        let objects = elimination.objects.clone();
        match formulas.iter().cloned().collect() {
            Some(values) => {
                agent.watch(desk, context, Choice { objects, values });
                self.knowledge.look_again();
            }
            None => agent.add_seed((objects, formulas)),
        }
    }

    fn fork(&mut self) -> Box<Self> {
        let context = &mut self.knowledge.context;
        context.charge(500 + context.completion.memory() / 200);
        Box::new(Self {
            depth: self.depth + 1,
            is_greedy: self.is_greedy,
            may_fork_greedy: self.may_fork_greedy,
            is_side_proof: self.is_side_proof,
            first_clause: self.first_clause,
            ..Self::new(self.knowledge.fork())
        })
    }

    /// One step of a fork. Its contradiction is passed on.
    fn advance(&mut self, desk: &mut Desk<'a>, activity: Activity, stop: Stop) -> Open {
        let Some(Some(fork)) = self.forks.get_mut(&activity) else {
            return Ok(());
        };
        let started = fork.spent;
        let status = fork.step(desk, stop);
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

    fn case(&mut self, desk: &mut Desk<'a>, index: usize, stop: Stop) -> Open {
        let (activity, guard) = (
            Activity::Case(index),
            self.next_case(index).expect("it was offered"),
        );
        let mut result = Ok(());
        if !self.forks.contains_key(&activity) {
            let fact = self.knowledge.clauses[index].fact.clone();
            let mut judge = Judge {
                desk,
                context: &mut self.knowledge.context,
                stop,
                budget: SMALLEST_SLICE,
            };
            if !fact.is_goal && judge.is_known(fact.formula, &fact.scope) {
                self.knowledge.drop_clause(index);
                return Ok(());
            }
            let mut fork = self.fork();
            let clause = &self.knowledge.clauses[index];
            if fact.size > 0 && clause.parts[guard.part].side == Side::Subgoal {
                (fork.is_side_proof, fork.first_clause) = (true, self.knowledge.clauses.len());
            }
            result = fork.knowledge.enter_case(desk, guard);
            self.forks.insert(activity, Some(fork));
        }
        let Err(Closed(contradiction)) = result.and_then(|()| self.advance(desk, activity, stop))
        else {
            return Ok(());
        };
        self.forks.remove(&activity);
        self.knowledge.close_case(desk, guard, contradiction)?;
        if self.knowledge.clauses[index].is_done && self.knowledge.clauses[index].fact.size == 0 {
            // The other forks lack what has just been learnt.
            self.forks.clear();
            self.speculations = 0;
            self.used.clear();
            self.used_by_group = [0; GROUPS];
            for agent in &mut self.knowledge.agents {
                agent.forget_speculations();
            }
        }
        Ok(())
    }
}
