//! Words and equations as the numbers with which the prelude's checker computes.

use itertools::Itertools;
use kernel::proof::sum::Sum;
use kernel::proof::word::Atom;
use kernel::statement::{Involution, Sort};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed};
use rustc_hash::FxHashMap;

/// The letters and the objects are digits in this base.
pub const BASE: usize = 1 << 16;

/// Lean reads a numeral in quadratic time, so a long one is joined from pieces of this many digits.
const LONGEST_NUMERAL: usize = 256;

/// The operators are numbered from 1, so that no word has a leading zero.
pub fn letter(operator: u32, image: Option<Involution>) -> usize {
    4 * (operator as usize + 1) + usize::from(Involution::code(image))
}

fn letters(word: &[Atom]) -> Vec<usize> {
    word.iter().map(|atom| letter(atom.operator, atom.image)).collect()
}

/// The number with these digits, the first one lowest.
pub fn numeral(digits: &[usize]) -> String {
    if digits.len() > LONGEST_NUMERAL {
        let (low, high) = digits.split_at(digits.len() / 2);
        return format!("(join {} {} {})", low.len(), numeral(low), numeral(high));
    }
    let digits: String = digits.iter().rev().map(|digit| format!("{digit:04x}")).collect();
    match digits.trim_start_matches('0') {
        "" => "0".to_owned(),
        digits => format!("0x{digits}"),
    }
}

/// The length of a word, and its number.
pub fn word(word: &[Atom]) -> String {
    format!("{}, {}", word.len(), numeral(&letters(word)))
}

/// The least common multiple of the denominators.
pub fn denominator<'n>(numbers: impl IntoIterator<Item = &'n BigRational>) -> BigRational {
    numbers.into_iter().fold(BigInt::one(), |common, number| common.lcm(number.denom())).into()
}

/// The terms in the checker's order, and the factor that makes their coefficients whole and the first
/// one positive.
fn normalised(sum: &Sum) -> (Vec<(&Vec<Atom>, &BigRational)>, BigRational) {
    let order =
        |(word, _): &(&Vec<Atom>, _)| (word.len(), letters(word).into_iter().rev().collect_vec());
    let terms = sum.terms().sorted_by_cached_key(order).collect_vec();
    let factor = denominator(terms.iter().map(|(_, coefficient)| *coefficient));
    let is_negative = terms.first().is_some_and(|(_, coefficient)| coefficient.is_negative());
    (terms, if is_negative { -factor } else { factor })
}

/// The definitions that a proof refers to.
#[derive(Default)]
pub struct Data {
    equations: FxHashMap<String, String>,
    pub text: String,
}

impl Data {
    /// The name of the equation `sum = 0`, which `-sum = 0` shares, and the multiple of `sum` that it has.
    pub fn equation(&mut self, sum: &Sum, sort: Sort) -> (String, BigRational) {
        let (terms, factor) = normalised(sum);
        let mut terms = terms
            .iter()
            .map(|(own, coefficient)| format!("⟨{}, {}⟩", *coefficient * &factor, word(own)));
        let value = format!("⟨{}, {}, [{}]⟩", sort.source.0, sort.target.0, terms.join(", "));
        let count = self.equations.len();
        let name = self.equations.entry(value).or_insert_with_key(|value| {
            self.text += &format!("noncomputable def e{count} : Equation := {value}\n");
            format!("e{count}")
        });
        (name.clone(), factor)
    }
}
