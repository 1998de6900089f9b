//! The terms that a statement itself suggests: its letters, subterms and subwords.

use rustc_hash::FxHashSet;

use super::context::{Context, Equation};
use super::scope::{Desk, Fact, NewValues};
use crate::algebra::{Coefficient, Polynomial};
use crate::clauses::{visit_equations, visit_terms};

const LONGEST_SUBWORD: usize = 4;
const MOST_TERMS: usize = 200;

#[derive(Clone, Default)]
pub struct Pool {
    /// Reduced, distinct up to sign, the most promising first.
    pub terms: Vec<Equation>,
    /// What is left of each equation that is to be proved.
    pub goals: Vec<Equation>,
}

/// The subterms without unknowns of `sources`, each with a rank: lower is more promising.
pub fn subterms(desk: &mut Desk, context: &mut Context, sources: &[Fact]) -> Vec<(u32, Polynomial)> {
    let mut found = Vec::new();
    for fact in sources {
        let distance = if fact.is_goal { 0 } else { 2 } + 2 * fact.size;
        let mut add = |term: &_| {
            let Some(value) = desk.evaluate(context, term, &fact.scope, NewValues::Refuse) else {
                return;
            };
            for (word, _) in value.terms().iter().take(8) {
                let parts = (1..=LONGEST_SUBWORD).flat_map(|length| word.windows(length));
                found.extend(parts.map(|part| {
                    let rank = distance + 2 * part.len() as u32;
                    (rank, Polynomial::monomial(Coefficient::ONE, part.into()))
                }));
            }
            let rank = distance + 1 + (context.alphabet.size(&value) / 3).min(8);
            found.push((rank, value));
        };
        visit_equations(fact.formula, &mut |left, right| {
            visit_terms(left, &mut add);
            visit_terms(right, &mut add);
        });
    }
    found
}

impl Pool {
    pub fn new(context: &mut Context, subterms: &[(u32, Polynomial)], goals: Vec<Equation>) -> Self {
        let mut ranked = subterms.to_vec();
        let letters = context.alphabet.letters();
        ranked.extend(letters.map(|l| (5 + context.alphabet.letter(l).size, Polynomial::letter(l))));
        for &image in &context.images[1..] {
            let images = subterms.iter().map(|(r, p)| (r + 4, context.alphabet.image(p, image)));
            ranked.extend(images);
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        context.charge(10 * ranked.len());
        let (mut written, mut reduced) = (FxHashSet::default(), FxHashSet::default());
        let mut terms = Vec::new();
        for (_, term) in ranked {
            let Some(sort) = context.alphabet.sort(&term).filter(|_| written.insert(term.clone()))
            else {
                continue;
            };
            let polynomial = context.normal_form(&term, sort);
            if polynomial.degree() > 0 && reduced.insert(-&polynomial) {
                reduced.insert(polynomial.clone());
                terms.push(Equation { polynomial, sort });
            }
            if terms.len() == MOST_TERMS {
                break;
            }
        }
        Self { terms, goals }
    }
}
