//! Gives each operator of a proof a term in the user's notation.
//!
//! The names in a proof are the search's own. A value of an operation, such as a rank, is written as
//! that term. Any other operator is named after the variable that it was chosen for.
//!
//! Invariant: two operators are never written alike, unless one is local to the proof of a lemma.

use itertools::Itertools;
use kernel::proof::expand::Bindings;
use kernel::proof::{Matrix, Operation, Operator, Step, StepId, Verified};
use kernel::statement::{
    Call, Formula, FunctionId, Measure, Object, ObjectId, Sort, Term, Variable, VariableId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::notation::{Notation, operators};
use super::roles::Role;
use crate::print::Names;
use crate::steps::dependencies;

/// Predicates of the prelude that at most one operator satisfies, and the term for that operator.
const UNIQUE_INVERSES: [(&str, &str); 4] = [
    ("is_pinv", "pinv"),
    ("is_group_inverse", "group_inv"),
    ("is_inverse", "inv"),
    ("is_drazin", "drazin"),
];
/// The most characters of an inverse that is written out, as `A^†` is. A longer one gets a letter.
const LONGEST_INVERSE: usize = 20;

/// The variable that an operator stands for, or for an entry of, and the fact that binds it.
type Chosen<'r, 'a> = (VariableId, &'r Role<'a>);

/// For each step, the supposition of the lemma to whose proof it belongs, if any.
fn lemmas(steps: &[Step]) -> Vec<Option<StepId>> {
    let mut owners = vec![None; steps.len()];
    if steps.iter().any(|step| matches!(step, Step::Claim { .. })) {
        for (at, needs) in StepId::all().zip(dependencies(steps)) {
            owners[at] = match steps[at] {
                Step::Claim { .. } => Some(at),
                Step::Discharge { supposition, .. } if owners[supposition] == Some(supposition) => {
                    None
                }
                _ => needs.premises.iter().chain(&needs.names).filter_map(|&id| owners[id]).max(),
            };
        }
    }
    owners
}

impl<'a> Notation<'a> {
    /// Names the objects and operators of the vocabulary, in order.
    pub(super) fn name_all(
        &mut self,
        verified: &Verified,
        top: &Bindings,
        roles: &[Option<Role<'a>>],
    ) {
        let (own, vocabulary) = (self.own, verified.vocabulary());
        let mut number = 0;
        for _ in self.objects.len()..vocabulary.objects.len() {
            let mut names = std::iter::repeat_with(|| {
                number += 1;
                format!("V{number}")
            });
            let name = names.find(|name| own.objects.iter().all(|object| object.name != *name));
            let object = Object { name: name.unwrap_or_default(), named: false, summands: vec![] };
            self.objects.push(self.add_object(object));
        }
        let chosen = self.reserve(verified, roles);
        for &id in &own.parameters.variables {
            match top.variable(id) {
                value if value.entries.len() == 1 => self.operators.push(Term::Variable(id)),
                value => {
                    self.name_entries(own.variable(id), value);
                    self.splits.push((id, value.clone()));
                }
            }
        }
        let lemmas = lemmas(&verified.proof().steps);
        let mut local: FxHashMap<StepId, Names> = FxHashMap::default();
        while let Some(operator) = vocabulary.operators.get(self.operators.len()) {
            let id = self.operators.len() as u32;
            let lemma = self.origins.get(&id).and_then(|&at| lemmas[at]);
            let mut names = lemma.map(|lemma| local.entry(lemma).or_default());
            names.iter_mut().for_each(|names| std::mem::swap(*names, &mut self.names));
            match (&operator.application, chosen.get(&id).copied()) {
                (Some((operation, arguments)), _) => {
                    let value = self.value_of(*operation, arguments);
                    self.operators.push(value);
                }
                (None, Some((id, role))) if role.at.variable(id).entries.len() > 1 => {
                    self.name_entries(role.at.statement.variable(id), role.at.variable(id));
                }
                (None, chosen) => {
                    let term = self.name_operator(operator, chosen);
                    self.operators.push(term);
                }
            }
            names.iter_mut().for_each(|names| std::mem::swap(*names, &mut self.names));
        }
    }

    /// Takes the names that no new operator may have, and finds out what each is chosen for.
    fn reserve<'r>(
        &mut self,
        verified: &Verified,
        roles: &'r [Option<Role<'a>>],
    ) -> FxHashMap<u32, Chosen<'r, 'a>> {
        let (own, steps) = (self.own, &verified.proof().steps);
        let mut chosen = FxHashMap::default();
        let has_induction =
            steps.iter().any(|step| matches!(step, Step::Induction { of: None, .. }));
        let users = steps.iter().filter(|step| has_induction && !matches!(step, Step::Part { .. }));
        let cited: FxHashSet<StepId> = users.flat_map(Step::premises).collect();
        // A variable that only ever gets new operators as its values may lend them its name.
        let [mut lending, mut mentioned] = <[FxHashSet<VariableId>; 2]>::default();
        for (at, step) in StepId::all().zip(steps) {
            if let Step::Define { name, .. } = step {
                self.origins.extend(verified.vocabulary().operator(name).map(|id| (id, at)));
            }
            let Some(role) = &roles[at] else { continue };
            let is_own = std::ptr::eq(role.at.statement, own);
            let bound = role.at.variables.keys().filter(|_| is_own);
            match step {
                Step::Choose { .. } | Step::Induction { .. } => {
                    lending.extend(bound);
                    for (&variable, value) in &role.at.variables {
                        for operator in value.entries.iter().flat_map(operators) {
                            chosen.insert(operator, (variable, role));
                            self.origins.insert(operator, at);
                        }
                    }
                }
                Step::Instance { .. } => mentioned.extend(bound),
                _ if role.at.outer.is_none() && is_own && cited.contains(&at) => {
                    let mentions = |&&id: &&VariableId| {
                        (role.signed.formulas()).any(|one| one.any_side(&|side| side.mentions(id)))
                    };
                    mentioned.extend(own.parameters.variables.iter().filter(mentions));
                }
                _ => {}
            }
        }
        let is_reserved = |id: &VariableId| !lending.contains(id) || mentioned.contains(id);
        for id in (0..own.variables.len() as u32).map(VariableId).filter(is_reserved) {
            self.names.take(&own.variable(id).name);
            if own.parameters.variables.contains(&id) {
                let shown = self.show(&Term::Variable(id));
                self.names.take(&shown.to_string());
            }
        }
        let abbreviations = own.abbreviations.iter().map(|(call, _)| &call.name);
        for name in own.functions.iter().map(|function| &function.name).chain(abbreviations) {
            self.names.take(name);
        }
        chosen
    }

    fn name_entries(&mut self, whole: &Variable, value: &Matrix) {
        for (name, sort) in self.names.entries(whole, value).into_iter().zip(value.sorts()) {
            let entry = self.add_variable(Variable::new(name, self.sort(sort)));
            self.operators.push(Term::Variable(entry));
        }
    }

    fn value_of(&mut self, operation: Operation, arguments: &[Matrix]) -> Term {
        let mut terms = arguments.iter().map(|argument| self.matrix_term(argument)).collect_vec();
        let pair = |terms: Vec<Term>| Box::new(terms.try_into().expect("there are two arguments"));
        match operation {
            Operation::Function(id) => Term::Apply(FunctionId(id), terms),
            Operation::Rank => Term::Measure(Measure::Rank, terms.remove(0).into()),
            Operation::Determinant => Term::Measure(Measure::Determinant, terms.remove(0).into()),
            Operation::Dimension => Term::Dimension(self.object(&arguments[0].rows)),
            Operation::Power { .. } if arguments[0].entries.len() == 1 => Term::Raised(pair(terms)),
            Operation::Power { row, column } => {
                Term::Entry(row, column, Term::Raised(pair(terms)).into())
            }
            Operation::Series => Term::Series(self.index(), pair(terms)),
            Operation::Index => Term::Variable(self.index()),
        }
    }

    /// The index of all sums, which is called as in the statement's first.
    fn index(&mut self) -> VariableId {
        if let Some(index) = self.index {
            return index;
        }
        let written = std::cell::Cell::new(None);
        let is_series = |term: &Term| match term {
            Term::Series(index, _) => {
                written.set(Some(*index));
                true
            }
            _ => false,
        };
        self.own.formulas().any(|formula| formula.any_side(&|side| side.any(&is_series)));
        let index = written.get().unwrap_or_else(|| {
            let name = self.names.fresh("k");
            self.add_variable(Variable { is_natural: true, ..Variable::new(name, Sort::SCALAR) })
        });
        *self.index.insert(index)
    }

    fn name_operator(&mut self, operator: &Operator, chosen: Option<Chosen>) -> Term {
        let (sort, is_natural) = (self.sort(operator.sort), operator.is_natural);
        let variable = chosen.map(|(id, role)| role.at.statement.variable(id));
        if let Some(call) = chosen.and_then(|(id, role)| self.inverse(id, role)) {
            let inverse = Variable { name: String::new(), sort, call: Some(call), is_natural };
            let term = Term::Variable(self.add_variable(inverse));
            let shown = self.show(&term).to_string();
            if shown.chars().count() <= LONGEST_INVERSE && self.names.take(&shown) {
                return term;
            }
        }
        let wanted = variable.filter(|variable| variable.call.is_none());
        let name = self.names.fresh(wanted.map_or("T", |variable| &variable.name));
        Term::Variable(self.add_variable(Variable { name, sort, call: None, is_natural }))
    }

    /// `pinv(A)`, if `variable` is chosen so that `is_pinv(A, variable)`, and likewise for a scalar `t`
    /// with `s t = 1`.
    fn inverse(&self, variable: VariableId, role: &Role) -> Option<Call> {
        let (name, argument, inverse) = match (self.call(role), role.formula()?) {
            (Some(call), _) => {
                let (_, name) = UNIQUE_INVERSES.iter().find(|(is, _)| call.is(is))?;
                (*name, &call.arguments[0], &call.arguments[1])
            }
            (None, Formula::Equal(Term::Product(factors), Term::Identity(ObjectId::UNIT))) => {
                let (argument, inverse) = factors.iter().collect_tuple()?;
                (role.at.statement.sort_of(inverse) == Sort::SCALAR).then_some(())?;
                ("inv", argument, inverse)
            }
            _ => return None,
        };
        let fits = role.signed.holds
            && *inverse == Term::Variable(variable)
            && role.at.variables.len() == 1
            && !argument.mentions(variable);
        fits.then(|| Call {
            name: name.to_owned(),
            arguments: vec![self.substitute(argument, &role.at, &[])],
            from_prelude: true,
        })
    }
}
