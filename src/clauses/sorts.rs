//! The most general sorts that fit a set of formulas.
//!
//! Union-find splits each free object into as many classes as the formulas allow. Every class lies
//! over one object of the statement, so a term that is well sorted here is well sorted there, and
//! there are far fewer such terms to search.

use kernel::statement::{Binder, Formula, FunctionId, ObjectId, Sort, Statement, Term, VariableId};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

/// An object of the finer quiver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Class(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClassSort {
    pub source: Class,
    pub target: Class,
}

pub struct Sorts<'a> {
    statement: &'a Statement,
    as_given: bool,
    /// The union-find over all sources and targets. Its first nodes are the statement's objects,
    /// and then the object `1`.
    nodes: UnionFind<u32>,
    /// For each node, the object of the statement that it lies over.
    bases: Vec<ObjectId>,
    is_parameter: Vec<bool>,
    variables: FxHashMap<VariableId, ClassSort>,
    /// For each function, the sorts of its arguments and then of its result.
    functions: Vec<Vec<ClassSort>>,
    /// The sort of each equation, keyed by the address of its left side.
    equations: FxHashMap<usize, ClassSort>,
    /// The classes that each binder binds, keyed by the binder's address.
    bound: FxHashMap<usize, Vec<Class>>,
    binders: Vec<&'a Binder>,
    free: Vec<Class>,
}

impl<'a> Sorts<'a> {
    /// Infers the sorts. With `as_given`, no object is split, and unmentioned parameters are kept.
    pub fn infer(statement: &'a Statement, formulas: &[&'a Formula], as_given: bool) -> Self {
        let objects = statement.objects.len();
        let mut sorts = Self {
            statement,
            as_given,
            nodes: UnionFind::new(objects + 1),
            bases: (0..objects as u32).map(ObjectId).chain([ObjectId::UNIT]).collect(),
            is_parameter: vec![false; objects],
            variables: FxHashMap::default(),
            functions: Vec::new(),
            equations: FxHashMap::default(),
            bound: FxHashMap::default(),
            binders: Vec::new(),
            free: Vec::new(),
        };
        for object in &statement.parameters.objects {
            sorts.is_parameter[object.0 as usize] = true;
        }
        for function in &statement.functions {
            let all = function.arguments.iter().chain([&function.result]);
            let all = all.map(|&sort| sorts.fresh_sort(sort)).collect();
            sorts.functions.push(all);
        }
        if as_given {
            for &id in &statement.parameters.variables {
                sorts.variable_nodes(id);
            }
        }
        for formula in formulas.iter().copied().chain(as_given.then_some(&statement.conclusion)) {
            sorts.formula(formula);
        }
        sorts.bind();
        sorts
    }

    fn fresh(&mut self, base: ObjectId) -> Class {
        if self.as_given || !self.is_parameter(base) {
            return self.class(base);
        }
        self.bases.push(base);
        Class(self.nodes.new_set())
    }

    fn is_parameter(&self, object: ObjectId) -> bool {
        object != ObjectId::UNIT && self.is_parameter[object.0 as usize]
    }

    /// The class of an object of the statement. This is valid only if it has not been split.
    pub fn class(&self, object: ObjectId) -> Class {
        Class(object.0.min(self.statement.objects.len() as u32))
    }

    pub fn statement(&self) -> &'a Statement {
        self.statement
    }

    fn fresh_sort(&mut self, sort: Sort) -> ClassSort {
        ClassSort { source: self.fresh(sort.source), target: self.fresh(sort.target) }
    }

    fn variable_nodes(&mut self, id: VariableId) -> ClassSort {
        if let Some(&sort) = self.variables.get(&id) {
            return sort;
        }
        let sort = self.fresh_sort(self.statement.variable(id).sort);
        self.variables.insert(id, sort);
        sort
    }

    fn unify(&mut self, a: ClassSort, b: ClassSort) {
        self.nodes.union(a.source.0, b.source.0);
        self.nodes.union(a.target.0, b.target.0);
    }

    fn term(&mut self, term: &Term) -> ClassSort {
        let between = |source, target| ClassSort { source, target };
        match term {
            Term::Variable(id) => self.variable_nodes(*id),
            Term::Zero(sort) => self.fresh_sort(*sort),
            Term::Identity(object) => {
                let class = self.fresh(*object);
                between(class, class)
            }
            Term::Apply(id, arguments) => {
                for (position, argument) in arguments.iter().enumerate() {
                    let sort = self.term(argument);
                    self.unify(sort, self.functions[id.0 as usize][position]);
                }
                self.functions[id.0 as usize][arguments.len()]
            }
            Term::Image(involution, inner) if involution.reverses() => {
                let sort = self.term(inner);
                between(sort.target, sort.source)
            }
            Term::Image(_, inner) | Term::Scale(_, inner) | Term::Power(inner, 1) => {
                self.term(inner)
            }
            Term::Power(base, _) => {
                let sort = self.term(base);
                self.nodes.union(sort.source.0, sort.target.0);
                sort
            }
            Term::Sum(summands) => {
                let sort = self.term(&summands[0]);
                for summand in &summands[1..] {
                    let other = self.term(summand);
                    self.unify(sort, other);
                }
                sort
            }
            Term::Product(factors) => {
                let mut sort = self.term(&factors[0]);
                for factor in &factors[1..] {
                    let next = self.term(factor);
                    self.nodes.union(sort.source.0, next.target.0);
                    sort.source = next.source;
                }
                sort
            }
            // A statement that has any other term keeps its given sorts.
            _ => {
                term.parts().iter().for_each(|part| _ = self.term(part));
                self.given(self.statement.sort_of(term))
            }
        }
    }

    fn formula(&mut self, formula: &'a Formula) {
        match formula {
            Formula::Equal(left, right) | Formula::AtLeast(left, right) => {
                let (sort, other) = (self.term(left), self.term(right));
                self.unify(sort, other);
                self.equations.insert(address(left), sort);
            }
            Formula::Not(inner) | Formula::Defined(_, inner) => self.formula(inner),
            Formula::And(parts) | Formula::Or(parts) | Formula::Equivalent(parts) => {
                parts.iter().for_each(|part| self.formula(part));
            }
            Formula::Implies(premise, conclusion) => {
                self.formula(premise);
                self.formula(conclusion);
            }
            Formula::Forall(binder, body) | Formula::Exists(binder, body) => {
                self.binders.push(binder);
                for &id in &binder.variables {
                    self.variable_nodes(id);
                }
                self.formula(body);
            }
        }
    }

    /// A class is free if a parameter or a function has it. Otherwise the outermost
    /// binder whose variable has it binds it, and failing that it is free after all.
    fn bind(&mut self) {
        let parameters = &self.statement.parameters;
        let ends = |sort: ClassSort| [sort.source, sort.target];
        let declared = |id: &ObjectId| Class(id.0);
        let mut taken = FxHashSet::from_iter([self.class(ObjectId::UNIT)]);
        let mut take = |nodes: &UnionFind<u32>, all: Vec<Class>| -> Vec<Class> {
            let classes = all.into_iter().map(|class| Class(nodes.find(class.0)));
            classes.filter(|&class| taken.insert(class)).collect()
        };
        let kept = parameters.objects.iter().filter(|_| self.as_given);
        let operators = (parameters.variables.iter()).filter_map(|id| self.variables.get(id));
        let fixed = operators.chain(self.functions.iter().flatten()).copied();
        let fixed = kept.map(declared).chain(fixed.flat_map(ends));
        self.free = take(&self.nodes, fixed.collect());
        for binder in &self.binders {
            let own = (binder.variables.iter()).flat_map(|id| ends(self.variables[id]));
            let own = binder.objects.iter().map(declared).chain(own).collect();
            let own = take(&self.nodes, own);
            self.bound.entry(address(*binder)).or_insert(own);
        }
        let rest =
            (self.statement.objects.len() + 1..self.bases.len()).map(|node| Class(node as u32));
        self.free.extend(take(&self.nodes, rest.collect()));
    }

    fn resolve(&self, sort: ClassSort) -> ClassSort {
        ClassSort {
            source: Class(self.nodes.find(sort.source.0)),
            target: Class(self.nodes.find(sort.target.0)),
        }
    }

    /// The sort of a variable that the formulas mention.
    pub fn variable(&self, id: VariableId) -> Option<ClassSort> {
        self.variables.get(&id).map(|&sort| self.resolve(sort))
    }

    /// The sorts of the arguments, then of the result.
    pub fn function(&self, id: FunctionId) -> impl Iterator<Item = ClassSort> {
        (self.functions[id.0 as usize].iter()).map(|&sort| self.resolve(sort))
    }

    /// Converts a sort of the statement to classes. This is valid only if no object has been split.
    pub fn given(&self, sort: Sort) -> ClassSort {
        ClassSort { source: self.class(sort.source), target: self.class(sort.target) }
    }

    /// The sort of the equation with this left side.
    pub fn equation(&self, left: &Term) -> ClassSort {
        self.resolve(self.equations[&address(left)])
    }

    /// The classes that a binder binds: first its own objects, in order.
    pub fn bound(&self, binder: &Binder) -> &[Class] {
        &self.bound[&address(binder)]
    }

    pub fn free(&self) -> &[Class] {
        &self.free
    }

    /// The parameter that a class lies over, unless it is a bound object of the statement.
    pub fn parameter(&self, class: Class) -> Option<ObjectId> {
        let base = self.bases[class.0 as usize];
        self.is_parameter(base).then_some(base)
    }

    /// Whether some object of the statement is split, or is chosen afresh by a quantifier.
    pub fn is_finer(&self) -> bool {
        let mut seen = FxHashSet::default();
        let split = (self.free.iter()).any(|&class| !seen.insert(self.parameter(class)));
        split || (self.bound.values().flatten()).any(|&class| self.parameter(class).is_some())
    }
}

fn address<T>(place: &T) -> usize {
    std::ptr::from_ref(place).addr()
}
