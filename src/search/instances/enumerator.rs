//! The fair enumeration of Herbrand instances, which makes the search complete.
//!
//! Invariant: whatever an instance brings into being (an object, an operator, a value of a
//! function) is larger than that instance. So there are only ever finitely many instances
//! of each size, and taking the smallest unseen one reaches every instance in the end.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::rule::Choice;
use crate::algebra::{Object, Polynomial, Sort};
use crate::search::solver::{Ansatz, Scalars, Words, each_combination};
use crate::search::state::Ideal;
use crate::search::tuning;

/// Lists choices for some objects, and for operators whose sorts depend on them.
#[derive(Clone, Default)]
pub struct Enumerator {
    /// The choices listed so far. Forks share this set until one of them adds to it.
    seen: Arc<FxHashSet<Arc<Choice>>>,
    /// How often a call has run out of work. Each time doubles the next one's budget.
    shortfalls: u32,
}

impl Enumerator {
    /// The smallest choices not listed before, with their sizes. Each call walks past the
    /// earlier ones again, so the batches grow. `None` if there are no more.
    pub fn next_batch(
        &mut self,
        ideal: &mut Ideal,
        objects: &[Vec<Object>],
        sorts: &dyn Fn(&[Object]) -> Vec<Sort>,
    ) -> Option<Vec<(Choice, u32)>> {
        let limit = ideal.work() + (tuning::FIRST_BATCH << self.shortfalls.min(40));
        let go_on = |ideal: &Ideal| match ideal.work() < limit {
            true => Continue(()),
            false => Break(()),
        };
        let wanted = 1 + self.seen.len() / 8;
        let mut batch = Vec::new();
        for size in 0.. {
            let mut is_last = true;
            for placement in objects.iter().map(|all| all.iter().copied()).multi_cartesian_product()
            {
                ideal.charge(10);

                let own: u32 = placement.iter().map(|&o| ideal.alphabet.object(o).size).sum();
                let Some(left) = u32::checked_sub(size, own) else {
                    is_last = false;
                    continue;
                };
                let mut visit = |values| {
                    let objects = placement.clone();
                    let choice = Choice { objects, values };
                    if !self.seen.contains(&choice) {
                        Arc::make_mut(&mut self.seen).insert(Arc::new(choice.clone()));
                        batch.push((choice, size));
                    }
                    if batch.len() < wanted { Continue(()) } else { Break(()) }
                };
                match each_tuple(ideal, &sorts(&placement), left, &go_on, &mut visit) {
                    Continue(has_larger) => is_last &= !has_larger,
                    Break(()) => {
                        self.shortfalls += u32::from(batch.len() < wanted);
                        return Some(batch);
                    }
                }
            }
            if is_last {
                break;
            }
        }
        (!batch.is_empty()).then_some(batch)
    }
}

/// Visits the tuples of polynomials of one size. Returns whether larger ones may exist.
fn each_tuple(
    ideal: &mut Ideal,
    sorts: &[Sort],
    size: u32,
    go_on: &dyn Fn(&Ideal) -> ControlFlow<()>,
    visit: &mut dyn FnMut(Vec<Polynomial>) -> ControlFlow<()>,
) -> ControlFlow<(), bool> {
    go_on(ideal)?;
    let mut words = Words::new(ideal, sorts, &Ansatz::Terms);
    let mut found = Vec::new();
    while words.next_size().is_some_and(|next| next < size) {
        go_on(ideal)?;
        found.extend(words.advance(ideal));
    }
    if size == 0 {
        visit(vec![Polynomial::zero(); sorts.len()])?;
    }
    let sizes = found.iter().map(|word| word.size).collect_vec();
    let scalars = if ideal.structure.rationals { Scalars::Fractions } else { Scalars::Integers };
    each_combination(&sizes, size, scalars, &mut |combination| {
        ideal.charge(20);
        let Some(combination) = combination else {
            return go_on(ideal);
        };
        let mut terms = vec![Vec::new(); sorts.len()];
        for (position, scalar) in combination {
            let word = &found[*position];
            terms[word.slot].push((word.word.clone(), scalar.clone()));
        }
        visit(terms.into_iter().map(Polynomial::from_terms).collect())
    })?;
    Continue(!found.is_empty() || words.next_size().is_some())
}
