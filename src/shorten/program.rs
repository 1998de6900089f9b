//! The cheapest recipe for an equation from the multiples near a known one, by linear programming.
//!
//! As in Hofstadler and Verron, *Short proofs of ideal membership* (2023), we minimise the sum of
//! the sizes of the coefficients, which favours few summands. There is one constraint for each
//! word. The solver works in floating point, so its answer is only a proposal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

use fastrand::Rng;
use microlp::{ComparisonOp, OptimizationDirection, Problem, SolveOptions};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ledger::Ledger;
use super::letters::Image;
use super::recipe::{EquationId, Multiple, Recipe};
use super::rules::{LETTER, Rules, Spread};
use crate::algebra::{Coefficient, Word, concatenate};

/// Larger coefficients are beyond the precision of the solver.
const LARGEST: i64 = 100_000;

struct Column {
    multiple: Multiple,
    cost: u32,
    /// The multiple's terms, each as the row of its word and its coefficient.
    entries: Vec<(usize, f64)>,
}

pub struct Program<'a> {
    ledger: &'a Ledger<'a>,
    rules: &'a Rules,
    claim: EquationId,
    spread: Spread,
    random: &'a mut Rng,
    /// The word of each row.
    words: Vec<Word>,
    rows: FxHashMap<Word, usize>,
    columns: Vec<Column>,
    multiples: FxHashSet<Multiple>,
    /// The rows whose multiples have not been added, with the least urgency value first.
    frontier: BinaryHeap<Reverse<(i32, usize)>>,
    /// A measure of the time taken.
    pub work: usize,
}

fn float(scalar: &Coefficient) -> Option<f64> {
    scalar.to_i64().filter(|small| (-LARGEST..=LARGEST).contains(small)).map(|small| small as f64)
}

impl<'a> Program<'a> {
    pub fn new(
        ledger: &'a Ledger<'a>,
        rules: &'a Rules,
        claim: EquationId,
        spread: Spread,
        random: &'a mut Rng,
    ) -> Self {
        Self {
            ledger,
            rules,
            claim,
            spread,
            random,
            words: Vec::new(),
            rows: FxHashMap::default(),
            columns: Vec::new(),
            multiples: FxHashSet::default(),
            frontier: BinaryHeap::new(),
            work: 0,
        }
    }

    fn row(&mut self, word: Word, urgency: i32) -> usize {
        *self.rows.entry(word).or_insert_with_key(|word| {
            let noise = self.random.u8(..=self.spread.noise);
            self.frontier.push(Reverse((
                urgency + LETTER * word.len() as i32 + i32::from(noise),
                self.words.len(),
            )));
            self.words.push(word.clone());
            self.words.len() - 1
        })
    }

    /// Adds a multiple as a column. Its new words join the frontier, ranked by `distance` and length.
    pub fn add(&mut self, multiple: &Multiple, distance: i32) -> Option<()> {
        let ledger = self.ledger;
        let cost = self.rules.cost(multiple.equation, ledger.equations[self.claim.0].context)?;
        if self.multiples.insert(multiple.clone()) {
            let terms = ledger.polynomial(multiple.equation, multiple.image).terms().iter();
            let entries = terms.map(|(word, scalar)| {
                let word = concatenate(&multiple.left, word, &multiple.right);
                Some((self.row(word, distance), float(scalar)?))
            });
            let entries: Vec<_> = entries.collect::<Option<_>>()?;
            self.work += entries.len();
            self.columns.push(Column { multiple: multiple.clone(), cost, entries });
        }
        Some(())
    }

    /// Adds the multiples that contain the frontier's words, until there are `most_entries` entries.
    pub fn explore(&mut self, most_entries: usize) {
        let (ledger, rules) = (self.ledger, self.rules);
        let claim = &ledger.equations[self.claim.0];
        while self.work < most_entries
            && let Some(Reverse((urgency, row))) = self.frontier.pop()
        {
            let word = self.words[row].clone();
            let distance = urgency - LETTER * word.len() as i32;
            for position in 0..=word.len() {
                let (left, rest) = word.split_at(position);
                let object = ledger.letters.object_after(left, claim.sort);
                for handle in rules.handles.prefixes(rest).filter(|handle| handle.fits(object)) {
                    let Some(cost) = rules.cost(handle.equation, claim.context) else {
                        continue;
                    };
                    let (left, right) = (left.into(), rest[handle.length..].into());
                    let multiple =
                        Multiple { equation: handle.equation, image: handle.image, left, right };
                    self.add(&multiple, distance + self.spread.distance(cost));
                }
            }
        }
    }

    /// Presolve: the columns left after repeatedly dropping one that is alone in a row with goal 0.
    fn core(&self, goal: &[f64]) -> Vec<&Column> {
        // For each row, how many columns are left in it, and the `xor` of their positions.
        let mut rows = vec![(0_usize, 0_usize); goal.len()];
        for (at, column) in self.columns.iter().enumerate() {
            for &(row, _) in &column.entries {
                rows[row] = (rows[row].0 + 1, rows[row].1 ^ at);
            }
        }
        let mut is_left = vec![true; self.columns.len()];
        let mut pending: Vec<usize> = (0..goal.len()).collect();
        while let Some(row) = pending.pop() {
            if let ((1, lone), 0.0) = (rows[row], goal[row]) {
                is_left[lone] = false;
                for &(row, _) in &self.columns[lone].entries {
                    rows[row] = (rows[row].0 - 1, rows[row].1 ^ lone);
                    pending.push(row);
                }
            }
        }
        self.columns
            .iter()
            .zip(is_left)
            .filter_map(|(column, is_left)| is_left.then_some(column))
            .collect()
    }

    /// The cheapest recipe, if its coefficients are whole numbers.
    pub fn solve(&mut self, time: Option<Duration>) -> Option<Recipe> {
        let mut goal = vec![0.0; self.words.len()];
        for (word, scalar) in self.ledger.polynomial(self.claim, Image::NONE).terms() {
            goal[*self.rows.get(word)?] = float(scalar)?;
        }
        let mut random = self.random.fork();
        let columns = self.core(&goal);
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let mut constraints = vec![Vec::new(); goal.len()];
        let parts: Vec<_> = (columns.iter())
            .map(|column| {
                // Ties would stall the simplex method, and give the same answer each time.
                let cost = f64::from(column.cost) + 0.02 * random.f64();
                // A coefficient is the difference of two non-negative variables, so its size is linear.
                [1.0, -1.0].map(|sign| {
                    let part = problem.add_var(cost, (0.0, f64::INFINITY));
                    for &(row, entry) in &column.entries {
                        constraints[row].push((part, sign * entry));
                    }
                    part
                })
            })
            .collect();
        let mut rows = 0;
        for (constraint, value) in constraints.into_iter().zip(goal) {
            if !constraint.is_empty() {
                rows += 1;
                problem.add_constraint(constraint, ComparisonOp::Eq, value);
            }
        }
        let mut options = SolveOptions::default();
        options.time_limit = time;
        let solution =
            problem.solve_with(options).ok().and_then(|outcome| outcome.into_solution().ok());
        let recipe = solution.and_then(|solution| {
            let mut recipe = Recipe::new();
            for (column, [plus, minus]) in columns.iter().zip(parts) {
                let value = solution.var_value(plus) - solution.var_value(minus);
                if (value - value.round()).abs() > 1e-5 {
                    return None;
                } else if value.round() != 0.0 {
                    recipe.push((column.multiple.clone(), Coefficient::from(value.round() as i64)));
                }
            }
            Some(recipe)
        });
        self.work += rows * columns.len() / 16;
        recipe
    }
}
