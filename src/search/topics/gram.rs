//! The Hermitian squares `F^* H F` on one positive operator `H`, where `F` is a combination of a few
//! words with small coefficients.

use std::sync::Arc;

use itertools::Itertools;
use kernel::statement::Involution;
use rustc_hash::FxHashSet;

use super::Round;
use super::cone::{Coordinates, Summand};
use super::least_squares::{Sparse, dot, norm};
use crate::algebra::{Coefficient, Object, Polynomial, Sort};
use crate::search::alphabet::{Matrix, UNIT};
use crate::search::matrix;
use crate::search::solver::{Echelon, Row};
use crate::search::state::Equation;
use crate::search::tableau::literals::Inequality;

/// The positions of some words, with twice their coefficients.
pub type Combination = Vec<(usize, i64)>;

/// Twice the coefficients that a word may have. Units come first.
const COEFFICIENTS: [i64; 6] = [2, -2, 4, -4, 1, -1];
/// The most words in one factor.
const LONGEST: usize = 6;

pub struct Family {
    /// `None` stands for the identity.
    middle: Option<Arc<Inequality>>,
    /// Each has one entry that is not zero.
    words: Vec<Matrix>,
    is_traced: bool,
    /// For `i <= j`, the coordinates of the terms of a square that have both words `i` and `j`, at `[j][i]`.
    products: Vec<Vec<Sparse>>,
    /// The length of the square of each word.
    lengths: Vec<f64>,
}

impl Family {
    /// The squares on `middle`, or on the identity of `rows`, whose factors have the source `columns`.
    /// With `is_free`, no such square vanishes merely because `middle` times its factor does.
    pub fn new(
        round: &mut Round,
        (middle, rows): (Option<Arc<Inequality>>, &[Object]),
        (columns, is_traced): (&[Object], bool),
        (pieces, most, is_free): (&[Equation], usize, bool),
        coordinates: &mut Coordinates,
    ) -> Self {
        let inner =
            middle.as_ref().map_or_else(|| matrix::identity(rows), |own| own.matrix.clone());
        let places = (0..rows.len()).cartesian_product(0..columns.len()).collect_vec();
        let each = most.div_ceil(places.len().isqrt()).max(2);
        let (mut words, mut images) = (Vec::new(), Vec::new());
        let (mut seen, mut own, mut echelon) =
            (FxHashSet::default(), Coordinates::default(), Echelon::new(true));
        for (row, column) in places {
            let first = words.len();
            for entry in round.factors(Sort::between(columns[column], rows[row]), pieces, each) {
                let word = matrix::build(rows, columns, |r, c| {
                    if (r, c) == (row, column) { entry.clone() } else { Polynomial::zero() }
                });
                let product = round.times(&inner, &word);
                let image = round.reduced(&product);
                let is_new = !matrix::is_zero(&image)
                    && seen.insert(image.clone())
                    && (!is_free
                        || echelon
                            .insert(Row { value: own.exact(&image), source: Vec::new() })
                            .is_none());
                if is_new {
                    words.push(word);
                    images.push(image);
                }
                if words.len() == first + each {
                    break;
                }
            }
        }
        let adjoints =
            words.iter().map(|word| round.image(word, Involution::Adjoint)).collect_vec();
        let mut products: Vec<Vec<Sparse>> = Vec::new();
        for j in 0..words.len() {
            let row = (0..=j).map(|i| {
                let mut sum = round.times(&adjoints[i], &images[j]);
                if i < j {
                    sum = matrix::difference(
                        &sum,
                        &matrix::negated(&round.times(&adjoints[j], &images[i])),
                    );
                }
                let sum = round.traced(sum, is_traced);
                let mut sparse = coordinates.approximate(&round.reduced(&sum));
                if is_free && i == j {
                    sparse.insert(0, (Coordinates::SIZE, 1.0));
                }
                sparse
            });
            products.push(row.collect());
        }
        let lengths = products
            .iter()
            .flat_map(|row| row.last())
            .map(|square| norm(square).max(1e-6))
            .collect();
        Self { middle, words, is_traced, products, lengths }
    }

    fn column(&self, combination: &Combination, work: &mut usize) -> Sparse {
        let pairs = combination.iter().cartesian_product(combination).filter(|(a, b)| a.0 <= b.0);
        let terms = pairs.flat_map(|(&(i, a), &(j, b))| {
            self.products[j][i].iter().map(move |&(at, value)| (at, value * (a * b) as f64))
        });
        let terms = terms.sorted_by_key(|term| term.0);
        *work += 10 + 3 * terms.len();
        terms.coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) }).collect()
    }

    /// The square that leans most towards `residual`, with its cosine. With `is_bold`, its factor may have
    /// more than two words, and coefficients other than `1` and `-1`.
    pub fn price(
        &self,
        residual: &[f64],
        is_bold: bool,
        work: &mut usize,
    ) -> Option<(f64, Combination, Sparse)> {
        let gains: Vec<Vec<f64>> = self
            .products
            .iter()
            .map(|row| row.iter().map(|own| dot(residual, own)).collect())
            .collect();
        let (count, coefficients) =
            (self.words.len(), &COEFFICIENTS[..if is_bold { 6 } else { 2 }]);
        *work += count * count * (2 + coefficients.len());
        let with = |terms: &[(usize, i64)], j: usize| -> f64 {
            terms.iter().map(|&(i, a)| gains[i.max(j)][i.min(j)] * a as f64).sum()
        };
        // The product of a square with the residual, and the sum of the squares of its coefficients.
        let measures = |combination: &Combination| {
            let ends = combination.iter().enumerate();
            let gain: f64 = ends.map(|(at, &(j, b))| b as f64 * with(&combination[..=at], j)).sum();
            (gain, combination.iter().map(|(_, a)| a * a).sum::<i64>())
        };
        let longer = |start: &Combination| {
            let ((gain, size), mut best) = (measures(start), None);
            for at in (0..count).filter(|&at| start.iter().all(|term| term.0 != at)) {
                let mixed = with(start, at);
                for &a in coefficients {
                    let quotient = (gain + a as f64 * mixed + (a * a) as f64 * gains[at][at])
                        / (size + a * a) as f64;
                    if best.is_none_or(|(old, _)| quotient > old) {
                        best = Some((quotient, (at, a)));
                    }
                }
            }
            best.map(|(quotient, term)| (quotient, [&start[..], &[term]].concat()))
        };
        let singles = (0..count).map(|at| vec![(at, 2)]).collect_vec();
        let pairs = singles.iter().filter_map(longer).sorted_by(|a, b| b.0.total_cmp(&a.0)).take(4);
        let cosine = |at: usize| gains[at][at] / self.lengths[at];
        let best = (0..count).max_by(|&a, &b| cosine(a).total_cmp(&(cosine(b) * 0.9999)));
        let mut tried = Vec::from_iter(best.map(|at| singles[at].clone()));
        for pair in pairs {
            let grown = std::iter::successors(Some(pair), |(old, start)| {
                longer(start).filter(|(new, _)| is_bold && new > old)
            });
            tried.extend(
                grown.take(LONGEST - 1).filter(|(gain, _)| *gain > 0.0).map(|(_, own)| own),
            );
        }
        let rated = tried.into_iter().map(|combination| {
            let column = self.column(&combination, work);
            // Of two squares that are as good, the one with fewer and earlier words is taken.
            let lateness = combination.iter().map(|(at, _)| 1.0 + *at as f64).sum::<f64>();
            (
                dot(residual, &column) / norm(&column).max(1e-6) * (1.0 - 1e-4 * lateness),
                combination,
                column,
            )
        });
        rated.max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The square of a combination, and the sum of the squares of its coefficients.
    pub fn summand(&self, combination: &Combination) -> (Summand, Coefficient) {
        let unit =
            Coefficient::from(if combination.iter().all(|(_, a)| a % 2 == 0) { 2 } else { 1 });
        let terms = combination
            .iter()
            .map(|&(at, a)| (&self.words[at], &Coefficient::from(a) / &unit))
            .collect_vec();
        let first = terms[0].0;
        let factor = matrix::build(&first.rows, &first.columns, |row, column| {
            terms.iter().map(|(word, a)| word.get(row, column).scaled(a)).sum()
        });
        let size = terms.iter().fold(Coefficient::ZERO, |sum, (_, a)| &sum + &(a * a));
        let is_traced = self.is_traced && first.columns != [UNIT];
        (Summand::Square { middle: self.middle.clone(), factor, is_traced }, size)
    }
}
