//! What the goals of a branch ask for.

use std::sync::Arc;

use itertools::Itertools;

use super::Round;
use crate::algebra::{Coefficient, Polynomial, Sort, Word};
use crate::search::alphabet::{Matrix, UNIT, as_unknown, is_unknown, unknown};
use crate::search::instances::instantiator::{Instantiator, Kind};
use crate::search::solver::mentioned;
use crate::search::state::Equation;
use crate::search::{matrix, tuning};

impl Round<'_, '_> {
    /// The equations without unknowns that are still to be proved.
    pub fn goals(&self) -> Vec<Equation> {
        let rules =
            self.facts.instantiators.iter().filter(|own| {
                !own.is_retired && own.kind == Kind::Ground && own.bound.fact.is_goal
            });
        rules.flat_map(|own| own.open_goals()).take(tuning::MOST_GOALS).cloned().collect()
    }

    /// Whether something is still to be shown to exist.
    pub fn seeks_witnesses(&self) -> bool {
        self.facts.instantiators.iter().any(|own| {
            !own.is_retired && own.bound.fact.is_goal && !own.bound.rule.unknowns.is_empty()
        })
    }

    /// The equations of the goals that have unknowns, with the sorts of those. Each is split into the terms
    /// with unknowns and the rest, which is negated.
    fn goal_equations(&mut self) -> Vec<(Polynomial, Matrix, Vec<Sort>)> {
        let goals =
            self.facts.instantiators.iter().filter(|own| !own.is_retired && own.kind == Kind::Goal);
        let mut found = Vec::new();
        for bound in goals.map(|own| Arc::clone(&own.bound)).collect_vec() {
            let objects = bound.placements(self.state, &self.facts.ideal).next();
            let Some(system) = objects
                .and_then(|objects| bound.system(self.state, &mut self.facts.ideal, &objects))
            else {
                continue;
            };
            for equation @ Equation { polynomial, sort } in &system.equations {
                let open = polynomial
                    .terms()
                    .iter()
                    .filter(|(word, _)| word.iter().any(|&letter| is_unknown(letter)));
                let open = Polynomial::from_terms(open.cloned());
                let sorts =
                    mentioned([equation]).into_iter().map(|index| system.unknowns[index]).collect();
                found.push((
                    open.clone(),
                    Matrix::single(&open - polynomial, sort.source, sort.target),
                    sorts,
                ));
            }
        }
        found
    }

    /// Those of [`Self::goal_equations`] that have one unknown, which is square and has their sort.
    fn square_equations(&mut self) -> Vec<(Polynomial, Matrix)> {
        let is_square = |rest: &Matrix, sorts: &[Sort]| {
            rest.rows == rest.columns && sorts == [Sort::between(rest.rows[0], rest.rows[0])]
        };
        self.goal_equations()
            .into_iter()
            .filter(|(_, rest, sorts)| is_square(rest, sorts))
            .map(|(open, rest, _)| (open, rest))
            .collect()
    }

    /// The pairs `(M, N)` for which a goal asks to solve `M = X N Y`.
    pub fn wanted_equivalences(&mut self) -> Vec<(Matrix, Matrix)> {
        let equations = self
            .goal_equations()
            .into_iter()
            .filter(|(_, rest, sorts)| sorts.len() == 2 && !matrix::is_zero(rest));
        let pairs = equations.filter_map(|(open, rest, _)| {
            let sign = &open.terms()[0].1.abs() / &open.terms()[0].1;
            let inner = open.terms().iter().map(|(word, scalar)| match &word[..] {
                [x, inner @ .., y]
                    if is_unknown(*x)
                        && is_unknown(*y)
                        && !inner.iter().any(|&own| is_unknown(own)) =>
                {
                    Some((inner.into(), scalar * &sign))
                }
                _ => None,
            });
            let polynomial = self
                .facts
                .ideal
                .alphabet
                .canonical(Polynomial::from_terms(inner.collect::<Option<Vec<_>>>()?));
            let inner = Equation { sort: self.facts.ideal.alphabet.sort(&polynomial)?, polynomial };
            Some((rest.map(|entry| entry.scaled(&sign)), inner.matrix()))
        });
        pairs.collect()
    }

    /// The operators `M` for which a goal asks to solve `M X = I` or `X M = I`.
    pub fn wanted_inverses(&mut self) -> Vec<Matrix> {
        let mut found = Vec::new();
        for (open, rest) in self.square_equations() {
            let sign = rest.entries[0]
                .terms()
                .first()
                .filter(|(word, sign)| word.is_empty() && sign.is_unit_integer());
            let without = |is_last: bool| {
                let terms = open.terms().iter().map(|(word, scalar)| {
                    let (x, own) = if is_last { word.split_last() } else { word.split_first() }?;
                    let is_linear = matches!(as_unknown(*x), Some((_, None)))
                        && !own.iter().any(|&letter| is_unknown(letter));
                    is_linear.then_some((own.into(), scalar * &sign?.1))
                });
                terms.collect::<Option<Vec<_>>>().map(Polynomial::from_terms)
            };
            let factor = without(true).or_else(|| without(false));
            found.extend(
                factor.map(|own| rest.map(|_| self.facts.ideal.alphabet.canonical(own.clone()))),
            );
        }
        found.into_iter().unique().collect()
    }

    /// The square operators `M` of which a goal asks for a vector `x` with `M x = 0`.
    pub fn wanted_kernels(&mut self) -> Vec<Matrix> {
        let is_open = |own: &&Instantiator| {
            !own.is_retired && own.bound.fact.is_goal && own.bound.rule.unknowns.len() == 1
        };
        let rules = self
            .facts
            .instantiators
            .iter()
            .filter(is_open)
            .map(|own| Arc::clone(&own.bound))
            .collect_vec();
        let kernels = rules.into_iter().filter_map(|bound| {
            let objects = bound.placements(self.state, &self.facts.ideal).next()?;
            let system = bound.system(self.state, &mut self.facts.ideal, &objects)?;
            let [Equation { polynomial, sort }] = &system.equations[..] else {
                return None;
            };
            let terms = polynomial.terms().iter().map(|(word, scalar)| {
                let rest =
                    word.iter().copied().filter(|&letter| letter != unknown(0)).collect::<Word>();
                (rest.len() + 1 == word.len() && !rest.iter().any(|&letter| is_unknown(letter)))
                    .then(|| (rest, scalar.clone()))
            });
            let factor = self
                .facts
                .ideal
                .alphabet
                .canonical(Polynomial::from_terms(terms.collect::<Option<Vec<_>>>()?));
            let fits = sort.source == UNIT
                && system.unknowns == [*sort]
                && self.facts.ideal.admits(&factor, Sort::between(sort.target, sort.target), false);
            fits.then(|| Matrix::single(factor, sort.target, sort.target))
        });
        kernels.unique().collect()
    }

    /// The operators `M` for which a goal asks to solve `X X = M`, perhaps with an image of `X`.
    pub fn wanted_roots(&mut self) -> Vec<Matrix> {
        let roots =
            self.square_equations().into_iter().filter_map(|(open, rest)| match open.terms() {
                [(word, scalar)]
                    if word.len() == 2 && word.iter().all(|&letter| is_unknown(letter)) =>
                {
                    Some(rest.map(|entry| entry.scaled(&(&Coefficient::ONE / scalar))))
                }
                _ => None,
            });
        roots.filter(|own| !matrix::is_identity(own) && !matrix::is_zero(own)).unique().collect()
    }
}
