//! Diagram chasing. An *element* of an object is an arrow into it, from the source that the chase is at.
//!
//! The chase starts at one object, and applies each *law*, which is a rule about all elements, to all
//! elements that meet its premises. In an abelian category an element lifts along an arrow only after a
//! *cover*: an epimorphism onto its source. The chase then goes on at the source of that cover. At the end
//! the covers are cancelled from equations, and new arrows descend along them.
//!
//! A rule about all arrows *out of* some objects is needed at just one instance, the cokernel of its
//! premises. So only the cokernels and the sums that the statement asks for are named.

mod covers;
mod laws;
mod limits;

use itertools::Itertools;

use crate::algebra::{Object, Polynomial, Sort};
use crate::search::alphabet::unknown;
use crate::search::instances::rule::End;
use crate::search::solver::{Ansatz, Partial, Solver, System};
use crate::search::state::{AttemptState, Equation};
use crate::search::tableau::facts::{Closed, Facts};

pub struct Chase<'c, 'a> {
    pub facts: &'c mut Facts<'a>,
    pub state: &'c mut AttemptState<'a>,
    /// The budget for one linear system.
    pub budget: u64,
    /// Whether a larger budget might have found more.
    pub starved: bool,
}

/// An object to start from, and what the goals want of the arrows out of it.
#[derive(Clone, Default, PartialEq)]
pub struct Start {
    /// The targets of equations to prove.
    pub equations: Vec<Object>,
    /// The targets of arrows to find.
    pub arrows: Vec<Object>,
    /// How many forks lie between the branch and the nearest of those goals.
    pub distance: usize,
}

impl Chase<'_, '_> {
    /// Lists the objects that the goals start from.
    pub fn starts(&mut self) -> Vec<(Object, Start)> {
        let mut starts = indexmap::IndexMap::<Object, Start>::new();
        let goals = self.facts.instantiators.iter().filter(|own| !own.is_retired);
        for own in goals
            .filter(|own| own.bound.is_goal() || !own.watched.is_empty())
            .collect_vec()
            .into_iter()
            .rev()
        {
            let (bound, ideal) = (&own.bound, &mut self.facts.ideal);
            let mut want = |source, equation: Option<Object>, arrow: Option<Object>| {
                let start = starts
                    .entry(source)
                    .or_insert(Start { distance: own.distance, ..Start::default() });
                start.equations.extend(equation.filter(|target| !start.equations.contains(target)));
                start.arrows.extend(arrow.filter(|target| !start.arrows.contains(target)));
            };
            for ends in (0..bound.rule.unknowns.len()).map(|at| bound.ends(self.state, at)) {
                match ends {
                    [End::Fixed(source), End::Fixed(target)] => want(source, None, Some(target)),
                    [End::Bound(_), End::Fixed(target)] => want(target, None, None),
                    _ => {}
                }
            }
            let system =
                (bound.object_count() == 0).then(|| bound.system(self.state, ideal, &[])).flatten();
            for equation in
                system.iter().flat_map(|system| &system.equations).chain(own.open_goals())
            {
                want(equation.sort.source, Some(equation.sort.target), None);
            }
        }
        starts.into_iter().collect()
    }

    /// Takes the chase from `source` one round further. Returns whether that has added anything.
    pub fn round(&mut self, source: Object, start: &Start) -> Result<bool, Closed> {
        let before = self.facts.ideal.additions;
        let has_grown = self.apply_laws(source)?;
        if self.state.is_abelian && !start.arrows.is_empty() {
            self.descend(source, &start.arrows, has_grown)?;
        }
        for &target in &start.equations {
            self.cancel_all(source, target)?;
        }
        Ok(self.facts.ideal.additions != before)
    }

    /// Lists solutions that span all solutions of a linear system, simplest first.
    fn solutions(&mut self, system: &System, start: &Partial) -> Vec<Vec<Polynomial>> {
        let most = self.budget.isqrt() as usize / 8 + 2;
        let (ideal, techniques) = (&mut self.facts.ideal, self.state.techniques);
        let (found, starved) = Solver::some(ideal, techniques, (system, start), self.budget, most);
        self.starved |= starved;
        found
    }

    /// The system for an arrow `x` into `target` with `x right = value`.
    fn quotient(right: &Equation, value: &Polynomial, target: Object) -> System {
        let polynomial = &(&Polynomial::letter(unknown(0)) * &right.polynomial) - value;
        System {
            unknowns: vec![Sort::between(right.sort.target, target)],
            equations: vec![Equation {
                polynomial,
                sort: Sort::between(right.sort.source, target),
            }],
            ansatz: Ansatz::Terms,
        }
    }

    /// Lists arrows into `target` that span those which kill `right`.
    fn annihilators(&mut self, right: &Equation, target: Object) -> Vec<Equation> {
        let system = Self::quotient(right, &Polynomial::zero(), target);
        let found = self.solutions(&system, &vec![None]).into_iter().flatten();
        let found = found.filter(|polynomial| !polynomial.is_zero());
        found.map(|polynomial| Equation { polynomial, sort: system.unknowns[0] }).collect()
    }

    fn complete(&mut self) -> Result<(), Closed> {
        self.starved |= !self.facts.ideal.completion.run(self.budget);
        self.facts.digest(self.state)
    }
}

fn identity(object: Object) -> Equation {
    Equation { polynomial: Polynomial::one(), sort: Sort::between(object, object) }
}

fn after(left: &Equation, right: &Equation) -> Equation {
    Equation {
        polynomial: &left.polynomial * &right.polynomial,
        sort: Sort::between(right.sort.source, left.sort.target),
    }
}
