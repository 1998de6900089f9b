//! Instances that the statement does not show. Each technique has a statement that needs it.

use super::corpus::folder;
use super::{Technique, check, is_proved, needs, statements};

const QUASINILPOTENT: &str = "def qnil(a) := forall x: R. a x = x a -> invertible(1 + a x);";
const STABLE_RANGE: &str =
    "assume forall a, x, b: R. a x + b = 1 -> exists y. right_invertible(a + b y);";
const DERIVATION: &str = "function d(R): R;
    assume forall x, y: R. d(x + y) = d(x) + d(y) and d(x y) = d(x) y + x d(y);";
const PRIME: &str = "assume forall a, b: R. (forall x: R. a x b = 0) -> a = 0 or b = 0;";
const SEMIPRIME: &str = "assume forall a: R. (forall x: R. a x a = 0) -> a = 0;";

#[test]
fn a_conclusion_is_connected_with_its_denial() {
    needs(
        Technique::CONNECTIONS,
        300_000,
        "(forall a, b, c: R. has_pinv(a b c) -> has_pinv(a c b)) -> forall a, b, c: R. a b c = 0 -> has_pinv(a c b)",
    );
}

#[test]
fn an_instance_is_solved_for_that_kills_a_residue() {
    let claim = |term| {
        format!(
            "{QUASINILPOTENT} theorem t: forall a, b, e: R. qnil(a) and commute(a, b) and {term} -> e = 0;"
        )
    };
    needs(Technique("backward"), 3_000_000, &claim("e = 3 a b e + 2 a e"));
    check(&claim("e = a b e"), &claim("e = b e"));
}

#[test]
fn a_multiple_of_the_goal_is_tried() {
    needs(
        Technique("backward"),
        3_000_000,
        "use hilbert; forall A, B: V. normal(A) and A + B = A B -> A B = B A",
    );
}

#[test]
fn what_a_probe_proves_is_kept() {
    let claim = format!(
        "{STABLE_RANGE} theorem t: forall a, x, b: R. a x + b = 1 -> exists y. invertible(a + b y);"
    );
    needs(Technique::PROBES, 6_000_000, &claim);
    needs(Technique("products"), 6_000_000, &claim);
}

#[test]
fn a_product_of_unknowns_is_relaxed_to_one() {
    needs(
        Technique::RELAXATION,
        3_000_000,
        "forall a, b, x, z, y, w: R. x a + z b = 1 and is_inverse(x + z b y, w) -> exists t: R. left_invertible(a + t b)",
    );
}

#[test]
fn a_universal_part_of_a_goal_constrains_its_witness() {
    needs(
        Technique::CONDITIONS,
        20_000_000,
        "use matrices; given X: P -> N, S: K -> N; exists G: N. G X = X and forall Z. X^* Z = 0 -> G S S^* Z = 0",
    );
}

#[test]
fn a_group_is_not_the_union_of_two_subgroups() {
    let claim = |second| {
        format!(
            "(forall x, y: R. x y = y x or x y = -y x) -> (forall x, y: R. x y = y x) or (forall x, y: R. {second})"
        )
    };
    needs(Technique::GRIDS, 10_000_000, &claim("x y = -y x"));
    check(&claim("x y = -y x"), &claim("x y = 0"));
}

#[test]
fn lemmas_are_learnt_in_prime_and_semiprime_rings() {
    let commuting = "assume forall x: R. commute(d(x), x); theorem t: (exists a: R. d(a) != 0) -> forall x, y: R. commute(x, y);";
    needs(Technique::LEMMAS, 30_000_000, &format!("{DERIVATION} {PRIME} {commuting}"));
    // This one takes a second round, which builds on the lemma of the first.
    let right_ideal = "given a: R; theorem t: a != 0 and (forall x, y: R. commute(a x, a y)) -> forall x, y: R. commute(x, y);";
    assert!(is_proved(&statements(&format!("{PRIME} {right_ideal}"))[0], &[], 60_000_000, &[]));
    let square_zero =
        "with rationals; theorem t: (forall x: R. d(d(x)) = 0) -> forall x: R. d(x) = 0;";
    assert!(is_proved(
        &statements(&format!("{DERIVATION} {SEMIPRIME} {square_zero}"))[0],
        &[],
        80_000_000,
        &[]
    ));
}

#[test]
fn the_skew_parts_of_all_idempotents_are_tried_together() {
    let source = "assume forall X: R. invertible(I + X^* X); theorem t: forall A: R. regular(A) -> has_pinv(A);";
    assert!(is_proved(&statements(source)[0], &[], 10_000_000, &[]));
}

#[test]
fn a_lemma_about_generic_letters_is_no_proof_of_a_false_statement() {
    // A product of a commutative ring with a derivation and of a ring of matrices is semiprime.
    let claim = "assume forall x: R. commute(d(x), x); theorem t: (exists a: R. d(a) != 0) -> forall x, y: R. commute(x, y);";
    assert!(!is_proved(
        &statements(&format!("{DERIVATION} {SEMIPRIME} {claim}"))[0],
        &[],
        30_000_000,
        &[]
    ));
}

#[test]
fn the_lemmas_of_abelian_categories_follow_from_axioms_in_the_file() {
    let mut all = folder("corpus/literature/core/true");
    all.retain(|(_, statement)| statement.hypotheses.len() > 4 && statement.objects.len() > 30);
    assert!(all.len() > 6, "the four, five and snake lemmas are among them");
    for (name, statement) in all {
        assert!(is_proved(&statement, &[], 100_000_000, &[]), "{name}");
    }
}

#[test]
fn elements_are_chased_up_to_covers() {
    let claim =
        |premise| format!("use abelian; given f: X -> Y; theorem t: {premise} -> invertible(f);");
    needs(Technique::DIAGRAMS, 10_000_000, &claim("monic(f) and epic(f)"));
    assert!(!is_proved(&statements(&claim("epic(f)"))[0], &[], 10_000_000, &[]));
}

#[test]
fn the_object_that_a_goal_asks_for_is_named() {
    for claim in [
        "given f: X -> Y; exists m, e. monic(m) and epic(e) and m e = f",
        "given h: Y -> Z, k: X -> Z; exists f, g. cartesian(f, g, h, k)",
        "given f: W -> Y, g: W -> X; exists h, k. cocartesian(f, g, h, k)",
    ] {
        assert!(
            is_proved(&statements(&format!("use abelian; {claim}"))[0], &[], 30_000_000, &[]),
            "{claim}"
        );
    }
}

#[test]
fn the_axioms_may_be_put_in_other_words() {
    needs(
        Technique::DIAGRAMS,
        20_000_000,
        "with identities;
        def coker(c, f) := epic(c) and c f = 0 and forall z. z f = 0 -> row_le(z, c);
        def ker(k, f) := monic(k) and f k = 0 and forall z. f z = 0 -> range_le(z, k);
        assume forall u: _, v: _. exists i, j, p, q. i p + j q = I and p i = I and q j = I and p i u = u and q j v = v;
        assume forall f. exists c. coker(c, f);
        assume forall f. exists k. ker(k, f);
        assume forall e, k. ker(k, e) and epic(e) -> coker(e, k);
        assume forall m, c. coker(c, m) and monic(m) -> ker(m, c);
        given f: X -> Z, g: Y -> Z;
        theorem t: epic(f) -> exists e, l. epic(e) and g e = f l;",
    );
}

#[test]
fn a_chase_with_too_few_axioms_cites_none_of_them() {
    let source = "with identities; assume forall f. exists k. f k = 0 and monic(k) and forall z. f z = 0 -> range_le(z, k);
        given f: X -> Y; theorem t: monic(f) and epic(f) -> invertible(f);";
    assert!(!is_proved(&statements(source)[0], &[], 10_000_000, &[]));
}
