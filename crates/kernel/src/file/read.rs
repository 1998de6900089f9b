//! Reads terms and claims in the form that [`super::subject()`] writes.
//!
//! Nothing is checked here but the form. [`Statement::is_well_formed`] checks the rest.

use serde_json::Value;

use crate::proof::number;
use crate::statement::{
    Binder, Block, Formula, FunctionId, Object, ObjectId, Sort, Statement, Term, Variable,
    VariableId,
};

fn index(value: &Value) -> Option<u32> {
    u32::try_from(value.as_u64()?).ok().filter(|&index| index != ObjectId::UNIT.0)
}

fn list<T>(value: &Value, read: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
    value.as_array()?.iter().map(read).collect()
}

fn object(value: &Value) -> Option<ObjectId> {
    if value == "unit" { Some(ObjectId::UNIT) } else { index(value).map(ObjectId) }
}

fn sort(value: &Value) -> Option<Sort> {
    let [source, target] = list(value, object)?.try_into().ok()?;
    Some(Sort { source, target })
}

fn binder(value: &Value) -> Option<Binder> {
    let variables = list(value.get("variables")?, |id| index(id).map(VariableId))?;
    Some(Binder { objects: list(value.get("objects")?, object)?, variables })
}

pub fn term(saved: &Value) -> Option<Term> {
    let (tag, rest) = saved.as_array()?.split_first()?;
    let all = |values: &[Value]| values.iter().map(term).collect::<Option<Vec<_>>>();
    let one = |value| term(value).map(Box::new);
    let two = |first, second| Some(Box::new([term(first)?, term(second)?]));
    Some(match (tag.as_str()?, rest) {
        ("variable", [id]) => Term::Variable(VariableId(index(id)?)),
        ("zero", [of]) => Term::Zero(sort(of)?),
        ("identity", [id]) => Term::Identity(object(id)?),
        ("dimension", [id]) => Term::Dimension(object(id)?),
        ("apply", [id, arguments @ ..]) => Term::Apply(FunctionId(index(id)?), all(arguments)?),
        ("scale", [scalar, inner]) => Term::Scale(number(scalar.as_str()?)?, one(inner)?),
        ("sum", _) => Term::Sum(all(rest)?),
        ("product", _) => Term::Product(all(rest)?),
        ("power", [base, exponent]) => Term::Power(one(base)?, index(exponent)?),
        ("multiple", [scalar, of]) => Term::Multiple(two(scalar, of)?),
        ("raised", [base, exponent]) => Term::Raised(two(base, exponent)?),
        ("series", [id, count, summand]) => {
            Term::Series(VariableId(index(id)?), two(count, summand)?)
        }
        ("block", [of, columns, entries @ ..]) => Term::Block(Block {
            sort: sort(of)?,
            columns: index(columns)? as usize,
            entries: all(entries)?,
        }),
        (_, [inner]) => match serde_json::from_value(tag.clone()) {
            Ok(involution) => Term::Image(involution, one(inner)?),
            Err(_) => Term::Measure(serde_json::from_value(tag.clone()).ok()?, one(inner)?),
        },
        _ => return None,
    })
}

fn formula(saved: &Value) -> Option<Formula> {
    let (tag, rest) = saved.as_array()?.split_first()?;
    let all = || rest.iter().map(formula).collect::<Option<Vec<_>>>();
    let one = |value| formula(value).map(Box::new);
    Some(match (tag.as_str()?, rest) {
        ("equal", [left, right]) => Formula::Equal(term(left)?, term(right)?),
        ("at_least", [left, right]) => Formula::AtLeast(term(left)?, term(right)?),
        ("not", [inner]) => Formula::Not(one(inner)?),
        ("and", _) => Formula::And(all()?),
        ("or", _) => Formula::Or(all()?),
        ("equivalent", _) => Formula::Equivalent(all()?),
        ("implies", [premise, conclusion]) => Formula::Implies(one(premise)?, one(conclusion)?),
        ("forall", [bound, body]) => Formula::Forall(binder(bound)?, one(body)?),
        ("exists", [bound, body]) => Formula::Exists(binder(bound)?, one(body)?),
        _ => return None,
    })
}

pub fn claim(saved: &Value) -> Option<Statement> {
    let name = |value: &Value| Some(value.get("name").unwrap_or(value).as_str()?.to_owned());
    let objects = list(saved.get("objects")?, |value| {
        let summands = value.get("summands").map_or(Some(Vec::new()), |all| list(all, object))?;
        Some(Object { name: name(value)?, named: true, summands })
    });
    let variables = list(saved.get("variables")?, |value| {
        let is_natural = value.get("natural").is_some();
        Some(Variable { is_natural, ..Variable::new(name(value)?, sort(value.get("sort")?)?) })
    });
    Some(Statement {
        name: name(saved)?,
        objects: objects?,
        variables: variables?,
        conclusion: formula(saved.get("conclusion")?)?,
        ..Statement::default()
    })
}
