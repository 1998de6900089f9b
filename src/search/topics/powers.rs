//! The laws of powers and of geometric sums, at the powers in play.

use itertools::Itertools;
use kernel::proof::Operation;

use super::power_inverses::{stabilise, sum_up};
use super::round::Atom;
use super::{Round, Topic};
use crate::algebra::{Coefficient, Polynomial};
use crate::search::alphabet::{Matrix, Nature, UNIT};
use crate::search::matrix::{self, is_alike, is_identity, scalar};
use crate::search::tableau::facts::{Closed, Open};
use crate::search::tuning::{self, Group};

/// One entry stands for a whole power.
pub const POWER: Operation = Operation::Power { row: 0, column: 0 };

pub const POWERS: Topic = Topic {
    group: Group::Facts,
    applies: |facts, _| facts.ideal.named.iter().any(|own| own.operation == POWER),
    round: relate,
    delays: &[0, 10_000, 100_000, 2_000_000],
};

impl Atom {
    pub fn exponent(&self) -> &Matrix {
        &self.named.arguments[1]
    }
}

fn relate(round: &mut Round) -> Open {
    let atoms = round.atoms(POWER);
    let mut distinct: Vec<&Atom> = Vec::new();
    for atom in &atoms {
        let (base, exponent) = (atom.argument(), atom.exponent());
        match distinct
            .iter()
            .find(|known| known.reduced == atom.reduced && known.exponent() == exponent)
        {
            _ if is_identity(&atom.reduced) => {
                round.cite("power_of_identity", &[base, exponent])?
            }
            Some(known) => round.cite("power_of_equals", &[base, known.argument(), exponent])?,
            None if split_exponent(round, base, exponent)? => {}
            None => distinct.push(atom),
        }
        round.mark(atom.generation);
    }
    distinct.sort_by_key(|atom| atom.generation);
    distinct.truncate(tuning::MOST_ATOMS.min(8 + 6 * round.depth));
    // These may intertwine two bases, or absorb one.
    let factors = round.letters(&[Nature::Plain, Nature::Power], 24 << round.depth);
    for atom in &distinct {
        let (a, n) = (atom.argument(), atom.exponent());
        absorb(round, atom, &factors)?;
        let is_near = |other: &Atom| {
            other.named.letter == atom.named.letter || other.generation + atom.generation <= 1
        };
        for other in distinct.iter().filter(|other| other.exponent() == n && is_near(other)) {
            intertwine(round, atom, other.argument(), &factors)?;
        }
        if (atom.generation as usize) < round.depth.max(1) + 1 || a.rows == [UNIT] {
            expand(round, atom, &factors)?;
        }
        round.mark(atom.generation + 1);
    }
    if round.depth > 0 {
        let given = distinct
            .iter()
            .filter(|atom| atom.generation == 0 && atom.argument().entries.len() == 1)
            .collect_vec();
        for (this, that) in given
            .iter()
            .cartesian_product(&given)
            .filter(|(a, b)| a.exponent() == b.exponent() && a.reduced != b.reduced)
        {
            bridge(round, this.argument(), that.argument(), this.exponent())?;
        }
        for atom in given.into_iter().filter(|_| round.seeks_witnesses()).collect_vec() {
            stabilise(round, atom)?;
        }
        sum_up(round, &distinct, &factors)?;
        round.mark(1);
    }
    Ok(())
}

/// What intertwines two bases intertwines their powers. A base commutes with its own.
fn intertwine(round: &mut Round, atom: &Atom, b: &Matrix, factors: &[Matrix]) -> Open {
    let (a, n) = (atom.argument(), atom.exponent());
    let own = (a == b && a.rows != [UNIT]).then_some(a);
    for x in factors.iter().chain(own).filter(|x| x.entries != [atom.value()]) {
        let values = [x, a, b, n];
        if !round.facts.literals.has_noted(("intertwined_powers", &values[..]))
            && round.intertwines(x, a, b)
        {
            round.cite("intertwined_powers", &values)?;
        }
    }
    Ok(())
}

/// Looks for the shortest word in their letters that intertwines two bases, and so their powers.
fn bridge(round: &mut Round, a: &Matrix, b: &Matrix, n: &Matrix) -> Open {
    let letters =
        [a, b].into_iter().flat_map(matrix::words).flatten().copied().unique().collect_vec();
    let words = (2..=2 + round.depth)
        .flat_map(|length| vec![letters.clone(); length].into_iter().multi_cartesian_product());
    for x in words.take(200).filter_map(|word| round.word(&word)).collect_vec() {
        if round.facts.literals.has_noted(("bridge", a, b)) {
            break;
        }
        if round.intertwines(&x, a, b) {
            round.facts.literals.note(("bridge", a, b));
            round.cite("intertwined_powers", &[&x, a, b, n])?;
        }
    }
    Ok(())
}

/// Reduces an exponent that is a sum or a product to its parts. Returns whether it is one.
fn split_exponent(round: &mut Round, base: &Matrix, exponent: &Matrix) -> Result<bool, Closed> {
    let first = Polynomial::monomial(Coefficient::ONE, exponent.entries[0].terms()[0].0.clone());
    let rest = &exponent.entries[0] - &first;
    if !rest.is_zero() {
        return round.cite("power_of_sum", &[base, &scalar(first), &scalar(rest)]).map(|()| true);
    }
    let mut parts = Vec::new();
    round
        .alphabet()
        .quiver
        .iter()
        .for_each(|quiver| _ = quiver.factor(&first.terms()[0].0, |own| parts.push(own.to_vec())));
    if let [one, others @ ..] = &parts[..]
        && !others.is_empty()
    {
        let [m, n] = [one.clone(), others.concat()]
            .map(|word| scalar(Polynomial::monomial(Coefficient::ONE, word.into())));
        round.cite("power_of_power", &[base, &m, &n])?;
        round.cite("power_of_power", &[base, &n, &m])?;
    }
    Ok(false)
}

/// What a base leaves unchanged, or multiplies by a scalar, its powers do too.
fn absorb(round: &mut Round, atom: &Atom, factors: &[Matrix]) -> Open {
    let (a, n) = (atom.argument(), atom.exponent());
    for x in factors.iter().chain([a]).filter(|x| x.entries != [atom.value()]) {
        if x.columns == a.rows {
            let product = round.times(x, a);
            if round.are_equal(&product, x) {
                round.cite("absorbed_on_the_right", &[x, a, n])?;
            }
        }
        if x.rows == a.columns && a.rows != [UNIT] {
            let product = round.times(a, x);
            let (product, reduced) = (round.reduced(&product), round.reduced(x));
            if product == reduced {
                round.cite("absorbed_on_the_left", &[a, x, n])?;
            } else if let ([(word, number)], [(own, _)], true) =
                (product.entries[0].terms(), x.entries[0].terms(), x.entries.len() == 1)
                && let Some(value) = word
                    .strip_suffix(&own[..])
                    .filter(|value| round.alphabet().path(value).is_empty())
            {
                round.cite(
                    "eigenvector_of_power",
                    &[a, x, &scalar(Polynomial::monomial(number.clone(), value.into())), n],
                )?;
            }
        }
    }
    Ok(())
}

/// Relates a power to those of other bases, which then come into play.
fn expand(round: &mut Round, atom: &Atom, factors: &[Matrix]) -> Open {
    let (a, n) = (atom.argument(), atom.exponent());
    for involution in round.involutions().into_iter().filter(|_| atom.generation == 0) {
        round.cite(
            ["power_of_adjoint", "power_of_transpose", "power_of_conjugate"]
                [involution as usize - 1],
            &[a, n],
        )?;
    }
    let [entry] = &a.entries[..] else {
        return Ok(());
    };
    if let Some((factor, path)) = round.as_multiple(a).filter(|(_, path)| !is_identity(path)) {
        match round.state.statement.has_field() {
            true => round.cite("power_of_multiple", &[&scalar(factor), &path, n])?,
            false => round.cite("power_of_product", &[&a.map(|_| factor.clone()), &path, n])?,
        }
    }
    let mut powers = round.facts.ideal.named.iter().filter(|own| own.operation == POWER);
    if let Some(inner) = powers.find(|own| *entry == Polynomial::letter(own.letter)).cloned() {
        round.cite("power_of_power", &[&inner.arguments[0], &inner.arguments[1], n])?;
    }
    for (u, v) in round.factorisations(a).into_iter().take(2) {
        if is_alike(&u, a) && round.intertwines(&u, &v, &v) {
            round.cite("power_of_product", &[&u, &v, n])?;
        }
    }
    pair_with_inverses(round, atom, factors)
}

/// A commuting factor that makes a base idempotent is a generalised inverse of it. Its power then
/// cancels that of the base.
fn pair_with_inverses(round: &mut Round, atom: &Atom, factors: &[Matrix]) -> Open {
    let (alphabet, a) = (round.alphabet(), atom.argument());
    let scalars = alphabet.scalars.iter().take(16).filter_map(|&letter| round.word(&[letter]));
    let is_plain = |x: &Matrix| {
        matrix::words(x).flatten().all(|&own| alphabet.letter(own).nature == Nature::Plain)
    };
    let candidates = factors.iter().cloned().chain(scalars).filter(is_plain).chain([a.clone()]);
    // The new powers slow the search for a witness down, so they wait if there is one to find.
    let soonest = usize::from(round.seeks_witnesses());
    let is_due = |x: &Matrix| {
        a.rows == [UNIT]
            || atom.generation == 0 && round.depth > soonest * (1 + usize::from(x != a))
    };
    for x in candidates.filter(|x| is_alike(x, a) && is_due(x)).collect_vec() {
        let product = round.times(&x, a);
        let square = round.times(&product, &product);
        let is_trivial = round.vanishes(&product) || x == *a && round.are_equal(&product, a);
        if !is_trivial && round.are_equal(&square, &product) && round.intertwines(&x, a, a) {
            round.cite("power_of_product", &[&x, a, atom.exponent()])?;
        }
    }
    Ok(())
}
