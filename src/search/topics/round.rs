//! What the topics have in common: arithmetic on matrices modulo the ideal, and the values in play.

use std::sync::Arc;

use itertools::Itertools;
use kernel::proof::Operation;
use kernel::statement::{Involution, Term};
use rustc_hash::FxHashMap;

use crate::algebra::{Coefficient, Letter, Object, Polynomial, Sort};
use crate::search::alphabet::{Alphabet, LetterInfo, Matrix, Nature, SCALAR, UNIT, unknown};
use crate::search::matrix;
use crate::search::solver::{Ansatz, Solver, System};
use crate::search::state::{AttemptState, Equation, Named, NewValues};
use crate::search::tableau::facts::{Closed, Facts, Open};
use crate::search::tuning;

/// One turn of a topic in a branch.
pub struct Round<'r, 'a> {
    pub facts: &'r mut Facts<'a>,
    pub state: &'r mut AttemptState<'a>,
    pub depth: usize,
    /// What the solver has answered in this round, when asked for the inner inverse of a matrix.
    pub inner_inverses: FxHashMap<Matrix, Option<Matrix>>,
}

/// The value of an operation that has a letter.
#[derive(Clone)]
pub struct Atom {
    pub named: Arc<Named>,
    /// 0 for a value in the statement, and otherwise one more than for the value that led to it.
    pub generation: u32,
    /// The normal form of the first argument.
    pub reduced: Matrix,
}

impl Atom {
    pub fn argument(&self) -> &Matrix {
        &self.named.arguments[0]
    }

    pub fn value(&self) -> Polynomial {
        Polynomial::letter(self.named.letter)
    }
}

pub fn equations(of: &Matrix) -> impl Iterator<Item = Equation> {
    let sorts = of.ends().map(|(source, target)| Sort::between(source, target));
    of.entries.iter().cloned().zip(sorts).map(|(polynomial, sort)| Equation { polynomial, sort })
}

impl Round<'_, '_> {
    pub fn alphabet(&self) -> Arc<Alphabet> {
        Arc::clone(&self.facts.ideal.alphabet)
    }

    pub fn cite(&mut self, name: &'static str, values: &[&Matrix]) -> Open {
        self.facts.cite(self.state, name, &values.iter().copied().cloned().collect_vec())
    }

    pub fn reduced(&mut self, of: &Matrix) -> Matrix {
        let entries =
            equations(of).map(|own| self.facts.ideal.normal_form(&own.polynomial, own.sort));
        let entries = entries
            .collect_vec()
            .into_iter()
            .map(|entry| self.facts.ideal.alphabet.canonical(entry));
        Matrix { entries: entries.collect(), rows: of.rows.clone(), columns: of.columns.clone() }
    }

    pub fn vanishes(&mut self, of: &Matrix) -> bool {
        equations(of).all(|equation| self.facts.ideal.holds(&equation))
    }

    pub fn are_equal(&mut self, left: &Matrix, right: &Matrix) -> bool {
        matrix::is_alike(left, right) && self.vanishes(&matrix::difference(left, right))
    }

    pub fn times(&mut self, left: &Matrix, right: &Matrix) -> Matrix {
        let terms = |of: &Matrix| matrix::words(of).count();
        self.facts.ideal.charge(20 + 25 * terms(left) * terms(right) / left.columns.len());
        matrix::product(&self.facts.ideal.alphabet, left, right)
    }

    /// Whether `x a = b x`.
    pub fn intertwines(&mut self, x: &Matrix, a: &Matrix, b: &Matrix) -> bool {
        x.columns == a.rows && x.rows == b.columns && {
            let (left, right) = (self.times(x, a), self.times(b, x));
            self.are_equal(&left, &right)
        }
    }

    pub fn image(&self, of: &Matrix, involution: Involution) -> Matrix {
        matrix::image(&self.facts.ideal.alphabet, of, involution)
    }

    /// The involutions in use.
    pub fn involutions(&self) -> Vec<Involution> {
        self.facts.ideal.images.iter().flatten().copied().collect()
    }

    /// The letter for the rank or the determinant of a matrix.
    pub fn measure(&mut self, operation: Operation, of: &Matrix) -> Option<Polynomial> {
        self.facts.ideal.name(&mut self.state.log, operation, vec![of.clone()], NewValues::Create)
    }

    /// The values of one operation so far, apart from those inside a series.
    pub fn atoms(&mut self, operation: Operation) -> Vec<Atom> {
        self.mark(0);
        let alphabet = self.alphabet();
        let all =
            self.facts.ideal.named.clone().into_iter().zip(self.facts.literals.generations.clone());
        let own = all.filter(|(named, _)| {
            named.operation == operation && !alphabet.is_indexed(&Polynomial::letter(named.letter))
        });
        own.map(|(named, generation)| Atom {
            reduced: self.reduced(&named.arguments[0]),
            named,
            generation,
        })
        .collect()
    }

    /// Gives a generation to the values that have none yet.
    pub fn mark(&mut self, generation: u32) {
        let generations = &mut self.facts.literals.generations;
        let new = &self.facts.ideal.named[generations.len()..];
        generations.extend(new.iter().map(|named| generation.max(named.is_cited.into())));
    }

    /// Looks for a matrix between these sums that makes `gap` vanish. Deeper rounds look for longer.
    pub fn solve(
        &mut self,
        rows: &[Object],
        columns: &[Object],
        gap: impl FnOnce(&mut Self, &Matrix) -> Vec<Matrix>,
    ) -> Option<Matrix> {
        let letter =
            |row: usize, column: usize| Polynomial::letter(unknown(row * columns.len() + column));
        let open = (rows.len() * columns.len() <= tuning::LARGEST_UNKNOWN_BLOCK)
            .then(|| matrix::build(rows, columns, letter))?;
        let system = System {
            unknowns: equations(&open).map(|entry| entry.sort).collect(),
            equations: gap(self, &open).iter().flat_map(equations).collect(),
            ansatz: Ansatz::Terms,
        };
        let budget = (tuning::TOPIC_SOLVER_WORK << (2 * self.depth)) * open.entries.len() as u64;
        let entries = Solver::first(&mut self.facts.ideal, self.state.techniques, &system, budget)?;
        Some(
            Matrix { entries, ..open }
                .map(|entry| self.facts.ideal.alphabet.canonical(entry.clone())),
        )
    }

    /// Does `task` with the solver's budget of a round that is `by` deeper.
    pub fn deepened<T>(&mut self, by: usize, task: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += by;
        let result = task(self);
        self.depth -= by;
        result
    }

    /// A `t` with `x = y t`.
    pub fn right_quotient(&mut self, x: &Matrix, y: &Matrix) -> Option<Matrix> {
        (x.rows == y.rows).then_some(())?;
        // With an inner inverse there is no need to search.
        if let Some(inverse) = self.find_inner_inverse(y) {
            let t = self.times(&inverse, x);
            let (product, t) = (self.times(y, &t), self.reduced(&t));
            return self.are_equal(&product, x).then_some(t);
        }
        self.solve(&y.columns, &x.columns, |round, t| {
            vec![matrix::difference(x, &round.times(y, t))]
        })
    }

    /// An `s` with `x = s y`.
    pub fn left_quotient(&mut self, x: &Matrix, y: &Matrix) -> Option<Matrix> {
        (x.columns == y.columns).then_some(())?;
        if let Some(inverse) = self.find_inner_inverse(y) {
            let s = self.times(x, &inverse);
            let (product, s) = (self.times(&s, y), self.reduced(&s));
            return self.are_equal(&product, x).then_some(s);
        }
        self.solve(&x.rows, &y.rows, |round, s| vec![matrix::difference(x, &round.times(s, y))])
    }

    /// A two-sided inverse.
    pub fn inverse(&mut self, of: &Matrix) -> Option<Matrix> {
        let inverse = self.right_quotient(&matrix::identity(&of.rows), of)?;
        let product = self.times(&inverse, of);
        self.are_equal(&product, &matrix::identity(&of.columns)).then_some(inverse)
    }

    fn find_inner_inverse(&mut self, of: &Matrix) -> Option<Matrix> {
        if let Some(known) = self.inner_inverses.get(of) {
            return known.clone();
        }
        let found = self.solve(&of.columns, &of.rows, |round, g| {
            let left = round.times(of, g);
            vec![matrix::difference(&round.times(&left, of), of)]
        });
        self.inner_inverses.insert(of.clone(), found.clone());
        found
    }

    /// An inner inverse. If none is found and `may_name` is set, one is named for the next round to find.
    pub fn inner_inverse(&mut self, of: &Matrix, may_name: bool) -> Result<Option<Matrix>, Closed> {
        let found = self.find_inner_inverse(of);
        if found.is_none() && may_name {
            self.cite("inner_inverse_exists", &[of])?;
        }
        Ok(found)
    }

    /// A word as a matrix, unless it is empty.
    pub fn word(&self, word: &[Letter]) -> Option<Matrix> {
        let polynomial = Polynomial::monomial(Coefficient::ONE, word.into());
        Some(Equation { sort: self.facts.ideal.alphabet.sort(&polynomial)?, polynomial }.matrix())
    }

    /// Writes a matrix that is one term as a scalar other than 1, times a path.
    pub fn as_multiple(&self, of: &Matrix) -> Option<(Polynomial, Matrix)> {
        let (word, number) =
            of.entries.iter().exactly_one().ok()?.terms().iter().exactly_one().ok()?;
        let (scalars, path) = self.facts.ideal.alphabet.split(word);
        let factor = Polynomial::monomial(number.clone(), scalars.into());
        let path = of.map(|_| Polynomial::monomial(Coefficient::ONE, path.into()));
        (factor != Polynomial::one()).then_some((factor, path))
    }

    /// The ways to write a matrix with one entry as `left right`, where one of the two is a word that
    /// all its terms start or end with, and the other is no mere multiple of the identity.
    pub fn factorisations(&self, of: &Matrix) -> Vec<(Matrix, Matrix)> {
        let (alphabet, mut found) = (&self.facts.ideal.alphabet, Vec::new());
        let [entry] = &of.entries[..] else {
            return found;
        };
        let terms =
            entry.terms().iter().map(|(word, scalar)| (alphabet.split(word), scalar)).collect_vec();
        let Some(((_, first), _)) = terms.first() else {
            return found;
        };
        let is_monomial = terms.len() == 1;
        for length in 1..first.len() + usize::from(!is_monomial) {
            let (start, end) = (&first[..length], &first[first.len() - length..]);
            let rest = |strip: &dyn Fn(&[Letter]) -> Option<&[Letter]>| {
                let rest = terms.iter().map(|((scalars, path), scalar)| {
                    Some(([scalars, strip(path)?].concat().into(), (*scalar).clone()))
                });
                rest.collect::<Option<Vec<_>>>().map(Polynomial::from_terms)
            };
            if let (Some(rest), Some(left)) =
                (rest(&|path| path.strip_prefix(start)), self.word(start))
            {
                let right = Matrix::single(rest, of.columns[0], left.columns[0]);
                found.push((left, right));
            }
            if let (Some(rest), Some(right), false) =
                (rest(&|path| path.strip_suffix(end)), self.word(end), is_monomial)
            {
                found.push((Matrix::single(rest, right.rows[0], of.rows[0]), right));
            }
        }
        found
    }

    /// Whether some term of the theorem passes `test`.
    pub fn mentions(&self, test: fn(&Term) -> bool) -> bool {
        self.state.statement.formulas().any(|formula| formula.any_side(&|side| side.any(&test)))
    }

    /// The first letters of these natures that are not scalars.
    pub fn letters(&self, natures: &[Nature], most: usize) -> Vec<Matrix> {
        let alphabet = &self.facts.ideal.alphabet;
        let fits = |own: &LetterInfo| natures.contains(&own.nature) && own.sort != SCALAR;
        let letters = alphabet.letters().filter(|&letter| fits(alphabet.letter(letter)));
        letters.take(most).filter_map(|letter| self.word(&[letter])).collect()
    }

    /// The parameters of the theorem that are not scalars.
    pub fn operators(&self) -> Vec<Matrix> {
        let values = self
            .state
            .statement
            .parameters
            .variables
            .iter()
            .filter_map(|&id| self.state.parameters.value(id));
        let letters = values.filter_map(|letter| self.word(&letter.terms()[0].0));
        letters.filter(|own| own.rows != [UNIT] || own.columns != [UNIT]).collect()
    }
}
