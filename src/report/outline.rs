//! Nests the steps of a proof in scopes, one for each claim, case or implication.
//!
//! A step goes into the innermost scope that holds all its uses. If its suppositions are not in
//! force there, it goes where it is first used, and later scopes with the same suppositions cite it.
//!
//! Invariant: read in order, each step comes before its uses.

use kernel::proof::{Step, StepId};
use rustc_hash::FxHashMap;

use super::reading::Reading;
use crate::steps::dependencies;

/// An index into [`Outline::scopes`]. The whole proof is scope 0.
pub type ScopeId = usize;

/// The deepest nesting of scopes, which bounds the stack and the indentation.
const DEEPEST: usize = 60;

#[derive(Default)]
pub struct Scope {
    parent: ScopeId,
    /// For each scope from the top down to this one: the step that closes it, and its index in
    /// `closed_by`.
    path: Vec<(StepId, usize)>,
    suppositions: Vec<StepId>,
    pub steps: Vec<StepId>,
}

pub struct Outline {
    pub scopes: Vec<Scope>,
    /// The scopes that a `Discharge` or an `Equivalence` closes, in order.
    pub closed_by: FxHashMap<StepId, Vec<ScopeId>>,
    /// The `Part` steps of each step, in the order of the formula. They are in no scope.
    pub parts: Vec<Vec<StepId>>,
    /// Whether a step is used as a whole, and not only taken apart.
    pub is_cited: Vec<bool>,
    /// Whether a step is used in more than one scope.
    pub is_shared: Vec<bool>,
}

impl Outline {
    pub fn new(reading: &Reading) -> Self {
        let steps = reading.steps;
        let mut this = Self {
            scopes: vec![Scope::default()],
            closed_by: FxHashMap::default(),
            parts: vec![Vec::new(); steps.len()],
            is_cited: vec![false; steps.len()],
            is_shared: vec![false; steps.len()],
        };
        // The scopes in which each step is used, each with the step that uses it.
        let mut uses: Vec<Vec<(ScopeId, StepId)>> = vec![Vec::new(); steps.len()];
        // Go backwards, so that all uses of a step have their scopes before the step gets its own.
        for (at, needs) in dependencies(steps).into_iter().enumerate().rev() {
            let at = StepId(at);
            let own = std::mem::take(&mut uses[at]);
            this.is_shared[at] = own.windows(2).any(|pair| pair[0].0 != pair[1].0);
            let home = match steps[at] {
                Step::Part { of, .. } | Step::Instance { of, .. }
                    if reading.is_idle[at] || matches!(steps[at], Step::Part { .. }) =>
                {
                    this.parts[of].push(at);
                    uses[of].extend(own);
                    continue;
                }
                Step::Suppose { .. } | Step::SupposeMember { .. } | Step::Claim { .. } => continue,
                Step::Hypothesis { .. } | Step::Lemma { .. } | Step::Denial {} => 0,
                _ if reading.lemma(at).is_some()
                    && reading.verified.lines()[at].open.is_empty() =>
                {
                    0
                }
                _ => this.home(reading, at, own),
            };
            this.scopes[home].steps.push(at);
            match &steps[at] {
                &Step::Discharge { supposition, contradiction } => {
                    if let Step::Suppose { of, .. } = steps[supposition] {
                        uses[of].push((home, at));
                    }
                    uses[contradiction].push((this.open(home, at, vec![supposition]), at));
                }
                Step::Equivalence { of, implications } => {
                    uses[*of].push((home, at));
                    for implication in implications {
                        let scope = this.open(home, at, implication.suppositions.clone());
                        uses[implication.contradiction].push((scope, at));
                    }
                }
                _ => {
                    for premise in needs.premises {
                        this.is_cited[premise] = true;
                        uses[premise].push((home, at));
                    }
                    for origin in needs.names {
                        uses[origin].push((home, at));
                    }
                }
            }
        }
        this.scopes.iter_mut().for_each(|scope| scope.steps.reverse());
        for parts in &mut this.parts {
            parts.sort_by_key(|&part| match steps[part] {
                Step::Part { index, .. } => index,
                _ => 0,
            });
        }
        this
    }

    fn open(&mut self, parent: ScopeId, owner: StepId, suppositions: Vec<StepId>) -> ScopeId {
        let siblings = self.closed_by.entry(owner).or_default();
        let outer = &self.scopes[parent].path;
        let path = [&outer[..], &[(owner, siblings.len())]].concat();
        if path.len() > DEEPEST {
            // The section stays empty, and its steps are shown before it.
            siblings.push(self.scopes.len());
            self.scopes.push(Scope::default());
            return parent;
        }
        siblings.push(self.scopes.len());
        self.scopes.push(Scope { parent, path, suppositions, steps: Vec::new() });
        self.scopes.len() - 1
    }

    fn ancestors(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&s| (s != 0).then(|| self.scopes[s].parent))
    }

    fn home(&self, reading: &Reading, step: StepId, mut uses: Vec<(ScopeId, StepId)>) -> ScopeId {
        uses.sort_unstable();
        uses.dedup_by_key(|(scope, _)| *scope);
        uses.sort_by_cached_key(|&(scope, user)| {
            [&self.scopes[scope].path[..], &[(user, 0)]].concat()
        });
        let open = &reading.verified.lines()[step].open;
        let in_force = |scope| {
            let supposes =
                |id| self.ancestors(scope).any(|s| self.scopes[s].suppositions.contains(id));
            open.iter().all(supposes)
        };
        let homes = uses.into_iter().map(|(scope, _)| scope).reduce(|home, other| {
            let encloses =
                |&outer: &ScopeId| self.scopes[other].path.starts_with(&self.scopes[outer].path);
            let common = self.ancestors(home).find(encloses);
            common.filter(|&common| in_force(common)).unwrap_or(home)
        });
        homes.unwrap_or(0)
    }
}
