//! A quiver with the object `1`, and the scalar factors of its words.
//!
//! A scalar commutes with everything, so it may stand anywhere in a word. It is a letter from `1` to
//! `1`, a loop from `1` back to `1` such as `x^* A y`, or a trace. A trace is a word between two
//! letters that serve as brackets. Each object has its own pair, and the empty pair is its dimension.

use rustc_hash::FxHashMap;

use super::{Letter, Object, Sort, Word, concatenate};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Operator,
    /// Its source is `1`.
    Vector,
    /// Its target is `1`.
    Covector,
    Scalar,
    TraceStart,
    TraceEnd,
}

impl Role {
    pub fn is_bracket(self) -> bool {
        matches!(self, Self::TraceStart | Self::TraceEnd)
    }
}

#[derive(Clone, Debug)]
pub struct Quiver {
    unit: Object,
    letters: Vec<(Role, Sort)>,
    brackets: FxHashMap<Object, [Letter; 2]>,
}

impl Quiver {
    pub fn new(unit: Object) -> Self {
        Self { unit, letters: Vec::new(), brackets: FxHashMap::default() }
    }

    fn push(&mut self, role: Role, sort: Sort) -> Letter {
        self.letters.push((role, sort));
        Letter(self.letters.len() as u16 - 1)
    }

    pub fn add_letter(&mut self, sort: Sort) -> Letter {
        let role = match (sort.source == self.unit, sort.target == self.unit) {
            (false, false) => Role::Operator,
            (true, false) => Role::Vector,
            (false, true) => Role::Covector,
            (true, true) => Role::Scalar,
        };
        self.push(role, sort)
    }

    pub fn add_brackets(&mut self, object: Object) -> [Letter; 2] {
        let pair = [Role::TraceStart, Role::TraceEnd]
            .map(|role| self.push(role, Sort::between(object, object)));
        self.brackets.insert(object, pair);
        pair
    }

    /// The letters that enclose a trace on `object`, if traces are in use.
    pub fn brackets(&self, object: Object) -> Option<[Letter; 2]> {
        self.brackets.get(&object).copied()
    }

    pub fn role(&self, letter: Letter) -> Role {
        self.letters[usize::from(letter.0)].0
    }

    pub fn sort(&self, letter: Letter) -> Sort {
        self.letters[usize::from(letter.0)].1
    }

    pub fn scalar_sort(&self) -> Sort {
        Sort::between(self.unit, self.unit)
    }

    pub fn is_scalar(&self, sort: Sort) -> bool {
        sort == self.scalar_sort()
    }

    /// Calls `scalar` on each scalar factor of a word, and returns the path that is left. No factor has
    /// another inside it. An ill-sorted word gives nonsense, but no panic.
    pub fn factor(&self, word: &[Letter], mut scalar: impl FnMut(&[Letter])) -> Word {
        let mut path = Word::new();
        for &letter in word {
            let last = |path: &Word, is_wanted: fn(Role) -> bool| {
                path.iter().rposition(|&own| is_wanted(self.role(own)))
            };
            match self.role(letter) {
                Role::Scalar => scalar(&[letter]),
                Role::Vector => {
                    let start = last(&path, |role| role != Role::Operator);
                    path.push(letter);
                    if let Some(start) =
                        start.filter(|&start| self.role(path[start]) == Role::Covector)
                    {
                        scalar(&path[start..]);
                        path.truncate(start);
                    }
                }
                Role::TraceEnd => {
                    if let Some(start) = last(&path, |role| role == Role::TraceStart) {
                        scalar(&self.trace(&path[start + 1..], [path[start], letter]));
                        path.truncate(start);
                    }
                }
                _ => path.push(letter),
            }
        }
        path
    }

    /// The trace of a path, in the one form that all its rotations have.
    fn trace(&self, cycle: &[Letter], brackets: [Letter; 2]) -> Word {
        let rotated = |start: usize| cycle[start..].iter().chain(&cycle[..start]);
        // The trace of `x y^*` is `y^* x`.
        if let Some(start) = cycle.iter().position(|&letter| self.role(letter) == Role::Covector) {
            return rotated(start).copied().collect();
        }
        let Some(start) = (0..cycle.len()).min_by(|&a, &b| rotated(a).cmp(rotated(b))) else {
            return brackets[..].into();
        };
        let [open, close] = self.brackets(self.sort(cycle[start]).target).unwrap_or(brackets);
        concatenate(&[open], &rotated(start).copied().collect::<Word>(), &[close])
    }

    /// The rotations of the word inside a trace. Any other word has only itself.
    pub fn rotations(&self, word: &[Letter]) -> Vec<Word> {
        match word {
            [start, cycle @ .., _] if self.role(*start) == Role::TraceStart => (0..cycle.len())
                .map(|turn| concatenate(&cycle[turn..], &cycle[..turn], &[]))
                .collect(),
            _ => vec![word.into()],
        }
    }

    /// The word with its scalars first and in order. Equal products have the same one.
    pub fn canonical(&self, word: &[Letter]) -> Word {
        let mut scalars: Vec<Word> = Vec::new();
        let path = self.factor(word, |scalar| scalars.push(scalar.into()));
        scalars.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        scalars.into_iter().flatten().chain(path).collect()
    }

    /// Whether a word is a product of scalars and of a path of this sort.
    pub fn has_sort(&self, word: &[Letter], sort: Sort) -> bool {
        let is_path = |path: &[Letter], sort: Sort| {
            let end = path.iter().try_fold(sort.target, |reached, &letter| {
                let fits = !self.role(letter).is_bracket() && self.sort(letter).target == reached;
                fits.then(|| self.sort(letter).source)
            });
            end == Some(sort.source)
        };
        let mut fits = true;
        let path = self.factor(word, |scalar| {
            fits &= match scalar {
                [start, cycle @ .., _] if self.role(*start) == Role::TraceStart => {
                    is_path(cycle, self.sort(*start))
                }
                _ => is_path(scalar, self.scalar_sort()),
            }
        });
        fits && is_path(&path, sort)
    }
}
