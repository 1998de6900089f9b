//! Finds the sandwiches of a workshop, and makes lemmas of them.

use itertools::Itertools;

use super::{Lemma, Sandwich, Values, Workshop};
use crate::algebra::{Letter, Polynomial};
use crate::search::alphabet::unknown;
use crate::search::solver::{Ansatz, Solver, System};
use crate::search::state::{AttemptState, Equation};
use crate::search::tuning;

impl<'a> Workshop<'a> {
    pub(super) fn learn(&mut self, state: &mut AttemptState<'a>) {
        for sandwich in self.sandwiches(state) {
            match self.primeness.places {
                [a, b] if a == b => self.use_semiprimeness(&sandwich, state),
                _ => self.use_primeness(&sandwich, state),
            }
        }
    }

    fn reduced(&mut self, term: &Polynomial) -> Polynomial {
        self.facts.ideal.normal_form(term, self.primeness.sort)
    }

    fn is_up_to_sign(&mut self, a: &Polynomial, b: &Polynomial) -> bool {
        self.reduced(&(a - b)).is_zero() || self.reduced(&(a + b)).is_zero()
    }

    /// Fixes one side as a single letter, and solves for the simplest other side.
    fn sandwiches(&mut self, state: &mut AttemptState<'a>) -> Vec<Sandwich> {
        let (sort, open) = (self.primeness.sort, Polynomial::letter(unknown(0)));
        let letter = |term: &Polynomial| term.terms()[0].0[0];
        let mut found: Vec<Sandwich> = Vec::new();
        for middle in [1, 2] {
            let mut letters = self.constants();
            for own in [0, 3 - middle].map(|at| self.generic[at]) {
                letters.extend(self.function_values(own, state).iter().map(letter).chain([own]));
            }
            letters.retain(|&own| !self.facts.ideal.completion.is_reducible(&[own]));
            let r = Polynomial::letter(self.generic[middle]);
            for (&fixed, is_left) in letters.iter().cartesian_product([true, false]) {
                let sides = |other: &Polynomial| {
                    if is_left {
                        [Polynomial::letter(fixed), other.clone()]
                    } else {
                        [other.clone(), Polynomial::letter(fixed)]
                    }
                };
                let product = |[left, right]: &[Polynomial; 2]| &(left * &r) * right;
                let equations = vec![Equation { polynomial: product(&sides(&open)), sort }];
                let system = System {
                    unknowns: vec![sort],
                    equations,
                    ansatz: Ansatz::Over(letters.clone()),
                };
                let (solutions, _) = Solver::some(
                    &mut self.facts.ideal,
                    state.techniques,
                    (&system, &vec![None]),
                    tuning::SANDWICH_WORK,
                    usize::MAX,
                );
                let others = solutions.iter().map(|values| self.reduced(&values[0]));
                let Some(other) = others.into_iter().find(|other| !other.is_zero()) else {
                    continue;
                };
                let [left, right] = sides(&other);
                if !found.iter().any(|own| own.left == left && own.right == right)
                    && let Some(moves) = self.moves_for(product(&sides(&other)), state)
                {
                    found.push(Sandwich { left, middle, right, moves });
                }
            }
        }
        let size = |own: &Sandwich| self.facts.ideal.alphabet.size(&(&own.left * &own.right));
        found.sort_by_cached_key(size);
        found
    }

    /// The operators of the branch that stand in an equation with a generic letter.
    fn constants(&self) -> Vec<Letter> {
        let polynomials =
            self.facts.ideal.completion.elements().map(|element| element.polynomial());
        let letters = polynomials
            .map(|own| own.terms().iter().flat_map(|(word, _)| word.clone()).collect_vec());
        let used = letters.filter(|all| all.iter().any(|&own| own >= self.generic[0])).flatten();
        used.unique()
            .filter(|&own| self.operators.contains(&Polynomial::letter(own)))
            .sorted()
            .collect()
    }

    /// From `A r B = 0` follow `A B = 0` and `B A = 0`, and `A = 0` if the generic letters can make `B` the same.
    fn use_semiprimeness(&mut self, sandwich: &Sandwich, state: &mut AttemptState<'a>) {
        let Sandwich { left, right, .. } = sandwich;
        let (same, one) = (self.generic.map(Polynomial::letter), Polynomial::one);
        let alike = [0; 3].map(|at| same[at].clone());
        if let (Some(a), Some(b)) =
            (self.substitute(left, &alike, state), self.substitute(right, &alike, state))
            && self.is_up_to_sign(&a, &b)
        {
            self.add_identity(a.clone(), vec![a], (sandwich, alike), [one(), one()]);
        }
        self.add_identity(
            left * right,
            vec![left * right],
            (sandwich, same.clone()),
            [right.clone(), left.clone()],
        );
        self.add_identity(right * left, vec![right * left], (sandwich, same), [one(), one()]);
    }

    /// One side is zero. That is an identity wherever the other side is a goal.
    fn use_primeness(&mut self, sandwich: &Sandwich, state: &mut AttemptState<'a>) {
        let (sides, one) = ([&sandwich.left, &sandwich.right], Polynomial::one);
        let (places, known) = (self.primeness.places, self.lemmas.len());
        let instance = |sides: [Polynomial; 2]| {
            if places[0] == 0 { sides.to_vec() } else { sides.into_iter().rev().collect() }
        };
        for goal_side in [0, 1] {
            for values in self.groundings(&self.generics_in(sides[goal_side]), &[]) {
                let [Some(left), Some(right)] =
                    sides.map(|side| self.substitute(side, &values, state))
                else {
                    continue;
                };
                let pair = [left, right];
                if self.goals.clone().iter().any(|goal| self.is_up_to_sign(goal, &pair[goal_side]))
                    && !self.generics_in(&pair[1 - goal_side]).is_empty()
                {
                    self.add_identity(
                        pair[1 - goal_side].clone(),
                        instance(pair),
                        (sandwich, values),
                        [one(), one()],
                    );
                }
            }
        }
        let instance = instance(sides.map(Polynomial::clone));
        let is_new =
            self.lemmas.len() == known && !self.lemmas.iter().any(|own| own.instance == instance);
        if is_new
            && self.lemmas.iter().filter(|own| own.identity.is_none()).count()
                < tuning::MOST_DISJUNCTIONS
        {
            let values = self.generic.map(Polynomial::letter);
            self.lemmas.push(Lemma {
                instance,
                sandwich: sandwich.clone(),
                values,
                around: [one(), one()],
                identity: None,
            });
        }
    }

    fn add_identity(
        &mut self,
        identity: Polynomial,
        instance: Vec<Polynomial>,
        (sandwich, values): (&Sandwich, Values),
        around: [Polynomial; 2],
    ) {
        let known = self
            .lemmas
            .iter()
            .filter_map(|own| own.identity.clone())
            .chain([Polynomial::zero()])
            .collect_vec();
        if known.len() <= tuning::MOST_IDENTITIES
            && !known.iter().any(|own| self.is_up_to_sign(own, &identity))
        {
            self.lemmas.push(Lemma {
                instance,
                sandwich: sandwich.clone(),
                values,
                around,
                identity: Some(identity),
            });
        }
    }

    /// Lists the ways to put operators of the branch for the generic letters at `places`. Those at `with_sums`
    /// also take sums of two.
    pub(super) fn groundings(&self, places: &[usize], with_sums: &[usize]) -> Vec<Values> {
        let operators = &self.operators[self.operators.len().saturating_sub(4)..];
        let options = (0..3).map(|at| match places.contains(&at) {
            true => {
                let sums = operators.iter().tuple_combinations().map(|(a, b)| a + b);
                operators.iter().cloned().chain(sums.filter(|_| with_sums.contains(&at))).collect()
            }
            false => vec![Polynomial::letter(self.generic[at])],
        });
        options.multi_cartesian_product().filter_map(|values| values.try_into().ok()).collect()
    }
}
