//! Settles a probable basis: proves it right over the rationals, or replaces it by one that is.
//!
//! Let `I` be the ideal and `G` the basis. Three things are proved, each up to the degree limit
//! unless `G` is complete:
//!
//! 1. `G` is a reduced Gröbner basis: exact arithmetic reduces its overlaps to zero.
//! 2. `G` generates at least `I`: exact arithmetic reduces the generators to zero.
//! 3. `G` lies in `I`. For a homogeneous ideal, dimensions show that (after Arnold, *Modular
//!    algorithms for computing Gröbner bases*). In each degree, `I` is at least as large as its image
//!    modulo a prime. If that image has the leading words of `G`, it is as large as the ideal of `G`,
//!    which contains `I`, so the two are equal. For other ideals dimensions show nothing, and `G` is
//!    computed again with primes that only choose the overlaps to reduce exactly.
//!
//! Invariant: a basis loses its mark "probable" only here, or by an exact computation.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use itertools::Itertools;

use super::warden::{SLICE, Warden};
use super::{Basis, Ideal, Limit, Options, Progress};
use crate::completion::{Completion, Domain, Element, Settings};

impl Ideal {
    /// A basis that is not probable, or `basis` if a limit is reached before anything is known of it.
    pub(super) fn settle(
        &self,
        basis: Basis,
        options: &Options,
        settings: Settings,
        warden: &Warden,
    ) -> Basis {
        let is_done = |basis: &Basis| matches!(basis.limit, None | Some(Limit::Degree));
        let (is_derived, is_homogeneous) = (options.cofactors, self.is_homogeneous());
        if !is_done(&basis) {
            return basis;
        }
        let derived = (!is_derived && !is_homogeneous)
            .then(|| self.compute(options, Settings { lifts: false, ..settings }, warden));
        let candidate = derived.as_ref().unwrap_or(&basis);
        if !is_done(candidate) {
            return basis;
        }
        let check = Check { ideal: self, basis: candidate, settings, warden, degree: 0.into() };
        let proof = || {
            Some(check.reduces_all()? && (is_derived || !is_homogeneous || check.has_no_excess()?))
        };
        match kernel::interrupt::until(&|| check.stops(0) && warden.is_overdue(), proof).flatten() {
            Some(true) => Basis { probable: false, ..derived.unwrap_or(basis) },
            Some(false) => self.compute(options, Settings { probable: false, ..settings }, warden),
            None => basis,
        }
    }
}

/// The checks of one basis. Each gives `None` if a limit is reached first.
struct Check<'a> {
    ideal: &'a Ideal,
    basis: &'a Basis,
    settings: Settings,
    warden: &'a Warden<'a>,
    /// The degree that the check has reached.
    degree: AtomicU64,
}

impl Check<'_> {
    /// Whether an exact completion of the basis and the generators gives the basis again.
    fn reduces_all(&self) -> Option<bool> {
        let max_degree = if self.basis.is_complete() { u64::MAX } else { self.settings.max_degree };
        let settings =
            Settings { probable: false, derivations: false, max_degree, ..self.settings };
        let mut exact = self.ideal.empty(Domain::Rationals, settings);
        for element in &self.basis.elements {
            exact.add_generator(element.polynomial(), element.sort(), 0);
        }
        exact.run(0);
        self.ideal.queue_generators(&mut exact, max_degree);
        let version = exact.version();
        while !exact.run(SLICE) && exact.version() == version {
            self.go_on(&exact)?;
        }
        let is_unchanged = exact.version() == version;
        let again = self.ideal.conclude(exact, Vec::new(), None, &Options::default()).elements;
        let is_same = |(a, b): (&Element, &Element)| {
            a.sort() == b.sort() && a.terms().iter().eq(b.terms().iter())
        };
        let elements = &self.basis.elements;
        Some(
            is_unchanged
                && again.len() == elements.len()
                && again.iter().zip(elements).all(is_same),
        )
    }

    /// Whether the elements are homogeneous, and the ideal has their leading words modulo a prime.
    fn has_no_excess(&self) -> Option<bool> {
        let mut max_degree = 0;
        for element in self.basis.elements() {
            let Ok(degree) = self.ideal.degrees(&element).all_equal_value() else {
                return Some(false);
            };
            max_degree = max_degree.max(degree);
        }
        let prime = self.ideal.primes(self.settings.seed).next()?;
        let settings = Settings { max_degree, derivations: false, ..self.settings };
        let mut image = self.ideal.start(Domain::Modulo(prime), settings).0;
        while !image.run_watched(SLICE, Some(&|bytes| self.stops(bytes))) {
            self.go_on(&image)?;
        }
        Some(self.basis.elements.iter().all(|element| image.is_reducible(element.terms().lead())))
    }

    fn go_on(&self, completion: &Completion) -> Option<()> {
        self.degree.store(completion.degree(), Relaxed);
        (!self.stops(completion.memory())).then_some(())
    }

    fn stops(&self, bytes: usize) -> bool {
        let (elements, size) = (self.basis.elements.len(), self.basis.rules.element_memory());
        let degree = self.degree.load(Relaxed);
        self.warden.stops(Progress { degree, elements, memory: size + bytes }, size)
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use super::*;

    /// What the checks say of `claimed` as the complete basis of `generators`.
    fn checks(generators: &str, claimed: &str) -> [Option<bool>; 2] {
        let read = |text| Ideal::read("test.ms", &format!("x,y\n0\n{text}")).unwrap();
        let (ideal, options, settings) =
            (read(generators), Options::default(), Settings::default());
        let (rules, elements) = read(claimed).start(Domain::Rationals, settings);
        let basis = ideal.conclude(rules, elements, None, &options);
        let observer = |_| ControlFlow::Continue(());
        let warden = &Warden::new(&options, &observer);
        let check = Check { ideal: &ideal, basis: &basis, settings, warden, degree: 0.into() };
        [check.reduces_all(), check.has_no_excess()]
    }

    #[test]
    fn each_way_to_be_wrong_is_noticed() {
        let generators = "y*x - 2*x^2, y^2 - x*y";
        let cases = [
            ("y*x - 2*x^2, y^2 - x*y, x^3, x^2*y", [true, true]),
            ("y*x - 2*x^2, y^2 - x*y, x^3", [false, true]),
            ("y*x - 3*x^2, y^2 - x*y, x^3, x^2*y", [false, true]),
            ("y*x - 2*x^2, x^3, x^2*y", [false, true]),
            ("x, y", [true, false]),
        ];
        for (claimed, expected) in cases {
            let found = checks(generators, claimed);
            assert_eq!(found, expected.map(Some), "{claimed}");
        }
    }
}
