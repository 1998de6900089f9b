//! A checked proof together with what a reader needs to follow it.

use itertools::Itertools;
use kernel::proof::fact::Content;
use kernel::proof::sum::Sum;
use kernel::proof::{Step, StepId, Verified};
use kernel::statement::{Place, Signed, Sort, Statement, VariableId};
use rustc_hash::FxHashMap;

use super::notation::Notation;
use super::roles::{Role, roles};
use crate::print::Math;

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
}

impl<'a> Reading<'a> {
    pub fn new(verified: &'a Verified<'a>) -> Self {
        let (statement, proof) = (verified.statement(), verified.proof());
        let roles = roles(statement, proof, verified);
        let notation = Notation::new(statement, proof, verified.vocabulary(), &roles);
        let mut this = Self {
            statement,
            steps: &proof.steps,
            verified,
            roles,
            notation,
            kept: Vec::new(),
            is_idle: Vec::new(),
        };
        this.is_idle = this.idle_instances();
        let mut tries: FxHashMap<(VariableId, StepId), usize> = FxHashMap::default();
        let mut plain = Vec::new();
        for (at, step) in StepId::all().zip(&proof.steps) {
            if let Step::Instance { of, .. } = *step
                && !this.is_idle[at]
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

    /// The name and the value of each variable that an `Instance` or a `Choose` binds.
    pub fn values(&self, step: StepId) -> Vec<(&'a str, &Sum)> {
        let values = self.roles[step].iter().flat_map(|role| &role.at.variables);
        let name = |id| self.statement.variable(id).name.as_str();
        values.map(|(&id, sum)| (name(id), &sum.entries[0])).collect()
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
        let kept = if role.is_goal { &self.kept[..] } else { &[] };
        self.notation.formula(signed, &role.at, kept, folded)
    }

    /// Whether the step's formula is the use of a definition, which can be cited as it is.
    pub fn is_named(&self, step: StepId) -> bool {
        let role = self.roles[step].as_ref();
        role.is_some_and(|role| self.notation.call(role.signed.place).is_some())
    }
}
