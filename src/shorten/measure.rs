//! How long the identities of a proof are when written out in terms of the hypotheses.

use super::prune::premises;
use crate::certificate::proof::{Proof, Step};

const LONGEST: usize = 100_000;

/// Whether a step only calculates: it combines equations, or applies an involution to one.
pub fn is_calculation(step: &Step) -> bool {
    matches!(step, Step::Cofactors { .. } | Step::Image { .. })
}

/// The most summands in a claim, once each premise that is itself a calculation is replaced by its
/// summands. A claim is an equation that a step other than a calculation uses. `None` past 100,000.
pub fn longest_identity(proof: &Proof) -> Option<usize> {
    let mut lengths: Vec<usize> = Vec::with_capacity(proof.steps.len());
    let mut longest = 0;
    for step in &proof.steps {
        let premises = premises(step).into_iter();
        lengths.push(if is_calculation(step) {
            premises.fold(0, |sum, premise| lengths[premise].saturating_add(sum))
        } else {
            let claims = premises.filter(|&claim| is_calculation(&proof.steps[claim]));
            longest = claims.map(|claim| lengths[claim]).fold(longest, usize::max);
            1
        });
    }
    (longest <= LONGEST).then_some(longest)
}
