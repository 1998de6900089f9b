//! Expands terms: tells numbers from operators, and gives each operator its sort.
//!
//! Invariant: an operand is well sorted under the inference so far, and its size is charged to the
//! budget.

use std::rc::Rc;

use itertools::Itertools;
use kernel::statement::{FunctionId, Involution, Sort, Term};
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::clash::Side;
use super::expand::Expander;
use super::limits;
use super::scope::{Annotation, Body, DefinitionId, ObjectExpr, SignatureId, TermExpr, TermKind};
use super::state::{Extent, Operand, Values};
use crate::syntax::{Fault, Span};

/// An expanded term. A number stays one for as long as it may yet become a factor of a
/// product. Both variants are boxed, which keeps the stack frames of the recursion small.
pub(super) enum Value {
    Number(Box<BigRational>),
    Operator(Box<Operand>),
}

impl From<Operand> for Value {
    fn from(operand: Operand) -> Self {
        Self::Operator(Box::new(operand))
    }
}

impl Expander<'_> {
    /// Expands the direct subterms of an expression that is at `depth`.
    pub(super) fn operands(
        &mut self,
        exprs: &[TermExpr],
        depth: usize,
    ) -> Result<Vec<Operand>, Fault> {
        let mut operands = Vec::with_capacity(exprs.len());
        for expr in exprs {
            operands.push(self.operand(expr, depth + 1)?);
        }
        Ok(operands)
    }

    pub(super) fn operand(&mut self, expr: &TermExpr, depth: usize) -> Result<Operand, Fault> {
        let value = self.value(expr, depth)?;
        let is_number = matches!(value, Value::Number(_));
        let operand = self.as_operator(value);
        if is_number || matches!(expr.kind, TermKind::Identity(ObjectExpr::Open)) {
            self.note_constant(expr.span, operand.sort.source);
        }
        if depth + operand.extent.height > limits::NESTING {
            return Err(limits::too_deep(expr.span));
        }
        Ok(operand)
    }

    /// Outside a product, a number is that multiple of the identity.
    pub(super) fn as_operator(&mut self, value: Value) -> Operand {
        match value {
            Value::Operator(operand) => *operand,
            Value::Number(scalar) => scaled(*scalar, self.identity(&ObjectExpr::Open)),
        }
    }

    pub(super) fn identity(&mut self, object: &ObjectExpr) -> Operand {
        let object = self.state.inference.node(object);
        self.state.identities.push(object);
        Operand {
            term: Term::Identity(object),
            sort: Sort::square(object),
            extent: Extent::above([]),
        }
    }

    pub(super) fn value(&mut self, expr: &TermExpr, depth: usize) -> Result<Value, Fault> {
        let span = expr.span;
        self.step(depth, span)?;
        match &expr.kind {
            TermKind::Local(index) => self.local(*index, span),
            TermKind::Given(id) => {
                let variable = self.given(*id);
                Ok(self.variable(variable, false).into())
            }
            TermKind::Number { value, is_fraction } => self.number(value, *is_fraction, span),
            TermKind::Identity(object) => Ok(self.identity(object).into()),
            TermKind::Apply(id, arguments) => self.apply(*id, arguments, depth),
            TermKind::Call(id, arguments) => self.call(*id, arguments, span, depth),
            TermKind::Image(involution, inner) => self.image(*involution, inner, depth),
            TermKind::Power(base, exponent) => self.power(base, *exponent, span, depth),
            TermKind::Negative(inner) => self.value(inner, depth + 1).map(negative),
            TermKind::Sum(summands) => self.sum(summands, depth),
            TermKind::Product(factors) => self.product(factors, span, depth),
            TermKind::Quotient(parts) => self.quotient(parts, span, depth),
            TermKind::Block(columns, entries) => {
                self.block(*columns, entries, span, depth).map(Value::from)
            }
            TermKind::Measure(measure, of) => {
                self.measure(*measure, of, span, depth).map(Value::from)
            }
            TermKind::Dimension(object) => self.dimension(object, span).map(Value::from),
            TermKind::Raised(parts) => self.raised(parts, depth).map(Value::from),
            TermKind::Series(index, parts) => {
                self.series(index, parts, span, depth).map(Value::from)
            }
        }
    }

    fn local(&mut self, index: usize, span: Span) -> Result<Value, Fault> {
        self.spend(self.locals[index].extent.size - 1, span)?;
        Ok(self.locals[index].clone().into())
    }

    fn number(
        &mut self,
        value: &BigRational,
        is_fraction: bool,
        span: Span,
    ) -> Result<Value, Fault> {
        self.state.structure.rationals |= is_fraction;
        if value.is_zero() {
            let sort = self.state.inference.sort(&Annotation::OPEN);
            return Ok(Operand { term: Term::Zero(sort), sort, extent: Extent::above([]) }.into());
        }
        self.spend(bits(value) / 64, span)?;
        Ok(Value::Number(Box::new(value.clone())))
    }

    fn call(
        &mut self,
        id: DefinitionId,
        arguments: &[TermExpr],
        span: Span,
        depth: usize,
    ) -> Result<Value, Fault> {
        let arguments = self.operands(arguments, depth)?;
        self.call_with(id, arguments, span, depth)
    }

    pub(super) fn call_with(
        &mut self,
        id: DefinitionId,
        arguments: Vec<Operand>,
        span: Span,
        depth: usize,
    ) -> Result<Value, Fault> {
        /// Reports fold this many uses of definitions, of at most this size each.
        const MOST_ABBREVIATIONS: usize = 200;
        let is_small = |extent: Extent| extent.bound.is_none() && extent.size <= MOST_ABBREVIATIONS;
        match &self.scope.definition(id).body {
            Body::Term(body) => {
                let has_room = self.state.abbreviations.len() < MOST_ABBREVIATIONS
                    && arguments.iter().all(|one| is_small(one.extent));
                let written =
                    has_room.then(|| arguments.iter().map(|one| one.term.clone()).collect());
                let value = self.inside(span, arguments, |this| this.value(body, depth + 1))?;
                if let (Some(written), Value::Operator(operand)) = (written, &value)
                    && is_small(operand.extent)
                {
                    self.state.abbreviations.push(Rc::new((id, written, operand.term.clone())));
                }
                Ok(value)
            }
            Body::Chosen(variable, property) => {
                self.choose(id, (variable, property), arguments, span, depth).map(Value::from)
            }
            Body::Formula(_) => unreachable!("a predicate is never resolved as a term"),
        }
    }

    fn apply(
        &mut self,
        id: SignatureId,
        arguments: &[TermExpr],
        depth: usize,
    ) -> Result<Value, Fault> {
        let operands = self.operands(arguments, depth)?;
        let (wanted, sort) = self.function(id).clone();
        for ((argument, operand), wanted) in arguments.iter().zip(&operands).zip(wanted) {
            if let Err(clash) = self.state.inference.unify_sorts(operand.sort, wanted) {
                let name = &self.scope.signatures[id.0].name;
                return Err(self.argument_clash(
                    name,
                    (argument.span, operand.sort),
                    wanted,
                    clash,
                ));
            }
        }
        let value = joined(operands, sort, |terms| Term::Apply(FunctionId(id.0 as u32), terms));
        Ok(Operand { extent: value.extent.with(Values::Any), ..value }.into())
    }

    fn image(
        &mut self,
        involution: Involution,
        inner: &TermExpr,
        depth: usize,
    ) -> Result<Value, Fault> {
        let Operand { term, sort, extent } = self.operand(inner, depth + 1)?;
        // A scalar has one conjugate, and writing it should not switch transposes on.
        let is_conjugate =
            involution == Involution::Conjugate && self.state.inference.is_scalar(sort);
        let involution = if is_conjugate { Involution::Adjoint } else { involution };
        self.state.structure.switch_on(involution);
        let sort = sort.image(Some(involution));
        Ok(Operand {
            term: Term::Image(involution, Box::new(term)),
            sort,
            extent: Extent::above([extent]).with(Values::Any),
        }
        .into())
    }

    fn power(
        &mut self,
        base: &TermExpr,
        exponent: u32,
        span: Span,
        depth: usize,
    ) -> Result<Value, Fault> {
        let value = match self.value(base, depth + 1)? {
            value if exponent == 1 => return Ok(value),
            Value::Number(scalar) if exponent > 0 => {
                return self.scalar_power(&scalar, exponent, span);
            }
            value => value,
        };
        let Operand { term, sort, extent } = self.as_operator(value);
        self.square("a power", (base.span, sort))?;
        self.state.identities.extend((exponent == 0).then_some(sort.source));
        let term = if exponent == 0 {
            Term::Identity(sort.source)
        } else {
            Term::Power(Box::new(term), exponent)
        };
        Ok(Operand { term, sort, extent: Extent::above([extent]) }.into())
    }

    /// Requires an operator from an object to itself. `what` names the operation that does.
    pub(super) fn square(&mut self, what: &str, (span, sort): Side) -> Result<(), Fault> {
        let unified = self.state.inference.unify(sort.source, sort.target);
        unified.map_err(|clash| self.square_clash(what, (span, sort), clash))
    }

    fn scalar_power(
        &mut self,
        scalar: &BigRational,
        exponent: u32,
        span: Span,
    ) -> Result<Value, Fault> {
        if (bits(scalar) - 1) * exponent as usize > MOST_BITS {
            return Err(limits::too_many_digits(span));
        }
        let power =
            BigRational::new_raw(scalar.numer().pow(exponent), scalar.denom().pow(exponent));
        Ok(Value::Number(Box::new(self.computed(power, span)?)))
    }

    /// Checks a computed number against the limit on digits, and charges it to the budget.
    fn computed(&mut self, scalar: BigRational, span: Span) -> Result<BigRational, Fault> {
        if bits(&scalar) > MOST_BITS {
            return Err(limits::too_many_digits(span));
        }
        self.spend(bits(&scalar), span)?;
        Ok(scalar)
    }

    fn sum(&mut self, summands: &[TermExpr], depth: usize) -> Result<Value, Fault> {
        let mut operands = self.operands(summands, depth)?;
        self.unify_all("the terms of a sum", summands, &mut operands)?;
        let sort = operands[0].sort;
        Ok(joined(operands, sort, Term::Sum).into())
    }

    pub(super) fn unify_all(
        &mut self,
        what: &str,
        exprs: &[TermExpr],
        operands: &mut [Operand],
    ) -> Result<(), Fault> {
        self.promote_scalars(operands);
        let side = |at: usize| (exprs[at].span, operands[at].sort);
        for at in 1..operands.len() {
            if let Err(clash) =
                self.state.inference.unify_sorts(operands[at - 1].sort, operands[at].sort)
            {
                return Err(self.sort_clash(what, side(at - 1), side(at), clash));
            }
        }
        Ok(())
    }

    fn product(&mut self, exprs: &[TermExpr], span: Span, depth: usize) -> Result<Value, Fault> {
        let mut values = Vec::with_capacity(exprs.len());
        for expr in exprs {
            values.push((expr.span, self.value(expr, depth + 1)?));
        }
        self.multiply(values, span)
    }

    pub(super) fn multiply(
        &mut self,
        values: Vec<(Span, Value)>,
        span: Span,
    ) -> Result<Value, Fault> {
        let mut scalar: Option<BigRational> = None;
        let mut factors = Vec::with_capacity(values.len());
        for (at, value) in values {
            match (value, scalar.as_ref()) {
                (Value::Number(next), None) => scalar = Some(*next),
                (Value::Number(next), Some(so_far)) => {
                    self.spend(bits(&next), span)?;
                    scalar = Some(self.computed(so_far * *next, span)?);
                }
                (Value::Operator(factor), _) => factors.push((at, *factor)),
            }
        }
        if factors.is_empty() {
            return Ok(Value::Number(Box::new(scalar.unwrap_or_else(BigRational::one))));
        }
        let product = self.scalars_and_path(factors)?;
        Ok(match scalar {
            Some(scalar) => scaled(scalar, product).into(),
            None => product.into(),
        })
    }

    /// The product of one or more operators that follow one another.
    pub(super) fn compose(&mut self, factors: Vec<(Span, Operand)>) -> Result<Operand, Fault> {
        for ((at, left), (next, right)) in factors.iter().tuple_windows() {
            if let Err(clash) = self.state.inference.unify(left.sort.source, right.sort.target) {
                return Err(self.product_clash((*at, left.sort), (*next, right.sort), clash));
            }
        }
        let mut factors = factors.into_iter().map(|(_, factor)| factor).collect_vec();
        let sort =
            Sort { source: factors[factors.len() - 1].sort.source, target: factors[0].sort.target };
        Ok(if factors.len() == 1 {
            factors.remove(0)
        } else {
            joined(factors, sort, Term::Product)
        })
    }
}

/// The bits of the largest number with [`limits::DIGITS`] digits.
const MOST_BITS: usize = limits::DIGITS * 3322 / 1000;

fn bits(scalar: &BigRational) -> usize {
    scalar.numer().bits().max(scalar.denom().bits()) as usize
}

pub(super) fn joined(
    parts: Vec<Operand>,
    sort: Sort,
    join: impl FnOnce(Vec<Term>) -> Term,
) -> Operand {
    let extent = Extent::above(parts.iter().map(|part| part.extent));
    Operand { term: join(parts.into_iter().map(|part| part.term).collect()), sort, extent }
}

pub(super) fn scaled(scalar: BigRational, operand: Operand) -> Operand {
    if scalar.is_one() {
        return operand;
    }
    let values = match (scalar.is_integer(), scalar.is_negative()) {
        (true, false) => Values::Natural,
        (true, true) => Values::Integer,
        (false, _) => Values::Any,
    };
    let digits = Extent { size: bits(&scalar) / 64, values, ..Extent::default() };
    let extent = Extent::above([operand.extent, digits]);
    Operand { term: Term::Scale(scalar, Box::new(operand.term)), sort: operand.sort, extent }
}

fn negative(value: Value) -> Value {
    match value {
        Value::Number(scalar) => Value::Number(Box::new(-*scalar)),
        Value::Operator(operand) => match operand.term {
            Term::Scale(scalar, inner) => {
                let extent = operand.extent.with(operand.extent.values.max(Values::Integer));
                Operand { term: Term::Scale(-scalar, inner), sort: operand.sort, extent }.into()
            }
            _ => scaled(-BigRational::one(), *operand).into(),
        },
    }
}
