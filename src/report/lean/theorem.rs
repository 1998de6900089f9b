//! A theorem as a reader sees it: its statement in the user's names, and a pointer to its proof.

use itertools::Itertools;
use kernel::statement::{Formula, Origin};

use super::Exported;
use super::congruence::{SAME, equivalence};
use super::definitions::{Body, Library, Parameters};
use super::layout::{filled, wrapped};
use super::names::{Identifiers, Symbols};
use super::notation::{Context, Dialect, Printer};

pub fn state(exported: &Exported, name: &str, dialect: Dialect, library: &mut Library) -> String {
    let Exported { statement, proof, facts, .. } = exported;
    let mut locals = Identifiers::default();
    let symbols = Symbols::named(statement, &mut locals, dialect);
    let mut hypotheses = Vec::new();
    for (at, hypothesis) in statement.hypotheses.iter().enumerate() {
        let name = locals.fresh(&match &hypothesis.origin {
            Origin::Assumption(Some(name)) | Origin::Theory(name) => name.clone(),
            Origin::Assumption(None) => format!("h{}", at + 1),
            Origin::Existence(id) => format!("h{}", statement.variable(*id).name),
        });
        hypotheses.push((name, *statement, symbols.clone(), &hypothesis.formula));
    }
    for fact in facts {
        let name = locals.fresh(&fact.name);
        hypotheses.push((name, fact, Symbols::named(fact, &mut locals, dialect), &fact.conclusion));
    }
    let space = dialect.space(&mut locals);

    let context = Context { dialect, space: &space, locals: Some(&locals) };
    let mut printer = Printer::new(statement, &symbols, context, library);
    printer.features = exported.features.clone();
    let parameters = Parameters::of(statement);
    let conclusion = printer.whole(Body::Formula(&statement.conclusion));
    let mut head = printer.head(&parameters);
    if dialect == Dialect::Operators && parameters.objects.is_empty() {
        head += &format!(" [Nonempty {space}.Obj]");
    }
    let mut text = wrapped(&format!("theorem {name} {head}"), "");
    for (name, statement, symbols, formula) in &hypotheses {
        (printer.statement, printer.symbols) = (statement, symbols);
        text += &wrapped(&format!("({name} : {})", printer.whole(Body::Formula(formula))), "    ");
    }
    text.pop();
    text += &format!(" :\n{}", wrapped(&format!("{conclusion} :="), "    "));

    let is_ring = dialect == Dialect::Rings;
    let mut words =
        vec![proof.clone(), if is_ring { format!("(ring {space})") } else { space.clone() }];
    words.extend(parameters.objects.iter().map(|id| symbols.objects[id.0 as usize].clone()));
    words.extend(symbols.functions.iter().cloned());
    words.extend(parameters.variables.iter().map(|&id| symbols.variable(id).to_owned()));
    let without_objects = |formula| in_ring(formula).filter(|proof| is_ring && proof != SAME);
    words.extend(hypotheses.iter().map(|(name, _, _, formula)| match without_objects(formula) {
        Some(proof) => format!("(Check.convert {name} (Iff.symm {proof}))"),
        None => name.clone(),
    }));
    let proof = match without_objects(&statement.conclusion) {
        Some(proof) => format!("Check.convert ({}) {proof}", words.iter().join(" ")),
        None => words.join(" "),
    };
    text + &filled(&proof, "  ") + "\n"
}

/// A proof that the formula, read in a ring, says the same without its quantifiers over objects.
fn in_ring(formula: &Formula) -> Option<String> {
    let binds_objects =
        |part: &Formula| part.binder().is_some_and(|binder| !binder.objects.is_empty());
    equivalence(formula, formula, &mut |part, _| {
        (!part.any(&binds_objects)).then(|| SAME.to_owned())
    })
}
