//! Names the letters of a quotient, and writes its polynomials.

use super::{Describe, NamedLetter, Setting, Value};
use crate::counterexample::Checked;
use crate::counterexample::model::{Hom, Model, UNIT};
use crate::counterexample::quotient::{Polynomial, Quotient, partner};
use crate::statement::{Involution, Statement};

impl Quotient<'_> {
    /// Names a letter after a variable whose value it is, or as the image of a named letter.
    pub fn letter_names(&self, statement: &Statement) -> Vec<NamedLetter> {
        let mut names = vec![None; self.written.letters.len()];
        if let Some(forward) = self.shift() {
            let name =
                |letter| ("S".to_owned(), (letter != forward).then_some(Involution::Adjoint));
            return vec![name(0), name(1)];
        }
        let mut wanted = Vec::new();
        let interpretation = &self.written.interpretation;
        let assignments =
            std::iter::once(&interpretation.parameters).chain(&interpretation.instances);
        for value in assignments.flat_map(|assignment| &assignment.variables) {
            if let Some(variable) = statement.variables.get(value.variable as usize)
                && let [monomial] = &value.is.value[..]
                && let ("1", &[letter]) = (&monomial.coefficient[..], &monomial.word[..])
            {
                wanted.push((letter, variable.name.clone()));
            }
        }
        wanted.extend((0..names.len() as u32).map(|letter| (letter, format!("x_{letter}"))));
        let mut taken = std::collections::BTreeSet::new();
        for (letter, name) in wanted {
            if names.get(letter as usize) != Some(&None) || !taken.insert(name.clone()) {
                continue;
            }
            names[letter as usize] = Some((name.clone(), None));
            for involution in Involution::ALL {
                if let Some(image) = partner(self.letter(letter), involution) {
                    names[image as usize].get_or_insert_with(|| (name.clone(), Some(involution)));
                }
            }
        }
        let name = |(at, name): (usize, Option<NamedLetter>)| {
            name.unwrap_or_else(|| (format!("y_{at}"), None))
        };
        names.into_iter().enumerate().map(name).collect()
    }

    fn value(&self, polynomial: &Polynomial) -> Value {
        let named =
            |word: &[u32]| word.iter().map(|&letter| self.names[letter as usize].clone()).collect();
        let terms =
            polynomial.iter().rev().map(|(word, value)| (value.clone(), named(&word.letters)));
        Value::Polynomial(terms.collect())
    }
}

impl Describe for Quotient<'_> {
    fn show(&self, polynomial: &Polynomial, hom: Hom) -> Checked<Value> {
        Ok(match self.has_unit && hom == UNIT {
            true => Value::of(self.dense(polynomial, hom)?),
            false => self.value(polynomial),
        })
    }

    fn dimension(&self, object: u32) -> Option<u32> {
        (self.has_unit && object == UNIT.source).then_some(1)
    }

    fn setting(&self) -> Checked<Setting> {
        let scalars = if self.ring.rational { "rationals" } else { "integers" };
        let sentence = match self.shift() {
            Some(_) => {
                "Polynomials in the forward shift S on square-summable sequences and its adjoint."
                    .into()
            }
            None => format!(
                "Polynomials over the {scalars} modulo a finite complete basis, \
                 so that different normal forms are different operators."
            ),
        };
        let relations = self.relations.iter().map(|r| self.value(&r.polynomial));
        Ok(Setting { sentence, span: Vec::new(), relations: relations.collect() })
    }
}
