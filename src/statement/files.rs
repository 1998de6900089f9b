//! Brings in texts: the prelude, the file itself, and each theory or file that a `use` names.
//!
//! Invariant: each is read at most once, and the reader itself does no I/O.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::document::Reader;
use super::{Theory, limits, spelling};
use crate::syntax::{self, Fault, Span, printable};

const THEORIES: [(&str, &str); 4] = [
    ("prelude", include_str!("../../logic/prelude.op")),
    ("hilbert", include_str!("../../logic/hilbert.op")),
    ("matrices", include_str!("../../logic/matrices.op")),
    (
        "real_matrices",
        include_str!("../../logic/real_matrices.op"),
    ),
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
    loader: &'a dyn Loader,
    bytes: usize,
    /// The files being read, outermost first.
    open: Vec<String>,
    used: FxHashSet<String>,
    used_theories: Vec<&'static str>,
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

impl Reader<'_> {
    /// Reads the prelude and the file, and returns the start of the file.
    pub fn root(&mut self, name: &str, text: &str) -> Result<Span, Fault> {
        let fits = text.len() <= limits::FILE_SIZE;
        let file = self.sources.add(name, if fits { text } else { "" });
        let start = Span {
            file,
            start: 0,
            end: 0,
        };
        self.count_bytes(text.len(), start)?;
        self.built_in(THEORIES[0])?;
        self.files.open.push(name.to_owned());
        self.items(file)?;
        Ok(start)
    }

    fn count_bytes(&mut self, bytes: usize, span: Span) -> Result<(), Fault> {
        self.files.bytes += bytes;
        if self.files.bytes > limits::FILE_SIZE {
            let message = format!(
                "a file may have at most {} bytes, with the files that it uses",
                limits::FILE_SIZE
            );
            return Err(Fault::new(span, message).help("split the file"));
        }
        Ok(())
    }

    /// A built-in theory sees none of the user's names.
    fn built_in(&mut self, (name, text): (&'static str, &str)) -> Result<(), Fault> {
        if self.files.used_theories.contains(&name) {
            return Ok(());
        }
        self.files.used_theories.push(name);
        let file = self.sources.add_built_in(&format!("{name}.op"), text);
        let named = Theory::ALL.into_iter().find(|theory| theory.name() == name);
        self.state.theory = self.state.theory.max(named);
        let (outer, names) = (
            self.files.theory.replace(name),
            std::mem::take(&mut self.scope.names),
        );
        self.items(file)?;
        let defined = std::mem::replace(&mut self.scope.names, names);
        self.scope.prelude.extend(defined);
        self.files.theory = outer;
        Ok(())
    }

    pub fn use_theory(&mut self, span: Span) -> Result<(), Fault> {
        let name = self.sources.name(span);
        if let Some(theory) = THEORIES.into_iter().find(|(known, _)| *known == name) {
            return self.built_in(theory);
        }
        let help = match spelling::nearest(&name, THEORIES.map(|(known, _)| known)) {
            Some(known) => format!("did you mean `{known}`?"),
            None => format!(
                "there are `hilbert`, `matrices` and `real_matrices`; for a file write `use \"{name}.op\";`"
            ),
        };
        Err(Fault::new(span, format!("there is no built-in theory `{name}`")).help(help))
    }

    pub fn use_file(&mut self, span: Span) -> Result<(), Fault> {
        let quoted = self.sources.quote(span);
        let unreadable =
            |reason: &str| Fault::new(span, format!("cannot read {quoted}: {}", printable(reason)));
        let mut path = self.sources.text(span).chars();
        path.next();
        path.next_back();
        let from = self.files.open.last().map_or("", String::as_str);
        let (name, bytes) = self
            .files
            .loader
            .load(from, path.as_str())
            .map_err(|reason| unreadable(&reason))?;
        if let Some(at) = self.files.open.iter().position(|open| *open == name) {
            let cycle = self.files.open[at..]
                .iter()
                .chain([&name])
                .map(|name| printable(name))
                .join(" uses ");
            return Err(
                Fault::new(span, format!("`use` goes round in a cycle: {cycle}"))
                    .help("move what they share into a file of its own"),
            );
        }
        if !self.files.used.insert(name.clone()) {
            return Ok(());
        }
        if self.files.open.len() > limits::USE_DEPTH {
            return Err(Fault::new(
                span,
                format!("`use` goes more than {} files deep", limits::USE_DEPTH),
            ));
        }
        self.count_bytes(bytes.len(), span)?;
        let text = syntax::decode(&bytes).map_err(|error| unreadable(&error.to_string()))?;
        let file = self.sources.add(&name, &text);
        self.files.open.push(name);
        self.items(file)?;
        self.files.open.pop();
        Ok(())
    }
}
