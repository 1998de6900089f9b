//! The statement as a certificate carries it, so that a checker needs no reader.
//!
//! `check` compares it with what the `.op` file gives today, so it must stay the same from release to
//! release.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Value, json};

use crate::proof::Claim;
use crate::statement::{Binder, Formula, ObjectId, Sort, Statement, Term, Theory};

/// With `is_extended` this is the form of version 2, which names the theory.
pub fn subject(statement: &Statement, is_extended: bool) -> Value {
    let functions = statement.functions.iter().map(|function| {
        let arguments: Value = function.arguments.iter().copied().map(sort).collect();
        json!({"name": function.name, "arguments": arguments, "result": sort(function.result)})
    });
    let hypotheses = statement.hypotheses.iter().map(|h| formula(&h.formula));
    let lemmas = (statement.lemmas.iter())
        .map(|lemma| json!({"name": lemma.name, "formula": formula(&lemma.formula)}));
    let mut subject = json!({
        "structure": statement.structure.names().collect::<Value>(),
        "objects": objects(statement),
        "variables": variables(statement),
        "functions": functions.collect::<Value>(),
        "parameters": binder(&statement.parameters),
        "hypotheses": hypotheses.collect::<Value>(),
        "lemmas": lemmas.collect::<Value>(),
        "conclusion": formula(&statement.conclusion),
    });
    if is_extended {
        subject["theory"] = statement.theory.map(Theory::name).into();
    }
    subject
}

impl Serialize for Claim {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let claim = &self.0;
        let (objects, variables, conclusion) =
            (objects(claim), variables(claim), formula(&claim.conclusion));
        json!({"name": claim.name, "objects": objects, "variables": variables, "conclusion": conclusion}).serialize(out)
    }
}

impl<'de> Deserialize<'de> for Claim {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        let claim = super::read::claim(&Value::deserialize(reader)?);
        claim
            .map(|claim| Self(claim.into()))
            .ok_or_else(|| serde::de::Error::custom("a claim cannot be read"))
    }
}

fn objects(statement: &Statement) -> Value {
    let each = statement.objects.iter().map(|own| match &own.summands[..] {
        [] => json!(own.name),
        summands => json!({"name": own.name, "summands": summands.iter().copied().map(object).collect::<Value>()}),
    });
    each.collect()
}

fn variables(statement: &Statement) -> Value {
    let each = statement.variables.iter().map(|variable| match variable.is_natural {
        true => json!({"name": variable.name, "sort": sort(variable.sort), "natural": true}),
        false => json!({"name": variable.name, "sort": sort(variable.sort)}),
    });
    each.collect()
}

fn object(id: ObjectId) -> Value {
    if id == ObjectId::UNIT { "unit".into() } else { id.0.into() }
}

fn sort(sort: Sort) -> Value {
    json!([object(sort.source), object(sort.target)])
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
        Term::Identity(id) => node("identity", [object(*id)]),
        Term::Dimension(id) => node("dimension", [object(*id)]),
        Term::Multiple(parts) => node("multiple", parts.iter().map(term)),
        Term::Raised(parts) => node("raised", parts.iter().map(term)),
        Term::Series(index, parts) => {
            node("series", [index.0.into(), term(&parts[0]), term(&parts[1])])
        }
        Term::Measure(measure, inner) => node(json!(measure), [term(inner)]),
        Term::Entry(row, column, inner) => {
            node("entry", [(*row).into(), (*column).into(), term(inner)])
        }
        Term::Block(block) => node(
            "block",
            [sort(block.sort), block.columns.into()]
                .into_iter()
                .chain(block.entries.iter().map(term)),
        ),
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
        Formula::AtLeast(left, right) => node("at_least", [term(left), term(right)]),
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
