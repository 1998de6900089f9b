//! Names the kernels, cokernels and direct sums that hypotheses and goals ask for.

use std::sync::Arc;

use itertools::Itertools;

use super::{Chase, after, identity};
use crate::algebra::{Object, Polynomial};
use crate::search::alphabet::{Nature, as_unknown, is_unknown};
use crate::search::instances::rule::{BoundRule, End};
use crate::search::solver::{is_linear, mentioned};
use crate::search::state::Equation;
use crate::search::tableau::diagram::Sum;
use crate::search::tableau::facts::{Closed, Open, RuleId};

/// Linear premises on unknowns with one common end, as one arrow between direct sums.
pub(super) struct Premises {
    /// The unknowns kill this arrow, or it kills them. Without one, they are free.
    pub arrow: Option<Equation>,
    /// For each unknown, the injection or the projection of its other end.
    pub legs: Vec<Equation>,
}

impl Chase<'_, '_> {
    /// Reads the premises on some unknowns, which have a common target if `is_outgoing` is set, and else a
    /// common source. Each unknown is given with its other end.
    pub(super) fn premises(
        &mut self,
        bound: &BoundRule,
        unknowns: &[(usize, Object)],
        is_outgoing: bool,
    ) -> Result<Option<Premises>, Closed> {
        let anywhere = vec![unknowns[0].1; bound.object_count()];
        let Some(system) = bound.system(self.state, &mut self.facts.ideal, &anywhere) else {
            return Ok(None);
        };
        let place = |index| unknowns.iter().position(|own| own.0 == index);
        let is_own = |premise: &&Equation| {
            is_linear(premise)
                && mentioned([*premise]).into_iter().any(|index| place(index).is_some())
        };
        let premises = system.equations.iter().filter(is_own).collect_vec();
        let ends =
            premises.iter().map(|own| if is_outgoing { own.sort.source } else { own.sort.target });
        let Some(near) = self.sum(&unknowns.iter().map(|own| own.1).collect_vec())? else {
            return Ok(None);
        };
        let legs = if is_outgoing { near.injections } else { near.projections };
        let Some(far) = self.sum(&ends.collect_vec())? else {
            return Ok(premises.is_empty().then_some(Premises { arrow: None, legs }));
        };
        let mut terms = Vec::new();
        for (at, premise) in premises.iter().enumerate() {
            for (word, scalar) in premise.polynomial.terms() {
                let split = if is_outgoing { word.split_first() } else { word.split_last() };
                let found = split.and_then(|(&end, rest)| {
                    Some((as_unknown(end).filter(|own| own.1.is_none())?.0, rest))
                });
                let Some((leg, rest)) =
                    found.and_then(|(index, rest)| Some((&legs[place(index)?], rest)))
                else {
                    return Ok(None);
                };
                let (left, right) = if is_outgoing {
                    (leg, &far.projections[at])
                } else {
                    (&far.injections[at], leg)
                };
                let polynomial =
                    &left.polynomial * &Polynomial::monomial(scalar.clone(), rest.into());
                terms.push(after(&Equation { polynomial, ..*left }, right));
            }
        }
        let sum =
            |a: Equation, b: Equation| Equation { polynomial: &a.polynomial + &b.polynomial, ..a };
        Ok(Some(Premises { arrow: terms.into_iter().reduce(sum), legs }))
    }

    /// Tries a goal that asks for one object at the kernel or the cokernel of its equations. If the object
    /// lies in the middle of a product, it tries the image of what that product is to be.
    pub(super) fn supply_object(&mut self, rule: RuleId) -> Open {
        let bound = Arc::clone(&self.facts.instantiators[rule].bound);
        let (mut incoming, mut outgoing) = (Vec::new(), Vec::new());
        for unknown in 0..bound.rule.unknowns.len() {
            match bound.ends(self.state, unknown) {
                [End::Bound(_), End::Fixed(target)] => incoming.push((unknown, target)),
                [End::Fixed(source), End::Bound(_)] => outgoing.push((unknown, source)),
                _ => return Ok(()),
            }
        }
        let values = match (&incoming[..], &outgoing[..]) {
            ([], []) => None,
            (_, []) => self.limit(&bound, &incoming, false)?,
            ([], _) => self.limit(&bound, &outgoing, true)?,
            (&[(first, object)], [_]) => self
                .image(&bound, object)?
                .map(|[m, e]| if first == 0 { vec![m, e] } else { vec![e, m] }),
            _ => None,
        };
        self.complete()?;
        let choice = values.and_then(|values| bound.at(self.state, &self.facts.ideal, &values));
        choice.map_or(Ok(()), |choice| {
            self.facts.instantiate_expecting(self.state, (rule, choice), true)
        })
    }

    /// Names the solution of the premises through which all others factor.
    fn limit(
        &mut self,
        bound: &BoundRule,
        unknowns: &[(usize, Object)],
        is_outgoing: bool,
    ) -> Result<Option<Vec<Equation>>, Closed> {
        let Some(Premises { arrow, legs }) = self.premises(bound, unknowns, is_outgoing)? else {
            return Ok(None);
        };
        let Some(arrow) = arrow else {
            return Ok(Some(legs));
        };
        let named =
            self.cite(if is_outgoing { "cokernel_exists" } else { "kernel_exists" }, &[arrow])?;
        Ok(named.map(|([own], _)| {
            legs.iter()
                .map(|leg| if is_outgoing { after(&own, leg) } else { after(leg, &own) })
                .collect()
        }))
    }

    /// Factors the known part of the first premise into a monomorphism and an epimorphism.
    fn image(
        &mut self,
        bound: &BoundRule,
        anywhere: Object,
    ) -> Result<Option<[Equation; 2]>, Closed> {
        let system = bound.system(self.state, &mut self.facts.ideal, &[anywhere]);
        let known = system.iter().flat_map(|own| &own.equations).find_map(|premise| {
            let (open, known): (Vec<_>, Vec<_>) = premise
                .polynomial
                .terms()
                .iter()
                .cloned()
                .partition(|term| term.0.iter().any(|&letter| is_unknown(letter)));
            let polynomial = Polynomial::from_terms(known).scaled(&-&open.first()?.1);
            (!polynomial.is_zero()).then_some(Equation { polynomial, ..*premise })
        });
        let Some((f, c)) =
            known.map(|f| self.cokernel(&f).map(|c| Some(f).zip(c))).transpose()?.flatten()
        else {
            return Ok(None);
        };
        self.complete()?;
        Ok(self.cite("factors_through_kernel", &[c, f.clone(), f])?.map(|([m, e, _], _)| [m, e]))
    }

    /// Names the direct sum of one or more objects.
    fn sum(&mut self, summands: &[Object]) -> Result<Option<Sum>, Closed> {
        let Some((&last, others)) = summands.split_last() else {
            return Ok(None);
        };
        let Some(rest) = self.sum(others)? else {
            let alone = Sum { injections: vec![identity(last)], projections: vec![identity(last)] };
            return Ok(others.is_empty().then_some(alone));
        };
        let pair = [rest.injections[0].sort.target, last];
        if !self.facts.diagram.sums.contains_key(&pair) {
            let Some(([i, j, p, q], _)) = self.cite("sum_exists", &pair.map(identity))? else {
                return Ok(None);
            };
            self.facts
                .diagram
                .sums
                .insert(pair, Sum { injections: vec![i, j], projections: vec![p, q] });
        }
        let Sum { injections, projections } = &self.facts.diagram.sums[&pair];
        let into = rest.injections.iter().map(|own| after(&injections[0], own));
        let from = rest.projections.iter().map(|own| after(own, &projections[0]));
        Ok(Some(Sum {
            injections: into.chain([injections[1].clone()]).collect(),
            projections: from.chain([projections[1].clone()]).collect(),
        }))
    }

    /// Names the cokernel of `arrow`. From now on, what that kills is lifted along the arrow.
    pub(super) fn cokernel(&mut self, arrow: &Equation) -> Result<Option<Equation>, Closed> {
        let negated = Equation { polynomial: -&arrow.polynomial, ..*arrow };
        let mut known = self.facts.diagram.cokernels.iter();
        if let Some((_, cokernel)) = known.find(|(own, _)| own == arrow || *own == negated) {
            return Ok(Some(cokernel.clone()));
        }
        let named = self.cite("lifts_after_cover", std::slice::from_ref(arrow))?;
        let cokernel = named.map(|([cokernel], _)| cokernel);
        self.facts.diagram.cokernels.extend(cokernel.clone().map(|own| (arrow.clone(), own)));
        Ok(cokernel)
    }

    /// Cites a lemma. Returns the arrows that it names, and the position of its first rule.
    pub(super) fn cite<const N: usize>(
        &mut self,
        name: &'static str,
        values: &[Equation],
    ) -> Result<Option<([Equation; N], RuleId)>, Closed> {
        let (letters, rule) =
            (self.facts.ideal.alphabet.letters().len(), self.facts.instantiators.len());
        self.facts.cite(self.state, name, &values.iter().map(Equation::matrix).collect_vec())?;
        Ok(self.arrows_after(letters).try_into().ok().map(|arrows| (arrows, RuleId(rule))))
    }

    /// The operators that are not among the first `letters`.
    pub(super) fn arrows_after(&self, letters: usize) -> Vec<Equation> {
        let alphabet = &self.facts.ideal.alphabet;
        let new = alphabet.letters().skip(letters).map(|letter| (letter, alphabet.letter(letter)));
        let new = new.filter(|(_, own)| own.image.is_none() && own.nature == Nature::Plain);
        new.map(|(letter, own)| Equation { polynomial: Polynomial::letter(letter), sort: own.sort })
            .collect()
    }
}
