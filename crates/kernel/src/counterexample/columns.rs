//! Recognises the formulas that hold for an object of any size if they hold for its columns.
//!
//! An operator out of `T1 + T2` is a pair of operators, out of `T1` and out of `T2`. If a formula
//! treats `T` only as such an index, and is a Horn formula, then its truth for `T1` and for `T2`
//! gives its truth for their sum (Horn, 1951). `forall Z. A Z = 0 -> Z = 0` is an example.

use super::Checked;
use super::ring::Ring;
use crate::statement::{ObjectId, Shape, Signed, Statement, Term, VariableId};

/// How the truth of a goal for a sum of objects depends on its truth for the summands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Dependence {
    /// The goal does not mention the object.
    Unrelated,
    /// The goal holds for the sum if and only if it holds for each summand.
    Exact,
    /// The goal holds for the sum if it holds for each summand.
    Preserved,
    Unknown,
}

pub struct Columns<'a> {
    pub statement: &'a Statement,
    pub ring: &'a Ring,
    pub object: ObjectId,
}

impl Columns<'_> {
    /// Whether the goal is sure to hold for a direct sum of objects if it holds for each summand.
    pub fn preserve(&self, goal: Signed) -> Checked<bool> {
        Ok(self.dependence(goal)? <= Dependence::Preserved)
    }

    fn dependence(&self, goal: Signed) -> Checked<Dependence> {
        use Dependence::*;
        self.ring.spend(1)?;
        let worst = |goals: &mut dyn Iterator<Item = Signed>| {
            let mut worst = Unrelated;
            for goal in goals {
                worst = worst.max(self.dependence(goal)?);
            }
            Checked::Ok(worst)
        };
        if let Some(members) = goal.chain().filter(|_| goal.holds) {
            return Ok(match worst(&mut members.iter().map(Signed::asserted))? {
                Unrelated => Unrelated,
                Exact => Preserved,
                _ => Unknown,
            });
        }
        Ok(match goal.shape() {
            Shape::Equation(left, right) => self.term(left)?.max(self.term(right)?),
            Shape::Disequation(left, right) => match self.term(left)?.max(self.term(right)?) {
                Exact => Preserved,
                other => other,
            },
            Shape::Inequality(left, right, _) => match self.term(left)?.max(self.term(right)?) {
                Unrelated => Unrelated,
                _ => Unknown,
            },
            Shape::Conjunction(parts) => worst(&mut parts.into_iter())?,
            Shape::Universal(_, body) => self.dependence(body)?,
            // The witnesses for the summands can be put side by side only if they are columns too.
            Shape::Existential(binder, body) => {
                let is_column = |&id: &VariableId| self.ends(&Term::Variable(id)).contains(&true);
                match self.dependence(body)? {
                    Unrelated => Unrelated,
                    own if binder.objects.is_empty() && binder.variables.iter().all(is_column) => {
                        own
                    }
                    _ => Unknown,
                }
            }
            // A Horn clause is preserved: all disjuncts that mention the object, except at most
            // one, are negations of `Exact` formulas.
            Shape::Disjunction(cases) => {
                let (mut result, mut conclusions) = (Unrelated, 0);
                for case in cases {
                    let own = self.dependence(case)?;
                    let is_premise = own != Unrelated && self.dependence(case.opposite())? == Exact;
                    conclusions += usize::from(own != Unrelated && !is_premise);
                    result = result.max(if is_premise { Preserved } else { own });
                }
                if conclusions > 1 { Unknown } else { result }
            }
        })
    }

    /// Whether the object is a summand of the term's source, and of its target.
    fn ends(&self, term: &Term) -> [bool; 2] {
        let sort = self.statement.sort_of(term);
        [sort.source, sort.target].map(|end| self.statement.summands(end).contains(&self.object))
    }

    /// A term is computed column by column, or row by row, unless the object stands at both of its
    /// ends, inside a product, or under an operation such as a rank. A function has fixed sorts, so it
    /// takes no such term.
    fn term(&self, term: &Term) -> Checked<Dependence> {
        let ends = |term| self.ends(term);
        let (mut worst, mut size) = (Dependence::Unrelated, 0);
        term.visit(&mut |inner| {
            let mixes = match inner {
                Term::Product(factors) => factors[1..].iter().any(|factor| ends(factor)[1]),
                Term::Dimension(object) => *object == self.object,
                Term::Multiple(_) => false,
                _ => {
                    inner.is_extended()
                        && inner.parts().iter().any(|part| ends(part).contains(&true))
                }
            };
            size += 1;
            worst = worst.max(match ends(inner) {
                _ if mixes => Dependence::Unknown,
                [true, true] => Dependence::Unknown,
                [false, false] => Dependence::Unrelated,
                _ => Dependence::Exact,
            });
        });
        self.ring.spend(size)?;
        Ok(worst)
    }
}
