//! A quantified formula without the terms that its own variables do not stand in.
//!
//! `monic(a b)` and `monic(c)` have one skeleton, whose *slots* hold `a b` and `c`. Two formulas with one
//! skeleton say the same if their slots are equal.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use itertools::Itertools;
use kernel::statement::{Shape, Signed, Term, VariableId};
use rustc_hash::FxHasher;

pub struct Skeleton<'a> {
    pub fingerprint: u64,
    pub slots: Vec<Slot<'a>>,
}

/// A sum of products.
pub type Slot<'a> = Vec<&'a [Term]>;

#[derive(Default)]
struct Walk<'a> {
    hasher: FxHasher,
    bound: Vec<VariableId>,
    slots: Vec<Slot<'a>>,
}

impl<'a> Skeleton<'a> {
    pub fn of(formula: Signed<'a>) -> Self {
        let mut walk = Walk::default();
        walk.formula(formula);
        Self { fingerprint: walk.hasher.finish(), slots: walk.slots }
    }
}

impl<'a> Walk<'a> {
    fn formula(&mut self, formula: Signed<'a>) {
        if let Some(members) = formula.chain() {
            (formula.holds, members.len()).hash(&mut self.hasher);
            return members.iter().for_each(|member| self.formula(Signed::asserted(member)));
        }
        let shape = formula.shape();
        discriminant(&shape).hash(&mut self.hasher);
        match shape {
            Shape::Equation(left, right)
            | Shape::Disequation(left, right)
            | Shape::Inequality(left, right, _) => {
                formula.holds.hash(&mut self.hasher);
                self.term(left);
                self.term(right);
            }
            Shape::Conjunction(parts) | Shape::Disjunction(parts) => {
                parts.len().hash(&mut self.hasher);
                parts.into_iter().for_each(|part| self.formula(part));
            }
            Shape::Universal(binder, body) | Shape::Existential(binder, body) => {
                self.bound.extend(&binder.variables);
                self.formula(body);
            }
        }
    }

    fn is_free(&self, term: &Term) -> bool {
        !term.any(&|part| matches!(part, Term::Variable(id) if self.bound.contains(id)))
    }

    fn slot(&mut self, slot: Slot<'a>) {
        u8::MAX.hash(&mut self.hasher);
        self.slots.push(slot);
    }

    fn term(&mut self, term: &'a Term) {
        if self.is_free(term) {
            return self.slot(vec![std::slice::from_ref(term)]);
        }
        discriminant(term).hash(&mut self.hasher);
        match term {
            Term::Variable(id) => {
                self.bound.iter().position(|own| own == id).hash(&mut self.hasher)
            }
            Term::Apply(function, _) => function.hash(&mut self.hasher),
            Term::Image(involution, _) => involution.hash(&mut self.hasher),
            Term::Scale(number, _) => number.hash(&mut self.hasher),
            Term::Power(_, exponent) => exponent.hash(&mut self.hasher),
            Term::Product(factors) => {
                for run in factors.chunk_by(|a, b| self.is_free(a) && self.is_free(b)).collect_vec()
                {
                    match run {
                        [only] => self.term(only),
                        _ => self.slot(vec![run]),
                    }
                }
                return;
            }
            Term::Sum(summands) => {
                let (free, others): (Vec<_>, Vec<_>) =
                    summands.iter().partition(|own| self.is_free(own));
                self.slot(free.into_iter().map(std::slice::from_ref).collect());
                return others.into_iter().for_each(|summand| self.term(summand));
            }
            _ => {}
        }
        term.parts().iter().for_each(|part| self.term(part));
    }
}
