use super::*;
use crate::completion::Derivation;

const UNIT: Object = Object(0);
const SPACE: Object = Object(1);

/// The letters `s t` are scalars, `A B C` operators, `x y` vectors and `u v` covectors. `[` and `]` are
/// the brackets of a trace.
const NAMES: &str = "stABCxyuv[]";

struct Bench {
    central: Central,
    generators: Vec<Polynomial>,
}

/// Reads sums such as `sA - 2B + 1`.
fn polynomial(text: &str) -> Polynomial {
    let text = text.replace("- ", "+ -");
    Polynomial::from_terms(text.split('+').map(|term| {
        let term = term.trim();
        let (number, word) = term.split_at(term.find(|c| NAMES.contains(c)).unwrap_or(term.len()));
        let number =
            if matches!(number, "" | "-") { format!("{number}1") } else { number.to_owned() };
        (
            word.chars().map(|c| Letter(NAMES.find(c).unwrap() as u16)).collect(),
            number.parse().unwrap(),
        )
    }))
}

impl Bench {
    fn new(domain: Domain, generators: &[&str]) -> Self {
        let mut central = Central::new(domain, UNIT);
        for (count, source, target) in
            [(2, UNIT, UNIT), (3, SPACE, SPACE), (2, UNIT, SPACE), (2, SPACE, UNIT)]
        {
            (0..count).for_each(|_| _ = central.add_letter(Sort::between(source, target), 1, 0));
        }
        central.add_brackets(SPACE);
        let mut bench =
            Self { central, generators: generators.iter().map(|text| polynomial(text)).collect() };
        for (tag, generator) in (0..).zip(bench.generators.clone()) {
            bench.central.add_generator(generator.clone(), bench.sort(&generator), tag);
        }
        bench
    }

    fn sort(&self, of: &Polynomial) -> Sort {
        let quiver = &self.central.order.quiver;
        let sorts = [UNIT, SPACE]
            .into_iter()
            .cartesian_product([UNIT, SPACE])
            .map(|(a, b)| Sort::between(a, b));
        sorts
            .into_iter()
            .find(|&sort| of.terms().iter().all(|(word, _)| quiver.has_sort(word, sort)))
            .unwrap()
    }

    fn canonical(&self, of: &Polynomial) -> Polynomial {
        let quiver = &self.central.order.quiver;
        Polynomial::from_terms(
            of.terms().iter().map(|(word, number)| (quiver.canonical(word), number.clone())),
        )
    }

    /// Multiplies out every step below `element`.
    fn replay(&self, element: &Element) {
        let value = match element.derivation() {
            Derivation::Generator(tag) => self.generators[tag as usize].clone(),
            Derivation::Trace(of) => {
                self.replay(&of);
                let [start, end] = self.central.order.quiver.brackets(SPACE).unwrap();
                of.polynomial().between(&[start], &[end])
            }
            Derivation::Combination(summands) => {
                summands.iter().for_each(|one| self.replay(&one.element));
                summands
                    .iter()
                    .map(|one| {
                        one.element.polynomial().between(&one.left, &one.right).scaled(&one.scalar)
                    })
                    .sum()
            }
        };
        assert_eq!(self.canonical(&value), self.canonical(&element.polynomial()));
    }

    fn has(&mut self, text: &str) -> bool {
        let goal = polynomial(text);
        let sort = self.sort(&goal);
        for _ in 0..3 {
            self.central.notice(&goal, sort);
            self.central.run(100_000);
        }
        self.central.member(&goal, sort).inspect(|element| self.replay(element)).is_some()
    }
}

#[track_caller]
fn check(generators: &[&str], member: &str, other: &str) {
    let mut bench = Bench::new(Domain::Rationals, generators);
    assert!(bench.has(member), "{member}");
    assert!(!bench.has(other), "{other}");
}

#[test]
fn scalars_commute_without_any_rule() {
    check(&[], "sAtB - tsAB", "sAB - sBA");
    check(&[], "uAxBvy - vyuAxB", "uAx - uAy");
    check(&[], "[ABC] - [CAB] + [xu] - ux", "[ABC] - [ACB]");
}

#[test]
fn an_inverse_frees_a_rule_from_its_coefficient() {
    check(&["st - 1", "sB - A"], "B - tA", "B - sA");
    check(&["sB - A"], "sBC - AC", "B - tA");
}

#[test]
fn rules_apply_inside_loops() {
    check(&["Ax - sx", "uA - tu"], "sux - tux", "ux");
    check(&["sA"], "suAx", "uAx");
    check(&["xu", "tvx - 1"], "u", "x");
}

#[test]
fn leads_may_overlap_at_both_ends_of_a_trace() {
    check(&["AB - C", "BA - A"], "[C] - [A]", "[C] - [B]");
    check(&["BA - AB - 1"], "[]", "1");
    check(&["BA - AB"], "[ABAB] - [AABB]", "[ABAB] - [AB]");
}

#[test]
fn integers_are_not_divided_by() {
    assert!(!Bench::new(Domain::Integers, &["2A"]).has("A"));
    assert!(Bench::new(Domain::Integers, &["2A", "2s - 1"]).has("A"));
}

#[test]
fn the_coefficient_of_a_leading_path_is_an_obstacle() {
    let mut bench = Bench::new(Domain::Rationals, &["sB + tB - A", "CC - A"]);
    bench.central.run(0);
    assert_eq!(bench.central.obstacles(), [polynomial("s + t")]);
}
