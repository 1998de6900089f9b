//! Checks that a statement is closed and well sorted, and uses only the structure that is on.
//!
//! The reader builds only such statements. A certificate's claims and answers must be checked.

use rustc_hash::FxHashSet;

use super::{Binder, Formula, Measure, ObjectId, Sort, Statement, Term, VariableId};

/// The largest number in an exponent. It belongs to the certificate format.
pub const LARGEST_EXPONENT: u32 = 100_000;

/// The most summands of one direct sum.
pub const MOST_SUMMANDS: usize = 64;

impl Statement {
    /// Whether the statement is well formed, and so are `terms` where only its parameters are bound.
    pub fn is_well_formed(&self, terms: &[Term]) -> bool {
        let mut walk = Walk {
            statement: self,
            objects: FxHashSet::from_iter([ObjectId::UNIT]),
            variables: FxHashSet::default(),
            in_series: false,
        };
        walk.whole(terms).is_some()
    }
}

/// The objects and variables that are in scope.
struct Walk<'a> {
    statement: &'a Statement,
    objects: FxHashSet<ObjectId>,
    variables: FxHashSet<VariableId>,
    in_series: bool,
}

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

impl Walk<'_> {
    fn whole(&mut self, terms: &[Term]) -> Option<()> {
        let statement = self.statement;
        let plain = |id: &ObjectId| {
            *id == ObjectId::UNIT
                || statement.objects.get(id.0 as usize).is_some_and(|own| own.summands.is_empty())
        };
        for sum in
            statement.objects.iter().map(|object| &object.summands).filter(|sum| !sum.is_empty())
        {
            require(
                statement.has_sums()
                    && (2..=MOST_SUMMANDS).contains(&sum.len())
                    && sum.iter().all(plain),
            )?;
        }
        self.enter(&statement.parameters)?;
        for function in &statement.functions {
            for sort in function.arguments.iter().chain([&function.result]) {
                require(plain(&sort.source) && plain(&sort.target))?;
                self.sort(*sort)?;
            }
        }
        statement.formulas().try_for_each(|formula| self.formula(formula))?;
        terms.iter().try_for_each(|term| self.term(term).map(drop))
    }

    fn enter(&mut self, binder: &Binder) -> Option<()> {
        for &id in &binder.objects {
            require(
                self.statement.objects.get(id.0 as usize)?.summands.is_empty()
                    && self.objects.insert(id),
            )?;
        }
        for &id in &binder.variables {
            let variable = self.statement.variables.get(id.0 as usize)?;
            let sort = self.sort(variable.sort)?;
            let ends = [sort.source, sort.target].map(|end| self.statement.summands(end)).concat();
            require(match variable.is_natural {
                true => sort == Sort::SCALAR,
                false => self.statement.has_field() || !ends.contains(&ObjectId::UNIT),
            })?;
            require(self.variables.insert(id))?;
        }
        Some(())
    }

    fn formula(&mut self, formula: &Formula) -> Option<()> {
        let statement = self.statement;
        match formula {
            Formula::Equal(left, right) => self.same([left, right]).map(drop),
            Formula::AtLeast(left, right) => {
                self.square([left, right])?;
                require(
                    statement.theory.is_some()
                        || statement.is_integer(left) && statement.is_integer(right),
                )
            }
            Formula::Equivalent(members) if members.len() < 2 => None,
            Formula::Forall(binder, body) | Formula::Exists(binder, body) => {
                self.enter(binder)?;
                self.formula(body)?;
                binder.objects.iter().for_each(|id| _ = self.objects.remove(id));
                binder.variables.iter().for_each(|id| _ = self.variables.remove(id));
                Some(())
            }
            _ => formula.children().into_iter().try_for_each(|child| self.formula(child)),
        }
    }

    fn sort(&self, sort: Sort) -> Option<Sort> {
        let in_scope = |id: ObjectId| {
            (id == ObjectId::UNIT || (id.0 as usize) < self.statement.objects.len())
                && self.statement.summands(id).iter().all(|summand| self.objects.contains(summand))
        };
        (in_scope(sort.source) && in_scope(sort.target)).then_some(sort)
    }

    fn meet(&self, a: ObjectId, b: ObjectId) -> Option<()> {
        require(self.statement.same_object(a, b))
    }

    /// The common sort of some terms.
    fn same<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Option<Sort> {
        let mut terms = terms.into_iter();
        let first = self.term(terms.next()?)?;
        terms.try_for_each(|term| require(self.statement.same_sort(first, self.term(term)?)))?;
        Some(first)
    }

    fn square<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Option<Sort> {
        self.same(terms).filter(|sort| self.statement.same_object(sort.source, sort.target))
    }

    fn natural(&mut self, term: &Term) -> Option<()> {
        self.term(term).and_then(|_| require(self.statement.is_natural(term)))
    }

    fn term(&mut self, term: &Term) -> Option<Sort> {
        let (statement, structure) = (self.statement, self.statement.structure);
        match term {
            Term::Variable(id) => require(self.variables.contains(id))?,
            Term::Zero(_) => {}
            Term::Identity(object) => require(structure.identities || *object == ObjectId::UNIT)?,
            Term::Apply(id, arguments) => {
                let wanted = &statement.functions.get(id.0 as usize)?.arguments;
                require(
                    *wanted
                        == arguments
                            .iter()
                            .map(|argument| self.term(argument))
                            .collect::<Option<Vec<_>>>()?,
                )?;
            }
            Term::Image(involution, inner) => {
                self.term(inner).and(require(structure.has(*involution)))?
            }
            Term::Scale(scalar, inner) => {
                self.term(inner).and(require(scalar.is_integer() || structure.rationals))?
            }
            Term::Sum(summands) => self.same(summands).and(require(summands.len() > 1))?,
            Term::Product(factors) => {
                let sorts: Vec<Sort> =
                    factors.iter().map(|factor| self.term(factor)).collect::<Option<_>>()?;
                require(sorts.len() > 1)?;
                sorts.windows(2).try_for_each(|pair| self.meet(pair[0].source, pair[1].target))?;
            }
            Term::Power(base, 1) => _ = self.term(base)?,
            Term::Power(base, exponent) => {
                self.square([&**base]).and(require((2..=LARGEST_EXPONENT).contains(exponent)))?
            }
            Term::Multiple(parts) => {
                self.term(&parts[1]).and(require(self.term(&parts[0])? == Sort::SCALAR))?
            }
            Term::Block(block) => {
                let sorts: Vec<Sort> =
                    block.entries.iter().map(|entry| self.term(entry)).collect::<Option<_>>()?;
                let columns = block.columns;
                require(columns > 0 && sorts.len() > 1 && sorts.len().is_multiple_of(columns))?;
                for (at, sort) in sorts.iter().enumerate() {
                    self.meet(sort.source, sorts[at % columns].source)?;
                    self.meet(sort.target, sorts[at - at % columns].target)?;
                }
                let whole = statement.grid(self.sort(block.sort)?);
                let sources =
                    sorts[..columns].iter().flat_map(|sort| statement.summands(sort.source));
                let targets =
                    sorts.iter().step_by(columns).flat_map(|sort| statement.summands(sort.target));
                require(sources.eq(whole.columns) && targets.eq(whole.rows))?;
            }
            Term::Entry(..) => return None,
            Term::Measure(Measure::Trace | Measure::Determinant, of) => {
                self.square([&**of]).and(require(statement.is_finite()))?
            }
            Term::Measure(_, of) => self.term(of).and(require(statement.is_finite()))?,
            Term::Dimension(object) => {
                self.sort(Sort::square(*object)).and(require(statement.is_finite()))?
            }
            Term::Raised(parts) => {
                self.natural(&parts[1])?;
                let sort = self.square([&parts[0]])?;
                require(structure.identities || sort == Sort::SCALAR || parts[1].is_positive())?;
            }
            Term::Series(index, parts) => {
                self.natural(&parts[0])?;
                self.enter(&Binder { objects: Vec::new(), variables: vec![*index] })?;
                require(
                    statement.variable(*index).is_natural
                        && !std::mem::replace(&mut self.in_series, true),
                )?;
                self.term(&parts[1])?;
                self.in_series = false;
                self.variables.remove(index);
            }
        }
        self.sort(statement.sort_of(term))
    }
}
