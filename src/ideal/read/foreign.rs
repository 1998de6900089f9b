//! Recognises a program for another system, in a file whose first two parts could not be read.

use super::{EXAMPLE, Reader};
use crate::syntax::{Fault, Span};

/// Each system's name, texts that give it away, and what to mind when its input is copied.
const SYSTEMS: [(&str, &[&str], &str); 9] = [
    (
        "Singular",
        &["LIB \"", "freeAlgebra(", "ring ", "ideal "],
        "Singular lists the variables largest first, so reverse them, and write `x2y` as `x^2*y`",
    ),
    (
        "GAP",
        &["LoadPackage(", "FreeAssociativeAlgebra", "FreeMonoid(", "FreeGroup(", "SGrobner("],
        "terms such as `(1)*a*b` can stay as they are",
    ),
    (
        "Mathematica",
        &["SetNonCommutative[", "SNC[", "SetMonomialOrder[", "NCMakeGB[", "NCAlgebra`", "NCGBX`"],
        "write `*` for `**`",
    ),
    (
        "Magma",
        &["> := Free", ">:=Free"],
        "Magma lists the variables largest first, so reverse them",
    ),
    ("SageMath", &["= FreeAlgebra(", "=FreeAlgebra("], "the polynomials can stay as they are"),
    (
        "Macaulay2",
        &["needsPackage ", "<|"],
        "Macaulay2 lists the variables largest first, so reverse them",
    ),
    (
        "OSCAR",
        &["free_associative_algebra("],
        "OSCAR lists the variables largest first, so reverse them",
    ),
    ("Bergman", &["(ALGFORMINPUT)", "(algforminput)", "vars "], "leave out the semicolons"),
    (
        "`prove`",
        &["given ", "assume ", "theorem "],
        "for the ideal of its assumptions, give the file a name that ends in .op",
    ),
];

impl Reader<'_> {
    /// A fault at the first text outside comments that belongs to another system.
    pub(super) fn foreign(&self) -> Option<Fault> {
        // Past its first two lines the file is a `.ms` file, and the fault at hand says more.
        if !self.letters.is_empty() {
            return None;
        }
        let mut offset = 0;
        for line in self.text.split_inclusive('\n') {
            let code = line.split('#').next().unwrap_or_default();
            for (system, signs, advice) in SYSTEMS {
                // A sign that ends in a space is a keyword: it starts a line, and no comma follows.
                let find = |sign: &&str| {
                    let at = code.find(sign)?;
                    let (before, after) = (code[..at].trim(), code[at + sign.len()..].trim());
                    (!sign.ends_with(' ')
                        || before.is_empty() && !after.starts_with(',') && !after.is_empty())
                    .then_some((offset + at, sign.trim_end().len()))
                };
                if let Some((start, length)) = signs.iter().find_map(find) {
                    let span = Span { end: (start + length) as u32, ..self.span(start) };
                    let message =
                        format!("this looks like input for {system}, not like a .ms file");
                    return Some(Fault::new(span, message).help(format!("{advice};\n{EXAMPLE}")));
                }
            }
            offset += line.len();
        }
        None
    }
}
