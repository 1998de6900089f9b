//! Prints terms and formulas as `.op` text in the user's notation, with no needless parentheses.
//!
//! Invariant: where the statement's parameters are in scope, the text reads back to the same
//! meaning. So inside a term or a formula, an object that the user did not name is left to inference.

use std::fmt::Write;

use num_rational::BigRational;
use num_traits::{One, Signed};

use super::{Binder, Call, Formula, Involution, ObjectId, Sort, Statement, Term};

impl Statement {
    pub fn show_term(&self, term: &Term) -> String {
        self.print(|printer| printer.whole_term(term, TermLevel::Sum))
    }

    pub fn show_formula(&self, formula: &Formula) -> String {
        self.print(|printer| printer.formula(formula, Level::Any, true))
    }

    /// `U -> V`, or `R` for `R -> R`. An object that the user did not name has its made-up name.
    pub fn show_sort(&self, sort: Sort) -> String {
        let (source, target) = (
            &self.object(sort.source).name,
            &self.object(sort.target).name,
        );
        if sort.source == sort.target {
            source.clone()
        } else {
            format!("{source} -> {target}")
        }
    }

    /// The variables with their sorts, as they stand after a quantifier.
    pub fn show_binder(&self, binder: &Binder) -> String {
        self.print(|printer| printer.binder(binder))
    }

    fn print(&self, write: impl FnOnce(&mut Printer)) -> String {
        let mut printer = Printer {
            statement: self,
            text: String::new(),
        };
        write(&mut printer);
        printer.text
    }
}

/// The mark that stands for the call, such as `^†` for `pinv(A)`.
pub(super) fn postfix(call: &Call) -> Option<&'static str> {
    match (call.from_prelude, call.name.as_str()) {
        (true, "pinv") => Some("^†"),
        (true, "group_inv") => Some("^#"),
        (true, "inv") => Some("^-1"),
        _ => None,
    }
}

/// The loosest term that may stand at a place without parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum TermLevel {
    Sum,
    Product,
    Factor,
}

/// The same for formulas.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Any,
    Implies,
    Or,
    And,
    Not,
}

struct Printer<'a> {
    statement: &'a Statement,
    text: String,
}

impl Printer<'_> {
    fn put(&mut self, text: impl std::fmt::Display) {
        write!(self.text, "{text}").expect("a string takes any text");
    }

    fn separated<T>(
        &mut self,
        items: &[T],
        separator: &str,
        mut print: impl FnMut(&mut Self, &T, bool),
    ) {
        for (at, item) in items.iter().enumerate() {
            if at > 0 {
                self.put(separator);
            }
            print(self, item, at + 1 == items.len());
        }
    }

    fn parenthesised(&mut self, print: impl FnOnce(&mut Self)) {
        self.put('(');
        print(self);
        self.put(')');
    }

    fn whole_term(&mut self, term: &Term, level: TermLevel) {
        self.term(term, level, fixes_identities(&[term]));
    }

    /// If `fixed`, the operators around it tell which object an identity belongs to.
    fn term(&mut self, term: &Term, level: TermLevel, fixed: bool) {
        let statement = self.statement;
        match term {
            Term::Scale(scalar, inner) if scalar.is_one() => self.term(inner, level, fixed),
            Term::Sum(_) | Term::Scale(..) if level > TermLevel::Sum => {
                self.parenthesised(|this| this.term(term, TermLevel::Sum, fixed));
            }
            Term::Product(_) | Term::Power(..) if level > TermLevel::Product => {
                self.parenthesised(|this| this.term(term, TermLevel::Sum, fixed))
            }
            Term::Sum(_) | Term::Scale(..) => self.summand(term, true, fixed),
            Term::Product(factors) => self.separated(factors, " ", |this, factor, _| {
                this.term(factor, TermLevel::Product, fixed)
            }),
            Term::Variable(id) => match &statement.variable(*id).call {
                Some(call) => self.call(call),
                None => self.put(&statement.variable(*id).name),
            },
            Term::Zero(_) => self.put('0'),
            Term::Identity(id) if fixed || !statement.object(*id).named => self.put('I'),
            Term::Identity(id) => self.put(format_args!("I[{}]", statement.object(*id).name)),
            Term::Apply(id, arguments) => self.applied(&statement.function(*id).name, arguments),
            Term::Image(involution, inner) => {
                self.term(inner, TermLevel::Factor, fixed);
                self.put(match involution {
                    Involution::Adjoint if statement.dagger_is_adjoint => "^†",
                    Involution::Adjoint => "^*",
                    Involution::Transpose => "^T",
                    Involution::Conjugate => "^C",
                });
            }
            Term::Power(base, exponent) => {
                let mark = match **base {
                    Term::Variable(id) => statement.variable(id).call.as_ref().and_then(postfix),
                    _ => None,
                };
                if mark == Some("^-1") {
                    // `A^-2` rather than `A^-1^2`.
                    self.term(base, TermLevel::Factor, fixed);
                    self.text.pop();
                } else if mark.is_some() || matches!(**base, Term::Image(..)) {
                    self.parenthesised(|this| this.term(base, TermLevel::Sum, fixed));
                    self.put('^');
                } else {
                    self.term(base, TermLevel::Factor, fixed);
                    self.put('^');
                }
                self.put(exponent);
            }
        }
    }

    /// A term with the sign that joins it to those before it.
    fn summand(&mut self, term: &Term, is_first: bool, fixed: bool) {
        let (scalar, unscaled) = match term {
            Term::Sum(summands) => {
                for (at, summand) in summands.iter().enumerate() {
                    self.summand(summand, is_first && at == 0, fixed);
                }
                return;
            }
            Term::Scale(scalar, inner) if scalar.is_one() => {
                return self.summand(inner, is_first, fixed);
            }
            Term::Scale(scalar, inner) => (Some(scalar), &**inner),
            _ => (None, term),
        };
        self.put(
            match (is_first, scalar.is_some_and(BigRational::is_negative)) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            },
        );
        if let Some(size) = scalar.map(BigRational::abs).filter(|size| !size.is_one()) {
            self.put(format_args!("{size} "));
        }
        self.term(unscaled, TermLevel::Product, fixed);
    }

    fn call(&mut self, call: &Call) {
        match postfix(call).zip(call.arguments.first()) {
            Some((mark, argument)) => {
                self.whole_term(argument, TermLevel::Factor);
                self.put(match mark {
                    "^†" if self.statement.dagger_is_adjoint => "^+",
                    _ => mark,
                });
            }
            None => self.applied(&call.name, &call.arguments),
        }
    }

    fn applied(&mut self, name: &str, arguments: &[Term]) {
        self.put(name);
        if !arguments.is_empty() {
            self.parenthesised(|this| {
                this.separated(arguments, ", ", |this, term, _| {
                    this.whole_term(term, TermLevel::Sum)
                })
            });
        }
    }

    /// A quantifier needs no parentheses if it `is_last`: nothing follows that it could reach.
    fn formula(&mut self, formula: &Formula, level: Level, is_last: bool) {
        let needs_parentheses = match formula {
            Formula::And(parts) | Formula::Or(parts) if parts.len() == 1 => {
                return self.formula(&parts[0], level, is_last);
            }
            Formula::Forall(binder, body) | Formula::Exists(binder, body)
                if binder.variables.is_empty() =>
            {
                return self.formula(body, level, is_last);
            }
            Formula::Forall(..) | Formula::Exists(..) => !is_last,
            Formula::Equivalent(_) => level > Level::Any,
            Formula::Implies(..) => level > Level::Implies,
            Formula::Or(parts) => level > Level::Or && !parts.is_empty(),
            Formula::And(parts) => level > Level::And && !parts.is_empty(),
            Formula::Equal(..) | Formula::Not(_) | Formula::Defined(..) => false,
        };
        if needs_parentheses {
            return self.parenthesised(|this| this.formula(formula, Level::Any, true));
        }
        let mut chain = |parts: &[Formula], sign: &str, level: Level| {
            self.separated(parts, sign, |this, part, ends| {
                this.formula(part, level, is_last && ends)
            });
        };
        match formula {
            Formula::And(parts) if parts.is_empty() => self.put("true"),
            Formula::Or(parts) if parts.is_empty() => self.put("false"),
            Formula::And(parts) => chain(parts, " and ", Level::And),
            Formula::Or(parts) => chain(parts, " or ", Level::Or),
            Formula::Equivalent(parts) => chain(parts, " <-> ", Level::Or),
            Formula::Implies(premise, conclusion) => {
                self.formula(premise, Level::Or, false);
                self.put(" -> ");
                self.formula(conclusion, Level::Implies, is_last);
            }
            Formula::Equal(left, right) => self.relation(left, " = ", right),
            Formula::Not(inner) => match &**inner {
                Formula::Equal(left, right) => self.relation(left, " != ", right),
                _ => {
                    self.put("not ");
                    self.formula(inner, Level::Not, is_last);
                }
            },
            Formula::Forall(binder, body) => self.quantified("forall ", binder, body),
            Formula::Exists(binder, body) => self.quantified("exists ", binder, body),
            Formula::Defined(call, _) => self.applied(&call.name, &call.arguments),
        }
    }

    fn relation(&mut self, left: &Term, sign: &str, right: &Term) {
        let fixed = fixes_identities(&[left, right]);
        self.term(left, TermLevel::Sum, fixed);
        self.put(sign);
        self.term(right, TermLevel::Sum, fixed);
    }

    fn quantified(&mut self, quantifier: &str, binder: &Binder, body: &Formula) {
        self.put(quantifier);
        self.binder(binder);
        self.put(". ");
        self.formula(body, Level::Any, true);
    }

    fn binder(&mut self, binder: &Binder) {
        let statement = self.statement;
        let object = |id: ObjectId| {
            Some(statement.object(id))
                .filter(|object| object.named)
                .map_or("_", |object| &object.name)
        };
        let sort = |id| match statement.variable(id).sort {
            Sort { source, target } if source == target => (object(source), None),
            Sort { source, target } => (object(source), Some(object(target))),
        };
        let groups: Vec<_> = binder
            .variables
            .chunk_by(|&a, &b| sort(a) == sort(b))
            .collect();
        self.separated(&groups, ", ", |this, group, is_last| {
            this.separated(group, ", ", |this, &id, _| {
                this.put(&statement.variable(id).name)
            });
            match sort(group[0]) {
                ("_", Some("_")) if is_last => {}
                (source, Some(target)) => this.put(format_args!(": {source} -> {target}")),
                (object, None) => this.put(format_args!(": {object}")),
            }
        });
    }
}

/// Whether the sorts of the operators in `sides` fix those of the identities. A zero factor may cut the link.
fn fixes_identities(sides: &[&Term]) -> bool {
    fn any(term: &Term, test: fn(&Term) -> bool) -> bool {
        match term {
            Term::Image(_, inner) | Term::Scale(_, inner) | Term::Power(inner, _) => {
                any(inner, test)
            }
            Term::Sum(parts) | Term::Product(parts) => parts.iter().any(|part| any(part, test)),
            _ => test(term),
        }
    }
    let is_zero = |term: &Term| matches!(term, Term::Zero(_));
    sides.iter().any(|side| {
        any(side, |term| {
            matches!(term, Term::Variable(_) | Term::Apply(..))
        })
    }) && sides
        .iter()
        .all(|side| is_zero(side) || !any(side, is_zero))
}
