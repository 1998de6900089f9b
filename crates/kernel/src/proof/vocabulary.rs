//! The objects and operators that a proof may mention, and the reading of its words.
//!
//! Invariant: a name is introduced once. Every word and polynomial read here is well
//! sorted, and uses only the structure that is switched on.

use std::cell::Cell;
use std::collections::HashMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::Fault;
use super::format::{Operation, Polynomial, SortNames};
use super::sum::Sum;
use super::word::{self, Atom, Kind};
use crate::statement::{Grid, Involution, MOST_SUMMANDS, ObjectId, Sort, Statement, Structure};

const LONGEST_NUMBER: usize = 100_000;

/// An operator between direct sums, multiplied out.
pub type Matrix = Grid<Sum>;

#[derive(Clone, Debug)]
pub struct Operator {
    /// Empty for a value of an operation that no step has named.
    pub name: String,
    pub sort: Sort,
    pub application: Option<(Operation, Vec<Matrix>)>,
    pub is_natural: bool,
    /// Whether it depends on the index of a series, so that it has no value outside one.
    is_indexed: bool,
}

/// The objects and operators that a proof has so far. Its [`ObjectId`]s index `objects`, not the
/// statement's objects. The parameters come first in both lists, in the statement's order.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    pub objects: Vec<String>,
    pub operators: Vec<Operator>,
    /// The statement's structure, with what its theory adds.
    structure: Structure,
    is_finite: bool,
    has_unit: bool,
    object_names: HashMap<String, ObjectId>,
    operator_names: HashMap<String, u32>,
    applications: HashMap<(Operation, Vec<Matrix>), u32>,
    /// Whether something was read that version 1 of the format lacks.
    pub(super) is_extended: Cell<bool>,
}

impl Vocabulary {
    pub fn new(statement: &Statement) -> Self {
        Self {
            structure: statement.structure.under(statement.theory),
            is_finite: statement.is_finite(),
            has_unit: statement.has_unit(),
            ..Self::default()
        }
    }

    pub fn new_object(&mut self, name: &str) -> Result<ObjectId, Fault> {
        let id = ObjectId(self.objects.len() as u32);
        if self.object_names.insert(name.into(), id).is_some() {
            return Err(Fault::NotFresh(name.into()));
        }
        self.objects.push(name.into());
        Ok(id)
    }

    pub fn new_operator(&mut self, name: &str, sort: Sort, is_natural: bool) -> Result<Sum, Fault> {
        self.operators.push(Operator {
            name: String::new(),
            sort,
            application: None,
            is_natural,
            is_indexed: false,
        });
        let operator = self.operators.len() as u32 - 1;
        self.name(operator, name)?;
        Ok(self.sum(operator))
    }

    /// Interns the value of an operation: equal arguments, multiplied out, give the same operator.
    pub fn application(&mut self, operation: Operation, arguments: Vec<Matrix>, sort: Sort) -> u32 {
        let key = (operation, arguments);
        if let Some(&operator) = self.applications.get(&key) {
            return operator;
        }
        // A series binds the index in its summand, which is its last argument.
        let free = &key.1[..key.1.len() - usize::from(operation == Operation::Series)];
        let is_indexed = operation == Operation::Index
            || free.iter().flat_map(|argument| &argument.entries).any(|sum| self.is_indexed(sum));
        let is_natural =
            matches!(operation, Operation::Rank | Operation::Dimension | Operation::Index);
        let application = Some(key.clone());
        self.operators.push(Operator {
            name: String::new(),
            sort,
            application,
            is_natural,
            is_indexed,
        });
        let operator = self.operators.len() as u32 - 1;
        self.applications.insert(key, operator);
        operator
    }

    /// The atom for the dimension of an object. That of `1` is the empty product.
    pub fn dimension(&mut self, object: ObjectId) -> Option<Atom> {
        let zero = vec![Grid::single(Sum::default(), object, object)];
        let operator = (object != ObjectId::UNIT)
            .then(|| self.application(Operation::Dimension, zero, Sort::SCALAR));
        operator.map(|operator| self.atom(operator))
    }

    pub fn atom(&self, operator: u32) -> Atom {
        let own = &self.operators[operator as usize];
        Atom {
            operator,
            image: None,
            kind: if own.is_natural { Kind::Natural } else { Kind::of(own.sort) },
        }
    }

    /// An operator as a polynomial.
    pub fn sum(&self, operator: u32) -> Sum {
        Sum::word(vec![self.atom(operator)])
    }

    fn of(&self, atom: &Atom) -> Option<&Operator> {
        self.operators.get(atom.operator as usize)
    }

    pub(super) fn is_indexed(&self, sum: &Sum) -> bool {
        sum.terms()
            .flat_map(|(word, _)| word)
            .any(|atom| self.of(atom).is_some_and(|own| own.is_indexed))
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
        match self.object_names.get(name) {
            Some(&object) => Ok(object),
            None if name == "1" => {
                self.is_extended.set(true);
                Ok(ObjectId::UNIT)
            }
            None => Err(Fault::Unknown(name.into())),
        }
    }

    pub fn object_name(&self, object: ObjectId) -> &str {
        self.objects.get(object.0 as usize).map_or("1", String::as_str)
    }

    /// Reads an object, or a direct sum such as `U + V`.
    pub fn summands(&self, text: &str) -> Result<Vec<ObjectId>, Fault> {
        if self.object_names.contains_key(text) || !text.contains(" + ") {
            return Ok(vec![self.object(text)?]);
        }
        self.is_extended.set(true);
        match text.split(" + ").count() {
            _ if !self.structure.direct_sums => Err(Fault::SwitchedOff("direct sums")),
            ..=MOST_SUMMANDS => text.split(" + ").map(|name| self.object(name)).collect(),
            _ => Err(Fault::TooLarge),
        }
    }

    /// Reads the value of a bound object. Without scalars, `1` is not among the objects.
    pub fn object_value(&self, text: &str) -> Result<Vec<ObjectId>, Fault> {
        let summands = self.summands(text)?;
        match summands.contains(&ObjectId::UNIT) && !self.structure.scalars {
            true => Err(Fault::SwitchedOff("scalars")),
            false => Ok(summands),
        }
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
        let is_fraction =
            text.split_once('/').is_some_and(|(_, below)| below.trim_start_matches('0') != "1");
        match number(text) {
            Some(_) if is_fraction && !self.structure.rationals => {
                Err(Fault::SwitchedOff("`rationals`"))
            }
            number => number.ok_or(Fault::NotANumber),
        }
    }

    fn letter(&self, text: &str) -> Result<(Atom, Sort), Fault> {
        let marked = |i| Some((text.strip_suffix(Involution::suffix(Some(i)))?, Some(i)));
        let (name, image) = (Involution::ALL.into_iter().find_map(marked)).unwrap_or((text, None));
        let operator = self.operator(name)?;
        let (atom, sort) = (self.atom(operator), self.operators[operator as usize].sort);
        match image {
            Some(involution) => Ok((atom.under(involution), self.image_sort(sort, involution)?)),
            None => Ok((atom, sort)),
        }
    }

    /// Reads a word that must lead from `sort.source` to `sort.target`. Scalars may stand anywhere in it.
    pub fn word(&self, text: &str, sort: Sort) -> Result<Vec<Atom>, Fault> {
        let ill_sorted = || Fault::IllSorted(text.into());
        let mut word = Vec::new();
        // The object that the path has reached, and then that of each scalar that has begun inside it.
        let mut reached = vec![sort.target];
        let mut letters = text.split(' ').filter(|letter| !letter.is_empty());
        while let Some(letter) = letters.next() {
            if letter == "tr(" && self.is_finite && !self.operator_names.contains_key(letter) {
                self.is_extended.set(true);
                let cycle: Vec<&str> =
                    letters.by_ref().take_while(|&letter| letter != ")").collect();
                let object = self.letter(cycle.first().ok_or_else(ill_sorted)?)?.1.target;
                if cycle.contains(&"tr(") {
                    return Err(ill_sorted());
                }
                word.extend(word::trace(&self.word(&cycle.join(" "), Sort::square(object))?, None));
                continue;
            }
            let (atom, own) = self.letter(letter)?;
            if reached.last() == Some(&own.target) {
                reached.pop();
            } else if own.target != ObjectId::UNIT {
                return Err(ill_sorted());
            }
            if reached.is_empty() || own.source != ObjectId::UNIT {
                reached.push(own.source);
            }
            word.push(atom);
        }
        if reached != [sort.source] {
            return Err(ill_sorted());
        }
        Ok(word::normal(word))
    }

    /// Reads a side of an equation.
    pub fn polynomial(&self, terms: &Polynomial, sort: Sort) -> Result<Sum, Fault> {
        // With powers, equations may be read in the category to which identities have been adjoined.
        self.read(terms, sort, self.structure.identities || self.has_unit)
    }

    /// Reads an operator that must exist in the structure itself.
    pub fn argument(&self, terms: &Polynomial, sort: Sort) -> Result<Sum, Fault> {
        self.read(terms, sort, self.structure.identities || sort == Sort::SCALAR)
    }

    /// Reads the value of a variable.
    pub fn value(&self, terms: &Polynomial, sort: Sort, is_natural: bool) -> Result<Sum, Fault> {
        let value = self.argument(terms, sort)?;
        match self.is_indexed(&value) {
            true => Err(Fault::IndexOutside),
            false if is_natural && !is_natural_number(&value) => Err(Fault::NotNatural),
            false => Ok(value),
        }
    }

    fn read(&self, terms: &Polynomial, sort: Sort, has_identity: bool) -> Result<Sum, Fault> {
        let is_power = |atom: &Atom| {
            matches!(
                self.of(atom),
                Some(Operator { application: Some((Operation::Power { .. }, _)), .. })
            )
        };
        let mut sum = Sum::default();
        for (scalar, word) in terms {
            let word = self.word(word, sort)?;
            // A power is the identity if its exponent is 0.
            if !has_identity && word::split(&word).1.iter().all(is_power) {
                return Err(Fault::SwitchedOff("`identities`"));
            }
            sum.add_term(word, self.scalar(scalar)?);
        }
        Ok(sum)
    }
}

/// Whether a scalar is a polynomial in natural numbers with natural coefficients.
pub fn is_natural_number(sum: &Sum) -> bool {
    sum.terms().all(|(word, scalar)| {
        scalar.is_integer()
            && scalar.is_positive()
            && word.iter().all(|atom| atom.kind == Kind::Natural)
    })
}

/// Reads an integer or a fraction in decimal.
pub fn number(text: &str) -> Option<BigRational> {
    let digits = |text: &str| {
        let plain = text.len() <= LONGEST_NUMBER && text.bytes().all(|b| b.is_ascii_digit());
        plain.then(|| text.parse::<BigInt>().ok()).flatten()
    };
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    let numerator = match numerator.strip_prefix('-') {
        Some(magnitude) => -digits(magnitude)?,
        None => digits(numerator)?,
    };
    match digits(denominator)? {
        one if one.is_one() => Some(BigRational::from_integer(numerator)),
        denominator => (!denominator.is_zero()).then(|| BigRational::new(numerator, denominator)),
    }
}
