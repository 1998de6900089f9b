//! Reads the items of a file in order, and makes a statement of each theorem and question.
//!
//! The assumptions are expanded once. Each theorem goes on from a copy of that state, so
//! that it changes nothing for the theorems after it.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::close::Closer;
use super::expand::{Draft, Expander, State};
use super::lemma::{Stated, add_lemmas};
use super::limits::{self, Budget};
use super::naming::Renaming;
use super::resolve::Resolver;
use super::scope::{
    Definition, DefinitionId, FormulaExpr, FormulaKind, GivenId, Meaning, Scope, Signature,
    SignatureId, TermExpr,
};
use super::{Formula, Involution, Origin, ReadError, Statement, Term, VariableId, spelling};
use crate::syntax::tree::{Item, NodeId, Quantifier, Tree};
use crate::syntax::{self, Fault, FileId, Sources, Span, printable};

const THEORIES: [(&str, &str); 4] = [
    ("prelude", include_str!("../../logic/prelude.op")),
    ("hilbert", include_str!("../../logic/hilbert.op")),
    ("matrices", include_str!("../../logic/matrices.op")),
    (
        "real_matrices",
        include_str!("../../logic/real_matrices.op"),
    ),
];

/// What a file asks for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Document {
    /// The theorems and lemmas, in the order of the file.
    pub statements: Vec<Statement>,
    pub questions: Vec<Question>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question {
    /// Has every `given` and every assumption above the question.
    pub statement: Statement,
    pub kind: QuestionKind,
    /// The terms in which the answer is wanted.
    pub using: Option<Vec<Term>>,
    /// The question printed back, without its `;`.
    pub text: String,
    /// How many statements precede it.
    pub position: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum QuestionKind {
    /// The conclusion is `true`.
    Simplify(Term),
    /// The conclusion is an `exists` of the unknowns.
    Find,
    /// The conclusion is `true`.
    Eliminate(Vec<VariableId>),
}

/// Fetches the files that `use "file.op";` names.
pub trait Loader {
    /// The canonical name and the bytes of `path`, which is relative to the file named `from`;
    /// or why it cannot be read. One file must always get the same name.
    fn load(&self, from: &str, path: &str) -> Result<(String, Vec<u8>), String>;
}

/// Refuses every file.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoFiles;

impl Loader for NoFiles {
    fn load(&self, _: &str, _: &str) -> Result<(String, Vec<u8>), String> {
        Err("no files can be read here".to_owned())
    }
}

/// Reads the text of the file called `name`.
pub fn read(name: &str, text: &str, loader: &dyn Loader) -> Result<Document, ReadError> {
    let mut reader = Reader::new(loader);
    reader
        .root(name, text)
        .map_err(|fault| ReadError::new(fault, &reader.sources))?;
    let names = (1..)
        .map(|number| format!("question_{number}"))
        .filter(|name| !reader.theorems.contains_key(name));
    for (question, name) in reader.document.questions.iter_mut().zip(names) {
        question.statement.name = name;
    }
    Ok(reader.document)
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
    let statement = asked
        .map_err(|fault| ReadError::new(fault, &reader.sources))?
        .statement;
    Ok(Statement {
        name: "assumptions".to_owned(),
        lemmas: Vec::new(),
        ..statement
    })
}

/// A question with its names resolved.
enum Query {
    Simplify(TermExpr),
    Find(FormulaExpr),
    Eliminate(Vec<GivenId>),
}

struct Reader<'a> {
    loader: &'a dyn Loader,
    sources: Sources,
    bytes: usize,
    /// The files being read, outermost first.
    open_files: Vec<String>,
    used_files: FxHashSet<String>,
    used_theories: Vec<&'static str>,
    /// The built-in theory being read.
    theory: Option<&'static str>,
    scope: Scope,
    budget: Budget,
    state: State,
    assumptions: Vec<(Origin, Draft)>,
    lemmas: Vec<Stated>,
    theorems: FxHashMap<String, Span>,
    document: Document,
}

impl<'a> Reader<'a> {
    fn new(loader: &'a dyn Loader) -> Self {
        Self {
            loader,
            sources: Sources::default(),
            bytes: 0,
            open_files: Vec::new(),
            used_files: FxHashSet::default(),
            used_theories: Vec::new(),
            theory: None,
            scope: Scope::default(),
            budget: Budget::default(),
            state: State::default(),
            assumptions: Vec::new(),
            lemmas: Vec::new(),
            theorems: FxHashMap::default(),
            document: Document::default(),
        }
    }

    /// Reads the prelude and the file, and returns the start of the file.
    fn root(&mut self, name: &str, text: &str) -> Result<Span, Fault> {
        let fits = text.len() <= limits::FILE_SIZE;
        let file = self.sources.add(name, if fits { text } else { "" });
        let start = Span {
            file,
            start: 0,
            end: 0,
        };
        self.count_bytes(text.len(), start)?;
        self.built_in(THEORIES[0])?;
        self.open_files.push(name.to_owned());
        self.items(file)?;
        Ok(start)
    }

    fn count_bytes(&mut self, bytes: usize, span: Span) -> Result<(), Fault> {
        self.bytes += bytes;
        if self.bytes > limits::FILE_SIZE {
            let message = format!(
                "a file may have at most {} bytes, with the files that it uses",
                limits::FILE_SIZE
            );
            return Err(Fault::new(span, message).help("split the file"));
        }
        Ok(())
    }

    /// A built-in theory sees none of the user's names.
    fn built_in(&mut self, (name, text): (&'static str, &str)) -> Result<(), Fault> {
        if self.used_theories.contains(&name) {
            return Ok(());
        }
        self.used_theories.push(name);
        let file = self.sources.add(&format!("{name}.op"), text);
        let (outer, names) = (
            self.theory.replace(name),
            std::mem::take(&mut self.scope.names),
        );
        self.items(file)?;
        let defined = std::mem::replace(&mut self.scope.names, names);
        self.scope.prelude.extend(defined);
        self.theory = outer;
        Ok(())
    }

    fn use_theory(&mut self, span: Span) -> Result<(), Fault> {
        let name = self.sources.name(span);
        if let Some(theory) = THEORIES.into_iter().find(|(known, _)| *known == name) {
            return self.built_in(theory);
        }
        let help = match spelling::nearest(&name, THEORIES.map(|(known, _)| known)) {
            Some(known) => format!("did you mean `{known}`?"),
            None => format!(
                "there are `hilbert`, `matrices` and `real_matrices`; for a file write `use \"{name}.op\";`"
            ),
        };
        Err(Fault::new(span, format!("there is no built-in theory `{name}`")).help(help))
    }

    fn use_file(&mut self, span: Span) -> Result<(), Fault> {
        let quoted = self.sources.quote(span);
        let unreadable =
            |reason: &str| Fault::new(span, format!("cannot read {quoted}: {}", printable(reason)));
        let mut path = self.sources.text(span).chars();
        path.next();
        path.next_back();
        let from = self.open_files.last().map_or("", String::as_str);
        let (name, bytes) = self
            .loader
            .load(from, path.as_str())
            .map_err(|reason| unreadable(&reason))?;
        if let Some(at) = self.open_files.iter().position(|open| *open == name) {
            let cycle = self.open_files[at..]
                .iter()
                .chain([&name])
                .map(|name| printable(name))
                .join(" uses ");
            return Err(
                Fault::new(span, format!("`use` goes round in a cycle: {cycle}"))
                    .help("move what they share into a file of its own"),
            );
        }
        if !self.used_files.insert(name.clone()) {
            return Ok(());
        }
        if self.open_files.len() > limits::USE_DEPTH {
            return Err(Fault::new(
                span,
                format!("`use` goes more than {} files deep", limits::USE_DEPTH),
            ));
        }
        self.count_bytes(bytes.len(), span)?;
        let text = syntax::decode(&bytes).map_err(|error| unreadable(&error.to_string()))?;
        let file = self.sources.add(&name, &text);
        self.open_files.push(name);
        self.items(file)?;
        self.open_files.pop();
        Ok(())
    }

    fn items(&mut self, file: FileId) -> Result<(), Fault> {
        let (tree, items) = syntax::parse(&self.sources, file)?;
        for (at, item) in items.iter().enumerate() {
            if let Item::Bare(formula) = item
                && at + 1 < items.len()
            {
                // A fault inside it, such as a misspelt keyword, says more.
                Resolver::new(&self.sources, &tree, &mut self.scope).formula(*formula, 0)?;
                return Err(Fault::new(
                    tree.node(*formula).span,
                    "only the last item may be a bare formula",
                )
                .help("write `assume` or `theorem NAME:` before it"));
            }
            self.item(&tree, item)?;
        }
        Ok(())
    }

    fn item(&mut self, tree: &Tree, item: &Item) -> Result<(), Fault> {
        let mut resolver = Resolver::new(&self.sources, tree, &mut self.scope);
        let (query, using, span) = match item {
            &Item::Theorem {
                name,
                is_lemma,
                formula,
            } => {
                let formula = resolver.formula(formula, 0)?;
                return self.theorem(
                    self.sources.name(name).into_owned(),
                    name,
                    is_lemma,
                    &formula,
                );
            }
            &Item::Bare(formula) => {
                let formula = resolver.formula(formula, 0)?;
                return self.theorem("statement".to_owned(), formula.span, false, &formula);
            }
            &Item::Assume { name, formula } => {
                let formula = resolver.formula(formula, 0)?;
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
            Item::Definition {
                name: span,
                parameters,
                chosen,
                body,
            } => {
                let name = resolver.new_name(*span)?;
                let body = resolver.definition(*span, parameters, *chosen, *body)?;
                self.declare(
                    &name,
                    *span,
                    Meaning::Definition(DefinitionId(self.scope.definitions.len())),
                )?;
                let from_prelude = self.theory == Some("prelude");
                self.scope.definitions.push(Definition {
                    name,
                    arity: parameters.len(),
                    body,
                    from_prelude,
                });
                return Ok(());
            }
            &Item::Function {
                name: span,
                ref arguments,
                result,
            } => {
                let name = resolver.new_name(span)?;
                let arguments = arguments
                    .iter()
                    .map(|&sort| resolver.annotation(sort))
                    .collect();
                let result = resolver.annotation(result);
                self.declare(
                    &name,
                    span,
                    Meaning::Function(SignatureId(self.scope.signatures.len())),
                )?;
                self.scope.signatures.push(Signature {
                    name,
                    span,
                    arguments,
                    result,
                });
                return Ok(());
            }
            Item::With(names) => return names.iter().try_for_each(|&name| self.switch_on(name)),
            &Item::UseTheory(name) => return self.use_theory(name),
            &Item::UseFile(path) => return self.use_file(path),
            Item::Simplify { term, using } => (
                Query::Simplify(resolver.term(*term, 0)?),
                using.as_deref(),
                tree.node(*term).span,
            ),
            Item::Find {
                bindings,
                formula,
                using,
            } => {
                let (unknowns, body) = resolver.bound(bindings, *formula, 0)?;
                let (span, kind) = (
                    body.span,
                    FormulaKind::Quantified(Quantifier::Exists, unknowns, Box::new(body)),
                );
                (
                    Query::Find(FormulaExpr { span, kind }),
                    using.as_deref(),
                    span,
                )
            }
            Item::Eliminate(names) => {
                let givens = names.iter().map(|&name| match resolver.meaning(name)? {
                    Meaning::Given(id) => Ok(id),
                    _ => Err(
                        Fault::new(name, "only a `given` operator can be eliminated")
                            .help("declare it with `given`, and say what it is with `assume`"),
                    ),
                });
                (
                    Query::Eliminate(givens.collect::<Result<_, _>>()?),
                    None::<&[NodeId]>,
                    names[0],
                )
            }
        };
        let using = using.map(|terms| resolver.terms(terms, 0)).transpose()?;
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
            "adjoint" => self.state.switch_on(Involution::Adjoint),
            "transpose" => self.state.switch_on(Involution::Transpose),
            "conjugate" => self.state.switch_on(Involution::Conjugate),
            name => {
                let help = match spelling::nearest(name, ["identities", "adjoint", "transpose", "conjugate", "rationals"]) {
                    Some(known) => format!("did you mean `{known}`?"),
                    None if THEORIES.iter().any(|(theory, _)| *theory == name) => format!("write `use {name};`"),
                    None => "there are `identities`, `adjoint`, `transpose`, `conjugate` and `rationals`".to_owned(),
                };
                return Err(Fault::new(span, format!("there is no structure `{name}`")).help(help));
            }
        }
        Ok(())
    }

    fn assume(&mut self, name: Option<Span>, formula: &FormulaExpr) -> Result<(), Fault> {
        let draft = Expander::new(
            &self.sources,
            &self.scope,
            &mut self.state,
            &mut self.budget,
        )
        .formula(formula, 0)?;
        let origin = match (
            name.map(|name| self.sources.name(name).into_owned()),
            self.theory,
        ) {
            (name, Some(theory)) => Origin::Theory(name.unwrap_or_else(|| theory.to_owned())),
            (name, None) => Origin::Assumption(name),
        };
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

        let mut closer = Closer::new(&self.scope, &state, &self.assumptions);
        let conclusion = closer.formula(&draft);
        let Closer {
            mut builder,
            provenance,
            ..
        } = closer;
        let statements = &mut self.document.statements;
        add_lemmas(
            &mut builder,
            &provenance,
            &self.lemmas,
            statements,
            &mut self.budget,
            span,
        )?;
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
        statements.push(Statement {
            name,
            is_lemma,
            conclusion,
            ..builder.statement
        });
        Ok(())
    }

    fn ask(
        &mut self,
        query: Query,
        using: Option<&[TermExpr]>,
        span: Span,
    ) -> Result<Question, Fault> {
        let scope = &self.scope;
        let declared = scope.givens.len()
            + scope
                .signatures
                .iter()
                .map(|signature| signature.arguments.len())
                .sum::<usize>();
        self.budget.spend(self.state.size + 8 * declared, span)?;
        let mut state = self.state.clone();
        let mut expander = Expander::new(&self.sources, scope, &mut state, &mut self.budget);
        for id in 0..scope.givens.len() {
            expander.given(GivenId(id));
        }
        for id in 0..scope.signatures.len() {
            expander.function(SignatureId(id));
        }
        let (term, formula) = match &query {
            Query::Simplify(term) => (Some(expander.whole_term(term)?), None),
            Query::Find(formula) => (None, Some(expander.formula(formula, 0)?)),
            Query::Eliminate(_) => (None, None),
        };
        let using: Option<Vec<_>> = using
            .map(|terms| terms.iter().map(|term| expander.whole_term(term)).collect())
            .transpose()?;
        expander.merge_choices()?;

        let mut closer = Closer::new(scope, &state, &self.assumptions);
        if let Some(draft) = formula {
            closer.builder.statement.conclusion = closer.formula(&draft);
        }
        let kind = match (query, term) {
            (Query::Eliminate(ids), _) => QuestionKind::Eliminate(
                ids.iter()
                    .unique()
                    .map(|id| closer.provenance.givens[id])
                    .collect(),
            ),
            (_, Some(term)) => QuestionKind::Simplify(closer.term(&term)),
            (_, None) => QuestionKind::Find,
        };
        let using = using.map(|terms| closer.terms(&terms));
        let statements = &self.document.statements;
        add_lemmas(
            &mut closer.builder,
            &closer.provenance,
            &self.lemmas,
            statements,
            &mut self.budget,
            span,
        )?;
        let statement = closer.builder.statement;
        let text = show_question(&statement, &kind, using.as_deref());
        Ok(Question {
            statement,
            kind,
            using,
            text,
            position: statements.len(),
        })
    }
}

fn show_question(statement: &Statement, kind: &QuestionKind, using: Option<&[Term]>) -> String {
    let question = match (kind, &statement.conclusion) {
        (QuestionKind::Simplify(term), _) => format!("simplify {}", statement.show_term(term)),
        (QuestionKind::Eliminate(ids), _) => format!(
            "eliminate {}",
            ids.iter()
                .map(|&id| &statement.variable(id).name)
                .join(", ")
        ),
        (QuestionKind::Find, Formula::Exists(unknowns, body)) => {
            format!(
                "find {}. {}",
                statement.show_binder(unknowns),
                statement.show_formula(body)
            )
        }
        (QuestionKind::Find, _) => unreachable!("`find` is read as an `exists`"),
    };
    match using {
        Some(terms) => format!(
            "{question} using {}",
            terms
                .iter()
                .map(|term| statement.show_term(term))
                .join(", ")
        ),
        None => question,
    }
}
