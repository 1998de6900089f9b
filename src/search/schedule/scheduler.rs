//! Shares work among the attempts at a theorem's problems and the search for a
//! counterexample, on one thread or several.
//!
//! Each task has a weight and a delay; the task that is owed most runs next, and is
//! resumed where it stopped. An easy theorem is settled before a second thread starts.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Condvar, Mutex, MutexGuard};

use kernel::counterexample::{self, Counterexample};
use kernel::statement::{Formula, Statement};

use super::attempt::Attempt;
use super::plan::{Aim, Plan};
use super::portfolio;
use crate::fair_share::{FairShare, Share};
use crate::refute::Refuter;
use crate::search::proof::EntryId;
use crate::search::tableau::Status;
use crate::search::tableau::problem::{Problem, Variant};
use crate::search::technique::{Technique, Techniques};
use crate::search::{Outcome, Progress, Settings, tuning};
use crate::statement::Part;
use crate::stop::{Limits, Reason};

const STACK_SIZE: usize = 32 << 20;

enum Job<'a> {
    Unstarted(Problem<'a>, Variant),
    Proving(Box<Attempt<'a>>),
    Refuting(Box<Refuter<'a>>),
    Refuted(Counterexample),
}

/// What a slice of work came to.
enum Report<'a> {
    Paused(Job<'a>),
    Idle(Option<Job<'a>>),
    Solved(Box<Attempt<'a>>, EntryId),
    Refuted(Counterexample),
}

struct Task<'a> {
    /// `None` for the search for a counterexample.
    aim: Option<Aim>,
    /// `None` while a thread has it.
    job: Option<Job<'a>>,
    is_idle: bool,
    obsolete: Arc<AtomicBool>,
    share: Share,
    /// How much the memory of the process has grown during its slices.
    bytes: usize,
}

/// What the threads share, under one lock.
struct Board<'a> {
    plan: Plan<'a>,
    tasks: Vec<Task<'a>>,
    /// The work that each task has had, by its position.
    shares: FairShare<usize>,
    counterexample: Option<Counterexample>,
    running: usize,
    work: u64,
    /// The growth of memory at which an attempt is given up.
    memory_allowance: usize,
    has_shed: bool,
    end: Option<Reason>,
}

pub struct Scheduler<'a> {
    statement: &'a Statement,
    settings: &'a Settings,
    techniques: Techniques<'a>,
    limits: &'a Limits<'a>,
    observe: &'a (dyn Fn(Progress) + Sync),
    board: Mutex<Board<'a>>,
    changed: Condvar,
}

impl<'a> Scheduler<'a> {
    /// The search starts from `common`, which has `statement` entry by entry.
    pub fn new(
        statement: &'a Statement,
        common: Problem<'a>,
        settings: &'a Settings,
        limits: &'a Limits<'a>,
        observe: &'a (dyn Fn(Progress) + Sync),
    ) -> Self {
        let techniques = Techniques { without: &settings.without };
        let entrywise = common.statement;
        let mut board = Board {
            plan: Plan::new(common),
            tasks: Vec::new(),
            shares: FairShare::default(),
            counterexample: None,
            running: 0,
            work: 0,
            memory_allowance: settings.timeout.map_or(usize::MAX, tuning::memory_allowance),
            has_shed: false,
            end: None,
        };
        board.pose(techniques);
        if techniques.has(Technique::REFUTER) {
            let job = Job::Refuting(Box::new(Refuter::new(entrywise)));
            board.add(None, job, tuning::REFUTERS[usize::from(statement.is_extended())]);
        }
        Self {
            statement,
            settings,
            techniques,
            limits,
            observe,
            board: Mutex::new(board),
            changed: Condvar::new(),
        }
    }

    pub fn run(self) -> Outcome {
        if !self.work(tuning::SOLO_WORK) {
            std::thread::scope(|scope| {
                for _ in 1..self.settings.jobs {
                    // With no thread to be had, this one does all the work.
                    let builder = std::thread::Builder::new().stack_size(STACK_SIZE);
                    _ = builder.spawn_scoped(scope, || self.work(u64::MAX));
                }
                self.work(u64::MAX);
            });
        }
        let board = self.board.into_inner().unwrap_or_else(|poison| poison.into_inner());
        board.outcome()
    }

    fn lock(&self) -> MutexGuard<'_, Board<'a>> {
        self.board.lock().unwrap_or_else(|poison| poison.into_inner())
    }

    /// Runs tasks until `pause_at` work has been done. Returns whether the search is over.
    fn work(&self, pause_at: u64) -> bool {
        let mut board = self.lock();
        loop {
            let is_spent = self.settings.work.is_some_and(|work| board.work >= work);
            let limit = self.limits.reached().or(is_spent.then_some(Reason::Work));
            board.end = board.end.or(limit);
            if board.is_over() {
                board.tasks.iter().for_each(|task| task.obsolete.store(true, Relaxed));
                self.changed.notify_all();
                return true;
            }
            if board.work >= pause_at {
                return false;
            }
            let Some(index) = board.next() else {
                if board.running == 0 {
                    // A longer time limit allows more memory, and so the attempts that were given up.
                    board.end = Some(if board.has_shed { Reason::Time } else { Reason::Exhausted });
                } else {
                    // The clock is read again even if the running task never reports.
                    let patience = std::time::Duration::from_millis(20);
                    board = self
                        .changed
                        .wait_timeout(board, patience)
                        .unwrap_or_else(|p| p.into_inner())
                        .0;
                }
                continue;
            };
            let (least, most) = tuning::TASK_SLICES;
            let slice = (board.shares.used(index) / 4).clamp(least, most);
            let task = &mut board.tasks[index];
            let job = task.job.take().expect("it was ready");
            let obsolete = Arc::clone(&task.obsolete);
            board.running += 1;
            let grown = self.limits.growth();
            let ceiling = board.memory_allowance.max(grown).saturating_add(tuning::SLICE_MEMORY);
            drop(board);
            let performed =
                catch_unwind(AssertUnwindSafe(|| self.perform(job, (slice, ceiling), &obsolete)));
            board = self.lock();
            board.running -= 1;
            let (report, work) = performed.unwrap_or_else(|fault| {
                // The other threads must not wait for this one.
                board.end = Some(Reason::Cancelled);
                resume_unwind(fault)
            });
            board.record(index, report, work, self.techniques);
            board.tasks[index].bytes += self.limits.growth().saturating_sub(grown);
            board.shed(self.limits.growth());
            (self.observe)(board.progress());
            self.changed.notify_all();
        }
    }

    /// Runs one slice of a job. An interrupted job is never resumed: the search is over, or the job is obsolete.
    /// An attempt becomes obsolete if the memory grows past `ceiling`.
    fn perform(
        &self,
        mut job: Job<'a>,
        (slice, ceiling): (u64, usize),
        obsolete: &AtomicBool,
    ) -> (Report<'a>, u64) {
        let is_attempt = matches!(job, Job::Proving(_));
        let is_due = || {
            if is_attempt && self.limits.growth() > ceiling {
                obsolete.store(true, Relaxed);
            }
            obsolete.load(Relaxed) || self.limits.reached().is_some()
        };
        let before = job.spent();
        let status = kernel::interrupt::until(&is_due, || self.advance(&mut job, slice));
        let work = match job {
            Job::Refuting(_) => slice,
            _ => job.spent() - before,
        };
        let report = match (status, job) {
            (_, Job::Refuted(found)) => return (Report::Refuted(found), slice),
            (Some(Status::Closed(at)), Job::Proving(attempt)) => Report::Solved(attempt, at),
            (Some(Status::Working), job) => Report::Paused(job),
            (_, job @ (Job::Proving(_) | Job::Refuting(_))) => Report::Idle(Some(job)),
            _ => Report::Idle(None),
        };
        (report, work)
    }

    fn advance(&self, job: &mut Job<'a>, slice: u64) -> Status {
        match job {
            Job::Unstarted(problem, variant)
                if portfolio::is_distinct(problem, *variant, self.techniques) =>
            {
                *job = Job::Proving(Box::new(Attempt::new(problem, *variant, self.techniques)));
                self.advance(job, slice)
            }
            Job::Proving(attempt) => attempt.run(slice),
            Job::Refuting(refuter) => {
                let is_valid =
                    |found: &Counterexample| counterexample::check(self.statement, found).is_ok();
                match refuter.run(slice).filter(is_valid) {
                    Some(found) => *job = Job::Refuted(found),
                    None if !refuter.is_exhausted() => return Status::Working,
                    None => {}
                }
                Status::Idle
            }
            Job::Unstarted(..) | Job::Refuted(_) => Status::Idle,
        }
    }
}

impl Job<'_> {
    fn spent(&self) -> u64 {
        match self {
            Job::Proving(attempt) => attempt.spent(),
            _ => 0,
        }
    }
}

impl<'a> Board<'a> {
    fn add(&mut self, aim: Option<Aim>, job: Job<'a>, share: Share) {
        self.tasks.push(Task {
            aim,
            job: Some(job),
            is_idle: false,
            obsolete: Arc::default(),
            share,
            bytes: 0,
        });
    }

    fn pose(&mut self, techniques: Techniques) {
        for (aim, is_optional) in self.plan.new_aims(techniques.has(Technique::IMPLICATION_GRAPH)) {
            let problem = self.plan.problem(&aim);
            for (variant, share) in portfolio::variants(&problem, is_optional, techniques) {
                let job = Job::Unstarted(problem.clone(), variant);
                self.add(Some(aim.clone()), job, share);
            }
        }
    }

    fn is_over(&self) -> bool {
        self.end.is_some() || self.plan.is_proved() || self.counterexample.is_some()
    }

    fn next(&self) -> Option<usize> {
        let ready = self.tasks.iter().enumerate().filter(|(_, t)| t.job.is_some() && !t.is_idle);
        let next = self.shares.next(ready, |&(index, task)| (index, task.share, 0));
        next.map(|(index, _)| index)
    }

    fn record(&mut self, index: usize, report: Report<'a>, work: u64, techniques: Techniques) {
        self.work += work;
        self.shares.record(index, work);
        let task = &mut self.tasks[index];
        match report {
            Report::Paused(_) | Report::Idle(_)
                if task.obsolete.load(Relaxed) && self.end.is_none() => {}
            Report::Paused(job) => task.job = Some(job),
            Report::Idle(job) => (task.job, task.is_idle) = (job, true),
            Report::Refuted(found) => self.counterexample = Some(found),
            Report::Solved(attempt, contradiction) => {
                let aim = task.aim.clone().expect("an attempt has an aim");
                self.plan.solved(&aim, &attempt.into_log(), contradiction);
                if self.plan.is_proved() {
                    return;
                }
                for task in self.tasks.iter_mut().filter(|task| !task.obsolete.load(Relaxed)) {
                    if task.aim.as_ref().is_some_and(|aim| !self.plan.is_wanted(aim)) {
                        task.obsolete.store(true, Relaxed);
                        task.job = None;
                    }
                }
                self.pose(techniques);
            }
        }
    }

    /// Gives up the largest attempt, if the memory has grown too much. The others then use its memory, so
    /// the allowance rises only a little.
    fn shed(&mut self, grown: usize) {
        if grown <= self.memory_allowance {
            return;
        }
        let live =
            self.tasks.iter_mut().filter(|task| task.aim.is_some() && !task.obsolete.load(Relaxed));
        if let Some(task) = live.max_by_key(|task| task.bytes) {
            task.obsolete.store(true, Relaxed);
            task.job = None;
        }
        (self.memory_allowance, self.has_shed) = (grown + grown / 16, true);
    }

    fn progress(&self) -> Progress {
        let (settled, parts) = self.plan.progress();
        Progress { work: self.work, settled, parts }
    }

    fn outcome(self) -> Outcome {
        if self.plan.is_proved() {
            return Outcome::Proof(self.plan.into_proof());
        }
        if let Some(counterexample) = self.counterexample {
            return Outcome::Counterexample(counterexample);
        }
        let links = self.plan.links().into_iter();
        let mut parts: Vec<(Part, bool)> =
            links.map(|(from, to, known)| (Part::Implication(from, to), known)).collect();
        let attempts = self.tasks.iter().filter_map(|task| match &task.job {
            Some(Job::Proving(attempt)) if parts.is_empty() => Some(attempt.goal_parts()),
            _ => None,
        });
        let best =
            attempts.max_by_key(|parts| (parts.iter().filter(|part| part.1).count(), parts.len()));
        let show = |(part, known): (&Formula, bool)| (Part::Formula(part.clone()), known);
        parts.extend(best.into_iter().flatten().map(show));
        let those = |wanted| {
            parts.iter().filter(|part| part.1 == wanted).map(|part| part.0.clone()).collect()
        };
        Outcome::Unknown {
            reason: self.end.unwrap_or(Reason::Exhausted),
            proved: those(true),
            open: those(false),
            is_independent: (self.tasks.iter()).any(
                |task| matches!(&task.job, Some(Job::Refuting(own)) if own.has_axiomatic_model()),
            ),
        }
    }
}
