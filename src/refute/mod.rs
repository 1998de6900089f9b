//! Searches for counter-models: matrices first, then quotients of the free algebra and shifts.
//!
//! The search is a stream of short random trials, so it can pause between any two. It is seeded
//! and counts its work, so it is deterministic. Nothing here is trusted: a result becomes a
//! verdict only through `kernel::counterexample::check`.

mod decide;
mod echelon;
mod export;
mod functions;
mod goals;
mod matrix;
mod measures;
mod moduli;
mod plan;
mod quotient;
mod ring;
mod sample;
#[cfg(test)]
mod samples;
mod schedule;
mod shifts;
mod space;
mod span;
#[cfg(test)]
mod tests;
mod trial;
mod world;

use fastrand::Rng;
use kernel::counterexample::{Counterexample, Fact, check};
use kernel::interrupt::metered;
use kernel::statement::{Involution, ObjectId, Sort, Statement, Theory};
use rustc_hash::FxHashMap;

use export::{Candidate, Class, Emptiness};
use goals::{Goals, MAX_VARIABLES};
use moduli::Moduli;
use plan::Memory;
use quotient::Quotients;
use ring::{Ring, Scalars};
#[cfg(test)]
pub use samples::samples;
use schedule::{Domain, Schedule, Way};

/// The work after which a further trial is unlikely to find what the others missed.
const ALL_WORK: u64 = 6_000_000_000;
/// The work that one trial may take. It starts low and grows with the work done so far.
const TRIAL_WORK: std::ops::RangeInclusive<u64> = 20_000..=800_000;
/// The unit of the extra work that is spent, after the first model, on finding a simpler one.
const POLISH_WORK: u64 = 40_000;
/// The work that is charged for one run of the checker.
const CHECK_WORK: u64 = 20_000;
/// The further work that is charged for each operation of a run that rejects the model.
const CHECKER_OPERATION: u64 = 6;
/// A factor on wasted work. It steers the schedule away from rings and sizes in which the
/// quantifiers cannot be settled, or whose models do not fit the theory.
const UNSETTLED_PENALTY: u64 = 8;

/// A resumable, deterministic search for a counterexample to one statement.
pub struct Refuter<'a> {
    statement: &'a Statement,
    search: Option<Box<Search<'a>>>,
    /// The total work allowed so far. What a trial overruns is deducted from the next call.
    allowed: u64,
}

struct Search<'a> {
    goals: Goals<'a>,
    moduli: Option<Moduli>,
    quotients: Quotients<'a>,
    schedule: Schedule,
    memories: FxHashMap<Way, Memory>,
    random: Rng,
    work: u64,
    best: Option<Best>,
    has_axiomatic_model: bool,
}

/// A model that is held back for a moment, in the hope of a simpler one.
struct Best {
    candidate: Candidate,
    dimension: usize,
    until: u64,
}

impl<'a> Refuter<'a> {
    /// The statement must be given entry by entry.
    pub fn new(statement: &'a Statement) -> Self {
        Self { statement, search: None, allowed: 0 }
    }

    /// Searches for about `work` units of roughly 10 ns, or a little longer to improve a model. A call after
    /// a result goes on to find others.
    pub fn run(&mut self, work: u64) -> Option<Counterexample> {
        self.allowed = self.allowed.saturating_add(work);
        while !self.is_exhausted() {
            let search = (self.search).get_or_insert_with(|| Box::new(Search::new(self.statement)));
            // Once there is a model, the search for a proof has no use for the time.
            if search.work >= self.allowed && search.best.is_none() {
                break;
            }
            if let Some(found) = search.step() {
                self.allowed = search.work;
                return Some(found);
            }
        }
        None
    }

    /// Whether some model has shown that the axioms of the statement's theory do not prove it.
    pub fn has_axiomatic_model(&self) -> bool {
        (self.search.as_ref()).is_some_and(|search| search.has_axiomatic_model)
    }

    pub fn is_exhausted(&self) -> bool {
        let is_over = |search: &Search| search.work >= ALL_WORK && search.best.is_none();
        self.statement.parameters.variables.len() > MAX_VARIABLES
            || self.search.as_deref().is_some_and(is_over)
    }
}

impl<'a> Search<'a> {
    fn new(statement: &'a Statement) -> Self {
        let goals = Goals::new(statement);
        let structure = statement.structure;
        let has_involution = Involution::ALL.into_iter().any(|i| structure.has(i));
        let has_universal = goals.roots.iter().any(|&root| goals[root].is_open());
        let has_inverses = (goals.roots.iter()).any(|&root| {
            goals[root].fact == Some(Fact::PseudoInverses) && goals[root].contents.universals
        });
        let is_real = statement.theory == Some(Theory::RealMatrices);
        let needs_i = statement
            .variables
            .iter()
            .any(|variable| variable.call.as_ref().is_some_and(|call| call.is("i")));
        // The shift model has no vectors, and no order but that of the natural numbers.
        let is_vector =
            |sort: Sort| (sort.source == ObjectId::UNIT) != (sort.target == ObjectId::UNIT);
        let needs_matrices = needs_i
            || goals.has_order
            || statement.variables.iter().any(|variable| is_vector(variable.sort));
        let schedule = Schedule::new(|way| match way {
            Way::Matrices(domain, _) if needs_i => domain == Domain::GaussianRationals,
            Way::Matrices(Domain::Integers | Domain::GaussianResidues, _) if structure.scalars => {
                false
            }
            Way::Quotient if goals.has_unit => false,
            Way::Shifts if needs_matrices => false,
            Way::Matrices(Domain::Rationals, _) => true,
            Way::Matrices(Domain::GaussianRationals, _) if goals.is_extended && is_real => false,
            Way::Matrices(Domain::GaussianRationals, _) => has_involution,
            Way::Matrices(Domain::Integers, _) => !structure.rationals && has_universal,
            Way::Matrices(Domain::Residues, _) => !structure.rationals,
            Way::Matrices(Domain::GaussianResidues, _) => !structure.rationals && has_involution,
            Way::Quotient | Way::Shifts => !has_inverses,
        });
        Self {
            goals,
            moduli: None,
            quotients: Quotients::default(),
            schedule,
            memories: FxHashMap::default(),
            random: Rng::with_seed(0),
            work: 0,
            best: None,
            has_axiomatic_model: false,
        }
    }

    fn step(&mut self) -> Option<Counterexample> {
        let rival = (self.best.as_ref()).filter(|best| best.candidate.emptiness != Emptiness::All);
        let rival = rival.map(|best| (best.candidate.class, best.dimension));
        let way = self.schedule.next(rival);
        if let Some(way) = way {
            let (found, work) = self.attempt(way);
            self.work += work;
            self.schedule.charge(way, work);
            if let Some(candidate) = found.filter(|candidate| self.is_better(candidate))
                && self.is_accepted(&candidate, way)
            {
                self.keep(candidate);
            }
        }
        let best = (self.best).take_if(|best| way.is_none() || best.until <= self.work)?;
        Some(best.candidate.counterexample)
    }

    /// Runs one trial of this kind. Returns the model, if it found one, and the work that it took.
    fn attempt(&mut self, way: Way) -> (Option<Candidate>, u64) {
        let limit = (self.work / 16).clamp(*TRIAL_WORK.start(), *TRIAL_WORK.end());
        let mut random = self.random.fork();
        match way {
            Way::Matrices(domain, size) => {
                let scalars = match domain {
                    Domain::Rationals | Domain::GaussianRationals => Scalars::Rationals,
                    Domain::Integers => Scalars::Integers,
                    Domain::Residues | Domain::GaussianResidues => {
                        let moduli = self.moduli.get_or_insert_with(|| Moduli::new(&self.goals));
                        let is_prime = |n: &i64| {
                            *n < 1 << 16 && (2..*n).take_while(|d| d * d <= *n).all(|d| n % d != 0)
                        };
                        let fits = |n: &i64| !self.goals.statement.structure.scalars || is_prime(n);
                        Scalars::Modulo(Some(moduli.draw(&mut random)).filter(fits).unwrap_or(2))
                    }
                };
                let gaussian =
                    matches!(domain, Domain::GaussianRationals | Domain::GaussianResidues);
                let ring = Ring::new(scalars, gaussian, limit);
                let memory = self.memories.entry(way).or_default();
                let outcome = trial::attempt(&self.goals, &ring, size, memory, random);
                if outcome.met_unsettled {
                    self.schedule.charge(way, UNSETTLED_PENALTY * ring.work());
                }
                (outcome.found, ring.work())
            }
            Way::Shifts => {
                let ring = Ring::new(Scalars::Rationals, false, *TRIAL_WORK.start());
                (shifts::attempt(&self.goals, &ring, random), ring.work())
            }
            Way::Quotient => {
                let step = self.quotients.step(&self.goals, &mut random);
                let moduli = self.moduli.get_or_insert_with(|| Moduli::new(&self.goals));
                let work = step.work + 500 * step.torsion.len() as u64;
                step.torsion.into_iter().for_each(|number| moduli.suggest(number));
                (step.found, work)
            }
        }
    }

    fn is_better(&self, candidate: &Candidate) -> bool {
        let merit =
            |one: &Candidate| (one.emptiness == Emptiness::All, one.class, one.emptiness, one.size);
        (self.best.as_ref()).is_none_or(|best| merit(candidate) < merit(&best.candidate))
    }

    /// Asks the checker, where the search alone cannot tell that the model will do.
    fn is_accepted(&mut self, candidate: &Candidate, way: Way) -> bool {
        let statement = self.goals.statement;
        let is_abelian =
            self.goals.roots.iter().any(|&root| self.goals[root].fact == Some(Fact::Abelian));
        if statement.theory.is_none() && !self.goals.is_extended && !is_abelian {
            return true;
        }
        self.work += CHECK_WORK;
        let (summary, operations) = metered(|| check(statement, &candidate.counterexample));
        let fits = summary.map(|summary| summary.reach.refutes(statement.theory));
        self.has_axiomatic_model |= fits == Ok(false);
        if fits != Ok(true) {
            let wasted = CHECKER_OPERATION * operations as u64;
            self.work += wasted;
            self.schedule.charge(way, UNSETTLED_PENALTY * CHECK_WORK + wasted);
        }
        fits == Ok(true)
    }

    fn keep(&mut self, candidate: Candidate) {
        let dimension = match &candidate.counterexample {
            // A space of dimension zero is a poor example, so larger ones are worth a look.
            Counterexample::Matrices(model) => (model.dimensions.iter().max())
                .map(|size| size + u32::from(candidate.emptiness != Emptiness::None)),
            Counterexample::Quotient(_) => None,
        };
        let patience = match (candidate.emptiness, candidate.class) {
            (Emptiness::All, _) => 50,
            (Emptiness::Some, _) if self.goals.is_extended => 40,
            (Emptiness::Some, _) => 4,
            (Emptiness::None, _) if self.goals.is_extended => 6,
            (Emptiness::None, Class::Complex) => 1,
            (Emptiness::None, _) => 3,
        };
        let until = self.work + patience * POLISH_WORK + self.work / 8;
        self.best = Some(Best {
            candidate,
            dimension: dimension.unwrap_or(0) as usize,
            until: self.best.as_ref().map_or(until, |best| best.until.min(until)),
        });
    }
}
