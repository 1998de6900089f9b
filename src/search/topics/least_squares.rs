//! Non-negative least squares (Lawson and Hanson), with columns that are made on demand.
//!
//! This works in floating point. It only proposes which columns to use: their weights are then
//! computed exactly.

/// Non-zero entries by increasing coordinate.
pub type Sparse = Vec<(usize, f64)>;

/// Below this, a residual or a weight counts as zero.
const TINY: f64 = 1e-9;

pub fn dot(dense: &[f64], sparse: &Sparse) -> f64 {
    sparse.iter().map(|&(at, value)| dense[at] * value).sum()
}

pub fn norm(sparse: &Sparse) -> f64 {
    sparse.iter().map(|(_, value)| value * value).sum::<f64>().sqrt()
}

/// The columns in use, each scaled to length 1, with their weights and their inner products.
struct Support<C> {
    columns: Vec<(C, Sparse, f64)>,
    gram: Vec<Vec<f64>>,
}

/// Looks for columns of which `goal` is a positive combination. `price` gives a column whose cosine
/// with the residual is above a bound, if it finds one. If there is none, the weights of any solution add
/// up to more than `heaviest`, with the goal and the columns scaled to length 1. Adds its cost to `work`.
pub fn support<C>(
    goal: &[f64],
    (most, heaviest): (usize, f64),
    work: &mut usize,
    mut price: impl FnMut(&[f64], f64, &mut usize) -> Option<(C, Sparse)>,
) -> Option<Vec<C>> {
    let mut support = Support { columns: Vec::new(), gram: Vec::new() };
    for _ in 0..most {
        let mut residual = goal.to_vec();
        for (_, column, weight) in &support.columns {
            column.iter().for_each(|&(at, value)| residual[at] -= weight * value);
        }
        let length = residual.iter().map(|value| value * value).sum::<f64>().sqrt();
        if length < 100.0 * TINY {
            return Some(support.columns.into_iter().map(|(column, ..)| column).collect());
        }
        residual.iter_mut().for_each(|value| *value /= length);
        let (name, column) = price(&residual, length / heaviest, work)?;
        let size = norm(&column);
        support.add(
            name,
            column.into_iter().map(|(at, value)| (at, value / size)).collect(),
            goal.len(),
        );
        *work += goal.len() / 2 + support.columns.len().pow(3) / 20;
        support.refit(goal)?;
    }
    None
}

impl<C> Support<C> {
    fn add(&mut self, name: C, column: Sparse, height: usize) {
        let mut dense = vec![0.0; height];
        column.iter().for_each(|&(at, value)| dense[at] = value);
        self.columns.push((name, column, 0.0));
        let products: Vec<f64> =
            self.columns.iter().map(|(_, other, _)| dot(&dense, other)).collect();
        self.gram.iter_mut().zip(&products).for_each(|(row, &product)| row.push(product));
        self.gram.push(products);
    }

    /// Moves the weights towards the best fit, and drops each column whose weight reaches zero.
    fn refit(&mut self, goal: &[f64]) -> Option<()> {
        loop {
            let best = solve(
                self.gram.clone(),
                self.columns.iter().map(|(_, column, _)| dot(goal, column)).collect(),
            )?;
            let blocked = self.columns.iter().zip(&best).filter(|(_, new)| **new < TINY);
            let step =
                blocked.map(|((.., old), new)| old / (old - new).max(TINY)).fold(1.0, f64::min);
            self.columns
                .iter_mut()
                .zip(&best)
                .for_each(|((.., old), new)| *old += step * (new - *old));
            let count = self.columns.len();
            for at in (0..count).rev().filter(|&at| best[at] < TINY).collect::<Vec<_>>() {
                if self.columns[at].2 < TINY {
                    self.columns.remove(at);
                    self.gram.remove(at);
                    self.gram.iter_mut().for_each(|row| _ = row.remove(at));
                }
            }
            if self.columns.len() == count {
                return Some(());
            }
        }
    }
}

/// Solves a positive definite system by elimination. Fails if it is nearly singular.
fn solve(mut rows: Vec<Vec<f64>>, mut values: Vec<f64>) -> Option<Vec<f64>> {
    for at in 0..rows.len() {
        let (done, rest) = rows.split_at_mut(at + 1);
        let pivot = Some(&done[at]).filter(|pivot| pivot[at] > TINY * TINY.sqrt())?;
        for (row, below) in rest.iter_mut().zip(at + 1..) {
            let ratio = row[at] / pivot[at];
            row.iter_mut().zip(pivot).skip(at).for_each(|(entry, above)| *entry -= ratio * above);
            values[below] -= ratio * values[at];
        }
    }
    for at in (0..rows.len()).rev() {
        let known: f64 =
            rows[at].iter().zip(&values).skip(at + 1).map(|(entry, value)| entry * value).sum();
        values[at] = (values[at] - known) / rows[at][at];
    }
    Some(values)
}
