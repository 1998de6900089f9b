//! What a user calls the hypotheses of a theorem: its assumptions, the premises in its
//! conclusion, and the conditions that make up a member of an equivalence.
//!
//! Invariant: replacing a premise by `true` weakens the hypothesis or the member that it is in.

use kernel::statement::{Formula, Origin, Statement, VariableId};

use crate::print::{Math, Show};

/// A formula that is assumed, and its place in the statement.
#[derive(Clone, Debug)]
pub struct Premise<'a> {
    pub formula: &'a Formula,
    /// The hypothesis that it is in, if it is not in the conclusion.
    pub hypothesis: Option<usize>,
    /// The path from the hypothesis or the conclusion down to it, as indices into [`Formula::children`].
    pub path: Vec<usize>,
    /// If it is in a member of an equivalence, the length of the prefix of `path` that leads to that.
    pub chain: Option<usize>,
}

impl<'a> Premise<'a> {
    fn children(&self) -> Vec<Self> {
        let child = |(position, formula)| Self {
            formula,
            path: [&self.path[..], &[position]].concat(),
            ..*self
        };
        let children = self.formula.children().into_iter();
        children.enumerate().map(child).collect()
    }

    /// The conjuncts of the premise, flattened, or the premise itself if it is not an `and`.
    fn conjuncts(self) -> Vec<Self> {
        match self.formula {
            Formula::And(_) => (self.children().into_iter().flat_map(Self::conjuncts)).collect(),
            _ => vec![self],
        }
    }

    /// The conjuncts that the premise consists of, looking into definitions and quantifiers. The
    /// list is empty if it is a single condition.
    pub fn parts(&self) -> Vec<Self> {
        match self.formula {
            Formula::And(_) => self.clone().conjuncts(),
            Formula::Defined(..) | Formula::Forall(..) | Formula::Exists(..) => {
                self.children().iter().flat_map(Self::parts).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The member of an equivalence that it is in, from 0.
    pub fn member(&self) -> Option<usize> {
        self.chain.map(|depth| self.path[depth])
    }

    /// Its name if it has one, or else the formula in `.op` syntax.
    pub fn show(&self, statement: &Statement) -> Math {
        let whole = self.hypothesis.filter(|_| self.path.is_empty());
        match whole.map(|index| &statement.hypotheses[index].origin) {
            Some(Origin::Assumption(Some(name)) | Origin::Theory(name)) => Math::name(name),
            _ => statement.show_formula(self.formula),
        }
    }

    /// Collects the premises inside a formula that is to be shown.
    fn collect(self, found: &mut Vec<Self>) {
        let children = self.children().into_iter();
        match self.formula {
            Formula::Implies(..) => {
                for (position, child) in children.enumerate() {
                    match position {
                        0 => found.extend(child.conjuncts()),
                        _ => child.collect(found),
                    }
                }
            }
            Formula::Equivalent(_) => {
                let chain = Some(self.path.len());
                found.extend(children.flat_map(|member| Self { chain, ..member }.parts()));
            }
            Formula::And(_) | Formula::Forall(..) | Formula::Exists(..) => {
                children.for_each(|child| child.collect(found));
            }
            _ => {}
        }
    }
}

/// Whether a variable is the prelude's `i`, whose defining equations are no assumption.
pub fn is_imaginary_unit(statement: &Statement, id: VariableId) -> bool {
    statement
        .variable(id)
        .call
        .as_ref()
        .is_some_and(|call| call.from_prelude && call.arguments.is_empty())
}

/// With `keeps_theory`, the axioms of the theory do not count, since they cannot be dropped.
pub fn premises(statement: &Statement, keeps_theory: bool) -> Vec<Premise<'_>> {
    let whole =
        |hypothesis, formula| Premise { formula, hypothesis, path: Vec::new(), chain: None };
    let mut found = Vec::new();
    for (index, hypothesis) in statement.hypotheses.iter().enumerate() {
        let premise = whole(Some(index), &hypothesis.formula);
        match hypothesis.origin {
            Origin::Assumption(None) => found.extend(premise.conjuncts()),
            Origin::Theory(_) if keeps_theory => {}
            Origin::Existence(id) if is_imaginary_unit(statement, id) => {}
            _ => found.push(premise),
        }
    }
    whole(None, &statement.conclusion).collect(&mut found);
    found
}
