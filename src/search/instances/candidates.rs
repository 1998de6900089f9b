//! The terms that a statement itself suggests: its letters, subterms and subwords, and
//! their products with `I - e` for each of them, `e`, that is idempotent.

use rustc_hash::FxHashSet;

use crate::algebra::{Coefficient, Polynomial};
use crate::clauses::visit_equations;
use crate::search::alphabet::{LetterInfo, Nature, SCALAR};
use crate::search::state::{AttemptState, Equation, Fact, Ideal, NewValues};
use crate::search::tuning;

#[derive(Clone, Default)]
pub struct Candidates {
    /// The terms, in normal form and distinct up to sign. The most promising come first.
    pub terms: Vec<Equation>,
    /// The normal form of each equation that is still to be proved.
    pub goals: Vec<Equation>,
}

/// The subterms without unknowns of `sources`, each with a rank: lower is more promising.
pub fn subterms(
    state: &mut AttemptState,
    ideal: &mut Ideal,
    sources: &[Fact],
) -> Vec<(u32, Polynomial)> {
    let mut found = Vec::new();
    for fact in sources {
        let distance = if fact.is_goal { 0 } else { 2 } + 2 * fact.size;
        let mut add = |term: &_| {
            let Some(value) = state.evaluate(ideal, term, &fact.scope, NewValues::Refuse) else {
                return;
            };
            for (word, _) in value.terms().iter().take(8) {
                let parts = (1..=tuning::LONGEST_SUBWORD).flat_map(|length| word.windows(length));
                found.extend(parts.map(|part| {
                    let rank = distance + 2 * part.len() as u32;
                    (rank, Polynomial::monomial(Coefficient::ONE, part.into()))
                }));
            }
            let rank = distance + 1 + (ideal.alphabet.size(&value) / 3).min(8);
            found.push((rank, value));
        };
        visit_equations(fact.formula, &mut |left, right| {
            left.visit(&mut add);
            right.visit(&mut add);
        });
    }
    found
}

impl Candidates {
    /// The first few operators, without their images.
    pub fn of_operators(ideal: &Ideal) -> Self {
        let alphabet = &ideal.alphabet;
        let is_operator = |own: &LetterInfo| {
            own.image.is_none()
                && own.nature == Nature::Plain
                && !(ideal.has_scalars() && own.sort == SCALAR)
        };
        let letters = alphabet.letters().filter(|&letter| is_operator(alphabet.letter(letter)));
        let term = |letter| Equation {
            polynomial: Polynomial::letter(letter),
            sort: alphabet.letter(letter).sort,
        };
        Self { terms: letters.take(8).map(term).collect(), goals: Vec::new() }
    }

    /// Keeps about `most` terms.
    pub fn new(
        ideal: &mut Ideal,
        subterms: &[(u32, Polynomial)],
        goals: Vec<Equation>,
        most: usize,
        with_complements: bool,
    ) -> Self {
        let mut ranked = subterms.to_vec();
        let letters = ideal.alphabet.letters();
        ranked.extend(letters.map(|l| (5 + ideal.alphabet.letter(l).size, Polynomial::letter(l))));
        for &image in &ideal.images[1..] {
            let images = subterms.iter().map(|(r, p)| (r + 3, ideal.alphabet.image(p, image)));
            ranked.extend(images);
        }
        let mut seen = FxHashSet::default();
        let mut terms = reduce(ideal, ranked, &mut seen, most);
        if with_complements {
            let derived = complements(ideal, &terms, most);
            terms.extend(reduce(ideal, derived, &mut seen, most));
            terms.sort_by_key(|(rank, _)| *rank);
        }
        let terms = terms.into_iter().map(|(_, term)| term).collect();
        Self { terms, goals }
    }
}

/// The best `most` normal forms that are not constant, and new up to sign.
fn reduce(
    ideal: &mut Ideal,
    mut ranked: Vec<(u32, Polynomial)>,
    seen: &mut FxHashSet<Polynomial>,
    most: usize,
) -> Vec<(u32, Equation)> {
    ranked.sort_by_key(|(rank, _)| *rank);
    ideal.charge(15 * ranked.len());
    let reduced = ranked.into_iter().filter_map(|(rank, term)| {
        let sort = ideal.alphabet.sort(&term).filter(|_| !seen.contains(&term))?;
        let polynomial = ideal.normal_form(&term, sort);
        let is_new = polynomial.degree() > 0
            && ideal.admits(&polynomial, sort, false)
            && seen.insert(polynomial.clone());
        seen.insert(-&polynomial);
        is_new.then_some((rank, Equation { polynomial, sort }))
    });
    reduced.take(most).collect()
}

/// For each idempotent `e` among `terms`, with `c = I - e`, lists `c`, `w c`, `c w` and `w + c`, and the skew part `e - e^*`.
fn complements(
    ideal: &mut Ideal,
    terms: &[(u32, Equation)],
    most: usize,
) -> Vec<(u32, Polynomial)> {
    let has_identities = ideal.structure.identities;
    let mut derived = Vec::new();
    for (rank, e) in terms.iter().filter(|(_, e)| e.sort.source == e.sort.target) {
        let c = &Polynomial::one() - &e.polynomial;
        if e.polynomial.terms().len() > 6
            || !ideal.normal_form(&(&c * &e.polynomial), e.sort).is_zero()
        {
            continue;
        }
        derived.extend(has_identities.then(|| (rank + 3, c.clone())));
        for &image in ideal.images[1..].iter().filter(|image| image.is_some_and(|i| i.reverses())) {
            derived.push((rank + 2, &e.polynomial - &ideal.alphabet.image(&e.polynomial, image)));
        }
        for (other, w) in terms.iter().take(4 + most / 8) {
            let mut add = |fits: bool, extra: u32, make: &dyn Fn() -> Polynomial| {
                derived.extend(fits.then(|| (rank / 2 + other + extra, make())));
            };
            add(w.sort.source == e.sort.target, 3, &|| &w.polynomial * &c);
            add(w.sort.target == e.sort.source, 3, &|| &c * &w.polynomial);
            add(w.sort == e.sort && has_identities, 5, &|| &w.polynomial + &c);
        }
    }
    ideal.charge(20 * derived.len());
    derived
}
