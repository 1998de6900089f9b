//! Writes each calculated equation out in leaves, and looks for a shorter way to the same total.
//!
//! Equations are taken from the bottom up, so each starts from premises that are already short,
//! and each becomes a short cut for the search in the others.
//!
//! Invariant: a flat recipe adds up to its equation, and is never replaced by a longer one.

use fastrand::Rng;

use super::graph::Graph;
use super::ledger::{Context, Ledger};
use super::letters::Image;
use super::program::Program;
use super::recipe::{EquationId, Recipe, Summand, substitute};
use super::rules::{Price, Rules, Spread, is_rewrite};
use crate::algebra::concatenate;
use crate::stop::Limits;

/// The most summands that a recipe may have when it is written out in leaves.
pub const LONGEST: usize = 20_000;
/// A longer recipe gets no more effort than one of this length, and seeds no linear program.
const LONG: usize = 300;
/// The most entries in the matrix of a linear program, for each unit of effort.
const LARGEST_PROGRAM: usize = 10_000;
/// A recipe with a longer word is not written out: an exponent in the thousands would fill the memory.
const LONGEST_WORD: usize = 200;
/// A written-out recipe may have this many terms in all for each summand that it is allowed.
const TERMS_A_SUMMAND: usize = 8;

pub struct Flattener {
    /// For each equation, its recipe in leaves, if that is short enough to keep.
    flat: Vec<Option<Recipe>>,
    rules: Rules,
    random: Rng,
    /// Roughly the number of rewrites that have been looked at.
    pub work: usize,
}

fn is_path(ledger: &Ledger, (multiple, _): &Summand) -> bool {
    is_rewrite(ledger.polynomial(multiple.equation, multiple.image))
}

impl Flattener {
    pub fn new(ledger: &Ledger) -> Self {
        Self { flat: Vec::new(), rules: Rules::new(ledger), random: Rng::with_seed(1), work: 0 }
    }

    pub fn recipe(&self, id: EquationId) -> Option<&Recipe> {
        self.flat.get(id.0)?.as_ref()
    }

    pub fn length(&self, id: EquationId) -> Option<usize> {
        self.recipe(id).map(Vec::len)
    }

    /// Expands `recipe` in leaves. `None` if it exceeds `most` summands, or is otherwise too large.
    fn written_out(&mut self, ledger: &Ledger, recipe: &[Summand], most: usize) -> Option<Recipe> {
        let length =
            |id: EquationId| ledger.recipes[id.0].as_ref().map_or(Some(1), |_| self.length(id));
        let lengths = recipe.iter().map(|(multiple, _)| length(multiple.equation));
        let length = lengths.sum::<Option<usize>>().filter(|&length| length <= most)?;
        self.work += 4 * length;
        let mut summands = Vec::with_capacity(length);
        for summand in recipe {
            match self.recipe(summand.0.equation) {
                Some(inner) => summands.extend(substitute(summand, inner)),
                None => summands.push(summand.clone()),
            }
        }
        let mut terms = 0;
        for (multiple, _) in &summands {
            let own = ledger.polynomial(multiple.equation, multiple.image);
            if multiple.left.len() + own.degree() + multiple.right.len() > LONGEST_WORD {
                return None;
            }
            terms += own.terms().len();
        }
        self.work += terms;
        (terms <= TERMS_A_SUMMAND * most).then(|| ledger.tidy(summands))
    }

    /// Makes `recipe` the flat recipe of `id` and a short cut, unless `id` has a shorter one.
    fn keep(&mut self, ledger: &Ledger, id: EquationId, recipe: Recipe) {
        if self.length(id).is_some_and(|length| length < recipe.len()) {
            return;
        }
        let contexts =
            recipe.iter().map(|(multiple, _)| ledger.equations[multiple.equation.0].context);
        let context = contexts.fold(Context::EVERYWHERE, Context::join);
        // A short cut costs at least 2, so that the search prefers a leaf to a multiple of it.
        let cost = recipe.len().max(2) as u32;
        self.rules.offer(ledger, id, Price { cost, context });
        self.flat.resize(ledger.equations.len(), None);
        self.flat[id.0] = Some(recipe);
    }

    /// Like [`Self::keep`] for the result of a search, which may be wrong and so is added up first.
    fn consider(&mut self, ledger: &Ledger, id: EquationId, found: &[Summand]) {
        let recipe = self.written_out(ledger, found, LONGEST);
        if let Some(recipe) =
            recipe.filter(|new| ledger.total(new) == *ledger.polynomial(id, Image::NONE))
        {
            self.keep(ledger, id, recipe);
        }
    }

    /// Writes the ledger's recipe for `id` out in leaves, from the flat recipes of its premises.
    pub fn flatten(&mut self, ledger: &Ledger, id: EquationId, most: usize) {
        let own = ledger.recipes[id.0].as_ref();
        if let Some(recipe) = own.and_then(|own| self.written_out(ledger, own, most)) {
            self.keep(ledger, id, recipe);
        }
    }

    /// Replaces the rewrites in `id`'s recipe by shortest paths, exploring `effort` words for each.
    pub fn reroute(&mut self, ledger: &Ledger, id: EquationId, spread: Spread, effort: usize) {
        let Some(Some(recipe)) = self.flat.get(id.0) else {
            return;
        };
        let equation = &ledger.equations[id.0];
        let is_free = |summand: &&Summand| {
            is_path(ledger, summand)
                && self.rules.cost(summand.0.equation, equation.context).is_some()
        };
        let (rewrites, others): (Vec<&Summand>, Vec<&Summand>) = recipe.iter().partition(is_free);
        if rewrites.len() <= 2 {
            return;
        }
        let seeds = rewrites.iter().flat_map(|(multiple, _)| {
            let terms = ledger.polynomial(multiple.equation, multiple.image).terms().iter();
            terms.map(|(word, _)| concatenate(&multiple.left, word, &multiple.right))
        });
        let mut graph =
            Graph::new(&self.rules, &ledger.letters, equation, spread, &mut self.random);
        graph.explore(seeds, effort * rewrites.len().min(LONG));
        let paths = graph
            .route(&(ledger.polynomial(id, Image::NONE) - &ledger.total(others.iter().copied())));
        self.work += graph.work;
        if let Some(mut found) = paths {
            found.extend(others.into_iter().cloned());
            self.consider(ledger, id, &found);
        }
    }

    /// Looks for a shorter recipe by linear programming, unless this one is tiny or all rewrites.
    pub fn relax(
        &mut self,
        ledger: &Ledger,
        id: EquationId,
        spread: Spread,
        effort: usize,
        limits: &Limits,
    ) {
        let flat = self.flat.get(id.0).and_then(Option::as_ref);
        let is_done = flat.is_some_and(|flat| {
            flat.len() <= 2 || flat.iter().all(|summand| is_path(ledger, summand))
        });
        if is_done || ledger.polynomial(id, Image::NONE).degree() > LONGEST_WORD {
            return;
        }
        let mut program = Program::new(ledger, &self.rules, id, spread, &mut self.random);
        let seeds = ledger.recipes[id.0].iter().chain(flat.filter(|flat| flat.len() <= LONG));
        for (multiple, _) in seeds.flatten() {
            program.add(multiple, 0);
        }
        let largest = LARGEST_PROGRAM * (effort + 1).min(6);
        program.explore((100 * effort * flat.map_or(LONG, Vec::len)).min(largest));
        let is_small = program.work <= 2 * largest;
        let found = is_small.then(|| program.solve(limits.remaining())).flatten();
        self.work += program.work;
        if let Some(found) = found {
            self.consider(ledger, id, &found);
        }
    }
}
