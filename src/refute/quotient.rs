//! The free model of a case's equations, for statements that no small matrices refute.
//!
//! If completion ends, normal forms decide equality in the quotient, so a disequation whose
//! normal form is not zero holds there. Whether it ends depends on the order of the letters, so
//! attempts with other cases and orders follow one another, with growing limits on their work.

use std::collections::BTreeMap;

use fastrand::Rng;
use itertools::Itertools;
use kernel::counterexample::format::{self, Monomial, Operator, QuotientModel};
use kernel::counterexample::{Counterexample, Fact, Rejection, check};
use kernel::statement::{Algebra, FunctionId, Involution, ObjectId, Sort, Term, VariableId};
use num_bigint::BigUint;
use num_rational::BigRational;

use super::export::{Candidate, Class, Emptiness, interpret};
use super::goals::{Case, GoalId, Goals, Kind};
use crate::algebra::{self, Coefficient, Letter, Object, Polynomial, Word};
use crate::completion::{Completion, Domain, Settings};

/// The completion work in one step. The limit for an attempt grows from it to `MAX_PATIENCE`.
const SLICE: u64 = 20_000;
const MAX_PATIENCE: u64 = 4_000_000;
/// The most relations in a model. The checker could not afford a larger basis.
const MAX_RELATIONS: usize = 300;
/// The most letters in a product that is multiplied out.
const MAX_PRODUCT: usize = 40_000;
/// The most work for multiplying out the equations or the disequations.
const MAX_EXPANSION: u64 = 800_000;
/// The work that is charged when the checker exhausts its own budget on a model.
const CHECKER_WORK: u64 = 50_000_000;

/// An involution or none.
type Mark = Option<Involution>;

#[derive(Default)]
pub struct Quotients<'a> {
    attempt: Option<Attempt<'a>>,
    attempts: u64,
}

#[derive(Default)]
pub struct Step {
    pub found: Option<Candidate>,
    pub work: u64,
    /// Leading coefficients that are not units: the model may need these characteristics.
    pub torsion: Vec<BigUint>,
}

struct Attempt<'a> {
    case: Case<'a>,
    completion: Completion,
    objects: BTreeMap<ObjectId, Object>,
    /// For each letter, the variable and the involution that it stands for.
    meanings: Vec<(VariableId, Mark)>,
    /// The sort of each letter.
    sorts: Vec<algebra::Sort>,
    letters: BTreeMap<(VariableId, Mark), Letter>,
    /// The work that the completion does not count.
    own_work: u64,
    /// Multiplying out stops at this much work.
    limit: u64,
    has_equations: bool,
}

impl<'a> Quotients<'a> {
    pub fn step(&mut self, goals: &Goals<'a>, random: &mut Rng) -> Step {
        let before = self.attempt.as_ref().map_or(0, Attempt::work);
        let Some(mut attempt) = self.attempt.take().or_else(|| {
            self.attempts += 1;
            Attempt::new(goals, random)
        }) else {
            return Step { work: 100 + goals.iter().len() as u64, ..Step::default() };
        };
        let is_ready = attempt.has_equations || attempt.add_equations(goals).is_some();
        let is_complete = is_ready && attempt.completion.run(SLICE);
        let is_useful = attempt.is_useful(goals);
        let patience = (SLICE << self.attempts.min(32).div_ceil(2)).min(MAX_PATIENCE);
        let is_small = attempt.completion.elements().count() <= MAX_RELATIONS;
        let mut step = Step::default();
        if is_complete && is_useful && is_small {
            step.found = attempt.model(goals);
        }
        step.work = attempt.work() - before + 200;
        if is_ready && !is_complete && is_useful && is_small && attempt.work() < patience {
            self.attempt = Some(attempt);
        } else {
            step.torsion = attempt.torsion();
        }
        step
    }
}

impl<'a> Attempt<'a> {
    fn new(goals: &Goals<'a>, random: &mut Rng) -> Option<Self> {
        let statement = goals.statement;
        let case = goals.case(|_, parts| Some(random.usize(..parts)))?;
        let binders = || case.all_binders(statement);
        let objects = binders().flat_map(|binder| &binder.objects).copied();
        let objects = objects.zip((0..).map(Object)).collect();
        let in_force = Involution::ALL.into_iter().filter(|&i| statement.structure.has(i));
        let marks = std::iter::once(None).chain(in_force.map(Some));
        let variables = binders().flat_map(|binder| &binder.variables).copied();
        let mut meanings = variables.cartesian_product(marks).collect_vec();
        random.shuffle(&mut meanings);
        let domain =
            if statement.structure.rationals { Domain::Rationals } else { Domain::Integers };
        let settings =
            Settings { derivations: false, patience: MAX_EXPANSION / 4, ..Settings::default() };
        let mut this = Self {
            case,
            completion: Completion::with_settings(domain, false, settings),
            objects,
            letters: meanings.iter().copied().zip((0..=u16::MAX).map(Letter)).collect(),
            own_work: 50 * meanings.len() as u64,
            meanings,
            sorts: Vec::new(),
            limit: 0,
            has_equations: false,
        };
        for at in 0..this.meanings.len() {
            let (variable, mark) = this.meanings[at];
            let sort = this.sort(statement.variable(variable).sort, mark);
            this.completion.add_letter(sort, 1, 0);
            this.sorts.push(sort);
        }
        Some(this)
    }

    /// Whether the quotient could settle all tests. Each must be a disequation or, if the case has
    /// no equations, a fact about the free algebra.
    fn is_useful(&self, goals: &Goals) -> bool {
        let is_free = self.case.equations.is_empty();
        self.case.tests.iter().all(|&test| match goals[test].fact {
            Some(fact) => is_free && matches!(fact, Fact::ProperInvolution | Fact::NoZeroDivisors),
            None => matches!(goals[test].kind, Kind::Differ(..)),
        })
    }

    fn work(&self) -> u64 {
        self.own_work + self.completion.work()
    }

    fn sort(&self, sort: Sort, mark: Mark) -> algebra::Sort {
        algebra::Sort::between(self.objects[&sort.source], self.objects[&sort.target]).image(mark)
    }

    fn add_equations(&mut self, goals: &Goals) -> Option<()> {
        self.has_equations = true;
        self.limit = self.work() + MAX_EXPANSION;
        let marks = self.meanings.iter().map(|&(_, mark)| mark).chain([None]).sorted().dedup();
        for (id, mark) in
            self.case.equations.clone().into_iter().cartesian_product(marks.collect_vec())
        {
            let (gap, sort) = self.gap(goals, id, mark)?;
            self.completion.add_generator(gap, sort, 0);
        }
        Some(())
    }

    /// The image of the left side minus the right side.
    fn gap(
        &mut self,
        goals: &Goals,
        id: GoalId,
        mark: Mark,
    ) -> Option<(Polynomial, algebra::Sort)> {
        let (Kind::Equal(left, right) | Kind::Differ(left, right)) = goals[id].kind else {
            return None;
        };
        let gap = &self.evaluate(left).ok()? - &self.evaluate(right).ok()?;
        let gap = self.image_under(&gap, mark);
        let sort = self.sort(goals.statement.sort_of(left), mark);
        Some((self.completion.normal_form(&gap, sort), sort))
    }

    fn image_under(&self, of: &Polynomial, mark: Mark) -> Polynomial {
        let Some(involution) = mark else {
            return of.clone();
        };
        let letter = |letter: &Letter| {
            let (variable, own) = self.meanings[usize::from(letter.0)];
            self.letters[&(variable, involution.after(own))]
        };
        let word = |word: &Word| match involution.reverses() {
            true => word.iter().rev().map(letter).collect(),
            false => word.iter().map(letter).collect(),
        };
        Polynomial::from_terms(of.terms().iter().map(|(own, scalar)| (word(own), scalar.clone())))
    }

    fn torsion(&self) -> Vec<BigUint> {
        let leads = self.completion.elements().filter_map(|element| {
            let (_, coefficient) = element.terms().iter().next()?;
            (!coefficient.is_unit_integer())
                .then(|| BigRational::from(&*coefficient).numer().magnitude().clone())
        });
        leads.unique().take(4).collect()
    }

    /// The quotient, if the disequations hold in it.
    fn model(&mut self, goals: &Goals) -> Option<Candidate> {
        self.limit = self.work() + MAX_EXPANSION;
        let disequations = self.case.tests.iter().filter(|&&test| goals[test].fact.is_none());
        for test in disequations.copied().collect_vec() {
            self.gap(goals, test, None).filter(|(gap, _)| !gap.is_zero())?;
        }
        let counterexample = self.export(goals)?;
        // Some complete bases over the integers are beyond the checker's criterion or its means.
        let verdict = check(goals.statement, &counterexample);
        let is_costly = matches!(verdict, Err(Rejection::TooLarge));
        self.own_work += if is_costly { CHECKER_WORK } else { SLICE };
        verdict.ok().map(|_| Candidate {
            class: Class::Infinite,
            emptiness: Emptiness::None,
            size: 1,
            counterexample,
        })
    }

    fn export(&self, goals: &Goals) -> Option<Counterexample> {
        let statement = goals.statement;
        let sort = |variable, mark| self.sort(statement.variable(variable).sort, mark);
        let letter = |&(variable, own): &(VariableId, Mark)| {
            let image =
                |involution: Involution| self.letters.get(&(variable, involution.after(own)));
            let image = |involution| image(involution).map(|letter| letter.0.into());
            format::Letter {
                source: sort(variable, own).source.0,
                target: sort(variable, own).target.0,
                adjoint: image(Involution::Adjoint),
                transpose: image(Involution::Transpose),
                conjugate: image(Involution::Conjugate),
            }
        };
        let value =
            |id| Some(operator(&Polynomial::letter(self.letters[&(id, None)]), sort(id, None)));
        let elements = self.completion.elements();
        let is_rational = statement.structure.rationals;
        Some(Counterexample::Quotient(QuotientModel {
            scalars: if is_rational {
                format::Scalars::Rationals
            } else {
                format::Scalars::Integers
            },
            objects: self.objects.len().max(1) as u32,
            letters: self.meanings.iter().map(letter).collect(),
            relations: elements.map(|x| operator(&x.polynomial(), x.sort())).collect(),
            interpretation: interpret(statement, &self.case, |id| self.objects[&id].0, value)?,
        }))
    }
}

/// Evaluates terms as polynomials modulo the ideal, with every function zero. Fails if the work
/// runs out.
impl Algebra for Attempt<'_> {
    type Value = Polynomial;
    type Error = ();

    fn enter(&mut self) -> Result<(), ()> {
        self.own_work += 20;
        (self.work() <= self.limit).then_some(()).ok_or(())
    }

    fn variable(&mut self, id: VariableId) -> Result<Polynomial, ()> {
        Ok(Polynomial::letter(self.letters[&(id, None)]))
    }

    fn zero(&mut self, _: Sort) -> Result<Polynomial, ()> {
        Ok(Polynomial::zero())
    }

    fn identity(&mut self, _: ObjectId) -> Result<Polynomial, ()> {
        Ok(Polynomial::one())
    }

    fn apply(&mut self, _: FunctionId, _: &[Term]) -> Result<Polynomial, ()> {
        Ok(Polynomial::zero())
    }

    fn operation(&mut self, _: &Term) -> Result<Polynomial, ()> {
        Err(())
    }

    fn image(&mut self, involution: Involution, of: Polynomial) -> Result<Polynomial, ()> {
        Ok(self.image_under(&of, Some(involution)))
    }

    fn scale(&mut self, factor: &BigRational, of: Polynomial) -> Result<Polynomial, ()> {
        Ok(of.scaled(&factor.into()))
    }

    fn sum(&mut self, summands: Vec<Polynomial>) -> Result<Polynomial, ()> {
        self.own_work += summands.iter().map(|one| 10 * one.terms().len() as u64).sum::<u64>();
        Ok(summands.into_iter().sum())
    }

    fn multiply(&mut self, left: &Polynomial, right: &Polynomial) -> Result<Polynomial, ()> {
        let limbs =
            |of: &Polynomial| of.terms().iter().map(|(_, c)| 1 + c.bits() / 256).sum::<usize>();
        let size = limbs(left) * limbs(right) * (4 + left.degree() + right.degree());
        self.own_work += 2 * size.min(MAX_PRODUCT) as u64;
        if size > MAX_PRODUCT || self.work() > self.limit {
            return Err(());
        }
        let product = left * right;
        let longest = product.terms().first().map_or(&[][..], |(word, _)| word);
        let (Some(first), Some(last)) = (longest.first(), longest.last()) else {
            return Ok(product);
        };
        let [first, last] = [first, last].map(|letter| self.sorts[usize::from(letter.0)]);
        Ok((self.completion)
            .normal_form(&product, algebra::Sort::between(last.source, first.target)))
    }
}

fn operator(polynomial: &Polynomial, sort: algebra::Sort) -> Operator<format::Polynomial> {
    let monomial = |(word, coefficient): &(Word, Coefficient)| Monomial {
        coefficient: coefficient.to_string(),
        word: word.iter().map(|letter| letter.0.into()).collect(),
    };
    Operator {
        source: sort.source.0,
        target: sort.target.0,
        value: polynomial.terms().iter().map(monomial).collect(),
    }
}
