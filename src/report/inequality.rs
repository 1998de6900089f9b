//! Shows why an inequality holds: as a chain of inequalities, or as a completed square.
//!
//! A step that derives a false inequality from others is turned round. It then shows that all of them
//! but one give the opposite of that one.

use itertools::Itertools;
use kernel::proof::expand::difference;
use kernel::proof::sum::{Fuel, Sum};
use kernel::proof::{Entries, Matrix, Square, Step, StepId, number};
use kernel::statement::{Grid, Sort};
use num_rational::BigRational;
use num_traits::One;

use super::chain::{chain, links};
use super::page::{Block, Label, Link};
use super::reading::{Reading, Side};
use super::roles::Role;
use crate::print::{Math, polynomial};

/// `weight * factor^* (what the premise says is positive) factor`.
struct Summand {
    weight: BigRational,
    premise: Option<StepId>,
    factor: Option<Matrix>,
}

/// That `claim` is positive, since the equations make it the sum of the summands.
pub struct Inequality<'r> {
    reading: &'r Reading<'r>,
    claim: Matrix,
    summands: Vec<Summand>,
    pub equations: &'r [StepId],
    /// The premise that the claim contradicts, if the step is a contradiction.
    pub refuted: Option<StepId>,
}

fn matrix(reading: &Reading, ((source, target), entries): &Entries) -> Option<Matrix> {
    let vocabulary = reading.verified.vocabulary();
    let (rows, columns) = (vocabulary.summands(target).ok()?, vocabulary.summands(source).ok()?);
    let entry = |row: usize, column: usize| {
        let sort = Sort { source: columns[column], target: rows[row] };
        vocabulary.polynomial(&entries[row * columns.len() + column], sort)
    };
    Grid::build(rows.clone(), columns.clone(), entry).ok()
}

impl<'r> Inequality<'r> {
    pub fn new(reading: &'r Reading<'r>, step: StepId) -> Option<Self> {
        let Step::Positive { claim, squares, equations } = &reading.steps[step] else {
            return None;
        };
        let summand = |(weight, premise, factor): &Square| {
            let factor =
                factor.as_ref().map_or(Some(None), |own| matrix(reading, own).map(Some))?;
            Some(Summand { weight: number(weight)?, premise: *premise, factor })
        };
        let summands = squares.iter().map(summand).collect::<Option<_>>()?;
        let claim = matrix(reading, claim)?;
        let mut this = Self { reading, claim, summands, equations, refuted: None };
        if reading.inequality(step).is_none() {
            this.turn_round()?;
        }
        Some(this)
    }

    /// Moves one premise to the other side: the one that denies the goal, or else the last.
    fn turn_round(&mut self) -> Option<()> {
        let reading = self.reading;
        let plain = self.summands.iter().enumerate().filter(|(_, one)| one.factor.is_none());
        let premises = plain.filter_map(|(at, one)| Some((at, one.premise?)));
        let Some((at, premise)) = premises.max_by_key(|&(_, id)| (denied_goal(reading, id), id))
        else {
            return Some(());
        };
        let (scale, fuel) = (self.summands.remove(at).weight.recip(), &mut Fuel::full());
        self.summands.iter_mut().for_each(|summand| summand.weight *= &scale);
        let claim = self.claim.try_map(|entry| entry.scaled(&scale, fuel)).ok()?;
        self.claim = difference(&claim, reading.inequality(premise)?);
        self.refuted = Some(premise);
        Some(())
    }

    /// Whether no chain is needed: the equations alone make the refuted premise false.
    pub fn is_immediate(&self) -> bool {
        self.refuted.is_some() && self.summands.is_empty()
    }

    /// The larger and the smaller side: as they are written at `target`, or else by their signs.
    fn sides(&self, target: Option<&Role>) -> [Side; 2] {
        let (reading, claim) = (self.reading, &self.claim);
        let fits = |[left, right]: &[Side; 2]| difference(&left.value, &right.value) == *claim;
        let written = target.and_then(|target| reading.sides(target)).filter(fits);
        written.unwrap_or_else(|| match (&claim.entries[..], claim.sorts().next()) {
            ([only], Some(sort)) => reading.sides_by_sign(only, sort),
            _ => [claim.clone(), claim.map(|_| Sum::default())].map(|value| Side {
                text: if value == *claim { reading.notation.matrix(claim) } else { polynomial([]) },
                value,
            }),
        })
    }

    pub fn show(
        &self,
        target: Option<&Role>,
        label: Label,
        cite: impl Fn(StepId) -> Option<Label>,
    ) -> Block {
        let reasons = |steps: Vec<StepId>| {
            let labels = steps.into_iter().filter_map(&cite).unique().collect_vec();
            (!labels.is_empty()).then(|| Math::joined(labels, Math::Stop(',')))
        };
        let (sides, notation) = (self.sides(target), &self.reading.notation);
        let call = target.and_then(|target| notation.call(target));
        let is_rising = call.is_some_and(|call| call.is("<="));
        if let Some((start, links)) = self.as_chain(&sides, is_rising, &reasons) {
            return Block::Chain { label, start, links };
        }
        let [left, right] = sides;
        let start = match right.value.entries.iter().map(|entry| entry.terms().len()).sum() {
            0_usize => left.text,
            _ if right.text.is_sum() => left.text.related("-", right.text.grouped()),
            _ => left.text.related("-", right.text),
        };
        let one = (self.claim.sorts().ne([Sort::SCALAR])).then(|| Math::name("I"));
        let squares = self.summands.iter().map(|Summand { weight, premise, factor }| {
            let middle = premise.and_then(|premise| self.reading.inequality(premise));
            (weight.clone(), notation.square(middle, factor.as_ref()).or(one.clone()))
        });
        let premises = self.summands.iter().filter_map(|summand| summand.premise).collect();
        let mut links = vec![
            Link { sign: "=", term: polynomial(squares), by: reasons(self.equations.to_vec()) },
            Link { sign: ">=", term: polynomial([]), by: reasons(premises) },
        ];
        if links[0].term.to_string() == start.to_string() {
            links.remove(0);
        }
        Block::Chain { label, start, links }
    }

    /// A chain with one premise a line, if the claim is a plain sum of its premises.
    fn as_chain(
        &self,
        [larger, smaller]: &[Side; 2],
        is_rising: bool,
        reasons: &dyn Fn(Vec<StepId>) -> Option<Label>,
    ) -> Option<(Math, Vec<Link>)> {
        let (sort, fuel) = (self.claim.sorts().exactly_one().ok()?, &mut Fuel::full());
        let (start, end, sign, direction) = match is_rising {
            true => (smaller, larger, "<=", -BigRational::one()),
            false => (larger, smaller, ">=", BigRational::one()),
        };
        let (from, to) = (&start.value.entries[0], &end.value.entries[0]);
        let (mut steps, mut notes, mut gap) = (Vec::new(), Vec::new(), from.minus(to));
        for Summand { weight, premise, factor } in &self.summands {
            factor.is_none().then_some(())?;
            let positive = premise.and_then(|premise| self.reading.inequality(premise));
            let positive = positive.map_or(Sum::word(Vec::new()), |own| own.entries[0].clone());
            let step = positive.scaled(&(weight * &direction), fuel).ok()?;
            gap = gap.minus(&step);
            steps.push(step);
            notes.push((sign, reasons(Vec::from_iter(*premise))));
        }
        if gap.terms().len() > 0 {
            steps.push(gap);
            notes.push(("=", reasons(self.equations.to_vec())));
        }
        let show = |sum: &Sum| self.reading.notation.sum(sum, sort);
        let lines = chain(from, to, &steps)?.lines.into_iter().map(|(line, at)| {
            let (sign, by) = notes[at].clone();
            Link { sign, term: show(&line), by }
        });
        Some((start.text.clone(), links(&start.text, show(from), lines, end.text.clone())))
    }
}

/// The goal that an inequality is the opposite of, since the natural numbers are ordered.
pub fn denied_goal(reading: &Reading, step: StepId) -> Option<StepId> {
    let Step::Resolve { of, ref against, .. } = reading.steps[step] else { return None };
    let &[goal] = &against[..] else { return None };
    let is_denial = reading.source(of).is_some() && reading.is_goal(goal);
    (is_denial && reading.inequality(goal).is_some()).then_some(goal)
}
