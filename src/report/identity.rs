//! Shows one cofactor step, as a chain of equalities or as a sum of multiples.
//!
//! Invariant: in a sum, a label stands for the left side of its equation minus the right side,
//! as that equation was shown.

use std::cell::RefCell;

use itertools::Itertools;
use kernel::proof::fact::Evaluator;
use kernel::proof::sum::{Fuel, Sum};
use kernel::proof::word::Atom;
use kernel::proof::{StepId, Summand};
use kernel::statement::{Formula, Place, Sort};
use num_rational::BigRational;
use num_traits::Signed;

use super::View;
use super::chain::{Chain, chain};
use super::page::{Block, Label};
use super::reading::Reading;
use super::roles::Role;
use crate::print::{Math, polynomial};

/// A chain reads better than cofactors if its lines have at most this many more terms than its ends.
const MOST_EXTRA_TERMS: usize = 4;
/// The most terms in a line of a chain, which is limited because each line repeats those that it keeps.
const MOST_TERMS: usize = 10;

/// One side of an equation: its value, and how it is written.
struct Side {
    sum: Sum,
    text: Math,
}

struct Term {
    scalar: BigRational,
    left: Vec<Atom>,
    premise: StepId,
    right: Vec<Atom>,
}

pub struct Identities<'r> {
    reading: &'r Reading<'r>,
    evaluator: RefCell<Evaluator>,
    view: View,
}

impl<'r> Identities<'r> {
    pub fn new(reading: &'r Reading<'r>, view: View) -> Self {
        let evaluator = RefCell::new(Evaluator {
            vocabulary: reading.verified.vocabulary().clone(),
            fuel: Fuel::full(),
        });
        Self { reading, evaluator, view }
    }

    /// The two sides as the statement writes them at `target`, if their difference is `claim` up to
    /// sign.
    fn written_sides(&self, target: &Role, claim: &Sum) -> Option<[Side; 2]> {
        let Place::Formula(Formula::Equal(left, right)) = target.signed.place else {
            return None;
        };
        let kept = if target.is_goal { &self.reading.kept[..] } else { &[] };
        let side = |term| {
            let mut evaluator = self.evaluator.borrow_mut();
            evaluator.fuel = Fuel::full();
            Some(Side {
                sum: evaluator
                    .term(term, &target.at)
                    .ok()?
                    .entries
                    .into_iter()
                    .exactly_one()
                    .ok()?,
                text: self.reading.notation.term(term, &target.at, kept),
            })
        };
        let (left, right) = (side(left)?, side(right)?);
        (left.sum.minus(&right.sum).same_equation(claim)).then_some([left, right])
    }

    /// Splits `claim` into two sides by the signs of its terms, with the longest word on the left.
    fn natural_sides(&self, claim: &Sum) -> [Side; 2] {
        let longest = claim.terms().max_by_key(|(word, _)| word.len());
        let sign = longest.is_some_and(|(_, scalar)| scalar.is_positive());
        let mut sides = [Sum::default(), Sum::default()];
        for (word, scalar) in claim.terms() {
            sides[usize::from(scalar.is_positive() != sign)].add_term(word.clone(), scalar.abs());
        }
        sides.map(|sum| Side { text: self.reading.notation.sum(&sum), sum })
    }

    fn read(&self, (scalar, left, premise, right): &Summand, outer: Sort) -> Option<Term> {
        let vocabulary = self.reading.verified.vocabulary();
        let (_, inner) = self.reading.equation(*premise)?;
        let word = |text, source, target| vocabulary.word(text, Sort { source, target }).ok();
        Some(Term {
            scalar: vocabulary.scalar(scalar).ok()?,
            left: word(left, inner.target, outer.target)?,
            premise: *premise,
            right: word(right, outer.source, inner.source)?,
        })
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
        let (claim, sort) = self.reading.equation(step)?;
        let written = target.and_then(|target| self.written_sides(target, claim));
        let [left, right] = written.unwrap_or_else(|| self.natural_sides(claim));
        let difference = left.sum.minus(&right.sum);
        let turned = difference != *claim;
        let mut terms = Vec::new();
        for summand in summands {
            let mut term = self.read(summand, sort)?;
            if turned {
                term.scalar = -term.scalar;
            }
            terms.push(term);
        }

        let notation = &self.reading.notation;
        if let Some(chain) = self.chain(&left.sum, &right.sum, &terms) {
            let mut links = vec![(notation.sum(&left.sum), None)];
            let lines = chain.lines.iter();
            links.extend(
                lines.map(|(line, by)| (notation.sum(line), Some(cite(terms[*by].premise).0))),
            );
            if links.last().is_some_and(|(last, _)| last.to_string() != right.text.to_string()) {
                links.push((right.text, None));
            }
            if links[0].0.to_string() == left.text.to_string() && links.len() > 1 {
                links.remove(0);
            }
            let start = left.text;
            return Some((Block::Chain { label, start, links }, turned));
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
            identity: (notation.sum(&difference))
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
