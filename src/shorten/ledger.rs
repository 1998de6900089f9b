//! The equations of a proof and the recipes of those that are calculated, apart from its logic.
//!
//! An equation without a recipe is a *leaf*: a hypothesis, an instance, a supposition, or what the
//! logic concludes. A calculated equation that the logic uses is a *claim*. Recipes may be changed
//! freely, as long as a claim keeps to leaves that it [`Context::allows`].
//!
//! Invariant: an equation that repeats an earlier one, up to sign and involution, is in no recipe.

use kernel::proof::fact::Content;
use kernel::proof::{Proof, Step, StepId, Verified};
use kernel::statement::{Sort, Structure};
use rustc_hash::FxHashMap;

use super::letters::{Image, Letters};
use super::prune::prune;
use super::recipe::{EquationId, Multiple, Recipe, Summand, collect};
use crate::algebra::{Coefficient, Polynomial};
use crate::steps::is_calculation;

/// Where in the proof an equation stands.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    /// The last step of the original proof that the equation may depend on.
    pub step: StepId,
    /// A bit for each open supposition. The 128th supposition and all later ones share the top bit.
    pub suppositions: u128,
}

impl Context {
    /// The shared top bit. It does not say which supposition is open, so `allows` always refuses it.
    const UNTOLD: u128 = 1 << (u128::BITS - 1);
    pub const EVERYWHERE: Self = Self { step: StepId(0), suppositions: 0 };

    /// Whether an equation with the context `other` can be used here, with no cycle or new supposition.
    pub fn allows(self, other: Self) -> bool {
        other.step <= self.step && other.suppositions & (!self.suppositions | Self::UNTOLD) == 0
    }

    pub fn join(self, other: Self) -> Self {
        Self {
            step: self.step.max(other.step),
            suppositions: self.suppositions | other.suppositions,
        }
    }
}

#[derive(Clone)]
pub struct Equation {
    /// The equation's polynomial under each involution of [`Letters::images`].
    polynomials: Vec<(Image, Polynomial)>,
    /// For each involution, the first with the same polynomial up to sign, and whether it is negated.
    firsts: Vec<(Image, bool)>,
    pub sort: Sort,
    pub context: Context,
}

#[derive(Clone)]
pub struct Ledger<'a> {
    pub letters: Letters<'a>,
    pub equations: Vec<Equation>,
    /// The recipe of each equation, or `None` for a leaf.
    pub recipes: Vec<Option<Recipe>>,
    /// Each claim, with the step of the original proof that states it.
    pub claims: Vec<(EquationId, StepId)>,
    steps: &'a [Step],
}

/// A step's equation as the image of a ledger equation under an involution, negated if the flag is set.
type Meaning = (EquationId, Image, bool);

/// The polynomial scaled by 1 or -1 to have a positive first term, and whether it was negated.
fn positive(polynomial: &Polynomial) -> (Polynomial, bool) {
    match polynomial.terms().first() {
        Some((_, scalar)) if scalar.is_negative() => (-polynomial, true),
        _ => (polynomial.clone(), false),
    }
}

pub fn signed(scalar: Coefficient, negated: bool) -> Coefficient {
    if negated { -&scalar } else { scalar }
}

impl<'a> Ledger<'a> {
    /// `None` if the proof has too many operators.
    pub fn new(steps: &'a [Step], verified: &'a Verified, structure: Structure) -> Option<Self> {
        let mut this = Self {
            letters: Letters::new(verified.vocabulary(), structure)?,
            equations: Vec::new(),
            recipes: Vec::new(),
            claims: Vec::new(),
            steps,
        };
        let mut is_claim = vec![false; steps.len()];
        for step in steps.iter().filter(|step| !is_calculation(step)) {
            for premise in step.premises() {
                is_claim[premise] = is_calculation(&steps[premise]);
            }
        }
        let mut bits: FxHashMap<StepId, u128> = FxHashMap::default();
        // `meanings` maps steps to ledger equations. `known` finds repeats up to sign and involution.
        let mut meanings: Vec<Option<Meaning>> = vec![None; steps.len()];
        let mut known: FxHashMap<(Polynomial, Sort), Vec<Meaning>> = FxHashMap::default();
        for (at, (step, line)) in StepId::all().zip(steps.iter().zip(verified.lines())) {
            if matches!(
                step,
                Step::Suppose { .. } | Step::SupposeMember { .. } | Step::Claim { .. }
            ) {
                bits.insert(at, 1 << bits.len().min(u128::BITS as usize - 1));
            }
            let (Content::Equation(sum, sort), true) = (&line.fact.content, line.fact.holds) else {
                continue;
            };
            let suppositions = line.open.iter().fold(0, |all, open| all | bits[open]);
            let context = Context { step: at, suppositions };
            let polynomial = this.letters.polynomial(sum)?;
            let (key, negated) = positive(&polynomial);
            let mut earlier = known.get(&(key, *sort)).into_iter().flatten();
            let same = earlier.find(|(id, ..)| context.allows(this.equations[id.0].context));
            meanings[at] = same.map(|&(id, image, own)| (id, image, own != negated));
            if meanings[at].is_some() && !is_claim[at] {
                continue;
            }
            let summand = |(id, image, negated): Meaning, scalar| {
                (Multiple::plain(id, image), signed(scalar, negated))
            };
            let recipe = match (step, meanings[at]) {
                (_, Some(same)) => Some(vec![summand(same, Coefficient::ONE)]),
                (Step::Image { of, involution }, _) => {
                    let (id, image, negated) = meanings[*of]?;
                    let image = image.then(Image::new(Some(*involution)));
                    Some(vec![summand((id, image, negated), Coefficient::ONE)])
                }
                (Step::Cofactors { summands, .. }, _) => {
                    let summands = summands.iter().map(|(scalar, left, premise, right)| {
                        let (multiple, scalar) = summand(meanings[*premise]?, scalar.parse().ok()?);
                        let (left, right) = (this.letters.read(left)?, this.letters.read(right)?);
                        Some((Multiple { left, right, ..multiple }, scalar))
                    });
                    Some(this.tidy(summands.collect::<Option<Recipe>>()?))
                }
                _ => None,
            };
            let id = this.add(&polynomial, *sort, context, recipe);
            this.claims.extend(is_claim[at].then_some((id, at)));
            if meanings[at].is_none() {
                meanings[at] = Some((id, Image::NONE, false));
                for (image, polynomial) in &this.equations[id.0].polynomials {
                    let (key, negated) = positive(polynomial);
                    known.entry((key, image.sort(*sort))).or_default().push((id, *image, negated));
                }
            }
        }
        Some(this)
    }

    pub fn add(
        &mut self,
        polynomial: &Polynomial,
        sort: Sort,
        context: Context,
        recipe: Option<Recipe>,
    ) -> EquationId {
        let images = self.letters.images.iter();
        let polynomials: Vec<_> =
            images.map(|&image| (image, image.polynomial(polynomial))).collect();
        let first = |(image, own): &(Image, Polynomial)| {
            let earlier = polynomials.iter().take_while(|(other, _)| other != image);
            let mut earlier = earlier.filter(|(other, _)| other.sort(sort) == image.sort(sort));
            let same = earlier.find(|(_, theirs)| theirs == own || -theirs == *own);
            same.map_or((*image, false), |(other, theirs)| (*other, theirs != own))
        };
        let firsts = polynomials.iter().map(first).collect();
        self.equations.push(Equation { polynomials, firsts, sort, context });
        self.recipes.push(recipe);
        EquationId(self.equations.len() - 1)
    }

    fn position(&self, image: Image) -> usize {
        let position = self.letters.images.iter().position(|&own| own == image);
        position.expect("a checked proof uses only what is switched on")
    }

    pub fn polynomial(&self, equation: EquationId, image: Image) -> &Polynomial {
        &self.equations[equation.0].polynomials[self.position(image)].1
    }

    /// The involutions that give distinct images of an equation, up to sign.
    pub fn images(&self, equation: EquationId) -> impl Iterator<Item = Image> {
        let firsts = self.letters.images.iter().zip(&self.equations[equation.0].firsts);
        firsts.filter(|(image, (first, _))| *image == first).map(|(image, _)| *image)
    }

    /// The same summand, written with the first involution that gives its polynomial up to sign.
    pub fn canonical(&self, (multiple, scalar): Summand) -> Summand {
        let (image, negated) =
            self.equations[multiple.equation.0].firsts[self.position(multiple.image)];
        (Multiple { image, ..multiple }, signed(scalar, negated))
    }

    pub fn tidy(&self, summands: impl IntoIterator<Item = Summand>) -> Recipe {
        collect(summands.into_iter().map(|summand| self.canonical(summand)))
    }

    pub fn total<'s>(&self, summands: impl IntoIterator<Item = &'s Summand>) -> Polynomial {
        Polynomial::from_terms(summands.into_iter().flat_map(|(multiple, scalar)| {
            let terms = self.polynomial(multiple.equation, multiple.image).terms().iter();
            terms.map(move |(word, own)| {
                (crate::algebra::concatenate(&multiple.left, word, &multiple.right), scalar * own)
            })
        }))
    }

    /// The calculated equations that the claims rest on, each after those in its recipe.
    pub fn needed(&self) -> Vec<EquationId> {
        let (mut order, mut is_seen) = (Vec::new(), vec![false; self.equations.len()]);
        let mut pending: Vec<_> = self.claims.iter().rev().map(|&(id, _)| (id, false)).collect();
        while let Some((id, is_ready)) = pending.pop() {
            if is_ready {
                order.push(id);
            } else if let Some(recipe) = &self.recipes[id.0]
                && !std::mem::replace(&mut is_seen[id.0], true)
            {
                pending.push((id, true));
                pending.extend(recipe.iter().map(|(multiple, _)| (multiple.equation, false)));
            }
        }
        order
    }

    /// The number of summands in the proof.
    pub fn size(&self) -> usize {
        self.needed().iter().flat_map(|id| &self.recipes[id.0]).map(Vec::len).sum()
    }

    /// Rebuilds the proof from the original logical steps and the ledger's recipes.
    pub fn to_proof(&self) -> Proof {
        // A placeholder keeps the step numbers valid. Nothing refers to it, so `prune` drops it.
        let blank = || Step::Denial {};
        let copy = |step: &Step| {
            if is_calculation(step) { blank() } else { step.clone() }
        };
        let mut steps: Vec<Step> = self.steps.iter().map(copy).collect();
        let mut written: FxHashMap<(EquationId, Image), StepId> = FxHashMap::default();
        for id in self.needed() {
            let mut step_of = |multiple: &Multiple| {
                let leaf = self.equations[multiple.equation.0].context.step;
                let of = *written.get(&(multiple.equation, Image::NONE)).unwrap_or(&leaf);
                let Some(involution) = multiple.image.involution() else {
                    return of;
                };
                *written.entry((multiple.equation, multiple.image)).or_insert_with(|| {
                    steps.push(Step::Image { of, involution });
                    StepId(steps.len() - 1)
                })
            };
            let write = |word| self.letters.write(word);
            let recipe = self.recipes[id.0].iter().flatten();
            let summands = recipe.map(|(m, scalar)| {
                (scalar.to_string(), write(&m.left), step_of(m), write(&m.right))
            });
            let step = Step::Cofactors {
                sort: self.letters.write_sort(self.equations[id.0].sort),
                claim: self.letters.write_polynomial(self.polynomial(id, Image::NONE)),
                summands: summands.collect(),
            };
            written.insert((id, Image::NONE), StepId(steps.len()));
            steps.push(step);
        }
        // The logic accepts an equation with either sign, so a claim that restates one is bypassed.
        let direct = |step: StepId| match &steps[step] {
            Step::Cofactors { summands, .. } => match &summands[..] {
                [(scalar, left, premise, right)]
                    if matches!(&**scalar, "1" | "-1") && left.is_empty() && right.is_empty() =>
                {
                    *premise
                }
                _ => step,
            },
            _ => step,
        };
        let claims =
            self.claims.iter().map(|&(id, step)| (step, direct(written[&(id, Image::NONE)])));
        let claims: FxHashMap<StepId, StepId> = claims.collect();
        for step in &mut steps[..self.steps.len()] {
            let old = std::mem::replace(step, blank());
            *step = old.map(|premise| *claims.get(&premise).unwrap_or(&premise));
        }
        prune(steps, StepId(self.steps.len() - 1))
    }
}
