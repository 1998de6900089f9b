//! The objects and operators that a proof may mention, and the reading of its words.
//!
//! Invariant: a name is introduced once. Every word and polynomial read here is well
//! sorted, and uses only the structure that is switched on.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::Fault;
use super::format::{Polynomial, SortNames};
use super::sum::{Atom, Sum};
use crate::statement::{FunctionId, Involution, ObjectId, Sort, Structure};

const LONGEST_NUMBER: usize = 100_000;

#[derive(Clone, Debug)]
pub struct Operator {
    /// Empty for a value of a function that no step has named.
    pub name: String,
    pub sort: Sort,
    pub application: Option<(FunctionId, Vec<Sum>)>,
}

/// The objects and operators that a proof has so far. Its [`ObjectId`]s index `objects`, not the
/// statement's objects. The parameters come first in both lists, in the statement's order.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    pub objects: Vec<String>,
    pub operators: Vec<Operator>,
    structure: Structure,
    object_names: HashMap<String, ObjectId>,
    operator_names: HashMap<String, u32>,
    applications: HashMap<(FunctionId, Vec<Sum>), u32>,
}

impl Vocabulary {
    pub fn new(structure: Structure) -> Self {
        Self { structure, ..Self::default() }
    }

    pub fn new_object(&mut self, name: &str) -> Result<ObjectId, Fault> {
        let id = ObjectId(self.objects.len() as u32);
        if self.object_names.insert(name.into(), id).is_some() {
            return Err(Fault::NotFresh(name.into()));
        }
        self.objects.push(name.into());
        Ok(id)
    }

    pub fn new_operator(&mut self, name: &str, sort: Sort) -> Result<u32, Fault> {
        let operator = self.push(sort, None);
        self.name(operator, name)?;
        Ok(operator)
    }

    /// Interns the value of a function: equal arguments, multiplied out, give the same operator.
    pub fn application(&mut self, function: FunctionId, arguments: Vec<Sum>, sort: Sort) -> u32 {
        let key = (function, arguments);
        if let Some(&operator) = self.applications.get(&key) {
            return operator;
        }
        let operator = self.push(sort, Some(key.clone()));
        self.applications.insert(key, operator);
        operator
    }

    fn push(&mut self, sort: Sort, application: Option<(FunctionId, Vec<Sum>)>) -> u32 {
        self.operators.push(Operator { name: String::new(), sort, application });
        self.operators.len() as u32 - 1
    }

    pub fn name(&mut self, operator: u32, name: &str) -> Result<(), Fault> {
        let usable = !name.is_empty() && !name.contains([' ', '^']);
        if !usable || self.operator_names.insert(name.into(), operator).is_some() {
            return Err(Fault::NotFresh(name.into()));
        }
        self.operators[operator as usize].name = name.into();
        Ok(())
    }

    pub fn object(&self, name: &str) -> Result<ObjectId, Fault> {
        let object = self.object_names.get(name);
        object.copied().ok_or_else(|| Fault::Unknown(name.into()))
    }

    pub fn operator(&self, name: &str) -> Result<u32, Fault> {
        let operator = self.operator_names.get(name);
        operator.copied().ok_or_else(|| Fault::Unknown(name.into()))
    }

    pub fn sort(&self, (source, target): &SortNames) -> Result<Sort, Fault> {
        Ok(Sort { source: self.object(source)?, target: self.object(target)? })
    }

    /// The sort of an image under `involution`, if that is switched on.
    pub fn image_sort(&self, sort: Sort, involution: Involution) -> Result<Sort, Fault> {
        if !self.structure.has(involution) {
            return Err(Fault::SwitchedOff("this involution"));
        }
        Ok(sort.image(Some(involution)))
    }

    pub fn scalar(&self, text: &str) -> Result<BigRational, Fault> {
        let digits = |text: &str| {
            let plain = text.len() <= LONGEST_NUMBER && text.bytes().all(|b| b.is_ascii_digit());
            plain.then(|| text.parse::<BigInt>().ok()).flatten()
        };
        let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
        let numerator = match numerator.strip_prefix('-') {
            Some(magnitude) => digits(magnitude).map(|n| -n),
            None => digits(numerator),
        };
        match (numerator, digits(denominator)) {
            (Some(n), Some(d)) if d.is_one() => Ok(BigRational::from_integer(n)),
            (Some(_), Some(_)) if !self.structure.rationals => {
                Err(Fault::SwitchedOff("`rationals`"))
            }
            (Some(n), Some(d)) if !d.is_zero() => Ok(BigRational::new(n, d)),
            _ => Err(Fault::NotANumber),
        }
    }

    /// Reads a word that must lead from `sort.source` to `sort.target`.
    pub fn word(&self, text: &str, sort: Sort) -> Result<Vec<Atom>, Fault> {
        let mut word = Vec::new();
        let mut reached = sort.target;
        for letter in text.split(' ').filter(|letter| !letter.is_empty()) {
            let marked = |i| Some((letter.strip_suffix(Involution::suffix(Some(i)))?, Some(i)));
            let (name, image) =
                (Involution::ALL.into_iter().find_map(marked)).unwrap_or((letter, None));
            let operator = self.operator(name)?;
            let mut own = self.operators[operator as usize].sort;
            if let Some(involution) = image {
                own = self.image_sort(own, involution)?;
            }
            if own.target != reached {
                return Err(Fault::IllSorted(text.into()));
            }
            reached = own.source;
            word.push(Atom { operator, image });
        }
        if reached != sort.source {
            return Err(Fault::IllSorted(text.into()));
        }
        Ok(word)
    }

    pub fn polynomial(&self, terms: &Polynomial, sort: Sort) -> Result<Sum, Fault> {
        let mut sum = Sum::default();
        for (scalar, word) in terms {
            let word = self.word(word, sort)?;
            if word.is_empty() && !self.structure.identities {
                return Err(Fault::SwitchedOff("`identities`"));
            }
            sum.add_term(word, self.scalar(scalar)?);
        }
        Ok(sum)
    }
}
