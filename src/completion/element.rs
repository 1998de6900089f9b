//! Members of the ideal, each with the one step that made it from older ones.
//!
//! Invariant: an element never changes, and its polynomial is exactly the sum of
//! its summands. So the elements form a DAG that outlives the completion, and
//! whatever no proof or rule refers to is freed.

use std::sync::Arc;

use kernel::interrupt::tick;
use rustc_hash::FxHashMap;

use super::domain::Domain;
use super::terms::Terms;
use crate::algebra::{Coefficient, Letter, Polynomial, Sort, Word};

/// A polynomial that is known to lie in the ideal.
#[derive(Clone)]
pub struct Element(Arc<Node>);

/// How an element arose.
pub enum Derivation {
    /// It is the generator that was added with this tag.
    Generator(u32),
    Combination(Vec<Summand>),
    /// It is the trace of this element.
    Trace(Element),
}

/// The product `scalar left element right`.
#[derive(Clone)]
pub struct Summand {
    pub scalar: Coefficient,
    pub left: Word,
    pub element: Element,
    pub right: Word,
}

struct Node {
    terms: Terms,
    sort: Sort,
    origin: Origin,
}

pub(super) enum Origin {
    Generator(u32),
    /// It is boxed, so that an element with no derivation is small.
    Combination(Box<Combination>),
    Trace(Element),
    /// The completion was told to keep no derivations.
    Forgotten,
}

pub(super) struct Combination {
    domain: Domain,
    steps: Steps<Element>,
}

impl Origin {
    pub fn combination(domain: Domain, steps: Steps<Element>) -> Self {
        Self::Combination(Box::new(Combination { domain, steps }))
    }
}

/// The summands of a derivation, in flat arrays. A `T` is an element, or the id of a rule.
#[derive(Clone)]
pub(super) struct Steps<T> {
    steps: Vec<Step<T>>,
    letters: Vec<Letter>,
}

#[derive(Clone)]
struct Step<T> {
    of: T,
    scalar: Coefficient,
    left: u32,
    right: u32,
}

impl<T> Default for Steps<T> {
    fn default() -> Self {
        Self { steps: Vec::new(), letters: Vec::new() }
    }
}

impl<T> Steps<T> {
    #[inline]
    pub fn push(&mut self, scalar: Coefficient, left: &[Letter], of: T, right: &[Letter]) {
        tick(2 + (left.len() + right.len()) / 16);
        self.letters.extend_from_slice(left);
        self.letters.extend_from_slice(right);
        let (left, right) = (left.len() as u32, right.len() as u32);
        self.steps.push(Step { of, scalar, left, right });
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Coefficient, &[Letter], &T, &[Letter])> {
        let mut rest = &self.letters[..];
        self.steps.iter().map(move |step| {
            let (left, right);
            (left, rest) = rest.split_at(step.left as usize);
            (right, rest) = rest.split_at(step.right as usize);
            (&step.scalar, left, &step.of, right)
        })
    }

    /// An empty list with capacity for the steps of both `a` and `b`.
    pub fn sized_for<A, B>(a: &Steps<A>, b: &Steps<B>) -> Self {
        Self {
            steps: Vec::with_capacity(a.len() + b.len()),
            letters: Vec::with_capacity(a.letters.len() + b.letters.len()),
        }
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn clear(&mut self) {
        self.steps.clear();
        self.letters.clear();
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.steps[..]) + size_of_val(&self.letters[..])
    }
}

impl Element {
    pub(super) fn new(terms: Terms, sort: Sort, origin: Origin) -> Self {
        Self(Arc::new(Node { terms, sort, origin }))
    }

    /// A number that no other element has while this one is alive.
    pub fn id(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub fn polynomial(&self) -> Polynomial {
        self.0.terms.to_polynomial()
    }

    pub fn sort(&self) -> Sort {
        self.0.sort
    }

    /// The terms in the completion's order, leading term first.
    #[inline]
    pub fn terms(&self) -> &Terms {
        &self.0.terms
    }

    /// The terms, if nothing else refers to this element yet.
    pub(super) fn unshared_terms(&mut self) -> Option<&mut Terms> {
        Arc::get_mut(&mut self.0).map(|node| &mut node.terms)
    }

    /// The step that made this element, with like summands collected.
    ///
    /// # Panics
    /// If the completion was told to keep no derivations.
    pub fn derivation(&self) -> Derivation {
        let (domain, steps) = match &self.0.origin {
            Origin::Generator(tag) => return Derivation::Generator(*tag),
            Origin::Trace(of) => return Derivation::Trace(of.clone()),
            Origin::Combination(combination) => (combination.domain, &combination.steps),
            Origin::Forgotten => panic!("derivations were not kept"),
        };
        let mut summands: Vec<Summand> = Vec::new();
        let mut places = FxHashMap::default();
        for (scalar, left, element, right) in steps.iter() {
            tick(10 + (left.len() + right.len()) / 4);
            let place = places.entry((left, element.id(), right));
            let place = *place.or_insert(summands.len());
            match summands.get_mut(place) {
                Some(summand) => summand.scalar = domain.add(&summand.scalar, scalar),
                None => summands.push(Summand {
                    scalar: scalar.clone(),
                    left: Word::from_slice(left),
                    element: element.clone(),
                    right: Word::from_slice(right),
                }),
            }
        }
        summands.retain(|summand| !summand.scalar.is_zero());
        Derivation::Combination(summands)
    }

    pub(super) fn memory(&self) -> usize {
        let steps = match &self.0.origin {
            Origin::Forgotten => 0,
            Origin::Combination(combination) => {
                size_of::<Combination>() + combination.steps.memory()
            }
            _ => size_of::<Combination>(),
        };
        size_of::<Node>() + 64 + self.0.terms.memory() + steps
    }
}

/// Frees a chain of derivations in a loop, since the default recursion could overflow the stack.
impl Drop for Node {
    fn drop(&mut self) {
        let Origin::Combination(own) = &mut self.origin else {
            return;
        };
        let mut steps = std::mem::take(&mut own.steps.steps);
        while let Some(step) = steps.pop() {
            if let Some(mut node) = Arc::into_inner(step.of.0)
                && let Origin::Combination(older) = &mut node.origin
            {
                steps.append(&mut older.steps.steps);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Object;

    #[test]
    fn a_long_chain_is_dropped_without_recursion() {
        let (source, target) = (Object(0), Object(0));
        let sort = Sort { source, target };
        let first = Element::new(Terms::default(), sort, Origin::Generator(0));
        let mut last = first.clone();
        for _ in 0..200_000 {
            let mut steps = Steps::default();
            steps.push(Coefficient::ONE, &[], last, &[]);
            let origin = Origin::combination(Domain::Integers, steps);
            last = Element::new(Terms::default(), sort, origin);
        }
        drop(last);
        assert_eq!(Arc::strong_count(&first.0), 1);
    }
}
