//! Tells a proof as the direct argument that a mathematician would write.
//!
//! Assumed equations are labelled `(H1)`, `(H2)`, ... or with the user's name for them, and derived
//! ones `(E1)`, `(E2)`, .... A summary has the same sentences without the calculations.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::View;
use super::identity::Identities;
use super::outline::{Outline, ScopeId};
use super::page::{Block, Label, Prose, listed, math};
use super::reading::Reading;
use super::roles::Role;
use crate::certificate::proof::{Implication, Step, StepId, Summand, suffix};
use crate::certificate::sum::Sum;
use crate::statement::Origin;

/// The whole argument, or with no `view` its summary.
pub fn argument(reading: &Reading, view: Option<View>) -> Vec<Block> {
    let mut narrator = Narrator {
        reading,
        outline: &Outline::new(reading),
        identities: view.map(|view| Identities::new(reading, view)),
        targets: targets(reading),
        labels: FxHashMap::default(),
        turned: FxHashSet::default(),
        numbers: FxHashMap::default(),
        explained_sums: false,
    };
    let mut blocks = Vec::new();
    let is_given = |&&at: &&StepId| {
        let step = &reading.steps[at];
        matches!(
            step,
            Step::Hypothesis { .. } | Step::Lemma { .. } | Step::Denial {}
        )
    };
    let given = narrator.outline.scopes[0].steps.iter().filter(is_given);
    let given = given.sorted_by_key(|&&at| match reading.steps[at] {
        Step::Hypothesis { index } => (0, index),
        Step::Lemma { .. } => (1, at),
        _ => (2, at),
    });
    narrator.assume("We use:", given.copied(), &mut blocks);
    narrator.scope(0, &mut blocks);
    blocks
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
            Step::Resolve {
                of,
                keep,
                ref against,
            } => {
                for (index, &fact) in (0..).filter(|&index| Some(index) != keep).zip(against) {
                    aim(
                        fact,
                        reading.roles[of].as_ref().and_then(|of| of.part(index)),
                    );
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
    /// Absent in a summary.
    identities: Option<Identities<'r>>,
    targets: FxHashMap<StepId, Role<'r>>,
    labels: FxHashMap<StepId, Label>,
    /// The equations whose sides are shown the other way round.
    turned: FxHashSet<StepId>,
    /// The last number of each series of labels.
    numbers: FxHashMap<char, usize>,
    explained_sums: bool,
}

type Listed = Vec<(Option<Label>, String)>;

impl Narrator<'_> {
    fn is_summary(&self) -> bool {
        self.identities.is_none()
    }

    /// The user's name for a hypothesis or a lemma.
    fn given_name(&self, step: StepId) -> Option<&str> {
        match &self.reading.steps[step] {
            Step::Lemma { name } => Some(name),
            Step::Hypothesis { index } => match &self.reading.statement.hypotheses[*index].origin {
                Origin::Assumption(Some(name)) | Origin::Theory(name) => Some(name),
                _ => None,
            },
            _ => None,
        }
    }

    fn label(&mut self, step: StepId, series: char) -> Label {
        let looks_numbered = |name: &str| {
            (name.strip_prefix(['H', 'E'])).is_some_and(|rest| rest.parse::<usize>().is_ok())
        };
        let label = match (self.labels.get(&step), self.given_name(step)) {
            (Some(label), _) => label.clone(),
            (None, Some(name)) if !looks_numbered(name) => format!("({name})"),
            _ => {
                let number = self.numbers.entry(series).or_default();
                *number += 1;
                format!("({series}{number})")
            }
        };
        self.labels.insert(step, label.clone());
        label
    }

    /// The label of an equation, and whether its sides were shown the other way round.
    fn equation_label(&self, mut step: StepId) -> (Label, bool) {
        let mut marks = Vec::new();
        while let Step::Image { of, involution } = self.reading.steps[step] {
            marks.push(suffix(Some(involution.into())));
            step = of;
        }
        let label = self.labels.get(&step).map_or("", String::as_str);
        let label = format!("{label}{}", marks.iter().rev().join(""));
        (label, self.turned.contains(&step))
    }

    /// How a sentence refers to a known fact. A summary has no words for a calculation.
    fn cite(&self, step: StepId) -> Option<Prose> {
        let reading = self.reading;
        match &reading.steps[step] {
            _ if self.labels.contains_key(&step) => Some(self.labels[&step].clone()),
            Step::Image { .. } => (!self.is_summary()).then(|| self.equation_label(step).0),
            Step::Instance { of, .. } if !reading.is_goal(*of) => {
                let general = self.cite(*of)?;
                match self.assignments(step) {
                    values if values.is_empty() => Some(general),
                    values => Some(format!("{general} with {values}")),
                }
            }
            _ => match self.given_name(step) {
                Some(name) => Some(format!("({name})")),
                None => (reading.roles[step].is_some()).then(|| math(reading.formula(step, true))),
            },
        }
    }

    /// `By (H1) and (E2), ` and then `rest`, which starts with a small letter.
    fn because(&self, steps: impl IntoIterator<Item = StepId>, rest: &str) -> Prose {
        let reasons = listed(
            steps
                .into_iter()
                .filter_map(|step| self.cite(step))
                .unique(),
        );
        match reasons.is_empty() {
            true => format!("Then {rest}"),
            false => format!("By {reasons}, {rest}"),
        }
    }

    fn assignments(&self, step: StepId) -> Prose {
        let values = self.reading.values(step).into_iter();
        let notation = &self.reading.notation;
        listed(
            values.map(|(name, sum, sort)| math(format!("{name} = {}", notation.sum(sum, sort)))),
        )
    }

    /// Labels and lists what is known and cited among `step` and its parts.
    fn list(&mut self, step: StepId, series: char, into: &mut Listed) {
        let reading = self.reading;
        let is_equation = reading.equation(step).is_some();
        let is_instance =
            matches!(reading.steps[step], Step::Instance { of, .. } if !reading.is_goal(of));
        if self.outline.is_cited[step] && !reading.is_goal(step) && (is_equation || !is_instance) {
            let speaks = !is_equation && reading.is_named(step) && self.given_name(step).is_none();
            let label = (!speaks && !self.is_summary()).then(|| self.label(step, series));
            into.push((label, reading.formula(step, !is_equation)));
        }
        for &part in &self.outline.parts[step] {
            self.list(part, series, into);
        }
    }

    fn facts(&mut self, steps: impl IntoIterator<Item = StepId>, series: char) -> Listed {
        let mut facts = Vec::new();
        (steps.into_iter()).for_each(|step| self.list(step, series, &mut facts));
        facts
    }

    /// Lists the assumed facts among `steps`, if there are any.
    fn assume(
        &mut self,
        lead: &str,
        steps: impl IntoIterator<Item = StepId>,
        out: &mut Vec<Block>,
    ) {
        let facts = self.facts(steps, 'H');
        if !facts.is_empty() && !self.is_summary() {
            out.extend([Block::Paragraph(lead.to_owned()), Block::Formulas(facts)]);
        }
    }

    /// `lead` followed by the facts that `step` gives, or by `alone` if it gives none.
    fn state(
        &mut self,
        lead: Prose,
        alone: &str,
        (step, series): (StepId, char),
        out: &mut Vec<Block>,
    ) {
        let facts = self.facts([step], series);
        if facts.is_empty() {
            let formula = math(self.reading.formula(step, true));
            out.push(Block::Paragraph(format!("{lead}{alone} {formula}.")));
        } else {
            out.extend([
                Block::Paragraph(format!("{lead}{alone}")),
                Block::Formulas(facts),
            ]);
        }
    }

    fn scope(&mut self, scope: ScopeId, out: &mut Vec<Block>) {
        let steps = &self.outline.scopes[scope].steps;
        for (position, &at) in steps.iter().enumerate() {
            self.step(at, &steps[..position], out);
        }
    }

    /// `before` has the steps that precede it in its scope.
    fn step(&mut self, at: StepId, before: &[StepId], out: &mut Vec<Block>) {
        let reading = self.reading;
        match &reading.steps[at] {
            &Step::Instance { of, .. } => self.instance(at, of, out),
            &Step::Choose { of, .. } => self.choose(at, of, out),
            Step::Define { name, .. } => self.named_equation(at, name, "Put".into(), 'H', out),
            Step::Congruence {
                left, equations, ..
            } if !self.is_summary() => {
                let lead = self.because(equations.iter().copied(), "the values are equal:");
                self.named_equation(at, left, lead, 'E', out);
            }
            Step::Cofactors { summands, .. } => self.identity(at, summands, out),
            &Step::Discharge { supposition, .. } => self.discharge(at, supposition, out),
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
            let values = self.assignments(at);
            if !values.is_empty() {
                out.push(Block::Paragraph(format!("Take {values}.")));
            }
            return self.assume("Assume", [at], out);
        }
        let lead = self.because([at], "we have");
        let facts = self.facts([at], 'H');
        if !facts.is_empty() {
            out.extend([Block::Paragraph(lead), Block::Formulas(facts)]);
        }
    }

    fn choose(&mut self, at: StepId, of: StepId, out: &mut Vec<Block>) {
        let values = self.reading.values(at).into_iter();
        let names = listed(values.map(|(_, sum, sort)| math(self.reading.notation.sum(sum, sort))));
        match (self.reading.is_goal(of), names.is_empty()) {
            (true, true) => self.assume("Assume", [at], out),
            (true, false) => {
                out.push(Block::Paragraph(format!("Let {names} be arbitrary.")));
                self.assume("Assume", [at], out);
            }
            (false, true) => self.state(self.because([of], "we have"), "", (at, 'H'), out),
            (false, false) => {
                let lead = self.because([of], &format!("choose {names}"));
                self.state(lead, " such that", (at, 'H'), out);
            }
        }
    }

    /// Shows the equation `name - value = 0` of a step as `name = value`.
    fn named_equation(
        &mut self,
        at: StepId,
        name: &str,
        lead: Prose,
        series: char,
        out: &mut Vec<Block>,
    ) {
        let (reading, notation) = (self.reading, &self.reading.notation);
        let operator = reading.verified.vocabulary().operator(name).ok();
        let Some((operator, (difference, sort))) = operator.zip(reading.equation(at)) else {
            return;
        };
        let value = notation.sum(&Sum::operator(operator).minus(difference), sort);
        let label = (!self.is_summary()).then(|| self.label(at, series));
        let equation = format!("{} = {value}", notation.operator(operator));
        out.extend([
            Block::Paragraph(lead),
            Block::Formulas(vec![(label, equation)]),
        ]);
    }

    fn identity(&mut self, at: StepId, summands: &[Summand], out: &mut Vec<Block>) {
        if self.is_summary() {
            return;
        }
        let (label, cite) = (self.label(at, 'E'), |premise| self.equation_label(premise));
        let identities = self.identities.as_ref();
        let shown =
            identities.and_then(|all| all.show((at, summands), self.targets.get(&at), label, cite));
        let Some((block, turned)) = shown else { return };
        if turned {
            self.turned.insert(at);
        }
        if matches!(block, Block::Cofactors { .. })
            && !std::mem::replace(&mut self.explained_sums, true)
        {
            let note =
                "In a sum, a label stands for the left side of its equation minus the right side.";
            out.push(Block::Paragraph(note.to_owned()));
        }
        out.push(block);
    }

    fn discharge(&mut self, at: StepId, supposition: StepId, out: &mut Vec<Block>) {
        let reading = self.reading;
        let formula = math(reading.formula(supposition, true));
        let is_claim = reading.is_goal(supposition);
        let mut inner = Vec::new();
        let heading = if is_claim {
            let speaks =
                reading.is_named(at) && reading.equation(at).is_none() || self.is_summary();
            let label = if speaks {
                Label::new()
            } else {
                format!(" {}", self.label(at, 'E'))
            };
            format!("Claim{label}: {formula}.")
        } else {
            format!("Case {formula}.")
        };
        self.assume("Assume", [supposition], &mut inner);
        self.scope(self.outline.closed_by[&at][0], &mut inner);
        out.push(Block::Section(heading, inner));
        let parts = self.outline.parts[at].iter().copied();
        self.assume(
            if is_claim {
                "In particular,"
            } else {
                "Otherwise,"
            },
            parts,
            out,
        );
    }

    fn is_settled_case(&self, step: StepId) -> bool {
        let step = &self.reading.steps[step];
        matches!(*step, Step::Discharge { supposition, .. } if !self.reading.is_goal(supposition))
    }

    /// The goals among `steps`, as alternatives.
    fn goals(&self, steps: impl IntoIterator<Item = StepId>) -> Prose {
        let goals = steps.into_iter().filter(|&step| self.reading.is_goal(step));
        goals
            .map(|goal| math(self.reading.formula(goal, true)))
            .join(" or ")
    }

    fn reasons(&self, steps: impl IntoIterator<Item = StepId>) -> Vec<StepId> {
        let is_reason = |&step: &StepId| !self.reading.is_goal(step) && !self.is_settled_case(step);
        steps.into_iter().filter(is_reason).collect()
    }

    /// One part of `of` is left, since the others are ruled out.
    fn deduce(&mut self, at: StepId, of: StepId, against: &[StepId], out: &mut Vec<Block>) {
        let reasons = self.reasons([of].into_iter().chain(against.iter().copied()));
        if self.reading.is_goal(at) {
            let rest = format!("it remains to show {}.", self.goals([at]));
            out.push(Block::Paragraph(self.because(reasons, &rest)));
            return self.assume("Assume", [at], out);
        }
        let goals = self.goals([of].into_iter().chain(against.iter().copied()));
        let rest = if !goals.is_empty() {
            format!("either {goals} holds, or")
        } else if against.iter().any(|&step| self.is_settled_case(step)) {
            "the remaining case is".to_owned()
        } else {
            "we get".to_owned()
        };
        self.state(self.because(reasons, &rest), "", (at, 'E'), out);
    }

    /// A contradiction: in a direct argument, most often a goal that is reached.
    fn conclude(
        &mut self,
        of: StepId,
        against: &[StepId],
        before: &[StepId],
        out: &mut Vec<Block>,
    ) {
        let all = || [of].into_iter().chain(against.iter().copied());
        let is_in_sight = |step: &StepId| {
            let shows_itself = matches!(
                self.reading.steps[*step],
                Step::Cofactors { .. } | Step::Discharge { .. }
            );
            shows_itself && before.binary_search(step).is_ok()
        };
        let unfolds = self.reading.is_named(of) && self.reading.equation(of).is_none();
        if self.reading.is_goal(of)
            && against.iter().all(is_in_sight)
            && !unfolds
            && !against.is_empty()
        {
            return;
        }
        let goals = self.goals(all());
        let rest = if !goals.is_empty() {
            format!("{goals} holds.")
        } else if against.iter().any(|&step| self.is_settled_case(step)) {
            "there is no other case.".to_owned()
        } else {
            "we have a contradiction.".to_owned()
        };
        let reasons = self.reasons(all());
        if !self.is_summary()
            || reasons
                .iter()
                .any(|&step| !is_in_sight(&step) && self.cite(step).is_some())
        {
            out.push(Block::Paragraph(self.because(reasons, &rest)));
        }
    }

    fn equivalence(&mut self, at: StepId, of: StepId, all: &[Implication], out: &mut Vec<Block>) {
        let reading = self.reading;
        if let Some(chain) = &reading.roles[of]
            && let Some(members) = chain.signed.denied_chain()
            && !super::theorem::members(reading.statement)
                .is_some_and(|top| std::ptr::eq(top, members))
        {
            let shown = members
                .iter()
                .map(|member| reading.notation.whole(member, &chain.at));
            out.extend(super::theorem::numbered(
                "We show that these are equivalent:",
                shown,
            ));
        }
        for (implication, &scope) in all.iter().zip(&self.outline.closed_by[&at]) {
            let mut inner = Vec::new();
            for &supposition in &implication.suppositions {
                let lead = match reading.steps[supposition] {
                    Step::SupposeMember {
                        index, holds: true, ..
                    } if index == implication.from => {
                        format!("From ({}):", index + 1)
                    }
                    Step::SupposeMember {
                        index, holds: true, ..
                    } => {
                        format!("From ({}), which follows as shown above:", index + 1)
                    }
                    _ => "Assume".to_owned(),
                };
                self.assume(&lead, [supposition], &mut inner);
            }
            self.scope(scope, &mut inner);
            let heading = format!(
                "({}) implies ({}).",
                implication.from + 1,
                implication.to + 1
            );
            out.push(Block::Section(heading, inner));
        }
    }
}
