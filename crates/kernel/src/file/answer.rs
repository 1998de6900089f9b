//! What an answer to a question claims.
//!
//! Invariant: the terms of an answer mention parameters only, are well sorted, and use only
//! the structure that is on. So the claim is a statement like any other.

use crate::statement::{Formula, ObjectId, QuestionKind, Renaming, Statement, Substitution, Term};

/// Builds the statement that says that `terms` answer the question. `None` if they do not fit.
pub fn claim(question: &Statement, kind: &QuestionKind, terms: &[Term]) -> Option<Statement> {
    question.is_well_formed(terms).then_some(())?;
    let mut statement = question.clone();
    let equation = |left: &Term, right: &Term| Formula::Equal(left.clone(), right.clone());
    statement.conclusion = match (kind, terms, &question.conclusion) {
        (QuestionKind::Simplify(asked) | QuestionKind::Expand(asked), [term], _) => {
            equation(asked, term)
        }
        (QuestionKind::Eliminate(_), [left, right], _) => equation(left, right),
        (QuestionKind::Find, _, Formula::Exists(binder, body))
            if binder.variables.len() == terms.len() =>
        {
            let values: Vec<_> = binder.variables.iter().copied().zip(terms.to_vec()).collect();
            // The objects that the `exists` binds take their values from the sorts of the answer.
            let mut objects = Vec::new();
            for (id, term) in &values {
                let (open, own) = (statement.variable(*id).sort, statement.sort_of(term));
                let pairs =
                    |open, own| question.summands(open).into_iter().zip(question.summands(own));
                let ends = pairs(open.source, own.source).chain(pairs(open.target, own.target));
                objects.extend(ends.filter(|(end, _)| binder.objects.contains(end)));
            }
            let has_unit = question.has_field() && !question.may_lack_unit();
            (has_unit || objects.iter().all(|&(_, own)| own != ObjectId::UNIT)).then_some(())?;
            let mut substitution = Substitution { objects: &objects, values: &values };
            for variable in &mut statement.variables {
                variable.sort = substitution.sort(variable.sort);
            }
            for summand in statement.objects.iter_mut().flat_map(|object| &mut object.summands) {
                *summand = substitution.object(*summand);
            }
            let fits = |(id, term): &(_, _)| {
                let variable = statement.variable(*id);
                statement.same_sort(variable.sort, statement.sort_of(term))
                    && (!variable.is_natural || statement.is_natural(term))
            };
            let is_placed = |object| objects.iter().any(|(open, _)| open == object);
            (values.iter().all(fits) && binder.objects.iter().all(is_placed)).then_some(())?;
            substitution.formula(body)
        }
        _ => return None,
    };
    statement.is_well_formed(&[]).then_some(statement)
}
