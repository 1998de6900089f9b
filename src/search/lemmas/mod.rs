//! Learns lemmas about prime and semiprime rings from identities, which are equations about all operators.
//!
//! A [`Workshop`] is a copy of the branch with three *generic* letters, of which nothing is assumed. So
//! whatever follows about them holds of all operators. The workshop takes the identities at short words in
//! those letters, and looks for a *sandwich*: operators `A` and `B` with `A r B = 0` for a generic `r`.
//! Primeness turns that into a lemma, which is a new identity or a disjunction, and the next round starts.
//!
//! A proof has no rule that generalises. So a lemma keeps the instances that it rests on, and wherever it
//! is used, those are taken again with other terms for the generic letters.

mod replay;
mod sandwiches;
mod workshop;

use kernel::statement::Shape;

use crate::algebra::{Polynomial, Sort};
use crate::clauses::{Side, side};
use crate::search::alphabet::{as_unknown, unknown};
use crate::search::instances::instantiator::{Instantiator, Kind};
use crate::search::instances::rule::Choice;
use crate::search::state::{AttemptState, Ideal, NewValues};
use crate::search::tableau::facts::RuleId;

pub use workshop::Workshop;

/// A term for each generic letter.
type Values = [Polynomial; 3];

/// Something that the workshop has taken. Its terms are in the workshop's letters.
#[derive(Clone)]
enum Move {
    Instance(RuleId, Choice),
    /// An earlier lemma, by its position.
    Lemma(usize, Values),
}

/// `left r right = 0`, where `r` is the generic letter at `middle`.
#[derive(Clone)]
struct Sandwich {
    left: Polynomial,
    middle: usize,
    right: Polynomial,
    /// What it follows from.
    moves: Vec<Move>,
}

/// An instance of primeness whose premise follows from a sandwich.
struct Lemma {
    /// The values of the rule's unknowns.
    instance: Vec<Polynomial>,
    sandwich: Sandwich,
    /// The terms at which the sandwich is taken. Its middle is the premise's own variable, between these two.
    values: Values,
    around: [Polynomial; 2],
    /// What the lemma says is zero. It is a disjunction if this is not set.
    identity: Option<Polynomial>,
}

/// A rule that says: if `a x b = 0` for all `x`, then `a = 0` or `b = 0`. For semiprimeness `a` is `b`.
#[derive(Clone, Copy)]
pub struct Primeness {
    rule: RuleId,
    sort: Sort,
    /// The positions of `a` and `b` among the rule's unknowns.
    places: [usize; 2],
}

impl Primeness {
    /// Whether a rule has the outline of primeness.
    pub fn may_be(own: &Instantiator) -> bool {
        let rule = &own.bound.rule;
        own.kind == Kind::Disjunctive
            && rule.premises.is_empty()
            && own.bound.object_count() == 0
            && rule.conclusions.iter().any(|&part| side(part) == Side::Subgoal)
            && !own.bound.is_goal()
    }

    pub fn read(
        rule: RuleId,
        own: &Instantiator,
        state: &mut AttemptState,
        ideal: &mut Ideal,
    ) -> Option<Self> {
        let (count, mut scope) = (own.bound.rule.unknowns.len(), own.bound.open_scope(&[])?);
        let (mut found, mut cases) = (None, 0);
        let parts = own.bound.rule.conclusions.iter().flat_map(|&part| match part.shape() {
            Shape::Disjunction(cases) => cases,
            _ => vec![part],
        });
        for conclusion in parts {
            let sides = match conclusion.shape() {
                Shape::Existential(binder, body) => {
                    let ([id], [], Shape::Disequation(left, right)) =
                        (&binder.variables[..], &binder.objects[..], body.shape())
                    else {
                        return None;
                    };
                    scope.values.insert(*id, Polynomial::letter(unknown(count)));
                    (left, right)
                }
                Shape::Equation(left, right) => (left, right),
                _ => return None,
            };
            let equation = state.equation(ideal, sides, &scope, NewValues::Refuse)?;
            let [(word, scalar)] = equation.polynomial.terms() else {
                return None;
            };
            let index = |&letter| as_unknown(letter).filter(|own| own.1.is_none()).map(|own| own.0);
            match word.iter().map(index).collect::<Option<Vec<_>>>()?[..] {
                _ if !scalar.is_unit_integer() => return None,
                [a, x, b] if x == count && a.max(b) < count => {
                    found = Some(Self { rule, sort: equation.sort, places: [a, b] })
                }
                [_] if side(conclusion) == Side::Case => cases += 1,
                _ => return None,
            }
        }
        let is_uniform = |found: &Self| {
            own.bound.rule.unknowns.iter().all(|&id| state.variable_sort(id, &scope) == found.sort)
        };
        found.filter(|found| {
            cases == count && found.sort.source == found.sort.target && is_uniform(found)
        })
    }
}
