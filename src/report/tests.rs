//! The views of saved evidence, so that they do not change with the search.

use std::collections::HashMap;
use std::time::Duration;

use kernel::statement::Statement;
use kernel::{Lemmas, Refutation, file};

use super::argument::argument;
use super::page::{Block, Link, Piece};
use super::reading::Reading;
use super::{Account, Detail, Outcome, Proved, Style, Verdict, View, to_latex, to_text};
use crate::api::tests::{options, settled};
use crate::statement::{NoFiles, Part, read};

fn saved(name: &str) -> Vec<(Statement, Account)> {
    let text = |extension| {
        let path = format!("{}/tests/certificates/{name}.{extension}", env!("CARGO_MANIFEST_DIR"));
        std::fs::read_to_string(path).unwrap()
    };
    let statements = read(name, &text("op"), &NoFiles).unwrap().statements;
    let mut lemmas = Lemmas::default();
    let account = |(statement, entry): (Statement, file::Entry)| {
        let outcome = match (entry.proof, entry.counterexample) {
            (Some(proof), _) => {
                let proved = Proved::check(&statement, &proof, &lemmas).unwrap();
                lemmas.add(&proved.theorem);
                Outcome::Proved(Box::new(proved))
            }
            (_, model) => {
                Outcome::Refuted(Box::new(Refutation::new(&statement, model.unwrap()).unwrap()))
            }
        };
        (
            statement,
            Account {
                outcome,
                elapsed: Duration::ZERO,
                notes: Default::default(),
                necessities: None,
            },
        )
    };
    statements.into_iter().zip(file::read(&text("json")).unwrap()).map(account).collect()
}

fn texts(name: &str, style: &Style) -> Vec<String> {
    let text = |(statement, account): &(Statement, Account)| {
        to_text(&format!("{name}.op"), statement, account, style)
    };
    saved(name).iter().map(text).collect()
}

fn latex(name: &str) -> String {
    to_latex(saved(name).iter().map(|(statement, account)| (statement, account)), View::Auto)
}

#[test]
fn short_proofs_fit_on_a_screen() {
    let texts = texts("views", &Style::default());
    assert!(texts[..3].iter().all(|text| text.lines().count() <= 30));
    insta::assert_snapshot!(texts.join("\n"));
}

#[test]
fn cofactors_are_shown_on_request() {
    let style = Style { view: View::Cofactors, ..Style::default() };
    insta::assert_snapshot!(texts("views", &style)[..2].join("\n"));
}

#[test]
fn every_rule_has_its_words() {
    insta::assert_snapshot!(texts("rules", &Style::default()).join("\n"));
}

#[test]
fn blocks_scalars_ranks_squares_and_inductions_have_their_words() {
    let style = Style { detail: Detail::Full, ..Style::default() };
    insta::assert_snapshot!(texts("notation", &style).join("\n"));
    let latex = latex("notation");
    for part in [
        r"\begin{bmatrix} M_{11} & M_{12}",
        r"&\le 2 \mathrm{rank}(A)",
        "A^{n + 1}",
        r"s + i \ne 0",
    ] {
        assert!(latex.contains(part), "{part} in {latex}");
    }
}

#[test]
fn counterexamples_are_described() {
    insta::assert_snapshot!(texts("counterexamples", &Style::default()).join("\n"));
}

#[test]
fn proofs_are_typeset() {
    insta::assert_snapshot!(latex("views"));
}

#[test]
fn a_web_page_has_the_proof_or_the_counterexample() {
    let pages = ["views", "counterexamples"].map(|name| {
        let (statement, account) = &saved(name)[0];
        super::to_html(statement, account, None)
    });
    insta::assert_snapshot!(pages.join("\n"));
}

#[test]
fn text_in_a_web_page_stays_text() {
    let (statement, mut account) = saved("views").remove(0);
    account.notes.sentences.push("<b>&</b> `<i>`".to_owned());
    let page = super::to_html(&statement, &account, None);
    assert!(page.contains("&lt;b&gt;&amp;&lt;/b&gt; <code>&lt;i&gt;</code>"), "{page}");
}

#[test]
fn an_open_entry_of_a_block_is_written_in_the_users_terms() {
    let statement =
        &read("t.op", "given A: V; [A, A; 0, A]^-1 = 0", &NoFiles).unwrap().statements[0];
    let split = statement.entrywise().unwrap().statement;
    let part = Part::Formula(split.conclusion.children()[1].clone());
    let Piece::Math(shown) = super::theorem::part(statement, &part) else { panic!() };
    assert_eq!(shown.to_string(), "([A, A; 0, A]^-1)_12 = 0");
}

#[test]
fn lines_keep_to_the_width() {
    let style = Style { width: 72, detail: Detail::Full, ..Style::default() };
    for text in ["views", "rules", "long", "notation"].iter().flat_map(|name| texts(name, &style)) {
        assert!(text.lines().all(|line| line.chars().count() <= 72), "{text}");
    }
}

#[test]
fn any_name_is_typeset_in_ascii_with_balanced_braces() {
    let text = "given α_1', Ж, Ä_b_c, ℝ, 数_; theorem σ_κ: α_1' = Ж Ä_b_c -> α_1'^*^2 ℝ 数_ = (Ж Ä_b_c)^*^2 ℝ 数_;";
    let latex = crate::to_latex(&[settled(text, &options())], View::Auto);
    assert!(latex.is_ascii(), "{latex}");
    assert_eq!(latex.matches('{').count(), latex.matches('}').count());
    for part in [
        r"({\alpha}_{1}'^{*})^{2}",
        r"\mathtt{0416}",
        r"\ddot{A}\_b\_c",
        r"\mathbb{R}",
        r"${\sigma}$\_${\kappa}$",
    ] {
        assert!(latex.contains(part), "{part} in {latex}");
    }
}

/// Reads each printed line back, and proves it from the printed equation that it cites alone.
#[test]
fn each_line_of_a_chain_follows_from_its_reason() {
    let mut lines = 0;
    for (_, account) in &saved("views")[..2] {
        let verified = account.proved().unwrap().theorem.verified();
        let mut equations = HashMap::new();
        for block in argument(&Reading::new(&verified), Some(View::Chains), true) {
            match block {
                Block::Formulas(all) => equations.extend(
                    all.into_iter()
                        .filter_map(|(label, text)| Some((label?.to_string(), text.to_string()))),
                ),
                Block::Chain { label, start, links } => {
                    let mut before = &start;
                    for Link { term: line, by: reason, .. } in &links {
                        if let Some(reason) = reason {
                            let cited = &equations[reason.to_string().trim_end_matches("^*")];
                            let claim = format!(
                                "with adjoint; forall A, B, C, P, Q. {cited} -> {before} = {line}"
                            );
                            assert_eq!(
                                settled(&claim, &options()).verdict(),
                                Verdict::Proved,
                                "{claim}"
                            );
                            lines += 1;
                        }
                        before = line;
                    }
                    equations.insert(label.to_string(), format!("{start} = {before}"));
                }
                _ => {}
            }
        }
    }
    assert!(lines > 20);
}
