//! Checked proofs as one self-contained file for Lean 4.
//!
//! The file has the prelude `logic/prelude.lean`, the definitions, the proofs, and last the theorems.
//! Only the definitions and the theorems have the user's names. Nothing here is trusted to keep a proof
//! right, since Lean checks it; what a reader must trust is that the statements say what was meant.

mod alphabet;
mod congruence;
mod data;
mod definitions;
mod equations;
mod expansion;
mod layout;
mod lemma;
mod logic;
mod matching;
mod names;
mod notation;
mod positive;
mod prelude;
mod proof;
mod syntax;
mod theorem;

use itertools::Itertools;
use kernel::Theorem;
use kernel::statement::Statement;

use self::definitions::Library;
use self::notation::Dialect;
use self::prelude::{Feature, Features};
use crate::statement::Definitions;
use crate::syntax::printable;

/// The error says why a theorem cannot be exported, as in "it has scalars".
type Exportable<T> = Result<T, String>;

/// A theorem whose proof is in the file.
struct Exported<'a> {
    statement: &'a Statement,
    /// The Lean name of the theorem.
    name: String,
    /// The Lean name of the proof. Its arguments are the category, the objects, the functions, the
    /// operators, the hypotheses and the facts.
    proof: String,
    features: Features,
    /// The admitted facts that it rests on.
    facts: Vec<&'static Statement>,
}

pub struct Export<'a> {
    library: Library<'a>,
    theorems: Vec<Exported<'a>>,
    proofs: String,
}

impl<'a> Export<'a> {
    pub fn new(definitions: &'a Definitions) -> Self {
        Self { library: Library::new(definitions), theorems: Vec::new(), proofs: String::new() }
    }

    /// Adds a theorem, or says why it cannot be exported. Lemmas must come before their uses.
    pub fn add(&mut self, theorem: &'a Theorem) -> Exportable<()> {
        let (exported, text) = proof::translate(theorem, &self.theorems, &mut self.library)?;
        self.theorems.push(exported);
        self.proofs += &text;
        Ok(())
    }

    /// The file. `omitted` has the name of each theorem that is left out, and the reason.
    pub fn finish(mut self, source: &str, omitted: &[(String, String)]) -> String {
        let (mut theorems, mut features) = ([String::new(), String::new()], Features::new());
        let mut axioms = String::new();
        for exported in &self.theorems {
            let name = &exported.name;
            for (dialect, text) in Dialect::ALL.into_iter().zip(&mut theorems) {
                if dialect == Dialect::Operators
                    || exported.features.is_disjoint(&NOT_IN_RINGS.into())
                {
                    *text += &theorem::state(exported, name, dialect, &mut self.library);
                    axioms += &format!("#print axioms {}.{name}\n", dialect.namespace());
                    features.extend((dialect == Dialect::Rings).then_some(Feature::Rings));
                }
            }
            features.extend(&exported.features);
        }
        features.extend(self.library.features());

        let mut file = format!("-- Written by opprove from {}\n", printable(source));
        file += INTRODUCTION;
        for (name, why) in omitted {
            file += &format!("-- Left out: {}, because {}.\n", printable(name), printable(why));
        }
        if self.theorems.is_empty() {
            return file;
        }
        let parts = [
            prelude::text(&features),
            OPTIONS.to_owned(),
            part("Definitions", Dialect::ALL.map(|dialect| self.library.text(dialect))),
            format!(
                "/-! # Proofs -/\n\nnamespace Proofs\n{PROOF_SCOPE}\n{}end Proofs\n",
                self.proofs
            ),
            part("Theorems", theorems),
            axioms,
        ];
        file + "\n" + &parts.iter().filter(|part| !part.is_empty()).join("\n")
    }
}

/// A theorem that needs one of these gets no corollary for rings.
const NOT_IN_RINGS: [Feature; 2] = [Feature::DirectSums, Feature::Positivity];

const INTRODUCTION: &str = "\
-- Check it with `lean FILE`; it imports nothing. The theorems are at the end. To know what they say,
-- read them, the definitions after the prelude, and Part 1 of the prelude.
";

const OPTIONS: &str = "\
set_option maxHeartbeats 0
set_option maxRecDepth 1000000
set_option exponentiation.threshold 1000000
";

const PROOF_SCOPE: &str = "open OpProve OpProve.Check OpProve.Notation\n";

/// A heading, and the declarations of each dialect in its namespace.
fn part(heading: &str, declarations: [String; 2]) -> String {
    let written = Dialect::ALL.into_iter().zip(declarations).filter(|(_, text)| !text.is_empty());
    let namespaces = written.map(|(dialect, text)| {
        let (name, notation) = (dialect.namespace(), dialect.notation());
        format!(
            "\nnamespace {name}\nopen OpProve\nopen scoped OpProve.{notation}\n\n{text}end {name}\n"
        )
    });
    match namespaces.collect::<String>() {
        text if text.is_empty() => text,
        text => format!("/-! # {heading} -/\n{text}"),
    }
}
