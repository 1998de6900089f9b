//! What a counterexample must achieve: the hypotheses and the negated conclusion, in negation
//! normal form. The members of an equivalence are shared, so the size stays linear.

use std::collections::BTreeSet;
use std::ops::Index;

use kernel::counterexample::Fact;
use kernel::statement::{Binder, Formula, Origin, Shape, Signed, Statement, Term, VariableId};
use rustc_hash::FxHashMap;

/// The most variables in a case. Each takes a level of recursion.
pub const MAX_VARIABLES: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GoalId(u32);

pub enum Kind<'a> {
    Equal(&'a Term, &'a Term),
    Differ(&'a Term, &'a Term),
    /// That the first is at least the second, or with `false` that it is not.
    Order(&'a Term, &'a Term, bool),
    All(Vec<GoalId>),
    Any(Vec<GoalId>),
    /// An existential: some values of the binder satisfy the inner goal.
    Some(&'a Binder, GoalId),
    /// A universal, as a negated existential: no values of the binder satisfy the inner goal.
    None(&'a Binder, GoalId),
}

pub struct Goal<'a> {
    pub kind: Kind<'a>,
    pub free: Vec<VariableId>,
    /// The known fact that the goal asserts or denies, if it has the shape of one.
    pub fact: Option<Fact>,
    pub contents: Contents,
}

/// What occurs in a goal. What lies below a [`Kind::None`] counts only for `functions`.
#[derive(Clone, Copy, Default)]
pub struct Contents {
    pub equations: bool,
    pub witnesses: bool,
    pub universals: bool,
    pub functions: bool,
}

impl Goal<'_> {
    /// Whether it has a universal quantifier that a smaller model could help to satisfy.
    pub fn is_open(&self) -> bool {
        self.contents.universals
            && self
                .fact
                .is_none_or(|fact| matches!(fact, Fact::NoZeroDivisors | Fact::PositiveInverses))
    }
}

pub struct Goals<'a> {
    pub statement: &'a Statement,
    pub is_extended: bool,
    pub has_unit: bool,
    /// Whether operators or scalars are compared, and not just natural numbers.
    pub has_order: bool,
    /// Whether a model may leave matrices out. Under a theory of matrices that only shows that its
    /// axioms are too weak, which says little where there are admitted facts too.
    pub allows_spans: bool,
    goals: Vec<Goal<'a>>,
    pub roots: Vec<GoalId>,
    /// Each `some` term, with the goal that defines it.
    pub definitions: Vec<(VariableId, GoalId)>,
    known: FxHashMap<(usize, bool), GoalId>,
}

/// One branch through the disjunctions, with its existential quantifiers Skolemised.
#[derive(Default)]
pub struct Case<'a> {
    /// The existential binders, each with the goal that it comes from.
    pub binders: Vec<(&'a Binder, GoalId)>,
    pub equations: Vec<GoalId>,
    /// The goals that are tested, not solved.
    pub tests: Vec<GoalId>,
}

impl<'a> Index<GoalId> for Goals<'a> {
    type Output = Goal<'a>;

    fn index(&self, id: GoalId) -> &Goal<'a> {
        &self.goals[id.0 as usize]
    }
}

impl<'a> Goals<'a> {
    pub fn new(statement: &'a Statement) -> Self {
        let compares_operators = |part: &Formula| match part {
            Formula::AtLeast(left, right) => {
                !(statement.is_integer(left) && statement.is_integer(right))
            }
            _ => false,
        };
        let mut this = Self {
            statement,
            is_extended: statement.is_extended(),
            has_unit: statement.has_unit(),
            has_order: statement.formulas().any(|formula| formula.any(&compares_operators)),
            allows_spans: !(statement.is_extended() && statement.is_finite()),
            goals: Vec::new(),
            roots: Vec::new(),
            definitions: Vec::new(),
            known: FxHashMap::default(),
        };
        for hypothesis in &statement.hypotheses {
            let root = this.translate(Signed::asserted(&hypothesis.formula));
            this.roots.push(root);
            if let Origin::Existence(variable) = hypothesis.origin {
                this.definitions.push((variable, root));
            }
        }
        let failure = this.translate(Signed::asserted(&statement.conclusion).opposite());
        this.roots.push(failure);
        this
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Goal<'a>> {
        self.goals.iter()
    }

    /// The sides of all equations and disequations.
    pub fn sides(&self) -> impl Iterator<Item = &'a Term> {
        let sides = self.iter().filter_map(|goal| match goal.kind {
            Kind::Equal(left, right) | Kind::Differ(left, right) => Some([left, right]),
            _ => None,
        });
        sides.flatten()
    }

    fn translate(&mut self, goal: Signed<'a>) -> GoalId {
        let key = goal.formula().map(|formula| (std::ptr::from_ref(formula).addr(), goal.holds));
        if let Some(&id) = key.and_then(|key| self.known.get(&key)) {
            return id;
        }
        let kind = match (goal.cases(), goal.shape()) {
            (Some(cases), _) => {
                let case = |parts: Vec<Signed<'a>>| match parts[..] {
                    [only] => self.translate(only),
                    _ => {
                        let kind = self.all(parts);
                        self.add(kind, None)
                    }
                };
                Kind::Any(cases.into_iter().map(case).collect())
            }
            (_, Shape::Equation(left, right)) => Kind::Equal(left, right),
            (_, Shape::Disequation(left, right)) => Kind::Differ(left, right),
            (_, Shape::Inequality(left, right, holds)) => Kind::Order(left, right, holds),
            (_, Shape::Conjunction(parts)) => self.all(parts),
            (_, Shape::Existential(binder, body)) => Kind::Some(binder, self.translate(body)),
            (_, Shape::Universal(binder, body)) => {
                Kind::None(binder, self.translate(body.opposite()))
            }
            (_, Shape::Disjunction(_)) => unreachable!("a disjunction has cases"),
        };
        let id = self
            .add(kind, goal.formula().and_then(|formula| Fact::recognise(self.statement, formula)));
        self.known.extend(key.map(|key| (key, id)));
        id
    }

    fn all(&mut self, parts: Vec<Signed<'a>>) -> Kind<'a> {
        Kind::All(parts.into_iter().map(|part| self.translate(part)).collect())
    }

    fn add(&mut self, kind: Kind<'a>, fact: Option<Fact>) -> GoalId {
        let (mut free, mut contents) = (BTreeSet::new(), Contents::default());
        match &kind {
            Kind::Equal(left, right) | Kind::Differ(left, right) | Kind::Order(left, right, _) => {
                let mut indices = Vec::new();
                contents.equations = matches!(kind, Kind::Equal(..));
                for side in [left, right] {
                    side.visit(&mut |term| match term {
                        Term::Variable(id) => drop(free.insert(*id)),
                        Term::Apply(..) => contents.functions = true,
                        Term::Series(index, _) => indices.push(*index),
                        _ => {}
                    });
                }
                free.retain(|id| !indices.contains(id));
            }
            Kind::All(parts) | Kind::Any(parts) => {
                for part in parts.iter().map(|&part| &self[part]) {
                    free.extend(&part.free);
                    contents.equations |= part.contents.equations;
                    contents.witnesses |= part.contents.witnesses;
                    contents.universals |= part.contents.universals;
                    contents.functions |= part.contents.functions;
                }
            }
            Kind::Some(binder, body) | Kind::None(binder, body) => {
                let body = &self[*body];
                free.extend(body.free.iter().filter(|id| !binder.variables.contains(id)));
                if let Kind::Some(..) = kind {
                    contents = body.contents;
                    contents.witnesses = true;
                } else {
                    contents.functions = body.contents.functions;
                    contents.universals = true;
                }
            }
        }
        self.goals.push(Goal { kind, free: free.into_iter().collect(), fact, contents });
        GoalId(self.goals.len() as u32 - 1)
    }

    /// Builds a case. `choose` picks one of a disjunction's parts, or none to leave it as a test.
    /// Returns `None` if the case has an empty disjunction, or too many variables.
    pub fn case(
        &self,
        mut choose: impl FnMut(Contents, usize) -> Option<usize>,
    ) -> Option<Case<'a>> {
        let mut case = Case::default();
        let mut open: Vec<_> = self.roots.iter().rev().copied().collect();
        while let Some(id) = open.pop() {
            match &self[id].kind {
                Kind::Equal(..) => case.equations.push(id),
                // That the difference is Hermitian is solved for, and the rest is tested.
                Kind::Order(.., true) if self.has_order => {
                    case.equations.push(id);
                    case.tests.push(id);
                }
                Kind::Differ(..) | Kind::Order(..) | Kind::None(..) => case.tests.push(id),
                Kind::All(parts) => open.extend(parts.iter().rev()),
                Kind::Any(parts) if parts.is_empty() => return None,
                Kind::Any(parts) => match choose(self[id].contents, parts.len()) {
                    Some(at) => open.push(parts[at]),
                    None => case.tests.push(id),
                },
                Kind::Some(binder, body) => {
                    case.binders.push((binder, id));
                    open.push(*body);
                }
            }
        }
        let binders = case.all_binders(self.statement);
        let variables: usize = binders.map(|binder| binder.variables.len()).sum();
        (variables <= MAX_VARIABLES).then_some(case)
    }

    /// A case at random. A disjunction is left as a test if choosing could not help to solve it.
    pub fn random_case(&self, random: &mut fastrand::Rng) -> Option<Case<'a>> {
        self.case(|contents, parts| {
            let solve = contents.witnesses || (contents.equations && random.bool());
            solve.then(|| random.usize(..parts))
        })
    }
}

impl Case<'_> {
    /// The parameters' binder and then the case's own.
    pub fn all_binders<'b>(&'b self, statement: &'b Statement) -> impl Iterator<Item = &'b Binder> {
        std::iter::once(&statement.parameters).chain(self.binders.iter().map(|&(binder, _)| binder))
    }
}
