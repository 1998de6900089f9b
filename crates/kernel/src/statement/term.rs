//! Terms and formulas, and the walks through them.

use num_rational::BigRational;
use serde::{Deserialize, Serialize};

use super::{FunctionId, Involution, ObjectId, Sort, VariableId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Variable(VariableId),
    Zero(Sort),
    Identity(ObjectId),
    Apply(FunctionId, Vec<Term>),
    Image(Involution, Box<Term>),
    /// A multiple by a number; `-t` is `-1` times `t`.
    Scale(BigRational, Box<Term>),
    /// Two or more summands.
    Sum(Vec<Term>),
    /// Two or more factors as written: the last one is applied first.
    Product(Vec<Term>),
    /// The exponent is at least 1.
    Power(Box<Term>, u32),
    /// A scalar, which is a term from `1` to `1`, times an operator of any sort.
    Multiple(Box<[Term; 2]>),
    Block(Block),
    /// The entry of a term in a row and a column, from 0. Only an entrywise statement has these.
    Entry(usize, usize, Box<Term>),
    Measure(Measure, Box<Term>),
    Dimension(ObjectId),
    /// A base, and an exponent that is a natural number.
    Raised(Box<[Term; 2]>),
    /// A count and a summand: the sum over all values of the natural variable below that count.
    Series(VariableId, Box<[Term; 2]>),
}

/// A block matrix with two or more entries, which may be blocks themselves.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    pub sort: Sort,
    pub columns: usize,
    /// Row by row.
    pub entries: Vec<Term>,
}

/// A scalar that belongs to a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Measure {
    Trace,
    Determinant,
    Rank,
    /// The dimension of the source less the rank.
    Nullity,
}

impl Measure {
    pub const ALL: [Self; 4] = [Self::Trace, Self::Determinant, Self::Rank, Self::Nullity];

    /// The name in `.op` files.
    pub fn name(self) -> &'static str {
        ["tr", "det", "rank", "nullity"][self as usize]
    }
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
    /// The first less the second is Hermitian and positive semidefinite. Without a theory, both are integers.
    AtLeast(Term, Term),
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

impl Term {
    /// The terms directly inside this one.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Variable(_) | Self::Zero(_) | Self::Identity(_) | Self::Dimension(_) => &[],
            Self::Multiple(parts) | Self::Raised(parts) | Self::Series(_, parts) => &parts[..],
            Self::Block(block) => &block.entries,
            Self::Image(_, inner)
            | Self::Scale(_, inner)
            | Self::Power(inner, _)
            | Self::Entry(_, _, inner)
            | Self::Measure(_, inner) => std::slice::from_ref(inner),
            Self::Apply(_, terms) | Self::Sum(terms) | Self::Product(terms) => terms,
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Variable(_) | Self::Zero(_) | Self::Identity(_) | Self::Dimension(_) => &mut [],
            Self::Multiple(parts) | Self::Raised(parts) | Self::Series(_, parts) => &mut parts[..],
            Self::Block(block) => &mut block.entries,
            Self::Image(_, inner)
            | Self::Scale(_, inner)
            | Self::Power(inner, _)
            | Self::Entry(_, _, inner)
            | Self::Measure(_, inner) => std::slice::from_mut(inner),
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

    /// Whether the term itself is one that version 1 of the language lacks.
    pub fn is_extended(&self) -> bool {
        use Term::*;
        !matches!(
            self,
            Variable(_)
                | Zero(_)
                | Identity(_)
                | Apply(..)
                | Image(..)
                | Scale(..)
                | Sum(_)
                | Product(_)
                | Power(..)
        )
    }

    /// Whether a natural number is at least 1, whatever its variables are.
    pub fn is_positive(&self) -> bool {
        match self {
            Self::Identity(_) => true,
            Self::Scale(factor, inner) => *factor > BigRational::default() && inner.is_positive(),
            Self::Sum(summands) => summands.iter().any(Self::is_positive),
            Self::Product(_) | Self::Power(..) | Self::Multiple(_) => {
                self.parts().iter().all(Self::is_positive)
            }
            _ => false,
        }
    }

    pub fn mentions(&self, variable: VariableId) -> bool {
        self.any(&|term| *term == Self::Variable(variable))
    }
}

impl Formula {
    /// The formulas directly below this one.
    pub fn children(&self) -> Vec<&Self> {
        match self {
            Self::Equal(..) | Self::AtLeast(..) => Vec::new(),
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
            Self::Equal(..) | Self::AtLeast(..) => Vec::new(),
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

    /// The binder, if this is a quantifier.
    pub fn binder(&self) -> Option<&Binder> {
        match self {
            Self::Forall(binder, _) | Self::Exists(binder, _) => Some(binder),
            _ => None,
        }
    }

    /// Whether this formula or one inside it passes `test`.
    pub fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    /// The terms that stand directly in this formula, those of a call included.
    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Self::Equal(left, right) | Self::AtLeast(left, right) => vec![left, right],
            Self::Defined(call, _) => call.arguments.iter_mut().collect(),
            _ => Vec::new(),
        }
    }

    /// Whether some side of an equation or an inequality in this formula passes `test`.
    pub fn any_side(&self, test: &dyn Fn(&Term) -> bool) -> bool {
        match self {
            Self::Equal(left, right) | Self::AtLeast(left, right) => test(left) || test(right),
            _ => self.children().into_iter().any(|child| child.any_side(test)),
        }
    }
}
