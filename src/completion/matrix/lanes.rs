//! A block of dense rows modulo a prime, stored so that one column of all of them
//! is one vector. Subtracting a sparse row from the whole block then takes one
//! vector operation for each entry, in the widest instructions that the processor has.
//! The lanes may instead hold one row modulo several primes.
//!
//! Invariant: a cell is below 2^63 and is reduced only when its column's turn comes.
//! A column that is not marked is zero.

use multiversion::multiversion;

use crate::completion::prime::Prime;

/// The most lanes of a block. Fewer rows get a narrower one, which is kinder to the cache.
pub const LANES: usize = 16;

/// The bytes that a block takes for each column.
pub const BYTES: usize = size_of::<Cells<LANES>>() + 1;

/// One reduced column of the block.
pub type Residues<const N: usize = LANES> = [u32; N];

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Cells<const N: usize>([u64; N]);

/// The columns and the values of a sparse row.
pub type Entries<'a, V = u32> = (&'a [u32], &'a [V]);

/// An entry of a sparse row: the same in every lane, or one for each.
pub trait Value: Copy {
    fn lane(&self, lane: usize) -> u32;
}

impl Value for u32 {
    #[inline(always)]
    fn lane(&self, _: usize) -> u32 {
        *self
    }
}

impl Value for Residues {
    #[inline(always)]
    fn lane(&self, lane: usize) -> u32 {
        self[lane]
    }
}

/// For each lane, constants for reducing with 32-bit products alone, which vector units have (after Shoup).
#[derive(Clone, Copy)]
pub struct Modulus<const N: usize = LANES> {
    prime: [u32; N],
    /// 2^32 modulo the prime.
    wrap: [u32; N],
    /// Shoup's quotients `factor * 2^32 / prime`, for the factors `wrap` and 1.
    wrap_quotient: [u32; N],
    one_quotient: [u32; N],
    /// A multiple of the prime between 2^62 and 2^63, which is added to a cell that would go negative.
    excess: [u64; N],
}

impl<const N: usize> Modulus<N> {
    pub fn new(primes: [Prime; N]) -> Self {
        let (wide, word) = (primes.map(|prime| u64::from(prime.get())), 1 << 32);
        Self {
            prime: primes.map(Prime::get),
            wrap: wide.map(|p| (word % p) as u32),
            wrap_quotient: wide.map(|p| (word % p * word / p) as u32),
            one_quotient: wide.map(|p| (word / p) as u32),
            excess: wide.map(|p| (i64::MAX as u64) / p * p),
        }
    }

    #[inline(always)]
    pub fn reduce(&self, cells: [u64; N]) -> Residues<N> {
        each_lane(
            #[inline(always)]
            |lane| {
                let prime = self.prime[lane];
                let trim = |value: u32| value.min(value.wrapping_sub(prime));
                let times = |value: u32, factor: u32, quotient: u32| {
                    let estimate = ((u64::from(value) * u64::from(quotient)) >> 32) as u32;
                    trim(value.wrapping_mul(factor).wrapping_sub(estimate.wrapping_mul(prime)))
                };
                let cell = cells[lane];
                let high = times((cell >> 32) as u32, self.wrap[lane], self.wrap_quotient[lane]);
                trim(high + times(cell as u32, 1, self.one_quotient[lane]))
            },
        )
    }

    #[inline(always)]
    pub fn multiply(&self, a: Residues<N>, b: Residues<N>) -> Residues<N> {
        self.reduce(each_lane(
            #[inline(always)]
            |lane| u64::from(a[lane]) * u64::from(b[lane]),
        ))
    }

    /// The inverses by Fermat's theorem, unless a lane is zero.
    #[inline(always)]
    pub fn invert(&self, values: Residues<N>) -> Option<Residues<N>> {
        let mut power = [1; N];
        for bit in (0..31).rev() {
            let is_set = |lane: usize| (self.prime[lane] - 2) >> bit & 1 == 1;
            let factor = each_lane(|lane| if is_set(lane) { values[lane] } else { 1 });
            power = self.multiply(self.multiply(power, power), factor);
        }
        (!values.contains(&0)).then_some(power)
    }

    #[inline(always)]
    fn subtract(&self, lane: usize, cell: u64, a: u32, b: u32) -> u64 {
        let difference = cell.wrapping_sub(u64::from(a) * u64::from(b));
        difference.wrapping_add((difference as i64 >> 63) as u64 & self.excess[lane])
    }

    /// `cells - factors * value` in each lane.
    #[inline(always)]
    fn subtract_all(&self, cells: [u64; N], factors: Residues<N>, value: impl Value) -> [u64; N] {
        each_lane(
            #[inline(always)]
            |lane| self.subtract(lane, cells[lane], factors[lane], value.lane(lane)),
        )
    }
}

/// `std::array::from_fn` in a form that is always inlined, and so becomes vector code.
#[inline(always)]
pub fn each_lane<T: Copy + Default, const N: usize>(value: impl Fn(usize) -> T) -> [T; N] {
    let (mut values, mut lane) = ([T::default(); N], 0);
    while lane < N {
        values[lane] = value(lane);
        lane += 1;
    }
    values
}

pub struct Block<const N: usize = LANES> {
    modulus: Modulus<N>,
    cells: Vec<Cells<N>>,
    marks: Vec<u8>,
    pub work: u64,
}

impl<const N: usize> Block<N> {
    pub fn new(width: usize, modulus: Modulus<N>) -> Self {
        Self {
            modulus,
            cells: vec![Cells([0; N]); width],
            marks: vec![0; width.next_multiple_of(64)],
            work: width as u64,
        }
    }

    /// Subtracts `factor` times a row from one lane.
    pub fn load(&mut self, lane: usize, factor: u32, (columns, values): Entries) {
        for (&column, &value) in columns.iter().zip(values) {
            let cell = &mut self.cells[column as usize].0[lane];
            *cell = self.modulus.subtract(lane, *cell, factor, value);
            self.marks[column as usize] = 1;
        }
        self.work += columns.len() as u64 / 2;
    }

    /// Subtracts multiples of a row from all lanes.
    #[inline(always)]
    pub fn load_all(&mut self, factors: Residues<N>, entries: Entries<impl Value>) {
        subtract_row(&self.modulus, &mut self.cells, &mut self.marks, factors, entries);
    }

    /// Eliminates from column `first` on, and leaves the block zero. `pivot` gives the tail of a
    /// column's monic pivot row. The non-zero columns that have no pivot are returned.
    pub fn eliminate<'a, V: Value + 'a>(
        &mut self,
        first: usize,
        pivot: impl Fn(usize) -> Option<Entries<'a, V>>,
    ) -> Vec<(u32, Residues<N>)> {
        eliminate(self, first, pivot)
    }
}

#[inline(always)]
fn subtract_row<const N: usize>(
    modulus: &Modulus<N>,
    cells: &mut [Cells<N>],
    marks: &mut [u8],
    factors: Residues<N>,
    (columns, values): Entries<impl Value>,
) {
    for at in 0..columns.len().min(values.len()) {
        let column = columns[at] as usize;
        cells[column].0 = modulus.subtract_all(cells[column].0, factors, values[at]);
        marks[column] = 1;
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn eliminate<'a, const N: usize, V: Value + 'a, P: Fn(usize) -> Option<Entries<'a, V>>>(
    block: &mut Block<N>,
    first: usize,
    pivot: P,
) -> Vec<(u32, Residues<N>)> {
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
            let residues = modulus.reduce(std::mem::replace(&mut cells[column].0, [0; N]));
            operations += 4;
            if residues == [0; N] {
                continue;
            }
            let Some(entries) = pivot(column) else {
                rest.push((column as u32, residues));
                continue;
            };
            subtract_row(&modulus, cells, marks, residues, entries);
            operations += entries.0.len() as u64;
        }
    }
    block.work += operations / 3;
    rest
}

/// Brings the lanes into reduced echelon form among themselves. A lane that is a
/// combination of earlier ones becomes zero.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
pub fn interreduce<const N: usize>(columns: &mut [(u32, Residues<N>)], prime: Prime) {
    let (modulus, mut has_pivot) = (Modulus::new([prime; N]), [false; N]);
    for at in 0..columns.len() {
        let leading = columns[at].1;
        let Some(lane) = (0..N).find(|&lane| !has_pivot[lane] && leading[lane] != 0) else {
            continue;
        };
        has_pivot[lane] = true;
        let inverse = prime.invert(leading[lane]);
        let mut factors = leading.map(|value| prime.multiply(value, inverse));
        // Subtracting this multiple of itself makes the pivot's lane monic.
        factors[lane] = prime.reduce(u64::from(1 + prime.get() - inverse));
        for (_, residues) in columns[at..].iter_mut().filter(|(_, residues)| residues[lane] != 0) {
            let cells = each_lane(|lane| u64::from(residues[lane]));
            *residues = modulus.reduce(modulus.subtract_all(cells, factors, residues[lane]));
        }
    }
}
