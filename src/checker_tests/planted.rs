//! Random existential formulas that are true by construction: each says of `X` what holds of `W`, or of
//! `n` what holds of `m`. The checker has to guess the witness, and must never find that there is none.

use fastrand::Rng;
use itertools::Itertools;

use super::models::statement;
use super::numbers::{model, outcome};

const CASES: usize = 300;

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn matrix(random: &mut Rng, size: usize, entries: &[&str]) -> String {
    (0..size).map(|_| (0..size).map(|_| pick(random, entries)).join(" ")).join(";")
}

/// Checks one formula, and returns whether the checker has seen that it holds.
#[track_caller]
fn is_confirmed(source: &str, ring: &str, size: usize, values: &[&str]) -> bool {
    let statement = statement(source);
    let outcome = outcome(&statement, &model(&statement, ring, size as u32, values));
    let is_confirmed = outcome.contains("conclusion is true");
    let is_open = outcome.contains("cannot be settled") || outcome.contains("too large");
    assert!(is_confirmed || is_open, "{source} over {ring} at {values:?}: {outcome}");
    is_confirmed
}

/// Some goals, each of which relates a term at `unknown` to the same term at `known`, which stand for `#`.
fn goals(
    random: &mut Rng,
    terms: &[&str],
    relations: &[&str],
    [unknown, known]: [&str; 2],
) -> String {
    let mut goals = (0..random.usize(1..=3)).map(|_| {
        let term = pick(random, terms);
        let relation = pick(random, relations).replace("LEFT", &term.replace('#', unknown));
        relation.replace("RIGHT", &format!("({})", term.replace('#', known)))
    });
    goals.join(" and ")
}

const EQUAL: [&str; 3] = ["LEFT = RIGHT", "LEFT = RIGHT", "LEFT != RIGHT + I"];
const ORDERED: [&str; 5] =
    ["LEFT >= RIGHT", "LEFT <= RIGHT", "LEFT > RIGHT - I", "not LEFT >= RIGHT + I", "LEFT = RIGHT"];

#[test]
fn signs_never_rule_out_a_solution() {
    let terms = [
        "#",
        "#^* #",
        "# #^*",
        "# A #^*",
        "# #",
        "A # + #^* A^*",
        "#^* # - A #",
        "tr(#^* A #)",
        "tr(#) tr(#)^*",
        "tr(A #)",
        "det(#)",
        "# A - A #",
        "[#^* #, #; #^*, A]",
        "norm2(# - A)",
    ];
    let (mut random, mut confirmed) = (Rng::with_seed(8), 0);
    for _ in 0..CASES {
        let (theory, ring, entries): (_, _, &[_]) = match random.u32(..3) {
            0 => ("matrices", "C", &["0", "0", "1", "-1", "1i", "2"]),
            _ => ("real_matrices", "Q", &["0", "0", "1", "-1", "1/2", "2"]),
        };
        let goals = goals(&mut random, &terms, &[&EQUAL[..], &ORDERED].concat(), ["X", "W"]);
        let source =
            format!("use {theory}; given A, W: V; A = A and W = W and exists X: V. {goals}");
        let size = random.usize(1..=2);
        let [a, w] = [(); 2].map(|()| matrix(&mut random, size, entries));
        confirmed += usize::from(is_confirmed(&source, ring, size, &[&a, &w]));
    }
    assert!(4 * confirmed > CASES, "{confirmed}");
}

#[test]
fn a_large_exponent_is_never_ruled_out() {
    let terms = [
        "A^#",
        "A^(# + 1) B",
        "B A^#",
        "A^# B A^#",
        "A^# - B^#",
        "A^(2 #)",
        "# A",
        "# A^#",
        "(A^# + A^(# + 2)) B",
        "sum(k < #, A^k)",
        "[A, B; 0, A]^#",
        "(A^#)^T",
    ];
    let measures =
        ["rank(A^#)", "rank(A^# - B)", "tr(A^# B)", "det(A^#)", "#", "# #", "rank(B A^#) + #"];
    let (mut random, mut confirmed) = (Rng::with_seed(9), 0);
    for _ in 0..CASES {
        let ring = pick(&mut random, &["Q", "Q", "Z", "2", "4", "19"]);
        let (theory, goals) = match ring == "Q" && random.bool() {
            true => (
                "use real_matrices;",
                goals(&mut random, &[&terms[..], &measures].concat(), &ORDERED, ["n", "m"]),
            ),
            false => ("", goals(&mut random, &terms, &EQUAL, ["n", "m"])),
        };
        let bound = pick(&mut random, &["0 <= n", "n >= m", "n = m"]);
        let inner = pick(&mut random, &["", "", "exists Y: V. Y A = A and Y Y = Y and"]);
        let source = format!(
            "{theory} given natural m; given A, B: V; \
             A = A and B = B and m >= 0 and {inner} exists natural n. {bound} and {goals}"
        );
        let (size, m) = (random.usize(1..=2), random.u32(10..24).to_string());
        let [a, b] = [(); 2].map(|()| matrix(&mut random, size, &["0", "0", "1", "-1", "2"]));
        confirmed += usize::from(is_confirmed(&source, ring, size, &[&m, &a, &b]));
    }
    assert!(4 * confirmed > CASES, "{confirmed}");
}

#[test]
fn no_eigenvalue_is_overlooked() {
    let singular = [
        "eigenvalue(A, #)",
        "(exists x: 1 -> V. x != 0 and # x - A x = 0)",
        "not invertible(A - # I)",
        "det(# I - A) = 0",
        "det(A + # I) = 0",
        "det(A - 2 # I) = 0",
        "det(A - #^* I) = 0",
        "rank([A - # I; A A - # A]) != dim(V)",
    ];
    let (mut random, mut confirmed) = (Rng::with_seed(10), 0);
    for _ in 0..CASES {
        let singular = pick(&mut random, &singular);
        let (known, unknown) = (singular.replace('#', "t"), singular.replace('#', "s"));
        let source = format!(
            "use matrices; given scalar t; given A: V; {known} -> exists scalar s. {unknown} and s s s = t t t"
        );
        let a = matrix(&mut random, 2, &["0", "0", "1", "-1", "1i", "2"]);
        let t = pick(&mut random, &["0", "1", "-1", "1i", "-1i", "2", "1/2"]);
        confirmed += usize::from(is_confirmed(&source, "C", 2, &[t, &a]));
    }
    assert!(2 * confirmed > CASES, "{confirmed}");
}
