//! The report on one theorem: what is said, and in which order.

use std::time::Duration;

use itertools::Itertools;
use kernel::statement::Statement;

use super::argument::argument;
use super::digest::Digest;
use super::page::{Block, Prose, counted, joined, listed, paragraph, prose};
use super::reading::Reading;
use super::style::painted;
use super::{
    Account, Detail, Necessity, Need, Notes, Outcome, Proved, Style, Unknown, counterexample, text,
    theorem,
};
use crate::stop::Reason;
use crate::syntax::printable;

/// The most lines of a proof that is shown whole by default. A summary is cut to this length too.
const SCREEN: usize = 60;
/// The most steps of a proof that may be shown whole by default. Some share a line.
pub const MOST_STEPS: usize = 4 * SCREEN;
/// The most witnesses, with the operators that they need, that are listed above the proof.
const MOST_WITNESSES: usize = 4;

pub fn to_text(file: &str, statement: &Statement, account: &Account, style: &Style) -> String {
    let lay_out = |blocks: &[Block]| text::lines(blocks, style.width);
    let mut lines = Vec::new();
    if style.detail != Detail::Verdict {
        lines.extend(lay_out(&theorem::briefly(statement, &account.notes.implicit)));
        match &account.outcome {
            Outcome::Proved(proved) => {
                lines.extend(lay_out(&witnesses(&proved.digest)));
                lines.push(String::new());
                lines.extend(proof(proved, style));
                lines.extend(lay_out(facts(&proved.digest).as_slice()));
                if account.necessities.is_none() {
                    lines.extend(lay_out(&unused(&proved.digest)));
                }
            }
            Outcome::Refuted(found) => {
                lines.push(String::new());
                lines.extend(lay_out(&counterexample::describe(found)));
            }
            Outcome::Unknown(unknown) => {
                lines.push(String::new());
                lines.extend(lay_out(&state_of(statement, unknown)));
                lines.extend(lay_out(&[paragraph![advice(unknown.reason)]]));
            }
        }
    }
    if let Some(all) = &account.necessities {
        lines.push(String::new());
        lines.extend(lay_out(&necessities(all, style.detail != Detail::Verdict)));
    }
    lines.extend(lay_out(&warnings(account)));
    let headline = headline(file, statement, account, style.colour);
    let lines = [headline].into_iter().chain(lines.iter().map(|line| printable(line)));
    lines.map(|line| line + "\n").collect()
}

pub fn warnings(account: &Account) -> Vec<Block> {
    let Notes { sentences, misreadings, .. } = &account.notes;
    let note = |(at, sentence): (usize, &String)| {
        let lead = if at < *misreadings { "Warning" } else { "Note" };
        paragraph![format!("{lead}: {sentence}")]
    };
    sentences.iter().enumerate().map(note).collect()
}

fn headline(file: &str, statement: &Statement, account: &Account, colour: bool) -> String {
    let verdict = account.verdict();
    let kind = if statement.is_lemma { "lemma " } else { "" };
    let (name, file, time) = (&statement.name, printable(file), duration(account.elapsed));
    format!("{}  {kind}{name}  ({file}, {time})", painted(&verdict.to_string(), verdict, colour))
}

pub fn duration(elapsed: Duration) -> String {
    match elapsed.as_secs_f64() {
        seconds @ ..0.01 => format!("{:.1} ms", 1000.0 * seconds),
        seconds @ ..1.0 => format!("{:.0} ms", 1000.0 * seconds),
        seconds => format!("{seconds:.1} s"),
    }
}

pub fn witnesses(digest: &Digest) -> Vec<Block> {
    if digest.witnesses.len() + digest.introduced.len() > MOST_WITNESSES {
        return Vec::new();
    }
    let mut blocks = Vec::new();
    for (condition, group) in &digest.conditions.iter().chunk_by(|(_, condition)| condition) {
        let names = listed(group.map(|(name, _)| name.clone()));
        blocks.push(match condition {
            Some(condition) => paragraph!["Let ", names, " be such that ", condition.clone(), "."],
            None => paragraph!["Let ", names, " be arbitrary."],
        });
    }
    let has_one_claim = digest.witnesses.iter().map(|witness| &witness.claim).all_equal();
    for [variable, term, claim] in digest.values.iter().cloned() {
        let claim = if has_one_claim { Prose::default() } else { prose![" for ", claim] };
        blocks.push(paragraph!["Witness", claim, ": ", variable.related("=", term)]);
    }
    blocks
}

pub fn proof(proved: &Proved, style: &Style) -> Vec<String> {
    let verified = proved.theorem.verified();
    let reading = Reading::new(&verified);
    let terms = proved.theorem.proof().terms();
    let is_asked_for = style.detail == Detail::Full;
    // Skip the layout of a proof that is far too long.
    if is_asked_for || terms <= MOST_STEPS {
        let lines = text::lines(&argument(&reading, Some(style.view), is_asked_for), style.width);
        if is_asked_for || lines.len() <= SCREEN {
            return lines;
        }
    }
    let mut lines = text::lines(&argument(&reading, None, false), style.width);
    if lines.len() > SCREEN {
        lines.truncate(SCREEN);
        lines.push("  ...".to_owned());
    }
    let note =
        format!("The calculations have {}. --full shows the whole proof.", counted(terms, "step"));
    lines.extend(text::lines(&[paragraph![note]], style.width));
    lines
}

pub fn facts(digest: &Digest) -> Option<Block> {
    (!digest.facts.is_empty()).then(|| paragraph!["Facts used: ", digest.facts.join(", "), "."])
}

pub fn unused(digest: &Digest) -> Vec<Block> {
    let lead = match digest.lemmas.is_empty() {
        true => "Not used:",
        false => "Not used, unless by a lemma:",
    };
    let unused = joined(digest.spare.clone(), "; ");
    (!unused.is_empty()).then(|| paragraph![lead, " ", unused, "."]).into_iter().collect()
}

pub fn state_of(statement: &Statement, unknown: &Unknown) -> Vec<Block> {
    let mut sentence = match unknown.reason {
        Reason::Time => "The time ran out before a proof or a counterexample was found",
        Reason::Work => "The allowed work was done before a proof or a counterexample was found",
        Reason::Memory => "The search reached its memory limit",
        Reason::Cancelled => "The search was interrupted",
        Reason::Exhausted => {
            "The search found no proof and no counterexample, and has nothing left to try"
        }
        Reason::Rejected => "The search gave no result that the checker accepts",
    }
    .to_owned();
    sentence.extend(unknown.fault.iter().map(|fault| format!(": {fault}")));
    let mut blocks = vec![paragraph![sentence, "."]];
    for (heading, parts) in
        [("Found so far, and not yet checked:", &unknown.proved), ("Still open:", &unknown.open)]
    {
        let show = |part| Block::Paragraph(Prose(vec![theorem::part(statement, part)]));
        if !parts.is_empty() {
            blocks.push(Block::Section(heading.into(), parts.iter().map(show).collect()));
        }
    }
    blocks
}

fn advice(reason: Reason) -> &'static str {
    match reason {
        Reason::Time | Reason::Work | Reason::Cancelled => {
            "Try a longer --timeout (0 for no limit), state a step of the argument as a `lemma` above the theorem, or write in a witness that you expect."
        }
        Reason::Memory => {
            "Try a larger --memory, fewer --jobs, or state a step of the argument as a `lemma` above the theorem."
        }
        Reason::Exhausted => {
            "Check for a missing hypothesis. For a term too large to multiply out, give its parts names."
        }
        Reason::Rejected => {
            "If a step was too large, state a part of the argument as a `lemma`. Otherwise this is a fault in opprove: please report it with the file."
        }
    }
}

fn place(necessity: &Necessity) -> Prose {
    let inside = necessity.inside.as_ref().map(|whole| prose![" in ", whole.0.clone()]);
    let member = necessity.member().map(|member| format!(" in ({member})"));
    prose![necessity.hypothesis.0.clone(), inside.unwrap_or_default(), member.unwrap_or_default()]
}

pub fn necessities(all: &[Necessity], with_counterexamples: bool) -> Vec<Block> {
    if all.is_empty() {
        return vec![paragraph!["There is no hypothesis to drop."]];
    }
    let mut blocks = Vec::new();
    let kinds = [
        (Need::Needed, "Needed:"),
        (Need::Undecided, "Undecided:"),
        (Need::NotNeeded, "Not needed, each by itself:"),
    ];
    for (need, heading) in kinds {
        let entries =
            all.iter().filter(|necessity| necessity.need() == need).map(
                |necessity| match necessity.counterexample.as_ref().filter(|_| with_counterexamples)
                {
                    Some(refutation) => Block::Section(
                        prose!["Without ", place(necessity), ":"],
                        counterexample::describe(refutation),
                    ),
                    None => Block::Paragraph(place(necessity)),
                },
            );
        let entries = entries.collect_vec();
        if !entries.is_empty() {
            blocks.push(Block::Section(heading.into(), entries));
        }
    }
    let spare = all.iter().filter(|necessity| necessity.need() == Need::NotNeeded).collect_vec();
    if spare.iter().any(|necessity| !necessity.dropped()) {
        let dropped = spare.iter().filter(|necessity| necessity.dropped());
        let dropped = dropped.map(|necessity| Block::Paragraph(place(necessity)));
        blocks.push(Block::Section("These can all go at once:".into(), dropped.collect()));
    } else if spare.len() > 1 {
        blocks.push(paragraph!["These can all go at once."]);
    }
    blocks
}
