use super::*;

#[test]
fn corpus_is_read() {
    for folder in ["examples", "tests/corpus/true", "tests/corpus/false"] {
        for entry in std::fs::read_dir(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap()
        {
            let path = entry.unwrap().path();
            if path.extension().is_some_and(|extension| extension == "op") {
                let text = std::fs::read_to_string(&path).unwrap();
                let document = read("test.op", &text, &NoFiles)
                    .unwrap_or_else(|error| panic!("{path:?}: {error}"));
                assert!(!document.statements.is_empty(), "{path:?}");
            }
        }
    }
}
