//! The parts of the search that can be switched off, to measure what each adds.

/// A part of the search, by the name that `--without` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Technique(pub &'static str);

macro_rules! techniques {
    ($($constant:ident $name:literal)*) => {
        impl Technique {
            $(pub const $constant: Self = Self($name);)*
            /// The techniques that are not just a source of instances. A source names its own.
            pub const BUILT_IN: &[Self] = &[$(Self::$constant),*];
        }
    };
}

techniques! {
    SOLVER "solver"
    REFUTER "refuter"
    GENERAL_SORTS "general-sorts"
    MIRROR "mirror"
    FEWER_HYPOTHESES "fewer-hypotheses"
    IMPLICATION_GRAPH "implication-graph"
    ELIMINATION "elimination"
    FIXED_POINT "fixed-point"
    NEWTON "newton"
    GUESSES "guesses"
    UNFOLDING "unfolding"
    PROJECTIONS "projections"
    CAUTION "caution"
    SPECULATION "speculation"
    GREED "greed"
    COMPLEMENTS "complements"
    TRIGGERS "triggers"
    RESIDUES "residues"
    CHASING "chasing"
    FACTS "facts"
    RELAXATION "relaxation"
    CONDITIONS "conditions"
    PROBES "probes"
    GRIDS "grids"
    LEMMAS "lemmas"
    CONNECTIONS "connections"
    DIAGRAMS "diagrams"
}

/// The set of techniques in use.
#[derive(Clone, Copy, Debug)]
pub struct Techniques<'a> {
    pub without: &'a [Technique],
}

impl Techniques<'_> {
    pub fn has(self, technique: Technique) -> bool {
        !self.without.contains(&technique)
    }
}
