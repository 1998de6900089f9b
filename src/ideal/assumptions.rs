//! The ideal of the equations that a `.op` file assumes, with their images under
//! the involutions in use.
//!
//! Invariant: every assumption is either among the generators or reported as left out.

use std::collections::HashSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Coefficients, Error, Ideal, MAX_VARIABLES, Polynomial, read};
use crate::algebra::{self, Coefficient, Letter, Object, Sort};
use crate::statement::{self, Formula, Involution, Statement, Term, VariableId};

pub struct Assumptions {
    pub ideal: Ideal,
    /// The variables whose names differ from what they stand for, with that.
    pub legend: Vec<(String, String)>,
    /// The assumptions that are not equations between polynomials.
    pub left_out: Vec<String>,
    /// Whether there is more than one object, so that `1` stands for several identities.
    pub sorted: bool,
}

/// An involution or the identity. They compose by exclusive or, and the low bit reverses products.
type Image = u8;

fn bits(involution: Involution) -> Image {
    match involution {
        Involution::Adjoint => 1,
        Involution::Conjugate => 2,
        Involution::Transpose => 3,
    }
}

fn sort(sort: statement::Sort, image: Image) -> Sort {
    let (source, target) = (Object(sort.source.0), Object(sort.target.0));
    match image & 1 {
        0 => Sort { source, target },
        _ => Sort {
            source: target,
            target: source,
        },
    }
}

/// The text as a name of the `.ms` format that is not yet taken.
fn fresh(text: &str, taken: &mut HashSet<String>) -> String {
    let fits = |c: char| read::name_length(&format!("x{c}")) > 1;
    let stem = text
        .split(|c| !fits(c))
        .filter(|part| !part.is_empty())
        .join("_");
    let stem = if read::name_length(&stem) == 0 {
        format!("x{stem}")
    } else {
        stem
    };
    let numbered = (2..).map(|number| format!("{stem}_{number}"));
    let name = std::iter::once(stem.clone())
        .chain(numbered)
        .find(|name| taken.insert(name.clone()));
    name.expect("there are infinitely many names")
}

impl Assumptions {
    pub fn new(statement: &Statement) -> Result<Self, Error> {
        let involutions = Involution::ALL
            .into_iter()
            .filter(|&each| statement.structure.has(each));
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
                statement.show_term(&term),
            );
            if name != meaning {
                legend.push((name.clone(), meaning));
            }
            let image = involution.map_or(0, bits);
            letters.insert((id, image), Letter(names.len() as u16));
            sorts.push(sort(variable.sort, image));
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

        let (mut left_out, mut seen) = (Vec::new(), HashSet::new());
        let mut open: Vec<_> = statement
            .hypotheses
            .iter()
            .rev()
            .map(|each| &each.formula)
            .collect();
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
                Formula::Equal(left, right) => {
                    (images.iter().map(|involution| involution.map_or(0, bits)))
                        .map(|image| {
                            let difference =
                                &expand(left, image, &letters)? - &expand(right, image, &letters)?;
                            Some((difference, sort(statement.sort_of(left), image)))
                        })
                        .collect::<Option<Vec<_>>>()
                }
                _ => None,
            };
            let Some(equations) = equations else {
                left_out.push(statement.show_formula(formula));
                continue;
            };
            for (difference, sort) in equations {
                if !difference.is_zero()
                    && seen.insert((difference.clone().max(-&difference), sort))
                {
                    let generator = Polynomial(difference);
                    ideal.check(&generator, ideal.domain)?;
                    ideal.generators.push((generator, sort));
                }
            }
        }
        let sorted = !sorts
            .iter()
            .flat_map(|sort| [sort.source, sort.target])
            .all_equal();
        Ok(Self {
            ideal,
            legend,
            left_out,
            sorted,
        })
    }
}

/// The image of a term multiplied out, unless it applies a function. The reader has
/// bounded its depth and its size.
fn expand(
    term: &Term,
    image: Image,
    letters: &FxHashMap<(VariableId, Image), Letter>,
) -> Option<algebra::Polynomial> {
    use algebra::Polynomial;
    let all = |terms: &[Term]| {
        terms
            .iter()
            .map(|term| expand(term, image, letters))
            .collect::<Option<Vec<_>>>()
    };
    Some(match term {
        Term::Variable(id) => Polynomial::letter(*letters.get(&(*id, image))?),
        Term::Zero(_) => Polynomial::zero(),
        Term::Identity(_) => Polynomial::one(),
        Term::Apply(..) => return None,
        Term::Image(involution, inner) => expand(inner, image ^ bits(*involution), letters)?,
        Term::Scale(scalar, inner) => {
            expand(inner, image, letters)?.scaled(&scalar.to_string().parse::<Coefficient>().ok()?)
        }
        Term::Sum(summands) => all(summands)?.into_iter().tree_reduce(|a, b| &a + &b)?,
        Term::Product(factors) => {
            let product =
                |a: Polynomial, b: Polynomial| if image & 1 == 0 { &a * &b } else { &b * &a };
            all(factors)?.into_iter().tree_reduce(product)?
        }
        Term::Power(base, exponent) => {
            let base = expand(base, image, letters)?;
            (0..exponent.ilog2())
                .rev()
                .fold(base.clone(), |power, bit| {
                    let square = &power * &power;
                    if exponent >> bit & 1 == 1 {
                        &square * &base
                    } else {
                        square
                    }
                })
        }
    })
}
