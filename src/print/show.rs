//! Chooses how terms and formulas are written: in the user's notation, with no needless parentheses.
//!
//! Invariant: where the statement's parameters are in scope, the text reads back to the same
//! meaning. So inside a term or a formula, an object that the user did not name is left to inference.

use itertools::Itertools;
use kernel::statement::{
    Binder, Call, Formula, Involution, ObjectId, Sort, Statement, Term, Variable,
};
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
        let object = |id| {
            let names = self.summands(id).into_iter().map(|id| Math::name(&self.object(id).name));
            Math::joined(names, Math::Sign("+"))
        };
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
    let marks = [("pinv", "†"), ("group_inv", "#"), ("inv", "-1"), ("drazin", "D")];
    marks.into_iter().find(|(name, _)| call.is(name)).map(|(_, mark)| mark)
}

/// The `s` of a scalar `s^-1`, unless it is a single name. A multiple by it is written as a quotient.
pub fn divisor<'s>(statement: &'s Statement, scalar: &Term) -> Option<&'s Term> {
    let Term::Variable(id) = scalar else {
        return None;
    };
    let call = statement.variable(*id).call.as_ref().filter(|call| call.is("inv"))?;
    call.arguments.first().filter(|divisor| !matches!(divisor, Term::Variable(_)))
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
    /// A summand, which may be a quotient.
    Quotient,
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
        self.term(term, level, self.fixes_identities(&[term]))
    }

    /// Writes a term. With `fixed`, the surrounding operators determine the object of each
    /// identity, so `I[U]` is written as `I`.
    fn term(&self, term: &Term, level: TermLevel, fixed: bool) -> Math {
        let statement = self.0;
        let grouped = || self.term(term, TermLevel::Sum, fixed).grouped();
        if let Some(call) = self.abbreviation(term) {
            return self.applied(&call.name, &call.arguments);
        }
        match term {
            _ if let Some(scaled) = number_first(term) => self.term(&scaled, level, fixed),
            Term::Scale(scalar, inner) if scalar.is_one() => self.term(inner, level, fixed),
            Term::Scale(scalar, inner)
                if scalar.is_positive() && scalar.is_integer() && **inner == ONE =>
            {
                Math::Number(scalar.clone())
            }
            Term::Identity(ObjectId::UNIT) => Math::Number(BigRational::one()),
            Term::Multiple(parts) => match divisor(statement, &parts[0]) {
                Some(_) if level > TermLevel::Quotient => grouped(),
                Some(divisor) => (self.term(&parts[1], TermLevel::Product, fixed))
                    .related("/", self.whole_term(divisor, TermLevel::Factor)),
                None if level > TermLevel::Product => grouped(),
                None => Math::Row(vec![
                    self.factor(&parts[0], true),
                    self.term(&parts[1], TermLevel::Product, fixed),
                ]),
            },
            Term::Block(block) => Math::Block(
                block.columns,
                block.entries.iter().map(|entry| self.term(entry, TermLevel::Sum, fixed)).collect(),
            ),
            Term::Entry(row, column, of) => {
                let of = match self.term(of, TermLevel::Factor, fixed) {
                    plain @ (Math::Name(_) | Math::Group(_)) => plain,
                    other => other.grouped(),
                };
                Math::Entry(Box::new(of), row + 1, column + 1)
            }
            Term::Measure(measure, of) => self.applied(measure.name(), std::slice::from_ref(of)),
            Term::Dimension(object) => {
                Math::Call("dim".to_owned(), vec![statement.show_sort(Sort::square(*object))])
            }
            Term::Raised(_) if level > TermLevel::Product => grouped(),
            Term::Raised(parts) => {
                let base = match self.term(&parts[0], TermLevel::Factor, fixed) {
                    raised @ Math::Raised(..) => raised.grouped(),
                    base => base,
                };
                Math::Power(Box::new([base, self.whole_term(&parts[1], TermLevel::Sum)]))
            }
            Term::Series(index, parts) => {
                let range = Math::name(&statement.variable(*index).name)
                    .related("<", self.whole_term(&parts[0], TermLevel::Sum));
                Math::Call(
                    "sum".to_owned(),
                    vec![range, self.term(&parts[1], TermLevel::Sum, fixed)],
                )
            }
            Term::Sum(_) | Term::Scale(..) if level > TermLevel::Sum => grouped(),
            Term::Product(_) | Term::Power(..) if level > TermLevel::Product => grouped(),
            Term::Sum(_) | Term::Scale(..) => {
                let mut summands = Vec::new();
                self.summands(term, fixed, &mut summands);
                polynomial(summands)
            }
            Term::Product(factors) => {
                Math::Row(factors.iter().map(|factor| self.factor(factor, fixed)).collect())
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

    /// Writes one of several factors. A scalar such as `x^* A y` gets parentheses.
    fn factor(&self, term: &Term, fixed: bool) -> Math {
        let is_scalar = |term| self.0.sort_of(term) == Sort::SCALAR;
        let is_form = matches!(term, Term::Product(all) if is_scalar(term) && !is_scalar(&all[0]));
        self.term(term, if is_form { TermLevel::Factor } else { TermLevel::Product }, fixed)
    }

    fn summands(&self, term: &Term, fixed: bool, into: &mut Vec<(BigRational, Option<Math>)>) {
        let product =
            |term: &Term| (*term != ONE).then(|| self.term(term, TermLevel::Quotient, fixed));
        match term {
            _ if self.abbreviation(term).is_some() => {
                into.push((BigRational::one(), product(term)))
            }
            _ if let Some(scaled) = number_first(term) => self.summands(&scaled, fixed, into),
            Term::Sum(parts) => parts.iter().for_each(|part| self.summands(part, fixed, into)),
            Term::Scale(scalar, inner) if scalar.is_one() => self.summands(inner, fixed, into),
            Term::Scale(scalar, inner) => into.push((scalar.clone(), product(inner))),
            _ => into.push((BigRational::one(), product(term))),
        }
    }

    /// The use of a definition that stands for the term.
    fn abbreviation(&self, term: &Term) -> Option<&Call> {
        // `def f(A) := A` must not be folded into its own argument for ever.
        let found = self.0.abbreviations.iter().find(|(call, own)| {
            own == term && call.arguments.iter().all(|one| one.size() < term.size())
        });
        found.map(|(call, _)| call)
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
            Formula::Equal(..) | Formula::AtLeast(..) | Formula::Not(_) | Formula::Defined(..) => {
                false
            }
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
            Formula::AtLeast(left, right) => self.relation(left, ">=", right),
            Formula::Not(inner) => match &**inner {
                Formula::Equal(left, right) => self.relation(left, "!=", right),
                Formula::Defined(call, _) if call.is("=") => {
                    self.relation(&call.arguments[0], "!=", &call.arguments[1])
                }
                _ => Math::Row(vec![Math::Sign("not"), self.formula(inner, Level::Not, is_last)]),
            },
            Formula::Forall(binder, body) => self.quantified("forall", binder, body),
            Formula::Exists(binder, body) => self.quantified("exists", binder, body),
            Formula::Defined(call, _) => {
                match ["=", "<", "<=", ">"].into_iter().find(|sign| call.is(sign)) {
                    Some(sign) => self.relation(&call.arguments[0], sign, &call.arguments[1]),
                    None => self.applied(&call.name, &call.arguments),
                }
            }
        }
    }

    fn relation(&self, left: &Term, sign: &'static str, right: &Term) -> Math {
        let fixed = self.fixes_identities(&[left, right]);
        let side = |term| self.term(term, TermLevel::Sum, fixed);
        side(left).related(sign, side(right))
    }

    fn quantified(&self, quantifier: &'static str, binder: &Binder, body: &Formula) -> Math {
        // `natural` covers a whole list, so those variables get a quantifier of their own.
        let is_natural = |id| self.0.variable(id).is_natural;
        let lists = binder.variables.chunk_by(|&a, &b| is_natural(a) == is_natural(b));
        lists.rev().fold(self.formula(body, Level::Any, true), |body, list| {
            let list = self.binder(&Binder { objects: Vec::new(), variables: list.to_vec() });
            Math::Row(vec![Math::Sign(quantifier), list, Math::Stop('.'), body])
        })
    }

    fn binder(&self, binder: &Binder) -> Math {
        let statement = self.0;
        let all = |test: fn(&Variable) -> bool| {
            binder.variables.iter().all(|&id| test(statement.variable(id)))
        };
        if !binder.variables.is_empty() && all(|variable| variable.sort == Sort::SCALAR) {
            let names = binder.variables.iter().map(|&id| Math::name(&statement.variable(id).name));
            let word = if all(|variable| variable.is_natural) { "natural" } else { "scalar" };
            return Math::Row(vec![Math::Sign(word), Math::joined(names, Math::Stop(','))]);
        }
        let object = |id: ObjectId| {
            let name = |id| {
                Some(statement.object(id))
                    .filter(|object| object.named)
                    .map_or("_", |object| &object.name)
            };
            statement.summands(id).into_iter().map(name).collect_vec()
        };
        let show = |summands: Vec<&str>| {
            Math::joined(summands.into_iter().map(Math::name), Math::Sign("+"))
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
                (source, Some(target))
                    if source == ["_"] && target == ["_"] && at + 1 == groups.len() => {}
                (source, Some(target)) => {
                    row.extend([Math::Stop(':'), show(source), Math::To, show(target)])
                }
                (object, None) => row.extend([Math::Stop(':'), show(object)]),
            }
            Math::Row(row)
        });
        Math::joined(shown, Math::Stop(','))
    }

    /// Whether the operators in `sides` determine the sorts of the identities. A zero inside a side may
    /// prevent that, since its source and target are independent.
    fn fixes_identities(&self, sides: &[&Term]) -> bool {
        fn any(term: &Term, test: &dyn Fn(&Term) -> bool) -> bool {
            test(term)
                || !matches!(term, Term::Apply(..) | Term::Measure(..))
                    && term.parts().iter().any(|part| any(part, test))
        }
        let is_zero = |term: &Term| matches!(term, Term::Zero(_));
        // The zero of a block takes its sort from its row and its column.
        let holds_zero =
            |term: &Term| !matches!(term, Term::Block(_)) && term.parts().iter().any(is_zero);
        let is_operator = |term: &Term| {
            matches!(term, Term::Variable(_) | Term::Apply(..))
                && self.0.sort_of(term) != Sort::SCALAR
        };
        sides.iter().any(|side| any(side, &is_operator))
            && !sides.iter().any(|side| any(side, &holds_zero))
    }
}

/// `-s A` for `(-s) A`, which is how `B - s` is read.
fn number_first(term: &Term) -> Option<Term> {
    let Term::Multiple(parts) = term else { return None };
    let [Term::Scale(number, scalar), of] = &**parts else { return None };
    let multiple = match **scalar == ONE {
        true => of.clone(),
        false => Term::Multiple(Box::new([Term::clone(scalar), of.clone()])),
    };
    Some(Term::Scale(number.clone(), multiple.into()))
}

const ONE: Term = Term::Identity(ObjectId::UNIT);
