//! The textbook facts of `logic/facts/`. A file is read when one of its facts is first wanted.

use std::sync::OnceLock;

use kernel::facts::{Admitted, Ground};
use kernel::statement::{Formula, Origin, Statement};

use super::{NoFiles, read};

const FILES: [(Ground, &str); 7] = [
    (Ground::Naturals, include_str!("../../logic/facts/naturals.op")),
    (Ground::Field, include_str!("../../logic/facts/field.op")),
    (Ground::Ordered, include_str!("../../logic/facts/ordered.op")),
    (Ground::Complex, include_str!("../../logic/facts/complex.op")),
    (Ground::Finite, include_str!("../../logic/facts/finite.op")),
    (Ground::ComplexMatrices, include_str!("../../logic/facts/complex_matrices.op")),
    (Ground::RealMatrices, include_str!("../../logic/facts/real_matrices.op")),
];

static READ: [OnceLock<Vec<Admitted>>; FILES.len()] = [const { OnceLock::new() }; FILES.len()];

fn of_file(index: usize) -> &'static [Admitted] {
    READ[index].get_or_init(|| {
        let (ground, text) = FILES[index];
        let document = read("facts", text, &NoFiles).expect("the facts are readable");
        document
            .statements
            .into_iter()
            .map(|statement| Admitted { ground, statement: closed(statement) })
            .collect()
    })
}

pub fn find(name: &str) -> Option<&'static Admitted> {
    let head = format!("theorem {name}:");
    let index = FILES.iter().position(|(_, text)| text.contains(&head))?;
    of_file(index).iter().find(|fact| fact.statement.name == name)
}

#[cfg(test)]
pub fn all() -> impl Iterator<Item = &'static Admitted> {
    (0..FILES.len()).flat_map(of_file)
}

/// A statement as one closed formula. Its own hypotheses become premises, and its theory's are left out.
pub fn closed(mut statement: Statement) -> Statement {
    let own = std::mem::take(&mut statement.hypotheses)
        .into_iter()
        .filter(|one| !matches!(one.origin, Origin::Theory(_)));
    let premises: Vec<Formula> = own.map(|one| one.formula).collect();
    let mut body = std::mem::take(&mut statement.conclusion);
    if !premises.is_empty() {
        body = Formula::Implies(Box::new(Formula::And(premises)), Box::new(body));
    }
    let parameters = std::mem::take(&mut statement.parameters);
    let is_closed = parameters.objects.is_empty() && parameters.variables.is_empty();
    statement.conclusion =
        if is_closed { body } else { Formula::Forall(parameters, Box::new(body)) };
    statement.lemmas.clear();
    statement
}
