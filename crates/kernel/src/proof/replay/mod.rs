//! The proof checker: one small function per rule.
//!
//! Each step states a fact that rests on a set of open suppositions, as in Lemmon's natural
//! deduction. Invariant: in any model of the hypotheses in which the conclusion fails, the
//! fresh names can be given values so that every step whose suppositions hold is true.
//! So a contradiction with no open supposition proves the statement.

mod extended;

use std::collections::BTreeSet;
use std::rc::Rc;

use super::expand::Bindings;
use super::fact::{Content, Evaluator, Fact, Part, Quantified};
use super::format::{Implication, Operation, Polynomial, Proof, SortNames, Step, StepId, Summand};
use super::sum::{Fuel, Sum};
use super::vocabulary::{Matrix, Vocabulary};
use super::{Fault, Rejection};
use crate::facts::Admitted;
use crate::statement::{Formula, Grid, ObjectId, Signed, Sort, Statement, Variable};

/// One checked step.
#[derive(Clone, Debug)]
pub struct Line<'a> {
    pub fact: Fact<'a>,
    /// The suppositions that it rests on.
    pub open: BTreeSet<StepId>,
}

/// A proof that has been replayed, given some lemmas. Only [`replay`] makes one.
pub struct Verified<'a> {
    statement: &'a Statement,
    proof: &'a Proof,
    lines: Vec<Line<'a>>,
    vocabulary: Vocabulary,
    facts: Vec<&'static Admitted>,
}

impl<'a> Verified<'a> {
    pub fn statement(&self) -> &'a Statement {
        self.statement
    }

    pub fn proof(&self) -> &'a Proof {
        self.proof
    }

    /// The checked lines, one for each step of the proof.
    pub fn lines(&self) -> &[Line<'a>] {
        &self.lines
    }

    pub fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    /// The facts that the proof cites, with repeats.
    pub fn facts(&self) -> &[&'static Admitted] {
        &self.facts
    }

    /// Whether the proof needs version 2 of the certificate format.
    pub fn is_extended(&self) -> bool {
        self.vocabulary.is_extended.get() || self.proof.steps.iter().any(Step::is_extended)
    }
}

/// Accepts exactly when `proof` proves `statement` from the lemmas named in `proved`.
pub fn replay<'a>(
    statement: &'a Statement,
    proof: &'a Proof,
    proved: &[String],
) -> Result<Verified<'a>, Rejection> {
    let mut checker = Checker::new(statement, &proof.steps, proved)
        .map_err(|fault| Rejection::Step { at: StepId(0), fault })?;
    for (at, step) in StepId::all().zip(&proof.steps) {
        checker.evaluator.fuel = Fuel::full();
        let fact = (checker.step(step)).map_err(|fault| Rejection::Step { at, fault })?;
        let open = std::mem::take(&mut checker.open);
        checker.lines.push(Line { fact, open });
    }
    match checker.lines.last() {
        Some(last) if last.fact.is_contradiction() && last.open.is_empty() => Ok(Verified {
            statement,
            proof,
            lines: checker.lines,
            vocabulary: checker.evaluator.vocabulary,
            facts: checker.facts,
        }),
        _ => Err(Rejection::Unfinished),
    }
}

struct Checker<'a, 'p> {
    statement: &'a Statement,
    evaluator: Evaluator,
    parameters: Rc<Bindings<'a>>,
    steps: &'a [Step],
    facts: Vec<&'static Admitted>,
    proved: &'p [String],
    lines: Vec<Line<'a>>,
    /// The objects that the statement's own quantifiers are not known to range over.
    foreign: BTreeSet<ObjectId>,
    /// The suppositions of the step that is being checked.
    open: BTreeSet<StepId>,
}

type Checked<'a> = Result<Fact<'a>, Fault>;

fn require(condition: bool, fault: Fault) -> Result<(), Fault> {
    if condition { Ok(()) } else { Err(fault) }
}

/// Gives each entry of a variable a fresh operator, which `name` names.
fn fresh(
    evaluator: &mut Evaluator,
    at: &Bindings,
    variable: &Variable,
    mut name: impl FnMut(&Grid<Sort>, usize, usize) -> Result<String, Fault>,
) -> Result<Matrix, Fault> {
    let shape = at.shape(variable.sort, &mut evaluator.fuel)?;
    Grid::build(shape.rows.clone(), shape.columns.clone(), |row, column| {
        evaluator.vocabulary.new_operator(
            &name(&shape, row, column)?,
            *shape.get(row, column),
            variable.is_natural,
        )
    })
}

impl<'a, 'p> Checker<'a, 'p> {
    fn new(
        statement: &'a Statement,
        steps: &'a [Step],
        proved: &'p [String],
    ) -> Result<Self, Fault> {
        let mut evaluator =
            Evaluator { vocabulary: Vocabulary::new(statement), fuel: Fuel::full() };
        let mut parameters = Bindings::new(statement);
        for &id in &statement.parameters.objects {
            let object = evaluator.vocabulary.new_object(&statement.object(id).name)?;
            parameters.objects.insert(id, vec![object]);
        }
        for &id in &statement.parameters.variables {
            let variable = statement.variable(id);
            let name =
                |shape: &Grid<Sort>, row, column| Ok(shape.entry_name(&variable.name, row, column));
            let value = fresh(&mut evaluator, &parameters, variable, name)?;
            parameters.variables.insert(id, value);
        }
        Ok(Self {
            statement,
            evaluator,
            parameters: Rc::new(parameters),
            steps,
            facts: Vec::new(),
            proved,
            lines: Vec::new(),
            foreign: statement.may_lack_unit().then_some(ObjectId::UNIT).into_iter().collect(),
            open: BTreeSet::new(),
        })
    }

    fn step(&mut self, step: &'a Step) -> Checked<'a> {
        let statement = self.statement;
        match step {
            Step::Hypothesis { index } => {
                let hypothesis = statement.hypotheses.get(*index).ok_or(Fault::OutOfRange)?;
                self.closed(&hypothesis.formula, true)
            }
            Step::Lemma { name } => {
                let lemma = statement.lemmas.iter().find(|lemma| lemma.name == *name);
                let lemma = lemma.filter(|_| self.proved.contains(name));
                self.closed(&lemma.ok_or(Fault::UnprovedLemma)?.formula, true)
            }
            Step::Denial {} => self.closed(&statement.conclusion, false),
            Step::Part { of, index } => self.part(*of, *index),
            Step::Instance { of, objects, operators } => self.instance(*of, objects, operators),
            Step::Choose { of, objects, operators } => self.choose(*of, objects, operators),
            Step::Object { name } => {
                self.evaluator.vocabulary.new_object(name)?;
                Ok(Fact::truth(true))
            }
            Step::Define { name, sort, value } => self.define(name, sort, value),
            Step::Apply { name, function, arguments } => self.apply(name, *function, arguments),
            Step::Cofactors { sort, claim, summands } => self.cofactors(sort, claim, summands),
            Step::Image { of, involution } => {
                let (sum, sort) = self.equation(*of)?;
                let involution = *involution;
                let sort = self.evaluator.vocabulary.image_sort(sort, involution)?;
                Ok(Fact::equation(sum.image(involution), sort))
            }
            Step::Congruence { left, right, equations } => self.congruence(left, right, equations),
            Step::Suppose { of, index } => self.suppose(*of, *index),
            Step::SupposeMember { of, index, holds } => {
                let (members, at) = self.denied_chain(*of)?;
                let member = members.get(*index).ok_or(Fault::OutOfRange)?;
                self.open = BTreeSet::from([StepId(self.lines.len())]);
                self.evaluator.fact(Signed::new(member, *holds), &at)
            }
            Step::Discharge { supposition, contradiction } => {
                self.discharge(*supposition, *contradiction)
            }
            Step::Resolve { of, keep, against } => self.resolve(*of, *keep, against),
            Step::Contradiction { of, against } => {
                let opposite = self.premise(*of)?.is_opposite_of(&self.premise(*against)?);
                require(opposite, Fault::NotOpposite(*against))?;
                Ok(Fact::truth(false))
            }
            Step::Equivalence { of, implications } => self.equivalence(*of, implications),
            Step::Fact { name } => self.admitted(name),
            Step::Claim { claim } => self.claim(&claim.0),
            Step::Name { name, operation, arguments } => self.name(name, *operation, arguments),
            Step::Trace { of } => self.trace(*of),
            Step::Positive { claim, squares, equations } => {
                self.positive(claim, squares, equations)
            }
            Step::Induction { of, variable, general, name } => {
                self.induction(*of, *variable, general, name)
            }
        }
    }

    fn closed(&mut self, formula: &'a Formula, holds: bool) -> Checked<'a> {
        (self.evaluator).fact(Signed::new(formula, holds), &self.parameters)
    }

    /// The fact of an earlier step. The current step then rests on its suppositions too.
    fn premise(&mut self, id: StepId) -> Checked<'a> {
        self.premise_without(id, &[])
    }

    fn premise_without(&mut self, id: StepId, discharged: &[StepId]) -> Checked<'a> {
        let line = self.lines.get(id.0).ok_or(Fault::NotEarlier(id))?;
        let open = line.open.iter().filter(|open| !discharged.contains(open));
        self.open.extend(open);
        Ok(line.fact.clone())
    }

    fn equation(&mut self, id: StepId) -> Result<(Rc<Sum>, Sort), Fault> {
        match self.premise(id)? {
            Fact { holds: true, content: Content::Equation(sum, sort) } => Ok((sum, sort)),
            _ => Err(Fault::WrongShape(id, "an equation")),
        }
    }

    fn denied_chain(&mut self, id: StepId) -> Result<(&'a [Formula], Rc<Bindings<'a>>), Fault> {
        let compound = self.premise(id)?.compound();
        let chain = compound.and_then(|(signed, at)| Some((signed.denied_chain()?, at)));
        chain.ok_or(Fault::WrongShape(id, "a denied chain of equivalences"))
    }

    fn parts(&mut self, of: StepId, is_conjunction: bool) -> Result<Vec<Part<'a>>, Fault> {
        let wanted = if is_conjunction { "a conjunction" } else { "a disjunction" };
        self.premise(of)?.parts(is_conjunction).ok_or(Fault::WrongShape(of, wanted))
    }

    fn part(&mut self, of: StepId, index: usize) -> Checked<'a> {
        let part = self.parts(of, true)?.into_iter().nth(index);
        self.evaluator.part(part.ok_or(Fault::OutOfRange)?)
    }

    /// The body of a quantifier at the values in `inner`. That of the theorem is an implication.
    fn body(&mut self, body: Option<Signed<'a>>, inner: Bindings<'a>, holds: bool) -> Checked<'a> {
        match (body, Rc::new(inner)) {
            (Some(body), at) => self.evaluator.fact(body, &at),
            (None, at) => Ok(Fact { holds: !holds, ..self.evaluator.exception(&at)? }),
        }
    }

    fn instance(&mut self, of: StepId, objects: &[String], values: &[Polynomial]) -> Checked<'a> {
        let quantified = self.premise(of)?.quantified(true);
        let Quantified { binder, body, at } =
            quantified.ok_or(Fault::WrongShape(of, "universal"))?;
        require(objects.len() == binder.objects.len(), Fault::WrongCount)?;
        let Evaluator { vocabulary, fuel } = &mut self.evaluator;
        let (mut inner, mut values) = (Bindings::inside(at), values.iter());
        for (&id, name) in binder.objects.iter().zip(objects) {
            let summands = vocabulary.object_value(name)?;
            let is_foreign = std::ptr::eq(inner.statement, self.statement)
                && summands.iter().any(|object| self.foreign.contains(object));
            require(!is_foreign, Fault::SwitchedOff("scalars"))?;
            inner.objects.insert(id, summands);
        }
        for &id in &binder.variables {
            let variable = inner.statement.variable(id);
            let value = inner.shape(variable.sort, fuel)?.try_map(|&sort| {
                vocabulary.value(values.next().ok_or(Fault::WrongCount)?, sort, variable.is_natural)
            })?;
            inner.variables.insert(id, value);
        }
        require(values.next().is_none(), Fault::WrongCount)?;
        self.body(body, inner, true)
    }

    fn choose(&mut self, of: StepId, objects: &[String], names: &[String]) -> Checked<'a> {
        let quantified = self.premise(of)?.quantified(false);
        let Quantified { binder, body, at } =
            quantified.ok_or(Fault::WrongShape(of, "existential"))?;
        require(objects.len() == binder.objects.len(), Fault::WrongCount)?;
        let (mut inner, mut names) = (Bindings::inside(at), names.iter());
        for (&id, name) in binder.objects.iter().zip(objects) {
            let object = self.evaluator.vocabulary.new_object(name)?;
            // Facts and claims are about the category to which `1` has been adjoined.
            if self.statement.may_lack_unit() && !std::ptr::eq(inner.statement, self.statement) {
                self.foreign.insert(object);
            }
            inner.objects.insert(id, vec![object]);
        }
        for &id in &binder.variables {
            let name = |_: &Grid<Sort>, _, _| names.next().cloned().ok_or(Fault::WrongCount);
            let value = fresh(&mut self.evaluator, &inner, inner.statement.variable(id), name)?;
            inner.variables.insert(id, value);
        }
        require(names.next().is_none(), Fault::WrongCount)?;
        self.body(body, inner, false)
    }

    fn define(&mut self, name: &str, sort: &SortNames, value: &Polynomial) -> Checked<'a> {
        let vocabulary = &mut self.evaluator.vocabulary;
        let sort = vocabulary.sort(sort)?;
        // The value is read first, so it cannot mention the name.
        let value = vocabulary.value(value, sort, false)?;
        Ok(Fact::equation(vocabulary.new_operator(name, sort, false)?.minus(&value), sort))
    }

    fn apply(&mut self, name: &str, index: usize, arguments: &[Polynomial]) -> Checked<'a> {
        let function = self.statement.functions.get(index).ok_or(Fault::OutOfRange)?;
        require(arguments.len() == function.arguments.len(), Fault::WrongCount)?;
        let Evaluator { vocabulary, fuel } = &mut self.evaluator;
        let arguments = (arguments.iter().zip(&function.arguments)).map(|(argument, &sort)| {
            self.parameters.shape(sort, fuel)?.try_map(|&sort| vocabulary.argument(argument, sort))
        });
        let arguments = arguments.collect::<Result<_, _>>()?;
        let sort = self.parameters.shape(function.result, fuel)?.entries[0];
        let operator = vocabulary.application(Operation::Function(index as u32), arguments, sort);
        vocabulary.name(operator, name)?;
        Ok(Fact::truth(true))
    }

    fn cofactors(&mut self, sort: &SortNames, claim: &Polynomial, all: &[Summand]) -> Checked<'a> {
        let outer = self.evaluator.vocabulary.sort(sort)?;
        let claim = self.evaluator.vocabulary.polynomial(claim, outer)?;
        let mut total = Sum::default();
        for (scalar, left, premise, right) in all {
            let (middle, inner) = self.equation(*premise)?;
            let vocabulary = &self.evaluator.vocabulary;
            let between = |source, target| Sort { source, target };
            let (left, right) = match inner {
                // A scalar multiplies an operator of any sort.
                Sort::SCALAR => (Vec::new(), vocabulary.word(&format!("{left} {right}"), outer)?),
                _ => (
                    vocabulary.word(left, between(inner.target, outer.target))?,
                    vocabulary.word(right, between(outer.source, inner.source))?,
                ),
            };
            let scalar = vocabulary.scalar(scalar)?;
            total.add_multiple(&scalar, (&left, &middle, &right), &mut self.evaluator.fuel)?;
        }
        require(total == claim, Fault::Leftover)?;
        Ok(Fact::equation(claim, outer))
    }

    fn congruence(&mut self, left: &str, right: &str, equations: &[StepId]) -> Checked<'a> {
        let vocabulary = &self.evaluator.vocabulary;
        let (left, right) = (vocabulary.operator(left)?, vocabulary.operator(right)?);
        let [this, that] = [left, right].map(|id| vocabulary.operators[id as usize].clone());
        let difference = vocabulary.sum(left).minus(&vocabulary.sum(right));
        let (Some((f @ Operation::Function(_), these)), Some((g, those))) =
            (this.application, that.application)
        else {
            return Err(Fault::NotOneFunction);
        };
        require(f == g, Fault::NotOneFunction)?;
        require(equations.len() == these.len(), Fault::WrongCount)?;
        for ((this, that), &id) in these.iter().zip(&those).zip(equations) {
            let (sum, sort) = self.equation(id)?;
            let fits = this.sorts().eq([sort])
                && sum.same_equation(&this.entries[0].minus(&that.entries[0]));
            require(fits, Fault::WrongShape(id, "the equation of the arguments"))?;
        }
        Ok(Fact::equation(difference, this.sort))
    }

    fn suppose(&mut self, of: StepId, index: usize) -> Checked<'a> {
        let part = self.parts(of, false)?.into_iter().nth(index);
        self.open = BTreeSet::from([StepId(self.lines.len())]);
        self.evaluator.part(part.ok_or(Fault::OutOfRange)?)
    }

    fn contradiction(&mut self, id: StepId, discharged: &[StepId]) -> Result<(), Fault> {
        let fact = self.premise_without(id, discharged)?;
        require(fact.is_contradiction(), Fault::WrongShape(id, "a contradiction"))
    }

    fn discharge(&mut self, supposition: StepId, contradiction: StepId) -> Checked<'a> {
        let mut fact = self.premise_without(supposition, &[supposition])?;
        let supposed = matches!(self.steps[supposition], Step::Suppose { .. } | Step::Claim { .. });
        require(supposed, Fault::WrongShape(supposition, "a supposition"))?;
        self.contradiction(contradiction, &[supposition])?;
        fact.holds = !fact.holds;
        Ok(fact)
    }

    fn resolve(&mut self, of: StepId, keep: Option<usize>, against: &[StepId]) -> Checked<'a> {
        let mut parts = self.parts(of, false)?;
        require(keep.is_none_or(|keep| keep < parts.len()), Fault::OutOfRange)?;
        let kept = keep.map(|keep| parts.remove(keep));
        require(parts.len() == against.len(), Fault::MissingCase)?;
        for (part, &id) in parts.into_iter().zip(against) {
            let part = self.evaluator.part(part)?;
            require(self.premise(id)?.is_opposite_of(&part), Fault::NotOpposite(id))?;
        }
        kept.map_or(Ok(Fact::truth(false)), |kept| self.evaluator.part(kept))
    }

    fn equivalence(&mut self, chain: StepId, implications: &[Implication]) -> Checked<'a> {
        let members = self.denied_chain(chain)?.0.len();
        // `implied[i]` holds the members that member `i` is known to imply.
        let mut implied: Vec<BTreeSet<usize>> = (0..members).map(|i| [i].into()).collect();
        for implication in implications {
            let (from, to) = (implication.from, implication.to);
            require(from < members && to < members, Fault::OutOfRange)?;
            for &id in &implication.suppositions {
                let allowed = match self.steps[..self.lines.len()].get(id.0) {
                    Some(&Step::SupposeMember { of, index, holds }) if of == chain => match holds {
                        true => implied[from].contains(&index),
                        false => index == to,
                    },
                    _ => false,
                };
                require(allowed, Fault::WrongShape(id, "a supposition of this implication"))?;
            }
            self.contradiction(implication.contradiction, &implication.suppositions)?;
            let gained = implied[to].clone();
            for known in implied.iter_mut().filter(|known| known.contains(&from)) {
                known.extend(&gained);
            }
        }
        let connected = implied.iter().all(|known| known.len() == members);
        require(connected, Fault::MissingCase)?;
        Ok(Fact::truth(false))
    }
}
