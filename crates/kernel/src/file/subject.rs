//! The statement as a certificate carries it, so that a checker needs no reader.
//!
//! We only write this form. `check` compares it with what the `.op` file gives today,
//! so it must stay the same from release to release.

use serde_json::{Value, json};

use crate::statement::{Binder, Formula, Sort, Statement, Term};

pub fn subject(statement: &Statement) -> Value {
    let objects = statement.objects.iter().map(|object| object.name.as_str());
    let variables = (statement.variables.iter())
        .map(|variable| json!({"name": variable.name, "sort": sort(variable.sort)}));
    let functions = statement.functions.iter().map(|function| {
        let arguments: Value = function.arguments.iter().copied().map(sort).collect();
        json!({"name": function.name, "arguments": arguments, "result": sort(function.result)})
    });
    let hypotheses = statement.hypotheses.iter().map(|h| formula(&h.formula));
    let lemmas = (statement.lemmas.iter())
        .map(|lemma| json!({"name": lemma.name, "formula": formula(&lemma.formula)}));
    json!({
        "structure": statement.structure.names().collect::<Value>(),
        "objects": objects.collect::<Value>(),
        "variables": variables.collect::<Value>(),
        "functions": functions.collect::<Value>(),
        "parameters": binder(&statement.parameters),
        "hypotheses": hypotheses.collect::<Value>(),
        "lemmas": lemmas.collect::<Value>(),
        "conclusion": formula(&statement.conclusion),
    })
}

fn sort(sort: Sort) -> Value {
    json!([sort.source.0, sort.target.0])
}

fn binder(binder: &Binder) -> Value {
    let objects: Value = binder.objects.iter().map(|id| id.0).collect();
    let variables: Value = binder.variables.iter().map(|id| id.0).collect();
    json!({"objects": objects, "variables": variables})
}

fn node(tag: impl Into<Value>, children: impl IntoIterator<Item = Value>) -> Value {
    std::iter::once(tag.into()).chain(children).collect()
}

pub fn term(of: &Term) -> Value {
    match of {
        Term::Variable(id) => node("variable", [id.0.into()]),
        Term::Zero(of) => node("zero", [sort(*of)]),
        Term::Identity(id) => node("identity", [id.0.into()]),
        Term::Apply(id, arguments) => {
            let arguments = arguments.iter().map(term);
            node("apply", std::iter::once(id.0.into()).chain(arguments))
        }
        Term::Image(involution, inner) => node(json!(involution), [term(inner)]),
        Term::Scale(scalar, inner) => node("scale", [scalar.to_string().into(), term(inner)]),
        Term::Sum(summands) => node("sum", summands.iter().map(term)),
        Term::Product(factors) => node("product", factors.iter().map(term)),
        Term::Power(base, exponent) => node("power", [term(base), (*exponent).into()]),
    }
}

fn formula(of: &Formula) -> Value {
    match of {
        Formula::Equal(left, right) => node("equal", [term(left), term(right)]),
        Formula::Not(inner) => node("not", [formula(inner)]),
        Formula::And(parts) => node("and", parts.iter().map(formula)),
        Formula::Or(parts) => node("or", parts.iter().map(formula)),
        Formula::Implies(premise, conclusion) => {
            node("implies", [formula(premise), formula(conclusion)])
        }
        Formula::Equivalent(members) => node("equivalent", members.iter().map(formula)),
        Formula::Forall(bound, body) => node("forall", [binder(bound), formula(body)]),
        Formula::Exists(bound, body) => node("exists", [binder(bound), formula(body)]),
        Formula::Defined(_, body) => formula(body),
    }
}
