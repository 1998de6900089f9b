//! Operators on square-summable sequences, made from the forward shift `S`.
//!
//! They show what only infinite dimensions allow, such as one-sided inverses. Since `S^* S = I`,
//! each is a combination of the `S^m S^*^n`. The variables take short combinations, with
//! backtracking.

use std::collections::BTreeMap;

use fastrand::Rng;
use itertools::Itertools;

use super::export::{Candidate, Class, interpret};
use super::goals::{Case, GoalId, Goals, Kind};
use super::ring::Ring;
use crate::certificate::counterexample::format::{
    Letter, Monomial, Operator, Polynomial, QuotientModel, Scalars,
};
use crate::certificate::counterexample::{Counterexample, Fact};
use crate::statement::{Term, VariableId};

/// The coefficient of `S^m S^*^n` for each `(m, n)`; never zero.
type Element = BTreeMap<(u32, u32), i64>;

/// `I - S S^*` is the projection onto the first coordinate.
const PIECES: [&[((u32, u32), i64)]; 12] = [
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
const DRAWS: u32 = 16;
const MAX_DEGREE: u32 = 256;

struct Trial<'a> {
    goals: &'a Goals<'a>,
    ring: &'a Ring,
    random: Rng,
    values: BTreeMap<VariableId, Element>,
}

pub fn attempt(goals: &Goals, ring: &Ring, mut random: Rng) -> Option<Candidate> {
    ring.charge(1000);
    let case = goals.case(|_, parts| Some(random.usize(..parts)))?;
    let is_settled = |&test: &GoalId| {
        matches!(goals[test].kind, Kind::Differ(..))
            || goals[test].fact == Some(Fact::ProperInvolution) && goals.statement.structure.adjoint
    };
    if !case.tests.iter().all(is_settled) {
        return None;
    }
    let binders = case.all_binders(goals.statement);
    let variables = binders
        .flat_map(|binder| &binder.variables)
        .copied()
        .collect_vec();
    let values = BTreeMap::new();
    let mut trial = Trial {
        goals,
        ring,
        random,
        values,
    };
    (trial.passes(&case, None) && trial.assign(&case, &variables)).then(|| trial.export(&case))?
}

impl Trial<'_> {
    fn assign(&mut self, case: &Case, variables: &[VariableId]) -> bool {
        let Some((&variable, later)) = variables.split_first() else {
            return true;
        };
        let mut descents = 0;
        for _ in 0..DRAWS {
            let mut value = Element::new();
            for _ in 0..1 + u32::from(self.random.u32(..5) == 0) {
                for &(powers, coefficient) in PIECES[self.random.usize(..PIECES.len())] {
                    self.add(&mut value, powers, coefficient);
                }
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

    /// Tests the goals that `latest` has completed.
    fn passes(&self, case: &Case, latest: Option<VariableId>) -> bool {
        case.equations.iter().chain(&case.tests).all(|&id| {
            let goal = &self.goals[id];
            self.ring.charge(15);
            let is_due = latest.is_none_or(|latest| goal.free.contains(&latest))
                && goal.free.iter().all(|id| self.values.contains_key(id));
            let (Kind::Equal(left, right) | Kind::Differ(left, right), true) = (&goal.kind, is_due)
            else {
                return true;
            };
            let sides = self.value(left).zip(self.value(right));
            sides.is_some_and(|(left, right)| {
                (left == right) == matches!(goal.kind, Kind::Equal(..))
            })
        })
    }

    fn add(&self, sum: &mut Element, powers: (u32, u32), coefficient: i64) {
        self.ring.charge(40);
        let total = i128::from(coefficient) + i128::from(sum.remove(&powers).unwrap_or(0));
        let total = self.ring.reduce(total);
        sum.extend((total != 0).then_some((powers, total)));
    }

    fn product(&self, left: &Element, right: &Element) -> Option<Element> {
        let mut product = Element::new();
        for ((&(a, b), &x), (&(c, d), &y)) in itertools::iproduct!(left, right) {
            let powers = (a + c - b.min(c), b + d - b.min(c));
            if self.ring.is_spent() || powers.0 + powers.1 > MAX_DEGREE {
                return None;
            }
            self.add(&mut product, powers, self.ring.multiply(x, y));
        }
        Some(product)
    }

    /// Functions are zero.
    fn value(&self, term: &Term) -> Option<Element> {
        self.ring.charge(50);
        match term {
            Term::Variable(id) => Some(self.values[id].clone()),
            Term::Zero(_) | Term::Apply(..) => Some(Element::new()),
            Term::Identity(_) => Some([((0, 0), 1)].into()),
            Term::Image(involution, inner) if involution.reverses() => {
                let flip = |((m, n), coefficient)| ((n, m), coefficient);
                Some(self.value(inner)?.into_iter().map(flip).collect())
            }
            Term::Image(_, inner) => self.value(inner),
            Term::Scale(factor, inner) => self.product(
                &[((0, 0), self.ring.scalar(factor))].into(),
                &self.value(inner)?,
            ),
            Term::Sum(summands) => summands.iter().try_fold(Element::new(), |mut sum, next| {
                for (powers, coefficient) in self.value(next)? {
                    self.add(&mut sum, powers, coefficient);
                }
                Some(sum)
            }),
            Term::Product(factors) => (factors[1..].iter())
                .try_fold(self.value(&factors[0])?, |left, next| {
                    self.product(&left, &self.value(next)?)
                }),
            Term::Power(base, exponent) => {
                let base = self.value(base)?;
                (0..exponent.ilog2())
                    .rev()
                    .try_fold(base.clone(), |root, bit| {
                        let square = self.product(&root, &root)?;
                        if exponent >> bit & 1 == 1 {
                            self.product(&square, &base)
                        } else {
                            Some(square)
                        }
                    })
            }
        }
    }

    fn export(&self, case: &Case) -> Option<Candidate> {
        const FORWARD: u32 = 0;
        const BACK: u32 = 1;
        let statement = self.goals.statement;
        let monomial = |coefficient: i64, word| Monomial {
            coefficient: coefficient.to_string(),
            word,
        };
        let operator = |value: Polynomial| Operator {
            source: 0,
            target: 0,
            value,
        };
        let value = |id| {
            let terms = self.values[&id].iter().map(|(&(m, n), &coefficient)| {
                let word = [vec![FORWARD; m as usize], vec![BACK; n as usize]];
                monomial(coefficient, word.concat())
            });
            Some(operator(terms.collect()))
        };
        let letter = |own: u32, other: u32| Letter {
            source: 0,
            target: 0,
            adjoint: statement.structure.adjoint.then_some(other),
            transpose: statement.structure.transpose.then_some(other),
            conjugate: statement.structure.conjugate.then_some(own),
        };
        let isometry = vec![monomial(1, vec![BACK, FORWARD]), monomial(-1, Vec::new())];
        Some(Candidate {
            class: Class::Infinite,
            size: 0,
            counterexample: Counterexample::Quotient(QuotientModel {
                scalars: Scalars::Rationals,
                objects: 1,
                letters: vec![letter(FORWARD, BACK), letter(BACK, FORWARD)],
                relations: vec![operator(isometry)],
                interpretation: interpret(statement, case, |_| 0, value)?,
            }),
        })
    }
}
