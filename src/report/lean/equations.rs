//! The rules for equations, and the passage between an equation of a formula and the checker's `Holds`.

use itertools::Itertools;
use kernel::proof::expand::Bindings;
use kernel::proof::fact::Content;
use kernel::proof::sum::Sum;
use kernel::proof::{StepId, Summand, number};
use kernel::statement::{Formula, Grid, Signed, Sort, Term};
use num_rational::BigRational;

use super::expansion::{CHECK, Expander};
use super::logic::signed;
use super::proof::{CHECKED, Translator};
use super::syntax::nested;
use super::{Exportable, data};

impl Translator<'_, '_, '_> {
    /// The name of the equation that a step states, and the multiple of the kernel's polynomial that it has.
    pub(super) fn equation_of(&mut self, id: StepId) -> (String, BigRational) {
        let Content::Equation(sum, sort) = &self.fact_of(id).content else {
            unreachable!("{CHECKED}")
        };
        self.data.equation(sum, *sort)
    }

    /// A proof that `left = right` is equivalent to the kernel's fact for it.
    pub(super) fn equation(
        &mut self,
        left: &Term,
        right: &Term,
        at: &Bindings,
    ) -> Exportable<String> {
        let (gap, proof) = Expander { alphabet: &mut self.alphabet, at }.difference(left, right)?;
        Ok(self.vanishing(&gap, &proof))
    }

    /// The same, given the difference of the sides with its proof.
    pub(super) fn vanishing(&mut self, gap: &Grid<Sum>, proof: &str) -> String {
        let entries = gap.entries.iter().zip(gap.sorts());
        let names = entries.map(|(sum, sort)| self.data.equation(sum, sort).0).collect_vec();
        self.have(match &names[..] {
            [only] => format!(
                "Term.equation {only} {proof} o{} o{} {CHECK}",
                gap.columns[0].0, gap.rows[0].0
            ),
            _ => format!("Block.equation [{}] {proof} {CHECK}", names.join(", ")),
        })
    }

    /// Turns the proof of a formula into that of the kernel's fact for it, or with `is_forward` unset
    /// the other way round.
    pub(super) fn convert(
        &mut self,
        formula: Signed,
        at: &Bindings,
        proof: String,
        is_forward: bool,
    ) -> Exportable<String> {
        let holds = formula.holds;
        Ok(match formula.formula() {
            Some(Formula::Defined(_, body)) => {
                self.convert(signed(body, holds), at, proof, is_forward)?
            }
            Some(Formula::Not(inner)) if holds => {
                self.convert(signed(inner, false), at, proof, is_forward)?
            }
            Some(Formula::Not(inner)) if is_forward => self.convert(
                signed(inner, true),
                at,
                format!("(Classical.not_not.mp {proof})"),
                true,
            )?,
            Some(Formula::Not(inner)) => {
                format!("(not_not_intro {})", self.convert(signed(inner, true), at, proof, false)?)
            }
            Some(atom @ (Formula::Equal(left, right) | Formula::AtLeast(left, right))) => {
                let same = match atom {
                    Formula::Equal(..) => self.equation(left, right, at)?,
                    _ => self.inequality(left, right, at)?,
                };
                let direction = if holds == is_forward { "Iff.mp" } else { "Iff.mpr" };
                let implication = format!("{direction} {same}");
                if holds {
                    format!("({implication} {proof})")
                } else {
                    format!("(mt ({implication}) {proof})")
                }
            }
            _ => proof,
        })
    }

    /// A proof that two values are equal if and only if the equation of a step holds.
    pub(super) fn between(&mut self, id: StepId, left: &str, right: &str) -> String {
        let Content::Equation(sum, sort) = &self.fact_of(id).content else {
            unreachable!("{CHECKED}")
        };
        self.vanishing(
            &Grid::single(Sum::clone(sum), sort.source, sort.target),
            &format!("(Term.sub {left} {right})"),
        )
    }

    pub(super) fn cofactors(&mut self, id: StepId, summands: &[Summand]) -> String {
        let Content::Equation(_, outer) = self.fact_of(id).content else {
            unreachable!("{CHECKED}")
        };
        let mut uses = Vec::new();
        for (premise, own) in
            summands.iter().into_group_map_by(|one| one.2).into_iter().sorted_by_key(|one| one.0)
        {
            let Content::Equation(_, inner) = self.fact_of(premise).content else {
                unreachable!("{CHECKED}")
            };
            let (name, factor) = self.equation_of(premise);
            let word = |text, source, target| {
                data::word(
                    &self.alphabet.vocabulary.word(text, Sort { source, target }).expect(CHECKED),
                )
            };
            let cofactors = own.into_iter().map(|(scalar, left, _, right)| {
                let (left, right) = (
                    word(left, inner.target, outer.target),
                    word(right, outer.source, inner.source),
                );
                (number(scalar).expect(CHECKED) / &factor, format!("{left}, {right}"))
            });
            uses.push((premise, name, cofactors.collect_vec()));
        }
        let common =
            data::denominator(uses.iter().flat_map(|one| &one.2).map(|(scalar, _)| scalar));
        let mut list = uses.iter().map(|(_, name, cofactors)| {
            let mut cofactors =
                cofactors.iter().map(|(scalar, words)| format!("⟨{}, {words}⟩", scalar * &common));
            format!("({name}, [{}])", cofactors.join(", "))
        });
        let premises = uses.iter().map(|one| self.cite(one.0)).chain(["True.intro".to_owned()]);
        let premises = nested("And.intro", premises);
        format!("cofactors {} [{}] {premises} {CHECK}", self.equation_of(id).0, list.join(", "))
    }

    pub(super) fn congruence(
        &mut self,
        id: StepId,
        sides: [&String; 2],
        equations: &[StepId],
    ) -> String {
        let operators = sides.map(|name| self.alphabet.vocabulary.operator(name).expect(CHECKED));
        let [(function, these), (_, those)] =
            operators.map(|operator| self.alphabet.application(operator));
        let mut equal = format!("(Eq.refl f{function})");
        for ((this, that), &equation) in these.iter().zip(&those).zip(equations) {
            let same = self.between(equation, &this.proof, &that.proof);
            equal = format!("(congr {equal} (Iff.mpr {same} {}))", self.cite(equation));
        }
        let [left, right] = operators.map(|operator| format!("t{operator}"));
        format!("Iff.mp {} {equal}", self.between(id, &left, &right))
    }
}
