//! Reads a question.

use itertools::Itertools;
use kernel::statement::{Formula, QuestionKind, Renaming, Statement, Term};

use super::close::Closer;
use super::document::{Reader, check_extended};
use super::expand::Expander;
use super::lemma::add_lemmas;
use super::question::{Query, Question};
use super::scope::{GivenId, SignatureId, TermExpr};
use crate::print::Show;
use crate::syntax::{Fault, Span};

impl Reader<'_> {
    pub fn ask(
        &mut self,
        query: Query,
        using: Option<&[TermExpr]>,
        span: Span,
    ) -> Result<Question, Fault> {
        let scope = &self.scope;
        // A question sees every `given` operator and function, even those that it does not mention.
        let declared = scope.givens.len()
            + scope.signatures.iter().map(|signature| signature.arguments.len()).sum::<usize>();
        self.budget.spend(self.state.size + 8 * declared, span)?;
        let mut state = self.state.clone();
        let mut expander = Expander::new(&self.sources, scope, &mut state, &mut self.budget);
        for id in 0..scope.givens.len() {
            expander.given(GivenId(id));
        }
        for id in 0..scope.signatures.len() {
            expander.function(SignatureId(id));
        }
        let (term, formula) = match &query {
            Query::Simplify(term) | Query::Expand(term) => (Some(expander.whole_term(term)?), None),
            Query::Find(formula) => (None, Some(expander.formula(formula, 0)?)),
            Query::Eliminate(_) => (None, None),
        };
        let using: Option<Vec<_>> = using
            .map(|terms| terms.iter().map(|term| expander.whole_term(term)).collect())
            .transpose()?;
        expander.merge_choices()?;
        if let Some(warning) = expander.stray_constant() {
            self.warn(&warning);
        }

        // The statement does not hold the question's terms, so it must be told that they have scalars.
        let is_measure = |part: &Term| matches!(part, Term::Measure(..) | Term::Dimension(_));
        state.structure.scalars |=
            term.iter().chain(using.iter().flatten()).any(|one| one.any(&is_measure));

        let mut closer = Closer::new(&self.scope, &state, &self.assumptions);
        if let Some(draft) = formula {
            closer.builder.statement.conclusion = closer.formula(&draft);
        }
        let kind = match (query, term) {
            (Query::Eliminate(ids), _) => QuestionKind::Eliminate(
                ids.iter().unique().map(|id| closer.provenance.givens[id]).collect(),
            ),
            (Query::Expand(_), Some(term)) => QuestionKind::Expand(closer.term(&term)),
            (_, Some(term)) => QuestionKind::Simplify(closer.term(&term)),
            (_, None) => QuestionKind::Find,
        };
        let using = using.map(|terms| closer.terms(&terms));
        let statements = &self.document.statements;
        add_lemmas(
            &mut closer.builder,
            &closer.provenance,
            &self.lemmas,
            statements,
            &mut self.budget,
            span,
        )?;
        closer.add_abbreviations();
        let statement = closer.builder.statement;
        check_extended(&statement, span, &mut self.budget)?;
        let text = show_question(&statement, &kind, using.as_deref());
        Ok(Question {
            statement,
            kind,
            using,
            text,
            position: statements.len(),
            remarks: self.remarks.clone(),
        })
    }
}

fn show_question(statement: &Statement, kind: &QuestionKind, using: Option<&[Term]>) -> String {
    let question = match (kind, &statement.conclusion) {
        (QuestionKind::Simplify(term), _) => format!("simplify {}", statement.show_term(term)),
        (QuestionKind::Expand(term), _) => format!("expand {}", statement.show_term(term)),
        (QuestionKind::Eliminate(ids), _) => {
            format!("eliminate {}", ids.iter().map(|&id| &statement.variable(id).name).join(", "))
        }
        (QuestionKind::Find, Formula::Exists(unknowns, body)) => {
            format!("find {}. {}", statement.show_binder(unknowns), statement.show_formula(body))
        }
        (QuestionKind::Find, _) => unreachable!("`find` is read as an `exists`"),
    };
    match using {
        Some(terms) => format!(
            "{question} using {}",
            terms.iter().map(|term| statement.show_term(term)).join(", ")
        ),
        None => question,
    }
}
