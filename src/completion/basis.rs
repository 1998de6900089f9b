//! The rules of a completion, and the automata that find their leading words.
//!
//! A rule is *monic* if its leading coefficient is 1. Over the integers the
//! others are *torsion* rules, and have an automaton of their own. A rule whose
//! leading word is empty is a *constant*: it acts only on the identity of its
//! object, and its products with letters become rules like any other.
//!
//! Invariant: each automaton holds the leading words of exactly the live rules
//! of its kind; `backward` holds the active ones, reversed, unless it is forgotten.
//! One leading word may contain another until the next sweep retires it.

use std::sync::Arc;

use super::alphabet::Alphabet;
use super::automaton::{Automaton, Bounds};
use super::domain::Domain;
use super::element::Element;
use super::rule::{Image, Rule, RuleId};
use super::shapes::Shapes;
use crate::algebra::{Letter, Object, Sort, Word};

/// From this many rules on, a basis saves memory at some cost in time.
pub const LARGE: usize = 10_000;

/// The approximate bytes of a rule with its image.
const RULE_BYTES: usize = 80;

#[derive(Clone)]
pub struct Basis {
    pub alphabet: Alphabet,
    pub domain: Domain,
    /// Whether a term is reduced by one torsion rule at a time, not by their gcd.
    pub strong: bool,
    /// The size in bits of the largest coefficient that any rule had when it was inserted.
    pub swell: usize,
    pub forward: Automaton,
    pub backward: Automaton,
    /// Whether `backward` is empty to save memory, and the number of rules when it was last emptied.
    forgetting: (bool, usize),
    pub torsion: Automaton,
    rules: Vec<Option<Rule>>,
    shapes: Shapes,
    torsion_rules: Vec<RuleId>,
    constants: Vec<(Object, RuleId)>,
    live: usize,
    /// The live rules with more than two terms.
    sums: usize,
    /// The number of rules that have become active, which is the next rank.
    activated: u32,
    /// The total lengths of the leading words of live rules, and of those retired since `compact`.
    live_letters: usize,
    dead_letters: usize,
    /// The approximate bytes that the elements take.
    pub bytes: usize,
}

impl Basis {
    pub fn new(domain: Domain, mirrored: bool) -> Self {
        Self {
            alphabet: Alphabet::new(mirrored),
            domain,
            strong: false,
            swell: 0,
            forward: Automaton::new(),
            backward: Automaton::new(),
            forgetting: (false, 0),
            torsion: Automaton::new(),
            rules: Vec::new(),
            shapes: Shapes::default(),
            torsion_rules: Vec::new(),
            constants: Vec::new(),
            live: 0,
            sums: 0,
            activated: 0,
            live_letters: 0,
            dead_letters: 0,
            bytes: 0,
        }
    }

    pub fn add_letter(&mut self, sort: Sort, weight: u32, block: u32) -> Letter {
        let letter = self.alphabet.push(sort, weight, block);
        for automaton in [&mut self.forward, &mut self.backward, &mut self.torsion] {
            automaton.admit(letter);
        }
        letter
    }

    /// `None` once the rule is retired.
    #[inline]
    pub fn get(&self, id: RuleId) -> Option<&Rule> {
        self.rules[id.0 as usize].as_ref()
    }

    #[inline]
    pub fn rule(&self, id: RuleId) -> &Rule {
        self.get(id).expect("the rule is live")
    }

    /// The live rules, oldest first.
    pub fn rules(&self) -> impl Iterator<Item = (RuleId, &Rule)> {
        let slots = (0..).zip(&self.rules);
        slots.filter_map(|(id, slot)| Some((RuleId(id), slot.as_ref()?)))
    }

    /// The number of live rules.
    pub fn len(&self) -> usize {
        self.live
    }

    /// The number of rules ever inserted, retired ones included.
    pub fn created(&self) -> usize {
        self.rules.len()
    }

    /// The live torsion rules that are not constants, oldest first.
    pub fn torsion_rules(&self) -> &[RuleId] {
        &self.torsion_rules
    }

    #[inline]
    pub fn has_torsion(&self) -> bool {
        !self.torsion_rules.is_empty()
    }

    /// Whether every rule is monic, and none is a constant.
    #[inline]
    pub fn is_monic(&self) -> bool {
        self.torsion_rules.is_empty() && self.constants.is_empty()
    }

    /// Whether no rule has more than two terms.
    pub fn is_binomial(&self) -> bool {
        self.sums == 0
    }

    pub fn constants(&self) -> &[(Object, RuleId)] {
        &self.constants
    }

    pub fn constant(&self, object: Object) -> Option<RuleId> {
        let found = self.constants.iter().find(|(known, _)| *known == object);
        found.map(|&(_, id)| id)
    }

    /// Adds an element with a normalised leading coefficient, whose leading word no live
    /// rule of its kind has.
    pub fn insert(&mut self, mut element: Element, work: &mut u64) -> RuleId {
        self.shapes.share(&mut element, self.live);
        let id = RuleId(self.rules.len() as u32);
        // This call may be interrupted, so it comes before any change to the basis.
        let image = self.image(&element);
        let terms = element.terms();
        let (lead, monic) = (terms.lead(), terms.leading_coefficient().is_one());
        if lead.is_empty() {
            self.constants.push((element.sort().source, id));
        } else if monic {
            *work += self.forward.insert(lead.iter().copied(), id);
        } else {
            *work += self.torsion.insert(lead.iter().copied(), id);
            self.torsion_rules.push(id);
        }
        self.swell = self.swell.max(terms.bits());
        self.live += 1;
        self.live_letters += lead.len();
        self.sums += usize::from(terms.len() > 2);
        self.bytes += element.memory();
        self.rules.push(Some(Rule {
            image,
            length: lead.len() as u32,
            degree: self.alphabet.degree(lead).min(u64::from(u32::MAX - 1)) as u32,
            rank: None,
            monic,
            element,
        }));
        id
    }

    /// Lets a monic rule take part in overlaps.
    pub fn activate(&mut self, id: RuleId, work: &mut u64) {
        let rule = self.rules[id.0 as usize].as_mut().expect("the rule is live");
        let rank = *rule.rank.get_or_insert(self.activated);
        self.activated = self.activated.max(rank + 1);
        let bounds = Bounds { degree: rule.degree, rank };
        let lead = rule.lead().iter().copied();
        *work += self.backward.insert(lead.clone().rev(), id) + u64::from(rule.length);
        self.backward.activate(lead.clone().rev(), bounds);
        self.forward.activate(lead, bounds);
    }

    /// Whether `backward` is large, and has not been forgotten since the basis was half its size.
    pub fn should_forget_backward(&self) -> bool {
        !self.forgetting.0 && self.live > LARGE.max(2 * self.forgetting.1)
    }

    /// Frees `backward`. No overlaps may be listed until [`Self::recall_backward`].
    pub fn forget_backward(&mut self) {
        self.backward.clear();
        self.forgetting = (true, self.live);
    }

    pub fn lacks_backward(&self) -> bool {
        self.forgetting.0
    }

    pub fn recall_backward(&mut self, work: &mut u64) {
        self.forgetting.0 = false;
        let active = self.rules().filter(|(_, rule)| rule.rank.is_some()).map(|(id, _)| id);
        for id in active.collect::<Vec<_>>() {
            self.activate(id, work);
        }
    }

    /// Replaces the element of a rule by one with the same leading term. `kept` says that derivations
    /// still refer to the old element, so that its memory stays counted.
    pub fn replace(&mut self, id: RuleId, mut element: Element, kept: bool) {
        self.shapes.share(&mut element, self.live);
        let image = self.image(&element);
        self.sums += usize::from(element.terms().len() > 2);
        self.bytes += element.memory();
        let rule = self.rules[id.0 as usize].as_mut().expect("the rule is live");
        rule.image = image;
        let old = std::mem::replace(&mut rule.element, element);
        self.release(&old, kept);
    }

    pub fn retire(&mut self, id: RuleId, kept: bool, work: &mut u64) -> Element {
        let rule = self.rules[id.0 as usize].take().expect("the rule is live");
        let lead = rule.lead().iter().copied();
        if rule.length == 0 {
            self.constants.retain(|&(_, known)| known != id);
        } else if rule.monic {
            *work += self.forward.remove(lead.clone());
            if rule.rank.is_some() && !self.forgetting.0 {
                *work += self.backward.remove(lead.rev());
            }
        } else {
            *work += self.torsion.remove(lead);
            self.torsion_rules.retain(|&known| known != id);
        }
        self.live -= 1;
        self.live_letters -= rule.length as usize;
        self.dead_letters += rule.length as usize;
        self.release(&rule.element, kept);
        rule.element
    }

    /// Rebuilds the automata if most of their states belong to retired rules.
    pub fn compact(&mut self, work: &mut u64) {
        if self.dead_letters < self.live_letters + 1000 {
            return;
        }
        (self.dead_letters, self.forgetting.0) = (0, false);
        for automaton in [&mut self.forward, &mut self.backward, &mut self.torsion] {
            automaton.clear();
        }
        for id in (0..self.rules.len() as u32).map(RuleId) {
            let slot = self.rules[id.0 as usize].as_ref();
            let Some(rule) = slot.filter(|rule| rule.length > 0) else {
                continue;
            };
            let automaton = if rule.monic { &mut self.forward } else { &mut self.torsion };
            *work += automaton.insert(rule.lead().iter().copied(), id);
            if rule.rank.is_some() {
                self.activate(id, work);
            }
        }
    }

    pub fn memory(&self) -> usize {
        let automata = self.forward.memory() + self.backward.memory() + self.torsion.memory();
        self.bytes + automata + RULE_BYTES * self.rules.len()
    }

    fn release(&mut self, element: &Element, kept: bool) {
        self.sums -= usize::from(element.terms().len() > 2);
        if !kept {
            self.bytes -= element.memory();
        }
    }

    fn image(&self, element: &Element) -> Image {
        let mut tail = element.terms().tail();
        match (tail.next(), tail.next()) {
            (None, _) => Image::Zero,
            (Some((word, c)), None) => {
                Image::Term(Arc::new((self.domain.canonical(-c), Word::from_slice(word))))
            }
            _ => Image::Sum,
        }
    }
}
