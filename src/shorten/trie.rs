//! Finds the stored words that start at a given place in another word.

use crate::algebra::Letter;

struct Node<T> {
    children: Vec<(Letter, usize)>,
    values: Vec<T>,
}

pub struct Trie<T> {
    /// The first node is the root, for the empty word.
    nodes: Vec<Node<T>>,
}

impl<T> Trie<T> {
    pub fn new() -> Self {
        let mut this = Self { nodes: Vec::new() };
        this.add_node();
        this
    }

    fn add_node(&mut self) -> usize {
        self.nodes.push(Node { children: Vec::new(), values: Vec::new() });
        self.nodes.len() - 1
    }

    fn child(&self, node: usize, letter: Letter) -> Option<usize> {
        let mut children = self.nodes[node].children.iter();
        children.find(|(own, _)| *own == letter).map(|&(_, child)| child)
    }

    pub fn insert(&mut self, word: &[Letter], value: T) {
        let mut node = 0;
        for &letter in word {
            node = self.child(node, letter).unwrap_or_else(|| {
                let new = self.add_node();
                self.nodes[node].children.push((letter, new));
                new
            });
        }
        self.nodes[node].values.push(value);
    }

    /// The values of all prefixes of `word`, the empty one included.
    pub fn prefixes<'s>(&'s self, word: &[Letter]) -> impl Iterator<Item = &'s T> {
        let deeper = word.iter().scan(0, |node, &letter| {
            *node = self.child(*node, letter)?;
            Some(*node)
        });
        [0].into_iter().chain(deeper).flat_map(|node| &self.nodes[node].values)
    }
}
