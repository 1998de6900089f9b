//! The least model that contains some matrices.
//!
//! With fewer operators, more `forall`s hold and more `exists` fail. So for given values of the
//! parameters, the model that they generate is the best one to try. It also finds the rings without 1.

use std::collections::BTreeMap;

use kernel::statement::{Involution, Structure};

use super::echelon::{Vector, eliminate, reduce};
use super::matrix::{Matrix, is_zero};
use super::ring::Ring;

/// The source and the target among the model's objects.
pub type Hom = (usize, usize);

/// The operators of a model, as a linear span for each sort. It is closed under products and under
/// the involutions in force.
#[derive(Default)]
pub struct Span {
    rows: BTreeMap<Hom, Vec<Vector>>,
    generators: Vec<(Hom, Matrix)>,
}

impl Span {
    pub fn rows(&self, hom: Hom) -> &[Vector] {
        self.rows.get(&hom).map_or(&[], Vec::as_slice)
    }

    /// Adds a matrix, and closes the span under products and involutions. Returns whether the span grew.
    pub fn add(&mut self, ring: &Ring, structure: Structure, hom: Hom, matrix: Matrix) -> bool {
        let before = self.generators.len();
        let mut waiting = std::collections::VecDeque::from([(hom, matrix)]);
        while let Some(((source, target), matrix)) = waiting.pop_front()
            && !ring.is_spent()
        {
            let rows = self.rows.entry((source, target)).or_default();
            let mut rest = matrix.entries.to_vec();
            ring.charge(80 + 5 * rows.len());
            reduce(ring, rows, &mut rest);
            if is_zero(&rest) {
                continue;
            }
            rows.push(rest);
            eliminate(ring, rows);
            for involution in Involution::ALL.into_iter().filter(|&i| structure.has(i)) {
                let hom = if involution.reverses() { (target, source) } else { (source, target) };
                waiting.push_back((hom, matrix.image(ring, involution)));
            }
            self.generators.push(((source, target), matrix.clone()));
            for &((from, to), ref other) in &self.generators {
                if to == source {
                    waiting.push_back(((from, target), matrix.times(ring, other)));
                }
                if from == target {
                    waiting.push_back(((source, to), other.times(ring, &matrix)));
                }
            }
        }
        self.generators.len() > before
    }
}
