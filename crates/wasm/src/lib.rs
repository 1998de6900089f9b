//! Reads and proves a statement in a web worker, and tells the page what it finds.
//!
//! Each message is JSON, of a type in `playground/src/messages.ts`. WebAssembly cannot unwind, so
//! the page stops a search by ending the worker. Hence everything is sent as soon as it is known.

use std::time::Duration;

use miette::Diagnostic;
use opprove::{Certificate, Options, Progress, ReadError, Source, Verdict, View};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

const NAME: &str = "statement.op";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = postMessage)]
    fn post_message(json: &str);
}

fn send(message: Value) {
    post_message(&message.to_string());
}

/// Sends the error in `text`, or its warnings.
#[wasm_bindgen]
pub fn diagnose(text: &str) {
    read(text);
}

/// Sends the same, and then the progress and the report of each theorem.
#[wasm_bindgen]
pub fn prove(text: &str, seconds: f64) {
    let Some(source) = read(text) else { return };
    let mut options = Options::default();
    options.timeout = Duration::try_from_secs_f64(seconds).ok();
    let observe = |Progress { theorem, settled, parts, .. }: Progress| {
        send(json!({"kind": "progress", "theorem": theorem, "settled": settled, "parts": parts}));
    };
    let mut reports = Vec::new();
    for report in source.prove(&options).observe(&observe) {
        let verdict = report.verdict();
        send(json!({"kind": "report", "verdict": verdict, "html": report.to_html()}));
        reports.push(report);
        if verdict != Verdict::Unknown {
            let certificate = Certificate::from_iter(&reports).to_string();
            let latex = opprove::to_latex(&reports, View::Auto);
            send(json!({"kind": "files", "certificate": certificate, "latex": latex}));
        }
    }
}

fn read(text: &str) -> Option<Source> {
    let source = Source::read(NAME, text);
    let problems = match &source {
        Ok(source) => source.warnings().iter().map(|one| problem(one, "warning")).collect(),
        Err(error) => vec![problem(error, "error")],
    };
    send(json!({"kind": "problems", "problems": problems}));
    source.ok()
}

fn problem(error: &ReadError, severity: &str) -> Value {
    // The place may be in a built-in theory.
    let (line, column) = if error.file() == NAME { error.position() } else { (1, 1) };
    json!({
        "severity": severity,
        "message": error.to_string(),
        "help": error.help().map(|help| help.to_string()),
        "line": line,
        "column": column,
        "marked": marked(error).unwrap_or_default(),
    })
}

/// The text that an error points at.
fn marked(error: &ReadError) -> Option<String> {
    let label = error.labels()?.find(|label| label.primary())?;
    let contents = error.source_code()?.read_span(label.inner(), 0, 0).ok()?;
    Some(String::from_utf8_lossy(contents.data()).into_owned())
}
