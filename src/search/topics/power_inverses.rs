//! The inverses that powers give: Drazin inverses, and geometric sums.

use itertools::Itertools;

use super::Round;
use super::round::Atom;
use crate::algebra::Polynomial;
use crate::search::alphabet::{Matrix, UNIT};
use crate::search::matrix::{self, identity, is_alike};
use crate::search::tableau::facts::Open;

/// Names the Drazin inverse of a base, if one of its powers is a multiple of the next on both sides.
pub fn stabilise(round: &mut Round, atom: &Atom) -> Open {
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
        // Such an `x` is the Drazin inverse already.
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

/// Brings in geometric sums, which invert `I - a` as far as `a` is nilpotent.
pub fn sum_up(round: &mut Round, atoms: &[&Atom], factors: &[Matrix]) -> Open {
    let given = atoms.iter().filter(|atom| atom.generation == 0).collect_vec();
    let mut ratios = Vec::new();
    for wanted in round.wanted_inverses() {
        // With an invertible term `u`, it is enough to invert `u^-1` times the whole.
        let mut units = vec![identity(&wanted.rows)];
        if matrix::words(&wanted).all(|word| !word.is_empty()) {
            let terms = wanted.entries[0].terms().iter().take(4);
            units.extend(terms.filter_map(|term| {
                round.inverse(&wanted.map(|_| Polynomial::from_terms([term.clone()])))
            }));
        }
        for unit in units {
            let product = round.times(&unit, &wanted);
            let ratio = round.reduced(&matrix::difference(&identity(&wanted.rows), &product));
            ratios.extend(given.iter().map(|atom| (ratio.clone(), atom.exponent().clone())));
        }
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
