//! Makes proofs shorter. Nothing here is trusted: the caller has the result checked again.
//!
//! The logic of a proof stays as it is. Each claim is written out in hypotheses (`flatten`), and a
//! shorter way to it is sought among the words nearby (`graph`, `program`). What the claims then
//! have in common becomes their intermediate identities (`factor`).
//!
//! Budgets count work, so the result depends on the clock only if a limit is reached.

mod factor;
mod flatten;
mod graph;
mod inline;
mod ledger;
mod letters;
mod logic;

mod program;
mod prune;
mod recipe;
mod rules;
#[cfg(test)]
mod tests;
mod trie;

use kernel::proof::fact::Content;
use kernel::proof::{Proof, Verified, replay};
use kernel::statement::{ObjectId, Sort};

use crate::stop::Limits;
use flatten::Flattener;
use ledger::Ledger;
use letters::Image;
use rules::Spread;

/// The work that [`tidy`] may spend per summand of a proof, and the longest recipe that it writes out.
const TIDY_WORK: usize = 400;
const TIDY_LENGTH: usize = 500;
/// The work that [`shorten`] may spend: a few seconds.
const SHORTEN_WORK: usize = 20_000_000;
/// [`shorten`] stops after this many rounds in a row that gain nothing.
const PATIENCE: usize = SPREADS.len() + 1;

/// The rounds take these strategies in turn, since each finds short cuts that the others miss.
const SPREADS: [Spread; 4] = [
    Spread { step: 8, noise: 3, prefers_short_seeds: true, lengthens: false },
    Spread { step: 6, noise: 3, prefers_short_seeds: false, lengthens: false },
    Spread { step: 8, noise: 3, prefers_short_seeds: true, lengthens: true },
    Spread { step: 10, noise: 8, prefers_short_seeds: false, lengthens: false },
];

/// Shortens a proof cheaply, with work in proportion to its size.
pub fn tidy(verified: &Verified, limits: &Limits) -> Option<Proof> {
    let (statement, proof) = (verified.statement(), verified.proof());
    let steps = logic::share(&proof.steps);
    let mut ledger = Ledger::new(&steps, verified, statement.structure)?;
    inline::inline(&mut ledger);
    if has_scalars(verified) {
        return Some(ledger.to_proof());
    }
    let (size, recipes) = (ledger.size(), ledger.recipes.clone());
    let flattener = first_round(&ledger, limits);
    adopt(&mut ledger, &flattener, limits);
    // Shorter identities are worth at most an eighth more summands in the whole proof.
    if 8 * ledger.size() > 9 * size {
        ledger.recipes[..recipes.len()].clone_from_slice(&recipes);
    }
    Some(ledger.to_proof())
}

/// Searches for the shortest identities, in rounds of growing effort.
pub fn shorten(verified: &Verified, lemmas: &[String], limits: &Limits) -> Option<Proof> {
    if has_scalars(verified) {
        return tidy(verified, limits);
    }
    let (statement, unfolded) = (verified.statement(), logic::unfold(verified));
    let verified = replay(statement, &unfolded, lemmas).ok()?;
    let steps = logic::share(&unfolded.steps);
    let mut ledger = Ledger::new(&steps, &verified, statement.structure)?;
    // Small identities help the path search as short cuts, but linear programs want larger steps.
    let is_rewrite = |id| rules::is_rewrite(ledger.polynomial(id, Image::NONE));
    if !ledger.needed().into_iter().all(is_rewrite) {
        inline::inline(&mut ledger);
    }
    let mut flattener = first_round(&ledger, limits);
    let is_over =
        |flattener: &Flattener| flattener.work > SHORTEN_WORK || limits.reached().is_some();
    let (mut best, mut idle) = (usize::MAX, 0);
    for (round, &spread) in (1..).zip(SPREADS.iter().cycle()) {
        for id in ledger.needed() {
            if is_over(&flattener) {
                break;
            }
            flattener.flatten(&ledger, id, flatten::LONGEST);
            flattener.relax(&ledger, id, spread, round, limits);
            flattener.reroute(&ledger, id, spread, 4 * round);
        }
        adopt(&mut ledger, &flattener, limits);
        let total = ledger
            .claims
            .iter()
            .map(|&(id, _)| flattener.length(id).unwrap_or(flatten::LONGEST))
            .sum();
        (best, idle) = if total < best { (total, 0) } else { (best, idle + 1) };
        if idle == PATIENCE || is_over(&flattener) {
            break;
        }
    }
    Some(ledger.to_proof())
}

/// Whether words may have scalar factors. Those commute, which the search for short cuts does not know.
fn has_scalars(verified: &Verified) -> bool {
    let mut sorts = verified.vocabulary().operators.iter().map(|operator| operator.sort);
    sorts.any(|sort| sort.source == ObjectId::UNIT || sort.target == ObjectId::UNIT)
        || verified
            .lines()
            .iter()
            .any(|line| matches!(line.fact.content, Content::Equation(_, Sort::SCALAR)))
}

/// Writes out and reroutes each needed equation once, with little effort and no randomness.
fn first_round(ledger: &Ledger, limits: &Limits) -> Flattener {
    let mut flattener = Flattener::new(ledger);
    let allowed = TIDY_WORK * ledger.size();
    for id in ledger.needed() {
        if flattener.work > allowed || limits.reached().is_some() {
            break;
        }
        flattener.flatten(ledger, id, TIDY_LENGTH);
        flattener.reroute(ledger, id, Spread { noise: 0, ..SPREADS[0] }, 1);
    }
    flattener
}

/// Gives the claims their flat recipes, broken into intermediate identities.
fn adopt(ledger: &mut Ledger, flattener: &Flattener, limits: &Limits) {
    let mut flat = Vec::new();
    for &(id, _) in &ledger.claims {
        if let Some(recipe) = flattener.recipe(id) {
            ledger.recipes[id.0] = Some(recipe.clone());
            flat.push(id);
        }
    }
    factor::factor(ledger, &flat, limits);
    inline::inline(ledger);
}
