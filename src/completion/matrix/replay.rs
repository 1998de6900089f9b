//! The echelon form of rows that are known to be independent, modulo many primes at once.
//!
//! Each lane has a prime of its own, and all lanes take the same steps. So the residues of long
//! coefficients, the elimination and the inversions are all vector operations.
//!
//! Invariant: a pivot is 1 in every lane. If the primes disagree on where it is, all are given up.

use dashu_int::UBig;
use multiversion::multiversion;
use rustc_hash::FxHashMap;

use super::echelon::{Echelon, Row};
use super::lanes::{self, Block, LANES, Modulus, Residues, each_lane};
use super::{Matrix, Watch};
use crate::completion::prime::Prime;

/// The bits of a digit. This many digits, each times a residue, add up to less than 2^63.
const DIGIT: u32 = 28;
const RUN: usize = 16;

/// A number's place among the digits.
type Digits = std::ops::Range<usize>;

pub struct Replay<'a> {
    matrix: &'a Matrix,
    inputs: &'a [u32],
    /// The digits of all numbers, lowest first.
    digits: Vec<u32>,
    /// For each coefficient: whether it is negative, its numerator, and which denominator it has.
    coefficients: Vec<(bool, Digits, usize)>,
    /// The distinct denominators.
    denominators: Vec<Digits>,
}

/// The columns and the values of a pivot row, leading entry first.
type Pivot = (Vec<u32>, Vec<Residues>);

impl<'a> Replay<'a> {
    pub fn new(matrix: &'a Matrix, inputs: &'a [u32]) -> Self {
        let (mut digits, mut denominators, mut known) =
            (Vec::new(), Vec::new(), FxHashMap::default());
        let mut store = |words: &[dashu_int::Word]| {
            let start = digits.len();
            let (mut bits, mut count) = (0_u128, 0);
            for &word in words {
                bits |= u128::from(word) << count;
                count += dashu_int::Word::BITS;
                while count >= DIGIT {
                    digits.push(bits as u32 % (1 << DIGIT));
                    (bits, count) = (bits >> DIGIT, count - DIGIT);
                }
            }
            digits.push(bits as u32);
            start..digits.len()
        };
        let one = UBig::ONE;
        let coefficients = matrix.coefficients().map(|value| {
            let small = UBig::from(value.to_i64().unwrap_or(0).unsigned_abs());
            let (numerator, denominator) = value.as_big().map_or((small.as_words(), &one), |big| {
                (big.numerator().as_sign_words().1, big.denominator())
            });
            let denominator = *known.entry(denominator).or_insert_with(|| {
                denominators.push(store(denominator.as_words()));
                denominators.len() - 1
            });
            (value.is_negative(), store(numerator), denominator)
        });
        let coefficients = coefficients.collect();
        Self { matrix, inputs, digits, coefficients, denominators }
    }

    /// `None` if one of the primes is unlucky, or `watch` says to stop.
    pub fn echelon(&self, primes: [Prime; LANES], watch: Watch) -> Option<Echelon> {
        let (matrix, modulus) = (self.matrix, Modulus::new(primes));
        let values = residues(self, &modulus, primes)?;
        let mut bytes = matrix.memory() + lanes::BYTES * matrix.width() + size_of_val(&values[..]);
        let mut block = Block::new(matrix.width(), modulus);
        let (one, minus_one) = ([1; LANES], primes.map(|prime| prime.get() - 1));
        // For each irreducible column, its pivot row.
        let mut pivots: Vec<Option<Box<Pivot>>> = vec![None; matrix.irreducible.len()];
        let reducible = matrix.reducers.len();
        let remainder = |block: &mut Block, first, pivots: &[Option<Box<Pivot>>]| {
            block.eliminate(
                first,
                #[inline(always)]
                |column| match matrix.reducers.get(column) {
                    Some(&span) => Some(matrix.entries(span, &values)),
                    None => pivots[column - reducible].as_deref().map(tail),
                },
            )
        };
        for &input in self.inputs {
            let [plus, minus] = matrix.inputs[input as usize];
            load(&mut block, minus_one, matrix.entries(plus, &values));
            load(&mut block, one, matrix.entries(minus, &values));
            let mut row: Pivot = remainder(&mut block, 0, &pivots).into_iter().unzip();
            bytes += (4 + size_of::<Residues>()) * row.0.len();
            if watch(bytes) {
                return None;
            }
            // A row that is no longer independent gives no pivot, and the caller sees the lower rank.
            if let Some(&lead) = row.0.first() {
                make_monic(&modulus, &mut row.1)?;
                pivots[lead as usize - reducible] = Some(Box::new(row));
            }
        }
        // Back substitution, from the last pivot on, so that each is used in its reduced form.
        for at in (0..pivots.len()).rev() {
            let Some(row) = pivots[at].take() else {
                continue;
            };
            load(&mut block, minus_one, tail(&row));
            let rest = remainder(&mut block, reducible + at, &pivots);
            pivots[at] = Some(Box::new([(row.0[0], one)].into_iter().chain(rest).unzip()));
            if watch(bytes) {
                return None;
            }
        }
        let rows = pivots.into_iter().flatten();
        let rows = rows.map(|row| Row { columns: row.0, values: row.1.into_flattened() }).collect();
        let work = block.work + self.digits.len() as u64 / 8 + 4 * values.len() as u64;
        Some(Echelon { primes: primes.into(), rows, independent: self.inputs.into(), work })
    }
}

#[inline(always)]
fn tail((columns, values): &Pivot) -> lanes::Entries<'_, Residues> {
    (&columns[1..], &values[1..])
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn load(block: &mut Block, factors: Residues, entries: lanes::Entries<Residues>) {
    block.load_all(factors, entries);
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn make_monic(modulus: &Modulus, values: &mut [Residues]) -> Option<()> {
    let inverse = modulus.invert(values[0])?;
    for value in values {
        *value = modulus.multiply(*value, inverse);
    }
    Some(())
}

/// All coefficients modulo the primes, unless one of them divides a denominator.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn residues(replay: &Replay, modulus: &Modulus, primes: [Prime; LANES]) -> Option<Vec<Residues>> {
    let numbers = replay.coefficients.iter().map(|(_, digits, _)| digits);
    let longest = numbers.chain(&replay.denominators).map(Digits::len).max().unwrap_or(0);
    let (base, wrap) = (modulus.reduce([1 << DIGIT; LANES]), modulus.reduce([1 << 32; LANES]));
    let mut places = vec![[1; LANES]];
    while places.len() < longest {
        places.push(modulus.multiply(places[places.len() - 1], base));
    }
    // Batch inversion: each denominator is first paired with the product of those before it.
    let (mut inverses, mut denominators, mut product) = (Vec::new(), Vec::new(), [1; LANES]);
    for digits in &replay.denominators {
        let denominator = residue(modulus, &replay.digits[digits.clone()], &places, wrap);
        inverses.push(product);
        denominators.push(denominator);
        product = modulus.multiply(product, denominator);
    }
    let mut inverse = modulus.invert(product)?;
    for at in (0..inverses.len()).rev() {
        inverses[at] = modulus.multiply(inverses[at], inverse);
        inverse = modulus.multiply(inverse, denominators[at]);
    }
    let (mut values, primes) =
        (Vec::with_capacity(replay.coefficients.len()), primes.map(Prime::get));
    for (is_negative, digits, denominator) in &replay.coefficients {
        let size = residue(modulus, &replay.digits[digits.clone()], &places, wrap);
        let numerator =
            if *is_negative { each_lane(|lane| primes[lane] - size[lane]) } else { size };
        values.push(modulus.multiply(numerator, inverses[*denominator]));
    }
    Some(values)
}

/// The dot product of a number's digits with the residues of their places. `wrap` is that of 2^32.
#[inline(always)]
fn residue(modulus: &Modulus, digits: &[u32], places: &[Residues], wrap: Residues) -> Residues {
    let mut sum = [0_u64; LANES];
    for (digits, places) in digits.chunks(RUN).zip(places.chunks(RUN)) {
        // This brings the sum below 2^63 again.
        sum = each_lane(
            #[inline(always)]
            |lane| (sum[lane] >> 32) * u64::from(wrap[lane]) + u64::from(sum[lane] as u32),
        );
        for (&digit, place) in digits.iter().zip(places) {
            // This keeps the compiler from vectorising across digits instead of lanes, which is slower.
            std::hint::black_box(());
            sum = each_lane(
                #[inline(always)]
                |lane| sum[lane] + u64::from(digit) * u64::from(place[lane]),
            );
        }
    }
    modulus.reduce(sum)
}
