//! A counterexample as it is written in a certificate; `docs/counterexamples.md` is the manual.
//!
//! Nothing here is trusted. Scalars are decimal strings (`-3`, `1/2`). The statement's objects,
//! variables and functions are named by their indices, and so are the model's own objects.

use serde::{Deserialize, Serialize};

/// A model in which the hypotheses of a statement hold and its conclusion fails.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "snake_case")]
pub enum Counterexample {
    Matrices(MatrixModel),
    Quotient(QuotientModel),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "snake_case")]
pub enum Scalars {
    Integers,
    Rationals,
    /// The integers modulo a number that is at least 2.
    Modulo(String),
}

/// Objects are dimensions, operators are matrices, and the adjoint is the conjugate transpose.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MatrixModel {
    pub scalars: Scalars,
    /// Whether entries are `a + b i` with scalars `a`, `b` and `i^2 = -1`.
    pub gaussian: bool,
    /// One for each object of the model.
    pub dimensions: Vec<u32>,
    /// If present, the only operators are the linear combinations of these.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub span: Option<Vec<Operator<Matrix>>>,
    pub interpretation: Interpretation<Matrix>,
}

/// The real and the imaginary part of a matrix, each as a list of rows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Matrix {
    pub real: Vec<Vec<String>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub imaginary: Option<Vec<Vec<String>>>,
}

/// Operators are polynomials in the letters, modulo the ideal of the relations.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct QuotientModel {
    pub scalars: Scalars,
    /// How many objects the model has.
    pub objects: u32,
    /// The generators, in increasing order. Words are compared by length, then from the left.
    pub letters: Vec<Letter>,
    /// A complete (Gröbner) basis of the ideal.
    pub relations: Vec<Operator<Polynomial>>,
    pub interpretation: Interpretation<Polynomial>,
}

/// A generator of a quotient, and the letters that are its images under the involutions in force.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Letter {
    pub source: u32,
    pub target: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub adjoint: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub transpose: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub conjugate: Option<u32>,
}

pub type Polynomial = Vec<Monomial>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Monomial {
    pub coefficient: String,
    /// Letters as written: the last one is applied first. The empty word is the identity.
    pub word: Vec<u32>,
}

/// An operator between two objects of the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Operator<V> {
    pub source: u32,
    pub target: u32,
    pub value: V,
}

/// What the statement's symbols stand for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Interpretation<V> {
    pub parameters: Assignment<V>,
    /// One for each function of the statement, in order.
    pub functions: Vec<Table<V>>,
    /// Values worth trying at the quantifiers: witnesses for `exists`, exceptions to `forall`.
    pub instances: Vec<Assignment<V>>,
}

/// Values for exactly what one binder binds, in the binder's order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Assignment<V> {
    pub objects: Vec<ObjectValue>,
    pub variables: Vec<VariableValue<V>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ObjectValue {
    /// An object of the statement.
    pub object: u32,
    /// An object of the model.
    pub is: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct VariableValue<V> {
    pub variable: u32,
    pub is: Operator<V>,
}

/// A function that is zero at all arguments that have no row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table<V> {
    pub rows: Vec<Row<V>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Row<V> {
    pub arguments: Vec<Operator<V>>,
    pub result: Operator<V>,
}
