//! `some` terms: operators that are assumed to exist, one for each definition and arguments.
//!
//! Arguments are compared as polynomials. A constant such as `0` or `2` has no letter that fixes its
//! sort, so two of them may turn out to be the same only when inference has ended.
//!
//! Invariant: a `some` term (a `Choice`) mentions only parameters, and comes after those it mentions.

use std::rc::Rc;

use indexmap::IndexSet;
use kernel::statement::{ObjectId, Renaming, Sort, Term, VariableId};
use rustc_hash::FxHashMap;

use super::expand::Expander;
use super::inference::{Class, Inference};
use super::scope::{Declaration, DefinitionId, FormulaExpr, FormulaKind};
use super::state::{Choice, Extent, Key, Operand, State};
use crate::syntax::{Fault, Span};

/// Renames each node to the number of its class.
struct ByClass<'a>(&'a Inference, &'a mut IndexSet<Class>);

impl Renaming for ByClass<'_> {
    fn object(&mut self, node: ObjectId) -> ObjectId {
        ObjectId(self.1.insert_full(self.0.class(node)).0 as u32)
    }
}

impl Expander<'_> {
    pub(super) fn choose(
        &mut self,
        definition: DefinitionId,
        (declaration, property): (&Declaration, &FormulaExpr),
        operands: Vec<Operand>,
        span: Span,
        depth: usize,
    ) -> Result<Operand, Fault> {
        let extent = Extent::above(operands.iter().map(|operand| operand.extent));
        if let Some(variable) = extent.bound {
            return Err(self.not_a_parameter(variable, property, span));
        }
        let arguments = self.copies(&operands, span)?;
        let argument_sorts: Vec<_> = operands.iter().map(|operand| operand.sort).collect();
        let key = self.key(definition, &arguments, &argument_sorts, span)?;
        self.state.choices.written += 1;
        let written = self.state.choices.written;
        let index = match self.state.choices.known.get(&key) {
            Some(&index) => index,
            None => {
                let (variable, property) = self.inside(span, operands, |this| {
                    let variable = this.bind(std::slice::from_ref(declaration), span)?[0];
                    let beside = this.state.beside_scalars.len();
                    let property = this.formula(property, depth + 1)?;
                    this.default_unknowns(&[variable], beside);
                    this.state.bound.remove(&variable);
                    Ok((variable, property))
                })?;
                let choices = &mut self.state.choices;
                choices.known.insert(Rc::new(key), choices.list.len());
                choices.list.push(Rc::new(Choice {
                    definition,
                    variable,
                    arguments,
                    argument_sorts,
                    property,
                    is_compound: choices.written > written,
                    extent,
                    span,
                }));
                choices.list.len() - 1
            }
        };
        let Choice { variable, extent, .. } = *self.state.choices.list[index];
        let named = self.variable(variable, false);
        Ok(Operand { extent: extent.with(named.extent.values), ..named })
    }

    fn key(
        &mut self,
        definition: DefinitionId,
        arguments: &[Term],
        sorts: &[Sort],
        span: Span,
    ) -> Result<Key, Fault> {
        let mut parts = Vec::with_capacity(arguments.len());
        for (argument, &sort) in arguments.iter().zip(sorts) {
            let State { choices, inference, .. } = &mut *self.state;
            // Blocks and the like are compared as they are written, so their objects count too.
            let has_objects = argument.any(&Term::is_extended);
            let renamed =
                has_objects.then(|| ByClass(inference, &mut choices.classes).term(argument));
            choices.has_constants |= has_objects;
            let polynomial =
                (choices.alphabet.expand(renamed.as_ref().unwrap_or(argument), self.budget))
                    .map_err(|error| error.at(span))?;
            self.budget.spend(polynomial.size(), span)?;
            let is_constant = polynomial.terms().all(|(word, _)| word.is_empty());
            let sort = is_constant.then(|| self.state.inference.classes(sort));
            self.state.choices.has_constants |= sort.is_some();
            parts.push((polynomial, sort));
        }
        Ok((definition, parts))
    }

    /// Settles the structure, and merges the `some` terms that turn out equal once their sorts are
    /// known. Call it after all expansion.
    pub fn merge_choices(&mut self) -> Result<(), Fault> {
        self.settle_structure()?;
        // Iterate to a fixed point: merging two choices unifies their sorts, which may make two
        // others equal.
        let mut is_settled = !self.state.choices.has_constants;
        while !is_settled {
            is_settled = true;
            let mut first = FxHashMap::<Key, Rc<Choice>>::default();
            self.state.choices.repeats.clear();
            for choice in self.state.choices.list.clone() {
                self.budget.spend(choice.extent.size, choice.span)?;
                let arguments = self.state.choices.terms(&choice.arguments);
                let key =
                    self.key(choice.definition, &arguments, &choice.argument_sorts, choice.span)?;
                let earlier = first.entry(key).or_insert_with(|| choice.clone());
                if earlier.variable == choice.variable {
                    continue;
                }
                self.state.choices.repeats.insert(choice.variable, earlier.variable);
                let (a, b) = (self.state.sort(earlier.variable), self.state.sort(choice.variable));
                is_settled &= self.state.inference.classes(a) == self.state.inference.classes(b);
                if let Err(clash) = self.state.inference.unify_sorts(a, b) {
                    return Err(self.chosen_clash((earlier.span, a), (choice.span, b), clash));
                }
            }
        }
        Ok(())
    }

    #[cold]
    fn not_a_parameter(&self, variable: VariableId, property: &FormulaExpr, span: Span) -> Fault {
        let (term, name) = (self.sources.quote(span), &self.state.variables[variable.0 as usize].0);
        let new = if name == "Y" { "Z" } else { "Y" };
        let predicate = match &property.kind {
            FormulaKind::Call(id, arguments) if arguments.len() == 2 => {
                format!("`{}(…, {new})`", self.scope.definition(*id).name)
            }
            _ => format!("`{}`", self.sources.quote(property.span)),
        };
        Fault::new(span, format!("`{term}` is assumed to exist, so it cannot depend on the bound variable `{name}`")).help(format!(
            "it may mention only `given` operators and the variables of the theorem's leading `forall`s; \
             bind a variable `{new}` in its place, and say {predicate}"
        ))
    }
}
