//! Makes proofs shorter. Nothing here is trusted: the caller has the result checked again.
//!
//! The logic of a proof stays as it is. Each claim is written out in hypotheses (`flatten`), and a
//! shorter way to it is sought among the words nearby (`graph`, `program`). What the claims then
//! have in common becomes their intermediate identities (`factor`). A long claim is also
//! derived in other ways (`rederive`), and the most promising start is pursued.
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
mod rederive;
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
use recipe::EquationId;
use rules::Spread;

/// The work that [`tidy`] may spend per summand of a proof, and the longest recipe that it writes out.
const TIDY_WORK: usize = 400;
const TIDY_LENGTH: usize = 500;
/// The work that [`shorten`] may spend: a few seconds.
const SHORTEN_WORK: usize = 20_000_000;
/// The most new starts that [`shorten`] tries, and the work after which it tries no more.
const STARTS: usize = 8;
const STARTS_WORK: usize = 7_000_000;
/// A claim with at most this many summands is not derived anew.
const SHORT: usize = 30;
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
    let found = Ledger::new(&steps, &verified, statement.structure)?;
    let mut best = Descent::start(found.clone(), limits);
    let long: Vec<_> = best.lengths().filter(|&(_, length)| length > SHORT).collect();
    let (mut random, mut work) = (fastrand::Rng::with_seed(1), best.flattener.work);
    for _ in 0..STARTS {
        if long.is_empty() || work > STARTS_WORK || limits.reached().is_some() {
            break;
        }
        let mut ledger = found.clone();
        for &(id, _) in &long {
            if work <= STARTS_WORK && limits.reached().is_none() {
                // A completion counts about ten times as much work in the same time.
                work += rederive::rederive(&mut ledger, id, &mut random) as usize / 10;
            }
        }
        let other = Descent::start(ledger, limits);
        work += other.flattener.work;
        if other.total() < best.total() {
            best = other;
        }
    }
    let mut idle = 0;
    while idle < PATIENCE && !best.is_over(limits) {
        let before = best.total();
        best.round(limits);
        idle = if best.total() < before { 0 } else { idle + 1 };
    }
    Some(best.ledger.to_proof())
}

/// The search for short cuts from one derivation.
struct Descent<'a> {
    ledger: Ledger<'a>,
    flattener: Flattener,
    rounds: usize,
}

impl<'a> Descent<'a> {
    /// Goes far enough to be compared with other starts.
    fn start(mut ledger: Ledger<'a>, limits: &Limits) -> Self {
        // Small identities help the path search as short cuts, but linear programs want larger steps.
        let is_rewrite = |id| rules::is_rewrite(ledger.polynomial(id, Image::NONE));
        if !ledger.needed().into_iter().all(is_rewrite) {
            inline::inline(&mut ledger);
        }
        let mut this = Self { flattener: first_round(&ledger, limits), ledger, rounds: 0 };
        this.round(limits);
        this
    }

    fn round(&mut self, limits: &Limits) {
        let spread = SPREADS[self.rounds % SPREADS.len()];
        self.rounds += 1;
        for id in self.ledger.needed() {
            if self.is_over(limits) {
                break;
            }
            self.flattener.flatten(&self.ledger, id, flatten::LONGEST);
            self.flattener.relax(&self.ledger, id, spread, self.rounds, limits);
            self.flattener.reroute(&self.ledger, id, spread, 4 * self.rounds);
        }
        adopt(&mut self.ledger, &self.flattener, limits);
    }

    fn is_over(&self, limits: &Limits) -> bool {
        self.flattener.work > SHORTEN_WORK || limits.reached().is_some()
    }

    /// Each claim with its number of summands.
    fn lengths(&self) -> impl Iterator<Item = (EquationId, usize)> {
        let length = |id| self.flattener.length(id).unwrap_or(flatten::LONGEST);
        self.ledger.claims.iter().map(move |&(id, _)| (id, length(id)))
    }

    fn total(&self) -> usize {
        self.lengths().map(|(_, length)| length).sum()
    }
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
