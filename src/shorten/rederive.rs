//! Derives a claim anew from the leaves that it rests on, by a completion in a random order of letters.
//!
//! The search for short cuts only looks near the recipe that it starts from, and the order of the
//! letters decides the plan of a derivation. So another order can lead to a much shorter identity.

use fastrand::Rng;
use itertools::Itertools;
use kernel::statement::{ObjectId, Sort};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ledger::Ledger;
use super::letters::Image;
use super::recipe::{EquationId, Multiple, Recipe};
use crate::algebra::{self, Letter, Object, Polynomial, Word};
use crate::completion::{Completion, Derivation, Domain, Element};

/// The work of the completion before it first tries the claim, and after which it gives up.
const FIRST_TRY: u64 = 2000;
const PATIENCE: u64 = 3_000_000;

/// Gives `claim` a new recipe, with new equations for its steps, if one is found. Returns the work.
pub fn rederive(ledger: &mut Ledger, claim: EquationId, random: &mut Rng) -> u64 {
    let leaves = leaves(ledger, claim);
    let generators = leaves.iter().flat_map(|&id| ledger.images(id).map(move |image| (id, image)));
    let generators = generators.collect_vec();
    let polynomials = generators.iter().map(|&(id, image)| ledger.polynomial(id, image));
    let words = polynomials.flat_map(Polynomial::terms).flat_map(|(word, _)| word);
    let mut letters = words.copied().unique().collect_vec();
    // The images of an operator stay together.
    let places: FxHashMap<_, _> = letters.iter().map(|x| (x.0 / 4, random.u32(..))).collect();
    letters.sort_by_key(|letter| (places[&(letter.0 / 4)], letter.0));

    let mut completion = Completion::new(Domain::Integers, random.bool());
    let mut add =
        |&letter| (letter, completion.add_letter(arrow(ledger.letters.sort(letter)), 1, 0));
    let ranks: FxHashMap<Letter, Letter> = letters.iter().map(&mut add).collect();
    let ranked = |polynomial| renamed(polynomial, |letter| ranks.get(&letter).copied());
    for (tag, &(id, image)) in (0..).zip(&generators) {
        let sort = arrow(image.sort(ledger.equations[id.0].sort));
        let generator = ranked(ledger.polynomial(id, image)).expect("its letters were listed");
        completion.queue_generator(&generator, sort, tag);
    }
    let Some(goal) = ranked(ledger.polynomial(claim, Image::NONE)) else {
        return 0;
    };
    let mut is_complete = false;
    while !is_complete && completion.work() < PATIENCE {
        is_complete = completion.run(FIRST_TRY + completion.work() / 4);
        if let Some(member) = completion.member(&goal, arrow(ledger.equations[claim.0].sort)) {
            enter(ledger, claim, &member, &generators, &letters);
            break;
        }
    }
    completion.work()
}

/// The leaves below an equation.
fn leaves(ledger: &Ledger, top: EquationId) -> Vec<EquationId> {
    let (mut pending, mut seen, mut leaves) = (vec![top], FxHashSet::default(), Vec::new());
    while let Some(id) = pending.pop() {
        match &ledger.recipes[id.0] {
            _ if !seen.insert(id) => {}
            Some(recipe) => pending.extend(recipe.iter().map(|(multiple, _)| multiple.equation)),
            None => leaves.push(id),
        }
    }
    leaves
}

/// Enters the derivation of `member` in the ledger as that of `claim`.
fn enter(
    ledger: &mut Ledger,
    claim: EquationId,
    member: &Element,
    generators: &[(EquationId, Image)],
    letters: &[Letter],
) {
    let own = |letter: Letter| letters[usize::from(letter.0)];
    let word = |word: &Word| word.iter().copied().map(own).collect();
    let context = ledger.equations[claim.0].context;
    let mut known: FxHashMap<usize, (EquationId, Image)> = FxHashMap::default();
    let mut pending = vec![member.clone()];
    while let Some(element) = pending.pop() {
        let summands = match element.derivation() {
            _ if known.contains_key(&element.id()) => continue,
            Derivation::Combination(summands) => summands,
            Derivation::Generator(tag) => {
                known.insert(element.id(), generators[tag as usize]);
                continue;
            }
            Derivation::Trace(_) => unreachable!("there are no scalars"),
        };
        let premises = summands.iter().map(|summand| &summand.element);
        let open =
            premises.filter(|premise| !known.contains_key(&premise.id())).cloned().collect_vec();
        if !open.is_empty() {
            pending.push(element);
            pending.extend(open);
            continue;
        }
        let recipe: Recipe = ledger.tidy(summands.iter().map(|summand| {
            let (equation, image) = known[&summand.element.id()];
            let (left, right) = (word(&summand.left), word(&summand.right));
            (Multiple { equation, image, left, right }, summand.scalar.clone())
        }));
        if element.id() == member.id() {
            ledger.recipes[claim.0] = Some(recipe);
            return;
        }
        let algebra::Sort { source, target } = element.sort();
        let [source, target] = [source, target].map(|object| ObjectId(object.0));
        let polynomial = renamed(&element.polynomial(), |letter| Some(own(letter)));
        let polynomial = polynomial.expect("every letter has a name");
        let id = ledger.add(&polynomial, Sort { source, target }, context, Some(recipe));
        known.insert(element.id(), (id, Image::NONE));
    }
}

fn renamed(polynomial: &Polynomial, name: impl Fn(Letter) -> Option<Letter>) -> Option<Polynomial> {
    let term = |(word, scalar): &(Word, algebra::Coefficient)| {
        Some((word.iter().copied().map(&name).collect::<Option<Word>>()?, scalar.clone()))
    };
    Some(Polynomial::from_terms(polynomial.terms().iter().map(term).collect::<Option<Vec<_>>>()?))
}

fn arrow(sort: Sort) -> algebra::Sort {
    algebra::Sort::between(Object(sort.source.0), Object(sort.target.0))
}
