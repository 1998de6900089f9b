//! Writes matrices, and says which of them a model has.

use itertools::Itertools;
use num_traits::{One, Signed};

use super::{Describe, Setting, Value};
use crate::certificate::counterexample::Checked;
use crate::certificate::counterexample::matrices::{Matrices, Matrix, Unit};
use crate::certificate::counterexample::model::Hom;

impl Matrices {
    fn show_entry(&self, matrix: &Matrix, row: u32, column: u32) -> Checked<String> {
        self.ring.spend(1)?;
        let [real, imaginary] = [false, true].map(|part| matrix.get(&Unit::at(row, column, part)));
        let real = real.map(|real| self.ring.show(real)).transpose()?;
        let Some(imaginary) = imaginary else {
            return Ok(real.unwrap_or_else(|| "0".into()));
        };
        let size = match imaginary.abs() {
            size if size.is_one() => "i".into(),
            size => format!("{} i", self.ring.show(&size)?),
        };
        Ok(match (real, imaginary.is_negative()) {
            (None, false) => size,
            (None, true) => format!("-{size}"),
            (Some(real), false) => format!("{real} + {size}"),
            (Some(real), true) => format!("{real} - {size}"),
        })
    }
}

impl Describe for Matrices {
    fn show(&self, matrix: &Matrix, hom: Hom) -> Checked<Value> {
        let (rows, columns) = self.shape(hom);
        let row = |row| (0..columns).map(move |column| self.show_entry(matrix, row, column));
        Ok(Value::Matrix {
            columns: columns as usize,
            rows: (0..rows).map(|at| row(at).collect()).try_collect()?,
        })
    }

    fn dimension(&self, object: u32) -> Option<u32> {
        Some(self.dimensions[object as usize])
    }

    fn setting(&self) -> Checked<Setting> {
        let gaussian = if self.gaussian { "Gaussian " } else { "" };
        let scalars = match &self.ring.modulus {
            Some(modulus) => format!("the {gaussian}integers modulo {modulus}"),
            None if self.ring.rational => format!("the {gaussian}rationals"),
            None => format!("the {gaussian}integers"),
        };
        let sentence = match self.span {
            None => format!("Matrices over {scalars}."),
            Some(_) if self.ring.rational => {
                format!("Matrices over {scalars}: only the rational combinations of those listed.")
            }
            Some(_) => {
                format!("Matrices over {scalars}: only the integer combinations of those listed.")
            }
        };
        let span = (self.spanning()).map(|(hom, matrix)| Ok((hom, self.show(matrix, hom)?)));
        Ok(Setting {
            sentence,
            span: span.collect::<Checked<_>>()?,
            relations: Vec::new(),
        })
    }
}
