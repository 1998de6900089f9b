//! The normal words of given sorts, smallest first. Modulo the ideal they span all terms.
//!
//! A best-first walk through the quiver from the target, guided by the distance that is
//! left to the source, so that no time goes into paths that cannot arrive soon.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::algebra::{Letter, Object, Sort, Word};
use crate::search::alphabet::SCALAR;
use crate::search::state::Ideal;

/// Which words to list.
#[derive(Clone, Debug, Default)]
pub enum Ansatz {
    /// The normal words that are terms.
    #[default]
    Terms,
    /// The empty word too, even without identities: these will be multiplied by a term.
    Factors,
    /// All words in these letters, normal or not.
    Over(Vec<Letter>),
}

struct Node {
    parent: u32,
    letter: Option<Letter>,
    slot: u16,
    size: u32,
    /// The source of the word's path.
    reached: Object,
}

pub struct Words {
    with_empty: bool,
    letters: Option<Vec<Letter>>,
    sorts: Vec<Sort>,
    /// For each sort and object, the size of the smallest path from there to the source.
    distances: Vec<Vec<u32>>,
    nodes: Vec<Node>,
    queue: BinaryHeap<Reverse<(u32, u32)>>,
}

/// One word of the sort at `slot`.
pub struct Found {
    pub slot: usize,
    pub word: Word,
    pub size: u32,
}

const UNREACHABLE: u32 = u32::MAX / 2;

impl Words {
    pub fn new(ideal: &mut Ideal, sorts: &[Sort], ansatz: &Ansatz) -> Self {
        let mut words = Self {
            with_empty: ideal.structure.identities || matches!(ansatz, Ansatz::Factors),
            letters: match ansatz {
                Ansatz::Over(letters) => Some(letters.clone()),
                _ => None,
            },
            sorts: sorts.to_vec(),
            distances: sorts.iter().map(|sort| distances(ideal, sort.source)).collect(),
            nodes: Vec::new(),
            queue: BinaryHeap::new(),
        };
        for (slot, sort) in sorts.iter().enumerate() {
            let root =
                Node { parent: 0, letter: None, slot: slot as u16, size: 0, reached: sort.target };
            words.push(root);
        }
        words
    }

    fn push(&mut self, node: Node) {
        let distance = self.distances[usize::from(node.slot)][node.reached.0 as usize];
        if distance < UNREACHABLE {
            (self.queue).push(Reverse((node.size + distance, self.nodes.len() as u32)));
            self.nodes.push(node);
        }
    }

    /// A lower bound on the size of the words still to come.
    pub fn next_size(&self) -> Option<u32> {
        self.queue.peek().map(|Reverse((size, _))| *size)
    }

    /// Looks at one path, and returns it if it is a word of its sort.
    pub fn advance(&mut self, ideal: &mut Ideal) -> Option<Found> {
        let Reverse((_, index)) = self.queue.pop()?;
        let Node { slot, size, reached, .. } = self.nodes[index as usize];
        let mut word = Word::new();
        let mut node = &self.nodes[index as usize];
        while let Some(letter) = node.letter {
            word.push(letter);
            node = &self.nodes[node.parent as usize];
        }
        word.reverse();
        ideal.charge(8 + word.len());
        ideal.reach = ideal.reach.max(word.len());
        if self.letters.is_none() && !word.is_empty() && ideal.completion.is_reducible(&word) {
            return None;
        }
        let alphabet = &ideal.alphabet;
        let sort = self.sorts[usize::from(slot)];
        // Scalars come before the path, in the order of the alphabet.
        let is_scalar = |letter: &Letter| alphabet.scalars.binary_search(letter).is_ok();
        let scalars = match word.last() {
            None => &alphabet.scalars[..],
            Some(last) => {
                alphabet.scalars.binary_search(last).map_or(&[][..], |at| &alphabet.scalars[at..])
            }
        };
        let incoming = &alphabet.object(reached).incoming;
        for letter in scalars.iter().chain(incoming) {
            if self.letters.as_ref().is_some_and(|allowed| !allowed.contains(letter)) {
                continue;
            }
            let info = alphabet.letter(*letter);
            let reached = if is_scalar(letter) { reached } else { info.sort.source };
            self.push(Node {
                parent: index,
                letter: Some(*letter),
                slot,
                size: size + info.size,
                reached,
            });
        }
        let is_term = reached == sort.source
            && (self.with_empty
                || !word.is_empty() && ideal.admits_word(&word, sort)
                || ideal.has_scalars() && sort == SCALAR);
        ideal.charge(2 * (scalars.len() + incoming.len()));
        let slot = usize::from(slot);
        is_term.then_some(Found { slot, word, size })
    }
}

fn distances(ideal: &mut Ideal, source: Object) -> Vec<u32> {
    let alphabet = &ideal.alphabet;
    let mut distances = vec![UNREACHABLE; alphabet.objects().len()];
    distances[source.0 as usize] = 0;
    let mut work = 5;
    loop {
        let mut changed = false;
        for letter in alphabet.letters().map(|letter| alphabet.letter(letter)) {
            let through = distances[letter.sort.source.0 as usize].saturating_add(letter.size);
            let known = &mut distances[letter.sort.target.0 as usize];
            changed |= through < *known;
            *known = through.min(*known);
        }
        work += alphabet.letters().len() / 2;
        if !changed {
            ideal.charge(work);
            return distances;
        }
    }
}
