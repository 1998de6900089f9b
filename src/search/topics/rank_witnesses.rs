//! The facts about ranks that need inner inverses, or that name new operators.

use itertools::Itertools;
use kernel::statement::Involution;

use super::Round;
use super::round::{Atom, equations};
use super::scalars::binds_vectors;
use crate::algebra::Polynomial;
use crate::search::alphabet::Matrix;
use crate::search::matrix::{self, identity, is_identity, is_zero};
use crate::search::tableau::facts::Open;

/// Block elimination: takes one column or one row off, by an inner inverse of it.
pub fn split_block(round: &mut Round, x: &Matrix, may_name: bool) -> Open {
    let by_columns = x.columns.len() > 1;
    let (rows, columns) = ((0..x.rows.len()).collect_vec(), (0..x.columns.len()).collect_vec());
    let lines = if by_columns { &columns } else { &rows };
    let take = |of: &Matrix, places: &[usize]| match by_columns {
        true => matrix::select(of, &(0..of.rows.len()).collect_vec(), places),
        false => matrix::select(of, places, &(0..of.columns.len()).collect_vec()),
    };
    if round.facts.literals.has_noted(("split", x)) {
        return Ok(());
    }
    for &pivot in lines {
        let line = take(x, &[pivot]);
        let Some(inverse) = round.inner_inverse(&line, false)? else {
            continue;
        };
        let others = lines.iter().copied().filter(|&at| at != pivot).collect_vec();
        round.facts.literals.note(("split", x));
        round.cite(
            if by_columns { "rank_of_row" } else { "rank_of_column" },
            &[&line, &take(x, &others), &inverse],
        )?;
        if pivot > 0 {
            let order = [&[pivot], &others[..]].concat();
            let (moved, shuffle) = (
                take(x, &order),
                take(&identity(if by_columns { &x.columns } else { &x.rows }), &order),
            );
            for (from, to, shuffle) in [
                (x, &moved, shuffle.clone()),
                (&moved, x, round.image(&shuffle, Involution::Adjoint)),
            ] {
                let [s, t] = if by_columns {
                    [identity(&x.rows), shuffle]
                } else {
                    [shuffle, identity(&x.columns)]
                };
                round.cite("rank_of_product", &[to, &s, from, &t])?;
            }
        }
        return Ok(());
    }
    // An inner inverse of one entry has fewer relations than one of a whole line.
    for entry in equations(x).map(|own| own.matrix()).filter(|own| !is_zero(own)).take(1) {
        if may_name && round.inner_inverse(&entry, true)?.is_some() {
            round.inner_inverse(&take(x, &[0]), true)?;
        }
    }
    Ok(())
}

/// Cites the facts that name new operators. The simplest ranks come first, since what is named for them
/// may spare the others a name.
pub fn name_witnesses(round: &mut Round, atoms: &[&Atom]) -> Open {
    let (alphabet, count) = (round.alphabet(), round.facts.literals.count());
    let size = |of: &Matrix| of.entries.iter().map(|entry| alphabet.size(entry)).sum::<u32>();
    let due = atoms.iter().filter(|atom| atom.generation as usize + 2 <= round.depth);
    let due = due.sorted_by_key(|atom| (atom.generation, size(&atom.reduced))).collect_vec();
    for atom in &due {
        if round.depth > 3 || !is_identity(&atom.reduced) {
            factor_through_objects(round, atom)?;
        }
    }
    for atom in due.iter().filter(|atom| !is_identity(&atom.reduced)) {
        let may_name = round.alphabet().letters().len() == alphabet.letters().len();
        write_as_trace(round, atom, may_name)?;
    }
    if round.depth >= 3 && round.facts.literals.count() == count {
        for atom in due.iter().filter(|atom| atom.generation == 0) {
            split_product(round, atom.argument())?;
        }
    }
    Ok(())
}

/// A rank that is at most a dimension, for no reason in sight, gives a factorisation through that object.
fn factor_through_objects(round: &mut Round, atom: &Atom) -> Open {
    let (alphabet, x) = (round.alphabet(), atom.argument());
    for object in alphabet.objects().filter(|&object| x.rows != [object] && x.columns != [object]) {
        let through = identity(&[object]);
        let dimension = alphabet.trace(&Polynomial::one(), object).expect("matrices have traces");
        let is_plain = round.factorisations(x).iter().any(|(left, _)| left.columns == [object]);
        if !is_plain && round.show_positive(&matrix::scalar(&dimension - &atom.value()), 0)? {
            round.cite("rank_is_trace", &[&through, &through])?;
            round.cite("rank_factorisation", &[x, &through])?;
        }
    }
    Ok(())
}

/// The rank of `x` is the trace of `x g`, for an inner inverse `g`. And `I - g x` projects on its kernel.
fn write_as_trace(round: &mut Round, atom: &Atom, may_name: bool) -> Open {
    let x = atom.argument();
    if round.facts.literals.has_noted(("trace", x)) {
        return Ok(());
    }
    let Some(inverse) = round.inner_inverse(x, may_name)? else {
        return Ok(());
    };
    round.facts.literals.note(("trace", x));
    round.cite("rank_is_trace", &[x, &inverse])?;
    let defect = matrix::difference(&identity(&x.columns), &round.times(&inverse, x));
    let wants_vectors = atom.generation == 0 && binds_vectors(round.state);
    if wants_vectors && defect.entries.len() == 1 && !round.vanishes(&defect) {
        round.cite("vectors_separate", &[&defect])?;
    }
    Ok(())
}

/// Cites the exact formula for the rank of a product, where the inner inverses for it are at hand.
fn split_product(round: &mut Round, x: &Matrix) -> Open {
    for (a, rest) in round.factorisations(x) {
        let mut splits = round.factorisations(&rest);
        splits.push((identity(&rest.rows), rest));
        for (b, c) in splits.iter().take(2) {
            let (ab, bc) = (round.times(&a, b), round.times(b, c));
            if let (Some(g), Some(h)) =
                (round.inner_inverse(&ab, false)?, round.inner_inverse(&bc, false)?)
            {
                round.cite("rank_of_triple_product", &[&a, b, c, &g, &h])?;
            }
        }
    }
    Ok(())
}
