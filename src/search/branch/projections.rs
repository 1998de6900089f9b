//! Pairs of instances that do what a step of block elimination does.
//!
//! An instance at `A` of `forall X. has_pinv(X)` gives the idempotent `A^† A`. Once `A X = C` is
//! solved, what is left of `B X = D` has the coefficient `B (I - A^† A)`, whose inverse is needed
//! next. Nested speculation reaches such a pair late, and then with little work to spare.

use std::sync::Arc;

use itertools::Itertools;

use crate::algebra::{Letter, Polynomial};
use crate::search::context::{Context, Equation};
use crate::search::instance::Choice;
use crate::search::knowledge::{Closed, Knowledge};
use crate::search::novelty::Judge;
use crate::search::pool::Pool;
use crate::search::scope::Desk;

/// The work for completion to show which products are idempotent.
const COMPLETION: u64 = 5000;

/// One fork for each pair of instances of the agent at `index`.
pub fn forks<'a>(
    desk: &mut Desk<'a>,
    knowledge: &mut Knowledge<'a>,
    index: usize,
) -> Result<Vec<Knowledge<'a>>, Closed> {
    let operators = Pool::of_operators(&knowledge.context);
    let old_letters = knowledge.context.alphabet.letters().len();
    let mut all = Vec::new();
    for choice in instances_in(knowledge, desk, index, &operators) {
        let mut first = knowledge.fork();
        let started = first.context.work();
        first.instantiate(desk, index, choice.clone())?;
        first.context.completion.run(COMPLETION);
        let terms = complements(&mut first.context, &operators, &choice.values, old_letters);
        let pool = Pool {
            terms,
            goals: Vec::new(),
        };
        for choice in instances_in(&mut first, desk, index, &pool) {
            let mut second = first.fork();
            second.instantiate(desk, index, choice)?;
            all.push(second);
        }
        knowledge
            .context
            .charge((first.context.work() - started) as usize);
    }
    Ok(all)
}

/// The products of `operators` with `I - e`, for each idempotent `e` that is a product of one of
/// `values` and a new letter.
fn complements(
    context: &mut Context,
    operators: &Pool,
    values: &[Polynomial],
    old_letters: usize,
) -> Vec<Equation> {
    let is_plain = |&letter: &Letter| context.alphabet.letter(letter).image.is_none();
    let new = context
        .alphabet
        .letters()
        .skip(old_letters)
        .filter(is_plain)
        .map(Polynomial::letter)
        .collect_vec();
    let mut found = Vec::new();
    for (value, inverse) in values.iter().cartesian_product(&new) {
        for e in [(inverse, value), (value, inverse)] {
            let Some(e) = product(context, e.0, e.1).filter(|e| e.sort.source == e.sort.target)
            else {
                continue;
            };
            let complement = &Polynomial::one() - &e.polynomial;
            if !context
                .normal_form(&(&complement * &e.polynomial), e.sort)
                .is_zero()
            {
                continue;
            }
            for w in operators
                .terms
                .iter()
                .filter(|w| !values.contains(&w.polynomial))
            {
                let right = (w.sort.source == e.sort.target).then(|| &w.polynomial * &complement);
                let left = (w.sort.target == e.sort.source).then(|| &complement * &w.polynomial);
                for term in right.into_iter().chain(left) {
                    let polynomial = context.normal_form(&term, w.sort);
                    found.extend((!polynomial.is_zero()).then_some(Equation {
                        polynomial,
                        sort: w.sort,
                    }));
                }
            }
        }
    }
    found.into_iter().unique().collect()
}

fn product(context: &Context, left: &Polynomial, right: &Polynomial) -> Option<Equation> {
    let polynomial = left * right;
    let fits = context.alphabet.sort(left)?.source == context.alphabet.sort(right)?.target;
    let sort = context.alphabet.sort(&polynomial).filter(|_| fits)?;
    Some(Equation { polynomial, sort })
}

/// The instances of an agent with one unknown at the terms of `pool` that say something new.
fn instances_in<'a>(
    knowledge: &mut Knowledge<'a>,
    desk: &mut Desk<'a>,
    index: usize,
    pool: &Pool,
) -> Vec<Choice> {
    let known = Arc::clone(&knowledge.agents[index].known);
    let ([id], [conclusion]) = (&known.rule.unknowns[..], &known.rule.conclusions[..]) else {
        return Vec::new();
    };
    let placements = known
        .placements(desk, &knowledge.context)
        .take(1000)
        .collect_vec();
    let mut found = Vec::new();
    for (term, objects) in pool.terms.iter().cartesian_product(placements) {
        knowledge.context.charge(20);
        let choice = Choice {
            objects,
            values: vec![term.polynomial.clone()],
        };
        let scope = Arc::new(known.scope(&choice));
        let fits = desk.variable_sort(*id, &scope) == term.sort;
        let mut judge = Judge {
            desk,
            context: &mut knowledge.context,
            budget: 3000,
        };
        if fits && !judge.is_known(*conclusion, &scope) {
            found.push(choice);
        }
    }
    found
}
