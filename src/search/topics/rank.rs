//! Ranks: relates those in play to each other and to a few more. Linear arithmetic does the rest.

use itertools::Itertools;
use kernel::proof::Operation;
use kernel::statement::{Involution, Term};

use super::rank_witnesses::{name_witnesses, split_block};
use super::round::Atom;
use super::{Round, Topic};
use crate::algebra::Polynomial;
use crate::search::alphabet::Matrix;
use crate::search::matrix::{self, identity, is_alike, is_identity, is_zero};
use crate::search::tableau::facts::Open;
use crate::search::tuning::{self, Group};

pub const RANK: Topic = Topic {
    group: Group::Facts,
    applies: |_, state| state.statement.is_finite(),
    round: relate,
    delays: &[0, 5000, 30_000, 150_000, 1_000_000, 8_000_000],
};

fn relate(round: &mut Round) -> Open {
    let (atoms, count) = (round.atoms(Operation::Rank), round.facts.literals.count());
    // One atom stands for all that are equal to it.
    let mut distinct: Vec<&Atom> = Vec::new();
    for atom in &atoms {
        let argument = atom.argument();
        match distinct.iter().find(|known| known.reduced == atom.reduced) {
            _ if is_zero(&atom.reduced) => round.cite(
                "rank_is_trace",
                &[argument, &matrix::zero(&argument.columns, &argument.rows)],
            )?,
            Some(known) => round.cite("rank_of_equals", &[argument, known.argument()])?,
            None => distinct.push(atom),
        }
        if is_identity(&atom.reduced) {
            round.cite("rank_is_trace", &[argument, &atom.reduced])?;
        }
        if !is_zero(&atom.reduced) && round.vanishes(&matrix::scalar(atom.value())) {
            round.cite("rank_zero", &[argument])?;
        }
    }
    distinct.sort_by_key(|atom| atom.generation);
    distinct.truncate(tuning::MOST_ATOMS.min(10 + 8 * round.depth));
    for atom in distinct.iter().filter(|atom| !is_identity(&atom.reduced)) {
        expand(round, atom)?;
        round.mark(atom.generation + 1);
    }
    for (this, that) in distinct.iter().cartesian_product(&distinct) {
        if this.generation + that.generation <= round.depth as u32 + 1 {
            compare(round, this, that, &distinct)?;
            round.mark(this.generation.max(that.generation) + 1);
        }
    }
    let wanted = if round.depth > 0 { round.wanted_equivalences() } else { Vec::new() };
    for (x, y) in &wanted {
        round.cite("equal_ranks_are_equivalent", &[x, y])?;
        round.mark(0);
    }
    if round.depth >= 2 && round.facts.literals.count() == count {
        name_witnesses(round, &distinct)?;
        round.mark(2);
    }
    if round.depth >= 2 && round.facts.literals.count() == count {
        seed(round, atoms.is_empty());
    }
    Ok(())
}

/// `x = y t`. So the rank of `x` is at most that of `y`, and if they are equal, so are the ranges.
fn range_within(round: &mut Round, x: &Matrix, y: &Matrix, t: &Matrix) -> Open {
    round.cite("rank_of_product", &[x, &identity(&y.rows), y, t])?;
    if are_ranks_equal(round, x, y) { round.cite("equal_ranges", &[x, y, t]) } else { Ok(()) }
}

fn rows_within(round: &mut Round, x: &Matrix, s: &Matrix, y: &Matrix) -> Open {
    round.cite("rank_of_product", &[x, s, y, &identity(&y.columns)])?;
    if are_ranks_equal(round, x, y) { round.cite("equal_row_spaces", &[x, s, y]) } else { Ok(()) }
}

fn are_ranks_equal(round: &mut Round, x: &Matrix, y: &Matrix) -> bool {
    let ranks = round.measure(Operation::Rank, x).zip(round.measure(Operation::Rank, y));
    ranks.is_some_and(|(this, that)| round.vanishes(&matrix::scalar(&this - &that)))
}

/// Relates a rank to those of the parts of its argument.
fn expand(round: &mut Round, atom: &Atom) -> Open {
    let x = atom.argument();
    if atom.generation as usize <= round.depth + 1 {
        range_within(round, x, &identity(&x.rows), x)?;
        rows_within(round, x, x, &identity(&x.columns))?;
    }
    if round.depth >= 1 && x.entries.len() > 1 {
        return split_block(
            round,
            x,
            round.depth >= 2 && atom.generation <= 2 * round.depth as u32,
        );
    }
    if atom.generation as usize >= round.depth.min(2) {
        return Ok(());
    }
    let splits = [x, &atom.reduced]
        .into_iter()
        .unique()
        .flat_map(|own| round.factorisations(own).into_iter().take(6));
    for (left, right) in splits.collect_vec() {
        range_within(round, x, &left, &right)?;
        rows_within(round, x, &left, &right)?;
        round.cite("frobenius_inequality", &[&left, &identity(&right.rows), &right])?;
        if round.are_equal(&left, &round.image(&right, Involution::Adjoint)) {
            round.cite("rank_of_gram", &[&right])?;
        }
        for (middle, last) in round.factorisations(&right).into_iter().take(4) {
            round.cite("frobenius_inequality", &[&left, &middle, &last])?;
        }
    }
    // A sum is split early if a bound on a rank is wanted.
    if let [entry] = &x.entries[..]
        && (round.depth >= 3 || !round.facts.literals.denied.is_empty())
        && let Some((last, [_, ..])) = entry.terms().split_last()
    {
        let last = x.map(|_| Polynomial::from_terms([last.clone()]));
        round.cite("rank_of_sum", &[x, &matrix::difference(x, &last), &last])?;
    }
    Ok(())
}

/// Relates two ranks: by a quotient, an involution, a product or a sum of their arguments.
fn compare(round: &mut Round, this: &Atom, that: &Atom, all: &[&Atom]) -> Open {
    let (x, y) = (this.argument(), that.argument());
    // The quotients are sought again once the ranks turn out to be equal.
    let task = ("within", x, y, are_ranks_equal(round, x, y));
    if x != y && !is_identity(&that.reduced) && !round.facts.literals.has_noted(task) {
        if let Some(t) = round.right_quotient(x, y) {
            round.facts.literals.note(task);
            range_within(round, x, y, &t)?;
        }
        if let Some(s) = round.left_quotient(x, y) {
            round.facts.literals.note(task);
            rows_within(round, x, &s, y)?;
        }
    }
    if is_identity(&this.reduced) || is_identity(&that.reduced) {
        return Ok(());
    }
    for involution in round.involutions().into_iter().filter(|_| x != y) {
        let image = round.image(x, involution);
        if round.are_equal(&image, y) {
            let names = ["rank_of_adjoint", "rank_of_transpose", "rank_of_conjugate"];
            round.cite(names[involution as usize - 1], &[x])?;
            break;
        }
    }
    if x.columns == y.rows {
        let product = round.times(x, y);
        let product = round.reduced(&product);
        let is_given = round.depth > 0 && this.generation + that.generation == 0 && x != y;
        if is_given
            || is_zero(&product)
            || all.iter().any(|own| own.generation == 0 && own.reduced == product)
        {
            round.cite("frobenius_inequality", &[x, &identity(&y.rows), y])?;
        }
    }
    if this.generation + that.generation == 0 {
        for middle in all.iter().filter(|own| own.generation == 0).map(|own| own.argument()) {
            overlap(round, x, middle, y)?;
        }
    }
    if is_alike(x, y) && x != y { add_up(round, this, that, all) } else { Ok(()) }
}

/// Cites subadditivity if the second argument is a part of the first, or their sum or difference is in play.
fn add_up(round: &mut Round, this: &Atom, that: &Atom, all: &[&Atom]) -> Open {
    let (x, y) = (this.argument(), that.argument());
    let terms = |of: &Matrix| matrix::words(of).count();
    let rest = matrix::difference(x, y);
    if that.generation == 0
        && this.generation as usize <= 1 + round.depth
        && terms(&rest) + terms(y) == terms(x)
    {
        round.cite("rank_of_sum", &[x, &rest, y])?;
    }
    for other in [y.clone(), matrix::negated(y)] {
        let sum = round.reduced(&matrix::difference(x, &matrix::negated(&other)));
        if let Some(known) = all.iter().find(|own| own.reduced == sum) {
            let name = if other == *y { "rank_of_sum" } else { "rank_of_difference" };
            round.cite(name, &[known.argument(), x, y])?;
        }
    }
    Ok(())
}

/// Cites the Frobenius inequality if `x` is written as `a b` and `y` as `b c`. Deeper rounds cite its
/// remainder too.
fn overlap(round: &mut Round, x: &Matrix, b: &Matrix, y: &Matrix) -> Open {
    let start = round.factorisations(x).into_iter().find(|(_, right)| right == b);
    let end = round.factorisations(y).into_iter().find(|(left, _)| left == b);
    let Some(((a, _), (_, c))) = start.zip(end) else {
        return Ok(());
    };
    round.cite("frobenius_inequality", &[&a, b, &c])?;
    if round.depth >= 2
        && let [Some(g), Some(h)] = [round.inner_inverse(x, true)?, round.inner_inverse(y, true)?]
    {
        round.cite("rank_of_triple_product", &[&a, b, &c, &g, &h])?;
    }
    Ok(())
}

/// Brings in the ranks of the operators of a statement that asks for witnesses, or that speaks of
/// dimensions.
fn seed(round: &mut Round, has_no_ranks: bool) {
    let has_dimensions = round.mentions(|term| matches!(term, Term::Dimension(_)));
    let is_due = has_dimensions && has_no_ranks
        || round.depth > 3 && (has_dimensions || round.seeks_witnesses());
    if !is_due || !round.facts.literals.note("seeds") {
        return;
    }
    let (alphabet, mut seeds) = (round.alphabet(), round.operators());
    seeds.truncate(4);
    seeds.extend(alphabet.objects().map(|object| identity(&[object])));
    // The next round finds them, and takes them for ranks of the statement.
    for seed in seeds {
        round.measure(Operation::Rank, &seed);
    }
}
