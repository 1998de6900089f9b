//! Writes an intermediate identity into the recipes that use it, unless it saves summands.

use kernel::statement::Sort;

use super::ledger::Ledger;
use super::recipe::{EquationId, substitute};

/// An identity with more summands stays a step of its own even if it is used once, to help the reader.
const LONGEST: usize = 24;

pub fn inline(ledger: &mut Ledger) {
    let order = ledger.needed();
    let mut uses = vec![0_usize; ledger.equations.len()];
    for (multiple, _) in order.iter().flat_map(|id| &ledger.recipes[id.0]).flatten() {
        uses[multiple.equation.0] += 1;
    }
    let mut is_claim = vec![false; uses.len()];
    for (claim, _) in &ledger.claims {
        is_claim[claim.0] = true;
    }
    let mut is_inlined = vec![false; uses.len()];
    for id in order {
        let mut summands = Vec::new();
        for summand in ledger.recipes[id.0].take().unwrap_or_default() {
            let premise = summand.0.equation.0;
            match ledger.recipes[premise].as_ref().filter(|_| is_inlined[premise]) {
                Some(recipe) => summands.extend(substitute(&summand, recipe)),
                None => summands.push(summand),
            }
        }
        let recipe = ledger.tidy(summands);
        let (size, uses) = (recipe.len(), uses[id.0]);
        // Inlining costs `uses * size` summands, and keeping the identity costs `uses + size`.
        let is_cheap =
            size <= 1 || !is_claim[id.0] && size <= LONGEST && uses * size <= uses + size;
        // A scalar multiplies any word, but the summands that give it do not fit into every word.
        let is_scalar = |id: EquationId| ledger.equations[id.0].sort == Sort::SCALAR;
        let fits =
            !is_scalar(id) || recipe.iter().all(|(multiple, _)| is_scalar(multiple.equation));
        is_inlined[id.0] = is_cheap && fits;
        ledger.recipes[id.0] = Some(recipe);
    }
}
