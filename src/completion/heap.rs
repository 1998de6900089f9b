//! A binary heap of numbered words, largest first.
//!
//! The standard heap cannot look words up in a table to compare them.

/// A word's sort key in the monomial order, and its number in the table of words.
pub type Keyed = (u64, u32);

#[derive(Clone, Default)]
pub struct Heap(Vec<Keyed>);

impl Heap {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn push(&mut self, item: Keyed, less: impl Fn(Keyed, Keyed) -> bool) {
        self.0.push(item);
        self.raise(self.0.len() - 1, item, less);
    }

    #[inline]
    pub fn pop(&mut self, less: impl Fn(Keyed, Keyed) -> bool) -> Option<u32> {
        let last = self.0.pop()?;
        let top = self.0.first().copied().unwrap_or(last);
        if !self.0.is_empty() {
            // The last item usually belongs near the bottom, so sink the hole first and then raise it.
            let mut hole = 0;
            while let Some(&first) = self.0.get(2 * hole + 1) {
                let second = self.0.get(2 * hole + 2).is_some_and(|&s| less(first, s));
                let child = 2 * hole + 1 + usize::from(second);
                self.0[hole] = self.0[child];
                hole = child;
            }
            self.raise(hole, last, less);
        }
        Some(top.1)
    }

    #[inline]
    fn raise(&mut self, mut hole: usize, item: Keyed, less: impl Fn(Keyed, Keyed) -> bool) {
        while hole > 0 && less(self.0[(hole - 1) / 2], item) {
            self.0[hole] = self.0[(hole - 1) / 2];
            hole = (hole - 1) / 2;
        }
        self.0[hole] = item;
    }
}
