//! The textbook facts that a proof may cite by name.
//!
//! The facts are written in the `.op` language, so the reader supplies them. The kernel decides to
//! which statements each applies.

use crate::statement::{Statement, Structure, Theory};

/// The structures in which a fact holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ground {
    /// All, since the fact is about natural numbers.
    Naturals,
    /// All that are linear over a field.
    Field,
    /// Real or complex operators with an adjoint and an order: all three theories.
    Ordered,
    /// Complex operators, which includes complex matrices.
    Complex,
    /// Real or complex matrices.
    Finite,
    ComplexMatrices,
    RealMatrices,
}

impl Ground {
    /// Whether such facts fail for real matrices.
    pub fn is_complex(self) -> bool {
        matches!(self, Self::Complex | Self::ComplexMatrices)
    }

    pub fn covers(self, statement: &Statement) -> bool {
        let theory = statement.theory;
        match self {
            Self::Naturals => true,
            Self::Field => statement.has_field(),
            Self::Ordered => theory.is_some(),
            Self::Complex => matches!(theory, Some(Theory::Hilbert | Theory::ComplexMatrices)),
            Self::Finite => statement.is_finite(),
            Self::ComplexMatrices => theory == Some(Theory::ComplexMatrices),
            Self::RealMatrices => theory == Some(Theory::RealMatrices),
        }
    }
}

/// A fact. Its statement has no parameters and no hypotheses.
#[derive(Debug)]
pub struct Admitted {
    pub ground: Ground,
    pub statement: Statement,
}

impl Admitted {
    /// Whether the fact is true of all that `statement` is about, and uses only its structure.
    pub fn applies_to(&self, statement: &Statement) -> bool {
        // Terms may be read in the category to which identities have been adjoined.
        let structure =
            Structure { identities: true, ..statement.structure.under(statement.theory) };
        self.ground.covers(statement) && structure.includes(self.statement.structure)
    }
}

/// Looks a fact up by its name.
#[derive(Clone, Copy, Debug)]
pub struct Facts(pub fn(&str) -> Option<&'static Admitted>);

impl Default for Facts {
    fn default() -> Self {
        Self(|_| None)
    }
}

/// The facts are no part of what a statement says.
impl PartialEq for Facts {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Facts {}
