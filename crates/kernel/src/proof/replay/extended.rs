//! The rules of version 2: facts, claims, operations, traces, inequalities and induction.

use std::collections::BTreeSet;
use std::rc::Rc;

use itertools::Itertools;
use num_traits::{One, Signed as _};

use super::{Checked, Checker, require};
use crate::proof::Fault;
use crate::proof::expand::{Bindings, difference, identity, product, scalar};
use crate::proof::fact::{Content, Fact};
use crate::proof::format::{Entries, Operation, Square, StepId};
use crate::proof::sum::Sum;
use crate::proof::vocabulary::{Matrix, is_natural_number, number};
use crate::statement::{Binder, Grid, Involution, ObjectId, Signed, Sort, Statement, VariableId};

impl<'a> Checker<'a, '_> {
    pub(super) fn admitted(&mut self, name: &str) -> Checked<'a> {
        let fact = (self.statement.facts.0)(name).filter(|fact| fact.applies_to(self.statement));
        let fact = fact.ok_or_else(|| Fault::NoSuchFact(name.into()))?;
        self.facts.push(fact);
        self.whole(&fact.statement, true)
    }

    pub(super) fn claim(&mut self, claim: &'a Statement) -> Checked<'a> {
        let mut placed = Statement {
            structure: self.statement.structure,
            theory: self.statement.theory,
            ..claim.clone()
        };
        // Its terms are read in the category to which identities have been adjoined.
        placed.structure.identities = true;
        let is_closed = claim.parameters == Binder::default() && claim.functions.is_empty();
        require(is_closed && placed.is_well_formed(&[]), Fault::IllFormed)?;
        self.open = BTreeSet::from([StepId(self.lines.len())]);
        self.whole(claim, false)
    }

    /// The conclusion of a statement that has no parameters.
    fn whole(&mut self, statement: &'a Statement, holds: bool) -> Checked<'a> {
        self.evaluator
            .fact(Signed::new(&statement.conclusion, holds), &Rc::new(Bindings::new(statement)))
    }

    fn matrix(&self, ((source, target), entries): &Entries) -> Result<Matrix, Fault> {
        let vocabulary = &self.evaluator.vocabulary;
        let (rows, columns) = (vocabulary.summands(target)?, vocabulary.summands(source)?);
        require(entries.len() == rows.len() * columns.len(), Fault::WrongCount)?;
        Grid::build(rows.clone(), columns.clone(), |row, column| {
            let sort = Sort { source: columns[column], target: rows[row] };
            vocabulary.argument(&entries[row * columns.len() + column], sort)
        })
    }

    pub(super) fn name(
        &mut self,
        name: &str,
        operation: Operation,
        arguments: &[Entries],
    ) -> Checked<'a> {
        let arguments: Vec<Matrix> = arguments.iter().map(|one| self.matrix(one)).try_collect()?;
        let is_square = |matrix: &Matrix| matrix.rows == matrix.columns;
        let is_natural = |matrix: &Matrix| {
            matrix.sorts().eq([Sort::SCALAR]) && is_natural_number(&matrix.entries[0])
        };
        let is_finite = self.statement.is_finite();
        let sort = match (operation, &arguments[..]) {
            (Operation::Index, []) => Sort::SCALAR,
            (Operation::Rank, [_]) if is_finite => Sort::SCALAR,
            (Operation::Determinant, [of]) if is_finite && is_square(of) => Sort::SCALAR,
            (Operation::Dimension, [zero])
                if is_finite
                    && is_square(zero)
                    && zero.entries == [Sum::default()]
                    && zero.rows != [ObjectId::UNIT] =>
            {
                Sort::SCALAR
            }
            (Operation::Power { row, column }, [base, exponent])
                if is_square(base) && is_natural(exponent) && row.max(column) < base.rows.len() =>
            {
                Sort { source: base.columns[column], target: base.rows[row] }
            }
            (Operation::Series, [count, summand])
                if is_natural(count) && summand.entries.len() == 1 =>
            {
                Sort { source: summand.columns[0], target: summand.rows[0] }
            }
            _ => return Err(Fault::WrongArguments),
        };
        let vocabulary = &mut self.evaluator.vocabulary;
        let operator = vocabulary.application(operation, arguments, sort);
        vocabulary.name(operator, name)?;
        Ok(Fact::truth(true))
    }

    pub(super) fn trace(&mut self, of: StepId) -> Checked<'a> {
        require(self.statement.is_finite(), Fault::SwitchedOff("a theory of matrices"))?;
        let (sum, sort) = self.equation(of)?;
        require(
            sort.source == sort.target,
            Fault::WrongShape(of, "an equation of square matrices"),
        )?;
        self.evaluator.fuel.burn(20 * sum.size())?;
        Ok(Fact::equation(
            sum.trace(self.evaluator.vocabulary.dimension(sort.source)),
            Sort::SCALAR,
        ))
    }

    /// Without a theory the scalars may have any characteristic, and inequalities are about integers.
    /// Then no equation may be used, and the claim is the very sum of the premises.
    pub(super) fn positive(
        &mut self,
        claim: &Entries,
        squares: &[Square],
        equations: &[StepId],
    ) -> Checked<'a> {
        let claim = self.matrix(claim)?;
        require(claim.rows == claim.columns, Fault::WrongArguments)?;
        let is_plain = claim.rows == [ObjectId::UNIT]
            && equations.is_empty()
            && squares.iter().all(|one| one.2.is_none());
        require(is_plain || self.statement.theory.is_some(), Fault::SwitchedOff("a theory"))?;
        let mut gap = claim.clone();
        for (weight, of, factor) in squares {
            let weight =
                number(weight).filter(|weight| weight.is_positive()).ok_or(Fault::NotPositive)?;
            let factor = factor.as_ref().map(|factor| self.matrix(factor)).transpose()?;
            let mut square = match of {
                None => identity(factor.as_ref().unwrap_or(&claim).rows.clone())?,
                Some(id) => match self.premise(*id)? {
                    Fact { holds: true, content: Content::Positive(matrix) } => {
                        Matrix::clone(&matrix)
                    }
                    _ => return Err(Fault::WrongShape(*id, "an inequality")),
                },
            };
            let fuel = &mut self.evaluator.fuel;
            if let Some(factor) = factor {
                require(factor.rows == square.columns, Fault::WrongArguments)?;
                let adjoint =
                    factor.image(Involution::Adjoint, |entry| entry.image(Involution::Adjoint));
                square = product(&adjoint, &product(&square, &factor, fuel)?, fuel)?;
            }
            require(square.rows == claim.rows, Fault::WrongArguments)?;
            fuel.burn(gap.entries.iter().map(|entry| 20 + entry.size()).sum())?;
            gap = difference(&gap, &square.try_map(|entry| entry.scaled(&weight, fuel))?);
        }
        if equations.is_empty() {
            require(gap.entries.iter().all(|entry| entry.terms().len() == 0), Fault::Leftover)?;
        } else {
            require(equations.len() == gap.entries.len(), Fault::WrongCount)?;
            for ((entry, sort), &id) in gap.entries.iter().zip(gap.sorts()).zip(equations) {
                let (sum, own) = self.equation(id)?;
                require(own == sort && sum.same_equation(entry), Fault::Leftover)?;
            }
        }
        let constant =
            claim.entries[0].coefficient(&[]).filter(|_| claim.entries[0].terms().len() == 1);
        Ok(
            match claim.rows == [ObjectId::UNIT]
                && constant.is_some_and(|constant| constant.is_negative())
            {
                true => Fact::truth(false),
                false => Fact { holds: true, content: Content::Positive(Rc::new(claim)) },
            },
        )
    }

    /// Something holds of some natural number. So it holds of 0, or of the successor of a number of
    /// which it does not. `name` is that number, if there is one.
    pub(super) fn induction(
        &mut self,
        of: Option<StepId>,
        variable: u32,
        general: &[u32],
        name: &str,
    ) -> Checked<'a> {
        let variable = VariableId(variable);
        let general = Binder {
            objects: Vec::new(),
            variables: general.iter().copied().map(VariableId).collect(),
        };
        let premise = of.map(|id| self.premise(id)).transpose()?;
        let (binder, body, outer) = match (of, &premise) {
            (Some(id), Some(premise)) => {
                let own = premise
                    .quantified(false)
                    .filter(|own| own.body.is_some() && general.variables.is_empty());
                let own = own.ok_or(Fault::WrongShape(id, "existential"))?;
                // Only the innermost bindings say which variables have a value, so this cannot be repeated.
                let place = premise.compound().and_then(|(signed, _)| signed.formula());
                require(
                    place.and_then(|formula| formula.binder()) == Some(&own.binder),
                    Fault::WrongShape(id, "existential"),
                )?;
                (own.binder, own.body, own.at)
            }
            _ => (self.statement.parameters.clone(), None, Rc::clone(&self.parameters)),
        };
        let listed = [&general.variables[..], &[variable]].concat();
        require(
            listed.iter().all_unique() && listed.iter().all(|id| binder.variables.contains(id)),
            Fault::OutOfRange,
        )?;
        require(outer.statement.variable(variable).is_natural, Fault::NotNatural)?;
        let is_alone = binder.objects.is_empty() && binder.variables.len() == 1;
        let number = self.evaluator.vocabulary.new_operator(name, Sort::SCALAR, true)?;
        let mut successor = number.clone();
        successor.add_term(Vec::new(), One::one());
        let general = Rc::new(general);
        let mut holds_at = |value: Sum| {
            let mut at = Bindings::inside(Rc::clone(&outer));
            at.variables.insert(variable, scalar(value));
            let at = Rc::new(at);
            match (body, premise.as_ref().and_then(Fact::compound)) {
                (Some(body), _) if is_alone => self.evaluator.fact(body, &at),
                (_, Some((whole, _))) => self.evaluator.fact(whole, &at),
                _ if general.variables.is_empty() => self.evaluator.exception(&at),
                _ => Ok(Fact { holds: false, content: Content::Theorem(Rc::clone(&general), at) }),
            }
        };
        let base = holds_at(Sum::default())?;
        let step = Fact::all(vec![holds_at(number)?.opposite(), holds_at(successor)?]);
        Ok(Fact::all(vec![base.opposite(), step.opposite()]).opposite())
    }
}
