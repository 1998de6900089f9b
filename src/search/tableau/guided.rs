//! The guided search in one branch. Its activities take turns, and each resumes where it stopped.
//!
//! Each activity offers tasks. A task belongs to a [`Group`] with a fixed share of the work, and within
//! a group a task of rank `n` gets `1/n` of what one of rank 1 gets.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Status;
use super::facts::{Closed, Facts, Open, RuleId};
use crate::algebra::Object;
use crate::fair_share::{FairShare, Share};
use crate::search::instances::candidates::Candidates;
use crate::search::instances::instantiator::{ClauseId, Guard};
use crate::search::instances::rule::Choice;
use crate::search::state::AttemptState;
use crate::search::tuning::{self, Group};

/// One kind of thing that a branch can spend work on. Each branch has its own value of each kind.
pub trait Activity<'a>: Send {
    /// Adds the tasks that are worth a step now.
    fn offer(&self, node: &Node<'a>, state: &AttemptState, offers: &mut Vec<Offer>);

    /// Takes one step on a task that [`Self::offer`] has just offered.
    fn step(&mut self, offer: Offer, node: &mut Node<'a>, state: &mut AttemptState<'a>) -> Open;

    /// Drops all forks, since the branch has learnt something that they lack.
    fn restart(&mut self) {}
}

/// Makes the activities of a new branch.
pub type Activities<'a> = fn() -> Vec<Box<dyn Activity<'a> + 'a>>;

/// What a task works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Task {
    /// The one task of its kind in its group.
    Whole,
    /// The instances at the skew parts of the idempotents.
    Skews,
    Rule(RuleId),
    Clause(ClauseId),
    /// A disequation of a clause, which is supposed in order to divide by it.
    Disequation(Guard),
    /// A topic of the theory, by its position, and the depth of its round.
    Topic(usize, usize),
    /// The object that a diagram chase starts from.
    Object(Object),
    /// The fork that the activity made as its `n`th.
    Fork(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub group: Group,
    pub task: Task,
    pub rank: usize,
    /// The budget of the step.
    pub cost: u64,
    /// An estimate of the work that the task causes elsewhere.
    pub debt: u64,
    /// How much later than the others of its group the task is due.
    pub delay: u64,
}

impl Offer {
    /// An offer with the smallest budget. That suits a step of a fork, which chooses its own.
    pub fn new(group: Group, task: Task, rank: usize) -> Self {
        Self { group, task, rank, cost: tuning::ACTIVITY_SLICES.0, debt: 0, delay: 0 }
    }
}

/// How a branch treats instances that name new operators. Each new operator multiplies the words
/// that the solver must go through, so such an instance may do more harm than good.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Stance {
    /// The branch takes those that a premise picks out, and forks in every way for the unguided ones.
    #[default]
    Main,
    /// The branch lies in a fork for some unguided instances. It forks only for single further ones.
    Speculative,
    /// The branch takes all of them itself.
    Greedy,
    /// The branch was made to try certain instances, and takes no more unguided ones.
    Sated,
    /// The branch forks for each one that has a premise, and takes no unguided ones.
    Cautious,
    /// The branch has a short life, in which it draws equations from one instance. It never forks.
    Probing,
}

/// What a branch is for.
#[derive(Clone, Copy, Default)]
pub struct Role {
    pub stance: Stance,
    /// How many forks the branch lies in.
    pub depth: u32,
    /// Set in a proof of the premise of a hypothesis. Such a proof splits only the clauses from this
    /// one on, since the branch that wants the premise splits the older ones.
    pub side_proof: Option<ClauseId>,
    /// How many such proofs the branch lies in.
    pub side_depth: u32,
}

/// The part of a branch that its activities share.
pub struct Node<'a> {
    pub facts: Facts<'a>,
    pub role: Role,
    /// An activity sets this to have all activities restarted after its step.
    pub wants_restart: bool,
    /// The candidate terms, with the count of additions and the work when they were collected.
    candidates: Option<(Arc<Candidates>, u64, u64)>,
    activities: Activities<'a>,
    tasks: FairShare<(Group, Task)>,
    /// How many forks the activities hold.
    forks: usize,
    spent: u64,
}

pub struct Branch<'a> {
    node: Node<'a>,
    activities: Vec<Box<dyn Activity<'a> + 'a>>,
    groups: FairShare<Group>,
}

impl<'a> Branch<'a> {
    pub fn new(facts: Facts<'a>, activities: Activities<'a>) -> Self {
        Self {
            node: Node {
                facts,
                role: Role::default(),
                wants_restart: false,
                candidates: None,
                activities,
                tasks: FairShare::default(),
                forks: 0,
                spent: 0,
            },
            activities: activities(),
            groups: FairShare::default(),
        }
    }

    pub fn spent(&self) -> u64 {
        self.node.spent
    }

    pub fn facts(&self) -> &Facts<'a> {
        &self.node.facts
    }

    pub fn into_facts(self) -> Facts<'a> {
        self.node.facts
    }

    pub fn step(&mut self, state: &mut AttemptState<'a>) -> Status {
        let started = self.facts().ideal.work();
        let mut chosen = None;
        let result = self.node.facts.digest(state).and_then(|()| {
            chosen = self.choose(state);
            if let Some((activity, offer)) = chosen {
                self.activities[activity].step(offer, &mut self.node, state)?;
            }
            self.node.facts.digest(state)
        });
        let node = &mut self.node;
        if std::mem::take(&mut node.wants_restart) {
            self.activities.iter_mut().for_each(|activity| activity.restart());
            (self.groups, node.tasks, node.forks) = Default::default();
        }
        // Collecting the offers takes time for each rule, clause and fork.
        let listed = node.facts.instantiators.len() + node.facts.clauses.len() + node.forks;
        let work = node.facts.ideal.work() - started + 30 + 2 * listed as u64;
        node.spent += work;
        match (result, chosen) {
            (Err(Closed(contradiction)), _) => Status::Closed(contradiction),
            (Ok(()), None) => Status::Idle,
            (Ok(()), Some((_, offer))) => {
                self.groups.record(offer.group, work);
                node.tasks.record((offer.group, offer.task), work);
                Status::Working
            }
        }
    }

    /// Finds the task that is due first in each group, and of those the one whose group is due first.
    fn choose(&self, state: &AttemptState) -> Option<(usize, Offer)> {
        let (mut all, mut own) = (Vec::new(), Vec::new());
        for (index, activity) in self.activities.iter().enumerate() {
            activity.offer(&self.node, state, &mut own);
            all.extend(own.drain(..).map(|offer| (index, offer)));
        }
        if self.node.role.stance == Stance::Probing {
            all.retain(|(_, offer)| matches!(offer.group, Group::Completion | Group::Hypotheses));
        }
        all.sort_by_key(|(_, offer)| offer.group);
        let firsts = all.chunk_by(|a, b| a.1.group == b.1.group).filter_map(|group| {
            self.node.tasks.next(group, |(_, offer)| {
                let share = Share { price: offer.rank as f64, delay: offer.delay as f64 };
                ((offer.group, offer.task), share, offer.cost + offer.debt)
            })
        });
        let next = self.groups.next(firsts, |(_, offer)| {
            (offer.group, offer.group.share(), offer.cost / 2 + offer.debt)
        });
        next.copied()
    }
}

impl<'a> Node<'a> {
    /// The work that the branch has had.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// The work that a task has had.
    pub fn used(&self, group: Group, task: Task) -> u64 {
        self.tasks.used((group, task))
    }

    /// An offer for a task that can be paused anywhere. Its slices grow with its total.
    pub fn slice(&self, group: Group, task: Task, rank: usize) -> Offer {
        let (least, most) = tuning::ACTIVITY_SLICES;
        let cost = (self.used(group, task) / 4).clamp(least, most);
        Offer { cost, ..Offer::new(group, task, rank) }
    }

    /// What a new fork is taken to cost. A large basis makes forks rarer, since each holds a copy.
    pub fn fork_cost(&self) -> u64 {
        tuning::FORK_COST.max(self.facts.ideal.completion.memory() as u64 / 4)
    }

    /// Gives a rule its next turn, and returns the instances that it proposes.
    pub fn turn(&mut self, state: &mut AttemptState<'a>, rule: RuleId) -> Vec<Choice> {
        let candidates = match self.facts.instantiators[rule].needs_candidates() {
            true => self.candidates(state),
            false => self.candidates.as_ref().map(|(all, ..)| Arc::clone(all)).unwrap_or_default(),
        };
        self.facts.instantiators[rule].turn(state, &mut self.facts.ideal, &candidates)
    }

    /// The candidate terms. They are collected again after a new fact, or once the work has doubled.
    pub fn candidates(&mut self, state: &mut AttemptState<'a>) -> Arc<Candidates> {
        let additions = self.facts.ideal.additions;
        self.candidates.take_if(|(_, at, spent)| *at != additions || self.spent >= 2 * *spent);
        let (all, ..) = self.candidates.get_or_insert_with(|| {
            let most = (self.spent / 3000).clamp(tuning::CANDIDATES.0, tuning::CANDIDATES.1);
            (Arc::new(self.facts.candidates(state, most as usize)), additions, self.spent)
        });
        Arc::clone(all)
    }

    /// Makes a branch below this one. `facts` is a fork of this one's facts.
    pub fn below(&self, facts: Facts<'a>, role: Role) -> Box<Branch<'a>> {
        let mut branch = Branch::new(facts, self.activities);
        branch.node.role = Role { depth: self.role.depth + 1, ..role };
        Box::new(branch)
    }

    /// The role of this branch, with another stance.
    pub fn with_stance(&self, stance: Stance) -> Role {
        Role { stance, ..self.role }
    }
}

/// The forks of one activity. `None` marks a fork that has run out of things to try.
#[derive(Default)]
pub struct Forks<'a>(FxHashMap<Task, Option<Box<Branch<'a>>>>);

impl<'a> Forks<'a> {
    pub fn has(&self, task: Task) -> bool {
        self.0.contains_key(&task)
    }

    pub fn is_exhausted(&self, task: Task) -> bool {
        matches!(self.0.get(&task), Some(None))
    }

    pub fn insert(&mut self, node: &mut Node, task: Task, fork: Option<Box<Branch<'a>>>) {
        let old = self.0.insert(task, fork);
        debug_assert!(old.is_none(), "a task has one fork");
        node.forks += 1;
    }

    pub fn remove(&mut self, node: &mut Node, task: Task) {
        node.forks -= usize::from(self.0.remove(&task).is_some());
    }

    /// Takes one step in a fork, at the cost of `node`. Passes its contradiction on.
    pub fn advance(&mut self, node: &mut Node, state: &mut AttemptState<'a>, task: Task) -> Open {
        let Some(Some(fork)) = self.0.get_mut(&task) else {
            return Ok(());
        };
        let started = fork.spent();
        let status = fork.step(state);
        node.facts.ideal.charge((fork.spent() - started) as usize);
        match status {
            Status::Closed(contradiction) => return Err(Closed(contradiction)),
            Status::Idle => drop(self.0.insert(task, None)),
            Status::Working => {}
        }
        Ok(())
    }
}
