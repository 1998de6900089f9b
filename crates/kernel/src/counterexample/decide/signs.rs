//! Draws affine equations from quadratic equations and inequalities.
//!
//! The entries of a goal of degree 2 are real polynomials in the coordinates of the space. A combination
//! of equations may be affine. And if polynomials that must not be negative add up to one that is never
//! positive, then each is zero, and so is the gradient of their sum.
//!
//! Invariant: each conclusion holds for all real coordinates that satisfy the goals, not just rational ones.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};
use num_traits::{One, Signed as _, Zero};

use super::{Affine, System, Vector};
use crate::counterexample::Checked;
use crate::counterexample::degree::{MAX_POINTS, degree, points_within};
use crate::counterexample::dense::{Dense, Entry};
use crate::counterexample::echelon::Echelon;
use crate::counterexample::evaluate::Truth;
use crate::counterexample::ring::{Number, Ring, Sum, integer};
use crate::statement::{Shape, Signed, Term};

/// Products sort first, so elimination clears them first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Monomial {
    Product(usize, usize),
    Coordinate(usize),
    One,
}

type Polynomial = Sum<Monomial>;

/// A matrix of polynomials, as the coefficient of each monomial.
type Expansion = BTreeMap<Monomial, Dense>;

/// A polynomial that the goals keep from being negative.
struct Sign {
    polynomial: Polynomial,
    /// What else is zero wherever it is zero. If it must be positive, that is the constant 1.
    at_zero: Vec<Polynomial>,
}

/// What the goals say about the coordinates.
#[derive(Default)]
struct Conditions {
    zeros: Vec<Polynomial>,
    /// In each list, some polynomial is not zero.
    non_zeros: Vec<Vec<Polynomial>>,
    signs: Vec<Sign>,
}

/// The real and the imaginary part of a number that depends linearly on the matrix.
fn parts(ring: &Ring, of: &Expansion, entry: impl Fn(&Dense) -> Entry) -> Checked<[Polynomial; 2]> {
    let [mut real, mut imaginary] = [Polynomial::new(), Polynomial::new()];
    for (&monomial, coefficient) in of {
        let Entry { re, im } = entry(coefficient);
        ring.add_term(&mut real, &Number::one(), &re, monomial)?;
        ring.add_term(&mut imaginary, &Number::one(), &im, monomial)?;
    }
    Ok([real, imaginary])
}

fn entries(ring: &Ring, of: &Expansion) -> Checked<Vec<Polynomial>> {
    let shape = &of[&Monomial::One];
    let places = iproduct!(0..shape.rows.len(), 0..shape.columns);
    let entry =
        |(row, column): (usize, usize)| parts(ring, of, |one| one.rows[row][column].clone());
    places.map(entry).flatten_ok().collect()
}

fn one() -> Polynomial {
    [(Monomial::One, Number::one())].into()
}

impl Conditions {
    fn add_equation(&mut self, ring: &Ring, gap: &Expansion) -> Checked<()> {
        for entry in entries(ring, gap)? {
            for sign in [1, -1] {
                let polynomial = ring.multiple(&integer(sign), &entry)?;
                self.signs.push(Sign { polynomial, at_zero: Vec::new() });
            }
            self.zeros.push(entry);
        }
        Ok(())
    }

    fn add_disequation(&mut self, ring: &Ring, gap: &Expansion) -> Checked<()> {
        entries(ring, gap).map(|entries| self.non_zeros.push(entries))
    }

    /// A positive matrix `F` is Hermitian. Also `v^* F v >= 0`, with equality only if `F v = 0`. That is
    /// used for the vectors `v` with one entry 1 and at most one more, which is 1 or -1.
    fn add_positive(&mut self, ring: &Ring, gap: &Expansion) -> Checked<()> {
        let size = gap[&Monomial::One].columns;
        for (i, j) in (0..size).flat_map(|i| (i..size).map(move |j| (i, j))) {
            self.zeros.extend(parts(ring, gap, |one| &one.rows[i][j] - one.rows[j][i].conj())?);
            for &sign in if i == j { &[0][..] } else { &[1, -1] } {
                let combine = |a: &Entry, b: &Entry| a + b.scale(integer(sign));
                let image = |one: &Dense, row: usize| combine(&one.rows[row][i], &one.rows[row][j]);
                let [polynomial, _] =
                    parts(ring, gap, |one| combine(&image(one, i), &image(one, j)))?;
                let rows = (0..size).map(|row| parts(ring, gap, |one| image(one, row)));
                self.signs.push(Sign { polynomial, at_zero: rows.flatten_ok().try_collect()? });
            }
        }
        Ok(())
    }

    /// A real scalar that is not at least 0 is negative.
    fn add_not_positive(&mut self, ring: &Ring, gap: &Expansion) -> Checked<()> {
        if gap[&Monomial::One].columns == 1
            && let [polynomial, imaginary] = parts(ring, gap, |one| -&one.rows[0][0])?
            && imaginary.is_empty()
        {
            self.signs.push(Sign { polynomial, at_zero: vec![one()] });
        }
        Ok(())
    }
}

impl System<'_> {
    /// Decides the goals on a smaller space, if their signs leave only that.
    pub(super) fn by_signs(&self, goals: &[Signed]) -> Checked<Option<Truth>> {
        let ring = self.ring();
        if !ring.rational {
            return Ok(None);
        }
        let mut conditions = Conditions::default();
        for goal in goals {
            let (left, right, add): (_, _, fn(&mut Conditions, &Ring, &Expansion) -> _) =
                match goal.shape() {
                    Shape::Equation(left, right) => (left, right, Conditions::add_equation),
                    Shape::Disequation(left, right) => (left, right, Conditions::add_disequation),
                    Shape::Inequality(left, right, true) => (left, right, Conditions::add_positive),
                    Shape::Inequality(left, right, false) => {
                        (left, right, Conditions::add_not_positive)
                    }
                    _ => continue,
                };
            if let Some(gap) = self.expand(left, right)? {
                add(&mut conditions, ring, &gap)?;
            }
        }
        let mut equations = self.affine_consequences(&conditions)?;
        if equations.is_empty() {
            conditions.zeros.extend(self.forced_zeros(&conditions.signs)?);
            equations = self.affine_consequences(&conditions)?;
        }
        (!equations.is_empty()).then(|| self.within(equations, goals)).transpose()
    }

    /// The difference of two terms by finite differences, if its degree is at most 2.
    fn expand(&self, left: &Term, right: &Term) -> Checked<Option<Expansion>> {
        let (ring, moving, count) = (self.ring(), self.moving()?, self.directions.len());
        let [left_degree, right_degree] =
            [left, right].map(|side| degree(side, &|id| moving.contains(&id)));
        let degree = left_degree.max(right_degree);
        if degree > 2 || points_within(degree, count) > MAX_POINTS {
            return Ok(None);
        }
        let at = |path: &[usize]| {
            let mut step = Vector::new();
            for &direction in path {
                ring.add_multiple(&mut step, &Number::one(), &self.directions[direction])?;
            }
            self.evaluator.difference(left, right, &self.moved(&Number::one(), &step)?)
        };
        let origin = at(&[])?;
        let slopes: Vec<_> = (0..count).map(|i| Ok(at(&[i])?.minus(&origin))).try_collect()?;
        let mut expansion = Expansion::new();
        for (i, mut slope) in slopes.iter().cloned().enumerate() {
            for j in (i..count).filter(|_| degree == 2) {
                let mut bend = at(&[i, j])?.minus(&origin).minus(&slopes[i]).minus(&slopes[j]);
                if i == j {
                    bend.rows
                        .iter_mut()
                        .flatten()
                        .for_each(|entry| *entry = entry.unscale(integer(2)));
                    slope = slope.minus(&bend);
                }
                expansion.insert(Monomial::Product(i, j), bend);
            }
            expansion.insert(Monomial::Coordinate(i), slope);
        }
        expansion.retain(|_, one| one.rows.iter().flatten().any(|entry| !entry.is_zero()));
        expansion.insert(Monomial::One, origin);
        Ok(Some(expansion))
    }

    /// The affine combinations of the zeros. If a disequation is a combination too, 1 is among them.
    fn affine_consequences(&self, conditions: &Conditions) -> Checked<Vec<Affine>> {
        let (ring, mut echelon) = (self.ring(), Echelon::new());
        for zero in &conditions.zeros {
            echelon.insert(ring, ring.copy(zero)?)?;
        }
        for entries in &conditions.non_zeros {
            let follows = entries.iter().map(|entry| echelon.contains(ring, entry));
            if follows.process_results(|mut each| each.all(|follows| follows))? {
                echelon.insert(ring, one())?;
            }
        }
        let mut equations = Vec::new();
        'rows: for row in echelon.rows() {
            let mut equation = Affine::default();
            for (&monomial, coefficient) in row {
                let value = self.evaluator.number(&coefficient.clone().into())?;
                match monomial {
                    Monomial::Product(..) => continue 'rows,
                    Monomial::Coordinate(at) => _ = equation.slopes.insert(at, value),
                    Monomial::One => equation.constant = value,
                }
            }
            equations.push(equation);
        }
        Ok(equations)
    }

    /// What is zero because one sign, or a sum of two in which a monomial cancels, is never positive.
    fn forced_zeros(&self, signs: &[Sign]) -> Checked<Vec<Polynomial>> {
        let (ring, mut zeros) = (self.ring(), Vec::new());
        let mut examine = |sum: &Polynomial, summands: &[&Sign]| {
            if let Some(gradient) = self.gradient_if_never_positive(sum)? {
                zeros.extend(gradient);
                for sign in summands {
                    for zero in sign.at_zero.iter().chain([&sign.polynomial]) {
                        zeros.push(ring.copy(zero)?);
                    }
                }
            }
            Checked::Ok(())
        };
        for sign in signs {
            examine(&sign.polynomial, &[sign])?;
        }
        // Two equations are not combined: there are many, and elimination has done that.
        for (first, second) in signs.iter().tuple_combinations() {
            ring.spend(1)?;
            if first.at_zero.is_empty() && second.at_zero.is_empty() {
                continue;
            }
            ring.spend(first.polynomial.len())?;
            let opposed = first.polynomial.iter().filter_map(|(monomial, a)| {
                let b = second.polynomial.get(monomial)?;
                (a.is_negative() != b.is_negative()).then(|| (a.abs(), b.abs()))
            });
            for (a, b) in opposed.unique() {
                let sum = ring.combine((&b, &first.polynomial), (&a, &second.polynomial))?;
                examine(&sum, &[first, second])?;
            }
        }
        Ok(zeros)
    }

    /// If `p` is `-y^T G y` for `y = (coordinates, 1)` and a positive matrix `G`: the entries of `G y`.
    fn gradient_if_never_positive(&self, p: &Polynomial) -> Checked<Option<Vec<Polynomial>>> {
        let (ring, last) = (self.ring(), self.directions.len());
        let place = |monomial| match monomial {
            Monomial::Product(i, j) => (i, j),
            Monomial::Coordinate(i) => (i, last),
            Monomial::One => (last, last),
        };
        let coordinate = |i| if i == last { Monomial::One } else { Monomial::Coordinate(i) };
        let square = |i| if i == last { Monomial::One } else { Monomial::Product(i, i) };
        ring.spend(1 + p.len())?;
        let used =
            p.keys().flat_map(|&key| <[_; 2]>::from(place(key))).sorted().dedup().collect_vec();
        // A row of a positive matrix that is not zero has a positive entry on the diagonal.
        if !used.iter().all(|&i| p.get(&square(i)).is_some_and(Number::is_negative)) {
            return Ok(None);
        }
        ring.spend(used.len() * used.len())?;
        let mut gram = Dense::scalar(used.len(), &Entry::zero());
        for (&monomial, coefficient) in p {
            let [i, j] =
                <[_; 2]>::from(place(monomial)).map(|i| used.partition_point(|&own| own < i));
            gram.rows[i][j].re -= coefficient;
            gram.rows[j][i].re -= coefficient;
        }
        let row = |row: &Vec<Entry>| {
            let entries = used.iter().zip(row).filter(|(_, entry)| !entry.is_zero());
            entries.map(|(&i, entry)| (coordinate(i), entry.re.clone())).collect()
        };
        Ok(gram.indefinite(ring)?.is_none().then(|| gram.rows.iter().map(row).collect()))
    }
}
