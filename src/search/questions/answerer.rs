//! Puts a question to the ideal as it stands, and writes the answers in the allowed terms.
//!
//! `simplify` is a normal form, `find` a call of the solver, and `eliminate` the part of a
//! basis that is free of some letters. Each term after `using` gets a letter of its own.

use std::cmp::Reverse;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use itertools::Itertools;
use kernel::statement::{self, ObjectId, QuestionKind, Signed, Statement, Term, VariableId};
use rustc_hash::FxHashMap;

use crate::algebra::{Coefficient, Letter, Object, Polynomial, Sort};
use crate::clauses::{Rule, to_term, with_image};
use crate::search::alphabet::{UNIT, unknown};
use crate::search::instances::enumerator::Enumerator;
use crate::search::instances::rule::{BoundRule, Choice};
use crate::search::proof::EntryId;
use crate::search::solver::{Ansatz, Demand, Solver, System, Words, is_linear};
use crate::search::state::{AttemptState, Equation, Fact, Ideal, NewValues, Scope};
use crate::statement::Question;

/// What a name adds to the [`length`] of a term.
const LETTER: usize = 4;

pub struct Answerer<'q, 'a> {
    state: &'q mut AttemptState<'a>,
    /// A scratch copy: nothing derived in it enters a proof.
    pub ideal: Ideal,
    scope: &'q Arc<Scope>,
    /// The letters that an answer may have, and how each is written.
    spellings: Vec<(Letter, Term)>,
    /// Whether those are stand-ins for the terms after `using`.
    is_restricted: bool,
    pub budget: u64,
    /// The most answers.
    pub wanted: usize,
    /// Whether a larger budget might have found more.
    pub starved: bool,
}

impl<'q, 'a> Answerer<'q, 'a> {
    pub fn new(
        question: &Question,
        eliminated: &[VariableId],
        state: &'q mut AttemptState<'a>,
        mut ideal: Ideal,
        scope: &'q Arc<Scope>,
    ) -> Self {
        let mut spellings = Vec::new();
        for term in question.using.iter().flatten() {
            let value = state.evaluate(&mut ideal, term, scope, NewValues::Create);
            let Some(value) = value.filter(|_| ideal.alphabet.has_room(1)) else {
                continue;
            };
            let sort = state.given_sort(state.statement.sort_of(term), scope);
            // Heavy enough to be rewritten into its value, and never the other way.
            let letter = ideal.add_operator(state.log.parameter(""), sort, 1, (1, 2));
            let polynomial = &Polynomial::letter(letter) - &value;
            ideal.add_images(&Equation { polynomial, sort }, |_| EntryId::SCRATCH);
            spellings.push((letter, term.clone()));
        }
        ideal.completion.run(0);
        let kept =
            state.statement.parameters.variables.iter().filter(|id| !eliminated.contains(id));
        for (&id, &image) in
            kept.filter(|_| question.using.is_none()).cartesian_product(&ideal.images)
        {
            if let Some([(word, _)]) = scope.value(id).map(Polynomial::terms) {
                spellings.push((
                    ideal.alphabet.word_image(word, image)[0],
                    with_image(Term::Variable(id), image),
                ));
            }
        }
        Self {
            state,
            ideal,
            scope,
            spellings,
            is_restricted: question.using.is_some(),
            budget: 0,
            wanted: 0,
            starved: false,
        }
    }

    pub fn answers(&mut self, question: &'a Question) -> Vec<Vec<Term>> {
        let mut answers = match &question.kind {
            QuestionKind::Simplify(term) => {
                self.simplify(term).into_iter().map(|term| vec![term]).collect()
            }
            QuestionKind::Expand(term) => {
                self.expand(term).into_iter().map(|term| vec![term]).collect()
            }
            QuestionKind::Find => self.find(&question.statement),
            QuestionKind::Eliminate(_) => self.eliminate(),
        };
        answers.truncate(self.wanted);
        answers
    }

    fn spelling(&self, letter: Letter) -> Option<&Term> {
        self.spellings.iter().find(|(own, _)| *own == letter).map(|(_, term)| term)
    }

    fn write(&self, value: &Polynomial, sort: Sort) -> Option<Term> {
        let mut letters = value.terms().iter().flat_map(|(word, _)| word);
        letters.all(|&letter| self.spelling(letter).is_some()).then_some(())?;
        let object = |object: Object| {
            let base = self.ideal.alphabet.base(object);
            let unit = (self.ideal.has_scalars() && object == UNIT).then_some(ObjectId::UNIT);
            unit.or(self.state.bases.iter().find(|(_, own)| **own == base).map(|(id, _)| *id))
        };
        let sort = statement::Sort { source: object(sort.source)?, target: object(sort.target)? };
        Some(to_term(value, sort, &|letter| {
            self.spelling(letter).cloned().expect("it was checked")
        }))
    }

    /// Finds up to `most` solutions. With `distinct`, they differ modulo the ideal.
    fn solve(
        &mut self,
        system: &System,
        demand: Demand,
        (most, distinct): (usize, bool),
        budget: u64,
    ) -> Vec<Vec<Polynomial>> {
        let (mut found, mut seen) = (Vec::new(), Vec::new());
        let limit = self.ideal.work() + budget;
        let mut solver = Solver {
            ideal: &mut self.ideal,
            techniques: self.state.techniques,
            demand,
            sink: &mut |ideal, values| {
                let reduced = values
                    .iter()
                    .zip(&system.unknowns)
                    .map(|(v, &sort)| ideal.normal_form(v, sort));
                let reduced = reduced.collect_vec();
                if !distinct || !seen.contains(&reduced) {
                    seen.push(reduced);
                    found.push(values.to_vec());
                }
                if found.len() < most { Continue(()) } else { Break(()) }
            },
            guesses: &[],
            starved: false,
        };
        _ = solver.solve(system, &vec![None; system.unknowns.len()], limit);
        self.starved |= solver.starved;
        found
    }

    /// A term in the allowed letters that equals `value`.
    fn express(&mut self, value: &Polynomial, sort: Sort) -> Option<Term> {
        if let Some(term) = self.write(value, sort) {
            return Some(term);
        }
        let polynomial = &Polynomial::letter(unknown(0)) - value;
        let system = System {
            unknowns: vec![sort],
            equations: vec![Equation { polynomial, sort }],
            ansatz: self.ansatz(),
        };
        let found = self.solve(&system, Demand::One, (1, false), self.budget / 2);
        self.write(&found.first()?[0], sort)
    }

    fn ansatz(&self) -> Ansatz {
        Ansatz::Over(self.spellings.iter().map(|(letter, _)| *letter).collect())
    }

    fn normal_form(&mut self, term: &Term) -> Option<(Polynomial, Sort)> {
        let statement = self.state.statement;
        let sort = self.state.given_sort(statement.sort_of(term), self.scope);
        let value = self.state.evaluate(&mut self.ideal, term, self.scope, NewValues::Create)?;
        self.ideal.merge_applications(&mut self.state.log);
        self.ideal.completion.run(0);
        Some((self.ideal.normal_form(&value, sort), sort))
    }

    fn expand(&mut self, term: &Term) -> Option<Term> {
        let (value, sort) = self.normal_form(term)?;
        // As a polynomial is written: the longest products first.
        let summands = value.terms().iter().rev().sorted_by_key(|(word, _)| Reverse(word.len()));
        let summands =
            summands.map(|term| self.write(&Polynomial::from_terms([term.clone()]), sort));
        match summands.collect::<Option<Vec<_>>>() {
            Some(summands) if summands.len() > 1 => Some(Term::Sum(summands)),
            _ => self.express(&value, sort).or_else(|| Some(term.clone())),
        }
    }

    fn simplify(&mut self, term: &Term) -> Option<Term> {
        let (value, sort) = self.normal_form(term)?;
        let unchanged = (!self.is_restricted).then(|| term.clone());
        let candidates = self.express(&value, sort).into_iter().chain(unchanged).collect_vec();
        let shortest = |terms: Vec<Term>| {
            terms.into_iter().min_by_key(|term| length(std::slice::from_ref(term)))
        };
        let best = shortest(candidates)?;
        let others = self.short_forms(&value, sort, length(std::slice::from_ref(&best)));
        shortest([vec![best], others].concat())
    }

    /// Ways to write `value` as a product in the allowed letters, or as such a product and a rest.
    /// A normal form is least in the order of completion, which is not the length of its text.
    fn short_forms(&mut self, value: &Polynomial, sort: Sort, longest: usize) -> Vec<Term> {
        let limit = self.ideal.work() + self.budget / 2;
        let ansatz = self.ansatz();
        let mut words = Words::new(&mut self.ideal, &[sort], &ansatz);
        // For each normal form, made monic, the shortest multiple of a product that has it.
        let mut shortest: FxHashMap<Polynomial, (usize, Polynomial)> = FxHashMap::default();
        let mut in_order = Vec::new();
        while words.next_size().is_some_and(|size| LETTER * size as usize <= longest)
            && self.ideal.work() < limit
        {
            let Some(found) = words.advance(&mut self.ideal) else {
                continue;
            };
            let product = Polynomial::monomial(Coefficient::ONE, found.word);
            let reduced = self.ideal.normal_form(&product, sort);
            let (Some(term), Some((_, lead))) =
                (self.write(&product, sort), reduced.terms().first())
            else {
                continue;
            };
            if lead.is_unit_integer() || self.ideal.structure.rationals {
                let inverse = &Coefficient::ONE / lead;
                let own = (length(&[term]), product.scaled(&inverse));
                let known = shortest.entry(reduced.scaled(&inverse)).or_insert_with_key(|key| {
                    in_order.push(key.clone());
                    own.clone()
                });
                if own.0 < known.0 {
                    *known = own;
                }
            }
        }
        let respell = |rest: &Polynomial| {
            let look_up = |part: &Polynomial| {
                let (_, lead) = part.terms().first()?;
                Some(shortest.get(&part.scaled(&(&Coefficient::ONE / lead)))?.1.scaled(lead))
            };
            let each = rest.terms().iter().map(|term| Polynomial::from_terms([term.clone()]));
            let each = each.map(|term| look_up(&term).unwrap_or(term));
            look_up(rest).unwrap_or_else(|| each.fold(Polynomial::zero(), |sum, term| &sum + &term))
        };
        let splits = in_order.iter().filter(|_| value.terms().len() <= 50).filter_map(|reduced| {
            let (_, scalar) =
                value.terms().iter().find(|(word, _)| *word == reduced.terms()[0].0)?;
            Some(&shortest[reduced].1.scaled(scalar) + &respell(&(value - &reduced.scaled(scalar))))
        });
        let forms = [respell(value)].into_iter().chain(splits);
        forms.filter_map(|form| self.write(&form, sort)).collect()
    }

    fn find(&mut self, statement: &'a Statement) -> Vec<Vec<Term>> {
        let formula = Signed::new(&statement.conclusion, false);
        let fact = Fact {
            entry: EntryId::SCRATCH,
            formula,
            scope: Arc::clone(self.scope),
            is_goal: true,
            size: 0,
        };
        let mut answers = Vec::new();
        let (equations, others): (Vec<_>, Vec<_>) =
            Rule::all(formula).into_iter().partition(|rule| !rule.premises.is_empty());
        let spare = others.into_iter().take(usize::from(equations.is_empty()));
        for rule in equations.into_iter().chain(spare) {
            // Unknowns further in, as in `invertible(X)`, are no part of the answer.
            let asked = rule.binders.first().map_or(0, |binder| binder.variables.len());
            let bound = BoundRule::new(self.state, fact.clone(), rule);
            let placements = bound.placements(self.state, &self.ideal).take(64).collect_vec();
            for objects in &placements {
                let Some(mut system) = bound.system(self.state, &mut self.ideal, objects) else {
                    answers.extend(self.guess(&bound, objects, asked));
                    continue;
                };
                if self.is_restricted && asked == system.unknowns.len() {
                    system.ansatz = self.ansatz();
                }
                let demand = if system.equations.iter().all(is_linear) {
                    Demand::Spanning
                } else {
                    Demand::Every
                };
                let budget = self.budget / placements.len() as u64;
                let solutions = self.solve(&system, demand, (2 * self.wanted + 2, true), budget);
                let is_homogeneous =
                    solutions.first().is_some_and(|first| first.iter().all(Polynomial::is_zero));
                for mut values in solutions.into_iter().unique_by(|values| values[..asked].to_vec())
                {
                    let smallest = values.iter().find_map(|value| value.terms().last());
                    if demand == Demand::Spanning
                        && is_homogeneous
                        && smallest.is_some_and(|term| term.1.is_negative())
                    {
                        values.iter_mut().for_each(|value| *value = -&*value);
                    }
                    let terms = values.iter().zip(&system.unknowns).take(asked);
                    answers.extend(
                        terms
                            .map(|(value, &sort)| self.express(value, sort))
                            .collect::<Option<Vec<_>>>(),
                    );
                }
            }
        }
        answers.sort_by_cached_key(|terms| length(terms));
        // Zero is an answer worth showing only if it is the only one.
        let is_zero = |terms: &Vec<Term>| terms.iter().all(|term| matches!(term, Term::Zero(_)));
        let (zero, others): (Vec<_>, Vec<_>) = answers.into_iter().unique().partition(is_zero);
        if others.is_empty() { zero.into_iter().take(1).collect() } else { others }
    }

    /// Tries small values for the unknowns. This is for an unknown inside a function, which the solver cannot reach.
    fn guess(&mut self, bound: &BoundRule<'a>, objects: &[Object], asked: usize) -> Vec<Vec<Term>> {
        let Some(scope) = bound.open_scope(objects) else {
            return Vec::new();
        };
        let unknowns = bound.rule.unknowns.iter();
        let sorts = unknowns.map(|&id| self.state.variable_sort(id, &scope)).collect_vec();
        let limit = self.ideal.work() + self.budget;
        let (mut enumerator, mut answers) = (Enumerator::default(), Vec::new());
        while answers.len() <= self.wanted
            && let Some(batch) = enumerator.next_batch(&mut self.ideal, &[], &|_| sorts.clone())
        {
            for (Choice { values, .. }, _) in batch {
                let choice = Choice { objects: objects.to_vec(), values };
                let mut trial = self.ideal.fork();
                let before = trial.work();
                let premises = bound.premises(self.state, &mut trial, &bound.scope(&choice));
                trial.merge_applications(&mut self.state.log);
                trial.completion.run(0);
                if premises.is_some_and(|all| all.iter().all(|premise| trial.holds(premise))) {
                    let terms = choice.values.iter().zip(&sorts).take(asked);
                    answers.extend(
                        terms
                            .map(|(value, &sort)| self.express(value, sort))
                            .collect::<Option<Vec<_>>>(),
                    );
                }
                self.ideal.charge((trial.work() - before) as usize);
            }
            if self.ideal.work() >= limit {
                self.starved = true;
                break;
            }
        }
        answers
    }

    fn eliminate(&mut self) -> Vec<Vec<Term>> {
        let elements = self.ideal.completion.elements();
        let elements = elements
            .map(|element| Equation { polynomial: element.polynomial(), sort: element.sort() });
        let mut equations = elements.collect_vec();
        self.ideal.reach = equations.iter().map(|e| e.polynomial.degree()).max().unwrap_or(0);
        if self.is_restricted {
            equations = self.relations();
        }
        equations.sort_by_cached_key(|equation| self.ideal.alphabet.size(&equation.polynomial));
        let (mut shown, mut answers) = (Vec::new(), Vec::new());
        for equation in equations.into_iter().filter(|equation| !equation.polynomial.is_zero()) {
            let lead = equation.polynomial.terms()[0].1.is_negative();
            let side = |wanted: bool| {
                let terms =
                    equation.polynomial.terms().iter().filter(|(_, c)| c.is_negative() == wanted);
                let side = Polynomial::from_terms(terms.map(|(word, c)| (word.clone(), c.abs())));
                self.write(&side, equation.sort)
            };
            if let (Some(left), Some(right)) = (side(lead), side(!lead))
                && !shown.contains(&equation.polynomial)
            {
                answers.push(vec![left, right]);
                // An equation stands for its images too.
                let images = self
                    .ideal
                    .images
                    .iter()
                    .map(|&i| self.ideal.alphabet.image(&equation.polynomial, i));
                shown.extend(images.flat_map(|image| [-&image, image]));
            }
        }
        answers
    }

    /// The combinations of products of the allowed letters that vanish.
    fn relations(&mut self) -> Vec<Equation> {
        let sorts = self
            .spellings
            .iter()
            .map(|(letter, _)| self.ideal.alphabet.letter(*letter).sort)
            .collect_vec();
        let sorts = sorts
            .iter()
            .cartesian_product(&sorts)
            .map(|(a, b)| Sort { source: a.source, target: b.target });
        let sorts = sorts.unique().collect_vec();
        let mut found = Vec::new();
        for &sort in &sorts {
            let equation = Equation { polynomial: Polynomial::letter(unknown(0)), sort };
            let system =
                System { unknowns: vec![sort], equations: vec![equation], ansatz: self.ansatz() };
            let solutions = self.solve(
                &system,
                Demand::Spanning,
                (1 + self.wanted, false),
                self.budget / sorts.len() as u64,
            );
            found.extend(
                solutions.into_iter().flatten().map(|polynomial| Equation { polynomial, sort }),
            );
        }
        found
    }
}

/// Measures how long terms are to read. Every name counts the same, however it is spelt.
fn length(terms: &[Term]) -> usize {
    terms
        .iter()
        .map(|term| match term {
            Term::Variable(_) | Term::Zero(_) | Term::Identity(_) => LETTER,
            Term::Image(_, inner) | Term::Scale(_, inner) => {
                1 + length(std::slice::from_ref(inner))
            }
            Term::Power(base, exponent) => {
                3 * (*exponent as usize - 1) + length(std::slice::from_ref(base))
            }
            Term::Apply(_, parts) | Term::Sum(parts) => 2 * parts.len() + length(parts),
            Term::Product(_) | Term::Multiple(_) => length(term.parts()),
            _ => LETTER + length(term.parts()),
        })
        .sum()
}
