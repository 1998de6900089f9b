//! Writes matrices, and says which of them a model has.

use super::{Describe, Setting, Value};
use crate::counterexample::Checked;
use crate::counterexample::matrices::{Matrices, Matrix, Unit};
use crate::counterexample::model::Hom;

impl Describe for Matrices {
    fn show(&self, matrix: &Matrix, hom: Hom) -> Checked<Value> {
        let (rows, columns) = self.shape(hom);
        self.ring.spend((rows * columns) as usize)?;
        let part = |unit| matrix.get(&unit).cloned().unwrap_or_default();
        let entry =
            |row, column| [false, true].map(|imaginary| part(Unit::at(row, column, imaginary)));
        let row = |row| (0..columns).map(|column| entry(row, column)).collect();
        Ok(Value::Matrix { columns: columns as usize, rows: (0..rows).map(row).collect() })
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
        Ok(Setting { sentence, span: span.collect::<Checked<_>>()?, relations: Vec::new() })
    }
}
