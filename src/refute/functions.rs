//! Meanings for uninterpreted functions: arbitrary tables, and the additive maps, derivations,
//! homomorphisms and traces that hypotheses tend to ask for.

use std::hash::BuildHasher;

use itertools::Itertools;
use kernel::statement::{Function, FunctionId};
use rustc_hash::FxBuildHasher;

use super::echelon::members;
use super::matrix::{Matrix, Shape, coordinates};
use super::sample::{Pattern, Sampler};
use super::world::{Call, Rule, Summand, World};

/// The most rows of a table that lists a whole function.
const MAX_ROWS: usize = 256;

const KINDS: u32 = 11;

impl Rule {
    /// Draws a rule for each function. Neighbours tend to get one kind, as their hypotheses are
    /// often alike.
    pub fn for_all(world: &World, sampler: &mut Sampler) -> Vec<Self> {
        let mut kind = sampler.random.u32(..KINDS);
        let rule = |function| {
            kind = if sampler.one_in(3) { sampler.random.u32(..KINDS) } else { kind };
            Self::random(world, function, kind, sampler)
        };
        world.goals.statement.functions.iter().map(rule).collect()
    }

    fn random(world: &World, function: &Function, kind: u32, sampler: &mut Sampler) -> Self {
        let ring = world.ring;
        let shape = |&sort| world.shape(world.hom(sort));
        let arguments: Vec<Shape> = function.arguments.iter().map(shape).collect();
        let result = shape(&function.result);
        let is_plain = !arguments.is_empty()
            && (arguments.iter()).all(|&shape| shape == result && shape.0 == shape.1);
        let summand = |left, is_flipped, right| Summand { left, argument: 0, is_flipped, right };
        let unit = |shape: Shape, (row, column)| {
            let mut entries = vec![0; coordinates(ring, shape)];
            entries[row * shape.1 + column] = 1;
            Matrix::new(shape, &entries)
        };
        match kind {
            0 if is_plain => Self::Product,
            1 | 2 if is_plain && result.0 > 1 => {
                let pattern = if kind == 1 { Pattern::Triangular } else { Pattern::Any };
                let (inner, one) =
                    (sampler.patterned(result, pattern), Matrix::identity(ring, result));
                let negated = inner.clone().scaled(ring, -1);
                Self::Linear(vec![summand(inner, false, one.clone()), summand(one, false, negated)])
            }
            3 if is_plain && result.0 > 1 => {
                let unitary = sampler.unitary(result.0);
                let inverse = unitary.adjoint(ring);
                Self::Linear(vec![summand(unitary, sampler.random.bool(), inverse)])
            }
            4 | 5 if !arguments.is_empty() => Self::Linear(
                (0..sampler.random.usize(1..=3))
                    .map(|_| {
                        let argument = sampler.random.usize(..arguments.len());
                        Summand {
                            left: sampler.matrix((result.0, arguments[argument].0), &[]),
                            argument,
                            is_flipped: false,
                            right: sampler.matrix((arguments[argument].1, result.1), &[]),
                        }
                    })
                    .collect(),
            ),
            // Conjugation by a shear, which does not respect the adjoint.
            6 if is_plain && result.0 > 1 => {
                let shear = |sign| {
                    Matrix::identity(ring, result).plus(
                        ring,
                        sign,
                        &unit(result, (0, result.0 - 1)),
                    )
                };
                Self::Linear(vec![summand(shear(1), false, shear(-1))])
            }
            // Copy one diagonal entry to some places of the diagonal: a homomorphism of triangular
            // matrices.
            7 if is_plain => {
                let from = sampler.random.usize(..result.0.max(1));
                let places = (0..result.0).filter(|_| sampler.random.bool());
                Self::Linear(
                    places
                        .map(|to| {
                            summand(unit(result, (to, from)), false, unit(result, (from, to)))
                        })
                        .collect(),
                )
            }
            // The trace, times the identity.
            8 if arguments.len() == 1 => {
                let (rows, columns) = arguments[0];
                let places = (0..result.0.min(result.1)).cartesian_product(0..rows.min(columns));
                Self::Linear(
                    places
                        .map(|(to, from)| {
                            summand(
                                unit((result.0, rows), (to, from)),
                                false,
                                unit((columns, result.1), (from, to)),
                            )
                        })
                        .collect(),
                )
            }
            _ => {
                Self::Arbitrary { seed: sampler.random.u64(..), keeps_zero: sampler.random.bool() }
            }
        }
    }
}

impl World<'_> {
    pub fn call(&self, function: FunctionId, arguments: Vec<Matrix>) -> Matrix {
        let ring = self.ring;
        ring.charge(80);
        let shape = self.shape(self.hom(self.goals.statement.function(function).result));
        let zero = Matrix::zero(ring, shape);
        let result = match &self.rules[function.0 as usize] {
            Rule::Arbitrary { keeps_zero: true, .. } if arguments.iter().all(Matrix::is_zero) => {
                zero
            }
            Rule::Arbitrary { seed, .. } => Sampler {
                ring,
                random: fastrand::Rng::with_seed(FxBuildHasher.hash_one((seed, &arguments))),
                is_bold: seed % 2 == 0,
            }
            .sparse(shape),
            Rule::Linear(summands) => summands.iter().fold(zero, |sum, summand| {
                let argument = &arguments[summand.argument];
                let flipped = summand.is_flipped.then(|| argument.adjoint(ring));
                let left = summand.left.times(ring, flipped.as_ref().unwrap_or(argument));
                sum.plus(ring, 1, &left.times(ring, &summand.right))
            }),
            Rule::Product => arguments[0].times(ring, &arguments[arguments.len() - 1]),
        };
        if let Some(calls) = self.calls.borrow_mut().as_mut() {
            let result = result.clone();
            calls.push(Call { function, arguments, result });
        }
        result
    }

    /// Runs `work`, and returns the distinct function calls that it made.
    pub fn record<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<Vec<Call>> {
        self.calls.replace(Some(Vec::new()));
        let outcome = work(self);
        let calls = self.calls.take();
        outcome.and(calls).map(|calls| calls.into_iter().unique().collect())
    }

    /// Calls each function on every tuple of arguments, unless there are too many.
    pub fn call_everywhere(&self) -> Option<()> {
        for (id, function) in (0..).zip(&self.goals.statement.functions) {
            let (mut domains, mut limit) = (Vec::new(), MAX_ROWS);
            for hom in function.arguments.iter().map(|&sort| self.hom(sort)) {
                let (shape, rows) = (self.shape(hom), self.generators(hom));
                let all = members(self.ring, &rows, coordinates(self.ring, shape), limit)?;
                limit /= all.len();
                domains.push(all.iter().map(|x| Matrix::new(shape, x)).collect_vec());
            }
            for arguments in domains.into_iter().multi_cartesian_product() {
                self.ring.charge(300);
                self.call(FunctionId(id), arguments);
            }
        }
        Some(())
    }
}
