//! Derives a lemma, as a later statement has it, from the lemma's own theorem.

use itertools::Itertools;
use kernel::statement::{
    Formula, FunctionId, Lemma, Object, ObjectId, Origin, Renaming, Statement, Term, VariableId,
};

use super::congruence::{SAME, equivalence};
use super::matching::Match;
use super::notation::CATEGORY;
use super::proof::Translator;
use super::syntax::{CONJUNCT, projected};
use super::{Exportable, Exported};

/// Puts the counterparts in for the symbols of a lemma.
struct Restating<'l>(&'l Lemma);

impl Renaming for Restating<'_> {
    fn object(&mut self, id: ObjectId) -> ObjectId {
        self.0.counterparts.objects[&id]
    }

    fn variable(&mut self, id: VariableId) -> VariableId {
        self.0.counterparts.variables[&id]
    }

    fn function(&mut self, id: FunctionId) -> FunctionId {
        self.0.counterparts.functions[&id]
    }
}

/// The values of the lemma's parameters, if its assumptions are those of `statement` at these.
fn values<'s>(
    lemma: &Lemma,
    general: &'s Statement,
    statement: &'s Statement,
) -> Option<Match<'s>> {
    let (counterparts, mut found) = (&lemma.counterparts, Match::new(general, statement));
    let mut objects = counterparts.objects.iter().filter(|(id, _)| **id != ObjectId::UNIT);
    let mut assumptions = (general.hypotheses.iter().zip(&statement.hypotheses))
        .filter(|(own, _)| !matches!(own.origin, Origin::Existence(_)));
    let fits = objects.all(|(&own, &other)| found.object(own, other))
        && counterparts.functions.iter().all(|(&own, &other)| found.function(own, other))
        && counterparts
            .variables
            .iter()
            .all(|(&own, &other)| found.variable(own, &Term::Variable(other)))
        && assumptions.all(|(own, other)| found.formula(&own.formula, &other.formula));
    let nests_right = |object: &Object| {
        object
            .summands
            .iter()
            .rev()
            .skip(1)
            .all(|id| found.objects.get(id).is_none_or(|value| value.len() == 1))
    };
    (fits && general.objects.iter().all(nests_right)).then_some(found)
}

impl Translator<'_, '_, '_> {
    /// A proof of the formula of a lemma.
    pub(super) fn lemma(&mut self, lemma: &Lemma) -> Exportable<String> {
        let (name, counterparts) = (&lemma.name, &lemma.counterparts);
        let exported = self.earlier.iter().find(|one| one.statement.name == *name);
        let Exported { statement: general, proof, features, facts, .. } = exported
            .ok_or_else(|| format!("its proof uses the lemma {name}, which is left out"))?;
        let unfit = || {
            format!("its proof uses the lemma {name} in a form that Lean would have to rearrange")
        };
        let found = values(lemma, general, self.statement).ok_or_else(unfit)?;
        self.features.extend(features);

        let at = self.parameters.clone();
        let (binders, mut words) = self.print(&at, |printer| {
            let mut words = vec![proof.clone(), CATEGORY.to_owned()];
            let object =
                |id| found.objects.get(id).map_or("U0".to_owned(), |value| printer.sum(value));
            words.extend(general.parameters.objects.iter().map(object));
            words.extend(
                counterparts
                    .functions
                    .values()
                    .map(|id| printer.symbols.functions[id.0 as usize].clone()),
            );
            let variable = |id| printer.symbols.variable(counterparts.variables[id]).to_owned();
            words.extend(general.parameters.variables.iter().map(variable));
            (printer.groups(&counterparts.binder), words)
        });
        for (index, hypothesis) in general.hypotheses.iter().enumerate() {
            let premise = counterparts.premises.iter().position(|&own| own == index);
            words.push(match (premise, &hypothesis.origin) {
                (Some(at), _) => projected(CONJUNCT, at, counterparts.premises.len(), "premises"),
                (None, Origin::Existence(id)) => {
                    let inverse = counterparts.variables[id];
                    self.existence(lemma, &hypothesis.formula, inverse, &found).ok_or_else(unfit)?
                }
                _ => format!("a{index}"),
            });
        }
        words.extend(facts.iter().map(|fact| self.fact(fact)));

        let mut binders = binders.iter().map(|group| format!("({group})")).collect_vec();
        binders.extend((!counterparts.premises.is_empty()).then(|| "premises".to_owned()));
        let function = if binders.is_empty() {
            String::new()
        } else {
            format!("fun {} => ", binders.join(" "))
        };
        let formula = self.print(&at, |printer| printer.formula(&lemma.formula));
        Ok(self.have(format!("({function}{} : {formula})", words.join(" "))))
    }

    /// Proves what the lemma assumes of an inverse that the statement has too. Their arguments may be
    /// the same only when multiplied out.
    fn existence(
        &mut self,
        lemma: &Lemma,
        wanted: &Formula,
        inverse: VariableId,
        found: &Match,
    ) -> Option<String> {
        let (statement, at) = (self.statement, self.parameters.clone());
        let mut hypotheses = statement.hypotheses.iter();
        let (index, own) =
            hypotheses.find_position(|one| one.origin == Origin::Existence(inverse))?;
        let mut is_restated = true;
        let proof = equivalence(&own.formula, wanted, &mut |own, wanted| {
            if found.clone().formula(wanted, own) {
                return Some(SAME.to_owned());
            }
            let is_known = |part: &Term| match part {
                Term::Zero(sort) => [sort.source, sort.target]
                    .iter()
                    .all(|id| lemma.counterparts.objects.contains_key(id)),
                Term::Identity(id) => lemma.counterparts.objects.contains_key(id),
                _ => !matches!(part, Term::Block(_)),
            };
            is_restated &= own.binder().is_none();
            let (Formula::Equal(a, b), Formula::Equal(c, d), true) = (own, wanted, is_restated)
            else {
                return None;
            };
            (!wanted.any_side(&|side| side.any(&|part| !is_known(part)))).then_some(())?;
            let (c, d) = (Restating(lemma).term(c), Restating(lemma).term(d));
            let (this, that) = (self.equation(a, b, &at).ok()?, self.equation(&c, &d, &at).ok()?);
            Some(format!("(Iff.trans {this} (Iff.symm {that}))"))
        })?;
        Some(format!("(convert a{index} {proof})"))
    }
}
