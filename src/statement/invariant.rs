//! What must hold of everything that the reader returns, for tests and fuzzing. A breach panics.

use kernel::statement::{
    Binder, Formula, ObjectId, Origin, QuestionKind, Sort, Statement, Term, VariableId,
};
use miette::{GraphicalReportHandler, GraphicalTheme};
use rustc_hash::FxHashSet;

use super::{Document, NoFiles, ReadError, read};
use crate::print::Show;
use crate::syntax::{Sources, decode, parse};

/// Reads any bytes at all, and checks the document or the error.
pub fn check_bytes(bytes: &[u8]) {
    match decode(bytes).map(|text| read("input.op", &text, &NoFiles)) {
        Ok(Ok(document)) => check_document(&document),
        Ok(Err(error)) => drop(render(&error)),
        Err(_) => {}
    }
}

/// The error as a terminal shows it, which is short and has no control characters.
pub fn render(error: &ReadError) -> String {
    let mut text = String::new();
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::none()).with_wrap_lines(false);
    handler.render_report(&mut text, error).expect("the spans lie in the text");
    assert!(text.chars().all(|c| c == '\n' || !c.is_control()), "{text:?}");
    assert!(text.len() < 200_000 && !text.contains("Failed to read contents"), "{text}");
    text
}

pub fn check_document(document: &Document) {
    for statement in &document.statements {
        Walk::through(statement);
        assert_parses(&statement.show_formula(&statement.conclusion).to_string());
    }
    for question in &document.questions {
        let walk = Walk::through(&question.statement);
        let asked = match &question.kind {
            QuestionKind::Simplify(term) | QuestionKind::Expand(term) => Some(term),
            _ => None,
        };
        for term in question.using.iter().flatten().chain(asked) {
            walk.term(term);
        }
    }
}

fn assert_parses(text: &str) {
    let mut sources = Sources::default();
    let file = sources.add("printed.op", &format!("assume {text}"));
    assert!(parse(&sources, file).is_ok(), "{text}");
}

/// Checks that a statement is closed and well sorted, and uses no structure that is off.
struct Walk<'a> {
    statement: &'a Statement,
    objects: FxHashSet<ObjectId>,
    variables: FxHashSet<VariableId>,
    names: FxHashSet<&'a str>,
    bound_objects: FxHashSet<ObjectId>,
    bound_variables: FxHashSet<VariableId>,
}

impl<'a> Walk<'a> {
    /// Checks the whole statement, and returns the walk with the parameters still in scope.
    fn through(statement: &'a Statement) -> Self {
        let mut walk = Self {
            statement,
            objects: FxHashSet::default(),
            variables: FxHashSet::default(),
            names: statement.functions.iter().map(|function| function.name.as_str()).collect(),
            bound_objects: FxHashSet::default(),
            bound_variables: FxHashSet::default(),
        };
        walk.enter(&statement.parameters);
        for function in &statement.functions {
            function.arguments.iter().chain([&function.result]).for_each(|&sort| walk.sort(sort));
        }
        for hypothesis in &statement.hypotheses {
            walk.formula(&hypothesis.formula);
        }
        for lemma in &statement.lemmas {
            walk.formula(&lemma.formula);
        }
        walk.formula(&statement.conclusion);

        assert_eq!(walk.bound_objects.len(), statement.objects.len());
        assert_eq!(walk.bound_variables.len(), statement.variables.len());
        let names: FxHashSet<_> = statement.objects.iter().map(|object| &object.name).collect();
        assert_eq!(names.len(), statement.objects.len());
        let assumed =
            statement.hypotheses.iter().filter_map(|hypothesis| match hypothesis.origin {
                Origin::Existence(id) => Some(id),
                _ => None,
            });
        let chosen = (0..)
            .map(VariableId)
            .zip(&statement.variables)
            .filter(|(_, variable)| variable.call.is_some());
        assert!(assumed.eq(chosen.map(|(id, _)| id)));
        walk
    }

    fn enter(&mut self, binder: &Binder) {
        for &id in &binder.objects {
            assert!(self.objects.insert(id) && self.bound_objects.insert(id));
        }
        for &id in &binder.variables {
            let variable = self.statement.variable(id);
            self.sort(variable.sort);
            for argument in variable.call.iter().flat_map(|call| &call.arguments) {
                self.term(argument);
            }
            assert!(self.variables.insert(id) && self.bound_variables.insert(id));
            assert!(self.names.insert(&variable.name), "{}", variable.name);
        }
    }

    fn formula(&mut self, formula: &Formula) {
        match formula {
            Formula::Equal(left, right) => assert_eq!(self.term(left), self.term(right)),
            Formula::Not(inner) => self.formula(inner),
            Formula::And(parts) | Formula::Or(parts) | Formula::Equivalent(parts) => {
                parts.iter().for_each(|part| self.formula(part))
            }
            Formula::Implies(premise, conclusion) => {
                self.formula(premise);
                self.formula(conclusion);
            }
            Formula::Forall(binder, body) | Formula::Exists(binder, body) => {
                self.enter(binder);
                self.formula(body);
                for id in &binder.objects {
                    assert!(self.objects.remove(id) && !self.statement.object(*id).named);
                }
                for id in &binder.variables {
                    self.variables.remove(id);
                    self.names.remove(self.statement.variable(*id).name.as_str());
                }
            }
            Formula::Defined(call, body) => {
                for argument in &call.arguments {
                    self.term(argument);
                }
                self.formula(body);
            }
        }
    }

    fn sort(&self, sort: Sort) {
        assert!(self.objects.contains(&sort.source) && self.objects.contains(&sort.target));
    }

    fn term(&self, term: &Term) -> Sort {
        let structure = self.statement.structure;
        let sorts = |terms: &[Term]| terms.iter().map(|term| self.term(term)).collect::<Vec<_>>();
        let holds = match term {
            Term::Variable(id) => self.variables.contains(id),
            Term::Zero(_) => true,
            Term::Identity(_) => structure.identities,
            Term::Apply(id, arguments) => {
                sorts(arguments) == self.statement.function(*id).arguments
            }
            Term::Image(involution, inner) => {
                self.term(inner);
                structure.has(*involution)
            }
            Term::Scale(scalar, inner) => {
                self.term(inner);
                scalar.is_integer() || structure.rationals
            }
            Term::Sum(parts) => {
                parts.len() > 1 && sorts(parts).windows(2).all(|pair| pair[0] == pair[1])
            }
            Term::Product(parts) => {
                parts.len() > 1
                    && sorts(parts).windows(2).all(|pair| pair[0].source == pair[1].target)
            }
            Term::Power(base, exponent) => {
                let sort = self.term(base);
                *exponent > 0 && sort.source == sort.target
            }
        };
        assert!(holds, "{term:?}");
        let sort = self.statement.sort_of(term);
        self.sort(sort);
        sort
    }
}
