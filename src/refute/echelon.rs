//! Echelon forms over a field, the integers, or the integers modulo `n`.
//!
//! Invariant: the pivots lie in increasing columns, and each is the positive generator of its ideal. The
//! vectors of the span that are zero before a column are spanned by the rows that are zero there.

use super::matrix::is_zero;
use super::ring::Ring;

pub type Vector = Vec<i64>;

pub fn first_column(row: &[i64]) -> usize {
    row.iter().position(|&x| x != 0).unwrap_or(row.len())
}

/// Brings `rows` into echelon form, with the same span.
pub fn eliminate(ring: &Ring, rows: &mut Vec<Vector>) {
    let mut rank = 0;
    for column in 0..rows.first().map_or(0, Vec::len) {
        if rank == rows.len() || ring.is_spent() {
            break;
        }
        rank += usize::from(clear_column(ring, rows, rank, column));
    }
    rows.truncate(rank);
}

/// Euclid's algorithm on the rows from `rank` on. Says whether it leaves a pivot at `rank`.
fn clear_column(ring: &Ring, rows: &mut Vec<Vector>, rank: usize, column: usize) -> bool {
    loop {
        ring.charge(4 + 2 * (rows.len() - rank));
        let candidates = (rank..rows.len()).filter(|&at| rows[at][column] != 0);
        let Some(least) = candidates.min_by_key(|&at| rows[at][column].abs()) else {
            return false;
        };
        rows.swap(rank, least);
        let (generator, factor) = ring.generator(rows[rank][column]);
        // Howell form: the multiple of the row that kills its pivot must stay in the span of the
        // later rows.
        if generator > 1 && ring.modulus != 0 {
            let mut multiple = rows[rank].clone();
            ring.scale(&mut multiple, ring.modulus / generator);
            rows.extend((!is_zero(&multiple)).then_some(multiple));
        }
        if factor != 1 {
            ring.scale(&mut rows[rank][column..], factor);
        }
        let (done, rest) = rows.split_at_mut(rank + 1);
        let mut is_clear = true;
        for row in rest.iter_mut().filter(|row| row[column] != 0) {
            let quotient = row[column] / generator;
            ring.add_multiple(&mut row[column..], -quotient, &done[rank][column..]);
            is_clear &= row[column] == 0;
        }
        if is_clear || ring.is_spent() {
            return true;
        }
    }
}

/// Subtracts rows from `vector`, which becomes zero if it is in their span.
pub fn reduce(ring: &Ring, rows: &[Vector], vector: &mut [i64]) {
    for row in rows {
        let column = first_column(row);
        if vector.get(column).is_some_and(|&x| x != 0) {
            let quotient = vector[column] / row[column];
            ring.add_multiple(&mut vector[column..], -quotient, &row[column..]);
        }
    }
}

/// All the vectors of a span over a finite ring, unless there are more than `limit`.
pub fn members(ring: &Ring, rows: &[Vector], width: usize, limit: usize) -> Option<Vec<Vector>> {
    let mut members = vec![vec![0; width]];
    for row in rows {
        let (count, order) = (members.len(), ring.modulus / row.get(first_column(row))?);
        if !ring.is_finite() || order > (limit / count) as i64 {
            return None;
        }
        for at in 0..count * (order as usize - 1) {
            let mut next = members[at].clone();
            ring.add_multiple(&mut next, 1, row);
            members.push(next);
        }
    }
    Some(members)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use itertools::Itertools;

    use super::super::ring::Scalars;
    use super::*;

    #[test]
    fn the_form_lists_each_combination_once() {
        let mut random = fastrand::Rng::with_seed(1);
        for modulus in [2, 4, 5, 6, 8, 9, 12].repeat(20) {
            let ring = Ring::new(Scalars::Modulo(modulus), false, 1 << 40);
            let mut entry = || ring.reduce((random.i64(0..4) * random.i64(0..modulus)).into());
            let mut rows = vec![vec![entry(), entry(), entry()], vec![entry(), entry(), entry()]];
            let expected: BTreeSet<_> = ((0..modulus).cartesian_product(0..modulus))
                .map(|(a, b)| {
                    let mut sum = vec![0; 3];
                    ring.add_multiple(&mut sum, a, &rows[0]);
                    ring.add_multiple(&mut sum, b, &rows[1]);
                    sum
                })
                .collect();
            eliminate(&ring, &mut rows);
            let listed = members(&ring, &rows, 3, 1000).unwrap();
            assert_eq!(listed.into_iter().sorted().collect_vec(), Vec::from_iter(expected));
        }
    }
}
