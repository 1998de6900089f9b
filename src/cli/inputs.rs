//! Finds and reads the input files.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use miette::{Report, miette};

use super::terminal::tell;
use crate::syntax::printable;
use crate::{Loader, Source};

/// This exceeds the parser's own limit in any encoding, so that its error message is the one shown.
const LARGEST_SOURCE: usize = 16_000_000;

/// A file to read.
pub struct Input {
    pub path: PathBuf,
    /// Whether it was found by searching a folder, rather than named on the command line.
    pub is_found: bool,
}

pub fn shown(path: &Path) -> String {
    printable(&name(path))
}

fn name(path: &Path) -> String {
    match path == "-" {
        true => "standard input".to_owned(),
        false => path.to_string_lossy().into_owned(),
    }
}

pub fn is_op(path: &Path) -> bool {
    (path.extension()).is_some_and(|extension| extension.eq_ignore_ascii_case("op"))
}

/// The file at `path`, or the `.op` files in and below that folder, in the order of their names.
pub fn expand(path: &Path) -> Vec<Result<Input, Report>> {
    if path == "-" || !path.is_dir() {
        let (path, is_found) = (path.to_owned(), false);
        return vec![Ok(Input { path, is_found })];
    }
    let walk = walkdir::WalkDir::new(path).follow_links(true).sort_by_file_name();
    let is_visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let found = walk.into_iter().filter_entry(is_visible).filter_map(|entry| match entry {
        Ok(entry) => (entry.file_type().is_file() && is_op(entry.path()))
            .then(|| Ok(Input { path: entry.into_path(), is_found: true })),
        Err(error) if error.loop_ancestor().is_some() => None,
        Err(error) => (error.path().is_some_and(|path| is_op(path) || path.is_dir()))
            .then(|| Err(miette!("{}", printable(&error.to_string())))),
    });
    let found: Vec<_> = found.collect();
    match found.is_empty() {
        true => vec![Err(miette!("there is no .op file in {}", shown(path)))],
        false => found,
    }
}

/// The bytes of a file, or of standard input for `-`.
pub fn bytes(path: &Path, most: usize) -> Result<Vec<u8>, Report> {
    let read = if path == "-" {
        if io::stdin().is_terminal() {
            tell("Reading from the terminal. End with Ctrl-D.");
        }
        limited(io::stdin(), most)
    } else {
        File::open(path).and_then(|file| limited(file, most))
    };
    read.map_err(|error| {
        let message = format!("cannot read {}: {error}", shown(path));
        match advice(path) {
            Some(help) if error.kind() == io::ErrorKind::NotFound => {
                miette!(help = help, "{message}")
            }
            _ => miette!("{message}"),
        }
    })
}

/// What may have been meant by a file that does not exist.
fn advice(path: &Path) -> Option<String> {
    let (text, with_extension) = (path.to_string_lossy(), path.with_added_extension("op"));
    let is_near = |command: &&str| strsim::damerau_levenshtein(command, &text) <= 2;
    if with_extension.is_file() {
        Some(format!("did you mean {}?", shown(&with_extension)))
    } else if text.contains('=') {
        Some("to prove a formula, write: prove -e 'FORMULA'".into())
    } else {
        let command = ["check", "goals", "basis"].into_iter().find(is_near)?;
        Some(format!("did you mean `prove {command}`? A command comes before any option"))
    }
}

fn limited(stream: impl Read, most: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match stream.take(most as u64 + 1).read_to_end(&mut bytes)? <= most {
        true => Ok(bytes),
        false => Err(io::Error::other(format!("it has more than {most} bytes"))),
    }
}

/// Reads from the file system, and records the files that `use` items load.
#[derive(Default)]
pub struct Files {
    pub(super) used: RefCell<Vec<PathBuf>>,
    /// The top-level file that is being read, as the user wrote its path.
    root: RefCell<PathBuf>,
}

impl Loader for Files {
    fn load(&self, from: &str, path: &str) -> Result<(String, Vec<u8>), String> {
        let load = || -> io::Result<_> {
            let path = Path::new(from).with_file_name(path).canonicalize()?;
            if !path.is_file() {
                return Err(io::Error::other("it is not a file"));
            }
            let bytes = limited(File::open(&path)?, LARGEST_SOURCE)?;
            self.used.borrow_mut().push(path.clone());
            // Cycles of `use` are detected by name, so the top-level file must keep its original name.
            let root = self.root.borrow();
            let is_root = root.canonicalize().is_ok_and(|root| root == path);
            Ok((name(if is_root { &root } else { &path }), bytes))
        };
        load().map_err(|error| error.to_string())
    }
}

impl Files {
    pub(super) fn rooted_at(&self, path: &Path) -> &Self {
        self.root.replace(path.to_owned());
        self
    }

    /// Reads text given on the command line. Its `use` paths are relative to the current folder.
    pub fn typed(&self, text: &str) -> Result<Source, Report> {
        Ok(Source::load("command line", text.as_bytes(), self)?)
    }

    /// Reads a `.op` file, or standard input for `-`.
    pub fn source(&self, path: &Path) -> Result<Source, Report> {
        let bytes = bytes(path, LARGEST_SOURCE)?;
        Source::load(&name(path), &bytes, self.rooted_at(path)).map_err(|error| {
            let help = match path.extension().and_then(|extension| extension.to_str()) {
                Some("json") => "a certificate comes second: prove check FILE.op CERTIFICATE.json",
                Some("ms") => "for the basis of an ideal, write: prove basis FILE.ms",
                _ => return Report::new(error),
            };
            miette!(help = help, "{} is not a .op file", shown(path))
        })
    }
}

pub fn nothing_to_prove(source: &Source) -> Report {
    let help = "write a formula such as `forall A. (A^†)^† = A`, or `theorem NAME: FORMULA;`";
    miette!(help = help, "there is no theorem in {}", printable(source.name()))
}

/// The error for a name in `--only` that no source has.
pub fn no_such_theorem<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Report {
    let mut known: Vec<_> = known.collect();
    known.sort_by_cached_key(|known| (strsim::levenshtein(known, name), *known));
    known.dedup();
    known.truncate(8);
    let help = format!("the nearest names: {}", known.join(", "));
    miette!(help = help, "there is no theorem named `{}`", printable(name))
}
