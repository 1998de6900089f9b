//! Writes the polynomials and formulas of a proof in the user's notation.
//!
//! They become terms of a copy of the statement. What the proof introduces is added to that copy, and
//! so are the symbols of the facts that it cites.

use std::cell::RefCell;

use itertools::Itertools;
use kernel::proof::expand::Bindings;
use kernel::proof::sum::Sum;
use kernel::proof::word::{self, Atom, Kind};
use kernel::proof::{Matrix, StepId, Verified};
use kernel::statement::{
    Binder, Block, Call, Formula, Involution, Measure, Object, ObjectId, Place, Renaming, Signed,
    Sort, Statement, Term, Variable, VariableId,
};
use num_rational::BigRational;
use num_traits::{One, Signed as _};
use rustc_hash::{FxHashMap, FxHashSet};

use super::roles::Role;
use crate::print::{Math, Names, Show, divisor};

pub struct Notation<'a> {
    pub(super) own: &'a Statement,
    extended: RefCell<Statement>,
    /// For each object and each operator of the vocabulary, what stands for it in `extended`.
    pub(super) objects: Vec<ObjectId>,
    pub(super) operators: Vec<Term>,
    /// The index of sums.
    pub(super) index: Option<VariableId>,
    /// An object with no name, whose identity is written as a plain `I`.
    anywhere: ObjectId,
    /// The parameters between direct sums, each with its entries.
    pub splits: Vec<(VariableId, Matrix)>,
    /// The step that introduces an operator.
    pub origins: FxHashMap<u32, StepId>,
    /// For the body of a definition, the outermost call that expands to it.
    calls: FxHashMap<*const Formula, &'a Formula>,
    pub(super) names: Names,
}

/// The operators in a polynomial, with repeats.
pub fn operators(sum: &Sum) -> impl Iterator<Item = u32> {
    let atoms = sum.terms().flat_map(|(word, _)| word);
    atoms.filter(|atom| !atom.kind.is_bracket()).map(|atom| atom.operator)
}

/// The product of one or more factors.
fn product(mut factors: Vec<Term>) -> Option<Term> {
    if factors.len() > 1 { Some(Term::Product(factors)) } else { factors.pop() }
}

/// Leaves out the factors `I` that a fact gets when one of its variables is the identity.
fn drop_identities(formula: &mut Formula) {
    fn in_term(term: &mut Term) {
        term.parts_mut().iter_mut().for_each(in_term);
        if let Term::Product(factors) = term {
            let others = factors.iter().filter(|factor| !matches!(factor, Term::Identity(_)));
            *term = product(others.cloned().collect()).unwrap_or_else(|| factors.remove(0));
        }
    }
    formula.terms_mut().into_iter().for_each(in_term);
    formula.children_mut().into_iter().for_each(drop_identities);
}

impl<'a> Notation<'a> {
    pub fn new(verified: &Verified<'a>, top: &Bindings, roles: &[Option<Role<'a>>]) -> Self {
        let own = verified.statement();
        let mut objects = own.objects.clone();
        objects.push(Object { name: String::new(), named: false, summands: Vec::new() });
        let mut this = Self {
            own,
            extended: RefCell::new(Statement {
                dagger_is_adjoint: own.dagger_is_adjoint,
                objects,
                variables: own.variables.clone(),
                functions: own.functions.clone(),
                abbreviations: own.abbreviations.clone(),
                ..Statement::default()
            }),
            objects: own.parameters.objects.clone(),
            operators: Vec::new(),
            index: None,
            anywhere: ObjectId(own.objects.len() as u32),
            splits: Vec::new(),
            origins: FxHashMap::default(),
            calls: FxHashMap::default(),
            names: Names::default(),
        };
        let statements = roles.iter().flatten().map(|role| role.at.statement).chain([own]);
        for statement in statements.unique_by(|one| std::ptr::from_ref(*one)) {
            statement.formulas().for_each(|formula| this.note_calls(formula));
        }
        this.name_all(verified, top, roles);
        this
    }

    fn note_calls(&mut self, formula: &'a Formula) {
        if let Formula::Defined(call, _) = formula {
            self.names.take(&call.name);
            if let Signed { place: Place::Formula(body), holds: true } = Signed::new(formula, true)
            {
                self.calls.entry(body).or_insert(formula);
            }
        }
        for child in formula.children() {
            self.note_calls(child);
        }
    }

    /// The use of a definition that expands to the fact.
    pub fn call(&self, role: &Role) -> Option<&'a Call> {
        match self.folded(role.formula()?, &role.at)? {
            Formula::Defined(call, _) => Some(call),
            _ => None,
        }
    }

    fn folded(&self, formula: &Formula, at: &Bindings) -> Option<&'a Formula> {
        // An induction may have given a value to a variable of the quantifier.
        let mut bound = formula.binder().into_iter().flat_map(|binder| &binder.variables);
        let call = self.calls.get(&std::ptr::from_ref(formula)).copied();
        call.filter(|_| !bound.any(|id| at.variables.contains_key(id)))
    }

    pub(super) fn add_object(&self, object: Object) -> ObjectId {
        let objects = &mut self.extended.borrow_mut().objects;
        objects.push(object);
        ObjectId(objects.len() as u32 - 1)
    }

    pub(super) fn add_variable(&self, variable: Variable) -> VariableId {
        let variables = &mut self.extended.borrow_mut().variables;
        variables.push(variable);
        VariableId(variables.len() as u32 - 1)
    }

    /// The direct sum of objects of the copy.
    fn direct_sum(&self, summands: Vec<ObjectId>) -> ObjectId {
        if let [only] = summands[..] {
            return only;
        }
        let extended = self.extended.borrow();
        if let Some(at) = extended.objects.iter().position(|one| one.summands == summands) {
            return ObjectId(at as u32);
        }
        let name = summands.iter().map(|&id| &extended.object(id).name).join(" + ");
        let named = summands.iter().all(|&id| extended.object(id).named);
        drop(extended);
        self.add_object(Object { name, named, summands })
    }

    /// What stands for the direct sum of objects of the vocabulary.
    pub(super) fn object(&self, summands: &[ObjectId]) -> ObjectId {
        let own =
            |id: &ObjectId| self.objects.get(id.0 as usize).map_or(ObjectId::UNIT, |own| *own);
        self.direct_sum(summands.iter().map(own).collect())
    }

    pub(super) fn sort(&self, sort: Sort) -> Sort {
        Sort { source: self.object(&[sort.source]), target: self.object(&[sort.target]) }
    }

    /// The factors of a word that has no scalars inside it.
    fn factors(&self, word: &[Atom]) -> Vec<Term> {
        let mut factors = Vec::new();
        for (count, atom) in word.iter().dedup_with_count() {
            let mut factor = self.operators[atom.operator as usize].clone();
            if let Some(involution) = atom.image {
                factor = Term::Image(involution, Box::new(factor));
            }
            match count {
                1 | 2 => factors.extend(std::iter::repeat_n(factor, count)),
                _ => factors.push(Term::Power(Box::new(factor), count as u32)),
            }
        }
        factors
    }

    /// The product of the scalars of a word, and that of its other letters.
    fn scalar_and_path(&self, word: &[Atom]) -> (Option<Term>, Option<Term>) {
        let (mut scalars, path) = word::split(word);
        scalars.sort_by_key(Vec::len);
        let scalars = scalars.iter().dedup_with_count().filter_map(|(count, scalar)| {
            let term = match &scalar[..] {
                [start, cycle @ .., _] if start.kind == Kind::TraceStart => {
                    Term::Measure(Measure::Trace, product(self.factors(cycle))?.into())
                }
                _ => product(self.factors(scalar))?,
            };
            Some(if count == 1 { term } else { Term::Power(term.into(), count as u32) })
        });
        (product(scalars.collect()), product(self.factors(&path)))
    }

    fn word_term(&self, word: &[Atom], object: ObjectId) -> Term {
        // The inverse of a compound scalar divides all the rest.
        let is_divisor = |atom: &Atom| {
            atom.kind == Kind::Scalar
                && atom.image.is_none()
                && divisor(&self.extended.borrow(), &self.operators[atom.operator as usize])
                    .is_some()
        };
        if let Ok(at) = word.iter().positions(is_divisor).exactly_one()
            && word.len() > 1
        {
            let rest = self.word_term(&[&word[..at], &word[at + 1..]].concat(), object);
            return Term::Multiple(Box::new([
                self.operators[word[at].operator as usize].clone(),
                rest,
            ]));
        }
        match self.scalar_and_path(word) {
            (Some(scalar), None) if object == ObjectId::UNIT => scalar,
            (Some(scalar), path) => {
                Term::Multiple(Box::new([scalar, path.unwrap_or(Term::Identity(object))]))
            }
            (None, path) => path.unwrap_or(Term::Identity(object)),
        }
    }

    /// Converts a sum to a term with short words first, but starting with a positive one. A scalar has
    /// its constant last. The objects of `sort` are the copy's, not the vocabulary's.
    fn sum_term(&self, sum: &Sum, sort: Sort) -> Term {
        let order =
            |(word, _): &(&Vec<Atom>, _)| (sort == Sort::SCALAR && word.is_empty(), word.len());
        let mut terms = sum.terms().sorted_by_key(order).collect_vec();
        if let Some(positive) = terms.iter().position(|(_, scalar)| scalar.is_positive()) {
            terms[..=positive].rotate_right(1);
        }
        let scaled = |(word, scalar): (&Vec<Atom>, &BigRational)| {
            let product = self.word_term(word, sort.source);
            match scalar.is_one() {
                true => product,
                false => Term::Scale(scalar.clone(), Box::new(product)),
            }
        };
        let mut summands = terms.into_iter().map(scaled).collect_vec();
        match summands.len() {
            0 => Term::Zero(sort),
            1 => summands.remove(0),
            _ => Term::Sum(summands),
        }
    }

    pub fn matrix_term(&self, matrix: &Matrix) -> Term {
        match self.splits.iter().find(|(_, entries)| entries == matrix) {
            Some((whole, _)) => Term::Variable(*whole),
            None => self.block(matrix, |sort| self.sort(sort)),
        }
    }

    /// The matrix of the entries, each of the sort that `place` gives it.
    fn block(&self, matrix: &Matrix, place: impl Fn(Sort) -> Sort) -> Term {
        let entries = matrix.entries.iter().zip(matrix.sorts());
        let mut entries = entries.map(|(sum, sort)| self.sum_term(sum, place(sort))).collect_vec();
        if entries.len() == 1 {
            return entries.remove(0);
        }
        let sort = Sort { source: self.object(&matrix.columns), target: self.object(&matrix.rows) };
        Term::Block(Block { sort, columns: matrix.columns.len(), entries })
    }

    /// A sort whose identity is written as `I`, or for scalars as `1`.
    fn plain(&self, sort: Sort) -> Sort {
        if sort == Sort::SCALAR { sort } else { Sort::square(self.anywhere) }
    }

    pub fn show(&self, term: &Term) -> Math {
        self.extended.borrow().show_term(term)
    }

    pub fn sum(&self, sum: &Sum, sort: Sort) -> Math {
        self.show(&self.sum_term(sum, self.plain(sort)))
    }

    pub fn matrix(&self, matrix: &Matrix) -> Math {
        self.show(&self.block(matrix, |sort| self.plain(sort)))
    }

    /// `M = [M_11, M_12; M_21, M_22]`.
    pub fn split(&self, (whole, entries): &(VariableId, Matrix)) -> Math {
        self.show(&Term::Variable(*whole)).related("=", self.matrix(entries))
    }

    /// `factor^* middle factor`, where either may be left out.
    pub fn square(&self, middle: Option<&Matrix>, factor: Option<&Matrix>) -> Option<Math> {
        let term = |matrix| self.block(matrix, |sort| self.plain(sort));
        let factor = factor.map(term).filter(|factor| !matches!(factor, Term::Identity(_)));
        let adjoint = factor.clone().map(|factor| match factor {
            Term::Image(Involution::Adjoint, inner) => *inner,
            _ => Term::Image(Involution::Adjoint, factor.into()),
        });
        let factors = [adjoint, middle.map(term), factor].into_iter().flatten().collect_vec();
        (!factors.is_empty()).then(|| self.show(&Term::Product(factors)))
    }

    /// A factor beside an equation. `None` for the identity.
    pub fn word(&self, word: &[Atom]) -> Option<Math> {
        let factors = match self.scalar_and_path(word) {
            (Some(scalar), Some(path)) => Term::Multiple(Box::new([scalar, path])),
            (scalar, path) => scalar.map(|scalar| Term::Product(vec![scalar])).or(path)?,
        };
        Some(self.show(&factors))
    }

    pub fn operator(&self, operator: u32) -> Math {
        self.show(&self.operators[operator as usize])
    }

    /// The variable that stands for an operator, if it is written as a call such as `A^†`.
    pub fn as_call(&self, operator: u32) -> Option<(VariableId, Call)> {
        let Term::Variable(id) = self.operators[operator as usize] else { return None };
        Some((id, self.extended.borrow().variable(id).call.clone()?))
    }

    /// A term of the statement with values put in for all variables but the `kept` ones.
    pub fn term(&self, term: &Term, at: &Bindings, kept: &[VariableId]) -> Math {
        match self.substitute(term, at, kept) {
            Term::Identity(object) if object != ObjectId::UNIT => Math::name("I"),
            Term::Scale(number, one) if matches!(*one, Term::Identity(object) if object != ObjectId::UNIT) => {
                self.show(&Term::Scale(number, Term::Identity(self.anywhere).into()))
            }
            term => self.show(&term),
        }
    }

    /// The formula at a place, as the use of a definition if it is one and `folded` is asked for.
    pub fn formula(
        &self,
        Signed { place, holds }: Signed,
        at: &Bindings,
        kept: &[VariableId],
        folded: bool,
    ) -> Math {
        let mut values = Values::new(self, at, kept);
        let mut formula = match place {
            Place::Link(from, to) => {
                Formula::Implies(values.formula(from).into(), values.formula(to).into())
            }
            Place::Formula(formula) => {
                values.formula(self.folded(formula, at).filter(|_| folded).unwrap_or(formula))
            }
        };
        if !values.is_own {
            drop_identities(&mut formula);
        }
        self.extended.borrow().show_formula(&match holds {
            true => formula,
            false => Formula::Not(formula.into()),
        })
    }

    /// A formula of the statement as it is written, with values put in for all but the `kept` variables.
    pub fn whole(&self, formula: &Formula, at: &Bindings, kept: &[VariableId]) -> Math {
        let filled = Values::new(self, at, kept).formula(formula);
        self.extended.borrow().show_formula(&filled)
    }

    pub(super) fn substitute(&self, term: &Term, at: &Bindings, kept: &[VariableId]) -> Term {
        Values::new(self, at, kept).term(term)
    }

    /// The parameters whose sorts show what the unnamed ones among `objects` are.
    pub fn sorts_with(&self, objects: impl Iterator<Item = ObjectId>) -> Vec<Math> {
        let own = self.own;
        let objects: FxHashSet<_> = objects.map(|id| self.object(&[id])).collect();
        let unnamed = own.parameters.objects.iter().filter(|&&id| !own.object(id).named);
        let having = unnamed.filter(|id| objects.contains(id)).filter_map(|object| {
            own.parameters.variables.iter().copied().find(|&id| {
                let shape = own.grid(own.variable(id).sort);
                shape.rows.contains(object) || shape.columns.contains(object)
            })
        });
        let sorted = |id| {
            let sort = own.show_sort(own.variable(id).sort);
            Math::Row(vec![self.show(&Term::Variable(id)), Math::Stop(':'), sort])
        };
        having.unique().map(sorted).collect()
    }
}

/// Puts in the values that a proof gives to bound objects and variables, apart from the `kept` ones.
struct Values<'v> {
    notation: &'v Notation<'v>,
    at: &'v Bindings<'v>,
    kept: &'v [VariableId],
    /// Whether the symbols are the theorem's. Those of a fact or a lemma get copies, listed below.
    is_own: bool,
    objects: FxHashMap<ObjectId, ObjectId>,
    variables: FxHashMap<VariableId, VariableId>,
}

impl<'v> Values<'v> {
    fn new(notation: &'v Notation<'v>, at: &'v Bindings<'v>, kept: &'v [VariableId]) -> Self {
        let is_own = std::ptr::eq(at.statement, notation.own);
        let (objects, variables) = Default::default();
        Self { notation, at, kept: if is_own { kept } else { &[] }, is_own, objects, variables }
    }

    fn bound(&self, id: VariableId) -> Option<&'v Matrix> {
        let value = self.at.scopes().find_map(|scope| scope.variables.get(&id));
        value.filter(|_| !self.kept.contains(&id))
    }
}

impl Renaming for Values<'_> {
    fn object(&mut self, id: ObjectId) -> ObjectId {
        let (notation, object) = (self.notation, self.at.statement.object(id));
        if !object.summands.is_empty() {
            let summands = object.summands.iter().map(|&id| self.object(id)).collect_vec();
            let flat = summands.iter().flat_map(|&id| notation.extended.borrow().summands(id));
            return notation.direct_sum(flat.collect());
        }
        match self.at.scopes().find_map(|scope| scope.objects.get(&id)) {
            Some(value) => notation.object(value),
            None if self.is_own || id == ObjectId::UNIT => id,
            None => *(self.objects.entry(id))
                .or_insert_with(|| notation.add_object(Object { named: false, ..object.clone() })),
        }
    }

    fn variable(&mut self, id: VariableId) -> VariableId {
        if self.is_own {
            return id;
        }
        let (notation, variable) = (self.notation, self.at.statement.variable(id));
        if let Some(index) = notation.index
            && variable.is_natural
            && notation.extended.borrow().variable(index).name == variable.name
        {
            return index;
        }
        let sort = self.sort(variable.sort);
        *self.variables.entry(id).or_insert_with(|| {
            let name = notation.names.primed(&variable.name);
            notation.add_variable(Variable { name, sort, call: None, ..*variable })
        })
    }

    fn value(&mut self, id: VariableId) -> Term {
        match self.bound(id) {
            Some(value) => self.notation.matrix_term(value),
            None => Term::Variable(self.variable(id)),
        }
    }

    /// Leaves out the variable of an induction, which has a value.
    fn binder(&mut self, binder: &Binder) -> Binder {
        let open = binder.variables.iter().filter(|&&id| self.bound(id).is_none()).collect_vec();
        let variables = open.into_iter().map(|&id| self.variable(id)).collect();
        Binder { objects: Vec::new(), variables }
    }
}
