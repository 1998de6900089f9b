//! Operators on square-summable sequences, made from the forward shift `S`.
//!
//! They show what only infinite dimensions allow, such as one-sided inverses. Since `S^* S = I`,
//! each is a combination of the `S^m S^*^n`. The variables take short combinations, with
//! backtracking.

mod element;

use std::collections::BTreeMap;

use fastrand::Rng;
use itertools::Itertools;
use kernel::counterexample::format::{
    Letter, Monomial, Operator, Polynomial, QuotientModel, Scalars,
};
use kernel::counterexample::{Counterexample, Fact};
use kernel::statement::{Sort, VariableId};

use super::export::{Candidate, Class, Emptiness, interpret};
use super::goals::{Case, GoalId, Goals, Kind};
use super::ring::Ring;
use element::{Element, Powers, is_contradictory};

/// The values that are tried for a variable. `I - S S^*` is the projection onto the first coordinate.
const PIECES: [&[(Powers, i64)]; 15] = [
    &[((0, 0), -1)],
    &[((0, 0), -1), ((1, 0), 1)],
    &[((0, 0), -1), ((0, 1), 1)],
    &[],
    &[((0, 0), 1)],
    &[((1, 0), 1)],
    &[((0, 1), 1)],
    &[((1, 1), 1)],
    &[((0, 0), 1), ((1, 1), -1)],
    &[((2, 0), 1)],
    &[((0, 2), 1)],
    &[((0, 0), 1), ((1, 0), -1)],
    &[((0, 0), 1), ((0, 1), -1)],
    &[((1, 0), 1), ((2, 1), -1)],
    &[((0, 1), 1), ((1, 2), -1)],
];
/// The places in [`PIECES`] of `-I`, `0`, `I`, `S`, `S^*` and `I - S S^*`.
const PLAIN: [usize; 6] = [0, 3, 4, 5, 6, 8];
/// How many random sums of two pieces are tried, besides the single pieces.
const SUMS: usize = 4;

struct Trial<'a> {
    goals: &'a Goals<'a>,
    ring: &'a Ring,
    random: Rng,
    /// Whether only the [`PLAIN`] pieces are tried.
    is_plain: bool,
    values: BTreeMap<VariableId, Element>,
}

pub fn attempt(goals: &Goals, ring: &Ring, mut random: Rng) -> Option<Candidate> {
    ring.charge(1000 + 5 * goals.iter().len());
    let case = goals.case(|_, parts| Some(random.usize(..parts)))?;
    let binders = case.all_binders(goals.statement);
    let mut variables = binders.flat_map(|binder| &binder.variables).copied().collect_vec();
    if goals.is_extended {
        random.shuffle(&mut variables);
        sort_by_constraints(goals, &case, ring, &mut variables);
    }
    let values = BTreeMap::new();
    let is_plain = goals.is_extended && random.bool();
    let mut trial = Trial { goals, ring, random, is_plain, values };
    (trial.passes(&case, None) && trial.assign(&case, &variables)).then(|| trial.export(&case))?
}

/// Blocks have many entries, so a wrong value must be noticed early. After the first variable, the next
/// is always one that completes the most goals.
fn sort_by_constraints(goals: &Goals, case: &Case, ring: &Ring, variables: &mut [VariableId]) {
    for done in 1..variables.len() {
        let completed = |&at: &usize| {
            ring.charge(case.equations.len() * done);
            let has_value = |id| variables[at] == id || variables[..done].contains(&id);
            let is_complete = |id: &&GoalId| goals[**id].free.iter().copied().all(has_value);
            case.equations.iter().chain(&case.tests).filter(is_complete).count()
        };
        match (done..variables.len()).max_by_key(completed) {
            Some(next) if !ring.is_spent() => variables.swap(done, next),
            _ => return,
        }
    }
}

impl Trial<'_> {
    fn assign(&mut self, case: &Case, variables: &[VariableId]) -> bool {
        let Some((&variable, later)) = variables.split_first() else {
            return true;
        };
        let mut descents = 0;
        let mut draws = (0..PIECES.len() + SUMS).collect_vec();
        if self.is_plain {
            draws.retain(|draw| PLAIN.contains(draw));
        }
        let own = self.goals.statement.variable(variable);
        self.random.shuffle(&mut draws);
        for draw in draws {
            let mut any = || PIECES[self.random.usize(..PIECES.len())];
            let number = [((0, 0), draw as i64 % 3)];
            let pieces = match PIECES.get(draw) {
                _ if own.sort == Sort::SCALAR => [&number[..], &[]],
                Some(&piece) => [piece, &[]],
                None => [any(), any()],
            };
            let mut value = Element::default();
            for &(powers, coefficient) in pieces.into_iter().flatten() {
                value.add(self.ring, element::Monomial::known(powers), coefficient);
            }
            self.values.insert(variable, value);
            if self.passes(case, Some(variable)) {
                if self.assign(case, later) {
                    return true;
                }
                descents += 1;
            }
            if descents == 3 || self.ring.is_spent() {
                break;
            }
        }
        self.values.remove(&variable);
        false
    }

    /// Tests the goals whose last unassigned variable was `latest`, or with `None` those with no
    /// variables.
    fn passes(&self, case: &Case, latest: Option<VariableId>) -> bool {
        case.equations.iter().chain(&case.tests).all(|&id| {
            let goal = &self.goals[id];
            self.ring.charge(15);
            let is_due = latest.is_none_or(|latest| goal.free.contains(&latest))
                && goal.free.iter().all(|id| self.values.contains_key(id));
            !is_due || self.reaches(id)
        })
    }

    fn reaches(&self, id: GoalId) -> bool {
        let goal = &self.goals[id];
        match goal.kind {
            Kind::Equal(..) => self.gap(id).is_some_and(|gap| gap.0.is_empty()),
            Kind::Differ(..) => self.gap(id).is_some_and(|gap| !gap.0.is_empty()),
            Kind::Order(.., holds) => {
                self.gap(id).is_some_and(|gap| (gap.constant() >= 0) == holds)
            }
            Kind::None(..) if goal.fact.is_some() => goal.fact == Some(Fact::ProperInvolution),
            Kind::None(_, body) => {
                let (mut open, mut gaps) = (vec![body], Vec::new());
                while let Some(id) = open.pop() {
                    match &self.goals[id].kind {
                        Kind::All(parts) => open.extend(parts),
                        Kind::Some(_, body) => open.push(*body),
                        Kind::Equal(..) => gaps.extend(self.gap(id)),
                        _ => {}
                    }
                }
                is_contradictory(self.ring, &gaps)
            }
            _ => false,
        }
    }

    /// The left side minus the right side.
    fn gap(&self, id: GoalId) -> Option<Element> {
        let (Kind::Equal(left, right) | Kind::Differ(left, right) | Kind::Order(left, right, _)) =
            self.goals[id].kind
        else {
            return None;
        };
        let side = |term| Element::of(self.ring, &self.values, term);
        Some(side(left)?.plus(self.ring, -1, &side(right)?))
    }

    fn export(&self, case: &Case) -> Option<Candidate> {
        const FORWARD: u32 = 0;
        const BACK: u32 = 1;
        let statement = self.goals.statement;
        let monomial =
            |coefficient: i64, word| Monomial { coefficient: coefficient.to_string(), word };
        // The checker takes the first object for `1`.
        let space = u32::from(self.goals.has_unit);
        let operator =
            |object, value: Polynomial| Operator { source: object, target: object, value };
        let value = |id| {
            let terms = self.values[&id].0.iter().map(|(powers, &coefficient)| {
                let (m, n) = powers.left;
                let word = [vec![FORWARD; m], vec![BACK; n]];
                monomial(coefficient, word.concat())
            });
            let is_scalar = statement.variable(id).sort == Sort::SCALAR;
            Some(operator(if is_scalar { 0 } else { space }, terms.collect()))
        };
        let letter = |own: u32, other: u32| Letter {
            source: space,
            target: space,
            adjoint: statement.structure.adjoint.then_some(other),
            transpose: statement.structure.transpose.then_some(other),
            conjugate: statement.structure.conjugate.then_some(own),
        };
        let isometry = vec![monomial(1, vec![BACK, FORWARD]), monomial(-1, Vec::new())];
        Some(Candidate {
            class: Class::Infinite,
            emptiness: Emptiness::None,
            size: 0,
            counterexample: Counterexample::Quotient(QuotientModel {
                scalars: Scalars::Rationals,
                objects: space + 1,
                letters: vec![letter(FORWARD, BACK), letter(BACK, FORWARD)],
                relations: vec![operator(space, isometry)],
                interpretation: interpret(statement, case, |_| space, value)?,
            }),
        })
    }
}
