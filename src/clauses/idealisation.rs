//! A whole statement as ideal memberships, for display.
//!
//! Quantifiers move to the front, each universal one behind an existential one becoming a
//! Herbrand function; values of functions become letters with Ackermann's congruences; and
//! the rest goes to conjunctive normal form. In each clause, the denied equations generate
//! an ideal, which must hold one of the others. Past a limit the form is not written out:
//! it can be exponential, which is why the search never builds it.

use std::collections::HashSet;

use itertools::Itertools;
use kernel::statement::{
    Binder, Formula, Involution, Renaming, Shape, Signed, Statement, Substitution, Term, Variable,
    VariableId,
};

use super::expansion::{expand, to_term, with_image};
use crate::algebra::Letter;
use crate::print::{Math, Show};

const MOST_LITERALS: usize = 5000;
const MOST_CLAUSES: usize = 500;

pub struct Idealisation {
    /// The prenex form, or `None` if it is too long to write out or has an inequality.
    pub prenex: Option<Math>,
    /// The operators for which the search must find terms.
    pub unknowns: Vec<String>,
    /// The conjunctive normal form, or `None` if it has too many clauses to write out.
    pub clauses: Option<Vec<Clause>>,
}

/// A clause as an ideal membership: it is true exactly when a claim lies in the ideal of the generators.
pub struct Clause {
    pub generators: Vec<Math>,
    pub claims: Vec<Math>,
}

/// The matrix of a prenex formula: its quantifier-free part, in negation normal form.
enum Matrix {
    Literal(Term, Term, bool),
    All(Vec<Matrix>),
    Any(Vec<Matrix>),
}

type Literal<'m> = (&'m Term, &'m Term, bool);

struct Prenexer {
    /// A copy of the statement, with a fresh variable for each time that a quantifier is opened.
    copy: Statement,
    names: HashSet<String>,
    /// For each quantified variable: whether it is existential, its id, and the enclosing
    /// existential ones.
    prefix: Vec<(bool, VariableId, Vec<VariableId>)>,
    around: Vec<VariableId>,
    renamed: Vec<(VariableId, Term)>,
    literals: usize,
}

pub fn idealise(statement: &Statement) -> Idealisation {
    let parameters = &statement.parameters.variables;
    let mut prenexer = Prenexer {
        copy: statement.clone(),
        names: parameters.iter().map(|&id| statement.variable(id).name.clone()).collect(),
        prefix: parameters.iter().map(|&id| (false, id, Vec::new())).collect(),
        around: Vec::new(),
        renamed: Vec::new(),
        literals: 0,
    };
    let denied = statement.hypotheses.iter().map(|h| Signed::new(&h.formula, false));
    let parts = denied.chain([Signed::new(&statement.conclusion, true)]);
    let Some(parts) = parts.map(|part| prenexer.matrix(part)).collect::<Option<Vec<_>>>() else {
        return Idealisation { prenex: None, unknowns: Vec::new(), clauses: None };
    };
    let Prenexer { mut copy, mut prefix, .. } = prenexer;
    // A universal quantifier that no existential one encloses can come first.
    prefix.sort_by_key(|(exists, _, around)| *exists || !around.is_empty());
    let matrix = Matrix::Any(parts);
    let blocks = prefix.chunk_by(|a, b| a.0 == b.0).rev();
    let prenex = blocks.fold(matrix.formula(), |body, block| {
        let named = block.iter().map(|(_, id, _)| *id);
        let binder = Binder { objects: Vec::new(), variables: named.collect() };
        (if block[0].0 { Formula::Exists } else { Formula::Forall })(binder, Box::new(body))
    });
    let mut plain = copy.clone();
    plain.variables.iter_mut().for_each(|variable| variable.call = None);
    let prenex = Some(plain.show_formula(&prenex));
    let name = |id: &VariableId| plain.variable(*id).name.clone();
    // Herbrandise: such a universal variable is shown as a function of the enclosing existential ones.
    for (_, id, around) in prefix.iter().filter(|(exists, _, around)| !exists && !around.is_empty())
    {
        copy.variables[id.0 as usize].name += &format!("({})", around.iter().map(name).join(", "));
    }
    let unknowns =
        prefix.iter().filter(|(exists, ..)| *exists).map(|(_, id, _)| name(id)).collect();
    let matrix = with_congruences(matrix);
    let clauses = matrix.as_ref().and_then(Matrix::clauses);
    let clauses =
        clauses.and_then(|all| all.iter().map(|literals| clause(&copy, literals)).collect());
    Idealisation { prenex, unknowns, clauses }
}

impl Prenexer {
    fn matrix(&mut self, formula: Signed) -> Option<Matrix> {
        let mut all =
            |parts: Vec<Signed>| parts.into_iter().map(|p| self.matrix(p)).collect::<Option<_>>();
        match formula.shape() {
            Shape::Conjunction(parts) => all(parts).map(Matrix::All),
            Shape::Disjunction(parts) => all(parts).map(Matrix::Any),
            Shape::Equation(left, right) | Shape::Disequation(left, right) => {
                self.literals += 1;
                let mut renaming = Substitution { objects: &[], values: &self.renamed };
                let (left, right) = (renaming.term(left), renaming.term(right));
                (self.literals <= MOST_LITERALS).then_some(Matrix::Literal(
                    left,
                    right,
                    formula.holds,
                ))
            }
            // An inequality is no membership in an ideal.
            Shape::Inequality(..) => None,
            Shape::Universal(binder, body) => self.quantified(false, binder, body),
            Shape::Existential(binder, body) => self.quantified(true, binder, body),
        }
    }

    fn quantified(&mut self, exists: bool, binder: &Binder, body: Signed) -> Option<Matrix> {
        let (outer, enclosing) = (self.renamed.len(), self.around.len());
        for &id in &binder.variables {
            let old = self.copy.variable(id).clone();
            let stem = old.name.trim_end_matches('\'');
            let numbered = (1..).map(|number| format!("{stem}_{number}"));
            let name = [old.name.clone()]
                .into_iter()
                .chain(numbered)
                .find(|n| self.names.insert(n.clone()))?;
            let new = VariableId(self.copy.variables.len() as u32);
            self.copy.variables.push(Variable { name, ..old });
            self.prefix.push((exists, new, self.around[..enclosing].to_vec()));
            self.renamed.push((id, Term::Variable(new)));
            self.around.extend(exists.then_some(new));
        }
        let matrix = self.matrix(body);
        self.renamed.truncate(outer);
        self.around.truncate(enclosing);
        matrix
    }
}

impl Matrix {
    fn formula(&self) -> Formula {
        let joined = |parts: &[Self], join: fn(Vec<Formula>) -> Formula| match parts {
            [only] => only.formula(),
            _ => join(parts.iter().map(Self::formula).collect()),
        };
        match self {
            Self::Literal(left, right, true) => Formula::Equal(left.clone(), right.clone()),
            Self::Literal(left, right, false) => {
                Formula::Not(Box::new(Formula::Equal(left.clone(), right.clone())))
            }
            Self::All(parts) => joined(parts, Formula::And),
            Self::Any(parts) => joined(parts, Formula::Or),
        }
    }

    fn clauses(&self) -> Option<Vec<Vec<Literal<'_>>>> {
        match self {
            Self::Literal(left, right, holds) => Some(vec![vec![(left, right, *holds)]]),
            Self::All(parts) => parts.iter().try_fold(Vec::new(), |mut all, part| {
                all.extend(part.clauses()?);
                (all.len() <= MOST_CLAUSES).then_some(all)
            }),
            Self::Any(parts) => parts.iter().try_fold(vec![Vec::new()], |mut all, part| {
                let others = part.clauses()?;
                if let [only] = &others[..] {
                    all.iter_mut().for_each(|clause: &mut Vec<_>| clause.extend(only));
                    return Some(all);
                }
                let pairs = all.iter().cartesian_product(&others);
                (all.len() * others.len() <= MOST_CLAUSES)
                    .then(|| pairs.map(|(a, b)| [&a[..], b].concat()).collect())
            }),
        }
    }

    fn applications(&self, found: &mut Vec<Term>) {
        match self {
            Self::Literal(left, right, _) => {
                let mut note = |term: &Term| {
                    found.extend(matches!(term, Term::Apply(..)).then(|| term.clone()))
                };
                left.visit(&mut note);
                right.visit(&mut note);
            }
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|p| p.applications(found)),
        }
    }
}

/// Ackermann's reduction: the matrix holds, or two values of a function differ though
/// their arguments do not.
fn with_congruences(matrix: Matrix) -> Option<Matrix> {
    let mut applications = Vec::new();
    matrix.applications(&mut applications);
    let mut parts = vec![matrix];
    for (a, b) in applications.iter().unique().collect_vec().into_iter().tuple_combinations() {
        if let (Term::Apply(f, these), Term::Apply(g, those)) = (a, b)
            && f == g
        {
            let equal =
                these.iter().zip(those).map(|(s, t)| Matrix::Literal(s.clone(), t.clone(), true));
            parts.push(Matrix::All(
                equal.chain([Matrix::Literal(a.clone(), b.clone(), false)]).collect(),
            ));
        }
        if parts.len() > MOST_CLAUSES {
            return None;
        }
    }
    Some(Matrix::Any(parts))
}

fn clause(statement: &Statement, literals: &[Literal]) -> Option<Clause> {
    let involutions = Involution::ALL.into_iter().filter(|&one| statement.structure.has(one));
    let images = [None].into_iter().chain(involutions.map(Some)).collect_vec();
    let mut atoms: Vec<Term> = Vec::new();
    let mut seen = HashSet::new();
    let (mut generators, mut claims) = (Vec::new(), Vec::new());
    for &(left, right, is_claim) in literals {
        for &image in &images[..if is_claim { 1 } else { images.len() }] {
            let mut letter = |term: &Term, image| {
                let atom = with_image(term.clone(), image);
                let known = atoms.iter().position(|known| *known == atom);
                atoms.extend(known.is_none().then_some(atom));
                u16::try_from(known.unwrap_or(atoms.len() - 1)).ok().map(Letter)
            };
            let difference =
                &expand(left, image, &mut letter)? - &expand(right, image, &mut letter)?;
            let sort = statement.sort_of(&with_image(left.clone(), image));
            if seen.insert((is_claim, sort, difference.clone().max(-&difference))) {
                let term =
                    to_term(&difference, sort, &|letter| atoms[usize::from(letter.0)].clone());
                (if is_claim { &mut claims } else { &mut generators })
                    .push(statement.show_term(&term));
            }
        }
    }
    Some(Clause { generators, claims })
}
