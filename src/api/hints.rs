//! Brief extra searches around a theorem, which give hints and warnings to its author.
//!
//! Invariant: a hint suggests adding a line only if the checker accepted a proof with that line.

use std::time::Duration;

use itertools::Itertools;
use kernel::counterexample::{Counterexample, Reach, Summary};
use kernel::proof::replay;
use kernel::statement::{Formula, Hypothesis, Origin, Sort, Statement, Structure, Term, Theory};
use kernel::{Lemmas, Refutation};
use web_time::Instant;

use super::judge::{HINT_SHARE, Judge, guarded};
use crate::report::{Account, Note, Notes, Outcome};
use crate::search::{self, Settings, Technique};
use crate::statement::{Guess, Remarks, under, with_adjoint_daggers};
use crate::stop::Reason;

/// The work for one hint search after a theorem is proved, refuted or left unknown.
const AFTER_PROOF: u64 = 15_000;
const AFTER_COUNTEREXAMPLE: u64 = 200_000;
const AFTER_GIVING_UP: u64 = 10_000_000;
/// The work after a counterexample of infinite or zero dimension. Proofs that count dimensions need more.
const ON_DIMENSIONS: u64 = 10_000_000;

/// The way in which the hypotheses make a theorem trivially true.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Collapse {
    Contradiction,
    AllZero,
    /// All operators are zero once integers can be cancelled.
    Torsion,
}

impl Judge<'_> {
    /// Settles a theorem, and adds the hints and warnings for its author.
    pub fn theorem(&self, statement: &Statement, remarks: &Remarks, lemmas: &Lemmas) -> Account {
        let started = Instant::now();
        let mut account = self.settle(statement, lemmas);
        let hints = guarded(|| {
            Hints::on_theorem(
                self,
                (statement, remarks),
                &lemmas.names(statement),
                &account.outcome,
            )
        });
        account.notes = Notes::new(remarks);
        if let (Some(theory), Some(true)) =
            (statement.theory, account.unknown().map(|why| why.is_independent))
        {
            account.notes.push(Note::Hint(format!(
                "it does not follow from the axioms that `{}` lists, but the model that shows this is not made of {}, so it may still be true.",
                theory.name(),
                theory.subject()
            )));
        }
        hints.into_iter().flatten().for_each(|note| account.notes.push(note));
        account.elapsed = started.elapsed();
        account
    }
}

pub struct Hints<'a> {
    judge: &'a Judge<'a>,
    lemmas: &'a [String],
    deadline: Option<Instant>,
    work: u64,
    /// Whether `†` may be meant as the adjoint, which could be why the hypotheses collapse.
    doubts_dagger: bool,
}

impl<'a> Hints<'a> {
    pub fn new(judge: &'a Judge<'a>, lemmas: &'a [String], work: u64) -> Self {
        let options = judge.options;
        Self {
            judge,
            lemmas,
            doubts_dagger: false,
            deadline: options.timeout.map(|time| Instant::now() + time / HINT_SHARE),
            work: options.work.map_or(work, |all| work.min(all / u64::from(HINT_SHARE))),
        }
    }

    /// The notes for a theorem that has come to `outcome`.
    fn on_theorem(
        judge: &'a Judge<'a>,
        (statement, remarks): (&Statement, &Remarks),
        lemmas: &'a [String],
        outcome: &Outcome,
    ) -> Vec<Note> {
        let with_work = |work| Self::new(judge, lemmas, work);
        let other = remarks.has_only_daggers.then(|| with_adjoint_daggers(statement));
        let other = other.flatten();
        match outcome {
            Outcome::Proved(_) => with_work(AFTER_PROOF).on_collapse(statement, other.as_ref()),
            Outcome::Refuted(found) => {
                let hints = with_work(AFTER_COUNTEREXAMPLE);
                let dagger = other.filter(|other| hints.proves(other)).map(|_| {
                    format!("{DAGGER} If you mean the adjoint, write `^*`, or put `with adjoint_dagger;` first: then it is proved.")
                });
                let reach = found.summary().reach;
                let deeper = || Self { work: with_work(ON_DIMENSIONS).work, ..hints };
                let sizes = deeper().on_empty_objects(statement, found.summary());
                let line = (dagger.is_none() && !is_real(found)).then(|| match reach {
                    Reach::Hilbert => deeper().missing_line(statement, reach),
                    _ => hints.missing_line(statement, reach),
                });
                let declaration = hints.missing_declaration(statement, &remarks.text);
                let notes =
                    dagger.into_iter().chain(declaration).chain(line.flatten()).chain(sizes);
                notes.map(Note::Hint).collect()
            }
            Outcome::Unknown(unknown) if unknown.reason == Reason::Memory => Vec::new(),
            Outcome::Unknown(_) => Vec::from_iter(
                with_work(AFTER_GIVING_UP).missing_line(statement, Reach::Axioms).map(Note::Hint),
            ),
        }
    }

    /// The notes for the assumptions of a question.
    pub fn on_question(
        judge: &'a Judge<'a>,
        (statement, remarks): (&Statement, &Remarks),
        lemmas: &'a [String],
    ) -> Vec<Note> {
        let assumptions = Statement { conclusion: Formula::And(Vec::new()), ..statement.clone() };
        let other = remarks.has_only_daggers.then(|| with_adjoint_daggers(&assumptions));
        Self::new(judge, lemmas, AFTER_COUNTEREXAMPLE)
            .on_collapse(&assumptions, other.flatten().as_ref())
    }

    /// The time for the next search: half of what is left, so that later searches get some too.
    pub fn time(&self) -> Option<Duration> {
        (self.deadline).map(|deadline| deadline.saturating_duration_since(Instant::now()) / 2)
    }

    pub fn proves(&self, statement: &Statement) -> bool {
        let options = self.judge.options;
        let settings = Settings {
            timeout: self.time(),
            work: Some(self.work),
            memory: options.memory,
            jobs: 1,
            without: [&options.without[..], &[Technique::REFUTER]].concat(),
        };
        let found = search::settle(statement, self.lemmas, &settings, self.judge.cancel, &|_| {});
        matches!(found, search::Outcome::Proof(proof) if replay(statement, &proof, self.lemmas).is_ok())
    }

    /// A hint that names the weakest `with` or `use` line under which the theorem is proved. `reach` is
    /// that of a counterexample, and rules the weaker lines out.
    fn missing_line(&self, statement: &Statement, reach: Reach) -> Option<String> {
        let own = statement.structure;
        let switches = [(true, false), (false, true), (true, true)].into_iter();
        let switches = switches
            .filter(|&(identities, rationals)| {
                reach == Reach::Axioms
                    && !(identities && own.identities || rationals && own.rationals)
            })
            .map(|(identities, rationals)| {
                let added = Structure { identities, rationals, ..Structure::default() };
                let mut richer = statement.clone();
                richer.structure.include(added);
                (format!("with {}", added.names().format(", ")), richer)
            });
        let theories = (Theory::ALL.into_iter())
            .filter(|&theory| {
                Some(theory) > statement.theory
                    && (theory != Theory::Hilbert || reach == Reach::Axioms)
            })
            .map(|theory| (format!("use {}", theory.name()), under(statement, theory)));
        let (line, richer) = switches.chain(theories).find(|(_, richer)| self.proves(richer))?;
        // A line that makes the hypotheses collapse proves anything, and helps nobody.
        (self.collapse(&richer).is_none())
            .then(|| format!("it can be proved once `{line};` stands above it."))
    }

    /// A hint that some names be declared as scalars or vectors, if the theorem is proved then.
    fn missing_declaration(&self, statement: &Statement, text: &str) -> Option<String> {
        let helps = |guess: &Guess| {
            let mut others = guess.read(text).into_iter().flat_map(|other| other.statements);
            // The lemmas have been proved under the old reading.
            let other = others.find(|other| other.name == statement.name);
            let other = other.map(|other| Statement { lemmas: Vec::new(), ..other });
            other.is_some_and(|other| {
                other.has_unit() && self.proves(&other) && self.collapse(&other).is_none()
            })
        };
        let guess = Guess::all(statement).into_iter().find(helps)?;
        Some(format!("{}: then it is proved.", guess.advice()))
    }

    /// The hint for a counterexample in which some objects have size 0.
    fn on_empty_objects(&self, statement: &Statement, summary: &Summary) -> Option<String> {
        (summary.spaces.iter())
            .find(|space| space.dimension == Some(0) && space.object.is_some())?;
        let objects = &statement.parameters.objects;
        // Each way to say that an object is not 0 suits some proofs.
        let is_positive = |&object| {
            let mut measures = vec![(Term::Identity(object), Sort::square(object))];
            measures
                .extend(statement.is_finite().then_some((Term::Dimension(object), Sort::SCALAR)));
            let is_zero = |(term, sort)| Formula::Equal(term, Term::Zero(sort));
            measures.into_iter().map(is_zero).map(|zero| Formula::Not(Box::new(zero)))
        };
        let mut positive = statement.clone();
        let sizes = Formula::And(objects.iter().flat_map(is_positive).collect());
        positive.conclusion = Formula::Implies(sizes.into(), positive.conclusion.into());
        let is_proved = statement.structure.identities && self.proves(&positive);
        Some(match is_proved {
            true => "the counterexample has a matrix of size 0. For positive sizes the theorem is proved.",
            false => "the counterexample has a matrix of size 0. None with positive sizes was found.",
        }.to_owned())
    }

    /// The notes for hypotheses that collapse. `other` is the statement with `†` read as the adjoint,
    /// if the author may have meant that.
    fn on_collapse(mut self, statement: &Statement, other: Option<&Statement>) -> Vec<Note> {
        let is_assumed = |one: &Hypothesis| matches!(one.origin, Origin::Assumption(_));
        let other = other.filter(|_| {
            statement.hypotheses.iter().any(is_assumed)
                || matches!(statement.conclusion, Formula::Implies(..))
        });
        self.work *= if other.is_some() { 3 } else { 1 };
        self.doubts_dagger = other.is_some();
        let torsion = || {
            let mut rational =
                other.map(|_| statement.clone()).filter(|own| !own.structure.rationals)?;
            rational.structure.rationals = true;
            self.collapse(&rational).map(|_| Collapse::Torsion)
        };
        let Some(collapse) = self.collapse(statement).or_else(torsion) else {
            return Vec::new();
        };
        let text = match collapse {
            Collapse::Contradiction => {
                "the hypotheses contradict each other, so anything follows from them."
            }
            Collapse::AllZero => {
                "the hypotheses force every operator to be zero, so the result says little."
            }
            Collapse::Torsion => {
                "over the real or complex numbers, the hypotheses force every operator to be zero, so the result says little."
            }
        };
        let survives = |other: &&Statement| {
            let mut rational = Statement::clone(other);
            rational.structure.rationals = true;
            self.collapse(&rational).is_none()
        };
        match other.filter(survives) {
            Some(_) => vec![Note::Misreading(format!(
                "{text} {DAGGER} If you mean the adjoint, write `^*`, or put `with adjoint_dagger;` first: then no such collapse is found."
            ))],
            None if collapse == Collapse::Torsion => Vec::new(),
            None => vec![Note::Hint(text.to_owned())],
        }
    }

    /// Searches briefly for a proof that the hypotheses are contradictory or make every operator zero.
    fn collapse(&self, statement: &Statement) -> Option<Collapse> {
        let (mut premises, mut goal) = (Vec::new(), &statement.conclusion);
        while let Formula::Implies(premise, conclusion) = goal {
            premises.push((**premise).clone());
            goal = conclusion;
        }
        let has_no_hypotheses = premises.is_empty() && statement.hypotheses.is_empty();
        if has_no_hypotheses || *goal == Formula::Or(Vec::new()) {
            return None;
        }
        let follows = |conclusion: Formula| {
            let mut changed = statement.clone();
            let premises = Box::new(Formula::And(premises.clone()));
            changed.conclusion = Formula::Implies(premises, Box::new(conclusion));
            self.proves(&changed)
        };
        // A scalar may well be other than zero beside operators that all are.
        let mut variables = statement.parameters.variables.clone();
        variables.retain(|&id| statement.variable(id).sort != Sort::SCALAR);
        let zero =
            |&id| Formula::Equal(Term::Variable(id), Term::Zero(statement.variable(id).sort));
        if !follows(Formula::And(variables.iter().map(zero).collect())) {
            None
        } else if follows(Formula::Or(Vec::new())) {
            Some(Collapse::Contradiction)
        } else {
            // Zero operators are no surprise if the theorem sets out to show that something is zero.
            (!variables.is_empty() && !says_zero(goal, self.doubts_dagger))
                .then_some(Collapse::AllZero)
        }
    }
}

const DAGGER: &str = "`†` is read as the Moore-Penrose inverse.";

/// Whether real matrices refute the statement, so that no theory can make it true.
fn is_real(refutation: &Refutation) -> bool {
    refutation.summary().reach == Reach::Matrices
        && matches!(refutation.model(), Counterexample::Matrices(model) if !model.gaussian)
}

/// Whether the goal says that some term is zero. With `is_strict`, that term must be a variable.
fn says_zero(goal: &Formula, is_strict: bool) -> bool {
    match goal {
        Formula::Equal(Term::Zero(_), side) | Formula::Equal(side, Term::Zero(_)) => {
            !is_strict || matches!(side, Term::Variable(_))
        }
        Formula::And(parts) => parts.iter().any(|part| says_zero(part, is_strict)),
        _ => false,
    }
}
