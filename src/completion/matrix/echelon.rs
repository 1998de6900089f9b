//! The reduced echelon form of a batch's remainders, modulo one prime.
//!
//! Waves of blocks are reduced in parallel by the reducers and the pivots so far.
//! What survives joins the pivots one block at a time.
//!
//! Invariant: a pivot is monic, and comes from the first input that is
//! independent of those before it. So threads never change the result.

use std::sync::Mutex;

use super::lanes::{self, Block, LANES, Modulus, Residues};
use super::{Matrix, Span, Watch};
use crate::completion::prime::Prime;
use crate::completion::threads::Threads;

/// A sparse row, leading entry first. Modulo several primes, each column has a value for each in turn.
#[derive(Clone, Default)]
pub struct Row {
    pub columns: Vec<u32>,
    pub values: Vec<u32>,
}

/// The inputs to reduce.
#[derive(Clone, Copy)]
pub enum Selection<'a> {
    All,
    /// Only `inputs`. With `probed`, also one random combination of all inputs, which shows whether
    /// these span the rest.
    Only {
        inputs: &'a [u32],
        probed: bool,
    },
}

/// The input number that stands for the random combination of all inputs.
pub const PROBE: u32 = u32::MAX;

pub struct Echelon {
    pub primes: Vec<Prime>,
    /// The rows of the reduced echelon form, by increasing leading column.
    pub rows: Vec<Row>,
    /// The inputs that gave a new pivot, in order.
    pub independent: Vec<u32>,
    pub work: u64,
}

struct Elimination<'a, const N: usize> {
    matrix: &'a Matrix,
    prime: Prime,
    coefficients: Vec<u32>,
    /// For each irreducible column, the index of its pivot.
    pivots: Vec<Option<u32>>,
    rows: Vec<Row>,
    idle: Mutex<Vec<Block<N>>>,
}

/// `None` if the prime divides a denominator, or `watch` says to stop.
pub fn echelon(
    matrix: &Matrix,
    prime: Prime,
    selection: Selection,
    threads: Threads,
    watch: Watch,
) -> Option<Echelon> {
    let inputs: Vec<u32> = match selection {
        Selection::All => (0..matrix.rows() as u32).collect(),
        Selection::Only { inputs, probed } => {
            inputs.iter().copied().chain(probed.then_some(PROBE)).collect()
        }
    };
    match inputs.len() {
        ..=4 => in_lanes::<4>(matrix, prime, &inputs, threads, watch),
        5..=8 => in_lanes::<8>(matrix, prime, &inputs, threads, watch),
        _ => in_lanes::<LANES>(matrix, prime, &inputs, threads, watch),
    }
}

fn in_lanes<const N: usize>(
    matrix: &Matrix,
    prime: Prime,
    inputs: &[u32],
    threads: Threads,
    watch: Watch,
) -> Option<Echelon> {
    let mut state = Elimination::<N> {
        matrix,
        prime,
        coefficients: matrix.residues(prime)?,
        pivots: vec![None; matrix.irreducible.len()],
        rows: Vec::new(),
        idle: Mutex::default(),
    };
    let mut independent = Vec::new();
    let fixed = matrix.memory() + threads.count() * lanes::BYTES * matrix.width();
    let wave = if threads.count() > 1 { 8 * threads.count() } else { 1 };
    let mut bytes = fixed;
    for wave in inputs.chunks(wave * N) {
        let blocks: Vec<&[u32]> = wave.chunks(N).collect();
        let reduced = threads.map(&blocks, |inputs| (!watch(bytes)).then(|| state.reduce(inputs)));
        let reduced: Vec<_> = reduced.into_iter().collect::<Option<_>>()?;
        let survivors = wave.iter().copied().zip(reduced.into_iter().flatten());
        let survivors: Vec<_> = survivors.filter(|(_, row)| !row.columns.is_empty()).collect();
        for block in survivors.chunks(N) {
            for (input, row) in state.separate(block) {
                bytes += 8 * row.columns.len();
                state.pivots[row.columns[0] as usize - matrix.reducers.len()] =
                    Some(state.rows.len() as u32);
                state.rows.push(row);
                independent.push(input);
            }
        }
    }
    let ordered: Vec<&Row> =
        state.pivots.iter().flatten().map(|&at| &state.rows[at as usize]).collect();
    let blocks: Vec<_> = ordered.chunks(N).collect();
    let rows = threads.map(&blocks, |rows| (!watch(bytes)).then(|| state.substitute(rows)));
    let rows = rows.into_iter().collect::<Option<Vec<_>>>()?.into_iter().flatten().collect();
    let blocks = state.idle.into_inner().expect("no thread panicked");
    let work = state.coefficients.len() as u64 + blocks.iter().map(|block| block.work).sum::<u64>();
    Some(Echelon { primes: vec![prime], rows, independent, work })
}

impl<const N: usize> Elimination<'_, N> {
    /// Eliminates the rows that `load` puts into a block, from column `first` on. Returns what remains.
    fn remainder(&self, first: usize, load: impl FnOnce(&mut Block<N>)) -> Vec<(u32, Residues<N>)> {
        let idle = || self.idle.lock().expect("no thread panicked");
        let block = idle().pop();
        let mut block =
            block.unwrap_or_else(|| Block::new(self.matrix.width(), Modulus::new([self.prime; N])));
        load(&mut block);
        let reducers = &self.matrix.reducers;
        let rest = block.eliminate(
            first,
            #[inline(always)]
            |column| match reducers.get(column) {
                Some(&span) => Some(self.matrix.entries(span, &self.coefficients)),
                None => {
                    let row = &self.rows[self.pivots[column - reducers.len()]? as usize];
                    Some((&row.columns[1..], &row.values[1..]))
                }
            },
        );
        block.work += 3 * rest.len() as u64;
        idle().push(block);
        rest
    }

    fn reduce(&self, inputs: &[u32]) -> Vec<Row> {
        let p = self.prime.get();
        let rest = self.remainder(0, |block| {
            // `load` subtracts, so the factor `p - factor` adds.
            let mut load = |lane, factor, [plus, minus]: [Span; 2]| {
                block.load(lane, p - factor, self.matrix.entries(plus, &self.coefficients));
                block.load(lane, factor, self.matrix.entries(minus, &self.coefficients));
            };
            for (lane, &input) in inputs.iter().enumerate() {
                if input != PROBE {
                    load(lane, 1, self.matrix.inputs[input as usize]);
                    continue;
                }
                let mut random = fastrand::Rng::with_seed(u64::from(p));
                for &spans in &self.matrix.inputs {
                    load(lane, random.u32(1..p), spans);
                }
            }
        });
        split(&rest, vec![Row::default(); inputs.len()])
    }

    /// Brings partly reduced rows into echelon form, and returns the new pivot rows with their inputs.
    fn separate(&self, rows: &[(u32, Row)]) -> Vec<(u32, Row)> {
        let mut rest = self.remainder(self.matrix.reducers.len(), |block| {
            for (lane, (_, row)) in rows.iter().enumerate() {
                block.load(lane, 1, (&row.columns, &row.values));
            }
        });
        lanes::interreduce(&mut rest, self.prime);
        let pivots = split(&rest, vec![Row::default(); rows.len()]);
        let pivots = rows.iter().map(|(input, _)| *input).zip(pivots);
        pivots.filter(|(_, row)| !row.columns.is_empty()).collect()
    }

    /// Back substitution: reduces the tails of these pivot rows by all other pivots.
    fn substitute(&self, rows: &[&Row]) -> Vec<Row> {
        let rest = self.remainder(rows[0].columns[0] as usize, |block| {
            for (lane, row) in rows.iter().enumerate() {
                block.load(lane, self.prime.get() - 1, (&row.columns[1..], &row.values[1..]));
            }
        });
        let lead = |row: &&Row| Row { columns: vec![row.columns[0]], values: vec![1] };
        split(&rest, rows.iter().map(lead).collect())
    }
}

/// Turns the columns of a block into sparse rows, by appending each lane's non-zero entries to its row.
fn split<const N: usize>(columns: &[(u32, Residues<N>)], mut rows: Vec<Row>) -> Vec<Row> {
    for (column, residues) in columns {
        let bit = |lane: usize| u32::from(residues[lane] != 0) << lane;
        let mut occupied: u32 = (0..N).map(bit).sum();
        while occupied != 0 {
            let lane = occupied.trailing_zeros() as usize;
            rows[lane].columns.push(*column);
            rows[lane].values.push(residues[lane]);
            occupied &= occupied - 1;
        }
    }
    rows
}
