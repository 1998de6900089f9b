//! The words near a recipe, joined by rewrites, and the shortest paths between them.
//!
//! A sum of multiples of binomials is a flow in this graph: it carries each term of its total to a
//! term of the other sign, or to zero. So a shorter recipe is a set of shorter paths.
//!
//! Most words are met once and never looked at, so a word is known by its hash until it is expanded.
//! A collision gives a wrong recipe, which the caller finds out by adding it up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::replace;

use fastrand::Rng;
use kernel::interrupt::tick;
use rustc_hash::FxHashMap;

use super::ledger::{Equation, signed};
use super::letters::Letters;
use super::recipe::{Multiple, Recipe};
use super::rules::{BASE, LETTER, Rewrite, Rules, Spread, extend, hash};
use crate::algebra::{Coefficient, Letter, Polynomial, Word, concatenate};

type NodeId = u32;
type EdgeId = u32;

const ZERO: NodeId = 0;
const NO_EDGE: EdgeId = EdgeId::MAX;
/// The edge weight of one summand. It is large, so that word lengths and noise only break ties.
const UNIT: u64 = 1 << 16;

struct Node {
    /// The index of the node's word in `Graph::words`, once the node is expanded.
    word: Option<u32>,
    /// The head of the node's list of edges, which is linked through `Edge::next`.
    edges: EdgeId,
}

struct Edge<'a> {
    /// The rule, applied at `position` in the word of the first node, gives the word of the second.
    ends: [NodeId; 2],
    next: [EdgeId; 2],
    rule: &'a Rewrite,
    position: u32,
    weight: u64,
}

pub struct Graph<'a> {
    rules: &'a Rules,
    letters: &'a Letters<'a>,
    /// The equation that a recipe is sought for.
    claim: &'a Equation,
    spread: Spread,
    random: &'a mut Rng,
    nodes: Vec<Node>,
    edges: Vec<Edge<'a>>,
    words: Vec<Word>,
    by_hash: FxHashMap<u64, NodeId>,
    /// The edges to words that are not yet expanded, with the least urgency value first.
    frontier: BinaryHeap<Reverse<(i32, EdgeId)>>,
    /// The powers of [`BASE`] computed so far.
    powers: Vec<u64>,
    /// A measure of the time taken.
    pub work: usize,
}

impl<'a> Graph<'a> {
    pub fn new(
        rules: &'a Rules,
        letters: &'a Letters<'a>,
        claim: &'a Equation,
        spread: Spread,
        random: &'a mut Rng,
    ) -> Self {
        Self {
            rules,
            letters,
            claim,
            spread,
            random,
            nodes: vec![Node { word: None, edges: NO_EDGE }],
            edges: Vec::new(),
            words: Vec::new(),
            by_hash: FxHashMap::default(),
            frontier: BinaryHeap::new(),
            powers: vec![1],
            work: 0,
        }
    }

    fn node(&mut self, hash: u64) -> NodeId {
        *self.by_hash.entry(hash).or_insert_with(|| {
            self.nodes.push(Node { word: None, edges: NO_EDGE });
            self.nodes.len() as NodeId - 1
        })
    }

    fn power(&mut self, exponent: usize) -> u64 {
        while self.powers.len() <= exponent {
            self.powers.push(self.powers[self.powers.len() - 1].wrapping_mul(BASE));
        }
        self.powers[exponent]
    }

    /// Expands the `seeds`, and then the `more` most urgent words near them.
    pub fn explore(&mut self, seeds: impl Iterator<Item = Word>, more: usize) {
        for word in seeds {
            let node = self.node(hash(&word));
            if self.nodes[node as usize].word.is_none() {
                let urgency =
                    if self.spread.prefers_short_seeds { LETTER * word.len() as i32 } else { 0 };
                self.expand(node, word, urgency);
            }
        }
        let enough = self.words.len() + more;
        while self.words.len() < enough
            && let Some(Reverse((urgency, edge))) = self.frontier.pop()
        {
            let node = self.edges[edge as usize].ends[1];
            if self.nodes[node as usize].word.is_none() {
                let (left, right) = self.cofactors(edge);
                let rule = self.edges[edge as usize].rule;
                self.expand(
                    node,
                    concatenate(left, rule.to.as_deref().unwrap_or_default(), right),
                    urgency,
                );
            }
        }
    }

    fn cofactors(&self, edge: EdgeId) -> (&[Letter], &[Letter]) {
        let edge = &self.edges[edge as usize];
        let word =
            self.nodes[edge.ends[0] as usize].word.expect("an edge starts at an expanded word");
        let (left, rest) = self.words[word as usize].split_at(edge.position as usize);
        (left, &rest[edge.rule.from.length..])
    }

    /// The hash of a word after `rule` is applied, from the hashes of its prefixes. `None` for zero.
    fn rewritten(&mut self, prefixes: &[u64], position: usize, rule: &Rewrite) -> Option<u64> {
        let (end, last) = (position + rule.from.length, prefixes.len() - 1);
        let head = prefixes[position].wrapping_mul(self.power(rule.to.as_ref()?.len()));
        let change = head.wrapping_add(rule.to_hash).wrapping_sub(prefixes[end]);
        Some(prefixes[last].wrapping_add(change.wrapping_mul(self.power(last - end))))
    }

    /// Adds an edge for each way to rewrite `word`.
    fn expand(&mut self, node: NodeId, word: Word, urgency: i32) {
        let (rules, spread) = (self.rules, self.spread);
        let mut prefixes = vec![0];
        for &letter in &word {
            prefixes.push(extend(prefixes[prefixes.len() - 1], letter));
        }
        self.nodes[node as usize].word = Some(self.words.len() as u32);
        for position in 0..=word.len() {
            let (left, rest) = word.split_at(position);
            let object = self.letters.object_after(left, self.claim.sort);
            for rule in rules.rewrites.prefixes(rest) {
                let fits = rule.from.fits(object) && (spread.lengthens || !rule.is_detour);
                let Some(cost) =
                    rules.cost(rule.from.equation, self.claim.context).filter(|_| fits)
                else {
                    continue;
                };
                let other =
                    self.rewritten(&prefixes, position, rule).map_or(ZERO, |hash| self.node(hash));
                let noise = self.random.u8(..=spread.noise);
                let gain = rule.to.as_ref().map_or(0, Word::len) as i32 - rule.from.length as i32;
                let edge = self.edges.len() as EdgeId;
                if other != ZERO && self.nodes[other as usize].word.is_none() {
                    let delay = spread.distance(cost) + LETTER * gain + i32::from(noise);
                    self.frontier.push(Reverse((urgency + delay, edge)));
                }
                let ends = [node, other];
                let ties = word.len() as u64 + gain.max(0) as u64 + 4 * u64::from(noise);
                self.edges.push(Edge {
                    ends,
                    next: ends.map(|end| replace(&mut self.nodes[end as usize].edges, edge)),
                    rule,
                    position: position as u32,
                    weight: UNIT * u64::from(cost) + ties,
                });
                self.work += 1;
            }
        }
        self.work += word.len();
        tick(word.len());
        self.words.push(word);
    }

    /// A recipe for `total`, whose words must be among the seeds. Each term is routed greedily along a
    /// shortest path to the nearest term of the opposite sign, or to zero.
    pub fn route(&self, total: &Polynomial) -> Option<Recipe> {
        let node = |word: &Word| self.by_hash.get(&hash(word)).copied();
        let sources =
            total.terms().iter().map(|(word, scalar)| Some((node(word)?, scalar.clone())));
        let sources: Vec<(NodeId, Coefficient)> = sources.collect::<Option<_>>()?;
        let mut surplus: FxHashMap<NodeId, Coefficient> = sources.iter().cloned().collect();
        let mut recipe = Recipe::new();
        for (source, _) in sources {
            while let Some(own) = surplus.remove(&source).filter(|own| !own.is_zero()) {
                let is_opposite = |other: &Coefficient| {
                    !other.is_zero() && other.is_negative() != own.is_negative()
                };
                let (sink, path) = self.nearest(source, |node| {
                    node == ZERO || surplus.get(&node).is_some_and(is_opposite)
                })?;
                let taken = surplus.get(&sink).filter(|other| other.abs() < own.abs());
                let amount = taken.map_or(own.clone(), |other| -other);
                surplus.entry(sink).and_modify(|other| *other = &*other + &amount);
                surplus.insert(source, &own - &amount);
                recipe.extend(path.into_iter().rev().map(|(edge, is_backwards)| {
                    let rule = self.edges[edge as usize].rule;
                    let (left, right) = self.cofactors(edge);
                    let multiple = Multiple {
                        equation: rule.from.equation,
                        image: rule.from.image,
                        left: left.into(),
                        right: right.into(),
                    };
                    (multiple, signed(amount.clone(), rule.is_negated != is_backwards))
                }));
            }
        }
        Some(recipe)
    }

    /// Dijkstra's algorithm. The path is listed from the sink, with whether each edge is taken backwards.
    fn nearest(
        &self,
        source: NodeId,
        is_sink: impl Fn(NodeId) -> bool,
    ) -> Option<(NodeId, Vec<(EdgeId, bool)>)> {
        let mut reached: FxHashMap<NodeId, (u64, EdgeId)> =
            [(source, (0, NO_EDGE))].into_iter().collect();
        let mut queue = BinaryHeap::from([Reverse((0, source))]);
        let sink = loop {
            let Reverse((distance, node)) = queue.pop()?;
            if distance > reached[&node].0 {
                continue;
            } else if is_sink(node) {
                break node;
            }
            let mut id = self.nodes[node as usize].edges;
            while let Some(edge) = self.edges.get(id as usize) {
                let side = usize::from(edge.ends[1] == node);
                let (other, further) = (edge.ends[1 - side], distance + edge.weight);
                // A word with one edge leads nowhere, unless the path ends there.
                let is_dead_end =
                    side == 0 && edge.next[1] == NO_EDGE && self.nodes[other as usize].edges == id;
                if (!is_dead_end || is_sink(other))
                    && reached.get(&other).is_none_or(|best| further < best.0)
                {
                    reached.insert(other, (further, id));
                    queue.push(Reverse((further, other)));
                }
                id = edge.next[side];
            }
        };
        let (mut path, mut node) = (Vec::new(), sink);
        while node != source {
            let id = reached[&node].1;
            let ends = self.edges[id as usize].ends;
            path.push((id, ends[0] == node));
            node = ends[usize::from(ends[0] == node)];
        }
        Some((sink, path))
    }
}
