//! Takes the identities and the lemmas at short words in the generic letters, and records each move.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use kernel::proof::StepId;
use kernel::statement::{Term, VariableId};

use super::{Lemma, Move, Primeness, Values};
use crate::algebra::{Letter, Polynomial};
use crate::clauses::visit_equations;
use crate::search::instances::candidates::Candidates;
use crate::search::instances::instantiator::{Instantiator, Kind};
use crate::search::instances::rule::Choice;
use crate::search::proof::{Entry, EntryId};
use crate::search::state::{Application, AttemptState, Equation, NewValues};
use crate::search::tableau::facts::{Facts, RuleId};
use crate::search::tuning;

pub struct Workshop<'a> {
    /// The branch as it was, with the generic letters and without its goals. It never enters a proof.
    pub(super) facts: Facts<'a>,
    pub(super) primeness: Primeness,
    /// The letters before the first of these are the branch's own.
    pub(super) generic: [Letter; 3],
    /// The operators of the branch, and its goals.
    pub(super) operators: Vec<Polynomial>,
    pub(super) goals: Vec<Polynomial>,
    /// Each move, with the entries of the log that it has made.
    moves: Vec<(Range<EntryId>, Move)>,
    pub(super) lemmas: Vec<Lemma>,
    rounds: usize,
}

impl<'a> Workshop<'a> {
    pub fn new(mut facts: Facts<'a>, primeness: Primeness, state: &mut AttemptState<'a>) -> Self {
        let sort = primeness.sort;
        let of_sort = |all: Vec<Equation>| {
            all.into_iter().filter(|own| own.sort == sort).map(|own| own.polynomial).collect()
        };
        let operators = of_sort(Candidates::of_operators(&facts.ideal).terms);
        let is_goal =
            |own: &&Instantiator| own.guard.is_none() && own.bound.rule.conclusions.is_empty();
        let goals = of_sort(
            facts
                .instantiators
                .iter()
                .filter(is_goal)
                .flat_map(|own| own.open_goals())
                .cloned()
                .collect(),
        );
        facts
            .instantiators
            .iter_mut()
            .for_each(|own| own.is_retired |= own.kind != Kind::Equations);
        let generic = [(); 3].map(|()| {
            facts.ideal.add_operator(state.log.parameter(""), sort, tuning::GENERIC_SIZE, (1, 0))
        });
        Self {
            facts,
            primeness,
            generic,
            operators,
            goals,
            moves: Vec::new(),
            lemmas: Vec::new(),
            rounds: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.facts.ideal.work()
    }

    /// Draws the consequences of the lemmas from `first` on, and in the first round of the identities.
    /// Returns the positions of the new lemmas.
    pub fn round(&mut self, first: usize, state: &mut AttemptState<'a>) -> Range<usize> {
        let (known, is_first) = (self.lemmas.len(), self.rounds == 0);
        self.rounds += 1;
        if self.rounds > tuning::LEMMA_ROUNDS {
            return known..known;
        }
        for rule in (0..self.facts.instantiators.len()).map(RuleId).filter(|_| is_first) {
            for values in self
                .degrees(rule, state)
                .map(|degrees| self.tuples(&degrees, state))
                .unwrap_or_default()
            {
                self.make(Move::Instance(rule, Choice { objects: Vec::new(), values }), state);
            }
        }
        for lemma in first..known {
            let Some(identity) = &self.lemmas[lemma].identity else {
                continue;
            };
            let used = self.generics_in(identity);
            for tuple in self.tuples(&vec![1; used.len()], state) {
                let mut values = self.generic.map(Polynomial::letter);
                used.iter().zip(tuple).for_each(|(&at, value)| values[at] = value);
                self.make(Move::Lemma(lemma, values), state);
            }
        }
        self.unfold(state);
        for _ in 0..2 {
            self.facts.ideal.completion.run(tuning::WORKSHOP_WORK);
            _ = self.facts.digest(state);
            self.cancel_numbers(state);
        }
        self.learn(state);
        known..self.lemmas.len()
    }

    /// The degree of an identity in each of its unknowns. `None` if the rule is no identity.
    fn degrees(&self, rule: RuleId, state: &AttemptState) -> Option<Vec<u32>> {
        let own = &self.facts.instantiators[rule];
        let (bound, rule) = (&own.bound, &own.bound.rule);
        let is_identity = own.kind == Kind::Equations
            && rule.premises.is_empty()
            && bound.trigger.is_none()
            && !bound.unfolds
            && bound.object_count() == 0;
        let degree_in = |&id: &VariableId| {
            let mut most = 1;
            visit_equations(rule.conclusions[0], &mut |left, right| {
                most = most.max(degree(left, id)).max(degree(right, id))
            });
            (state.variable_sort(id, &bound.fact.scope) == self.primeness.sort).then_some(most)
        };
        rule.unknowns.iter().map(|id| is_identity.then(|| degree_in(id))?).collect()
    }

    /// Lists the values for some unknowns. Together they use the first generic letter at most twice, and the
    /// others at most once. An unknown of higher degree also takes sums, which linearise the identity.
    fn tuples(&mut self, degrees: &[u32], state: &mut AttemptState<'a>) -> Vec<Vec<Polynomial>> {
        let [x, y, z] = self.generic;
        let orders = (1..=4)
            .flat_map(|length| [x, x, y, z].into_iter().permutations(length))
            .unique()
            .collect_vec();
        let word = |letters: &[Letter]| Polynomial::one().between(letters, &[]);
        let mut tuples = Vec::new();
        for sum in
            [None].into_iter().chain(degrees.iter().positions(|&degree| degree > 1).map(Some))
        {
            let count = degrees.len() + usize::from(sum.is_some());
            for (order, cuts) in orders.iter().flat_map(|order| {
                (1..order.len()).combinations(count.max(1) - 1).map(move |cuts| (order, cuts))
            }) {
                let ends = [0].into_iter().chain(cuts).chain([order.len()]).tuple_windows();
                let mut tuple = ends.map(|(start, end)| word(&order[start..end])).collect_vec();
                if let Some((at, last)) = sum.and_then(|at| Some((at, tuple.pop()?))) {
                    tuple[at] = &tuple[at] + &last;
                }
                tuple.truncate(degrees.len());
                tuples.push((
                    tuple,
                    order.len() < 4 && order.iter().all_unique() && order.contains(&z),
                ));
            }
        }
        // In the short tuples, the value of a function stands for the last letter too.
        let mut all = tuples.iter().map(|(tuple, _)| tuple.clone()).collect_vec();
        for value in self.function_values(z, state) {
            let values = [Polynomial::letter(x), Polynomial::letter(y), value];
            for (tuple, _) in tuples.iter().filter(|(_, is_short)| *is_short) {
                all.extend(
                    tuple
                        .iter()
                        .map(|term| self.substitute(term, &values, state))
                        .collect::<Option<Vec<_>>>(),
                );
            }
        }
        all.into_iter().unique().collect()
    }

    /// The values at `letter` of the functions with one argument.
    pub(super) fn function_values(
        &mut self,
        letter: Letter,
        state: &mut AttemptState<'a>,
    ) -> Vec<Polynomial> {
        let (ideal, sort) = (&mut self.facts.ideal, self.primeness.sort);
        let fits = |own: &&Application| {
            own.arguments.iter().map(|argument| argument.sort).eq([sort])
                && ideal.alphabet.letter(own.letter).sort == sort
        };
        let functions =
            ideal.applications.iter().filter(fits).map(|own| own.function).unique().collect_vec();
        let scope = Arc::clone(&state.parameters);
        let value = |function| {
            state.apply(
                ideal,
                function,
                vec![Polynomial::letter(letter)],
                &scope,
                NewValues::Create,
            )
        };
        functions.into_iter().filter_map(value).collect()
    }

    fn make(&mut self, step: Move, state: &mut AttemptState<'a>) {
        let start = state.log.end();
        match &step {
            Move::Instance(rule, choice)
                if self.facts.instantiators[*rule].take(choice)
                    || self.facts.instantiators[*rule].bound.unfolds =>
            {
                _ = self.facts.instantiate(state, *rule, choice.clone());
            }
            Move::Instance(..) => {}
            Move::Lemma(lemma, values) => {
                let identity = self.lemmas[*lemma].identity.clone().unwrap_or_default();
                if let Some(polynomial) = self.substitute(&identity, values, state) {
                    // The entry only marks the move. The proof is made where the lemma is used.
                    let entry = state.log.push(Entry::Given(StepId::default()));
                    self.facts.ideal.add_equation(
                        &mut state.log,
                        entry,
                        &Equation { polynomial, sort: self.primeness.sort },
                    );
                }
            }
        }
        self.moves.push((start..state.log.end(), step));
    }

    fn unfold(&mut self, state: &mut AttemptState<'a>) {
        for _ in 0..tuning::UNFOLDING_TURNS {
            _ = self.facts.digest(state);
            for (rule, choice) in self.facts.unfoldings(state, tuning::WORKSHOP_WORK) {
                self.make(Move::Instance(rule, choice), state);
            }
        }
    }

    /// Tries each rule with a premise, such as `2 x = 0`, on what the basis has a multiple of.
    fn cancel_numbers(&mut self, state: &mut AttemptState<'a>) {
        let multiples = self.facts.ideal.completion.elements().filter_map(|element| {
            let polynomial = element.polynomial();
            let content =
                polynomial.terms().iter().map(|term| &term.1).min_by_key(|own| own.bits())?;
            let polynomial = Polynomial::from_terms(
                polynomial.terms().iter().map(|(word, own)| (word.clone(), own / content)),
            );
            let is_whole = polynomial.terms().iter().all(|term| term.1.is_integer());
            (is_whole && !content.is_unit_integer())
                .then(|| Equation { polynomial, sort: element.sort() })
        });
        for (value, rule) in multiples
            .collect_vec()
            .into_iter()
            .cartesian_product((0..self.facts.instantiators.len()).map(RuleId))
        {
            let own = &self.facts.instantiators[rule];
            if !own.is_retired
                && own.bound.rule.unknowns.len() == 1
                && !own.bound.rule.premises.is_empty()
                && let Some(choice) = own.bound.at(state, &self.facts.ideal, &[value])
            {
                self.make(Move::Instance(rule, choice), state);
            }
        }
    }

    /// The moves from which an equation follows, if it does.
    pub(super) fn moves_for(
        &mut self,
        polynomial: Polynomial,
        state: &mut AttemptState,
    ) -> Option<Vec<Move>> {
        let entry = self
            .facts
            .ideal
            .prove(&mut state.log, &Equation { polynomial, sort: self.primeness.sort })?;
        let needed = state.log.needed(entry);
        self.facts.ideal.charge(20 * needed.len());
        let states_fact = |id: &EntryId| !matches!(state.log.entry(*id), Entry::Apply(..));
        let move_of = |id: EntryId| {
            let at = self.moves.partition_point(|(entries, _)| entries.end <= id);
            self.moves.get(at).is_some_and(|(entries, _)| entries.contains(&id)).then_some(at)
        };
        Some(
            needed
                .into_iter()
                .filter(states_fact)
                .filter_map(move_of)
                .dedup()
                .map(|at| self.moves[at].1.clone())
                .collect(),
        )
    }

    /// The positions of the generic letters that a term depends on.
    pub(super) fn generics_in(&self, term: &Polynomial) -> Vec<usize> {
        let (alphabet, applications) = (&self.facts.ideal.alphabet, &self.facts.ideal.applications);
        let of_symbol = |symbol| {
            let is_it = |letter: &Letter| alphabet.letter(*letter).symbol == symbol;
            let arguments =
                applications.iter().filter(|own| is_it(&own.letter)).flat_map(|own| &own.arguments);
            self.generic
                .iter()
                .positions(is_it)
                .chain(arguments.flat_map(|own| self.generics_in(&own.polynomial)))
                .collect_vec()
        };
        alphabet.symbols(term).flat_map(of_symbol).sorted().dedup().collect()
    }

    /// Puts `values` for the generic letters of a term.
    pub(super) fn substitute(
        &mut self,
        term: &Polynomial,
        values: &Values,
        state: &mut AttemptState<'a>,
    ) -> Option<Polynomial> {
        let source = self.vocabulary();
        source.translate(term, values, state, &mut self.facts.ideal)
    }
}

/// How often a variable stands in one product of a term, at most.
fn degree(term: &Term, id: VariableId) -> u32 {
    let parts = term.parts().iter().map(|part| degree(part, id));
    match term {
        Term::Variable(own) => u32::from(*own == id),
        Term::Product(_) => parts.fold(0, u32::saturating_add),
        Term::Power(base, exponent) => degree(base, id).saturating_mul(*exponent),
        _ => parts.max().unwrap_or(0),
    }
}
