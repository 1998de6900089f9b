//! The parts of the search that can be switched off, to measure what each adds.

use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Technique {
    /// Everything but the fair enumerator.
    Solver,
    Refuter,
    GeneralSorts,
    Mirror,
    FewerHypotheses,
    ImplicationGraph,
    Elimination,
    FixedPoint,
    Newton,
    Factoring,
    Guesses,
    Matching,
    Unfolding,
    Projections,
    Caution,
    Speculation,
    Greed,
    Complements,
    Triggers,
    Residues,
    Chasing,
}

const NAMES: [(&str, Technique); 21] = [
    ("solver", Technique::Solver),
    ("refuter", Technique::Refuter),
    ("general-sorts", Technique::GeneralSorts),
    ("mirror", Technique::Mirror),
    ("fewer-hypotheses", Technique::FewerHypotheses),
    ("implication-graph", Technique::ImplicationGraph),
    ("elimination", Technique::Elimination),
    ("fixed-point", Technique::FixedPoint),
    ("newton", Technique::Newton),
    ("factoring", Technique::Factoring),
    ("guesses", Technique::Guesses),
    ("matching", Technique::Matching),
    ("unfolding", Technique::Unfolding),
    ("projections", Technique::Projections),
    ("caution", Technique::Caution),
    ("speculation", Technique::Speculation),
    ("greed", Technique::Greed),
    ("complements", Technique::Complements),
    ("triggers", Technique::Triggers),
    ("residues", Technique::Residues),
    ("chasing", Technique::Chasing),
];

impl FromStr for Technique {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let found = NAMES.iter().find(|(name, _)| *name == text);
        let choices = || format!("write one of {}", NAMES.map(|(name, _)| name).join(", "));
        found.map(|&(_, technique)| technique).ok_or_else(choices)
    }
}

/// The set of techniques in use.
#[derive(Clone, Copy, Debug)]
pub struct Techniques(u32);

impl Techniques {
    pub fn without(excluded: &[Technique]) -> Self {
        Self((excluded.iter()).fold(u32::MAX, |set, &one| set & !(1 << one as u32)))
    }

    pub fn has(self, technique: Technique) -> bool {
        self.0 & (1 << technique as u32) != 0
    }
}
