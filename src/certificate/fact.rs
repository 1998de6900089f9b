//! What a step states: an equation, or a place in the statement with its variables
//! bound; either may be asserted or denied.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::One;

use super::Fault;
use super::shape::{Place, Shape, Signed};
use super::sum::{Fuel, Sum};
use super::vocabulary::Vocabulary;
use crate::statement::{Formula, ObjectId, Sort, Statement, Term, VariableId};

/// The values, in the vocabulary, of what the quantifiers above a place have bound.
#[derive(Debug, Default, PartialEq)]
pub struct Bindings {
    pub outer: Option<Rc<Bindings>>,
    pub objects: BTreeMap<ObjectId, ObjectId>,
    pub variables: BTreeMap<VariableId, Sum>,
}

impl Bindings {
    fn scopes(&self) -> impl Iterator<Item = &Self> {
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
        Sort {
            source: self.object(sort.source),
            target: self.object(sort.target),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Content<'a> {
    /// Denied, this is a contradiction.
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
        Self {
            holds: true,
            content: Content::Equation(Rc::new(sum), sort),
        }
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
        let one = BigRational::one();
        let mut sum = Sum::default();
        match term {
            Term::Zero(_) => {}
            Term::Identity(_) => sum = Sum::word(Vec::new()),
            Term::Variable(id) => {
                sum.add_multiple(&one, (&[], at.variable(*id), &[]), &mut self.fuel)?;
            }
            Term::Apply(id, arguments) => {
                let arguments = arguments.iter().map(|argument| self.term(argument, at));
                let arguments = arguments.collect::<Result<_, _>>()?;
                let sort = at.sort(self.statement.function(*id).result);
                sum = Sum::operator(self.vocabulary.application(*id, arguments, sort));
            }
            Term::Image(involution, inner) => sum = self.term(inner, at)?.image(*involution),
            Term::Scale(scalar, inner) => {
                let inner = self.term(inner, at)?;
                sum.add_multiple(scalar, (&[], &inner, &[]), &mut self.fuel)?;
            }
            Term::Sum(summands) => {
                for summand in summands {
                    let summand = self.term(summand, at)?;
                    sum.add_multiple(&one, (&[], &summand, &[]), &mut self.fuel)?;
                }
            }
            Term::Product(factors) => {
                let factors: Vec<_> = factors.iter().map(|factor| self.term(factor, at)).collect();
                // In pairs, so that a long word is not copied once for each letter.
                let product = factors
                    .into_iter()
                    .tree_reduce(|a, b| a?.times(&b?, &mut self.fuel));
                sum = product.unwrap_or_else(|| Ok(Sum::word(Vec::new())))?;
            }
            Term::Power(base, exponent) => {
                let base = self.term(base, at)?;
                sum = Sum::word(Vec::new());
                for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
                    sum = sum.times(&sum, &mut self.fuel)?;
                    if exponent >> bit & 1 == 1 {
                        sum = sum.times(&base, &mut self.fuel)?;
                    }
                }
            }
        }
        Ok(sum)
    }
}
