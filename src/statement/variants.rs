//! Variants of a statement: under a theory, with the other reading of the dagger, or with more
//! inverses assumed. They let a hint be tested before it is given to the user.

use itertools::Itertools;
use kernel::statement::{
    Binder, Call, Formula, Hypothesis, Involution, Object, ObjectId, Origin, QuestionKind,
    Renaming, Statement, Substitution, Term, Theory, Variable, VariableId,
};

use super::{NoFiles, Question, read, read_assumptions};

/// For each predicate of the prelude that says that an inverse exists, the term for that inverse.
const INVERSES: [(&str, &str); 6] = [
    ("invertible", "inv"),
    ("has_pinv", "pinv"),
    ("has_group_inverse", "group_inv"),
    ("regular", "inner_inv"),
    ("has_drazin", "drazin"),
    ("has_core_inverse", "core_inv"),
];

/// Each inverse adds letters, which slow the search down.
const MOST_INVERSES: usize = 6;

/// Offsets the ids of one statement's symbols, so that they follow those of another.
struct Shift {
    objects: u32,
    variables: u32,
}

impl Renaming for Shift {
    fn object(&mut self, id: ObjectId) -> ObjectId {
        if id == ObjectId::UNIT { id } else { ObjectId(id.0 + self.objects) }
    }

    fn variable(&mut self, id: VariableId) -> VariableId {
        VariableId(id.0 + self.variables)
    }
}

/// Adds the symbols and the structure of `other`, which has no functions.
fn take_in(own: &mut Statement, other: &Statement) -> Shift {
    let mut shift =
        Shift { objects: own.objects.len() as u32, variables: own.variables.len() as u32 };
    own.structure.include(other.structure);
    own.objects.extend(other.objects.iter().map(|object| Object {
        summands: object.summands.iter().map(|&summand| shift.object(summand)).collect(),
        ..object.clone()
    }));
    own.variables.extend(
        other
            .variables
            .iter()
            .map(|variable| Variable { sort: shift.sort(variable.sort), ..variable.clone() }),
    );
    shift
}

/// The statement as it reads below `use` of a theory.
pub fn under(own: &Statement, theory: Theory) -> Statement {
    let text = format!("use {};", theory.name());
    let axioms = read_assumptions("theory", &text, &NoFiles).expect("a theory is readable");
    let mut statement = own.clone();
    let mut shift = take_in(&mut statement, &axioms);
    statement.theory = Some(theory);
    for Hypothesis { origin, formula } in axioms.hypotheses {
        if own.hypotheses.iter().all(|one| one.origin != origin) {
            let formula = shift.formula(&formula);
            statement.hypotheses.push(Hypothesis { origin, formula });
        }
    }
    statement
}

/// The statement as it reads below `with adjoint_dagger;`, unless it has no dagger, or speaks of
/// Moore-Penrose inverses by name.
pub fn with_adjoint_daggers(own: &Statement) -> Option<Statement> {
    let mut values: Vec<(VariableId, Term)> = Vec::new();
    for &id in &own.parameters.variables {
        if let Some(call) = own.variable(id).call.as_ref().filter(|call| call.is("pinv")) {
            let inner = Substitution { objects: &[], values: &values }.term(&call.arguments[0]);
            values.push((id, Term::Image(Involution::Adjoint, Box::new(inner))));
        }
    }
    let is_dagger = |id: &VariableId| values.iter().any(|(dagger, _)| dagger == id);
    let mut statement = own.clone();
    statement.lemmas.clear();
    statement.parameters.variables.retain(|id| !is_dagger(id));
    (statement.hypotheses)
        .retain(|one| !matches!(&one.origin, Origin::Existence(id) if is_dagger(id)));
    let written = (statement.hypotheses.iter_mut())
        .filter(|hypothesis| !matches!(hypothesis.origin, Origin::Theory(_)))
        .map(|hypothesis| &mut hypothesis.formula);
    for formula in written.chain([&mut statement.conclusion]) {
        if names_pinv(formula) {
            return None;
        }
        *formula = Substitution { objects: &[], values: &values }.formula(formula);
    }
    (!values.is_empty()).then_some(statement)
}

/// Adds the inverse of `of` as a parameter, with its defining hypothesis. Returns `None` if the
/// statement has it already, or if it needs a square operator and `of` is not one.
fn assume_inverse(
    own: &mut Statement,
    (predicate, inverse): (&str, &str),
    of: &Term,
) -> Option<()> {
    let call = Call { name: inverse.to_owned(), arguments: vec![of.clone()], from_prelude: true };
    let text = format!("forall A. {predicate}(A)");
    let template = read("template", &text, &NoFiles).ok()?.statements.pop()?;
    let (argument, sort) = (template.parameters.variables[0], own.sort_of(of));
    let open = template.variable(argument).sort;
    let is_known = own.variables.iter().any(|one| one.call.as_ref() == Some(&call));
    if is_known || open.source == open.target && sort.source != sort.target {
        return None;
    }
    let Formula::Defined(_, exists) = template.conclusion.clone() else {
        return None;
    };
    let Formula::Exists(binder, formula) = *exists else {
        return None;
    };
    let (bound, id) = (binder.variables[0], VariableId(own.variables.len() as u32));
    let objects = [(open.source, sort.source), (open.target, sort.target)];
    // The inverse gets the next id, and is followed by what its definition binds, such as an index.
    let mut shift = Shift { objects: 0, variables: id.0.checked_sub(bound.0)? };
    let values = [(shift.variable(argument), of.clone())];
    let mut substitution = Substitution { objects: &objects, values: &values };
    let formula = substitution.formula(&shift.formula(&formula));
    let mut names = (1..).map(|number| format!("{inverse}_{number}"));
    let name = names.find(|name| own.variables.iter().all(|one| one.name != *name))?;
    let sort = substitution.sort(template.variable(bound).sort);
    own.variables.push(Variable { call: Some(call), ..Variable::new(name, sort) });
    own.variables.extend_from_slice(&template.variables[bound.0 as usize + 1..]);
    own.parameters.variables.push(id);
    own.structure.include(template.structure);
    own.hypotheses.push(Hypothesis { origin: Origin::Existence(id), formula });
    Some(())
}

fn names_pinv(formula: &Formula) -> bool {
    matches!(formula, Formula::Defined(call, _) if call.is("is_pinv"))
        || formula.children().into_iter().any(names_pinv)
}

impl Question {
    /// The same `find` with a parameter for each inverse that the assumptions say exists, if there are
    /// any. Saved certificates mention these parameters, so they and their order must not change.
    pub fn with_known_inverses(&self) -> Option<Self> {
        let hypotheses = self.statement.hypotheses.iter().rev();
        let mut pending = hypotheses.map(|one| &one.formula).collect_vec();
        let mut wanted = Vec::new();
        while let Some(formula) = pending.pop() {
            let inverse = |call: &Call| INVERSES.into_iter().find(|(name, _)| call.is(name));
            match formula {
                Formula::Defined(call, body) => match inverse(call) {
                    Some(inverse) => wanted.push((inverse, call.arguments[0].clone())),
                    None => pending.push(body),
                },
                Formula::And(parts) => pending.extend(parts.iter().rev()),
                _ => {}
            }
        }
        if self.statement.theory > Some(Theory::Hilbert) {
            let mut others = self.coefficients();
            others.retain(|term| wanted.iter().all(|(_, known)| known != term));
            wanted.extend(others.into_iter().map(|term| (INVERSES[1], term)));
        }
        self.with_inverses(wanted)
    }

    /// The same `find` under the assumption that a coefficient of an unknown is invertible, for each
    /// coefficient.
    pub fn with_invertible_coefficient(&self) -> impl Iterator<Item = (Term, Self)> {
        let assuming =
            |term: Term| Some((term.clone(), self.with_inverses(vec![(INVERSES[0], term)])?));
        self.coefficients().into_iter().filter_map(assuming)
    }

    fn with_inverses(&self, wanted: Vec<((&str, &str), Term)>) -> Option<Self> {
        (self.kind == QuestionKind::Find && self.using.is_none()).then_some(())?;
        let mut question = self.clone();
        let added = (wanted.iter().take(MOST_INVERSES))
            .filter_map(|(inverse, of)| assume_inverse(&mut question.statement, *inverse, of));
        (added.count() > 0).then_some(question)
    }

    /// The coefficients of the unknowns: the maximal runs of known factors in products with an unknown.
    fn coefficients(&self) -> Vec<Term> {
        let Binder { variables, .. } = &self.statement.parameters;
        let is_known = |term: &Term| {
            let mut is_known = true;
            term.visit(&mut |inner| {
                is_known &= !matches!(inner, Term::Variable(id) if !variables.contains(id));
            });
            let sort = self.statement.sort_of(term);
            let objects = &self.statement.parameters.objects;
            is_known && objects.contains(&sort.source) && objects.contains(&sort.target)
        };
        let mut found = Vec::new();
        let mut collect = |term: &Term| match term {
            Term::Product(factors) if !is_known(term) => {
                let runs = factors.split(|factor| !is_known(factor));
                found.extend(runs.filter_map(|run| match run {
                    [] => None,
                    [only] => Some(only.clone()),
                    _ => Some(Term::Product(run.to_vec())),
                }));
            }
            _ => {}
        };
        let mut pending = vec![&self.statement.conclusion];
        while let Some(formula) = pending.pop() {
            if let Formula::Equal(left, right) = formula {
                left.visit(&mut collect);
                right.visit(&mut collect);
            }
            pending.extend(formula.children().into_iter().rev());
        }
        found.into_iter().unique().take(MOST_INVERSES).collect()
    }
}
