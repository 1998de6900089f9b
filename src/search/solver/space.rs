//! The affine space that linear equations leave, with its directions found on demand.

use rustc_hash::FxHashSet;

use super::combinations::Combination;
use super::linear::{Direction, LinearSystem};
use super::system::System;
use crate::algebra::Polynomial;
use crate::search::state::Ideal;

pub struct Space {
    pub system: LinearSystem,
    /// Smallest first.
    pub directions: Vec<Direction>,
    /// The unknowns that matter. Directions that do not move them are left out.
    focus: Vec<usize>,
    seen: Option<FxHashSet<Polynomial>>,
}

impl Space {
    /// With a `pivot`, only that unknown matters.
    pub fn new(ideal: &mut Ideal, system: &System, open: &[usize], pivot: Option<usize>) -> Self {
        Self {
            system: LinearSystem::new(ideal, system, open),
            directions: Vec::new(),
            focus: pivot.map_or_else(|| open.to_vec(), |pivot| vec![pivot]),
            seen: pivot.map(|_| FxHashSet::default()),
        }
    }

    pub fn advance(&mut self, ideal: &mut Ideal) {
        for direction in self.system.advance(ideal) {
            let value = &direction.values[self.focus[0]];
            if (self.seen.as_mut())
                .is_none_or(|seen| !value.is_zero() && seen.insert(value.clone()))
            {
                self.directions.push(direction);
            }
        }
    }

    /// Counts the reasons why a point is unlikely to be wanted: it leaves an unknown zero, or it makes
    /// an unknown the negative of a simpler value.
    pub fn handicap(&self, origin: &[Polynomial], combination: &Combination) -> u32 {
        let (mut has_zero, mut has_negative) = (false, false);
        for &unknown in self.focus.iter().filter(|&&unknown| origin[unknown].is_zero()) {
            let moves =
                |(position, _): &&(usize, _)| !self.directions[*position].values[unknown].is_zero();
            match combination.iter().find(moves) {
                Some((_, scalar)) => has_negative |= scalar.is_negative(),
                None => has_zero = true,
            }
        }
        u32::from(has_zero) + u32::from(has_negative)
    }

    pub fn point(
        &self,
        ideal: &mut Ideal,
        origin: &[Polynomial],
        combination: &Combination,
    ) -> Vec<Polynomial> {
        let mut point = origin.to_vec();
        for (position, scalar) in combination {
            let steps = point.iter_mut().zip(&self.directions[*position].values);
            for (value, step) in steps.filter(|(_, step)| !step.is_zero()) {
                *value = &*value + &step.scaled(scalar);
                ideal.charge(15 + 3 * value.terms().len());
            }
        }
        point
    }
}
