//! What one line of search knows for certain: an alphabet, and the ideal of its equations.
//!
//! Invariant: the generators are closed under the involutions, and each is tagged with
//! the entry that states it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, image_sort, is_unknown};
use super::script::{Entry, EntryId, Script, Symbol};
use crate::algebra::{Letter, Polynomial, Sort};
use crate::certificate::proof::Step;
use crate::completion::{Completion, Domain};
use crate::statement::{FunctionId, Involution, Structure};
use crate::stop::tick;

/// The most work for one normal form, which cannot be paused.
const PATIENCE: u64 = 5_000_000;

/// A polynomial that is, or is to be, zero.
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
    /// Whether it is known to equal an earlier one.
    pub merged: bool,
}

#[derive(Clone)]
pub struct Context {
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
    /// The longest word that has been tried for an unknown.
    pub reach: usize,
    other_work: u64,
}

impl Context {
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

    /// A copy, which this context pays for.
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
            (self.completion).add_letter(image_sort(sort, image), weight, block);
        }
        Arc::make_mut(&mut self.alphabet).add_operator(symbol, sort, size, &self.images)
    }

    /// Adds the equation that `entry` states, and its images.
    pub fn add_equation(&mut self, script: &mut Script, entry: EntryId, equation: &Equation) {
        self.add_images(equation, |image| match image {
            None => entry,
            Some(involution) => script.step(Step::Image {
                of: entry,
                involution: involution.into(),
            }),
        });
    }

    pub fn add_images(
        &mut self,
        equation: &Equation,
        mut entry: impl FnMut(Option<Involution>) -> EntryId,
    ) {
        self.additions += 1;
        let mut added: Vec<Equation> = Vec::new();
        for &image in &self.images {
            let Equation { polynomial, sort } = self.image(equation, image);
            let negated = -&polynomial;
            let is_repeat = |old: &Equation| {
                old.sort == sort && (old.polynomial == polynomial || old.polynomial == negated)
            };
            if !added.iter().any(is_repeat) {
                (self.completion).add_generator(polynomial.clone(), sort, entry(image) as u32);
                added.push(Equation { polynomial, sort });
            }
        }
    }

    pub fn normal_form(&mut self, polynomial: &Polynomial, sort: Sort) -> Polynomial {
        self.charge(10);
        let patience = self
            .ceiling
            .saturating_sub(self.work())
            .clamp(1000, PATIENCE);
        self.completion.set_limits(u64::MAX, patience);
        let remainder = self.completion.normal_form(polynomial, sort);
        self.completion.set_limits(u64::MAX, PATIENCE);
        remainder
    }

    pub fn holds(&mut self, equation: &Equation) -> bool {
        self.normal_form(&equation.polynomial, equation.sort)
            .is_zero()
    }

    pub fn image(&self, equation: &Equation, image: Option<Involution>) -> Equation {
        Equation {
            polynomial: self.alphabet.image(&equation.polynomial, image),
            sort: image_sort(equation.sort, image),
        }
    }

    /// An image of `equation` that reduces to zero. With a partial basis, some may not.
    pub fn vanishing_image(&mut self, equation: &Equation) -> Option<Option<Involution>> {
        (0..self.images.len()).find_map(|index| {
            let image = self.images[index];
            self.holds(&self.image(equation, image)).then_some(image)
        })
    }

    /// The entry that states `equation`, if one of its images reduces to zero.
    pub fn prove(&mut self, script: &mut Script, equation: &Equation) -> Option<EntryId> {
        let image = self.vanishing_image(equation)?;
        let Equation { polynomial, sort } = self.image(equation, image);
        let element = self.completion.member(&polynomial, sort)?;
        let of = script.push(Entry::Member(element, Arc::clone(&self.alphabet)));
        Some(image.map_or(of, |involution| {
            let involution = involution.into();
            script.step(Step::Image { of, involution })
        }))
    }

    /// Changes whenever a search that found nothing might now find something.
    pub fn stamp(&self) -> (u64, u64) {
        (self.completion.version(), self.additions)
    }

    /// Adds the equality of the values of a function at arguments that have become equal.
    pub fn merge_applications(&mut self, script: &mut Script) {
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
                self.prove(script, &Equation { polynomial, ..*a })
            });
            let Some(equations) = equations.collect() else {
                continue;
            };
            let (left, right) = (
                self.alphabet.letter(this.letter),
                self.alphabet.letter(that.letter),
            );
            let entry = script.push(Entry::Congruence(left.symbol, right.symbol, equations));
            let equation = Equation {
                polynomial: &Polynomial::letter(this.letter) - &Polynomial::letter(that.letter),
                sort: left.sort,
            };
            self.add_equation(script, entry, &equation);
            self.applications[index].merged = true;
        }
    }
}
