//! The truth of a formula in a model.
//!
//! Invariant: `True` and `False` are exact. Each value in a scope is an operator of the model,
//! of the sort that the scope gives its variable.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::columns::Columns;
use super::facts::Fact;
use super::format::{Assignment, Interpretation, Operator, Table};
use super::model::{Element, Hom, Model, UNIT};
use super::naturals;
use super::{Checked, Rejection};
use crate::statement::{
    Binder, Formula, Function, ObjectId, Shape, Signed, Sort, Statement, VariableId,
};

const MAX_DEPTH: u32 = 100;

/// Ordered so that `and` is the minimum and `or` the maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False,
    Unknown,
    True,
}

impl Truth {
    pub fn of(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }

    fn negated(self) -> Self {
        match self {
            Self::Unknown => self,
            _ => Self::of(self == Self::False),
        }
    }

    /// The three-valued `or`. It stops at the first value that is true.
    pub fn any(truths: impl IntoIterator<Item = Checked<Self>>) -> Checked<Self> {
        let mut best = Self::False;
        for truth in truths {
            best = best.max(truth?);
            if best == Self::True {
                break;
            }
        }
        Ok(best)
    }

    fn all(truths: impl IntoIterator<Item = Checked<Self>>) -> Checked<Self> {
        Self::any(truths.into_iter().map(|truth| truth.map(Self::negated))).map(Self::negated)
    }
}

/// The objects that a quantifier ranges over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Range {
    /// The objects that the model lists.
    Listed,
    /// The listed objects, the zero object, and all their direct sums. A model of all matrices must
    /// list the dimensions 0 and 1.
    Sums,
}

pub struct Scope<M: Model> {
    pub objects: BTreeMap<ObjectId, u32>,
    pub values: BTreeMap<VariableId, Rc<Element<M>>>,
    /// The natural variables once more, since a scalar modulo `n` does not tell the number.
    pub numbers: BTreeMap<VariableId, u64>,
}

impl<M: Model> Scope<M> {
    pub fn hom(&self, sort: Sort) -> Hom {
        Hom { source: self.objects[&sort.source], target: self.objects[&sort.target] }
    }
}

/// An [`Assignment`] of the certificate, parsed into objects and operators of the model.
struct Instance<M: Model> {
    objects: Vec<u32>,
    /// With each operator, the natural number that it is written as, if any.
    values: Vec<(Hom, Rc<Element<M>>, Option<u64>)>,
}

pub type Rows<M> = BTreeMap<Vec<Element<M>>, Element<M>>;

/// Decides if some values of a binder's variables satisfy a goal. The scope has the binder's objects.
pub type Solvable<M> = fn(&Evaluator<M>, &Binder, Signed, Scope<M>) -> Checked<Truth>;

pub struct Evaluator<'a, M: Model> {
    pub statement: &'a Statement,
    pub model: &'a M,
    pub tables: Vec<Rows<M>>,
    instances: FxHashMap<Binder, Vec<Instance<M>>>,
    cases_allowed: Cell<u64>,
    cases_left: Cell<u64>,
    /// Whether some quantifier has wanted more cases than it was allowed.
    pub ran_out: Cell<bool>,
    /// Whether quantifiers are also settled by exponents, eigenvalues and signs.
    pub is_thorough: Cell<bool>,
    depth: Cell<u32>,
    pub range: Range,
    solvable: Solvable<M>,
    /// Whether some quantifier was settled by going through the model, so that a larger model
    /// might settle it differently.
    pub exhausted: Cell<bool>,
}

fn binder_of<V>(assignment: &Assignment<V>) -> Binder {
    let (objects, variables) = (assignment.objects.iter(), assignment.variables.iter());
    Binder {
        objects: objects.map(|value| ObjectId(value.object)).collect(),
        variables: variables.map(|value| VariableId(value.variable)).collect(),
    }
}

impl<'a, M: Model> Evaluator<'a, M> {
    /// Validates an interpretation, and returns its evaluator with the scope that binds the parameters.
    pub fn read(
        statement: &'a Statement,
        model: &'a M,
        written: &Interpretation<M::Written>,
        (range, solvable): (Range, Solvable<M>),
    ) -> Checked<(Self, Scope<M>)> {
        let mut this = Self {
            statement,
            model,
            tables: Vec::new(),
            instances: FxHashMap::default(),
            cases_allowed: Cell::new(0),
            cases_left: Cell::new(0),
            ran_out: Cell::new(false),
            is_thorough: Cell::new(false),
            depth: Cell::new(0),
            exhausted: Cell::new(false),
            range,
            solvable,
        };
        let malformed = Rejection::malformed;
        if binder_of(&written.parameters) != statement.parameters {
            return Err(malformed("parameters", "these are not the statement's"));
        }
        let parameters = this.read_instance(&written.parameters, "parameters")?;
        let objects = [(ObjectId::UNIT, UNIT.source)].into();
        let empty = Scope { objects, values: BTreeMap::new(), numbers: BTreeMap::new() };
        let scope = this
            .bind(&empty, &statement.parameters, &parameters)?
            .ok_or_else(|| malformed("parameters", "an operator has the wrong sort"))?;

        if written.functions.len() != statement.functions.len() {
            return Err(malformed("functions", "each function needs one table"));
        }
        for (function, table) in statement.functions.iter().zip(&written.functions) {
            this.tables.push(this.read_table(function, table, &scope)?);
        }

        let mut formulas = vec![&statement.conclusion];
        formulas.extend(statement.hypotheses.iter().map(|h| &h.formula));
        while let Some(formula) = formulas.pop() {
            if let Formula::Forall(binder, _) | Formula::Exists(binder, _) = formula {
                this.instances.insert(binder.clone(), Vec::new());
            }
            formulas.extend(formula.children());
        }
        for (at, assignment) in written.instances.iter().enumerate() {
            let place = format!("instance {at}");
            let instance = this.read_instance(assignment, &place)?;
            (this.instances.get_mut(&binder_of(assignment)))
                .ok_or_else(|| Rejection::malformed(place, "no quantifier binds exactly these"))?
                .push(instance);
        }
        Ok((this, scope))
    }

    fn read_instance(&self, written: &Assignment<M::Written>, place: &str) -> Checked<Instance<M>> {
        self.model.ring().spend(4 + written.objects.len())?;
        let objects = written.objects.iter().map(|value| value.is).collect_vec();
        if objects.iter().any(|&at| at as usize >= self.model.objects()) {
            return Err(Rejection::malformed(place, "the model has no such object"));
        }
        let values = written.variables.iter().map(|value| {
            let place = format!("{place}, variable {}", value.variable);
            let hom = Hom::of(&value.is, self.model.objects(), &place)?;
            let operator = Rc::new(self.model.operator(&value.is, &place)?);
            Ok((hom, operator, M::natural(&value.is.value)))
        });
        let values = values.collect::<Checked<_>>()?;
        Ok(Instance { objects, values })
    }

    fn read_table(
        &self,
        function: &Function,
        table: &Table<M::Written>,
        scope: &Scope<M>,
    ) -> Checked<Rows<M>> {
        let mut rows = Rows::<M>::new();
        for (at, row) in table.rows.iter().enumerate() {
            let place = format!("function `{}`, row {at}", function.name);
            let read = |(written, &sort): (&Operator<M::Written>, &Sort)| {
                if Hom::of(written, self.model.objects(), &place)? != scope.hom(sort) {
                    return Err(Rejection::malformed(&place, "the sort is wrong"));
                }
                self.model.operator(written, &place)
            };
            if row.arguments.len() != function.arguments.len() {
                return Err(Rejection::malformed(place, "wrong number of arguments"));
            }
            let arguments = row.arguments.iter().zip(&function.arguments).map(read);
            let result = read((&row.result, &function.result))?;
            if rows.insert(arguments.try_collect()?, result).is_some() {
                return Err(Rejection::malformed(place, "the arguments have a row above"));
            }
        }
        Ok(rows)
    }

    pub fn fork(&self, scope: &Scope<M>) -> Checked<Scope<M>> {
        (self.model.ring()).spend(2 + (scope.objects.len() + scope.values.len()) / 4)?;
        let Scope { objects, values, numbers } = scope;
        Ok(Scope { objects: objects.clone(), values: values.clone(), numbers: numbers.clone() })
    }

    /// Extends the scope by an instance of the binder. Returns `None` if the sorts do not fit.
    fn bind(
        &self,
        scope: &Scope<M>,
        binder: &Binder,
        instance: &Instance<M>,
    ) -> Checked<Option<Scope<M>>> {
        let mut scope = self.fork(scope)?;
        self.model.ring().spend(instance.values.len())?;
        let objects = binder.objects.iter().zip(&instance.objects);
        scope.objects.extend(objects);
        for (&id, (hom, value, number)) in binder.variables.iter().zip(&instance.values) {
            let variable = self.statement.variable(id);
            if scope.hom(variable.sort) != *hom || variable.is_natural && number.is_none() {
                return Ok(None);
            }
            scope.numbers.extend(number.filter(|_| variable.is_natural).map(|number| (id, number)));
            scope.values.insert(id, Rc::clone(value));
        }
        Ok(Some(scope))
    }

    /// Sets how many cases each outermost quantifier may split into.
    pub fn allow(&self, cases: u64) {
        self.cases_allowed.set(cases);
    }

    /// Counts one case against the allowance. Returns `false` if none was left.
    pub fn take_case(&self) -> bool {
        let left = self.cases_left.get();
        self.cases_left.set(left.saturating_sub(1));
        self.ran_out.update(|ran_out| ran_out || left == 0);
        left > 0
    }

    /// Runs `look` one level of recursion deeper, or returns `Unknown` at [`MAX_DEPTH`].
    pub fn deeper(&self, look: impl FnOnce() -> Checked<Truth>) -> Checked<Truth> {
        let depth = self.depth.get();
        if depth == MAX_DEPTH {
            return Ok(Truth::Unknown);
        }
        self.depth.set(depth + 1);
        let truth = look();
        self.depth.set(depth);
        truth
    }

    /// The truth value of a signed formula in the scope.
    pub fn truth(&self, goal: Signed, scope: &Scope<M>) -> Checked<Truth> {
        self.model.ring().spend(1)?;
        let signed = |truth: Truth| if goal.holds { truth } else { truth.negated() };
        if let Some(members) = goal.chain() {
            return self.agree(members, scope).map(signed);
        }
        if goal.formula().is_some_and(|formula| self.is_fact(formula)) {
            return Ok(signed(Truth::True));
        }
        let each = |goals: Vec<_>| goals.into_iter().map(|goal| self.truth(goal, scope));
        let equal = |left, right| Ok(self.value(left, scope)? == self.value(right, scope)?);
        match goal.shape() {
            Shape::Equation(left, right) => Ok(Truth::of(equal(left, right)?)),
            Shape::Disequation(left, right) => Ok(Truth::of(!equal(left, right)?)),
            Shape::Inequality(left, right, holds) => {
                let difference = self.difference(left, right, scope)?;
                Ok(Truth::of(difference.indefinite(self.model.ring())?.is_none() == holds))
            }
            Shape::Conjunction(parts) => Truth::all(each(parts)),
            Shape::Disjunction(parts) => Truth::any(each(parts)),
            Shape::Existential(binder, body) => self.exists(binder, body, scope),
            Shape::Universal(binder, body) => {
                self.exists(binder, body.opposite(), scope).map(Truth::negated)
            }
        }
    }

    fn is_fact(&self, formula: &Formula) -> bool {
        // The witnesses of the facts are operators, and need not be natural numbers.
        let counts = |part: &Formula| match part {
            Formula::Exists(binder, _) => self.naturals(binder).next().is_some(),
            _ => false,
        };
        let fact = Fact::recognise(self.statement, formula)
            .filter(|&fact| fact != Fact::Abelian || self.range == Range::Sums)
            .filter(|&fact| self.model.satisfies(fact) && !formula.any(&counts));
        // These two facts may fail over a larger field or in larger dimensions.
        if matches!(fact, Some(Fact::RealEntries | Fact::NoZeroDivisors)) {
            self.exhausted.set(true);
        }
        let has_sums = self.range == Range::Sums
            && matches!(formula, Formula::Forall(binder, _) if !binder.objects.is_empty());
        fact.is_some_and(|fact| fact != Fact::NoZeroDivisors || !has_sums)
    }

    /// Whether all claims have the same truth value. Each is evaluated at most once.
    fn agree(&self, claims: &[Formula], scope: &Scope<M>) -> Checked<Truth> {
        let mut seen = Vec::new();
        for claim in claims {
            seen.push(self.truth(Signed::asserted(claim), scope)?);
            if seen.contains(&Truth::True) && seen.contains(&Truth::False) {
                return Ok(Truth::False);
            }
        }
        let unsettled = seen.contains(&Truth::Unknown);
        Ok(if unsettled { Truth::Unknown } else { Truth::True })
    }

    /// The scope extended by the first of the certificate's instances that satisfies the goal.
    pub fn instance(
        &self,
        binder: &Binder,
        goal: Signed,
        scope: &Scope<M>,
    ) -> Checked<Option<Scope<M>>> {
        for instance in self.instances.get(binder).into_iter().flatten() {
            if let Some(inner) = self.bind(scope, binder, instance)?
                && self.truth(goal, &inner)? == Truth::True
            {
                return Ok(Some(inner));
            }
        }
        Ok(None)
    }

    /// Whether some values of the binder's variables satisfy the goal. The scope has its objects.
    pub fn values_exist(&self, binder: &Binder, goal: Signed, scope: Scope<M>) -> Checked<Truth> {
        self.deeper(|| match self.naturals(binder).next() {
            Some(id) => naturals::solvable(self, (binder, id), goal, &scope),
            None => (self.solvable)(self, binder, goal, scope),
        })
    }

    /// The variables of a binder that are natural numbers.
    pub fn naturals(&self, binder: &Binder) -> impl Iterator<Item = VariableId> {
        binder.variables.iter().copied().filter(|&id| self.statement.variable(id).is_natural)
    }

    /// Whether a binder has only operators, which range over a linear space.
    pub fn is_linear(&self, binder: &Binder) -> bool {
        binder.objects.is_empty() && self.naturals(binder).next().is_none()
    }

    fn exists(&self, binder: &Binder, goal: Signed, scope: &Scope<M>) -> Checked<Truth> {
        if self.instance(binder, goal, scope)?.is_some() {
            return Ok(Truth::True);
        }
        if self.depth.get() == 0 {
            self.cases_left.set(self.cases_allowed.get());
        }
        // Finding no witness among the listed objects rules out their direct sums only if the
        // negated goal is preserved by sums.
        let mut is_enough = true;
        let mut objects = (0..self.model.objects() as u32).collect_vec();
        if self.range == Range::Sums && !binder.objects.is_empty() {
            let (statement, ring) = (self.statement, self.model.ring());
            for &object in &binder.objects {
                let columns = Columns { statement, ring, object };
                is_enough = is_enough && columns.preserve(goal.opposite())?;
            }
            if is_enough {
                objects.retain(|&object| self.model.is_summand(object));
            }
        }
        let choices = (binder.objects.iter().map(|_| objects.clone())).multi_cartesian_product();
        let truth = Truth::any(choices.map(|choice| {
            let mut inner = self.fork(scope)?;
            (inner.objects).extend(binder.objects.iter().copied().zip(choice));
            self.values_exist(binder, goal, inner)
        }))?;
        if truth != Truth::False {
            return Ok(truth);
        }
        self.exhausted.set(true);
        Ok(if is_enough { truth } else { Truth::Unknown })
    }
}
