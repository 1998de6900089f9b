//! A report as a fragment of a web page, with its formulas in LaTeX for KaTeX or MathJax.
//!
//! Invariant: all text is escaped. The few styles are inline, since a notebook loads no style sheet.

use kernel::statement::Statement;

use super::blocks::{Markup, blocks};
use super::formula::{is_label, joined, label, pieces};
use crate::print::Math;
use crate::report::argument::argument;
use crate::report::page::{Block, Label, Piece, Prose, counted, paragraph};
use crate::report::reading::Reading;
use crate::report::{
    Account, Detail, Outcome, Proved, Reply, Verdict, View, counterexample, theorem, verdict,
};
use crate::syntax::printable;

pub fn to_html(statement: &Statement, account: &Account, reply: Option<&Reply>) -> String {
    let (verdict, time) = (account.verdict(), verdict::duration(account.elapsed));
    let colour = match verdict {
        Verdict::Proved => "#23913f",
        Verdict::Refuted => "#dc3d43",
        Verdict::Unknown => "#b07d0c",
    };
    let headline = |word: &str, subject: &str| {
        let word = format!(r#"<strong style="color:{colour}">{word}</strong>"#);
        format!("<p class=\"headline\">{word} <code>{}</code> ({time})</p>\n", escaped(subject))
    };
    let (headline, content) = match reply {
        None => (headline(&verdict.to_string(), &statement.name), on_theorem(statement, account)),
        Some(reply) => (
            match reply.position {
                0 => headline(Reply::word(verdict), &reply.question),
                _ => String::new(),
            },
            reply.blocks(account, Detail::Normal).concat(),
        ),
    };
    format!("<div class=\"report {verdict}\">\n{headline}{}</div>\n", blocks(&content, 0, &WebPage))
}

fn on_theorem(statement: &Statement, account: &Account) -> Vec<Block> {
    let mut content = theorem::briefly(statement, &account.notes.implicit);
    // A possible misreading must be seen before a long proof.
    content.extend(verdict::warnings(account));
    match &account.outcome {
        Outcome::Proved(proved) => {
            content.extend(verdict::witnesses(&proved.digest));
            content.push(Block::Section("Proof".into(), proof(proved)));
            content.extend(verdict::facts(&proved.digest));
            content.extend(match &account.necessities {
                Some(all) => verdict::necessities(all, true),
                None => verdict::unused(&proved.digest),
            });
        }
        Outcome::Refuted(found) => {
            content.push(Block::Section("Counterexample".into(), counterexample::describe(found)));
        }
        Outcome::Unknown(unknown) => content.extend(verdict::state_of(statement, unknown)),
    }
    content
}

fn proof(proved: &Proved) -> Vec<Block> {
    let steps = proved.theorem.proof().terms();
    let view = (steps <= verdict::MOST_STEPS).then_some(View::Auto);
    let mut content = argument(&Reading::new(&proved.theorem.verified()), view, false);
    if view.is_none() {
        let steps = counted(steps, "step");
        content.push(paragraph![format!(
            "The calculations have {steps}. The LaTeX document has the whole proof."
        )]);
    }
    content
}

struct WebPage;

impl Markup for WebPage {
    fn paragraph(&self, text: &Prose) -> String {
        format!("<p>{}</p>\n", prose(text))
    }

    fn display(&self, rows: Vec<String>, label: Option<&Label>) -> String {
        if rows.is_empty() {
            return String::new();
        }
        let label = label.map(inline).unwrap_or_default();
        let rows = rows.join(r" \\ ");
        let rows = formula(&format!(r"\displaystyle\begin{{aligned}} {rows} \end{{aligned}}"));
        let style = "display:flex;align-items:center;gap:1em;overflow-x:auto;padding:.4em .6em";
        format!("<div class=\"display\" style=\"{style}\">{label}{rows}</div>\n")
    }

    fn section(&self, heading: &Prose, inner: &str, _depth: usize) -> String {
        let style = "border-left:2px solid #8884;padding-left:.8em";
        format!("<p><em>{}</em></p>\n<div style=\"{style}\">\n{inner}</div>\n", prose(heading))
    }

    fn columns(&self, count: usize) -> String {
        "r".repeat(count)
    }
}

fn prose(prose: &Prose) -> String {
    let typed = |(position, part): (usize, &str)| match position % 2 {
        0 => escaped(part),
        _ => format!("<code>{}</code>", escaped(part)),
    };
    let parts = prose.0.iter().map(|piece| match piece {
        Piece::Words(text) => text.split('`').enumerate().map(typed).collect(),
        Piece::Math(math) => inline(math),
    });
    parts.collect()
}

fn inline(math: &Math) -> String {
    match is_label(math) {
        true => formula(&format!(r"\text{{{}}}", label(math))),
        false => formula(&joined(&pieces(math))),
    }
}

fn formula(latex: &str) -> String {
    format!(r#"<span class="math">\({}\)</span>"#, escaped(latex))
}

fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
