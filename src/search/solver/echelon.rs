//! Exact sparse elimination, one vector at a time, over the integers or the rationals.
//!
//! Invariant: at most one stored row leads at each coordinate, and the rows span exactly
//! what has been inserted: over the integers, two leads are merged by a unimodular step.

use std::cmp::Ordering;

use crate::algebra::Coefficient;

/// Non-zero entries by increasing coordinate. The last one leads.
pub type Vector = Vec<(u32, Coefficient)>;

#[derive(Clone, Default)]
pub struct Row {
    pub value: Vector,
    /// The combination of inserted vectors that gives `value`.
    pub source: Vector,
}

#[derive(Default)]
pub struct Echelon {
    fractions: bool,
    rows: Vec<Option<Row>>,
    /// Work since the owner last took it.
    pub work: usize,
}

/// `a + scalar * b`.
fn add_multiple(a: Vector, scalar: &Coefficient, b: &Vector) -> Vector {
    if scalar.is_zero() || b.is_empty() {
        return a;
    }
    let mut sum = Vec::with_capacity(a.len() + b.len());
    let mut b = b.iter().peekable();
    for (at, mut value) in a {
        while let Some((other, entry)) = b.peek() {
            match other.cmp(&at) {
                Ordering::Less => sum.push((*other, scalar * entry)),
                Ordering::Equal => value = &value + &(scalar * entry),
                Ordering::Greater => break,
            }
            b.next();
        }
        if !value.is_zero() {
            sum.push((at, value));
        }
    }
    sum.extend(b.map(|(at, entry)| (*at, scalar * entry)));
    sum
}

impl Row {
    /// Returns the work that it took.
    fn add_multiple(&mut self, scalar: &Coefficient, other: &Row) -> usize {
        self.value = add_multiple(std::mem::take(&mut self.value), scalar, &other.value);
        self.source = add_multiple(std::mem::take(&mut self.source), scalar, &other.source);
        let entries = self.value.len() + self.source.len() + other.value.len();
        let is_small = scalar.is_integer() && scalar.bits() < 32;
        6 + entries * if is_small { 1 } else { 12 + scalar.bits() / 8 }
    }
}

impl Echelon {
    pub fn new(fractions: bool) -> Self {
        Self { fractions, ..Self::default() }
    }

    /// Subtracts stored rows for as long as they cancel the lead of `row`.
    pub fn reduce(&mut self, row: &mut Row) {
        while let Some((at, lead)) = row.value.last() {
            let Some(Some(pivot)) = self.rows.get(*at as usize) else {
                return;
            };
            let quotient = lead / &pivot.value[pivot.value.len() - 1].1;
            if !self.fractions && !quotient.is_integer() {
                return;
            }
            self.work += row.add_multiple(&-&quotient, pivot);
        }
    }

    /// Adds `row`. If that gives a combination whose value is zero, returns its source.
    pub fn insert(&mut self, mut row: Row) -> Option<Vector> {
        loop {
            self.reduce(&mut row);
            let Some((at, lead)) = row.value.last().cloned() else {
                return Some(row.source);
            };
            if self.rows.len() <= at as usize {
                self.rows.resize(at as usize + 1, None);
            }
            let slot = &mut self.rows[at as usize];
            let Some(pivot) = slot.take() else {
                *slot = Some(row);
                return None;
            };
            let other = &pivot.value[pivot.value.len() - 1].1;
            let (gcd, s, t) = lead.extended_gcd(other);
            let (mut merged, mut rest) = (Row::default(), Row::default());
            self.work += merged.add_multiple(&s, &row) + merged.add_multiple(&t, &pivot);
            self.work += rest.add_multiple(&(other / &gcd), &row);
            self.work += rest.add_multiple(&-&(&lead / &gcd), &pivot);
            *slot = Some(merged);
            row = rest;
        }
    }
}
