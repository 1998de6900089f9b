//! Carries an earlier lemma over to a later statement.
//!
//! The lemma holds for all values of its parameters that meet its hypotheses. Whatever its
//! assumptions mention is set to its counterpart, which makes them assumptions of the later
//! statement. Every parameter without a counterpart is quantified, and the existence of a
//! quantified `some` term becomes a premise. If the sorts do not allow this, the lemma is left out.

use kernel::proof::sum::Sum;
use kernel::statement::{
    Binder, Call, Counterparts, Formula, FunctionId, Lemma, ObjectId, Origin, Renaming, Sort,
    Statement, Term, VariableId,
};
use rustc_hash::FxHashMap;

use super::close::Provenance;
use super::limits::Budget;
use super::naming::Builder;
use super::polynomial::Alphabet;
use super::scope::DefinitionId;
use crate::syntax::{Fault, Span};

/// The record of a lemma that is needed to carry it over to later statements.
pub struct Stated {
    /// The lemma's index among the statements of the document.
    pub position: usize,
    pub provenance: Provenance,
    /// How many of the lemma's `some` terms come from the assumptions.
    pub assumed_choices: usize,
    /// The work of carrying it over, in symbols.
    pub size: usize,
}

/// A `some` definition and its arguments.
type Key = (DefinitionId, Vec<(Sum, Sort)>);

/// The symbols of the later statement that a lemma's symbols may be mapped to.
struct Target<'a> {
    provenance: &'a Provenance,
    named_objects: FxHashMap<String, ObjectId>,
    alphabet: Alphabet,
    choices: FxHashMap<Key, VariableId>,
}

impl Target<'_> {
    fn key(
        &mut self,
        id: DefinitionId,
        arguments: &[Term],
        statement: &Statement,
        budget: &mut Budget,
    ) -> Option<Key> {
        let parts = arguments
            .iter()
            .map(|term| Some((self.alphabet.expand(term, budget).ok()?, statement.sort_of(term))));
        Some((id, parts.collect::<Option<_>>()?))
    }
}

/// Restates each applicable one of `lemmas`, and adds it to the statement in `builder`.
pub fn add_lemmas(
    builder: &mut Builder,
    provenance: &Provenance,
    lemmas: &[Stated],
    statements: &[Statement],
    budget: &mut Budget,
    span: Span,
) -> Result<(), Fault> {
    if lemmas.is_empty() {
        return Ok(());
    }
    let statement = &builder.statement;
    let named = statement.parameters.objects.iter().filter(|&&id| statement.object(id).named);
    let mut target = Target {
        provenance,
        named_objects: named.map(|&id| (statement.object(id).name.clone(), id)).collect(),
        alphabet: Alphabet::default(),
        choices: FxHashMap::default(),
    };
    for &(definition, variable) in &provenance.choices {
        if let Some(key) = target.key(definition, arguments(statement, variable), statement, budget)
        {
            target.choices.insert(key, variable);
        }
    }
    for stated in lemmas {
        budget.spend(stated.size, span)?;
        let lemma = &statements[stated.position];
        let mut transfer = Transfer {
            lemma,
            builder,
            objects: FxHashMap::from_iter([(ObjectId::UNIT, ObjectId::UNIT)]),
            variables: FxHashMap::default(),
            functions: FxHashMap::default(),
            binder: Binder::default(),
        };
        if transfer.match_vocabulary(stated, &target).is_some() {
            transfer.share_choices(stated, &mut target, budget);
            let restated = transfer.quantify(stated);
            builder.statement.structure.include(lemma.structure);
            builder.statement.lemmas.push(restated);
        }
    }
    Ok(())
}

fn arguments(statement: &Statement, choice: VariableId) -> &[Term] {
    statement.variable(choice).call.as_ref().map_or(&[], |call| &call.arguments)
}

/// The map from one lemma's symbols to the later statement's.
struct Transfer<'a, 'b> {
    lemma: &'a Statement,
    builder: &'a mut Builder<'b>,
    objects: FxHashMap<ObjectId, ObjectId>,
    variables: FxHashMap<VariableId, VariableId>,
    functions: FxHashMap<FunctionId, FunctionId>,
    /// The lemma's parameters that have no counterpart.
    binder: Binder,
}

impl Transfer<'_, '_> {
    fn match_vocabulary(&mut self, stated: &Stated, target: &Target) -> Option<()> {
        let lemma = self.lemma;
        let own = &self.builder.statement;
        own.structure.under(own.theory).includes(lemma.structure).then_some(())?;

        for &id in lemma.parameters.objects.iter().filter(|&&id| lemma.object(id).named) {
            self.objects.extend(
                target.named_objects.get(&lemma.object(id).name).map(|&object| (id, object)),
            );
        }
        for (signature, &id) in &stated.provenance.functions {
            let counterpart = *target.provenance.functions.get(signature)?;
            let (from, to) =
                (lemma.function(id), self.builder.statement.function(counterpart).clone());
            for (&from, to) in
                from.arguments.iter().zip(to.arguments).chain([(&from.result, to.result)])
            {
                self.match_sort(from, to)?;
            }
            self.functions.insert(id, counterpart);
        }
        for (given, &id) in &stated.provenance.givens {
            if let Some(&counterpart) = target.provenance.givens.get(given) {
                self.match_variable(id, counterpart)?;
            }
        }
        let assumed = &stated.provenance.choices[..stated.assumed_choices];
        for (&(_, id), &(_, counterpart)) in assumed.iter().zip(&target.provenance.choices) {
            self.match_variable(id, counterpart)?;
            for (at, argument) in arguments(lemma, id).iter().enumerate() {
                let statement = &self.builder.statement;
                self.match_sort(
                    lemma.sort_of(argument),
                    statement.sort_of(&arguments(statement, counterpart)[at]),
                )?;
            }
        }
        Some(())
    }

    /// Extends the map of objects so that it takes `from` to `to`. It changes nothing if that fails.
    fn match_sort(&mut self, from: Sort, to: Sort) -> Option<()> {
        let mut pairs = Vec::new();
        for (from, to) in [(from.source, to.source), (from.target, to.target)] {
            let (these, those) = (self.lemma.summands(from), self.builder.statement.summands(to));
            // An open object of the lemma may stand for a direct sum.
            match these.len() {
                1 => pairs.push((from, to)),
                length => {
                    pairs.extend((length == those.len()).then(|| these.into_iter().zip(those))?)
                }
            }
        }
        let fits = |&(from, to): &(ObjectId, ObjectId)| {
            self.objects.get(&from).is_none_or(|&known| known == to)
                && pairs.iter().all(|other| other.0 != from || other.1 == to)
        };
        pairs.iter().all(fits).then(|| self.objects.extend(pairs))
    }

    fn match_variable(&mut self, id: VariableId, counterpart: VariableId) -> Option<()> {
        self.match_sort(
            self.lemma.variable(id).sort,
            self.builder.statement.variable(counterpart).sort,
        )?;
        (*self.variables.entry(id).or_insert(counterpart) == counterpart).then_some(())
    }

    /// Maps each of the lemma's own `some` terms to an equal one of the statement, where there is one.
    fn share_choices(&mut self, stated: &Stated, target: &mut Target, budget: &mut Budget) {
        for &(definition, id) in &stated.provenance.choices[stated.assumed_choices..] {
            let written = arguments(self.lemma, id);
            if self.variables.contains_key(&id) || !written.iter().all(|term| self.is_matched(term))
            {
                continue;
            }
            let written = self.terms(written);
            let key = target.key(definition, &written, &self.builder.statement, budget);
            if let Some(&counterpart) = key.and_then(|key| target.choices.get(&key)) {
                // If the sorts differ, the term stays unmatched and is quantified later.
                let _ = self.match_variable(id, counterpart);
            }
        }
    }

    fn is_matched(&self, term: &Term) -> bool {
        let has =
            |object| self.lemma.summands(object).iter().all(|one| self.objects.contains_key(one));
        match term {
            Term::Variable(id) => self.variables.contains_key(id),
            Term::Zero(sort) => has(sort.source) && has(sort.target),
            Term::Identity(object) | Term::Dimension(object) => has(*object),
            _ => term.parts().iter().all(|part| self.is_matched(part)),
        }
    }

    fn quantify(mut self, stated: &Stated) -> Lemma {
        let lemma = self.lemma;
        let is_open = |id: &VariableId| !self.variables.contains_key(id);
        let open: Vec<_> = lemma.parameters.variables.iter().copied().filter(is_open).collect();
        // The hypotheses of existence come last.
        let existence =
            lemma.hypotheses.iter().enumerate().rev().map_while(|(at, one)| match &one.origin {
                Origin::Existence(id) => Some((id, at)),
                _ => None,
            });
        // A shared `some` term keeps its premise if its definition contains other `some` terms,
        // since those need not be shared.
        let mut kept: Vec<_> = existence
            .filter(|(id, _)| is_open(id) || stated.provenance.compound.contains(id))
            .map(|(_, at)| at)
            .collect();
        kept.reverse();

        self.binder.variables = self.copy_variables(&open);
        let mut premises: Vec<_> =
            kept.iter().map(|&at| self.formula(&lemma.hypotheses[at].formula)).collect();
        let conclusion = self.formula(&lemma.conclusion);
        self.builder.release(&self.binder.variables);
        let body = match premises.len() {
            0 => conclusion,
            1 => Formula::Implies(Box::new(premises.swap_remove(0)), Box::new(conclusion)),
            _ => Formula::Implies(Box::new(Formula::And(premises)), Box::new(conclusion)),
        };
        let formula = match self.binder == Binder::default() {
            true => body,
            false => Formula::Forall(self.binder.clone(), Box::new(body)),
        };
        let counterparts = Counterparts {
            objects: self.objects.into_iter().collect(),
            variables: self.variables.into_iter().collect(),
            functions: self.functions.into_iter().collect(),
            binder: self.binder,
            premises: kept,
        };
        Lemma { name: lemma.name.clone(), formula, counterparts }
    }

    fn copy_variables(&mut self, ids: &[VariableId]) -> Vec<VariableId> {
        let copies = ids.iter().map(|&id| {
            let variable = self.lemma.variable(id);
            let sort = self.sort(variable.sort);
            let copy = self.builder.add_variable(&variable.name, sort, variable.is_natural);
            self.variables.insert(id, copy);
            copy
        });
        copies.collect()
    }

    fn formula(&mut self, formula: &Formula) -> Formula {
        match formula {
            Formula::Equal(left, right) => Formula::Equal(self.term(left), self.term(right)),
            Formula::AtLeast(left, right) => Formula::AtLeast(self.term(left), self.term(right)),
            Formula::Not(inner) => Formula::Not(Box::new(self.formula(inner))),
            Formula::And(parts) => Formula::And(self.formulas(parts)),
            Formula::Or(parts) => Formula::Or(self.formulas(parts)),
            Formula::Equivalent(parts) => Formula::Equivalent(self.formulas(parts)),
            Formula::Implies(premise, conclusion) => Formula::Implies(
                Box::new(self.formula(premise)),
                Box::new(self.formula(conclusion)),
            ),
            Formula::Forall(binder, body) => self.quantified(Formula::Forall, binder, body),
            Formula::Exists(binder, body) => self.quantified(Formula::Exists, binder, body),
            Formula::Defined(call, body) => {
                let call = Call {
                    name: call.name.clone(),
                    arguments: self.terms(&call.arguments),
                    from_prelude: call.from_prelude,
                };
                let body = self.formula(body);
                self.builder.defined(call, body)
            }
        }
    }

    fn formulas(&mut self, formulas: &[Formula]) -> Vec<Formula> {
        formulas.iter().map(|formula| self.formula(formula)).collect()
    }

    fn quantified(
        &mut self,
        quantifier: fn(Binder, Box<Formula>) -> Formula,
        binder: &Binder,
        body: &Formula,
    ) -> Formula {
        let objects: Vec<_> =
            binder.objects.iter().map(|_| self.builder.add_object(None)).collect();
        self.objects.extend(binder.objects.iter().copied().zip(objects.iter().copied()));
        let variables = self.copy_variables(&binder.variables);
        let body = Box::new(self.formula(body));
        self.builder.release(&variables);
        quantifier(Binder { objects, variables }, body)
    }
}

impl Renaming for Transfer<'_, '_> {
    /// An object without a counterpart is one that no assumption mentions, so it is quantified.
    fn object(&mut self, id: ObjectId) -> ObjectId {
        if let summands @ [_, ..] = &self.lemma.object(id).summands[..] {
            let images: Vec<_> = summands.iter().map(|&summand| self.object(summand)).collect();
            let summands =
                images.into_iter().flat_map(|image| self.builder.statement.summands(image));
            return self.builder.sum(summands.collect());
        }
        *self.objects.entry(id).or_insert_with(|| {
            let object = self.builder.add_object(None);
            self.binder.objects.push(object);
            object
        })
    }

    /// Only the index of a series has no counterpart yet.
    fn variable(&mut self, id: VariableId) -> VariableId {
        if !self.variables.contains_key(&id) {
            let index = self.copy_variables(&[id]);
            self.builder.release(&index);
        }
        self.variables[&id]
    }

    fn function(&mut self, id: FunctionId) -> FunctionId {
        self.functions[&id]
    }
}
