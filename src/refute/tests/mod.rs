mod mutants;

use std::fs;
use std::path::Path;

use super::Refuter;
use crate::certificate::counterexample::{Counterexample, check};
use crate::statement::{NoFiles, Statement, read};

fn statements(folder: &str) -> Vec<(String, Statement)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let mut paths: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|e| e.unwrap().path())
        .collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "op"));
    paths.sort();
    let of = |path: &Path| {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let document = read(&name, &fs::read_to_string(path).unwrap(), &NoFiles).unwrap();
        (document.statements.into_iter()).map(move |statement| (name.clone(), statement))
    };
    paths.iter().flat_map(|path| of(path)).collect()
}
