//! A file for results.
//!
//! Invariant: it is written whole or not at all, and never over an input. That it can be
//! written is known before the work starts.

use std::fmt::Display;
use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use miette::{Report, miette};
use same_file::Handle;
use tempfile::NamedTempFile;

use super::inputs::{is_op, shown};
use super::terminal::tell;
use crate::LeanFile;
use crate::syntax::printable;

/// A chain of this many symbolic links is taken to be a loop.
const MOST_LINKS: usize = 40;

pub struct Output {
    /// The path as the user wrote it.
    path: PathBuf,
    /// The path with symbolic links resolved.
    target: PathBuf,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    /// An ordinary file, which is replaced.
    File,
    /// A device, a pipe, or a file that the caller has opened for us, such as `/dev/fd/3`.
    Stream,
    /// Standard output and error are written through the open handle, to keep the order in a log file.
    StandardOutput,
    StandardError,
}

impl Output {
    /// Checks that the file that `option` names can be written, and is none of the `taken` ones.
    pub fn reserve(option: &str, path: &Path, taken: &[PathBuf]) -> Result<Self, Report> {
        let refuse = |why: &dyn std::fmt::Display| {
            let help = format!("give {option} the path of a file that may be replaced");
            miette!(help = help, "cannot write {}: {why}", shown(path))
        };
        if path == "-" {
            return Err(miette!(
                "{option} needs the path of a file: standard output has the report"
            ));
        }
        let existing = fs::metadata(path).ok();
        let is_file = existing.as_ref().is_some_and(fs::Metadata::is_file);
        let is_same = |handle: io::Result<Handle>| {
            is_file && handle.is_ok_and(|own| Handle::from_path(path).is_ok_and(|it| it == own))
        };
        let this = Self {
            path: path.to_owned(),
            target: resolved(path),
            kind: match existing {
                _ if is_same(Handle::stdout()) => Kind::StandardOutput,
                _ if is_same(Handle::stderr()) => Kind::StandardError,
                Some(_) if !is_file || links(path).any(|link| is_descriptor(&link)) => Kind::Stream,
                _ => Kind::File,
            },
        };
        let is_replaced = matches!(this.kind, Kind::File);
        let is_taken = || taken.iter().any(|other| resolved(other) == this.target);
        if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            Err(refuse(&"it is a folder"))
        } else if is_replaced && is_taken() {
            Err(refuse(&"this run reads or writes it already"))
        } else if is_file && links(path).any(|link| is_op(&link)) {
            Err(refuse(&"it is a .op file, or a link to one"))
        } else if !is_replaced {
            Ok(this)
        } else if links(path).count() == MOST_LINKS {
            Err(refuse(&"its links go round in a loop"))
        } else if existing.is_some_and(|file| file.permissions().readonly()) {
            Err(refuse(&"it is read-only"))
        } else {
            // Looking the target up reveals an invalid name, such as one that is too long.
            let name = fs::symlink_metadata(&this.target).err();
            let fault = name.filter(|error| error.kind() != io::ErrorKind::NotFound);
            match fault.or(this.draft().err()) {
                Some(error) if error.kind() == io::ErrorKind::NotFound => {
                    Err(refuse(&"its folder does not exist"))
                }
                Some(error) => Err(refuse(&error.kind())),
                None => Ok(this),
            }
        }
    }

    /// A temporary file beside the target, which is removed unless it is renamed to the target.
    fn draft(&self) -> io::Result<NamedTempFile> {
        let folder = self.target.parent().ok_or(io::ErrorKind::NotFound)?;
        // The default of `tempfile` would make the result private.
        let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
        tempfile::Builder::new().make_in(folder, create)
    }

    pub fn write(&self, text: impl Display) -> Result<(), Report> {
        let fill = |file: &mut dyn Write| {
            let mut out = BufWriter::new(file);
            write!(out, "{text}").and_then(|()| out.flush())
        };
        let result = match self.kind {
            Kind::File => self.replace(fill),
            Kind::Stream => (OpenOptions::new().append(true).open(&self.path))
                .and_then(|mut stream| fill(&mut stream)),
            Kind::StandardOutput => fill(&mut io::stdout()),
            Kind::StandardError => fill(&mut io::stderr()),
        };
        result.map_err(|error| miette!("cannot write {}: {error}", shown(&self.path)))
    }

    /// Writes a Lean file, and says which of the proved theorems it lacks.
    pub fn write_lean(
        &self,
        file: &LeanFile,
        is_proved: impl Fn(&str) -> bool,
    ) -> Result<(), Report> {
        for (name, why) in file.omitted().filter(|(name, _)| is_proved(name)) {
            tell(format_args!("Warning: {} lacks {}: {why}.", shown(&self.path), printable(name)));
        }
        self.write(file)
    }

    fn replace(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let mut draft = self.draft()?;
        fill(&mut draft)?;
        if let Ok(old) = fs::metadata(&self.target) {
            draft.as_file().set_permissions(old.permissions())?;
        }
        // Otherwise a power cut could leave an empty file under the old one's name.
        draft.as_file().sync_all()?;
        draft.persist(&self.target)?;
        Ok(())
    }
}

/// The path and each symbolic link's target in turn, each with its folder in canonical form.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let placed = |path: &Path| {
        let absolute = std::path::absolute(path).ok()?;
        let folder = absolute.parent()?.canonicalize().ok()?;
        Some(folder.join(absolute.file_name()?))
    };
    let placed = move |path: &Path| placed(path).unwrap_or_else(|| path.to_owned());
    let next = move |link: &PathBuf| Some(placed(&link.with_file_name(link.read_link().ok()?)));
    std::iter::successors(Some(placed(path)), next).take(MOST_LINKS)
}

/// Whether the path names an open file by its number.
fn is_descriptor(path: &Path) -> bool {
    let is_system = path.starts_with("/proc") || path.starts_with("/dev");
    is_system && path.parent().is_some_and(|folder| folder.ends_with("fd"))
}

/// A canonical path for a file, whether or not it exists.
fn resolved(path: &Path) -> PathBuf {
    let last = || links(path).last().unwrap_or_default();
    path.canonicalize().unwrap_or_else(|_| last())
}
