//! A set of formulas to refute, and the root of a tableau for it.

use std::sync::Arc;

use itertools::Itertools;
use kernel::proof::{Step, StepId};
use kernel::statement::{
    Formula, Hypothesis, Lemma, ObjectId, Origin, Place, Signed, Statement, Term, VariableId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::{Facts, Open};
use super::hints::Hints;
use super::induction::Scheme;
use crate::algebra::Polynomial;
use crate::clauses::{Sorts, visit_equations};
use crate::search::alphabet::UNIT;
use crate::search::proof::{Entry, Log};
use crate::search::state::{AttemptState, Fact, Ideal, Scope};
use crate::search::technique::Techniques;
use crate::search::tuning;

/// Facts that are contradictory together with the hypotheses, if the theorem is true.
#[derive(Clone)]
pub struct Problem<'a> {
    pub statement: &'a Statement,
    pub lemmas: &'a [String],
    /// Steps of the final proof, their formulas, and whether each denies a goal.
    pub facts: Vec<(StepId, Signed<'a>, bool)>,
    /// Parameters to eliminate: the order puts each above all words without them.
    pub eliminated: &'a [VariableId],
    pub hints: Hints,
    pub schemes: &'a [Scheme],
    /// The position in the library from which on lemmas may not be cited.
    pub library_end: usize,
    /// The hypotheses that are not used. A chase leaves out those that make the category abelian.
    pub left_out: Vec<usize>,
    /// A lemma of the library to prove from the hypotheses, with the step that denies it.
    pub denied_lemma: Option<(StepId, &'static Sorts<'static>)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Variant {
    /// Keep the statement's sorts, instead of the most general ones.
    pub as_given: bool,
    /// Order words from the right, which can make an infinite basis finite.
    pub mirrored: bool,
    /// Keep the lemmas, and the inverses that nothing else in the problem mentions.
    pub all_hypotheses: bool,
    /// Use the fair enumerator and nothing else.
    pub enumerates: bool,
    /// Have the object `1` with central scalars, and cite facts. This needs the given sorts.
    pub has_scalars: bool,
    /// Leave out the axioms of the theory whose instances have to be searched for. The topics cite
    /// the same facts where they need them.
    pub is_lean: bool,
    /// Let the topics go to any depth. They then name many operators, which may drown an easy proof.
    pub is_deep: bool,
    /// Chase elements through a diagram. This needs the given sorts.
    pub chases: bool,
    /// Prove the whole theorem by the scheme of induction at this position.
    pub induction: Option<usize>,
}

impl<'a> Problem<'a> {
    /// The problem that has only the hypotheses.
    pub fn new(statement: &'a Statement, lemmas: &'a [String]) -> Self {
        Self {
            statement,
            lemmas,
            facts: Vec::new(),
            eliminated: &[],
            hints: Hints::default(),
            schemes: &[],
            library_end: usize::MAX,
            left_out: Vec::new(),
            denied_lemma: None,
        }
    }

    /// Lists the hypotheses, except those that only say that an inverse exists which nothing mentions.
    fn relevant(&self) -> Vec<usize> {
        let mut mentioned = FxHashSet::<VariableId>::default();
        let note = |formula: Signed, mentioned: &mut FxHashSet<_>| {
            let mut add = |term: &Term| {
                if let Term::Variable(id) = term {
                    mentioned.insert(*id);
                }
            };
            visit_equations(formula, &mut |left, right| {
                left.visit(&mut add);
                right.visit(&mut add);
            });
        };
        self.facts.iter().for_each(|fact| note(fact.1, &mut mentioned));
        let hypotheses = &self.statement.hypotheses;
        let mut kept = vec![false; hypotheses.len()];
        loop {
            let mut changed = false;
            for (hypothesis, kept) in hypotheses.iter().zip(&mut kept).rev() {
                let is_idle =
                    matches!(hypothesis.origin, Origin::Existence(id) if !mentioned.contains(&id));
                if !*kept && !is_idle {
                    note(Signed::new(&hypothesis.formula, true), &mut mentioned);
                    (*kept, changed) = (true, true);
                }
            }
            if !changed {
                return kept.iter().positions(|&kept| kept).collect();
            }
        }
    }

    fn proved_lemmas(&self) -> impl Iterator<Item = &'a Lemma> {
        (self.statement.lemmas.iter()).filter(|lemma| self.lemmas.contains(&lemma.name))
    }

    fn premises(&self, all_hypotheses: bool) -> Vec<(Entry, Signed<'a>, bool)> {
        let statement = self.statement;
        let indices = match all_hypotheses {
            true => (0..statement.hypotheses.len()).collect(),
            false => self.relevant(),
        };
        let hypotheses = (indices.into_iter().filter(|index| !self.left_out.contains(index)))
            .map(|index| (Step::Hypothesis { index }, &statement.hypotheses[index].formula));
        let lemmas = self.proved_lemmas().filter(|_| all_hypotheses);
        let lemmas = lemmas.map(|lemma| (Step::Lemma { name: lemma.name.clone() }, &lemma.formula));
        let known = hypotheses.chain(lemmas);
        let known = known.map(|(step, f)| (Entry::Plain(step), Signed::new(f, true), false));
        let given = self.facts.iter().map(|&(step, f, is_goal)| (Entry::Given(step), f, is_goal));
        known.chain(given).collect()
    }

    fn sorts(&self, premises: &[(Entry, Signed<'a>, bool)], as_given: bool) -> Sorts<'a> {
        let formulas = premises.iter().flat_map(|(_, signed, _)| match signed.place {
            Place::Formula(formula) => vec![formula],
            Place::Link(f, g) => vec![f, g],
        });
        let failures = self.schemes.iter().map(|scheme| &scheme.failure);
        Sorts::infer(self.statement, &formulas.chain(failures).collect_vec(), as_given)
    }

    /// Whether `variant` differs from the one without its `as_given` or `all_hypotheses`.
    pub fn is_distinct(&self, variant: Variant) -> bool {
        let drops_some = || {
            self.proved_lemmas().next().is_some()
                || self.relevant().len() < self.statement.hypotheses.len()
        };
        let is_finer = || self.sorts(&self.premises(variant.all_hypotheses), false).is_finer();
        (!variant.all_hypotheses || drops_some()) && (!variant.as_given || is_finer())
    }

    /// Takes in the hypotheses and the facts, which may contradict each other at once.
    pub fn open(
        &self,
        variant: Variant,
        techniques: Techniques<'a>,
    ) -> (AttemptState<'a>, Facts<'a>, Open) {
        let statement = self.statement;
        let mut premises = self.premises(variant.all_hypotheses);
        if variant.is_lean {
            premises.retain(|(entry, ..)| !matches!(entry, Entry::Plain(Step::Hypothesis { index }) if is_costly_axiom(&statement.hypotheses[*index])));
        }
        let scheme = variant.induction.map(|at| &self.schemes[at]);
        // An induction brings its own denials of the theorem.
        premises
            .retain(|(entry, ..)| variant.induction.is_none() || !matches!(entry, Entry::Given(_)));
        let mut log = Log::default();
        let objects = statement.parameters.objects.iter();
        let bases: FxHashMap<_, _> =
            objects.map(|&id| (id, log.parameter(&statement.object(id).name))).collect();
        let mut state = AttemptState {
            statement,
            sorts: self.sorts(&premises, variant.as_given),
            log,
            techniques,
            bases,
            parameters: Arc::default(),
            cited: FxHashMap::default(),
            library_end: self.library_end,
            deepest_round: if variant.is_deep { usize::MAX } else { tuning::SHALLOW_ROUNDS },
            chases: variant.chases,
            is_abelian: variant.chases && !self.left_out.is_empty(),
        };
        let mut ideal = match variant.has_scalars {
            true => Ideal::with_scalars(statement.structure, state.log.parameter("1")),
            false => Ideal::new(statement.structure, variant.mirrored),
        };
        state.parameters = Arc::new(parameters(&mut state, &mut ideal, self.eliminated));
        let mut facts = Facts::new(ideal, variant.enumerates);
        let result = premises.into_iter().try_for_each(|(entry, formula, is_goal)| {
            let fact = Fact {
                entry: state.log.push(entry),
                formula,
                scope: Arc::clone(&state.parameters),
                is_goal,
                size: 0,
            };
            facts.accept(&mut state, fact)
        });
        let result = result.and_then(|()| {
            if let Some((step, sorts)) = self.denied_lemma {
                let denial = Fact {
                    entry: state.log.push(Entry::Given(step)),
                    formula: Signed::new(&sorts.statement().conclusion, false),
                    scope: Arc::new(Scope { cited: Some(sorts), ..Scope::default() }),
                    is_goal: true,
                    size: 0,
                };
                facts.accept(&mut state, denial)?;
            }
            facts.follow(&mut state, &self.hints)?;
            scheme.into_iter().for_each(|scheme| facts.induct_on_theorem(&mut state, scheme));
            Ok(())
        });
        (state, facts, result)
    }
}

/// Whether a hypothesis is an axiom of the theory with a premise or a witness.
pub fn is_costly_axiom(hypothesis: &Hypothesis) -> bool {
    matches!(hypothesis.origin, Origin::Theory(_))
        && hypothesis
            .formula
            .any(&|part| matches!(part, Formula::Exists(..) | Formula::Implies(..)))
}

/// Gives the free classes their objects, and the parameters their letters.
fn parameters(state: &mut AttemptState, ideal: &mut Ideal, eliminated: &[VariableId]) -> Scope {
    let mut scope = Scope::default();
    scope.objects.extend(ideal.has_scalars().then(|| (state.sorts.class(ObjectId::UNIT), UNIT)));
    let alphabet = Arc::make_mut(&mut ideal.alphabet);
    for &class in state.sorts.free() {
        let parameter = state.sorts.parameter(class).expect("a free class lies over a parameter");
        scope.objects.insert(class, alphabet.add_object(state.bases[&parameter], 0, false));
    }
    if state.bases.is_empty() {
        let symbol = state.log.fresh("U");
        state.log.push(Entry::Object(symbol));
        alphabet.add_object(symbol, 0, false);
    }
    if state.statement.is_finite() {
        ideal.add_brackets(&mut state.log);
    }
    for &id in &state.statement.parameters.variables {
        if state.sorts.variable(id).is_some() && ideal.alphabet.has_room(1) {
            let symbol = state.log.parameter(&state.statement.variable(id).name);
            let letter = ideal.add_letters(
                symbol,
                state.variable_kind(id, &scope),
                1,
                (1, u32::from(eliminated.contains(&id))),
            );
            scope.values.insert(id, Polynomial::letter(letter));
        }
    }
    scope
}
