//! The ideal of the equations that hold in one branch, with its alphabet and a count of the work done.
//!
//! Invariant: the generators are closed under the involutions, and each is tagged with
//! the entry that states it.

use std::sync::Arc;

use kernel::interrupt::tick;
use kernel::proof::Step;
use kernel::statement::{FunctionId, Involution, Structure};
use rustc_hash::FxHashMap;

use crate::algebra::{Letter, Polynomial, Sort};
use crate::completion::{Completion, Domain};
use crate::search::alphabet::{Alphabet, Symbol, is_unknown};
use crate::search::proof::{Entry, EntryId, Log};
use crate::search::tuning;

/// The equation `polynomial = 0`. The search also uses this for any polynomial with its sort.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Equation {
    pub polynomial: Polynomial,
    pub sort: Sort,
}

impl Equation {
    pub fn has_unknowns(&self) -> bool {
        let mut letters = self.polynomial.terms().iter().flat_map(|(word, _)| word);
        letters.any(|&letter| is_unknown(letter))
    }
}

/// The value of a function, which is a letter of its own (Ackermann's reduction).
#[derive(Clone, Debug)]
pub struct Application {
    pub function: FunctionId,
    pub arguments: Vec<Equation>,
    pub letter: Letter,
    /// Whether the ideal says already that this value equals an earlier one.
    pub merged: bool,
}

#[derive(Clone)]
pub struct Ideal {
    pub structure: Structure,
    pub alphabet: Arc<Alphabet>,
    pub completion: Completion,
    pub applications: Vec<Application>,
    /// How many equations and operators have been added.
    pub additions: u64,
    /// `None`, then the involutions in use.
    pub images: Vec<Option<Involution>>,
    /// Past this much work, products fail and normal forms are left unfinished.
    pub ceiling: u64,
    /// The length of the longest word that has been tried for an unknown.
    pub reach: usize,
    other_work: u64,
}

impl Ideal {
    pub fn new(structure: Structure, mirrored: bool) -> Self {
        let domain = match structure.rationals {
            true => Domain::Rationals,
            false => Domain::Integers,
        };
        let involutions = Involution::ALL.into_iter().filter(|&i| structure.has(i));
        Self {
            structure,
            alphabet: Arc::default(),
            completion: Completion::new(domain, mirrored),
            applications: Vec::new(),
            additions: 0,
            images: std::iter::once(None).chain(involutions.map(Some)).collect(),
            ceiling: u64::MAX,
            reach: 0,
            other_work: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.completion.work() + self.other_work
    }

    /// Makes a copy, and charges the original for it.
    pub fn fork(&mut self) -> Self {
        self.charge(500 + self.completion.memory() / 60);
        self.clone()
    }

    pub fn is_overdrawn(&self) -> bool {
        self.work() >= self.ceiling
    }

    pub fn charge(&mut self, work: usize) {
        tick(work);
        self.other_work += work as u64;
    }

    /// `size` orders the search for terms; `weight` and `block` order the completion.
    pub fn add_operator(
        &mut self,
        symbol: Symbol,
        sort: Sort,
        size: u32,
        (weight, block): (u32, u32),
    ) -> Letter {
        self.additions += 1;
        for &image in &self.images {
            (self.completion).add_letter(sort.image(image), weight, block);
        }
        Arc::make_mut(&mut self.alphabet).add_operator(symbol, sort, size, &self.images)
    }

    /// Adds the equation that `entry` states, and its images.
    pub fn add_equation(&mut self, log: &mut Log, entry: EntryId, equation: &Equation) {
        self.add_images(equation, |image| match image {
            None => entry,
            Some(involution) => log.step(Step::Image { of: entry, involution }),
        });
    }

    /// Adds the distinct images of `equation` as generators. `entry` gives the entry of each.
    pub fn add_images(
        &mut self,
        equation: &Equation,
        mut entry: impl FnMut(Option<Involution>) -> EntryId,
    ) {
        debug_assert!(!equation.has_unknowns(), "unknowns never reach a completion");
        self.additions += 1;
        let mut added: Vec<Equation> = Vec::new();
        for &image in &self.images {
            let Equation { polynomial, sort } = self.image(equation, image);
            let negated = -&polynomial;
            let is_repeat = |old: &Equation| {
                old.sort == sort && (old.polynomial == polynomial || old.polynomial == negated)
            };
            if !added.iter().any(is_repeat) {
                (self.completion).add_generator(polynomial.clone(), sort, entry(image).tag());
                added.push(Equation { polynomial, sort });
            }
        }
    }

    /// Multiplies, unless the result would be huge or the work would pass the ceiling.
    pub fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        let terms = a.terms().len() * b.terms().len();
        let work = 5 + terms.min(tuning::LARGEST_PRODUCT) * (8 + (a.degree() + b.degree()) / 2);
        let left = self.ceiling.saturating_sub(self.work());
        self.charge(work.min(left.try_into().unwrap_or(usize::MAX)));
        (terms <= tuning::LARGEST_PRODUCT && !self.is_overdrawn()).then(|| a * b)
    }

    pub fn normal_form(&mut self, polynomial: &Polynomial, sort: Sort) -> Polynomial {
        self.charge(10);
        let patience =
            self.ceiling.saturating_sub(self.work()).clamp(1000, tuning::NORMAL_FORM_WORK);
        self.completion.set_limits(u64::MAX, patience);
        let remainder = self.completion.normal_form(polynomial, sort);
        self.completion.set_limits(u64::MAX, tuning::NORMAL_FORM_WORK);
        remainder
    }

    pub fn holds(&mut self, equation: &Equation) -> bool {
        self.normal_form(&equation.polynomial, equation.sort).is_zero()
    }

    pub fn image(&self, equation: &Equation, image: Option<Involution>) -> Equation {
        Equation {
            polynomial: self.alphabet.image(&equation.polynomial, image),
            sort: equation.sort.image(image),
        }
    }

    /// Finds an involution under which `equation` reduces to zero. A partial basis may reduce one
    /// image and not another.
    pub fn vanishing_image(&mut self, equation: &Equation) -> Option<Option<Involution>> {
        (0..self.images.len()).find_map(|index| {
            let image = self.images[index];
            self.holds(&self.image(equation, image)).then_some(image)
        })
    }

    /// Logs a proof of `equation`, if one of its images reduces to zero.
    pub fn prove(&mut self, log: &mut Log, equation: &Equation) -> Option<EntryId> {
        let image = self.vanishing_image(equation)?;
        let Equation { polynomial, sort } = self.image(equation, image);
        let element = self.completion.member(&polynomial, sort)?;
        let of = log.push(Entry::Member(element, Arc::clone(&self.alphabet)));
        Some(image.map_or(of, |involution| log.step(Step::Image { of, involution })))
    }

    /// A value that changes whenever the basis or the generators do, so that a failed search may be worth repeating.
    pub fn stamp(&self) -> (u64, u64) {
        (self.completion.version(), self.additions)
    }

    /// Congruence closure: equates the values of a function at arguments that have become equal.
    pub fn merge_applications(&mut self, log: &mut Log) {
        let mut first = FxHashMap::default();
        for index in 0..self.applications.len() {
            if self.applications[index].merged {
                continue;
            }
            let this = self.applications[index].clone();
            let reduce =
                |argument: &Equation| self.normal_form(&argument.polynomial, argument.sort);
            let key: Vec<Polynomial> = this.arguments.iter().map(reduce).collect();
            let earlier = *first.entry((this.function, key)).or_insert(index);
            if earlier == index {
                continue;
            }
            let that = self.applications[earlier].clone();
            let equations = this.arguments.iter().zip(&that.arguments).map(|(a, b)| {
                let polynomial = &a.polynomial - &b.polynomial;
                self.prove(log, &Equation { polynomial, ..*a })
            });
            let Some(equations) = equations.collect() else {
                continue;
            };
            let (left, right) =
                (self.alphabet.letter(this.letter), self.alphabet.letter(that.letter));
            let entry = log.push(Entry::Congruence(left.symbol, right.symbol, equations));
            let equation = Equation {
                polynomial: &Polynomial::letter(this.letter) - &Polynomial::letter(that.letter),
                sort: left.sort,
            };
            self.add_equation(log, entry, &equation);
            self.applications[index].merged = true;
        }
    }
}
