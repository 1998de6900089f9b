//! What the items so far have declared, and expressions whose names are resolved against that.
//!
//! Invariant: an expression refers to declarations by index, and only to earlier ones. So no
//! later item can change its meaning, and no definition is recursive.

use kernel::statement::{Involution, Measure};
use num_rational::BigRational;
use rustc_hash::{FxHashMap, FxHashSet};

use super::guess::Guess;
use crate::syntax::Span;
use crate::syntax::tree::{Comparison, Quantifier};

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
    BuiltIn(BuiltIn),
}

/// A name of the prelude that no definition could express.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    Measure(Measure),
    Dimension,
    Diagonal,
    Series,
}

impl BuiltIn {
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        let measures = Measure::ALL.map(|measure| (measure.name(), Self::Measure(measure)));
        measures.into_iter().chain([
            ("dim", Self::Dimension),
            ("diag", Self::Diagonal),
            ("sum", Self::Series),
        ])
    }
}

/// An object as it is written.
#[derive(Clone, Debug)]
pub enum ObjectExpr {
    /// `_`, or nothing: the object is to be inferred.
    Open,
    Named(ObjectName, Span),
    Unit(Option<Span>),
    Sum(Vec<ObjectExpr>, Span),
}

/// A sort as it is written.
#[derive(Clone, Debug)]
pub enum Annotation {
    Square(ObjectExpr),
    Arrow(ObjectExpr, ObjectExpr),
}

impl Annotation {
    pub const OPEN: Self = Self::Arrow(ObjectExpr::Open, ObjectExpr::Open);
}

#[derive(Debug)]
pub struct Declaration {
    pub name: String,
    pub span: Span,
    pub sort: Annotation,
    pub is_natural: bool,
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
    pub parameters: Vec<String>,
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
    Number {
        value: Box<BigRational>,
        is_fraction: bool,
    },
    Identity(ObjectExpr),
    Apply(SignatureId, Vec<TermExpr>),
    Call(DefinitionId, Vec<TermExpr>),
    Image(Involution, Box<TermExpr>),
    Power(Box<TermExpr>, u32),
    Negative(Box<TermExpr>),
    Sum(Vec<TermExpr>),
    Product(Vec<TermExpr>),
    /// A dividend and a divisor.
    Quotient(Box<[TermExpr; 2]>),
    /// The number of columns, and the entries row by row.
    Block(usize, Vec<TermExpr>),
    Measure(Measure, Box<TermExpr>),
    Dimension(ObjectExpr),
    /// A base and an exponent.
    Raised(Box<[TermExpr; 2]>),
    /// The index, a count and a summand.
    Series(Box<Declaration>, Box<[TermExpr; 2]>),
}

#[derive(Debug)]
pub struct FormulaExpr {
    pub span: Span,
    pub kind: FormulaKind,
}

#[derive(Debug)]
pub enum FormulaKind {
    /// Two or more terms, and how each compares with the next.
    Compared(Vec<TermExpr>, Vec<Comparison>),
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
    /// The names that are to be read as scalars or vectors though they are not declared so.
    pub guess: Guess,
    /// The names that are declared without a sort, and look like scalars.
    pub may_be_scalars: Vec<String>,
    pub givens: Vec<Declaration>,
    pub signatures: Vec<Signature>,
    pub definitions: Vec<Definition>,
    pub prelude: FxHashMap<String, Meaning>,
    /// The user's names, which shadow the prelude's.
    pub names: FxHashMap<String, Meaning>,
    /// Whether `with adjoint_dagger;` has been read.
    pub dagger_is_adjoint: bool,
    /// Whether `use real_matrices;` has been read.
    pub is_real: bool,
    /// The definitions without parameters that some item has used.
    pub used: FxHashSet<DefinitionId>,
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
            Meaning::Definition(id) => self.definition(id).parameters.len(),
            Meaning::BuiltIn(BuiltIn::Diagonal | BuiltIn::Series) => 2,
            Meaning::BuiltIn(_) => 1,
        }
    }

    /// The meaning of a postfix mark that abbreviates `name(t)`, as `^†` does `pinv(t)`. The user's
    /// own `name` counts only if it is a term of one argument.
    pub fn marked(&self, name: &str) -> Option<Meaning> {
        let fits = |&meaning: &Meaning| self.arity(meaning) == 1 && !self.is_predicate(meaning);
        self.meaning(name).filter(fits).or_else(|| self.prelude.get(name).copied())
    }

    /// The prelude's own definition of this name.
    pub fn built_in(&self, name: &str) -> DefinitionId {
        match self.prelude[name] {
            Meaning::Definition(id) => id,
            _ => unreachable!("the prelude defines `{name}`"),
        }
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
