//! Blocks, ranks, determinants and positivity of small matrices over the imitated rationals.

use super::matrix::Matrix;
use super::ring::Ring;

/// A real and an imaginary part.
pub type Number = [i64; 2];

fn times(ring: &Ring, [a, b]: Number, [c, d]: Number) -> Number {
    ring.charge(6);
    let wide = |x: i64, y: i64| i128::from(x) * i128::from(y);
    [ring.reduce(wide(a, c) - wide(b, d)), ring.reduce(wide(a, d) + wide(b, c))]
}

fn minus(ring: &Ring, a: Number, b: Number) -> Number {
    [0, 1].map(|part| ring.reduce(i128::from(a[part]) - i128::from(b[part])))
}

fn inverse(ring: &Ring, [a, b]: Number) -> Number {
    let norm = times(ring, [a, b], [a, -b])[0];
    times(ring, [a, -b], [ring.inverse(norm).unwrap_or(0), 0])
}

/// Subtracts multiples of row `pivot` from the rows below it, so that they are zero in `column`.
fn clear_below(ring: &Ring, rows: &mut [Vec<Number>], pivot: usize, column: usize) {
    let (done, rest) = rows.split_at_mut(pivot + 1);
    let inverse = inverse(ring, done[pivot][column]);
    for row in rest {
        let factor = times(ring, row[column], inverse);
        for (entry, &above) in row.iter_mut().zip(&done[pivot]) {
            *entry = minus(ring, *entry, times(ring, factor, above));
        }
    }
}

impl Matrix {
    pub fn build(
        ring: &Ring,
        shape: (usize, usize),
        entry: impl Fn(usize, usize) -> Number,
    ) -> Self {
        let (mut matrix, size) = (Self::zero(ring, shape), shape.0 * shape.1);
        ring.charge(4 * size);
        for (at, own) in matrix.entries.iter_mut().enumerate() {
            *own = entry(at % size / shape.1, at % shape.1)[at / size];
        }
        matrix
    }

    pub fn number(ring: &Ring, value: Number) -> Self {
        Self::build(ring, (1, 1), |_, _| value)
    }

    pub fn get(&self, row: usize, column: usize) -> Number {
        let (at, size) = (row * self.shape.1 + column, self.shape.0 * self.shape.1);
        [self.entries[at], self.entries.get(size + at).copied().unwrap_or(0)]
    }

    fn rows(&self) -> Vec<Vec<Number>> {
        (0..self.shape.0)
            .map(|row| (0..self.shape.1).map(|column| self.get(row, column)).collect())
            .collect()
    }

    /// The product of this 1 by 1 matrix and any other.
    pub fn multiple(&self, ring: &Ring, of: &Self) -> Self {
        Self::build(ring, of.shape, |row, column| times(ring, self.get(0, 0), of.get(row, column)))
    }

    /// Joins blocks, which are listed row by row with `columns` in each.
    pub fn join(ring: &Ring, blocks: &[Self], columns: usize) -> Self {
        let places = |sizes: &mut dyn Iterator<Item = usize>| -> Vec<(usize, usize)> {
            sizes
                .enumerate()
                .flat_map(|(block, size)| (0..size).map(move |at| (block, at)))
                .collect()
        };
        let down = places(&mut blocks.iter().step_by(columns).map(|block| block.shape.0));
        let across = places(&mut blocks[..columns].iter().map(|block| block.shape.1));
        Self::build(ring, (down.len(), across.len()), |row, column| {
            blocks[down[row].0 * columns + across[column].0].get(down[row].1, across[column].1)
        })
    }

    pub fn trace(&self, ring: &Ring) -> Self {
        let part = |part: usize| {
            ring.reduce((0..self.shape.0).map(|at| i128::from(self.get(at, at)[part])).sum())
        };
        Self::number(ring, [part(0), part(1)])
    }

    /// The rank, and for a square matrix the determinant.
    pub fn rank_and_determinant(&self, ring: &Ring) -> (usize, Number) {
        let (mut rows, mut rank, mut determinant) = (self.rows(), 0, [1, 0]);
        for column in 0..self.shape.1 {
            let Some(found) = (rank..rows.len()).find(|&row| rows[row][column] != [0, 0]) else {
                determinant = [0, 0];
                continue;
            };
            rows.swap(rank, found);
            let sign = [if found == rank { 1 } else { -1 }, 0];
            determinant = times(ring, times(ring, determinant, sign), rows[rank][column]);
            clear_below(ring, &mut rows, rank, column);
            rank += 1;
        }
        (rank, determinant)
    }

    /// The positive root of a positive matrix, if it is rational and the matrix is diagonal, 2 by 2 or of
    /// rank 1. For other matrices the result means nothing.
    pub fn root(&self, ring: &Ring) -> Option<Self> {
        let root = |value: i64| {
            let (top, bottom) = ring.fraction(value)?;
            let root = ring.multiply(top.checked_isqrt()?, ring.inverse(bottom.isqrt())?);
            (ring.multiply(root, root) == value).then_some(root)
        };
        let diagonal = |entry: &dyn Fn(usize) -> Number| {
            Self::build(
                ring,
                self.shape,
                |row, column| if row == column { entry(row) } else { [0, 0] },
            )
        };
        if *self == diagonal(&|at| self.get(at, at)) {
            let roots = (0..self.shape.0).map(|at| root(self.get(at, at)[0]));
            let roots = roots.collect::<Option<Vec<_>>>()?;
            return Some(diagonal(&|at| [roots[at], 0]));
        }
        // By Cayley and Hamilton, the root `X` has `X^2 + det(X) I = tr(X) X`.
        let determinant = root(self.rank_and_determinant(ring).1[0])?;
        let shifted = self.clone().plus(ring, determinant, &Self::identity(ring, self.shape));
        let trace = root(shifted.trace(ring).entries[0])?;
        Some(shifted.scaled(ring, ring.inverse(trace)?))
    }

    /// Whether the matrix is positive semidefinite. `None` if a pivot is too large a fraction to have a sign.
    pub fn is_positive(&self, ring: &Ring) -> Option<bool> {
        if *self != self.adjoint(ring) {
            return Some(false);
        }
        let mut rows = self.rows();
        for at in 0..rows.len() {
            match ring.fraction(rows[at][at][0])?.0 {
                ..0 => return Some(false),
                0 if rows[at].iter().any(|&entry| entry != [0, 0]) => return Some(false),
                0 => {}
                _ => clear_below(ring, &mut rows, at, at),
            }
        }
        Some(true)
    }
}
