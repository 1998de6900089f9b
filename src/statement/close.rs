//! Turns draft formulas into a closed statement, by deciding which binder binds each object.
//!
//! The parameters own their objects. Any other open object is bound by the outermost binder
//! whose variable has it, and is a parameter wherever it is used outside all such binders.

use std::collections::BTreeMap;

use kernel::facts::Facts;
use kernel::statement::{
    Binder, Block, Call, Formula, Function, FunctionId, Hypothesis, ObjectId, Origin, Renaming,
    Sort, Statement, Term, VariableId, rename_term,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::inference::Class;
use super::naming::Builder;
use super::scope::{Connective, DefinitionId, GivenId, Meaning, Scope, SignatureId};
use super::state::{Choice, Draft, State};
use crate::print::postfix;
use crate::syntax::tree::Quantifier;

/// Maps the declarations of the file to the parameters of one statement.
#[derive(Debug, Default)]
pub struct Provenance {
    pub givens: BTreeMap<GivenId, VariableId>,
    pub functions: BTreeMap<SignatureId, FunctionId>,
    /// The definition and the parameter of each `some` term, in the order of the state's choices.
    /// Those of the assumptions come first, and are the same in every later statement.
    pub choices: Vec<(DefinitionId, VariableId)>,
    /// The `some` terms whose definition itself contains a `some` term.
    pub compound: FxHashSet<VariableId>,
}

pub struct Closer<'a> {
    pub builder: Builder<'a>,
    pub provenance: Provenance,
    state: &'a State,
    variables: Vec<Option<VariableId>>,
    /// The objects in scope, by class: those of the parameters and of the enclosing binders.
    owned: FxHashMap<Class, ObjectId>,
    /// The objects that became parameters because they were used where no binder has them.
    free: FxHashMap<Class, ObjectId>,
    call_names: FxHashMap<DefinitionId, String>,
}

impl<'a> Closer<'a> {
    /// Starts a statement with its parameters and hypotheses, and the conclusion `true`.
    pub fn new(scope: &'a Scope, state: &'a State, assumptions: &[(Origin, Draft)]) -> Self {
        let statement = Statement {
            structure: state.structure,
            theory: state.theory,
            dagger_is_adjoint: scope.dagger_is_adjoint,
            facts: Facts(super::facts::find),
            ..Statement::default()
        };
        let mut closer = Self {
            builder: Builder::new(statement, scope),
            provenance: Provenance::default(),
            state,
            variables: vec![None; state.variables.len()],
            owned: FxHashMap::default(),
            free: FxHashMap::default(),
            call_names: FxHashMap::default(),
        };
        closer.add_parameters();
        for (origin, draft) in assumptions {
            closer.add_hypothesis(origin.clone(), draft);
        }
        for choice in state
            .choices
            .list
            .iter()
            .filter(|choice| !state.choices.repeats.contains_key(&choice.variable))
        {
            let origin = Origin::Existence(closer.variable(choice.variable));
            closer.add_hypothesis(origin, &choice.property);
        }
        closer
    }

    fn add_hypothesis(&mut self, origin: Origin, draft: &Draft) {
        let formula = self.formula(draft);
        self.builder.statement.hypotheses.push(Hypothesis { origin, formula });
    }

    fn add_parameters(&mut self) {
        let state = self.state;
        for (&id, (arguments, result)) in &state.functions {
            let name = self.builder.take(&self.builder.scope.signatures[id.0].name);
            let arguments = arguments.iter().map(|&sort| self.parameter_sort(sort)).collect();
            let result = self.parameter_sort(*result);
            let functions = &mut self.builder.statement.functions;
            self.provenance.functions.insert(id, FunctionId(functions.len() as u32));
            functions.push(Function { name, arguments, result });
        }
        for (&id, &draft) in &state.givens {
            let variable = self.add_parameter(draft, &state.variables[draft.0 as usize].0);
            self.provenance.givens.insert(id, variable);
        }
        for &draft in &state.leading {
            self.add_parameter(draft, &state.variables[draft.0 as usize].0);
        }
        for choice in &state.choices.list {
            let variable = match state.choices.repeats.get(&choice.variable) {
                Some(&first) => self.variable(first),
                None => self.add_choice(choice),
            };
            self.variables[choice.variable.0 as usize] = Some(variable);
            self.provenance.choices.push((choice.definition, variable));
            self.provenance.compound.extend(choice.is_compound.then_some(variable));
        }
    }

    fn add_parameter(&mut self, draft: VariableId, name: &str) -> VariableId {
        let sort = self.parameter_sort(self.state.sort(draft));
        let variable = self.builder.add_variable(name, sort, self.state.naturals.contains(&draft));
        self.builder.statement.parameters.variables.push(variable);
        self.variables[draft.0 as usize] = Some(variable);
        variable
    }

    fn add_choice(&mut self, choice: &Choice) -> VariableId {
        for &sort in &choice.argument_sorts {
            self.parameter_sort(sort);
        }
        let mut call = self.call(choice.definition, &choice.arguments);
        // The user may have redefined `pinv` or the like, and then a mark such as `^†` means theirs.
        call.from_prelude &=
            self.builder.scope.marked(&call.name) == Some(Meaning::Definition(choice.definition));
        let name = match &call.arguments[..] {
            [] => call.name.clone(),
            [Term::Variable(id)] if self.is_plain(*id) => {
                format!("{}_{}", self.builder.statement.variable(*id).name, call.name)
            }
            _ => self.builder.numbered(&call.name),
        };
        let variable = self.add_parameter(choice.variable, &name);
        if call.arguments.is_empty() && self.builder.scope.is_visible(choice.definition) {
            call.name = self.builder.statement.variable(variable).name.clone();
        } else if postfix(&call).is_none() {
            call.name = self.call_name(choice.definition);
        }
        self.builder.statement.variables[variable.0 as usize].call = Some(call);
        variable
    }

    /// Whether the variable can lend its name to one like `A_pinv`: it is no `some` term and has no
    /// prime.
    fn is_plain(&self, id: VariableId) -> bool {
        let variable = self.builder.statement.variable(id);
        variable.call.is_none() && !variable.name.ends_with('\'')
    }

    /// The name to print for a `some` definition: its own, with a prime added if that has been shadowed.
    fn call_name(&mut self, id: DefinitionId) -> String {
        let builder = &mut self.builder;
        let name = self.call_names.entry(id).or_insert_with(|| {
            let name = &builder.scope.definition(id).name;
            let wanted =
                if builder.scope.is_visible(id) { name.clone() } else { format!("{name}'") };
            builder.take(&wanted)
        });
        name.clone()
    }

    fn call(&mut self, id: DefinitionId, arguments: &[Term]) -> Call {
        let definition = self.builder.scope.definition(id);
        Call {
            name: definition.name.clone(),
            arguments: self.terms(arguments),
            from_prelude: definition.from_prelude,
        }
    }

    fn parameter_sort(&mut self, draft: Sort) -> Sort {
        let sort = self.sort(draft);
        for class in self.state.inference.classes(draft).iter().flat_map(Class::summands) {
            let object = self.of_class(class);
            self.owned.insert(class.clone(), object);
        }
        sort
    }

    pub fn formula(&mut self, draft: &Draft) -> Formula {
        match draft {
            Draft::Equal(left, right) => Formula::Equal(self.term(left), self.term(right)),
            Draft::AtLeast(left, right) => Formula::AtLeast(self.term(left), self.term(right)),
            Draft::Compared(sign, sides, meaning) => {
                let call = Call {
                    name: sign.sign().to_owned(),
                    arguments: self.terms(sides),
                    from_prelude: true,
                };
                Formula::Defined(call, Box::new(self.formula(meaning)))
            }
            Draft::Connected(Connective::Not, parts) => {
                Formula::Not(Box::new(self.formula(&parts[0])))
            }
            Draft::Connected(Connective::And, parts) => Formula::And(self.formulas(parts)),
            Draft::Connected(Connective::Or, parts) => Formula::Or(self.formulas(parts)),
            Draft::Connected(Connective::Equivalent, parts) => {
                Formula::Equivalent(self.formulas(parts))
            }
            Draft::Connected(Connective::Implies, parts) => Formula::Implies(
                Box::new(self.formula(&parts[0])),
                Box::new(self.formula(&parts[1])),
            ),
            Draft::Quantified(quantifier, variables, body) => {
                self.quantified(*quantifier, variables, body)
            }
            Draft::Defined(id, arguments, body) if self.builder.scope.is_visible(*id) => {
                let (call, body) = (self.call(*id, arguments), self.formula(body));
                self.builder.defined(call, body)
            }
            Draft::Defined(_, _, body) => self.formula(body),
        }
    }

    fn formulas(&mut self, drafts: &[Draft]) -> Vec<Formula> {
        drafts.iter().map(|draft| self.formula(draft)).collect()
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        variables: &[VariableId],
        body: &Draft,
    ) -> Formula {
        let mut binder = Binder::default();
        let mut classes = Vec::new();
        for &draft in variables {
            let (name, sort) = &self.state.variables[draft.0 as usize];
            for class in self.state.inference.classes(*sort).iter().flat_map(Class::summands) {
                if matches!(class, Class::Open(_)) && !self.owned.contains_key(class) {
                    let object = self.builder.add_object(None);
                    self.owned.insert(class.clone(), object);
                    binder.objects.push(object);
                    classes.push(class.clone());
                }
            }
            let sort = self.sort(*sort);
            let variable =
                self.builder.add_variable(name, sort, self.state.naturals.contains(&draft));
            self.variables[draft.0 as usize] = Some(variable);
            binder.variables.push(variable);
        }
        let body = Box::new(self.formula(body));
        self.builder.release(&binder.variables);
        for class in classes {
            self.owned.remove(&class);
        }
        match quantifier {
            Quantifier::Forall => Formula::Forall(binder, body),
            Quantifier::Exists => Formula::Exists(binder, body),
        }
    }

    fn of_class(&mut self, class: &Class) -> ObjectId {
        let name = match class {
            Class::Unit => return ObjectId::UNIT,
            Class::Sum(summands) => {
                let summands = summands.iter().map(|summand| self.of_class(summand)).collect();
                return self.builder.sum(summands);
            }
            Class::Named(name) => Some(self.builder.scope.object_name(*name)),
            Class::Open(_) => None,
        };
        if let Some(&object) = self.owned.get(class) {
            return object;
        }
        let builder = &mut self.builder;
        *self.free.entry(class.clone()).or_insert_with(|| {
            let object = builder.add_object(name);
            builder.statement.parameters.objects.push(object);
            object
        })
    }

    /// Adds the uses of definitions that a report can fold. Call it last: it must add no symbol, so it
    /// leaves out a use that mentions one which the statement has no other need of.
    pub fn add_abbreviations(&mut self) {
        for (id, arguments, term) in self.state.abbreviations.iter().map(|one| &**one) {
            let is_unknown = |node: ObjectId| {
                let class = self.state.inference.class(node);
                class
                    .summands()
                    .iter()
                    .any(|one| *one != Class::Unit && !self.free.contains_key(one))
            };
            let is_new = |part: &Term| match part {
                Term::Variable(id) => self.variables[id.0 as usize].is_none(),
                Term::Identity(object) | Term::Dimension(object) => is_unknown(*object),
                Term::Zero(sort) | Term::Block(Block { sort, .. }) => {
                    is_unknown(sort.source) || is_unknown(sort.target)
                }
                _ => false,
            };
            let scope = self.builder.scope;
            let is_worth_it = term.size() > 1
                && scope.is_visible(*id)
                && !self.builder.is_taken(&scope.definition(*id).name);
            if is_worth_it && !arguments.iter().chain([term]).any(|one| one.any(&is_new)) {
                let objects = self.builder.statement.objects.len();
                let abbreviation = (self.call(*id, arguments), self.term(term));
                let statement = &mut self.builder.statement;
                if statement.objects.len() > objects {
                    return statement.objects.truncate(objects);
                }
                if !statement.abbreviations.contains(&abbreviation) {
                    statement.abbreviations.push(abbreviation);
                }
            }
        }
    }
}

impl Renaming for Closer<'_> {
    fn object(&mut self, node: ObjectId) -> ObjectId {
        self.of_class(&self.state.inference.class(node))
    }

    /// Only the index of a series is met before it has been added.
    fn variable(&mut self, id: VariableId) -> VariableId {
        *self.variables[id.0 as usize].get_or_insert_with(|| {
            let index = self.builder.add_variable(
                &self.state.variables[id.0 as usize].0,
                Sort::SCALAR,
                true,
            );
            self.builder.release(&[index]);
            index
        })
    }

    /// Drops the identity of `s I` if its object has turned out to be `1`.
    fn term(&mut self, term: &Term) -> Term {
        fn simplify(term: &mut Term) {
            term.parts_mut().iter_mut().for_each(simplify);
            if let Term::Multiple(parts) = term
                && parts[1] == Term::Identity(ObjectId::UNIT)
            {
                *term = parts[0].clone();
            }
        }
        let mut closed = term.clone();
        rename_term(self, &mut closed);
        simplify(&mut closed);
        closed
    }

    fn function(&mut self, id: FunctionId) -> FunctionId {
        self.provenance.functions[&SignatureId(id.0 as usize)]
    }
}
