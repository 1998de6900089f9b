//! Inequalities: sums of squares for the goals, and vanishing sums among the hypotheses.

use std::sync::Arc;

use itertools::Itertools;
use kernel::proof::Operation;
use kernel::statement::Involution;

use super::{Round, Topic, positive};
use crate::search::alphabet::{Matrix, UNIT};
use crate::search::matrix;
use crate::search::tableau::facts::Open;
use crate::search::tableau::literals::Inequality;
use crate::search::tuning::{GRAM_SIZES, Group};

pub const ORDER: Topic = Topic {
    group: Group::Squares,
    applies: |_, state| state.statement.theory.is_some(),
    round: bound,
    delays: &[0, 5000, 60_000, 600_000, 6_000_000],
};

/// The inequalities of a branch, apart from those between integers and those that are sums of others.
pub struct Bounds {
    pub positive: Vec<Matrix>,
    pub denied: Vec<Matrix>,
    /// The operators that a goal asks to invert.
    pub wanted: Vec<Matrix>,
}

fn bound(round: &mut Round) -> Open {
    let is_own = |own: &&Arc<Inequality>| !own.is_derived && !round.is_integer(&own.matrix);
    let literals = &round.facts.literals;
    let [positive, denied] = [&literals.positive, &literals.denied]
        .map(|all| all.iter().filter(is_own).map(|own| own.matrix.clone()).collect_vec());
    // Without inequalities, a sum of squares is a guess. So that waits longer, and looks less far.
    let lag = match positive.is_empty() && denied.is_empty() {
        true => 1 + usize::from(!round.facts.ideal.named.is_empty()),
        false => 0,
    };
    let (level, count) = (round.depth.saturating_sub(lag), literals.count());
    let bounds = Bounds { positive, denied, wanted: round.wanted_inverses() };
    positive::prepare(round, &bounds)?;
    // These facts cost far less than the next search for squares, and may spare it.
    if level >= 2 {
        positive::extend(round, &bounds)?;
    }
    if level == 0 || level >= 2 && round.facts.literals.count() != count {
        return Ok(());
    }
    show_goals(round, &bounds, GRAM_SIZES[level])?;
    // With an inequality to show, a vanishing sum is the less likely way.
    match GRAM_SIZES[level - usize::from(!bounds.denied.is_empty())] {
        0 => Ok(()),
        most => find_vanishing_sums(round, &bounds, most),
    }
}

/// Tries to write each goal as a sum of squares, which have up to `most` words to choose from.
fn show_goals(round: &mut Round, bounds: &Bounds, most: usize) -> Open {
    for goal in &bounds.denied {
        round.show_positive(goal, most)?;
    }
    if bounds.denied.iter().any(|goal| goal.rows == [UNIT]) {
        for atom in round.atoms(Operation::Determinant).iter().filter(|atom| atom.generation == 0) {
            if round.show_positive(atom.argument(), most)? {
                round.cite("determinant_of_positive", &[atom.argument()])?;
            }
        }
    }
    bounds.wanted.iter().try_for_each(|wanted| dominate(round, wanted, &bounds.positive, most))
}

/// Looks for a vanishing sum on each object. Its words resemble those of a goal there, if there is one.
fn find_vanishing_sums(round: &mut Round, bounds: &Bounds, most: usize) -> Open {
    let mut samples = Vec::new();
    for goal in round.goals().iter().map(|goal| goal.matrix()) {
        samples.push(round.times(&round.image(&goal, Involution::Adjoint), &goal));
    }
    let inequalities = bounds.denied.iter().chain(&bounds.positive);
    samples.extend(inequalities.filter(|own| own.entries.len() == 1).cloned());
    samples.extend(round.alphabet().objects().map(|object| matrix::identity(&[object])));
    samples
        .iter()
        .unique_by(|own| own.rows.clone())
        .try_for_each(|sample| round.squeeze(sample, most))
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
