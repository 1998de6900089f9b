//! The laws of powers and of geometric sums, at the powers in play.

use itertools::Itertools;
use kernel::proof::Operation;

use super::round::Atom;
use super::{Round, Topic};
use crate::algebra::{Coefficient, Polynomial};
use crate::search::alphabet::{Matrix, Nature, SCALAR, UNIT};
use crate::search::matrix::{self, identity, is_alike, is_identity, scalar};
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
    let factors = factors(round);
    for atom in &distinct {
        let (a, n) = (atom.argument(), atom.exponent());
        absorb(round, atom, &factors)?;
        let is_near = |other: &Atom| {
            other.named.letter == atom.named.letter || other.generation + atom.generation <= 1
        };
        for other in distinct.iter().filter(|other| other.exponent() == n && is_near(other)) {
            let b = other.argument();
            for x in factors
                .iter()
                .chain((a == b).then_some(a))
                .filter(|x| x.rows != [UNIT] || x.columns != [UNIT])
            {
                if x.entries != [atom.value()]
                    && !round.facts.literals.has_noted((
                        "intertwined_powers",
                        &[x.clone(), a.clone(), b.clone(), n.clone()][..],
                    ))
                    && round.intertwines(x, a, b)
                {
                    round.cite("intertwined_powers", &[x, a, b, n])?;
                }
            }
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

/// The operators that may intertwine two bases, or absorb one.
fn factors(round: &Round) -> Vec<Matrix> {
    let alphabet = round.alphabet();
    let letters = alphabet
        .letters()
        .filter(|&letter| matches!(alphabet.letter(letter).nature, Nature::Plain | Nature::Power));
    let letters = letters
        .filter(|&letter| alphabet.letter(letter).sort != SCALAR)
        .filter_map(|letter| round.word(&[letter]));
    letters.take(24 << round.depth).collect()
}

/// Looks for the shortest word in their letters that intertwines two bases, and so their powers.
fn bridge(round: &mut Round, a: &Matrix, b: &Matrix, n: &Matrix) -> Open {
    let letters = [a, b]
        .into_iter()
        .flat_map(|own| own.entries[0].terms())
        .flat_map(|(word, _)| word.clone())
        .unique()
        .collect_vec();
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

/// Names the Drazin inverse of a base, if one of its powers is a multiple of the next on both sides.
fn stabilise(round: &mut Round, atom: &Atom) -> Open {
    let a = atom.argument();
    let mut power = a.map(|_| atom.value());
    for extra in 0..=round.depth as i64 {
        power = round.times(&power, a);
        let next = round.times(&power, a);
        if round.facts.literals.has_noted(("stable", a)) {
            break;
        }
        let deeper = (round.depth - 1).min(1);
        let Some(x) = round.deepened(deeper, |round| round.right_quotient(&power, &next)) else {
            continue;
        };
        let [xa, ax] = [round.times(&x, a), round.times(a, &x)];
        let outer = round.times(&xa, &x);
        if round.are_equal(&xa, &ax) && round.are_equal(&outer, &x) {
            round.facts.literals.note(("stable", a));
        } else if let Some(y) = round.deepened(deeper, |round| round.left_quotient(&power, &next)) {
            round.facts.literals.note(("stable", a));
            let exponent =
                atom.exponent().map(|number| number + &Polynomial::one().scaled(&extra.into()));
            round.cite("drazin_inverse_exists", &[a, &x, &y, &exponent])?;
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
        if x.columns == a.rows && {
            let product = round.times(x, a);
            round.are_equal(&product, x)
        } {
            round.cite("absorbed_on_the_right", &[x, a, n])?;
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
    if let [(word, number)] = entry.terms() {
        let path = round.alphabet().path(word);
        let factor = Polynomial::monomial(number.clone(), word[..word.len() - path.len()].into());
        if factor != Polynomial::one() && !path.is_empty() {
            let path = a.map(|_| Polynomial::monomial(Coefficient::ONE, path.clone()));
            match round.state.statement.has_field() {
                true => round.cite("power_of_multiple", &[&scalar(factor), &path, n])?,
                false => round.cite("power_of_product", &[&a.map(|_| factor.clone()), &path, n])?,
            }
        }
        if let Some(inner) = round
            .facts
            .ideal
            .named
            .clone()
            .iter()
            .find(|own| own.operation == POWER && *entry == Polynomial::letter(own.letter))
        {
            round.cite("power_of_power", &[&inner.arguments[0], &inner.arguments[1], n])?;
        }
    }
    for (u, v) in round.factorisations(a).into_iter().take(2) {
        if is_alike(&u, a) && round.intertwines(&u, &v, &v) {
            round.cite("power_of_product", &[&u, &v, n])?;
        }
    }
    // A commuting factor that makes the base idempotent is a generalised inverse of it.
    let scalars = round
        .alphabet()
        .scalars
        .iter()
        .take(16)
        .filter_map(|&letter| round.word(&[letter]))
        .collect_vec();
    // The new powers slow the search for a witness down, so they wait if there is one to find.
    let soonest = usize::from(round.seeks_witnesses());
    let is_due = |x: &Matrix| {
        a.rows == [UNIT]
            || round.depth > soonest * (1 + usize::from(x != a)) && atom.generation == 0
    };
    for x in factors
        .iter()
        .chain(&scalars)
        .chain([a])
        .filter(|x| is_alike(x, a) && is_due(x))
        .cloned()
        .collect_vec()
    {
        let product = round.times(&x, a);
        let square = round.times(&product, &product);
        let is_plain = x == *a && !round.are_equal(&product, a)
            || x != *a
                && x.entries[0].terms()[0]
                    .0
                    .iter()
                    .all(|&letter| round.alphabet().letter(letter).nature == Nature::Plain);
        if is_plain
            && !round.vanishes(&product)
            && round.are_equal(&square, &product)
            && round.intertwines(&x, a, a)
        {
            round.cite("power_of_product", &[&x, a, n])?;
        }
    }
    Ok(())
}

/// Brings in geometric sums, which invert `I - a` as far as `a` is nilpotent.
fn sum_up(round: &mut Round, atoms: &[&Atom], factors: &[Matrix]) -> Open {
    let given = atoms.iter().filter(|atom| atom.generation == 0).collect_vec();
    let mut ratios = Vec::new();
    for wanted in round.wanted_inverses() {
        let ratio = matrix::difference(&identity(&wanted.rows), &wanted);
        ratios.extend(given.iter().map(|atom| (ratio.clone(), atom.exponent().clone())));
    }
    for atom in given.iter().filter(|_| round.depth > 2 && round.seeks_witnesses()).take(1) {
        ratios.extend(
            [atom.argument().clone(), matrix::negated(atom.argument())]
                .map(|ratio| (ratio, atom.exponent().clone())),
        );
    }
    for (a, n) in ratios.iter().unique().filter(|(a, _)| a.rows != [UNIT]) {
        round.cite("geometric_sum", &[a, n])?;
        for x in factors.iter().filter(|x| is_alike(x, a)).take(8) {
            if round.intertwines(x, a, a) {
                round.cite("commuting_geometric_sum", &[x, a, n])?;
            }
        }
    }
    Ok(())
}
