use kernel::proof::Vocabulary;
use kernel::proof::expand::Bindings;
use kernel::proof::fact::Evaluator;
use kernel::proof::sum::Fuel;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::super::invariant::check_bytes;
use super::super::limits::Budget;
use super::super::polynomial::Alphabet;
use super::*;

const PREAMBLE: &str =
    "with identities, adjoint, transpose, rationals; given A, B: R, C; function f(R, R): R;
    def g(A) := some X. A X A = A; def z := some X. X A = 0;";

#[test]
fn formulas_print_as_written() {
    let formulas = [
        "A^† (A B)^-1 B^# g(A + B) z^* = A^-2 f(A, -B)^T",
        "-A - 2 B + 1/2 (A - B) - (A + B) = I - A (-B)",
        "((A^2 B)^3)^C = (-A)^2 + (A^*)^2 + (A^†)^3",
        "I[R] = 0 and is_inverse(A, 2 I[R]) and A != I",
        "(A = 0 or B = 0) and not (A = B and true) or false",
        "(A = 0 -> B = 0) -> A = 0 -> (A = B <-> B = A <-> true)",
        "(A = 0 <-> B = 0) <-> (A = 0 -> B = 0)",
        "(exists X: R. X = A) and not forall X: R. X = A or X = B",
        "not (exists X: R. X = A) -> true and exists X: R. X = A -> true",
        "exists X, Y: _ -> _, Z: U -> _, S: _, T. X = Y",
    ];
    let rows = formulas.map(|formula| (formula, formula));
    let printed = |formula: &str| {
        let statement = last(&format!("{PREAMBLE} {formula}"));
        statement.show_formula(&statement.conclusion).to_string()
    };
    table(&rows, printed, |actual, expected| actual == expected);
    let rows = [
        ("((A (B A)) + (B + (pinv(A)))) = (-(2 A))", "A B A + B + A^† = -2 A"),
        ("(true and (true and false)) -> (not (A = B))", "true and true and false -> A != B"),
    ];
    table(&rows, printed, |actual, expected| actual == expected);
}

/// What a formula means, whatever its grouping: sides as polynomials, and chains flattened.
fn meaning(statement: &Statement, formula: &Formula, alphabet: &mut Alphabet) -> String {
    fn flatten<'a>(whole: &'a Formula, part: &'a Formula) -> Vec<&'a Formula> {
        match (whole, part) {
            (Formula::And(_), Formula::And(parts)) | (Formula::Or(_), Formula::Or(parts)) => {
                parts.iter().flat_map(|part| flatten(whole, part)).collect()
            }
            _ => vec![part],
        }
    }
    let (head, parts) = match formula {
        Formula::Equal(left, right) => {
            let sides =
                [left, right].map(|side| alphabet.expand(side, &mut Budget::default()).unwrap());
            return format!("{sides:?} {}", statement.show_sort(statement.sort_of(left)));
        }
        Formula::AtLeast(..) => return statement.show_formula(formula).to_string(),
        Formula::Not(inner) => ("not".to_owned(), vec![&**inner]),
        Formula::And(_) => ("and".to_owned(), flatten(formula, formula)),
        Formula::Or(_) => ("or".to_owned(), flatten(formula, formula)),
        Formula::Equivalent(parts) => ("iff".to_owned(), parts.iter().collect()),
        Formula::Implies(premise, conclusion) => {
            ("implies".to_owned(), vec![&**premise, &**conclusion])
        }
        Formula::Forall(bound, body) => {
            (format!("forall {}", binder(statement, bound)), vec![&**body])
        }
        Formula::Exists(bound, body) => {
            (format!("exists {}", binder(statement, bound)), vec![&**body])
        }
        Formula::Defined(_, body) => return meaning(statement, body, alphabet),
    };
    format!(
        "{head}({})",
        parts.into_iter().map(|part| meaning(statement, part, alphabet)).join(", ")
    )
}

/// Fills each `@` of one of the patterns, in parentheses, from `part`.
fn fill(
    patterns: &'static [&'static str],
    part: impl Strategy<Value = String>,
) -> impl Strategy<Value = String> {
    (prop::sample::select(patterns), prop::collection::vec(part, 3)).prop_map(|(pattern, parts)| {
        parts
            .iter()
            .fold(pattern.to_owned(), |text, part| text.replacen('@', &format!("({part})"), 1))
    })
}

fn any_formula() -> impl Strategy<Value = String> {
    let atoms = &[
        "A", "B", "C", "X", "Y", "A^†", "(A B)^-1", "g(A - B)", "z", "0", "I", "I[R]", "2", "3/2",
    ][..];
    let terms =
        &["@ + @", "@ - @ + @", "-@", "@ @", "@ @ @", "@^*", "@^T", "@^C", "@^2", "f(@, @)"];
    let relations =
        &["@ = @", "@ != @", "@ = @ = @", "range_le(@, @)", "commute(@, @)", "true", "false"];
    let formulas = &[
        "not @",
        "@ and @",
        "@ or @ or @",
        "@ -> @",
        "@ <-> @",
        "@ <-> @ <-> @",
        "forall X. @",
        "exists X, Y. @",
        "exists Y: R. @",
    ];
    let term =
        prop::sample::select(atoms)
            .prop_map(str::to_owned)
            .prop_recursive(3, 12, 3, |inner| fill(terms, inner));
    fill(relations, term).prop_recursive(4, 16, 3, |inner| fill(formulas, inner))
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn printed_text_reads_back_to_the_same_meaning(formula in any_formula()) {
        let first = last(&format!("{PREAMBLE} exists X, Y. {formula}"));
        let printed = first.show_formula(&first.conclusion).to_string();
        // The sort of `C` may rest on an `I[R]` that is printed as `I`.
        let sort = first.variables.iter().find(|variable| variable.name == "C").map(|variable| variable.sort);
        let ends = sort.map_or([None; 2], |sort| [sort.source, sort.target].map(|id| Some(first.object(id)).filter(|object| object.named)));
        let [source, target] = ends.map(|object| object.map_or("_", |object| &object.name));
        let preamble = PREAMBLE.replace("C;", &format!("C: {source} -> {target};"));
        let second = last(&format!("{preamble} {printed}"));

        let mut alphabet = Alphabet::default();
        prop_assert_eq!(binder(&first, &first.parameters), binder(&second, &second.parameters), "{}", printed);
        prop_assert_eq!(meaning(&first, &first.conclusion, &mut alphabet), meaning(&second, &second.conclusion, &mut alphabet), "{}", printed);
        prop_assert_eq!(second.show_formula(&second.conclusion).to_string(), printed);
    }
}

/// A term with blocks, scalars and the like. It need not be well sorted.
fn any_extended_term() -> impl Strategy<Value = String> {
    let atoms =
        &["A", "B", "A^-1", "s", "n", "x", "x^*", "x^* x", "x x^*", "A + I", "2 s", "i", "dim(R)"]
            [..];
    let terms = &[
        "@ + @",
        "@ - @",
        "-@",
        "@ @",
        "@ @ @",
        "@^*",
        "@^2",
        "@^n",
        "@^(n + 1)",
        "@ / (s + 1)",
        "@ / s",
        "[A, @; 0, @]",
        "[@; @]",
        "[[@, @]]",
        "tr(@)",
        "rank(@)",
        "sum(k < n, k @)",
    ];
    let term = prop::sample::select(atoms).prop_map(str::to_owned);
    term.prop_recursive(3, 8, 3, |inner| fill(terms, inner))
}

/// Whether the checker multiplies both sides of the conclusion out to the same entries.
fn is_identity(statement: &Statement) -> bool {
    let (mut vocabulary, mut at) = (Vocabulary::new(statement), Bindings::new(statement));
    for &id in &statement.parameters.objects {
        at.objects.insert(id, vec![vocabulary.new_object(&statement.object(id).name).unwrap()]);
    }
    for &id in &statement.parameters.variables {
        let variable = statement.variable(id);
        let shape = at.shape(variable.sort, &mut Fuel::full()).unwrap();
        let value = shape.map(|&sort| {
            vocabulary.new_operator(&variable.name, sort, variable.is_natural).unwrap()
        });
        at.variables.insert(id, value);
    }
    let mut evaluator = Evaluator { vocabulary, fuel: Fuel::full() };
    let Formula::Equal(left, right) = &statement.conclusion else { return false };
    evaluator.term(left, &at).unwrap() == evaluator.term(right, &at).unwrap()
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn extended_terms_read_back_to_the_same_value(term in any_extended_term()) {
        let preamble = "use matrices; given A, B: R, x: 1 -> R; given scalar s; given natural n;";
        let text = format!("{preamble} {term} = 0");
        check_bytes(text.as_bytes());
        if let Ok(mut document) = read("test.op", &text, &NoFiles) {
            let first = document.statements.remove(0);
            let Formula::Equal(left, _) = &first.conclusion else { panic!("{term}") };
            let both = format!("{preamble} {term} = {}", first.show_term(left));
            prop_assert!(is_identity(&last(&both)), "{}", both);
        }
    }
}

#[test]
fn damaged_files_are_read_or_refused() {
    let mut random = fastrand::Rng::with_seed(1);
    for text in corpus().sorted() {
        let code = text.lines().filter(|line| !line.starts_with('#')).join("\n").into_bytes();
        for _ in 0..8 {
            let (mut bytes, at, from) =
                (code.clone(), random.usize(..code.len()), random.usize(..code.len()));
            let piece = &code[from..code.len().min(from + random.usize(..6))];
            bytes.splice(at..code.len().min(at + random.usize(..4)), piece.iter().copied());
            check_bytes(&bytes);
        }
    }
}
