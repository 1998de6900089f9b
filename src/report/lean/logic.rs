//! The rules for connectives and quantifiers.

use std::collections::VecDeque;
use std::rc::Rc;

use itertools::Itertools;
use kernel::proof::expand::Bindings;
use kernel::proof::fact::Content;
use kernel::proof::sum::Fuel;
use kernel::proof::{Implication, Polynomial, Step, StepId};
use kernel::statement::{Binder, Formula, Place, Signed, Sort};

use super::Exportable;
use super::alphabet::Entries;
use super::prelude::Feature;
use super::proof::{CHECKED, Translator};
use super::syntax::{CONJUNCT, nested, projected};

/// A formula with its sign. Unlike a place of the kernel, it may start with `not`.
pub(super) fn signed(formula: &Formula, holds: bool) -> Signed<'_> {
    Signed { place: Place::Formula(formula), holds }
}

/// The parts of a conjunction or a disjunction, with the signs that they have in it.
fn parts(whole: Signed<'_>) -> Vec<Signed<'_>> {
    let holds = whole.holds;
    let implication =
        |premise, conclusion| vec![signed(premise, !holds), signed(conclusion, holds)];
    match whole.place {
        Place::Link(premise, conclusion) => implication(premise, conclusion),
        Place::Formula(Formula::Implies(premise, conclusion)) => implication(premise, conclusion),
        Place::Formula(Formula::Equivalent(members)) => {
            let links = members.iter().circular_tuple_windows();
            links.map(|(from, to)| Signed { place: Place::Link(from, to), holds }).collect()
        }
        Place::Formula(formula) => {
            formula.children().into_iter().map(|part| signed(part, holds)).collect()
        }
    }
}

/// The lemma that a chain of equivalences is the conjunction of its links.
fn links(members: &[Formula]) -> &'static str {
    if members.len() == 2 { "iff_iff_implies_and_implies" } else { "chain" }
}

impl<'a> Translator<'_, 'a, '_> {
    fn compound(&self, id: StepId) -> (Signed<'a>, Rc<Bindings<'a>>) {
        self.fact_of(id).compound().expect(CHECKED)
    }

    pub(super) fn part(&mut self, of: StepId, index: usize) -> Exportable<String> {
        let whole = self.cite(of);
        if let Content::All(entries) = &self.fact_of(of).content {
            return Ok(projected(CONJUNCT, index, entries.len() + 1, &whole));
        }
        let (place, at) = self.compound(of);
        let parts = parts(place);
        let (rules, whole) = match place.formula() {
            Some(Formula::And(_)) => (CONJUNCT, whole),
            Some(Formula::Or(_)) => (["not_left", "not_right"], whole),
            Some(Formula::Equivalent(members)) => {
                (CONJUNCT, format!("(Iff.mp {} {whole})", links(members)))
            }
            _ => (["premise", "not_conclusion"], whole),
        };
        self.convert(parts[index], &at, projected(rules, index, parts.len(), &whole), true)
    }

    /// A contradiction from a disjunction, and the proof of the opposite fact of each part.
    pub(super) fn refute(&mut self, of: StepId, opposites: Vec<String>) -> Exportable<String> {
        let whole = self.cite(of);
        let Some((place, at)) = self.fact_of(of).compound() else {
            let entries = opposites.into_iter().chain(["True.intro".to_owned()]);
            return Ok(format!("{whole} {}", nested("And.intro", entries)));
        };
        let opposites = parts(place).into_iter().zip(opposites);
        let opposites: Vec<_> = opposites
            .map(|(part, proof)| self.convert(part.opposite(), &at, proof, false))
            .try_collect()?;
        Ok(match place.formula() {
            Some(Formula::And(parts)) if parts.is_empty() => format!("{whole} True.intro"),
            Some(Formula::Or(parts)) if parts.is_empty() => whole,
            Some(Formula::And(_)) => format!("{whole} {}", nested("And.intro", opposites)),
            Some(Formula::Or(_)) => format!("absurd {whole} {}", nested("not_or_intro", opposites)),
            Some(Formula::Equivalent(members)) => {
                format!("{whole} (Iff.mpr {} {})", links(members), nested("And.intro", opposites))
            }
            _ => format!("absurd ({whole} {}) {}", opposites[0], opposites[1]),
        })
    }

    /// The binder and the body of the quantifier that a step states, and bindings for its variables.
    fn quantifier(&self, of: StepId) -> (&'a Binder, Signed<'a>, Bindings<'a>) {
        let (place, at) = self.compound(of);
        let Some(Formula::Forall(binder, body) | Formula::Exists(binder, body)) = place.formula()
        else {
            unreachable!("{CHECKED}");
        };
        (binder, signed(body, place.holds), Bindings::inside(at))
    }

    pub(super) fn instance(
        &mut self,
        of: StepId,
        objects: &[String],
        values: &[Polynomial],
    ) -> Exportable<String> {
        let ((binder, body, mut at), vocabulary) = (self.quantifier(of), &self.alphabet.vocabulary);
        for (&id, name) in binder.objects.iter().zip(objects) {
            let summands = vocabulary.object_value(name).expect(CHECKED);
            self.features.extend((summands.len() > 1).then_some(Feature::DirectSums));
            at.objects.insert(id, summands);
        }
        let mut values = values.iter();
        for &id in &binder.variables {
            let shape = at.shape(at.statement.variable(id).sort, &mut Fuel::full()).expect(CHECKED);
            let value = |&sort: &Sort| {
                vocabulary.value(values.next().expect(CHECKED), sort, false).expect(CHECKED)
            };
            at.variables.insert(id, shape.map(value));
        }
        let symbols = self.alphabet.symbols(&at);
        let objects = binder.objects.iter().map(|id| &*symbols.objects[id.0 as usize]);
        let arguments = objects.chain(binder.variables.iter().map(|&id| symbols.variable(id)));
        let rule = if body.holds { "" } else { "no_witness " };
        let proof =
            arguments.fold(self.cite(of), |proof, argument| format!("({rule}{proof} {argument})"));
        self.convert(body, &at, proof, true)
    }

    pub(super) fn choose(
        &mut self,
        step: StepId,
        of: StepId,
        objects: &[String],
        names: &[String],
    ) -> Exportable<String> {
        let (binder, body, mut at) = self.quantifier(of);
        let (rule, sign) = if body.holds { ("witness", '∃') } else { ("exception", '∀') };
        let (mut rest, mut proof) = (binder.clone(), self.cite(of));
        let (mut objects, mut names) = (objects.iter(), names.iter());
        for count in 0..binder.objects.len() + binder.variables.len() {
            let mut first = Binder::default();
            match rest.objects.is_empty() {
                false => first.objects.push(rest.objects.remove(0)),
                true => first.variables.push(rest.variables.remove(0)),
            }
            let property = self.print(&at, |printer| {
                let (first, rest) =
                    (printer.groups(&first).concat(), printer.quantifier(sign, &rest));
                format!(
                    "fun ({first}) => {rest}{}",
                    printer.formula(body.formula().expect("it is no link"))
                )
            });
            let vocabulary = &self.alphabet.vocabulary;
            let mut name = format!("w{step}_{count}");
            if let [id] = first.objects[..] {
                let object = vocabulary.object(objects.next().expect(CHECKED)).expect(CHECKED);
                at.objects.insert(id, vec![object]);
                name = format!("U{}", object.0);
            } else {
                let (id, sort) =
                    (first.variables[0], at.statement.variable(first.variables[0]).sort);
                let entry = |_: &Sort| {
                    vocabulary
                        .sum(vocabulary.operator(names.next().expect(CHECKED)).expect(CHECKED))
                };
                let matrix = at.shape(sort, &mut Fuel::full()).expect(CHECKED).map(entry);
                self.alphabet.introduce(&name, Entries::new(&matrix, sort, &at));
                at.variables.insert(id, matrix);
            }
            self.alphabet.declarations +=
                &format!("  refine {rule} ({property}) fun {name} c{step}_{count} => ?_\n");
            proof = format!("(c{step}_{count} {proof})");
        }
        self.convert(body, &at, proof, true)
    }

    pub(super) fn equivalence(
        &mut self,
        of: StepId,
        implications: &[Implication],
    ) -> Exportable<String> {
        let (place, at) = self.compound(of);
        let members = place.chain().expect(CHECKED);
        let mut text = String::new();
        for (index, implication) in implications.iter().enumerate() {
            let Implication { from, to, suppositions, contradiction } = implication;
            let claim =
                self.print(&at, |printer| printer.implication(&members[*from], &members[*to]));
            text += &format!(
                "have i{index} : {claim} := fun m => Classical.byContradiction fun n => ("
            );
            for &id in suppositions {
                let Step::SupposeMember { index: member, holds, .. } =
                    self.verified.proof().steps[id]
                else {
                    unreachable!("{CHECKED}");
                };
                let proof = if holds {
                    along(&implications[..index], *from, member)
                } else {
                    "n".to_owned()
                };
                text += &format!(
                    "have h{id} : P{id} := {}; ",
                    self.convert(signed(&members[member], holds), &at, proof, true)?
                );
            }
            text += &format!("{}); ", self.cite(*contradiction));
        }
        let all = (0..members.len()).circular_tuple_windows();
        let all = all.map(|(from, to)| format!("(fun m => {})", along(implications, from, to)));
        Ok(format!(
            "({text}{} (Iff.mpr {} {}))",
            self.cite(of),
            links(members),
            nested("And.intro", all)
        ))
    }
}

/// The proof of member `to` from the proof `m` of member `from`, by the fewest implications.
fn along(implications: &[Implication], from: usize, to: usize) -> String {
    let (mut reached, mut pending) = (vec![from], VecDeque::from([(from, "m".to_owned())]));
    loop {
        let (member, proof) = pending.pop_front().expect(CHECKED);
        if member == to {
            return proof;
        }
        for (index, next) in implications.iter().enumerate().filter(|(_, one)| one.from == member) {
            if !reached.contains(&next.to) {
                reached.push(next.to);
                pending.push_back((next.to, format!("(i{index} {proof})")));
            }
        }
    }
}
