//! Every way to reduce gives the reduced basis that the plain one gives.

use super::*;

/// One reduction at a time, each term collected before it is rewritten.
fn plain(max_degree: u64) -> Settings {
    Settings {
        max_degree,
        strong: true,
        postpone: false,
        rewriting: false,
        matrices: Some(false),
        ..Settings::default()
    }
}

fn strategies(max_degree: u64) -> [Settings; 6] {
    let rewriting = Settings { rewriting: true, ..plain(max_degree) };
    let selecting = Settings { matrices: Some(true), probable: true, ..rewriting };
    let direct = Settings { derivations: false, ..selecting };
    let threads = Threads::of_pool();
    [
        rewriting,
        selecting,
        direct,
        Settings { matrix_memory: 2000, ..direct },
        Settings { threads, ..direct },
        Settings { threads, ..rewriting },
    ]
}

/// Completes as if it had run for a while, since small problems get no batches.
fn finish(mut completion: Completion, work: u64) -> Option<Completion> {
    completion.work += batch::WARM_UP;
    completion.run(work).then_some(completion)
}

fn with_two_threads(test: impl FnOnce() + Send) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build();
    pool.unwrap().install(test);
}

#[test]
fn every_strategy_gives_the_plain_basis() {
    with_two_threads(|| {
        let (mut random, mut compared, mut probable) = (Rng::with_seed(5), 0, 0);
        for round in 0..400 {
            let (domain, graded) = (domains()[round % 4], random.bool());
            let generators = [(); 2].map(|()| random_ideal(&mut random, 3, graded)).concat();
            let generators = &generators[..random.usize(2..5)];
            let degree =
                if graded { 7 - u64::from(domain == Domain::Integers) * 2 } else { u64::MAX };
            let run = |settings, work| finish(start(domain, settings, 3, generators), work);
            let Some(expected) = run(plain(degree), if graded { 2_000_000 } else { 100_000 })
            else {
                continue;
            };
            compared += 1;
            for settings in strategies(degree) {
                let completion = run(settings, 100_000_000).unwrap();
                assert_eq!(basis(&completion), basis(&expected), "{generators:?}");
                probable += usize::from(completion.is_probable());
                if let Some(element) = completion.elements().last().filter(|_| settings.derivations)
                {
                    replay(element, domain, generators);
                }
            }
        }
        assert!(compared > 200 && probable > 50, "{compared} {probable}");
    });
}

#[test]
fn large_batches_give_the_plain_basis() {
    with_two_threads(|| {
        let ideals = [
            ("cab - aab, bcb - aca, ccc - 2bba + 3abc - 5aaa", 9),
            ("cc - 1, bbb - 1, aa - 1, cbcbcbcbcbcbcb - 1, ca - bac", 24),
            ("2bc + 3cb + 7aa, 2ca + 3ac + 7bb, 2ab + 3ba + 7cc", 10),
            (
                "ca - ac, cbb - 2bcb + bbc, ccb - 2cbc + bcc, baa - 2aba + aab, bbba - 3bbab + 3babb - abbb",
                12,
            ),
            ("cb + ba, cc + 2cb - bc - bb", 16),
        ];
        for (generators, degree) in ideals {
            let generators: Vec<_> = generators.split(',').map(read).collect();
            let run = |settings| {
                basis(
                    &finish(start(Domain::Rationals, settings, 3, &generators), u64::MAX).unwrap(),
                )
            };
            let expected = run(plain(degree));
            assert!(strategies(degree).into_iter().all(|settings| run(settings) == expected));
        }
    });
}

#[test]
fn an_unlucky_prime_is_noticed() {
    for prime in primes(Settings::default().seed).take(3).map(|prime| i64::from(prime.get())) {
        let texts = [
            format!("aa + ab, aa + {}ab, bb + ba, bb + ba", prime + 1),
            format!("{prime}bb + aa, ab, ab, ab"),
            format!("1/{prime}bb + aa, ba + {prime}ab + aa, ba + {prime}ab + aa, bb + {prime}aa"),
        ];
        for text in texts {
            let run = |settings| {
                let mut completion = start(Domain::Rationals, settings, 2, &[]);
                for generator in text.split(',') {
                    completion.queue_generator(&read(generator), LOOP, 0);
                }
                finish(completion, u64::MAX).unwrap()
            };
            let lifted = run(strategies(2)[2]);
            assert!(lifted.is_probable());
            assert_eq!(basis(&lifted), basis(&run(plain(2))), "{text}");
        }
    }
}

#[test]
fn matrices_only_postpone_what_a_proof_may_need() {
    let mut random = Rng::with_seed(6);
    let settings = Settings { matrices: Some(true), ..Settings::default() };
    for round in 0..100 {
        let (domain, generators) =
            (domains()[round % 2], random_ideal(&mut random, 3, round % 4 < 2));
        let mut completion = start(domain, settings, 3, &generators);
        let member = random_member(&mut random, 3, &generators, 4);
        replay(&find(&mut completion, &member, LOOP, 2000).unwrap(), domain, &generators);
        assert!(!completion.is_probable());
    }
}

#[test]
fn a_matrix_keeps_the_identities_of_objects_apart() {
    let mut completion = Completion::with_settings(Domain::Rationals, false, strategies(2)[2]);
    for object in [0, 1] {
        completion.add_letter(sort(object, object), 1, 0);
    }
    for (generator, object) in [("aa - 1", 0), ("aa - 2", 0), ("bb - 1", 1), ("bb - 1", 1)] {
        completion.queue_generator(&read(generator), sort(object, object), 0);
    }
    assert!(completion.run(u64::MAX) && completion.is_probable());
    assert_eq!(basis(&completion), [read("1"), read("a"), read("bb - 1")]);
}

#[test]
fn one_rule_of_a_strong_basis_divides_each_leading_term() {
    let generators = [read("4a"), read("6b")];
    let completion = finish(start(Domain::Integers, plain(3), 3, &generators), u64::MAX);
    let expected = ["4a", "6b", "2ab", "2acb", "2ba", "2bca"].map(read);
    assert_eq!(basis(&completion.unwrap()), itertools::sorted(expected).collect::<Vec<_>>());
}
