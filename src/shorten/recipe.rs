//! A sum of multiples of equations, which is what a cofactor step says its claim is.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::letters::Image;
use crate::algebra::{Coefficient, Letter, Word, concatenate};

/// An index into the equations of a [`super::ledger::Ledger`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EquationId(pub usize);

/// `left * image(equation) * right`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Multiple {
    pub equation: EquationId,
    pub image: Image,
    pub left: Word,
    pub right: Word,
}

pub type Summand = (Multiple, Coefficient);
pub type Recipe = Vec<Summand>;

impl Multiple {
    pub fn plain(equation: EquationId, image: Image) -> Self {
        Self { equation, image, left: Word::new(), right: Word::new() }
    }

    /// `left * image(self) * right`.
    pub fn moved(&self, image: Image, left: &[Letter], right: &[Letter]) -> Self {
        let (own_left, own_right) = match image.reverses() {
            true => (&self.right, &self.left),
            false => (&self.left, &self.right),
        };
        Self {
            equation: self.equation,
            image: self.image.then(image),
            left: concatenate(left, &image.word(own_left), &[]),
            right: concatenate(&image.word(own_right), right, &[]),
        }
    }
}

/// The summand with `recipe` in the place of its equation.
pub fn substitute<'a>(
    (outer, scalar): &'a Summand,
    recipe: &'a Recipe,
) -> impl Iterator<Item = Summand> {
    let moved = move |(inner, own): &Summand| {
        (inner.moved(outer.image, &outer.left, &outer.right), scalar * own)
    };
    recipe.iter().map(moved)
}

/// Adds up like summands, in the order of their first occurrence, and drops those that cancel.
pub fn collect(summands: impl IntoIterator<Item = Summand>) -> Recipe {
    let mut positions: FxHashMap<Multiple, usize> = FxHashMap::default();
    let mut recipe = Recipe::new();
    for (multiple, scalar) in summands {
        match positions.entry(multiple) {
            Entry::Occupied(seen) => recipe[*seen.get()].1 = &recipe[*seen.get()].1 + &scalar,
            Entry::Vacant(new) => {
                recipe.push((new.key().clone(), scalar));
                new.insert(recipe.len() - 1);
            }
        }
    }
    recipe.retain(|(_, scalar)| !scalar.is_zero());
    recipe
}
