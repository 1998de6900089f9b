//! Over a small finite ring, the checker must agree with trying all values.

use fastrand::Rng;
use kernel::counterexample::Rejection;
use kernel::statement::{Formula, Term, VariableId};
use serde_json::json;

use super::models::{check_json, statement};

/// Square matrices of this size modulo this number, stored row by row.
#[derive(Clone, Copy)]
struct Plain {
    size: usize,
    modulus: i64,
}

type Values = Vec<Vec<i64>>;

impl Plain {
    fn all(self) -> Values {
        let digits = |code: i64| {
            let digit = move |at| code / self.modulus.pow(at) % self.modulus;
            (0..self.size.pow(2) as u32).map(digit).collect()
        };
        (0..self.modulus.pow(self.size.pow(2) as u32)).map(digits).collect()
    }

    fn matrix(self, entry: impl Fn(usize, usize) -> i64) -> Vec<i64> {
        let entry = |at| entry(at / self.size, at % self.size).rem_euclid(self.modulus);
        (0..self.size.pow(2)).map(entry).collect()
    }

    fn value(self, term: &Term, values: &Values) -> Vec<i64> {
        let n = self.size;
        let of = |term| self.value(term, values);
        let add = |a: Vec<i64>, b: Vec<i64>| self.matrix(|i, j| a[i * n + j] + b[i * n + j]);
        let multiply = |a: Vec<i64>, b: Vec<i64>| {
            self.matrix(|i, j| (0..n).map(|k| a[i * n + k] * b[k * n + j]).sum())
        };
        match term {
            Term::Variable(id) => values[id.0 as usize].clone(),
            Term::Zero(_) => self.matrix(|_, _| 0),
            Term::Identity(_) => self.matrix(|i, j| (i == j).into()),
            Term::Image(_, inner) => {
                let inner = of(inner);
                self.matrix(|i, j| inner[j * n + i])
            }
            Term::Scale(factor, inner) => {
                let (factor, inner) = (i64::try_from(factor.numer()).unwrap(), of(inner));
                self.matrix(|i, j| factor * inner[i * n + j])
            }
            Term::Sum(summands) => summands.iter().map(of).reduce(add).unwrap(),
            Term::Product(factors) => factors.iter().map(of).reduce(multiply).unwrap(),
            Term::Power(base, exponent) => {
                (0..*exponent).map(|_| of(base)).reduce(multiply).unwrap()
            }
            _ => unreachable!("the formulas have only ring operations"),
        }
    }

    fn holds(self, formula: &Formula, values: &mut Values) -> bool {
        match formula {
            Formula::Equal(left, right) => self.value(left, values) == self.value(right, values),
            Formula::AtLeast(..) => unreachable!("the formulas have no inequalities"),
            Formula::Not(body) => !self.holds(body, values),
            Formula::And(parts) => parts.iter().all(|part| self.holds(part, values)),
            Formula::Or(parts) => parts.iter().any(|part| self.holds(part, values)),
            Formula::Implies(premise, claim) => {
                !self.holds(premise, values) || self.holds(claim, values)
            }
            Formula::Equivalent(parts) => {
                let first = self.holds(&parts[0], values);
                parts[1..].iter().all(|part| self.holds(part, values) == first)
            }
            Formula::Forall(binder, body) => !self.can_be(false, &binder.variables, body, values),
            Formula::Exists(binder, body) => self.can_be(true, &binder.variables, body, values),
            Formula::Defined(_, body) => self.holds(body, values),
        }
    }

    fn can_be(
        self,
        truth: bool,
        variables: &[VariableId],
        body: &Formula,
        values: &mut Values,
    ) -> bool {
        let Some((first, rest)) = variables.split_first() else {
            return self.holds(body, values) == truth;
        };
        self.all().into_iter().any(|value| {
            values[first.0 as usize] = value;
            self.can_be(truth, rest, body, values)
        })
    }
}

/// A term in the first `bound` of `X0`, `X1`, ..., which favours the last.
fn term(random: &mut Rng, bound: usize, depth: u32) -> String {
    let kind = random.u32(..if depth == 0 { 3 } else { 12 });
    let variable = random.usize(..bound);
    let mut part = || term(random, bound, depth - 1);
    match kind {
        0 => format!("X{}", bound - 1),
        1..=3 => format!("X{variable}"),
        4 => format!("({})^*", part()),
        5 => format!("(2 {})", part()),
        6 => format!("({} - I[R])", part()),
        7 => format!("({})^{}", part(), 2 + variable),
        8 => format!("({} + {})", part(), part()),
        _ => format!("({} {})", part(), part()),
    }
}

fn formula(random: &mut Rng, bound: usize, depth: u32) -> String {
    let kind = if depth == 0 { random.u32(..3) } else { random.u32(..12) };
    let mut part = |bound| formula(random, bound, depth - 1);
    match kind {
        3 | 4 => format!("({} and {})", part(bound), part(bound)),
        5 => format!("({} or {})", part(bound), part(bound)),
        6 => format!("({} -> {})", part(bound), part(bound)),
        7 => format!("({} <-> {} <-> {})", part(bound), part(bound), part(bound)),
        8 | 9 if bound < 4 => format!("(exists X{bound}: R. {})", part(bound + 1)),
        10 | 11 if bound < 4 => format!("(forall X{bound}: R. {})", part(bound + 1)),
        0 => format!("{} != {}", term(random, bound, 2), term(random, bound, 1)),
        1 => format!("{} = 0", term(random, bound, 2)),
        _ => format!("{} = {}", term(random, bound, 2), term(random, bound, 1)),
    }
}

#[test]
fn quantifiers_agree_with_trying_all_values() {
    let mut random = Rng::with_seed(3);
    let rings = [(1, 4), (1, 5), (1, 6), (1, 8), (1, 9), (2, 2), (2, 2)];
    let mut false_ones = 0;
    for (size, modulus) in rings.repeat(150) {
        let plain = Plain { size, modulus };
        let quantifier = if random.bool() { "exists" } else { "forall" };
        let body = formula(&mut random, 2, 3);
        let source = format!("given X0: R; theorem t: X0 = X0 and {quantifier} X1: R. {body};");
        let statement = statement(&source);
        let value = random.choice(plain.all()).unwrap();
        let text = |row: &[i64]| row.iter().map(i64::to_string).collect::<Vec<_>>();
        let rows: Vec<_> = value.chunks(size).map(text).collect();
        let verdict = check_json(
            &statement,
            &json!({"matrices": {
                "scalars": {"modulo": modulus.to_string()}, "gaussian": false, "dimensions": [size],
                "interpretation": {"functions": [], "instances": [], "parameters": {
                    "objects": [{"object": 0, "is": 0}],
                    "variables": [{"variable": 0, "is": {"source": 0, "target": 0, "value": {"real": rows}}}],
                }},
            }}),
        );
        let mut values = vec![value; statement.variables.len()];
        let holds = plain.holds(&statement.conclusion, &mut values);
        false_ones += usize::from(!holds);
        assert_eq!(
            verdict.err(),
            holds.then_some(Rejection::ConclusionHolds),
            "{source} {rows:?} {modulus}"
        );
    }
    assert!((300..750).contains(&false_ones), "{false_ones}");
}
