//! Multiplies terms out to polynomials, in a scope.
//!
//! A rank, a determinant, a symbolic power or a series becomes a letter, one for each list of
//! arguments. Which arguments those are is fixed by `docs/certificate.md`.

use std::sync::Arc;

use itertools::Itertools;
use kernel::proof::Operation;
use kernel::statement::{
    self, Algebra, FunctionId, Grid, Involution, Measure, ObjectId, Term, VariableId,
};
use num_rational::BigRational;

use super::attempt::{AttemptState, NewValues};
use super::ideal::{Equation, Ideal, Named};
use super::scope::Scope;
use crate::algebra::{Coefficient, Object, Polynomial, Sort, Word};
use crate::search::alphabet::{Matrix, Nature, SCALAR, UNIT, capped_sum, is_unknown};
use crate::search::matrix;
use crate::search::proof::{Entry, Log};
use crate::search::tuning;

pub struct Expansion<'e, 'a> {
    state: &'e mut AttemptState<'a>,
    ideal: &'e mut Ideal,
    scope: &'e Scope,
    new: NewValues,
    /// The index of the series that the term is in, with its value.
    index: Option<(VariableId, Polynomial)>,
}

impl Ideal {
    /// Finds the letter for the value of an operation, or makes one.
    pub fn name(
        &mut self,
        log: &mut Log,
        operation: Operation,
        arguments: Vec<Matrix>,
        new: NewValues,
    ) -> Option<Polynomial> {
        self.charge(20 + 2 * self.named.len());
        let canonical =
            |argument: &Matrix| argument.map(|entry| self.alphabet.canonical(entry.clone()));
        let arguments = arguments.iter().map(canonical).collect_vec();
        let mut named = self.named.iter();
        if let Some(known) =
            named.find(|own| own.operation == operation && own.arguments == arguments)
        {
            return Some(Polynomial::letter(known.letter));
        }
        let entries = || arguments.iter().flat_map(|argument| &argument.entries);
        let mut letters = entries().flat_map(Polynomial::terms).flat_map(|(word, _)| word);
        if new == NewValues::Refuse
            || letters.any(|&letter| is_unknown(letter))
            || !self.alphabet.has_room(1)
        {
            return None;
        }
        // Without identities the checker takes no argument that may be one.
        let is_operator = |of: &Matrix| {
            let may_be_identity = |(word, _): &(Word, _)| {
                self.alphabet.path(word).iter().all(|&own| {
                    matches!(self.alphabet.letter(own).nature, Nature::Power | Nature::Indexed)
                })
            };
            of.rows == [UNIT] || !of.entries.iter().flat_map(Polynomial::terms).any(may_be_identity)
        };
        if !self.structure.identities && !arguments.iter().all(is_operator) {
            return None;
        }
        let sort_at = |of: &Matrix, row: usize, column: usize| {
            Sort::between(of.columns[column], of.rows[row])
        };
        let (name, sort, nature) = match operation {
            Operation::Rank => ("rank", SCALAR, Nature::Natural),
            Operation::Determinant => ("det", SCALAR, Nature::Determinant),
            Operation::Power { row, column } => {
                ("power", sort_at(&arguments[0], row, column), Nature::Power)
            }
            Operation::Series => ("sum", sort_at(&arguments[1], 0, 0), Nature::Plain),
            Operation::Index => ("index", SCALAR, Nature::Index),
            Operation::Function(_) | Operation::Dimension => return None,
        };
        // A series binds the index in its summand, which is its last argument.
        let free = &arguments[..arguments.len() - usize::from(operation == Operation::Series)];
        let is_indexed =
            free.iter().flat_map(|one| &one.entries).any(|entry| self.alphabet.is_indexed(entry));
        let nature = match nature {
            Nature::Natural if is_indexed => Nature::Index,
            _ if is_indexed => Nature::Indexed,
            _ => nature,
        };
        let size = capped_sum(entries().map(|entry| self.alphabet.size(entry))).clamp(1, 2);
        let symbol = log.fresh(name);
        log.push(Entry::Name(symbol, operation, arguments.clone(), Arc::clone(&self.alphabet)));
        let letter = self.add_letters(symbol, (sort, nature), size, (1, 0));
        self.named.push(Arc::new(Named { operation, arguments, letter, is_cited: false }));
        Some(Polynomial::letter(letter))
    }
}

/// Splits the constant term off a natural number.
fn split_constant(number: &Polynomial) -> Result<(Polynomial, i64), ()> {
    let constant = number.terms().last().filter(|(word, _)| word.is_empty());
    let constant = constant.map_or(Coefficient::ZERO, |(_, scalar)| scalar.clone());
    let count = constant.to_i64().filter(|count| (0..=tuning::LARGEST_UNFOLDING).contains(count));
    Ok((number - &Polynomial::one().scaled(&constant), count.ok_or(())?))
}

impl<'e, 'a> Expansion<'e, 'a> {
    pub fn new(
        state: &'e mut AttemptState<'a>,
        ideal: &'e mut Ideal,
        scope: &'e Scope,
        new: NewValues,
    ) -> Self {
        Self { state, ideal, scope, new, index: None }
    }

    /// The summands of an object of the statement.
    fn objects(&self, object: ObjectId) -> Result<Vec<Object>, ()> {
        let sorts = self.state.sorts_of(self.scope);
        let summands = sorts.statement().summands(object).into_iter();
        summands.map(|summand| self.scope.object(sorts.class(summand)).ok_or(())).collect()
    }

    /// Evaluates a term that may be a block of entries.
    pub fn matrix(&mut self, term: &Term) -> Result<Matrix, ()> {
        let sort = self.state.sorts_of(self.scope).statement().sort_of(term);
        let entries = match term {
            Term::Block(block) => &block.entries[..],
            _ => std::slice::from_ref(term),
        };
        let entries = self
            .values(entries)?
            .into_iter()
            .map(|entry| self.ideal.alphabet.canonical(entry))
            .collect();
        Ok(Grid { rows: self.objects(sort.target)?, columns: self.objects(sort.source)?, entries })
    }

    fn name(&mut self, operation: Operation, arguments: Vec<Matrix>) -> Result<Polynomial, ()> {
        let count = self.ideal.named.len();
        let value = self.ideal.name(&mut self.state.log, operation, arguments, self.new);
        if let Some(named) = self.ideal.named.get_mut(count).and_then(Arc::get_mut) {
            named.is_cited = self.scope.cited.is_some();
        }
        value.ok_or(())
    }

    fn dimension(&self, summands: &[Object]) -> Result<Polynomial, ()> {
        summands
            .iter()
            .map(|&object| self.ideal.alphabet.trace(&Polynomial::one(), object).ok_or(()))
            .sum()
    }

    fn measure(&mut self, measure: Measure, of: Matrix) -> Result<Polynomial, ()> {
        match measure {
            Measure::Trace => matrix::trace(&self.ideal.alphabet, &of).ok_or(()),
            Measure::Determinant => self.name(Operation::Determinant, vec![of]),
            Measure::Rank => self.name(Operation::Rank, vec![of]),
            Measure::Nullity => {
                Ok(&self.dimension(&of.columns)? - &self.measure(Measure::Rank, of)?)
            }
        }
    }

    /// `A^(n + 2)` is the letter `A^n`, times `A A`.
    fn raised(&mut self, [base, exponent]: &[Term; 2]) -> Result<Matrix, ()> {
        let base = self.matrix(base)?;
        let (symbolic, constant) = split_constant(&self.evaluate(exponent)?)?;
        let exponent = Equation::scalar(symbolic).matrix();
        let mut power = match exponent.entries[0].is_zero() {
            true => matrix::identity(&base.rows),
            false => Grid::build(base.rows.clone(), base.columns.clone(), |row, column| {
                self.name(Operation::Power { row, column }, vec![base.clone(), exponent.clone()])
            })?,
        };
        for _ in 0..constant {
            power = power.times(&base, |pairs, _| {
                pairs.into_iter().map(|(a, b)| self.multiply(a, b)).sum()
            })?;
        }
        Ok(power)
    }

    /// A sum of `n + 2` terms is the letter for the sum of `n` terms, plus two more.
    fn series(
        &mut self,
        index: VariableId,
        [count, summand]: &[Term; 2],
    ) -> Result<Polynomial, ()> {
        let (mut symbolic, constant) = split_constant(&self.evaluate(count)?)?;
        let mut summands = Vec::new();
        if !symbolic.is_zero() {
            self.index = Some((index, self.name(Operation::Index, Vec::new())?));
            let arguments =
                vec![Equation::scalar(symbolic.clone()).matrix(), self.matrix(summand)?];
            summands.push(self.name(Operation::Series, arguments)?);
        }
        for _ in 0..constant {
            self.index = Some((index, symbolic.clone()));
            summands.push(self.evaluate(summand)?);
            symbolic = &symbolic + &Polynomial::one();
        }
        self.index = None;
        self.sum(summands)
    }
}

impl Algebra for Expansion<'_, '_> {
    type Value = Polynomial;
    type Error = ();
    const MULTIPLIES_IN_PAIRS: bool = true;

    fn enter(&mut self) -> Result<(), ()> {
        self.ideal.charge(6);
        Ok(())
    }

    fn variable(&mut self, id: VariableId) -> Result<Polynomial, ()> {
        let index = self.index.as_ref().filter(|(index, _)| *index == id).map(|(_, value)| value);
        index.or_else(|| self.scope.value(id)).cloned().ok_or(())
    }

    fn zero(&mut self, _: statement::Sort) -> Result<Polynomial, ()> {
        Ok(Polynomial::zero())
    }

    fn identity(&mut self, _: ObjectId) -> Result<Polynomial, ()> {
        Ok(Polynomial::one())
    }

    fn apply(&mut self, function: FunctionId, arguments: &[Term]) -> Result<Polynomial, ()> {
        let arguments = self.values(arguments)?;
        let arguments =
            arguments.into_iter().map(|one| self.ideal.alphabet.canonical(one)).collect();
        (self.state.apply(self.ideal, function, arguments, self.scope, self.new)).ok_or(())
    }

    fn image(&mut self, involution: Involution, of: Polynomial) -> Result<Polynomial, ()> {
        Ok(self.ideal.alphabet.image(&of, Some(involution)))
    }

    fn scale(&mut self, factor: &BigRational, of: Polynomial) -> Result<Polynomial, ()> {
        Ok(of.scaled(&factor.into()))
    }

    fn sum(&mut self, summands: Vec<Polynomial>) -> Result<Polynomial, ()> {
        Ok(summands.into_iter().sum())
    }

    fn multiply(&mut self, left: &Polynomial, right: &Polynomial) -> Result<Polynomial, ()> {
        let product = self.ideal.product(left, right).ok_or(())?;
        Ok(self.ideal.alphabet.canonical(product))
    }

    fn operation(&mut self, term: &Term) -> Result<Polynomial, ()> {
        match term {
            Term::Multiple(parts) => {
                let (scalar, of) = (self.evaluate(&parts[0])?, self.evaluate(&parts[1])?);
                self.multiply(&scalar, &of)
            }
            Term::Dimension(object) => self.dimension(&self.objects(*object)?),
            Term::Measure(measure, of) => {
                let of = self.matrix(of)?;
                self.measure(*measure, of)
            }
            Term::Raised(parts) => Ok(self.raised(parts)?.entries.remove(0)),
            Term::Entry(row, column, of) => match &**of {
                Term::Raised(parts) => Ok(self.raised(parts)?.get(*row, *column).clone()),
                _ => Err(()),
            },
            Term::Series(index, parts) => self.series(*index, parts),
            // A block has no value but those of its entries.
            _ => Err(()),
        }
    }
}
