mod mutants;
mod notation;

use std::fs;
use std::path::Path;

use kernel::counterexample::{Counterexample, Summary, check};
use kernel::statement::Statement;

use super::Refuter;
use crate::statement::{NoFiles, read};

fn statements(folder: &str) -> Vec<(String, Statement)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|e| e.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "op"));
    paths.sort();
    let of = |path: &Path| {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let document = read(&name, &fs::read_to_string(path).unwrap(), &NoFiles).unwrap();
        (document.statements.into_iter()).map(move |statement| (name.clone(), statement))
    };
    paths.iter().flat_map(|path| of(path)).collect()
}
fn statement(source: &str) -> Statement {
    let mut document = read("test", source, &NoFiles).unwrap();
    document.statements.pop().unwrap()
}

/// Whatever the search finds must be accepted.
#[track_caller]
fn refute(statement: &Statement, work: u64) -> Option<(Counterexample, Summary)> {
    let found = Refuter::new(statement).run(work)?;
    match check(statement, &found) {
        Ok(refutation) => Some((found, refutation)),
        Err(rejection) => panic!("{}: {rejection}: {found:?}", statement.name),
    }
}

#[track_caller]
fn check_model(source: &str, kind: &str, may_hold_for_complex_matrices: bool) {
    let (_, refutation) = refute(&statement(source), 100_000_000).expect(source);
    assert!(refutation.model.contains(kind), "{source}: {}", refutation.model);
    assert_eq!(
        refutation.reach < kernel::counterexample::Reach::Matrices,
        may_hold_for_complex_matrices,
        "{source}"
    );
}

#[test]
fn the_false_corpus_is_refuted() {
    for (name, statement) in statements("corpus/basic/false") {
        assert!(refute(&statement, 20_000_000).is_some(), "{name}");
    }
}

#[test]
fn the_true_corpus_is_not_refuted() {
    for (name, statement) in [statements("corpus/basic/true"), statements("examples")].concat() {
        assert_eq!(Refuter::new(&statement).run(600_000), None, "{name}");
    }
}

/// A near miss has the symbols of its true original, so its model is a hard case for the checker.
#[test]
fn near_misses_are_refuted_but_not_their_originals() {
    let mut random = fastrand::Rng::with_seed(7);
    let (mut tried, mut refuted) = (0, 0);
    for (name, original) in statements("corpus/basic/true") {
        let mut mutants = mutants::mutants(&original);
        random.shuffle(&mut mutants);
        for mutant in mutants.iter().take(2) {
            tried += 1;
            if let Some((found, _)) = refute(mutant, 300_000) {
                refuted += 1;
                assert!(check(&original, &found).is_err(), "{name}: {found:?}");
            }
        }
    }
    assert!(5 * refuted > 2 * tried, "{refuted} of {tried}");
}

#[test]
fn the_most_convincing_kind_of_model_comes_first() {
    check_model("forall A, B: R. A B = B A", "over the rationals.", false);
    check_model("forall A: R. A^* A = 0 -> A = 0", "modulo", true);
    check_model("forall A: R. A^T A = 0 -> A^* A = 0", "Gaussian rationals", false);
    check_model("with identities; theorem t: forall A: R. regular(A);", "the integers.", true);
    check_model("with rationals; theorem t: forall A: R. regular(A);", "combinations", true);
}

#[test]
fn torsion_is_found_whether_or_not_it_is_written() {
    check_model("forall A: R. 1024 A = 0 -> 512 A = 0", "modulo 1024.", true);
    check_model(
        "forall X, Y: R. 90 X = Y and 11 X + 90 Y = 0 -> exists Z: R. Z = X and Z = 0",
        "modulo 8111.",
        true,
    );
    check_model(
        "forall A: R. 170141183460469231731687303715884105727 A = 0 -> A = 0",
        "complete basis",
        true,
    );
    check_model(
        "forall x, d: R. d x - x d = 1 and x^6 = 0 -> 360 I[R] = 0",
        "complete basis",
        true,
    );
}

#[test]
fn axioms_are_met_by_subrings_and_free_algebras() {
    check_model("(forall x: R. x^4 = x) -> forall a: R. a^2 = a", "modulo 2", true);
    let commutes = "forall a, b: R. a b = b a";
    let identity = "forall x, y: R. (x y - y x)^2 = 0";
    check_model(
        &format!("with rationals; assume {identity}; theorem t: {commutes};"),
        "combinations",
        true,
    );
    check_model(&format!("(forall x: R. x x = 0 -> x = 0) -> {commutes}"), "complete basis", true);
}

#[test]
fn some_models_need_infinite_dimension() {
    check_model(
        "with rationals; theorem t: forall x, d: R. d x - x d = 1 -> x = 0;",
        "complete basis",
        true,
    );
    check_model("use hilbert; theorem t: forall A: R. isometry(A) -> ep(A);", "shift", true);
    check_model("use hilbert; theorem t: forall A: R. has_pinv(A);", "shift", true);
}

#[test]
fn functions_get_tables() {
    let leibniz = "function D(R): R; assume forall x, y. D(x y) = D(x) y + x D(y);";
    check_model(&format!("{leibniz} theorem t: forall a: R. D(a^2) = 2 a D(a);"), "modulo", true);
    let cycle = "function f(R): R; theorem t: forall a. f(f(f(a))) = a -> f(a) = a;";
    let (_, refutation) = refute(&statement(cycle), 10_000_000).unwrap();
    assert!(refutation.functions[0].rows.len() >= 2);
}

#[test]
fn the_result_does_not_depend_on_the_slices() {
    let statement = statement("use hilbert; theorem t: forall A, B. (A B)^† = B^† A^†;");
    let mut whole = Refuter::new(&statement);
    let mut sliced = Refuter::new(&statement);
    fn is_send(_: &impl Send) {}
    is_send(&sliced);
    for _ in 0..3 {
        let found = (0..100_000).find_map(|_| sliced.run(100));
        assert!(found.is_some());
        assert_eq!(found, whole.run(u64::MAX));
    }
}

#[test]
fn large_statements_keep_to_the_budget() {
    let names = |count| (0..count).map(|at| format!("X{at}")).collect::<Vec<_>>();
    let (list, sum) = (names(300).join(", "), names(300).join(" + "));
    for source in [
        format!("forall {list}: R. {sum} = 0 -> -({sum}) = 0"),
        format!("forall A: R. exists {list}: R. {sum} = A"),
        "forall A, B, S: R. S = A + B -> S^100000 S = S S^100000".into(),
    ] {
        let statement = statement(&source);
        let mut refuter = Refuter::new(&statement);
        assert_eq!(refuter.run(8_000_000), None);
        assert!(refuter.search.unwrap().work < 10_000_000);
    }
}

#[test]
fn a_homomorphism_need_not_keep_the_centre_or_the_adjoint() {
    let homomorphism =
        "function h(R): R; assume forall x, y. h(x + y) = h(x) + h(y) and h(x y) = h(x) h(y);";
    for claim in
        ["(forall x. commute(a, x)) -> forall y. commute(h(a), y)", "has_pinv(a) -> has_pinv(h(a))"]
    {
        check_model(&format!("{homomorphism} theorem t: forall a: R. {claim};"), "modulo", true);
    }
}
