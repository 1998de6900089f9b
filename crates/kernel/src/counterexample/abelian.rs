//! Recognises the axioms of an abelian category, which all matrices over a field satisfy.
//!
//! A formula is written out with numbers for its objects and operators, in the order in which they are bound.
//! `1:2>0` is operator 1, from object 2 to object 0.

use std::fmt::Write;

use crate::statement::{Binder, Formula, ObjectId, Statement, Term, VariableId};

/// Kernels exist, cokernels exist, sums exist, monomorphisms are kernels, and epimorphisms are cokernels.
const AXIOMS: [&str; 5] = [
    "forall(0:0>1)exists(1:2>0)and(=(*(0 1) O) forall(2:3>2)implies(=(*(1 2) O) =(2 O)) \
     forall(3:4>0)implies(=(*(0 3) O) exists(4:4>2)=(*(1 4) 3)))",
    "forall(0:0>1)exists(1:1>2)and(=(*(1 0) O) forall(2:2>3)implies(=(*(2 1) O) =(2 O)) \
     forall(3:1>4)implies(=(*(3 0) O) exists(4:2>4)=(*(4 1) 3)))",
    "forall(0:0>0 1:1>1)exists(2:0>2 3:1>2 4:2>0 5:2>1)and(and(=(*(4 2) I) =(*(5 3) I) =(*(4 \
     3) O) =(*(5 2) O) =(+(*(2 4) *(3 5)) I)) =(*(4 2 0) 0) =(*(5 3 1) 1))",
    "forall(0:0>1 1:1>2)implies(and(forall(2:3>0)implies(=(*(0 2) O) =(2 O)) and(=(*(1 0) O) \
     forall(3:2>4)implies(=(*(3 1) O) =(3 O)) forall(4:1>5)implies(=(*(4 0) O) \
     exists(5:2>5)=(*(5 1) 4)))) and(=(*(1 0) O) forall(6:6>0)implies(=(*(0 6) O) =(6 O)) \
     forall(7:7>1)implies(=(*(1 7) O) exists(8:7>0)=(*(0 8) 7))))",
    "forall(0:0>1 1:2>0)implies(and(forall(2:1>3)implies(=(*(2 0) O) =(2 O)) and(=(*(0 1) O) \
     forall(3:4>2)implies(=(*(1 3) O) =(3 O)) forall(4:5>0)implies(=(*(0 4) O) \
     exists(5:5>2)=(*(1 5) 4)))) and(=(*(0 1) O) forall(6:1>6)implies(=(*(6 0) O) =(6 O)) \
     forall(7:0>7)implies(=(*(7 1) O) exists(8:1>7)=(*(8 0) 7))))",
];

pub fn is_axiom(statement: &Statement, formula: &Formula) -> bool {
    let mut writer =
        Writer { statement, objects: Vec::new(), variables: Vec::new(), text: String::new() };
    let has_shape = matches!(formula, Formula::Forall(binder, _) if binder.objects.len() > 1);
    has_shape && writer.formula(formula).is_some() && AXIOMS.contains(&&writer.text[..])
}

struct Writer<'a> {
    statement: &'a Statement,
    objects: Vec<ObjectId>,
    variables: Vec<VariableId>,
    text: String,
}

/// Each method fails on what no axiom has, such as a free variable.
impl Writer<'_> {
    fn list<T>(
        &mut self,
        name: &str,
        parts: &[T],
        write: impl Fn(&mut Self, &T) -> Option<()>,
    ) -> Option<()> {
        // No axiom is nearly as long.
        write!(self.text, "{name}(").ok().filter(|()| self.text.len() < 1000)?;
        for (at, part) in parts.iter().enumerate() {
            self.text.push_str(if at == 0 { "" } else { " " });
            write(self, part)?;
        }
        write!(self.text, ")").ok()
    }

    fn formula(&mut self, formula: &Formula) -> Option<()> {
        let each = |writer: &mut Self, part: &&Formula| writer.formula(part);
        match formula {
            Formula::Defined(_, body) => self.formula(body),
            Formula::Equal(left, right) => {
                self.list("=", &[left, right], |writer, side| writer.term(side))
            }
            Formula::And(_) => self.list("and", &formula.children(), each),
            Formula::Implies(..) => self.list("implies", &formula.children(), each),
            Formula::Forall(binder, body) => {
                self.binder("forall", binder).and_then(|()| self.formula(body))
            }
            Formula::Exists(binder, body) => {
                self.binder("exists", binder).and_then(|()| self.formula(body))
            }
            _ => None,
        }
    }

    fn binder(&mut self, name: &str, binder: &Binder) -> Option<()> {
        let known = self.objects.len();
        self.list(name, &binder.variables, |writer, &id| {
            let variable = writer.statement.variable(id);
            let mut number = |object| {
                if binder.objects.contains(&object) && !writer.objects[known..].contains(&object) {
                    writer.objects.push(object);
                }
                writer.objects.iter().rposition(|&own| own == object)
            };
            let (source, target) = (number(variable.sort.source)?, number(variable.sort.target)?);
            writer.variables.push(id);
            write!(writer.text, "{}:{source}>{target}", writer.variables.len() - 1)
                .ok()
                .filter(|()| !variable.is_natural)
        })?;
        (self.objects.len() - known == binder.objects.len()).then_some(())
    }

    fn term(&mut self, term: &Term) -> Option<()> {
        match term {
            Term::Variable(id) => {
                write!(self.text, "{}", self.variables.iter().rposition(|own| own == id)?).ok()
            }
            Term::Zero(_) => write!(self.text, "O").ok(),
            Term::Identity(_) => write!(self.text, "I").ok(),
            Term::Sum(parts) => self.list("+", parts, Self::term),
            Term::Product(parts) => self.list("*", parts, Self::term),
            _ => None,
        }
    }
}
