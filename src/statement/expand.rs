//! Expands definitions and infers sorts, in one walk over a resolved expression.
//!
//! An argument is expanded once, where it is written, and each expansion of a binder makes new
//! variables, so nothing is captured. Whatever is walked over counts as written: it switches its
//! structure on and assumes its inverses, even if a definition then drops it.

use kernel::statement::{Sort, Term, VariableId};

use super::limits::{self, Budget};
use super::polynomial;
use super::scope::{
    Body, Declaration, DefinitionId, FormulaExpr, FormulaKind, GivenId, Scope, SignatureId,
    TermExpr,
};
use super::state::{Draft, Extent, Operand, State, Values};
use crate::syntax::tree::Quantifier;
use crate::syntax::{Fault, Sources, Span};

pub struct Expander<'a> {
    pub(super) sources: &'a Sources,
    pub(super) scope: &'a Scope,
    pub(super) state: &'a mut State,
    pub(super) budget: &'a mut Budget,
    /// The values of the locals of the item or definition being walked.
    pub(super) locals: Vec<Operand>,
    /// Whether the walk is in the body of a definition.
    pub(super) in_definition: bool,
    /// How deep the scalars inside scalars of one product go.
    pub(super) nested: usize,
}

impl<'a> Expander<'a> {
    pub fn new(
        sources: &'a Sources,
        scope: &'a Scope,
        state: &'a mut State,
        budget: &'a mut Budget,
    ) -> Self {
        Self { sources, scope, state, budget, locals: Vec::new(), in_definition: false, nested: 0 }
    }

    /// Expands a theorem. Its leading `forall`s are stripped, and their variables become parameters.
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
            FormulaKind::Compared(sides, signs) => self.chain(sides, signs, depth),
            FormulaKind::Connected(connective, parts) => {
                let mut drafts = Vec::with_capacity(parts.len());
                for part in parts {
                    drafts.push(self.formula(part, depth + 1)?);
                }
                Ok(Draft::Connected(*connective, drafts))
            }
            FormulaKind::Quantified(quantifier, declarations, body) => {
                let variables = self.bind(declarations, expr.span)?;
                if *quantifier == Quantifier::Forall {
                    self.state.universal.extend(&variables);
                }
                let beside = self.state.beside_scalars.len();
                let body = self.formula(body, depth + 1)?;
                if *quantifier == Quantifier::Exists {
                    self.default_unknowns(&variables, beside);
                }
                self.locals.truncate(self.locals.len() - variables.len());
                Ok(Draft::Quantified(*quantifier, variables, Box::new(body)))
            }
            FormulaKind::Call(id, arguments) => {
                let arguments = self.operands(arguments, depth)?;
                self.predicate_call(*id, arguments, expr.span, depth)
            }
        }
    }

    pub(super) fn predicate_call(
        &mut self,
        id: DefinitionId,
        arguments: Vec<Operand>,
        span: Span,
        depth: usize,
    ) -> Result<Draft, Fault> {
        let written = self.copies(&arguments, span)?;
        self.spend(limits::weight(&self.scope.definition(id).name), span)?;
        let body = self.predicate(id);
        let body = self.inside(span, arguments, |this| this.formula(body, depth + 1))?;
        Ok(Draft::Defined(id, written, Box::new(body)))
    }

    /// Expands a term that is not part of a formula, as in a question.
    pub fn whole_term(&mut self, expr: &TermExpr) -> Result<Term, Fault> {
        let operand = self.operand(expr, 0)?;
        self.check_size(&operand, expr.span)?;
        Ok(operand.term)
    }

    pub(super) fn check_size(&mut self, operand: &Operand, span: Span) -> Result<(), Fault> {
        polynomial::check_size(&operand.term, self.budget).map_err(|error| error.at(span))
    }

    /// Runs `walk` in the body of the definition that is called at `call`.
    pub(super) fn inside<T>(
        &mut self,
        call: Span,
        arguments: Vec<Operand>,
        walk: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let arity = arguments.len();
        let callers = std::mem::replace(&mut self.locals, arguments);
        let is_nested = std::mem::replace(&mut self.in_definition, true);
        let result = walk(self);
        self.in_definition = is_nested;
        let arguments = std::mem::replace(&mut self.locals, callers);
        if is_nested {
            return result;
        }
        result.map_err(|fault| self.in_call(fault, call, &arguments[..arity]))
    }

    pub(super) fn step(&mut self, depth: usize, span: Span) -> Result<(), Fault> {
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
        self.spend(operands.iter().map(|operand| operand.extent.size).sum(), span)?;
        Ok(operands.iter().map(|operand| operand.term.clone()).collect())
    }

    fn declare(&mut self, declaration: &Declaration) -> VariableId {
        let sort = self.state.inference.sort(&declaration.sort);
        let id = VariableId(self.state.variables.len() as u32);
        self.state.variables.push((declaration.name.clone(), sort));
        self.state.naturals.extend(declaration.is_natural.then_some(id));
        id
    }

    /// Declares fresh bound variables, which are not parameters, and pushes them onto the locals.
    pub(super) fn bind(
        &mut self,
        declarations: &[Declaration],
        span: Span,
    ) -> Result<Vec<VariableId>, Fault> {
        self.spend(
            declarations.iter().map(|declaration| 4 + limits::weight(&declaration.name)).sum(),
            span,
        )?;
        let variables: Vec<_> =
            declarations.iter().map(|declaration| self.declare(declaration)).collect();
        for &variable in &variables {
            self.state.bound.insert(variable);
            self.locals.push(self.variable(variable, true));
        }
        Ok(variables)
    }

    pub(super) fn variable(&self, id: VariableId, is_bound: bool) -> Operand {
        let values = if self.state.naturals.contains(&id) { Values::Natural } else { Values::Any };
        let extent = Extent { bound: is_bound.then_some(id), values, ..Extent::above([]) };
        Operand { term: Term::Variable(id), sort: self.state.sort(id), extent }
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
            let arguments = signature.arguments.iter().map(|sort| inference.sort(sort)).collect();
            (arguments, inference.sort(&signature.result))
        })
    }
}
