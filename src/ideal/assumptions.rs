//! The ideal of the equations that a `.op` file assumes, with their images under
//! the involutions in use.
//!
//! Invariant: every assumption is either among the generators or reported as left out.

use std::collections::HashSet;

use itertools::Itertools;
use kernel::statement::{Formula, Involution, Statement, Term};
use rustc_hash::FxHashMap;

use super::{Coefficients, Error, Ideal, MAX_VARIABLES, Polynomial, read};
use crate::algebra::{Letter, Object, Sort};
use crate::clauses::{expand, with_image};
use crate::print::{Show, entrywise};

pub struct Assumptions {
    pub ideal: Ideal,
    /// Each variable whose `.ms` name differs from the `.op` term that it stands for, with that term.
    pub legend: Vec<(String, String)>,
    /// The assumptions that are not equations between polynomials.
    pub left_out: Vec<String>,
    /// Whether there is more than one object, so that `1` stands for several identities.
    pub sorted: bool,
}

/// The sort of a term after the involution `image`, if any, is applied to it.
fn sort(statement: &Statement, term: &Term, image: Option<Involution>) -> Sort {
    let sort = statement.sort_of(&with_image(term.clone(), image));
    Sort { source: Object(sort.source.0), target: Object(sort.target.0) }
}

/// The text as a name of the `.ms` format that is not yet taken.
fn fresh(text: &str, taken: &mut HashSet<String>) -> String {
    let fits = |c: char| read::name_length(&format!("x{c}")) > 1;
    let stem = text.split(|c| !fits(c)).filter(|part| !part.is_empty()).join("_");
    let stem = if read::name_length(&stem) == 0 { format!("x{stem}") } else { stem };
    let numbered = (2..).map(|number| format!("{stem}_{number}"));
    let name =
        std::iter::once(stem.clone()).chain(numbered).find(|name| taken.insert(name.clone()));
    name.expect("there are infinitely many names")
}

impl Assumptions {
    pub fn new(statement: &Statement) -> Result<Self, Error> {
        // An ideal has no place for scalars that commute with everything, nor for the field that they form.
        let split = entrywise(statement).filter(|_| !statement.has_unit());
        let statement = &split.ok_or(Error::HasScalars)?;
        let involutions = Involution::ALL.into_iter().filter(|&each| statement.structure.has(each));
        let images: Vec<_> = std::iter::once(None).chain(involutions.map(Some)).collect();
        let (mut letters, mut names, mut sorts) = (FxHashMap::default(), Vec::new(), Vec::new());
        let (mut legend, mut taken) = (Vec::new(), HashSet::new());
        for (&involution, &id) in
            itertools::iproduct!(&images, &statement.parameters.variables).take(MAX_VARIABLES + 1)
        {
            let (variable, term) = (statement.variable(id), Term::Variable(id));
            let (suffix, term) = match involution {
                None => ("", term),
                Some(each @ Involution::Adjoint) => ("_adj", Term::Image(each, term.into())),
                Some(each @ Involution::Transpose) => ("_tr", Term::Image(each, term.into())),
                Some(each @ Involution::Conjugate) => ("_conj", Term::Image(each, term.into())),
            };
            let (name, meaning) = (
                fresh(&format!("{}{suffix}", variable.name), &mut taken),
                statement.show_term(&term).to_string(),
            );
            if name != meaning {
                legend.push((name.clone(), meaning));
            }
            letters.insert((id, involution), Letter(names.len() as u16));
            sorts.push(sort(statement, &term, None));
            names.push(name);
        }
        let coefficients = if statement.structure.rationals {
            Coefficients::Rationals
        } else {
            Coefficients::Integers
        };
        let mut ideal = Ideal::new(names, coefficients)?;
        for (variable, sort) in ideal.variables.iter_mut().zip(&sorts) {
            variable.sort = *sort;
        }

        let mut letter = |term: &Term, image| match term {
            Term::Variable(id) => letters.get(&(*id, image)).copied(),
            _ => None,
        };
        let (mut left_out, mut seen) = (Vec::new(), HashSet::new());
        let mut open: Vec<_> =
            statement.hypotheses.iter().rev().map(|each| &each.formula).collect();
        while let Some(formula) = open.pop() {
            let equations = match formula {
                Formula::And(parts) => {
                    open.extend(parts.iter().rev());
                    continue;
                }
                Formula::Defined(_, body)
                    if matches!(
                        **body,
                        Formula::And(_) | Formula::Equal(..) | Formula::Defined(..)
                    ) =>
                {
                    open.push(body);
                    continue;
                }
                Formula::Equal(left, right) => (images.iter().copied())
                    .map(|image| {
                        let difference = &expand(left, image, &mut letter)?
                            - &expand(right, image, &mut letter)?;
                        Some((difference, sort(statement, left, image)))
                    })
                    .collect::<Option<Vec<_>>>(),
                _ => None,
            };
            let Some(equations) = equations else {
                left_out.push(statement.show_formula(formula).to_string());
                continue;
            };
            for (difference, sort) in equations {
                // The larger of `p` and `-p` is the key, so that no generator repeats up to sign.
                if !difference.is_zero()
                    && seen.insert((difference.clone().max(-&difference), sort))
                {
                    let generator = Polynomial(difference);
                    ideal.check(&generator, ideal.domain)?;
                    ideal.generators.push((generator, sort));
                }
            }
        }
        let sorted = !sorts.iter().flat_map(|sort| [sort.source, sort.target]).all_equal();
        Ok(Self { ideal, legend, left_out, sorted })
    }
}
