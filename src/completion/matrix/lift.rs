//! The echelon form over the rationals, from its images modulo several primes.
//!
//! The first prime picks the independent rows, and the second checks the choice
//! with a random combination of all rows. Further primes reduce only the chosen rows,
//! and are added until every entry has a fraction. That makes the result probable, not certain.
//!
//! Invariant: all images in use have the same leading columns.

use std::cmp::Ordering;

use itertools::Itertools;

use super::echelon::{Echelon, Row, Selection, echelon};
use super::lanes::LANES;
use super::rational::Moduli;
use super::replay::Replay;
use super::{Matrix, Watch};
use crate::algebra::{Coefficient, Polynomial, Sort};
use crate::completion::element::Element;
use crate::completion::prime::{Prime, primes};
use crate::completion::terms::Terms;
use crate::completion::threads::Threads;

/// Primes are taken one by one until there are this many, unless long coefficients call for more.
const FEW: usize = 6;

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
    // The result is seldom shorter than the coefficients that it comes from.
    let expected = matrix.coefficients().map(Coefficient::bits).max().unwrap_or(0) / 31;
    let (mut moduli, mut replay) = (Moduli::default(), None);
    moduli.push(&first.primes);
    let mut images = vec![first];
    while images.len() == 1 || lifted.iter().any(Option::is_none) {
        let rows = images.iter().flat_map(|image| &image.rows);
        let held: usize = rows.map(|row| 4 * (row.columns.len() + row.values.len())).sum();
        let watch = |bytes| watch(held + bytes);
        if watch(0) {
            return None;
        }
        let known = moduli.len();
        let next = if known == 1 || known.max(expected) < FEW {
            let selection = Selection::Only { inputs: &inputs, probed: known == 1 };
            vec![echelon(matrix, primes.next()?, selection, threads, &watch)]
        } else {
            let wanted = (known / 6).max(expected.saturating_sub(known).min(3 * known));
            let shared = if known > LANES { threads.count() } else { 1 };
            let groups = 0..wanted.div_ceil(LANES).max(1).next_multiple_of(shared);
            let groups: Vec<_> = groups.map(|_| primes.next_array()).collect::<Option<_>>()?;
            let replay = &*replay.get_or_insert_with(|| Replay::new(matrix, &inputs));
            threads.map(&groups, |&primes| replay.echelon(primes, &watch))
        };
        for image in next.into_iter().flatten() {
            *work += image.work;
            match quality(&image).cmp(&quality(&images[0])) {
                Ordering::Greater => return None,
                Ordering::Equal => {
                    moduli.push(&image.primes);
                    images.push(image);
                }
                Ordering::Less => {}
            }
        }
        moduli.close_round();
        let open: Vec<usize> = lifted.iter().positions(Option::is_none).collect();
        let row = |row: usize| images.iter().map(|image| &image.rows[row]).collect_vec();
        // A failure costs as much as several entries, so one entry is tried before all the rows.
        if known >= FEW && open.first().is_some_and(|&first| !moduli.may_suffice(&row(first))) {
            continue;
        }
        let attempt = |&at: &usize| {
            let (columns, values) = moduli.row(&row(at), &|| watch(0))?;
            Some(matrix.terms(&columns, values.into_iter()))
        };
        for (&row, result) in open.iter().zip(threads.map(&open, attempt)) {
            *work += result.as_ref().map_or(0, |(terms, _)| 20 * terms.len() * moduli.len()) as u64;
            lifted[row] = result;
        }
    }
    Some(lifted.into_iter().flatten().collect())
}

/// Lifts modular bases with the same words to the rationals. `None` if more primes are needed.
pub fn lift_bases(bases: &[(Prime, Vec<Element>)]) -> Option<Vec<(Polynomial, Sort)>> {
    let mut moduli = Moduli::default();
    bases.iter().for_each(|(prime, _)| moduli.push(&[*prime]));
    moduli.close_round();
    let lift = |(at, element): (usize, &Element)| {
        let row = |(prime, basis): &(Prime, Vec<Element>)| {
            let values = basis[at].terms().iter().map(|(_, value)| prime.residue(value));
            Some(Row {
                columns: (0..values.len() as u32).collect(),
                values: values.collect::<Option<_>>()?,
            })
        };
        let rows: Vec<Row> = bases.iter().map(row).collect::<Option<_>>()?;
        let (_, values) = moduli.row(&rows.iter().collect_vec(), &|| false)?;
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
