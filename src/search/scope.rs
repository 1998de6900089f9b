//! The values of bound variables, and terms evaluated to polynomials under them.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::alphabet::capped_sum;
use super::context::{Application, Context, Equation};
use super::script::{Entry, EntryId, Script, Symbol};
use super::technique::Techniques;
use crate::algebra::{Coefficient, Object, Polynomial, Sort};
use crate::certificate::shape::Signed;
use crate::clauses::{Class, ClassSort, Sorts};
use crate::statement::{self, Binder, FunctionId, ObjectId, Statement, Term, VariableId};

/// A product that would write more terms than this is not worth having.
const LARGEST_PRODUCT: usize = 1_000_000;

#[derive(Debug, Default)]
pub struct Scope {
    pub outer: Option<Arc<Scope>>,
    pub objects: FxHashMap<Class, Object>,
    pub values: FxHashMap<VariableId, Polynomial>,
}

impl Scope {
    pub fn inside(outer: &Arc<Scope>) -> Self {
        Self {
            outer: Some(Arc::clone(outer)),
            ..Self::default()
        }
    }

    fn levels(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |scope| scope.outer.as_deref())
    }

    pub fn object(&self, class: Class) -> Option<Object> {
        self.levels()
            .find_map(|scope| scope.objects.get(&class).copied())
    }

    pub fn value(&self, id: VariableId) -> Option<&Polynomial> {
        self.levels().find_map(|scope| scope.values.get(&id))
    }

    pub fn sort(&self, sort: ClassSort) -> Option<Sort> {
        Some(Sort {
            source: self.object(sort.source)?,
            target: self.object(sort.target)?,
        })
    }
}

/// A formula that an entry of the script states.
#[derive(Clone)]
pub struct Fact<'a> {
    pub entry: EntryId,
    pub formula: Signed<'a>,
    pub scope: Arc<Scope>,
    /// Whether it comes from the denial of what is to be proved.
    pub is_goal: bool,
    /// The size of the instances that it was derived through.
    pub size: u32,
}

impl<'a> Fact<'a> {
    /// A part of this formula, which `entry` states.
    pub fn inner(&self, entry: EntryId, formula: Signed<'a>) -> Self {
        Self {
            entry,
            formula,
            ..self.clone()
        }
    }
}

/// What all branches of one search share.
pub struct Desk<'a> {
    pub statement: &'a Statement,
    pub sorts: Sorts<'a>,
    pub script: Script,
    pub techniques: Techniques,
    /// The symbols of the statement's free objects.
    pub bases: FxHashMap<ObjectId, Symbol>,
}

/// What to do about the value of a function that has no letter yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NewValues {
    Create,
    Refuse,
}

pub fn product(context: &mut Context, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
    let terms = a.terms().len() * b.terms().len();
    let work = 5 + terms.min(LARGEST_PRODUCT) * (8 + (a.degree() + b.degree()) / 2);
    let left = context.ceiling.saturating_sub(context.work());
    context.charge(work.min(left.try_into().unwrap_or(usize::MAX)));
    (terms <= LARGEST_PRODUCT && !context.is_overdrawn()).then(|| a * b)
}

fn power(context: &mut Context, base: &Polynomial, exponent: u32) -> Option<Polynomial> {
    if exponent <= 1 {
        return Some(base.clone());
    }
    let half = power(context, base, exponent / 2)?;
    let square = product(context, &half, &half)?;
    match exponent % 2 {
        0 => Some(square),
        _ => product(context, &square, base),
    }
}

impl Desk<'_> {
    pub fn variable_sort(&self, id: VariableId, scope: &Scope) -> Sort {
        let sort = self.sorts.variable(id).and_then(|sort| scope.sort(sort));
        sort.expect("the objects of a variable are bound before it")
    }

    /// A sort between parameters, in a search that keeps the sorts as given.
    pub fn given_sort(&self, sort: statement::Sort, scope: &Scope) -> Sort {
        scope
            .sort(self.sorts.given(sort))
            .expect("every parameter has an object")
    }

    /// The objects that `class` may stand for.
    pub fn choices(&self, class: Class, context: &Context) -> Vec<Object> {
        let base = self.sorts.parameter(class).map(|id| self.bases[&id]);
        let fits = |&object: &Object| base.is_none_or(|base| context.alphabet.base(object) == base);
        context.alphabet.objects().filter(fits).collect()
    }

    /// Records the instance of the universal fact `of` at the values in `scope`.
    pub fn instance(
        &mut self,
        context: &Context,
        of: EntryId,
        binder: &Binder,
        scope: &Scope,
    ) -> EntryId {
        let classes = &self.sorts.bound(binder)[..binder.objects.len()];
        let objects = classes.iter().filter_map(|&class| scope.object(class));
        let objects = objects
            .map(|object| context.alphabet.base(object))
            .collect();
        let values = binder.variables.iter().filter_map(|&id| scope.value(id));
        let (values, alphabet) = (values.cloned().collect(), Arc::clone(&context.alphabet));
        self.script
            .push(Entry::Instance(of, objects, values, alphabet))
    }

    pub fn equation(
        &mut self,
        context: &mut Context,
        (left, right): (&Term, &Term),
        scope: &Scope,
        new: NewValues,
    ) -> Option<Equation> {
        let sort = scope.sort(self.sorts.equation(left))?;
        let left = self.evaluate(context, left, scope, new)?;
        let polynomial = &left - &self.evaluate(context, right, scope, new)?;
        Some(Equation { polynomial, sort })
    }

    /// Fails on a variable without a value, a refused new value, or a huge result.
    pub fn evaluate(
        &mut self,
        context: &mut Context,
        term: &Term,
        scope: &Scope,
        new: NewValues,
    ) -> Option<Polynomial> {
        context.charge(6);
        Some(match term {
            Term::Variable(id) => scope.value(*id)?.clone(),
            Term::Zero(_) => Polynomial::zero(),
            Term::Identity(_) => Polynomial::one(),
            Term::Apply(function, terms) => {
                let mut arguments = Vec::new();
                for term in terms {
                    arguments.push(self.evaluate(context, term, scope, new)?);
                }
                self.apply(context, *function, arguments, scope, new)?
            }
            Term::Image(involution, inner) => {
                let inner = self.evaluate(context, inner, scope, new)?;
                context.alphabet.image(&inner, Some(*involution))
            }
            Term::Scale(scalar, inner) => {
                let scalar: Coefficient = scalar.to_string().parse().ok()?;
                self.evaluate(context, inner, scope, new)?.scaled(&scalar)
            }
            Term::Sum(summands) => {
                let mut terms = Vec::new();
                for summand in summands {
                    terms.extend_from_slice(self.evaluate(context, summand, scope, new)?.terms());
                }
                Polynomial::from_terms(terms)
            }
            Term::Product(factors) => {
                let factors = factors
                    .iter()
                    .map(|factor| self.evaluate(context, factor, scope, new));
                // In pairs, so that a long word is not copied once for each letter.
                factors
                    .collect_vec()
                    .into_iter()
                    .tree_reduce(|a, b| product(context, &a?, &b?))??
            }
            Term::Power(base, exponent) => {
                let base = self.evaluate(context, base, scope, new)?;
                power(context, &base, *exponent)?
            }
        })
    }

    pub fn apply(
        &mut self,
        context: &mut Context,
        function: FunctionId,
        values: Vec<Polynomial>,
        scope: &Scope,
        new: NewValues,
    ) -> Option<Polynomial> {
        context.charge(context.applications.len());
        let known = context.applications.iter().find(|known| {
            known.function == function && known.arguments.iter().map(|a| &a.polynomial).eq(&values)
        });
        if let Some(known) = known {
            return Some(Polynomial::letter(known.letter));
        }
        let sorts = self.sorts.function(function).map(|sort| scope.sort(sort));
        let sorts: Vec<Sort> = sorts.collect::<Option<_>>()?;
        let arguments = values.iter().cloned().zip(&sorts);
        let arguments = arguments.map(|(polynomial, &sort)| Equation { polynomial, sort });
        let arguments: Vec<Equation> = arguments.collect();
        let blocked = arguments.iter().any(Equation::has_unknowns) || !context.alphabet.has_room(1);
        if blocked || new == NewValues::Refuse {
            return None;
        }
        // Heavier than its arguments twice over, so that an axiom such as
        // `d(x y) = d(x) y + x d(y)` rewrites from left to right.
        let sizes = values.iter().map(|value| context.alphabet.size(value));
        let size = capped_sum(sizes).max(1);
        let weight = (2 * size).min(1000);
        let name = format!(
            "{}_value",
            self.statement.function(function).name.replace('\'', "")
        );
        let symbol = self.script.fresh(&name);
        let alphabet = Arc::clone(&context.alphabet);
        self.script
            .push(Entry::Apply(symbol, function, values, alphabet));
        // In the search for terms it comes after the sums and products of its arguments.
        let letter = context.add_operator(symbol, sorts[arguments.len()], size + 2, (weight, 0));
        context.applications.push(Application {
            function,
            arguments,
            letter,
            merged: false,
        });
        Some(Polynomial::letter(letter))
    }
}
