//! Determinants: relates those in play by products, blocks and involutions. The ideal does the rest.

use itertools::Itertools;
use kernel::proof::Operation;
use kernel::statement::Involution;
use rustc_hash::FxHashMap;

use super::round::Atom;
use super::{Round, Topic};
use crate::algebra::Polynomial;
use crate::search::alphabet::{Matrix, SCALAR, UNIT};
use crate::search::matrix::{self, identity, is_alike, is_identity, is_zero};
use crate::search::tableau::facts::Open;
use crate::search::tuning::{self, Group};

pub const DETERMINANT: Topic = Topic {
    group: Group::Facts,
    applies: |facts, _| facts.ideal.named.iter().any(|own| own.operation == Operation::Determinant),
    round: relate,
    delays: &[0, 5000, 40_000, 400_000, 4_000_000],
};

const IMAGES: [(Involution, &str); 2] = [
    (Involution::Adjoint, "determinant_of_adjoint"),
    (Involution::Transpose, "determinant_of_transpose"),
];

fn relate(round: &mut Round) -> Open {
    let atoms = round.atoms(Operation::Determinant);
    let mut distinct: Vec<&Atom> = Vec::new();
    for atom in &atoms {
        match distinct.iter().find(|known| known.reduced == atom.reduced) {
            _ if is_identity(&atom.reduced) => {
                round.cite("determinant_of_identity", &[atom.argument()])?
            }
            _ if atom.argument().rows == [UNIT] => {
                round.cite("determinant_of_scalar", &[atom.argument()])?
            }
            Some(known) => {
                round.cite("determinant_of_equals", &[atom.argument(), known.argument()])?
            }
            None => distinct.push(atom),
        }
    }
    distinct.sort_by_key(|atom| atom.generation);
    distinct.truncate(tuning::MOST_ATOMS.min(10 + 6 * round.depth));
    let deepest = round.depth as u32;
    for atom in distinct.iter().filter(|atom| atom.generation <= deepest + 1) {
        let equals = atoms
            .iter()
            .filter(|own| own.reduced == atom.reduced && own.generation <= atom.generation);
        expand(
            round,
            atom,
            &equals.map(|own| own.argument().clone()).chain([atom.reduced.clone()]).collect_vec(),
        )?;
        round.mark(atom.generation + 1);
    }
    // Two products that are equal have one determinant, whether or not that is in play.
    let mut products: FxHashMap<Matrix, (&Matrix, &Matrix)> = FxHashMap::default();
    for (this, that) in distinct
        .iter()
        .cartesian_product(&distinct)
        .filter(|(a, b)| is_alike(&a.reduced, &b.reduced))
    {
        let (x, y) = (this.argument(), that.argument());
        for (involution, name) in IMAGES {
            if round.involutions().contains(&involution)
                && round.are_equal(&round.image(x, involution), y)
            {
                round.cite(name, &[x])?;
            }
        }
        let product = round.times(x, y);
        let reduced = round.reduced(&product);
        let known = distinct.iter().find(|own| own.reduced == reduced).map(|own| own.argument());
        match (known, *products.entry(reduced.clone()).or_insert((x, y))) {
            (Some(known), _) => round.cite("determinant_of_product", &[known, x, y])?,
            _ if is_identity(&reduced) => {
                round.cite("determinant_of_product", &[&reduced, x, y])?
            }
            (None, (a, b))
                if (a, b) != (x, y)
                    && (a, b) != (y, x)
                    && this.generation.min(that.generation) < deepest =>
            {
                round.cite("determinant_of_product", &[&reduced, x, y])?;
                round.cite("determinant_of_product", &[&reduced, a, b])?;
            }
            _ => {}
        }
        if x != y
            && this.generation + that.generation < deepest.div_ceil(2)
            && !round.facts.literals.has_noted(("quotient", x, y))
        {
            if let Some(t) = round.right_quotient(x, y) {
                round.facts.literals.note(("quotient", x, y));
                round.cite("determinant_of_product", &[x, y, &t])?;
            } else if let Some(s) = round.left_quotient(x, y) {
                round.facts.literals.note(("quotient", x, y));
                round.cite("determinant_of_product", &[x, &s, y])?;
            }
        }
        round.mark(this.generation.max(that.generation) + 1);
    }
    Ok(())
}

/// Relates a determinant to those of the parts of its argument, and to its inverse.
/// `forms` are the ways in which that argument is written.
fn expand(round: &mut Round, atom: &Atom, forms: &[Matrix]) -> Open {
    let (x, is_given) = (atom.argument(), atom.generation == 0);
    for form in forms.iter().unique() {
        if form.entries.len() > 1 {
            split_block(round, form)?;
        }
        for (left, right) in
            round.factorisations(form).into_iter().filter(|(left, _)| is_alike(left, x)).take(2)
        {
            round.cite("determinant_of_product", &[form, &left, &right])?;
        }
        if let [entry] = &form.entries[..] {
            shift(round, form, entry)?;
        }
    }
    for (involution, name) in IMAGES
        .into_iter()
        .filter(|(own, _)| is_given && round.involutions().contains(own))
        .collect_vec()
    {
        let image = round.image(x, involution);
        if round.reduced(&image) != image || round.depth > 2 {
            round.cite(name, &[x])?;
        }
    }
    let mentions = |value: &Polynomial| {
        value.terms().iter().any(|(word, _)| word.contains(&atom.named.letter))
    };
    if round.depth > 0 && is_given && !round.facts.literals.has_noted(("inverse", x)) {
        if let Some(inverse) = round
            .right_quotient(&identity(&x.rows), x)
            .or_else(|| round.left_quotient(&identity(&x.rows), x))
        {
            round.facts.literals.note(("inverse", x));
            let product = round.times(x, &inverse);
            let order = if round.are_equal(&product, &identity(&x.rows)) {
                [x, &inverse]
            } else {
                [&inverse, x]
            };
            round.cite("determinant_of_product", &[&identity(&x.rows), order[0], order[1]])?;
        } else if round.depth > 2
            || round.facts.literals.nonzero.iter().any(|own| {
                own.value.polynomial.terms().len() == 1 && mentions(&own.value.polynomial)
            })
        {
            round.cite("determinant_is_zero_or_invertible", &[x])?;
        }
    }
    Ok(())
}

/// `det(s I + a b)` is like `det(s I + b a)`, and `det(s a)` is a power of `s` times `det(a)`.
fn shift(round: &mut Round, x: &Matrix, entry: &Polynomial) -> Open {
    let alphabet = round.alphabet();
    let (scalars, rest): (Vec<_>, Vec<_>) =
        entry.terms().iter().cloned().partition(|(word, _)| alphabet.path(word).is_empty());
    let (diagonal, rest) =
        (Polynomial::from_terms(scalars), x.map(|_| Polynomial::from_terms(rest.clone())));
    if let Some((factor, path)) = round.as_multiple(x) {
        round.cite("determinant_of_multiple", &[&matrix::scalar(factor), &path])?;
    }
    if diagonal.is_zero() || !round.facts.ideal.admits(&diagonal, SCALAR, false) {
        return Ok(());
    }
    for (a, b) in round.factorisations(&rest).into_iter().take(4) {
        if diagonal == Polynomial::one() {
            round.cite("sylvester_determinant", &[&a, &b])?;
        } else if is_alike(&a, x) {
            round.cite(
                "characteristic_polynomial_of_product",
                &[&matrix::scalar(diagonal.clone()), &a, &b],
            )?;
        }
    }
    Ok(())
}

/// Cuts a block matrix in four, and uses a corner that is zero or invertible.
fn split_block(round: &mut Round, x: &Matrix) -> Open {
    let size = x.rows.len();
    for cut in 1..size {
        let (first, last) = ((0..cut).collect_vec(), (cut..size).collect_vec());
        let [a, b, c, d] = [(&first, &first), (&first, &last), (&last, &first), (&last, &last)]
            .map(|(rows, columns)| matrix::select(x, rows, columns));
        if is_zero(&b) || is_zero(&c) {
            let (name, corner) = if is_zero(&c) {
                ("determinant_of_upper_triangular", &b)
            } else {
                ("determinant_of_lower_triangular", &c)
            };
            return round.cite(name, &[&a, corner, &d]);
        }
        if x.rows == [UNIT, UNIT] {
            round.cite("determinant_of_size_two", &[&a, &b, &c, &d])?;
        }
        for (name, corner) in [("schur_determinant_first", &a), ("schur_determinant_last", &d)] {
            if round.depth > 0
                && !round.facts.literals.has_noted((name, x))
                && let Some(inverse) = round.inverse(corner)
            {
                round.facts.literals.note((name, x));
                round.cite(name, &[&a, &b, &c, &d, &inverse])?;
            }
        }
    }
    Ok(())
}
