//! Models whose operators are polynomials modulo a finite complete basis.
//!
//! Invariant: every syzygy of the leading terms of the relations lifts (Buchberger's criterion),
//! so the leading term of each member of the ideal is a combination of multiples of theirs.
//! Normal forms are then unique. The ideal is closed under the involutions in force.

use itertools::Itertools;
use num_traits::{One, Signed, Zero};

use super::dense::Dense;
use super::facts::Fact;
use super::format::{self, Letter, Operator, QuotientModel};
use super::model::{Hom, Model, UNIT, check_object_count};
use super::ring::{Number, Ring, Sum, integer};
use super::{Checked, Rejection};
use crate::statement::{Involution, Statement, Structure};

/// A path of letters. The derived order is by length, then from the left.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Word {
    pub length: usize,
    pub letters: Vec<u32>,
    /// The source object, which tells the empty words of different objects apart.
    source: u32,
}

impl Word {
    pub fn count(&self, letter: u32) -> usize {
        self.letters.iter().filter(|&&x| x == letter).count()
    }
}

pub type Polynomial = Sum<Word>;

pub struct Relation {
    lead: Word,
    pub coefficient: Number,
    pub polynomial: Polynomial,
}

pub struct Quotient<'a> {
    pub ring: Ring,
    pub written: &'a QuotientModel,
    structure: Structure,
    /// Whether object 0 stands for `1`.
    pub has_unit: bool,
    pub relations: Vec<Relation>,
    pub names: Vec<(String, Option<Involution>)>,
}

pub fn partner(letter: &Letter, involution: Involution) -> Option<u32> {
    match involution {
        Involution::Adjoint => letter.adjoint,
        Involution::Transpose => letter.transpose,
        Involution::Conjugate => letter.conjugate,
    }
}

impl<'a> Quotient<'a> {
    pub fn read(statement: &Statement, written: &'a QuotientModel) -> Checked<Self> {
        check_object_count(written.objects as usize)?;
        let mut this = Self {
            ring: Ring::read(&written.scalars, statement.structure.rationals)?,
            written,
            structure: statement.structure,
            has_unit: statement.has_unit(),
            relations: Vec::new(),
            names: Vec::new(),
        };
        if this.ring.modulus.is_some() {
            let fault = "a quotient is over the integers or the rationals";
            return Err(Rejection::malformed("scalars", fault));
        }
        this.check_letters()?;
        if this.has_unit {
            this.check_unit()?;
        }
        for (at, relation) in written.relations.iter().enumerate() {
            let place = format!("relation {at}");
            let polynomial = this.polynomial(relation, &place)?;
            let (lead, coefficient) = (polynomial.last_key_value())
                .ok_or_else(|| Rejection::malformed(place, "it is zero"))?;
            this.relations.push(Relation {
                lead: lead.clone(),
                coefficient: coefficient.clone(),
                polynomial,
            });
        }
        this.check_basis()?;
        this.names = this.letter_names(statement);
        Ok(this)
    }

    fn involutions(&self) -> impl Iterator<Item = Involution> + use<> {
        let structure = self.structure;
        Involution::ALL.into_iter().filter(move |&i| structure.has(i))
    }

    /// Checks that the operators of object 0 are the scalars, and that it has no others to or from it.
    fn check_unit(&self) -> Checked<()> {
        let letters = self.written.letters.iter().map(|one| one.source.min(one.target));
        let relations = self.written.relations.iter().map(|one| one.source.min(one.target));
        if letters.chain(relations).contains(&UNIT.source) {
            let fault = "object 0 stands for `1`, so it has no letters and no relations";
            return Err(Rejection::malformed("objects", fault));
        }
        if self.structure.scalars && !self.ring.rational {
            let fault = "the statement has scalars, so they must form a field";
            return Err(Rejection::malformed("scalars", fault));
        }
        Ok(())
    }

    fn check_letters(&self) -> Checked<()> {
        let letters = &self.written.letters;
        self.ring.spend(8 * letters.len())?;
        for (at, letter) in (0..).zip(letters) {
            let image = |letter, involution| letters.get(partner(letter, involution)? as usize);
            let hom = |&Letter { source, target, .. }: &Letter| Hom { source, target };
            let involutive = Involution::ALL.into_iter().all(|involution| {
                if !self.structure.has(involution) {
                    return partner(letter, involution).is_none();
                }
                image(letter, involution).is_some_and(|image| {
                    partner(image, involution) == Some(at)
                        && hom(image) == hom(letter).image(involution)
                })
            });
            let composed = image(letter, Involution::Adjoint).and_then(|image| image.transpose);
            let fault = if letter.source.max(letter.target) >= self.written.objects {
                "the model has no such object"
            } else if !involutive || (composed.is_some() && composed != letter.conjugate) {
                "its images break the laws of the involutions"
            } else {
                continue;
            };
            return Err(Rejection::malformed(format!("letter {at}"), fault));
        }
        Ok(())
    }

    fn check_basis(&self) -> Checked<()> {
        for (i, f) in self.relations.iter().enumerate() {
            for (j, g) in self.relations.iter().enumerate() {
                if !self.overlaps_resolve(f, g)? || (i <= j && !self.resolve_apart(f, g)?) {
                    let place = format!("relations {i} and {j}");
                    return Err(Rejection::malformed(place, "the basis is not complete"));
                }
            }
        }
        for (at, relation) in self.relations.iter().enumerate() {
            for involution in self.involutions() {
                if !self.image(involution, &relation.polynomial)?.is_empty() {
                    let fault = "its image under an involution is not in the ideal";
                    return Err(Rejection::malformed(format!("relation {at}"), fault));
                }
            }
        }
        Ok(())
    }

    /// Checks the S-polynomials in which the leading word of `g` starts within that of `f`.
    fn overlaps_resolve(&self, f: &Relation, g: &Relation) -> Checked<bool> {
        let (u, v) = (&f.lead.letters[..], &g.lead.letters[..]);
        self.ring.spend(1 + u.len() * (1 + v.len() / 64) / 8)?;
        for start in 0..u.len() + usize::from(v.is_empty()) {
            let shared = v.len().min(u.len() - start);
            if !self.occurs(&g.lead, shared, &f.lead, start) {
                continue;
            }
            let left = self.between(&[], &f.polynomial, &v[shared..])?;
            let right = self.between(&u[..start], &g.polynomial, &u[start + shared..])?;
            let [a, b] = if self.ring.rational {
                [f.coefficient.clone(), g.coefficient.clone()]
            } else {
                let [gcd, ..] = self.ring.bezout(&f.coefficient, &g.coefficient)?;
                let part = |of: &Relation| self.ring.quotient(&of.coefficient, &gcd);
                [part(f)?, part(g)?]
            };
            let difference = self.ring.combine((&b, &left), (&-a, &right))?;
            if !self.normal_form(difference)?.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Over the integers, leading words with any word `w` between them give an S-polynomial too.
    /// It is `(f' w g - f w g') / d` for the tails `f'`, `g'` and the gcd `d` of the leading
    /// coefficients, so it resolves for all `w` if `d` divides both tails. A constant commutes
    /// with `w`, so it needs nothing more if it also overlaps the other leading word.
    fn resolve_apart(&self, f: &Relation, g: &Relation) -> Checked<bool> {
        let inside = |f: &Relation, g: &Relation| {
            f.lead.length == 0 && self.find(&f.lead, &g.lead).is_some()
        };
        let unit = |of: &Relation| self.ring.rational || of.coefficient.abs().is_one();
        if unit(f) || unit(g) || inside(f, g) || inside(g, f) {
            return Ok(true);
        }
        let [gcd, ..] = self.ring.bezout(&f.coefficient, &g.coefficient)?;
        for value in f.polynomial.values().chain(g.polynomial.values()) {
            if self.ring.multiply(&self.ring.quotient(value, &gcd)?, &gcd)? != *value {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the first `length` letters of `part` occur in `word` at `start`. An empty word
    /// occurs where the path passes through its object.
    fn occurs(&self, part: &Word, length: usize, word: &Word, start: usize) -> bool {
        if length > 0 {
            return word.letters[start..].starts_with(&part.letters[..length]);
        }
        let letter = word.letters.get(start);
        part.source == letter.map_or(word.source, |&letter| self.letter(letter).target)
    }

    fn find(&self, part: &Word, word: &Word) -> Option<usize> {
        let last = word.length.checked_sub(part.length)?;
        (0..=last).find(|&start| self.occurs(part, part.length, word, start))
    }

    pub fn letter(&self, letter: u32) -> &Letter {
        &self.written.letters[letter as usize]
    }

    /// Builds a word. `object` is the source of an empty word, and is ignored otherwise.
    fn word(&self, letters: Vec<u32>, object: u32) -> Checked<Word> {
        self.ring.spend(2 + letters.len() / 4)?;
        Ok(Word {
            length: letters.len(),
            source: letters.last().map_or(object, |&x| self.letter(x).source),
            letters,
        })
    }

    fn between(&self, left: &[u32], middle: &Polynomial, right: &[u32]) -> Checked<Polynomial> {
        let terms = middle.iter().map(|(word, value)| {
            let letters = [left, &word.letters, right].concat();
            Ok((self.word(letters, word.source)?, value.clone()))
        });
        terms.collect()
    }

    fn polynomial(
        &self,
        written: &Operator<format::Polynomial>,
        place: &str,
    ) -> Checked<Polynomial> {
        let hom = Hom::of(written, self.objects(), place)?;
        self.ring.spend(4)?;
        let mut polynomial = Polynomial::new();
        for monomial in &written.value {
            let end = monomial.word.iter().try_fold(hom.target, |object, &letter| {
                let letter = self.written.letters.get(letter as usize)?;
                (letter.target == object).then_some(letter.source)
            });
            if end != Some(hom.source) {
                return Err(Rejection::malformed(place, "a word is not of this sort"));
            }
            let coefficient = self.ring.parse(&monomial.coefficient, place)?;
            let word = self.word(monomial.word.clone(), hom.source)?;
            (self.ring).add_term(&mut polynomial, &Number::one(), &coefficient, word)?;
        }
        Ok(polynomial)
    }

    /// A member of the ideal that has this leading word, with the least leading coefficient.
    fn reducer(&self, word: &Word) -> Checked<Option<Polynomial>> {
        let mut best: Option<Polynomial> = None;
        for relation in &self.relations {
            (self.ring).spend(1 + word.length * (1 + relation.lead.length / 64) / 16)?;
            let Some(start) = self.find(&relation.lead, word) else {
                continue;
            };
            let (left, rest) = word.letters.split_at(start);
            let next = self.between(left, &relation.polynomial, &rest[relation.lead.length..])?;
            if self.ring.rational || relation.coefficient.abs().is_one() {
                return Ok(Some(next));
            }
            let so_far = best.unwrap_or_default();
            let lead = so_far.get(word).cloned().unwrap_or_else(Number::zero);
            let [_, s, t] = self.ring.bezout(&lead, &relation.coefficient)?;
            best = Some(self.ring.combine((&s, &so_far), (&t, &next))?);
        }
        Ok(best)
    }

    /// The letter `S`, if this is the algebra of two letters with `T S = I`. Its normal words
    /// `S^m T^n` act linearly independently on square-summable sequences, with `S` the forward
    /// shift and `T` its adjoint. Since the ideal is closed under the involutions, those that
    /// reverse products swap the two letters, and conjugation fixes them.
    pub fn shift(&self) -> Option<u32> {
        let ([relation], [_, _]) = (&self.relations[..], &self.written.letters[..]) else {
            return None;
        };
        let [back, forward] = relation.lead.letters[..] else {
            return None;
        };
        let terms = relation.polynomial.iter().map(|(w, c)| (w.length, c.clone()));
        let isometry = back != forward && terms.eq([(0, integer(-1)), (2, integer(1))]);
        (isometry && self.objects() == 1 + usize::from(self.has_unit)).then_some(forward)
    }
}

impl Model for Quotient<'_> {
    type Basis = Word;
    type Written = format::Polynomial;

    fn ring(&self) -> &Ring {
        &self.ring
    }

    fn objects(&self) -> usize {
        self.written.objects as usize
    }

    fn operator(&self, written: &Operator<Self::Written>, place: &str) -> Checked<Polynomial> {
        self.normal_form(self.polynomial(written, place)?)
    }

    fn identity(&self, object: u32) -> Checked<Polynomial> {
        self.normal_form([(self.word(Vec::new(), object)?, Number::one())].into())
    }

    fn product(&self, left: &Polynomial, right: &Polynomial) -> Checked<Polynomial> {
        let mut product = Polynomial::new();
        for ((u, a), (v, b)) in itertools::iproduct!(left, right) {
            let word = self.word([&u.letters[..], &v.letters].concat(), v.source)?;
            self.ring.add_term(&mut product, a, b, word)?;
        }
        self.normal_form(product)
    }

    fn image(&self, involution: Involution, of: &Polynomial) -> Checked<Polynomial> {
        let terms = of.iter().map(|(word, value)| {
            let images = (word.letters.iter()).map(|&x| partner(self.letter(x), involution));
            let mut letters: Vec<u32> = (images.collect::<Option<_>>())
                .ok_or_else(|| Rejection::malformed("letters", "an involution is missing"))?;
            if involution.reverses() {
                letters.reverse();
            }
            Ok((self.word(letters, word.source)?, value.clone()))
        });
        self.normal_form(terms.collect::<Checked<_>>()?)
    }

    fn normal_form(&self, mut rest: Polynomial) -> Checked<Polynomial> {
        let mut normal = Polynomial::new();
        while let Some((word, value)) = rest.last_key_value() {
            let word = self.word(word.letters.clone(), word.source)?;
            if let Some(reducer) = self.reducer(&word)? {
                let quotient = self.ring.quotient(value, &reducer[&word])?;
                self.ring.add_multiple(&mut rest, &-quotient, &reducer)?;
            }
            normal.extend(rest.remove_entry(&word));
        }
        Ok(normal)
    }

    fn natural(written: &format::Polynomial) -> Option<u64> {
        match &written[..] {
            [] => Some(0),
            [constant] => constant.coefficient.parse().ok(),
            _ => None,
        }
    }

    fn times(&self, scalar: &Polynomial, of: &Polynomial) -> Checked<Polynomial> {
        self.normal_form(self.ring.multiple(&scalar.values().sum(), of)?)
    }

    fn dense(&self, of: &Polynomial, hom: Hom) -> Checked<Dense> {
        let scalar = || Dense::scalar(1, &of.values().sum::<Number>().into());
        (hom == UNIT).then(scalar).ok_or(Rejection::NoMatrices)
    }

    /// Only scalars have full matrices here, so this is one.
    fn sparse(&self, of: &Dense) -> Checked<Polynomial> {
        self.ring.multiple(&of.trace().re, &self.identity(UNIT.source)?)
    }

    fn is_summand(&self, _: u32) -> bool {
        true
    }

    fn satisfies(&self, fact: Fact) -> bool {
        match fact {
            Fact::ProperInvolution => self.relations.is_empty() || self.shift().is_some(),
            Fact::NoZeroDivisors => self.relations.is_empty(),
            Fact::PseudoInverses | Fact::PositiveInverses | Fact::RealEntries | Fact::Abelian => {
                false
            }
        }
    }
}
