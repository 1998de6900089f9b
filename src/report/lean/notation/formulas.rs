//! Formulas in Lean's notation.

use itertools::Itertools;
use kernel::statement::{Binder, Formula, Term};

use super::{Printer, TermLevel, bracketed, has_operand};
use crate::report::lean::definitions::Body;
use crate::report::lean::prelude::Feature;
use crate::report::lean::syntax::unfolded;

/// The loosest form that may stand at a place without parentheses. A quantifier counts as an implication.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Any,
    Implies,
    Or,
    And,
    Equation,
    Not,
}

impl Printer<'_, '_> {
    pub fn formula(&mut self, formula: &Formula) -> String {
        self.formula_at(formula, Level::Any)
    }

    /// `premise → conclusion`.
    pub fn implication(&mut self, premise: &Formula, conclusion: &Formula) -> String {
        format!(
            "{} → {}",
            self.formula_at(premise, Level::Or),
            self.formula_at(conclusion, Level::Implies)
        )
    }

    fn formula_at(&mut self, formula: &Formula, level: Level) -> String {
        bracketed(self.bare_formula(formula), level)
    }

    fn bare_formula(&mut self, formula: &Formula) -> (String, Level) {
        let mut joined = |parts: &[Formula], sign, level| {
            parts.iter().map(|part| self.formula_at(part, level)).join(sign)
        };
        match formula {
            Formula::And(parts) | Formula::Or(parts) if parts.len() == 1 => {
                self.bare_formula(&parts[0])
            }
            Formula::And(parts) if parts.is_empty() => ("True".to_owned(), Level::Not),
            Formula::Or(parts) if parts.is_empty() => ("False".to_owned(), Level::Not),
            Formula::And(parts) => (joined(parts, " ∧ ", Level::Equation), Level::And),
            Formula::Or(parts) => (joined(parts, " ∨ ", Level::And), Level::Or),
            Formula::Equivalent(members) if members.len() == 2 => {
                (joined(members, " ↔ ", Level::Or), Level::Any)
            }
            Formula::Equivalent(members) => {
                let (before, between) =
                    if self.locals.is_some() { ("\n  ", ",\n  ") } else { ("", ", ") };
                let members = members.iter().map(|member| self.formula(member)).join(between);
                self.features.insert(Feature::Chains);
                (format!("Equivalent [{before}{members}]"), Level::Not)
            }
            Formula::Implies(premise, conclusion) => {
                (self.implication(premise, conclusion), Level::Implies)
            }
            Formula::Equal(left, right) => self.relation(left, '=', right),
            Formula::Not(inner) => match &**inner {
                Formula::Equal(left, right) => self.relation(left, '≠', right),
                _ => (format!("¬{}", self.formula_at(inner, Level::Not)), Level::Not),
            },
            Formula::Forall(binder, body) => self.quantified('∀', binder, body),
            Formula::Exists(binder, body) => self.quantified('∃', binder, body),
            Formula::Defined(call, body) => match self.call(call, Body::Formula(unfolded(body))) {
                Some(call) => (call, Level::Not),
                None => self.bare_formula(body),
            },
            Formula::AtLeast(left, right) => {
                self.features.extend(Feature::POSITIVITY);
                self.relation(left, '≥', right)
            }
        }
    }

    fn relation(&mut self, left: &Term, sign: char, right: &Term) -> (String, Level) {
        let is_typed = has_operand(left) || has_operand(right);
        let left = self.term(left, TermLevel::Sum, is_typed);
        let right = match right {
            Term::Zero(_) => "0".to_owned(),
            _ => self.term(right, TermLevel::Sum, is_typed),
        };
        (format!("{left} {sign} {right}"), Level::Equation)
    }

    /// The names and the type of each group that a quantifier binds.
    pub fn groups(&mut self, binder: &Binder) -> Vec<String> {
        self.objects(&binder.objects).into_iter().chain(self.variables(&binder.variables)).collect()
    }

    pub fn quantifier(&mut self, sign: char, binder: &Binder) -> String {
        match &self.groups(binder)[..] {
            [] => String::new(),
            [only] => format!("{sign} {only}, "),
            groups => format!("{sign} ({}), ", groups.join(") (")),
        }
    }

    fn quantified(&mut self, sign: char, binder: &Binder, body: &Formula) -> (String, Level) {
        match self.quantifier(sign, binder) {
            nothing if nothing.is_empty() => self.bare_formula(body),
            quantifier => (quantifier + &self.formula(body), Level::Implies),
        }
    }
}
