//! The definitions that a file uses, as Lean definitions.
//!
//! A definition becomes a function of its own parameters, and then of the `given` operators and the
//! inverses in its body. A use that is no instance of that function is written out instead. One that has
//! only the latter reads better as a `let`, which `notation` writes.

use std::collections::BTreeSet;
use std::rc::Rc;

use kernel::statement::{
    Binder, Call, Formula, FunctionId, ObjectId, Renaming, Statement, Term, VariableId,
};
use rustc_hash::FxHashMap;

use super::layout::wrapped;
use super::matching::Match;
use super::names::{Identifiers, Symbols};
use super::notation::{Context, Dialect, Printer};
use super::prelude::Features;
use super::syntax::{is_supported, is_supported_term};
use crate::statement::{Definitions, Template};

/// What a call stands for.
#[derive(Clone, Copy)]
pub enum Body<'a> {
    Formula(&'a Formula),
    Term(&'a Term),
}

impl Body<'_> {
    /// Whether it mentions a parameter of the statement, and so may be defined inside the statement.
    pub fn is_local(self, statement: &Statement) -> bool {
        let (mut mentioned, parameters) = (Mentioned::default(), &statement.parameters);
        match self {
            Self::Formula(formula) => _ = mentioned.formula(formula),
            Self::Term(term) => _ = mentioned.term(term),
        }
        let mut objects = mentioned.objects.iter().flat_map(|&id| statement.summands(id));
        // The sort of a zero in a term may have an object that a quantifier binds.
        (matches!(self, Self::Formula(_)) || objects.all(|id| parameters.objects.contains(&id)))
            && parameters.variables.iter().any(|id| mentioned.variables.contains(id))
    }
}

/// The arguments of a Lean declaration.
pub struct Parameters {
    pub objects: Vec<ObjectId>,
    pub functions: Vec<FunctionId>,
    pub variables: Vec<VariableId>,
}

impl Parameters {
    pub fn of(statement: &Statement) -> Self {
        let Binder { objects, variables } = statement.parameters.clone();
        let functions = (0..statement.functions.len() as u32).map(FunctionId).collect();
        Self { objects, functions, variables }
    }

    /// Whether Lean infers the category from the arguments.
    pub fn has_operators(&self) -> bool {
        !self.functions.is_empty() || !self.variables.is_empty()
    }

    /// The objects in the sorts of the operators and functions, which Lean infers.
    fn inferred(&self, statement: &Statement) -> BTreeSet<ObjectId> {
        let functions = self.functions.iter().map(|&id| statement.function(id));
        let sorts = (functions.flat_map(|one| one.arguments.iter().copied().chain([one.result])))
            .chain(self.variables.iter().map(|&id| statement.variable(id).sort));
        sorts
            .flat_map(|sort| [sort.source, sort.target])
            .flat_map(|end| statement.summands(end))
            .collect()
    }

    /// The objects that Lean infers, and the others.
    pub fn split_objects(&self, statement: &Statement) -> (Vec<ObjectId>, Vec<ObjectId>) {
        let inferred = self.inferred(statement);
        self.objects.iter().partition(|id| inferred.contains(id))
    }
}

/// The symbols that a term or a formula mentions.
#[derive(Default)]
pub struct Mentioned {
    objects: BTreeSet<ObjectId>,
    pub variables: BTreeSet<VariableId>,
    functions: BTreeSet<FunctionId>,
}

impl Renaming for Mentioned {
    fn object(&mut self, id: ObjectId) -> ObjectId {
        self.objects.insert(id);
        id
    }

    fn variable(&mut self, id: VariableId) -> VariableId {
        self.variables.insert(id);
        id
    }

    fn function(&mut self, id: FunctionId) -> FunctionId {
        self.functions.insert(id);
        id
    }
}

struct Definition {
    template: Template,
    parameters: Parameters,
}

impl Definition {
    fn new(template: Template) -> Self {
        let (statement, mut mentioned) = (&template.statement, Mentioned::default());
        mentioned.formula(&statement.conclusion);
        mentioned.terms(template.term.as_slice());
        mentioned.variables.extend(&template.arguments);
        for id in mentioned.variables.clone() {
            mentioned.sort(statement.variable(id).sort);
        }
        let mut parameters = Parameters::of(statement);
        parameters.functions.retain(|id| mentioned.functions.contains(id));
        parameters.variables.retain(|id| mentioned.variables.contains(id));
        parameters.variables.sort_by_key(|id| !template.arguments.contains(id));
        let mut objects = parameters.inferred(statement);
        objects.extend(mentioned.objects.iter().flat_map(|&id| statement.summands(id)));
        parameters.objects.retain(|id| objects.contains(id));
        Self { template, parameters }
    }

    /// The arguments of the Lean definition that give `body`, if there are any.
    fn arguments(&self, statement: &Statement, call: &Call, body: Body) -> Option<Arguments> {
        let Self { template, parameters } = self;
        let mut found = Match::new(&template.statement, statement);
        let mut written = template.arguments.iter().zip(&call.arguments);
        let fits = written.all(|(&id, value)| found.variable(id, value))
            && match (body, &template.term) {
                (Body::Formula(body), None) => found.formula(&template.statement.conclusion, body),
                (Body::Term(body), Some(term)) => found.term(term, body),
                _ => false,
            };
        fits.then_some(())?;
        let (_, objects) = parameters.split_objects(&template.statement);
        Some(Arguments {
            has_category: !parameters.has_operators(),
            objects: objects.iter().map(|id| found.objects.remove(id)).collect::<Option<_>>()?,
            functions: (parameters.functions.iter().map(|id| found.functions.remove(id)))
                .collect::<Option<_>>()?,
            operators: (parameters.variables.iter().map(|id| found.variables.remove(id)))
                .collect::<Option<_>>()?,
        })
    }
}

/// What a use of a Lean definition writes after the name.
pub struct Arguments {
    pub has_category: bool,
    /// The summands of each object.
    pub objects: Vec<Vec<ObjectId>>,
    pub functions: Vec<FunctionId>,
    pub operators: Vec<Term>,
}

/// A definition, by its name and its place among those of that name.
type Key = (String, usize);

pub struct Library<'a> {
    source: &'a Definitions,
    known: FxHashMap<String, Rc<[Definition]>>,
    identifiers: Identifiers,
    names: FxHashMap<Key, String>,
    /// The definitions that are in the file, with what each needs.
    declared: FxHashMap<(Key, Dialect), Features>,
    texts: FxHashMap<Dialect, String>,
}

impl<'a> Library<'a> {
    pub fn new(source: &'a Definitions) -> Self {
        let (known, identifiers, names, declared, texts) = Default::default();
        Self { source, known, identifiers, names, declared, texts }
    }

    /// Takes the name for a theorem.
    pub fn fresh(&mut self, name: &str) -> String {
        self.identifiers.fresh(name)
    }

    pub fn features(&self) -> Features {
        self.declared.values().flatten().copied().collect()
    }

    pub fn text(&self, dialect: Dialect) -> String {
        self.texts.get(&dialect).cloned().unwrap_or_default()
    }

    /// The name, the arguments and the needs of the Lean definition that stands for a call. It is
    /// added to the file at its first use.
    pub fn call(
        &mut self,
        statement: &Statement,
        call: &Call,
        body: Body,
        dialect: Dialect,
    ) -> Option<(String, Arguments, Features)> {
        let definitions = Rc::clone(self.known.entry(call.name.clone()).or_insert_with(|| {
            let is_usable = |one: &Template| {
                is_supported(&one.statement)
                    && one.term.iter().all(|term| is_supported_term(&one.statement, term))
            };
            self.source
                .templates(&call.name)
                .into_iter()
                .filter(is_usable)
                .map(Definition::new)
                .collect()
        }));
        let (at, arguments) = (definitions.iter().enumerate())
            .find_map(|(at, one)| Some((at, one.arguments(statement, call, body)?)))?;
        let key = (call.name.clone(), at);
        let name =
            self.names.entry(key.clone()).or_insert_with(|| self.identifiers.fresh(&call.name));
        let (name, key) = (name.clone(), (key, dialect));
        if !self.declared.contains_key(&key) {
            let features = self.declare(&name, &definitions[at], dialect);
            self.declared.insert(key.clone(), features);
        }
        Some((name, arguments, self.declared[&key].clone()))
    }

    fn declare(&mut self, name: &str, definition: &Definition, dialect: Dialect) -> Features {
        let Definition { template: Template { statement, term, .. }, parameters } = definition;
        let mut locals = Identifiers::default();
        let symbols = Symbols::named(statement, &mut locals, dialect);
        let space = &dialect.space(&mut locals);
        let mut printer = Printer::new(
            statement,
            &symbols,
            Context { dialect, space, locals: Some(&locals) },
            self,
        );
        let (result, body) = match term {
            Some(term) => (printer.sort(statement.sort_of(term)), printer.whole(Body::Term(term))),
            None => ("Prop".to_owned(), printer.whole(Body::Formula(&statement.conclusion))),
        };
        let (head, features) = (printer.head(parameters), printer.features);
        let text = wrapped(&format!("def {name} {head} : {result} :="), "") + &wrapped(&body, "  ");
        self.texts.entry(dialect).or_default().extend([&*text, "\n"]);
        features
    }
}
