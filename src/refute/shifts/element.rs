//! Combinations of the `S^m S^*^n`, and terms that are affine in unknown operators.
//!
//! An equation for the unknowns is refuted as the checker does it: by the entries in the top
//! left corner of its infinite matrix, or by its symbol near 1.

use std::collections::BTreeMap;

use itertools::iproduct;
use kernel::counterexample::CORNER;
use kernel::statement::{Algebra, FunctionId, Involution, ObjectId, Sort, Term, VariableId, power};
use num_rational::BigRational;
use rustc_hash::FxHashMap;

use crate::refute::echelon::{eliminate, first_column};
use crate::refute::ring::Ring;

const MAX_DEGREE: usize = 256;

/// `(m, n)` for `S^m S^*^n`.
pub type Powers = (usize, usize);

/// An operator, or an unknown between two operators.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Monomial {
    pub left: Powers,
    unknown: Option<Unknown>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Unknown {
    variable: VariableId,
    is_transposed: bool,
    right: Powers,
}

/// A linear combination of monomials. No coefficient is zero.
#[derive(Clone, Default, PartialEq)]
pub struct Element(pub BTreeMap<Monomial, i64>);

fn compose((a, b): Powers, (c, d): Powers) -> Option<Powers> {
    let (m, n) = (a + c - b.min(c), b + d - b.min(c));
    (m + n <= MAX_DEGREE).then_some((m, n))
}

impl Monomial {
    pub fn known(left: Powers) -> Self {
        let unknown = None;
        Self { left, unknown }
    }

    fn times(mut self, other: Self) -> Option<Self> {
        match (&mut self.unknown, other.unknown) {
            (None, unknown) => {
                (self.left, self.unknown) = (compose(self.left, other.left)?, unknown)
            }
            (Some(unknown), None) => unknown.right = compose(unknown.right, other.left)?,
            (Some(_), Some(_)) => return None,
        }
        Some(self)
    }

    fn transposed(mut self) -> Self {
        let flip = |(m, n)| (n, m);
        self.left = flip(self.left);
        if let Some(unknown) = &mut self.unknown {
            (self.left, unknown.right) = (flip(unknown.right), self.left);
            unknown.is_transposed = !unknown.is_transposed;
        }
        self
    }
}

impl Element {
    fn monomial(monomial: Monomial, coefficient: i64) -> Self {
        Self((coefficient != 0).then_some((monomial, coefficient)).into_iter().collect())
    }

    pub fn add(&mut self, ring: &Ring, monomial: Monomial, coefficient: i64) {
        ring.charge(40);
        let before = self.0.remove(&monomial).unwrap_or(0);
        let total = ring.reduce(i128::from(before) + i128::from(coefficient));
        self.0.extend((total != 0).then_some((monomial, total)));
    }

    /// The coefficient of the identity.
    pub fn constant(&self) -> i64 {
        self.0.get(&Monomial::known((0, 0))).copied().unwrap_or(0)
    }

    pub fn plus(mut self, ring: &Ring, factor: i64, other: &Self) -> Self {
        for (&monomial, &coefficient) in &other.0 {
            self.add(ring, monomial, ring.multiply(factor, coefficient));
        }
        self
    }

    fn times(&self, ring: &Ring, right: &Self) -> Option<Self> {
        let mut product = Self::default();
        for ((u, &a), (&v, &b)) in iproduct!(&self.0, &right.0) {
            let monomial = u.times(v).filter(|_| !ring.is_spent())?;
            product.add(ring, monomial, ring.multiply(a, b));
        }
        Some(product)
    }

    /// Evaluates a term, with the variables that have no value as unknowns. Returns `None` if the
    /// term is not affine in them, or calls a function.
    pub fn of(ring: &Ring, values: &BTreeMap<VariableId, Self>, term: &Term) -> Option<Self> {
        Values { ring, values }.evaluate(term).ok()
    }
}

/// An entry of an unknown's matrix or, with no second index, a coefficient of its symbol.
type Column = (VariableId, usize, Option<usize>);
/// A linear equation, as a sum of terms that must be zero. The terms with no column are constants.
type Equation = Vec<(Option<Column>, i64)>;

impl Element {
    fn entry(&self, i: usize, j: usize) -> Equation {
        let terms = self.0.iter().filter_map(|(monomial, &coefficient)| {
            let i = i.checked_sub(monomial.left.0)? + monomial.left.1;
            let Some(unknown) = monomial.unknown else {
                return (i == j).then_some((None, coefficient));
            };
            let j = j.checked_sub(unknown.right.1)? + unknown.right.0;
            let (i, j) = if unknown.is_transposed { (j, i) } else { (i, j) };
            Some((Some((unknown.variable, i, Some(j))), coefficient))
        });
        terms.collect()
    }

    fn moment(&self, ring: &Ring, order: u32) -> Equation {
        let exponent = |(m, n): Powers| m as i64 - n as i64;
        let mut terms = Vec::new();
        for (monomial, &coefficient) in &self.0 {
            let weighted =
                |rest: i64| ring.multiply(coefficient, (exponent(monomial.left) + rest).pow(order));
            let Some(unknown) = monomial.unknown else {
                terms.push((None, weighted(0)));
                continue;
            };
            let sign = if unknown.is_transposed { -1 } else { 1 };
            terms.extend((0..CORNER).map(|power| {
                let column = (unknown.variable, power, None);
                (Some(column), weighted(exponent(unknown.right) + sign * power as i64))
            }));
        }
        terms
    }
}

/// Whether the symbols or the corners show that the elements cannot all be zero.
pub fn is_contradictory(ring: &Ring, elements: &[Element]) -> bool {
    let terms: usize = elements.iter().map(|element| 2 + element.0.len()).sum();
    ring.charge(40 * CORNER * CORNER * terms);
    let moments = iproduct!(elements, 0..CORNER).map(|(x, order)| x.moment(ring, order as u32));
    let entries = iproduct!(elements, 0..CORNER, 0..CORNER).map(|(x, i, j)| x.entry(i, j));
    !ring.is_spent()
        && (is_inconsistent(ring, moments.collect()) || is_inconsistent(ring, entries.collect()))
}

fn is_inconsistent(ring: &Ring, equations: Vec<Equation>) -> bool {
    let mut columns = FxHashMap::default();
    for column in equations.iter().flatten().filter_map(|(column, _)| *column) {
        let next = columns.len();
        columns.entry(column).or_insert(next);
    }
    let constant = columns.len();
    ring.charge(equations.len() * (40 + constant));
    if ring.is_spent() {
        return false;
    }
    let dense = |terms: Equation| {
        let mut row = vec![0; constant + 1];
        for (column, coefficient) in terms {
            let at = column.map_or(constant, |column| columns[&column]);
            ring.add_multiple(&mut row[at..=at], coefficient, &[1]);
        }
        row
    };
    let mut rows = equations.into_iter().map(dense).collect();
    eliminate(ring, &mut rows);
    !ring.is_spent() && rows.last().is_some_and(|row| first_column(row) == constant)
}

/// Evaluates terms as affine maps of the variables that have no value, and fails on other terms.
struct Values<'a> {
    ring: &'a Ring,
    values: &'a BTreeMap<VariableId, Element>,
}

impl Algebra for Values<'_> {
    type Value = Element;
    type Error = ();

    fn enter(&mut self) -> Result<(), ()> {
        self.ring.charge(50);
        Ok(())
    }

    fn variable(&mut self, variable: VariableId) -> Result<Element, ()> {
        let unknown = Some(Unknown { variable, is_transposed: false, right: (0, 0) });
        let itself = || Element::monomial(Monomial { left: (0, 0), unknown }, 1);
        Ok(self.values.get(&variable).cloned().unwrap_or_else(itself))
    }

    fn zero(&mut self, _: Sort) -> Result<Element, ()> {
        Ok(Element::default())
    }

    fn identity(&mut self, _: ObjectId) -> Result<Element, ()> {
        Ok(Element::monomial(Monomial::known((0, 0)), 1))
    }

    fn apply(&mut self, _: FunctionId, _: &[Term]) -> Result<Element, ()> {
        Err(())
    }

    fn operation(&mut self, term: &Term) -> Result<Element, ()> {
        let (Term::Multiple(parts) | Term::Raised(parts)) = term else {
            return Err(());
        };
        let (first, second) = (self.evaluate(&parts[0])?, self.evaluate(&parts[1])?);
        match term {
            Term::Multiple(_) => self.multiply(&first, &second),
            _ if second.0.keys().any(|monomial| monomial.unknown.is_some()) => Err(()),
            _ if second.0.is_empty() => Ok(Element::monomial(Monomial::known((0, 0)), 1)),
            _ => power(self, first, second.constant().try_into().map_err(drop)?),
        }
    }

    fn image(&mut self, involution: Involution, of: Element) -> Result<Element, ()> {
        let image = |monomial: Monomial| {
            if involution.reverses() { monomial.transposed() } else { monomial }
        };
        Ok(Element(of.0.into_iter().map(|(monomial, c)| (image(monomial), c)).collect()))
    }

    fn scale(&mut self, factor: &BigRational, of: Element) -> Result<Element, ()> {
        Ok(Element::default().plus(self.ring, self.ring.scalar(factor), &of))
    }

    fn sum(&mut self, summands: Vec<Element>) -> Result<Element, ()> {
        Ok((summands.iter()).fold(Element::default(), |sum, next| sum.plus(self.ring, 1, next)))
    }

    fn multiply(&mut self, left: &Element, right: &Element) -> Result<Element, ()> {
        left.times(self.ring, right).ok_or(())
    }
}
