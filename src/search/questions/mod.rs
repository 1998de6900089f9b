//! Proposes answers to `simplify`, `find` and `eliminate`. Each is then proved like a theorem.
//!
//! The hypotheses are worked on as for a proof, with no goal. After each doubling of that
//! work the question is put to the ideal again, until there are answers enough.

mod answerer;

use std::sync::atomic::AtomicBool;

use kernel::statement::{Formula, QuestionKind, Term, VariableId};

use super::Settings;
use crate::search::state::NewValues;
use crate::search::tableau::Status;
use crate::search::tableau::guided::Branch;
use crate::search::tableau::problem::{Problem, Variant};
use crate::search::technique::Techniques;
use crate::search::tuning;
use crate::statement::Question;
use crate::stop::{Limits, Reason};
use answerer::Answerer;

#[derive(Default)]
pub struct Proposed {
    /// The answers, simplest first. For `simplify`, a term; for `find`, one for each unknown; for
    /// `eliminate`, the sides of an equation.
    pub answers: Vec<Vec<Term>>,
    /// The longest product that was looked at.
    pub reach: usize,
    /// Why the search ended, unless it had enough.
    pub reason: Option<Reason>,
}

pub fn propose(
    question: &Question,
    lemmas: &[String],
    wanted: usize,
    settings: &Settings,
    cancel: &AtomicBool,
) -> Proposed {
    let limits = Limits::new(settings.timeout, settings.memory, cancel);
    let mut proposed = Proposed::default();
    let rounds = || ask_in_rounds(question, lemmas, wanted, settings, &limits, &mut proposed);
    proposed.reason = limits.enforce(rounds).unwrap_or_else(Some);
    proposed
}

/// Leaves the answers of the last whole round in `proposed`. Returns why there are not enough.
fn ask_in_rounds(
    question: &Question,
    lemmas: &[String],
    wanted: usize,
    settings: &Settings,
    limits: &Limits,
    proposed: &mut Proposed,
) -> Option<Reason> {
    let statement = &question.statement;
    let eliminated = eliminated(question);
    let problem = Problem { eliminated: &eliminated, ..Problem::new(statement, lemmas) };
    let open = |mirrored| {
        let variant = Variant {
            as_given: true,
            all_hypotheses: true,
            mirrored,
            has_scalars: statement.has_unit(),
            ..Variant::default()
        };
        problem.open(variant, Techniques { without: &settings.without })
    };
    // A normal form should apply `a a^* - a^* a = 1` from left to right, as it is written.
    let rewrites_forwards = |mirrored| {
        let (mut state, mut facts, _) = open(mirrored);
        let scope = state.parameters.clone();
        facts.ideal.completion.run(0);
        let firsts = statement.hypotheses.iter().flat_map(|one| first_products(&one.formula));
        let is_rewritten = |term: &&Term| {
            let value = state.evaluate(&mut facts.ideal, term, &scope, NewValues::Refuse);
            let word = value.as_ref().and_then(|value| value.terms().first());
            word.is_some_and(|(word, _)| facts.ideal.completion.is_reducible(word))
        };
        firsts.filter(is_rewritten).count()
    };
    let is_expansion = matches!(question.kind, QuestionKind::Expand(_));
    let mirrored = is_expansion && rewrites_forwards(true) > rewrites_forwards(false);
    let (mut state, facts, _) = open(mirrored);
    let scope = state.parameters.clone();
    let mut branch = Branch::new(facts, super::activities::all);
    let (mut budget, mut is_busy) = (tuning::FIRST_ROUND, true);
    loop {
        while is_busy && branch.spent() < budget {
            is_busy = matches!(branch.step(&mut state), Status::Working);
        }
        let ideal = branch.facts().ideal.clone();
        let mut answerer = Answerer::new(question, &eliminated, &mut state, ideal, &scope);
        (answerer.budget, answerer.wanted) = (budget, wanted);
        proposed.answers = answerer.answers(question);
        proposed.reach = answerer.ideal.reach;
        let is_spent = settings.work.is_some_and(|work| 4 * budget >= work);
        let is_exhausted = !is_busy && !answerer.starved;
        if !proposed.answers.is_empty() && (budget >= tuning::LAST_OPTIONAL_ROUND || is_exhausted) {
            return None;
        }
        let reason = (limits.reached())
            .or(is_exhausted.then_some(Reason::Exhausted))
            .or(is_spent.then_some(Reason::Work));
        if reason.is_some() {
            return reason;
        }
        budget = budget.saturating_mul(2);
    }
}

/// The first summand of each equation that `formula` asserts outright.
fn first_products(formula: &Formula) -> Vec<&Term> {
    match formula {
        Formula::Equal(Term::Sum(summands), _) => vec![&summands[0]],
        Formula::Equal(left, _) => vec![left],
        Formula::And(_) | Formula::Defined(..) => {
            formula.children().into_iter().flat_map(first_products).collect()
        }
        _ => Vec::new(),
    }
}

/// The operators named, and the inverses of terms that mention them.
fn eliminated(question: &Question) -> Vec<VariableId> {
    let QuestionKind::Eliminate(named) = &question.kind else {
        return Vec::new();
    };
    let mut all = named.clone();
    for &id in &question.statement.parameters.variables {
        let mut depends = false;
        for argument in question.statement.variable(id).call.iter().flat_map(|call| &call.arguments)
        {
            argument.visit(&mut |term| {
                depends |= matches!(term, Term::Variable(id) if all.contains(id))
            });
        }
        all.extend(depends.then_some(id));
    }
    all
}
