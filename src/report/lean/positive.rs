//! Inequalities between operators. The fact `M >= 0` is that the value `M` is positive.

use itertools::Itertools;
use kernel::proof::expand::Bindings;
use kernel::proof::fact::Content;
use kernel::proof::sum::Sum;
use kernel::proof::{self, Matrix, Square, StepId, number};
use kernel::statement::{Grid, Involution, Sort, Term};

use super::Exportable;
use super::alphabet::{Entries, Shape, Value, image};
use super::expansion::{CHECK, Expander};
use super::prelude::Feature;
use super::proof::{CHECKED, Translator};
use super::syntax::nested;

impl Translator<'_, '_, '_> {
    /// A proof that `left ≥ right` is equivalent to the kernel's fact for it.
    pub(super) fn inequality(
        &mut self,
        left: &Term,
        right: &Term,
        at: &Bindings,
    ) -> Exportable<String> {
        let object = at.statement.sort_of(left).source;
        if Shape::of(object, at) != Shape::flat(&at.object(object)) {
            return Err("its proof has an inequality on a sum of sums".to_owned());
        }
        let (gap, proof) = Expander { alphabet: &mut self.alphabet, at }.difference(left, right)?;
        let value = self.alphabet.value(&Entries::flat(&gap));
        let kind = if gap.entries.len() == 1 { "Term" } else { "Block" };
        let equal = self.equal(&gap, &format!("({kind}.sub {proof} {})", value.proof), &[]);
        Ok(format!("(same_sign {equal})"))
    }

    /// Proves two terms of the sort of `like` equal. `difference` is the proof for their difference,
    /// whose entries are the `equations`, or zero if there are none.
    fn equal(&mut self, like: &Matrix, difference: &str, equations: &[StepId]) -> String {
        let mut gap = like.map(|_| Sum::default());
        let mut proofs = vec!["Value.zero".to_owned(); gap.entries.len()];
        for ((entry, proof), &id) in gap.entries.iter_mut().zip(&mut proofs).zip(equations) {
            let Content::Equation(sum, _) = &self.fact_of(id).content else {
                unreachable!("{CHECKED}")
            };
            (*entry, *proof) = (Sum::clone(sum), self.cite(id));
        }
        proofs.extend((proofs.len() > 1).then(|| "True.intro".to_owned()));
        format!("(Iff.mpr {} {})", self.vanishing(&gap, difference), nested("And.intro", proofs))
    }

    fn matrix(&self, ((source, target), entries): &proof::Entries) -> Matrix {
        let vocabulary = &self.alphabet.vocabulary;
        let [columns, rows] = [source, target].map(|end| vocabulary.summands(end).expect(CHECKED));
        let shape = Grid { rows, columns, entries: Vec::<Sort>::new() };
        let values = shape.sorts().zip(entries).map(|(sort, one)| vocabulary.argument(one, sort));
        Grid {
            entries: values.try_collect().expect(CHECKED),
            rows: shape.rows,
            columns: shape.columns,
        }
    }

    fn positive_value(&self, id: StepId) -> Matrix {
        let Content::Positive(matrix) = &self.fact_of(id).content else {
            unreachable!("{CHECKED}")
        };
        Matrix::clone(matrix)
    }

    /// The proof of a step that writes an operator as a sum of squares.
    pub(super) fn positive(
        &mut self,
        id: StepId,
        squares: &[Square],
        equations: &[StepId],
    ) -> String {
        let claim = self.positive_value(id);
        let factors = squares
            .iter()
            .map(|square| square.2.as_ref().map(|factor| self.matrix(factor)))
            .collect_vec();
        let has_sums = factors.iter().flatten().chain([&claim]).any(|one| one.entries.len() > 1);
        self.features
            .extend(Feature::POSITIVITY.into_iter().chain(has_sums.then_some(Feature::DirectSums)));
        let kind = if has_sums { "Block" } else { "Term" };
        let value = |this: &mut Self, matrix: &Matrix| match has_sums {
            true => this.alphabet.block(&Entries::flat(matrix)),
            false => this.alphabet.value(&Entries::flat(matrix)),
        };

        // For each summand, the proof that it is positive and the proof of what it multiplies out to.
        let (mut signs, mut summands) = (Vec::new(), Vec::new());
        for ((weight, premise, _), factor) in squares.iter().zip(&factors) {
            let (mut sign, mut summand) = match *premise {
                Some(premise) => {
                    (self.cite(premise), value(self, &self.positive_value(premise)).proof)
                }
                None => {
                    let shape = Shape::flat(&factor.as_ref().unwrap_or(&claim).rows);
                    let object =
                        if has_sums { shape.split() } else { format!("E {}", shape.term()) };
                    (format!("(Positivity.one {})", shape.term()), format!("({kind}.one {object})"))
                }
            };
            if let Some(factor) = factor {
                let Value { term, proof } = value(self, factor);
                let adjoint = image(kind, Involution::Adjoint, &proof);
                sign = format!("(Positivity.congruent {term} {sign})");
                summand = format!("({kind}.mul ({kind}.mul {adjoint} {summand}) {proof})");
            }
            let weight = format!("({} : Rat)", number(weight).expect(CHECKED));
            signs.push(format!("(Positivity.smul {weight} {CHECK} {sign})"));
            summands.push(format!("({kind}.fraction {weight} {summand})"));
        }
        let shape = Shape::flat(&claim.rows);
        signs.push(format!("(Positivity.zero {})", shape.term()));
        summands.push(match has_sums {
            true => format!("(Block.zero {0} {0})", shape.split()),
            false => format!("(Term.zero E {0} {0})", shape.term()),
        });

        let total = nested(&format!("{kind}.add"), summands);
        let mut difference = format!("({kind}.sub {} {total})", value(self, &claim).proof);
        if has_sums && claim.entries.len() == 1 {
            difference = format!("(Block.term {difference})");
        }
        let equal = self.equal(&claim, &difference, equations);
        format!("Iff.mpr (same_sign {equal}) {}", nested("Positivity.add", signs))
    }
}
