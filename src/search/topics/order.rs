//! Positive operators: sums of squares for the goals, and what follows from the hypotheses.

use std::sync::Arc;

use itertools::Itertools;
use kernel::proof::Operation;
use kernel::statement::Involution;

use super::scalars::binds_vectors;
use super::{Round, Topic};
use crate::algebra::{Letter, Polynomial, Role};
use crate::search::alphabet::{Matrix, Nature, SCALAR, UNIT};
use crate::search::matrix;
use crate::search::tableau::facts::Open;
use crate::search::tableau::literals::Inequality;
use crate::search::tuning::{self, Group};

pub const ORDER: Topic = Topic {
    group: Group::Squares,
    applies: |_, state| state.statement.theory.is_some(),
    round: bound,
    delays: &[0, 5000, 60_000, 600_000, 6_000_000],
};

fn bound(round: &mut Round) -> Open {
    let is_own = |own: &&Arc<Inequality>| !own.is_derived && !round.is_integer(&own.matrix);
    let literals = &round.facts.literals;
    let [positive, denied] = [&literals.positive, &literals.denied]
        .map(|all| all.iter().filter(is_own).map(|own| own.matrix.clone()).collect_vec());
    let has_order = !positive.is_empty() || !denied.is_empty();
    // Without inequalities, a sum of squares is a guess. So that waits longer, and looks less far.
    let has_measures = !round.facts.ideal.named.is_empty();
    let level =
        round.depth.saturating_sub(usize::from(!has_order) * (1 + usize::from(has_measures)));
    let (most, count) = (tuning::GRAM_SIZES[level], round.facts.literals.count());
    for known in &positive {
        round.cite("positive_is_hermitian", &[known])?;
    }
    let wanted = round.wanted_inverses();
    for goal in denied.iter().chain(&wanted).filter(|goal| goal.rows != [UNIT]) {
        prepare(round, goal, &positive)?;
    }
    if round.depth > 0 {
        compare_roots(round, &positive)?;
        for goal in round
            .goals()
            .iter()
            .filter(|goal| goal.polynomial.terms().len() <= 8 && goal.sort != SCALAR)
        {
            round.cite("involution_is_proper", &[&goal.matrix()])?;
        }
        for square in round.wanted_roots() {
            if round.show_positive(&square, tuning::GRAM_SIZES[round.depth])? {
                round.cite("positive_root", &[&square])?;
            }
        }
    }
    if round.depth > 1 && !round.state.statement.is_finite() && round.seeks_witnesses() {
        project(round)?;
    }
    if level == 0 {
        return Ok(());
    }
    // The facts that follow cost far less than the next search for squares, and may spare it.
    if level >= 2 {
        extend(round, &positive, &denied)?;
        if round.facts.literals.count() != count {
            return Ok(());
        }
    }
    for goal in &denied {
        round.show_positive(goal, most)?;
    }
    if denied.iter().any(|goal| goal.rows == [UNIT]) {
        for atom in round.atoms(Operation::Determinant).iter().filter(|atom| atom.generation == 0) {
            if round.show_positive(atom.argument(), most)? {
                round.cite("determinant_of_positive", &[atom.argument()])?;
            }
        }
    }
    // With an inequality to show, a vanishing sum is the less likely way.
    let most = tuning::GRAM_SIZES[level - usize::from(!denied.is_empty())];
    for wanted in &wanted {
        dominate(round, wanted, &positive, tuning::GRAM_SIZES[level])?;
    }
    let goals = round.goals().iter().map(|goal| goal.matrix()).collect_vec();
    let mut arounds = Vec::new();
    for goal in &goals {
        arounds.push(round.times(&round.image(goal, Involution::Adjoint), goal));
    }
    arounds.extend(denied.iter().chain(&positive).filter(|own| own.entries.len() == 1).cloned());
    arounds.extend(round.alphabet().objects().map(|object| matrix::identity(&[object])));
    for around in arounds.iter().unique_by(|own| own.rows.clone()).filter(|_| most > 0) {
        round.squeeze(around, most)?;
    }
    Ok(())
}

/// Brings in the transposes and the multiples of known inequalities that `goal` has terms of.
fn prepare(round: &mut Round, goal: &Matrix, positive: &[Matrix]) -> Open {
    let (alphabet, reduced) = (round.alphabet(), round.reduced(goal));
    let words = || {
        goal.entries
            .iter()
            .chain(&reduced.entries)
            .flat_map(Polynomial::terms)
            .map(|(word, _)| word)
    };
    let mentions = |of: &Matrix| {
        let own = of.entries.iter().flat_map(Polynomial::terms).flat_map(|(word, _)| word);
        own.into_iter().any(|letter| words().any(|word| word.contains(letter)))
    };
    for known in positive
        .iter()
        .filter(|known| known.rows != [UNIT] && round.facts.ideal.structure.transpose)
        .collect_vec()
    {
        let image = round.image(known, Involution::Transpose);
        if mentions(&image) && !mentions(known) && !round.are_equal(&image, known) {
            round.cite("transpose_of_positive", &[known])?;
        }
    }
    let numbers = words()
        .map(|word| &word[..word.len() - alphabet.path(word).len()])
        .filter(|word| !word.is_empty() && alphabet.is_natural_word(word));
    let numbers = numbers.filter_map(|word| round.word(word)).collect_vec();
    let scalars =
        positive.iter().filter(|known| known.rows == [UNIT] && mentions(known)).chain(&numbers);
    let objects = words()
        .flatten()
        .map(|&letter| alphabet.letter(letter).sort.target)
        .filter(|&object| object != UNIT);
    let sums = [goal.rows.clone()].into_iter().chain(objects.map(|object| vec![object]));
    let identities = sums.unique().take(3).map(|sum| matrix::identity(&sum)).collect_vec();
    let operators = positive
        .iter()
        .filter(|known| known.rows != [UNIT] && mentions(known))
        .take(3)
        .chain(&identities);
    for (scalar, operator) in scalars.take(4).cartesian_product(operators) {
        // A multiple that is known already is not multiplied again.
        if !mentions_scalars(round, operator)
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
    let alphabet = round.alphabet();
    let letters = alphabet.letters().filter(|&letter| {
        alphabet.letter(letter).nature == Nature::Plain && alphabet.letter(letter).sort != SCALAR
    });
    let letters = letters.take(24).filter_map(|letter| round.word(&[letter])).collect_vec();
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

fn mentions_scalars(round: &Round, of: &Matrix) -> bool {
    of.entries
        .iter()
        .flat_map(Polynomial::terms)
        .any(|(word, _)| round.facts.ideal.alphabet.path(word).len() < word.len())
}

/// Cites the facts that bring new operators or new inequalities.
fn extend(round: &mut Round, positive: &[Matrix], denied: &[Matrix]) -> Open {
    let is_scalar = |own: &&Matrix| own.rows == [UNIT];
    for goal in denied {
        if is_scalar(&goal) {
            cauchy_schwarz(round, goal)?;
            round.cite("reals_ordered", &[goal])?;
        } else if binds_vectors(round.state) {
            round.cite("positive_by_form", &[goal])?;
        }
    }
    // Products of signs, among the first few inequalities only: each product is another one.
    let first = &positive[..positive.len().min(2 * round.depth - 1)];
    for (at, scalar) in first.iter().enumerate().filter(|(_, own)| is_scalar(own)) {
        for (_, known) in
            first.iter().enumerate().filter(|(other, own)| *other > at || !is_scalar(own))
        {
            round.cite("multiple_of_positive", &[scalar, known])?;
        }
    }
    // A product of positive letters is a square in their roots.
    let alphabet = round.alphabet();
    let is_positive = |&letter: &Letter| {
        alphabet.letter(letter).nature == Nature::Bracket
            || positive
                .iter()
                .any(|own| own.entries == [Polynomial::letter(letter)] && !is_scalar(&own))
    };
    let mut words = denied
        .iter()
        .flat_map(|goal| &goal.entries)
        .flat_map(Polynomial::terms)
        .map(|(word, _)| word);
    let has_product = words.any(|word| {
        word.iter().all(is_positive)
            && word
                .iter()
                .filter(|&&own| alphabet.letter(own).nature != Nature::Bracket)
                .unique()
                .count()
                > 1
    });
    if round.depth >= 3 || has_product || round.seeks_witnesses() && denied.is_empty() {
        let roots = positive.iter().filter(|own| own.entries.len() == 1 && !is_scalar(own));
        for known in roots.take(round.depth) {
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

/// An operator is invertible if it is above a positive one that is.
fn dominate(round: &mut Round, wanted: &Matrix, positive: &[Matrix], most: usize) -> Open {
    let identity = matrix::identity(&wanted.rows);
    for below in [&identity].into_iter().chain(positive).filter(|own| matrix::is_alike(own, wanted))
    {
        if let Some(inverse) = round.inverse(below)
            && round.show_positive(&matrix::difference(wanted, below), most)?
            && round.show_positive(below, most)?
        {
            return round.cite("above_invertible", &[wanted, below, &inverse]);
        }
    }
    Ok(())
}

/// Cites the Cauchy-Schwarz inequality for each product of two squared lengths in `goal`.
fn cauchy_schwarz(round: &mut Round, goal: &Matrix) -> Open {
    let alphabet = round.alphabet();
    let quiver = alphabet.quiver.as_ref().expect("the goal is a scalar");
    // The `w` for which a scalar is `w^* w`, or the trace of that.
    let halves = |scalar: &[Letter]| {
        let is_trace = quiver.role(scalar[0]) == Role::TraceStart;
        let (word, turns) =
            if is_trace { (&scalar[1..scalar.len() - 1], scalar.len() - 2) } else { (scalar, 1) };
        let turned = (0..turns).map(|turn| [&word[turn..], &word[..turn]].concat());
        turned.filter_map(|word| round.word(&word[word.len() / 2..])).collect_vec()
    };
    let mut pairs = Vec::new();
    for (word, _) in
        goal.entries.iter().flat_map(Polynomial::terms).filter(|(_, number)| !number.is_negative())
    {
        let mut factors = Vec::new();
        quiver.factor(word, |scalar| factors.extend((scalar.len() > 1).then(|| halves(scalar))));
        pairs.extend(
            factors
                .iter()
                .tuple_combinations()
                .flat_map(|(these, those)| these.iter().cloned().cartesian_product(those.clone())),
        );
    }
    for (x, y) in pairs.iter().filter(|(x, y)| matrix::is_alike(x, y)).take(8) {
        round.cite(
            if x.columns == [UNIT] { "cauchy_schwarz" } else { "cauchy_schwarz_for_traces" },
            &[x, y],
        )?;
    }
    Ok(())
}
