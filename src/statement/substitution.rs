//! Puts objects for objects and terms for variables.
//!
//! Nothing is captured, since each variable of a statement has one binder of its own.

use super::{Formula, ObjectId, Sort, Term, VariableId};

fn image(objects: &[(ObjectId, ObjectId)], object: ObjectId) -> ObjectId {
    objects
        .iter()
        .find(|pair| pair.0 == object)
        .map_or(object, |pair| pair.1)
}

impl Sort {
    pub fn substitute(&mut self, objects: &[(ObjectId, ObjectId)]) {
        (self.source, self.target) = (image(objects, self.source), image(objects, self.target));
    }
}

impl Term {
    pub fn substitute(&mut self, objects: &[(ObjectId, ObjectId)], values: &[(VariableId, Term)]) {
        match self {
            Self::Variable(id) => {
                if let Some((_, value)) = values.iter().rfind(|(bound, _)| bound == id) {
                    *self = value.clone();
                }
            }
            Self::Zero(sort) => sort.substitute(objects),
            Self::Identity(object) => *object = image(objects, *object),
            Self::Image(_, inner) | Self::Scale(_, inner) | Self::Power(inner, _) => {
                inner.substitute(objects, values);
            }
            Self::Apply(_, terms) | Self::Sum(terms) | Self::Product(terms) => {
                terms
                    .iter_mut()
                    .for_each(|term| term.substitute(objects, values));
            }
        }
    }
}

impl Formula {
    pub fn substitute(&mut self, objects: &[(ObjectId, ObjectId)], values: &[(VariableId, Term)]) {
        match self {
            Self::Equal(left, right) => {
                left.substitute(objects, values);
                right.substitute(objects, values);
            }
            Self::Not(inner) | Self::Forall(_, inner) | Self::Exists(_, inner) => {
                inner.substitute(objects, values);
            }
            Self::And(parts) | Self::Or(parts) | Self::Equivalent(parts) => {
                parts
                    .iter_mut()
                    .for_each(|part| part.substitute(objects, values));
            }
            Self::Implies(premise, conclusion) => {
                premise.substitute(objects, values);
                conclusion.substitute(objects, values);
            }
            Self::Defined(call, body) => {
                call.arguments
                    .iter_mut()
                    .for_each(|term| term.substitute(objects, values));
                body.substitute(objects, values);
            }
        }
    }
}
