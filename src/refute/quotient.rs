//! The free model of a case's equations, for statements that no small matrices refute.
//!
//! If completion ends, normal forms decide equality in the quotient, so a disequation whose
//! normal form is not zero holds there. Whether it ends depends on the order of the letters, so
//! attempts with other cases and orders follow one another, each with more patience.

use std::collections::BTreeMap;

use fastrand::Rng;
use itertools::Itertools;
use num_bigint::BigUint;

use super::export::{Candidate, Class, Emptiness, interpret};
use super::goals::{Case, GoalId, Goals, Kind};
use crate::algebra::{self, Coefficient, Letter, Object, Polynomial, Word};
use crate::certificate::counterexample::format::{self, Monomial, Operator, QuotientModel};
use crate::certificate::counterexample::{Counterexample, Fact, Rejection, check};
use crate::completion::{Completion, Domain, Settings};
use crate::statement::{Involution, ObjectId, Sort, Term, VariableId};

/// The work of one step, and of the first attempt.
const SLICE: u64 = 20_000;
const MAX_PATIENCE: u64 = 4_000_000;
/// The checker could not afford a larger basis.
const MAX_RELATIONS: usize = 300;
/// The most letters in a product that is multiplied out.
const MAX_PRODUCT: usize = 40_000;
/// The most work for multiplying out the equations or the disequations.
const MAX_EXPANSION: u64 = 800_000;
/// What it costs the checker to run out of work.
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
    /// By letter.
    meanings: Vec<(VariableId, Mark)>,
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
            return Step {
                work: 100 + goals.iter().len() as u64,
                ..Step::default()
            };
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
        let in_force = Involution::ALL
            .into_iter()
            .filter(|&i| statement.structure.has(i));
        let marks = std::iter::once(None).chain(in_force.map(Some));
        let variables = binders().flat_map(|binder| &binder.variables).copied();
        let mut meanings = variables.cartesian_product(marks).collect_vec();
        random.shuffle(&mut meanings);
        let domain = if statement.structure.rationals {
            Domain::Rationals
        } else {
            Domain::Integers
        };
        let settings = Settings {
            derivations: false,
            patience: MAX_EXPANSION / 4,
            ..Settings::default()
        };
        let mut this = Self {
            case,
            completion: Completion::with_settings(domain, false, settings),
            objects,
            letters: meanings
                .iter()
                .copied()
                .zip((0..=u16::MAX).map(Letter))
                .collect(),
            own_work: 50 * meanings.len() as u64,
            meanings,
            limit: 0,
            has_equations: false,
        };
        for at in 0..this.meanings.len() {
            let (variable, mark) = this.meanings[at];
            let sort = this.sort(statement.variable(variable).sort, mark);
            this.completion.add_letter(sort, 1, 0);
        }
        Some(this)
    }

    /// Whether the quotient could settle all tests. With no equations it has no zero divisors.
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
        let (source, target) = (self.objects[&sort.source], self.objects[&sort.target]);
        let (source, target) = if reverses(mark) {
            (target, source)
        } else {
            (source, target)
        };
        algebra::Sort { source, target }
    }

    fn add_equations(&mut self, goals: &Goals) -> Option<()> {
        self.has_equations = true;
        self.limit = self.work() + MAX_EXPANSION;
        let marks = self
            .meanings
            .iter()
            .map(|&(_, mark)| mark)
            .chain([None])
            .sorted()
            .dedup();
        for (id, mark) in self
            .case
            .equations
            .clone()
            .into_iter()
            .cartesian_product(marks.collect_vec())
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
        let gap = &self.polynomial(goals, left, mark)? - &self.polynomial(goals, right, mark)?;
        let sort = self.sort(goals.statement.sort_of(left), mark);
        Some((self.completion.normal_form(&gap, sort), sort))
    }

    /// The image of a term, up to the ideal. Functions are zero.
    fn polynomial(&mut self, goals: &Goals, term: &Term, mark: Mark) -> Option<Polynomial> {
        self.own_work += 20;
        let sort_of = |term| goals.statement.sort_of(term);
        match term {
            _ if self.work() > self.limit => None,
            Term::Variable(id) => Some(Polynomial::letter(self.letters[&(*id, mark)])),
            Term::Zero(_) | Term::Apply(..) => Some(Polynomial::zero()),
            Term::Identity(_) => Some(Polynomial::one()),
            Term::Image(involution, inner) => self.polynomial(goals, inner, involution.after(mark)),
            Term::Scale(factor, inner) => {
                let factor: Coefficient = factor.to_string().parse().ok()?;
                Some(self.polynomial(goals, inner, mark)?.scaled(&factor))
            }
            Term::Sum(summands) => {
                let mut terms = Vec::new();
                for summand in summands {
                    terms.extend_from_slice(self.polynomial(goals, summand, mark)?.terms());
                }
                self.own_work += 10 * terms.len() as u64;
                Some(Polynomial::from_terms(terms))
            }
            Term::Product(factors) => {
                let target = sort_of(&factors[0]).target;
                let first = self.polynomial(goals, &factors[0], mark)?;
                factors[1..].iter().try_fold(first, |so_far, factor| {
                    let next = self.polynomial(goals, factor, mark)?;
                    let sort = self.sort(
                        Sort {
                            target,
                            ..sort_of(factor)
                        },
                        mark,
                    );
                    let (left, right) = if reverses(mark) {
                        (next, so_far)
                    } else {
                        (so_far, next)
                    };
                    self.product(&left, &right, sort)
                })
            }
            Term::Power(base, exponent) => {
                let sort = self.sort(sort_of(base), mark);
                let base = self.polynomial(goals, base, mark)?;
                (0..exponent.ilog2())
                    .rev()
                    .try_fold(base.clone(), |root, bit| {
                        let square = self.product(&root, &root, sort)?;
                        if exponent >> bit & 1 == 1 {
                            self.product(&square, &base, sort)
                        } else {
                            Some(square)
                        }
                    })
            }
        }
    }

    fn product(
        &mut self,
        left: &Polynomial,
        right: &Polynomial,
        sort: algebra::Sort,
    ) -> Option<Polynomial> {
        let limbs = |of: &Polynomial| {
            of.terms()
                .iter()
                .map(|(_, c)| 1 + c.bits() / 256)
                .sum::<usize>()
        };
        let size = limbs(left) * limbs(right) * (4 + left.degree() + right.degree());
        self.own_work += 2 * size.min(MAX_PRODUCT) as u64;
        (size <= MAX_PRODUCT && self.work() <= self.limit)
            .then(|| self.completion.normal_form(&(left * right), sort))
    }

    fn torsion(&self) -> Vec<BigUint> {
        let leads = self.completion.elements().filter_map(|element| {
            let (_, coefficient) = element.terms().iter().next()?;
            (!coefficient.is_unit_integer()).then(|| coefficient.abs().to_string().parse().ok())?
        });
        leads.unique().take(4).collect()
    }

    /// The quotient, if the disequations hold in it.
    fn model(&mut self, goals: &Goals) -> Option<Candidate> {
        self.limit = self.work() + MAX_EXPANSION;
        let disequations = self
            .case
            .tests
            .iter()
            .filter(|&&test| goals[test].fact.is_none());
        for test in disequations.copied().collect_vec() {
            self.gap(goals, test, None)
                .filter(|(gap, _)| !gap.is_zero())?;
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
        let value = |id| {
            Some(operator(
                &Polynomial::letter(self.letters[&(id, None)]),
                sort(id, None),
            ))
        };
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
            relations: elements
                .map(|x| operator(&x.polynomial(), x.sort()))
                .collect(),
            interpretation: interpret(statement, &self.case, |id| self.objects[&id].0, value)?,
        }))
    }
}

fn reverses(composite: Mark) -> bool {
    composite.is_some_and(Involution::reverses)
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
