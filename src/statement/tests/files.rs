use super::*;

/// Files by name. `./name` is another path to the same file.
struct Folder(Vec<(String, Vec<u8>)>);

impl Loader for Folder {
    fn load(&self, from: &str, path: &str) -> Result<(String, Vec<u8>), String> {
        let folder = from.rfind('/').map_or("", |at| &from[..=at]);
        let name = format!("{folder}{}", path.trim_start_matches("./"));
        self.0
            .iter()
            .find(|(known, _)| *known == name)
            .cloned()
            .ok_or_else(|| "no such \x1b[0mfile".to_owned())
    }
}

fn read_with(text: &str, files: &[(&str, &str)]) -> Result<Document, ReadError> {
    let files = files.iter().map(|&(name, text)| (name.to_owned(), text.into()));
    read("main.op", text, &Folder(files.collect()))
}

#[test]
fn a_file_is_taken_in_once() {
    let files = [
        ("lib/a.op", "use \"b.op\"; lemma l: A = 0;"),
        ("lib/b.op", "\u{feff}given A: R;\r\nassume A A = 0;"),
    ];
    let text = "use prelude; use “lib/a.op”; use \"./lib/b.op\"; theorem t: A = A;";
    let statements = read_with(text, &files).unwrap().statements;
    let described: Vec<_> = statements.iter().map(describe).collect();
    assert_eq!(described, ["{R} A: R | A A = 0 |- A = 0", "{R} A: R | A A = 0 |- A = A"]);
    assert_eq!(last("use hilbert; use real_matrices; use matrices; true").hypotheses.len(), 3);
}

#[test]
fn an_error_is_shown_in_its_own_file() {
    let error = read_with("use \"a.op\";", &[("a.op", "\n\nassume B = 0;")]).unwrap_err();
    assert_eq!((error.file(), error.position()), ("a.op", (3, 8)));
    assert!(render(&error).contains("assume B = 0;"));

    let error = read_with("use \"a.op\"; A A = 0", &[("a.op", "\ngiven A: U -> V;")]).unwrap_err();
    assert_eq!(error.file(), "main.op");
    assert!(render(&error).contains("a.op:2, at `U`: `U` comes from here"));
}

#[test]
fn what_cannot_be_used() {
    let files = [
        ("a.op", "use \"b.op\";"),
        ("b.op", "use \"./a.op\";"),
        ("main.op", ""),
        ("zip", "PK\x03\x04\0\0\0\0"),
    ];
    let rows = [
        ("use \"a.op\";", "cycle: a.op uses b.op uses a.op"),
        ("use \"main.op\";", "cycle: main.op uses main.op"),
        ("use \"c.op\";", "cannot read \"c.op\": no such ␛[0mfile"),
        ("use \"zip\";", "not a text file"),
    ];
    table(
        &rows,
        |text| render(&read_with(text, &files).unwrap_err()),
        |actual, expected| actual.contains(expected),
    );
    assert!(refuse("use \"a.op\";").contains("no files can be read here"));

    let chain =
        Folder((0..100).map(|n| (n.to_string(), format!("use \"{}\";", n + 1).into())).collect());
    assert!(
        read("main.op", "use \"0\";", &chain).unwrap_err().to_string().contains("32 files deep")
    );
}
