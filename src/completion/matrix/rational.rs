//! Rows of rationals from their residues: the Chinese remainder theorem, and rational reconstruction.
//!
//! A fraction is accepted if it is [`MARGIN`] bits shorter than chance would give (Monagan's maximal
//! quotient test). The entries of a row share most of their denominator, so it is multiplied in as it
//! becomes known. What is left of an entry is then about half as long, and needs half the primes.

use std::sync::OnceLock;

use dashu_base::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig, Word};
use dashu_ratio::RBig;
use itertools::Itertools;

use super::echelon::Row;
use crate::algebra::Coefficient;
use crate::completion::prime::Prime;

const MARGIN: usize = 40;

/// The most primes in a leaf of a [`Tree`].
const LEAF: usize = 32;

/// The primes of some images, which came in rounds.
#[derive(Default)]
pub struct Moduli {
    primes: Vec<Prime>,
    /// The number of primes of each image.
    widths: Vec<usize>,
    /// The number of primes after each round, and their tree once it is needed.
    rounds: Vec<(usize, OnceLock<Tree>)>,
}

impl Moduli {
    /// Adds the primes of one image.
    pub fn push(&mut self, primes: &[Prime]) {
        self.primes.extend(primes);
        self.widths.push(primes.len());
    }

    /// Makes the primes so far ready for use.
    pub fn close_round(&mut self) {
        self.rounds.push((self.primes.len(), OnceLock::new()));
    }

    pub fn len(&self) -> usize {
        self.primes.len()
    }

    /// Whether the last entry of a row, which tends to be the longest, has a fraction.
    pub fn may_suffice(&self, images: &[&Row]) -> bool {
        let last = images.iter().filter_map(|row| row.columns.last()).max();
        last.and_then(|&last| Reconstruction::new(self, images).entry(last)).is_some()
    }

    /// The rational row with these images. `None` if more primes are needed, or `stop` says so.
    pub fn row(
        &self,
        images: &[&Row],
        stop: &dyn Fn() -> bool,
    ) -> Option<(Vec<u32>, Vec<Coefficient>)> {
        let columns: Vec<u32> = match images.iter().map(|row| &row.columns).all_equal_value() {
            Ok(columns) => columns.clone(),
            Err(_) => {
                images.iter().map(|row| row.columns.iter().copied()).kmerge().dedup().collect()
            }
        };
        let mut reconstruction = Reconstruction::new(self, images);
        let between_looks = (1 << 16) / self.len().pow(2) + 1;
        let mut fractions = Vec::with_capacity(columns.len());
        // Starting with the longest entries finds a failure soonest.
        for chunk in columns.rchunks(between_looks) {
            if stop() {
                return None;
            }
            for &column in chunk.iter().rev() {
                fractions.push((reconstruction.entry(column)?, reconstruction.denominator.clone()));
            }
        }
        let mut values = Vec::with_capacity(columns.len());
        while let Some((numerator, denominator)) = fractions.pop() {
            if values.len() % between_looks == between_looks - 1 && stop() {
                return None;
            }
            values.push(RBig::from_parts(numerator, denominator).into());
        }
        Some((columns, values))
    }

    fn tree(&self, round: usize) -> &Tree {
        let (count, tree) = &self.rounds[round];
        tree.get_or_init(|| Tree::new(&self.primes[..*count]))
    }
}

/// The state of one row, whose entries are read from the last on.
struct Reconstruction<'a> {
    moduli: &'a Moduli,
    images: &'a [&'a Row],
    /// For each image, the number of its columns that are still to come.
    unread: Vec<usize>,
    /// The common denominator so far, and its residues.
    denominator: UBig,
    scales: Vec<u32>,
    /// The round whose primes should do for the next entry.
    round: usize,
    /// The weights of a round's tree times the scales, and which round that is.
    weights: (Vec<u32>, Option<usize>),
    residues: Vec<u32>,
    digits: Vec<u32>,
}

impl<'a> Reconstruction<'a> {
    fn new(moduli: &'a Moduli, images: &'a [&'a Row]) -> Self {
        Self {
            moduli,
            images,
            unread: images.iter().map(|row| row.columns.len()).collect(),
            denominator: UBig::ONE,
            scales: vec![1; moduli.len()],
            round: moduli.rounds.len() - 1,
            weights: (Vec::new(), None),
            residues: Vec::new(),
            digits: Vec::new(),
        }
    }

    /// The numerator of the next entry over the common denominator, which may grow.
    fn entry(&mut self, column: u32) -> Option<IBig> {
        let Moduli { primes, widths, rounds } = self.moduli;
        self.residues.clear();
        for ((row, unread), &width) in self.images.iter().zip(&mut self.unread).zip(widths) {
            // The leading entry is in every image and is read last, so one is always left.
            if row.columns[*unread - 1] == column {
                *unread -= 1;
                self.residues.extend(row.values[*unread * width..][..width].iter().copied());
            } else {
                self.residues.resize(self.residues.len() + width, 0);
            }
        }
        let (last, guess) = (rounds.len() - 1, self.round);
        let (numerator, extra) =
            self.fraction(guess).or_else(|| (guess < last).then(|| self.fraction(last))?)?;
        if !extra.is_one() {
            let mut residues = Vec::with_capacity(primes.len());
            self.moduli.tree(last).root.residues(&extra, &mut residues);
            for ((scale, prime), residue) in self.scales.iter_mut().zip(primes).zip(residues) {
                *scale = prime.multiply(*scale, residue);
            }
            self.denominator *= extra;
            self.weights.1 = None;
        }
        // Each prime has over 30 bits. A wrong guess is costly, so this one is generous.
        let bits = numerator.bit_len().max(self.denominator.bit_len());
        let wanted = (bits + bits / 16 + 3 * MARGIN) / 30;
        if guess == last || rounds[guess].0 < wanted {
            self.round = rounds.partition_point(|(count, _)| *count < wanted).min(last);
        }
        Some(numerator)
    }

    fn fraction(&mut self, round: usize) -> Option<(IBig, UBig)> {
        let (tree, primes) = (self.moduli.tree(round), &self.moduli.primes);
        let product = |(prime, (a, b)): (&Prime, (&u32, &u32))| prime.multiply(*a, *b);
        if self.weights.1 != Some(round) {
            let weights = primes.iter().zip(tree.weights.iter().zip(&self.scales)).map(product);
            self.weights = (weights.collect(), Some(round));
        }
        self.digits.clear();
        self.digits
            .extend(primes.iter().zip(self.weights.0.iter().zip(&self.residues)).map(product));
        fraction(tree.root.combine(&self.digits) % &tree.root.product, &tree.root.product)
    }
}

/// The Chinese remainder theorem for some primes, by a tree of their products.
struct Tree {
    root: Node,
    /// For each prime, the inverse of the product of the others.
    weights: Vec<u32>,
}

struct Node {
    product: UBig,
    count: usize,
    parts: Parts,
}

enum Parts {
    /// Each prime, with the product of the others in this leaf.
    Leaf(Vec<(Prime, UBig)>),
    Halves(Box<[Node; 2]>),
}

impl Tree {
    fn new(primes: &[Prime]) -> Self {
        let (root, mut weights) = (Node::new(primes), Vec::new());
        root.weigh(UBig::ONE, &mut weights);
        Self { root, weights }
    }
}

impl Node {
    fn new(primes: &[Prime]) -> Self {
        let count = primes.len();
        if count > LEAF {
            let halves = <[_; 2]>::from(primes.split_at(count / 2)).map(Self::new);
            let product = &halves[0].product * &halves[1].product;
            return Self { product, count, parts: Parts::Halves(Box::new(halves)) };
        }
        let product: UBig = primes.iter().map(|prime| UBig::from(prime.get())).product();
        let leaf = primes.iter().map(|&prime| (prime, &product / prime.get())).collect();
        Self { product, count, parts: Parts::Leaf(leaf) }
    }

    /// Appends the weights, where `outside` is congruent to the product of the primes in other nodes.
    fn weigh(&self, outside: UBig, weights: &mut Vec<u32>) {
        match &self.parts {
            Parts::Leaf(leaf) => weights.extend(leaf.iter().map(|(prime, others)| {
                prime.invert(prime.multiply(&outside % prime.get(), others % prime.get()))
            })),
            Parts::Halves(halves) => {
                for (own, other) in [(&halves[0], &halves[1]), (&halves[1], &halves[0])] {
                    own.weigh(&outside % &own.product * &other.product % &own.product, weights);
                }
            }
        }
    }

    /// Appends the residues of a number.
    fn residues(&self, number: &UBig, residues: &mut Vec<u32>) {
        match &self.parts {
            Parts::Leaf(leaf) => {
                residues.extend(leaf.iter().map(|(prime, _)| number % prime.get()))
            }
            Parts::Halves(halves) => {
                halves.iter().for_each(|half| half.residues(&(number % &half.product), residues));
            }
        }
    }

    /// The sum of each digit times the product of the other primes.
    fn combine(&self, digits: &[u32]) -> UBig {
        match &self.parts {
            Parts::Leaf(leaf) => {
                let sum = &mut [0; LEAF + 1][..self.product.as_words().len() + 1];
                for ((_, others), &digit) in leaf.iter().zip(digits) {
                    add_multiple(sum, others.as_words(), digit);
                }
                UBig::from_words(sum)
            }
            Parts::Halves(halves) => {
                let ([low, high], (first, second)) = (&**halves, digits.split_at(halves[0].count));
                low.combine(first) * &high.product + high.combine(second) * &low.product
            }
        }
    }
}

/// Adds `digit` times `number` to `sum`, which is long enough.
fn add_multiple(sum: &mut [Word], number: &[Word], digit: u32) {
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
    if residue.bit_len() < room {
        return Some((residue.into(), UBig::ONE));
    }
    let (mut above, mut rest) = (IBig::from(modulus.clone()), IBig::from(residue));
    let (mut before, mut factor) = (IBig::ZERO, IBig::ONE);
    while rest.bit_len() + factor.bit_len() > room {
        if factor.bit_len() > room {
            return None;
        }
        if let Some([[a, b], [c, d]]) = short_steps(&above, &rest) {
            (above, rest) = (&above * a + &rest * b, above * c + rest * d);
            (before, factor) = (&before * a + &factor * b, before * c + factor * d);
        } else {
            let (quotient, next) = above.div_rem(&rest);
            let after = before - quotient * &factor;
            (above, rest, before, factor) = (rest, next, factor, after);
        }
    }
    Some((factor.signum() * rest, factor.unsigned_abs()))
}

/// The matrix of those next steps of Euclid's algorithm that the leading digits decide (after Lehmer,
/// with Jebelean's condition). It stops before a large quotient, since that is where a fraction is.
fn short_steps(above: &IBig, rest: &IBig) -> Option<[[i64; 2]; 2]> {
    let shift = above.bit_len().checked_sub(124)?;
    let (mut x, mut y) =
        (u128::try_from(above >> shift).ok()?, u128::try_from(rest >> shift).ok()?);
    let [mut upper, mut lower] = [[1_i64, 0], [0, 1]];
    while y > x >> (MARGIN / 2) {
        let (quotient, next) = (x / y, x % y);
        let size =
            u128::from(upper[1].unsigned_abs()) + quotient * u128::from(lower[1].unsigned_abs());
        if next < size || y - next < size + u128::from(lower[1].unsigned_abs()) {
            break;
        }
        (upper, lower) = (lower, [0, 1].map(|at| upper[at] - quotient as i64 * lower[at]));
        (x, y) = (y, next);
    }
    (upper != [1, 0]).then_some([upper, lower])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::completion::primes;

    #[test]
    fn a_row_comes_back_once_there_are_enough_primes() {
        let mut random = fastrand::Rng::with_seed(1);
        for seed in 0..40 {
            let mut number = |most| {
                UBig::from_le_bytes(
                    &(0..random.usize(1..most)).map(|_| random.u8(1..)).collect_vec(),
                )
            };
            let shared = number(200);
            let mut row = vec![Coefficient::ONE, Coefficient::ZERO];
            row.extend([1, -1, -1, 1, 1].map(|sign| {
                RBig::from_parts(IBig::from(sign) * number(200), &shared * number(12)).into()
            }));
            let (mut moduli, mut images, mut primes) =
                (Moduli::default(), Vec::new(), primes(seed));
            let found = loop {
                let group = primes.by_ref().take(1 + images.len() % 7).collect_vec();
                let values = row.iter().cartesian_product(&group);
                let values = values.map(|(value, prime)| prime.residue(value).unwrap()).collect();
                images.push(Row { columns: (0..row.len() as u32).collect(), values });
                moduli.push(&group);
                moduli.close_round();
                if let Some((_, found)) = moduli.row(&images.iter().collect_vec(), &|| false) {
                    break found;
                }
                assert!(moduli.len() < 125);
            };
            assert_eq!(found, row);
        }
    }
}
