//! What a step states: an equation, or a place in the statement with its variables
//! bound; either may be asserted or denied.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_rational::BigRational;

use super::Fault;
use super::sum::{Fuel, Sum};
use super::vocabulary::Vocabulary;
use crate::statement::{
    Algebra, Formula, FunctionId, Involution, ObjectId, Place, Shape, Signed, Sort, Statement,
    Term, VariableId,
};

/// The values, in the vocabulary, of what the quantifiers above a place have bound.
#[derive(Debug, Default, PartialEq)]
pub struct Bindings {
    pub outer: Option<Rc<Bindings>>,
    pub objects: BTreeMap<ObjectId, ObjectId>,
    pub variables: BTreeMap<VariableId, Sum>,
}

impl Bindings {
    /// These bindings and those around them, innermost first.
    pub fn scopes(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |scope| scope.outer.as_deref())
    }

    pub fn object(&self, id: ObjectId) -> ObjectId {
        let value = self.scopes().find_map(|scope| scope.objects.get(&id));
        *value.expect("a statement is closed")
    }

    pub fn variable(&self, id: VariableId) -> &Sum {
        let value = self.scopes().find_map(|scope| scope.variables.get(&id));
        value.expect("a statement is closed")
    }

    pub fn sort(&self, sort: Sort) -> Sort {
        Sort { source: self.object(sort.source), target: self.object(sort.target) }
    }
}

#[derive(Clone, Debug)]
pub enum Content<'a> {
    /// The constant `true`. Denied, it is a contradiction.
    Truth,
    /// The sum is zero.
    Equation(Rc<Sum>, Sort),
    Compound(Place<'a>, Rc<Bindings>),
}

#[derive(Clone, Debug)]
pub struct Fact<'a> {
    pub holds: bool,
    pub content: Content<'a>,
}

impl<'a> Fact<'a> {
    pub fn truth(holds: bool) -> Self {
        let content = Content::Truth;
        Self { holds, content }
    }

    pub fn equation(sum: Sum, sort: Sort) -> Self {
        Self { holds: true, content: Content::Equation(Rc::new(sum), sort) }
    }

    pub fn is_contradiction(&self) -> bool {
        !self.holds && matches!(self.content, Content::Truth)
    }

    pub fn is_opposite_of(&self, other: &Self) -> bool {
        let same = match (&self.content, &other.content) {
            (Content::Equation(p, s), Content::Equation(q, t)) => s == t && p.same_equation(q),
            (Content::Compound(p, s), Content::Compound(q, t)) => {
                p == q && (Rc::ptr_eq(s, t) || s == t)
            }
            _ => false,
        };
        same && self.holds != other.holds
    }

    pub fn compound(&self) -> Option<(Signed<'a>, Rc<Bindings>)> {
        let Content::Compound(place, bindings) = &self.content else {
            return None;
        };
        let (place, holds) = (*place, self.holds);
        Some((Signed { place, holds }, Rc::clone(bindings)))
    }

    pub fn shape(&self) -> Option<(Shape<'a>, Rc<Bindings>)> {
        self.compound().map(|(signed, at)| (signed.shape(), at))
    }
}

/// Turns places of a statement into facts, multiplying out the equations.
pub struct Evaluator<'a> {
    pub statement: &'a Statement,
    pub vocabulary: Vocabulary,
    pub fuel: Fuel,
}

impl<'a> Evaluator<'a> {
    pub fn fact(&mut self, signed: Signed<'a>, at: &Rc<Bindings>) -> Result<Fact<'a>, Fault> {
        let Signed { place, holds } = signed;
        let content = match place {
            Place::Formula(Formula::Equal(left, right)) => {
                let difference = self.term(left, at)?.minus(&self.term(right, at)?);
                Content::Equation(Rc::new(difference), at.sort(self.statement.sort_of(left)))
            }
            _ => Content::Compound(place, Rc::clone(at)),
        };
        Ok(Fact { holds, content })
    }

    pub fn term(&mut self, term: &Term, at: &Bindings) -> Result<Sum, Fault> {
        Expansion { evaluator: self, at }.evaluate(term)
    }
}

/// Multiplies terms out under some bindings.
struct Expansion<'e, 'a> {
    evaluator: &'e mut Evaluator<'a>,
    at: &'e Bindings,
}

impl Algebra for Expansion<'_, '_> {
    type Value = Sum;
    type Error = Fault;
    const MULTIPLIES_IN_PAIRS: bool = true;

    fn variable(&mut self, id: VariableId) -> Result<Sum, Fault> {
        Sum::total([self.at.variable(id).clone()], &mut self.evaluator.fuel)
    }

    fn zero(&mut self, _: Sort) -> Result<Sum, Fault> {
        Ok(Sum::default())
    }

    fn identity(&mut self, _: ObjectId) -> Result<Sum, Fault> {
        Ok(Sum::word(Vec::new()))
    }

    fn apply(&mut self, id: FunctionId, arguments: &[Term]) -> Result<Sum, Fault> {
        let arguments = self.values(arguments)?;
        let sort = self.at.sort(self.evaluator.statement.function(id).result);
        Ok(Sum::operator(self.evaluator.vocabulary.application(id, arguments, sort)))
    }

    fn image(&mut self, involution: Involution, of: Sum) -> Result<Sum, Fault> {
        Ok(of.image(involution))
    }

    fn scale(&mut self, factor: &BigRational, of: Sum) -> Result<Sum, Fault> {
        of.scaled(factor, &mut self.evaluator.fuel)
    }

    fn sum(&mut self, summands: Vec<Sum>) -> Result<Sum, Fault> {
        Sum::total(summands, &mut self.evaluator.fuel)
    }

    fn multiply(&mut self, left: &Sum, right: &Sum) -> Result<Sum, Fault> {
        left.times(right, &mut self.evaluator.fuel)
    }
}
