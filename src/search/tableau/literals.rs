//! The disequations and inequalities of a branch, and the citing of facts and lemmas.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use kernel::proof::Step;
use kernel::statement::{Shape, Signed, Term};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::facts::{Closed, Facts, Open, RuleId};
use crate::search::alphabet::{Matrix, UNIT};
use crate::search::proof::EntryId;
use crate::search::state::{AttemptState, Equation, Fact, NewValues, Scope};

/// That an operator is not zero.
pub struct Nonzero {
    pub entry: EntryId,
    pub value: Equation,
    /// The values of the two sides.
    pub sides: [Matrix; 2],
    pub is_goal: bool,
}

/// That a matrix is positive, or that it is not.
pub struct Inequality {
    pub entry: EntryId,
    pub matrix: Matrix,
    /// Whether it is a sum of the others, and so adds nothing to them.
    pub is_derived: bool,
}

#[derive(Clone, Default)]
pub struct Literals {
    pub nonzero: Vec<Arc<Nonzero>>,
    pub positive: Vec<Arc<Inequality>>,
    pub denied: Vec<Arc<Inequality>>,
    /// The generation of each named value: see `topics::Atom`.
    pub generations: Vec<u32>,
    /// How many scalars the branch has split on.
    pub splits: usize,
    /// How many range projections the branch has named.
    pub projections: usize,
    /// The fingerprints of the citations so far.
    cited: FxHashSet<u64>,
}

impl Literals {
    /// A number that grows with each literal and citation.
    pub fn count(&self) -> usize {
        self.nonzero.len()
            + self.positive.iter().filter(|own| !own.is_derived).count()
            + self.denied.len()
            + self.cited.len()
    }

    /// Notes something that is to be done only once. Returns whether it is new.
    pub fn note(&mut self, deed: impl Hash) -> bool {
        self.cited.insert(FxBuildHasher.hash_one(deed))
    }

    /// Whether something has been noted. A citation is noted as the pair of its name and its values.
    pub fn has_noted(&self, deed: impl Hash) -> bool {
        self.cited.contains(&FxBuildHasher.hash_one(deed))
    }
}

impl<'a> Facts<'a> {
    /// Takes in the instance of an admitted fact or of a lemma at `values`, if it applies and is new.
    /// Its premises need not hold yet.
    pub fn cite(
        &mut self,
        state: &mut AttemptState<'a>,
        name: &'static str,
        values: &[Matrix],
    ) -> Open {
        self.ideal.charge(10);
        if !self.literals.note((name, values)) {
            return Ok(());
        }
        self.ideal.charge(200);
        let mut next = self.instantiators.len();
        state
            .citation(&self.ideal, name, values)
            .map_or(Ok(()), |fact| self.assume(state, fact))?;
        // Premises that hold already are discharged at once, so that the caller sees the conclusion.
        while next < self.instantiators.len() {
            if let Some(choice) = self.instantiators[next].ripe(&mut self.ideal) {
                self.instantiate(state, RuleId(next), choice)?;
            }
            next += 1;
        }
        Ok(())
    }

    /// Keeps a disequation or an inequality. An inequality may contradict an earlier one.
    pub(super) fn add_literal(&mut self, state: &mut AttemptState<'a>, fact: &Fact<'a>) -> Open {
        let (entry, scope, new) = (fact.entry, &fact.scope, NewValues::Create);
        match fact.formula.shape() {
            Shape::Disequation(left, right) if self.ideal.has_scalars() => {
                let Some(value) = state.equation(&mut self.ideal, (left, right), scope, new) else {
                    return Ok(());
                };
                let side = |term: &Term| {
                    let polynomial =
                        state.evaluate(&mut self.ideal, term, scope, new).unwrap_or_default();
                    Equation { polynomial, ..value }.matrix()
                };
                let sides = [left, right].map(side);
                self.literals.nonzero.push(Arc::new(Nonzero {
                    entry,
                    value,
                    sides,
                    is_goal: fact.is_goal,
                }));
            }
            Shape::Inequality(left, right, holds) => {
                if let Some(against) = self.opposite(state, fact.formula, scope) {
                    return Err(Closed(state.log.step(Step::Contradiction { of: entry, against })));
                }
                let matrix = state.difference(&mut self.ideal, (left, right), scope, new);
                if let Some(Matrix { entries, rows, .. }) = &matrix
                    && *rows == [UNIT]
                {
                    self.ideal.notice(&Equation::scalar(entries[0].clone()));
                }
                let list =
                    if holds { &mut self.literals.positive } else { &mut self.literals.denied };
                list.extend(
                    matrix.map(|matrix| Arc::new(Inequality { entry, matrix, is_derived: false })),
                );
            }
            _ => {}
        }
        Ok(())
    }

    /// The entry of the literal that is the very opposite of `formula`, if the branch has it.
    pub(super) fn opposite(
        &mut self,
        state: &mut AttemptState<'a>,
        formula: Signed,
        scope: &Scope,
    ) -> Option<EntryId> {
        match formula.shape() {
            Shape::Equation(left, right) if !self.literals.nonzero.is_empty() => {
                let equation =
                    state.equation(&mut self.ideal, (left, right), scope, NewValues::Refuse)?;
                let negated = Equation { polynomial: -&equation.polynomial, ..equation };
                let mut known = self.literals.nonzero.iter();
                known
                    .find(|known| known.value == equation || known.value == negated)
                    .map(|known| known.entry)
            }
            Shape::Inequality(left, right, holds) => {
                let matrix =
                    state.difference(&mut self.ideal, (left, right), scope, NewValues::Refuse)?;
                let known = if holds { &self.literals.denied } else { &self.literals.positive };
                known.iter().find(|known| known.matrix == matrix).map(|known| known.entry)
            }
            _ => None,
        }
    }
}
