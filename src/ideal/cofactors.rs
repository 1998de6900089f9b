//! Writes each element of a basis in terms of the generators.
//!
//! Flat cofactors can be exponentially long. So an earlier member of the ideal is
//! multiplied out only while it is short, and otherwise gets an identity of its own.
//!
//! Invariant: an identity mentions only generators and the subjects of earlier ones.

use std::fmt;

use rustc_hash::FxHashMap;

use super::{Basis, Number, write};
use crate::algebra::{Coefficient, Word, concatenate};
use crate::completion::{self, Derivation, Element};

/// A member with at most this many summands is multiplied out where it is used, instead of being named.
const INLINED: usize = 64;

/// A member of the ideal, numbered from 0 within its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Member {
    /// A generator of the ideal.
    Generator(usize),
    /// An element of the basis.
    Element(usize),
    /// An intermediate polynomial of the completion, which an [`Identity`] defines.
    Intermediate(usize),
}

/// The product `coefficient * left * member * right`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summand {
    /// An integer, if the ideal's coefficients are.
    pub coefficient: Number,
    /// The numbers of the variables on the left.
    pub left: Vec<usize>,
    /// A generator, or the subject of an earlier identity.
    pub member: Member,
    /// The numbers of the variables on the right.
    pub right: Vec<usize>,
}

/// Says that `subject` is the sum of `summands`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Identity {
    /// An element of the basis, or an intermediate polynomial that this defines.
    pub subject: Member,
    /// The summands that add up to the subject.
    pub summands: Vec<Summand>,
}

type Sum = Vec<((Member, Word, Word), Coefficient)>;

fn name(member: Member) -> Sum {
    vec![((member, Word::new(), Word::new()), Coefficient::ONE)]
}

impl Basis {
    /// One identity for each element, and some for intermediate polynomials.
    /// `None` unless [`Options::cofactors`](super::Options) was set.
    pub fn cofactors(&self) -> Option<Vec<Identity>> {
        self.has_cofactors.then(|| self.identities().collect())
    }

    /// Yields the identities lazily, since all of them together take far more memory than the basis.
    pub(crate) fn identities(&self) -> impl Iterator<Item = Identity> {
        let numbers: FxHashMap<_, _> = self.elements.iter().map(Element::id).zip(0..).collect();
        let mut known: FxHashMap<usize, Sum> = FxHashMap::default();
        let mut intermediates = 0;
        // A post-order walk: an element is popped once to push its summands, and again to add them up.
        let mut open: Vec<_> =
            self.elements.iter().rev().map(|element| (element.clone(), None)).collect();
        std::iter::from_fn(move || {
            loop {
                let (element, summands) = open.pop()?;
                if known.contains_key(&element.id()) {
                    continue;
                }
                let mut sum = match summands.map_or_else(|| Err(element.derivation()), Ok) {
                    Ok(summands) => self.substitute(summands, &known),
                    Err(Derivation::Generator(tag)) => name(Member::Generator(tag as usize)),
                    Err(Derivation::Trace(_)) => unreachable!("a free algebra has no traces"),
                    Err(Derivation::Combination(summands)) => {
                        let older: Vec<_> = summands
                            .iter()
                            .map(|summand| (summand.element.clone(), None))
                            .collect();
                        open.push((element, Some(summands)));
                        open.extend(older);
                        continue;
                    }
                };
                let long = sum.len() > INLINED;
                let subject =
                    numbers.get(&element.id()).copied().map(Member::Element).or_else(|| {
                        intermediates += usize::from(long);
                        long.then(|| Member::Intermediate(intermediates - 1))
                    });
                let identity = subject.map(|subject| {
                    let summands = sum.iter().map(|((member, left, right), coefficient)| Summand {
                        coefficient: Number(coefficient.clone()),
                        left: self.ideal.unranked(left).collect(),
                        member: *member,
                        right: self.ideal.unranked(right).collect(),
                    });
                    Identity { subject, summands: summands.collect() }
                });
                if let Some(subject) = subject.filter(|_| long) {
                    sum = name(subject);
                }
                known.insert(element.id(), sum);
                if identity.is_some() {
                    return identity;
                }
            }
        })
    }

    /// Adds up the summands, with each element replaced by its expression in `known`.
    fn substitute(&self, summands: Vec<completion::Summand>, known: &FxHashMap<usize, Sum>) -> Sum {
        let (domain, mut sum) = (self.ideal.domain, std::collections::BTreeMap::new());
        for outer in summands {
            for ((member, left, right), scalar) in &known[&outer.element.id()] {
                let (left, right) =
                    (concatenate(&outer.left, left, &[]), concatenate(right, &outer.right, &[]));
                let total = sum.entry((*member, left, right)).or_insert(Coefficient::ZERO);
                *total = domain.add(total, &domain.multiply(&outer.scalar, scalar));
            }
        }
        sum.into_iter().filter(|(_, scalar)| !scalar.is_zero()).collect()
    }

    /// An identity such as `g[2] = x*f[1]*y-2*h[1]`, with generators `f`, elements `g` and
    /// intermediates `h`, each numbered from 1. Their names end in `mark`.
    pub(crate) fn show_identity(&self, identity: &Identity, mark: &str) -> impl fmt::Display {
        let label = move |member| match member {
            Member::Generator(number) => format!("f{mark}[{}]", number + 1),
            Member::Element(number) => format!("g{mark}[{}]", number + 1),
            Member::Intermediate(number) => format!("h{mark}[{}]", number + 1),
        };
        fmt::from_fn(move |out| {
            let labels: Vec<_> =
                identity.summands.iter().map(|summand| label(summand.member)).collect();
            let terms = identity.summands.iter().zip(&labels).map(|(summand, label)| {
                let [left, right] = [&summand.left, &summand.right]
                    .map(|word| word.iter().map(|&x| self.ideal.name(x)));
                (&summand.coefficient.0, left.chain([label.as_str()]).chain(right))
            });
            write!(out, "{} = ", label(identity.subject))?;
            write::write_sum(out, terms)
        })
    }
}

impl super::Ideal {
    /// What follows `f`, `g` and `h` in the names of members, so that none is the name of a variable.
    pub(crate) fn member_mark(&self) -> String {
        let mut mark = String::new();
        let is_taken = |name: &str, mark: &str| {
            let rest = name.strip_prefix(['f', 'g', 'h']).and_then(|rest| rest.strip_prefix(mark));
            rest.is_some_and(|rest| rest.starts_with('['))
        };
        while self.variables().any(|name| is_taken(name, &mark)) {
            mark.push('_');
        }
        mark
    }
}
