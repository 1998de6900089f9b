//! The echelon form over the rationals, from its images modulo several primes.
//!
//! The first prime picks the independent rows, and the second checks the choice
//! with a random combination of all rows. Primes are added until every entry has
//! a fraction that is `MARGIN` bits shorter than chance would give (Monagan's
//! maximal quotient test). That makes the result probable, not certain.
//!
//! Invariant: all images in use have the same leading columns.

use dashu_base::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use itertools::Itertools;

use super::echelon::{Echelon, Row, Selection, echelon};
use super::{Matrix, Watch};
use crate::algebra::{Coefficient, Polynomial, Sort};
use crate::completion::element::Element;
use crate::completion::prime::{Prime, primes};
use crate::completion::terms::Terms;
use crate::completion::threads::Threads;

const MARGIN: usize = 40;

/// The monic rows, largest leading word first. `None` if `watch` says to stop.
pub fn lift(
    matrix: &Matrix,
    seed: u64,
    threads: Threads,
    watch: Watch,
    work: &mut u64,
) -> Option<Vec<(Terms, Sort)>> {
    let mut primes = primes(seed);
    while !watch(0) {
        let Some(first) = echelon(matrix, primes.next()?, Selection::All, threads, watch) else {
            continue;
        };
        if let Some(rows) = lift_from(matrix, first, &mut primes, threads, watch, work) {
            return Some(rows);
        }
    }
    None
}

/// Lifts from the image `first`. `None` if `watch` stops it, or another prime shows `first` is unlucky.
fn lift_from(
    matrix: &Matrix,
    first: Echelon,
    primes: &mut impl Iterator<Item = Prime>,
    threads: Threads,
    watch: Watch,
    work: &mut u64,
) -> Option<Vec<(Terms, Sort)>> {
    *work += first.work;
    let inputs = first.independent.clone();
    let mut lifted: Vec<Option<(Terms, Sort)>> = vec![None; first.rows.len()];
    let mut images = vec![first];
    while images.len() == 1 || lifted.iter().any(Option::is_none) {
        let held: usize =
            images.iter().flat_map(|image| &image.rows).map(|row| 8 * row.values.len()).sum();
        if watch(held) {
            return None;
        }
        // One prime per thread scales best, but would waste primes while few may be needed.
        let (count, inner) = match images.len() {
            ..4 => (1, threads),
            known => ((known / 5).max(1).next_multiple_of(threads.count()), Threads::ONE),
        };
        let selection = Selection::Only { inputs: &inputs, probed: images.len() == 1 };
        let next: Vec<Prime> = primes.take(count).collect();
        let watch = |bytes| watch(held + bytes);
        for image in threads
            .map(&next, |&prime| echelon(matrix, prime, selection, inner, &watch))
            .into_iter()
            .flatten()
        {
            *work += image.work;
            match quality(&image).cmp(&quality(&images[0])) {
                std::cmp::Ordering::Greater => return None,
                std::cmp::Ordering::Equal => images.push(image),
                std::cmp::Ordering::Less => {}
            }
        }
        let moduli = Moduli::new(images.iter().map(|image| image.prime).collect());
        let open: Vec<usize> = lifted.iter().positions(Option::is_none).collect();
        let attempt = |&row: &usize| {
            let rows: Vec<&Row> = images.iter().map(|image| &image.rows[row]).collect();
            let (columns, values) = if watch(0) { None } else { moduli.row(&rows) }?;
            Some(matrix.terms(&columns, values.into_iter()))
        };
        for (&row, result) in open.iter().zip(threads.map(&open, attempt)) {
            *work += result.as_ref().map_or(0, |(terms, _)| 20 * terms.len() * images.len()) as u64;
            lifted[row] = result;
        }
    }
    Some(lifted.into_iter().flatten().collect())
}

/// Lifts modular bases with the same words to the rationals. `None` if more primes are needed.
pub fn lift_bases(bases: &[(Prime, Vec<Element>)]) -> Option<Vec<(Polynomial, Sort)>> {
    let moduli = Moduli::new(bases.iter().map(|(prime, _)| *prime).collect());
    let lift = |(at, element): (usize, &Element)| {
        let row = |(prime, basis): &(Prime, Vec<Element>)| {
            let values = basis[at].terms().iter().map(|(_, value)| prime.residue(value));
            Some(Row {
                columns: (0..values.len() as u32).collect(),
                values: values.collect::<Option<_>>()?,
            })
        };
        let rows: Vec<Row> = bases.iter().map(row).collect::<Option<_>>()?;
        let (_, values) = moduli.row(&rows.iter().collect_vec())?;
        let words = element.terms().iter().map(|(word, _)| word.into());
        Some((Polynomial::from_terms(words.zip(values)), element.sort()))
    };
    bases[0].1.iter().enumerate().rev().map(lift).collect()
}

/// Ranks images: an unlucky prime can only lower the rank, or move leading entries to the right.
fn quality(image: &Echelon) -> impl Ord + use<> {
    let leads: Vec<u32> = image.rows.iter().map(|row| row.columns[0]).collect();
    (leads.len(), std::cmp::Reverse(leads))
}

/// The Chinese remainder theorem for some primes.
struct Moduli {
    primes: Vec<Prime>,
    product: UBig,
    /// For each prime the product of the others, and the inverse of that modulo the prime.
    cofactors: Vec<(UBig, u32)>,
}

impl Moduli {
    fn new(primes: Vec<Prime>) -> Self {
        let product: UBig = primes.iter().map(|prime| UBig::from(prime.get())).product();
        let cofactor = |prime: &Prime| {
            let others = &product / prime.get();
            let inverse = prime.invert(&others % prime.get());
            (others, inverse)
        };
        let cofactors = primes.iter().map(cofactor).collect();
        Self { primes, product, cofactors }
    }

    /// Reconstructs a rational row from its images, or returns `None` if more primes are needed.
    fn row(&self, images: &[&Row]) -> Option<(Vec<u32>, Vec<Coefficient>)> {
        let rows = || images.iter();
        let columns: Vec<u32> = match rows().map(|row| &row.columns).all_equal_value() {
            Ok(columns) => columns.clone(),
            Err(_) => rows().map(|row| row.columns.iter().copied()).kmerge().dedup().collect(),
        };
        // The entries of a row share most of their denominator, so it is multiplied in as it becomes
        // known. The last entries tend to be the longest, so starting there finds a failure soonest.
        let mut denominator = UBig::ONE;
        let mut weights: Vec<u32> = self.cofactors.iter().map(|(_, inverse)| *inverse).collect();
        let mut unread: Vec<usize> = rows().map(|row| row.columns.len()).collect();
        let mut sum = vec![0; self.product.as_words().len() + 1];
        let mut fractions = Vec::with_capacity(columns.len());
        for &column in columns.iter().rev() {
            sum.fill(0);
            for (at, (prime, row)) in self.primes.iter().zip(rows()).enumerate() {
                // The leading entry is in every image and is read last, so one is always left.
                if row.columns[unread[at] - 1] == column {
                    unread[at] -= 1;
                    let digit = prime.multiply(row.values[unread[at]], weights[at]);
                    add_multiple(&mut sum, self.cofactors[at].0.as_words(), digit);
                }
            }
            let (numerator, extra) =
                fraction(UBig::from_words(&sum) % &self.product, &self.product)?;
            if !extra.is_one() {
                for (weight, prime) in weights.iter_mut().zip(&self.primes) {
                    *weight = prime.multiply(*weight, &extra % prime.get());
                }
                denominator *= extra;
            }
            fractions.push((numerator, denominator.clone()));
        }
        let values =
            fractions.into_iter().rev().map(|(n, d)| Coefficient::from(RBig::from_parts(n, d)));
        Some((columns, values.collect()))
    }
}

/// Adds `digit` times `number` to `sum`, which is long enough.
fn add_multiple(sum: &mut [dashu_int::Word], number: &[dashu_int::Word], digit: u32) {
    let (low, high) = sum.split_at_mut(number.len());
    let mut carry = 0;
    for (word, &other) in low.iter_mut().zip(number) {
        (*word, carry) = other.carrying_mul_add(digit.into(), *word, carry);
    }
    for word in high {
        let overflow;
        (*word, overflow) = word.overflowing_add(carry);
        carry = overflow.into();
    }
}

/// Rational reconstruction: a fraction congruent to `residue`, `MARGIN` bits shorter than `modulus`.
fn fraction(residue: UBig, modulus: &UBig) -> Option<(IBig, UBig)> {
    let room = modulus.bit_len().checked_sub(MARGIN)?;
    let (mut above, mut rest) = (modulus.clone(), residue);
    let (mut before, mut factor) = (IBig::ZERO, IBig::ONE);
    while rest.bit_len() + factor.bit_len() > room {
        if factor.bit_len() > room {
            return None;
        }
        let (quotient, next) = above.div_rem(&rest);
        let after = before - quotient * &factor;
        (above, rest, before, factor) = (rest, next, factor, after);
    }
    Some((factor.signum() * rest, factor.unsigned_abs()))
}
