//! Reads the `.ms` format: the variables, the characteristic, and the generators.
//!
//! Invariant: what is read takes memory in proportion to the text, except for
//! powers and brackets, which are counted against a limit.

mod advice;
mod foreign;
mod generators;

use rustc_hash::FxHashMap;

use super::{Coefficients, Error, Ideal, LOOP, Polynomial};
use crate::algebra::Letter;
use crate::completion::Domain;
use crate::syntax::{Fault, FileId, ReadError, Sources, Span};

const MAX_TEXT: usize = 1 << 29;
const MAX_DIGITS: usize = 100_000;

const EXAMPLE: &str = "a file has the variables, the characteristic and the generators, as in\n\
                       x,y\n0\nx*y*x - x*y,\ny*x^2*y - y";

/// An ideal, with what its author may not have meant.
pub struct Reading {
    pub ideal: Ideal,
    /// The first line that starts with a sign and continues a generator, as if a comma were missing.
    pub continued: Option<usize>,
}

pub fn ideal(name: &str, text: &str) -> Result<Reading, ReadError> {
    let mut sources = Sources::default();
    let file = sources.add(name, if text.len() > MAX_TEXT { "" } else { text });
    let mut reader = Reader {
        sources: &sources,
        file,
        text: sources.file_text(file),
        at: 0,
        end: 0,
        letters: FxHashMap::default(),
        domain: Domain::Rationals,
        spent: generators::Spent::default(),
        continued: None,
    };
    let ideal = match text.len() > MAX_TEXT {
        true => Err(Fault::new(
            reader.span(0),
            format!("the file is larger than {} MB", MAX_TEXT >> 20),
        )),
        false => reader.ideal().map_err(|fault| reader.foreign().unwrap_or(fault)),
    };
    let continued = reader.continued.map(|at| sources.position(reader.span(at)).0);
    Ok(Reading { ideal: ideal.map_err(|fault| ReadError::new(fault, &sources))?, continued })
}

/// The length of the name that `text` starts with, with its indices, as in `x(1)` or `a[1,2]`.
pub fn name_length(text: &str) -> usize {
    let continues = |c: char| {
        c.is_ascii_alphanumeric()
            || matches!(c, '_' | '\'' | '₀'..='₉' | '\u{300}'..='\u{36f}')
            || c.is_alphabetic()
    };
    if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return 0;
    }
    let mut length = text.find(|c| !continues(c)).unwrap_or(text.len());
    while let Some(index) = index_length(&text[length..]) {
        length += index;
    }
    length
}

fn index_length(text: &str) -> Option<usize> {
    let close = match text.bytes().next()? {
        b'(' => ')',
        b'[' => ']',
        _ => return None,
    };
    let end = 1 + text[1..].find(|c: char| !c.is_ascii_digit() && c != ',')?;
    let is_index = text[end..].starts_with(close) && !text[1..end].split(',').any(str::is_empty);
    is_index.then_some(end + 1)
}

struct Reader<'a> {
    sources: &'a Sources,
    file: FileId,
    text: &'a str,
    /// Where the next token starts.
    at: usize,
    /// Where the last token ended.
    end: usize,
    letters: FxHashMap<String, Letter>,
    domain: Domain,
    spent: generators::Spent,
    /// Where [`Reading::continued`] starts.
    continued: Option<usize>,
}

impl<'a> Reader<'a> {
    fn ideal(&mut self) -> Result<Ideal, Fault> {
        self.advance(0);
        let (start, blocks) = (self.at, self.variables()?);
        let names: Vec<Vec<_>> = (blocks.iter())
            .map(|block| block.iter().map(|&span| self.sources.name(span)).collect())
            .collect();
        let mut ideal = Ideal::new(names.concat(), Coefficients::Rationals).map_err(|error| {
            let named =
                |span: &Span| error == Error::RepeatedVariable(self.sources.name(*span).into());
            refusal(blocks.concat().into_iter().rfind(named).unwrap_or(self.span(start)), &error)
        })?;
        ideal.set_order(&names).map_err(|error| refusal(self.span(start), &error))?;
        self.domain = self.characteristic()?;
        self.letters = ideal.variables().map(str::to_owned).zip((0..).map(Letter)).collect();
        let mut generators = Vec::new();
        while self.at < self.text.len() {
            generators.push((Polynomial(self.generator()?), LOOP));
            if !self.eat(&[',']) && self.at < self.text.len() {
                return Err(self.after_term("`+`, `-`, `*` or `,`"));
            }
        }
        Ok(Ideal { generators, domain: self.domain, ..ideal })
    }

    /// The names in each block. A comma at the end of a line starts the next block.
    fn variables(&mut self) -> Result<Vec<Vec<Span>>, Fault> {
        let mut blocks = vec![Vec::new()];
        loop {
            let Some(name) = self.name() else {
                return Err(self.expected("the name of a variable").help(EXAMPLE));
            };
            blocks.last_mut().expect("there is a block").push(name);
            if !self.eat(&[',']) {
                if self.on_new_line() {
                    return Ok(blocks);
                }
                return Err(self.after_variable());
            } else if self.on_new_line() && self.rest().starts_with(|c: char| c.is_ascii_digit()) {
                return Ok(blocks);
            } else if self.on_new_line() {
                blocks.push(Vec::new());
            }
        }
    }

    fn characteristic(&mut self) -> Result<Domain, Fault> {
        let start = self.at;
        let help = "write 0 for the rationals, or a prime, alone on the line after the variables";
        if self.rest().trim_start_matches('(').starts_with("0,") {
            return Err(self.expected("the characteristic alone").help(advice::PARAMETERS));
        }
        let Some(digits) = self.digits()? else {
            let blocks = "for several lines of variables, end each but the last with a comma";
            return Err(self.expected("the characteristic").help(format!("{help};\n{blocks}")));
        };
        let span = self.span(start);
        if !self.on_new_line() {
            return Err(self.expected("the end of the line after the characteristic").help(help));
        }
        match digits.parse() {
            Ok(0) => Ok(Domain::Rationals),
            Ok(number) => {
                Coefficients::Modulo(number).domain().map_err(|error| refusal(span, &error))
            }
            Err(_) => Err(Fault::new(span, "the characteristic must be below 2^31").help(help)),
        }
    }

    fn digits(&mut self) -> Result<Option<&'a str>, Fault> {
        let (start, rest) = (self.at, self.rest());
        let length = rest.bytes().take_while(u8::is_ascii_digit).count();
        if length == 0 {
            return Ok(None);
        }
        self.advance(length);
        match length > MAX_DIGITS {
            true => Err(self.too_many_digits(start)),
            false => Ok(Some(&rest[..length])),
        }
    }

    fn name(&mut self) -> Option<Span> {
        let (start, length) = (self.at, name_length(self.rest()));
        (length > 0).then(|| {
            self.advance(length);
            self.span(start)
        })
    }

    fn eat(&mut self, any: &[char]) -> bool {
        let next = self.rest().chars().next().filter(|next| any.contains(next));
        next.map(|next| self.advance(next.len_utf8())).is_some()
    }

    fn eat_text(&mut self, token: &str) -> bool {
        self.rest().starts_with(token).then(|| self.advance(token.len())).is_some()
    }

    /// Skips a token of this length, and the white space and comments after it.
    fn advance(&mut self, length: usize) {
        self.end = self.at + length;
        let mut rest = self.text[self.end..].trim_ascii_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, rest)| rest.trim_ascii_start());
        }
        self.at = self.text.len() - rest.len();
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn on_new_line(&self) -> bool {
        self.rest().is_empty() || self.text[self.end..self.at].contains('\n')
    }

    /// From `start` to the end of the last token.
    fn span(&self, start: usize) -> Span {
        Span { file: self.file, start: start as u32, end: self.end as u32 }
    }

    fn expected(&self, what: &str) -> Fault {
        let Some(next) = self.rest().chars().next() else {
            let last = self.text[..self.end].char_indices().next_back();
            let span = self.span(last.map_or(0, |(at, _)| at));
            return Fault::new(span, format!("expected {what}, but the file ends"));
        };
        let end = (self.at + name_length(self.rest()).max(next.len_utf8())) as u32;
        let span = Span { end, ..self.span(self.at) };
        Fault::new(span, format!("expected {what}, found `{}`", self.sources.quote(span)))
    }

    fn too_many_digits(&self, start: usize) -> Fault {
        Fault::new(self.span(start), format!("a number has more than {MAX_DIGITS} digits"))
    }
}

fn refusal(span: Span, error: &Error) -> Fault {
    let fault = Fault::new(span, error.to_string());
    match miette::Diagnostic::help(error) {
        Some(help) => fault.help(help.to_string()),
        None => fault,
    }
}
