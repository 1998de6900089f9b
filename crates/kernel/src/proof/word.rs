//! Products of operators, with their scalar factors taken out.
//!
//! A stretch of a word that leads from `1` back to `1`, such as `x^* A y`, is a scalar, and so is a
//! trace. Scalars commute with everything. So the normal form of a word has them first, in sorted
//! order, and then the path that is left.

use crate::statement::{Involution, ObjectId, Sort};

/// How an atom stands to the object `1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Operator,
    /// Its source is `1`.
    Vector,
    /// Its target is `1`.
    Covector,
    Scalar,
    /// A scalar that is a natural number, and so is its own image under each involution.
    Natural,
    /// The brackets around the word of a trace, which does not pass through `1`.
    TraceStart,
    TraceEnd,
}

impl Kind {
    pub fn of(sort: Sort) -> Self {
        match (sort.source == ObjectId::UNIT, sort.target == ObjectId::UNIT) {
            (false, false) => Self::Operator,
            (true, false) => Self::Vector,
            (false, true) => Self::Covector,
            (true, true) => Self::Scalar,
        }
    }

    pub fn is_bracket(self) -> bool {
        matches!(self, Self::TraceStart | Self::TraceEnd)
    }
}

/// An operator of the [`super::Vocabulary`] or its image under an involution, or a bracket.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    pub operator: u32,
    pub image: Option<Involution>,
    pub kind: Kind,
}

impl Atom {
    fn bracket(kind: Kind) -> Self {
        Self { operator: u32::MAX, image: None, kind }
    }

    pub fn under(self, involution: Involution) -> Self {
        let kind = match self.kind {
            kind if !involution.reverses() => kind,
            Kind::Vector => Kind::Covector,
            Kind::Covector => Kind::Vector,
            Kind::TraceStart => Kind::TraceEnd,
            Kind::TraceEnd => Kind::TraceStart,
            kind => kind,
        };
        let is_fixed = kind == Kind::Natural || kind.is_bracket();
        Self { image: involution.after(self.image).filter(|_| !is_fixed), kind, ..self }
    }
}

/// The scalar factors of a well-sorted word, and the path that is left without them.
pub fn split(word: &[Atom]) -> (Vec<Vec<Atom>>, Vec<Atom>) {
    let (mut scalars, mut path) = (Vec::new(), Vec::<Atom>::new());
    for &atom in word {
        path.push(atom);
        let last = |kind| path.iter().rposition(|atom| atom.kind == kind);
        let start = match atom.kind {
            Kind::Scalar | Kind::Natural => Some(path.len() - 1),
            Kind::Vector => last(Kind::Covector),
            Kind::TraceEnd => last(Kind::TraceStart),
            _ => None,
        };
        if let Some(start) = start {
            let mut scalar = path.split_off(start);
            if let ([_, cycle @ .., _], Kind::TraceEnd) = (&mut scalar[..], atom.kind) {
                cycle.rotate_left(least_rotation(cycle));
            }
            scalars.push(scalar);
        }
    }
    (scalars, path)
}

pub fn normal(word: Vec<Atom>) -> Vec<Atom> {
    if word.iter().all(|atom| atom.kind == Kind::Operator) {
        return word;
    }
    let (mut scalars, path) = split(&word);
    scalars.sort_unstable();
    scalars.into_iter().flatten().chain(path).collect()
}

/// The trace of a word from an object to itself. `dimension` is the trace of that object's identity.
pub fn trace(word: &[Atom], dimension: Option<Atom>) -> Vec<Atom> {
    let (scalars, mut path) = split(word);
    match path.iter().position(|atom| atom.kind == Kind::Covector) {
        // The trace of `x y^*` is `y^* x`.
        Some(start) => path.rotate_left(start),
        None if path.is_empty() => path.extend(dimension),
        None => {
            path.insert(0, Atom::bracket(Kind::TraceStart));
            path.push(Atom::bracket(Kind::TraceEnd));
        }
    }
    normal(scalars.into_iter().flatten().chain(path).collect())
}

/// Where the lexicographically least rotation starts. This takes linear time.
pub fn least_rotation<T: Ord>(cycle: &[T]) -> usize {
    let length = cycle.len();
    // Two starts are compared. After `same` equal places, the loser and the next `same` starts are out.
    let (mut best, mut other, mut same) = (0, 1, 0);
    while other < length && same < length {
        match cycle[(best + same) % length].cmp(&cycle[(other + same) % length]) {
            std::cmp::Ordering::Equal => same += 1,
            std::cmp::Ordering::Less => (other, same) = (other + same + 1, 0),
            std::cmp::Ordering::Greater => {
                best = other.max(best + same + 1);
                (other, same) = (best + 1, 0);
            }
        }
    }
    best.min(length)
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    #[test]
    fn the_least_rotation_is_least() {
        for cycle in
            (1..=7).flat_map(|length| vec![0..3; length].into_iter().multi_cartesian_product())
        {
            let rotated = |start: usize| [&cycle[start..], &cycle[..start]].concat();
            assert_eq!(
                Some(rotated(super::least_rotation(&cycle))),
                (0..cycle.len()).map(rotated).min()
            );
        }
    }
}
