//! A file for results.
//!
//! Invariant: it is written whole or not at all, and never over an input. That it can be
//! written is known before the work starts.

use std::fmt::Display;
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use miette::{Report, miette};
use tempfile::NamedTempFile;

use super::inputs::{is_op, shown};

pub struct Output {
    /// As the user wrote it.
    path: PathBuf,
    /// With links followed.
    target: PathBuf,
    /// Whether it is a device or a pipe, which must be written to and not replaced.
    is_stream: bool,
}

impl Output {
    /// The file that `option` names. It must be none of the `taken` ones.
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
        let this = Self {
            path: path.to_owned(),
            target: resolved(path),
            is_stream: existing.as_ref().is_some_and(|file| !file.is_file()),
        };
        if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            Err(refuse(&"it is a folder"))
        } else if this.is_stream {
            Ok(this)
        } else if taken.iter().any(|other| resolved(other) == this.target) {
            Err(refuse(&"this run reads or writes it already"))
        } else if existing.is_some() && is_op(path) {
            Err(refuse(&"it is a .op file"))
        } else if existing.is_some_and(|file| file.permissions().readonly()) {
            Err(refuse(&"it is read-only"))
        } else {
            // Asking for the file itself shows whether its name is possible.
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

    /// A file beside the target, which is removed unless it is given the target's name.
    fn draft(&self) -> io::Result<NamedTempFile> {
        let folder = self.target.parent().ok_or(io::ErrorKind::NotFound)?;
        // The default of `tempfile` would make the result private.
        let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
        tempfile::Builder::new().make_in(folder, create)
    }

    pub fn write(&self, text: impl Display) -> Result<(), Report> {
        let fill = |file: &File| {
            let mut out = BufWriter::new(file);
            write!(out, "{text}").and_then(|()| out.flush())
        };
        let write = || -> io::Result<()> {
            if self.is_stream {
                return fill(&OpenOptions::new().append(true).open(&self.path)?);
            }
            let draft = self.draft()?;
            fill(draft.as_file())?;
            if let Ok(old) = fs::metadata(&self.target) {
                draft.as_file().set_permissions(old.permissions())?;
            }
            draft.persist(&self.target)?;
            Ok(())
        };
        write().map_err(|error| miette!("cannot write {}: {error}", shown(&self.path)))
    }
}

/// One name for a file, whether or not it exists.
fn resolved(path: &Path) -> PathBuf {
    let beside = || {
        let absolute = std::path::absolute(path).ok()?;
        Some(
            absolute
                .parent()?
                .canonicalize()
                .ok()?
                .join(absolute.file_name()?),
        )
    };
    (path.canonicalize().ok().or_else(beside)).unwrap_or_else(|| path.to_owned())
}
