//! The terms that a statement itself suggests: its letters, subterms and subwords, and
//! their products with `I - e` for each of them, `e`, that is idempotent.

use itertools::Itertools;
use kernel::statement::Term;
use rustc_hash::FxHashSet;

use crate::algebra::{Coefficient, Letter, Polynomial, Word};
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
    /// The products of those with the idempotents among the terms, and with their complements.
    pub pieces: Vec<Equation>,
    /// `e - e^*`, for each of those idempotents.
    pub skews: Vec<Equation>,
    pub products: Vec<Product>,
}

/// Two factors that stand side by side in a fact.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Product {
    pub factors: [Equation; 2],
    /// Whether that fact is a part of the statement, and not of an instance.
    pub is_given: bool,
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

/// The products without unknowns in `sources`.
pub fn products(state: &mut AttemptState, ideal: &mut Ideal, sources: &[Fact]) -> Vec<Product> {
    let mut found = Vec::new();
    for fact in sources {
        let mut add = |term: &Term| {
            let Term::Product(factors) = term else {
                return;
            };
            let values = factors.iter().map(|factor| {
                let polynomial = state.evaluate(ideal, factor, &fact.scope, NewValues::Refuse)?;
                Some(Equation { sort: ideal.alphabet.sort(&polynomial)?, polynomial })
            });
            let pairs =
                values.take(4).tuple_windows().filter_map(|(left, right)| Some([left?, right?]));
            found.extend(pairs.map(|factors| Product { factors, is_given: fact.size == 0 }));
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
        let letters =
            letters.filter(|&letter| ideal.applications.iter().all(|own| own.letter != letter));
        let term = |letter| Equation {
            polynomial: Polynomial::letter(letter),
            sort: alphabet.letter(letter).sort,
        };
        Self { terms: letters.take(8).map(term).collect(), ..Self::default() }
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
        let words = goals.iter().take(4).flat_map(|goal| goal.polynomial.terms().iter().take(4));
        for word in words.filter_map(|(word, _)| without_functions(ideal, word)) {
            let parts = (2..=tuning::LONGEST_SUBWORD).flat_map(|length| word.windows(length));
            ranked
                .extend(parts.map(|part| (1, Polynomial::monomial(Coefficient::ONE, part.into()))));
        }
        let letters = ideal.alphabet.letters();
        ranked.extend(letters.map(|l| (5 + ideal.alphabet.letter(l).size, Polynomial::letter(l))));
        for &image in &ideal.images[1..] {
            let images = subterms.iter().map(|(r, p)| (r + 3, ideal.alphabet.image(p, image)));
            ranked.extend(images);
        }
        let mut seen = FxHashSet::default();
        let mut terms = reduce(ideal, ranked, &mut seen, most);
        let (mut pieces, mut skews) = (Vec::new(), Vec::new());
        if with_complements {
            let idempotents =
                terms.iter().filter(|(_, term)| is_idempotent(ideal, term)).cloned().collect_vec();
            for ((_, e), goal) in idempotents.iter().take(4).cartesian_product(goals.iter().take(4))
            {
                pieces.extend(pieces_of(ideal, goal, e));
            }
            let parts = skew_parts(ideal, &idempotents);
            skews = reduce(ideal, parts.clone(), &mut FxHashSet::default(), 4)
                .into_iter()
                .map(|own| own.1)
                .collect();
            let mut derived = complements(ideal, &idempotents, &terms, most);
            derived.extend(parts);
            terms.extend(reduce(ideal, derived, &mut seen, most));
            terms.sort_by_key(|(rank, _)| *rank);
        }
        let terms = terms.into_iter().map(|(_, term)| term).collect();
        let pieces = pieces.into_iter().unique().filter(|piece| !goals.contains(piece)).collect();
        Self { terms, goals, pieces, skews, products: Vec::new() }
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

/// A word with the argument in place of each value of a function, if it has such values and their
/// arguments are words. An axiom about the function is likely to be wanted at its subwords.
fn without_functions(ideal: &Ideal, word: &[Letter]) -> Option<Word> {
    let part = |&letter: &Letter| match ideal.applications.iter().find(|own| own.letter == letter) {
        None => Some(Word::from(&[letter][..])),
        Some(own) => match own.arguments.iter().exactly_one().ok()?.polynomial.terms() {
            [(inner, _)] if own.arguments[0].sort == ideal.alphabet.letter(letter).sort => {
                Some(without_functions(ideal, inner).unwrap_or_else(|| inner.clone()))
            }
            _ => None,
        },
    };
    let plain: Word =
        word.iter().map(part).collect::<Option<Vec<_>>>()?.into_iter().flatten().collect();
    (plain[..] != *word).then_some(plain)
}

fn is_idempotent(ideal: &mut Ideal, Equation { polynomial: e, sort }: &Equation) -> bool {
    sort.source == sort.target
        && e.terms().len() <= 6
        && ideal.normal_form(&(&(e * e) - e), *sort).is_zero()
}

/// The products of `goal` with `e` and with `I - e`, on either side, that are not zero.
fn pieces_of(ideal: &mut Ideal, goal: &Equation, e: &Equation) -> Vec<Equation> {
    let left = (e.sort.source == goal.sort.target).then(|| &e.polynomial * &goal.polynomial);
    let right = (e.sort.target == goal.sort.source).then(|| &goal.polynomial * &e.polynomial);
    let all = left.into_iter().chain(right).flat_map(|piece| [&goal.polynomial - &piece, piece]);
    let all =
        all.map(|piece| Equation { polynomial: ideal.normal_form(&piece, goal.sort), ..*goal });
    all.filter(|piece| !piece.polynomial.is_zero()).collect()
}

fn skew_parts(ideal: &Ideal, idempotents: &[(u32, Equation)]) -> Vec<(u32, Polynomial)> {
    let images = ideal.images.iter().filter(|image| image.is_some_and(|own| own.reverses()));
    let part = |((rank, e), &image): (&(u32, Equation), _)| {
        (rank + 2, &e.polynomial - &ideal.alphabet.image(&e.polynomial, image))
    };
    idempotents.iter().cartesian_product(images).map(part).collect()
}

/// For each of the `idempotents` `e`, with `c = I - e`, lists `c`, `w c`, `c w` and `w + c`.
fn complements(
    ideal: &mut Ideal,
    idempotents: &[(u32, Equation)],
    terms: &[(u32, Equation)],
    most: usize,
) -> Vec<(u32, Polynomial)> {
    let has_identities = ideal.structure.identities;
    let mut derived = Vec::new();
    for (rank, e) in idempotents {
        let c = &Polynomial::one() - &e.polynomial;
        derived.extend(has_identities.then(|| (rank + 3, c.clone())));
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
