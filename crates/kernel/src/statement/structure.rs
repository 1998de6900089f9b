//! What a statement may use beyond sums and products: involutions, identities, scalars, and a theory.

use serde::{Deserialize, Serialize};

/// An additive map that is its own inverse. With the identity, which is `None`, the three form the
/// Klein four-group: composing two is the exclusive or of their [codes](Self::code).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Involution {
    Adjoint = 1,
    Transpose = 2,
    Conjugate = 3,
}

impl Involution {
    pub const ALL: [Self; 3] = [Self::Adjoint, Self::Transpose, Self::Conjugate];

    /// Whether it reverses products, and so swaps source and target.
    pub fn reverses(self) -> bool {
        self != Self::Conjugate
    }

    pub fn code(image: Option<Self>) -> u16 {
        image.map_or(0, |involution| involution as u16)
    }

    /// The inverse of [`Self::code`]. Only the two lowest bits are read.
    pub fn from_code(code: u16) -> Option<Self> {
        Some(Self::ALL[usize::from(code % 4).checked_sub(1)?])
    }

    /// The composite with another involution or none.
    pub fn after(self, other: Option<Self>) -> Option<Self> {
        Self::from_code(self as u16 ^ Self::code(other))
    }

    /// The mark that is written after an operator's name to denote this image.
    pub fn suffix(image: Option<Self>) -> &'static str {
        ["", "^*", "^T", "^C"][usize::from(Self::code(image))]
    }
}

/// The optional structure that is switched on. With two involutions, the third is on too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Structure {
    pub identities: bool,
    pub adjoint: bool,
    pub transpose: bool,
    pub conjugate: bool,
    pub rationals: bool,
    /// Whether there is an object `1`, whose operators form a field over which all is linear.
    pub scalars: bool,
    pub direct_sums: bool,
}

impl Structure {
    /// What is switched on, as `with` names it.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        let switches = [
            ("identities", self.identities),
            ("adjoint", self.adjoint),
            ("transpose", self.transpose),
            ("conjugate", self.conjugate),
            ("rationals", self.rationals),
            ("scalars", self.scalars),
            ("direct_sums", self.direct_sums),
        ];
        switches.into_iter().filter(|(_, on)| *on).map(|(name, _)| name)
    }

    pub fn switch_on(&mut self, involution: Involution) {
        match involution {
            Involution::Adjoint => self.adjoint = true,
            Involution::Transpose => self.transpose = true,
            Involution::Conjugate => self.conjugate = true,
        }
        if Involution::ALL.into_iter().filter(|&one| self.has(one)).count() == 2 {
            (self.adjoint, self.transpose, self.conjugate) = (true, true, true);
        }
    }

    /// Switches on all that `other` has.
    pub fn include(&mut self, other: Self) {
        self.identities |= other.identities;
        self.rationals |= other.rationals;
        self.scalars |= other.scalars;
        self.direct_sums |= other.direct_sums;
        for involution in Involution::ALL.into_iter().filter(|&one| other.has(one)) {
            self.switch_on(involution);
        }
    }

    /// Whether all that `other` has is switched on.
    pub fn includes(self, other: Self) -> bool {
        let mut both = self;
        both.include(other);
        both == self
    }

    /// This structure, with the scalars and direct sums that any theory has.
    pub fn under(self, theory: Option<Theory>) -> Self {
        let has_both = theory.is_some();
        Self {
            scalars: self.scalars || has_both,
            direct_sums: self.direct_sums || has_both,
            ..self
        }
    }

    pub fn has(self, involution: Involution) -> bool {
        match involution {
            Involution::Adjoint => self.adjoint,
            Involution::Transpose => self.transpose,
            Involution::Conjugate => self.conjugate,
        }
    }
}

/// The operators that a statement is about. Each theory takes in the axioms of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Theory {
    /// Those of any complex C*-category with direct sums.
    Hilbert,
    ComplexMatrices,
    RealMatrices,
}

impl Theory {
    pub const ALL: [Self; 3] = [Self::Hilbert, Self::ComplexMatrices, Self::RealMatrices];

    /// The name of the theory in a `use` item.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hilbert => "hilbert",
            Self::ComplexMatrices => "matrices",
            Self::RealMatrices => "real_matrices",
        }
    }

    /// The operators that the theory is about, in words.
    pub fn subject(self) -> &'static str {
        match self {
            Self::Hilbert => "operators between Hilbert spaces",
            Self::ComplexMatrices => "complex matrices",
            Self::RealMatrices => "real matrices",
        }
    }
}
