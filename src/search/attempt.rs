//! One way to go about one problem: a choice of sorts, order, hypotheses and method.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::branch::{Branch, Status};
use super::context::Context;
use super::herbrand::Tableau;
use super::knowledge::{Closed, Knowledge, Open};
use super::scope::{Desk, Fact, Scope};
use super::script::{Entry, EntryId, Script};
use super::technique::Techniques;
use crate::algebra::Polynomial;
use crate::certificate::proof::{Step, StepId};
use crate::certificate::shape::{Place, Signed};
use crate::clauses::{Sorts, visit_equations};
use crate::statement::{Formula, Lemma, Origin, Statement, Term, VariableId};

/// Facts that are contradictory together with the hypotheses, if the theorem is true.
#[derive(Clone)]
pub struct Problem<'a> {
    pub statement: &'a Statement,
    pub lemmas: &'a [String],
    /// Steps of the final proof, their formulas, and whether each denies a goal.
    pub facts: Vec<(StepId, Signed<'a>, bool)>,
    /// Parameters that the order puts above all words without them.
    pub eliminated: &'a [VariableId],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Variant {
    /// Keep the statement's sorts, instead of the most general ones.
    pub as_given: bool,
    pub mirrored: bool,
    /// Keep the lemmas, and the inverses that nothing else in the problem mentions.
    pub all_hypotheses: bool,
    /// Use the fair enumerator and nothing else.
    pub enumerates: bool,
}

enum Method<'a> {
    Guided(Box<Branch<'a>>),
    Fair(Box<Tableau<'a>>),
    Closed(EntryId),
}

pub struct Attempt<'a> {
    desk: Desk<'a>,
    method: Method<'a>,
    setup: u64,
}

impl<'a> Problem<'a> {
    /// The hypotheses, less the existence of inverses that are otherwise unmentioned.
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
        self.facts
            .iter()
            .for_each(|fact| note(fact.1, &mut mentioned));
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
        let hypotheses = (indices.into_iter()).map(|index| {
            (
                Step::Hypothesis { index },
                &statement.hypotheses[index].formula,
            )
        });
        let lemmas = self.proved_lemmas().filter(|_| all_hypotheses);
        let lemmas = lemmas.map(|lemma| {
            (
                Step::Lemma {
                    name: lemma.name.clone(),
                },
                &lemma.formula,
            )
        });
        let known = hypotheses.chain(lemmas);
        let known = known.map(|(step, f)| (Entry::Plain(step), Signed::new(f, true), false));
        let given = self
            .facts
            .iter()
            .map(|&(step, f, is_goal)| (Entry::Given(step), f, is_goal));
        known.chain(given).collect()
    }

    fn sorts(&self, premises: &[(Entry, Signed<'a>, bool)], as_given: bool) -> Sorts<'a> {
        let formulas = premises
            .iter()
            .flat_map(|(_, signed, _)| match signed.place {
                Place::Formula(formula) => vec![formula],
                Place::Link(f, g) => vec![f, g],
            });
        Sorts::infer(self.statement, &formulas.collect_vec(), as_given)
    }

    /// Whether `variant` differs from the one without its `as_given` or `all_hypotheses`.
    pub fn is_distinct(&self, variant: Variant) -> bool {
        let drops_some = || {
            self.proved_lemmas().next().is_some()
                || self.relevant().len() < self.statement.hypotheses.len()
        };
        let is_finer = || {
            self.sorts(&self.premises(variant.all_hypotheses), false)
                .is_finer()
        };
        (!variant.all_hypotheses || drops_some()) && (!variant.as_given || is_finer())
    }

    /// Takes in the hypotheses and the facts, which may contradict each other at once. Also
    /// gives the values of the parameters.
    pub fn open(
        &self,
        variant: Variant,
        techniques: Techniques,
    ) -> (Desk<'a>, Knowledge<'a>, Arc<Scope>, Open) {
        let statement = self.statement;
        let premises = self.premises(variant.all_hypotheses);
        let mut script = Script::default();
        let objects = statement.parameters.objects.iter();
        let bases: FxHashMap<_, _> = objects
            .map(|&id| (id, script.parameter(&statement.object(id).name)))
            .collect();
        let mut desk = Desk {
            statement,
            sorts: self.sorts(&premises, variant.as_given),
            script,
            techniques,
            bases,
        };
        let mut context = Context::new(statement.structure, variant.mirrored);
        let scope = Arc::new(parameters(&mut desk, &mut context, self.eliminated));
        let mut knowledge = Knowledge::new(context, variant.enumerates);
        let result = premises
            .into_iter()
            .try_for_each(|(entry, formula, is_goal)| {
                let fact = Fact {
                    entry: desk.script.push(entry),
                    formula,
                    scope: Arc::clone(&scope),
                    is_goal,
                    size: 0,
                };
                knowledge.accept(&mut desk, fact)
            });
        (desk, knowledge, scope, result)
    }
}

impl<'a> Attempt<'a> {
    pub fn new(problem: &Problem<'a>, variant: Variant, techniques: Techniques) -> Self {
        let (desk, knowledge, scope, result) = problem.open(variant, techniques);
        let setup = 1000 + knowledge.context.work();
        let method = match result {
            Err(Closed(contradiction)) => Method::Closed(contradiction),
            Ok(()) if variant.enumerates => {
                Method::Fair(Box::new(Tableau::new(&desk, knowledge, scope)))
            }
            Ok(()) => Method::Guided(Box::new(Branch::new(knowledge))),
        };
        Self {
            desk,
            method,
            setup,
        }
    }

    pub fn spent(&self) -> u64 {
        self.setup
            + match &self.method {
                Method::Guided(branch) => branch.spent(),
                Method::Fair(tableau) => tableau.spent(),
                Method::Closed(_) => 0,
            }
    }

    pub fn run(&mut self, work: u64) -> Status {
        let limit = self.spent() + work;
        loop {
            let status = match &mut self.method {
                Method::Guided(branch) => branch.step(&mut self.desk),
                Method::Fair(tableau) => tableau.step(&mut self.desk),
                Method::Closed(contradiction) => Status::Closed(*contradiction),
            };
            if !matches!(status, Status::Working) || self.spent() >= limit {
                return status;
            }
        }
    }

    /// The parts of the goal, and whether each has been proved.
    pub fn goal_parts(&self) -> Vec<(&'a Formula, bool)> {
        let Method::Guided(branch) = &self.method else {
            return Vec::new();
        };
        let mut clauses = branch.knowledge().clauses.iter();
        let parts = clauses.find_map(|clause| match clause.fact.formula.place {
            Place::Formula(Formula::And(parts)) if clause.fact.is_goal => Some(
                parts
                    .iter()
                    .zip(clause.parts.iter().map(|part| part.against.is_some())),
            ),
            _ => None,
        });
        parts.into_iter().flatten().collect()
    }

    pub fn into_script(self) -> Script {
        self.desk.script
    }
}

/// Gives the free classes their objects, and the parameters their letters.
fn parameters(desk: &mut Desk, context: &mut Context, eliminated: &[VariableId]) -> Scope {
    let mut scope = Scope::default();
    let alphabet = Arc::make_mut(&mut context.alphabet);
    for &class in desk.sorts.free() {
        let parameter = desk
            .sorts
            .parameter(class)
            .expect("a free class lies over a parameter");
        scope
            .objects
            .insert(class, alphabet.add_object(desk.bases[&parameter], 0, false));
    }
    if desk.bases.is_empty() {
        let symbol = desk.script.fresh("U");
        desk.script.push(Entry::Object(symbol));
        alphabet.add_object(symbol, 0, false);
    }
    for &id in &desk.statement.parameters.variables {
        if desk.sorts.variable(id).is_some() && context.alphabet.has_room(1) {
            let symbol = desk.script.parameter(&desk.statement.variable(id).name);
            let letter = context.add_operator(
                symbol,
                desk.variable_sort(id, &scope),
                1,
                (1, u32::from(eliminated.contains(&id))),
            );
            scope.values.insert(id, Polynomial::letter(letter));
        }
    }
    scope
}
