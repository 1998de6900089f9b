//! What an answer to a question claims, and the reading of a saved answer.
//!
//! Invariant: the terms of an answer mention parameters only, are well sorted, and use only
//! the structure that is on. So the claim is a statement like any other.

use num_rational::BigRational;
use serde_json::Value;

use crate::proof::Vocabulary;
use crate::statement::{
    Formula, FunctionId, ObjectId, QuestionKind, Renaming, Sort, Statement, Substitution, Term,
    VariableId,
};

/// This limit belongs to the certificate format, and stays even if `.op` files come to allow more.
const LARGEST_EXPONENT: u64 = 100_000;

/// Builds the statement that says that `terms` answer the question. `None` if their sorts do not fit.
pub fn claim(question: &Statement, kind: &QuestionKind, terms: &[Term]) -> Option<Statement> {
    let mut statement = question.clone();
    let equation = |left: &Term, right: &Term| {
        let fits = statement.sort_of(left) == statement.sort_of(right);
        fits.then(|| Formula::Equal(left.clone(), right.clone()))
    };
    statement.conclusion = match (kind, terms, &question.conclusion) {
        (QuestionKind::Simplify(asked) | QuestionKind::Expand(asked), [term], _) => {
            equation(asked, term)?
        }
        (QuestionKind::Eliminate(_), [left, right], _) => equation(left, right)?,
        (QuestionKind::Find, _, Formula::Exists(binder, body))
            if binder.variables.len() == terms.len() =>
        {
            let values: Vec<_> = binder.variables.iter().copied().zip(terms.to_vec()).collect();
            // The objects that the `exists` binds take their values from the sorts of the answer.
            let mut objects = Vec::new();
            for (id, term) in &values {
                let (open, own) = (statement.variable(*id).sort, statement.sort_of(term));
                let ends = [(open.source, own.source), (open.target, own.target)];
                objects.extend(ends.into_iter().filter(|(end, _)| binder.objects.contains(end)));
            }
            let mut substitution = Substitution { objects: &objects, values: &values };
            for variable in &mut statement.variables {
                variable.sort = substitution.sort(variable.sort);
            }
            let fits =
                |(id, term): &(_, _)| statement.variable(*id).sort == statement.sort_of(term);
            let is_placed = |object| objects.iter().any(|(open, _)| open == object);
            (values.iter().all(fits) && binder.objects.iter().all(is_placed)).then_some(())?;
            substitution.formula(body)
        }
        _ => return None,
    };
    Some(statement)
}

/// Reads a term in the form that [`super::subject()`] writes.
pub fn read_term(statement: &Statement, saved: &Value) -> Option<Term> {
    let (tag, rest) = saved.as_array()?.split_first()?;
    let index = |value: &Value| u32::try_from(value.as_u64()?).ok();
    let parameters = &statement.parameters;
    let object = |value| index(value).map(ObjectId).filter(|id| parameters.objects.contains(id));
    let all = |values: &[Value]| -> Option<Vec<Term>> {
        values.iter().map(|value| read_term(statement, value)).collect()
    };
    let one = |value| read_term(statement, value).map(Box::new);
    let sorts =
        |terms: &[Term]| -> Vec<Sort> { terms.iter().map(|t| statement.sort_of(t)).collect() };
    let in_pairs = |terms: &Vec<Term>, fit: fn(Sort, Sort) -> bool| {
        sorts(terms).windows(2).all(|pair| fit(pair[0], pair[1]))
    };
    Some(match (tag.as_str()?, rest) {
        ("variable", [id]) => Term::Variable(
            index(id).map(VariableId).filter(|id| parameters.variables.contains(id))?,
        ),
        ("zero", [sort]) => match &sort.as_array()?[..] {
            [source, target] => {
                Term::Zero(Sort { source: object(source)?, target: object(target)? })
            }
            _ => return None,
        },
        ("identity", [id]) if statement.structure.identities => Term::Identity(object(id)?),
        ("apply", [id, arguments @ ..]) => {
            let (id, arguments) = (index(id)?, all(arguments)?);
            let fits = statement.functions.get(id as usize)?.arguments == sorts(&arguments);
            fits.then_some(Term::Apply(FunctionId(id), arguments))?
        }
        ("scale", [scalar, inner]) => {
            let scalar: BigRational =
                Vocabulary::new(statement.structure).scalar(scalar.as_str()?).ok()?;
            Term::Scale(scalar, one(inner)?)
        }
        ("sum", [_, _, ..]) => Term::Sum(all(rest).filter(|terms| in_pairs(terms, |a, b| a == b))?),
        ("product", [_, _, ..]) => {
            Term::Product(all(rest).filter(|terms| in_pairs(terms, |a, b| a.source == b.target))?)
        }
        ("power", [base, exponent]) => {
            let exponent = exponent.as_u64().filter(|n| (1..=LARGEST_EXPONENT).contains(n))?;
            let base = one(base)?;
            let sort = statement.sort_of(&base);
            (exponent == 1 || sort.source == sort.target)
                .then_some(Term::Power(base, exponent as u32))?
        }
        (_, [inner]) => {
            let involution = serde_json::from_value(tag.clone()).ok()?;
            Term::Image(statement.structure.has(involution).then_some(involution)?, one(inner)?)
        }
        _ => return None,
    })
}
