//! Proves in Lean what a term multiplies out to, with one lemma of the prelude for each of its symbols.

use itertools::Itertools;
use kernel::proof::Matrix;
use kernel::proof::expand::{Bindings, Expansion, difference};
use kernel::proof::sum::Fuel;
use kernel::statement::{Algebra, Sort, Term};
use num_traits::Signed;

use super::Exportable;
use super::alphabet::{Alphabet, Entries, Shape, as_block, image, multiple, sole_operator};
use super::syntax::{Piece, nested, rows, subtracted};

/// Has Lean's kernel evaluate a check.
pub const CHECK: &str = "(by decide +kernel)";

pub struct Expander<'e, 'a> {
    pub alphabet: &'e mut Alphabet,
    pub at: &'e Bindings<'a>,
}

impl Expander<'_, '_> {
    fn evaluate(&mut self, term: &Term) -> Exportable<Matrix> {
        let (vocabulary, fuel) = (&mut self.alphabet.vocabulary, &mut Fuel::full());
        let value = Expansion { vocabulary, fuel, at: self.at, index: None }.evaluate(term);
        value.map_err(|_| "one of its terms is too large to multiply out".to_owned())
    }

    /// The difference of two terms, and its proof: that of a `Term` if it has one entry, else of a `Block`.
    pub fn difference(&mut self, left: &Term, right: &Term) -> Exportable<(Matrix, String)> {
        let value = difference(&self.evaluate(left)?, &self.evaluate(right)?);
        let proof = match value.entries.len() {
            1 => format!("(Term.sub {} {})", self.plain(left)?, self.plain(right)?),
            _ => format!("(Block.sub {} {})", self.term(left, true)?, self.term(right, true)?),
        };
        Ok((value, proof))
    }

    fn shapes(&self, term: &Term) -> [Shape; 2] {
        let Sort { source, target } = self.at.statement.sort_of(term);
        [source, target].map(|end| Shape::of(end, self.at))
    }

    /// The sort of a term, if it is between plain objects.
    fn plain_sort(&self, term: &Term) -> Option<Sort> {
        match self.shapes(term) {
            [Shape::Plain(source), Shape::Plain(target)] => Some(Sort { source, target }),
            _ => None,
        }
    }

    fn has_sums(&self, term: &Term) -> bool {
        term.any(&|part| self.plain_sort(part).is_none())
    }

    /// The proof of a `Term`, for a term between plain objects that may pass through sums.
    fn plain(&mut self, term: &Term) -> Exportable<String> {
        Ok(match self.has_sums(term) {
            true => format!("(Block.term {})", self.term(term, true)?),
            false => self.term(term, false)?,
        })
    }

    fn term(&mut self, term: &Term, is_block: bool) -> Exportable<String> {
        if is_block
            && let Some(sort) = self.plain_sort(term)
            && (matches!(term, Term::Apply(..)) || !self.has_sums(term))
        {
            return Ok(as_block(&self.term(term, false)?, sort));
        }
        let kind = if is_block { "Block" } else { "Term" };
        Ok(match term {
            Term::Variable(id) => {
                let sort = self.at.statement.variable(*id).sort;
                self.alphabet.value(&Entries::new(self.at.variable(*id), sort, self.at)).proof
            }
            Term::Zero(_) | Term::Identity(_) => {
                let (rule, ends) = if let Term::Zero(_) = term { ("zero", 2) } else { ("one", 1) };
                let ends = &self.shapes(term)[..ends];
                match is_block {
                    true => format!("(Block.{rule} {})", ends.iter().map(Shape::split).join(" ")),
                    false => format!("(Term.{rule} E {})", ends.iter().map(Shape::term).join(" ")),
                }
            }
            Term::Apply(_, arguments) => {
                let operator = sole_operator(&self.evaluate(term)?.entries[0]);
                let (function, values) = self.alphabet.application(operator);
                let mut equal = format!("(Eq.refl f{function})");
                for (value, argument) in values.iter().zip(arguments) {
                    let gap = format!("(Term.sub {} {})", value.proof, self.plain(argument)?);
                    equal = format!("(congr {equal} (Term.equal {gap} {CHECK}))");
                }
                format!("(Term.cast t{operator} {equal})")
            }
            Term::Image(involution, inner) => {
                image(kind, *involution, &self.term(inner, is_block)?)
            }
            Term::Scale(factor, inner) => {
                let proof = multiple(kind, &factor.abs(), self.term(inner, is_block)?);
                if factor.is_negative() { format!("({kind}.neg {proof})") } else { proof }
            }
            Term::Sum(parts) | Term::Product(parts) => {
                let (mut openings, mut rest) = (Vec::new(), self.term(&parts[0], is_block)?);
                for part in &parts[1..] {
                    let (rule, proof) = match (term, subtracted(part)) {
                        (Term::Product(_), _) => ("mul", self.term(part, is_block)?),
                        (_, Some((factor, inner))) => {
                            ("sub", multiple(kind, &factor, self.term(inner, is_block)?))
                        }
                        _ => ("add", self.term(part, is_block)?),
                    };
                    openings.push(format!("({kind}.{rule} "));
                    rest.extend([" ", &proof, ")"]);
                }
                openings.into_iter().rev().chain([rest]).collect()
            }
            Term::Power(base, 1) => self.term(base, is_block)?,
            Term::Power(base, exponent) => {
                format!("({kind}.pow {exponent} {})", self.term(base, is_block)?)
            }
            Term::Block(block) => {
                let rows = rows(self.at.statement, block);
                let mut piece = |Piece { term, parts }: &Piece| {
                    let whole = self.term(term, true)?;
                    Ok(parts.iter().fold(whole, |whole, part| format!("(Block.{part} {whole})")))
                };
                let mut proofs = Vec::new();
                for row in rows {
                    proofs.push(nested(
                        "Block.row",
                        row.iter().map(&mut piece).collect::<Exportable<Vec<_>>>()?,
                    ));
                }
                nested("Block.column", proofs)
            }
            _ => unreachable!("a statement with other terms is not exported"),
        })
    }
}
