//! The terms that the factors of Hermitian squares are combined from.

use itertools::Itertools;
use kernel::statement::Involution;

use super::Round;
use super::round::equations;
use crate::algebra::{Coefficient, Letter, Polynomial, Sort, Word};
use crate::search::alphabet::{Matrix, Nature, SCALAR};
use crate::search::solver::{Ansatz, Words};
use crate::search::state::Equation;

/// A term as the words that it can be read as, with its other scalars and its coefficient. An operator
/// is read as its path, a loop as itself, and a trace as each of its rotations.
struct Reading {
    words: Vec<Word>,
    scalars: Word,
    number: Coefficient,
}

impl Round<'_, '_> {
    fn readings(&self, of: &Matrix) -> Vec<Reading> {
        let quiver =
            self.facts.ideal.alphabet.quiver.as_ref().expect("an inequality needs scalars");
        let mut found = Vec::new();
        for (word, number) in of.entries.iter().flat_map(Polynomial::terms) {
            let mut factors: Vec<Word> = Vec::new();
            let path = quiver.factor(word, |scalar| factors.push(scalar.into()));
            factors.push(path);
            for (at, own) in factors.iter().enumerate().filter(|(_, own)| !own.is_empty()) {
                let words = quiver.rotations(own);
                let others = factors
                    .iter()
                    .enumerate()
                    .filter(|(other, _)| *other != at)
                    .flat_map(|(_, other)| other.clone());
                found.push(Reading { words, scalars: others.collect(), number: number.clone() });
            }
        }
        found
    }

    /// The terms that a factor of a square in `goal` is likely to have, the most likely first.
    pub(super) fn pieces(&mut self, goal: &Matrix) -> Vec<Equation> {
        let (alphabet, reduced) = (self.alphabet(), self.reduced(goal));
        let readings = self.readings(&reduced);
        let mut found = Vec::new();
        if goal.entries.len() == 1 {
            let letters = readings.iter().flat_map(|own| &own.words).flatten().copied().unique();
            for letter in letters
                .filter(|&letter| alphabet.letter(letter).nature == Nature::Plain)
                .collect_vec()
            {
                found.extend(self.completed_square(&readings, letter).into_iter().flatten());
            }
        }
        let mut ends = Vec::new();
        for word in self.readings(goal).into_iter().chain(readings).flat_map(|own| own.words) {
            // In a word `w^* h w` with a short `h`, the best piece is `w`.
            let adjoint = alphabet.word_image(&word, Some(Involution::Adjoint));
            let half =
                word.iter().zip(&adjoint).take(word.len() / 2).take_while(|(a, b)| a == b).count();
            let rank = |length: usize| match length == half && 2 * half + 1 >= word.len() {
                true => 0,
                false => length * (1 + 2 * length / (word.len() + 3)),
            };
            ends.extend(
                (1..=word.len()).map(|length| (rank(length), word[word.len() - length..].to_vec())),
            );
        }
        self.facts.ideal.charge(20 * ends.len());
        ends.sort();
        found.extend(ends.iter().map(|(_, word)| word).unique().filter_map(|word| self.word(word)));
        let sums = self.facts.candidates(self.state, 20).terms.into_iter();
        let sums = sums
            .filter(|term| term.sort != SCALAR && (2..=4).contains(&term.polynomial.terms().len()));
        found.iter().flat_map(equations).chain(sums).collect()
    }

    /// Completes the square in `y`. If the goal is `y^* h y + y^* h z + ...`, gives `y + z`, and its
    /// products with the ends of the words of `h`.
    fn completed_square(&mut self, readings: &[Reading], y: Letter) -> Option<Vec<Matrix>> {
        let alphabet = self.alphabet();
        let adjoint = alphabet.word_image(&[y], Some(Involution::Adjoint))[0];
        let adjoint = self.reduced(&self.word(&[adjoint])?).entries[0]
            .terms()
            .iter()
            .exactly_one()
            .ok()?
            .0
            .clone();
        let (mut quadratic, mut linear) = (Vec::new(), Vec::new());
        for Reading { words, scalars, number } in readings {
            let Some(rest) = words.iter().find_map(|word| word.strip_prefix(&adjoint[..])) else {
                continue;
            };
            let (list, rest) = rest
                .strip_suffix(&[y])
                .map_or((&mut linear, rest), |middle| (&mut quadratic, middle));
            if !alphabet.path(scalars).is_empty()
                || rest.iter().any(|&own| alphabet.letter(own).symbol == alphabet.letter(y).symbol)
            {
                return None;
            }
            list.push((Word::from([&scalars[..], rest].concat()), number.clone()));
        }
        let ends = quadratic
            .iter()
            .flat_map(|(word, _)| (0..word.len()).map(|start| word[start..].to_vec()))
            .unique()
            .collect_vec();
        let Sort { source, target } = alphabet.letter(y).sort;
        let [h, b] = [(quadratic, target), (linear, source)].map(|(terms, source)| Equation {
            polynomial: alphabet.canonical(Polynomial::from_terms(terms)),
            sort: Sort::between(source, target),
        });
        let is_sorted = |own: &Equation| {
            !own.polynomial.is_zero() && self.facts.ideal.admits(&own.polynomial, own.sort, false)
        };
        (is_sorted(&h) && is_sorted(&b)).then_some(())?;
        // The solver gets the budget of a deeper round, which is still small beside that of the squares.
        let factor = self
            .deepened(2, |round| round.right_quotient(&b.matrix(), &h.matrix()))?
            .map(|z| z + &Polynomial::letter(y));
        let ends = ends
            .iter()
            .filter_map(|end| self.word(end))
            .filter(|end| end.columns == factor.rows)
            .take(4)
            .collect_vec();
        Some(
            [factor.clone()]
                .into_iter()
                .chain(ends.iter().map(|end| self.times(end, &factor)))
                .collect(),
        )
    }

    /// Up to `most` terms of one sort: the pieces, and by turns with them the shortest words.
    pub(super) fn factors(
        &mut self,
        sort: Sort,
        pieces: &[Equation],
        most: usize,
    ) -> Vec<Polynomial> {
        let ideal = &mut self.facts.ideal;
        let (mut words, mut short) = (Words::new(ideal, &[sort], &Ansatz::Terms), Vec::new());
        for _ in 0..20 * most {
            // Loops make poor coefficients, and more than one scalar is seldom needed.
            let found = words.advance(ideal).filter(|found| {
                sort == SCALAR || found.word.len() <= ideal.alphabet.path(&found.word).len() + 1
            });
            short.extend(found.map(|found| Polynomial::monomial(Coefficient::ONE, found.word)));
            if short.len() >= most || words.next_size().is_none() {
                break;
            }
        }
        let own = pieces
            .iter()
            .filter(|piece| piece.sort == sort)
            .map(|piece| piece.polynomial.clone())
            .collect_vec();
        let (mut own, mut short) = (own.chunks(2), short.chunks(1));
        let turns = std::iter::from_fn(|| {
            Some([short.next(), own.next()]).filter(|turn| turn.iter().any(Option::is_some))
        });
        turns.flatten().flatten().flatten().cloned().collect()
    }
}
