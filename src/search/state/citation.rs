//! Instances of the admitted facts and of the library's lemmas.
//!
//! Each is a closed formula `forall ... . body`. Its objects may stand for direct sums, and then its
//! body is read entry by entry.

use std::sync::{Arc, LazyLock, Mutex};

use itertools::Itertools;
use kernel::proof::Step;
use kernel::statement::{Binder, Formula, Object as Declared, ObjectId, Signed, Statement};
use rustc_hash::FxHashMap;

use super::{AttemptState, Fact, Ideal, Scope};
use crate::algebra::Object;
use crate::clauses::Sorts;
use crate::search::alphabet::{Matrix, UNIT};
use crate::search::proof::Entry;
use crate::statement::facts;

/// The sorts of a fact, for each list of the numbers of summands that its objects have had.
type Splits = FxHashMap<(&'static str, Vec<usize>), &'static Sorts<'static>>;

static SPLITS: LazyLock<Mutex<Splits>> = LazyLock::new(Mutex::default);

/// The leading quantifiers of a closed statement, each with its body.
fn quantifiers(statement: &Statement) -> impl Iterator<Item = (&Binder, &Formula)> {
    fn open(formula: &Formula) -> Option<(&Binder, &Formula)> {
        match formula {
            Formula::Forall(binder, body) => Some((binder, body)),
            _ => None,
        }
    }
    std::iter::successors(open(&statement.conclusion), |(_, body)| open(body))
}

/// All that the leading quantifiers bind. Only the first of them binds objects.
fn binder(statement: &Statement) -> Binder {
    Binder {
        objects: quantifiers(statement).flat_map(|(own, _)| own.objects.clone()).collect(),
        variables: quantifiers(statement).flat_map(|(own, _)| own.variables.clone()).collect(),
    }
}

/// The fact entry by entry, with each of its objects a sum of `counts` new ones. There are few such
/// statements, and they are kept for good.
fn split(
    name: &'static str,
    fact: &Statement,
    counts: Vec<usize>,
) -> Option<&'static Sorts<'static>> {
    let mut splits = SPLITS.lock().unwrap_or_else(|poison| poison.into_inner());
    if let Some(known) = splits.get(&(name, counts.clone())) {
        return Some(known);
    }
    let mut statement = fact.clone();
    if let Formula::Forall(binder, _) = &mut statement.conclusion {
        for (id, &count) in std::mem::take(&mut binder.objects).into_iter().zip(&counts) {
            if count > 1 {
                let first = statement.objects.len() as u32;
                let summand = Declared::clone(&statement.objects[id.0 as usize]);
                statement.objects.extend(vec![summand; count]);
                statement.objects[id.0 as usize].summands =
                    (first..).take(count).map(ObjectId).collect();
                binder.objects.extend(&statement.objects[id.0 as usize].summands);
            } else {
                binder.objects.push(id);
            }
        }
    }
    let statement: &'static Statement =
        Box::leak(Box::new(statement.entrywise().ok()?.statement.into_owned()));
    let sorts = &*Box::leak(Box::new(Sorts::infer(statement, &[], true)));
    splits.insert((name, counts), sorts);
    Some(sorts)
}

/// The sorts of a lemma as it stands.
pub fn sorts_of_lemma(lemma: &'static facts::Derived) -> &'static Sorts<'static> {
    let counts = vec![1; binder(&lemma.claim).objects.len()];
    split(&lemma.claim.name, &lemma.claim, counts).expect("a lemma is small")
}

impl<'a> AttemptState<'a> {
    /// The closed statement of a fact or a lemma, and its entry, if a proof of the theorem may cite it.
    fn citable(&self, name: &'static str) -> Option<(&'static Statement, Entry)> {
        if let Some(fact) = facts::find(name) {
            let step = Step::Fact { name: name.to_owned() };
            return fact
                .applies_to(self.statement)
                .then_some((&fact.statement, Entry::Plain(step)));
        }
        let lemma = facts::lemma(name, self.statement, self.library_end)?;
        Some((&lemma.claim, Entry::Lemma(lemma)))
    }

    /// Logs the instance of a fact or a lemma at `values`, which fix its objects too. Fails if it does
    /// not apply to the theorem, or if the checker would refuse a value.
    pub fn citation(
        &mut self,
        ideal: &Ideal,
        name: &'static str,
        values: &[Matrix],
    ) -> Option<Fact<'a>> {
        let (fact, entry) = self.citable(name)?;
        let whole = binder(fact);
        let sorts = whole.variables.iter().map(|&id| fact.variable(id).sort).zip_eq(values);
        let ends = sorts
            .flat_map(|(sort, value)| [(sort.source, &value.columns), (sort.target, &value.rows)])
            .collect_vec();
        let summands = |object: ObjectId| match object {
            ObjectId::UNIT => vec![UNIT],
            _ => ends.iter().find(|(own, _)| *own == object).expect("a variable has it").1.clone(),
        };
        assert!(
            ends.iter().all(|(object, own)| summands(*object) == **own),
            "the values of `{name}` fit"
        );
        let objects: Vec<Vec<Object>> =
            whole.objects.iter().map(|&object| summands(object)).collect();
        let counts = objects.iter().map(Vec::len).collect_vec();
        let is_barred = |own: &Vec<Object>| {
            own.is_empty()
                || own.len() > 1 && !self.statement.has_sums()
                || ideal.has_scalars() && own.contains(&UNIT) && !self.statement.has_field()
        };
        if objects.iter().any(is_barred) {
            return None;
        }
        let sorts = split(name, fact, counts)?;
        let own = binder(sorts.statement());
        let mut scope = Scope { cited: Some(sorts), ..Scope::default() };
        let classes =
            own.objects.iter().chain([&ObjectId::UNIT]).map(|&object| sorts.class(object));
        scope.objects.extend(classes.zip(objects.concat().into_iter().chain([UNIT])));
        let entries = values.iter().flat_map(|value| &value.entries).cloned().collect_vec();
        for (&id, entry) in own.variables.iter().zip_eq(&entries) {
            if !ideal.admits(entry, self.variable_sort(id, &scope), self.is_natural(id, &scope)) {
                return None;
            }
            scope.values.insert(id, entry.clone());
        }
        let mut entry = *self.cited.entry(name).or_insert_with(|| self.log.push(entry));
        let mut formula = &sorts.statement().conclusion;
        let (mut objects, mut entries) = (objects.into_iter(), entries.into_iter());
        for (binder, body) in quantifiers(sorts.statement()) {
            let bases = |own: Vec<Object>| {
                own.into_iter().map(|object| ideal.alphabet.base(object)).collect()
            };
            let (objects, values) = (
                objects.by_ref().map(bases).collect(),
                entries.by_ref().take(binder.variables.len()).collect(),
            );
            entry =
                self.log.push(Entry::Instance(entry, objects, values, Arc::clone(&ideal.alphabet)));
            formula = body;
        }
        Some(Fact {
            entry,
            formula: Signed::asserted(formula),
            scope: Arc::new(scope),
            is_goal: false,
            size: 0,
        })
    }
}
