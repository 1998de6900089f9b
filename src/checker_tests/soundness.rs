//! Random statements in all of the notation. What is proved must hold for exact random matrices, and what
//! is refuted must not be proved.
//!
//! A statement is a true pattern whose holes are filled with random terms, under a random theory. Half
//! of them are spoilt in one place, so that they are near misses.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;

use fastrand::Rng;
use kernel::counterexample::check;
use kernel::proof::replay;
use kernel::statement::Statement;

use crate::refute::{Refuter, samples};
use crate::search::{Outcome, Settings, Technique, settle};
use crate::statement::{NoFiles, read};

const GIVEN: &str =
    "given A, B, C: V, F: U -> V, G: V -> U, x, y: 1 -> V; given scalar s, t; given natural m, n;";

/// How many statements each pattern gives.
const ROUNDS: usize = 3;

const THEORIES: [&str; 4] = ["", "use hilbert;", "use matrices;", "use real_matrices;"];

/// A hole is `#` and a letter. `P`, `Q`, `R` are square, `a`, `b` scalars, `u`, `v` vectors, and `j`, `k`
/// natural numbers. Many patterns are true under only some theories.
const PATTERNS: [(&str, &[&str]); 5] = [
    (
        "blocks",
        &[
            "[#P, #Q; 0, #R] [#P; #Q] = [#P #P + #Q #Q; #R #Q]",
            "invertible(#P) -> invertible(#R) -> invertible([#P, #Q; 0, #R])",
            "invertible([#P, #Q; 0, #R]) -> invertible(#P)",
            "invertible([I, F; G, I]) <-> invertible(I - G F)",
            "hermitian([#P, #Q; #Q^*, #R]) <-> hermitian(#P) and hermitian(#R)",
            "[[#P, #Q]] != 0 -> #P != 0 or #Q != 0",
            "idempotent(#P) -> idempotent([#P, #P #Q; 0, 0])",
            "monic(#P) -> monic([#P; #Q])",
            "[[#P, #Q]] [[#P, #Q]]^* = 0 -> #P = 0",
        ],
    ),
    (
        "scalars",
        &[
            "#a #P = 0 -> #a = 0 or #P = 0",
            "#a #P + #a #P = 0 -> #a != 0 -> #P = 0",
            "#a != #b -> #P #u = #a #u -> #P #u = #b #u -> #u = 0",
            "hermitian(#P) -> #u != 0 -> #P #u = #a #u -> #a^* = #a",
            "#u^T #v = #v^T #u",
            "#u^* #v = #v^* #u",
            "#u^T #u = 0 -> #u = 0",
            "(forall z: 1 -> V. #P z = 0) -> #P = 0",
            "(forall z: 1 -> V. z^* #P z = 0) -> #P = 0",
            "#a != 0 -> invertible(#a I - #P #Q) -> invertible(#a I - #Q #P)",
            "#a #a + #b #b = 0 -> #a = 0",
            "exists scalar r. r r = -1 and r #P = #P r",
            "#u #v^* #u #v^* = (#v^* #u) #u #v^*",
        ],
    ),
    (
        "measures",
        &[
            "tr(#P #Q) = tr(#Q #P)",
            "tr(F G #P) = tr(G #P F)",
            "#P #Q = I -> #Q #P = I",
            "F G = I -> G F = I",
            "F G = I -> dim(V) <= dim(U)",
            "rank(#P #Q) <= rank(#P)",
            "rank(#P + #Q) <= rank(#P) + rank(#Q)",
            "rank(#P) + rank(#Q) <= rank(#P #Q) + dim(V)",
            "idempotent(#P) -> rank(#P) = tr(#P)",
            "rank(#P^T #P) = rank(#P)",
            "rank(#P) = dim(V) <-> invertible(#P)",
            "det(#P #Q) = det(#P) det(#Q)",
            "det(I + F G) = det(I + G F)",
            "det([#P, #Q; 0, #R]) = det(#P) det(#R)",
            "det(#P) = 0 -> #P != I",
            "#P #Q - #Q #P != I[V]",
            "tr(#P^* #P) = 0 -> #P = 0",
        ],
    ),
    (
        "order",
        &[
            "#P >= 0 -> #Q^* #P #Q >= 0",
            "#P >= #Q -> #Q >= #R -> #P >= #R",
            "#P >= #Q -> #Q >= #P -> #P = #Q",
            "#P^* #P + #Q^* #Q = 0 -> #P = 0",
            "#P^T #P >= 0",
            "#P > 0 -> #Q >= 0 -> invertible(#P + #Q)",
            "#P >= 0 -> #u^* #P #u = 0 -> #P #u = 0",
            "#P >= 0 -> tr(#P) >= 0",
            "#P > 0 -> tr(#P) > 0",
            "#P >= 0 -> #Q >= 0 -> #P #Q + #Q #P >= 0",
            "[#P, #Q; #Q^*, #R] >= 0 -> #P >= 0",
            "#a >= 0 -> #b >= 0 -> #a #b >= 0",
            "#a >= #b or #b >= #a",
            "#P^* #Q + #Q^* #P <= #P^* #P + #Q^* #Q",
            "sqrt(#P) #Q = 0 <-> #P #Q = 0",
        ],
    ),
    (
        "powers",
        &[
            "#P^#j #P = #P #P^#j",
            "#P^#j #P^#k = #P^(#j + #k)",
            "#P #Q = #Q #R -> #P^#j #Q = #Q #R^#j",
            "commute(#P, #Q) -> (#P #Q)^#j = #P^#j #Q^#j",
            "hermitian(#P) -> hermitian(#P^#j)",
            "idempotent(#P) -> #j >= 1 -> #P^#j = #P",
            // The step of these two is right, and the base is not.
            "idempotent(#P) -> #P^#j = #P",
            "#P #Q = #Q -> #P^#j #Q = 0",
            // These two hold at 0 and 1, and follow from themselves at the wrong number.
            "#P^#j #Q = #Q -> #P^(#j + 1) #Q = #P^(#j + #j + 1) #Q",
            "(#P + #Q)^#j #P = #P^#j #P + #j #Q #P",
            "(I - #P) sum(h < #j, #P^h) = I - #P^#j",
            "nilpotent(#P) -> invertible(I + #P)",
            "nilpotent(#P #Q) -> nilpotent(#Q #P)",
            "#j #P = 0 -> #j = 0 or #P = 0",
            "#j <= #k -> #P^#j = 0 -> #P^#k = 0",
            "#j < #k -> #j + 1 <= #k",
        ],
    ),
];

/// A term for a hole. Half of the time it is the hole's own variable.
fn filling(hole: char, random: &mut Rng) -> String {
    let (holes, own, others): (_, &[_], &[_]) = match hole {
        'P'..='R' => (
            "PQR",
            &["A", "B", "C"],
            &[
                "A", "B^*", "C^T", "A B", "A + B", "I - C", "s A", "F G", "x y^*", "A^n", "-B",
                "n C",
            ],
        ),
        'a' | 'b' => {
            ("ab", &["s", "t"], &["s", "s^*", "s t", "1 - t", "x^* y", "tr(A)", "n", "t + t"])
        }
        'u' | 'v' => ("uv", &["x", "y"], &["x", "A x", "x + y", "s y"]),
        _ => ("jk", &["m", "n"], &["n", "m + 1", "2 n", "m + n"]),
    };
    match random.bool() {
        true => own[holes.find(hole).unwrap()].to_owned(),
        false => format!("({})", others[random.usize(..others.len())]),
    }
}

/// Drops a premise, changes a sign, or fills one occurrence of a hole in another way.
fn spoilt(pattern: &str, random: &mut Rng) -> String {
    let changes =
        [(" + ", " - "), (">=", "<="), ("<=", "<"), (" > ", " >= "), ("^*", ""), (" -> ", " <-> ")];
    let (from, to) = changes[random.usize(..changes.len())];
    match (random.u32(..3), pattern.split_once(" -> ")) {
        (0, Some((_, rest))) if !pattern.contains("1 -> V") => rest.to_owned(),
        (1, _) if pattern.contains(from) => pattern.replacen(from, to, 1),
        _ => {
            let holes: Vec<_> = pattern.match_indices('#').map(|(at, _)| at).collect();
            let Some(at) = random.choice(holes) else {
                return pattern.to_owned();
            };
            let other = filling(pattern.as_bytes()[at + 1].into(), random);
            format!("{}{other}{}", &pattern[..at], &pattern[at + 2..])
        }
    }
}

fn source(pattern: &str, random: &mut Rng) -> String {
    let mut text = if random.bool() { spoilt(pattern, random) } else { pattern.to_owned() };
    for hole in "PQRabuvjk".chars() {
        text = text.replace(&format!("#{hole}"), &filling(hole, random));
    }
    format!("{} {GIVEN} theorem random: {text};", THEORIES[random.usize(..THEORIES.len())])
}

/// Whether the search alone finds a proof. Any proof must pass the checker.
fn is_proved(statement: &Statement, source: &str) -> bool {
    let settings = Settings {
        work: Some(1_000_000),
        without: vec![Technique::REFUTER],
        ..Settings::default()
    };
    let Outcome::Proof(proof) = settle(statement, &[], &settings, &AtomicBool::new(false), &|_| {})
    else {
        return false;
    };
    assert_eq!(replay(statement, &proof, &[]).map(drop), Ok(()), "{source}");
    true
}

#[test]
fn what_is_proved_holds_for_random_matrices_and_is_not_refuted() {
    let (mut random, mut counts) = (Rng::with_seed(5), BTreeMap::<_, [usize; 2]>::new());
    for (kind, patterns) in PATTERNS {
        for pattern in patterns.repeat(ROUNDS) {
            // A filling may need a theory that the statement lacks.
            let readable = (0..40).find_map(|_| {
                let source = source(pattern, &mut random);
                Some((read("random.op", &source, &NoFiles).ok()?.statements.pop()?, source))
            });
            let (statement, source) = readable.expect(pattern);
            let refutes = |model| {
                check(&statement, model).is_ok_and(|own| own.reach.refutes(statement.theory))
            };
            let aimed = Refuter::new(&statement.entrywise().unwrap().statement).run(400_000);
            // This names the statement if the search panics.
            println!("{source}");
            let is_proved = is_proved(&statement, &source);
            let drawn = if is_proved { samples(&statement, 24, 1) } else { Vec::new() };
            let refutation = aimed.iter().chain(&drawn).find(|&model| refutes(model));
            assert!(
                !is_proved || refutation.is_none(),
                "{source} {}",
                serde_json::json!(refutation)
            );
            let count = counts.entry(kind).or_default();
            count[0] += usize::from(is_proved);
            count[1] += usize::from(refutation.is_some());
        }
    }
    println!("{counts:?}");
    assert!(counts.values().flatten().all(|&count| count >= 5), "{counts:?}");
}
