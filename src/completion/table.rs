//! Numbers words in the order of their first appearance, and keeps them in one array.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::algebra::Letter;

#[derive(Clone, Default)]
pub struct WordTable {
    letters: Vec<Letter>,
    ends: Vec<usize>,
    /// Each word's number with its hash, so that the table can grow without hashing the words again.
    index: HashTable<(u32, u32)>,
}

#[inline]
fn hash(word: &[Letter]) -> u32 {
    let pack = |chunk: &[Letter]| chunk.iter().rfold(0, |bits, x| bits << 16 | u64::from(x.0));
    let mix = |hash: u64, bits: u64| {
        let product = u128::from(hash ^ bits) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    let (chunks, rest) = word.as_chunks::<4>();
    let start = (word.len() as u64 + 1).wrapping_mul(0xd6e8_feb8_6659_fd93);
    let hash = chunks.iter().fold(start, |hash, chunk| mix(hash, pack(chunk)));
    mix(hash, pack(rest)) as u32
}

#[inline]
fn slice<'a>(letters: &'a [Letter], ends: &[usize], id: u32) -> &'a [Letter] {
    let start = id.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &letters[start..ends[id as usize]]
}

impl WordTable {
    /// The number of the word, and whether it is new.
    #[inline]
    pub fn intern(&mut self, word: &[Letter]) -> (u32, bool) {
        let Self { letters, ends, index } = self;
        // The table takes its bucket from the low bits and its tag from the high ones.
        let (hash, widen) = (hash(word), |hash: u32| u64::from(hash) << 32 | u64::from(hash));
        let is_word = |&(id, other): &(u32, u32)| other == hash && slice(letters, ends, id) == word;
        match index.entry(widen(hash), is_word, |&(_, hash)| widen(hash)) {
            Entry::Occupied(entry) => (entry.get().0, false),
            Entry::Vacant(entry) => {
                let id = ends.len() as u32;
                entry.insert((id, hash));
                letters.extend_from_slice(word);
                ends.push(letters.len());
                (id, true)
            }
        }
    }

    #[inline]
    pub fn word(&self, id: u32) -> &[Letter] {
        slice(&self.letters, &self.ends, id)
    }

    pub fn clear(&mut self) {
        // Clearing takes time in proportion to the capacity, so an oversized table is dropped instead.
        if self.index.capacity() > 256 + 16 * self.ends.len() {
            *self = Self::default();
        }
        self.letters.clear();
        self.ends.clear();
        self.index.clear();
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.letters[..]) + size_of_val(&self.ends[..]) + 10 * self.index.capacity()
    }
}
