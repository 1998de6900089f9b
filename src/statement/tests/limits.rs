//! These run on a test thread's stack of 2 MB.

use super::*;

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    format!("{}{middle}{}", open.repeat(depth), close.repeat(depth))
}

fn repeated(count: usize, item: impl Fn(usize) -> String) -> String {
    (1..=count).map(item).collect()
}

/// One file for each way to nest, about `depth` levels deep.
fn deep_files(depth: usize) -> Vec<String> {
    let chain = |first: &str, next: &str| {
        let step =
            |n: usize| format!("def d{n}(X) := {};", next.replace('@', &format!("d{}", n - 1)));
        format!("def d0(X) := {first}; {}", repeated(depth, step))
    };
    let formulas = [
        nested("not ", "A = A", "", depth),
        nested("A = A -> ", "true", "", depth),
        nested("exists X. ", "true", "", depth),
        nested("forall X. ", "true", "", depth),
        nested("(A = A and ", "true", ")", depth),
        nested("-", "A", "", depth) + " = 0",
        nested("(A + ", "A", ")", depth) + " = 0",
        nested("(A ", "A", ")", depth) + " = 0",
        nested("f(", "A", ")", depth) + "^† = 0",
        nested("", "A", "^*", depth) + " = 0",
        nested("", "A", "^#", depth) + " = 0",
        chain("X", "@(X)") + &format!("d{depth}(A) = 0"),
        chain("X = 0", "@(X)") + &format!("d{depth}(A)"),
        chain("X", "some Y. Y = @(X)") + &format!("d{}(A) = 0", depth / 2),
    ];
    formulas.map(|formula| format!("given A: R; function f(R): R; {formula}")).into()
}

#[test]
fn nesting() {
    for text in deep_files(190) {
        accept(&text);
    }
    for text in deep_files(210).into_iter().chain(deep_files(20_000)) {
        assert!(refuse(&text).contains("nested more than 200 levels"), "{text:.100}");
    }
    // Each call is shallow, but its value is not.
    let text = format!("given A; def s(X) := X^*^*^*^*; {} = 0", nested("s(", "A", ")", 60));
    assert!(refuse(&text).contains("nested more than 200 levels"));
    assert!(refuse(&"(".repeat(100_000)).contains("the file ends"));
}

#[test]
fn chains_are_not_nested() {
    for link in [" + A", " A", " - 2 A", " = A", " = A and A", " = A or A", " = A <-> A"] {
        accept(&format!("forall A: R. A{} = 0", link.repeat(5000)));
    }
    accept(&format!("forall A: R. (A{})^† = 0", " A".repeat(5000)));
    accept(&format!("forall A. {} = 0", nested("(", "A", ")", 20_000)));
}

#[test]
fn multiplying_out() {
    for term in [
        "(A + B)^12",
        "(2 + A)^130",
        "(I + A + A^2)^200",
        "A^100000",
        "(A - A + B)^200",
        "(I + A^*)^100",
    ] {
        accept(&format!("forall A, B: R. {term} = 0"));
    }
    let too_large = [
        "(A + B)^200",
        "0 (A + B)^200",
        "f((A + B)^200)",
        "((A + B)^200)^†",
        "A^100000^100000",
        "(9 I)^100000^100000",
    ];
    for term in too_large.into_iter().map(str::to_owned).chain(["(A + B) ".repeat(100)]) {
        let message = refuse(&format!("function f(R): R; forall A, B: R. {term} = 0"));
        assert!(message.contains("too large to multiply out"), "{message}");
    }
}

#[test]
fn sizes() {
    let doubling = |first: &str, sign: &str| {
        format!(
            "given A: R; def d0 := {first}; {}",
            repeated(60, |n| format!("def d{n} := d{0} {sign} d{0};", n - 1))
        )
    };
    let squares = format!("given A: R; def s(X) := X X; {} = 0", nested("s(", "A", ")", 60));
    let inverses = format!("given A: R; def s(X) := (X X)^#; {} = 0", nested("s(", "A", ")", 40));
    let digits = "9".repeat(1000);
    accept(&format!("forall A. {digits} A = 1/{digits} A"));
    check_refused(&[
        (&(doubling("A", "+") + "d60 = 0"), "more than 1000000 symbols"),
        (&(doubling("true", "and") + "d60"), "more than 1000000 symbols"),
        (&(doubling("2", "*") + "d60 A = 0"), "at most 1000 digits"),
        (&squares, "more than 1000000 symbols"),
        (&inverses, "more than 1000000 symbols"),
        (&format!("forall A. 9{digits} A = 0"), "at most 1000 digits"),
        ("forall A. 10^5000 A = 0", "at most 1000 digits"),
        ("forall A. A^100001 = 0", "at most 100000"),
        ("forall A. A^-4294967297 = 0", "at most 100000"),
        (&format!("given {};", "A".repeat(201)), "at most 200 characters"),
        (&" ".repeat(2_000_001), "at most 2000000 bytes"),
    ]);
}

#[test]
fn many_items() {
    let text =
        repeated(1000, |n| format!("given A{n}: V{n} -> V{}; assume A{n} A{n}^† = I;", n + 1))
            + &repeated(20, |n| format!("lemma l{n}: A{} A{n} = 0;", n + 1));
    let statement = last(&text);
    assert_eq!((statement.hypotheses.len(), statement.lemmas.len()), (2000, 19));

    let text = repeated(3000, |n| format!("assume true; lemma l{n}: true;"));
    assert!(refuse(&text).contains("more than 5000000 symbols"));
}
