//! What each step of a proof means in a direct argument.
//!
//! A proof refutes the denial of the conclusion. Read forwards, a denied formula that descends
//! from that denial, or from a supposition, is a *goal*: something that remains to be shown.
//! Every other fact is *known*.

use std::rc::Rc;

use kernel::proof::expand::{Bindings, scalar};
use kernel::proof::sum::{Fuel, Sum};
use kernel::proof::{Step, StepId, Verified, Vocabulary};
use kernel::statement::{Binder, Formula, ObjectId, Place, Shape, Signed, Sort, VariableId};
use num_traits::One;

/// The place that a step asserts or denies, in the theorem, in a fact or in a lemma of the proof.
#[derive(Clone)]
pub struct Role<'a> {
    pub signed: Signed<'a>,
    pub frame: Frame<'a>,
    pub at: Rc<Bindings<'a>>,
    pub is_goal: bool,
    /// Whether the fact is supposed for contradiction: it is known only because the goal is its
    /// negation.
    pub is_contrary: bool,
    /// Whether the place is in the conclusion rather than in a hypothesis.
    pub in_conclusion: bool,
}

/// How a fact relates to its place.
#[derive(Clone)]
pub enum Frame<'a> {
    Whole,
    /// One entry of an equation between direct sums, counted row by row.
    Entry(usize),
    /// The hypotheses imply the conclusion, for all values of these parameters.
    Theorem(Vec<VariableId>),
    /// The base or the step of an induction.
    Induction(Rc<Cases<'a>>),
    Step(Rc<Cases<'a>>),
}

/// What an induction starts from, at 0, at its number `n`, and at `n + 1`. For a goal, that is its denial.
pub struct Cases<'a> {
    pub base: Role<'a>,
    pub before: Role<'a>,
    pub after: Role<'a>,
}

impl<'a> Role<'a> {
    /// A formula without free variables, or with those that `at` binds.
    fn closed(formula: &'a Formula, holds: bool, at: Rc<Bindings<'a>>) -> Self {
        let signed = Signed::new(formula, holds);
        Self {
            signed,
            frame: Frame::Whole,
            at,
            is_goal: !holds && !signed.holds,
            is_contrary: !holds && signed.holds,
            in_conclusion: !holds,
        }
    }

    /// The formula at the place, if the fact is all of it.
    pub fn formula(&self) -> Option<&'a Formula> {
        self.signed.formula().filter(|_| matches!(self.frame, Frame::Whole))
    }

    /// The hypotheses that an induction on the theorem carries along: those that mention a parameter
    /// which has got another value, or is among the `general` ones.
    pub fn varying(&self, general: &[VariableId]) -> Vec<&'a Formula> {
        let inner = self.at.scopes().filter(|scope| scope.outer.is_some());
        let changed: Vec<_> =
            inner.flat_map(|scope| scope.variables.keys()).chain(general).collect();
        let hypotheses = self.at.statement.hypotheses.iter().map(|one| &one.formula);
        hypotheses
            .filter(|one| one.any_side(&|side| changed.iter().any(|&&id| side.mentions(id))))
            .collect()
    }

    fn opposite(&self) -> Self {
        Self { signed: self.signed.opposite(), is_goal: false, ..self.clone() }
    }

    pub fn part(&self, index: usize) -> Option<Self> {
        let (signed, is_premise) = match (&self.frame, self.signed.shape()) {
            (Frame::Induction(cases), _) if index == 0 => return Some(cases.base.clone()),
            (Frame::Induction(cases), _) => {
                return Some(Self { frame: Frame::Step(Rc::clone(cases)), ..cases.after.clone() });
            }
            (Frame::Step(cases), _) => {
                let part = match index {
                    0 => Self { is_contrary: false, ..cases.before.opposite() },
                    _ => cases.after.clone(),
                };
                let is_asserted = self.signed.holds == cases.after.signed.holds;
                return Some(if is_asserted { part } else { part.opposite() });
            }
            (Frame::Theorem(_), _) => match self.varying(&[]).get(index) {
                Some(hypothesis) => (Signed::new(hypothesis, !self.signed.holds), true),
                None => (Signed::new(&self.at.statement.conclusion, self.signed.holds), false),
            },
            (_, Shape::Equation(..) | Shape::Disequation(..)) => {
                return Some(Self { frame: Frame::Entry(index), ..self.clone() });
            }
            (_, Shape::Conjunction(parts) | Shape::Disjunction(parts)) => {
                let is_implication = matches!(
                    self.signed.place,
                    Place::Link(..) | Place::Formula(Formula::Implies(..))
                );
                (*parts.get(index)?, is_implication && index == 0)
            }
            _ => return None,
        };
        Some(Self {
            is_goal: self.is_goal && !signed.holds && !is_premise,
            is_contrary: self.is_contrary || self.is_goal && signed.holds && !is_premise,
            signed,
            frame: Frame::Whole,
            ..self.clone()
        })
    }

    /// What an `Instance` or a `Choose` makes of this fact. `value` gets the number and the sort of an
    /// entry of the variables.
    fn opened(
        &self,
        vocabulary: &Vocabulary,
        objects: &[String],
        value: impl Fn(usize, Sort) -> Option<Sum>,
    ) -> Option<Self> {
        let mut inner = Bindings::inside(Rc::clone(&self.at));
        if let Frame::Theorem(general) = &self.frame {
            bind(&mut inner, general, value)?;
            return Some(Self { frame: Frame::Theorem(Vec::new()), at: inner.into(), ..*self });
        }
        let (binder, signed) = self.quantifier()?;
        for (&id, name) in binder.objects.iter().zip(objects) {
            inner.objects.insert(id, vocabulary.summands(name).ok()?);
        }
        let mut open = binder.variables.clone();
        open.retain(|id| !self.at.variables.contains_key(id));
        bind(&mut inner, &open, value)?;
        Some(self.below(signed, inner))
    }

    fn quantifier(&self) -> Option<(&'a Binder, Signed<'a>)> {
        match self.signed.shape() {
            Shape::Universal(binder, body) | Shape::Existential(binder, body) => {
                Some((binder, body))
            }
            _ => None,
        }
    }

    fn below(&self, signed: Signed<'a>, at: Bindings<'a>) -> Self {
        Self {
            signed,
            frame: Frame::Whole,
            at: Rc::new(at),
            is_goal: self.is_goal && !signed.holds,
            is_contrary: self.is_goal && signed.holds,
            in_conclusion: self.in_conclusion,
        }
    }

    /// The induction on `variable`, which this fact says exists.
    fn induction(&self, variable: VariableId, number: Sum) -> Self {
        let at = |value| {
            let mut at = Bindings::inside(Rc::clone(&self.at));
            at.variables.insert(variable, scalar(value));
            match self.quantifier().filter(|_| self.formula().is_some()) {
                Some((binder, body)) if binder.objects.len() + binder.variables.len() == 1 => {
                    self.below(body, at)
                }
                _ => Self { at: Rc::new(at), ..self.clone() },
            }
        };
        let mut successor = number.clone();
        successor.add_term(Vec::new(), One::one());
        let cases = Cases { base: at(Sum::default()), before: at(number), after: at(successor) };
        let whole = cases.before.clone();
        Self { frame: Frame::Induction(Rc::new(cases)), ..whole }
    }
}

/// Gives the variables their values, entry by entry.
fn bind(
    at: &mut Bindings,
    variables: &[VariableId],
    value: impl Fn(usize, Sort) -> Option<Sum>,
) -> Option<()> {
    let mut position = 0;
    for &id in variables {
        let shape = at.shape(at.statement.variable(id).sort, &mut Fuel::full()).ok()?;
        let entries = shape.try_map(|&sort| {
            position += 1;
            value(position - 1, sort).ok_or(())
        });
        at.variables.insert(id, entries.ok()?);
    }
    Some(())
}

/// The values of the parameters, which come first in the vocabulary.
pub fn parameters<'a>(verified: &Verified<'a>) -> Rc<Bindings<'a>> {
    let Binder { objects, variables } = &verified.statement().parameters;
    let mut top = Bindings::new(verified.statement());
    top.objects.extend(objects.iter().copied().zip((0..).map(|id| vec![ObjectId(id)])));
    bind(&mut top, variables, |at, _| Some(verified.vocabulary().sum(at as u32)));
    Rc::new(top)
}

/// The role of each step. A step that only calculates, or closes an argument, has none.
pub fn roles<'a>(verified: &Verified<'a>, top: &Rc<Bindings<'a>>) -> Vec<Option<Role<'a>>> {
    let mut roles = Vec::with_capacity(verified.lines().len());
    for step in &verified.proof().steps {
        roles.push(role(verified.vocabulary(), top, &roles, step));
    }
    roles
}

fn role<'a>(
    vocabulary: &Vocabulary,
    top: &Rc<Bindings<'a>>,
    earlier: &[Option<Role<'a>>],
    step: &'a Step,
) -> Option<Role<'a>> {
    let statement = top.statement;
    let closed = |formula, holds| Some(Role::closed(formula, holds, Rc::clone(top)));
    let of = |id: &StepId| earlier[*id].as_ref();
    let operator = |name| vocabulary.operator(name).ok().map(|id| vocabulary.sum(id));
    match step {
        Step::Hypothesis { index } => closed(&statement.hypotheses[*index].formula, true),
        Step::Lemma { name } => {
            let lemma = statement.lemmas.iter().find(|lemma| lemma.name == *name)?;
            closed(&lemma.formula, true)
        }
        Step::Denial {} => closed(&statement.conclusion, false),
        Step::Fact { name } => {
            let fact = &(statement.facts.0)(name)?.statement;
            Some(Role::closed(&fact.conclusion, true, Bindings::new(fact).into()))
        }
        Step::Claim { claim } => {
            let role = Role::closed(&claim.0.conclusion, false, Bindings::new(&claim.0).into());
            Some(Role { in_conclusion: false, ..role })
        }
        Step::Induction { of: premise, variable, general, name } => {
            let theorem = || Role {
                signed: Signed { holds: false, ..Signed::asserted(&statement.conclusion) },
                frame: Frame::Theorem(general.iter().copied().map(VariableId).collect()),
                at: Rc::clone(top),
                is_goal: true,
                is_contrary: false,
                in_conclusion: true,
            };
            let start = premise.as_ref().map_or_else(|| Some(theorem()), |id| of(id).cloned())?;
            Some(start.induction(VariableId(*variable), operator(name)?))
        }
        Step::Part { of: whole, index } => of(whole)?.part(*index),
        Step::Instance { of: general, objects, operators } => {
            of(general)?.opened(vocabulary, objects, |position, sort| {
                vocabulary.polynomial(&operators[position], sort).ok()
            })
        }
        Step::Choose { of: general, objects, operators } => {
            of(general)?.opened(vocabulary, objects, |position, _| operator(&operators[position]))
        }
        Step::Suppose { of: whole, index } => {
            let part = of(whole)?.part(*index)?;
            let is_goal = !part.signed.holds;
            Some(Role { is_goal, is_contrary: false, ..part })
        }
        Step::SupposeMember { of: chain, index, holds } => {
            let chain = of(chain)?;
            let member = &chain.signed.denied_chain()?[*index];
            let role = Role::closed(member, *holds, Rc::clone(&chain.at));
            Some(Role { in_conclusion: chain.in_conclusion, ..role })
        }
        Step::Discharge { supposition, .. } => Some(of(supposition)?.opposite()),
        Step::Resolve { of: whole, keep, against } => {
            let mut part = of(whole)?.part((*keep)?)?;
            let backwards = against.iter().filter_map(of).any(|role| role.is_goal);
            part.is_goal |= backwards && !part.signed.holds;
            Some(part)
        }
        _ => None,
    }
}
