//! A theorem with its definitions expanded and every sort known.
//!
//! Invariant: a statement is closed and well sorted. Each object and each variable is
//! either a parameter or bound by exactly one binder, and is used only below it.

mod fold;
mod renaming;
mod signed;

use num_rational::BigRational;
use serde::{Deserialize, Serialize};

pub use fold::Algebra;
pub use renaming::{Renaming, Substitution};
pub use signed::{Place, Shape, Signed};

/// An index into [`Statement::objects`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(pub u32);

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

/// An additive map that is its own inverse. With the identity, which is `None`, the three form the
/// Klein four-group: composing two is the exclusive or of their [codes](Self::code).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Involution {
    Adjoint = 1,
    Transpose = 2,
    Conjugate = 3,
}

impl Involution {
    pub const ALL: [Self; 3] = [Self::Adjoint, Self::Transpose, Self::Conjugate];

    /// Whether it reverses products, and so swaps source and target.
    pub fn reverses(self) -> bool {
        self != Self::Conjugate
    }

    pub fn code(image: Option<Self>) -> u16 {
        image.map_or(0, |involution| involution as u16)
    }

    /// The inverse of [`Self::code`]. Only the two lowest bits are read.
    pub fn from_code(code: u16) -> Option<Self> {
        Some(Self::ALL[usize::from(code % 4).checked_sub(1)?])
    }

    /// The composite with another involution or none.
    pub fn after(self, other: Option<Self>) -> Option<Self> {
        Self::from_code(self as u16 ^ Self::code(other))
    }

    /// The mark that is written after an operator's name to denote this image.
    pub fn suffix(image: Option<Self>) -> &'static str {
        ["", "^*", "^T", "^C"][usize::from(Self::code(image))]
    }
}

/// The optional structure that is switched on. With two involutions, the third is on too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Structure {
    pub identities: bool,
    pub adjoint: bool,
    pub transpose: bool,
    pub conjugate: bool,
    pub rationals: bool,
}

impl Structure {
    /// What is switched on, as `with` names it.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        let switches = [
            ("identities", self.identities),
            ("adjoint", self.adjoint),
            ("transpose", self.transpose),
            ("conjugate", self.conjugate),
            ("rationals", self.rationals),
        ];
        switches.into_iter().filter(|(_, on)| *on).map(|(name, _)| name)
    }

    pub fn switch_on(&mut self, involution: Involution) {
        match involution {
            Involution::Adjoint => self.adjoint = true,
            Involution::Transpose => self.transpose = true,
            Involution::Conjugate => self.conjugate = true,
        }
        if Involution::ALL.into_iter().filter(|&one| self.has(one)).count() == 2 {
            (self.adjoint, self.transpose, self.conjugate) = (true, true, true);
        }
    }

    /// Switches on all that `other` has.
    pub fn include(&mut self, other: Self) {
        self.identities |= other.identities;
        self.rationals |= other.rationals;
        for involution in Involution::ALL.into_iter().filter(|&one| other.has(one)) {
            self.switch_on(involution);
        }
    }

    pub fn has(self, involution: Involution) -> bool {
        match involution {
            Involution::Adjoint => self.adjoint,
            Involution::Transpose => self.transpose,
            Involution::Conjugate => self.conjugate,
        }
    }
}

/// The operators that a statement is about. Each theory takes in the axioms of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Theory {
    /// Those of any complex C*-category with direct sums.
    Hilbert,
    ComplexMatrices,
    RealMatrices,
}

impl Theory {
    pub const ALL: [Self; 3] = [Self::Hilbert, Self::ComplexMatrices, Self::RealMatrices];

    /// The name of the theory in a `use` item.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hilbert => "hilbert",
            Self::ComplexMatrices => "matrices",
            Self::RealMatrices => "real_matrices",
        }
    }

    /// The operators that the theory is about, in words.
    pub fn subject(self) -> &'static str {
        match self {
            Self::Hilbert => "operators between Hilbert spaces",
            Self::ComplexMatrices => "complex matrices",
            Self::RealMatrices => "real matrices",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Variable(VariableId),
    Zero(Sort),
    Identity(ObjectId),
    Apply(FunctionId, Vec<Term>),
    Image(Involution, Box<Term>),
    /// A scalar multiple; `-t` is `-1` times `t`.
    Scale(BigRational, Box<Term>),
    /// Two or more summands.
    Sum(Vec<Term>),
    /// Two or more factors as written: the last one is applied first.
    Product(Vec<Term>),
    /// The exponent is at least 1.
    Power(Box<Term>, u32),
}

/// What one quantifier binds: the objects that inference left open, and operators.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Binder {
    pub objects: Vec<ObjectId>,
    pub variables: Vec<VariableId>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    Equal(Term, Term),
    Not(Box<Formula>),
    /// With no parts, `true`.
    And(Vec<Formula>),
    /// With no parts, `false`.
    Or(Vec<Formula>),
    Implies(Box<Formula>, Box<Formula>),
    /// Two or more formulas that are all true or all false.
    Equivalent(Vec<Formula>),
    Forall(Binder, Box<Formula>),
    Exists(Binder, Box<Formula>),
    /// Means its body. The call, such as `is_pinv(A, B)`, is kept for reports alone.
    Defined(Call, Box<Formula>),
}

/// A use of a definition, as the user wrote it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub name: String,
    pub arguments: Vec<Term>,
    /// Whether the definition is the prelude's, so that `pinv(A)` may be shown as `A^†`.
    pub from_prelude: bool,
}

impl Call {
    /// Whether it is a use of this definition of the prelude.
    pub fn is(&self, name: &str) -> bool {
        self.from_prelude && self.name == name
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Object {
    /// Unique in the statement.
    pub name: String,
    /// Whether the user wrote it. Otherwise inference made the name up.
    pub named: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// A valid identifier. It is unique among the parameters, and causes no variable capture.
    pub name: String,
    pub sort: Sort,
    /// If the variable stands for a `some` term, the call that was written, such as `pinv(A)`.
    pub call: Option<Call>,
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
}

/// For all values of the parameters and functions, the hypotheses imply the conclusion.
#[derive(Clone, Debug, PartialEq, Eq)]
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
}

impl Statement {
    pub fn object(&self, id: ObjectId) -> &Object {
        &self.objects[id.0 as usize]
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
            Term::Sum(summands) => self.sort_of(&summands[0]),
            Term::Product(factors) => Sort {
                source: self.sort_of(&factors[factors.len() - 1]).source,
                target: self.sort_of(&factors[0]).target,
            },
        }
    }
}

impl Term {
    /// The terms directly inside this one.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Variable(_) | Self::Zero(_) | Self::Identity(_) => &[],
            Self::Image(_, inner) | Self::Scale(_, inner) | Self::Power(inner, _) => {
                std::slice::from_ref(inner)
            }
            Self::Apply(_, terms) | Self::Sum(terms) | Self::Product(terms) => terms,
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Variable(_) | Self::Zero(_) | Self::Identity(_) => &mut [],
            Self::Image(_, inner) | Self::Scale(_, inner) | Self::Power(inner, _) => {
                std::slice::from_mut(inner)
            }
            Self::Apply(_, terms) | Self::Sum(terms) | Self::Product(terms) => terms,
        }
    }

    /// Visits this term and all terms inside it.
    pub fn visit<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        self.parts().iter().for_each(|part| part.visit(visit));
    }

    /// Whether this term or one inside it passes `test`.
    pub fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.any(test))
    }

    /// The number of terms in it, itself included.
    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Self::size).sum::<usize>()
    }

    pub fn mentions(&self, variable: VariableId) -> bool {
        self.any(&|term| *term == Self::Variable(variable))
    }
}

impl Formula {
    /// The formulas directly below this one.
    pub fn children(&self) -> Vec<&Self> {
        match self {
            Self::Equal(..) => Vec::new(),
            Self::And(parts) | Self::Or(parts) | Self::Equivalent(parts) => parts.iter().collect(),
            Self::Implies(premise, conclusion) => vec![premise, conclusion],
            Self::Not(inner)
            | Self::Forall(_, inner)
            | Self::Exists(_, inner)
            | Self::Defined(_, inner) => vec![inner],
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Equal(..) => Vec::new(),
            Self::And(parts) | Self::Or(parts) | Self::Equivalent(parts) => {
                parts.iter_mut().collect()
            }
            Self::Implies(premise, conclusion) => vec![premise, conclusion],
            Self::Not(inner)
            | Self::Forall(_, inner)
            | Self::Exists(_, inner)
            | Self::Defined(_, inner) => vec![inner],
        }
    }

    /// The terms that stand directly in this formula, those of a call included.
    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Self::Equal(left, right) => vec![left, right],
            Self::Defined(call, _) => call.arguments.iter_mut().collect(),
            _ => Vec::new(),
        }
    }

    /// Whether some side of an equation in this formula passes `test`.
    pub fn any_side(&self, test: &dyn Fn(&Term) -> bool) -> bool {
        match self {
            Self::Equal(left, right) => test(left) || test(right),
            _ => self.children().into_iter().any(|child| child.any_side(test)),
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
