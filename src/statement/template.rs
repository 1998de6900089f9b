//! A definition on its own, with variables for its parameters and the most general sorts.
//!
//! A statement holds each use of a definition already expanded. An export that keeps the definitions
//! needs their bodies apart from any use.

use kernel::statement::{Formula, Renaming, Statement, Term, Theory, VariableId};

use super::close::Closer;
use super::expand::Expander;
use super::limits::Budget;
use super::scope::{
    Annotation, Body, Connective, Declaration, DefinitionId, FormulaExpr, FormulaKind, Scope,
    TermExpr, TermKind,
};
use super::state::State;
use crate::syntax::Sources;
use crate::syntax::tree::Quantifier;

/// The definitions of a file that has been read, those of the prelude included.
#[derive(Debug, Default)]
pub struct Definitions {
    pub(super) sources: Sources,
    pub(super) scope: Scope,
}

pub struct Template {
    /// Its parameters are the definition's own, and the `given` operators and inverses in the body. Its
    /// conclusion is the body, if that is a formula.
    pub statement: Statement,
    /// The definition's own parameters.
    pub arguments: Vec<VariableId>,
    /// The body, if that is a term.
    pub term: Option<Term>,
}

impl Definitions {
    /// The definitions of this name, the latest first.
    pub fn templates(&self, name: &str) -> Vec<Template> {
        let ids = (0..self.scope.definitions.len()).rev().map(DefinitionId);
        let named = ids.filter(|&id| self.scope.definition(id).name == name);
        named.filter_map(|id| self.template(id)).collect()
    }

    /// `None` for a `some` term, and for a body that makes sense only at certain arguments.
    fn template(&self, id: DefinitionId) -> Option<Template> {
        let definition = self.scope.definition(id);
        let span = match &definition.body {
            Body::Term(body) => body.span,
            Body::Formula(body) => body.span,
            Body::Chosen(..) => return None,
        };
        // Under a theory, the body may have inequalities.
        let mut state = State { theory: Some(Theory::Hilbert), ..State::default() };
        let mut budget = Budget::default();
        let mut expander = Expander::new(&self.sources, &self.scope, &mut state, &mut budget);

        // `forall P, Q. true` declares the parameters, and leaves them in scope.
        let formula = |kind| FormulaExpr { span, kind };
        let declare = |name: &String| Declaration {
            name: name.clone(),
            span,
            sort: Annotation::OPEN,
            is_natural: false,
        };
        let declarations = definition.parameters.iter().map(declare).collect();
        let truth = Box::new(formula(FormulaKind::Connected(Connective::And, Vec::new())));
        let head = formula(FormulaKind::Quantified(Quantifier::Forall, declarations, truth));
        let mut draft = expander.theorem(&head, 0).ok()?;

        let local = |at| TermExpr { span, kind: TermKind::Local(at) };
        let locals = (0..definition.parameters.len()).map(local).collect();
        let mut term = None;
        if let Body::Term(_) = definition.body {
            let call = TermExpr { span, kind: TermKind::Call(id, locals) };
            term = Some(expander.whole_term(&call).ok()?);
        } else {
            draft = expander.formula(&formula(FormulaKind::Call(id, locals)), 0).ok()?;
        }
        expander.merge_choices().ok()?;

        let mut closer = Closer::new(&self.scope, &state, &[]);
        let conclusion = match closer.formula(&draft) {
            Formula::Defined(call, body) if call.name == definition.name => *body,
            body => body,
        };
        let term = term.map(|term| closer.term(&term));
        let arguments = state.leading.iter().map(|&id| closer.variable(id)).collect();
        closer.add_abbreviations();
        let mut statement = Statement { conclusion, ..closer.builder.statement };
        statement.abbreviations.retain(|(call, _)| call.name != definition.name);
        Some(Template { statement, arguments, term })
    }
}
