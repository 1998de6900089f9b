//! Turns a cofactor identity into a chain of equalities.
//!
//! Subtracting the summands from the left side, one by one and in any order, ends at the right
//! side. The chain reads well if each summand rewrites a term that is there, so we work inwards
//! from both ends and always take the rewrite that leaves the fewest terms.
//!
//! Invariant: each line differs from the one before by exactly one summand, in the checker's
//! own arithmetic.

use kernel::proof::sum::Sum;

use super::page::Link;
use crate::print::Math;

/// How many of the remaining summands are tried for each line.
const WINDOW: usize = 300;

pub struct Chain {
    /// The lines after the first, each with the position of the summand that leads to it.
    pub lines: Vec<(Sum, usize)>,
    /// Whether every summand rewrites a term of the line before or after it.
    pub only_rewrites: bool,
}

/// A chain from `left` to `right`, if `left - right` is the sum of the `summands`.
pub fn chain(left: &Sum, right: &Sum, summands: &[Sum]) -> Option<Chain> {
    let negated: Vec<Sum> = summands.iter().map(|s| Sum::default().minus(s)).collect();
    let mut remaining: Vec<usize> = (0..summands.len()).rev().collect();
    let (mut front, mut back) = (left.clone(), right.clone());
    let (mut lines, mut last_lines) = (Vec::new(), Vec::new());
    let mut only_rewrites = true;
    while !remaining.is_empty() {
        let forwards = best(&front, summands, &remaining);
        let backwards = || best(&back, &negated, &remaining);
        match forwards.ok_or_else(backwards) {
            Err(Some(position)) => {
                let summand = remaining.remove(position);
                let before = back.minus(&negated[summand]);
                last_lines.push((std::mem::replace(&mut back, before), summand));
            }
            found => {
                only_rewrites &= found.is_ok();
                let summand = remaining.remove(found.unwrap_or(remaining.len() - 1));
                front = front.minus(&summands[summand]);
                lines.push((front.clone(), summand));
            }
        }
    }
    lines.extend(last_lines.into_iter().rev());
    (front == back).then_some(Chain { lines, only_rewrites })
}

/// The links from a side as it is written, through its multiplied form and the lines, to the other side
/// as it is written. A form that reads the same is not repeated.
pub fn links(
    start: &Math,
    multiplied: Math,
    lines: impl Iterator<Item = Link>,
    end: Math,
) -> Vec<Link> {
    let restated = |term| Link { sign: "=", term, by: None };
    let mut links: Vec<Link> = std::iter::once(restated(multiplied)).chain(lines).collect();
    if links.last().is_some_and(|last| last.term.to_string() != end.to_string()) {
        links.push(restated(end));
    }
    if links[0].term.to_string() == start.to_string() && links.len() > 1 {
        links.remove(0);
    }
    links
}

/// The position in `remaining` of the summand that rewrites `line` to the fewest terms.
fn best(line: &Sum, summands: &[Sum], remaining: &[usize]) -> Option<usize> {
    let candidates = remaining.iter().enumerate().rev().take(WINDOW);
    let scored = candidates.filter_map(|(position, &summand)| {
        let (mut growth, mut touches) = (0_isize, false);
        for (word, scalar) in summands[summand].terms() {
            let present = line.coefficient(word);
            touches |= present.is_some();
            growth += present.map_or(1, |present| -isize::from(present == scalar));
        }
        touches.then_some((growth, position))
    });
    scored.min_by_key(|&(growth, _)| growth).map(|(_, position)| position)
}
