//! What a proof tells at a glance: its witnesses, and the hypotheses that it does not use.

use std::collections::BTreeSet;

use itertools::Itertools;
use kernel::facts::Ground;
use kernel::proof::sum::{Fuel, Sum};
use kernel::proof::{Step, StepId};
use kernel::statement::{Call, Formula, Place, Signed, Statement, Term, VariableId};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::notation::operators;
use super::premises::{Premise, premises};
use super::reading::Reading;
use crate::print::Math;

/// The most terms of a witness with the proof's abbreviations expanded. A longer one keeps them.
const MOST_TERMS: usize = 200;

/// A value for a variable that the theorem says exists.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Witness {
    /// The name of the variable.
    pub variable: String,
    /// Its value, in `.op` syntax. It may mention [`Introduced`] operators.
    pub term: String,
    /// The part of the theorem that it is a witness for, in `.op` syntax.
    pub claim: String,
}

/// An operator that a witness mentions, but that is not among those the theorem starts with.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Introduced {
    /// How the witnesses write it.
    pub name: String,
    /// What it is chosen to satisfy, in `.op` syntax. Absent if it is arbitrary.
    pub such_that: Option<String>,
    /// Its sort, such as `U -> V`, with the names that objects have in the certificate.
    pub sort: String,
}

/// A new operator, and what it satisfies.
type Condition = (Math, Option<Math>);

#[derive(Clone, Debug, Default)]
pub struct Digest {
    pub witnesses: Vec<Witness>,
    pub introduced: Vec<Introduced>,
    pub unused: Vec<String>,
    /// This field and the next two hold the three lists above as [`Math`]: each variable with its
    /// value and its claim, each new operator with what it satisfies, and the unused hypotheses.
    pub values: Vec<[Math; 3]>,
    pub conditions: Vec<Condition>,
    pub spare: Vec<Math>,
    /// The witnesses as terms. They are the statement's only if they mention no new operator.
    pub terms: Vec<(VariableId, Term)>,
    /// The new operators in those terms that are inverses, each with the call that names it.
    pub inverses: Vec<(VariableId, Call)>,
    /// The lemmas that the proof cites.
    pub lemmas: Vec<String>,
    /// The admitted facts that the proof cites.
    pub facts: Vec<String>,
    /// Whether the statement or its proof needs more of its theory than the axioms.
    pub needs_theory: bool,
}

impl Digest {
    pub fn new(reading: &Reading) -> Self {
        let mut digest = Self::default();
        let mut abbreviations = FxHashMap::default();
        let mut mentioned = BTreeSet::new();
        for (at, step) in StepId::all().zip(reading.steps) {
            match step {
                Step::Lemma { name } => digest.lemmas.push(name.clone()),
                Step::Fact { name } => digest.facts.push(name.clone()),
                Step::Define { name, sort, value } => {
                    let vocabulary = reading.verified.vocabulary();
                    let value =
                        (vocabulary.sort(sort)).and_then(|s| vocabulary.polynomial(value, s));
                    if let (Ok(operator), Ok(value)) = (vocabulary.operator(name), value) {
                        let value = expand(&value, &abbreviations).unwrap_or(value);
                        abbreviations.insert(operator, value);
                    }
                }
                &Step::Instance { of, .. }
                    if asks_for_witness(reading, of) && !reading.is_idle[at] =>
                {
                    for (id, (variable, value)) in
                        reading.bound(at).into_iter().zip(reading.values(at))
                    {
                        let value = value.map(|entry| {
                            expand(entry, &abbreviations).unwrap_or_else(|| entry.clone())
                        });
                        mentioned.extend(value.entries.iter().flat_map(operators));
                        digest.terms.push((id, reading.notation.matrix_term(&value)));
                        digest.values.push([
                            variable,
                            reading.notation.matrix(&value),
                            reading.formula(of, true),
                        ]);
                    }
                }
                _ => {}
            }
        }
        digest.lemmas = digest.lemmas.into_iter().unique().collect();
        digest.inverses =
            mentioned.iter().filter_map(|&one| reading.notation.as_call(one)).collect();
        let (new, conditions): (Vec<_>, _) = introduce(reading, mentioned).into_iter().unzip();
        digest.conditions = conditions;
        digest.facts = digest.facts.into_iter().unique().collect();
        digest.needs_theory = needs_theory(reading);
        digest.spare = unused(reading, digest.needs_theory);
        let witness = |value: &[Math; 3]| {
            let [variable, term, claim] = value.each_ref().map(Math::to_string);
            Witness { variable, term, claim }
        };
        let introduced = |(operator, (name, such_that)): (u32, &Condition)| {
            let vocabulary = reading.verified.vocabulary();
            let sort = vocabulary.operators[operator as usize].sort;
            Introduced {
                name: name.to_string(),
                such_that: such_that.as_ref().map(Math::to_string),
                sort: [sort.source, sort.target].map(|id| vocabulary.object_name(id)).join(" -> "),
            }
        };
        digest.witnesses = digest.values.iter().map(witness).collect();
        digest.introduced = new.into_iter().zip(&digest.conditions).map(introduced).collect();
        digest.unused = digest.spare.iter().map(Math::to_string).collect();
        digest
    }
}

fn asks_for_witness(reading: &Reading, step: StepId) -> bool {
    let role = reading.roles[step].as_ref();
    role.is_some_and(|role| role.is_goal && role.in_conclusion)
}

fn expand(sum: &Sum, abbreviations: &FxHashMap<u32, Sum>) -> Option<Sum> {
    let has_trace = || sum.terms().flat_map(|(word, _)| word).any(|atom| atom.kind.is_bracket());
    if !operators(sum).any(|operator| abbreviations.contains_key(&operator)) || has_trace() {
        return None;
    }
    let (mut total, mut fuel) = (Sum::default(), Fuel::full());
    for (word, scalar) in sum.terms() {
        let mut product = Sum::word(Vec::new());
        for &atom in word {
            let factor = match (abbreviations.get(&atom.operator), atom.image) {
                (Some(value), Some(involution)) => value.image(involution),
                (Some(value), None) => value.clone(),
                (None, _) => Sum::word(vec![atom]),
            };
            product = product.times(&factor, &mut fuel).ok()?;
            if product.terms().len() > MOST_TERMS {
                return None;
            }
        }
        (total.add_multiple(scalar, (&[], &product, &[]), &mut fuel)).ok()?;
    }
    Some(total).filter(|total| total.terms().len() <= MOST_TERMS)
}

/// Describes the operators that the proof introduces among `pending` and among what those depend
/// on, each after its dependencies.
fn introduce(reading: &Reading, mut pending: BTreeSet<u32>) -> Vec<(u32, Condition)> {
    let mut introduced = Vec::new();
    let mut seen = FxHashSet::default();
    while let Some(operator) = pending.pop_last() {
        if !seen.insert(operator) {
            continue;
        }
        let own = &reading.verified.vocabulary().operators[operator as usize];
        let arguments = own.application.iter().flat_map(|(_, arguments)| arguments);
        pending.extend(arguments.flat_map(|one| &one.entries).flat_map(operators));
        let name = reading.notation.operator(operator);
        let Some(&origin) = reading.notation.origins.get(&operator) else {
            let splits = reading.notation.splits.iter();
            let whole = splits
                .filter(|(_, value)| value.entries.iter().flat_map(operators).contains(&operator));
            introduced.extend(
                whole.map(|split| (operator, (name.clone(), Some(reading.notation.split(split))))),
            );
            continue;
        };
        let such_that = match (&reading.roles[origin], reading.equation(origin)) {
            (Some(role), _) => {
                pending.extend(role.at.scopes().filter(|at| at.outer.is_some()).flat_map(|at| {
                    at.variables.values().flat_map(|one| &one.entries).flat_map(operators)
                }));
                (!role.is_goal).then(|| reading.show(role, true))
            }
            (None, definition) => definition.map(|(difference, sort)| {
                pending.extend(operators(difference));
                let value = reading.verified.vocabulary().sum(operator).minus(difference);
                name.clone().related("=", reading.notation.sum(&value, sort))
            }),
        };
        introduced.push((operator, (name, such_that)));
    }
    introduced.sort_by_key(|(operator, _)| *operator);
    introduced
}

fn needs_theory(reading: &Reading) -> bool {
    let (statement, verified) = (reading.statement, reading.verified);
    let is_special = |step: &Step| {
        matches!(step, Step::Trace { .. } | Step::Positive { .. } | Step::Name { .. })
    };
    let is_general = |ground| {
        matches!(ground, Ground::Naturals) || ground == Ground::Field && statement.structure.scalars
    };
    statement.theory.is_some()
        && (reading.steps.iter().any(is_special)
            || verified.facts().iter().any(|fact| !is_general(fact.ground))
            || !statement.is_extended() && verified.is_extended()
            || statement.is_extended()
                && !Statement { theory: None, ..statement.clone() }.is_well_formed(&[]))
}

fn unused(reading: &Reading, needs_theory: bool) -> Vec<Math> {
    let places = reading.roles.iter().flatten().map(|role| role.signed.place);
    let used: FxHashSet<*const Formula> = places
        .filter_map(|place| match place {
            Place::Formula(formula) => Some(std::ptr::from_ref(formula)),
            Place::Link(..) => None,
        })
        .collect();
    let is_used = |premise: &Premise| match Signed::new(premise.formula, true).place {
        Place::Formula(formula) => used.contains(&std::ptr::from_ref(formula)),
        Place::Link(..) => true,
    };
    let premises = premises(reading.statement, needs_theory).into_iter();
    let unused = premises.filter(|premise| premise.chain.is_none() && !is_used(premise));
    unused.map(|premise| premise.show(reading.statement)).collect()
}
