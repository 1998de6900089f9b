//! Random statements, set against plain evaluation in rings of small matrices.

use fastrand::Rng;
use itertools::Itertools;
use kernel::statement::{Formula, Involution, Statement, Term, VariableId};
use num_traits::ToPrimitive;

use super::{is_proved, statements};

fn word(random: &mut Rng, letters: &[&str]) -> String {
    (0..random.usize(1..4)).map(|_| letters[random.usize(..letters.len())]).join(" ")
}

fn polynomial(random: &mut Rng, letters: &[&str]) -> String {
    let term = |random: &mut Rng| {
        let scalar = ["", "", "", "2 ", "3 "][random.usize(..5)];
        format!("{scalar}{}", word(random, letters))
    };
    let first = term(random);
    (0..random.usize(..3))
        .fold(first, |sum, _| format!("{sum} {} {}", ["+", "-"][random.usize(..2)], term(random)))
}

#[test]
fn random_members_of_random_ideals_are_proved() {
    let (mut random, letters) = (Rng::with_seed(1), ["a", "b", "c"]);
    for _ in 0..200 {
        let generators =
            (0..random.usize(1..4)).map(|_| polynomial(&mut random, &letters)).collect_vec();
        let mut summands = (0..random.usize(1..5)).map(|_| {
            let generator = &generators[random.usize(..generators.len())];
            format!("{} ({generator}) {}", word(&mut random, &letters), word(&mut random, &letters))
        });
        let member = summands.join(" - ");
        let source =
            format!("forall a, b, c: R. {} = 0 -> {member} = 0", generators.join(" = 0 and "));
        assert!(is_proved(&statements(&source)[0], &[], 50_000_000, &[]), "{source}");
    }
}

fn formula(random: &mut Rng, letters: &[&str], depth: usize) -> String {
    if depth == 0 {
        let right = if random.bool() { "0".to_owned() } else { word(random, letters) };
        return format!("{} = {right}", polynomial(random, letters));
    }
    let kind = random.usize(..10);
    let mut inner = |letters: &[&str]| formula(random, letters, depth - 1);
    let name = ["x", "y", "z"][depth - 1];
    match kind {
        ..6 => {
            let join = ["->", "->", "->", "and", "or", "<->"][kind];
            format!("({} {join} {})", inner(letters), inner(letters))
        }
        6 => format!("not {}", inner(letters)),
        _ => {
            let quantifier = if kind == 7 { "forall" } else { "exists" };
            format!("({quantifier} {name}: R. {})", inner(&[letters, &[name, name]].concat()))
        }
    }
}

type Matrix = [i64; 4];

/// A ring of 2 by 2 matrices modulo a number, with the transpose as adjoint.
struct Ring {
    modulus: i64,
    elements: Vec<Matrix>,
}

impl Ring {
    fn product(&self, a: Matrix, b: Matrix) -> Matrix {
        [0, 1, 2, 3].map(|at| (a[at & 2] * b[at & 1] + a[at | 1] * b[at | 2]) % self.modulus)
    }

    fn value(&self, term: &Term, values: &[Matrix]) -> Matrix {
        let all = |terms: &[Term]| terms.iter().map(|term| self.value(term, values)).collect_vec();
        let matrix = match term {
            Term::Variable(id) => values[id.0 as usize],
            Term::Zero(_) => [0; 4],
            Term::Image(Involution::Adjoint, inner) => {
                [0, 2, 1, 3].map(|at| self.value(inner, values)[at])
            }
            Term::Scale(scalar, inner) => {
                self.value(inner, values).map(|x| x * scalar.to_i64().unwrap())
            }
            Term::Sum(terms) => {
                all(terms).into_iter().fold([0; 4], |a, b| [0, 1, 2, 3].map(|at| a[at] + b[at]))
            }
            Term::Product(terms) => {
                all(terms).into_iter().reduce(|a, b| self.product(a, b)).unwrap()
            }
            _ => unreachable!("no such term is generated"),
        };
        matrix.map(|x| x.rem_euclid(self.modulus))
    }

    /// Whether `body` has the truth value `wanted` for some values of the variables.
    fn some(
        &self,
        variables: &[VariableId],
        body: &Formula,
        wanted: bool,
        values: &mut [Matrix],
    ) -> bool {
        let Some((first, rest)) = variables.split_first() else {
            return self.holds(body, values) == wanted;
        };
        self.elements.iter().any(|&element| {
            values[first.0 as usize] = element;
            self.some(rest, body, wanted, values)
        })
    }

    fn holds(&self, formula: &Formula, values: &mut [Matrix]) -> bool {
        match formula {
            Formula::Equal(left, right) => self.value(left, values) == self.value(right, values),
            Formula::AtLeast(..) => unreachable!("the formulas have no inequalities"),
            Formula::Not(inner) => !self.holds(inner, values),
            Formula::Defined(_, body) => self.holds(body, values),
            Formula::And(parts) => parts.iter().all(|part| self.holds(part, values)),
            Formula::Or(parts) => parts.iter().any(|part| self.holds(part, values)),
            Formula::Implies(f, g) => !self.holds(f, values) || self.holds(g, values),
            Formula::Equivalent(members) => {
                members.iter().map(|f| self.holds(f, values)).all_equal()
            }
            Formula::Forall(binder, body) => !self.some(&binder.variables, body, false, values),
            Formula::Exists(binder, body) => self.some(&binder.variables, body, true, values),
        }
    }

    fn satisfies(&self, statement: &Statement) -> bool {
        let mut values = vec![[0; 4]; statement.variables.len()];
        !self.some(&statement.parameters.variables, &statement.conclusion, false, &mut values)
    }
}

#[test]
fn what_is_proved_holds_in_small_rings() {
    let scalars = |modulus, step| Ring {
        modulus,
        elements: (0..modulus).step_by(step).map(|x| [x, 0, 0, x]).collect(),
    };
    let matrices = Ring {
        modulus: 2,
        elements: (0..16).map(|bits| [0, 1, 2, 3].map(|at| bits >> at & 1)).collect(),
    };
    // The zero ring, rings with torsion, rings without 1, and one that is not commutative.
    let rings = [
        scalars(1, 1),
        scalars(4, 1),
        scalars(5, 1),
        scalars(6, 1),
        scalars(4, 2),
        scalars(27, 3),
        matrices,
    ];
    let (mut random, mut proved) = (Rng::with_seed(2), 0);
    for round in 0..600 {
        let letters: &[&str] = if round % 2 == 0 { &["a"] } else { &["a", "a", "b", "a^*"] };
        let source = format!("forall a, b: R. {}", formula(&mut random, letters, 1 + round % 3));
        let statement = &statements(&source)[0];
        if is_proved(statement, &[], 200_000, &[]) {
            proved += 1;
            assert!(rings.iter().all(|ring| ring.satisfies(statement)), "{source}");
        }
    }
    assert!(proved >= 40, "{proved}");
}
