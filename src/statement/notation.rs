//! Resolves the notation for blocks, quotients, exponents, and the built-in names such as `tr`.

use num_rational::BigRational;

use super::resolve::Resolver;
use super::scope::{BuiltIn, ObjectExpr, TermExpr, TermKind};
use crate::syntax::tree::{Binding, Comparison, Kind, NodeId, Range};
use crate::syntax::{Fault, Span, marks};

fn number(value: i32, span: Span) -> TermExpr {
    let value = Box::new(BigRational::from_integer(value.into()));
    TermExpr { span, kind: TermKind::Number { value, is_fraction: false } }
}

impl Resolver<'_> {
    pub(super) fn block(
        &mut self,
        written: &[Vec<NodeId>],
        span: Span,
        depth: usize,
    ) -> Result<TermKind, Fault> {
        let tree = self.tree;
        let as_row = |&id: &NodeId| match &tree.node(id).kind {
            Kind::Brackets(rows) if rows.len() == 1 => Some(&rows[0][..]),
            _ => None,
        };
        let rows: Vec<&[NodeId]> = match written {
            [list] if let Some(rows) = list.iter().map(as_row).collect() => rows,
            [list] if list.len() > 1 => return Err(self.bare_row(list, span)),
            _ => written.iter().map(Vec::as_slice).collect(),
        };
        let extent = |row: &[NodeId]| tree.node(row[0]).span.to(tree.node(row[row.len() - 1]).span);
        if let Some(at) = rows.iter().position(|row| row.len() != rows[0].len()) {
            let entries = |row: &[NodeId]| {
                format!("{} {}", row.len(), if row.len() == 1 { "entry" } else { "entries" })
            };
            let message = format!(
                "row {} of this block has {}, but row 1 has {}",
                at + 1,
                entries(rows[at]),
                entries(rows[0])
            );
            let fault = Fault::new(extent(rows[at]), message)
                .label(extent(rows[0]), entries(rows[0]))
                .label(extent(rows[at]), entries(rows[at]));
            return Err(
                fault.help("put commas between the entries, and write `0` for an empty one")
            );
        }
        let mut entries = self.terms(&rows.concat(), depth)?;
        // Brackets around one term only group it.
        Ok(if entries.len() == 1 {
            entries.remove(0).kind
        } else {
            TermKind::Block(rows[0].len(), entries)
        })
    }

    #[cold]
    fn bare_row(&self, entries: &[NodeId], span: Span) -> Fault {
        let text = self.sources.quote(span);
        match entries.len() {
            2 => {
                Fault::new(span, format!("`{text}` could be a row or a commutator")).help(format!(
                    "write `[{text}]` for a block row, or `comm({})` for the commutator",
                    self.sources
                        .quote(self.tree.node(entries[0]).span.to(self.tree.node(entries[1]).span))
                ))
            }
            _ => Fault::new(span, "a single row needs double brackets")
                .help(format!("write `[{text}]`, and end a row with `;`")),
        }
    }

    pub(super) fn quotient(
        &mut self,
        dividend: NodeId,
        divisor: NodeId,
        depth: usize,
    ) -> Result<TermKind, Fault> {
        let parts = [self.term(dividend, depth + 1)?, self.term(divisor, depth + 1)?];
        if let (Kind::Product(_), TermKind::Product(factors)) =
            (&self.tree.node(divisor).kind, &parts[1].kind)
        {
            let quote = |span| self.sources.quote(span);
            let (a, b) = (quote(parts[0].span), quote(factors[0].span));
            let c = quote(factors[1].span.to(factors[factors.len() - 1].span));
            let fault = Fault::new(
                parts[0].span.to(parts[1].span),
                "it is not clear where this divisor ends",
            );
            return Err(fault.help(format!("write `{a} / ({b} {c})` or `({a} / {b}) {c}`")));
        }
        Ok(TermKind::Quotient(Box::new(parts)))
    }

    /// Resolves an exponent or a count. A name in it that nothing binds is a natural number.
    pub(super) fn natural(&mut self, id: NodeId, depth: usize) -> Result<TermExpr, Fault> {
        let node = self.bare(id);
        if let Kind::Name = node.kind
            && self.lookup(node.span).is_none()
            && let Some(advice) = marks::meant(self.sources.text(node.span))
        {
            return Err(Fault::new(node.span, "`^` is not followed by a mark").help(advice));
        }
        let outer = std::mem::replace(&mut self.unbound.in_exponent, true);
        let term = self.term(id, depth + 1);
        self.unbound.in_exponent = outer;
        term
    }

    pub(super) fn built_in(
        &mut self,
        which: BuiltIn,
        name: Span,
        arguments: &[NodeId],
        depth: usize,
    ) -> Result<TermKind, Fault> {
        match (which, arguments) {
            (BuiltIn::Measure(measure), &[of]) => {
                let outer = std::mem::replace(&mut self.unbound.in_exponent, false);
                let of = self.term(of, depth + 1)?;
                self.unbound.in_exponent = outer;
                Ok(TermKind::Measure(measure, Box::new(of)))
            }
            (BuiltIn::Dimension, &[of]) => Ok(TermKind::Dimension(self.dimension(of)?)),
            (BuiltIn::Diagonal, [_, _, ..]) => {
                let size = arguments.len();
                super::limits::check_summands(size, name)?;
                let mut entries: Vec<_> = (0..size * size).map(|_| number(0, name)).collect();
                for (at, entry) in self.terms(arguments, depth)?.into_iter().enumerate() {
                    entries[at * (size + 1)] = entry;
                }
                Ok(TermKind::Block(size, entries))
            }
            (BuiltIn::Diagonal, _) => Err(Fault::new(name, "`diag` takes two or more blocks")
                .help("write `diag(A, B)`; there are no entries by index, so there is no diagonal of a matrix")),
            (BuiltIn::Series, _) => self.series(name, arguments, depth),
            _ => Err(self.wrong_arity(name, 1, arguments.len())),
        }
    }

    /// The object that the argument of `dim` names.
    fn dimension(&mut self, id: NodeId) -> Result<ObjectExpr, Fault> {
        let summands = match &self.bare(id).kind {
            Kind::Sum(summands) => &summands[..],
            _ => &[id],
        };
        let name = |&id: &NodeId| {
            let node = self.bare(id);
            let text = self.sources.name(node.span);
            let is_operator = !self.scope.is_object(&text) && self.lookup(node.span).is_some();
            match node.kind {
                Kind::Name | Kind::Number(_, None) if !is_operator && text != "_" => Ok(node.span),
                _ => Err(Fault::new(node.span, format!("`dim` takes an object, and `{}` is not one", self.sources.quote(node.span)))
                    .help("name the object in a sort, as in `given A: V;`, and write `dim(V)`; for the range of `A` write `rank(A)`")),
            }
        };
        let names = summands.iter().map(name).collect::<Result<Vec<_>, _>>()?;
        self.object(&names)
    }

    fn series(
        &mut self,
        name: Span,
        arguments: &[NodeId],
        depth: usize,
    ) -> Result<TermKind, Fault> {
        if let &[range, summand] = arguments
            && let Kind::Compared(index, rest) = &self.tree.node(range).kind
            && let (Kind::Name, &[(sign @ (Comparison::Less | Comparison::AtMost), bound)]) =
                (&self.tree.node(*index).kind, &rest[..])
        {
            let mut count = self.natural(bound, depth + 1)?;
            if sign == Comparison::AtMost {
                let span = count.span;
                count = TermExpr { span, kind: TermKind::Sum(vec![count, number(1, span)]) };
            }
            let index = Binding { name: self.tree.node(*index).span, range: Range::Natural };
            let (mut index, summand) =
                self.below(&[index], |this| this.term(summand, depth + 1))?;
            return Ok(TermKind::Series(Box::new(index.remove(0)), Box::new([count, summand])));
        }
        Err(Fault::new(name, "`sum` takes a range and a term")
            .help("write `sum(k < n, TERM)` for the sum from `k = 0` to `n - 1`"))
    }
}
