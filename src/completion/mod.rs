//! Resumable completion of a two-sided ideal of a path algebra, with cofactors.
//!
//! A [`Completion`] is a value: it runs for a given amount of work, takes more
//! letters and generators at any time, and is forked by cloning.
//!
//! Invariant: the rules, with the elements that wait to be reduced, generate the ideal; and every
//! critical pair of live rules is reduced, redundant, or still to come from the queue. A completion
//! that was interrupted in mid-step has lost that, and is good only for its elements and normal forms.

mod alphabet;
mod automaton;
mod basis;
mod batch;
mod central;
mod domain;
mod element;
mod heap;
mod matrix;
mod overlaps;
mod pairs;
mod parallel;
mod prime;
mod queue;
mod reducer;
mod rewriter;
mod rule;
mod run;
mod shapes;
mod sweep;
mod table;
mod terms;
#[cfg(test)]
mod tests;
mod threads;
mod torsion;

use std::collections::VecDeque;
use std::sync::Arc;

use crate::algebra::{Coefficient, Letter, Polynomial, Sort};
use basis::Basis;
use element::Origin;
use queue::{Queue, Task};
use reducer::Reducer;
use rule::RuleId;

pub use central::Central;
pub use domain::Domain;
pub use element::{Derivation, Element, Summand};
pub use matrix::{Watch, lift_bases};
pub use prime::{Prime, primes};
pub use terms::Terms;
pub use threads::Threads;

/// What a completion computes, and by which means. The default suits proofs.
#[derive(Clone, Copy)]
pub struct Settings {
    /// Whether elements remember their derivations.
    pub derivations: bool,
    /// Whether the basis over the integers must be strong: one rule alone reduces each leading term.
    pub strong: bool,
    /// Whether work that is unlikely to help may be put off to a higher degree of the queue.
    pub postpone: bool,
    /// Pairs and queued generators of a higher degree are left out.
    pub max_degree: u64,
    /// The work after which the computation of a normal form is given up.
    pub patience: u64,
    /// Whether rules with two terms are applied by string rewriting.
    pub rewriting: bool,
    /// Whether tasks are reduced in F4 matrices: always, never, or (`None`) once they prove costly.
    pub matrices: Option<bool>,
    /// Whether a basis over the rationals may be computed modulo primes and left unverified.
    pub probable: bool,
    /// Whether rules may then be lifted from primes. If not, every rule is certain to lie in the ideal.
    pub lifts: bool,
    /// Chooses the primes.
    pub seed: u64,
    /// The size in bytes at which a matrix takes no more rows.
    pub matrix_memory: usize,
    pub threads: Threads,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            derivations: true,
            strong: false,
            postpone: true,
            max_degree: u64::MAX,
            patience: 5_000_000,
            rewriting: true,
            matrices: None,
            probable: false,
            lifts: true,
            seed: 0,
            matrix_memory: 64 << 20,
            threads: Threads::ONE,
        }
    }
}

/// A Gröbner basis in the making.
#[derive(Clone)]
pub struct Completion {
    settings: Settings,
    basis: Arc<Basis>,
    /// Generators that have not yet been reduced and made into rules.
    generators: VecDeque<Element>,
    /// Elements to reduce before anything in the queue, such as rules that interreduction removed.
    urgent: VecDeque<Element>,
    /// Rules whose tails have become reducible, with the lowest degree last.
    stale: Vec<RuleId>,
    queue: Queue,
    /// The gaps that are already extended by every letter. A new letter must extend them too.
    gaps: Vec<Arc<torsion::Gap>>,
    /// A reduction that ran out of budget, and that the next run resumes.
    paused: Option<(run::Purpose, Box<Reducer>)>,
    spare: Spare,
    sweeps: sweep::Sweeps,
    /// The degree that was last taken from the queue.
    degree: u64,
    pace: batch::Pace,
    probable: bool,
    work: u64,
    version: u64,
}

/// A reducer that is kept to reuse its buffers. A clone of the completion starts without one.
#[derive(Default)]
struct Spare(Option<Box<Reducer>>);

impl Clone for Spare {
    fn clone(&self) -> Self {
        Self(None)
    }
}

impl Completion {
    /// With `mirrored`, ties in degree are broken from the right end of a word.
    pub fn new(domain: Domain, mirrored: bool) -> Self {
        Self::with_settings(domain, mirrored, Settings::default())
    }

    pub fn with_settings(domain: Domain, mirrored: bool, settings: Settings) -> Self {
        let mut basis = Basis::new(domain, mirrored);
        basis.strong = settings.strong;
        Self {
            settings,
            basis: Arc::new(basis),
            generators: VecDeque::new(),
            urgent: VecDeque::new(),
            stale: Vec::new(),
            queue: Queue::default(),
            gaps: Vec::new(),
            paused: None,
            spare: Spare::default(),
            sweeps: sweep::Sweeps::default(),
            degree: 0,
            pace: batch::Pace::default(),
            probable: false,
            work: 0,
            version: 0,
        }
    }

    /// Adds a letter that is larger than all before it. Words are compared by their
    /// weighted degree in each block, highest block first, and then letter by letter.
    pub fn add_letter(&mut self, sort: Sort, weight: u32, block: u32) -> Letter {
        self.shelve();
        let letter = Arc::make_mut(&mut self.basis).add_letter(sort, weight, block);
        for (_, constant) in self.basis.constants().to_vec() {
            self.spread(constant, letter);
        }
        for gap in self.gaps.clone() {
            self.extend(&gap, letter);
        }
        letter
    }

    /// Adds a generator, which the next [`Self::run`] takes in before anything else.
    pub fn add_generator(&mut self, polynomial: Polynomial, sort: Sort, tag: u32) {
        let generator = self.generator(&polynomial, sort, tag);
        self.generators.extend(generator);
    }

    /// Adds a generator that waits in the queue until its degree is reached, as a critical pair does.
    /// Returns that degree and its element, unless it is zero.
    pub fn queue_generator(
        &mut self,
        polynomial: &Polynomial,
        sort: Sort,
        tag: u32,
    ) -> Option<(u64, Element)> {
        let generator = self.generator(polynomial, sort, tag)?;
        let words = generator.terms().iter().map(|(word, _)| word);
        let degree = words.map(|word| self.basis.alphabet.degree(word)).max()?;
        self.queue.push_task(degree, Task::Element(generator.clone()));
        Some((degree, generator))
    }

    fn generator(&mut self, polynomial: &Polynomial, sort: Sort, tag: u32) -> Option<Element> {
        let terms = Terms::new(polynomial, &self.basis.alphabet, self.basis.domain);
        self.work += 10 + 8 * terms.len() as u64;
        Arc::make_mut(&mut self.basis).alphabet.note(terms.iter().map(|(word, _)| word));
        (!terms.is_empty()).then(|| Element::new(terms, sort, Origin::Generator(tag)))
    }

    /// All work so far, normal forms included. One unit is roughly 10 ns.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// A counter that changes whenever normal forms may have changed.
    pub fn version(&self) -> u64 {
        self.version
    }

    /// The remainder of `polynomial`, or `polynomial` itself if [`Settings::patience`] runs out. While
    /// the version stays the same and all leading coefficients are units, this map is linear.
    pub fn normal_form(&mut self, polynomial: &Polynomial, sort: Sort) -> Polynomial {
        let mut settled = Vec::new();
        let mut reducer =
            if !self.basis.is_monic() || matches!(self.basis.domain, Domain::Modulo(_)) {
                self.reduced(polynomial, sort, false)
            } else {
                let mut reducer = self.reducer(sort, false);
                settled.reserve_exact(polynomial.terms().len());
                for (word, coefficient) in polynomial.terms() {
                    settled.extend(reducer.sift_term(&self.basis, word, coefficient.clone()));
                }
                reducer.reduce(&self.basis, self.settings.patience);
                reducer
            };
        let remainder = match reducer.is_done() {
            true => reducer.polynomial(settled),
            false => polynomial.clone(),
        };
        self.recycle(reducer);
        remainder
    }

    /// The remainder, sorted in the monomial order, or `None` if [`Settings::patience`] runs out.
    pub fn remainder(&mut self, polynomial: &Polynomial, sort: Sort) -> Option<Terms> {
        let mut reducer = self.reduced(polynomial, sort, false);
        let remainder = reducer.is_done().then(|| reducer.terms(&self.basis.alphabet));
        self.recycle(reducer);
        remainder
    }

    /// If `polynomial` reduces to zero, returns it as an element, whose derivation gives the cofactors.
    pub fn member(&mut self, polynomial: &Polynomial, sort: Sort) -> Option<Element> {
        let reducer = self.reduced(polynomial, sort, false);
        let vanishes = reducer.is_zero();
        self.recycle(reducer);
        if !vanishes {
            return None;
        }
        // The second reduction records the cofactors. That costs extra work, so it runs with no limit.
        let mut reducer = self.reduced(polynomial, sort, self.settings.derivations);
        reducer.reduce(&self.basis, u64::MAX);
        let origin = reducer.origin(&self.basis, &Coefficient::from(-1));
        self.recycle(reducer);
        let terms = Terms::new(polynomial, &self.basis.alphabet, self.basis.domain);
        Some(Element::new(terms, sort, origin))
    }

    /// Whether the leading word of a monic rule divides `word`.
    pub fn is_reducible(&mut self, word: &[Letter]) -> bool {
        self.work += 1 + word.len() as u64 / 4;
        self.basis.forward.find(word).is_some()
    }

    /// The products `u g v` with the leading word `word`, for the rules `g` whose
    /// leading coefficient is not a unit.
    pub fn torsion(&mut self, word: &[Letter], sort: Sort) -> Vec<Polynomial> {
        let mut products = Vec::new();
        for at in torsion::occurrences(&self.basis, word, sort) {
            let rule = self.basis.rule(at.rule);
            let (left, right) = at.sides(rule, word);
            let product = rule.element.polynomial().between(left, right);
            self.work += 10 + 6 * product.terms().len() as u64;
            if !rule.monic && !products.contains(&product) {
                products.push(product);
            }
        }
        products
    }

    /// The current basis, oldest first.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.basis.rules().map(|(_, rule)| &rule.element)
    }

    /// The current basis, smallest leading word first.
    pub fn sorted_elements(&self) -> Vec<Element> {
        let mut elements: Vec<Element> = self.elements().cloned().collect();
        elements.sort_by(|a, b| self.basis.alphabet.compare(a.terms().lead(), b.terms().lead()));
        elements
    }

    /// The size in bits of the largest coefficient that any rule had when it was added.
    pub fn swell(&self) -> usize {
        self.basis.swell
    }

    /// The number of elements.
    pub fn size(&self) -> usize {
        self.basis.len()
    }

    /// The degree of the pairs that are being reduced.
    pub fn degree(&self) -> u64 {
        self.degree
    }

    /// Whether the basis relies on unverified results modulo primes: see [`Settings::probable`].
    pub fn is_probable(&self) -> bool {
        self.probable
    }

    /// Whether the basis is complete in all degrees, even above [`Settings::max_degree`].
    pub fn is_complete(&self) -> bool {
        self.queue.len() == 0 && self.is_settled()
    }

    /// Changes [`Settings::max_degree`] and [`Settings::patience`].
    pub fn set_limits(&mut self, max_degree: u64, patience: u64) {
        (self.settings.max_degree, self.settings.patience) = (max_degree, patience);
    }

    /// Turns off F4 matrices, so that tasks are reduced one at a time from now on.
    pub fn use_no_matrices(&mut self) {
        self.settings.matrices = Some(false);
    }

    /// Interreduces the rules for about `work` units, and processes no more critical pairs. A paused
    /// reduction is dropped, so the rules may no longer generate the ideal.
    pub fn tidy(&mut self, work: u64) {
        if let Some((run::Purpose::Tail(id), _)) = self.paused.take() {
            self.stale.push(id);
        }
        self.settings.max_degree = 0;
        self.use_no_matrices();
        self.run(work);
    }

    /// Drops all pending work and keeps the rules: cheap to clone, and good for normal forms only.
    pub fn into_rules(self) -> Self {
        Self { basis: self.basis, ..Self::with_settings(Domain::Integers, false, self.settings) }
    }

    /// The approximate bytes of the elements alone.
    pub fn element_memory(&self) -> usize {
        self.basis.bytes
    }

    /// The approximate size in bytes.
    pub fn memory(&self) -> usize {
        let paused = self.paused.as_ref().map_or(0, |(_, reducer)| reducer.memory());
        self.basis.memory() + 24 * self.queue.len() + 64 * self.gaps.len() + paused
    }

    fn reduced(&mut self, polynomial: &Polynomial, sort: Sort, traced: bool) -> Box<Reducer> {
        let mut reducer = self.reducer(sort, traced);
        for (word, coefficient) in polynomial.terms() {
            let coefficient = self.basis.domain.canonical(coefficient.clone());
            reducer.add_term(&self.basis, [word, &[], &[]], coefficient);
        }
        reducer.reduce(&self.basis, self.settings.patience);
        reducer
    }

    /// A reducer that holds zero.
    fn reducer(&mut self, sort: Sort, traced: bool) -> Box<Reducer> {
        let spare = self.spare.0.take();
        let mut reducer = spare.unwrap_or_else(|| Box::new(Reducer::new(self.settings.rewriting)));
        reducer.start(sort, traced);
        reducer
    }

    fn recycle(&mut self, mut reducer: Box<Reducer>) {
        self.work += reducer.take_work();
        if reducer.memory() < 1 << 20 {
            self.spare.0 = Some(reducer);
        }
    }
}
