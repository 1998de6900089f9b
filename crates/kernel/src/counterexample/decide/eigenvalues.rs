//! If the goals say that `A - s I` is singular, the unknown `s` is one of the eigenvalues of `A`.

use itertools::{Itertools, iproduct};
use num_traits::{One, Zero};

use super::{Affine, System};
use crate::counterexample::Checked;
use crate::counterexample::degree::degree;
use crate::counterexample::dense::{Dense, Entry};
use crate::counterexample::evaluate::Truth;
use crate::counterexample::ring::integer;
use crate::statement::{Measure, Shape, Signed, Sort, Statement, Term, VariableId};

/// The `M` of a term `M x`, which may be a sum.
fn left_factor(statement: &Statement, term: &Term, x: &Term) -> Option<Term> {
    let inner = |term| left_factor(statement, term, x);
    let target = statement.sort_of(x).target;
    Some(match term {
        _ if term == x => Term::Identity(target),
        Term::Zero(sort) => Term::Zero(Sort { source: target, ..*sort }),
        Term::Product(factors) => {
            let (last, others) = factors.split_last()?;
            Term::Product([others, &[inner(last)?]].concat())
        }
        Term::Sum(summands) => Term::Sum(summands.iter().map(inner).collect::<Option<_>>()?),
        Term::Scale(factor, of) => Term::Scale(factor.clone(), Box::new(inner(of)?)),
        Term::Multiple(parts) => Term::Multiple(Box::new([parts[0].clone(), inner(&parts[1])?])),
        _ => return None,
    })
}

/// The `M` of a goal that says `exists X. M X = I and X M = I`, or just one of the two.
fn inverted<'t>(statement: &Statement, goal: Signed<'t>) -> Option<&'t Term> {
    let Shape::Existential(binder, body) = goal.shape() else {
        return None;
    };
    let (&[id], []) = (&binder.variables[..], &binder.objects[..]) else {
        return None;
    };
    let equations = match body.shape() {
        Shape::Conjunction(parts) => parts,
        _ => vec![body],
    };
    let factors = equations.into_iter().map(|equation| match equation.shape() {
        Shape::Equation(Term::Product(factors), Term::Identity(_)) => match &factors[..] {
            [Term::Variable(x), other] | [other, Term::Variable(x)] if *x == id => Some(other),
            _ => None,
        },
        _ => None,
    });
    let only = factors.into_iter().all_equal_value().ok()??;
    (!only.mentions(id) && !statement.variable(id).is_natural).then_some(only)
}

/// Terms whose difference, if it is square, the goals make singular.
fn singular(statement: &Statement, goals: &[Signed]) -> Vec<[Term; 2]> {
    let alone = |of: &Term| [of.clone(), Term::Zero(statement.sort_of(of))];
    let mut found = Vec::new();
    for goal in goals {
        match goal.shape() {
            Shape::Equation(Term::Measure(Measure::Determinant, of), Term::Zero(_)) => {
                found.push(alone(of));
            }
            // One row or column of blocks has full rank if one block is invertible.
            Shape::Disequation(Term::Measure(Measure::Rank, of), Term::Dimension(object)) => {
                let blocks = match &**of {
                    Term::Block(block) if [1, block.entries.len()].contains(&block.columns) => {
                        &block.entries[..]
                    }
                    whole => std::slice::from_ref(whole),
                };
                let is_square = |block: &&Term| statement.sort_of(block) == Sort::square(*object);
                found.extend(blocks.iter().filter(is_square).map(alone));
            }
            Shape::Disequation(x, Term::Zero(_)) => {
                found.extend(goals.iter().filter_map(|other| {
                    let Shape::Equation(left, right) = other.shape() else {
                        return None;
                    };
                    Some([left_factor(statement, left, x)?, left_factor(statement, right, x)?])
                }))
            }
            _ => found.extend(inverted(statement, goal.opposite()).map(alone)),
        }
    }
    found
}

impl System<'_> {
    /// Makes a case of each eigenvalue, if all can be guessed.
    pub(super) fn by_eigenvalues(&self, goals: &[Signed]) -> Checked<Option<Truth>> {
        let (evaluator, ring) = (self.evaluator, self.ring());
        if !ring.rational || evaluator.model.span.is_some() {
            return Ok(None);
        }
        ring.spend(10 * goals.len() * goals.len())?;
        for sides in singular(evaluator.statement, goals) {
            let Some((id, matrix)) = self.shifted(&sides)? else {
                continue;
            };
            let guesses = iproduct!([0, 1, -1, 2, -2], -4..=4)
                .map(|(im, re)| Entry::new(integer(re), integer(im)));
            let Some(mut values) = matrix.eigenvalues(ring, guesses)? else {
                continue;
            };
            values.retain(|value| evaluator.model.gaussian || value.im.is_zero());
            let cases = values.iter().map(|value| {
                let mut gap = self.affine(&Term::Variable(id))?.expect("a variable is affine");
                gap.add(ring, &integer(-1), &Affine::constant(evaluator.number(value)?))?;
                self.within(vec![gap], goals)
            });
            return Truth::any(cases).map(Some);
        }
        Ok(None)
    }

    /// The unknown scalar `s` and the constant `A`, if the sides differ by `A - s I` or its negative.
    fn shifted(&self, sides: &[Term; 2]) -> Checked<Option<(VariableId, Dense)>> {
        let (evaluator, mut moving) = (self.evaluator, self.moving()?);
        self.ring().spend(moving.len() * sides.iter().map(Term::size).sum::<usize>())?;
        moving.retain(|&id| sides.iter().any(|side| side.mentions(id)));
        let Ok(id) = moving.into_iter().exactly_one() else {
            return Ok(None);
        };
        // Without an involution over it, `s` enters linearly over the complex numbers too.
        let is_marked = |part: &Term| matches!(part, Term::Image(..)) && part.mentions(id);
        let is_linear = |side: &Term| degree(side, &|own| own == id) <= 1 && !side.any(&is_marked);
        if evaluator.statement.variable(id).sort != Sort::SCALAR || !sides.iter().all(is_linear) {
            return Ok(None);
        }
        let at = |value: i32| {
            let mut scope = evaluator.fork(&self.scope)?;
            scope.values.insert(id, evaluator.number(&integer(value).into())?.into());
            evaluator.difference(&sides[0], &sides[1], &scope)
        };
        let (start, next) = (at(0)?, at(1)?);
        let times = |factor: Entry| Dense::scalar(start.columns, &factor);
        Ok(match start.minus(&next) {
            fall if fall == times(Entry::one()) => Some((id, start)),
            fall if fall == times(-Entry::one()) => Some((id, times(Entry::zero()).minus(&start))),
            _ => None,
        })
    }
}
