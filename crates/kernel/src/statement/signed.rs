//! A formula, asserted or denied, seen one connective at a time.
//!
//! Formulas are never rewritten. A [`Shape`] pushes a denial inwards by one level only, so
//! there is no normal form to trust, and nested equivalences cost nothing until opened.

use super::{Binder, Formula, Term};

#[derive(Clone, Copy, Debug)]
pub enum Place<'a> {
    /// A subformula that is neither `Not` nor `Defined`.
    Formula(&'a Formula),
    /// In a chain of equivalences: one member implies the next.
    Link(&'a Formula, &'a Formula),
}

/// Places are compared by address, so two copies of one formula are different places.
impl PartialEq for Place<'_> {
    fn eq(&self, other: &Self) -> bool {
        match (*self, *other) {
            (Self::Formula(f), Self::Formula(g)) | (Self::Link(f, _), Self::Link(g, _)) => {
                std::ptr::eq(f, g)
            }
            _ => false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signed<'a> {
    pub place: Place<'a>,
    pub holds: bool,
}

pub enum Shape<'a> {
    Equation(&'a Term, &'a Term),
    Disequation(&'a Term, &'a Term),
    /// That the first is at least the second, or with `false` that it is not.
    Inequality(&'a Term, &'a Term, bool),
    Conjunction(Vec<Signed<'a>>),
    Disjunction(Vec<Signed<'a>>),
    Universal(&'a Binder, Signed<'a>),
    Existential(&'a Binder, Signed<'a>),
}

impl<'a> Signed<'a> {
    pub fn new(formula: &'a Formula, holds: bool) -> Self {
        match formula {
            Formula::Not(inner) => Self::new(inner, !holds),
            Formula::Defined(_, body) => Self::new(body, holds),
            _ => Self { place: Place::Formula(formula), holds },
        }
    }

    pub fn asserted(formula: &'a Formula) -> Self {
        Self::new(formula, true)
    }

    pub fn opposite(self) -> Self {
        Self { holds: !self.holds, ..self }
    }

    /// The formula at the place, unless that is a link.
    pub fn formula(self) -> Option<&'a Formula> {
        match self.place {
            Place::Formula(formula) => Some(formula),
            Place::Link(..) => None,
        }
    }

    /// The formulas that make up the place.
    pub fn formulas(self) -> impl Iterator<Item = &'a Formula> {
        let (first, second) = match self.place {
            Place::Formula(formula) => (formula, None),
            Place::Link(from, to) => (from, Some(to)),
        };
        std::iter::once(first).chain(second)
    }

    /// The members, if this is a chain of equivalences. Its links name each member twice, so a walk
    /// through nested chains must take the members instead, or be exponential.
    pub fn chain(self) -> Option<&'a [Formula]> {
        match self.formula()? {
            Formula::Equivalent(members) => Some(members),
            _ => None,
        }
    }

    /// The members, if this denies a chain of equivalences.
    pub fn denied_chain(self) -> Option<&'a [Formula]> {
        self.chain().filter(|_| !self.holds)
    }

    /// The ways to make a disjunction or an asserted chain true, each a list of what must hold.
    pub fn cases(self) -> Option<Vec<Vec<Self>>> {
        if let Some(members) = self.chain().filter(|_| self.holds) {
            let all = |holds| members.iter().map(|one| Self::new(one, holds)).collect();
            return Some(vec![all(true), all(false)]);
        }
        let Shape::Disjunction(parts) = self.shape() else {
            return None;
        };
        Some(parts.into_iter().map(|part| vec![part]).collect())
    }

    pub fn shape(self) -> Shape<'a> {
        let holds = self.holds;
        let signed = |formula| Self::new(formula, holds);
        let junction = |all: bool, parts| match all == holds {
            true => Shape::Conjunction(parts),
            false => Shape::Disjunction(parts),
        };
        let implication = |f, g| junction(false, vec![Self::new(f, !holds), signed(g)]);
        let quantifier = |all: bool, binder, body| match all == holds {
            true => Shape::Universal(binder, signed(body)),
            false => Shape::Existential(binder, signed(body)),
        };
        let formula = match self.place {
            Place::Link(f, g) => return implication(f, g),
            Place::Formula(formula) => formula,
        };
        match formula {
            Formula::Equal(left, right) if holds => Shape::Equation(left, right),
            Formula::Equal(left, right) => Shape::Disequation(left, right),
            Formula::AtLeast(left, right) => Shape::Inequality(left, right, holds),
            Formula::Implies(f, g) => implication(f, g),
            Formula::And(parts) => junction(true, parts.iter().map(signed).collect()),
            Formula::Or(parts) => junction(false, parts.iter().map(signed).collect()),
            Formula::Equivalent(members) => {
                let links = members.iter().zip(members.iter().cycle().skip(1));
                let link = |(f, g)| Self { place: Place::Link(f, g), holds };
                junction(true, links.map(link).collect())
            }
            Formula::Forall(binder, body) => quantifier(true, binder, body),
            Formula::Exists(binder, body) => quantifier(false, binder, body),
            Formula::Not(_) | Formula::Defined(..) => signed(formula).shape(),
        }
    }
}
