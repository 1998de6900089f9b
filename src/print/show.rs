//! Chooses how terms and formulas are written: in the user's notation, with no needless parentheses.
//!
//! Invariant: where the statement's parameters are in scope, the text reads back to the same
//! meaning. So inside a term or a formula, an object that the user did not name is left to inference.

use itertools::Itertools;
use kernel::statement::{Binder, Call, Formula, Involution, ObjectId, Sort, Statement, Term};
use num_rational::BigRational;
use num_traits::{One, Signed};

use super::Math;

pub trait Show {
    fn show_term(&self, term: &Term) -> Math;
    fn show_formula(&self, formula: &Formula) -> Math;
    /// `U -> V`, or `R` for `R -> R`. An object that the user did not name has its made-up name.
    fn show_sort(&self, sort: Sort) -> Math;
    /// The variables with their sorts, as they stand after a quantifier.
    fn show_binder(&self, binder: &Binder) -> Math;
}

impl Show for Statement {
    fn show_term(&self, term: &Term) -> Math {
        Printer(self).whole_term(term, TermLevel::Sum)
    }

    fn show_formula(&self, formula: &Formula) -> Math {
        Printer(self).formula(formula, Level::Any, true)
    }

    fn show_sort(&self, sort: Sort) -> Math {
        let object = |id| Math::name(&self.object(id).name);
        match sort.source == sort.target {
            true => object(sort.source),
            false => Math::Row(vec![object(sort.source), Math::To, object(sort.target)]),
        }
    }

    fn show_binder(&self, binder: &Binder) -> Math {
        Printer(self).binder(binder)
    }
}

/// The mark that stands for the call, such as `†` for `pinv(A)`.
pub fn postfix(call: &Call) -> Option<&'static str> {
    let marks = [("pinv", "†"), ("group_inv", "#"), ("inv", "-1")];
    marks.into_iter().find(|(name, _)| call.is(name)).map(|(_, mark)| mark)
}

/// Writes a linear combination. Each summand is a scalar times an expression, or with `None` a number.
pub fn polynomial(summands: impl IntoIterator<Item = (BigRational, Option<Math>)>) -> Math {
    let mut row = Vec::new();
    for (scalar, unscaled) in summands {
        let size = Math::Number(scalar.abs());
        let summand = match unscaled {
            Some(unscaled) if scalar.abs().is_one() => unscaled,
            Some(unscaled) => Math::Row(vec![size, unscaled]),
            None => size,
        };
        match (row.is_empty(), scalar.is_negative()) {
            (true, false) => row.push(summand),
            (true, true) => row.push(Math::Negative(Box::new(summand))),
            (false, false) => row.extend([Math::Sign("+"), summand]),
            (false, true) => row.extend([Math::Sign("-"), summand]),
        }
    }
    match row.len() {
        0 => Math::Number(BigRational::default()),
        1 => row.remove(0),
        _ => Math::Row(row),
    }
}

/// Precedence levels of terms: the loosest form that may stand at a place without parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum TermLevel {
    Sum,
    Product,
    Factor,
}

/// Precedence levels of formulas, in the same sense as [`TermLevel`].
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Any,
    Implies,
    Or,
    And,
    Not,
}

struct Printer<'a>(&'a Statement);

impl Printer<'_> {
    fn whole_term(&self, term: &Term, level: TermLevel) -> Math {
        self.term(term, level, fixes_identities(&[term]))
    }

    /// Writes a term. With `fixed`, the surrounding operators determine the object of each
    /// identity, so `I[U]` is written as `I`.
    fn term(&self, term: &Term, level: TermLevel, fixed: bool) -> Math {
        let statement = self.0;
        let grouped = || self.term(term, TermLevel::Sum, fixed).grouped();
        match term {
            Term::Scale(scalar, inner) if scalar.is_one() => self.term(inner, level, fixed),
            Term::Sum(_) | Term::Scale(..) if level > TermLevel::Sum => grouped(),
            Term::Product(_) | Term::Power(..) if level > TermLevel::Product => grouped(),
            Term::Sum(_) | Term::Scale(..) => {
                let mut summands = Vec::new();
                self.summands(term, fixed, &mut summands);
                polynomial(summands)
            }
            Term::Product(factors) => {
                let factor = |factor| self.term(factor, TermLevel::Product, fixed);
                Math::Row(factors.iter().map(factor).collect())
            }
            Term::Variable(id) => match &statement.variable(*id).call {
                Some(call) => self.call(call),
                None => Math::name(&statement.variable(*id).name),
            },
            Term::Zero(_) => Math::Number(BigRational::default()),
            Term::Identity(id) if fixed || !statement.object(*id).named => Math::name("I"),
            Term::Identity(id) => Math::Identity(statement.object(*id).name.clone()),
            Term::Apply(id, arguments) => self.applied(&statement.function(*id).name, arguments),
            Term::Image(involution, inner) => {
                let mark = match involution {
                    Involution::Adjoint if statement.dagger_is_adjoint => "†",
                    _ => &Involution::suffix(Some(*involution))[1..],
                };
                self.term(inner, TermLevel::Factor, fixed).raised(mark)
            }
            Term::Power(base, exponent) => match self.term(base, TermLevel::Factor, fixed) {
                // `A^-2` rather than `A^-1^2`.
                Math::Raised(inner, mark) if mark == "-1" => {
                    inner.raised(format_args!("-{exponent}"))
                }
                raised @ Math::Raised(..) => raised.grouped().raised(exponent),
                base => base.raised(exponent),
            },
        }
    }

    fn summands(&self, term: &Term, fixed: bool, into: &mut Vec<(BigRational, Option<Math>)>) {
        let product = |term| Some(self.term(term, TermLevel::Product, fixed));
        match term {
            Term::Sum(parts) => parts.iter().for_each(|part| self.summands(part, fixed, into)),
            Term::Scale(scalar, inner) if scalar.is_one() => self.summands(inner, fixed, into),
            Term::Scale(scalar, inner) => into.push((scalar.clone(), product(inner))),
            _ => into.push((BigRational::one(), product(term))),
        }
    }

    fn call(&self, call: &Call) -> Math {
        match postfix(call).zip(call.arguments.first()) {
            Some(("†", argument)) if self.0.dagger_is_adjoint => {
                self.whole_term(argument, TermLevel::Factor).raised("+")
            }
            Some((mark, argument)) => self.whole_term(argument, TermLevel::Factor).raised(mark),
            None => self.applied(&call.name, &call.arguments),
        }
    }

    fn applied(&self, name: &str, arguments: &[Term]) -> Math {
        let argument = |term| self.whole_term(term, TermLevel::Sum);
        match arguments {
            [] => Math::name(name),
            _ => Math::Call(name.to_owned(), arguments.iter().map(argument).collect()),
        }
    }

    /// Writes a formula. With `is_last` nothing follows it, so a quantifier needs no parentheses.
    fn formula(&self, formula: &Formula, level: Level, is_last: bool) -> Math {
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
            return self.formula(formula, Level::Any, true).grouped();
        }
        let chain = |parts: &[Formula], sign, level| {
            let part = |(at, part)| self.formula(part, level, is_last && at + 1 == parts.len());
            Math::joined(parts.iter().enumerate().map(part), Math::Sign(sign))
        };
        match formula {
            Formula::And(parts) if parts.is_empty() => Math::Sign("true"),
            Formula::Or(parts) if parts.is_empty() => Math::Sign("false"),
            Formula::And(parts) => chain(parts, "and", Level::And),
            Formula::Or(parts) => chain(parts, "or", Level::Or),
            Formula::Equivalent(parts) => chain(parts, "<->", Level::Or),
            Formula::Implies(premise, conclusion) => (self.formula(premise, Level::Or, false))
                .related("->", self.formula(conclusion, Level::Implies, is_last)),
            Formula::Equal(left, right) => self.relation(left, "=", right),
            Formula::Not(inner) => match &**inner {
                Formula::Equal(left, right) => self.relation(left, "!=", right),
                _ => Math::Row(vec![Math::Sign("not"), self.formula(inner, Level::Not, is_last)]),
            },
            Formula::Forall(binder, body) => self.quantified("forall", binder, body),
            Formula::Exists(binder, body) => self.quantified("exists", binder, body),
            Formula::Defined(call, _) => self.applied(&call.name, &call.arguments),
        }
    }

    fn relation(&self, left: &Term, sign: &'static str, right: &Term) -> Math {
        let fixed = fixes_identities(&[left, right]);
        let side = |term| self.term(term, TermLevel::Sum, fixed);
        side(left).related(sign, side(right))
    }

    fn quantified(&self, quantifier: &'static str, binder: &Binder, body: &Formula) -> Math {
        let body = self.formula(body, Level::Any, true);
        Math::Row(vec![Math::Sign(quantifier), self.binder(binder), Math::Stop('.'), body])
    }

    fn binder(&self, binder: &Binder) -> Math {
        let statement = self.0;
        let object = |id: ObjectId| {
            Some(statement.object(id))
                .filter(|object| object.named)
                .map_or("_", |object| &object.name)
        };
        let sort = |id| match statement.variable(id).sort {
            Sort { source, target } if source == target => (object(source), None),
            Sort { source, target } => (object(source), Some(object(target))),
        };
        let groups = binder.variables.chunk_by(|&a, &b| sort(a) == sort(b)).collect_vec();
        let shown = groups.iter().enumerate().map(|(at, group)| {
            let names = group.iter().map(|&id| Math::name(&statement.variable(id).name));
            let mut row = vec![Math::joined(names, Math::Stop(','))];
            match sort(group[0]) {
                ("_", Some("_")) if at + 1 == groups.len() => {}
                (source, Some(target)) => {
                    row.extend([Math::Stop(':'), Math::name(source), Math::To, Math::name(target)])
                }
                (object, None) => row.extend([Math::Stop(':'), Math::name(object)]),
            }
            Math::Row(row)
        });
        Math::joined(shown, Math::Stop(','))
    }
}

/// Whether the operators in `sides` determine the sorts of the identities. A zero inside a side may
/// prevent that, since its source and target are independent.
fn fixes_identities(sides: &[&Term]) -> bool {
    fn any(term: &Term, test: fn(&Term) -> bool) -> bool {
        test(term)
            || !matches!(term, Term::Apply(..)) && term.parts().iter().any(|part| any(part, test))
    }
    let is_zero = |term: &Term| matches!(term, Term::Zero(_));
    let is_operator = |term: &Term| matches!(term, Term::Variable(_) | Term::Apply(..));
    sides.iter().any(|side| any(side, is_operator))
        && sides.iter().all(|side| is_zero(side) || !any(side, is_zero))
}
