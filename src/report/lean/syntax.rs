//! How Lean's terms for a statement are built, where that differs from the kernel's.
//!
//! A statement is printed by `notation`, and multiplied out by `expansion`. Lean compares the two
//! symbol by symbol, so both take these choices from here.

use itertools::Itertools;
use kernel::statement::{Block, Formula, ObjectId, Sort, Statement, Term};
use num_rational::BigRational;
use num_traits::Signed as _;

/// Whether the prelude can express the statement: it has no scalars, vectors or natural numbers.
pub fn is_supported(statement: &Statement) -> bool {
    let is_other = |term: &Term| !is_supported_term(statement, term);
    let has_other_argument = |formula: &Formula| matches!(formula, Formula::Defined(call, _) if call.arguments.iter().any(is_other));
    !statement.structure.scalars
        && !statement.variables.iter().any(|variable| has_unit(statement, variable.sort))
        && !statement.formulas().any(|one| one.any_side(&is_other) || one.any(&has_other_argument))
}

pub fn is_supported_term(statement: &Statement, term: &Term) -> bool {
    !term.any(&|part| match part {
        Term::Block(_) => false,
        _ => part.is_extended() || has_unit(statement, statement.sort_of(part)),
    })
}

fn has_unit(statement: &Statement, sort: Sort) -> bool {
    [sort.source, sort.target].iter().any(|&end| statement.summands(end).contains(&ObjectId::UNIT))
}

/// The size of the factor and the term, if a summand that is not the first is written with a minus.
pub fn subtracted(summand: &Term) -> Option<(BigRational, &Term)> {
    match summand {
        Term::Scale(factor, inner) if factor.is_negative() => Some((-factor, inner)),
        _ => None,
    }
}

/// An entry of a block, or a part of one: `parts` names the functions to apply, the first innermost.
pub struct Piece<'t> {
    pub term: &'t Term,
    pub parts: Vec<&'static str>,
}

/// The rows of a block. In Lean a sum of three is `U ⊞ (V ⊞ W)`, so only the last row and column may
/// span several summands, and any other entry that does is cut up.
pub fn rows<'t>(statement: &Statement, block: &'t Block) -> Vec<Vec<Piece<'t>>> {
    let cuts = |object, is_last, [first, rest]: [&'static str; 2]| {
        let count = if is_last { 1 } else { statement.summands(object).len() };
        let cut =
            move |at| [vec![rest; at], Vec::from_iter((at + 1 < count).then_some(first))].concat();
        (0..count).map(cut)
    };
    let (mut rows, bands) = (Vec::new(), block.entries.len() / block.columns);
    for (row, band) in block.entries.chunks(block.columns).enumerate() {
        for down in cuts(statement.sort_of(&band[0]).target, row + 1 == bands, ["top", "bottom"]) {
            let pieces = band.iter().enumerate().flat_map(|(column, term)| {
                let is_last = column + 1 == block.columns;
                let across = cuts(statement.sort_of(term).source, is_last, ["left", "right"]);
                across
                    .map(|across| Piece { term, parts: [&down[..], &across].concat() })
                    .collect_vec()
            });
            rows.push(pieces.collect());
        }
    }
    rows
}

/// `(join a (join b c))`, or the only part.
pub fn nested(join: &str, parts: impl IntoIterator<Item = String>) -> String {
    let mut parts = parts.into_iter().collect_vec();
    let last = parts.pop().expect("there is a part");
    let opened: String = parts.iter().map(|part| format!("({join} {part} ")).collect();
    opened + &last + &")".repeat(parts.len())
}

/// The proof of part `index` of a nested pair of `count` parts, from the proof of the whole.
pub fn projected([first, rest]: [&str; 2], index: usize, count: usize, whole: &str) -> String {
    let tail = format!("({rest} ").repeat(index) + whole + &")".repeat(index);
    if index + 1 == count { tail } else { format!("({first} {tail})") }
}

/// The parts of a conjunction, for [`projected`].
pub const CONJUNCT: [&str; 2] = ["And.left", "And.right"];

/// The formula that a use of a definition stands for.
pub fn unfolded(formula: &Formula) -> &Formula {
    match formula {
        Formula::Defined(_, body) => unfolded(body),
        _ => formula,
    }
}
