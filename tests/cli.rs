//! The command line, used as a user would use it.

mod common;

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use common::{FALSE, Folder, HARD, TRUE};

#[test]
fn the_worst_result_gives_the_exit_status() {
    let folder = Folder::with(&[("t.op", TRUE), ("f.op", FALSE), ("u.op", HARD), ("e.op", "A* =")]);
    folder.run("t.op").says(0, "proved");
    folder.run("u.op -t 0.01").says(3, "--timeout");
    folder.run("f.op").says(1, "A B != B A");
    folder.run("u.op t.op f.op -t 0.5").says(1, "1 proved, 1 refuted, 1 unknown");
    folder.run("e.op f.op t.op").says(2, "e.op:1").says(2, "1 proved, 1 refuted");
}

#[test]
fn a_wrong_call_says_what_to_write() {
    let folder =
        Folder::with(&[("t.op", TRUE), ("empty.op", "# Nothing yet.\n"), ("no/a.txt", "")]);
    folder.run("").says(2, "Examples:");
    folder.run("t").says(2, "did you mean t.op?");
    folder.run("chekc t.op").says(2, "prove check");
    folder.run("A=A").says(2, "prove -e");
    folder.run("empty.op").says(2, "there is no theorem");
    folder.run("no").says(2, "there is no .op file");
    folder.run("t.op --only statment").says(2, "statement");
    folder.run("t.op --timeout -1").says(2, "number of seconds");
    folder.run("t.op t.op --certificate c.json").says(2, "one input");
}

#[test]
fn a_line_of_json_has_the_promised_fields() {
    let text =
        "forall A, P, Q, Z. exists B. P A^* A = A and A A^* Q = A and Z Z = Z -> is_pinv(A, B)";
    let folder = Folder::with(&[]);
    let line = &folder.piped("- --json", text).lines()[0];
    assert_eq!([&line["theorem"], &line["verdict"]], ["statement", "proved"]);
    assert_eq!(line["unused"], json!(["Z Z = Z"]));
    assert!(line["file"].is_string() && line["seconds"].is_f64());
    assert!(line["certificate_terms"].is_u64() && line["longest_identity"].is_u64());
    let [witness] = &line["witnesses"].as_array().unwrap()[..] else { panic!("{line}") };
    assert_eq!(witness["variable"], "B");
    let pasted = format!("is_pinv(A, {})", witness["term"].as_str().unwrap());
    let pasted = text.replace("exists B.", "").replace("is_pinv(A, B)", &pasted);
    folder.piped("-", &pasted).says(0, "proved");
}

#[test]
fn a_folder_is_read_in_order_with_the_files_that_it_uses() {
    let folder = Folder::with(&[
        ("d/b.op", "use \"lib/words.op\"; theorem b: forall A. nil(A) -> A^3 = 0;"),
        ("d/a.op", FALSE),
        ("d/lib/words.op", "def nil(A) := A A = 0;"),
        ("d/.hidden/c.op", "?"),
    ]);
    let ended = folder.run("d --json");
    assert_eq!(ended.says(1, "").field("theorem"), json!(["statement", "b"]));
}

#[test]
fn only_tries_the_lemmas_above_its_theorem() {
    let text = format!("lemma l: {FALSE}; theorem s: {FALSE}; theorem t: {TRUE}; lemma m: {TRUE};");
    let ended = Folder::with(&[]).piped("- --only t --json", &text);
    assert_eq!(ended.says(0, "").field("theorem"), json!(["l", "t"]));
}

#[test]
fn a_certificate_is_valid_for_its_own_input_alone() {
    let text = format!("theorem t: {TRUE}; theorem f: {FALSE};");
    let folder = Folder::with(&[("a.op", &text), ("b.op", &text.replace("^2", "^3"))]);
    folder.run("a.op --certificate c.json").says(1, "");
    folder.run("check a.op c.json").says(0, "certificate is valid");
    folder.run("check b.op c.json").says(1, "another statement");
    let saved = folder.read("c.json");
    folder
        .piped("check a.op -", &saved.replace("\"summands\":[[\"1\"", "\"summands\":[[\"2\""))
        .says(1, "t: step");
    folder.piped("check a.op -", &saved[..saved.len() / 2]).says(1, "damaged");
    folder
        .piped("check a.op -", &saved.replace("\"version\": 1", "\"version\": 99"))
        .says(2, "newer");
    let wide = format!("\u{feff}{}", saved.replace('\n', "\r\n"));
    folder.write("wide.json", wide.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    folder.run("check a.op wide.json").says(0, "certificate is valid");

    folder.run("a.op --only t --certificate c.json").says(0, "");
    folder.run("check a.op c.json").says(0, "missing  f");
    let empty = r#"{"format": "opprove-certificate", "version": 1, "theorems": []}"#;
    folder.piped("check a.op -", empty).says(3, "shows nothing");
}

#[test]
fn an_output_never_replaces_an_input_and_is_refused_before_the_search() {
    let text = format!("use \"words.txt\"; {TRUE}");
    let folder = Folder::with(&[("t.txt", &text), ("words.txt", "given Z;"), ("other.op", FALSE)]);
    for output in ["./t.txt", "words.txt", "other.op", "no/c.json", ".", "c --latex c"] {
        let ended = folder.run(&format!("t.txt --certificate {output}"));
        assert_eq!(ended.says(2, "cannot write").out, "");
    }
    assert_eq!([folder.read("t.txt"), folder.read("other.op")], [&text, FALSE]);
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 3);
}

#[cfg(unix)]
#[test]
fn after_ctrl_c_the_certificate_holds_what_was_settled() {
    let text = format!("theorem t: {TRUE}; theorem u: {HARD}; theorem v: {TRUE};");
    let folder = Folder::with(&[("a.op", &text)]);
    let mut command = folder.command("a.op --json --timeout 0 --jobs 1 --certificate c.json");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.next().unwrap().unwrap().contains("proved"));
    // Twice, as GNU `timeout` does. The process may be gone by the second time.
    let kill = ["-c", &format!("kill -INT {0} && (kill -TERM {0}; true)", child.id())];
    assert!(std::process::Command::new("sh").args(kill).status().unwrap().success());
    assert!(lines.all(|line| line.unwrap().contains("cancelled")));
    assert_eq!(child.wait().unwrap().code(), Some(3));
    folder.run("check a.op c.json").says(0, "proved   t").says(0, "missing  u");
}

#[test]
fn one_step_that_would_fill_the_machine_ends_at_the_memory_limit() {
    let folder = Folder::with(&[
        ("trace.op", "forall a, b: R. a b = b a -> a^900 b^900 = b^900 a^900"),
        ("word.ms", "a,b,c,d\n0\nb - a^10000, c - b^10000, d - c^10000"),
    ]);
    folder.run("trace.op --json --timeout 0 --memory 60M").says(3, r#""reason":"memory""#);
    folder.run("basis word.ms --json --order a;b;c;d --memory 60M").says(3, r#""limit":"memory""#);
}

#[test]
fn a_question_has_a_name_and_a_cycle_is_one_from_any_file() {
    let folder = Folder::with(&[
        ("q.op", "given A; simplify A + A; simplify A - A;"),
        ("a.op", r#"given A; use "b.op";"#),
        ("b.op", r#"use "a.op";"#),
    ]);
    let ended = folder.run("q.op --only question_2");
    assert!(ended.out.contains("A - A = 0") && !ended.out.contains("A + A"));
    assert!(folder.run("a.op").err.contains("goes round in a cycle"));
}

#[test]
fn a_closed_pipe_ends_quietly_and_loses_nothing() {
    let folder = Folder::with(&[("a.op", &format!("theorem s: {TRUE}; theorem t: {TRUE};"))]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = folder.command("a.op --certificate c.json").stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
    folder.run("check a.op c.json").says(0, "certificate is valid");
}

#[test]
fn colour_is_for_terminals_and_a_file_name_stays_text() {
    let folder = Folder::with(&[("t.op", TRUE)]);
    let has_escape = |variables: &[(&str, &str)], arguments| {
        let output = folder.command(arguments).envs(variables.iter().copied()).output().unwrap();
        [output.stdout, output.stderr].concat().contains(&0x1b)
    };
    assert!(!has_escape(&[], "t.op \x1b[2J.op"));
    assert!(has_escape(&[("CLICOLOR_FORCE", "1")], "t.op"));
    assert!(!has_escape(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")], "t.op missing.op"));
}

#[test]
fn the_other_commands_print_what_they_are_for() {
    let folder =
        Folder::with(&[("t.op", "forall A: U -> V. A^†^† = A"), ("i.ms", "x,y\n0\nx*y-1\n")]);
    folder.run("goals t.op").says(0, "A^†: V -> U");
    folder.run("goals t.op --dot").says(0, "object_0_0 -> object_0_1 [label=\" A \"]");
    folder.run("basis i.ms").says(0, "x*y-1");
    folder.run("completions bash").says(0, "--certificate");
    folder.run("manual").says(0, "PROVE CHECK");
    folder.run("--version").says(0, env!("CARGO_PKG_VERSION"));
    folder.run("t.op --latex t.tex").says(0, "");
    assert!(folder.read("t.tex").contains(r"A^{\dagger \dagger }"));
}

#[cfg(unix)]
#[test]
fn an_output_follows_links_but_never_to_a_statement() {
    let folder = Folder::with(&[("t.op", TRUE), ("other.op", FALSE)]);
    let link = |from: &str, to| std::os::unix::fs::symlink(to, folder.0.path().join(from)).unwrap();
    link("link.json", "other.op");
    link("far.json", "link.json");
    link("loop.json", "loop.json");
    link("new.json", "real.json");
    folder.run("t.op --certificate link.json").says(2, "a .op file");
    folder.run("t.op --latex far.json").says(2, "a .op file");
    folder.run("t.op --certificate loop.json").says(2, "loop");
    assert_eq!(folder.read("other.op"), FALSE);
    folder.run("t.op --certificate new.json").says(0, "proved");
    folder.run("check t.op real.json").says(0, "is valid");
}

#[cfg(target_os = "linux")]
#[test]
fn an_output_that_is_an_open_file_is_added_to() {
    for redirected in [
        "--certificate /dev/stdout >> log",
        "--certificate log >> log",
        "--certificate /dev/stderr >> log 2>&1",
        "--certificate /dev/fd/3 >> log 3>> log",
        "--json --certificate /dev/fd/3 3>> log && echo proved >> log",
    ] {
        let folder = Folder::with(&[("t.op", TRUE), ("log", "earlier\n")]);
        let mut shell = std::process::Command::new("sh");
        shell.current_dir(&folder.0).arg("-c");
        shell.args([&format!("\"$0\" t.op {redirected}"), env!("CARGO_BIN_EXE_prove")]);
        assert!(shell.output().unwrap().status.success(), "{redirected}");
        let log = folder.read("log");
        assert!(log.starts_with("earlier\n"), "{redirected}: {log}");
        assert!(log.contains("proved") && log.contains("opprove-certificate"), "{log}");
    }
}

#[test]
fn a_name_with_a_ligature_and_an_accent_is_checked() {
    let text = "theorem \u{fb01}\u{301}: forall \u{fb01}\u{301}. f\u{ed} = \u{fb01}\u{301}";
    let folder = Folder::with(&[("t.op", text)]);
    folder.run("t.op --certificate t.json").says(0, "proved");
    folder.run("check t.op t.json").says(0, "is valid");
}

#[test]
fn a_certificate_has_one_reading() {
    let folder = Folder::with(&[("t.op", TRUE), ("f.op", FALSE)]);
    let changes = [
        ("t", r#""conclusion":"#, r#""conclusion":["or"],"conclusion":"#),
        ("t", r#"{"name":"A","#, r#"{"name":"B","n\u0061me":"A","#),
        ("t", r#"{"rule":"denial"}"#, r#"["denial"]"#),
        ("t", r#"{"rule":"denial"}"#, r#"{"rule":2}"#),
        ("f", r#""rationals","#, r#"{"rationals":null},"#),
        ("f", r#"{"object":0,"is":0}"#, "[0,0]"),
    ];
    for (name, old, new) in changes {
        folder.run(&format!("{name}.op --certificate saved.json"));
        let saved = folder.read("saved.json");
        assert!(saved.contains(old), "{old} in {saved}");
        folder.write("saved.json", saved.replace(old, new));
        folder.run(&format!("check {name}.op saved.json")).says(1, "damaged");
    }
}
