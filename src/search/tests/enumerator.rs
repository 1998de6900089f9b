//! The fair enumerator by itself, with the solver off.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::{is_proved, statements};
use crate::algebra::{Coefficient, Polynomial, Sort, Word};
use crate::search::Technique;
use crate::search::instances::enumerator::Enumerator;
use crate::search::tableau::problem::{Problem, Variant};
use crate::search::technique::Techniques;

/// Compares, for each sort, the terms listed up to a size with all that there are.
fn reaches_every_small_term(source: &str, coefficients: &[(&str, u32)]) {
    const SIZE: u32 = 4;
    let statement = &statements(source)[0];
    let problem = Problem::new(statement, &[]);
    let variant = Variant { as_given: true, ..Variant::default() };
    let (_, facts, ..) = problem.open(variant, Techniques { without: &[] });
    let mut ideal = facts.ideal;
    let alphabet = ideal.alphabet.clone();
    for (source, target) in alphabet.objects().cartesian_product(alphabet.objects()) {
        let sort = Sort { source, target };
        let is_path = |word: &Word| {
            let sorts = word.iter().map(|&letter| alphabet.letter(letter).sort);
            let is_joined = sorts.tuple_windows().all(|(a, b)| a.source == b.target);
            let is_identity = statement.structure.identities && source == target;
            let alone = Polynomial::monomial("1".parse::<Coefficient>().unwrap(), word.clone());
            is_joined && alphabet.sort(&alone).map_or(is_identity, |own| own == sort)
        };
        let letters = alphabet.letters().collect_vec();
        let words = (0..SIZE as usize)
            .flat_map(|length| vec![letters.clone(); length].into_iter().multi_cartesian_product());
        let mut expected = vec![(Polynomial::zero(), 0)];
        for word in words.map(Word::from).filter(is_path) {
            for (sum, used) in expected.clone() {
                for (text, size) in coefficients {
                    let term =
                        Polynomial::monomial(text.parse::<Coefficient>().unwrap(), word.clone());
                    let both = [&sum + &term, &sum - &term]
                        .map(|sum| (sum, used + size + word.len() as u32));
                    expected.extend(both.into_iter().filter(|(_, size)| *size <= SIZE));
                }
            }
        }
        let (mut enumerator, mut listed) = (Enumerator::default(), Vec::new());
        while listed.last().is_none_or(|(_, size)| *size <= SIZE)
            && let Some(batch) = enumerator.next_batch(&mut ideal, &[], &|_| vec![sort])
        {
            listed.extend(
                batch.into_iter().map(|(mut choice, size)| (choice.values.remove(0), size)),
            );
        }
        listed.retain(|(_, size)| *size <= SIZE);
        assert_eq!(listed.len(), expected.len());
        assert_eq!(BTreeSet::from_iter(listed), BTreeSet::from_iter(expected));
    }
}

#[test]
fn it_reaches_every_small_term_of_each_sort() {
    let integers = [("1", 1), ("2", 2), ("3", 3), ("4", 4)];
    reaches_every_small_term("forall a: U -> V, b: V -> U, c: V -> W. c a b = c", &integers);
    reaches_every_small_term("with identities, adjoint; forall a: U -> V. a = a", &integers);
    let fractions = [("1/2", 2), ("1/3", 3), ("3/2", 4), ("2/3", 4), ("1/4", 4)];
    let both = [&integers[..], &fractions].concat();
    reaches_every_small_term("with identities, rationals; forall a: R. a = a", &both);
}

#[test]
fn it_proves_small_statements_alone() {
    let sources = [
        "forall A, B. exists X. X = A B",
        "forall A, B: U -> V. exists X. X + B = A",
        "forall A. exists X. 2 X = A + A^*^*",
        "with rationals; forall A. exists X. 2 X = A",
        "forall A. range_le(A^†, A^*)",
        // Several instances, and a case split.
        "forall A, P, Q. A P A = A or A Q A = A -> regular(A)",
        "forall a: R exists x: R. commute(a, x) -> forall y: R. commute(a, y)",
        "(forall x: R. x x = x) -> forall a: R. 2 a = 0",
        // An object must be chosen.
        "with identities; forall A: U -> V. exists B, C. A = B C",
        "forall A, B. monic(A) and monic(B) -> monic(A B)",
        // The witness is a value of a function that the statement does not mention.
        "function f(R): R; (forall x. f(x) x = x) -> forall a: R. exists y. y a = a",
        "function f(R): R; forall a. f(f(a)) = a and f(f(f(a))) = a -> f(a) = a",
        "forall A. A = 0 <-> -A = 0 <-> A^* = 0",
    ];
    for source in sources {
        assert!(
            is_proved(&statements(source)[0], &[], 20_000_000, &[Technique::SOLVER]),
            "{source}"
        );
    }
}
