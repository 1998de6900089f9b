//! Names the parts that recipes have in common, as intermediate identities.
//!
//! This is the Re-Pair compression of Larsson and Moffat. Two summands are neighbours if a word
//! cancels between them. The most frequent pairs of neighbours, up to common cofactors and
//! involutions, become new equations, until no pair occurs twice.
//!
//! Invariant: written out down to the leaves, each recipe stays what it was.

use itertools::Itertools;
use kernel::statement::Sort;
use rustc_hash::FxHashMap;

use super::ledger::{Ledger, signed};
use super::recipe::{EquationId, Multiple, Recipe, Summand};
use crate::algebra::{Coefficient, Word, concatenate};
use crate::stop::Limits;

/// Two multiples that stand for their sum, or for their difference if the flag is set.
type Pair = (Multiple, Multiple, bool);

/// An occurrence of a pair: the summands at `positions` add up to `whole`, a multiple of the pair.
struct Occurrence {
    recipe: usize,
    positions: [usize; 2],
    whole: Summand,
}

/// Factors the recipes of the equations `ids`.
pub fn factor(ledger: &mut Ledger, ids: &[EquationId], limits: &Limits) {
    let take = |id: &EquationId| ledger.recipes[id.0].take().unwrap_or_default();
    let mut recipes: Vec<Recipe> = ids.iter().map(take).collect();
    while limits.reached().is_none() && round(ledger, &mut recipes) {}
    for (id, recipe) in ids.iter().zip(recipes) {
        ledger.recipes[id.0] = Some(recipe);
    }
}

/// Replaces the most frequent pairs by new equations. Returns whether there were any.
fn round(ledger: &mut Ledger, recipes: &mut [Recipe]) -> bool {
    let mut pairs: FxHashMap<Pair, Vec<Occurrence>> = FxHashMap::default();
    for (at, recipe) in recipes.iter().enumerate() {
        for positions in neighbours(ledger, recipe) {
            if let Some((pair, whole)) =
                normalise(ledger, positions.map(|position| &recipe[position]))
            {
                pairs.entry(pair).or_default().push(Occurrence { recipe: at, positions, whole });
            }
        }
    }
    let mut pairs = pairs.into_iter().filter(|(_, all)| all.len() > 1).collect_vec();
    pairs.sort_by(|(p, these), (q, those)| {
        let letters =
            |(a, b, _): &Pair| a.left.len() + a.right.len() + b.left.len() + b.right.len();
        (those.len(), letters(p), p).cmp(&(these.len(), letters(q), q))
    });
    let mut is_taken: Vec<Vec<bool>> =
        recipes.iter().map(|recipe| vec![false; recipe.len()]).collect();
    let mut most = 0;
    for (pair, mut occurrences) in pairs {
        // Much rarer pairs wait for a later round, where they may turn out to be part of a larger pair.
        if 3 * occurrences.len() < 2 * most {
            break;
        }
        occurrences.retain(|Occurrence { recipe, positions, .. }| {
            let is_free = positions.iter().all(|&position| !is_taken[*recipe][position]);
            positions.iter().for_each(|&position| is_taken[*recipe][position] |= is_free);
            is_free
        });
        // A pair that is left with one occurrence is not named, so its summands are free again.
        if let [Occurrence { recipe, positions, .. }] = &occurrences[..] {
            positions.iter().for_each(|&position| is_taken[*recipe][position] = false);
        }
        if occurrences.len() < 2 {
            continue;
        }
        most = most.max(occurrences.len());
        let equation = name(ledger, pair);
        for Occurrence { recipe, positions: [first, second], whole: (multiple, scalar) } in
            occurrences
        {
            recipes[recipe][first] = ledger.canonical((Multiple { equation, ..multiple }, scalar));
            recipes[recipe][second].1 = Coefficient::ZERO;
        }
    }
    for recipe in recipes {
        recipe.retain(|(_, scalar)| !scalar.is_zero());
    }
    most > 0
}

/// The pairs of summands between which a word cancels that no other summand has, by position.
fn neighbours(ledger: &Ledger, recipe: &Recipe) -> Vec<[usize; 2]> {
    let mut terms: Vec<(Word, usize, Coefficient)> = Vec::new();
    for (position, (multiple, scalar)) in recipe.iter().enumerate() {
        for (word, own) in ledger.polynomial(multiple.equation, multiple.image).terms() {
            terms.push((
                concatenate(&multiple.left, word, &multiple.right),
                position,
                scalar * own,
            ));
        }
    }
    terms.sort_unstable();
    let pairs = terms.chunk_by(|a, b| a.0 == b.0).filter_map(|alike| match alike {
        [(_, first, a), (_, second, b)] if (a + b).is_zero() => Some([*first, *second]),
        _ => None,
    });
    pairs.sorted_unstable().dedup().collect()
}

/// Writes two summands as a multiple of a canonical pair: common cofactors are split off, and the least
/// image under the involutions is taken. `None` unless their coefficients agree up to sign.
fn normalise(ledger: &Ledger, [(a, x), (b, y)]: [&Summand; 2]) -> Option<(Pair, Summand)> {
    if x.abs() != y.abs() {
        return None;
    }
    let prefix = a.left.iter().zip(&b.left).take_while(|(p, q)| p == q).count();
    let suffix =
        (a.right.iter().rev().zip(b.right.iter().rev())).take_while(|(p, q)| p == q).count();
    let core = |multiple: &Multiple| Multiple {
        left: multiple.left[prefix..].into(),
        right: multiple.right[..multiple.right.len() - suffix].into(),
        ..*multiple
    };
    let cores = [(core(a), x), (core(b), y)];
    let forms = ledger.letters.images.iter().map(|&image| {
        let moved = |(core, scalar): &(Multiple, &Coefficient)| {
            ledger.canonical((core.moved(image, &[], &[]), (*scalar).clone()))
        };
        let mut both = cores.each_ref().map(moved);
        both.sort();
        let [(first, x), (second, y)] = both;
        ((first, second, x != y), image, x)
    });
    let (pair, image, scalar) = forms.min()?;
    let whole = Multiple {
        equation: a.equation,
        image,
        left: a.left[..prefix].into(),
        right: a.right[a.right.len() - suffix..].into(),
    };
    Some((pair, (whole, scalar)))
}

/// Adds the pair to the ledger as a new intermediate identity.
fn name(ledger: &mut Ledger, (first, second, is_difference): Pair) -> EquationId {
    let [own, other] = [&first, &second].map(|multiple| &ledger.equations[multiple.equation.0]);
    let (inner, context) = (first.image.sort(own.sort), own.context.join(other.context));
    let sort = Sort {
        source: (first.right.last())
            .map_or(inner.source, |&letter| ledger.letters.sort(letter).source),
        target: (first.left.first())
            .map_or(inner.target, |&letter| ledger.letters.sort(letter).target),
    };
    let recipe = vec![(first, Coefficient::ONE), (second, signed(Coefficient::ONE, is_difference))];
    ledger.add(&ledger.total(&recipe), sort, context, Some(recipe))
}
