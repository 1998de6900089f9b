//! Induction, as a clause: what fails for some number fails for 0, or for the successor of a number for
//! which it holds.

use std::sync::Arc;

use kernel::proof::Step;
use kernel::statement::{Binder, Formula, Signed, Statement, Term, VariableId};

use super::facts::{Clause, Facts, Open, Part};
use crate::algebra::Polynomial;
use crate::clauses::{Side, visit_equations};
use crate::search::alphabet::{Nature, SCALAR};
use crate::search::proof::{Entry, EntryId};
use crate::search::state::{AttemptState, Fact, Scope};

pub struct Induction {
    /// The scopes in which the variable is 0, a new number, and the successor of that.
    scopes: [Arc<Scope>; 3],
}

/// A way to prove a theorem by induction on a parameter.
pub struct Scheme {
    variable: VariableId,
    /// That the theorem fails. The parameters that the induction generalises are bound in it.
    pub failure: Formula,
}

/// The inductions on each parameter that stands in an exponent of the conclusion: with the other
/// parameters fixed, and with `may_generalise` also for all their values. A parameter that a hypothesis
/// mentions always stays fixed.
pub fn schemes(statement: &Statement, may_generalise: bool) -> Vec<Scheme> {
    let is_assumed =
        |id| statement.hypotheses.iter().any(|one| one.formula.any_side(&|side| side.mentions(id)));
    let is_used = |id| statement.conclusion.any_side(&|side| side.mentions(id));
    let free =
        statement.parameters.variables.iter().copied().filter(|&id| is_used(id) && !is_assumed(id));
    let mut schemes = Vec::new();
    for variable in free.clone().filter(|&id| statement.variable(id).is_natural) {
        if !is_recursive(Signed::asserted(&statement.conclusion), variable) {
            continue;
        }
        // The checker states the failure as a conjunction, which has no hypotheses here.
        let failure = Formula::And(vec![Formula::Not(Box::new(statement.conclusion.clone()))]);
        schemes.push(Scheme { variable, failure: failure.clone() });
        let variables: Vec<_> = free.clone().filter(|&id| id != variable).collect();
        if may_generalise && !variables.is_empty() {
            let binder = Binder { objects: Vec::new(), variables };
            schemes.push(Scheme { variable, failure: Formula::Exists(binder, Box::new(failure)) });
        }
    }
    schemes
}

/// Whether `variable` stands in an exponent or a count, so that the recursion equations apply.
fn is_recursive(formula: Signed, variable: VariableId) -> bool {
    let recurses = |term: &Term| match term {
        Term::Raised(parts) => parts[1].mentions(variable),
        Term::Series(_, parts) => parts[0].mentions(variable),
        _ => false,
    };
    let mut found = false;
    visit_equations(formula, &mut |left, right| {
        found |= left.any(&recurses) || right.any(&recurses)
    });
    found
}

/// Whether an existential fact denies a goal about all natural numbers. Induction then gives more than
/// a name for the number would.
pub fn applies(state: &AttemptState, fact: &Fact, binder: &Binder, body: Signed) -> bool {
    matches!((&binder.objects[..], &binder.variables[..]), ([], &[id])
        if fact.is_goal && !fact.formula.holds && state.is_natural(id, &fact.scope) && is_recursive(body, id))
}

impl<'a> Facts<'a> {
    /// Takes in `fact`, which says that `body` holds for some value of `variable`.
    pub(super) fn induct(
        &mut self,
        state: &mut AttemptState<'a>,
        fact: &Fact<'a>,
        variable: VariableId,
        body: Signed<'a>,
    ) {
        self.add_induction(
            state,
            fact.inner(fact.entry, body),
            variable,
            (Some(fact.entry), Vec::new()),
        );
    }

    /// Denies the theorem, and goes by induction on a parameter.
    pub(super) fn induct_on_theorem(&mut self, state: &mut AttemptState<'a>, scheme: &'a Scheme) {
        let (formula, scope) = (Signed::asserted(&scheme.failure), Arc::clone(&state.parameters));
        let general =
            scheme.failure.binder().into_iter().flat_map(|own| &own.variables).map(|id| id.0);
        let body = Fact { entry: EntryId::SCRATCH, formula, scope, is_goal: true, size: 0 };
        self.add_induction(state, body, scheme.variable, (None, general.collect()));
    }

    fn add_induction(
        &mut self,
        state: &mut AttemptState<'a>,
        body: Fact<'a>,
        variable: VariableId,
        (of, general): (Option<EntryId>, Vec<u32>),
    ) {
        if !self.ideal.alphabet.has_room(1) {
            return;
        }
        let name = &state.sorts_of(&body.scope).statement().variable(variable).name;
        let symbol = state.log.fresh(name);
        let step = Step::Induction { of, variable: variable.0, general, name: String::new() };
        let of = state.log.push(Entry::Induction(step, symbol));
        let number = Polynomial::letter(self.ideal.add_letters(
            symbol,
            (SCALAR, Nature::Natural),
            1,
            (1, 0),
        ));
        let scopes =
            [Polynomial::zero(), number.clone(), &number + &Polynomial::one()].map(|value| {
                Arc::new(Scope {
                    values: [(variable, value)].into_iter().collect(),
                    ..Scope::inside(&body.scope)
                })
            });
        let part = |index| Part {
            formula: body.formula,
            side: Side::Subgoal,
            supposition: state.log.step(Step::Suppose { of, index }),
            against: None,
        };
        self.clauses.push(Arc::new(Clause {
            parts: [0, 1].map(part).into(),
            fact: Fact { entry: of, ..body },
            guard: None,
            induction: Some(Arc::new(Induction { scopes })),
            is_done: false,
            is_expected: false,
        }));
    }

    /// Takes in the base or the step, which the entry of `body` states.
    pub(super) fn assume_case(
        &mut self,
        state: &mut AttemptState<'a>,
        induction: &Induction,
        is_base: bool,
        body: Fact<'a>,
    ) -> Open {
        let [zero, number, successor] = induction.scopes.clone();
        let (mut denial, mut scope) = (body.entry, zero);
        if !is_base {
            let entry = state.log.step(Step::Part { of: body.entry, index: 0 });
            self.accept(
                state,
                Fact {
                    entry,
                    formula: body.formula.opposite(),
                    scope: number,
                    is_goal: false,
                    size: 0,
                },
            )?;
            (denial, scope) = (state.log.step(Step::Part { of: body.entry, index: 1 }), successor);
        }
        self.accept(state, Fact { entry: denial, scope, ..body })
    }
}
