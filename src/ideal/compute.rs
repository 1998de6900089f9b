//! Runs a completion in slices, until it is complete or meets a limit.
//!
//! Invariant: whatever stops it, the elements lie in the ideal and generate all of
//! it, except for generators above the highest degree.

use std::hash::{BuildHasher, RandomState};
use std::ops::ControlFlow;
use std::time::Duration;

use itertools::Itertools;

use super::images::Images;
use super::warden::{Observer, SLICE, Warden, is_complete};
use super::{Basis, Ideal, Limit};
use crate::completion::{Completion, Domain, Element, Settings, Threads, Watch};
use crate::stop::{Limits, UNCANCELLED};

/// The work after which a normal form is given up: about a minute.
const PATIENCE: u64 = 5_000_000_000;

/// The least time that is allowed for interreducing a partial basis after a limit is reached.
const WINDING_UP: Duration = Duration::from_millis(30);

/// Once a coefficient has more bits than this, whole completions modulo primes run alongside.
const SWOLLEN: usize = 200;

/// Limits and means for computing a basis. By default there is no limit, and a basis may be
/// infinite: set one, or stop the computation from [`Ideal::basis_observed`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Generators and overlaps of a higher weighted degree are left out.
    pub max_degree: Option<u32>,
    /// Stop after about this long.
    pub time: Option<Duration>,
    /// Stop when the computation, or the whole process, has about this many bytes.
    pub memory: Option<usize>,
    /// The number of threads. By default, one for each core.
    pub threads: Option<usize>,
    /// Keep what [`Basis::cofactors`] needs.
    pub cofactors: bool,
    /// Over the rationals, never rely on primes. This can be far slower.
    pub exact: bool,
    /// Prove a basis right that was lifted from primes. It stays [probable](Basis::is_probable) only
    /// if a limit is reached first.
    pub verify: bool,
    /// Fixes the primes, which are otherwise drawn anew for each computation.
    pub seed: Option<u64>,
}

/// How far a computation has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The degree of the overlaps that are being reduced.
    pub degree: u64,
    /// The number of elements so far.
    pub elements: usize,
    /// The approximate number of bytes in use.
    pub memory: usize,
}

enum Slice {
    Paused,
    Done(Option<Limit>),
    /// The completions modulo primes were lifted to this basis over the rationals.
    Lifted(Box<Completion>, Option<Limit>),
}

impl Ideal {
    /// The reduced Gröbner basis, or as much of it as the limits allow.
    pub fn basis(&self, options: &Options) -> Basis {
        self.basis_observed(options, |_| ControlFlow::Continue(()))
    }

    /// Like [`Self::basis`]. The observer is called very often, from any thread, and
    /// can stop the computation.
    pub fn basis_observed(
        &self,
        options: &Options,
        observer: impl Fn(Progress) -> ControlFlow<()> + Sync,
    ) -> Basis {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = options.threads.map_or(cores, |wanted| wanted.min(4 * cores));
        let pool =
            (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
        match pool {
            Some(Ok(pool)) => pool.install(|| self.run(options, Threads::of_pool(), &observer)),
            _ => self.run(options, Threads::ONE, &observer),
        }
    }

    fn run(&self, options: &Options, threads: Threads, observer: Observer) -> Basis {
        let warden = Warden::new(options, observer);
        let max_degree = options.max_degree.map_or(u64::MAX, u64::from);
        let settings = Settings {
            derivations: options.cofactors,
            strong: true,
            postpone: false,
            probable: !options.exact,
            seed: options.seed.unwrap_or_else(random_seed),
            max_degree,
            threads,
            matrix_memory: options.memory.map_or(1 << 30, |bytes| bytes / 3),
            ..Settings::default()
        };
        match self.compute(options, settings, &warden) {
            basis if options.verify && basis.probable => {
                self.settle(basis, options, settings, &warden)
            }
            basis => basis,
        }
    }

    pub(super) fn compute(&self, options: &Options, settings: Settings, warden: &Warden) -> Basis {
        let (mut completion, generators) = self.start(self.domain, settings);
        let may_swell = self.domain == Domain::Rationals
            && settings.probable
            && settings.lifts
            && !settings.derivations
            && !self.is_homogeneous();
        let mut images = may_swell.then(|| Images::new(self, settings));
        // An interrupted slice leaves the completion half changed, and it must then not be run again.
        let mut is_whole = true;
        loop {
            let (degree, elements) = (completion.degree(), completion.size());
            let result = completion.element_memory();
            let held = completion.memory() + images.as_ref().map_or(0, Images::memory);
            let watch = |bytes: usize| {
                warden.stops(Progress { degree, elements, memory: held + bytes }, result)
            };
            if watch(0) {
                break;
            }
            let is_overdue = || watch(0) && warden.is_overdue();
            let slice = || self.slice(&mut completion, images.as_mut(), settings, &watch);
            match kernel::interrupt::until(&is_overdue, slice) {
                Some(Slice::Paused) => {}
                Some(Slice::Done(limit)) => {
                    return self.conclude(completion, Vec::new(), limit, options);
                }
                Some(Slice::Lifted(lifted, limit)) => {
                    let basis = self.conclude(*lifted, Vec::new(), limit, options);
                    return Basis { probable: true, ..basis };
                }
                None => is_whole = false,
            }
        }
        let time = options.time.map(|time| time / 50 + WINDING_UP);
        let winding_up = Limits::new(time, options.memory, &UNCANCELLED);
        let missing = winding_up.enforce(|| {
            if is_whole {
                completion.tidy(10 * SLICE);
            }
            missing(&mut completion, &generators)
        });
        self.conclude(completion, missing.unwrap_or(generators), warden.limit(), options)
    }

    /// A few milliseconds of work on the completion, or on its images modulo primes.
    fn slice(
        &self,
        completion: &mut Completion,
        images: Option<&mut Images>,
        settings: Settings,
        watch: Watch,
    ) -> Slice {
        let is_swollen = completion.is_probable() && completion.swell() > SWOLLEN;
        let Some(images) = images.filter(|images| is_swollen && images.are_due(completion.work()))
        else {
            return match completion.run_watched(SLICE, Some(watch)) {
                true => Slice::Done((!is_complete(completion)).then_some(Limit::Degree)),
                false => Slice::Paused,
            };
        };
        let Some((elements, complete)) = images.advance(watch) else {
            return Slice::Paused;
        };
        let mut lifted = self.empty(self.domain, settings);
        for (element, sort) in elements {
            lifted.add_generator(element, sort, 0);
        }
        lifted.run(0);
        Slice::Lifted(Box::new(lifted), (!complete).then_some(Limit::Degree))
    }

    pub(super) fn empty(&self, domain: Domain, settings: Settings) -> Completion {
        let mut completion = Completion::with_settings(domain, false, settings);
        for variable in self.order.iter().map(|&number| &self.variables[number]) {
            completion.add_letter(variable.sort, variable.weight, variable.block);
        }
        completion
    }

    /// A completion with the generators in its queue, and the generators within the degree limit.
    pub(super) fn start(&self, domain: Domain, settings: Settings) -> (Completion, Vec<Element>) {
        let mut completion = self.empty(domain, settings);
        let generators = self.queue_generators(&mut completion, settings.max_degree);
        (completion, generators)
    }

    /// Queues all generators, and returns those up to `max_degree`.
    pub(super) fn queue_generators(
        &self,
        completion: &mut Completion,
        max_degree: u64,
    ) -> Vec<Element> {
        let ranked = self.ranker();
        let queue = |(tag, (generator, sort)): (u32, &(_, _))| {
            let (degree, element) = completion.queue_generator(&ranked(generator), *sort, tag)?;
            (degree <= max_degree).then_some(element)
        };
        (0..).zip(&self.generators).filter_map(queue).collect()
    }

    pub(super) fn is_homogeneous(&self) -> bool {
        self.generators().all(|generator| self.degrees(generator).all_equal())
    }

    pub(super) fn conclude(
        &self,
        mut completion: Completion,
        missing: Vec<Element>,
        limit: Option<Limit>,
        options: &Options,
    ) -> Basis {
        completion.set_limits(0, PATIENCE);
        let mut elements = completion.sorted_elements();
        // A completion has a constant's products with letters as rules of their own. With a single
        // object the constant generates them all, so they are left out.
        let objects =
            self.variables.iter().flat_map(|variable| [variable.sort.source, variable.sort.target]);
        if let Some(constant) =
            elements.first().filter(|first| first.terms().lead().is_empty()).cloned()
            && objects.chain([constant.sort().source]).all_equal()
        {
            let leading = constant.terms().leading_coefficient();
            elements.retain(|element| {
                element.id() == constant.id()
                    || element.terms().len() > 1
                    || element.terms().leading_coefficient() != leading
            });
        }
        if !missing.is_empty() {
            elements = elements.into_iter().chain(missing).unique_by(Element::id).collect();
        }
        Basis {
            ideal: self.clone(),
            elements,
            limit,
            probable: completion.is_probable(),
            has_cofactors: options.cofactors,
            rules: completion.into_rules(),
        }
    }
}

/// The keys of a `RandomState` come from the operating system. Where there is none, the clock varies.
fn random_seed() -> u64 {
    RandomState::new().hash_one(web_time::SystemTime::now())
}

/// The generators that a stopped completion does not reduce to zero within a small budget.
fn missing(completion: &mut Completion, generators: &[Element]) -> Vec<Element> {
    completion.set_limits(0, SLICE);
    let deadline = completion.work() + 30 * SLICE;
    let is_missing = |generator: &&Element| {
        completion.work() > deadline
            || (completion.remainder(&generator.polynomial(), generator.sort()))
                .is_none_or(|rest| !rest.is_empty())
    };
    generators.iter().filter(is_missing).cloned().collect()
}
