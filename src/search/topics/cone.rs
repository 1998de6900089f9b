//! Writes a matrix as a positive combination of known inequalities and Hermitian squares, modulo the
//! ideal. Floating point proposes the summands, and exact elimination finds their weights.

use std::sync::Arc;

use indexmap::IndexSet;
use itertools::Itertools;
use kernel::proof::Step;
use kernel::statement::{Involution, Measure, Term};
use num_rational::BigRational;
use num_traits::ToPrimitive;
use rustc_hash::FxBuildHasher;

use super::Round;
use super::gram::Family;
use super::least_squares::{self, Sparse, dot, norm};
use super::round::equations;
use crate::algebra::{Coefficient, Letter, Object, Polynomial, Word};
use crate::search::alphabet::{Matrix, Nature, SCALAR, UNIT};
use crate::search::matrix;
use crate::search::proof::{Entry, EntryId, Square};
use crate::search::solver::{Echelon, Row, Vector};
use crate::search::state::Equation;
use crate::search::tableau::facts::{Closed, Open};
use crate::search::tableau::literals::Inequality;
use crate::search::tuning;

/// Something that is positive.
#[derive(Clone)]
pub enum Summand {
    Known(Arc<Inequality>),
    /// A product of natural numbers, or 1.
    Natural(Polynomial),
    /// `factor^* middle factor`, or its trace. No middle stands for the identity.
    Square {
        middle: Option<Arc<Inequality>>,
        factor: Matrix,
        is_traced: bool,
    },
}

pub type Sum = Vec<(Coefficient, Summand)>;

/// Numbers the words in the entries of matrices.
#[derive(Default)]
pub struct Coordinates(IndexSet<(usize, Word), FxBuildHasher>);

impl Coordinates {
    /// The coordinate that no word has. It holds the size of a summand, when a sum is to vanish.
    pub const SIZE: usize = 0;

    pub fn exact(&mut self, of: &Matrix) -> Vector {
        let terms = of
            .entries
            .iter()
            .enumerate()
            .flat_map(|(at, entry)| entry.terms().iter().map(move |term| (at, term)));
        let terms = terms.map(|(at, (word, scalar))| {
            (1 + self.0.insert_full((at, word.clone())).0 as u32, scalar.clone())
        });
        terms.sorted_by_key(|term| term.0).collect()
    }

    pub fn approximate(&mut self, of: &Matrix) -> Sparse {
        let float = |scalar: &Coefficient| {
            scalar
                .to_i64()
                .map_or_else(|| BigRational::from(scalar).to_f64().unwrap_or(0.0), |own| own as f64)
        };
        self.exact(of).iter().map(|(at, scalar)| (*at as usize, float(scalar))).collect()
    }
}

impl Round<'_, '_> {
    pub(super) fn traced(&self, of: Matrix, is_traced: bool) -> Matrix {
        matrix::trace(&self.facts.ideal.alphabet, &of)
            .filter(|_| is_traced)
            .map_or(of, matrix::scalar)
    }

    /// Without a theory the equations hold only in the characteristic, and say nothing about order.
    fn simplified(&mut self, of: &Matrix) -> Matrix {
        if self.state.statement.theory.is_some() { self.reduced(of) } else { of.clone() }
    }

    pub(super) fn value(&mut self, summand: &Summand) -> Matrix {
        match summand {
            Summand::Known(known) => known.matrix.clone(),
            Summand::Natural(number) => matrix::scalar(number.clone()),
            Summand::Square { middle, factor, is_traced } => {
                let right = middle
                    .as_ref()
                    .map_or_else(|| factor.clone(), |own| self.times(&own.matrix, factor));
                let square = self.times(&self.image(factor, Involution::Adjoint), &right);
                self.traced(square, *is_traced)
            }
        }
    }

    /// The summands of this sort that are not squares, with their normal forms, which are distinct.
    fn plain_summands(&mut self, goal: &Matrix) -> Vec<(Summand, Matrix)> {
        let known = self
            .facts
            .literals
            .positive
            .iter()
            .filter(|own| !own.is_derived && matrix::is_alike(&own.matrix, goal));
        let mut all = known.cloned().map(Summand::Known).collect_vec();
        if goal.rows == [UNIT] {
            let alphabet = self.alphabet();
            let values =
                all.clone().iter().map(|own| self.value(own)).chain([goal.clone()]).collect_vec();
            let words =
                values.iter().flat_map(|own| own.entries[0].terms()).map(|(word, _)| word.clone());
            let letters = alphabet.letters().map(|letter| Word::from_slice(&[letter]));
            let dimensions =
                alphabet.objects().filter_map(|object| alphabet.trace(&Polynomial::one(), object));
            let dimensions = dimensions.map(|own| own.terms()[0].0.clone());
            let words =
                [Word::new()].into_iter().chain(words).chain(dimensions).chain(letters).unique();
            let numbers = words
                .filter(|word| alphabet.is_natural_word(word))
                .map(|word| Polynomial::monomial(Coefficient::ONE, word));
            let numbers = numbers.filter(|own| self.facts.ideal.admits(own, SCALAR, true));
            all.splice(0..0, numbers.map(Summand::Natural));
        }
        let valued = all.into_iter().map(|summand| {
            let value = self.value(&summand);
            (summand, self.simplified(&value))
        });
        valued
            .filter(|(_, value)| !matrix::is_zero(value))
            .unique_by(|(_, value)| value.clone())
            .collect()
    }

    /// The squares that have the sort of `goal`, each with at most `most` words to choose from.
    fn families(
        &mut self,
        goal: &Matrix,
        around: &Matrix,
        most: usize,
        coordinates: &mut Coordinates,
    ) -> Vec<Family> {
        let (pieces, objects) = (self.pieces(around), self.alphabet().objects().collect_vec());
        let known = self
            .facts
            .literals
            .positive
            .clone()
            .into_iter()
            .filter(|own| !own.is_derived)
            .collect_vec();
        let known = known
            .into_iter()
            .filter(|own| !self.is_integer(&own.matrix))
            .map(|own| (own.matrix.rows.clone(), Some(own)));
        let middles = objects.iter().map(|&object| (vec![object], None)).chain(known).collect_vec();
        // A vanishing sum of traces is a guess, unless traces are in play.
        let alphabet = self.alphabet();
        let is_bracket = |&letter: &Letter| alphabet.letter(letter).nature == Nature::Bracket;
        let is_traced = |word: &[Letter]| word.len() > 2 && word.iter().any(is_bracket);
        let has_traces = goal.rows == [UNIT]
            && self.state.statement.is_finite()
            && (around.entries[0].terms().iter().any(|(word, _)| is_traced(word))
                || matrix::is_zero(goal)
                    && (most > tuning::GRAM_SIZES[1]
                        || self.mentions(|term| matches!(term, Term::Measure(Measure::Trace, _)))));
        let mut sources: Vec<(Vec<Object>, bool)> = vec![(goal.columns.clone(), false)];
        sources.extend(
            objects
                .iter()
                .filter(|&&object| has_traces && object != UNIT)
                .map(|&object| (vec![object], true)),
        );
        let mut families = Vec::new();
        for ((rows, middle), (columns, is_traced)) in middles.iter().cartesian_product(&sources) {
            // Squares that the goal shows no sign of are left to the deeper rounds.
            let is_seen = |piece: &Equation| {
                columns.contains(&piece.sort.source) && rows.contains(&piece.sort.target)
            };
            if most <= tuning::GRAM_SIZES[1]
                && !matrix::is_zero(goal)
                && rows != columns
                && middle.is_none()
                && !pieces.iter().any(is_seen)
            {
                continue;
            }
            let extent = (&pieces[..], most, matrix::is_zero(goal));
            families.push(Family::new(
                self,
                (middle.clone(), rows),
                (columns, *is_traced),
                extent,
                coordinates,
            ));
        }
        families
    }

    /// Whether a matrix is a scalar that is a polynomial in natural numbers with integer coefficients.
    pub(super) fn is_integer(&self, of: &Matrix) -> bool {
        let is_whole = |(word, scalar): &(Word, Coefficient)| {
            scalar.is_integer() && self.facts.ideal.alphabet.is_natural_word(word)
        };
        of.rows == [UNIT] && of.columns == [UNIT] && of.entries[0].terms().iter().all(is_whole)
    }

    /// Writes `goal` as a sum of positive terms. For zero, that is a sum with some term that is not known
    /// to vanish. The squares have up to `most` words to choose from, which resemble those of `around`.
    pub(super) fn decompose(&mut self, goal: &Matrix, around: &Matrix, most: usize) -> Option<Sum> {
        let (is_vanishing, reduced) = (matrix::is_zero(goal), self.simplified(goal));
        equations(goal).for_each(|entry| self.facts.ideal.notice(&entry));
        let mut coordinates = Coordinates::default();
        let plain = self.plain_summands(goal);
        let sized = |column: Sparse| {
            is_vanishing.then_some((Coordinates::SIZE, 1.0)).into_iter().chain(column).collect_vec()
        };
        let columns =
            plain.iter().map(|(_, value)| sized(coordinates.approximate(value))).collect_vec();
        let families =
            if most > 0 { self.families(goal, around, most, &mut coordinates) } else { Vec::new() };
        let target = sized(coordinates.approximate(&reduced));
        let mut dense = vec![0.0; 1 + coordinates.0.len()];
        target.iter().for_each(|&(at, value)| dense[at] = value / norm(&target));
        let mut work = 0;
        let support = least_squares::support(
            &dense,
            (
                tuning::COLUMNS_PER_WORD * (most + 1) + 2 * plain.len(),
                tuning::HEAVIEST_SUMS[usize::from(most > 0)],
            ),
            &mut work,
            |residual, least, work| {
                *work += 2 * columns.len();
                [false, true].into_iter().find_map(|is_bold| {
                    let known = plain.iter().zip(&columns).map(|((summand, _), column)| {
                        (dot(residual, column) / norm(column), summand, column)
                    });
                    let known = known.max_by(|a, b| a.0.total_cmp(&b.0));
                    let known = known.map(|(cosine, summand, column)| {
                        (cosine, (summand.clone(), Coefficient::ONE), column.clone())
                    });
                    let squares = families.iter().filter_map(|family| {
                        let (cosine, combination, column) =
                            family.price(residual, is_bold, work)?;
                        Some((cosine, family.summand(&combination), column))
                    });
                    let (cosine, summand, column) =
                        squares.chain(known).max_by(|a, b| a.0.total_cmp(&b.0))?;
                    (cosine > least).then_some((summand, column))
                })
            },
        );
        self.facts.ideal.charge(work);
        self.weigh(support?, &reduced, is_vanishing)
    }

    /// Finds the exact weights with which the summands add up to `goal`, if they are positive.
    fn weigh(
        &mut self,
        summands: Vec<(Summand, Coefficient)>,
        goal: &Matrix,
        is_vanishing: bool,
    ) -> Option<Sum> {
        let (mut coordinates, mut echelon) = (Coordinates::default(), Echelon::new(true));
        let mut sized = |of: &Matrix, size: &Coefficient| -> Vector {
            is_vanishing
                .then(|| (Coordinates::SIZE as u32, size.clone()))
                .into_iter()
                .chain(coordinates.exact(of))
                .collect()
        };
        for (at, (summand, size)) in (0..).zip(&summands) {
            let value = self.value(summand);
            echelon.insert(Row {
                value: sized(&self.simplified(&value), size),
                source: vec![(at, Coefficient::ONE)],
            });
        }
        let mut rest = Row { value: sized(goal, &Coefficient::ONE), source: Vec::new() };
        echelon.reduce(&mut rest);
        self.facts.ideal.charge(echelon.work);
        let is_positive =
            rest.value.is_empty() && rest.source.iter().all(|(_, weight)| weight.is_negative());
        is_positive.then(|| {
            rest.source
                .iter()
                .map(|(at, weight)| (-weight, summands[*at as usize].0.clone()))
                .collect()
        })
    }

    /// The entry that says of this very matrix that it is positive.
    fn known(&self, matrix: &Matrix) -> Option<EntryId> {
        self.facts.literals.positive.iter().find(|own| own.matrix == *matrix).map(|own| own.entry)
    }

    /// Cites a fact whose conclusion is that `matrix` is positive, and returns the entry of that.
    fn by_fact(
        &mut self,
        name: &'static str,
        value: &Matrix,
        matrix: &Matrix,
    ) -> Result<Option<EntryId>, Closed> {
        let count = self.facts.literals.positive.len();
        self.cite(name, &[value])?;
        for known in &mut self.facts.literals.positive[count..] {
            *known = Arc::new(Inequality {
                entry: known.entry,
                matrix: known.matrix.clone(),
                is_derived: true,
            });
        }
        Ok(self.known(matrix))
    }

    fn square(&mut self, weight: Coefficient, summand: &Summand) -> Result<Option<Square>, Closed> {
        let value = self.value(summand);
        let of = match summand {
            Summand::Known(known) => Some(known.entry),
            Summand::Natural(number) if number.degree() == 0 => {
                return Ok(Some(Square { weight, of: None, factor: None }));
            }
            Summand::Natural(_) => self.by_fact("natural_not_negative", &value, &value)?,
            Summand::Square { middle, factor, is_traced: false } => {
                let factor = Some(factor.clone()).filter(|own| !matrix::is_identity(own));
                return Ok(Some(Square {
                    weight,
                    of: middle.as_ref().map(|own| own.entry),
                    factor,
                }));
            }
            Summand::Square { middle, factor, .. } => {
                let inner = Summand::Square {
                    middle: middle.clone(),
                    factor: factor.clone(),
                    is_traced: false,
                };
                let square = self.value(&inner);
                self.record(&square, &vec![(Coefficient::ONE, inner)])?;
                self.by_fact("trace_of_positive", &square, &value)?
            }
        };
        Ok(of.map(|of| Square { weight, of: Some(of), factor: None }))
    }

    /// Logs that `claim` is positive, since it is `sum`. Returns whether the ideal bears that out.
    pub(super) fn record(&mut self, claim: &Matrix, sum: &Sum) -> Result<bool, Closed> {
        if self.known(claim).is_some() {
            return Ok(true);
        }
        let (mut gap, mut squares) = (claim.clone(), Vec::new());
        for (weight, summand) in sum {
            let value = self.value(summand).map(|entry| entry.scaled(weight));
            gap = matrix::difference(&gap, &value);
            let Some(square) = self.square(weight.clone(), summand)? else {
                return Ok(false);
            };
            squares.push(square);
        }
        let needed = equations(&gap).filter(|_| !matrix::is_zero(&gap));
        let Some(proofs) =
            needed.map(|own| self.facts.ideal.prove(&mut self.state.log, &own)).collect()
        else {
            return Ok(false);
        };
        let entry = self.state.log.push(Entry::Positive(
            claim.clone(),
            squares,
            proofs,
            Arc::clone(&self.facts.ideal.alphabet),
        ));
        if claim.rows == [UNIT]
            && matches!(claim.entries[0].terms(), [(word, number)] if word.is_empty() && number.is_negative())
        {
            return Err(Closed(entry));
        }
        if let Some(denied) = self.facts.literals.denied.iter().find(|own| own.matrix == *claim) {
            return Err(Closed(
                self.state.log.step(Step::Contradiction { of: denied.entry, against: entry }),
            ));
        }
        self.facts.literals.positive.push(Arc::new(Inequality {
            entry,
            matrix: claim.clone(),
            is_derived: true,
        }));
        Ok(true)
    }

    /// Tries to show that `claim` is positive. The squares have up to `most` words to choose from.
    pub(super) fn show_positive(&mut self, claim: &Matrix, most: usize) -> Result<bool, Closed> {
        if self.known(claim).is_some() {
            return Ok(true);
        }
        let sum = if matrix::is_zero(&self.simplified(claim)) {
            Some(Vec::new())
        } else {
            self.decompose(claim, claim, most)
        };
        sum.map_or(Ok(false), |sum| self.record(claim, &sum))
    }

    /// Looks for a sum of positive terms of the sort of `around` that vanishes. Then each term does.
    pub(super) fn squeeze(&mut self, around: &Matrix, most: usize) -> Open {
        let Some(sum) = self.decompose(&matrix::zero(&around.rows, &around.columns), around, most)
        else {
            return Ok(());
        };
        for (at, (weight, summand)) in sum.iter().enumerate() {
            let others = sum.iter().enumerate().filter(|(other, _)| *other != at);
            let others =
                others.map(|(_, (own, summand))| (own / weight, summand.clone())).collect();
            let value = self.value(summand);
            if !self.record(&matrix::negated(&value), &others)? {
                continue;
            }
            match summand {
                Summand::Square { middle: None, factor, is_traced: false } => {
                    self.cite("vanishing_square", &[factor])?
                }
                Summand::Square { middle: None, factor, .. } => {
                    self.cite("vanishing_norm", &[factor])?
                }
                Summand::Square { middle: Some(middle), factor, is_traced } => {
                    self.cite(
                        if *is_traced { "vanishing_weighted_norm" } else { "vanishing_form" },
                        &[&middle.matrix, factor],
                    )?;
                }
                _ if self.record(&value, &vec![(Coefficient::ONE, summand.clone())])? => {
                    self.cite("order_is_antisymmetric", &[&value])?
                }
                _ => {}
            }
        }
        Ok(())
    }
}
