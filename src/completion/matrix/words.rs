//! Numbers the words of a matrix.
//!
//! Most words fit a machine word, a few bits to a letter. Such a word is its own
//! key: a product is made by shifts, and a look-up compares one key and no letters.
//!
//! Invariant: two keys are equal exactly when the words are, where the empty word
//! is a different one at each object.

use crate::algebra::{Letter, Object};
use crate::completion::table::WordTable;

/// The key of a packed word is a 1 followed by its letters, in at most this many bits.
const ROOM: u32 = 61;

/// Marks the key of a word that is kept in the table of long words, by its number there.
const LONG: u64 = 1 << 63;

/// Marks the key of an empty word, by its object.
const EMPTY: u64 = 1 << 62;

/// A word as packed letters. `letters` is valid only if `width`, in bits, is at most [`ROOM`].
#[derive(Clone, Copy, Default)]
pub struct Packed {
    letters: u64,
    width: u32,
}

impl Packed {
    /// The product `a b c`, or `None` if it is empty or too long to pack.
    #[inline(always)]
    pub fn product([a, b, c]: [Self; 3]) -> Option<Self> {
        let width = a.width + b.width + c.width;
        let letters = || (a.letters << b.width | b.letters) << c.width | c.letters;
        (1..=ROOM).contains(&width).then(|| Self { letters: letters(), width })
    }

    /// Each letter, with the number of bits that follow it.
    #[inline(always)]
    pub fn letters(self, bits: u32) -> impl Iterator<Item = (Letter, u32)> {
        let mut rest = self.width;
        std::iter::from_fn(move || {
            rest = rest.checked_sub(bits)?;
            Some((Letter((self.letters >> rest & ((1 << bits) - 1)) as u16), rest))
        })
    }

    /// What comes before and after a factor of `width` bits that has `after` bits behind it.
    #[inline(always)]
    pub fn around(self, width: u32, after: u32) -> [Self; 2] {
        [
            Self { letters: self.letters >> (width + after), width: self.width - width - after },
            Self { letters: self.letters & ((1 << after) - 1), width: after },
        ]
    }

    #[inline(always)]
    fn key(self) -> u64 {
        1 << self.width | self.letters
    }
}

/// The content of a free slot.
const FREE: u32 = u32::MAX;

pub struct Words {
    /// The number of bits per letter.
    bits: u32,
    keys: Vec<u64>,
    /// The numbers of the words, by open addressing in a power of two of slots that are at most a quarter full.
    slots: Vec<u32>,
    long: WordTable,
}

impl Words {
    pub fn new(bits: u32) -> Self {
        Self { bits, keys: Vec::new(), slots: vec![FREE; 256], long: WordTable::default() }
    }

    #[inline]
    pub fn pack(&self, word: &[Letter]) -> Packed {
        let width = (word.len() as u32).min(ROOM + 1) * self.bits;
        let word = if width > ROOM { &[] } else { word };
        let letters = word.iter().fold(0, |letters, x| letters << self.bits | u64::from(x.0));
        Packed { letters, width }
    }

    #[inline(always)]
    pub fn intern_packed(&mut self, word: Packed) -> u32 {
        self.intern_key(word.key())
    }

    /// Fetches the slots of these words into the cache. With no branch between them, the reads overlap.
    pub fn warm(&self, words: impl Iterator<Item = Packed>) {
        std::hint::black_box(words.fold(0, |any, word| any | self.slots[self.home(word.key())]));
    }

    /// The word with this number, unless it is empty or long.
    #[inline(always)]
    pub fn packed(&self, id: u32) -> Option<Packed> {
        let key = self.keys[id as usize];
        (key & (LONG | EMPTY) == 0)
            .then(|| Packed { letters: key ^ 1 << key.ilog2(), width: key.ilog2() })
    }

    /// The number of a word. `object` is its source, which tells the empty words apart.
    pub fn intern(&mut self, word: &[Letter], object: Object) -> u32 {
        let key = match self.pack(word) {
            Packed { width: 0, .. } => EMPTY | u64::from(object.0),
            packed @ Packed { width: ..=ROOM, .. } => packed.key(),
            _ => LONG | u64::from(self.long.intern(word).0),
        };
        self.intern_key(key)
    }

    /// Replaces the content of `word` by the word with this number.
    #[inline]
    pub fn spell(&self, id: u32, word: &mut Vec<Letter>) {
        let key = self.keys[id as usize];
        word.clear();
        if key & LONG != 0 {
            word.extend_from_slice(self.long.word(key as u32));
        } else if let Some(packed) = self.packed(id) {
            word.extend(packed.letters(self.bits).map(|(letter, _)| letter));
        }
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.keys[..]) + size_of_val(&self.slots[..]) + self.long.memory()
    }

    #[inline(always)]
    fn intern_key(&mut self, key: u64) -> u32 {
        let (mask, mut at) = (self.slots.len() - 1, self.home(key));
        while let Some(&known) = self.keys.get(self.slots[at] as usize) {
            if known == key {
                return self.slots[at];
            }
            at = (at + 1) & mask;
        }
        let id = self.keys.len() as u32;
        self.slots[at] = id;
        self.keys.push(key);
        if 4 * self.keys.len() > self.slots.len() {
            self.grow();
        }
        id
    }

    #[inline(always)]
    fn home(&self, key: u64) -> usize {
        let hash = (key ^ key >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (hash >> (self.slots.len() as u64 - 1).leading_zeros()) as usize
    }

    #[cold]
    fn grow(&mut self) {
        let factor = if self.slots.len() < 1 << 17 { 4 } else { 2 };
        self.slots = vec![FREE; factor * self.slots.len()];
        for (id, &key) in (0..).zip(&self.keys) {
            let mut at = self.home(key);
            while self.slots[at] != FREE {
                at = (at + 1) & (self.slots.len() - 1);
            }
            self.slots[at] = id;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_has_one_number_however_it_is_split() {
        let mut random = fastrand::Rng::with_seed(1);
        for bits in [1, 3, 16] {
            let (mut words, mut spelled) = (Words::new(bits), Vec::new());
            for _ in 0..2000 {
                let length = random.usize(..80 / bits as usize);
                let word: Vec<_> =
                    (0..length).map(|_| Letter(random.u32(..1 << bits) as u16)).collect();
                let (left, rest) = word.split_at(random.usize(..=length));
                let (middle, right) = rest.split_at(random.usize(..=rest.len()));
                let product = Packed::product([left, middle, right].map(|part| words.pack(part)));
                let product = product.map(|product| words.intern_packed(product));
                let id = words.intern(&word, Object(0));
                assert!(product.is_none_or(|product| product == id));
                words.spell(id, &mut spelled);
                assert_eq!(spelled, word);
            }
            assert_ne!(words.intern(&[], Object(0)), words.intern(&[], Object(1)));
        }
    }
}
