//! Whole completions modulo one prime after another, and the basis that they lift to.
//!
//! If the generators are not homogeneous, the elements on the way can have far longer
//! coefficients than the result. Modulo a prime nothing swells, so only the result has
//! to be lifted. The result is probable, like that of any use of primes.
//!
//! Invariant: the images in one group have the same words, and the same completeness.

use super::Ideal;
use super::warden::{SLICE, is_complete};
use crate::algebra::{Polynomial, Sort};
use crate::completion::{Completion, Domain, Element, Prime, Settings, Watch, lift_bases};

pub struct Images<'a> {
    ideal: &'a Ideal,
    settings: Settings,
    primes: Box<dyn Iterator<Item = Prime> + 'a>,
    current: Option<(Prime, Completion)>,
    groups: Vec<Group>,
    /// The work and the bytes of the completions that are done.
    work: u64,
    bytes: usize,
}

struct Group {
    complete: bool,
    bases: Vec<(Prime, Vec<Element>)>,
    /// The number of images at which lifting is tried again.
    next_try: usize,
}

fn have_same_words(a: &[Element], b: &[Element]) -> bool {
    let words = |element| Element::terms(element).iter().map(|(word, _)| word);
    a.len() == b.len()
        && a.iter().zip(b).all(|(a, b)| a.sort() == b.sort() && words(a).eq(words(b)))
}

impl<'a> Images<'a> {
    pub fn new(ideal: &'a Ideal, settings: Settings) -> Self {
        Self {
            ideal,
            settings,
            primes: Box::new(ideal.primes(settings.seed)),
            current: None,
            groups: Vec::new(),
            work: 0,
            bytes: 0,
        }
    }

    /// Whether the modular completions get the next slice, when the rational one has done `work`. The
    /// first two primes get a larger share, since two suffice for a basis with short coefficients.
    pub fn are_due(&self, work: u64) -> bool {
        let done: usize = self.groups.iter().map(|group| group.bases.len()).sum();
        let own = self.work + self.current.as_ref().map_or(0, |(_, completion)| completion.work());
        own < work * if done < 2 { 8 } else { 1 }
    }

    pub fn memory(&self) -> usize {
        self.bytes + self.current.as_ref().map_or(0, |(_, completion)| completion.memory())
    }

    /// Does a slice of work. Once lifting succeeds, returns the basis and whether it is complete.
    pub fn advance(&mut self, watch: Watch) -> Option<(Vec<(Polynomial, Sort)>, bool)> {
        if self.current.is_none() {
            let prime = self.primes.next()?;
            self.current = Some((prime, self.ideal.start(Domain::Modulo(prime), self.settings).0));
        }
        let (prime, completion) =
            self.current.take_if(|(_, completion)| completion.run_watched(SLICE, Some(watch)))?;
        let (complete, basis) = (is_complete(&completion), completion.sorted_elements());
        self.work += completion.work();
        self.bytes += basis.iter().map(|element| element.terms().memory()).sum::<usize>();
        let alike = |group: &&mut Group| {
            group.complete == complete && have_same_words(&group.bases[0].1, &basis)
        };
        let Some(group) = self.groups.iter_mut().find(alike) else {
            self.groups.push(Group { complete, bases: vec![(prime, basis)], next_try: 2 });
            return None;
        };
        group.bases.push((prime, basis));
        if group.bases.len() < group.next_try {
            return None;
        }
        group.next_try += 1 + group.next_try / 4;
        Some((lift_bases(&group.bases)?, complete))
    }
}
