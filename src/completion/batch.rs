//! Decides when the tasks of a degree are worth reducing together, and does so.
//!
//! Tasks are reduced one by one until they prove costly. Then matrices take the
//! rest, one for each multidegree, since those share no words. Where no derivation
//! is wanted, their rows become the new rules. Otherwise they only pick the few
//! tasks that give something new, to be reduced exactly.
//!
//! Invariant: a task that reduces to zero modulo a prime is dropped only if that prime is the
//! characteristic, or the settings allow a probable result. Otherwise it is postponed.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use itertools::Itertools;

use super::basis::Basis;
use super::domain::Domain;
use super::element::{Element, Origin};
use super::matrix::{self, Builder, Finder, Matrix, Selection, Watch};
use super::queue::Task;
use super::{Completion, Terms, Threads, primes};
use crate::algebra::{Letter, Sort, Word};

/// The fewest tasks that make a batch, unless the last one was dense.
const FEWEST: usize = 4;

/// The most tasks in a batch, with a watch and without.
const MOST: [usize; 2] = [1 << 20, 512];

/// The mean work per task above which a matrix is faster than reducing one by one.
const COSTLY: u64 = 400;

/// The work before the first batch, so that small results never rely on primes.
pub const WARM_UP: u64 = 300_000;

/// The work that a batch may take even when less than this is left of the budget.
const ALLOWANCE: u64 = 200_000;

/// The number of degrees by which a task is postponed if it gives no new row modulo a prime.
const WAIT: u64 = 2;

/// Measurements that choose how to reduce: one by one, in parallel, or in matrices.
#[derive(Clone, Default)]
pub struct Pace {
    /// The number of tasks of the current degree that were reduced without a matrix, and their work.
    pub tasks: u64,
    pub work: u64,
    /// Whether the last batch was so costly per task that reductions now go straight to matrices.
    pub dense: bool,
    /// The work of the last batch.
    pub last_batch: u64,
    /// How many tasks survived the last parallel pass, and how many rules had been created by then.
    pub last_sifting: (usize, usize),
    /// Whether a parallel pass has left far more remainders than became rules.
    pub is_repetitive: bool,
}

impl Pace {
    pub fn start_degree(&mut self) {
        (self.tasks, self.work) = (0, 0);
    }

    /// Whether enough tasks were tried to tell that they are cheap.
    pub fn is_known(&self) -> bool {
        self.tasks >= 16
    }
}

struct Job {
    multidegree: u64,
    /// The overlap word of the pair, or the leading word of the element.
    word: Word,
    task: Task,
}

/// The result of a matrix. The number says how many tasks, from the first on, it has dealt with.
enum Outcome {
    /// The tasks' remainders span these monic rows, which are sorted by decreasing leading word.
    Rows(usize, Vec<(Terms, Sort)>),
    /// The tasks at these positions have linearly independent remainders modulo a prime.
    Independent(usize, Vec<u32>),
    /// The tasks have to be reduced one by one.
    Failed(usize),
}

/// What the matrices of one batch share.
struct Batch<'a> {
    completion: &'a Completion,
    watch: Option<Watch<'a>>,
    allowance: u64,
    finder: Option<Finder>,
    work: AtomicU64,
    /// The bytes of the result rows so far.
    held: AtomicUsize,
}

impl Completion {
    pub(super) fn wants_matrices(&self) -> bool {
        let costly = self.work > WARM_UP && self.pace.work > COSTLY * (self.pace.tasks + 10);
        self.settings.matrices.unwrap_or((costly || self.pace.dense) && !self.basis.is_binomial())
            && self.queue.tasks() >= if self.pace.dense { 1 } else { FEWEST }
            && (self.trusts_primes() || self.settings.postpone)
            && self.basis.is_monic()
    }

    /// Whether a task that reduces to zero modulo a prime may be dropped.
    fn trusts_primes(&self) -> bool {
        match self.basis.domain {
            Domain::Integers => false,
            Domain::Rationals => self.settings.probable,
            Domain::Modulo(_) => true,
        }
    }

    /// Whether the rows of a matrix become rules.
    fn is_direct(&self) -> bool {
        self.trusts_primes() && self.settings.lifts && !self.settings.derivations
    }

    /// Reduces a batch of tasks. With a `watch` it is as large as is efficient, and without
    /// one it keeps near the deadline.
    pub(super) fn reduce_batch(&mut self, deadline: u64, watch: Option<Watch>) {
        let tasks = self.queue.pop_tasks(MOST[usize::from(watch.is_none())]);
        self.work += 20 * tasks.len() as u64;
        let mut jobs: Vec<Job> =
            tasks.into_iter().filter_map(|task| Job::new(&self.basis, task)).collect();
        // Rows with similar words need the same reducers, so they should share a block of lanes.
        jobs.sort_by(|a, b| (a.multidegree, &a.word).cmp(&(b.multidegree, &b.word)));
        if jobs.is_empty() {
            return;
        }
        let groups: Vec<&[Job]> = jobs.chunk_by(|a, b| a.multidegree == b.multidegree).collect();
        let batch = Batch::new(self, deadline, watch);
        let outcomes = self.settings.threads.map(&groups, |group| batch.reduce(group));
        let work = batch.work.into_inner();
        self.work += work;
        self.pace.last_batch = work;
        let threshold = if self.pace.dense { COSTLY } else { 4 * COSTLY };
        let dense = work > threshold * jobs.len() as u64;
        self.pace.dense = self.is_direct() && self.settings.matrices.unwrap_or(dense);
        self.probable |= self.trusts_primes() && self.basis.domain == Domain::Rationals;
        for (group, outcome) in groups.into_iter().zip(outcomes) {
            self.conclude(group, outcome);
        }
    }

    /// Reduces the tails of all stale rules in one matrix. If that fails, they are reduced one by one.
    pub(super) fn refresh_batch(&mut self, deadline: u64, watch: Option<Watch>) {
        let basis = &*self.basis;
        let owner = |word: &[Letter]| basis.forward.find(word).map(|at| at.rule);
        let ids = self.stale.iter().copied().sorted().dedup();
        let ids =
            ids.filter(|&id| basis.get(id).is_some_and(|rule| owner(rule.lead()) == Some(id)));
        let elements: Vec<Element> = ids.map(|id| basis.rule(id).element.clone()).collect();
        let batch = Batch::new(self, deadline, watch);
        let mut builder = batch.builder();
        elements.iter().for_each(|element| builder.keep_lead(element));
        let whole = elements
            .iter()
            .all(|element| builder.add_element(element, &|builder| batch.is_full(builder)));
        let work = builder.work();
        let outcome = whole.then(|| batch.solve(&builder.finish())).flatten();
        self.work += work + batch.work.into_inner();
        let Some(Outcome::Rows(_, rows)) = outcome else {
            self.pace.dense = false;
            return;
        };
        self.stale.clear();
        self.version += 1;
        let basis = Arc::make_mut(&mut self.basis);
        for (terms, sort) in rows {
            let id = basis.forward.find(terms.lead()).expect("a row keeps its leading word").rule;
            basis.replace(id, Element::new(terms, sort, Origin::Forgotten), false);
        }
    }

    /// Whether even retired rules and tails are better reduced by matrices.
    pub(super) fn is_dense(&self) -> bool {
        self.pace.dense && self.settings.matrices != Some(false) && self.basis.is_monic()
    }

    /// Makes rules of a matrix's rows, and puts the tasks that still need reducing back in the queue.
    fn conclude(&mut self, jobs: &[Job], outcome: Outcome) {
        let (Outcome::Rows(taken, _) | Outcome::Independent(taken, _) | Outcome::Failed(taken)) =
            outcome;
        let mut tasks = jobs.iter().map(|job| job.task.clone());
        for (input, task) in (0..).zip(tasks.by_ref().take(taken)) {
            match &outcome {
                Outcome::Rows(..) => {}
                Outcome::Independent(_, inputs) if inputs.binary_search(&input).is_err() => {
                    if !self.trusts_primes() {
                        self.queue.push_single(self.degree + WAIT, task);
                    }
                }
                _ => self.queue.push_single(self.degree, task),
            }
        }
        tasks.for_each(|task| self.queue.push_task(self.degree, task));
        let Outcome::Rows(_, rows) = outcome else {
            return;
        };
        // Smallest first: a row that an earlier one makes reducible goes back to the queue.
        for (terms, sort) in rows.into_iter().rev() {
            let element = Element::new(terms, sort, Origin::Forgotten);
            match self.basis.forward.find(element.terms().lead()) {
                None => self.adopt(element),
                Some(_) => self.queue.push_task(self.degree, Task::Element(element)),
            }
        }
    }
}

impl Job {
    fn new(basis: &Basis, task: Task) -> Option<Self> {
        let word = match &task {
            Task::Pair(pair) => pair.word(basis)?,
            Task::Element(element) => element.terms().lead().into(),
        };
        let multidegree = basis.alphabet.multidegree(&word);
        Some(Self { multidegree, word, task })
    }
}

impl<'a> Batch<'a> {
    fn new(completion: &'a Completion, deadline: u64, watch: Option<Watch<'a>>) -> Self {
        let budget = deadline.saturating_sub(completion.work).max(ALLOWANCE);
        // A finder is set up only if that takes little time beside a batch like the last.
        let most = completion.pace.last_batch / 2;
        Self {
            finder: completion.is_direct().then(|| Finder::new(&completion.basis, most)).flatten(),
            completion,
            watch,
            allowance: if watch.is_some() { u64::MAX } else { budget },
            work: AtomicU64::new(0),
            held: AtomicUsize::new(0),
        }
    }

    fn reduce(&self, jobs: &[Job]) -> Outcome {
        if self.work.load(Relaxed) > self.allowance || self.stops(0) {
            return Outcome::Failed(0);
        }
        let matrix = self.build(jobs);
        // A task that is too large for a matrix of its own is left to the reducer, which can pause.
        let outcome = (matrix.rows() > 0).then(|| self.solve(&matrix)).flatten();
        if let Some(Outcome::Rows(_, rows)) = &outcome {
            self.held.fetch_add(rows.iter().map(|(terms, _)| terms.memory()).sum(), Relaxed);
        }
        outcome.unwrap_or(Outcome::Failed(matrix.rows().max(1)))
    }

    fn stops(&self, bytes: usize) -> bool {
        self.watch.is_some_and(|watch| watch(bytes + self.held.load(Relaxed)))
    }

    fn is_full(&self, builder: &Builder) -> bool {
        builder.memory() > self.completion.settings.matrix_memory
            || builder.work() > self.allowance
            || self.stops(builder.memory())
    }

    fn builder(&self) -> Builder<'_> {
        Builder::new(&self.completion.basis, self.finder.as_ref())
    }

    fn build(&self, jobs: &[Job]) -> Matrix {
        let stop = |builder: &Builder| self.is_full(builder);
        let mut builder = self.builder();
        for (rows, job) in (0..).zip(jobs) {
            // Elimination costs more with each row, so the work of building is scaled to estimate it.
            let added = builder.work() * (1 + rows / 128) < self.allowance
                && match &job.task {
                    Task::Element(element) => builder.add_element(element, &stop),
                    Task::Pair(pair) => builder.add_pair(*pair, &job.word, &stop),
                };
            if !added {
                break;
            }
        }
        self.work.fetch_add(builder.work(), Relaxed);
        builder.finish()
    }

    fn solve(&self, matrix: &Matrix) -> Option<Outcome> {
        let Completion { settings, basis, .. } = self.completion;
        let threads = if matrix.is_large() { settings.threads } else { Threads::ONE };
        let direct = self.completion.is_direct();
        let watch = |bytes| self.stops(bytes);
        let prime = match basis.domain {
            Domain::Rationals if direct => {
                let mut work = 0;
                let rows = matrix::lift(matrix, settings.seed, threads, &watch, &mut work);
                self.work.fetch_add(work, Relaxed);
                return Some(Outcome::Rows(matrix.rows(), rows?));
            }
            Domain::Modulo(prime) => prime,
            _ => primes(settings.seed).next()?,
        };
        let echelon = matrix::echelon(matrix, prime, Selection::All, threads, &watch)?;
        self.work.fetch_add(echelon.work, Relaxed);
        if !direct {
            let mut independent = echelon.independent;
            // The dependent tasks are dropped for good, so a second prime must confirm them.
            if basis.domain == Domain::Rationals && settings.probable {
                let second = primes(settings.seed).nth(1)?;
                let other = matrix::echelon(matrix, second, Selection::All, threads, &watch)?;
                self.work.fetch_add(other.work, Relaxed);
                independent = independent.into_iter().merge(other.independent).dedup().collect();
            }
            return Some(Outcome::Independent(matrix.rows(), independent));
        }
        let rows = echelon.rows.iter().map(|row| {
            matrix.terms(&row.columns, row.values.iter().map(|&value| prime.signed(value).into()))
        });
        Some(Outcome::Rows(matrix.rows(), rows.collect()))
    }
}
