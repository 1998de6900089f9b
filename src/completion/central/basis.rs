//! The rules, with an index that finds those whose leading term divides a monomial.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::monomial::Monomial;
use crate::algebra::{Coefficient, Letter, Quiver, Sort, Word};
use crate::completion::Element;

pub type RuleId = usize;

/// An element that is not zero, with its leading monomial.
#[derive(Clone)]
pub struct Rule {
    pub element: Element,
    pub lead: Monomial,
}

impl Rule {
    /// Whether the rule applies wherever its leading path occurs.
    pub fn is_monic(&self) -> bool {
        self.lead.scalars.is_one() && self.coefficient().is_unit_integer()
    }

    pub fn coefficient(&self) -> &Coefficient {
        self.element.terms().leading_coefficient()
    }

    pub fn path(&self) -> &[Letter] {
        &self.lead.path.letters
    }

    /// Whether the leading path stands at this place of a `path` of the given sort.
    pub fn occurs_at(&self, quiver: &Quiver, (path, sort): (&[Letter], Sort), at: usize) -> bool {
        let object = || path.get(at).map_or(sort.source, |&letter| quiver.sort(letter).target);
        match self.path() {
            [] => object() == self.element.sort().source,
            own => path[at..].starts_with(own),
        }
    }
}

#[derive(Clone)]
pub struct Basis {
    /// `None` marks a rule that a later one has replaced.
    rules: Vec<Option<Arc<Rule>>>,
    /// The trie of the leading paths. Node 0 is its root.
    children: FxHashMap<(u32, Letter), u32>,
    /// For each node, the rules between operators whose leading path ends there.
    ends: Vec<Vec<RuleId>>,
    /// The rules between scalars, by the largest factor of their lead. A number has the empty word.
    scalar: FxHashMap<Word, Vec<RuleId>>,
    count: usize,
    pub bytes: usize,
}

impl Basis {
    pub fn new() -> Self {
        Self {
            rules: Vec::new(),
            children: FxHashMap::default(),
            ends: vec![Vec::new()],
            scalar: FxHashMap::default(),
            count: 0,
            bytes: 0,
        }
    }

    pub fn get(&self, id: RuleId) -> Option<&Arc<Rule>> {
        self.rules[id].as_ref()
    }

    /// How many rules between operators have ever been added.
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn rules(&self) -> impl Iterator<Item = (RuleId, &Arc<Rule>)> {
        self.rules.iter().enumerate().filter_map(|(id, rule)| Some((id, rule.as_ref()?)))
    }

    /// The list of the index in which a rule belongs.
    fn list(&mut self, quiver: &Quiver, rule: &Rule) -> &mut Vec<RuleId> {
        if quiver.is_scalar(rule.element.sort()) {
            let key = rule.lead.scalars.factors().next().unwrap_or_default();
            return self.scalar.entry(key.into()).or_default();
        }
        let mut node = 0;
        for &letter in rule.path() {
            node = *self.children.entry((node, letter)).or_insert_with(|| {
                self.ends.push(Vec::new());
                self.ends.len() as u32 - 1
            });
        }
        &mut self.ends[node as usize]
    }

    pub fn insert(&mut self, quiver: &Quiver, rule: Arc<Rule>) -> RuleId {
        let id = self.rules.len();
        self.list(quiver, &rule).push(id);
        self.count += usize::from(!quiver.is_scalar(rule.element.sort()));
        self.bytes += size_of::<Rule>() + rule.element.memory();
        self.rules.push(Some(rule));
        id
    }

    pub fn remove(&mut self, quiver: &Quiver, id: RuleId) -> Arc<Rule> {
        let rule = self.rules[id].take().expect("a rule is removed once");
        self.list(quiver, &rule).retain(|&other| other != id);
        rule
    }

    fn live<'b>(&'b self, ids: &'b [RuleId]) -> impl Iterator<Item = &'b Arc<Rule>> {
        ids.iter().filter_map(|&id| self.get(id))
    }

    /// The rules between scalars whose lead divides `monomial`, if their coefficient does.
    pub fn scalar_divisors(&self, monomial: &Monomial) -> impl Iterator<Item = &Arc<Rule>> {
        let keys = [&[][..]].into_iter().chain(monomial.scalars.factors());
        let lists = keys.filter(|_| !self.scalar.is_empty()).filter_map(|key| self.scalar.get(key));
        lists
            .flat_map(|ids| self.live(ids))
            .filter(|rule| rule.lead.scalars.divides(&monomial.scalars))
    }

    /// Visits the rules whose leading path occurs in `path`, each with its place, until `visit` gives
    /// a result.
    pub fn find<'b, T>(
        &'b self,
        quiver: &Quiver,
        (path, sort): (&[Letter], Sort),
        mut visit: impl FnMut(&'b Arc<Rule>, usize) -> Option<T>,
    ) -> Option<T> {
        for at in 0..=path.len() {
            let mut constants =
                self.live(&self.ends[0]).filter(|rule| rule.occurs_at(quiver, (path, sort), at));
            if let Some(found) = constants.find_map(|rule| visit(rule, at)) {
                return Some(found);
            }
            let mut node = 0;
            for &letter in &path[at..] {
                let Some(&child) = self.children.get(&(node, letter)) else {
                    break;
                };
                node = child;
                if let Some(found) =
                    self.live(&self.ends[node as usize]).find_map(|rule| visit(rule, at))
                {
                    return Some(found);
                }
            }
        }
        None
    }
}
