//! Equations in unknown operators, and the ways to make them simpler.

use indexmap::IndexSet;
use itertools::Itertools;

use super::words::Ansatz;
use crate::algebra::{Coefficient, Letter, Polynomial, Sort, Word, concatenate};
use crate::search::alphabet::{MOST_UNKNOWNS, as_unknown, is_unknown, unknown};
use crate::search::state::{Equation, Ideal};
use crate::search::tuning;

#[derive(Clone, Debug, Default)]
pub struct System {
    pub unknowns: Vec<Sort>,
    pub equations: Vec<Equation>,
    /// The words that the unknowns are combinations of.
    pub ansatz: Ansatz,
}

impl System {
    pub fn with_equations(&self, equations: Vec<Equation>) -> Self {
        Self { unknowns: self.unknowns.clone(), equations, ansatz: self.ansatz.clone() }
    }
}

/// A value for some of the unknowns.
pub type Partial = Vec<Option<Polynomial>>;

pub fn unknowns_in(word: &[Letter]) -> impl Iterator<Item = usize> {
    word.iter().filter_map(|&letter| Some(as_unknown(letter)?.0))
}

pub fn is_linear(equation: &Equation) -> bool {
    let mut terms = equation.polynomial.terms().iter();
    terms.all(|(word, _)| unknowns_in(word).count() <= 1)
}

/// The unknowns of some equations, in order.
pub fn mentioned<'e>(equations: impl IntoIterator<Item = &'e Equation>) -> Vec<usize> {
    let terms = equations.into_iter().flat_map(|e| e.polynomial.terms());
    let all = terms.flat_map(|(word, _)| unknowns_in(word));
    all.sorted_unstable().dedup().collect()
}

/// Puts `values` for those unknowns that have one. Fails if the result would be huge.
pub fn substitute(
    ideal: &mut Ideal,
    equation: &Equation,
    values: &[Option<Polynomial>],
) -> Option<Equation> {
    let mut terms = Vec::new();
    for (word, scalar) in equation.polynomial.terms() {
        let mut result = Polynomial::monomial(scalar.clone(), Word::new());
        let mut done = 0;
        for (at, &letter) in word.iter().enumerate() {
            let Some((index, image)) = as_unknown(letter) else {
                continue;
            };
            let Some(Some(value)) = values.get(index) else {
                continue;
            };
            if result.terms().len() * value.terms().len() > tuning::LARGEST_SUBSTITUTION {
                return None;
            }
            let value = ideal.alphabet.image(value, image);
            result = ideal.product(&result, &value.between(&word[done..at], &[]))?;
            done = at + 1;
            // Reducing on the way keeps powers of sums small. With scalars, a prefix may have no sort.
            let is_known = |(word, _): &(Word, _)| !word.iter().any(|&l| is_unknown(l));
            let sort = (result.terms().len() > 8
                && !ideal.has_scalars()
                && result.terms().iter().all(is_known))
            .then(|| ideal.alphabet.sort(&result));
            if let Some(Some(sort)) = sort {
                result = ideal.normal_form(&result, sort);
            }
        }
        let ends = |(start, scalar): &(Word, Coefficient)| {
            (concatenate(start, &word[done..], &[]), scalar.clone())
        };
        terms.extend(result.terms().iter().map(ends));
    }
    ideal.charge(10 + 6 * terms.len());
    Some(Equation { polynomial: Polynomial::from_terms(terms), sort: equation.sort })
}

/// The linear equation for a correction to `values`, as in Newton's method.
pub fn linearise(
    ideal: &mut Ideal,
    equation: &Equation,
    values: &[Option<Polynomial>],
) -> Option<Equation> {
    // Each unknown in turn is set apart under a second name, which has no value.
    let shift = 4 * values.len() as u16;
    let mut terms = equation.polynomial.terms().to_vec();
    for (word, scalar) in equation.polynomial.terms() {
        for at in word.iter().positions(|&letter| is_unknown(letter)) {
            let mut marked = word.clone();
            marked[at].0 = marked[at].0.checked_add(shift)?;
            terms.push((marked, scalar.clone()));
        }
    }
    let (polynomial, sort) = (Polynomial::from_terms(terms), equation.sort);
    let marked = substitute(ideal, &Equation { polynomial, sort }, values)?;
    let restore = |&letter: &Letter| Letter(letter.0 - if is_unknown(letter) { shift } else { 0 });
    let terms = marked.polynomial.terms().iter();
    let terms = terms.map(|(word, scalar)| (word.iter().map(restore).collect(), scalar.clone()));
    let polynomial = Polynomial::from_terms(terms);
    Some(Equation { polynomial, sort })
}

/// Linear equations that follow from `equations`: in each word, all from the first unknown to the last
/// becomes one new unknown. So `X A + X Y B = I` gives `X A + S B = I`, which says much about `X`.
/// The sorts of the new unknowns are added to `unknowns`.
pub fn relax(equations: &[Equation], unknowns: &mut Vec<Sort>) -> Vec<Equation> {
    let span = |word: &Word| {
        let (first, last) =
            word.iter().positions(|&letter| is_unknown(letter)).minmax().into_option()?;
        (first < last).then_some(first..last + 1)
    };
    // An unknown that stands alone takes up whatever the other terms are.
    let says_nothing = |equation: &&Equation| {
        let mut words = equation.polynomial.terms().iter().map(|(word, _)| word);
        words.any(|word| span(word) == Some(0..word.len()))
    };
    let (known, mut products) = (unknowns.len(), IndexSet::new());
    let mut relaxed = Vec::new();
    for equation in equations.iter().filter(|own| !says_nothing(own)) {
        let terms = equation.polynomial.terms().iter().map(|(word, scalar)| {
            let Some(span) = span(word) else {
                return (word.clone(), scalar.clone());
            };
            let (index, _) = products.insert_full(&word[span.clone()]);
            let letter = unknown((known + index).min(MOST_UNKNOWNS));
            (concatenate(&word[..span.start], &[letter], &word[span.end..]), scalar.clone())
        });
        relaxed.push(Equation { polynomial: Polynomial::from_terms(terms), sort: equation.sort });
    }
    if products.len() > tuning::MOST_RELAXED_PRODUCTS {
        return Vec::new();
    }
    for product in products {
        let sort =
            |at: usize| as_unknown(product[at]).map(|(index, image)| unknowns[index].image(image));
        let ends = sort(product.len() - 1).zip(sort(0));
        unknowns.extend(ends.map(|(last, first)| Sort::between(last.source, first.target)));
    }
    relaxed
}

/// Reads a linear equation as `X = formula`, where the formula does not have `X`.
pub fn definition(equation: &Equation) -> Option<(usize, Equation)> {
    let terms = equation.polynomial.terms();
    let counts = terms.iter().flat_map(|(word, _)| unknowns_in(word)).counts();
    terms.iter().filter(|_| is_linear(equation)).find_map(|(word, scalar)| {
        let (index, None) = as_unknown(*word.iter().exactly_one().ok()?)? else {
            return None;
        };
        let polynomial = &Polynomial::letter(word[0]) - &equation.polynomial.scaled(scalar);
        (counts[&index] == 1 && scalar.is_unit_integer())
            .then_some((index, Equation { polynomial, ..*equation }))
    })
}
