//! Expands definitions and infers sorts, in one walk over a resolved expression.
//!
//! An argument is expanded once, where it is written, and each expansion of a binder makes new
//! variables, so nothing is captured. Whatever is walked over counts as written: it switches its
//! structure on and assumes its inverses, even if a definition then drops it.
//!
//! The terms made here are drafts: their objects are nodes of the [`Inference`], and their
//! variables are indices into the [`State`].

use std::collections::BTreeMap;

use num_rational::BigRational;
use num_traits::{One, Zero};

use super::chosen::Choices;
use super::inference::{Inference, square};
use super::limits::{self, Budget};
use super::scope::{
    Annotation, Body, Connective, Declaration, DefinitionId, FormulaExpr, FormulaKind, GivenId,
    Mention, Scope, SignatureId, TermExpr, TermKind,
};
use super::{FunctionId, Involution, Sort, Structure, Term, VariableId, polynomial};
use crate::syntax::tree::Quantifier;
use crate::syntax::{Fault, Sources, Span};

/// A formula whose open objects are not bound yet.
#[derive(Debug)]
pub enum Draft {
    Equal(Term, Term),
    Connected(Connective, Vec<Draft>),
    Quantified(Quantifier, Vec<VariableId>, Box<Draft>),
    Defined(DefinitionId, Vec<Term>, Box<Draft>),
}

/// What the assumptions so far, and then one theorem, have brought in.
#[derive(Clone, Debug, Default)]
pub struct State {
    pub structure: Structure,
    pub inference: Inference,
    /// The name as written and the sort of each variable.
    pub variables: Vec<(String, Sort)>,
    pub givens: BTreeMap<GivenId, VariableId>,
    /// The sorts of the arguments and of the result. A draft's [`FunctionId`] is its [`SignatureId`].
    pub functions: BTreeMap<SignatureId, (Vec<Sort>, Sort)>,
    /// The variables of the theorem's leading `forall`s.
    pub leading: Vec<VariableId>,
    pub choices: Choices,
    /// The symbols made so far.
    pub size: usize,
}

impl State {
    pub fn sort(&self, variable: VariableId) -> Sort {
        self.variables[variable.0 as usize].1
    }

    pub fn switch_on(&mut self, involution: Involution) {
        let Structure {
            adjoint,
            transpose,
            conjugate,
            ..
        } = &mut self.structure;
        match involution {
            Involution::Adjoint => *adjoint = true,
            Involution::Transpose => *transpose = true,
            Involution::Conjugate => *conjugate = true,
        }
        if u8::from(*adjoint) + u8::from(*transpose) + u8::from(*conjugate) == 2 {
            (*adjoint, *transpose, *conjugate) = (true, true, true);
        }
    }
}

/// A term with what is known of it.
#[derive(Clone, Debug)]
pub struct Operand {
    pub term: Term,
    pub sort: Sort,
    pub extent: Extent,
}

/// What a term takes up as printed, with `some` terms written out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    pub size: usize,
    pub height: usize,
    /// A variable in it that is no parameter of the statement.
    pub bound: Option<VariableId>,
}

impl Extent {
    /// The extent of a term whose direct parts have these.
    pub fn above(parts: impl IntoIterator<Item = Extent>) -> Self {
        parts.into_iter().fold(
            Self {
                size: 1,
                height: 1,
                bound: None,
            },
            |whole, part| Self {
                size: whole.size + part.size,
                height: whole.height.max(part.height + 1),
                bound: whole.bound.or(part.bound),
            },
        )
    }
}

/// A number is a scalar for as long as it may yet become a factor of a product.
/// Boxed, which keeps the frames of the recursion small.
enum Value {
    Scalar(Box<BigRational>),
    Operator(Box<Operand>),
}

impl From<Operand> for Value {
    fn from(operand: Operand) -> Self {
        Self::Operator(Box::new(operand))
    }
}

pub struct Expander<'a> {
    pub(super) sources: &'a Sources,
    pub(super) scope: &'a Scope,
    pub(super) state: &'a mut State,
    pub(super) budget: &'a mut Budget,
    /// The values of the locals of the item or definition being walked.
    pub(super) locals: Vec<Operand>,
    /// The call in the item itself that is being expanded.
    outermost_call: Option<Span>,
}

impl<'a> Expander<'a> {
    pub fn new(
        sources: &'a Sources,
        scope: &'a Scope,
        state: &'a mut State,
        budget: &'a mut Budget,
    ) -> Self {
        Self {
            sources,
            scope,
            state,
            budget,
            locals: Vec::new(),
            outermost_call: None,
        }
    }

    /// A theorem without its leading `forall`s, whose variables become parameters.
    pub fn theorem(&mut self, expr: &FormulaExpr, depth: usize) -> Result<Draft, Fault> {
        self.step(depth, expr.span)?;
        match &expr.kind {
            FormulaKind::Quantified(Quantifier::Forall, declarations, body) => {
                for declaration in declarations {
                    let variable = self.declare(declaration);
                    self.state.leading.push(variable);
                    self.locals.push(self.variable(variable, false));
                }
                self.theorem(body, depth + 1)
            }
            FormulaKind::Call(id, arguments) if self.starts_with_forall(*id) => {
                let arguments = self.operands(arguments, depth)?;
                let body = self.predicate(*id);
                self.inside(expr.span, arguments, |this| this.theorem(body, depth + 1))
            }
            _ => self.formula(expr, depth),
        }
    }

    fn starts_with_forall(&self, mut id: DefinitionId) -> bool {
        // A longer chain of definitions is refused when it is expanded.
        for _ in 0..limits::NESTING {
            match self.predicate(id).kind {
                FormulaKind::Call(inner, _) => id = inner,
                FormulaKind::Quantified(Quantifier::Forall, ..) => return true,
                _ => break,
            }
        }
        false
    }

    fn predicate(&self, id: DefinitionId) -> &'a FormulaExpr {
        match &self.scope.definition(id).body {
            Body::Formula(body) => body,
            _ => unreachable!("only a predicate is resolved as a formula"),
        }
    }

    pub fn formula(&mut self, expr: &FormulaExpr, depth: usize) -> Result<Draft, Fault> {
        self.step(depth, expr.span)?;
        match &expr.kind {
            FormulaKind::Equal(sides) => self.equations(sides, depth),
            FormulaKind::Connected(connective, parts) => {
                let mut drafts = Vec::with_capacity(parts.len());
                for part in parts {
                    drafts.push(self.formula(part, depth + 1)?);
                }
                Ok(Draft::Connected(*connective, drafts))
            }
            FormulaKind::Quantified(quantifier, declarations, body) => {
                let variables = self.bind(declarations, expr.span)?;
                let body = self.formula(body, depth + 1)?;
                self.locals.truncate(self.locals.len() - variables.len());
                Ok(Draft::Quantified(*quantifier, variables, Box::new(body)))
            }
            FormulaKind::Call(id, arguments) => {
                let arguments = self.operands(arguments, depth)?;
                let written = self.copies(&arguments, expr.span)?;
                let body = self.predicate(*id);
                let body =
                    self.inside(expr.span, arguments, |this| this.formula(body, depth + 1))?;
                Ok(Draft::Defined(*id, written, Box::new(body)))
            }
        }
    }

    fn equations(&mut self, sides: &[TermExpr], depth: usize) -> Result<Draft, Fault> {
        let operands = self.operands(sides, depth)?;
        self.unify_all("the sides of an equation", sides, &operands)?;
        for (side, operand) in sides.iter().zip(&operands) {
            self.check_size(operand, side.span)?;
        }
        let mut terms = operands.into_iter().map(|operand| operand.term);
        let mut equations = Vec::with_capacity(sides.len() - 1);
        let mut left = terms.next();
        while let Some((this, right)) = left.take().zip(terms.next()) {
            left = (terms.len() > 0).then(|| right.clone());
            equations.push(Draft::Equal(this, right));
        }
        Ok(match equations.len() {
            1 => equations.swap_remove(0),
            _ => Draft::Connected(Connective::And, equations),
        })
    }

    /// A term that stands by itself, as in a question.
    pub fn whole_term(&mut self, expr: &TermExpr) -> Result<Term, Fault> {
        let operand = self.operand(expr, 0)?;
        self.check_size(&operand, expr.span)?;
        Ok(operand.term)
    }

    fn check_size(&mut self, operand: &Operand, span: Span) -> Result<(), Fault> {
        polynomial::check_size(&operand.term, self.budget).map_err(|error| error.at(span))
    }

    /// Runs `walk` in the body of the definition that is called at `call`.
    pub(super) fn inside<T>(
        &mut self,
        call: Span,
        arguments: Vec<Operand>,
        walk: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let callers = std::mem::replace(&mut self.locals, arguments);
        let outer = self.outermost_call;
        self.outermost_call = outer.or(Some(call));
        let result = walk(self);
        self.outermost_call = outer;
        self.locals = callers;
        match outer {
            Some(_) => result,
            None => result.map_err(|fault| fault.seen_from(call, "in this use of a definition")),
        }
    }

    fn step(&mut self, depth: usize, span: Span) -> Result<(), Fault> {
        if depth > limits::NESTING {
            return Err(limits::too_deep(span));
        }
        self.spend(1, span)
    }

    pub(super) fn spend(&mut self, symbols: usize, span: Span) -> Result<(), Fault> {
        self.state.size += symbols;
        if self.state.size > limits::STATEMENT_SIZE {
            return Err(limits::too_many_symbols(span));
        }
        self.budget.spend(symbols, span)
    }

    pub(super) fn copies(&mut self, operands: &[Operand], span: Span) -> Result<Vec<Term>, Fault> {
        self.spend(
            operands.iter().map(|operand| operand.extent.size).sum(),
            span,
        )?;
        Ok(operands
            .iter()
            .map(|operand| operand.term.clone())
            .collect())
    }

    fn declare(&mut self, declaration: &Declaration) -> VariableId {
        let sort = self.state.inference.sort(declaration.sort);
        self.state.variables.push((declaration.name.clone(), sort));
        VariableId(self.state.variables.len() as u32 - 1)
    }

    /// Makes new variables that are no parameters, and puts them among the locals.
    pub(super) fn bind(
        &mut self,
        declarations: &[Declaration],
        span: Span,
    ) -> Result<Vec<VariableId>, Fault> {
        // A variable takes about as much room as this many symbols.
        const WEIGHT: usize = 4;
        self.spend(WEIGHT * declarations.len(), span)?;
        let variables: Vec<_> = declarations
            .iter()
            .map(|declaration| self.declare(declaration))
            .collect();
        for &variable in &variables {
            self.locals.push(self.variable(variable, true));
        }
        Ok(variables)
    }

    fn variable(&self, id: VariableId, is_bound: bool) -> Operand {
        let extent = Extent {
            bound: is_bound.then_some(id),
            ..Extent::above([])
        };
        Operand {
            term: Term::Variable(id),
            sort: self.state.sort(id),
            extent,
        }
    }

    pub fn given(&mut self, id: GivenId) -> VariableId {
        if let Some(&variable) = self.state.givens.get(&id) {
            return variable;
        }
        let variable = self.declare(&self.scope.givens[id.0]);
        self.state.givens.insert(id, variable);
        variable
    }

    pub fn function(&mut self, id: SignatureId) -> &(Vec<Sort>, Sort) {
        let (signature, inference) = (&self.scope.signatures[id.0], &mut self.state.inference);
        self.state.functions.entry(id).or_insert_with(|| {
            let arguments = signature
                .arguments
                .iter()
                .map(|&sort| inference.sort(sort))
                .collect();
            (arguments, inference.sort(signature.result))
        })
    }

    /// The terms one level below `depth`.
    fn operands(&mut self, exprs: &[TermExpr], depth: usize) -> Result<Vec<Operand>, Fault> {
        let mut operands = Vec::with_capacity(exprs.len());
        for expr in exprs {
            operands.push(self.operand(expr, depth + 1)?);
        }
        Ok(operands)
    }

    fn operand(&mut self, expr: &TermExpr, depth: usize) -> Result<Operand, Fault> {
        let value = self.value(expr, depth)?;
        let operand = self.as_operator(value);
        if depth + operand.extent.height > limits::NESTING {
            return Err(limits::too_deep(expr.span));
        }
        Ok(operand)
    }

    /// Outside a product, a number is that multiple of the identity.
    fn as_operator(&mut self, value: Value) -> Operand {
        match value {
            Value::Operator(operand) => *operand,
            Value::Scalar(scalar) => scaled(*scalar, self.identity(None)),
        }
    }

    fn identity(&mut self, object: Option<Mention>) -> Operand {
        self.state.structure.identities = true;
        let object = self.state.inference.node(object);
        Operand {
            term: Term::Identity(object),
            sort: square(object),
            extent: Extent::above([]),
        }
    }

    fn value(&mut self, expr: &TermExpr, depth: usize) -> Result<Value, Fault> {
        let span = expr.span;
        self.step(depth, span)?;
        match &expr.kind {
            TermKind::Local(index) => self.local(*index, span),
            TermKind::Given(id) => {
                let variable = self.given(*id);
                Ok(self.variable(variable, false).into())
            }
            TermKind::Number { value, is_fraction } => self.number(value, *is_fraction, span),
            TermKind::Identity(object) => Ok(self.identity(*object).into()),
            TermKind::Apply(id, arguments) => self.apply(*id, arguments, depth),
            TermKind::Call(id, arguments) => self.call(*id, arguments, span, depth),
            TermKind::Image(involution, inner) => self.image(*involution, inner, depth),
            TermKind::Power(base, exponent) => self.power(base, *exponent, span, depth),
            TermKind::Negative(inner) => self.value(inner, depth + 1).map(negative),
            TermKind::Sum(summands) => self.sum(summands, depth),
            TermKind::Product(factors) => self.product(factors, span, depth),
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
            let sort = self.state.inference.sort(Annotation::Arrow(None, None));
            return Ok(Operand {
                term: Term::Zero(sort),
                sort,
                extent: Extent::above([]),
            }
            .into());
        }
        self.spend(bits(value) / 64, span)?;
        Ok(Value::Scalar(Box::new(value.clone())))
    }

    fn call(
        &mut self,
        id: DefinitionId,
        arguments: &[TermExpr],
        span: Span,
        depth: usize,
    ) -> Result<Value, Fault> {
        let arguments = self.operands(arguments, depth)?;
        match &self.scope.definition(id).body {
            Body::Term(body) => self.inside(span, arguments, |this| this.value(body, depth + 1)),
            Body::Chosen(variable, property) => self
                .choose(id, (variable, property), arguments, span, depth)
                .map(Value::from),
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
        Ok(joined(operands, sort, |terms| {
            Term::Apply(FunctionId(id.0 as u32), terms)
        })
        .into())
    }

    fn image(
        &mut self,
        involution: Involution,
        inner: &TermExpr,
        depth: usize,
    ) -> Result<Value, Fault> {
        let Operand {
            term,
            mut sort,
            extent,
        } = self.operand(inner, depth + 1)?;
        self.state.switch_on(involution);
        if involution.reverses() {
            sort = Sort {
                source: sort.target,
                target: sort.source,
            };
        }
        Ok(Operand {
            term: Term::Image(involution, Box::new(term)),
            sort,
            extent: Extent::above([extent]),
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
            Value::Scalar(scalar) if exponent > 0 => {
                return self.scalar_power(&scalar, exponent, span);
            }
            value => value,
        };
        let Operand { term, sort, extent } = self.as_operator(value);
        if let Err(clash) = self.state.inference.unify(sort.source, sort.target) {
            return Err(self.power_clash((base.span, sort), clash));
        }
        self.state.structure.identities |= exponent == 0;
        let term = if exponent == 0 {
            Term::Identity(sort.source)
        } else {
            Term::Power(Box::new(term), exponent)
        };
        Ok(Operand {
            term,
            sort,
            extent: Extent::above([extent]),
        }
        .into())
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
        Ok(Value::Scalar(Box::new(self.computed(power, span)?)))
    }

    /// Accounts for a number that was worked out from others.
    fn computed(&mut self, scalar: BigRational, span: Span) -> Result<BigRational, Fault> {
        if bits(&scalar) > MOST_BITS {
            return Err(limits::too_many_digits(span));
        }
        self.spend(bits(&scalar), span)?;
        Ok(scalar)
    }

    fn sum(&mut self, summands: &[TermExpr], depth: usize) -> Result<Value, Fault> {
        let operands = self.operands(summands, depth)?;
        self.unify_all("the terms of a sum", summands, &operands)?;
        let sort = operands[0].sort;
        Ok(joined(operands, sort, Term::Sum).into())
    }

    fn unify_all(
        &mut self,
        what: &str,
        exprs: &[TermExpr],
        operands: &[Operand],
    ) -> Result<(), Fault> {
        let side = |at: usize| (exprs[at].span, operands[at].sort);
        for at in 1..operands.len() {
            if let Err(clash) = self
                .state
                .inference
                .unify_sorts(operands[at - 1].sort, operands[at].sort)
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

    fn multiply(&mut self, values: Vec<(Span, Value)>, span: Span) -> Result<Value, Fault> {
        let mut scalar: Option<BigRational> = None;
        let mut factors = Vec::with_capacity(values.len());
        let mut previous: Option<(Span, Sort)> = None;
        for (at, value) in values {
            match (value, scalar.as_ref()) {
                (Value::Scalar(next), None) => scalar = Some(*next),
                (Value::Scalar(next), Some(so_far)) => {
                    self.spend(bits(&next), span)?;
                    scalar = Some(self.computed(so_far * *next, span)?);
                }
                (Value::Operator(factor), _) => {
                    if let Some(left) = previous.replace((at, factor.sort))
                        && let Err(clash) = self
                            .state
                            .inference
                            .unify(left.1.source, factor.sort.target)
                    {
                        return Err(self.product_clash(left, (at, factor.sort), clash));
                    }
                    factors.push(*factor);
                }
            }
        }
        let product = match &factors[..] {
            [] => {
                return Ok(Value::Scalar(Box::new(
                    scalar.unwrap_or_else(BigRational::one),
                )));
            }
            [_] => factors.swap_remove(0),
            [first, .., last] => {
                let sort = Sort {
                    source: last.sort.source,
                    target: first.sort.target,
                };
                joined(factors, sort, Term::Product)
            }
        };
        Ok(match scalar {
            Some(scalar) => scaled(scalar, product).into(),
            None => product.into(),
        })
    }
}

/// The bits of the largest number with [`limits::DIGITS`] digits.
const MOST_BITS: usize = limits::DIGITS * 3322 / 1000;

fn bits(scalar: &BigRational) -> usize {
    scalar.numer().bits().max(scalar.denom().bits()) as usize
}

fn joined(parts: Vec<Operand>, sort: Sort, join: impl FnOnce(Vec<Term>) -> Term) -> Operand {
    let extent = Extent::above(parts.iter().map(|part| part.extent));
    Operand {
        term: join(parts.into_iter().map(|part| part.term).collect()),
        sort,
        extent,
    }
}

fn scaled(scalar: BigRational, operand: Operand) -> Operand {
    if scalar.is_one() {
        return operand;
    }
    let digits = Extent {
        size: bits(&scalar) / 64,
        ..Extent::default()
    };
    let extent = Extent::above([operand.extent, digits]);
    Operand {
        term: Term::Scale(scalar, Box::new(operand.term)),
        sort: operand.sort,
        extent,
    }
}

fn negative(value: Value) -> Value {
    match value {
        Value::Scalar(scalar) => Value::Scalar(Box::new(-*scalar)),
        Value::Operator(operand) => match operand.term {
            Term::Scale(scalar, inner) => Operand {
                term: Term::Scale(-scalar, inner),
                ..*operand
            }
            .into(),
            _ => scaled(-BigRational::one(), *operand).into(),
        },
    }
}
