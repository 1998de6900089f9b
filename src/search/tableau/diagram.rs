//! What a branch remembers of its diagram chase. `crate::search::chase` explains the method.

use rustc_hash::FxHashMap;

use super::facts::RuleId;
use crate::algebra::Object;
use crate::search::solver::Partial;
use crate::search::state::Equation;

#[derive(Clone, Default)]
pub struct Diagram {
    /// How many rules of the branch have been looked at, as possible laws.
    pub examined: usize,
    pub laws: Vec<Law>,
    /// The arrows along which elements are lifted, each with its cokernel.
    pub cokernels: Vec<(Equation, Equation)>,
    /// The direct sums that have been named, by their summands.
    pub sums: FxHashMap<[Object; 2], Sum>,
    /// For each object that a chase has started from, its covers.
    pub towers: FxHashMap<Object, Tower>,
}

/// A rule about all elements of some objects.
#[derive(Clone)]
pub struct Law {
    pub rule: RuleId,
    /// The objects of an instance. `None` stands for the source of the elements.
    pub objects: Vec<Option<Object>>,
    /// The values of the unknowns that are not elements.
    pub start: Partial,
    /// Whether an instance names a new object, as a cover does.
    pub names_objects: bool,
}

#[derive(Clone)]
pub struct Sum {
    pub injections: Vec<Equation>,
    pub projections: Vec<Equation>,
}

/// An epimorphism, and the rule that cancels it.
#[derive(Clone)]
pub struct Cover {
    pub arrow: Equation,
    pub rule: RuleId,
}

/// Covers of an object, each of the source of the one before.
#[derive(Clone, Default)]
pub struct Tower {
    pub covers: Vec<Cover>,
    pub rounds: u32,
    pub descent: Option<Descent>,
}

/// The means to bring an arrow down the lowest covers of a tower.
#[derive(Clone)]
pub struct Descent {
    /// The product of those covers.
    pub cover: Equation,
    pub kernel: Equation,
    /// Gives the arrow, for one that kills the kernel.
    pub rule: RuleId,
}
