//! A block of dense rows modulo a prime, stored so that one column of all of them
//! is one vector. Subtracting a sparse row from the whole block then takes one
//! vector operation for each entry, in the widest instructions that the processor has.
//!
//! Invariant: a cell is below 2^63 and is reduced only when its column's turn comes.
//! A column that is not marked is zero.

use multiversion::multiversion;

use crate::completion::prime::Prime;

pub const LANES: usize = 16;

/// The bytes that a block takes for each column.
pub const BYTES: usize = size_of::<Cells>() + 1;

/// One reduced column of the block.
pub type Residues = [u32; LANES];

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Cells([u64; LANES]);

/// The columns and the values of a sparse row.
pub type Entries<'a> = (&'a [u32], &'a [u32]);

/// Constants for reducing with 32-bit products alone, which vector units have (after Shoup).
#[derive(Clone, Copy)]
struct Modulus {
    prime: u32,
    /// 2^32 modulo the prime.
    wrap: u32,
    /// Shoup's quotients `factor * 2^32 / prime`, for the factors `wrap` and 1.
    wrap_quotient: u32,
    one_quotient: u32,
    /// A multiple of the prime between 2^62 and 2^63, which is added to a cell that would go negative.
    excess: u64,
}

impl Modulus {
    fn new(prime: Prime) -> Self {
        let (p, word) = (u64::from(prime.get()), 1 << 32);
        Self {
            prime: prime.get(),
            wrap: (word % p) as u32,
            wrap_quotient: (word % p * word / p) as u32,
            one_quotient: (word / p) as u32,
            excess: (i64::MAX as u64) / p * p,
        }
    }

    #[inline(always)]
    fn reduce(self, cell: u64) -> u32 {
        let trim = |value: u32| value.min(value.wrapping_sub(self.prime));
        let times = |value: u32, factor: u32, quotient: u32| {
            let estimate = ((u64::from(value) * u64::from(quotient)) >> 32) as u32;
            trim(value.wrapping_mul(factor).wrapping_sub(estimate.wrapping_mul(self.prime)))
        };
        let high = times((cell >> 32) as u32, self.wrap, self.wrap_quotient);
        trim(high + times(cell as u32, 1, self.one_quotient))
    }

    #[inline(always)]
    fn subtract(self, cell: u64, a: u32, b: u32) -> u64 {
        let difference = cell.wrapping_sub(u64::from(a) * u64::from(b));
        difference.wrapping_add((difference as i64 >> 63) as u64 & self.excess)
    }
}

/// `std::array::from_fn` in a form that is always inlined, and so becomes vector code.
#[inline(always)]
fn each_lane<T: Copy + Default>(value: impl Fn(usize) -> T) -> [T; LANES] {
    let (mut values, mut lane) = ([T::default(); LANES], 0);
    while lane < LANES {
        values[lane] = value(lane);
        lane += 1;
    }
    values
}

pub struct Block {
    modulus: Modulus,
    cells: Vec<Cells>,
    marks: Vec<u8>,
    pub work: u64,
}

impl Block {
    pub fn new(width: usize, prime: Prime) -> Self {
        Self {
            modulus: Modulus::new(prime),
            cells: vec![Cells([0; LANES]); width],
            marks: vec![0; width.next_multiple_of(64)],
            work: width as u64,
        }
    }

    /// Subtracts `factor` times a row from one lane.
    pub fn load(&mut self, lane: usize, factor: u32, (columns, values): Entries) {
        for (&column, &value) in columns.iter().zip(values) {
            let cell = &mut self.cells[column as usize].0[lane];
            *cell = self.modulus.subtract(*cell, factor, value);
            self.marks[column as usize] = 1;
        }
        self.work += columns.len() as u64 / 2;
    }

    /// Eliminates from column `first` on, and leaves the block zero. `pivot` gives the tail of a
    /// column's monic pivot row. The non-zero columns that have no pivot are returned.
    pub fn eliminate<'a>(
        &mut self,
        first: usize,
        pivot: impl Fn(usize) -> Option<Entries<'a>>,
    ) -> Vec<(u32, Residues)> {
        eliminate(self, first, pivot)
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn eliminate<'a, P: Fn(usize) -> Option<Entries<'a>>>(
    block: &mut Block,
    first: usize,
    pivot: P,
) -> Vec<(u32, Residues)> {
    let (modulus, cells, marks) = (block.modulus, &mut block.cells[..], &mut block.marks[..]);
    let (mut rest, mut operations) = (Vec::new(), marks.len() as u64 / 64);
    for group in (first / 64 * 64..marks.len()).step_by(64) {
        if marks[group..group + 64].iter().fold(0, |any, mark| any | mark) == 0 {
            continue;
        }
        for column in group..group + 64 {
            if std::mem::take(&mut marks[column]) == 0 {
                continue;
            }
            let sums = std::mem::replace(&mut cells[column].0, [0; LANES]);
            let residues = each_lane(
                #[inline(always)]
                |lane| modulus.reduce(sums[lane]),
            );
            operations += 4;
            if residues == [0; LANES] {
                continue;
            }
            let Some((columns, values)) = pivot(column) else {
                rest.push((column as u32, residues));
                continue;
            };
            for at in 0..columns.len().min(values.len()) {
                let (column, value) = (columns[at] as usize, values[at]);
                let sums = cells[column].0;
                cells[column].0 = each_lane(
                    #[inline(always)]
                    |lane| modulus.subtract(sums[lane], residues[lane], value),
                );
                marks[column] = 1;
            }
            operations += columns.len() as u64;
        }
    }
    block.work += operations / 3;
    rest
}

/// Brings the lanes into reduced echelon form among themselves. A lane that is a
/// combination of earlier ones becomes zero.
pub fn interreduce(columns: &mut [(u32, Residues)], prime: Prime) {
    interreduce_with(columns, prime, Modulus::new(prime));
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn interreduce_with(columns: &mut [(u32, Residues)], prime: Prime, modulus: Modulus) {
    let mut has_pivot = [false; LANES];
    for at in 0..columns.len() {
        let leading = columns[at].1;
        let Some(lane) = (0..LANES).find(|&lane| !has_pivot[lane] && leading[lane] != 0) else {
            continue;
        };
        has_pivot[lane] = true;
        let inverse = prime.invert(leading[lane]);
        let mut factors = leading.map(|value| prime.multiply(value, inverse));
        // Subtracting this multiple of itself makes the pivot's lane monic.
        factors[lane] = prime.reduce(u64::from(1 + prime.get() - inverse));
        for (_, residues) in columns[at..].iter_mut().filter(|(_, residues)| residues[lane] != 0) {
            let value = residues[lane];
            *residues = each_lane(
                #[inline(always)]
                |lane| {
                    modulus.reduce(modulus.subtract(
                        u64::from(residues[lane]),
                        factors[lane],
                        value,
                    ))
                },
            );
        }
    }
}
