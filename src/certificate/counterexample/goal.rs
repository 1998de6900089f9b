//! A formula that should hold or fail, with its negations pushed inwards one level at a time.

use crate::statement::{Binder, Formula, Term};

#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub formula: &'a Formula,
    pub holds: bool,
}

pub enum Shape<'a> {
    Equal(&'a Term, &'a Term),
    Differ(&'a Term, &'a Term),
    All(Vec<Goal<'a>>),
    /// All goals of some case are reached.
    Cases(Vec<Vec<Goal<'a>>>),
    /// Some values reach the goal.
    Some(&'a Binder, Goal<'a>),
    /// No values reach the goal.
    None(&'a Binder, Goal<'a>),
}

impl<'a> Goal<'a> {
    pub fn holds(formula: &'a Formula) -> Self {
        Self {
            formula,
            holds: true,
        }
    }

    pub fn opposite(self) -> Self {
        Self {
            holds: !self.holds,
            ..self
        }
    }

    pub fn shape(self) -> Shape<'a> {
        let yes = Self::holds;
        let no = |formula| yes(formula).opposite();
        let same = |formula| Self { formula, ..self };
        match (self.formula, self.holds) {
            (Formula::Equal(left, right), true) => Shape::Equal(left, right),
            (Formula::Equal(left, right), false) => Shape::Differ(left, right),
            (Formula::Not(inner), _) => same(inner).opposite().shape(),
            (Formula::Defined(_, body), _) => same(body).shape(),
            (Formula::And(parts), true) | (Formula::Or(parts), false) => {
                Shape::All(parts.iter().map(same).collect())
            }
            (Formula::And(parts), false) | (Formula::Or(parts), true) => {
                Shape::Cases(parts.iter().map(|part| vec![same(part)]).collect())
            }
            (Formula::Implies(premise, claim), true) => {
                Shape::Cases(vec![vec![no(premise)], vec![yes(claim)]])
            }
            (Formula::Implies(premise, claim), false) => Shape::All(vec![yes(premise), no(claim)]),
            (Formula::Equivalent(parts), true) => Shape::Cases(vec![
                parts.iter().map(yes).collect(),
                parts.iter().map(no).collect(),
            ]),
            // Going round a cycle of mixed values, a true one is followed by a false one.
            (Formula::Equivalent(parts), false) => Shape::Cases(
                (parts.iter().zip(parts.iter().cycle().skip(1)))
                    .map(|(part, next)| vec![yes(part), no(next)])
                    .collect(),
            ),
            (Formula::Exists(binder, body), true) => Shape::Some(binder, yes(body)),
            (Formula::Exists(binder, body), false) => Shape::None(binder, yes(body)),
            (Formula::Forall(binder, body), true) => Shape::None(binder, no(body)),
            (Formula::Forall(binder, body), false) => Shape::Some(binder, no(body)),
        }
    }
}
