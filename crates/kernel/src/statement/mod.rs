//! A theorem with its definitions expanded and every sort known.
//!
//! Invariant: a statement is closed and well sorted. Each variable, and each object but `1` and the
//! direct sums, is either a parameter or bound by exactly one binder, and is used only below it.

mod entrywise;
mod fold;
mod grid;
mod renaming;
mod signed;
mod structure;
mod term;
mod wellformed;

use std::collections::BTreeMap;

use num_traits::Signed as _;

pub use entrywise::{Entrywise, LARGEST_ENTRYWISE, TooManyEntries};
pub use fold::{Algebra, power};
pub use grid::Grid;
pub use renaming::{Renaming, Substitution, rename_term};
pub use signed::{Place, Shape, Signed};
pub use structure::{Involution, Structure, Theory};
pub use term::{Binder, Block, Call, Formula, Measure, Term};
pub use wellformed::{LARGEST_EXPONENT, MOST_SUMMANDS};

use crate::facts::Facts;

/// An index into [`Statement::objects`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(pub u32);

impl ObjectId {
    /// The one-dimensional object `1`. No list of objects contains it, and no binder binds it.
    pub const UNIT: Self = Self(u32::MAX);
}

/// An index into [`Statement::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(pub u32);

/// An index into [`Statement::functions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub u32);

/// The sort `source -> target`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sort {
    pub source: ObjectId,
    pub target: ObjectId,
}

impl Sort {
    pub const SCALAR: Self = Self { source: ObjectId::UNIT, target: ObjectId::UNIT };

    pub fn square(object: ObjectId) -> Self {
        Self { source: object, target: object }
    }

    /// The sort of an operator's image under an involution or none.
    pub fn image(self, image: Option<Involution>) -> Self {
        match image.is_some_and(Involution::reverses) {
            true => Self { source: self.target, target: self.source },
            false => self,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Object {
    /// Unique in the statement.
    pub name: String,
    /// Whether the user wrote it. Otherwise inference made the name up.
    pub named: bool,
    /// For a direct sum, its two or more summands, none of which is a sum. Otherwise this is empty.
    pub summands: Vec<ObjectId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// A valid identifier. It is unique among the parameters, and causes no variable capture.
    pub name: String,
    pub sort: Sort,
    /// If the variable stands for a `some` term, the call that was written, such as `pinv(A)`.
    pub call: Option<Call>,
    /// Whether it ranges over the natural numbers only. It is a scalar then.
    pub is_natural: bool,
}

impl Variable {
    pub fn new(name: String, sort: Sort) -> Self {
        Self { name, sort, call: None, is_natural: false }
    }
}

/// An uninterpreted function. Its sorts mention only objects that are parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    pub name: String,
    pub arguments: Vec<Sort>,
    pub result: Sort,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// An `assume` item, with its name if it has one.
    Assumption(Option<String>),
    /// An `assume` item of a built-in theory, with its name.
    Theory(String),
    /// The defining property of the `some` term that this parameter stands for.
    Existence(VariableId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hypothesis {
    pub origin: Origin,
    pub formula: Formula,
}

/// An earlier lemma in this statement's vocabulary. If the lemma is true, then
/// `formula` follows from this statement's hypotheses. It may be used only once proved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lemma {
    pub name: String,
    pub formula: Formula,
    /// Only reports read this.
    pub counterparts: Counterparts,
}

/// How the statement of a lemma was restated for a later one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counterparts {
    /// Each symbol of the lemma, with the symbol that stands for it.
    pub objects: BTreeMap<ObjectId, ObjectId>,
    pub variables: BTreeMap<VariableId, VariableId>,
    pub functions: BTreeMap<FunctionId, FunctionId>,
    /// What the formula binds first, in place of parameters of the lemma.
    pub binder: Binder,
    /// The hypotheses of the lemma that are the premises of the formula.
    pub premises: Vec<usize>,
}

/// For all values of the parameters and functions, the hypotheses imply the conclusion.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statement {
    /// Unique in its file.
    pub name: String,
    pub is_lemma: bool,
    pub structure: Structure,
    pub theory: Option<Theory>,
    /// Whether reports write the adjoint as `^†`, and the Moore-Penrose inverse as `^+`.
    pub dagger_is_adjoint: bool,
    pub objects: Vec<Object>,
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    /// The free objects; then the `given` operators, the variables of the leading
    /// `forall`s and the `some` terms, each `some` term after all that it mentions.
    pub parameters: Binder,
    pub hypotheses: Vec<Hypothesis>,
    pub lemmas: Vec<Lemma>,
    /// The theorem without its leading `forall`s.
    pub conclusion: Formula,
    /// The uses of the file's definitions of terms, each with its expansion. Only reports read these.
    pub abbreviations: Vec<(Call, Term)>,
    pub facts: Facts,
}

impl Default for Formula {
    fn default() -> Self {
        Self::And(Vec::new())
    }
}

static UNIT: std::sync::LazyLock<Object> =
    std::sync::LazyLock::new(|| Object { name: "1".to_owned(), named: true, summands: Vec::new() });

impl Statement {
    pub fn object(&self, id: ObjectId) -> &Object {
        if id == ObjectId::UNIT { &UNIT } else { &self.objects[id.0 as usize] }
    }

    /// The summands of a direct sum, or any other object alone.
    pub fn summands(&self, id: ObjectId) -> Vec<ObjectId> {
        match &self.object(id).summands[..] {
            [] => vec![id],
            summands => summands.iter().flat_map(|&summand| self.summands(summand)).collect(),
        }
    }

    /// Whether two ids name one object. A direct sum may be listed more than once.
    pub fn same_object(&self, a: ObjectId, b: ObjectId) -> bool {
        a == b || self.summands(a) == self.summands(b)
    }

    pub fn same_sort(&self, a: Sort, b: Sort) -> bool {
        self.same_object(a.source, b.source) && self.same_object(a.target, b.target)
    }

    /// The hypotheses, the lemmas and the conclusion.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let hypotheses = self.hypotheses.iter().map(|hypothesis| &hypothesis.formula);
        hypotheses.chain(self.lemmas.iter().map(|lemma| &lemma.formula)).chain([&self.conclusion])
    }

    /// Whether `1` is an object like the others, and its operators form a field.
    pub fn has_field(&self) -> bool {
        self.structure.under(self.theory).scalars
    }

    pub fn has_sums(&self) -> bool {
        self.structure.under(self.theory).direct_sums
    }

    /// Whether the statement is about matrices, so that traces and ranks make sense.
    pub fn is_finite(&self) -> bool {
        self.theory >= Some(Theory::ComplexMatrices)
    }

    /// Whether the statement mentions the object `1`: it has scalars, vectors or natural numbers.
    pub fn has_unit(&self) -> bool {
        let is_scalar = |term: &Term| term.is_extended() && !matches!(term, Term::Block(_));
        self.structure.scalars
            || self.variables.iter().any(|variable| variable.is_natural)
            || self.formulas().any(|formula| {
                formula.any(&|part| matches!(part, Formula::AtLeast(..)))
                    || formula.any_side(&|side| side.any(&is_scalar))
            })
    }

    /// Whether the statement is about all C*-categories, also those without the object `1`.
    pub fn may_lack_unit(&self) -> bool {
        self.theory == Some(Theory::Hilbert)
            && !self.structure.scalars
            && !self.variables.iter().any(|variable| variable.is_natural)
    }

    /// Whether the statement needs version 2 of the certificate format.
    pub fn is_extended(&self) -> bool {
        self.structure.direct_sums || self.has_unit()
    }

    /// Whether a scalar is a polynomial in natural numbers with integer coefficients.
    pub fn is_integer(&self, term: &Term) -> bool {
        self.is_whole(term, true)
    }

    /// Whether a scalar is a polynomial in natural numbers with natural coefficients.
    pub fn is_natural(&self, term: &Term) -> bool {
        self.is_whole(term, false)
    }

    fn is_whole(&self, term: &Term, may_be_negative: bool) -> bool {
        let parts_are = || term.parts().iter().all(|part| self.is_whole(part, may_be_negative));
        match term {
            Term::Variable(id) => self.variable(*id).is_natural,
            Term::Zero(_) | Term::Identity(_) => self.sort_of(term) == Sort::SCALAR,
            Term::Dimension(_) | Term::Measure(Measure::Rank, _) => true,
            Term::Measure(Measure::Nullity, _) => may_be_negative,
            Term::Scale(factor, _) => {
                factor.is_integer() && (may_be_negative || !factor.is_negative()) && parts_are()
            }
            Term::Sum(_) | Term::Product(_) | Term::Power(..) | Term::Multiple(_) => parts_are(),
            _ => false,
        }
    }

    pub fn variable(&self, id: VariableId) -> &Variable {
        &self.variables[id.0 as usize]
    }

    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.0 as usize]
    }

    pub fn sort_of(&self, term: &Term) -> Sort {
        match term {
            Term::Variable(id) => self.variable(*id).sort,
            Term::Zero(sort) => *sort,
            Term::Identity(object) => Sort::square(*object),
            Term::Apply(id, _) => self.function(*id).result,
            Term::Image(involution, inner) => self.sort_of(inner).image(Some(*involution)),
            Term::Scale(_, inner) | Term::Power(inner, _) => self.sort_of(inner),
            Term::Multiple(parts) | Term::Series(_, parts) => self.sort_of(&parts[1]),
            Term::Raised(parts) => self.sort_of(&parts[0]),
            Term::Block(block) => block.sort,
            Term::Entry(row, column, of) => *self.grid(self.sort_of(of)).get(*row, *column),
            Term::Measure(..) | Term::Dimension(_) => Sort::SCALAR,
            Term::Sum(summands) => self.sort_of(&summands[0]),
            Term::Product(factors) => Sort {
                source: self.sort_of(&factors[factors.len() - 1]).source,
                target: self.sort_of(&factors[0]).target,
            },
        }
    }
}

/// What a question asks about its statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum QuestionKind {
    /// Asks for the simplest equal terms. The statement's conclusion is just `true`.
    Simplify(Term),
    /// Asks for the normal form of the term. The statement's conclusion is just `true`.
    Expand(Term),
    /// Asks for witnesses. The statement's conclusion is an `exists` of the unknowns.
    Find,
    /// Asks for consequences without these variables. The statement's conclusion is just `true`.
    Eliminate(Vec<VariableId>),
}
