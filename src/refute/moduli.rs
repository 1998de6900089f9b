//! Which rings `Z/n` to try: the small ones, and those that the statement's numbers suggest.

use fastrand::Rng;
use itertools::Itertools;
use kernel::statement::Term;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::goals::Goals;
use super::ring::MAX_MODULUS;

const SMALL: [i64; 16] = [2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 8, 9];
const MAX_TRIAL_DIVISOR: u32 = 200;
/// This limit and the next two keep the suggestions cheap for any statement.
const MAX_NUMBERS: usize = 12;
const MAX_SUGGESTED: usize = 64;
const MAX_BITS: u64 = 1024;

#[derive(Default)]
pub struct Moduli {
    suggested: Vec<i64>,
}

impl Moduli {
    pub fn new(goals: &Goals) -> Self {
        let mut numbers = Vec::new();
        for side in goals.sides() {
            side.visit(&mut |term| match term {
                Term::Scale(factor, _) => numbers.push(factor.numer().magnitude().clone()),
                // `x^n = x` holds modulo `n` if that is prime.
                Term::Power(_, exponent) => numbers.push((*exponent).into()),
                _ => {}
            });
        }
        numbers.retain(|number| (3..=MAX_BITS).contains(&number.bits()));
        let numbers = numbers.into_iter().unique().take(MAX_NUMBERS).collect_vec();
        let mut this = Self::default();
        let gcds = numbers.iter().tuple_combinations().map(|(a, b)| a.gcd(b));
        for number in gcds.chain(numbers.iter().cloned()).unique().take(2 * MAX_NUMBERS) {
            this.suggest(number);
        }
        this
    }

    /// Suggests as moduli the powers of small primes that divide `number`, and the remaining cofactor.
    pub fn suggest(&mut self, mut number: BigUint) {
        if number.is_zero() || number.bits() > MAX_BITS || self.suggested.len() >= MAX_SUGGESTED {
            return;
        }
        for prime in 2..=MAX_TRIAL_DIVISOR {
            let mut power = BigUint::from(1_u32);
            while (&number % prime).is_zero() {
                number /= prime;
                power *= prime;
                if power.bits() < 8 || !(&number % prime).is_zero() {
                    self.add(&power);
                }
            }
            if number.bits() == 1 {
                return;
            }
        }
        self.add(&number);
    }

    fn add(&mut self, modulus: &BigUint) {
        let modulus = modulus.to_i64().filter(|modulus| (2..MAX_MODULUS).contains(modulus));
        let new = modulus.filter(|modulus| !self.suggested.contains(modulus));
        self.suggested.extend(new);
    }

    pub fn draw(&self, random: &mut Rng) -> i64 {
        match random.u32(..16) {
            0..=6 if !self.suggested.is_empty() => {
                self.suggested[random.usize(..self.suggested.len())]
            }
            15 => random.i64(2..=32),
            _ => SMALL[random.usize(..SMALL.len())],
        }
    }
}
