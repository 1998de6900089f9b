//! Shows one cofactor step, as a chain of equalities or as a sum of multiples.
//!
//! Invariant: in a sum, a label stands for the left side of its equation minus the right side,
//! as that equation was shown.

use itertools::Itertools;
use kernel::proof::sum::{Fuel, Sum};
use kernel::proof::word::Atom;
use kernel::proof::{StepId, Summand};
use kernel::statement::Sort;
use num_rational::BigRational;
use num_traits::Signed;

use super::View;
use super::chain::{Chain, chain, links};
use super::page::{Block, Label, Link};
use super::reading::{Reading, Side};
use super::roles::Role;
use crate::print::{Math, polynomial};

/// A chain reads better than cofactors if its lines have at most this many more terms than its ends.
const MOST_EXTRA_TERMS: usize = 4;
/// The most terms in a line of a chain, which is limited because each line repeats those that it keeps.
const MOST_TERMS: usize = 10;

struct Term {
    scalar: BigRational,
    left: Vec<Atom>,
    premise: StepId,
    right: Vec<Atom>,
}

pub struct Identities<'r> {
    reading: &'r Reading<'r>,
    view: View,
}

impl<'r> Identities<'r> {
    pub fn new(reading: &'r Reading<'r>, view: View) -> Self {
        Self { reading, view }
    }

    /// The two sides of the equation of a step, and whether their difference is its negative. They are
    /// as the statement writes them at `target`, or else have the longest word on the left.
    pub fn sides(&self, step: StepId, target: Option<&Role>) -> Option<([Side; 2], bool)> {
        let (claim, sort) = self.reading.equation(step)?;
        let gap = |[left, right]: &[Side; 2]| left.value.entries[0].minus(&right.value.entries[0]);
        let written = target.and_then(|target| self.reading.sides(target));
        let sides = written.filter(|sides| gap(sides).same_equation(claim)).unwrap_or_else(|| {
            let mut sides = self.reading.sides_by_sign(claim, sort);
            let longest = claim.terms().max_by_key(|(word, _)| word.len());
            if longest.is_some_and(|(_, scalar)| scalar.is_negative()) {
                sides.reverse();
            }
            sides
        });
        let is_turned = gap(&sides) != *claim;
        Some((sides, is_turned))
    }

    fn read(&self, (scalar, left, premise, right): &Summand, outer: Sort) -> Option<Term> {
        let vocabulary = self.reading.verified.vocabulary();
        let (_, inner) = self.reading.equation(*premise)?;
        let word = |text: &str, source, target| vocabulary.word(text, Sort { source, target }).ok();
        let (left, right) = match inner {
            Sort::SCALAR => (Vec::new(), vocabulary.word(&format!("{left} {right}"), outer).ok()?),
            _ => {
                (word(left, inner.target, outer.target)?, word(right, outer.source, inner.source)?)
            }
        };
        Some(Term { scalar: vocabulary.scalar(scalar).ok()?, left, premise: *premise, right })
    }

    /// Lays out the identity of `step`, and says whether its sides are shown swapped. For a
    /// premise, `cite` gives its label and whether its sides were shown swapped.
    pub fn show(
        &self,
        (step, summands): (StepId, &[Summand]),
        target: Option<&Role>,
        label: Label,
        cite: impl Fn(StepId) -> (Label, bool),
    ) -> Option<(Block, bool)> {
        let (_, sort) = self.reading.equation(step)?;
        let ([left, right], turned) = self.sides(step, target)?;
        let (from, to) = (&left.value.entries[0], &right.value.entries[0]);
        let mut terms = Vec::new();
        for summand in summands {
            let mut term = self.read(summand, sort)?;
            if turned {
                term.scalar = -term.scalar;
            }
            terms.push(term);
        }

        let notation = &self.reading.notation;
        // Anything follows from `1 = 0`, and a chain would only hide that.
        let is_absurd = |term: &Term| {
            self.reading.equation(term.premise).is_some_and(|(sum, sort)| {
                sort == Sort::SCALAR && sum.terms().all(|(word, _)| word.is_empty())
            })
        };
        if let Ok(premise) = terms.iter().map(|term| term.premise).all_equal_value()
            && is_absurd(&terms[0])
            && self.view == View::Auto
        {
            let links = vec![Link { sign: "=", term: right.text, by: Some(cite(premise).0) }];
            return Some((Block::Chain { label, start: left.text, links }, turned));
        }
        if let Some(chain) = self.chain(from, to, &terms) {
            let lines = chain.lines.iter().map(|(line, by)| Link {
                sign: "=",
                term: notation.sum(line, sort),
                by: Some(cite(terms[*by].premise).0),
            });
            let links = links(&left.text, notation.sum(from, sort), lines, right.text);
            return Some((Block::Chain { label, start: left.text, links }, turned));
        }
        let multiple = |term: &Term| {
            let (equation, premise_turned) = cite(term.premise);
            let factors = [notation.word(&term.left), Some(equation), notation.word(&term.right)];
            let scalar = if premise_turned { -&term.scalar } else { term.scalar.clone() };
            (scalar, Some(Math::Row(factors.into_iter().flatten().collect())))
        };
        let block = Block::Cofactors {
            label,
            claim: left.text.related("=", right.text),
            identity: (notation.sum(&from.minus(to), sort))
                .related("=", polynomial(terms.iter().map(multiple))),
        };
        Some((block, turned))
    }

    /// The identity as a chain of equalities, or `None` if it is to be shown as a sum of multiples.
    fn chain(&self, left: &Sum, right: &Sum, terms: &[Term]) -> Option<Chain> {
        if self.view == View::Cofactors && !terms.is_empty() {
            return None;
        }
        let mut fuel = Fuel::full();
        let mut summands = vec![Sum::default(); terms.len()];
        for (summand, term) in summands.iter_mut().zip(terms) {
            let factors = (&term.left[..], self.reading.equation(term.premise)?.0, &term.right[..]);
            summand.add_multiple(&term.scalar, factors, &mut fuel).ok()?;
        }
        let chain = chain(left, right, &summands)?;
        let most = left.terms().len().max(right.terms().len()) + MOST_EXTRA_TERMS;
        let most = most.min(MOST_TERMS);
        let is_narrow = chain.lines.iter().all(|(line, _)| line.terms().len() <= most);
        (self.view == View::Chains || chain.only_rewrites && is_narrow).then_some(chain)
    }
}
