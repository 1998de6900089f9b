//! Runs the examples in the README and in `docs/`, and compares the output that they show.
//!
//! Every `op` block must be readable. A `console` block holds commands after `$ `, each with its
//! output. It runs in a folder that has `examples/`, and in which each `op` block whose first
//! line is `# NAME.op` has been saved under that name. Times are not compared.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use itertools::Itertools;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn files(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(ROOT).join(folder)).unwrap();
    entries.map(|entry| entry.unwrap().path()).sorted().collect()
}

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

fn without_times(text: &str) -> String {
    let line = |line: &str| match line.rsplit_once(", ") {
        Some((start, time)) if time.ends_with(" ms)") || time.ends_with(" s)") => start.to_owned(),
        _ => line.trim_end().to_owned(),
    };
    text.trim_end().lines().map(line).join("\n")
}

fn run(command: &str, folder: &Path) -> String {
    let prove =
        command.strip_prefix("prove ").or(command.strip_prefix("cargo run --release -q -- "));
    let arguments = prove.expect("an example runs `prove`").split_whitespace().collect_vec();
    let mut process = Command::new(env!("CARGO_BIN_EXE_prove"));
    process.args(&arguments).current_dir(folder).env("NO_COLOR", "1");
    if !["check", "goals"].contains(&arguments[0]) {
        process.args(["--jobs", "1"]);
    }
    let output = process.output().unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn the_statements_in_the_readme_are_proved() {
    let page = fs::read_to_string(Path::new(ROOT).join("README.md")).unwrap();
    let rows = page.lines().filter(|line| line.starts_with("  | "));
    let statements = rows.filter_map(|row| row.split('`').nth(1)).collect_vec();
    assert!(statements.len() > 5);
    for text in statements {
        let mut options = opprove::Options::default();
        (options.timeout, options.work) = (None, Some(300_000_000));
        let report = opprove::Source::read("t.op", text).unwrap().prove(&options).next().unwrap();
        assert_eq!(report.verdict(), opprove::Verdict::Proved, "{text}");
    }
}

#[test]
fn the_examples_give_the_output_shown() {
    let mut commands = 0;
    let pages = files("docs").into_iter().filter(|path| path.extension() == Some("md".as_ref()));
    for path in [Path::new(ROOT).join("README.md")].into_iter().chain(pages) {
        let (page, folder) = (fs::read_to_string(&path).unwrap(), tempfile::tempdir().unwrap());
        fs::create_dir(folder.path().join("examples")).unwrap();
        for example in files("examples") {
            fs::copy(&example, folder.path().join(example.strip_prefix(ROOT).unwrap())).unwrap();
        }
        for (language, text) in blocks(&page) {
            let name = text.lines().next().and_then(|line| line.strip_prefix("# "));
            if let Some(name) = name.filter(|name| name.ends_with(".op") || name.ends_with(".ms")) {
                fs::write(folder.path().join(name), text.split_once('\n').unwrap().1).unwrap();
            }
            if language == "op" {
                let source = opprove::Source::read("example.op", text);
                assert!(source.is_ok(), "{}: {text}", path.display());
            }
            let examples = text.strip_prefix("$ ").filter(|_| language == "console");
            for example in examples.into_iter().flat_map(|text| text.split("\n$ ")) {
                let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
                let output = run(command, folder.path());
                assert_eq!(
                    without_times(&output),
                    without_times(shown),
                    "{}: {command}",
                    path.display()
                );
                commands += 1;
            }
        }
    }
    assert!(commands >= 7, "{commands}");
}

#[test]
fn each_fact_is_listed_as_it_is_stated() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/facts.md")).unwrap();
    let rows = page.lines().filter_map(|line| line.strip_prefix("| `")?.strip_suffix("` |"));
    let listed = rows.map(|row| format!("theorem {};", row.replace("` | `", ": "))).collect_vec();
    let text = files("logic/facts").into_iter().map(|path| fs::read_to_string(path).unwrap());
    let text =
        text.flat_map(|text| text.split_whitespace().map(str::to_owned).collect_vec()).join(" ");
    for fact in &listed {
        assert!(text.contains(fact), "docs/facts.md has `{fact}`, and logic/facts has not");
    }
    assert_eq!(listed.len(), text.matches(" theorem ").count(), "docs/facts.md lacks a fact");
}
