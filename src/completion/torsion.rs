//! Leading coefficients that are not units.
//!
//! A term `c w` is reduced by the gcd of all torsion rules that divide `w`. That
//! makes gcd polynomials unnecessary for membership: `4 A` and `9 B` reduce
//! `A X B` at once. Only a strong basis lists them.
//!
//! Two torsion rules also form a pair across every word between them, a [`Gap`].
//! Gaps grow letter by letter through the queue, so they are reached fairly.
//!
//! Invariant: after a sweep, a rule's leading coefficient divides that of every
//! other rule whose leading word divides its own.

use smallvec::{SmallVec, smallvec};

use super::automaton::Occurrence;
use super::basis::Basis;
use super::overlaps::Pair;
use super::rule::{Rule, RuleId};
use crate::algebra::{Coefficient, Letter, Object, Sort, Word, concatenate};

pub type Occurrences = SmallVec<[Occurrence; 8]>;

/// A combination of rules whose leading term is `coefficient` times a given word.
pub struct Divisor {
    pub coefficient: Coefficient,
    pub parts: SmallVec<[(Coefficient, Occurrence); 2]>,
}

impl Divisor {
    /// The quotient and the remainder.
    pub fn divide(&self, value: &Coefficient) -> (Coefficient, Coefficient) {
        // A constant of a field is monic, and divides fractions too.
        match self.coefficient.is_one() {
            true => (value.clone(), Coefficient::ZERO),
            false => value.div_rem_nearest(&self.coefficient),
        }
    }
}

pub fn divides(divisor: &Coefficient, value: &Coefficient) -> bool {
    value.div_rem_nearest(divisor).1.is_zero()
}

pub fn gcd(a: &Coefficient, b: &Coefficient) -> Coefficient {
    match (a.to_i64(), b.to_i64()) {
        (Some(mut a), Some(mut b)) => {
            while b != 0 {
                (a, b) = (b, a % b);
            }
            a.abs().into()
        }
        _ => a.extended_gcd(b).0,
    }
}

/// The torsion rules whose leading words occur in `word`. For the empty word, its object's constant.
pub fn occurrences(basis: &Basis, word: &[Letter], sort: Sort) -> Occurrences {
    let mut found = Occurrences::new();
    if word.is_empty() {
        found.extend(basis.constant(sort.source).map(|rule| Occurrence { rule, end: 0 }));
    } else if basis.has_torsion() {
        basis.torsion.find_all(word, |occurrence| found.push(occurrence));
    }
    found
}

/// The Bézout combination of the occurrences, whose leading coefficient is the gcd of theirs. With
/// `single`, just the one with the least leading coefficient.
pub fn combine(basis: &Basis, found: &[Occurrence], single: bool) -> Option<Divisor> {
    let leading = |at: &Occurrence| basis.rule(at.rule).leading_coefficient();
    let least = found.iter().min_by_key(|at| leading(at))?;
    let mut coefficient = leading(least).clone();
    let mut parts: SmallVec<[_; 2]> = smallvec![(Coefficient::ONE, *least)];
    for other in found.iter().filter(|_| !single) {
        if !divides(&coefficient, leading(other)) {
            let (gcd, s, t) = coefficient.extended_gcd(leading(other));
            for (multiplier, _) in &mut parts {
                *multiplier = &*multiplier * &s;
            }
            parts.push((t, *other));
            parts.retain(|(multiplier, _)| !multiplier.is_zero());
            coefficient = gcd;
        }
    }
    Some(Divisor { coefficient, parts })
}

/// The combination of torsion rules that reduces a term with this word, if no monic rule applies.
pub fn divisor(basis: &Basis, word: &[Letter], sort: Sort) -> Option<Divisor> {
    combine(basis, &occurrences(basis, word, sort), basis.strong)
}

/// Whether other rules reduce the leading term of a torsion rule, or give a smaller gcd on its word.
pub fn is_superseded(basis: &Basis, id: RuleId) -> bool {
    let rule = basis.rule(id);
    let mut others = occurrences(basis, rule.lead(), rule.element.sort());
    others.retain(|other| other.rule != id);
    let own = rule.leading_coefficient();
    let equals = |divisor: Divisor| divisor.coefficient == *own;
    basis.forward.find(rule.lead()).is_some()
        || combine(basis, &others, basis.strong).is_some_and(equals)
        || (others.iter()).any(|at| !divides(own, basis.rule(at.rule).leading_coefficient()))
}

/// The overlaps and inclusions of a rule with itself and older rules, where one is a torsion rule.
pub fn pairs(basis: &Basis, id: RuleId, work: &mut u64) -> Vec<Pair> {
    let rule = basis.rule(id);
    let partners: Vec<RuleId> = match rule.monic {
        true => basis.torsion_rules().to_vec(),
        false => basis.rules().map(|(id, _)| id).collect(),
    };
    let mut pairs = Vec::new();
    for other in partners.into_iter().take_while(|&other| other <= id) {
        *work += 2 + u64::from(rule.length);
        meetings(basis, id, other, &mut pairs);
        if other != id {
            meetings(basis, other, id, &mut pairs);
        }
    }
    pairs
}

fn meetings(basis: &Basis, left: RuleId, right: RuleId, pairs: &mut Vec<Pair>) {
    let (u, v) = (basis.rule(left).lead(), basis.rule(right).lead());
    // A rule whose leading word contains a monic one is about to be retired, so it needs no such pair.
    let mut includes = left != right && !basis.rule(right).monic && !v.is_empty();
    for shift in 0..u.len() {
        let rest = &u[shift..];
        let included = includes && rest.starts_with(v);
        if included || (shift > 0 && rest.len() < v.len() && v.starts_with(rest)) {
            pairs.push(Pair { left, right, shift: shift as u32 });
        }
        // If `right` is a monomial, all its occurrences give the same S-polynomial, so one is enough.
        includes &= !(included && basis.rule(right).element.terms().len() == 1);
    }
}

/// Which of the two polynomials of a pair of torsion rules are needed.
#[derive(Clone, Copy)]
pub struct Needs {
    /// The S-polynomial, in which the leading terms cancel.
    pub difference: bool,
    /// The gcd polynomial, whose leading coefficient is the gcd of the two.
    pub gcd: bool,
}

impl Needs {
    pub fn any(self) -> bool {
        self.difference || self.gcd
    }

    /// Applies the chain criterion to two rules on a word that has `inside` strictly inside it. A third
    /// torsion rule that occurs there can split the pair into two pairs on shorter words.
    pub fn of(basis: &Basis, left: &Rule, right: &Rule, inside: &[Letter]) -> Self {
        let (a, b) = (left.leading_coefficient(), right.leading_coefficient());
        let gcd = gcd(a, b);
        let lcm = &(a / &gcd) * b;
        let mut needs = Self { difference: true, gcd: basis.strong && gcd != *a && gcd != *b };
        basis.torsion.find_all(inside, |at| {
            let third = basis.rule(at.rule).leading_coefficient();
            needs.difference &= !divides(third, &lcm);
            needs.gcd &= !divides(third, a) && !divides(third, b);
        });
        needs
    }
}

/// Two torsion rules with a word between them.
#[derive(Clone)]
pub struct Gap {
    pub left: RuleId,
    pub right: RuleId,
    pub middle: Word,
}

impl Gap {
    /// The polynomials that this gap, or one that extends its middle word, may need. `None` if neither.
    pub fn needs(&self, basis: &Basis) -> Option<Needs> {
        let (left, right) = (basis.get(self.left)?, basis.get(self.right)?);
        let start = concatenate(left.lead(), &self.middle, &[]);
        if basis.forward.find(&start).is_some() {
            return None;
        }
        let mut needs = Needs::of(basis, left, right, &start[1..]);
        // With `f = a u + d f'` and `g = b v + d g'` for the gcd `d`, the S-polynomial across `w` is
        // `f' w g - f w g'`. Both products are below `u w v`, so it is redundant.
        let gcd = gcd(left.leading_coefficient(), right.leading_coefficient());
        needs.difference &= !(divides_tail(basis, &gcd, left) && divides_tail(basis, &gcd, right));
        needs.any().then_some(needs)
    }

    /// The object that the next letter of the middle must map to.
    pub fn end(&self, basis: &Basis) -> Object {
        match self.middle.last() {
            Some(&letter) => basis.alphabet.sort(letter).source,
            None => basis.rule(self.left).element.sort().source,
        }
    }

    pub fn word(&self, basis: &Basis) -> Word {
        let (left, right) = (basis.rule(self.left), basis.rule(self.right));
        concatenate(left.lead(), &self.middle, right.lead())
    }
}

/// Whether the tail of a rule is a multiple of `divisor`, up to smaller members of the ideal.
///
/// If `n u` is in the ideal for the rule `a u + t`, then so is `n / gcd(a, n)` times `t`. Modulo the
/// ideal, `t` is then divisible by every number that is coprime to that factor.
fn divides_tail(basis: &Basis, divisor: &Coefficient, rule: &Rule) -> bool {
    let mut killer = Coefficient::ZERO;
    basis.torsion.find_all(rule.lead(), |at| {
        let terms = basis.rule(at.rule).element.terms();
        if terms.len() == 1 {
            killer = gcd(&killer, terms.leading_coefficient());
        }
    });
    let killer = &killer / &gcd(&killer, rule.leading_coefficient());
    gcd(&killer, divisor).is_one() || rule.element.terms().tail().all(|(_, c)| divides(divisor, c))
}
