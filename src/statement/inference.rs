//! Sort inference by unification: which sources and targets of operators are the same object.
//!
//! Each source and target starts as a node of its own, and terms unify the nodes. Each mention of an
//! object is a node too, so that a clash can show where either side got its object from.
//!
//! Invariant: a set holds at most one mention, and no direct sum is a summand of itself. Sets with the
//! same mention are equal without merging.

use std::rc::Rc;

use kernel::statement::{MOST_SUMMANDS, ObjectId, Sort};
use petgraph::unionfind::UnionFind;

use super::scope::{Annotation, ObjectExpr, ObjectName};
use crate::syntax::Span;

/// The equivalence class of a node. Two nodes are the same object exactly when their classes are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Named(ObjectName),
    Open(u32),
    Unit,
    /// None of the summands is a sum.
    Sum(Rc<[Class]>),
}

impl Class {
    pub fn summands(&self) -> &[Self] {
        match self {
            Self::Sum(summands) => summands,
            _ => std::slice::from_ref(self),
        }
    }
}

/// What is known of the object of a set.
#[derive(Clone, Debug)]
enum Head {
    Open,
    Named(ObjectName),
    Unit,
    Sum(Rc<[ObjectId]>),
}

/// A unification failure: two nodes that would have to be the same object and cannot.
#[derive(Clone, Copy, Debug)]
pub struct Clash(pub ObjectId, pub ObjectId);

#[derive(Clone, Debug)]
pub struct Inference {
    sets: UnionFind<u32>,
    /// For the representative of each set, what it is and where that was written.
    heads: Vec<(Head, Option<Span>)>,
    /// Each direct sum, with its place.
    sums: Vec<(ObjectId, Span)>,
}

impl Default for Inference {
    fn default() -> Self {
        Self { sets: UnionFind::new_empty(), heads: Vec::new(), sums: Vec::new() }
    }
}

impl Inference {
    fn add(&mut self, head: Head, span: Option<Span>) -> ObjectId {
        self.heads.push((head, span));
        ObjectId(self.sets.new_set())
    }

    pub fn open(&mut self) -> ObjectId {
        self.add(Head::Open, None)
    }

    pub fn node(&mut self, object: &ObjectExpr) -> ObjectId {
        match object {
            ObjectExpr::Open => self.open(),
            ObjectExpr::Named(name, span) => self.add(Head::Named(*name), Some(*span)),
            ObjectExpr::Unit(span) => self.add(Head::Unit, *span),
            ObjectExpr::Sum(summands, span) => {
                let summands = summands.iter().map(|summand| self.node(summand)).collect();
                self.sum(summands, *span)
            }
        }
    }

    /// The direct sum of one or more objects.
    pub fn sum(&mut self, summands: Vec<ObjectId>, span: Span) -> ObjectId {
        if let [only] = summands[..] {
            return only;
        }
        let sum = self.add(Head::Sum(summands.into()), Some(span));
        self.sums.push((sum, span));
        sum
    }

    /// Each direct sum that has been written, with its number of summands. That stops just above the limit.
    pub fn sums(&self) -> impl Iterator<Item = (usize, Span)> {
        self.sums.iter().map(|&(sum, span)| (self.summands(sum).len(), span))
    }

    pub fn sort(&mut self, annotation: &Annotation) -> Sort {
        match annotation {
            Annotation::Square(object) => Sort::square(self.node(object)),
            Annotation::Arrow(source, target) => {
                Sort { source: self.node(source), target: self.node(target) }
            }
        }
    }

    fn head(&self, node: ObjectId) -> (Head, Option<Span>) {
        match node {
            ObjectId::UNIT => (Head::Unit, None),
            _ => self.heads[self.sets.find(node.0) as usize].clone(),
        }
    }

    /// Where the object of a node was written.
    pub fn origin(&self, node: ObjectId) -> Option<Span> {
        self.head(node).1
    }

    /// The summands of a node. Nested sums may double at each level, so this stops just above the limit.
    fn summands(&self, node: ObjectId) -> Vec<ObjectId> {
        let (mut pending, mut summands) = (vec![node], Vec::new());
        while let Some(next) = pending.pop() {
            match self.head(next).0 {
                Head::Sum(inner) if pending.len() + summands.len() <= MOST_SUMMANDS => {
                    pending.extend(inner.iter().rev())
                }
                _ => summands.push(next),
            }
        }
        summands
    }

    pub fn class(&self, node: ObjectId) -> Class {
        let plain = |node: ObjectId| match self.head(node).0 {
            Head::Named(name) => Class::Named(name),
            Head::Unit => Class::Unit,
            Head::Open | Head::Sum(_) => Class::Open(self.sets.find(node.0)),
        };
        match self.head(node).0 {
            Head::Sum(_) => Class::Sum(self.summands(node).into_iter().map(plain).collect()),
            _ => plain(node),
        }
    }

    pub fn classes(&self, sort: Sort) -> [Class; 2] {
        [self.class(sort.source), self.class(sort.target)]
    }

    pub fn is_unit(&self, node: ObjectId) -> bool {
        matches!(self.head(node).0, Head::Unit)
    }

    pub fn is_open(&self, node: ObjectId) -> bool {
        matches!(self.head(node).0, Head::Open)
    }

    pub fn is_scalar(&self, sort: Sort) -> bool {
        self.is_unit(sort.source) && self.is_unit(sort.target)
    }

    /// The summands of two direct sums in pairs: all the way down if that fits, or else as they were written.
    fn pairs(&self, a: ObjectId, b: ObjectId) -> Option<Vec<(ObjectId, ObjectId)>> {
        let (Head::Sum(these), Head::Sum(those)) = (self.head(a).0, self.head(b).0) else {
            return None;
        };
        let ways = [(self.summands(a), self.summands(b)), (these.to_vec(), those.to_vec())];
        let is_small = ways[0].0.len().max(ways[0].1.len()) <= MOST_SUMMANDS;
        let (these, those) =
            ways.into_iter().find(|(these, those)| is_small && these.len() == those.len())?;
        Some(these.into_iter().zip(those).collect())
    }

    /// A clash that unifying would meet at once.
    pub fn clash(&self, a: ObjectId, b: ObjectId) -> Option<Clash> {
        let occurs = |open, sum| {
            self.summands(sum).len() > MOST_SUMMANDS
                || self.class(sum).summands().contains(&self.class(open))
        };
        let fits = match (self.head(a).0, self.head(b).0) {
            (Head::Open, Head::Sum(_)) => !occurs(a, b),
            (Head::Sum(_), Head::Open) => !occurs(b, a),
            (Head::Open, _) | (_, Head::Open) | (Head::Unit, Head::Unit) => true,
            (Head::Named(one), Head::Named(other)) => one == other,
            _ => self
                .pairs(a, b)
                .is_some_and(|pairs| pairs.into_iter().all(|(a, b)| self.clash(a, b).is_none())),
        };
        (!fits).then_some(Clash(a, b))
    }

    pub fn unify(&mut self, a: ObjectId, b: ObjectId) -> Result<(), Clash> {
        self.clash(a, b).map_or(Ok(()), Err)?;
        let (open, other) = match (self.is_open(a), self.is_open(b)) {
            (true, _) => (a, b),
            (_, true) => (b, a),
            _ => {
                return self
                    .pairs(a, b)
                    .into_iter()
                    .flatten()
                    .try_for_each(|(a, b)| self.unify(a, b));
            }
        };
        let head = self.head(other);
        if other != ObjectId::UNIT {
            self.sets.union(a.0, b.0);
        }
        let root = self.sets.find_mut(open.0);
        self.heads[root as usize] = head;
        Ok(())
    }

    pub fn unify_sorts(&mut self, a: Sort, b: Sort) -> Result<(), Clash> {
        // Check the targets before unifying the sources, so that an error shows the sorts unchanged.
        if let Some(clash) = self.clash(a.target, b.target) {
            return Err(self.clash(a.source, b.source).unwrap_or(clash));
        }
        self.unify(a.source, b.source)?;
        self.unify(a.target, b.target)
    }
}
