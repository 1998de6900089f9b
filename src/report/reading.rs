//! A checked proof together with what a reader needs to follow it.

use std::cell::RefCell;

use itertools::Itertools;
use kernel::proof::fact::{Content, Evaluator};
use kernel::proof::sum::{Fuel, Sum};
use kernel::proof::{Matrix, Step, StepId, Verified};
use kernel::statement::{Binder, Formula, Grid, Place, Signed, Sort, Statement, Term, VariableId};
use num_traits::Signed as _;
use rustc_hash::FxHashMap;

use super::notation::Notation;
use super::roles::{Frame, Role, parameters, roles};
use crate::print::{Math, Show};

/// One side of an equation or an inequality: its value, and how it is written.
pub struct Side {
    pub value: Matrix,
    pub text: Math,
}

pub struct Reading<'a> {
    pub statement: &'a Statement,
    pub steps: &'a [Step],
    pub verified: &'a Verified<'a>,
    pub roles: Vec<Option<Role<'a>>>,
    pub notation: Notation<'a>,
    /// The unknowns of goals that get just one witness, and so can still be called by name afterwards.
    pub kept: Vec<VariableId>,
    /// For each step, whether it instantiates the unknowns of a goal only to reach premises that do
    /// not mention them. Such values are not witnesses.
    pub is_idle: Vec<bool>,
    evaluator: RefCell<Evaluator>,
}

impl<'a> Reading<'a> {
    pub fn new(verified: &'a Verified<'a>) -> Self {
        let (statement, proof) = (verified.statement(), verified.proof());
        let top = parameters(verified);
        let roles = roles(verified, &top);
        let notation = Notation::new(verified, &top, &roles);
        let evaluator = Evaluator { vocabulary: verified.vocabulary().clone(), fuel: Fuel::full() };
        let mut this = Self {
            statement,
            steps: &proof.steps,
            verified,
            roles,
            notation,
            kept: Vec::new(),
            is_idle: Vec::new(),
            evaluator: RefCell::new(evaluator),
        };
        this.is_idle = this.idle_instances();
        let mut tries: FxHashMap<(VariableId, StepId), usize> = FxHashMap::default();
        let mut plain = Vec::new();
        for (at, step) in StepId::all().zip(&proof.steps) {
            if let Step::Instance { of, .. } = *step
                && !this.is_idle[at]
                && this.roles[at]
                    .as_ref()
                    .is_some_and(|role| std::ptr::eq(role.at.statement, statement))
            {
                for variable in this.bound(at) {
                    match this.is_goal(of) {
                        true => *tries.entry((variable, of)).or_default() += 1,
                        false => plain.push(variable),
                    }
                }
            }
        }
        let repeated = tries.iter().filter(|(_, count)| **count > 1);
        plain.extend(repeated.map(|((variable, _), _)| *variable));
        let unknowns = tries.keys().map(|(variable, _)| *variable).unique();
        this.kept = unknowns.filter(|id| !plain.contains(id)).collect();
        this
    }

    fn idle_instances(&self) -> Vec<bool> {
        let takes = |step: &Step| matches!(*step, Step::Instance { of, .. } if self.is_goal(of));
        let mut is_idle = self.steps.iter().map(takes).collect_vec();
        let users = self.steps.iter().filter(|step| !matches!(step, Step::Part { .. }));
        for used in users.flat_map(Step::premises) {
            let mut whole = used;
            while let Step::Part { of, .. } = self.steps[whole] {
                whole = of;
            }
            if let Some(role) = self.roles[used].as_ref().filter(|_| is_idle[whole]) {
                let (Place::Formula(formula) | Place::Link(formula, _)) = role.signed.place;
                let is_premise = used != whole
                    && !role.is_goal
                    && matches!(role.signed.place, Place::Formula(_));
                is_idle[whole] = is_premise
                    && !self
                        .bound(whole)
                        .iter()
                        .any(|&id| formula.any_side(&|side| side.mentions(id)));
            }
        }
        is_idle
    }

    pub fn is_goal(&self, step: StepId) -> bool {
        self.roles[step].as_ref().is_some_and(|role| role.is_goal)
    }

    /// The polynomial of a step that asserts or denies an equation.
    pub fn equation(&self, step: StepId) -> Option<(&'a Sum, Sort)> {
        match &self.verified.lines()[step].fact.content {
            Content::Equation(sum, sort) => Some((sum, *sort)),
            _ => None,
        }
    }

    /// The variables to which an `Instance` or a `Choose` gives values.
    pub fn bound(&self, step: StepId) -> Vec<VariableId> {
        let bindings = self.roles[step].iter().map(|role| &role.at.variables);
        bindings.flat_map(|values| values.keys().copied()).collect()
    }

    /// The operator that a step asserts or denies to be positive.
    pub fn inequality(&self, step: StepId) -> Option<&'a Matrix> {
        match &self.verified.lines()[step].fact.content {
            Content::Positive(matrix) => Some(matrix),
            _ => None,
        }
    }

    /// The name and the value of each variable that an `Instance` or a `Choose` binds.
    pub fn values(&self, step: StepId) -> Vec<(Math, &Matrix)> {
        let Some(role) = &self.roles[step] else { return Vec::new() };
        let name = |id| role.at.statement.show_term(&Term::Variable(id));
        role.at.variables.iter().map(|(&id, value)| (name(id), value)).collect()
    }

    /// The name of the admitted fact or the proof's own lemma that a step is, or is an instance of. Premises
    /// that hold by multiplying out do not count.
    pub fn source(&self, step: StepId) -> Option<&'a str> {
        match &self.steps[step] {
            Step::Fact { name } => Some(name),
            &Step::Instance { of, .. } => self.source(of),
            Step::Resolve { of, against, .. }
                if against.iter().all(|&one| self.multiplies_out(one)) =>
            {
                self.source(*of)
            }
            _ => self.lemma(step).map(|lemma| &*lemma.name),
        }
    }

    /// Whether a step is an identity that needs no hypothesis.
    pub fn multiplies_out(&self, step: StepId) -> bool {
        matches!(&self.steps[step], Step::Cofactors { summands, .. } if summands.is_empty())
    }

    /// The lemma that a step proves inside the proof.
    pub fn lemma(&self, step: StepId) -> Option<&'a Statement> {
        let Step::Discharge { supposition, .. } = self.steps[step] else { return None };
        match &self.steps[supposition] {
            Step::Claim { claim } => Some(&claim.0),
            _ => None,
        }
    }

    /// What a step says is known, or for a goal what is to be shown.
    pub fn formula(&self, step: StepId, folded: bool) -> Math {
        match &self.roles[step] {
            Some(role) => self.show(role, folded),
            None => Math::Sign("true"),
        }
    }

    pub fn show(&self, role: &Role, folded: bool) -> Math {
        let signed = Signed { holds: role.signed.holds || role.is_goal, ..role.signed };
        match &role.frame {
            Frame::Entry(_) if let Some([left, right]) = self.sides(role) => {
                left.text.related(if signed.holds { "=" } else { "!=" }, right.text)
            }
            Frame::Whole | Frame::Entry(_) => {
                self.notation.formula(signed, &role.at, self.kept(role), folded)
            }
            Frame::Theorem(general) => self.theorem(role, general, signed.holds),
            Frame::Induction(cases) => self.show(&cases.before, folded),
            Frame::Step(cases) => {
                let [before, after] =
                    [&cases.before, &cases.after].map(|case| self.show(case, true));
                match cases.after.is_goal {
                    true => before.grouped().related("->", after),
                    false => {
                        Math::Row(vec![Math::Sign("not"), before.grouped()]).related("and", after)
                    }
                }
            }
        }
    }

    fn kept(&self, role: &Role) -> &[VariableId] {
        if role.is_goal { &self.kept } else { &[] }
    }

    /// The theorem inside an induction, with the hypotheses that are not the same throughout.
    fn theorem(&self, role: &Role, general: &[VariableId], holds: bool) -> Math {
        let premises = role.varying(general).into_iter().cloned().collect_vec();
        let mut formula = self.statement.conclusion.clone();
        if !premises.is_empty() {
            formula = Formula::Implies(Formula::And(premises).into(), formula.into());
        }
        let plain = general.iter().filter(|&&id| self.statement.variable(id).call.is_none());
        let binder = Binder { objects: Vec::new(), variables: plain.copied().collect() };
        formula = Formula::Forall(binder, formula.into());
        let formula = if holds { formula } else { Formula::Not(formula.into()) };
        self.notation.whole(&formula, &role.at, general)
    }

    /// The two sides of an equation or an inequality as they are written. An entry is multiplied out.
    pub fn sides(&self, role: &Role) -> Option<[Side; 2]> {
        let (Formula::Equal(left, right) | Formula::AtLeast(left, right)) =
            role.signed.formula()?
        else {
            return None;
        };
        let side = |term| {
            let mut evaluator = self.evaluator.borrow_mut();
            evaluator.fuel = Fuel::full();
            let value = evaluator.term(term, &role.at).ok()?;
            match role.frame {
                Frame::Whole => {
                    Some(Side { text: self.notation.term(term, &role.at, self.kept(role)), value })
                }
                Frame::Entry(at) => {
                    Some(self.side(value.entries[at].clone(), value.sorts().nth(at)?))
                }
                _ => None,
            }
        };
        Some([side(left)?, side(right)?])
    }

    pub fn side(&self, sum: Sum, sort: Sort) -> Side {
        Side {
            text: self.notation.sum(&sum, sort),
            value: Grid::single(sum, sort.source, sort.target),
        }
    }

    /// Two sides whose difference is `sum`: its positive terms, and its negative ones.
    pub fn sides_by_sign(&self, sum: &Sum, sort: Sort) -> [Side; 2] {
        let mut sides = [Sum::default(), Sum::default()];
        for (word, scalar) in sum.terms() {
            sides[usize::from(scalar.is_negative())].add_term(word.clone(), scalar.abs());
        }
        sides.map(|side| self.side(side, sort))
    }

    /// Whether the step's formula is the use of a definition, which can be cited as it is.
    pub fn is_named(&self, step: StepId) -> bool {
        self.roles[step].as_ref().is_some_and(|role| self.notation.call(role).is_some())
    }
}
