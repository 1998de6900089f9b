//! Expands a block matrix: the entries of a row share their target, and those of a column their source.

use kernel::statement::{Block, Sort, Term};

use super::expand::Expander;
use super::limits;
use super::operand::joined;
use super::scope::{TermExpr, TermKind};
use super::state::{Operand, Values};
use crate::syntax::{Fault, Span};

impl Expander<'_> {
    pub(super) fn block(
        &mut self,
        columns: usize,
        exprs: &[TermExpr],
        span: Span,
        depth: usize,
    ) -> Result<Operand, Fault> {
        let mut entries = self.operands(exprs, depth)?;
        let is_number =
            |at: usize| self.is_constant(&entries[at]) && !mentions_identity(&exprs[at]);
        let kinds: Vec<_> =
            (0..entries.len()).map(|at| (self.is_scalar(&entries[at]), is_number(at))).collect();
        let is_numeric = kinds.iter().all(|&(is_scalar, is_number)| is_scalar || is_number);
        for (entry, (is_scalar, is_number)) in entries.iter_mut().zip(kinds) {
            // A scalar takes the size that is left for it. In a single row or column of them it is 1 by 1.
            if is_scalar && !(is_numeric && (columns == 1 || columns == exprs.len())) {
                self.promote(entry);
            }
            let is_zero = matches!(entry.term, Term::Zero(_));
            if is_numeric || is_scalar || is_number && !is_zero {
                self.state.scalar_entries.extend([entry.sort.source, entry.sort.target]);
            }
        }
        let side = |at: usize| (exprs[at].span, entries[at].sort);
        // The entries that say most come first, so that a clash names two of those.
        let (mut rows, mut sources) = (vec![None; entries.len() / columns], vec![None; columns]);
        let mut order: Vec<usize> = (0..entries.len()).collect();
        order.sort_by_key(|&at| self.is_constant(&entries[at]));
        for at in order {
            for (is_row, number, first) in [
                (true, at / columns, &mut rows[at / columns]),
                (false, at % columns, &mut sources[at % columns]),
            ] {
                let first = *first.get_or_insert(at);
                let end = |at: usize| {
                    if is_row { entries[at].sort.target } else { entries[at].sort.source }
                };
                if let Err(clash) = self.state.inference.unify(end(first), end(at)) {
                    return Err(self.block_clash((is_row, number), side(first), side(at), clash));
                }
            }
        }
        let sources = entries[..columns].iter().map(|entry| entry.sort.source).collect();
        let targets = entries.iter().step_by(columns).map(|entry| entry.sort.target).collect();
        let sort = Sort {
            source: self.state.inference.sum(sources, span),
            target: self.state.inference.sum(targets, span),
        };
        for class in self.state.inference.classes(sort) {
            limits::check_summands(class.summands().len(), span)?;
        }
        self.state.blocks.push(sort);
        let block = joined(entries, sort, |entries| Term::Block(Block { sort, columns, entries }));
        Ok(Operand { extent: block.extent.with(Values::Any), ..block })
    }
}

/// Whether `I` is written in the term. Unlike a number, it is never 1 by 1 by default.
fn mentions_identity(expr: &TermExpr) -> bool {
    match &expr.kind {
        TermKind::Identity(_) => true,
        TermKind::Negative(inner) | TermKind::Power(inner, _) | TermKind::Image(_, inner) => {
            mentions_identity(inner)
        }
        TermKind::Sum(parts) | TermKind::Product(parts) => parts.iter().any(mentions_identity),
        TermKind::Quotient(parts) => mentions_identity(&parts[0]),
        _ => false,
    }
}
