//! The solutions of equations that are linear in the unknowns, modulo the ideal.
//!
//! Each unknown is a combination of the normal words of its sort. Putting one word for one
//! unknown and reducing gives one column of a sparse system. Columns come smallest word
//! first, so the first solution is a simple one, and so is each new homogeneous solution.

use kernel::statement::Involution;
use rustc_hash::FxHashMap;

use super::echelon::{Echelon, Row, Vector};
use super::system::System;
use super::words::Words;
use crate::algebra::{Coefficient, Polynomial, Sort, Word, concatenate};
use crate::search::alphabet::{as_unknown, is_unknown};
use crate::search::state::Ideal;

/// `scalar * left * image(unknown) * right`.
struct Occurrence {
    scalar: Coefficient,
    left: Word,
    image: Option<Involution>,
    right: Word,
}

/// A solution of the homogeneous equations.
pub struct Direction {
    /// One for each unknown.
    pub values: Vec<Polynomial>,
    /// The size of its largest word.
    pub size: u32,
}

pub struct LinearSystem {
    sorts: Vec<Sort>,
    unknowns: usize,
    /// The unknown of each slot of `words`, and its occurrences in each equation.
    slots: Vec<(usize, Vec<Vec<Occurrence>>)>,
    words: Words,
    columns: Vec<(usize, Word)>,
    coordinates: FxHashMap<(u32, Word), u32>,
    /// New coordinates at which the ideal may have multiples that are not monic.
    unexamined: Vec<(u32, Word)>,
    echelon: Echelon,
    /// The constant terms, reduced by the columns so far. Once this is zero, its source is a solution.
    residue: Row,
}

impl LinearSystem {
    /// Solves for the unknowns in `open`.
    pub fn new(ideal: &mut Ideal, system: &System, open: &[usize]) -> Self {
        let (unknowns, equations) = (&system.unknowns, &system.equations);
        let sorts: Vec<Sort> = open.iter().map(|&unknown| unknowns[unknown]).collect();
        let empty = || equations.iter().map(|_| Vec::new()).collect();
        let mut system = Self {
            sorts: equations.iter().map(|equation| equation.sort).collect(),
            unknowns: unknowns.len(),
            slots: open.iter().map(|&unknown| (unknown, empty())).collect(),
            words: Words::new(ideal, &sorts, &system.ansatz),
            columns: Vec::new(),
            coordinates: FxHashMap::default(),
            unexamined: Vec::new(),
            echelon: Echelon::new(ideal.structure.rationals),
            residue: Row::default(),
        };
        let mut constants = Vec::new();
        for (index, equation) in equations.iter().enumerate() {
            let mut constant = Vec::new();
            for (word, scalar) in equation.polynomial.terms() {
                ideal.charge(8);
                let Some(at) = word.iter().position(|&letter| is_unknown(letter)) else {
                    constant.push((word.clone(), scalar.clone()));
                    continue;
                };
                let (unknown, image) = as_unknown(word[at]).expect("it was just found");
                let slot = open.iter().position(|&open| open == unknown);
                system.slots[slot.expect("every unknown is open")].1[index].push(Occurrence {
                    scalar: scalar.clone(),
                    left: word[..at].into(),
                    image,
                    right: word[at + 1..].into(),
                });
            }
            let constant = ideal.normal_form(&Polynomial::from_terms(constant), equation.sort);
            constants.push((index, constant));
        }
        system.residue.value = system.vector(constants);
        system.absorb(ideal);
        system
    }

    /// Writes polynomials in coordinates. Words are numbered as they appear, so a column with a new word is a pivot at once.
    fn vector(&mut self, values: Vec<(usize, Polynomial)>) -> Vector {
        let mut vector = Vector::new();
        for (index, value) in values {
            for (word, scalar) in value.terms().iter().rev() {
                let next = self.coordinates.len() as u32;
                let key = (index as u32, word.clone());
                let coordinate = self.coordinates.entry(key).or_insert_with_key(|key| {
                    self.unexamined.push(key.clone());
                    next
                });
                vector.push((*coordinate, scalar.clone()));
            }
        }
        self.echelon.work += 10 * vector.len();
        vector.sort_unstable_by_key(|entry| entry.0);
        vector
    }

    /// Adds the multiples of basis elements that are not monic, which normal forms do not
    /// remove in a linear way. Returns the homogeneous solutions that this gives.
    fn absorb(&mut self, ideal: &mut Ideal) -> Vec<Vector> {
        let mut kernel = Vec::new();
        while let Some((index, word)) = self.unexamined.pop() {
            let (index, sort) = (index as usize, self.sorts[index as usize]);
            for multiple in ideal.completion.torsion(&word, sort) {
                let lead = multiple.terms().iter().filter(|term| term.0 == word);
                let lead = Polynomial::from_terms(lead.cloned());
                let tail = ideal.normal_form(&(&multiple - &lead), sort);
                let value = self.vector(vec![(index, &lead + &tail)]);
                let source = Vector::new();
                kernel.extend(self.echelon.insert(Row { value, source }));
            }
        }
        self.echelon.reduce(&mut self.residue);
        ideal.charge(std::mem::take(&mut self.echelon.work));
        kernel
    }

    /// A lower bound on the size of the words still to come. `None` once all words have been tried.
    pub fn next_size(&self) -> Option<u32> {
        self.words.next_size()
    }

    /// Takes one small step, and returns the homogeneous solutions that it found.
    pub fn advance(&mut self, ideal: &mut Ideal) -> Vec<Direction> {
        let Some(found) = self.words.advance(ideal) else {
            return Vec::new();
        };
        let (unknown, occurrences) = &self.slots[found.slot];
        let mut values = Vec::new();
        for (index, all) in occurrences.iter().enumerate().filter(|(_, all)| !all.is_empty()) {
            let terms = all.iter().map(|one| {
                let middle = ideal.alphabet.word_image(&found.word, one.image);
                (concatenate(&one.left, &middle, &one.right), one.scalar.clone())
            });
            let value = Polynomial::from_terms(terms);
            ideal.charge(5 * all.len());
            values.push((index, ideal.normal_form(&value, self.sorts[index])));
        }
        let source = vec![(self.columns.len() as u32, Coefficient::ONE)];
        self.columns.push((*unknown, found.word));
        let value = self.vector(values);
        let mut kernel = self.absorb(ideal);
        kernel.extend(self.echelon.insert(Row { value, source }));
        kernel.extend(self.absorb(ideal));
        kernel.retain(|source| !source.is_empty());
        ideal.charge(kernel.iter().map(|source| 10 + 5 * source.len()).sum());
        let direction =
            |source: &Vector| Direction { values: self.values(source), size: found.size };
        kernel.iter().map(direction).collect()
    }

    /// A value for each unknown, once the columns so far suffice.
    pub fn solution(&self) -> Option<Vec<Polynomial>> {
        (self.residue.value.is_empty()).then(|| self.values(&self.residue.source))
    }

    fn values(&self, source: &Vector) -> Vec<Polynomial> {
        let mut terms = vec![Vec::new(); self.unknowns];
        for (column, scalar) in source {
            let (unknown, word) = &self.columns[*column as usize];
            terms[*unknown].push((word.clone(), scalar.clone()));
        }
        terms.into_iter().map(Polynomial::from_terms).collect()
    }
}
