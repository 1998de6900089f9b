//! Near misses of a statement: one hypothesis dropped, two factors swapped, an involution or a
//! sign changed. Most are false, and all are well sorted.

use kernel::statement::{Formula, Hypothesis, Involution, Origin, Statement, Term};
use num_rational::BigRational;

pub fn mutants(statement: &Statement) -> Vec<Statement> {
    let mut all = Vec::new();
    for (at, hypothesis) in statement.hypotheses.iter().enumerate() {
        if !matches!(hypothesis.origin, Origin::Assumption(_)) {
            continue;
        }
        let dropped = Formula::And(Vec::new());
        for formula in formulas(statement, &hypothesis.formula).into_iter().chain([dropped]) {
            let mut mutant = statement.clone();
            let origin = hypothesis.origin.clone();
            mutant.hypotheses[at] = Hypothesis { origin, formula };
            all.push(mutant);
        }
    }
    all.extend(
        formulas(statement, &statement.conclusion)
            .into_iter()
            .map(|conclusion| Statement { conclusion, ..statement.clone() }),
    );
    all
}

/// Each list in which one item is replaced by one of its variants.
fn each<T: Clone>(items: &[T], variants: impl Fn(&T) -> Vec<T>) -> Vec<Vec<T>> {
    let at = |at: usize| {
        let replace = move |variant| [&items[..at], &[variant], &items[at + 1..]].concat();
        variants(&items[at]).into_iter().map(replace)
    };
    (0..items.len()).flat_map(at).collect()
}

fn formulas(statement: &Statement, formula: &Formula) -> Vec<Formula> {
    let inner = |formula: &Formula| formulas(statement, formula);
    let boxed = |formula: &Formula| inner(formula).into_iter().map(Box::new);
    match formula {
        Formula::Equal(left, right) => {
            each(&[left.clone(), right.clone()], |t| terms(statement, t))
                .into_iter()
                .map(|sides| Formula::Equal(sides[0].clone(), sides[1].clone()))
                .collect()
        }
        Formula::AtLeast(left, right) => vec![Formula::AtLeast(right.clone(), left.clone())],
        Formula::Not(body) => boxed(body).map(Formula::Not).collect(),
        Formula::And(parts) => {
            let or_dropped =
                |part: &Formula| [inner(part), vec![Formula::And(Vec::new())]].concat();
            each(parts, or_dropped).into_iter().map(Formula::And).collect()
        }
        Formula::Or(parts) => each(parts, inner).into_iter().map(Formula::Or).collect(),
        Formula::Equivalent(parts) => {
            each(parts, inner).into_iter().map(Formula::Equivalent).collect()
        }
        Formula::Implies(premise, claim) => (boxed(premise)
            .map(|p| Formula::Implies(p, claim.clone())))
        .chain(boxed(claim).map(|claim| Formula::Implies(premise.clone(), claim)))
        .chain([Formula::Implies(claim.clone(), premise.clone()), *claim.clone()])
        .collect(),
        Formula::Forall(binder, body) => {
            boxed(body).map(|f| Formula::Forall(binder.clone(), f)).collect()
        }
        Formula::Exists(binder, body) => {
            boxed(body).map(|f| Formula::Exists(binder.clone(), f)).collect()
        }
        Formula::Defined(_, body) => inner(body),
    }
}

fn terms(statement: &Statement, term: &Term) -> Vec<Term> {
    let inner = |term: &Term| terms(statement, term);
    let boxed = |term: &Term| inner(term).into_iter().map(Box::new);
    let mut all: Vec<_> = match term {
        Term::Variable(_) if statement.structure.adjoint => {
            vec![Term::Image(Involution::Adjoint, Box::new(term.clone()))]
        }
        Term::Image(_, of) => vec![*of.clone()],
        Term::Scale(factor, of) => {
            let next = factor + BigRational::from_integer(2.into());
            let scaled = boxed(of).map(|of| Term::Scale(factor.clone(), of));
            scaled.chain([Term::Scale(next, of.clone())]).collect()
        }
        Term::Power(base, exponent) => vec![Term::Power(base.clone(), exponent + 1)],
        Term::Sum(summands) => each(summands, inner).into_iter().map(Term::Sum).collect(),
        Term::Product(factors) => {
            let sort = |factor| statement.sort_of(factor);
            let swaps = (1..factors.len())
                .filter(|&at| factors[at - 1] != factors[at])
                .filter(|&at| sort(&factors[at - 1]) == sort(&factors[at]))
                .map(|at| {
                    let mut swapped = factors.clone();
                    swapped.swap(at - 1, at);
                    swapped
                });
            swaps.chain(each(factors, inner)).map(Term::Product).collect()
        }
        _ => Vec::new(),
    };
    all.retain(|variant| statement.sort_of(variant) == statement.sort_of(term));
    all
}
