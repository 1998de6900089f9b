//! Runs the binary in a temporary folder.

// Each test program uses a part of this.
#![allow(dead_code)]

use std::fs;

use serde_json::Value;
use tempfile::TempDir;

pub const TRUE: &str = "forall A, B. A B = 0 -> (B A)^2 = 0";
pub const FALSE: &str = "forall A, B. A B = B A";
/// True, by Jacobson's theorem, and out of the search's reach.
pub const HARD: &str = "(forall x: R. x^23 = x) -> forall a, b: R. a b = b a";

/// A folder with files in it, where `prove` is run.
pub struct Folder(pub TempDir);

pub struct Ended {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_prove"));
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    pub fn piped(&self, arguments: &str, input: &str) -> Ended {
        let mut command = assert_cmd::Command::from_std(self.command(arguments));
        let output = command.write_stdin(input).output().unwrap();
        Ended {
            status: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    pub fn run(&self, arguments: &str) -> Ended {
        self.piped(arguments, "")
    }
}

impl Ended {
    #[track_caller]
    pub fn says(&self, status: i32, text: &str) -> &Self {
        let all = format!("{}{}", self.out, self.err);
        assert!(self.status == status && all.contains(text), "{}\n{all}", self.status);
        self
    }

    pub fn lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    pub fn field(&self, name: &str) -> Value {
        self.lines().iter().map(|line| line[name].clone()).collect()
    }
}
