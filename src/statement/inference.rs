//! Sort inference by union-find: which sources and targets of operators are the same object.
//!
//! Each source and target starts as a node of its own, and terms unify the nodes. Each mention of a
//! named object is a node too, so that a clash can show where either side got its object from.
//!
//! Invariant: a set holds at most one mention. Sets with the same name are equal without merging.

use kernel::statement::{ObjectId, Sort};
use petgraph::unionfind::UnionFind;

use super::scope::{Annotation, Mention, ObjectName};

/// The equivalence class of a node. Two nodes are the same object exactly when their classes are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Named(ObjectName),
    Open(u32),
}

/// A unification failure: two different named objects that would have to be equal.
#[derive(Clone, Copy, Debug)]
pub struct Clash(pub Mention, pub Mention);

#[derive(Clone, Debug)]
pub struct Inference {
    sets: UnionFind<u32>,
    /// For the representative of each set, the mention in it.
    mentions: Vec<Option<Mention>>,
}

impl Default for Inference {
    fn default() -> Self {
        Self { sets: UnionFind::new_empty(), mentions: Vec::new() }
    }
}

impl Inference {
    pub fn node(&mut self, mention: Option<Mention>) -> ObjectId {
        self.mentions.push(mention);
        ObjectId(self.sets.new_set())
    }

    pub fn sort(&mut self, annotation: Annotation) -> Sort {
        match annotation {
            Annotation::Square(object) => Sort::square(self.node(object)),
            Annotation::Arrow(source, target) => {
                Sort { source: self.node(source), target: self.node(target) }
            }
        }
    }

    pub fn class(&self, node: ObjectId) -> Class {
        let root = self.sets.find(node.0);
        self.mentions[root as usize].map_or(Class::Open(root), |mention| Class::Named(mention.name))
    }

    pub fn classes(&self, sort: Sort) -> [Class; 2] {
        [self.class(sort.source), self.class(sort.target)]
    }

    fn mention(&self, node: ObjectId) -> Option<Mention> {
        self.mentions[self.sets.find(node.0) as usize]
    }

    pub fn clash(&self, a: ObjectId, b: ObjectId) -> Option<Clash> {
        let (a, b) = self.mention(a).zip(self.mention(b))?;
        (a.name != b.name).then_some(Clash(a, b))
    }

    pub fn unify(&mut self, a: ObjectId, b: ObjectId) -> Result<(), Clash> {
        match (self.mention(a), self.mention(b)) {
            (Some(_), Some(_)) => self.clash(a, b).map_or(Ok(()), Err),
            (first, second) => {
                self.sets.union(a.0, b.0);
                let root = self.sets.find_mut(a.0);
                self.mentions[root as usize] = first.or(second);
                Ok(())
            }
        }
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
