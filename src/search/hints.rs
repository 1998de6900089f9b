//! Brief searches around a theorem, for what its author would want to be told.

use super::{Emptiness, Outcome};
use crate::statement::{Formula, Statement, Structure, Term};

/// The least that would have to be switched on for `prove` to find a proof.
pub fn missing_structure(
    statement: &Statement,
    prove: &dyn Fn(&Statement) -> Outcome,
) -> Option<Structure> {
    let own = statement.structure;
    let additions = [(true, false), (false, true), (true, true)];
    let mut additions = (additions.into_iter()).filter(|&(identities, rationals)| {
        !(identities && own.identities || rationals && own.rationals)
    });
    let (identities, rationals) = additions.find(|&(identities, rationals)| {
        let mut richer = statement.clone();
        richer.structure.identities |= identities;
        richer.structure.rationals |= rationals;
        matches!(prove(&richer), Outcome::Proof(_))
    })?;
    Some(Structure {
        identities,
        rationals,
        ..Structure::default()
    })
}

/// Whether the hypotheses of a proved theorem leave nothing to speak of.
pub fn emptiness(
    statement: &Statement,
    prove: &dyn Fn(&Statement) -> Outcome,
) -> Option<Emptiness> {
    let (mut premises, mut goal) = (Vec::new(), &statement.conclusion);
    while let Formula::Implies(premise, conclusion) = goal {
        premises.push((**premise).clone());
        goal = conclusion;
    }
    let has_no_hypotheses = premises.is_empty() && statement.hypotheses.is_empty();
    if has_no_hypotheses || *goal == Formula::Or(Vec::new()) {
        return None;
    }
    let follows = |conclusion: Formula| {
        let mut changed = statement.clone();
        let premises = Box::new(Formula::And(premises.clone()));
        changed.conclusion = Formula::Implies(premises, Box::new(conclusion));
        matches!(prove(&changed), Outcome::Proof(_))
    };
    let variables = &statement.parameters.variables;
    let zero = |&id| Formula::Equal(Term::Variable(id), Term::Zero(statement.variable(id).sort));
    if !follows(Formula::And(variables.iter().map(zero).collect())) {
        None
    } else if follows(Formula::Or(Vec::new())) {
        Some(Emptiness::Contradictory)
    } else {
        (!variables.is_empty() && !says_zero(goal)).then_some(Emptiness::AllZero)
    }
}

/// Whether the author set out to show that something is zero.
fn says_zero(goal: &Formula) -> bool {
    match goal {
        Formula::Equal(left, right) => [left, right]
            .iter()
            .any(|side| matches!(side, Term::Zero(_))),
        Formula::And(parts) => parts.iter().any(says_zero),
        _ => false,
    }
}
