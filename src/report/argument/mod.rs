//! Tells a proof as the direct argument that a mathematician would write.
//!
//! A summary has the same sentences, without the lists of hypotheses and the calculations.

mod calculations;
mod induction;
mod lemmas;
mod reasons;

use itertools::Itertools;
use kernel::proof::{Implication, Operation, Step, StepId};
use kernel::statement::Formula;
use rustc_hash::{FxHashMap, FxHashSet};

use super::View;
use super::identity::Identities;
use super::labels::{Fact, Labels};
use super::notation::operators;
use super::outline::{Outline, ScopeId};
use super::page::{Block, Prose, listed, paragraph, prose};
use super::reading::Reading;
use super::roles::Role;

/// The whole argument, or with no `view` its summary. With `proves_lemmas`, the proofs of the lemmas that
/// the search has stated for itself follow.
pub fn argument(reading: &Reading, view: Option<View>, proves_lemmas: bool) -> Vec<Block> {
    let outline = &Outline::new(reading);
    let mut narrator = Narrator {
        reading,
        outline,
        identities: view.map(|view| Identities::new(reading, view)),
        targets: targets(reading),
        labels: Labels::new(reading, outline, view.is_none()),
        users: users(reading.steps),
        claim: None,
        explained_sums: false,
        is_outside_lemmas: lemmas::outside_lemmas(reading),
        proves_lemmas,
    };
    let mut blocks = symbols(reading, view.is_some());
    let is_given = |&&at: &&StepId| {
        let step = &reading.steps[at];
        matches!(step, Step::Hypothesis { .. } | Step::Lemma { .. } | Step::Denial {})
    };
    let given = narrator.outline.scopes[0].steps.iter().filter(is_given);
    let given = given.sorted_by_key(|&&at| match reading.steps[at] {
        Step::Hypothesis { index } => (0, index),
        Step::Lemma { .. } => (1, at.0),
        _ => (2, at.0),
    });
    let given =
        given.copied().filter(|&at| proves_lemmas || narrator.is_outside_lemmas[at]).collect_vec();
    narrator.assume("We use:", given, &mut blocks);
    narrator.state_lemmas(&mut blocks);
    narrator.scope(0, &mut blocks);
    if proves_lemmas {
        narrator.prove_lemmas(&mut blocks);
    }
    blocks
}

/// Explains the symbols that the theorem does not have: entries of its operators, and objects that it
/// leaves unnamed.
fn symbols(reading: &Reading, calculates: bool) -> Vec<Block> {
    let (notation, vocabulary) = (&reading.notation, reading.verified.vocabulary());
    let steps = StepId::all().take(reading.steps.len());
    let equations = steps.filter_map(|step| reading.equation(step)).map(|(sum, _)| sum);
    let splits = &notation.splits;
    let used: FxHashSet<u32> =
        equations.filter(|_| !splits.is_empty()).flat_map(operators).collect();
    let splits = splits.iter().filter(|(_, value)| {
        value.entries.iter().flat_map(operators).any(|entry| used.contains(&entry))
    });
    let mut blocks =
        splits.map(|split| paragraph!["Write ", notation.split(split), "."]).collect_vec();
    let measured = vocabulary.operators.iter().filter_map(|one| match &one.application {
        Some((Operation::Dimension, zero)) if calculates => Some(zero[0].rows[0]),
        _ => None,
    });
    let sorts = listed(notation.sorts_with(measured));
    blocks.extend((!sorts.is_empty()).then(|| paragraph!["Let ", sorts, "."]));
    blocks
}

fn users(steps: &[Step]) -> Vec<Vec<StepId>> {
    let mut users = vec![Vec::new(); steps.len()];
    for (at, step) in StepId::all().zip(steps) {
        step.premises().into_iter().unique().for_each(|premise| users[premise].push(at));
    }
    users
}

/// For each cofactor step that settles an equation of the statement, the place of that equation.
fn targets<'r>(reading: &Reading<'r>) -> FxHashMap<StepId, Role<'r>> {
    let mut targets = FxHashMap::default();
    let mut aim = |step: StepId, role: Option<Role<'r>>| {
        if let Some(role) = role {
            targets.entry(step).or_insert(role);
        }
    };
    for step in reading.steps {
        match *step {
            Step::Contradiction { of, against } => {
                aim(of, reading.roles[against].clone());
                aim(against, reading.roles[of].clone());
            }
            Step::Resolve { of, keep, ref against } => {
                for (index, &fact) in (0..).filter(|&index| Some(index) != keep).zip(against) {
                    aim(fact, reading.roles[of].as_ref().and_then(|of| of.part(index)));
                }
            }
            _ => {}
        }
    }
    targets
}

struct Narrator<'r> {
    reading: &'r Reading<'r>,
    outline: &'r Outline,
    /// The printer of calculations, which a summary does not have.
    identities: Option<Identities<'r>>,
    targets: FxHashMap<StepId, Role<'r>>,
    labels: Labels<'r>,
    /// For each step, those that have it as a premise.
    users: Vec<Vec<StepId>>,
    /// The supposition of the innermost claim, which is the goal that a reader has in mind.
    claim: Option<StepId>,
    explained_sums: bool,
    is_outside_lemmas: Vec<bool>,
    proves_lemmas: bool,
}

/// A sentence that ends in a list of facts, if there are any.
fn introduced(lead: impl Into<Prose>, facts: Vec<Fact>) -> Vec<Block> {
    let formulas = facts.into_iter().map(|fact| (fact.label, fact.formula)).collect_vec();
    match formulas.is_empty() {
        true => Vec::new(),
        false => vec![paragraph![lead.into()], Block::Formulas(formulas)],
    }
}

impl Narrator<'_> {
    fn is_summary(&self) -> bool {
        self.identities.is_none()
    }

    /// Lists the assumed facts among `steps`, if there are any.
    fn assume(
        &mut self,
        lead: impl Into<Prose>,
        steps: impl IntoIterator<Item = StepId>,
        out: &mut Vec<Block>,
    ) {
        let facts = self.labels.facts(steps, 'H');
        if !self.is_summary() {
            let (contrary, plain) = facts.into_iter().partition(|fact| fact.is_contrary);
            out.extend(introduced(lead, plain));
            out.extend(introduced("Suppose to the contrary that", contrary));
        }
    }

    /// Ends the sentence `lead` with the parts of `step` that the proof cites, or else with its
    /// whole formula.
    fn state(&mut self, lead: Prose, step: StepId, series: char, out: &mut Vec<Block>) {
        let facts = self.labels.facts([step], series);
        if facts.is_empty() {
            out.push(paragraph![lead.clone(), " ", self.reading.formula(step, true), "."]);
        }
        out.extend(introduced(lead, facts));
    }

    fn scope(&mut self, scope: ScopeId, out: &mut Vec<Block>) {
        let steps = &self.outline.scopes[scope].steps;
        for (position, &at) in steps.iter().enumerate() {
            self.step(at, &steps[..position], out);
        }
    }

    /// Narrates one step. `before` has the steps that precede it in its scope.
    fn step(&mut self, at: StepId, before: &[StepId], out: &mut Vec<Block>) {
        let reading = self.reading;
        match &reading.steps[at] {
            _ if !self.proves_lemmas && !self.is_outside_lemmas[at] => {}
            Step::Instance { .. } | Step::Resolve { keep: Some(_), .. }
                if self.is_shown_in_use(at) => {}
            &Step::Resolve { of, keep: Some(_), .. } if self.restates_theorem(at, of) => {
                self.labels.share(of, at);
                self.assume("In particular,", self.outline.parts[at].iter().copied(), out);
            }
            _ if self.stage(at).is_some() => {}
            &Step::Instance { of, .. } => self.instance(at, of, out),
            &Step::Choose { of, .. } => self.choose(at, of, out),
            Step::Define { name, .. } => self.named_equation(at, name, "Put".into(), 'H', out),
            Step::Congruence { left, equations, .. } if !self.is_summary() => {
                let lead = self.labels.because(equations.iter().copied(), "the values are equal:");
                self.named_equation(at, left, lead, 'E', out);
            }
            Step::Cofactors { summands, .. } => self.identity(at, summands, out),
            &Step::Trace { of } => self.trace(at, of, out),
            Step::Positive { .. } => self.inequality(at, out),
            &Step::Induction { of, .. } => self.induction(at, of, out),
            Step::Discharge { .. } if reading.lemma(at).is_some() => {
                let lead = self.labels.because([at], "we have");
                self.assume(lead, self.outline.parts[at].iter().copied(), out);
            }
            &Step::Discharge { supposition, .. } => self.discharge(at, supposition, out),
            &Step::Resolve { of, keep, ref against } if self.is_induction(of) => {
                self.cases(at, (of, keep), against, out);
            }
            Step::Resolve { of, keep, against } => match keep {
                Some(_) => self.deduce(at, *of, against, out),
                None => self.conclude(*of, against, before, out),
            },
            &Step::Contradiction { of, against } => match reading.is_goal(against) {
                true => self.conclude(against, &[of], before, out),
                false => self.conclude(of, &[against], before, out),
            },
            Step::Equivalence { of, implications } => self.equivalence(at, *of, implications, out),
            _ => {}
        }
    }

    fn instance(&mut self, at: StepId, of: StepId, out: &mut Vec<Block>) {
        if self.reading.is_goal(of) {
            let values = self.labels.assignments(at);
            if !values.is_empty() {
                out.push(paragraph!["Take ", values, "."]);
            }
            return self.assume("Assume", [at], out);
        }
        let lead = self.labels.because([at], "we have");
        out.extend(introduced(lead, self.labels.facts([at], 'H')));
    }

    fn choose(&mut self, at: StepId, of: StepId, out: &mut Vec<Block>) {
        let values = self.reading.values(at).into_iter();
        let chosen = values.flat_map(|(_, value)| value.entries.iter().flat_map(operators));
        let names = listed(chosen.map(|operator| self.reading.notation.operator(operator)));
        match (self.reading.is_goal(of), names.is_empty()) {
            (true, true) => self.assume("Assume", [at], out),
            (true, false) => {
                out.push(paragraph!["Let ", names, " be arbitrary."]);
                self.assume("Assume", [at], out);
            }
            (false, true) => self.state(self.labels.because([of], "we have"), at, 'H', out),
            (false, false) if let Some(grounds) = self.passed_over(of) => {
                let rest = match self.goals(grounds.iter().copied()) {
                    goals if goals.is_empty() => prose!["choose ", names, " such that"],
                    goals => {
                        prose!["either ", goals, " holds, or we can choose ", names, " such that"]
                    }
                };
                self.state(self.labels.because(self.reasons(grounds), rest), at, 'H', out);
            }
            (false, false) => {
                let is_news = matches!(self.reading.steps[of], Step::Instance { .. });
                let lead = match self.is_summary() && !is_news {
                    true => prose!["Choose ", names, " such that"],
                    false => self.labels.because([of], prose!["choose ", names, " such that"]),
                };
                self.state(lead, at, 'H', out);
            }
        }
    }

    /// The argument from a supposition to the step `at` that discharges it.
    fn inside(&mut self, at: StepId, supposition: StepId) -> Vec<Block> {
        let mut inner = Vec::new();
        if !self.is_atomic(at) {
            self.assume("Assume", [supposition], &mut inner);
        }
        let outer = self.claim;
        self.claim = self.reading.is_goal(supposition).then_some(supposition).or(outer);
        self.scope(self.outline.closed_by[&at][0], &mut inner);
        self.claim = outer;
        inner
    }

    /// Whether a step is about one equation or inequality.
    fn is_atomic(&self, step: StepId) -> bool {
        self.reading.equation(step).is_some() || self.reading.inequality(step).is_some()
    }

    fn discharge(&mut self, at: StepId, supposition: StepId, out: &mut Vec<Block>) {
        let reading = self.reading;
        let (is_claim, is_equation) = (reading.is_goal(supposition), self.is_atomic(at));
        let (word, labelled, series, afterwards) = match is_claim {
            true => (
                "Claim",
                (is_equation || !reading.is_named(at)).then_some(at),
                'E',
                "In particular,",
            ),
            false => ("Case", is_equation.then_some(supposition), 'H', "Otherwise,"),
        };
        let is_case =
            matches!(reading.steps[supposition], Step::Suppose { of, .. } if self.is_induction(of));
        if is_case {
            let heading = self.heading(reading.roles[supposition].as_ref());
            return out.push(Block::Section(heading, self.inside(at, supposition)));
        }
        let label =
            labelled.filter(|_| !self.is_summary()).map(|step| self.labels.label(step, series));
        let label = label.map(|label| prose![" ", label]).unwrap_or_default();
        let formula = reading.formula(supposition, is_claim || reading.equation(at).is_none());
        if self.outline.parts[at].is_empty() && self.restates(at) {
            return out.push(paragraph!["Claim", label, ": ", formula, ". This is known."]);
        }
        let inner = self.inside(at, supposition);
        out.push(Block::Section(prose![word, label, ": ", formula, "."], inner));
        self.assume(afterwards, self.outline.parts[at].iter().copied(), out);
    }

    /// Narrates a resolution that keeps one part of the disjunction `of`, since the others are
    /// ruled out.
    fn deduce(&mut self, at: StepId, of: StepId, against: &[StepId], out: &mut Vec<Block>) {
        if self.is_turned_round(at) || self.passed_over(at).is_some() {
            return;
        }
        let reasons = self.reasons(against.iter().copied().chain([of]));
        if self.reading.is_goal(at) {
            let rest = prose!["it remains to show ", self.goals([at]), "."];
            out.push(Block::Paragraph(self.labels.because(reasons, rest)));
            return self.assume("Assume", [at], out);
        }
        let goals = self.goals([of].into_iter().chain(against.iter().copied()));
        let rest = if !goals.is_empty() {
            prose!["either ", goals, " holds, or"]
        } else if against.iter().any(|&step| self.is_settled_case(step)) {
            "the remaining case is".into()
        } else {
            "we get".into()
        };
        self.state(self.labels.because(reasons, rest), at, 'E', out);
    }

    /// Narrates a contradiction. In a direct argument, that most often means that a goal has been shown.
    fn conclude(
        &mut self,
        of: StepId,
        against: &[StepId],
        before: &[StepId],
        out: &mut Vec<Block>,
    ) {
        let reading = self.reading;
        let all = || against.iter().copied().chain([of]);
        let is_identity = |step: &StepId| {
            matches!(
                reading.steps[*step],
                Step::Cofactors { .. } | Step::Positive { .. } | Step::Trace { .. }
            )
        };
        let is_in_sight = |step: &StepId| {
            let is_claim = matches!(reading.steps[*step], Step::Discharge { .. });
            (is_identity(step) || is_claim) && before.binary_search(step).is_ok()
        };
        let is_current = |step: StepId| {
            let open = &reading.verified.lines()[step].open;
            reading.is_goal(step) && self.claim.is_none_or(|claim| open.contains(&claim))
        };
        // Calculations do not show by themselves that they cover a whole definition or all entries of
        // a block, so that needs a sentence.
        let formula = reading.roles[of].as_ref().and_then(Role::formula);
        let unfolds = (reading.is_named(of) || matches!(formula, Some(Formula::Equal(..))))
            && !self.is_atomic(of)
            && against.iter().any(is_identity);
        if is_current(of) && !against.is_empty() && against.iter().all(is_in_sight) && !unfolds {
            return;
        }
        if is_current(of)
            && !against.is_empty()
            && against.iter().all(|&step| self.is_routine(step))
        {
            return out.extend(
                (!self.is_summary()).then(|| paragraph!["This is seen by multiplying out."]),
            );
        }
        let goals = self.goals(all());
        let rest = if all().any(is_current) {
            prose![goals, " holds."]
        } else if !goals.is_empty() {
            prose!["if the claim fails, ", goals, " holds, and we are done."]
        } else if against.iter().any(|&step| self.is_settled_case(step)) {
            "there is no other case.".into()
        } else {
            "we have a contradiction.".into()
        };
        let reasons = self.reasons(all());
        let is_news = |&step: &StepId| matches!(reading.steps[step], Step::Instance { .. });
        if !self.is_summary() || reasons.iter().any(is_news) {
            out.push(Block::Paragraph(self.labels.because(reasons, rest)));
        }
    }

    fn equivalence(&mut self, at: StepId, of: StepId, all: &[Implication], out: &mut Vec<Block>) {
        let reading = self.reading;
        if let Some(chain) = &reading.roles[of]
            && let Some(members) = chain.signed.denied_chain()
            && !super::theorem::members(reading.statement)
                .is_some_and(|top| std::ptr::eq(top, members))
        {
            let shown = members.iter().map(|member| reading.notation.whole(member, &chain.at, &[]));
            out.extend(super::theorem::numbered("We show that these are equivalent:", shown));
        }
        for (implication, &scope) in all.iter().zip(&self.outline.closed_by[&at]) {
            let mut inner = Vec::new();
            for &supposition in &implication.suppositions {
                let lead = match reading.steps[supposition] {
                    Step::SupposeMember { index, holds: true, .. } if index == implication.from => {
                        format!("From ({}):", index + 1)
                    }
                    Step::SupposeMember { index, holds: true, .. } => {
                        format!("From ({}), which follows as shown above:", index + 1)
                    }
                    _ => "Assume".to_owned(),
                };
                self.assume(lead, [supposition], &mut inner);
            }
            let outer = self.claim.take();
            self.scope(scope, &mut inner);
            self.claim = outer;
            let heading = format!("({}) implies ({}).", implication.from + 1, implication.to + 1);
            out.push(Block::Section(heading.into(), inner));
        }
    }
}
