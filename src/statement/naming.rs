//! Adds objects and variables to a statement under names that clash with nothing.

use itertools::Itertools;
use kernel::statement::{Call, Formula, Object, ObjectId, Sort, Statement, Variable, VariableId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::Scope;

/// A statement under construction.
pub struct Builder<'a> {
    pub statement: Statement,
    pub scope: &'a Scope,
    /// The names in scope at the current point of the statement.
    taken: FxHashSet<String>,
    /// For each stem, the last number that [`Self::numbered`] appended to it.
    counters: FxHashMap<String, usize>,
    made_up_objects: usize,
    sums: FxHashMap<Vec<ObjectId>, ObjectId>,
}

impl<'a> Builder<'a> {
    pub fn new(statement: Statement, scope: &'a Scope) -> Self {
        Self {
            statement,
            scope,
            taken: FxHashSet::default(),
            counters: FxHashMap::default(),
            made_up_objects: 0,
            sums: FxHashMap::default(),
        }
    }

    pub fn add_object(&mut self, name: Option<&str>) -> ObjectId {
        let object = match name {
            Some(name) => Object { name: name.to_owned(), named: true, summands: Vec::new() },
            None => {
                self.made_up_objects += 1;
                let mut name = format!("V{}", self.made_up_objects);
                while self.scope.is_object(&name) || self.scope.meaning(&name).is_some() {
                    name.push('\'');
                }
                Object { name, named: false, summands: Vec::new() }
            }
        };
        self.statement.objects.push(object);
        ObjectId(self.statement.objects.len() as u32 - 1)
    }

    /// The direct sum of two or more objects that are not sums.
    pub fn sum(&mut self, summands: Vec<ObjectId>) -> ObjectId {
        let statement = &mut self.statement;
        *self.sums.entry(summands).or_insert_with_key(|summands| {
            let name = summands.iter().map(|&id| &statement.object(id).name).join(" + ");
            let named = summands.iter().all(|&id| statement.object(id).named);
            statement.objects.push(Object { name, named, summands: summands.clone() });
            ObjectId(statement.objects.len() as u32 - 1)
        })
    }

    /// Adds a variable named `wanted`, or a fresh variant of that. The name is taken until
    /// [`Self::release`].
    pub fn add_variable(&mut self, wanted: &str, sort: Sort, is_natural: bool) -> VariableId {
        let name = self.take(wanted);
        self.statement.variables.push(Variable { name, sort, call: None, is_natural });
        VariableId(self.statement.variables.len() as u32 - 1)
    }

    pub fn take(&mut self, wanted: &str) -> String {
        const MOST_PRIMES: usize = 2;
        let mut name = wanted.to_owned();
        let mut tries = 0;
        // A name that we make up must not be one that means something else in the file.
        while self.taken.contains(&name) || tries > 0 && self.scope.meaning(&name).is_some() {
            tries += 1;
            if tries == MOST_PRIMES + 1 {
                name = self.numbered(wanted);
            } else {
                name.push('\'');
            }
        }
        self.taken.insert(name.clone());
        name
    }

    /// `stem_1`, then `stem_2`, and so on.
    pub fn numbered(&mut self, stem: &str) -> String {
        let stem = stem.trim_end_matches('\'');
        let counter = self.counters.entry(stem.to_owned()).or_default();
        *counter += 1;
        format!("{stem}_{counter}")
    }

    /// Frees the names of variables at the end of their binder's scope.
    pub fn release(&mut self, variables: &[VariableId]) {
        for &id in variables {
            self.taken.remove(&self.statement.variable(id).name);
        }
    }

    /// Whether a variable in scope has this name.
    pub fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    /// Wraps `body` in its call for display, unless a variable shadows the definition's name.
    pub fn defined(&self, call: Call, body: Formula) -> Formula {
        if self.taken.contains(&call.name) { body } else { Formula::Defined(call, Box::new(body)) }
    }
}
