//! Makes the search's products well sorted: it writes scalars as factors, and a term needs multiples.

use itertools::Itertools;
use kernel::proof::word::{self, Atom, Kind};
use kernel::statement::{Formula, QuestionKind, Sort, Statement, Term};

use crate::statement::Question;

/// Rewrites the terms of one answer to `question`.
pub fn settle(question: &Question, answer: &mut [Term]) {
    let statement = &question.statement;
    let sorts = match (&question.kind, &statement.conclusion) {
        (QuestionKind::Simplify(term) | QuestionKind::Expand(term), _) => {
            vec![statement.sort_of(term)]
        }
        (QuestionKind::Find, Formula::Exists(unknowns, _)) => {
            unknowns.variables.iter().map(|&id| statement.variable(id).sort).collect()
        }
        _ => {
            let paths = answer.iter().flat_map(products).filter_map(|one| split(statement, one).1);
            let mut sorts = paths.map(|path| statement.sort_of(&path));
            vec![sorts.find(|&sort| sort != Sort::SCALAR).unwrap_or(Sort::SCALAR); answer.len()]
        }
    };
    for (term, sort) in answer.iter_mut().zip(sorts) {
        let is_sorted = statement.is_well_formed(std::slice::from_ref(term))
            && (statement.sort_of(term) == Sort::SCALAR) == (sort == Sort::SCALAR);
        if !is_sorted {
            rewrite(statement, term, sort);
        }
    }
}

fn products(term: &Term) -> Vec<&Term> {
    match term {
        Term::Sum(_) | Term::Scale(..) => term.parts().iter().flat_map(products).collect(),
        _ => vec![term],
    }
}

fn rewrite(statement: &Statement, term: &mut Term, sort: Sort) {
    if let Term::Sum(_) | Term::Scale(..) = term {
        return term.parts_mut().iter_mut().for_each(|part| rewrite(statement, part, sort));
    }
    match split(statement, term) {
        (Some(scalar), None) if sort == Sort::SCALAR => *term = scalar,
        (Some(scalar), path) => {
            *term = Term::Multiple(Box::new([scalar, path.unwrap_or(Term::Identity(sort.source))]));
        }
        (None, _) => {}
    }
}

/// The product of the scalars in a product, and that of its other factors.
fn split(statement: &Statement, term: &Term) -> (Option<Term>, Option<Term>) {
    let written = match term {
        Term::Product(factors) => factors,
        _ => std::slice::from_ref(term),
    };
    // The search writes `x^* x x` as `x^* x^2`, though `x` has no square.
    let is_square = |sort: Sort| sort.source == sort.target;
    let factors = written.iter().flat_map(|factor| match factor {
        Term::Power(base, count) if !is_square(statement.sort_of(base)) => {
            vec![&**base; *count as usize]
        }
        _ => vec![factor],
    });
    let factors = factors.collect_vec();
    let atom = |(operator, factor)| Atom {
        operator,
        image: None,
        kind: Kind::of(statement.sort_of(factor)),
    };
    let (scalars, path) = word::split(&(0..).zip(factors.iter().copied()).map(atom).collect_vec());
    let product =
        |mut all: Vec<Term>| if all.len() > 1 { Some(Term::Product(all)) } else { all.pop() };
    let of = |word: &Vec<Atom>| {
        product(word.iter().map(|atom| factors[atom.operator as usize].clone()).collect())
    };
    (product(scalars.iter().filter_map(of).collect()), of(&path))
}
