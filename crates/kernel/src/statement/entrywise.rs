//! Rewrites a statement about direct sums as an equivalent one about entries.
//!
//! An operator between sums becomes one variable for each entry, and an equation between such
//! operators becomes the conjunction of the equations of their entries, row by row. Blocks remain only
//! directly under an operation that is not taken entry by entry, such as a rank or an inequality.
//!
//! Invariant: the objects, the other variables and the connectives stay as they are. The variables
//! for entries follow the others, in the order of their operators.

use std::borrow::Cow;
use std::collections::BTreeMap;

use itertools::Itertools;
use num_rational::BigRational;

use super::{
    Algebra, Binder, Block, Formula, FunctionId, Grid, Hypothesis, Involution, Lemma, Measure,
    ObjectId, Origin, Sort, Statement, Term, Variable, VariableId,
};

/// The most symbols that multiplying blocks out may write for one statement.
pub const LARGEST_ENTRYWISE: usize = 2_000_000;

/// Multiplying the blocks out takes more than [`LARGEST_ENTRYWISE`] symbols.
#[derive(Debug)]
pub struct TooManyEntries;

type Split<T> = Result<T, TooManyEntries>;

/// A statement entry by entry.
#[derive(Clone, Debug)]
pub struct Entrywise<'a> {
    pub statement: Cow<'a, Statement>,
    /// The variables for the entries of each operator between sums.
    pub entries: BTreeMap<VariableId, Grid<VariableId>>,
}

impl Statement {
    pub fn entrywise(&self) -> Split<Entrywise<'_>> {
        let mut entries = BTreeMap::new();
        if self.objects.iter().all(|object| object.summands.is_empty()) {
            return Ok(Entrywise { statement: Cow::Borrowed(self), entries });
        }
        let mut variables = self.variables.clone();
        for (id, variable) in (0..).map(VariableId).zip(&self.variables) {
            let shape = self.grid(variable.sort);
            if shape.entries.len() + variables.len() > LARGEST_ENTRYWISE / 10 {
                return Err(TooManyEntries);
            }
            if shape.entries.len() > 1 {
                let grid = Grid::build(shape.rows.clone(), shape.columns.clone(), |row, column| {
                    let name = shape.entry_name(&variable.name, row, column);
                    variables.push(Variable::new(name, *shape.get(row, column)));
                    Ok(VariableId(variables.len() as u32 - 1))
                });
                entries.insert(id, grid?);
            }
        }
        let mut splitter = Splitter { statement: self, entries: &entries, room: LARGEST_ENTRYWISE };
        let mut split =
            Self { variables, parameters: splitter.binder(&self.parameters), ..self.clone() };
        for Hypothesis { origin, formula } in &mut split.hypotheses {
            *formula = splitter.formula(formula)?;
            if matches!(origin, Origin::Existence(id) if entries.contains_key(id)) {
                *origin = Origin::Assumption(None);
            }
        }
        for Lemma { formula, .. } in &mut split.lemmas {
            *formula = splitter.formula(formula)?;
        }
        split.conclusion = splitter.formula(&self.conclusion)?;
        Ok(Entrywise { statement: Cow::Owned(split), entries })
    }

    /// The sorts of the entries of an operator.
    pub fn grid(&self, sort: Sort) -> Grid<Sort> {
        let (rows, columns) = (self.summands(sort.target), self.summands(sort.source));
        let shape = Grid { rows, columns, entries: Vec::new() };
        Grid { entries: shape.sorts().collect(), ..shape }
    }
}

impl Entrywise<'_> {
    /// The entries of a term of the original statement.
    pub fn term(&self, term: &Term) -> Split<Grid<Term>> {
        self.splitter().split(term)
    }

    /// A formula of the original statement, entry by entry.
    pub fn formula(&self, formula: &Formula) -> Split<Formula> {
        self.splitter().formula(formula)
    }

    fn splitter(&self) -> Splitter<'_> {
        Splitter { statement: &self.statement, entries: &self.entries, room: LARGEST_ENTRYWISE }
    }
}

struct Splitter<'a> {
    statement: &'a Statement,
    entries: &'a BTreeMap<VariableId, Grid<VariableId>>,
    /// How many more symbols may be written.
    room: usize,
}

impl Splitter<'_> {
    fn binder(&self, binder: &Binder) -> Binder {
        let entries =
            |id: &VariableId| self.entries.get(id).map_or(vec![*id], |own| own.entries.clone());
        let variables = binder.variables.iter().flat_map(entries).collect();
        Binder { objects: binder.objects.clone(), variables }
    }

    fn formula(&mut self, formula: &Formula) -> Split<Formula> {
        let all = |this: &mut Self, parts: &[Formula]| {
            parts.iter().map(|part| this.formula(part)).try_collect()
        };
        let one = |this: &mut Self, part: &Formula| this.formula(part).map(Box::new);
        Ok(match formula {
            Formula::Equal(left, right) => {
                let sides = self.split(left)?.entries.into_iter().zip(self.split(right)?.entries);
                let mut equations =
                    sides.map(|(left, right)| Formula::Equal(left, right)).collect_vec();
                if equations.len() == 1 { equations.remove(0) } else { Formula::And(equations) }
            }
            Formula::AtLeast(left, right) => Formula::AtLeast(self.flat(left)?, self.flat(right)?),
            Formula::Not(inner) => Formula::Not(one(self, inner)?),
            Formula::And(parts) => Formula::And(all(self, parts)?),
            Formula::Or(parts) => Formula::Or(all(self, parts)?),
            Formula::Equivalent(parts) => Formula::Equivalent(all(self, parts)?),
            Formula::Implies(premise, conclusion) => {
                Formula::Implies(one(self, premise)?, one(self, conclusion)?)
            }
            Formula::Forall(binder, body) => Formula::Forall(self.binder(binder), one(self, body)?),
            Formula::Exists(binder, body) => Formula::Exists(self.binder(binder), one(self, body)?),
            Formula::Defined(call, body) => Formula::Defined(call.clone(), one(self, body)?),
        })
    }

    /// The entries of a term. One that has nothing to do with sums keeps its form.
    fn split(&mut self, term: &Term) -> Split<Grid<Term>> {
        let is_sum = |object| !self.statement.object(object).summands.is_empty();
        let has_sums = term.any(&|part| match part {
            Term::Variable(id) => self.entries.contains_key(id),
            Term::Zero(sort) => is_sum(sort.source) || is_sum(sort.target),
            Term::Identity(object) | Term::Dimension(object) => is_sum(*object),
            Term::Block(_) => true,
            _ => false,
        });
        if has_sums { self.evaluate(term) } else { Ok(self.plain(term.clone())) }
    }

    /// The term as one block of entries, or as itself if it has only one.
    fn flat(&mut self, term: &Term) -> Split<Term> {
        let Grid { columns, mut entries, .. } = self.split(term)?;
        Ok(match entries.len() {
            1 => entries.remove(0),
            _ => Term::Block(Block {
                sort: self.statement.sort_of(term),
                columns: columns.len(),
                entries,
            }),
        })
    }

    fn plain(&self, term: Term) -> Grid<Term> {
        let sort = self.statement.sort_of(&term);
        Grid::single(term, sort.source, sort.target)
    }

    fn copy(&mut self, term: &Term) -> Split<Term> {
        self.spend(term.size()).map(|()| term.clone())
    }

    fn spend(&mut self, symbols: usize) -> Split<()> {
        self.room = self.room.checked_sub(symbols).ok_or(TooManyEntries)?;
        Ok(())
    }

    fn constant(&mut self, sort: Sort, entry: fn(bool, Sort) -> Term) -> Split<Grid<Term>> {
        let shape = self.statement.grid(sort);
        self.spend(shape.entries.len())?;
        Grid::build(shape.rows.clone(), shape.columns.clone(), |row, column| {
            Ok(entry(row == column, *shape.get(row, column)))
        })
    }

    /// Wraps each entry that is not zero.
    fn wrap(&mut self, of: &Grid<Term>, wrap: impl Fn(Term) -> Term) -> Split<Grid<Term>> {
        of.try_map(|entry| match entry {
            Term::Zero(_) => Ok(entry.clone()),
            _ => self.copy(&wrap(entry.clone())),
        })
    }
}

/// The sum of the terms that are not zero.
fn total(mut summands: Vec<Term>, sort: Sort) -> Term {
    summands.retain(|summand| !matches!(summand, Term::Zero(_)));
    if summands.len() > 1 {
        Term::Sum(summands)
    } else {
        summands.pop().unwrap_or(Term::Zero(sort))
    }
}

impl Algebra for Splitter<'_> {
    type Value = Grid<Term>;
    type Error = TooManyEntries;

    fn variable(&mut self, id: VariableId) -> Split<Grid<Term>> {
        let Some(entries) = self.entries.get(&id) else {
            return Ok(self.plain(Term::Variable(id)));
        };
        self.spend(entries.entries.len())?;
        Ok(entries.map(|&id| Term::Variable(id)))
    }

    fn zero(&mut self, sort: Sort) -> Split<Grid<Term>> {
        self.constant(sort, |_, sort| Term::Zero(sort))
    }

    fn identity(&mut self, object: ObjectId) -> Split<Grid<Term>> {
        self.constant(Sort::square(object), |is_diagonal, sort| {
            if is_diagonal { Term::Identity(sort.source) } else { Term::Zero(sort) }
        })
    }

    fn apply(&mut self, function: FunctionId, arguments: &[Term]) -> Split<Grid<Term>> {
        let arguments = arguments.iter().map(|argument| self.flat(argument)).try_collect()?;
        Ok(self.plain(Term::Apply(function, arguments)))
    }

    fn image(&mut self, involution: Involution, of: Grid<Term>) -> Split<Grid<Term>> {
        Ok(of.image(involution, |entry| match entry {
            Term::Zero(sort) => Term::Zero(sort.image(Some(involution))),
            Term::Identity(_) => entry.clone(),
            _ => Term::Image(involution, Box::new(entry.clone())),
        }))
    }

    fn scale(&mut self, factor: &BigRational, of: Grid<Term>) -> Split<Grid<Term>> {
        self.wrap(&of, |entry| Term::Scale(factor.clone(), Box::new(entry)))
    }

    fn sum(&mut self, summands: Vec<Grid<Term>>) -> Split<Grid<Term>> {
        let (rows, columns) = (&summands[0].rows, &summands[0].columns);
        Grid::build(rows.clone(), columns.clone(), |row, column| {
            let entries = summands.iter().map(|summand| summand.get(row, column).clone());
            Ok(total(entries.collect(), Sort { source: columns[column], target: rows[row] }))
        })
    }

    fn multiply(&mut self, left: &Grid<Term>, right: &Grid<Term>) -> Split<Grid<Term>> {
        left.times(right, |pairs, (row, column)| {
            self.spend(pairs.len())?;
            let mut products = Vec::new();
            for pair in pairs {
                products.push(match pair {
                    (Term::Zero(_), _) | (_, Term::Zero(_)) => continue,
                    (Term::Identity(_), only) | (only, Term::Identity(_)) => self.copy(only)?,
                    (a, b) => Term::Product(vec![self.copy(a)?, self.copy(b)?]),
                });
            }
            Ok(total(products, Sort { source: right.columns[column], target: left.rows[row] }))
        })
    }

    fn operation(&mut self, term: &Term) -> Split<Grid<Term>> {
        Ok(match term {
            Term::Multiple(parts) => {
                let (scalar, of) = (self.flat(&parts[0])?, self.split(&parts[1])?);
                self.wrap(&of, |entry| Term::Multiple(Box::new([scalar.clone(), entry])))?
            }
            Term::Block(block) => {
                let blocks: Vec<_> =
                    block.entries.iter().map(|entry| self.split(entry)).try_collect()?;
                Grid::join(&blocks, block.columns)
            }
            Term::Dimension(object) => {
                let summands = self.statement.summands(*object).into_iter().map(Term::Dimension);
                self.plain(total(summands.collect(), Sort::SCALAR))
            }
            Term::Measure(Measure::Trace, of) => {
                let of = self.split(of)?;
                let trace = |at| Term::Measure(Measure::Trace, Box::new(of.get(at, at).clone()));
                self.plain(total((0..of.rows.len()).map(trace).collect(), Sort::SCALAR))
            }
            Term::Measure(measure, of) => {
                let of = self.flat(of)?;
                self.plain(Term::Measure(*measure, Box::new(of)))
            }
            Term::Raised(parts) => {
                let shape = self.statement.grid(self.statement.sort_of(term));
                let power = Term::Raised(Box::new([self.flat(&parts[0])?, self.flat(&parts[1])?]));
                Grid::build(shape.rows, shape.columns, |row, column| match shape.entries.len() {
                    1 => Ok(power.clone()),
                    _ => Ok(Term::Entry(row, column, Box::new(self.copy(&power)?))),
                })?
            }
            Term::Series(index, parts) => {
                let count = self.flat(&parts[0])?;
                self.split(&parts[1])?
                    .map(|entry| Term::Series(*index, Box::new([count.clone(), entry.clone()])))
            }
            // Only splitting writes an entry, and it splits what is inside.
            _ => self.plain(term.clone()),
        })
    }
}
