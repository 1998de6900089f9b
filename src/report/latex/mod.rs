//! Theorems with their proofs or counterexamples, as a document for `amsmath` and `amsthm`.
//! `html` writes the same formulas into a web page.

mod blocks;
mod formula;
mod html;
mod letters;

use kernel::statement::Statement;

use super::argument::argument;
use super::page::Block;
use super::reading::Reading;
use super::{Account, Outcome, View, counterexample, theorem, verdict};
use blocks::{Document, blocks};

pub use html::to_html;

const PREAMBLE: &str = r"\documentclass[11pt]{article}
\usepackage[margin=1in]{geometry}
\usepackage{amsmath,amssymb,amsthm}
\newtheorem{theorem}{Theorem}
\newtheorem{lemma}[theorem]{Lemma}
\newtheorem{nontheorem}[theorem]{False statement}
\newtheorem{conjecture}[theorem]{Open statement}
\newenvironment{proofpart}[1]
  {\begin{list}{}{\setlength{\leftmargin}{1em}\setlength{\topsep}{2pt}}\item\hspace{-1em}\emph{#1}}
  {\end{list}}
\allowdisplaybreaks
\setlength{\emergencystretch}{6em}
\begin{document}
";

pub fn to_latex<'a>(
    theorems: impl Iterator<Item = (&'a Statement, &'a Account)>,
    view: View,
) -> String {
    let body: String = theorems.map(|(statement, account)| one(statement, account, view)).collect();
    let body = if body.is_empty() { "Nothing was settled.\n" } else { &body };
    // Without this line, `amsmath` allows ten columns.
    let columns = if body.contains("bmatrix") { "\\setcounter{MaxMatrixCols}{64}\n" } else { "" };
    format!("{PREAMBLE}{columns}{body}\n\\end{{document}}\n")
}

fn environment(name: &str, title: Option<&str>, content: &[Block]) -> String {
    let title = title.map(|title| format!("[{{{}}}]", letters::words(title))).unwrap_or_default();
    // A list at the very start would share its line with the title.
    let start =
        if matches!(content.first(), Some(Block::Paragraph(_))) { "" } else { r"\leavevmode" };
    format!("\\begin{{{name}}}{title}{start}\n{}\\end{{{name}}}\n", blocks(content, 0, &Document))
}

fn one(statement: &Statement, account: &Account, view: View) -> String {
    let mut remarks = Vec::new();
    let (kind, evidence) = match &account.outcome {
        Outcome::Proved(proved) => {
            let proof = argument(&Reading::new(&proved.theorem.verified()), Some(view), true);
            remarks = match &account.necessities {
                Some(all) => verdict::necessities(all, true),
                None => verdict::unused(&proved.digest),
            };
            remarks.splice(..0, verdict::facts(&proved.digest));
            (
                if statement.is_lemma { "lemma" } else { "theorem" },
                environment("proof", None, &proof),
            )
        }
        Outcome::Refuted(found) => {
            let description = counterexample::describe(found);
            ("nontheorem", environment("proof", Some("Counterexample"), &description))
        }
        Outcome::Unknown(unknown) => {
            remarks = verdict::state_of(statement, unknown);
            ("conjecture", String::new())
        }
    };
    remarks.extend(verdict::warnings(account));
    let title = Some(&*statement.name).filter(|name| *name != "statement");
    let claim = environment(kind, title, &theorem::in_full(statement));
    let [notation, remarks] =
        [theorem::notation(statement), remarks].map(|content| match content.is_empty() {
            true => String::new(),
            false => format!("\\noindent\n{}\n", blocks(&content, 0, &Document)),
        });
    format!("\n{claim}{notation}{evidence}{remarks}")
}
