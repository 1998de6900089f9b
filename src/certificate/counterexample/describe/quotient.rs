//! Names the letters of a quotient, and writes its polynomials.

use itertools::Itertools;
use num_traits::{One, Signed};

use super::{Describe, Setting, Value};
use crate::certificate::counterexample::Checked;
use crate::certificate::counterexample::model::Hom;
use crate::certificate::counterexample::quotient::{Polynomial, Quotient, partner};
use crate::statement::{Involution, Statement};

impl Quotient<'_> {
    /// Names a letter after a variable whose value it is, or as the image of a named letter.
    pub fn letter_names(&self, statement: &Statement) -> Vec<String> {
        let mut names = vec![None; self.written.letters.len()];
        if let Some(forward) = self.shift() {
            let name = |letter| if letter == forward { "S" } else { "S^*" }.to_owned();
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
            names[letter as usize] = Some(name.clone());
            for (involution, mark) in Involution::ALL.into_iter().zip(["*", "T", "C"]) {
                if let Some(image) = partner(self.letter(letter), involution) {
                    names[image as usize].get_or_insert_with(|| format!("{name}^{mark}"));
                }
            }
        }
        let name = |(at, name): (usize, Option<String>)| name.unwrap_or_else(|| format!("y_{at}"));
        names.into_iter().enumerate().map(name).collect()
    }

    fn text(&self, polynomial: &Polynomial) -> Checked<String> {
        let mut text = String::new();
        for (word, value) in polynomial.iter().rev() {
            text += match (text.is_empty(), value.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            if !value.abs().is_one() {
                text = text + &self.ring.show(&value.abs())? + " ";
            }
            let power = |(exponent, &letter): (usize, &u32)| match &self.names[letter as usize] {
                name if exponent == 1 => name.clone(),
                name if name.contains('^') => format!("({name})^{exponent}"),
                name => format!("{name}^{exponent}"),
            };
            let mut names = word.letters.iter().dedup_with_count().map(power);
            text += &if word.length == 0 {
                "I".into()
            } else {
                names.join(" ")
            };
        }
        Ok(if text.is_empty() { "0".into() } else { text })
    }
}

impl Describe for Quotient<'_> {
    fn show(&self, polynomial: &Polynomial, _: Hom) -> Checked<Value> {
        self.text(polynomial).map(Value::Polynomial)
    }

    fn dimension(&self, _: u32) -> Option<u32> {
        None
    }

    fn setting(&self) -> Checked<Setting> {
        let scalars = if self.ring.rational {
            "rationals"
        } else {
            "integers"
        };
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
        let relations = self.relations.iter().map(|r| self.text(&r.polynomial));
        Ok(Setting {
            sentence,
            span: Vec::new(),
            relations: relations.collect::<Checked<_>>()?,
        })
    }
}
