//! One instance of a rule: values for its unknowns, and the steps that use them.

use std::hash::BuildHasher;
use std::sync::Arc;

use itertools::Itertools;
use kernel::proof::Step;
use kernel::statement::{Shape, Signed, Term};
use rustc_hash::FxBuildHasher;

use crate::algebra::{Coefficient, Letter, Object, Polynomial, Sort};
use crate::clauses::{Class, Move, Rule, Side, applications, is_claim, side, visit_equations};
use crate::search::alphabet::{MOST_UNKNOWNS, as_unknown, unknown};
use crate::search::proof::EntryId;
use crate::search::solver::{Ansatz, System};
use crate::search::state::{AttemptState, Equation, Fact, Ideal, NewValues, Scope};

/// Objects for the classes of a rule, and values for its unknowns, in the rule's order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    pub objects: Vec<Object>,
    pub values: Vec<Polynomial>,
}

/// The source or the target of an unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The object that an instance chooses, at this position.
    Bound(usize),
    Fixed(Object),
}

/// What follows from an instance whose premises hold.
pub enum Consequence<'a> {
    Contradiction(EntryId),
    Fact(Fact<'a>),
    /// A disjunction, with the opposites of those parts that were premises.
    Clause(Fact<'a>, Vec<Option<EntryId>>),
}

/// A product of two images of a rule's only unknown, which is to be zero.
#[derive(Clone, Copy)]
pub struct Trigger(pub [Letter; 2]);

impl Trigger {
    fn equation(self, unknown_sort: Sort) -> Equation {
        let [left, right] =
            (self.0).map(|letter| unknown_sort.image(as_unknown(letter).and_then(|u| u.1)));
        Equation {
            polynomial: Polynomial::monomial(Coefficient::ONE, self.0[..].into()),
            sort: Sort { source: right.source, target: left.target },
        }
    }
}

/// A rule with the fact that it comes from, whose scope binds its free variables.
#[derive(Clone)]
pub struct BoundRule<'a> {
    pub fact: Fact<'a>,
    pub rule: Rule<'a>,
    /// An added premise, which picks out the instances whose conclusion is a cancellation law.
    pub trigger: Option<Trigger>,
    /// Whether this copy of the rule takes only instances that unfold the value of a function.
    pub unfolds: bool,
    /// For each unknown, whether a conclusion mentions it.
    pub matters: Vec<bool>,
    classes: Vec<Class>,
}

impl<'a> BoundRule<'a> {
    pub fn new(state: &AttemptState<'a>, fact: Fact<'a>, rule: Rule<'a>) -> Self {
        let classes =
            rule.binders.iter().flat_map(|binder| state.sorts_of(&fact.scope).bound(binder));
        let classes = classes.copied().collect();
        let mut matters = vec![false; rule.unknowns.len()];
        for &conclusion in &rule.conclusions {
            visit_equations(conclusion, &mut |left, right| {
                for (matters, &id) in matters.iter_mut().zip(&rule.unknowns) {
                    *matters |= left.mentions(id) || right.mentions(id);
                }
            });
        }
        Self { fact, rule, trigger: None, unfolds: false, matters, classes }
    }

    /// A hash that stands for an instance in sets that only steer the search. Each fork copies those sets.
    /// Instances of a hypothesis with the same conclusion count as one.
    pub fn fingerprint(&self, choice: &Choice) -> u64 {
        let values = choice.values.iter().zip(&self.matters);
        let values = values.filter(|(_, matters)| **matters || self.rule.conclusions.is_empty());
        FxBuildHasher.hash_one((&choice.objects, values.collect_vec()))
    }

    pub fn triggered(&self, trigger: Trigger) -> Self {
        Self { trigger: Some(trigger), ..self.clone() }
    }

    /// A copy for unfolding, if the rule is an equation about functions.
    pub fn unfolding(&self) -> Option<Self> {
        let [conclusion] = self.rule.conclusions[..] else {
            return None;
        };
        let is_axiom = matches!(conclusion.shape(), Shape::Equation(..))
            && !applications(conclusion).is_empty();
        is_axiom.then(|| Self { unfolds: true, ..self.clone() })
    }

    /// Whether the rule equates two images of its one unknown. It then holds if it holds of each letter.
    pub fn is_letterwise(&self) -> bool {
        let is_image = |term: &Term| matches!(term, Term::Image(_, inner) if matches!(**inner, Term::Variable(_)));
        let ([_], [], [conclusion]) =
            (&self.rule.unknowns[..], &self.rule.premises[..], &self.rule.conclusions[..])
        else {
            return false;
        };
        matches!(conclusion.shape(), Shape::Equation(left, right) if is_image(left) && is_image(right) && left.parts() == right.parts())
    }

    /// The instance at `values`, one for each unknown, if the sorts allow it.
    pub fn at(&self, state: &AttemptState, ideal: &Ideal, values: &[Equation]) -> Option<Choice> {
        let sorts = values.iter().map(|value| Some(value.sort)).collect_vec();
        let objects = self.placements_for(state, ideal, &sorts).next()?;
        Some(Choice { objects, values: values.iter().map(|own| own.polynomial.clone()).collect() })
    }

    /// Whether each instance is a contradiction, or leaves something else to prove.
    pub fn is_goal(&self) -> bool {
        self.rule.conclusions.iter().all(|&conclusion| side(conclusion) != Side::Case)
    }

    /// The source and the target of an unknown.
    pub fn ends(&self, state: &AttemptState, unknown: usize) -> [End; 2] {
        let sort = state.sorts_of(&self.fact.scope).variable(self.rule.unknowns[unknown]);
        let sort = sort.expect("a bound variable has a sort");
        [sort.source, sort.target].map(|class| {
            match self.classes.iter().position(|&own| own == class) {
                Some(position) => End::Bound(position),
                None => {
                    End::Fixed(self.fact.scope.object(class).expect("it is bound outside the rule"))
                }
            }
        })
    }

    /// How many objects an instance chooses.
    pub fn object_count(&self) -> usize {
        self.classes.len()
    }

    pub fn binds_objects(&self) -> bool {
        self.rule.binders.iter().any(|binder| !binder.objects.is_empty())
    }

    /// Lists the ways to choose objects for the rule's bound objects.
    pub fn placements(
        &self,
        state: &AttemptState,
        ideal: &Ideal,
    ) -> impl Iterator<Item = Vec<Object>> + use<> {
        self.placements_for(state, ideal, &[])
    }

    /// Lists those ways in which the unknowns have these sorts, where one is given.
    pub fn placements_for(
        &self,
        state: &AttemptState,
        ideal: &Ideal,
        sorts: &[Option<Sort>],
    ) -> impl Iterator<Item = Vec<Object>> + use<> {
        let choices =
            self.classes.iter().map(|&class| state.choices(class, &self.fact.scope, ideal));
        let mut choices = choices.collect_vec();
        for (unknown, sort) in
            sorts.iter().enumerate().filter_map(|(at, sort)| Some((at, (*sort)?)))
        {
            for (end, object) in
                self.ends(state, unknown).into_iter().zip([sort.source, sort.target])
            {
                match end {
                    End::Bound(position) => choices[position].retain(|&own| own == object),
                    End::Fixed(own) if own == object => {}
                    End::Fixed(_) => choices.push(Vec::new()),
                }
            }
        }
        choices.into_iter().multi_cartesian_product()
    }

    pub fn scope(&self, choice: &Choice) -> Scope {
        let mut scope = Scope::inside(&self.fact.scope);
        let (objects, values) = (choice.objects.iter().copied(), choice.values.iter().cloned());
        scope.objects.extend(self.classes.iter().copied().zip(objects));
        scope.values.extend(self.rule.unknowns.iter().copied().zip(values));
        scope
    }

    /// The scope in which each unknown stands for itself.
    pub fn open_scope(&self, objects: &[Object]) -> Option<Scope> {
        let count = self.rule.unknowns.len();
        (count <= MOST_UNKNOWNS / 2).then(|| {
            self.scope(&Choice {
                objects: objects.to_vec(),
                values: (0..count).map(|i| Polynomial::letter(unknown(i))).collect(),
            })
        })
    }

    pub fn premises(
        &self,
        state: &mut AttemptState,
        ideal: &mut Ideal,
        scope: &Scope,
    ) -> Option<Vec<Equation>> {
        let premises = self.rule.premises.iter();
        (premises.map(|&sides| state.equation(ideal, sides, scope, NewValues::Create))).collect()
    }

    /// The premises as equations in the unknowns.
    pub fn system(
        &self,
        state: &mut AttemptState,
        ideal: &mut Ideal,
        at: &[Object],
    ) -> Option<System> {
        let scope = self.open_scope(at)?;
        let unknowns = self.rule.unknowns.iter();
        let unknowns = unknowns.map(|&id| state.variable_sort(id, &scope)).collect_vec();
        let mut equations = self.premises(state, ideal, &scope)?;
        equations.extend(self.trigger.map(|trigger| trigger.equation(unknowns[0])));
        Some(System { unknowns, equations, ansatz: Ansatz::Terms })
    }

    /// Logs the steps from the fact to the rule's conclusion at `choice`. Fails if a premise does not reduce to zero.
    pub fn apply(
        &self,
        state: &mut AttemptState<'a>,
        ideal: &mut Ideal,
        choice: &Choice,
    ) -> Option<Consequence<'a>> {
        let scope = Arc::new(self.scope(choice));
        let is_admitted = |(&id, value)| {
            ideal.admits(value, state.variable_sort(id, &scope), state.is_natural(id, &scope))
        };
        if ideal.has_scalars() && !self.rule.unknowns.iter().zip(&choice.values).all(is_admitted) {
            return None;
        }
        let mut steps = Steps { state, ideal, scope: &scope };
        let (mut of, mut formula) = (self.fact.entry, self.fact.formula);
        for &step in &self.rule.route {
            (of, formula) = match (step, formula.shape()) {
                (Move::Instantiate, Shape::Universal(binder, body)) => {
                    (steps.state.instance(steps.ideal, of, binder, &scope), body)
                }
                (Move::Part(index), Shape::Conjunction(parts)) => {
                    (steps.state.log.step(Step::Part { of, index }), parts[index])
                }
                (Move::Keep(index), Shape::Disjunction(parts)) => {
                    (steps.resolve(of, &parts, Some(index))?, parts[index])
                }
                _ => unreachable!("a route follows its formula"),
            };
        }
        if self.rule.conclusions.is_empty() {
            return steps.refute(of, formula).map(Consequence::Contradiction);
        }
        let fact = Fact { scope: Arc::clone(&scope), ..self.fact.inner(of, formula) };
        let Shape::Disjunction(parts) = formula.shape() else {
            return Some(Consequence::Fact(fact));
        };
        let against = parts.into_iter().enumerate().map(|(index, part)| {
            match is_claim(part, &self.rule.unknowns) {
                true => steps.against(of, index, part).map(Some),
                false => Some(None),
            }
        });
        Some(Consequence::Clause(fact, against.collect::<Option<_>>()?))
    }
}

/// Logs refutations of claims. One scope has the values for all their variables.
struct Steps<'s, 'a> {
    state: &'s mut AttemptState<'a>,
    ideal: &'s mut Ideal,
    scope: &'s Scope,
}

impl Steps<'_, '_> {
    fn refute(&mut self, of: EntryId, claim: Signed) -> Option<EntryId> {
        match claim.shape() {
            Shape::Disequation(left, right) => {
                let (state, new) = (&mut *self.state, NewValues::Create);
                let equation = state.equation(self.ideal, (left, right), self.scope, new)?;
                let against = self.ideal.prove(&mut state.log, &equation)?;
                Some(state.log.step(Step::Contradiction { of, against }))
            }
            Shape::Disjunction(parts) => self.resolve(of, &parts, None),
            Shape::Universal(binder, body) => {
                let instance = self.state.instance(self.ideal, of, binder, self.scope);
                self.refute(instance, body)
            }
            _ => unreachable!("a claim has no other shape"),
        }
    }

    fn against(&mut self, of: EntryId, index: usize, part: Signed) -> Option<EntryId> {
        let supposition = self.state.log.step(Step::Suppose { of, index });
        let contradiction = self.refute(supposition, part)?;
        Some(self.state.log.discharge(supposition, contradiction, false))
    }

    fn resolve(&mut self, of: EntryId, parts: &[Signed], keep: Option<usize>) -> Option<EntryId> {
        let others = parts.iter().enumerate().filter(|&(index, _)| Some(index) != keep);
        let against = others.map(|(index, &part)| self.against(of, index, part));
        let against = against.collect::<Option<_>>()?;
        Some(self.state.log.step(Step::Resolve { of, keep, against }))
    }
}
