//! The options for how a report is shown.

use super::Verdict;

/// How an identity between operators is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// For each identity, whichever of the other two reads better.
    #[default]
    Auto,
    /// As a chain of equalities, with one rewrite a line.
    Chains,
    /// As a sum of multiples of the hypotheses.
    Cofactors,
}

/// How much a report says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// One line, and any warning.
    Verdict,
    /// A short proof in full, and a long one without its calculations.
    #[default]
    Normal,
    /// Everything.
    Full,
}

/// How a report is laid out as text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Style {
    /// How identities are shown.
    pub view: View,
    /// How much is shown.
    pub detail: Detail,
    /// The columns that a line should fit in. The default is 100.
    pub width: usize,
    /// Whether the verdict is coloured for a terminal. The default is no.
    pub colour: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self { view: View::default(), detail: Detail::default(), width: 100, colour: false }
    }
}

/// A word in bold, in the colour of a verdict, if a terminal is to show it so.
pub fn painted(word: &str, verdict: Verdict, colour: bool) -> String {
    let code = match verdict {
        Verdict::Refuted => 31,
        Verdict::Proved => 32,
        Verdict::Unknown => 33,
    };
    match colour {
        true => format!("\x1b[{code}m\x1b[1m{word}\x1b[0m"),
        false => word.to_owned(),
    }
}
