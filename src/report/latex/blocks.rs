//! Lays a page out in the displays of `amsmath`, breaking what is too wide.

use itertools::Itertools;

use super::formula::{Piece, inline, is_label, joined, label, lines, pieces, text_width, width};
use super::letters::words;
use crate::print::Math;
use crate::report::page::{self, Block, Label, Link, Prose, Value};

/// The width of the text, in points, less a margin for errors of estimate.
const PAGE: f64 = 445.0;
const QUAD: f64 = 11.0;
/// The deepest nesting of proof parts, since LaTeX limits how deep lists may nest.
const DEEPEST: usize = 4;
/// The most rows in one display, since TeX holds a whole display in its memory.
const MOST_ROWS: usize = 200;

/// What is written around the mathematics: LaTeX's own commands, or the elements of a web page.
pub trait Markup {
    fn paragraph(&self, text: &Prose) -> String;
    /// Rows that are aligned at `&`, with the label of them all.
    fn display(&self, rows: Vec<String>, label: Option<&Label>) -> String;
    /// `inner` is laid out already. `depth` counts the sections around this one.
    fn section(&self, heading: &Prose, inner: &str, depth: usize) -> String;
    /// The argument of `array` for this many columns of numbers.
    fn columns(&self, count: usize) -> String;
}

pub fn blocks(all: &[Block], depth: usize, markup: &dyn Markup) -> String {
    let room = PAGE - QUAD * depth.min(DEEPEST) as f64;
    let alike = |a: &Block, b: &Block| matches!((a, b), (Block::Formulas(_), Block::Formulas(_)));
    let mut out = String::new();
    for group in all.chunk_by(alike) {
        out += &match &group[0] {
            Block::Paragraph(text) => markup.paragraph(text),
            Block::Formulas(_) => {
                let listed = group.iter().flat_map(|block| match block {
                    Block::Formulas(formulas) => &formulas[..],
                    _ => &[],
                });
                markup.display(formulas(&listed.collect_vec(), group.len() == 1, room), None)
            }
            Block::Chain { label, start, links } => {
                markup.display(chain(label, start, links, room), Some(label))
            }
            Block::Cofactors { label, claim, identity } => {
                let claim = lines(&pieces(claim), room - tag_width(label) - QUAD);
                let identity = lines(&pieces(identity), room - 3.0 * QUAD);
                markup.display(hanging(claim), Some(label))
                    + &markup.paragraph(&"since".into())
                    + &markup.display(hanging(identity), None)
            }
            Block::Values(all) => markup.display(values(all, room, markup), None),
            Block::Section(heading, inner) => {
                markup.section(heading, &blocks(inner, depth + 1, markup), depth)
            }
        };
    }
    out
}

/// The markup of a LaTeX document.
pub struct Document;

impl Markup for Document {
    fn paragraph(&self, text: &Prose) -> String {
        format!("{}\n", prose(text))
    }

    fn display(&self, mut rows: Vec<String>, own: Option<&Label>) -> String {
        if let Some((last, own)) = rows.last_mut().zip(own) {
            *last += &format!(r" \tag*{{{}}}", label(own));
        }
        let environment = |rows: &[String]| {
            format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", rows.join(" \\\\\n"))
        };
        rows.chunks(MOST_ROWS).map(environment).collect()
    }

    fn section(&self, heading: &Prose, inner: &str, depth: usize) -> String {
        let heading = prose(heading);
        match depth < DEEPEST {
            true => format!("\\begin{{proofpart}}{{{heading}}}\n{inner}\\end{{proofpart}}\n"),
            false => format!("\\par\\emph{{{heading}}}\n{inner}This ends the part.\\par\n"),
        }
    }

    fn columns(&self, count: usize) -> String {
        format!("@{{}}*{{{count}}}{{r}}@{{}}")
    }
}

fn prose(prose: &Prose) -> String {
    let typed = |(position, part): (usize, &str)| match position % 2 {
        0 => words(part),
        _ => format!(r"\texttt{{{}}}", words(part)),
    };
    let pieces = prose.0.iter().map(|piece| match piece {
        page::Piece::Words(text) => text.split('`').enumerate().map(typed).collect(),
        page::Piece::Math(math) if is_label(math) => label(math),
        page::Piece::Math(math) => inline(math),
    });
    pieces.collect()
}

/// The lines of one formula as rows, the later ones indented.
fn hanging(lines: Vec<String>) -> Vec<String> {
    let row = |(position, line)| format!("&{}{line}", if position == 0 { "" } else { r"\qquad " });
    lines.into_iter().enumerate().map(row).collect()
}

fn tag_width(own: &Label) -> f64 {
    text_width(&own.to_string()) + 2.0 * QUAD
}

fn formulas(all: &[&(Option<Label>, Math)], may_share_rows: bool, room: f64) -> Vec<String> {
    let cells = all.iter().map(|(own, formula)| {
        let lead = own.iter().map(|own| {
            Piece::new(
                format!(r"\text{{{}}}\quad", label(own)),
                text_width(&own.to_string()) + QUAD,
            )
        });
        lead.chain(pieces(formula)).collect_vec()
    });
    let cells = cells.collect_vec();
    let widest = cells.iter().map(|cell| width(cell)).fold(1.0, f64::max);
    let columns = if may_share_rows { (room / (widest + 2.0 * QUAD)) as usize } else { 1 };
    match columns.min(3) {
        0 | 1 => cells.iter().flat_map(|cell| hanging(lines(cell, room - 3.0 * QUAD))).collect(),
        columns => {
            let row = |row: &[Vec<Piece>]| {
                row.iter().map(|cell| format!("&{}", joined(cell))).join(" & ")
            };
            cells.chunks(columns).map(row).collect()
        }
    }
}

fn chain(own: &Label, start: &Math, links: &[Link], room: f64) -> Vec<String> {
    let reasons =
        links.iter().flat_map(|link| &link.by).map(|by| text_width(&by.to_string()) + 3.0 * QUAD);
    let room = (room - reasons.fold(0.0, f64::max) - tag_width(own)).max(room / 2.0);
    let start = pieces(start);
    let mut steps: Vec<(Vec<Piece>, Option<&Label>)> = Vec::new();
    for Link { sign, term, by } in links {
        let link = std::iter::once(Piece::sign(sign)).chain(pieces(term)).collect_vec();
        match steps.last_mut() {
            // The same term in another notation cites nothing, so it stays on the line.
            Some((last, _))
                if by.is_none() && width(&start) + width(last) + width(&link) <= room =>
            {
                last.extend(link)
            }
            _ => steps.push((link, by.as_ref())),
        }
    }
    let widest = steps.iter().map(|(step, _)| width(step)).fold(0.0, f64::max);
    let beside = width(&start) + widest <= room || width(&start) <= room / 5.0;
    let mut rows = if beside { Vec::new() } else { hanging(lines(&start, room - 3.0 * QUAD)) };
    let room = if beside { room - width(&start) } else { room };
    for (step, by) in steps {
        let room = if width(&step) <= room { room } else { room - 3.0 * QUAD };
        let mut own = hanging(lines(&step, room));
        if rows.is_empty() {
            own[0] = format!("{} {}", joined(&start), own[0]);
        }
        if let Some((last, by)) = own.last_mut().zip(by) {
            *last += &format!(r" && \text{{by {}}}", label(by));
        }
        rows.extend(own);
    }
    rows
}

/// Values side by side, as many as fit.
fn values(all: &[(Option<Math>, Value)], room: f64, markup: &dyn Markup) -> Vec<String> {
    let mut cells = Vec::new();
    for (name, value) in all {
        let mut cell = name.iter().flat_map(pieces).collect_vec();
        cell.extend(name.as_ref().map(|_| Piece::sign("=")));
        match value {
            Value::Term(term) => cell.extend(pieces(term)),
            Value::Matrix { columns, rows } => cell.push(matrix(*columns, rows, markup)),
        }
        cells.push(cell);
    }
    let (mut rows, mut used): (Vec<String>, f64) = (Vec::new(), 0.0);
    for cell in cells {
        used += width(&cell) + 3.0 * QUAD;
        match rows.last_mut() {
            Some(last) if used <= room => *last += &format!(r", \qquad {}", joined(&cell)),
            _ => {
                used = width(&cell);
                rows.extend(hanging(lines(&cell, room - 3.0 * QUAD)));
            }
        }
    }
    rows
}

fn matrix(columns: usize, rows: &[Vec<Math>], markup: &dyn Markup) -> Piece {
    if columns == 0 || rows.is_empty() {
        return Piece::new(format!(r"0_{{{} \times {columns}}}", rows.len()), 25.0);
    }
    let entries = rows.iter().map(|row| row.iter().map(pieces).collect_vec()).collect_vec();
    let widest = |column: usize| entries.iter().map(|row| width(&row[column])).fold(0.0, f64::max);
    let body =
        entries.iter().map(|row| row.iter().map(|entry| joined(entry)).join(" & ")).join(r" \\ ");
    let layout = markup.columns(columns);
    let latex = format!(r"\left(\begin{{array}}{{{layout}}} {body} \end{{array}}\right)");
    Piece::new(latex, (0..columns).map(|column| widest(column) + 10.0).sum::<f64>() + 12.0)
}
