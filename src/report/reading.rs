//! A checked proof together with what a reader needs to follow it.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::notation::Notation;
use super::roles::{Role, roles};
use crate::certificate::Verified;
use crate::certificate::fact::Content;
use crate::certificate::proof::{Proof, Step, StepId};
use crate::certificate::shape::Signed;
use crate::certificate::sum::Sum;
use crate::statement::{Sort, Statement, VariableId};

pub struct Reading<'a> {
    pub statement: &'a Statement,
    pub steps: &'a [Step],
    pub verified: &'a Verified<'a>,
    pub roles: Vec<Option<Role<'a>>>,
    pub notation: Notation<'a>,
    /// The unknowns that are given one value, and so can still be called by name afterwards.
    pub kept: Vec<VariableId>,
}

impl<'a> Reading<'a> {
    pub fn new(statement: &'a Statement, proof: &'a Proof, verified: &'a Verified<'a>) -> Self {
        let roles = roles(statement, proof, verified);
        let notation = Notation::new(statement, proof, verified.vocabulary(), &roles);
        let mut this = Self {
            statement,
            steps: &proof.steps,
            verified,
            roles,
            notation,
            kept: Vec::new(),
        };
        let mut tries: FxHashMap<(VariableId, StepId), usize> = FxHashMap::default();
        let mut plain = Vec::new();
        for (at, step) in proof.steps.iter().enumerate() {
            if let Step::Instance { of, .. } = *step {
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

    /// Those variables' names, each with its value and its sort.
    pub fn values(&self, step: StepId) -> Vec<(&'a str, &Sum, Sort)> {
        let Some(Role { at, .. }) = &self.roles[step] else {
            return Vec::new();
        };
        let value = |(&id, sum)| {
            let variable = self.statement.variable(id);
            (variable.name.as_str(), sum, at.sort(variable.sort))
        };
        at.variables.iter().map(value).collect()
    }

    /// What a step says is known, or for a goal what is to be shown.
    pub fn formula(&self, step: StepId, folded: bool) -> String {
        match &self.roles[step] {
            Some(role) => self.show(role, folded),
            None => String::new(),
        }
    }

    pub fn show(&self, role: &Role, folded: bool) -> String {
        let signed = Signed {
            holds: role.signed.holds || role.is_goal,
            ..role.signed
        };
        let kept = if role.is_goal { &self.kept[..] } else { &[] };
        self.notation.formula(signed, &role.at, kept, folded)
    }

    /// Whether the step's formula is the use of a definition, which can be cited as it is.
    pub fn is_named(&self, step: StepId) -> bool {
        let role = self.roles[step].as_ref();
        role.is_some_and(|role| self.notation.call(role.signed.place).is_some())
    }
}
