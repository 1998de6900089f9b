//! Reads the items of a file in order, and makes a statement of each theorem and question.
//!
//! The assumptions are expanded once. Each theorem goes on from a copy of that state, so
//! that it changes nothing for the theorems after it.

use std::sync::Arc;

use itertools::Itertools;
use kernel::statement::{Formula, Involution, Origin, Statement};
use rustc_hash::FxHashMap;

use super::close::Closer;
use super::expand::Expander;
use super::files::{Files, Loader, is_theory};
use super::guess::Guess;
use super::lemma::{Stated, add_lemmas};
use super::limits::{self, Budget};
use super::question::{Query, Question};
use super::remarks::Remarks;
use super::resolve::Resolver;
use super::scope::{
    Definition, DefinitionId, FormulaExpr, FormulaKind, GivenId, Meaning, Scope, Signature,
    SignatureId,
};
use super::state::{Draft, State};
use super::{Definitions, ReadError, polynomial, spelling};
use crate::syntax::tree::{Item, NodeId, Quantifier, Tree};
use crate::syntax::{self, Fault, FileId, Parsed, Sources, Span};

/// More warnings than this would bury the verdict.
const MOST_WARNINGS: usize = 10;

/// The theorems and questions of a file.
#[derive(Clone, Debug, Default)]
pub struct Document {
    /// The theorems and lemmas, in the order of the file.
    pub statements: Vec<Statement>,
    /// The remarks on each statement, in the same order.
    pub remarks: Vec<Remarks>,
    pub questions: Vec<Question>,
    /// The first few possible misreadings in the whole file.
    pub warnings: Vec<ReadError>,
    pub definitions: Arc<Definitions>,
}

impl Document {
    pub fn is_empty(&self) -> bool {
        self.statements.is_empty() && self.questions.is_empty()
    }
}

/// Reads the text of the file called `name`.
pub fn read(name: &str, text: &str, loader: &dyn Loader) -> Result<Document, ReadError> {
    read_as(name, text, loader, &Guess::default())
}

/// Reads a file in which some undeclared names are scalars or vectors.
pub(super) fn read_as(
    name: &str,
    text: &str,
    loader: &dyn Loader,
    guess: &Guess,
) -> Result<Document, ReadError> {
    let mut reader = Reader::new(loader);
    reader.scope.guess = guess.clone();
    reader.remarks.text = text.into();
    if let Err(mut fault) = reader.root(name, text) {
        let scalars = reader.scope.may_be_scalars.iter().unique().cloned().collect();
        let other = Guess { scalars, ..Guess::default() };
        if *guess == Guess::default() && other != *guess && other.read(text).is_some() {
            fault = fault.help(other.advice());
        }
        return Err(ReadError::new(fault, &reader.sources));
    }
    let names = (1..)
        .map(|number| format!("question_{number}"))
        .filter(|name| !reader.theorems.contains_key(name));
    for (question, name) in reader.document.questions.iter_mut().zip(names) {
        question.statement.name = name;
    }
    let definitions = Arc::new(Definitions { sources: reader.sources, scope: reader.scope });
    Ok(Document { definitions, ..reader.document })
}

/// All `given` operators and assumptions of a file, with the conclusion `true`.
pub fn read_assumptions(
    name: &str,
    text: &str,
    loader: &dyn Loader,
) -> Result<Statement, ReadError> {
    let mut reader = Reader::new(loader);
    let asked = reader
        .root(name, text)
        .and_then(|start| reader.ask(Query::Eliminate(Vec::new()), None, start));
    let statement = asked.map_err(|fault| ReadError::new(fault, &reader.sources))?.statement;
    Ok(Statement { name: "assumptions".to_owned(), lemmas: Vec::new(), ..statement })
}

/// The state of reading a file: all that the items so far have declared, assumed and asked.
pub(super) struct Reader<'a> {
    pub files: Files<'a>,
    pub sources: Sources,
    pub scope: Scope,
    pub budget: Budget,
    pub state: State,
    pub assumptions: Vec<(Origin, Draft)>,
    pub lemmas: Vec<Stated>,
    pub document: Document,
    theorems: FxHashMap<String, Span>,
    /// The remarks that apply to all later theorems, followed by those on the item being read.
    pub remarks: Remarks,
}

impl<'a> Reader<'a> {
    fn new(loader: &'a dyn Loader) -> Self {
        Self {
            files: Files::new(loader),
            sources: Sources::default(),
            scope: Scope::default(),
            budget: Budget::default(),
            state: State::default(),
            assumptions: Vec::new(),
            lemmas: Vec::new(),
            document: Document::default(),
            theorems: FxHashMap::default(),
            remarks: Remarks::default(),
        }
    }

    pub fn items(&mut self, file: FileId) -> Result<(), Fault> {
        let Parsed { tree, items, has_only_daggers } = syntax::parse(&self.sources, file)?;
        self.remarks.has_only_daggers |= has_only_daggers;
        let count =
            |wanted: fn(&Item) -> bool| items.iter().filter(|(item, _)| wanted(item)).count();
        let mut theorems = count(|item| matches!(item, Item::Theorem { .. }));
        let declares = count(|item| !matches!(item, Item::With(_) | Item::UseTheory(_))) > 1;
        let last = items.len().saturating_sub(1);
        for (at, (item, doubts)) in items.into_iter().enumerate() {
            if let Item::Theorem { name, .. } = item {
                // Each remaining theorem will copy the assumptions and lemmas, so check the budget now.
                let each =
                    self.state.size + self.lemmas.iter().map(|lemma| lemma.size).sum::<usize>();
                self.budget.foresee(each.saturating_mul(theorems), name)?;
                theorems -= 1;
            }
            let outer = self.remarks.clone();
            doubts.iter().for_each(|doubt| self.warn(&doubt.warning));
            let read = match item {
                Item::Bare(formula) => self.bare(&tree, formula, at == last, !declares),
                _ => self.item(&tree, &item),
            };
            if let Err(fault) = read {
                // Text that was dropped as a comment is the likely cause of the fault, so report that.
                let cause = doubts.into_iter().find(|doubt| doubt.drops_text);
                return Err(cause.map_or(fault, |doubt| doubt.warning));
            }
            if item.asks() {
                self.remarks = outer;
            }
        }
        Ok(())
    }

    pub fn warn(&mut self, warning: &Fault) {
        if self.remarks.warnings.len() < MOST_WARNINGS {
            let sentence = warning.sentence(&self.sources, FileId::FIRST);
            self.remarks.warnings.push(sentence);
        }
        if self.document.warnings.len() < MOST_WARNINGS {
            let warning = ReadError::new(warning.clone(), &self.sources);
            self.document.warnings.push(warning);
        }
    }

    /// Reads a bare formula. With `is_alone`, the file has no other items than `use` of a theory
    /// and `with`, so unbound one-letter names are read as `forall`.
    fn bare(
        &mut self,
        tree: &Tree,
        id: NodeId,
        is_last: bool,
        is_alone: bool,
    ) -> Result<(), Fault> {
        let mut resolver = Resolver::new(&self.sources, tree, &mut self.scope);
        if let Some(term) = resolver.expansion(id) {
            return self.item(tree, &Item::Expand(term));
        }
        let (formula, implicit, doubts) = match is_alone {
            true => resolver.closed(id)?,
            false => (resolver.whole(|this| this.formula(id, 0))?, Vec::new(), Vec::new()),
        };
        // This is checked after resolving, since a fault such as a misspelt keyword is more telling.
        if !is_last {
            return Err(Fault::new(tree.node(id).span, "only the last item may be a bare formula")
                .help("write `assume` or `theorem NAME:` before it"));
        }
        self.remarks.implicit = implicit;
        doubts.iter().for_each(|doubt| self.warn(doubt));
        self.theorem("statement".to_owned(), formula.span, false, &formula)
    }

    fn item(&mut self, tree: &Tree, item: &Item) -> Result<(), Fault> {
        let mut resolver = Resolver::new(&self.sources, tree, &mut self.scope);
        let (query, using, span) = match item {
            &Item::Theorem { name, is_lemma, formula } => {
                let formula = resolver.whole(|this| this.formula(formula, 0))?;
                return self.theorem(
                    self.sources.name(name).into_owned(),
                    name,
                    is_lemma,
                    &formula,
                );
            }
            Item::Bare(_) => unreachable!("a bare formula depends on its place in the file"),
            &Item::Assume { name, formula } => {
                let formula = resolver.whole(|this| this.formula(formula, 0))?;
                return self.assume(name, &formula);
            }
            Item::Given(bindings) => {
                for given in resolver.declarations(bindings)? {
                    self.declare(
                        &given.name,
                        given.span,
                        Meaning::Given(GivenId(self.scope.givens.len())),
                    )?;
                    self.scope.givens.push(given);
                }
                return Ok(());
            }
            Item::Definition { name: span, parameters, chosen, body } => {
                let name = resolver.new_name(*span)?;
                let body = resolver
                    .whole(|this| this.definition(*span, parameters, chosen.as_ref(), *body))?;
                self.declare(
                    &name,
                    *span,
                    Meaning::Definition(DefinitionId(self.scope.definitions.len())),
                )?;
                let from_prelude = self.files.theory.is_some();
                self.scope.definitions.push(Definition {
                    name,
                    parameters: parameters.iter().map(|&at| self.sources.name(at).into()).collect(),
                    body,
                    from_prelude,
                });
                return Ok(());
            }
            &Item::Function { name: span, ref arguments, ref result } => {
                let name = resolver.new_name(span)?;
                let arguments = arguments
                    .iter()
                    .map(|sort| resolver.annotation(sort))
                    .collect::<Result<_, _>>()?;
                let result = resolver.annotation(result)?;
                self.declare(
                    &name,
                    span,
                    Meaning::Function(SignatureId(self.scope.signatures.len())),
                )?;
                self.scope.signatures.push(Signature { name, span, arguments, result });
                return Ok(());
            }
            Item::With(names) => return names.iter().try_for_each(|&name| self.switch_on(name)),
            &Item::UseTheory(name) => return self.use_theory(name),
            &Item::UseFile(path) => return self.use_file(path),
            Item::Simplify { term, using } => (
                Query::Simplify(resolver.whole(|this| this.term(*term, 0))?),
                using.as_deref(),
                tree.node(*term).span,
            ),
            &Item::Expand(term) => (
                Query::Expand(resolver.whole(|this| this.term(term, 0))?),
                None,
                tree.node(term).span,
            ),
            Item::Find { bindings, formula, using } => {
                let (unknowns, body) = resolver.whole(|this| this.bound(bindings, *formula, 0))?;
                let (span, kind) = (
                    body.span,
                    FormulaKind::Quantified(Quantifier::Exists, unknowns, Box::new(body)),
                );
                (Query::Find(FormulaExpr { span, kind }), using.as_deref(), span)
            }
            Item::Eliminate(names) => {
                let givens =
                    names.iter().map(|&name| match resolver.whole(|this| this.meaning(name))? {
                        Meaning::Given(id) => Ok(id),
                        _ => Err(Fault::new(name, "only a `given` operator can be eliminated")
                            .help("declare it with `given`, and say what it is with `assume`")),
                    });
                (Query::Eliminate(givens.collect::<Result<_, _>>()?), None, names[0])
            }
        };
        let using = using.map(|terms| resolver.whole(|this| this.terms(terms, 0))).transpose()?;
        let question = self.ask(query, using.as_deref(), span)?;
        self.document.questions.push(question);
        Ok(())
    }

    /// A definition may be shadowed. An operator or a function may not, since assumptions speak of it.
    fn declare(&mut self, name: &str, span: Span, meaning: Meaning) -> Result<(), Fault> {
        let first = match self.scope.names.insert(name.to_owned(), meaning) {
            Some(Meaning::Given(id)) => self.scope.givens[id.0].span,
            Some(Meaning::Function(id)) => self.scope.signatures[id.0].span,
            _ => return Ok(()),
        };
        Err(Fault::new(span, format!("`{name}` is declared twice"))
            .label(first, "first here")
            .help("choose another name, or bind it in one theorem with `forall`"))
    }

    fn switch_on(&mut self, span: Span) -> Result<(), Fault> {
        match &*self.sources.name(span) {
            "identities" => self.state.structure.identities = true,
            "rationals" => self.state.structure.rationals = true,
            "scalars" => self.state.structure.scalars = true,
            "direct_sums" => self.state.structure.direct_sums = true,
            "adjoint" => self.state.structure.switch_on(Involution::Adjoint),
            "adjoint_dagger" => self.scope.dagger_is_adjoint = true,
            "transpose" => self.state.structure.switch_on(Involution::Transpose),
            "conjugate" => self.state.structure.switch_on(Involution::Conjugate),
            name => {
                let help = match spelling::nearest(name, ["identities", "adjoint", "transpose", "conjugate", "rationals", "scalars", "direct_sums", "adjoint_dagger"]) {
                    Some(known) => format!("did you mean `{known}`?"),
                    None if is_theory(name) => format!("write `use {name};`"),
                    None => "there are `identities`, `adjoint`, `transpose`, `conjugate`, `rationals`, `scalars`, `direct_sums` and `adjoint_dagger`".to_owned(),
                };
                return Err(Fault::new(span, format!("there is no structure `{name}`")).help(help));
            }
        }
        Ok(())
    }

    fn assume(&mut self, name: Option<Span>, formula: &FormulaExpr) -> Result<(), Fault> {
        let draft = Expander::new(&self.sources, &self.scope, &mut self.state, &mut self.budget)
            .formula(formula, 0)?;
        let origin =
            match (name.map(|name| self.sources.name(name).into_owned()), self.files.theory) {
                (name, Some(theory)) => Origin::Theory(name.unwrap_or_else(|| theory.to_owned())),
                (name, None) => Origin::Assumption(name),
            };
        self.state.size += name.map_or(0, |name| limits::weight(self.sources.text(name)));
        self.assumptions.push((origin, draft));
        Ok(())
    }

    fn theorem(
        &mut self,
        name: String,
        span: Span,
        is_lemma: bool,
        formula: &FormulaExpr,
    ) -> Result<(), Fault> {
        if let Some(first) = self.theorems.insert(name.clone(), span) {
            return Err(Fault::new(
                span,
                format!("two theorems are named `{}`", self.sources.quote(first)),
            )
            .label(first, "first here")
            .help("give each its own name"));
        }
        self.budget.spend(self.state.size, span)?;
        let mut state = self.state.clone();
        let mut expander = Expander::new(&self.sources, &self.scope, &mut state, &mut self.budget);
        let draft = expander.theorem(formula, 0)?;
        expander.merge_choices()?;
        if let Some(warning) = expander.stray_constant() {
            self.warn(&warning);
        }
        self.document.remarks.push(self.remarks.clone());

        let mut closer = Closer::new(&self.scope, &state, &self.assumptions);
        let conclusion = closer.formula(&draft);
        let statements = &mut self.document.statements;
        add_lemmas(
            &mut closer.builder,
            &closer.provenance,
            &self.lemmas,
            statements,
            &mut self.budget,
            span,
        )?;
        closer.add_abbreviations();
        let Closer { builder, provenance, .. } = closer;
        if is_lemma {
            let size =
                state.size - self.state.size + builder.statement.parameters.variables.len() / 2;
            let assumed_choices = self.state.choices.list.len();
            self.lemmas.push(Stated {
                position: statements.len(),
                provenance,
                assumed_choices,
                size,
            });
        }
        let statement = Statement { name, is_lemma, conclusion, ..builder.statement };
        check_extended(&statement, span, &mut self.budget)?;
        statements.push(statement);
        Ok(())
    }
}

/// Refuses what can be seen only in the whole of a statement with blocks or scalars.
pub(super) fn check_extended(
    statement: &Statement,
    span: Span,
    budget: &mut Budget,
) -> Result<(), Fault> {
    if !statement.is_extended() {
        return Ok(());
    }
    for function in &statement.functions {
        if function
            .arguments
            .iter()
            .chain([&function.result])
            .any(|&sort| statement.grid(sort).entries.len() > 1)
        {
            let message = format!(
                "the function `{}` would take or give an operator on a direct sum",
                function.name
            );
            return Err(Fault::new(span, message).help("declare a function of the entries instead"));
        }
    }
    let split = statement.entrywise().map_err(|_| limits::too_many_entries(span))?;
    let mut pending = split.statement.formulas().collect_vec();
    budget.spend(split.statement.variables.len(), span)?;
    while let Some(formula) = pending.pop() {
        pending.extend(formula.children());
        let (Formula::Equal(left, right) | Formula::AtLeast(left, right)) = formula else {
            continue;
        };
        for side in [left, right] {
            budget.spend(side.size(), span)?;
            let plain = polynomial::spelt_out(side, None).ok_or_else(|| limits::too_high(span))?;
            polynomial::check_size(&plain, budget).map_err(|error| error.at(span))?;
        }
    }
    match statement.is_well_formed(&[]) {
        true => Ok(()),
        false => Err(Fault::new(span, "the sorts of this statement are not clear")
            .help("give its scalars, vectors and zeros a sort")),
    }
}
