//! The admitted facts of `logic/facts/`, and the lemmas of `logic/lemmas/` that follow from them.
//!
//! A file is read when something in it is first wanted.

use std::sync::{Arc, LazyLock, OnceLock};

use kernel::facts::{Admitted, Ground};
use kernel::statement::{Binder, Call, Formula, Origin, Statement, Theory, VariableId};
use rustc_hash::FxHashMap;

use super::{NoFiles, read};

const FILES: [(Ground, &str); 7] = [
    (Ground::Naturals, include_str!("../../logic/facts/naturals.op")),
    (Ground::Field, include_str!("../../logic/facts/field.op")),
    (Ground::Ordered, include_str!("../../logic/facts/ordered.op")),
    (Ground::Complex, include_str!("../../logic/facts/complex.op")),
    (Ground::Finite, include_str!("../../logic/facts/finite.op")),
    (Ground::ComplexMatrices, include_str!("../../logic/facts/complex_matrices.op")),
    (Ground::RealMatrices, include_str!("../../logic/facts/real_matrices.op")),
];

static READ: [OnceLock<Vec<Admitted>>; FILES.len()] = [const { OnceLock::new() }; FILES.len()];

fn of_file(index: usize) -> &'static [Admitted] {
    READ[index].get_or_init(|| {
        let (ground, text) = FILES[index];
        let document = read("facts", text, &NoFiles).expect("the facts are readable");
        document
            .statements
            .into_iter()
            .map(|statement| Admitted { ground, statement: closed(statement) })
            .collect()
    })
}

/// For the name of each theorem of some files, its file and its position among all of them.
type Places = FxHashMap<&'static str, (usize, usize)>;

fn places(texts: impl IntoIterator<Item = &'static str>) -> Places {
    let name = |line: &'static str| Some(line.strip_prefix("theorem ")?.split_once(':')?.0);
    let names = (texts.into_iter().enumerate())
        .flat_map(|(file, text)| text.lines().filter_map(name).map(move |name| (name, file)));
    names.enumerate().map(|(position, (name, file))| (name, (file, position))).collect()
}

pub fn find(name: &str) -> Option<&'static Admitted> {
    static PLACES: LazyLock<Places> = LazyLock::new(|| places(FILES.map(|(_, text)| text)));
    let (index, _) = *PLACES.get(name)?;
    of_file(index).iter().find(|fact| fact.statement.name == name)
}

#[cfg(test)]
pub fn all() -> impl Iterator<Item = &'static Admitted> {
    (0..FILES.len()).flat_map(of_file)
}

/// The files of lemmas, each with the least theory under which it applies. A lemma may use those before it.
/// The first file is for abelian categories.
const LEMMAS: [(Option<Theory>, &str); 8] = [
    (None, include_str!("../../logic/lemmas/abelian.op")),
    (None, include_str!("../../logic/lemmas/inverses.op")),
    (None, include_str!("../../logic/lemmas/powers.op")),
    (Some(Theory::Hilbert), include_str!("../../logic/lemmas/order.op")),
    (Some(Theory::ComplexMatrices), include_str!("../../logic/lemmas/traces.op")),
    (Some(Theory::ComplexMatrices), include_str!("../../logic/lemmas/ranks.op")),
    (Some(Theory::ComplexMatrices), include_str!("../../logic/lemmas/elimination.op")),
    (Some(Theory::ComplexMatrices), include_str!("../../logic/lemmas/determinants.op")),
];

const HINTS: &str = include_str!("../../logic/lemmas/hints.op");

/// A lemma that the search may cite. A proof that uses it has to include a proof of it.
pub struct Derived {
    /// Grows through the library.
    pub position: usize,
    pub claim: Arc<Statement>,
    /// What its proof starts from. The file has these as premises: `by_NAME(...)` cites a fact or a
    /// lemma at these values, and `consider(term)` offers a term.
    pub hints: Vec<Call>,
    /// The variables that only the hints mention. They stand, in order, for what the cited facts say exists.
    pub witnesses: Vec<VariableId>,
    /// Whether it is an axiom, which holds only if the hypotheses of the theorem imply it.
    pub is_assumed: bool,
}

fn lemmas_of(index: usize) -> &'static [Derived] {
    static READ: [OnceLock<Vec<Derived>>; LEMMAS.len()] = [const { OnceLock::new() }; LEMMAS.len()];
    let derived = |mut statement: Statement| {
        let mut hints = Vec::new();
        while let Formula::Implies(premise, rest) = &statement.conclusion
            && let Formula::Defined(call, _) = &**premise
            && ["assumed", "consider", "by_"].iter().any(|start| call.name.starts_with(start))
        {
            hints.push(call.clone());
            statement.conclusion = Formula::clone(rest);
        }
        let is_witness =
            |id: &mut VariableId| !statement.conclusion.any_side(&|side| side.mentions(*id));
        let witnesses = statement.parameters.variables.extract_if(.., is_witness).collect();
        let Binder { objects, variables } = &mut statement.parameters;
        let sorts = variables.iter().map(|id| statement.variables[id.0 as usize].sort);
        let ends = sorts.flat_map(|sort| [sort.source, sort.target]).collect::<Vec<_>>();
        objects.retain(|object| ends.contains(object));
        let is_assumed = hints.pop_if(|call| call.name == "assumed").is_some();
        let (_, position) = locate(&statement.name).expect("it was read from its file");
        // Without hints, a last variable that is a natural number gets its own quantifier, for an induction.
        let last = statement
            .parameters
            .variables
            .pop_if(|id| hints.is_empty() && statement.variables[id.0 as usize].is_natural);
        if let Some(id) = last {
            let binder = Binder { objects: Vec::new(), variables: vec![id] };
            statement.conclusion =
                Formula::Forall(binder, Box::new(std::mem::take(&mut statement.conclusion)));
        }
        Derived { position, hints, witnesses, is_assumed, claim: Arc::new(closed(statement)) }
    };
    READ[index].get_or_init(|| {
        let (_, text) = LEMMAS[index];
        // Only the definitions that the file uses are read.
        let is_used = |line: &&str| {
            line.strip_prefix("def ")
                .and_then(|rest| rest.split_once('('))
                .is_some_and(|(name, _)| text.contains(name))
        };
        let text = HINTS.lines().filter(is_used).chain([text]).collect::<Vec<_>>().join("\n");
        let document = read("lemmas", &text, &NoFiles).expect("the lemmas are readable");
        document.statements.into_iter().map(derived).collect()
    })
}

/// The file of a lemma, and its position in the library.
fn locate(name: &str) -> Option<(usize, usize)> {
    static PLACES: LazyLock<Places> = LazyLock::new(|| places(LEMMAS.map(|(_, text)| text)));
    PLACES.get(name).copied()
}

/// The lemma of this name, if it stands before `end` and can be stated and proved beside `theorem`.
pub fn lemma(name: &str, theorem: &Statement, end: usize) -> Option<&'static Derived> {
    let (index, position) = locate(name).expect("the name is that of a fact or a lemma");
    if position >= end || theorem.theory < LEMMAS[index].0 {
        return None;
    }
    let lemma = lemmas_of(index).iter().find(|lemma| lemma.position == position)?;
    let mut structure = theorem.structure.under(theorem.theory);
    structure.identities = true;
    structure.includes(lemma.claim.structure).then_some(lemma)
}

/// The axioms of an abelian category.
pub fn abelian_axioms() -> impl Iterator<Item = &'static Derived> {
    lemmas_of(0).iter().filter(|lemma| lemma.is_assumed)
}

/// The lemmas that need no hypothesis of a theorem.
#[cfg(test)]
pub fn all_lemmas() -> impl Iterator<Item = &'static Derived> {
    (1..LEMMAS.len()).flat_map(lemmas_of)
}

/// A statement as one closed formula. Its own hypotheses become premises, and its theory's are left out.
pub fn closed(mut statement: Statement) -> Statement {
    let own = std::mem::take(&mut statement.hypotheses)
        .into_iter()
        .filter(|one| !matches!(one.origin, Origin::Theory(_)));
    let premises: Vec<Formula> = own.map(|one| one.formula).collect();
    let mut body = std::mem::take(&mut statement.conclusion);
    if !premises.is_empty() {
        body = Formula::Implies(Box::new(Formula::And(premises)), Box::new(body));
    }
    let parameters = std::mem::take(&mut statement.parameters);
    let is_closed = parameters.objects.is_empty() && parameters.variables.is_empty();
    statement.conclusion =
        if is_closed { body } else { Formula::Forall(parameters, Box::new(body)) };
    statement.lemmas.clear();
    statement
}
