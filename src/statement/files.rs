//! The sources that `use` can include, and a record of those included so far.
//!
//! Invariant: each is read at most once, and the reader itself does no I/O.

use rustc_hash::FxHashSet;

pub const THEORIES: [(&str, &str); 5] = [
    ("prelude", include_str!("../../logic/prelude.op")),
    ("hilbert", include_str!("../../logic/hilbert.op")),
    ("matrices", include_str!("../../logic/matrices.op")),
    ("real_matrices", include_str!("../../logic/real_matrices.op")),
    ("abelian", include_str!("../../logic/abelian.op")),
];

pub fn is_theory(name: &str) -> bool {
    THEORIES.iter().any(|(theory, _)| *theory == name)
}

/// Fetches the files that `use "file.op";` names.
pub trait Loader {
    /// The canonical name and the bytes of `path`, which is relative to the file named `from`;
    /// or why it cannot be read. One file must always get the same name.
    fn load(&self, from: &str, path: &str) -> Result<(String, Vec<u8>), String>;
}

/// Refuses every file.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoFiles;

impl Loader for NoFiles {
    fn load(&self, _: &str, _: &str) -> Result<(String, Vec<u8>), String> {
        Err("no files can be read here".to_owned())
    }
}

pub struct Files<'a> {
    pub loader: &'a dyn Loader,
    pub bytes: usize,
    /// The files being read, outermost first.
    pub open: Vec<String>,
    pub used: FxHashSet<String>,
    pub used_theories: Vec<&'static str>,
    /// The built-in theory being read.
    pub theory: Option<&'static str>,
}

impl<'a> Files<'a> {
    pub fn new(loader: &'a dyn Loader) -> Self {
        Self {
            loader,
            bytes: 0,
            open: Vec::new(),
            used: FxHashSet::default(),
            used_theories: Vec::new(),
            theory: None,
        }
    }
}
