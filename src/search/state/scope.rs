//! The values of bound variables, and facts that hold at them.

use std::sync::Arc;

use kernel::statement::{Signed, VariableId};
use rustc_hash::FxHashMap;

use crate::algebra::{Object, Polynomial, Sort};
use crate::clauses::{Class, ClassSort, Sorts};
use crate::search::proof::EntryId;

#[derive(Default)]
pub struct Scope {
    /// The sorts of the cited fact or lemma that the variables belong to, unless they are the theorem's.
    pub cited: Option<&'static Sorts<'static>>,
    pub outer: Option<Arc<Scope>>,
    pub objects: FxHashMap<Class, Object>,
    pub values: FxHashMap<VariableId, Polynomial>,
}

impl Scope {
    pub fn inside(outer: &Arc<Scope>) -> Self {
        Self { outer: Some(Arc::clone(outer)), cited: outer.cited, ..Self::default() }
    }

    fn levels(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |scope| scope.outer.as_deref())
    }

    pub fn object(&self, class: Class) -> Option<Object> {
        self.levels().find_map(|scope| scope.objects.get(&class).copied())
    }

    pub fn value(&self, id: VariableId) -> Option<&Polynomial> {
        self.levels().find_map(|scope| scope.values.get(&id))
    }

    pub fn sort(&self, sort: ClassSort) -> Option<Sort> {
        Some(Sort { source: self.object(sort.source)?, target: self.object(sort.target)? })
    }
}

/// A formula that an entry of the log states.
#[derive(Clone)]
pub struct Fact<'a> {
    pub entry: EntryId,
    pub formula: Signed<'a>,
    pub scope: Arc<Scope>,
    /// Whether it comes from the denial of what is to be proved.
    pub is_goal: bool,
    /// The size of the instances that led to this fact. It is 0 for a part of the statement.
    pub size: u32,
}

impl<'a> Fact<'a> {
    /// The fact that `entry` states about `formula`, a part of this one, in the same scope.
    pub fn inner(&self, entry: EntryId, formula: Signed<'a>) -> Self {
        Self { entry, formula, ..self.clone() }
    }
}
