//! A checked proof as a Lean proof, step by step.
//!
//! Invariant: step `n` becomes `have sn`, which takes its open suppositions as arguments. Its type is
//! the kernel's fact: a formula with names for the values of its variables, or for an equation the
//! checker's `Holds`. So the rules need no algebra, except where a formula turns into an equation.

use std::rc::Rc;

use itertools::Itertools;
use kernel::Theorem;
use kernel::proof::expand::Bindings;
use kernel::proof::fact::{Content, Fact};
use kernel::proof::sum::Fuel;
use kernel::proof::{Step, StepId, Verified};
use kernel::statement::{Binder, FunctionId, ObjectId, Place, Statement};

use super::alphabet::{Alphabet, Entries, flips};
use super::data::Data;
use super::definitions::Library;
use super::expansion::CHECK;
use super::logic::signed;
use super::notation::{CATEGORY, Context, Dialect, Printer, classes};
use super::prelude::{Feature, Features};
use super::syntax::is_supported;
use super::{Exportable, Exported};

pub(super) const CHECKED: &str = "the kernel has accepted the step";

/// The text of a proof, and how to refer to it. `earlier` has the lemmas that it may use.
pub fn translate<'t>(
    theorem: &'t Theorem,
    earlier: &[Exported],
    library: &mut Library,
) -> Exportable<(Exported<'t>, String)> {
    let (statement, verified) = (theorem.statement(), theorem.verified());
    check_support(&verified)?;
    let name = library.fresh(&statement.name);
    let mut translator = Translator::new(&verified, earlier, library);
    for (id, step) in StepId::all().zip(&verified.proof().steps) {
        translator.step(id, step)?;
    }
    let namespace = format!("Theorem{}", earlier.len() + 1);
    let (text, features, facts) = translator.finish()?;
    let text = format!("namespace {namespace}\n{text}end {namespace}\n\n");
    Ok((
        Exported { statement, name, proof: format!("Proofs.{namespace}.proof"), features, facts },
        text,
    ))
}

fn check_support(verified: &Verified) -> Exportable<()> {
    const OTHER: &str = "scalars, vectors, traces, ranks, determinants or natural numbers";
    let statement = verified.statement();
    if !is_supported(statement) {
        return Err(format!("it has {OTHER}"));
    }
    let vocabulary = verified.vocabulary();
    let names_unit =
        |name: &String| vocabulary.summands(name).expect(CHECKED).contains(&ObjectId::UNIT);
    let is_other = |step: &Step| match step {
        Step::Name { .. } | Step::Trace { .. } | Step::Induction { .. } => true,
        Step::Claim { claim } => !is_supported(&claim.0),
        Step::Positive { claim, squares, .. } => {
            let matrices = squares.iter().filter_map(|square| square.2.as_ref()).chain([claim]);
            matrices.flat_map(|((source, target), _)| [source, target]).any(names_unit)
        }
        Step::Instance { objects, .. } => objects.iter().any(names_unit),
        Step::Cofactors { sort, .. } | Step::Define { sort, .. } => {
            names_unit(&sort.0) || names_unit(&sort.1)
        }
        _ => false,
    };
    match verified.proof().steps.iter().any(is_other)
        || !verified.facts().iter().all(|fact| is_supported(&fact.statement))
    {
        true => Err(format!("its proof has {OTHER}")),
        false => Ok(()),
    }
}

pub(super) struct Translator<'t, 'a, 'l> {
    pub statement: &'a Statement,
    pub verified: &'t Verified<'a>,
    pub earlier: &'t [Exported<'t>],
    library: &'t mut Library<'l>,
    pub parameters: Rc<Bindings<'a>>,
    pub alphabet: Alphabet,
    pub data: Data,
    pub features: Features,
    facts: Vec<&'static Statement>,
    steps: String,
    /// The number of auxiliary facts so far.
    auxiliaries: usize,
}

/// Proves a fact from `contradiction`, in which `name` is the opposite fact.
fn by_contradiction(fact: &Fact, name: &str, contradiction: &str) -> String {
    let refutation = format!("fun {name} => {contradiction}");
    if fact.holds { format!("Classical.byContradiction {refutation}") } else { refutation }
}

impl<'t, 'a, 'l> Translator<'t, 'a, 'l> {
    fn new(
        verified: &'t Verified<'a>,
        earlier: &'t [Exported<'t>],
        library: &'t mut Library<'l>,
    ) -> Self {
        let statement = verified.statement();
        let mut alphabet = Alphabet::new(verified.vocabulary().clone());
        let mut parameters = Bindings::new(statement);
        for (at, &id) in (0..).zip(&statement.parameters.objects) {
            parameters.objects.insert(id, vec![ObjectId(at)]);
        }
        let mut operators = 0..;
        for &id in &statement.parameters.variables {
            let sort = statement.variable(id).sort;
            let shape = parameters.shape(sort, &mut Fuel::full()).expect(CHECKED);
            let matrix =
                shape.map(|_| alphabet.vocabulary.sum(operators.next().expect("it is endless")));
            alphabet.introduce(&format!("p{}", id.0), Entries::new(&matrix, sort, &parameters));
            parameters.variables.insert(id, matrix);
        }
        Self {
            statement,
            verified,
            earlier,
            library,
            parameters: Rc::new(parameters),
            alphabet,
            data: Data::default(),
            features: Feature::of_statement(statement),
            facts: Vec::new(),
            steps: String::new(),
            auxiliaries: 0,
        }
    }

    /// The whole text, with the features and the admitted facts that it needs.
    fn finish(mut self) -> Exportable<(String, Features, Vec<&'static Statement>)> {
        let (statement, at) = (self.statement, self.parameters.clone());
        let (mut binders, conclusion) = self.print(&at, |printer| {
            let Binder { objects, variables } = statement.parameters.clone();
            let mut binders = printer.groups(&Binder { objects, ..Binder::default() });
            let functions = (0..statement.functions.len() as u32).map(FunctionId);
            binders.extend(functions.map(|id| printer.function(id)));
            binders.extend(printer.groups(&Binder { variables, ..Binder::default() }));
            let hypotheses = statement.hypotheses.iter().enumerate();
            binders.extend(
                hypotheses.map(|(at, one)| format!("a{at} : {}", printer.formula(&one.formula))),
            );
            (binders, printer.formula(&statement.conclusion))
        });
        for (at, fact) in self.facts.clone().into_iter().enumerate() {
            let formula =
                self.print(&Bindings::new(fact), |printer| printer.formula(&fact.conclusion));
            binders.push(format!("fact{at} : {formula}"));
        }
        if self.features.contains(&Feature::Identities) && !statement.structure.identities {
            return Err("its proof adjoins identities, which the statement lacks".to_owned());
        }

        let mut head = classes(&self.features, Dialect::Operators, CATEGORY);
        let mut start = "  refine Classical.byContradiction fun denial => ?_\n".to_owned();
        if !statement.parameters.objects.is_empty() {
            start += "  have : Nonempty 𝒞.Obj := ⟨U0⟩\n";
        } else {
            head.push("[Nonempty 𝒞.Obj]".to_owned());
            if self.alphabet.vocabulary.objects.is_empty() {
                start += "  have U0 : 𝒞.Obj := Classical.ofNonempty\n";
            }
        }
        head.extend(binders.iter().map(|binder| format!("({binder})")));
        let (signature, alphabet) = self.alphabet.finish(statement)?;
        let (data, head, last) = (self.data.text, head.join(" "), self.verified.lines().len() - 1);
        let text = format!(
            "{signature}{data}theorem proof ({CATEGORY} : Category) {head} : {conclusion} := by\n{start}{alphabet}{}  exact s{last}\n",
            self.steps
        );
        Ok((text, self.features, self.facts))
    }

    /// Prints parts of the statement of `at`, with the values that it gives.
    pub(super) fn print<T>(&mut self, at: &Bindings, print: impl FnOnce(&mut Printer) -> T) -> T {
        let symbols = self.alphabet.symbols(at);
        let context = Context { dialect: Dialect::Operators, space: CATEGORY, locals: None };
        let mut printer = Printer::new(at.statement, &symbols, context, self.library);
        let text = print(&mut printer);
        self.features.extend(printer.features);
        text
    }

    /// Adds a line that rests on no supposition, and gives its name.
    pub(super) fn have(&mut self, proof: String) -> String {
        self.auxiliaries += 1;
        self.steps += &format!("  have q{} := {proof}\n", self.auxiliaries);
        format!("q{}", self.auxiliaries)
    }

    /// The name of the hypothesis for an admitted fact.
    pub(super) fn fact(&mut self, fact: &'static Statement) -> String {
        let known = self.facts.iter().position(|own| own.name == fact.name);
        let at = known.unwrap_or(self.facts.len());
        self.facts.extend(known.is_none().then_some(fact));
        format!("fact{at}")
    }

    pub(super) fn fact_of(&self, id: StepId) -> &'t Fact<'a> {
        &self.verified.lines()[id].fact
    }

    /// The proof of an earlier step, where its open suppositions are in scope.
    pub(super) fn cite(&self, id: StepId) -> String {
        let open = &self.verified.lines()[id].open;
        match open.len() {
            0 => format!("s{id}"),
            _ if open.contains(&id) => format!("h{id}"),
            _ => format!("(s{id} {})", open.iter().map(|id| format!("h{id}")).join(" ")),
        }
    }

    /// The Lean proposition for a fact.
    fn proposition(&mut self, fact: &Fact<'a>) -> String {
        let mut equation = |fact: &Fact| match &fact.content {
            Content::Equation(sum, sort) => self.data.equation(sum, *sort).0,
            _ => unreachable!("only an induction lists other facts"),
        };
        let asserted = match &fact.content {
            Content::Truth => return "False".to_owned(),
            Content::Equation(..) => format!("Holds E {}", equation(fact)),
            Content::All(entries) => format!("All E [{}]", entries.iter().map(equation).join(", ")),
            Content::Compound(Place::Formula(formula), at) => {
                self.print(at, |printer| printer.formula(formula))
            }
            Content::Compound(Place::Link(from, to), at) => {
                self.print(at, |printer| printer.implication(from, to))
            }
            Content::Positive(matrix) => {
                format!("Positivity.Positive {}", self.alphabet.value(&Entries::flat(matrix)).term)
            }
            Content::Theorem(..) => {
                unreachable!("such a proof is not exported")
            }
        };
        if fact.holds { asserted } else { format!("¬({asserted})") }
    }

    fn step(&mut self, id: StepId, step: &'a Step) -> Exportable<()> {
        let (statement, parameters, fact) =
            (self.statement, self.parameters.clone(), self.fact_of(id));
        let proof = match step {
            Step::Hypothesis { index } => {
                let formula = signed(&statement.hypotheses[*index].formula, true);
                self.convert(formula, &parameters, format!("a{index}"), true)?
            }
            Step::Denial {} => self.convert(
                signed(&statement.conclusion, false),
                &parameters,
                "denial".to_owned(),
                true,
            )?,
            Step::Lemma { name } => {
                let lemma =
                    statement.lemmas.iter().find(|lemma| lemma.name == *name).expect(CHECKED);
                let proof = self.lemma(lemma)?;
                self.convert(signed(&lemma.formula, true), &parameters, proof, true)?
            }
            Step::Fact { name } => {
                let fact = &(statement.facts.0)(name).expect(CHECKED).statement;
                let proof = self.fact(fact);
                self.convert(signed(&fact.conclusion, true), &Bindings::new(fact), proof, true)?
            }
            Step::Suppose { .. } | Step::SupposeMember { .. } | Step::Claim { .. } => {
                let proposition = self.proposition(fact);
                self.steps += &format!("  let P{id} : Prop := {proposition}\n");
                return Ok(());
            }
            Step::Object { name } => {
                let object = self.alphabet.vocabulary.object(name).expect(CHECKED).0;
                self.alphabet.declarations +=
                    &format!("  have U{object} : {CATEGORY}.Obj := Classical.ofNonempty\n");
                return Ok(());
            }
            Step::Apply { .. } => return Ok(()),
            Step::Part { of, index } => self.part(*of, *index)?,
            Step::Instance { of, objects, operators } => self.instance(*of, objects, operators)?,
            Step::Choose { of, objects, operators } => self.choose(id, *of, objects, operators)?,
            Step::Define { name, sort, value } => {
                let vocabulary = &self.alphabet.vocabulary;
                let (operator, sort) = (
                    vocabulary.operator(name).expect(CHECKED),
                    vocabulary.sort(sort).expect(CHECKED),
                );
                let (own, value) = (
                    vocabulary.sum(operator),
                    vocabulary.value(value, sort, false).expect(CHECKED),
                );
                let value = self.alphabet.value(&Entries::plain(&value, sort));
                self.alphabet.introduce(&value.term, Entries::plain(&own, sort));
                format!("Iff.mp {} rfl", self.between(id, &format!("t{operator}"), &value.proof))
            }
            Step::Positive { squares, equations, .. } => self.positive(id, squares, equations),
            Step::Cofactors { summands, .. } => self.cofactors(id, summands),
            Step::Image { of, involution } => {
                let rule = if involution.reverses() { "reversed" } else { "conjugated" };
                format!(
                    "{rule} {} {} {}.polynomial {CHECK}",
                    flips(*involution),
                    self.cite(*of),
                    self.equation_of(id).0
                )
            }
            Step::Congruence { left, right, equations } => {
                self.congruence(id, [left, right], equations)
            }
            Step::Discharge { supposition, contradiction } => {
                by_contradiction(fact, &format!("h{supposition}"), &self.cite(*contradiction))
            }
            Step::Resolve { of, keep, against } => {
                let mut opposites = against.iter().map(|&id| self.cite(id)).collect_vec();
                if let Some(keep) = keep {
                    opposites.insert(*keep, "kept".to_owned());
                }
                let contradiction = self.refute(*of, opposites)?;
                if keep.is_some() {
                    by_contradiction(fact, "kept", &contradiction)
                } else {
                    contradiction
                }
            }
            Step::Contradiction { of, against } => {
                let (asserted, denied) =
                    if self.fact_of(*of).holds { (of, against) } else { (against, of) };
                format!("{} {}", self.cite(*denied), self.cite(*asserted))
            }
            Step::Equivalence { of, implications } => self.equivalence(*of, implications)?,
            Step::Name { .. } | Step::Trace { .. } | Step::Induction { .. } => {
                unreachable!("such a proof is not exported")
            }
        };
        let open = self.verified.lines()[id].open.iter();
        let suppositions: String = open.map(|id| format!(" (h{id} : P{id})")).collect();
        let proposition = self.proposition(fact);
        self.steps += &format!("  have s{id}{suppositions} : {proposition} := {proof}\n");
        Ok(())
    }
}
