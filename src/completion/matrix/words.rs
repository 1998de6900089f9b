//! Numbers the words of a matrix.
//!
//! Most words fit a machine word, a few bits to a letter. Such a word is its own
//! key: a product is made by shifts, and a look-up reads one slot and no letters.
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
#[derive(Clone, Copy)]
pub struct Packed {
    letters: u64,
    width: u32,
}

#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
struct Slot {
    /// Zero in a free slot.
    key: u64,
    id: u32,
}

pub struct Words {
    /// The number of bits per letter.
    bits: u32,
    keys: Vec<u64>,
    /// Open addressing, in a power of two of slots that are at most half full.
    slots: Vec<Slot>,
    long: WordTable,
}

impl Words {
    pub fn new(bits: u32) -> Self {
        Self {
            bits,
            keys: Vec::new(),
            slots: vec![Slot::default(); 256],
            long: WordTable::default(),
        }
    }

    #[inline]
    pub fn pack(&self, word: &[Letter]) -> Packed {
        let width = (word.len() as u32).min(ROOM + 1) * self.bits;
        let word = if width > ROOM { &[] } else { word };
        let letters = word.iter().fold(0, |letters, x| letters << self.bits | u64::from(x.0));
        Packed { letters, width }
    }

    /// The number of the product `a b c`, or `None` if it is empty or too long to pack.
    #[inline(always)]
    pub fn intern_product(&mut self, [a, b, c]: [Packed; 3]) -> Option<u32> {
        (1..=ROOM).contains(&(a.width + b.width + c.width)).then(|| {
            self.intern_key(
                ((1 << a.width | a.letters) << b.width | b.letters) << c.width | c.letters,
            )
        })
    }

    /// The number of a word. `object` is its source, which tells the empty words apart.
    pub fn intern(&mut self, word: &[Letter], object: Object) -> u32 {
        let key = match self.pack(word) {
            Packed { width: 0, .. } => EMPTY | u64::from(object.0),
            Packed { letters, width: width @ ..=ROOM } => 1 << width | letters,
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
        } else if key & EMPTY == 0 {
            let (length, mask) = (key.ilog2() / self.bits, (1 << self.bits) - 1);
            word.resize(length as usize, Letter(0));
            let (mut rest, mut at) = (key, word.len());
            while at > 0 {
                at -= 1;
                word[at] = Letter((rest & mask) as u16);
                rest >>= self.bits;
            }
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
        let at = self.place(key);
        if { self.slots[at].key } == key {
            return self.slots[at].id;
        }
        let id = self.keys.len() as u32;
        self.slots[at] = Slot { key, id };
        self.keys.push(key);
        if 2 * self.keys.len() > self.slots.len() {
            self.grow();
        }
        id
    }

    /// The slot that has the key, or the free one where it belongs.
    #[inline(always)]
    fn place(&self, key: u64) -> usize {
        let mask = self.slots.len() - 1;
        let hash = (key ^ key >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut at = (hash >> (mask as u64).leading_zeros()) as usize;
        while { self.slots[at].key } != key && { self.slots[at].key } != 0 {
            at = (at + 1) & mask;
        }
        at
    }

    /// Doubles the table. The high bits of the hash choose the slot, so rehashing goes in memory order.
    #[cold]
    fn grow(&mut self) {
        let larger = vec![Slot::default(); 2 * self.slots.len()];
        for slot in std::mem::replace(&mut self.slots, larger) {
            if { slot.key } != 0 {
                let at = self.place(slot.key);
                self.slots[at] = slot;
            }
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
                let product =
                    words.intern_product([left, middle, right].map(|part| words.pack(part)));
                let id = words.intern(&word, Object(0));
                assert!(product.is_none_or(|product| product == id));
                words.spell(id, &mut spelled);
                assert_eq!(spelled, word);
            }
            assert_ne!(words.intern(&[], Object(0)), words.intern(&[], Object(1)));
        }
    }
}
