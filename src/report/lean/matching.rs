//! Finds the values at which a part of one statement becomes a part of another.
//!
//! Invariant: if they match, Lean takes the one at these values for the other, with no proof.

use std::collections::BTreeMap;

use kernel::statement::{Binder, Formula, FunctionId, ObjectId, Sort, Statement, Term, VariableId};

use super::syntax::{subtracted, unfolded};

#[derive(Clone)]
pub struct Match<'a> {
    general: &'a Statement,
    special: &'a Statement,
    /// The summands of the value of each object.
    pub objects: BTreeMap<ObjectId, Vec<ObjectId>>,
    pub variables: BTreeMap<VariableId, Term>,
    pub functions: BTreeMap<FunctionId, FunctionId>,
}

fn pairwise<T, U>(these: &[T], those: &[U], mut fit: impl FnMut(&T, &U) -> bool) -> bool {
    these.len() == those.len() && these.iter().zip(those).all(|(this, that)| fit(this, that))
}

impl<'a> Match<'a> {
    pub fn new(general: &'a Statement, special: &'a Statement) -> Self {
        let (objects, variables, functions) = Default::default();
        Self { general, special, objects, variables, functions }
    }

    /// Sums nest to the right, so only the last summand may stand for a sum.
    pub fn object(&mut self, general: ObjectId, special: ObjectId) -> bool {
        let (these, those) = (self.general.summands(general), self.special.summands(special));
        these.len() <= those.len()
            && these.iter().enumerate().all(|(at, &summand)| {
                let value = if at + 1 == these.len() { &those[at..] } else { &those[at..=at] };
                self.objects.entry(summand).or_insert_with(|| value.to_vec()) == value
            })
    }

    fn sort(&mut self, general: Sort, special: Sort) -> bool {
        self.object(general.source, special.source) && self.object(general.target, special.target)
    }

    pub fn variable(&mut self, id: VariableId, value: &Term) -> bool {
        self.sort(self.general.variable(id).sort, self.special.sort_of(value))
            && self.variables.entry(id).or_insert_with(|| value.clone()) == value
    }

    pub fn function(&mut self, general: FunctionId, special: FunctionId) -> bool {
        let (this, that) = (self.general.function(general), self.special.function(special));
        *self.functions.entry(general).or_insert(special) == special
            && pairwise(&this.arguments, &that.arguments, |&a, &b| self.sort(a, b))
            && self.sort(this.result, that.result)
    }

    pub fn term(&mut self, general: &Term, special: &Term) -> bool {
        let has_same_head = match (general, special) {
            (Term::Variable(id), _) => return self.variable(*id, special),
            (Term::Zero(a), Term::Zero(b)) => self.sort(*a, *b),
            (Term::Identity(a), Term::Identity(b)) => self.object(*a, *b),
            (Term::Apply(f, _), Term::Apply(g, _)) => self.function(*f, *g),
            (Term::Image(a, _), Term::Image(b, _)) => a == b,
            (Term::Scale(a, _), Term::Scale(b, _)) => a == b,
            (Term::Power(_, a), Term::Power(_, b)) => a == b,
            (Term::Product(_), Term::Product(_)) => true,
            // `A + B` at `-C` is not `A - C`.
            (Term::Sum(a), Term::Sum(b)) => pairwise(&a[1..], &b[1..], |a, b| {
                subtracted(a).is_some() == subtracted(b).is_some()
            }),
            (Term::Block(a), Term::Block(b)) => a.columns == b.columns && self.sort(a.sort, b.sort),
            _ => false,
        };
        has_same_head && pairwise(general.parts(), special.parts(), |a, b| self.term(a, b))
    }

    fn binder(&mut self, general: &Binder, special: &Binder) -> bool {
        pairwise(&general.objects, &special.objects, |&a, &b| self.object(a, b))
            && pairwise(&general.variables, &special.variables, |&a, &b| {
                self.variable(a, &Term::Variable(b))
            })
    }

    pub fn formula(&mut self, general: &Formula, special: &Formula) -> bool {
        use Formula::*;
        let (general, special) = (unfolded(general), unfolded(special));
        let has_same_head = match (general, special) {
            (Equal(a, b), Equal(c, d)) | (AtLeast(a, b), AtLeast(c, d)) => {
                self.term(a, c) && self.term(b, d)
            }
            (Forall(a, _), Forall(b, _)) | (Exists(a, _), Exists(b, _)) => self.binder(a, b),
            _ => std::mem::discriminant(general) == std::mem::discriminant(special),
        };
        has_same_head
            && pairwise(&general.children(), &special.children(), |a, b| self.formula(a, b))
    }
}
