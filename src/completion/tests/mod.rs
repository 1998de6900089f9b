//! Completion against its definition: members reduce to zero, and derivations add up.

mod strategies;

use std::collections::HashSet;

use fastrand::Rng;

use super::*;
use crate::algebra::{Object, Word};

const LOOP: Sort = sort(0, 0);

const fn sort(source: u32, target: u32) -> Sort {
    Sort { source: Object(source), target: Object(target) }
}

/// Reads `2ab - c + 1`, where `a` is the first letter.
fn read(text: &str) -> Polynomial {
    let text = text.replace(' ', "").replace('-', "+-");
    Polynomial::from_terms(text.split('+').filter(|term| !term.is_empty()).map(|term| {
        let (number, word) = term.split_at(term.find(char::is_alphabetic).unwrap_or(term.len()));
        let number = if matches!(number, "" | "-") { format!("{number}1") } else { number.into() };
        let word = word.bytes().map(|letter| Letter(u16::from(letter - b'a')));
        (word.collect(), number.parse().unwrap())
    }))
}

fn start(
    domain: Domain,
    settings: Settings,
    letters: u16,
    generators: &[Polynomial],
) -> Completion {
    let mut completion = Completion::with_settings(domain, false, settings);
    for _ in 0..letters {
        completion.add_letter(LOOP, 1, 0);
    }
    for (tag, generator) in (0..).zip(generators) {
        completion.add_generator(generator.clone(), LOOP, tag);
    }
    completion
}

fn ideal(domain: Domain, letters: u16, generators: &str) -> (Completion, Vec<Polynomial>) {
    let generators: Vec<_> = generators.split(',').map(read).collect();
    (start(domain, Settings::default(), letters, &generators), generators)
}

/// Multiplies out every step below `element`.
#[track_caller]
fn replay(element: &Element, domain: Domain, generators: &[Polynomial]) {
    let (mut open, mut seen) = (vec![element.clone()], HashSet::new());
    while let Some(element) = open.pop() {
        let mut rest = element.polynomial();
        match element.derivation() {
            Derivation::Generator(tag) => rest = &rest - &generators[tag as usize],
            Derivation::Trace(_) => panic!("a free algebra has no traces"),
            Derivation::Combination(summands) => {
                for Summand { scalar, left, element, right } in summands {
                    assert!(domain == Domain::Rationals || scalar.is_integer());
                    rest = &rest - &element.polynomial().between(&left, &right).scaled(&scalar);
                    if seen.insert(element.id()) {
                        open.push(element);
                    }
                }
            }
        }
        assert!(rest.terms().iter().all(|(_, c)| domain.canonical(c.clone()).is_zero()));
    }
}

fn find(
    completion: &mut Completion,
    claim: &Polynomial,
    sort: Sort,
    rounds: u32,
) -> Option<Element> {
    (0..rounds).find_map(|_| {
        completion.run(5000);
        completion.member(claim, sort)
    })
}

#[track_caller]
fn check(domain: Domain, letters: u16, generators: &str, claim: &str, member: bool) {
    let ((mut completion, generators), claim) = (ideal(domain, letters, generators), read(claim));
    let found = find(&mut completion, &claim, LOOP, if member { 2000 } else { 20 });
    assert_eq!(found.is_some(), member);
    if let Some(element) = found {
        assert_eq!(element.polynomial(), claim);
        replay(&element, domain, &generators);
    }
}

fn basis(completion: &Completion) -> Vec<Polynomial> {
    itertools::sorted(completion.elements().map(Element::polynomial)).collect()
}

fn random_word(random: &mut Rng, letters: u16, length: usize) -> Word {
    (0..length).map(|_| Letter(random.u16(..letters))).collect()
}

/// A few short polynomials, homogeneous if `graded`.
fn random_ideal(random: &mut Rng, letters: u16, graded: bool) -> Vec<Polynomial> {
    let (most, scalars) = (random.usize(2..5), [1, -1, 1, -1, 1, -1, 2, -2, 3, 4, 6]);
    let generator = |_| {
        let degree = random.usize(2..4);
        Polynomial::from_terms((0..random.usize(1..=most)).map(|_| {
            let length = if graded { degree } else { random.usize(..=degree) };
            let scalar = random.choice(scalars).unwrap();
            (random_word(random, letters, length), scalar.into())
        }))
    };
    (0..letters).map(generator).collect()
}

fn random_member(
    random: &mut Rng,
    letters: u16,
    generators: &[Polynomial],
    room: usize,
) -> Polynomial {
    (0..8).fold(Polynomial::zero(), |sum, _| {
        let generator = random.choice(generators).unwrap();
        let word = random_word(random, letters, room - generator.degree());
        let (left, right) = word.split_at(random.usize(..=word.len()));
        &sum + &generator.between(left, right).scaled(&random.i64(-3..4).into())
    })
}

fn domains() -> [Domain; 4] {
    let modulo = |p| Domain::Modulo(Prime::new(p).unwrap());
    [Domain::Integers, Domain::Rationals, modulo(2), modulo(2_147_483_647)]
}

#[test]
fn a_small_basis_is_complete_and_reduced() {
    let (mut completion, _) = ideal(Domain::Rationals, 2, "aba - ab, baab - b");
    assert!(completion.run(100_000));
    assert_eq!(basis(&completion), [read("ba - b"), read("bb - b")]);
}

#[test]
fn infinite_bases_are_searched_fairly() {
    let power = "b".repeat(20);
    check(Domain::Integers, 2, "aba - ab", &format!("a{power}a - a{power}"), true);
    check(Domain::Integers, 2, "aba - bab", "baaba - abaab", true);
    check(Domain::Integers, 2, "aba - bab", "ab - ba", false);
}

#[test]
fn integers_are_not_divided() {
    check(Domain::Integers, 1, "2a", "a", false);
    check(Domain::Rationals, 1, "2a", "a", true);
    check(Domain::Integers, 1, "2a, 3a", "a", true);
    check(Domain::Integers, 1, "6a, 10a, 15a", "a", true);
    check(Domain::Integers, 1, "354224848179261915075a, 573147844013817084101a", "a", true);
    check(Domain::Integers, 4, "4a, 9b", "acdcb", true);
    check(Domain::Integers, 4, "4a, 6b", "acdcb", false);
    check(Domain::Integers, 5, "4cd - a, 6de - b", "3ae - 2cb", true);
    check(Domain::Integers, 5, "2d - a, 2e - b", "acce - dccb", true);
}

#[test]
fn coefficients_outgrow_machine_words() {
    let generators = format!("{} - 1, ba - 2ab", "a".repeat(67));
    let claim = "147573952589676412927b";
    check(Domain::Integers, 2, &generators, claim, true);
}

#[test]
fn redundant_gaps_leave_a_finite_basis() {
    for generators in ["6a, 6b, 6c", "81", "6, 2ba - ab", "2a - 2b, 4c"] {
        assert!(ideal(Domain::Integers, 3, generators).0.run(100_000), "{generators}");
    }
}

#[test]
fn a_ring_of_cubes_commutes() {
    let points = "a, b, a+b, a-b, ab, ba, aa+a, bb+b, aab, baa, abb, bba, aa+b, a+bb, ab+a, \
                  ab+b, ba+a, ba+b, aab-aabaa, baa-aabaa, a+1, b+1, ab+1, ab-ba";
    let cube = |x: Polynomial| &(&(&x * &x) * &x) - &x;
    let generators: Vec<_> = points.split(',').map(read).map(cube).collect();
    let mut completion = start(Domain::Integers, Settings::default(), 2, &generators);
    let element = find(&mut completion, &read("ab - ba"), LOOP, 2000).unwrap();
    replay(&element, Domain::Integers, &generators);
}

#[test]
fn a_constant_kills_only_its_own_object() {
    let mut completion = Completion::new(Domain::Integers, false);
    for sort in [sort(0, 1), sort(1, 1), sort(1, 0)] {
        completion.add_letter(sort, 1, 0);
    }
    completion.add_generator(read("3"), sort(0, 0), 0);
    assert!(completion.run(100_000));
    completion.add_letter(sort(0, 2), 1, 0);
    completion.run(0);
    let mut vanishes = |text, sort| completion.member(&read(text), sort).is_some();
    assert!(vanishes("3ac", sort(1, 1)) && vanishes("6", sort(0, 0)) && vanishes("3d", sort(0, 2)));
    assert!(
        !vanishes("3b", sort(1, 1)) && !vanishes("3", sort(1, 1)) && !vanishes("ac", sort(1, 1))
    );
}

#[test]
fn gaps_take_in_later_letters() {
    let (mut completion, generators) = ideal(Domain::Integers, 4, "2c - a, 2d - b");
    completion.run(50_000);
    completion.add_letter(LOOP, 1, 0);
    let element = find(&mut completion, &read("aed - ceb"), LOOP, 200).unwrap();
    replay(&element, Domain::Integers, &generators);
}

#[test]
fn a_fork_leaves_its_parent_alone() {
    let (mut parent, _) = ideal(Domain::Integers, 2, "aba - bab");
    parent.run(2000);
    let mut child = parent.clone();
    child.add_generator(read("a - 1"), LOOP, 1);
    assert!(child.run(1_000_000));
    assert!(child.member(&read("bb - b"), LOOP).is_some());
    assert!(parent.member(&read("bb - b"), LOOP).is_none());
}

#[test]
fn a_huge_reduction_pauses_near_the_budget() {
    let (mut completion, _) = ideal(Domain::Integers, 3, &format!("c - a - b, {}", "c".repeat(40)));
    completion.run(0);
    for _ in 0..5 {
        let before = completion.work();
        assert!(!completion.run(10_000));
        assert!(completion.work() - before < 11_000);
    }
}

#[test]
fn members_of_graded_ideals_reduce_to_zero_at_their_degree() {
    let mut random = Rng::with_seed(2);
    for round in 0..600 {
        let (domain, letters) =
            (domains()[if round % 2 == 0 { 0 } else { round / 2 % 4 }], random.u16(2..4));
        let generators = random_ideal(&mut random, letters, true);
        let settings = Settings {
            max_degree: 5,
            postpone: false,
            strong: random.bool(),
            ..Settings::default()
        };
        let mut completion = start(domain, settings, letters, &generators);
        while !completion.run(random.u64(..300)) {}
        for _ in 0..5 {
            let member = random_member(&mut random, letters, &generators, 5);
            let element = completion.member(&member, LOOP);
            replay(&element.unwrap_or_else(|| panic!("{generators:?}")), domain, &generators);
        }
    }
}

#[test]
fn members_are_found_under_every_order_while_generators_arrive() {
    let mut random = Rng::with_seed(3);
    for round in 0..300 {
        let domain = domains()[round % 4];
        let generators = random_ideal(&mut random, 2, false);
        let mut completion = Completion::new(domain, random.bool());
        for _ in 0..2 {
            completion.add_letter(LOOP, random.u32(1..3), random.u32(..4) / 3);
        }
        for (tag, generator) in (0..).zip(&generators) {
            completion.add_generator(generator.clone(), LOOP, tag);
            completion.run(random.u64(..500));
        }
        let member = random_member(&mut random, 2, &generators, 4);
        let element = find(&mut completion, &member, LOOP, 2000);
        replay(&element.unwrap_or_else(|| panic!("{generators:?}")), domain, &generators);
    }
}

#[test]
fn normal_forms_are_linear_before_the_basis_is_complete() {
    let mut random = Rng::with_seed(4);
    for _ in 0..200 {
        let generators = random_ideal(&mut random, 3, false);
        let mut completion = start(Domain::Rationals, Settings::default(), 3, &generators);
        completion.run(random.u64(..1000));
        let [p, q] =
            [(); 2].map(|()| Polynomial::monomial(2.into(), random_word(&mut random, 3, 6)));
        let sum = &completion.normal_form(&p, LOOP) + &completion.normal_form(&q, LOOP);
        assert_eq!(completion.normal_form(&(&p + &q), LOOP), sum);
        let collected = completion.remainder(&(&p + &q), LOOP).unwrap();
        assert_eq!(collected.to_polynomial(), sum);
    }
}
