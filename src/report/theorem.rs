//! States a theorem.

use itertools::Itertools;
use kernel::statement::{
    Formula, Hypothesis, Origin, Renaming, Sort, Statement, Substitution, Term, Variable,
};

use super::page::{Block, Piece, Prose, joined, listed, paragraph, prose};
use super::premises::is_imaginary_unit;
use crate::print::{Math, Show, entrywise, polynomial};
use crate::statement::Part;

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
pub fn numbered(lead: impl Into<Prose>, formulas: impl IntoIterator<Item = Math>) -> Vec<Block> {
    let line = |(number, formula)| {
        Block::Formulas(vec![(Some(Math::Label(format!("({number})"))), formula)])
    };
    let lines = (1_usize..).zip(formulas).map(line);
    [paragraph![lead.into()]].into_iter().chain(lines).collect()
}

/// What the `some` terms of a theorem take for granted.
#[derive(Default)]
pub struct Assumed {
    /// The operators that exist, such as `A^†`.
    pub existing: Vec<Math>,
    /// The scalars that the theorem divides by.
    pub divisors: Vec<Math>,
}

pub fn assumed(statement: &Statement) -> Assumed {
    let mut assumed = Assumed::default();
    for hypothesis in &statement.hypotheses {
        let Origin::Existence(id) = hypothesis.origin else { continue };
        match statement.variable(id) {
            Variable { sort: Sort::SCALAR, call: Some(call), .. } if call.is("inv") => {
                assumed.divisors.push(statement.show_term(&call.arguments[0]));
            }
            _ if is_imaginary_unit(statement, id) => {}
            _ => assumed.existing.push(statement.show_term(&Term::Variable(id))),
        }
    }
    assumed
}

fn claim(statement: &Statement) -> Vec<Block> {
    let show = |formula| statement.show_formula(formula);
    let Some(members) = members(statement) else {
        return vec![Block::formulas([show(&statement.conclusion)])];
    };
    let lead = match listed(split(statement).0.into_iter().map(show)) {
        premises if premises.is_empty() => "These are equivalent:".into(),
        premises => prose!["If ", premises, ", then these are equivalent:"],
    };
    numbered(lead, members.iter().map(show))
}

/// States the theorem briefly, for a reader who has the file at hand. `implicit` has the names that
/// the file leaves unbound.
pub fn briefly(statement: &Statement, implicit: &[String]) -> Vec<Block> {
    let mut blocks = claim(statement);
    if !implicit.is_empty() {
        let names = Math::joined(implicit.iter().map(|name| Math::name(name)), Math::Stop(','));
        let binder = Math::Row(vec![Math::Sign("forall"), names, Math::Stop('.')]);
        blocks.push(paragraph!["Read with ", binder, " in front."]);
    }
    blocks.extend(existence(statement));
    blocks
}

/// The lines that list the `some` terms, if there are any.
pub fn existence(statement: &Statement) -> Vec<Block> {
    let Assumed { existing, divisors } = assumed(statement);
    let lists = [("Assumed to exist: ", existing), ("Assumed not to be 0: ", divisors)];
    let lists = lists.into_iter().filter(|(_, terms)| !terms.is_empty());
    lists.map(|(lead, terms)| paragraph![lead, joined(terms, ", ")]).collect()
}

/// Writes a formula of the entrywise statement, which is the one that the search works on.
fn by_entries(statement: &Statement, formula: &Formula) -> Math {
    let (Ok(split), Some(named)) = (statement.entrywise(), entrywise(statement)) else {
        return statement.show_formula(formula);
    };
    let mut values = Vec::new();
    for whole in &statement.parameters.variables {
        let Some(own) = split.entries.get(whole) else { continue };
        let places = (0..own.rows.len()).cartesian_product(0..own.columns.len());
        values.extend(places.map(|(row, column)| {
            (*own.get(row, column), Term::Entry(row, column, Term::Variable(*whole).into()))
        }));
    }
    named.show_formula(&Substitution { objects: &[], values: &values }.formula(formula))
}

pub fn part(statement: &Statement, part: &Part) -> Piece {
    match part {
        Part::Implication(from, to) => Piece::Words(format!("({}) implies ({})", from + 1, to + 1)),
        Part::Formula(formula) => Piece::Math(by_entries(statement, formula)),
    }
}

/// The hypotheses that a theorem in full needs. With the notation that only a theory gives a meaning to,
/// it names the theory, and leaves out its axioms.
fn written(statement: &Statement) -> impl DoubleEndedIterator<Item = &Hypothesis> {
    let is_named = statement.is_extended();
    statement
        .hypotheses
        .iter()
        .filter(move |one| !(is_named && matches!(one.origin, Origin::Theory(_))))
}

/// States the theorem in full, with the operators, their sorts and all assumptions.
pub fn in_full(statement: &Statement) -> Vec<Block> {
    let variables = statement.parameters.variables.iter();
    let plain = variables.map(|&id| statement.variable(id)).filter(|v| v.call.is_none());
    let groups = plain.chunk_by(|variable| (variable.sort, variable.is_natural));
    let declarations = groups.into_iter().map(|((sort, is_natural), group)| {
        let names = Math::joined(group.map(|variable| Math::name(&variable.name)), Math::Stop(','));
        if sort == Sort::SCALAR {
            return prose![names, if is_natural { " be natural" } else { " be scalar" }];
        }
        let name = |id| match statement.object(id) {
            object if object.named => Math::name(&object.name),
            object => Math::Name(object.name.replacen('V', "V_", 1)),
        };
        let [source, target] = [sort.source, sort.target]
            .map(|id| Math::joined(statement.summands(id).into_iter().map(name), Math::Sign("+")));
        Math::Row(vec![names, Math::Stop(':'), source, Math::To, target]).into()
    });
    let mut sentences = Vec::new();
    let declarations = listed(declarations);
    if !declarations.is_empty() {
        sentences.push(prose!["Let ", declarations, "."]);
    }
    let functions = listed(statement.functions.iter().map(|f| Math::name(&f.name)));
    if !functions.is_empty() {
        sentences.push(prose!["Let ", functions, " map operators to operators."]);
    }
    match statement.theory.filter(|_| statement.is_extended()) {
        Some(theory) => {
            sentences.push(format!("The statement is about {}.", theory.subject()).into())
        }
        None if statement.structure.scalars => sentences.push("Scalars lie in a field.".into()),
        None if statement.structure.rationals => sentences.push("Scalars are rational.".into()),
        None => {}
    }
    let Assumed { existing: assumed, divisors } = assumed(statement);
    let divisors =
        listed(divisors.into_iter().map(|divisor| divisor.related("!=", polynomial([]))));
    if !divisors.is_empty() {
        sentences.push(prose!["Suppose that ", divisors, "."]);
    }
    if !assumed.is_empty() {
        let verb = if assumed.len() == 1 { " exists." } else { " exist." };
        sentences.push(prose!["Suppose that ", listed(assumed), verb]);
    }
    let assumptions = written(statement)
        .filter(|hypothesis| !matches!(hypothesis.origin, Origin::Existence(_)))
        .map(|hypothesis| Block::formulas([statement.show_formula(&hypothesis.formula)]))
        .collect_vec();
    if !assumptions.is_empty() {
        sentences.push("Assume".into());
    }
    let then = (members(statement).is_none() && !sentences.is_empty()).then(|| paragraph!["Then"]);
    let opening = [Block::Paragraph(joined(sentences, " "))].into_iter();
    opening.chain(assumptions).chain(then).chain(claim(statement)).collect()
}

/// What each definition means, shown at its first use.
pub fn notation(statement: &Statement) -> Vec<Block> {
    let hypotheses = written(statement).map(|hypothesis| &hypothesis.formula);
    let mut pending = hypotheses.chain([&statement.conclusion]).rev().collect_vec();
    let mut uses = Vec::new();
    while let Some(formula) = pending.pop() {
        // A comparison such as `<=` is kept as a call too, and needs no explanation.
        if let Formula::Defined(call, body) = formula
            && !call.name.starts_with(['<', '=', '>'])
        {
            uses.push((&call.name, formula, &**body));
        }
        pending.extend(formula.children().into_iter().rev());
    }
    let meanings = uses.into_iter().unique_by(|(name, ..)| *name).map(|(_, call, body)| {
        prose![statement.show_formula(call), " means ", statement.show_formula(body)]
    });
    let plain = Statement { abbreviations: Vec::new(), ..statement.clone() };
    let terms = statement
        .abbreviations
        .iter()
        .unique_by(|(call, _)| &call.name)
        .map(|(_, term)| prose![statement.show_term(term), " means ", plain.show_term(term)]);
    let meanings = joined(terms.chain(meanings), "; ");
    Vec::from_iter((!meanings.is_empty()).then(|| paragraph!["Here ", meanings, "."]))
}
