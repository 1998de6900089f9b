//! The prelude, less the sections that a file has no use for. Lean checks it anew with each file.

use std::collections::BTreeSet;

use kernel::statement::{Involution, Statement};

const PRELUDE: &str = include_str!("../../../logic/prelude.lean");

/// Something optional. Each named section of the prelude is for the feature of that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    Identities,
    Powers,
    Rationals,
    Adjoint,
    Transpose,
    Conjugate,
    /// All three involutions, with the law that relates them.
    Involutions,
    /// Inequalities between operators.
    Positivity,
    DirectSums,
    /// Chains of equivalences.
    Chains,
    Rings,
}

pub type Features = BTreeSet<Feature>;

impl Feature {
    /// What an inequality needs.
    pub const POSITIVITY: [Self; 4] =
        [Self::Identities, Self::Rationals, Self::Adjoint, Self::Positivity];

    /// The structure that a statement has switched on. Direct sums count only where they are written.
    pub fn of_statement(statement: &Statement) -> Features {
        let structure = statement.structure;
        let involutions = Involution::ALL.into_iter().filter(|&one| structure.has(one));
        let mut features: Features = involutions.map(Self::from).collect();
        features.extend((features.len() > 1).then_some(Self::Involutions));
        features.extend(structure.identities.then_some(Self::Identities));
        features.extend(structure.rationals.then_some(Self::Rationals));
        features
    }
}

impl From<Involution> for Feature {
    fn from(involution: Involution) -> Self {
        match involution {
            Involution::Adjoint => Self::Adjoint,
            Involution::Transpose => Self::Transpose,
            Involution::Conjugate => Self::Conjugate,
        }
    }
}

pub fn text(features: &Features) -> String {
    let (mut text, mut closing) = (String::new(), None);
    for line in PRELUDE.lines() {
        let is_unused = |name: &&str| !features.iter().any(|one| format!("{one:?}") == *name);
        let unused = line.strip_prefix("section ").filter(is_unused);
        match closing {
            Some(name) => closing = closing.filter(|_| line.strip_prefix("end ") != Some(name)),
            None if unused.is_some() => closing = unused,
            None if line.is_empty() && text.ends_with("\n\n") => {}
            None => text.extend([line, "\n"]),
        }
    }
    text
}
