//! A universal formula as rules: if these equations hold of the unknowns, this follows.
//!
//! Goals and quantified hypotheses have the same form. The denial of `exists X. A X = B` is a rule
//! whose premise is `A X = B` and from which a contradiction follows.

use kernel::statement::{Binder, Formula, Measure, Place, Shape, Signed, Term, VariableId};

/// One step from a formula towards the conclusion of one of its rules.
#[derive(Clone, Copy, Debug)]
pub enum Move {
    Instantiate,
    /// Take this part of a conjunction.
    Part(usize),
    /// Refute the other parts of a disjunction, which are claims, and keep this one.
    Keep(usize),
}

#[derive(Clone, Debug)]
pub struct Rule<'a> {
    pub route: Vec<Move>,
    /// The subformula at the end of the route. If it is a disjunction, its claims are among the
    /// premises.
    pub end: Signed<'a>,
    pub binders: Vec<&'a Binder>,
    pub unknowns: Vec<VariableId>,
    pub premises: Vec<(&'a Term, &'a Term)>,
    /// The premises imply the disjunction of these. If there are none, the rule is a goal.
    pub conclusions: Vec<Signed<'a>>,
}

impl<'a> Rule<'a> {
    /// Splits `formula` into rules whose conjunction is equivalent to it.
    pub fn all(formula: Signed<'a>) -> Vec<Self> {
        let start = Self {
            route: Vec::new(),
            end: formula,
            binders: Vec::new(),
            unknowns: Vec::new(),
            premises: Vec::new(),
            conclusions: Vec::new(),
        };
        let mut rules = Vec::new();
        start.descend(formula, &mut rules);
        rules
    }

    fn bind(&mut self, binder: &'a Binder) {
        self.binders.push(binder);
        self.unknowns.extend(&binder.variables);
    }

    fn descend(mut self, formula: Signed<'a>, rules: &mut Vec<Self>) {
        self.end = formula;
        let is_equation = |part: &Signed| matches!(part.shape(), Shape::Equation(..));
        match formula.shape() {
            _ if is_claim(formula, &self.unknowns) => self.add_claim(formula),
            Shape::Universal(binder, body) => {
                self.bind(binder);
                self.route.push(Move::Instantiate);
                return self.descend(body, rules);
            }
            // A conjunction of equations stays one rule, so that they share their instances. It is split
            // if it applies functions, since each part may need values that the others do not.
            Shape::Conjunction(parts)
                if !parts.iter().all(is_equation) || !applications(formula).is_empty() =>
            {
                for (index, part) in parts.into_iter().enumerate() {
                    let mut rule = self.clone();
                    rule.route.push(Move::Part(index));
                    rule.descend(part, rules);
                }
                return;
            }
            Shape::Disjunction(parts) => {
                let (claims, rest): (Vec<_>, Vec<_>) = (parts.into_iter().enumerate())
                    .partition(|(_, part)| is_claim(*part, &self.unknowns));
                for (_, claim) in claims {
                    self.add_claim(claim);
                }
                if let [(index, only)] = rest[..] {
                    self.route.push(Move::Keep(index));
                    return self.descend(only, rules);
                }
                self.conclusions = rest.into_iter().map(|(_, part)| part).collect();
            }
            _ => self.conclusions.push(formula),
        }
        rules.push(self);
    }

    fn add_claim(&mut self, claim: Signed<'a>) {
        match claim.shape() {
            Shape::Disequation(left, right) => self.premises.push((left, right)),
            Shape::Disjunction(parts) => parts.into_iter().for_each(|part| self.add_claim(part)),
            Shape::Universal(binder, body) => {
                self.bind(binder);
                self.add_claim(body);
            }
            _ => unreachable!("a claim has no other shape"),
        }
    }
}

/// Whether `formula` is a claim, which can be refuted by solving polynomial equations: it is made of
/// disequations, disjunctions and universal quantifiers, and no unknown stands in a function, a rank,
/// a determinant, a series or the base of a symbolic power.
pub fn is_claim(formula: Signed, unknowns: &[VariableId]) -> bool {
    match formula.shape() {
        Shape::Disequation(left, right) => {
            let mut solvable = true;
            let mut inspect = |term: &Term| {
                let opaque = match term {
                    Term::Measure(Measure::Trace, _) => &[],
                    Term::Apply(..) | Term::Measure(..) | Term::Series(..) => term.parts(),
                    // The exponent is chosen before the equations are solved.
                    Term::Raised(parts) => &parts[..1],
                    _ => &[],
                };
                solvable &= !opaque.iter().any(|part| unknowns.iter().any(|&id| part.mentions(id)));
            };
            left.visit(&mut inspect);
            right.visit(&mut inspect);
            solvable
        }
        Shape::Disjunction(parts) => parts.into_iter().all(|part| is_claim(part, unknowns)),
        Shape::Universal(binder, body) => is_claim(body, &[unknowns, &binder.variables].concat()),
        _ => false,
    }
}

/// How a part of a disjunction is dealt with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The part is refuted by solving equations; supposing it adds nothing to the ideal.
    Claim,
    /// The part brings a goal of its own, so it may be refuted without the other goals.
    Subgoal,
    /// The part only adds knowledge: it is a case to consider once the other parts are refuted.
    Case,
}

pub fn side(formula: Signed) -> Side {
    if is_claim(formula, &[]) {
        Side::Claim
    } else if holds_at_zero(formula) {
        Side::Case
    } else {
        Side::Subgoal
    }
}

/// Whether `formula` holds when every operator is zero.
fn holds_at_zero(formula: Signed) -> bool {
    // A chain's links name each member twice, which nesting would make exponential.
    if let Place::Formula(Formula::Equivalent(members)) = formula.place {
        let mut values = members.iter().map(|f| holds_at_zero(Signed::new(f, true)));
        let first = values.next();
        return values.all(|value| Some(value) == first) == formula.holds;
    }
    match formula.shape() {
        Shape::Equation(..) => true,
        Shape::Disequation(..) => false,
        Shape::Inequality(_, _, holds) => holds,
        Shape::Conjunction(parts) => parts.into_iter().all(holds_at_zero),
        Shape::Disjunction(parts) => parts.into_iter().any(holds_at_zero),
        Shape::Universal(_, body) | Shape::Existential(_, body) => holds_at_zero(body),
    }
}

/// Visits the two sides of each equation and inequality in `formula`, once.
pub fn visit_equations<'a>(formula: Signed<'a>, visit: &mut dyn FnMut(&'a Term, &'a Term)) {
    if let Place::Formula(Formula::Equivalent(members)) = formula.place {
        return (members.iter()).for_each(|f| visit_equations(Signed::new(f, true), visit));
    }
    match formula.shape() {
        Shape::Equation(left, right)
        | Shape::Disequation(left, right)
        | Shape::Inequality(left, right, _) => visit(left, right),
        Shape::Conjunction(parts) | Shape::Disjunction(parts) => {
            parts.into_iter().for_each(|part| visit_equations(part, visit));
        }
        Shape::Universal(_, body) | Shape::Existential(_, body) => visit_equations(body, visit),
    }
}

/// The terms in `formula` that apply a function.
pub fn applications(formula: Signed<'_>) -> Vec<&Term> {
    let mut found = Vec::new();
    let mut collect = |term| found.extend(matches!(term, &Term::Apply(..)).then_some(term));
    visit_equations(formula, &mut |left, right| {
        left.visit(&mut collect);
        right.visit(&mut collect);
    });
    found
}
