//! Proposes answers to `simplify`, `find` and `eliminate`. Each is then proved like a theorem.
//!
//! The hypotheses are worked on as for a proof, with no goal. After each doubling of that
//! work the question is put to the ideal again, until there are answers enough.

use std::sync::atomic::AtomicBool;

use super::asker::Asker;
use super::attempt::{Problem, Variant};
use super::branch::{Branch, Status};

use super::Settings;
use super::scope::NewValues;
use super::technique::Techniques;
use crate::statement::{Formula, Question, QuestionKind, Term, VariableId};
use crate::stop::{Limits, Reason};

const FIRST_BUDGET: u64 = 50_000;
/// With one answer in hand, more or simpler ones are sought up to this budget.
const FURTHER_BUDGET: u64 = 400_000;

#[derive(Default)]
pub struct Proposed {
    /// Simplest first. For `simplify`, a term; for `find`, one for each unknown; for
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
    let problem = Problem {
        statement,
        lemmas,
        facts: Vec::new(),
        eliminated: &eliminated,
    };
    let open = |mirrored| {
        let variant = Variant {
            as_given: true,
            all_hypotheses: true,
            mirrored,
            ..Variant::default()
        };
        problem.open(variant, Techniques::without(&settings.without))
    };
    // A normal form should apply `a a^* - a^* a = 1` from left to right, as it is written.
    let rewrites_forwards = |mirrored| {
        let (mut desk, mut knowledge, scope, _) = open(mirrored);
        knowledge.context.completion.run(0);
        let firsts = statement
            .hypotheses
            .iter()
            .flat_map(|one| first_products(&one.formula));
        let is_rewritten = |term: &&Term| {
            let value = desk.evaluate(&mut knowledge.context, term, &scope, NewValues::Refuse);
            let word = value.as_ref().and_then(|value| value.terms().first());
            word.is_some_and(|(word, _)| knowledge.context.completion.is_reducible(word))
        };
        firsts.filter(is_rewritten).count()
    };
    let is_expansion = matches!(question.kind, QuestionKind::Expand(_));
    let mirrored = is_expansion && rewrites_forwards(true) > rewrites_forwards(false);
    let (mut desk, knowledge, scope, _) = open(mirrored);
    let mut branch = Branch::new(knowledge);
    let (mut budget, mut is_busy) = (FIRST_BUDGET, true);
    loop {
        while is_busy && branch.spent() < budget {
            is_busy = matches!(branch.step(&mut desk), Status::Working);
        }
        let context = branch.knowledge().context.clone();
        let mut asker = Asker::new(question, &eliminated, &mut desk, context, &scope);
        (asker.budget, asker.wanted) = (budget, wanted);
        proposed.answers = asker.answers(question);
        proposed.reach = asker.context.reach;
        let is_spent = settings.work.is_some_and(|work| 4 * budget >= work);
        let is_exhausted = !is_busy && !asker.starved;
        if !proposed.answers.is_empty() && (budget >= FURTHER_BUDGET || is_exhausted) {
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
        Formula::And(_) | Formula::Defined(..) => formula
            .children()
            .into_iter()
            .flat_map(first_products)
            .collect(),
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
        for argument in question
            .statement
            .variable(id)
            .call
            .iter()
            .flat_map(|call| &call.arguments)
        {
            argument.visit(&mut |term| {
                depends |= matches!(term, Term::Variable(id) if all.contains(id))
            });
        }
        all.extend(depends.then_some(id));
    }
    all
}
