//! What a step states: an equation, an inequality, or a place in a statement with its variables
//! bound; any of them may be asserted or denied.

use std::rc::Rc;

use super::Fault;
use super::expand::{Bindings, Expansion, difference};
use super::sum::{Fuel, Sum};
use super::vocabulary::{Matrix, Vocabulary};
use crate::statement::{Algebra, Binder, Formula, Place, Shape, Signed, Sort, Term};

#[derive(Clone, Debug)]
pub enum Content<'a> {
    /// The constant `true`. Denied, it is a contradiction.
    Truth,
    /// The sum is zero.
    Equation(Rc<Sum>, Sort),
    /// The operator is Hermitian and positive semidefinite.
    Positive(Rc<Matrix>),
    Compound(Place<'a>, Rc<Bindings<'a>>),
    /// A conjunction that no formula spells out: the entries of an equation between direct sums, or a
    /// part of an induction.
    All(Rc<[Fact<'a>]>),
    /// The theorem itself, for all values of these parameters, and with the others as they are bound.
    Theorem(Rc<Binder>, Rc<Bindings<'a>>),
}

#[derive(Clone, Debug)]
pub struct Fact<'a> {
    pub holds: bool,
    pub content: Content<'a>,
}

/// A part of a conjunction or a disjunction. It is multiplied out only when it is needed.
pub enum Part<'a> {
    Place(Signed<'a>, Rc<Bindings<'a>>),
    Ready(Fact<'a>),
}

/// A universal or an existential fact.
pub struct Quantified<'a> {
    /// What the quantifier has still to bind.
    pub binder: Binder,
    /// `None` for the theorem itself.
    pub body: Option<Signed<'a>>,
    pub at: Rc<Bindings<'a>>,
}

impl<'a> Fact<'a> {
    pub fn truth(holds: bool) -> Self {
        let content = Content::Truth;
        Self { holds, content }
    }

    pub fn equation(sum: Sum, sort: Sort) -> Self {
        Self { holds: true, content: Content::Equation(Rc::new(sum), sort) }
    }

    pub fn all(parts: Vec<Self>) -> Self {
        Self { holds: true, content: Content::All(parts.into()) }
    }

    pub fn opposite(self) -> Self {
        Self { holds: !self.holds, ..self }
    }

    pub fn is_contradiction(&self) -> bool {
        !self.holds && matches!(self.content, Content::Truth)
    }

    pub fn is_opposite_of(&self, other: &Self) -> bool {
        self.holds != other.holds && self.has_content_of(other)
    }

    fn has_content_of(&self, other: &Self) -> bool {
        match (&self.content, &other.content) {
            (Content::Equation(p, s), Content::Equation(q, t)) => s == t && p.same_equation(q),
            (Content::Positive(p), Content::Positive(q)) => p == q,
            (Content::Compound(p, s), Content::Compound(q, t)) => {
                p == q && (Rc::ptr_eq(s, t) || s == t)
            }
            (Content::All(these), Content::All(those)) => {
                let same = |(p, q): (&Self, &Self)| p.holds == q.holds && p.has_content_of(q);
                Rc::ptr_eq(these, those)
                    || these.len() == those.len() && these.iter().zip(&**those).all(same)
            }
            (Content::Theorem(p, s), Content::Theorem(q, t)) => p == q && s == t,
            _ => false,
        }
    }

    pub fn compound(&self) -> Option<(Signed<'a>, Rc<Bindings<'a>>)> {
        let Content::Compound(place, bindings) = &self.content else {
            return None;
        };
        let (place, holds) = (*place, self.holds);
        Some((Signed { place, holds }, Rc::clone(bindings)))
    }

    /// The parts, if the fact is a conjunction. With `is_conjunction` unset, if it is a disjunction.
    pub fn parts(&self, is_conjunction: bool) -> Option<Vec<Part<'a>>> {
        if let Content::All(parts) = &self.content {
            let signed = |part: &Self| {
                Part::Ready(if self.holds { part.clone() } else { part.clone().opposite() })
            };
            return (self.holds == is_conjunction).then(|| parts.iter().map(signed).collect());
        }
        let (signed, at) = self.compound()?;
        match (signed.shape(), is_conjunction) {
            (Shape::Conjunction(parts), true) | (Shape::Disjunction(parts), false) => {
                Some(parts.into_iter().map(|part| Part::Place(part, Rc::clone(&at))).collect())
            }
            _ => None,
        }
    }

    /// The quantifier, if the fact is universal. With `is_universal` unset, if it is existential.
    pub fn quantified(&self, is_universal: bool) -> Option<Quantified<'a>> {
        if let Content::Theorem(general, at) = &self.content {
            let quantified =
                Quantified { binder: Binder::clone(general), body: None, at: Rc::clone(at) };
            return (self.holds == is_universal).then_some(quantified);
        }
        let (signed, at) = self.compound()?;
        match (signed.shape(), is_universal) {
            (Shape::Universal(binder, body), true) | (Shape::Existential(binder, body), false) => {
                // An induction has given one of the variables its value already.
                let mut binder = binder.clone();
                binder.variables.retain(|id| !at.variables.contains_key(id));
                Some(Quantified { binder, body: Some(body), at })
            }
            _ => None,
        }
    }
}

/// Turns places of a statement into facts, multiplying out the equations.
pub struct Evaluator {
    pub vocabulary: Vocabulary,
    pub fuel: Fuel,
}

impl Evaluator {
    pub fn fact<'a>(
        &mut self,
        signed: Signed<'a>,
        at: &Rc<Bindings<'a>>,
    ) -> Result<Fact<'a>, Fault> {
        let Signed { place, holds } = signed;
        let content = match place {
            Place::Formula(Formula::Equal(left, right)) => {
                let gap = difference(&self.term(left, at)?, &self.term(right, at)?);
                let sorts: Vec<Sort> = gap.sorts().collect();
                let mut entries: Vec<_> = gap
                    .entries
                    .into_iter()
                    .zip(sorts)
                    .map(|(sum, sort)| Fact::equation(sum, sort))
                    .collect();
                if entries.len() == 1 { entries.remove(0) } else { Fact::all(entries) }.content
            }
            Place::Formula(Formula::AtLeast(left, right)) => Content::Positive(Rc::new(
                difference(&self.term(left, at)?, &self.term(right, at)?),
            )),
            _ => Content::Compound(place, Rc::clone(at)),
        };
        Ok(Fact { holds, content })
    }

    pub fn part<'a>(&mut self, part: Part<'a>) -> Result<Fact<'a>, Fault> {
        match part {
            Part::Place(signed, at) => self.fact(signed, &at),
            Part::Ready(fact) => Ok(fact),
        }
    }

    /// That the hypotheses hold at these parameters, and the conclusion fails. A hypothesis is left out
    /// if it mentions no parameter that has been given another value, since it holds anyway.
    pub fn exception<'a>(&mut self, at: &Rc<Bindings<'a>>) -> Result<Fact<'a>, Fault> {
        let changed = at
            .scopes()
            .filter(|scope| scope.outer.is_some())
            .flat_map(|scope| scope.variables.keys());
        let changed: Vec<_> = changed.copied().collect();
        let varies = |formula: &&Formula| {
            formula.any_side(&|side| changed.iter().any(|&id| side.mentions(id)))
        };
        let hypotheses = at
            .statement
            .hypotheses
            .iter()
            .map(|one| &one.formula)
            .filter(varies)
            .map(Signed::asserted);
        let parts = hypotheses.chain([Signed::new(&at.statement.conclusion, false)]);
        Ok(Fact::all(parts.map(|part| self.fact(part, at)).collect::<Result<_, _>>()?))
    }

    pub fn term(&mut self, term: &Term, at: &Bindings) -> Result<Matrix, Fault> {
        Expansion { vocabulary: &mut self.vocabulary, fuel: &mut self.fuel, at, index: None }
            .evaluate(term)
    }
}
