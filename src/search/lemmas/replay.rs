//! Proves a lemma of the workshop in a branch, at given terms for the generic letters.

use std::sync::Arc;

use itertools::Itertools;

use super::{Move, Values, Workshop};
use crate::algebra::{Letter, Polynomial, Word};
use crate::clauses::Side;
use crate::search::alphabet::Alphabet;
use crate::search::instances::instantiator::{ClauseId, Guard};
use crate::search::instances::rule::Choice;
use crate::search::state::{Application, AttemptState, Ideal, NewValues};
use crate::search::tableau::facts::{Closed, Facts, Open};
use crate::search::tuning;

/// What the letters of a workshop stand for.
pub(super) struct Vocabulary {
    alphabet: Arc<Alphabet>,
    applications: Vec<Application>,
    generic: [Letter; 3],
}

impl Vocabulary {
    /// Writes a term of the workshop in the letters of `ideal`, with `values` for the generic letters.
    pub fn translate(
        &self,
        term: &Polynomial,
        values: &Values,
        state: &mut AttemptState,
        ideal: &mut Ideal,
    ) -> Option<Polynomial> {
        let mut sum = Polynomial::zero();
        for (word, scalar) in term.terms() {
            let mut product = Polynomial::monomial(scalar.clone(), Word::new());
            for &letter in word {
                let factor = self.letter(letter, values, state, ideal)?;
                product = ideal.product(&product, &factor)?;
            }
            sum = &sum + &product;
        }
        Some(sum)
    }

    fn letter(
        &self,
        letter: Letter,
        values: &Values,
        state: &mut AttemptState,
        ideal: &mut Ideal,
    ) -> Option<Polynomial> {
        if letter < self.generic[0] {
            return Some(Polynomial::letter(letter));
        }
        let own = self.alphabet.letter(letter);
        let is_it = |other: &Letter| self.alphabet.letter(*other).symbol == own.symbol;
        let value = match self.generic.iter().position(is_it) {
            Some(at) => values[at].clone(),
            None => {
                let application = self.applications.iter().find(|known| is_it(&known.letter))?;
                let arguments = application
                    .arguments
                    .iter()
                    .map(|own| self.translate(&own.polynomial, values, state, ideal));
                let (arguments, scope) =
                    (arguments.collect::<Option<_>>()?, Arc::clone(&state.parameters));
                state.apply(ideal, application.function, arguments, &scope, NewValues::Create)?
            }
        };
        Some(ideal.alphabet.image(&value, own.image))
    }
}

impl<'a> Workshop<'a> {
    pub(super) fn vocabulary(&self) -> Vocabulary {
        let ideal = &self.facts.ideal;
        Vocabulary {
            alphabet: Arc::clone(&ideal.alphabet),
            applications: ideal.applications.clone(),
            generic: self.generic,
        }
    }

    /// Proves a lemma at the operators of the branch. A disjunction is also proved at sums, for the generic
    /// letters that both of its sides have. `facts` is a fork of the branch that the workshop copied.
    pub fn apply(&self, lemma: usize, facts: &mut Facts<'a>, state: &mut AttemptState<'a>) -> Open {
        let own = &self.lemmas[lemma];
        let counts = own.instance.iter().flat_map(|side| self.generics_in(side)).counts();
        let places = counts.keys().copied().collect_vec();
        let shared = places
            .iter()
            .copied()
            .filter(|at| counts[at] > 1 && own.identity.is_none())
            .collect_vec();
        let vocabulary = self.vocabulary();
        for mut values in self.groundings(&places, &shared) {
            // A generic letter that only the proof has may stand for anything.
            (0..3).filter(|at| !places.contains(at)).for_each(|at| values[at] = Polynomial::zero());
            self.prove((lemma, &values), &vocabulary, facts, state)?;
        }
        Ok(())
    }

    fn prove(
        &self,
        (lemma, values): (usize, &Values),
        vocabulary: &Vocabulary,
        facts: &mut Facts<'a>,
        state: &mut AttemptState<'a>,
    ) -> Open {
        let (lemma, sort) = (&self.lemmas[lemma], self.primeness.sort);
        let translate = |terms: &[Polynomial],
                         values: &Values,
                         facts: &mut Facts<'a>,
                         state: &mut AttemptState<'a>| {
            terms
                .iter()
                .map(|term| vocabulary.translate(term, values, state, &mut facts.ideal))
                .collect::<Option<Vec<_>>>()
        };
        let instance = translate(&lemma.instance, values, facts, state);
        let Some(instance) = instance
            .filter(|all| all.iter().all(|own| !facts.ideal.normal_form(own, sort).is_zero()))
        else {
            return Ok(());
        };
        let first = ClauseId(facts.clauses.len());
        facts.instantiate(
            state,
            self.primeness.rule,
            Choice { objects: Vec::new(), values: instance },
        )?;
        // The premise comes first. The cases may be a clause of their own, which arises once that is proved.
        let mut tried = Vec::new();
        loop {
            let parts = facts.open_clauses(first).flat_map(|(clause, own)| {
                own.parts
                    .iter()
                    .enumerate()
                    .map(move |(part, own)| (Guard { clause, part }, own.side))
            });
            let Some((guard, side)) =
                parts.filter(|own| !tried.contains(&own.0)).min_by_key(|own| own.1 == Side::Case)
            else {
                return facts.digest(state);
            };
            tried.push(guard);
            let mut fork = facts.fork();
            let (started, variable) =
                (fork.ideal.work(), Letter(fork.ideal.alphabet.letters().len() as u16));
            let mut refute = || {
                fork.enter_case(state, guard)?;
                let terms = [&lemma.values[..], &lemma.around].concat();
                if side == Side::Subgoal
                    && let Some(Ok([x, y, z, left, right])) =
                        translate(&terms, values, &mut fork, state).map(<[_; 5]>::try_from)
                {
                    let mut inner = [x, y, z];
                    inner[lemma.sandwich.middle] =
                        &(&left * &Polynomial::letter(variable)) * &right;
                    for step in &lemma.sandwich.moves {
                        match step {
                            Move::Instance(rule, choice) => {
                                if let Some(values) =
                                    translate(&choice.values, &inner, &mut fork, state)
                                {
                                    fork.instantiate(
                                        state,
                                        *rule,
                                        Choice { values, ..choice.clone() },
                                    )?;
                                }
                            }
                            Move::Lemma(earlier, at) => {
                                if let Some(Ok(at)) =
                                    translate(at, &inner, &mut fork, state).map(Values::try_from)
                                {
                                    self.prove((*earlier, &at), vocabulary, &mut fork, state)?;
                                }
                            }
                        }
                    }
                }
                let slices = if side == Side::Subgoal { tuning::REPLAY_SLICES } else { 1 };
                (0..slices).try_for_each(|slice| {
                    fork.ideal.completion.run(tuning::ACTIVITY_SLICES.0 << slice);
                    fork.digest(state)
                })
            };
            let result = refute();
            facts.ideal.charge((fork.ideal.work() - started) as usize);
            match result {
                Err(Closed(contradiction)) => facts.close_case(state, guard, contradiction)?,
                Ok(()) if side == Side::Subgoal => facts.drop_clause(guard.clause),
                Ok(()) => {}
            }
        }
    }
}
