//! States a theorem.

use itertools::Itertools;

use super::page::{Block, listed, math};
use crate::statement::{Formula, Origin, Statement, Term};

/// The premises of the conclusion, and what it claims under them.
fn split(statement: &Statement) -> (Vec<&Formula>, &Formula) {
    let (mut premises, mut claim) = (Vec::new(), &statement.conclusion);
    while let Formula::Implies(premise, rest) = claim {
        premises.push(&**premise);
        claim = rest;
    }
    (premises, claim)
}

/// The members, if the theorem says that some formulas are equivalent.
pub fn members(statement: &Statement) -> Option<&[Formula]> {
    match split(statement).1 {
        Formula::Equivalent(members) => Some(members),
        _ => None,
    }
}

/// Formulas numbered `(1)`, `(2)`, ..., one a line.
pub fn numbered(lead: &str, formulas: impl IntoIterator<Item = String>) -> Vec<Block> {
    let line = |(number, formula)| Block::Formulas(vec![(Some(format!("({number})")), formula)]);
    let lines = (1_usize..).zip(formulas).map(line);
    [Block::Paragraph(lead.to_owned())]
        .into_iter()
        .chain(lines)
        .collect()
}

/// The `some` terms, such as `A^†`: operators that the theorem takes to exist.
pub fn assumed(statement: &Statement) -> Vec<String> {
    let terms = statement
        .hypotheses
        .iter()
        .filter_map(|hypothesis| match hypothesis.origin {
            Origin::Existence(id) => Some(statement.show_term(&Term::Variable(id))),
            _ => None,
        });
    terms.collect()
}

fn claim(statement: &Statement) -> Vec<Block> {
    let show = |formula| statement.show_formula(formula);
    let Some(members) = members(statement) else {
        return vec![Block::Formulas(vec![(None, show(&statement.conclusion))])];
    };
    let lead = match listed(split(statement).0.into_iter().map(show).map(math)) {
        premises if premises.is_empty() => "These are equivalent:".to_owned(),
        premises => format!("If {premises}, then these are equivalent:"),
    };
    numbered(&lead, members.iter().map(show))
}

/// For a reader who has the file at hand. The `implicit` names are those that it leaves unbound.
pub fn briefly(statement: &Statement, implicit: &[String]) -> Vec<Block> {
    let mut blocks = claim(statement);
    if !implicit.is_empty() {
        let binder = math(format!("forall {}.", implicit.join(", ")));
        blocks.push(Block::Paragraph(format!("Read with {binder} in front.")));
    }
    let assumed = assumed(statement).into_iter().map(math).join(", ");
    if !assumed.is_empty() {
        blocks.push(Block::Paragraph(format!("Assumed to exist: {assumed}")));
    }
    blocks
}

/// With the operators, their sorts and all assumptions.
pub fn in_full(statement: &Statement) -> Vec<Block> {
    let variables = statement.parameters.variables.iter();
    let plain = variables
        .map(|&id| statement.variable(id))
        .filter(|v| v.call.is_none());
    let groups = plain.chunk_by(|variable| variable.sort);
    let declarations = groups.into_iter().map(|(sort, mut group)| {
        let names = group.by_ref().map(|variable| &variable.name).join(", ");
        let [source, target] = [sort.source, sort.target].map(|id| match statement.object(id) {
            object if object.named => object.name.clone(),
            object => object.name.replacen('V', "V_", 1),
        });
        math(format!("{names}: {source} -> {target}"))
    });
    let mut sentences = Vec::new();
    let declarations = listed(declarations);
    if !declarations.is_empty() {
        sentences.push(format!("Let {declarations}."));
    }
    let functions = listed(statement.functions.iter().map(|f| math(&f.name)));
    if !functions.is_empty() {
        sentences.push(format!("Let {functions} map operators to operators."));
    }
    if statement.structure.rationals {
        sentences.push("Scalars are rational.".to_owned());
    }
    let assumed = assumed(statement);
    if !assumed.is_empty() {
        let verb = if assumed.len() == 1 {
            "exists"
        } else {
            "exist"
        };
        sentences.push(format!(
            "Suppose that {} {verb}.",
            listed(assumed.iter().map(math))
        ));
    }
    let assumptions = (statement.hypotheses.iter())
        .filter(|hypothesis| !matches!(hypothesis.origin, Origin::Existence(_)))
        .map(|hypothesis| {
            Block::Formulas(vec![(None, statement.show_formula(&hypothesis.formula))])
        })
        .collect_vec();
    if !assumptions.is_empty() {
        sentences.push("Assume".to_owned());
    }
    let mut blocks = vec![Block::Paragraph(sentences.join(" "))];
    blocks.extend(assumptions);
    if members(statement).is_none() && !sentences.is_empty() {
        blocks.push(Block::Paragraph("Then".to_owned()));
    }
    blocks.extend(claim(statement));
    blocks
}

/// What each definition means, shown at its first use.
pub fn notation(statement: &Statement) -> Vec<Block> {
    let hypotheses = statement
        .hypotheses
        .iter()
        .map(|hypothesis| &hypothesis.formula);
    let mut pending = hypotheses
        .chain([&statement.conclusion])
        .rev()
        .collect_vec();
    let mut uses = Vec::new();
    while let Some(formula) = pending.pop() {
        if let Formula::Defined(call, body) = formula {
            uses.push((&call.name, formula, &**body));
        }
        pending.extend(formula.children().into_iter().rev());
    }
    let meanings = uses
        .into_iter()
        .unique_by(|(name, ..)| *name)
        .map(|(_, call, body)| {
            let [call, body] = [call, body].map(|formula| math(statement.show_formula(formula)));
            format!("{call} means {body}")
        });
    let meanings = meanings.collect_vec().join("; ");
    (!meanings.is_empty())
        .then(|| Block::Paragraph(format!("Here {meanings}.")))
        .into_iter()
        .collect()
}
