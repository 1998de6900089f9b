//! The ideal of the equations that hold in one branch, with its alphabet and a count of the work done.
//!
//! Invariant: the generators are closed under the involutions, and each is tagged with
//! the entry that states it.

use std::sync::Arc;

use kernel::interrupt::tick;
use kernel::proof::{Operation, Step};
use kernel::statement::{FunctionId, Grid, Involution, Structure};
use rustc_hash::FxHashMap;

use super::engine::Engine;
use crate::algebra::{Letter, Polynomial, Quiver, Sort};
use crate::completion::{Central, Completion, Domain};
use crate::search::alphabet::{Alphabet, Matrix, Nature, SCALAR, Symbol, UNIT, is_unknown};
use crate::search::proof::{Entry, EntryId, Log};
use crate::search::tuning;

/// The equation `polynomial = 0`. The search also uses this for any polynomial with its sort.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Equation {
    pub polynomial: Polynomial,
    pub sort: Sort,
}

impl Equation {
    pub fn scalar(polynomial: Polynomial) -> Self {
        Self { polynomial, sort: SCALAR }
    }

    /// The polynomial as a matrix with one entry.
    pub fn matrix(&self) -> Matrix {
        Grid::single(self.polynomial.clone(), self.sort.source, self.sort.target)
    }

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

/// A rank, a determinant, a symbolic power or a series, which is a letter of its own.
#[derive(Debug)]
pub struct Named {
    pub operation: Operation,
    pub arguments: Vec<Matrix>,
    pub letter: Letter,
    /// Whether it first stood in a fact or a lemma.
    pub is_cited: bool,
}

#[derive(Clone)]
pub struct Ideal {
    pub structure: Structure,
    pub alphabet: Arc<Alphabet>,
    pub completion: Engine,
    pub applications: Vec<Application>,
    pub named: Vec<Arc<Named>>,
    /// How many equations and operators have been added.
    pub additions: u64,
    /// `None`, then the involutions in use.
    pub images: Vec<Option<Involution>>,
    /// Past this much work, products fail and normal forms are left unfinished.
    pub ceiling: u64,
    /// The length of the longest word that has been tried for an unknown.
    pub reach: usize,
    /// Whether each new operator goes above all words in the old ones, so that it is eliminated.
    pub eliminates: bool,
    other_work: u64,
}

impl Ideal {
    pub fn new(structure: Structure, mirrored: bool) -> Self {
        let domain = domain(structure);
        let involutions = Involution::ALL.into_iter().filter(|&i| structure.has(i));
        Self {
            structure,
            alphabet: Arc::default(),
            completion: Engine::Free(Box::new(Completion::new(domain, mirrored))),
            applications: Vec::new(),
            named: Vec::new(),
            additions: 0,
            images: std::iter::once(None).chain(involutions.map(Some)).collect(),
            ceiling: u64::MAX,
            reach: 0,
            eliminates: false,
            other_work: 0,
        }
    }

    /// An ideal with central scalars. `unit` is the symbol of the object `1`.
    pub fn with_scalars(structure: Structure, unit: Symbol) -> Self {
        let mut ideal = Self::new(structure, false);
        ideal.completion = Engine::Central(Box::new(Central::new(domain(structure), UNIT)));
        // Later letters are larger. So for real matrices each image is rewritten to a transpose or none.
        ideal.images.sort_by_key(|image| image.map(|own| own != Involution::Transpose));
        let alphabet = Arc::make_mut(&mut ideal.alphabet);
        alphabet.quiver = Some(Quiver::new(UNIT));
        alphabet.add_object(unit, 0, false);
        ideal
    }

    pub fn has_scalars(&self) -> bool {
        self.alphabet.quiver.is_some()
    }

    /// Gives each object that lacks them the brackets of a trace, and a name for its dimension.
    pub fn add_brackets(&mut self, log: &mut Log) {
        for object in self.alphabet.objects().skip(1) {
            if let Some(central) = self.completion.central()
                && self.alphabet.trace(&Polynomial::zero(), object).is_none()
                && self.alphabet.has_room(1)
            {
                let (symbol, zero) =
                    (log.fresh("dim"), Grid::single(Polynomial::zero(), object, object));
                log.push(Entry::Name(
                    symbol,
                    Operation::Dimension,
                    vec![zero],
                    Arc::clone(&self.alphabet),
                ));
                central.add_brackets(object);
                Arc::make_mut(&mut self.alphabet).add_brackets(symbol, object);
            }
        }
    }

    /// Whether the checker accepts `value` for a variable of this sort and nature.
    pub fn admits(&self, value: &Polynomial, sort: Sort, is_natural: bool) -> bool {
        !self.has_scalars()
            || value.terms().iter().all(|(word, _)| self.admits_word(word, sort))
                && !self.alphabet.is_indexed(value)
                && (!is_natural || self.alphabet.is_natural(value))
    }

    /// Whether a word with scalars has this sort, and is an identity only if there are identities.
    pub fn admits_word(&self, word: &[Letter], sort: Sort) -> bool {
        let is_power = |&letter: &Letter| self.alphabet.letter(letter).nature == Nature::Power;
        let may_be_identity = self.structure.identities || sort == SCALAR;
        self.alphabet.quiver.as_ref().is_none_or(|quiver| {
            quiver.has_sort(word, sort)
                && (may_be_identity || !self.alphabet.path(word).iter().all(is_power))
        })
    }

    /// A letter whose square is known to be `-1`.
    pub fn imaginary_unit(&mut self) -> Option<Polynomial> {
        let mut letters = self.alphabet.scalars.clone().into_iter().map(Polynomial::letter);
        letters
            .find(|letter| self.holds(&Equation::scalar(&(letter * letter) + &Polynomial::one())))
    }

    /// Takes note of a goal. The completion then works out what the rules say about its scalars.
    pub fn notice(&mut self, goal: &Equation) {
        if let Some(central) = self.completion.central() {
            central.notice(&goal.polynomial, goal.sort);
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
        grade: (u32, u32),
    ) -> Letter {
        self.add_letters(symbol, (sort, Nature::Plain), size, grade)
    }

    /// Like [`Self::add_operator`], for an operator of any nature.
    pub fn add_letters(
        &mut self,
        symbol: Symbol,
        (sort, nature): (Sort, Nature),
        size: u32,
        (weight, block): (u32, u32),
    ) -> Letter {
        self.additions += 1;
        let is_fixed = matches!(nature, Nature::Natural | Nature::Index);
        let images = &self.images[..if is_fixed { 1 } else { self.images.len() }];
        for &image in images {
            (self.completion).add_letter(
                sort.image(image),
                weight,
                block.max(self.eliminates.into()),
            );
        }
        Arc::make_mut(&mut self.alphabet).add_operator(symbol, (sort, nature), size, images)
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
        self.completion.set_patience(patience);
        let remainder = self.completion.normal_form(polynomial, sort);
        self.completion.set_patience(tuning::NORMAL_FORM_WORK);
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

fn domain(structure: Structure) -> Domain {
    if structure.rationals { Domain::Rationals } else { Domain::Integers }
}
