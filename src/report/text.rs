//! Lays a report out as plain text.
//!
//! Invariant: lines are broken only at spaces, so that a term that is copied is still a term.

use itertools::Itertools;
use textwrap::core::display_width;

use super::page::{Block, Label, Link, Piece, Prose, Value};
use crate::print::{Math, TIE};

const INDENT: usize = 2;
/// The least width that is allowed for a line, however deep it is indented.
const NARROWEST: usize = 40;
/// The space between formulas or matrices on one line.
const GAP: &str = "    ";

/// The lines of `blocks`, indented by one level.
pub fn lines(blocks: &[Block], width: usize) -> Vec<String> {
    let room = width.saturating_sub(INDENT).max(NARROWEST);
    let mut out: Vec<String> = Vec::new();
    for (position, block) in blocks.iter().enumerate() {
        if let Some(rows) = with_matrix(block, room) {
            out.extend(rows);
            continue;
        }
        match block {
            Block::Paragraph(prose) => out.extend(wrap(&plain(prose), INDENT, room)),
            Block::Formulas(formulas) => {
                let items = formulas.iter().map(|(label, formula)| labelled(label, formula));
                let items = items.collect_vec();
                let before = position.checked_sub(1).map(|at| &blocks[at]);
                let is_alone = !matches!(blocks.get(position + 1), Some(Block::Formulas(_)));
                let joined = items.join(GAP);
                match (before, out.last_mut()) {
                    (Some(Block::Paragraph(_)), Some(lead))
                        if is_alone && display_width(lead) + display_width(&joined) + 2 <= room =>
                    {
                        *lead += &format!("  {joined}");
                    }
                    (None, _) => out.extend(rows(&items, room)),
                    _ => out.extend(indented(rows(&items, room - INDENT), INDENT)),
                }
            }
            Block::Chain { label, start, links } => out.extend(chain(label, start, links, room)),
            Block::Cofactors { label, claim, identity } => {
                let hang = display_width(&label.to_string()) + 1;
                out.extend(wrap(&format!("{label} {}, since", claim.tied()), hang, room));
                let sum = wrap(&identity.tied(), INDENT, room.saturating_sub(hang));
                out.extend(indented(sum, hang));
            }
            Block::Values(values) => out.extend(indented(matrices(values, room - INDENT), INDENT)),
            Block::Section(heading, inner) => {
                out.extend(wrap(&plain(heading), 2 * INDENT, room));
                out.extend(lines(inner, room));
            }
        }
    }
    (indented(out, INDENT).map(|line| line.replace(TIE, " "))).collect()
}

/// Lays out a sentence or a formula that ends in `X = [A, B; C, D]` with one row a line, as text that
/// still reads as that block. If the rows are too wide, each entry gets a line.
fn with_matrix(block: &Block, room: usize) -> Option<Vec<String>> {
    let (lead, math, end) = match block {
        Block::Paragraph(Prose(pieces)) => match &pieces[..] {
            [lead @ .., Piece::Math(math)] => (lead, math, ""),
            [lead @ .., Piece::Math(math), Piece::Words(end)] if end == "." => (lead, math, "."),
            _ => return None,
        },
        Block::Formulas(all) if let [(None, math)] = &all[..] => (&[][..], math, ""),
        _ => return None,
    };
    let Math::Row(parts) = math else { return None };
    let [name @ Math::Name(_), Math::Sign("="), Math::Block(columns @ 2.., entries)] = &parts[..]
    else {
        return None;
    };
    (entries.len() > *columns).then_some(())?;
    let close = |at: usize| match at + 1 {
        count if count == entries.len() => format!("]{end}"),
        count => if count % columns == 0 { ";" } else { "," }.to_owned(),
    };
    let cells =
        entries.iter().enumerate().map(|(at, entry)| entry.tied() + &close(at)).collect_vec();
    let width =
        |column| cells[column..].iter().step_by(*columns).map(|cell| display_width(cell)).max();
    let widths = (0..*columns).filter_map(width).collect_vec();
    let needed = widths.iter().map(|width| width + 2).sum::<usize>();
    let (mut lines, mut head) = (Vec::new(), format!("{name} = ["));
    match plain(&Prose(lead.to_vec())) {
        lead if display_width(&lead) + display_width(&head) + needed <= room => head = lead + &head,
        lead if lead.is_empty() => {}
        lead => {
            lines = wrap(lead.trim_end(), INDENT, room);
            head = " ".repeat(INDENT) + &head;
        }
    }
    let margin = display_width(&head);
    let row = |row: &[String]| row.iter().zip(&widths).map(|(cell, &w)| padded(cell, w)).join("  ");
    let rows = match margin + needed <= room {
        true => cells.chunks(*columns).map(row).collect_vec(),
        false => (cells.iter().flat_map(|cell| wrap(cell, INDENT, room.saturating_sub(margin))))
            .collect(),
    };
    lines.extend(rows.iter().map(|row| padded(&std::mem::take(&mut head), margin) + row));
    Some(lines)
}

/// Renders prose as text. The spaces in a short formula or piece of code become ties, so that it stays on one line.
fn plain(prose: &Prose) -> String {
    let tied = |text: &str| match display_width(text) < NARROWEST {
        true => text.replace(' ', &TIE.to_string()),
        false => text.to_owned(),
    };
    let pieces = prose.0.iter().map(|piece| match piece {
        Piece::Words(words) => {
            let parts = words.split('`').enumerate();
            parts.map(|(at, part)| if at % 2 == 1 { tied(part) } else { part.to_owned() }).join("`")
        }
        Piece::Math(math) => tied(&math.tied()),
    });
    pieces.collect()
}

fn labelled(label: &Option<Label>, formula: &Math) -> String {
    label.iter().chain([formula]).map(Math::tied).join(" ")
}

fn indented(lines: impl IntoIterator<Item = String>, by: usize) -> impl Iterator<Item = String> {
    (lines.into_iter()).map(move |line| format!("{:by$}{line}", "").trim_end().to_owned())
}

/// Wraps text to `room` columns, before a sign where it can, and indents the later lines by `hang`.
fn wrap(text: &str, hang: usize, room: usize) -> Vec<String> {
    let room = room.max(NARROWEST);
    let hang = hang.min(room / 2);
    let (mut lines, mut line) = (Vec::new(), Vec::new());
    let (mut used, mut margin) = (0, 0);
    let mut finish = |words: &[&str], margin: usize| {
        lines.push(format!("{:margin$}{}", "", words.join(" ")));
    };
    for word in text.split(' ') {
        while !line.is_empty() && margin + used + display_width(word) > room {
            // A sign counts if it leaves at least `1 / share` of the words on the line.
            let last_of = |signs: &[&str], share: usize| match signs.contains(&word) {
                true => Some(line.len()),
                false => (line.iter().rposition(|word| signs.contains(word)))
                    .filter(|&at| share * at > line.len()),
            };
            let sign = last_of(&["and", "or", "->", "<->"], 2)
                .or_else(|| last_of(&["+", "-", "=", "<=", ">=", "<", ">"], 4));
            let rest = line.split_off(sign.unwrap_or(line.len()));
            finish(&line, std::mem::replace(&mut margin, hang));
            line = rest;
            used = line.iter().map(|word| display_width(word) + 1).sum();
        }
        used += display_width(word) + 1;
        line.push(word);
    }
    finish(&line, margin);
    lines
}

/// Lays items out in up to four columns, or one below the other if they are too wide.
fn rows(items: &[String], room: usize) -> Vec<String> {
    let widths = |columns: usize| {
        let width =
            |column| items.iter().skip(column).step_by(columns).map(|i| display_width(i)).max();
        (0..columns).filter_map(width).collect_vec()
    };
    let fits = |widths: &Vec<usize>| {
        widths.iter().map(|w| w + GAP.len()).sum::<usize>() <= room + GAP.len()
    };
    let Some(widths) = (2..=4).rev().map(widths).find(fits) else {
        return items.iter().flat_map(|item| wrap(item, 2 * INDENT, room)).collect();
    };
    let row = |row: &[String]| row.iter().zip(&widths).map(|(item, &w)| padded(item, w)).join(GAP);
    items.chunks(widths.len().max(1)).map(row).collect()
}

fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(display_width(text))))
}

/// One rewrite a line, with the equals signs in one column and the reasons in another.
fn chain(label: &Label, start: &Math, links: &[Link], room: usize) -> Vec<String> {
    let (label, head) = (&label.to_string(), format!("{label} {}", start.tied()));
    let links = &links
        .iter()
        .map(|link| (format!("{}{TIE}{}", link.sign, link.term.tied()), link.by.clone()))
        .collect_vec();
    let reason = |by: &Option<Label>| by.as_ref().map(|by| format!("by {by}"));
    let widest_reason = links.iter().flat_map(|(_, by)| reason(by)).map(|by| display_width(&by));
    let room = room.saturating_sub(widest_reason.max().unwrap_or(0) + GAP.len()).max(NARROWEST);
    let widest_link = links.iter().map(|(term, _)| display_width(term)).max().unwrap_or(0);
    let beside = display_width(&head) + 1;
    let fits_beside = beside + widest_link <= room || beside <= room / 5;
    let margin = if fits_beside { beside } else { display_width(label) + 1 };

    let mut lines: Vec<(String, Option<String>)> = Vec::new();
    if !fits_beside {
        lines.extend(wrap(&head, margin + INDENT, room).into_iter().map(|line| (line, None)));
    }
    for (term, by) in links {
        match lines.last_mut() {
            // The same term in another notation cites nothing, so it stays on the line.
            Some((last, _)) if by.is_none() && display_width(last) + display_width(term) < room => {
                *last += &format!(" {term}");
            }
            _ => {
                let wrapped = wrap(term, INDENT, room.saturating_sub(margin));
                for line in wrapped {
                    let lead = if lines.is_empty() { &head } else { "" };
                    lines.push((padded(lead, margin) + &line, None));
                }
                lines.last_mut().expect("a term has a line").1 = reason(by);
            }
        }
    }
    let column = lines.iter().filter(|(_, by)| by.is_some()).map(|(line, _)| display_width(line));
    let column = column.max().unwrap_or(0);
    let joined = lines.into_iter().map(|(line, by)| match by {
        Some(by) => format!("{}{GAP}{by}", padded(&line, column)),
        None => line,
    });
    joined.collect()
}

/// Values side by side, as many as fit.
fn matrices(values: &[(Option<Math>, Value)], room: usize) -> Vec<String> {
    let (mut done, mut band): (Vec<String>, Vec<String>) = (Vec::new(), Vec::new());
    let width = |lines: &[String]| lines.iter().map(|line| display_width(line)).max().unwrap_or(0);
    for (name, value) in values {
        let lead = name.as_ref().map(|name| format!("{name} = ")).unwrap_or_default();
        let own = match value {
            Value::Term(term) => wrap(&format!("{lead}{}", term.tied()), INDENT, room),
            Value::Matrix { columns, rows } => matrix(&lead, *columns, rows),
        };
        if !band.is_empty() && width(&band) + GAP.len() + width(&own) > room {
            let is_tall = band.len() > 1;
            done.extend(band.drain(..).chain(is_tall.then(String::new)));
        }
        let offset = if band.is_empty() { 0 } else { width(&band) + GAP.len() };
        band.resize(band.len().max(own.len()), String::new());
        for (line, part) in band.iter_mut().zip(own) {
            *line = padded(line, offset) + &part;
        }
    }
    done.extend(band);
    done
}

fn matrix(lead: &str, columns: usize, rows: &[Vec<Math>]) -> Vec<String> {
    let rows = rows.iter().map(|row| row.iter().map(Math::to_string).collect_vec()).collect_vec();
    if columns == 0 || rows.is_empty() {
        return vec![format!("{lead}[] ({} x {columns})", rows.len())];
    }
    let widths =
        (0..columns).map(|at| rows.iter().map(|row| display_width(&row[at])).max().unwrap_or(0));
    let widths = widths.collect_vec();
    let line = |(position, row): (usize, &Vec<String>)| {
        let entries = row.iter().zip(&widths).map(|(entry, &width)| format!("{entry:>width$}"));
        let lead = padded(if position == 0 { lead } else { "" }, display_width(lead));
        format!("{lead}[{}]", entries.format("  "))
    };
    rows.iter().enumerate().map(line).collect()
}
