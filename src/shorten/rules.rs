//! The equations that a search for a shorter recipe may use, indexed by their words.
//!
//! A leaf is found through any of its words. A calculated equation is a short cut that costs as
//! much as its recipe. It is found through its longest words, since lengthening words with it
//! swells the search; only a short rewrite may be used that way too.

use kernel::statement::ObjectId;

use super::ledger::{Context, Ledger};
use super::letters::Image;
use super::recipe::EquationId;
use super::trie::Trie;
use crate::algebra::{Letter, Polynomial, Word};

/// The longest word that a calculated equation may put in the place of a shorter one.
const LONGEST_DETOUR: usize = 3;
/// What each letter of a word adds to its urgency value, so that short words are explored first.
pub const LETTER: i32 = 4;

/// How a search spreads from the words of a recipe. The word with the least urgency value comes next.
#[derive(Clone, Copy)]
pub struct Spread {
    /// What one step through a leaf adds to the urgency value of the word that it reaches.
    pub step: i32,
    /// The largest random amount added to an urgency value. It also breaks ties between edge weights.
    pub noise: u8,
    /// Whether the effort goes to the shortest words of the recipe, rather than to all alike.
    pub prefers_short_seeds: bool,
    /// Whether short cuts may lengthen a word.
    pub lengthens: bool,
}

impl Spread {
    /// What a step of this cost adds to the urgency value. It grows only with the logarithm, since a
    /// costly short cut may be the only way to the short words.
    pub fn distance(self, cost: u32) -> i32 {
        self.step * (1 + cost.ilog2() as i32)
    }
}

/// An index entry: one word of an equation's image under an involution, by which the equation is found.
#[derive(Clone, Copy)]
pub struct Handle {
    pub equation: EquationId,
    pub image: Image,
    pub length: usize,
    /// The object that the word is the identity of. It matters only if the word is empty.
    object: ObjectId,
}

impl Handle {
    /// Whether the word may be matched at a position with this object. Only an empty word can fail to.
    pub fn fits(&self, object: ObjectId) -> bool {
        self.length > 0 || self.object == object
    }
}

/// An equation between two words, or between a word and zero: the handle's word minus `to` is
/// the image of the equation, or its negative.
pub struct Rewrite {
    pub from: Handle,
    /// The word that replaces the handle's word, or `None` for zero.
    pub to: Option<Word>,
    pub to_hash: u64,
    pub is_negated: bool,
    /// Whether it lengthens a word by a calculated equation.
    pub is_detour: bool,
}

/// The cost of using an equation, and the context that its recipe needs.
#[derive(Clone, Copy)]
pub struct Price {
    /// The number of leaves in its recipe.
    pub cost: u32,
    pub context: Context,
}

pub struct Rules {
    pub handles: Trie<Handle>,
    pub rewrites: Trie<Rewrite>,
    /// The price of each equation, or `None` if the search may not use it.
    prices: Vec<Option<Price>>,
}

pub const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

/// The word as a number in base [`BASE`], so that the hash of a product follows from those of its parts.
pub fn hash(word: &[Letter]) -> u64 {
    word.iter().fold(0, |hash, &letter| extend(hash, letter))
}

pub fn extend(hash: u64, letter: Letter) -> u64 {
    let digit = (u64::from(letter.0) + 1).wrapping_mul(0xd6e8_feb8_6659_fd93);
    hash.wrapping_mul(BASE).wrapping_add(digit ^ (digit >> 29))
}

/// Whether the polynomial is `u - v` or `u` for words `u` and `v`, up to sign.
pub fn is_rewrite(polynomial: &Polynomial) -> bool {
    match polynomial.terms() {
        [(_, a)] => a.is_unit_integer(),
        [(_, a), (_, b)] => a.is_unit_integer() && (a + b).is_zero(),
        _ => false,
    }
}

impl Rules {
    /// Indexes the leaves of the ledger, each at cost 1.
    pub fn new(ledger: &Ledger) -> Self {
        let mut this = Self { handles: Trie::new(), rewrites: Trie::new(), prices: Vec::new() };
        for (at, equation) in ledger.equations.iter().enumerate() {
            if ledger.recipes[at].is_none() {
                this.offer(ledger, EquationId(at), Price { cost: 1, context: equation.context });
            }
        }
        this
    }

    /// Adds an equation, or changes its price.
    pub fn offer(&mut self, ledger: &Ledger, equation: EquationId, price: Price) {
        self.prices.resize(ledger.equations.len(), None);
        let terms = ledger.polynomial(equation, Image::NONE).terms();
        let can_write = terms.iter().all(|(word, _)| ledger.letters.can_write(word));
        if !can_write || self.prices[equation.0].replace(price).is_some() {
            return;
        }
        let is_leaf = ledger.recipes[equation.0].is_none();
        let object = ledger.equations[equation.0].sort.source;
        for image in ledger.images(equation) {
            let polynomial = ledger.polynomial(equation, image);
            let terms = polynomial.terms();
            for (at, (word, scalar)) in terms.iter().enumerate() {
                let is_detour = !is_leaf && word.len() < polynomial.degree();
                if is_detour && polynomial.degree() > LONGEST_DETOUR {
                    break;
                }
                let from = Handle { equation, image, length: word.len(), object };
                if !is_detour {
                    self.handles.insert(word, from);
                }
                if is_rewrite(polynomial) {
                    let to = terms.get(1 - at).map(|(other, _)| other.clone());
                    let (to_hash, is_negated) =
                        (to.as_deref().map_or(0, hash), scalar.is_negative());
                    self.rewrites
                        .insert(word, Rewrite { from, to, to_hash, is_negated, is_detour });
                }
            }
        }
    }

    /// The cost of an equation that is on offer and may be used in `context`.
    pub fn cost(&self, equation: EquationId, context: Context) -> Option<u32> {
        let price = (*self.prices.get(equation.0)?)?;
        context.allows(price.context).then_some(price.cost)
    }
}
