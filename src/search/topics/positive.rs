//! What follows from an operator's being positive: its multiples, its root, and its form on vectors.

use itertools::Itertools;
use kernel::statement::Involution;

use super::Round;
use super::order::Bounds;
use super::scalars::binds_vectors;
use crate::algebra::{Letter, Polynomial};
use crate::search::alphabet::{Matrix, Nature, SCALAR, UNIT};
use crate::search::matrix::{self, words};
use crate::search::tableau::facts::Open;
use crate::search::tuning;

fn is_scalar(of: &Matrix) -> bool {
    of.rows == [UNIT]
}

/// Cites the facts that the goals plainly call for.
pub fn prepare(round: &mut Round, Bounds { positive, denied, wanted }: &Bounds) -> Open {
    for known in positive {
        round.cite("positive_is_hermitian", &[known])?;
    }
    for goal in denied.iter().chain(wanted).filter(|goal| !is_scalar(goal)) {
        adapt(round, goal, positive)?;
    }
    if round.depth == 0 {
        return Ok(());
    }
    compare_roots(round, positive)?;
    for goal in round.goals() {
        if goal.polynomial.terms().len() <= 8 && goal.sort != SCALAR {
            round.cite("involution_is_proper", &[&goal.matrix()])?;
        }
    }
    for square in round.wanted_roots() {
        if round.show_positive(&square, tuning::GRAM_SIZES[round.depth])? {
            round.cite("positive_root", &[&square])?;
        }
    }
    if round.depth > 1 && !round.state.statement.is_finite() && round.seeks_witnesses() {
        project(round)?;
    }
    Ok(())
}

/// Brings in the transposes and the multiples of known inequalities that `goal` has terms of.
fn adapt(round: &mut Round, goal: &Matrix, positive: &[Matrix]) -> Open {
    let (alphabet, reduced) = (round.alphabet(), round.reduced(goal));
    let own = words(goal).chain(words(&reduced));
    let meets =
        |of: &Matrix| words(of).flatten().any(|letter| own.clone().flatten().contains(letter));
    let (scalars, operators): (Vec<_>, Vec<_>) =
        positive.iter().partition(|known| is_scalar(known));
    if round.facts.ideal.structure.transpose {
        for known in &operators {
            let image = round.image(known, Involution::Transpose);
            if meets(&image) && !meets(known) && !round.are_equal(&image, known) {
                round.cite("transpose_of_positive", &[known])?;
            }
        }
    }
    let coefficients = own.clone().map(|word| alphabet.split(word).0);
    let numbers = coefficients.filter(|word| alphabet.is_natural_word(word));
    let numbers = numbers.filter_map(|word| round.word(word)).collect_vec();
    let objects = own.clone().flatten().map(|&letter| alphabet.letter(letter).sort.target);
    let objects = objects.filter(|&object| object != UNIT).map(|object| vec![object]);
    let sums = [goal.rows.clone()].into_iter().chain(objects).unique().take(3);
    let identities = sums.map(|sum| matrix::identity(&sum)).collect_vec();
    let scalars = scalars.into_iter().filter(|known| meets(known)).chain(&numbers).take(4);
    let operators = operators.into_iter().filter(|known| meets(known)).take(3).chain(&identities);
    for (scalar, operator) in scalars.cartesian_product(operators) {
        // A multiple that is known already is not multiplied again.
        if words(operator).all(|word| alphabet.path(word).len() == word.len())
            && round.show_positive(scalar, 0)?
            && round.show_positive(operator, 2)?
        {
            round.cite("multiple_of_positive", &[scalar, operator])?;
        }
    }
    Ok(())
}

/// What intertwines the squares of two positive operators intertwines them. So a positive root is
/// unique, and commutes with what its square does.
fn compare_roots(round: &mut Round, positive: &[Matrix]) -> Open {
    let letters = round.letters(&[Nature::Plain], 24);
    let is_short = |own: &&Matrix| matches!(&own.entries[..], [entry] if entry.terms().len() == 1);
    let roots = positive
        .iter()
        .filter(is_short)
        .take(6)
        .map(|own| (own, round.times(own, own)))
        .collect_vec();
    for ((s, this), (t, that)) in roots.iter().cartesian_product(&roots) {
        for x in letters.iter().chain([&matrix::identity(&s.rows)]) {
            if round.intertwines(x, this, that) && !round.intertwines(x, s, t) {
                round.cite("roots_intertwine", &[x, s, t])?;
            }
        }
    }
    Ok(())
}

/// Names the projections with the range and with the kernel of each idempotent in the statement. For
/// matrices, pseudoinverses give these.
fn project(round: &mut Round) -> Open {
    let terms = round
        .facts
        .candidates(round.state, 12)
        .terms
        .into_iter()
        .filter(|term| term.sort.source == term.sort.target);
    let is_short = |e: &Matrix| e.entries[0].terms().len() == 1 && e.entries[0].degree() <= 3;
    for e in terms.map(|term| term.matrix()).filter(is_short).collect_vec() {
        let (square, adjoint) = (round.times(&e, &e), round.image(&e, Involution::Adjoint));
        let is_new = round.facts.literals.projections < tuning::MOST_PROJECTIONS;
        if is_new
            && round.are_equal(&square, &e)
            && !round.are_equal(&adjoint, &e)
            && round.facts.literals.note(("projection", &e))
        {
            round.facts.literals.projections += 1;
            round.cite("range_projection", &[&e])?;
        }
    }
    Ok(())
}

/// Cites the facts that bring new operators or new inequalities.
pub fn extend(round: &mut Round, Bounds { positive, denied, .. }: &Bounds) -> Open {
    for goal in denied {
        if is_scalar(goal) {
            cauchy_schwarz(round, goal)?;
            round.cite("reals_ordered", &[goal])?;
        } else if binds_vectors(round.state) {
            round.cite("positive_by_form", &[goal])?;
        }
    }
    // Products of signs, among the first few inequalities only: each product is another one.
    let first = positive.iter().take(2 * round.depth - 1).enumerate();
    for ((at, scalar), (other, known)) in first.clone().cartesian_product(first) {
        if is_scalar(scalar) && (other > at || !is_scalar(known)) {
            round.cite("multiple_of_positive", &[scalar, known])?;
        }
    }
    // A product of positive letters is a square in their roots.
    let (alphabet, operators) = (round.alphabet(), positive.iter().filter(|own| !is_scalar(own)));
    let is_positive =
        |&letter: &Letter| operators.clone().any(|own| own.entries == [Polynomial::letter(letter)]);
    let has_product = denied.iter().flat_map(words).any(|word| {
        let letters = word.iter().filter(|&&own| alphabet.letter(own).nature != Nature::Bracket);
        letters.clone().all(is_positive) && !letters.clone().all_equal()
    });
    if round.depth >= 3 || has_product || round.seeks_witnesses() && denied.is_empty() {
        for known in operators.filter(|own| own.entries.len() == 1).take(round.depth) {
            if !is_root(round, known) {
                round.cite("positive_root", &[known])?;
            }
        }
    }
    Ok(())
}

/// Whether a positive operator is a letter that the search has named, as it names roots.
fn is_root(round: &Round, known: &Matrix) -> bool {
    let parameters = &round.state.parameters.values;
    matches!(known.entries[0].terms(), [(word, _)] if word.len() == 1)
        && !parameters.values().contains(&known.entries[0])
}

/// Cites the Cauchy-Schwarz inequality for each product of two squared lengths in `goal`.
fn cauchy_schwarz(round: &mut Round, goal: &Matrix) -> Open {
    let alphabet = round.alphabet();
    let quiver = alphabet.quiver.as_ref().expect("the goal is a scalar");
    // Each `w` for which a scalar may be `w^* w`, or the trace of that.
    let halves = |scalar: &[Letter]| {
        let rotations = quiver.rotations(scalar).into_iter();
        rotations.filter_map(|word| round.word(&word[word.len() / 2..])).collect_vec()
    };
    let mut pairs = Vec::new();
    for (word, _) in goal.entries[0].terms().iter().filter(|(_, number)| !number.is_negative()) {
        let mut factors = Vec::new();
        quiver.factor(word, |scalar| factors.extend((scalar.len() > 1).then(|| halves(scalar))));
        for (these, those) in factors.iter().tuple_combinations() {
            pairs.extend(these.iter().cloned().cartesian_product(those.clone()));
        }
    }
    for (x, y) in pairs.iter().filter(|(x, y)| matrix::is_alike(x, y)).take(8) {
        let name = if x.columns == [UNIT] { "cauchy_schwarz" } else { "cauchy_schwarz_for_traces" };
        round.cite(name, &[x, y])?;
    }
    Ok(())
}
