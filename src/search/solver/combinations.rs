//! The linear combinations of a list of things that have one total size.
//!
//! Each term costs the size of its thing and of its coefficient, so there are finitely
//! many combinations of each size, and every combination has a size.

use std::ops::ControlFlow;

use crate::algebra::Coefficient;

/// Positions in the list, decreasing, with their coefficients.
pub type Combination = [(usize, Coefficient)];

/// Which coefficients there are, and how fast their size grows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scalars {
    Integers,
    Fractions,
    /// Integers, whose size grows so fast that sums come before multiples.
    MostlyUnits,
}

/// The coefficients of one size, from 1. Those of size 1 are `1` and `-1`.
fn coefficients(size: u32, scalars: Scalars) -> Vec<Coefficient> {
    let size = i64::from(size);
    let (size, denominators) = match scalars {
        Scalars::Integers => (size, 1),
        Scalars::Fractions => (size, size),
        Scalars::MostlyUnits => (1 + size / 3, i64::from(size == 1 || size % 3 == 0)),
    };
    let magnitudes = (1..=denominators).filter_map(|denominator| {
        let below = Coefficient::from(denominator);
        let value = &Coefficient::from(size + 1 - denominator) / &below;
        (value.denominator() == below).then_some(value)
    });
    magnitudes.flat_map(|value| [value.clone(), -&value]).collect()
}

/// Visits each combination of size `total`, those with fewer terms first. The `sizes`
/// must not decrease. `visit` also gets `None` now and then, so that it can give up.
pub fn each_combination<B>(
    sizes: &[u32],
    total: u32,
    scalars: Scalars,
    visit: &mut dyn FnMut(Option<&Combination>) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let table: Vec<_> = (1..=total).map(|size| coefficients(size, scalars)).collect();
    for terms in 1..=sizes.len().min(total as usize) {
        extend(sizes, &table, (total, terms), &mut Vec::new(), visit)?;
    }
    ControlFlow::Continue(())
}

fn extend<B>(
    sizes: &[u32],
    table: &[Vec<Coefficient>],
    (left, terms): (u32, usize),
    chosen: &mut Vec<(usize, Coefficient)>,
    visit: &mut dyn FnMut(Option<&Combination>) -> ControlFlow<B>,
) -> ControlFlow<B> {
    if terms == 0 {
        return visit(Some(chosen));
    }
    visit(None)?;
    let reserved: u32 = sizes.iter().take(terms - 1).map(|size| size + 1).sum();
    let available = left.saturating_sub(reserved);
    let fitting = sizes.partition_point(|&size| size < available);
    for position in (terms - 1..fitting).rev() {
        let most = available - sizes[position];
        for spent in if terms == 1 { most } else { 1 }..=most {
            for coefficient in &table[spent as usize - 1] {
                chosen.push((position, coefficient.clone()));
                let rest = (left - sizes[position] - spent, terms - 1);
                extend(&sizes[..position], table, rest, chosen, visit)?;
                chosen.pop();
            }
        }
    }
    ControlFlow::Continue(())
}
