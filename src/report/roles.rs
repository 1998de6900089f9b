//! What each step of a proof means in a direct argument.
//!
//! A proof refutes the denial of the conclusion. Read forwards, a denied formula that descends
//! from that denial, or from a supposition, is a *goal*: something that remains to be shown.
//! Every other fact is *known*.

use std::rc::Rc;

use kernel::proof::expand::Bindings;
use kernel::proof::sum::{Fuel, Sum};
use kernel::proof::{Proof, Step, StepId, Verified, Vocabulary};
use kernel::statement::{
    Binder, Formula, ObjectId, Place, Shape, Signed, Sort, Statement, VariableId,
};

/// The place in the statement that a step asserts or denies.
#[derive(Clone)]
pub struct Role<'a> {
    pub signed: Signed<'a>,
    pub at: Rc<Bindings<'a>>,
    pub is_goal: bool,
    /// Whether the fact is supposed for contradiction: it is known only because the goal is its
    /// negation.
    pub is_contrary: bool,
    /// Whether the place is in the conclusion rather than in a hypothesis.
    pub in_conclusion: bool,
}

impl<'a> Role<'a> {
    /// The quantifier that an `Instance` or a `Choose` of this step opens.
    pub fn quantifier(&self) -> Option<(&'a Binder, Signed<'a>)> {
        match self.signed.shape() {
            Shape::Universal(binder, body) | Shape::Existential(binder, body) => {
                Some((binder, body))
            }
            _ => None,
        }
    }

    pub fn part(&self, index: usize) -> Option<Self> {
        let (Shape::Conjunction(parts) | Shape::Disjunction(parts)) = self.signed.shape() else {
            return None;
        };
        let signed = *parts.get(index)?;
        let is_implication =
            matches!(self.signed.place, Place::Link(..) | Place::Formula(Formula::Implies(..)));
        let is_premise = is_implication && index == 0;
        Some(Self {
            is_goal: self.is_goal && !signed.holds && !is_premise,
            is_contrary: self.is_contrary || self.is_goal && signed.holds && !is_premise,
            signed,
            ..self.clone()
        })
    }

    fn opened(
        &self,
        vocabulary: &Vocabulary,
        objects: &[String],
        value: impl Fn(usize, Sort) -> Option<Sum>,
    ) -> Option<Self> {
        let (binder, signed) = self.quantifier()?;
        let mut inner = Bindings::inside(Rc::clone(&self.at));
        for (&id, name) in binder.objects.iter().zip(objects) {
            inner.objects.insert(id, vocabulary.summands(name).ok()?);
        }
        bind(&mut inner, &binder.variables, value)?;
        Some(Self {
            signed,
            at: Rc::new(inner),
            is_goal: self.is_goal && !signed.holds,
            is_contrary: self.is_goal && signed.holds,
            in_conclusion: self.in_conclusion,
        })
    }
}

/// Gives the variables their values entry by entry. `value` gets the number and the sort of an entry.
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

/// The role of each step. A step that only calculates, or closes an argument, has none.
pub fn roles<'a>(
    statement: &'a Statement,
    proof: &Proof,
    verified: &Verified,
) -> Vec<Option<Role<'a>>> {
    let parameters = &statement.parameters;
    let mut top = Bindings::new(statement);
    top.objects.extend(parameters.objects.iter().copied().zip((0..).map(|id| vec![ObjectId(id)])));
    bind(&mut top, &parameters.variables, |at, _| Some(verified.vocabulary().sum(at as u32)));
    let top = Rc::new(top);
    let mut roles = Vec::with_capacity(proof.steps.len());
    for step in &proof.steps {
        let role = role(statement, verified.vocabulary(), &top, &roles, step);
        roles.push(role);
    }
    roles
}

fn role<'a>(
    statement: &'a Statement,
    vocabulary: &Vocabulary,
    top: &Rc<Bindings<'a>>,
    earlier: &[Option<Role<'a>>],
    step: &Step,
) -> Option<Role<'a>> {
    let closed = |formula, holds: bool| {
        let signed = Signed::new(formula, holds);
        Some(Role {
            signed,
            at: Rc::clone(top),
            is_goal: !holds && !signed.holds,
            is_contrary: !holds && signed.holds,
            in_conclusion: !holds,
        })
    };
    let of = |id: &StepId| earlier[*id].as_ref();
    match step {
        Step::Hypothesis { index } => closed(&statement.hypotheses[*index].formula, true),
        Step::Lemma { name } => {
            let lemma = statement.lemmas.iter().find(|lemma| lemma.name == *name)?;
            closed(&lemma.formula, true)
        }
        Step::Denial {} => closed(&statement.conclusion, false),
        Step::Part { of: whole, index } => of(whole)?.part(*index),
        Step::Instance { of: general, objects, operators } => {
            of(general)?.opened(vocabulary, objects, |position, sort| {
                vocabulary.polynomial(&operators[position], sort).ok()
            })
        }
        Step::Choose { of: general, objects, operators } => {
            of(general)?.opened(vocabulary, objects, |position, _| {
                (vocabulary.operator(&operators[position]).ok()).map(|id| vocabulary.sum(id))
            })
        }
        Step::Suppose { of: whole, index } => {
            let part = of(whole)?.part(*index)?;
            let is_goal = !part.signed.holds;
            Some(Role { is_goal, is_contrary: false, ..part })
        }
        Step::SupposeMember { of: chain, index, holds } => {
            let chain = of(chain)?;
            let signed = Signed::new(&chain.signed.denied_chain()?[*index], *holds);
            Some(Role {
                signed,
                is_goal: !holds && !signed.holds,
                is_contrary: !holds && signed.holds,
                ..chain.clone()
            })
        }
        Step::Discharge { supposition, .. } => {
            let mut role = of(supposition)?.clone();
            role.signed.holds = !role.signed.holds;
            role.is_goal = false;
            Some(role)
        }
        Step::Resolve { of: whole, keep, against } => {
            let mut part = of(whole)?.part((*keep)?)?;
            let backwards = against.iter().filter_map(of).any(|role| role.is_goal);
            part.is_goal |= backwards && !part.signed.holds;
            Some(part)
        }
        _ => None,
    }
}
