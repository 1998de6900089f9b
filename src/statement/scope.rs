//! What the items so far have declared, and expressions whose names are resolved against that.
//!
//! Invariant: an expression refers to declarations by index, and only to earlier ones. So no
//! later item can change its meaning, and no definition is recursive.

use kernel::statement::Involution;
use num_rational::BigRational;
use rustc_hash::FxHashMap;

use crate::syntax::Span;
use crate::syntax::tree::Quantifier;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GivenId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SignatureId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DefinitionId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ObjectName(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// A definition's parameter or a bound variable, by de Bruijn level: the outermost of the item is 0.
    Local(usize),
    Given(GivenId),
    Function(SignatureId),
    Definition(DefinitionId),
}

/// One occurrence of a named object in the source.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub name: ObjectName,
    pub span: Span,
}

/// A sort as written. An object that is `None` is to be inferred.
#[derive(Clone, Copy, Debug)]
pub enum Annotation {
    Square(Option<Mention>),
    Arrow(Option<Mention>, Option<Mention>),
}

#[derive(Debug)]
pub struct Declaration {
    pub name: String,
    pub span: Span,
    pub sort: Annotation,
}

#[derive(Debug)]
pub struct Signature {
    pub name: String,
    pub span: Span,
    pub arguments: Vec<Annotation>,
    pub result: Annotation,
}

#[derive(Debug)]
pub struct Definition {
    pub name: String,
    pub arity: usize,
    pub body: Body,
    pub from_prelude: bool,
}

#[derive(Debug)]
pub enum Body {
    Term(TermExpr),
    Formula(FormulaExpr),
    /// `some X. f`
    Chosen(Declaration, FormulaExpr),
}

#[derive(Debug)]
pub struct TermExpr {
    pub span: Span,
    pub kind: TermKind,
}

#[derive(Debug)]
pub enum TermKind {
    Local(usize),
    Given(GivenId),
    Number { value: Box<BigRational>, is_fraction: bool },
    Identity(Option<Mention>),
    Apply(SignatureId, Vec<TermExpr>),
    Call(DefinitionId, Vec<TermExpr>),
    Image(Involution, Box<TermExpr>),
    Power(Box<TermExpr>, u32),
    Negative(Box<TermExpr>),
    Sum(Vec<TermExpr>),
    Product(Vec<TermExpr>),
}

#[derive(Debug)]
pub struct FormulaExpr {
    pub span: Span,
    pub kind: FormulaKind,
}

#[derive(Debug)]
pub enum FormulaKind {
    /// Two or more terms, each equal to the next.
    Equal(Vec<TermExpr>),
    Connected(Connective, Vec<FormulaExpr>),
    Quantified(Quantifier, Vec<Declaration>, Box<FormulaExpr>),
    Call(DefinitionId, Vec<TermExpr>),
}

/// `Not` has one part and `Implies` two.
#[derive(Clone, Copy, Debug)]
pub enum Connective {
    Not,
    And,
    Or,
    Implies,
    Equivalent,
}

#[derive(Debug, Default)]
pub struct Scope {
    pub givens: Vec<Declaration>,
    pub signatures: Vec<Signature>,
    pub definitions: Vec<Definition>,
    pub prelude: FxHashMap<String, Meaning>,
    /// The user's names, which shadow the prelude's.
    pub names: FxHashMap<String, Meaning>,
    /// Whether `with adjoint_dagger;` has been read.
    pub dagger_is_adjoint: bool,
    objects: Vec<String>,
    object_names: FxHashMap<String, ObjectName>,
}

impl Scope {
    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        self.names.get(name).or_else(|| self.prelude.get(name)).copied()
    }

    pub fn definition(&self, id: DefinitionId) -> &Definition {
        &self.definitions[id.0]
    }

    /// Whether the definition has not been shadowed.
    pub fn is_visible(&self, id: DefinitionId) -> bool {
        self.meaning(&self.definition(id).name) == Some(Meaning::Definition(id))
    }

    /// How many arguments a name with this meaning takes.
    pub fn arity(&self, meaning: Meaning) -> usize {
        match meaning {
            Meaning::Local(_) | Meaning::Given(_) => 0,
            Meaning::Function(id) => self.signatures[id.0].arguments.len(),
            Meaning::Definition(id) => self.definition(id).arity,
        }
    }

    /// The meaning of a postfix mark that abbreviates `name(t)`, as `^†` does `pinv(t)`. The user's
    /// own `name` counts only if it is a term of one argument.
    pub fn marked(&self, name: &str) -> Option<Meaning> {
        let fits = |&meaning: &Meaning| self.arity(meaning) == 1 && !self.is_predicate(meaning);
        self.meaning(name).filter(fits).or_else(|| self.prelude.get(name).copied())
    }

    pub fn is_predicate(&self, meaning: Meaning) -> bool {
        matches!(meaning, Meaning::Definition(id) if matches!(self.definition(id).body, Body::Formula(_)))
    }

    pub fn object(&mut self, name: &str) -> ObjectName {
        if let Some(&known) = self.object_names.get(name) {
            return known;
        }
        let new = ObjectName(self.objects.len());
        self.objects.push(name.to_owned());
        self.object_names.insert(name.to_owned(), new);
        new
    }

    pub fn object_name(&self, object: ObjectName) -> &str {
        &self.objects[object.0]
    }

    pub fn is_object(&self, name: &str) -> bool {
        self.object_names.contains_key(name)
    }
}
