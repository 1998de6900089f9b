//! An operator between direct sums, as the matrix of its entries.

use itertools::Itertools;

use super::{Involution, ObjectId, Sort};

/// The entries of an operator, row by row. An operator between plain objects has one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Grid<T, Object = ObjectId> {
    /// The summands of the target.
    pub rows: Vec<Object>,
    /// The summands of the source.
    pub columns: Vec<Object>,
    pub entries: Vec<T>,
}

impl<T, Object: Copy> Grid<T, Object> {
    pub fn single(entry: T, source: Object, target: Object) -> Self {
        Self { rows: vec![target], columns: vec![source], entries: vec![entry] }
    }

    /// Builds a grid from the entry at each row and column.
    pub fn build<E>(
        rows: Vec<Object>,
        columns: Vec<Object>,
        mut entry: impl FnMut(usize, usize) -> Result<T, E>,
    ) -> Result<Self, E> {
        let places = (0..rows.len()).cartesian_product(0..columns.len());
        let entries = places.map(|(row, column)| entry(row, column)).try_collect()?;
        Ok(Self { rows, columns, entries })
    }

    pub fn get(&self, row: usize, column: usize) -> &T {
        &self.entries[row * self.columns.len() + column]
    }

    /// The source and the target of each entry.
    pub fn ends(&self) -> impl Iterator<Item = (Object, Object)> {
        self.rows
            .iter()
            .flat_map(|&target| self.columns.iter().map(move |&source| (source, target)))
    }

    pub fn map<U>(&self, map: impl FnMut(&T) -> U) -> Grid<U, Object> {
        let entries = self.entries.iter().map(map).collect();
        Grid { rows: self.rows.clone(), columns: self.columns.clone(), entries }
    }

    pub fn try_map<U, E>(
        &self,
        mut map: impl FnMut(&T) -> Result<U, E>,
    ) -> Result<Grid<U, Object>, E> {
        Grid::build(self.rows.clone(), self.columns.clone(), |row, column| {
            map(self.get(row, column))
        })
    }

    /// The image under an involution, given the image of an entry. Direct sums are orthogonal.
    pub fn image(&self, involution: Involution, mut image: impl FnMut(&T) -> T) -> Self {
        if !involution.reverses() {
            return self.map(image);
        }
        let places = (0..self.columns.len()).cartesian_product(0..self.rows.len());
        let entries = places.map(|(column, row)| image(self.get(row, column))).collect();
        Self { rows: self.columns.clone(), columns: self.rows.clone(), entries }
    }

    /// The matrix product. `dot` adds up the products of the pairs for one row and column.
    pub fn times<E>(
        &self,
        right: &Self,
        mut dot: impl FnMut(Vec<(&T, &T)>, (usize, usize)) -> Result<T, E>,
    ) -> Result<Self, E> {
        Self::build(self.rows.clone(), right.columns.clone(), |row, column| {
            let pairs =
                (0..self.columns.len()).map(|at| (self.get(row, at), right.get(at, column)));
            dot(pairs.collect(), (row, column))
        })
    }

    /// Joins blocks, which are listed row by row with `columns` in each.
    pub fn join(blocks: &[Self], columns: usize) -> Self
    where
        T: Clone,
    {
        let mut entries = Vec::new();
        for band in blocks.chunks(columns) {
            for (row, block) in (0..band[0].rows.len()).cartesian_product(band) {
                let width = block.columns.len();
                entries.extend_from_slice(&block.entries[row * width..][..width]);
            }
        }
        Self {
            rows: blocks.iter().step_by(columns).flat_map(|block| block.rows.clone()).collect(),
            columns: blocks[..columns].iter().flat_map(|block| block.columns.clone()).collect(),
            entries,
        }
    }
}

impl<T> Grid<T> {
    /// The sort of each entry.
    pub fn sorts(&self) -> impl Iterator<Item = Sort> {
        self.ends().map(|(source, target)| Sort { source, target })
    }

    /// The name of an entry of the operator `name`, such as `M[1,2]`. A sole entry has the name itself.
    pub fn entry_name(&self, name: &str, row: usize, column: usize) -> String {
        match self.rows.len() * self.columns.len() {
            1 => name.to_owned(),
            _ => format!("{name}[{},{}]", row + 1, column + 1),
        }
    }
}
