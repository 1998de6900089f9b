//! Reads the `.ms` format: the variables, the characteristic, and the generators.
//!
//! Invariant: what is read takes memory in proportion to the text, except for
//! powers, which are counted against a limit.

use rustc_hash::FxHashMap;

use super::{Coefficients, Error, Ideal, LOOP, MAX_WORD, Polynomial};
use crate::algebra::{self, Coefficient, Letter, Word};
use crate::completion::Domain;
use crate::syntax::{Fault, FileId, ReadError, Sources, Span};

const MAX_TEXT: usize = 1 << 29;
const MAX_LETTERS: usize = 1 << 28;
const MAX_DIGITS: usize = 100_000;

const EXAMPLE: &str = "a file has the variables, the characteristic and the generators, as in\n\
                       x,y\n0\nx*y*x - x*y,\ny*x^2*y - y";

pub fn ideal(name: &str, text: &str) -> Result<Ideal, ReadError> {
    let mut sources = Sources::default();
    let file = sources.add(name, if text.len() > MAX_TEXT { "" } else { text });
    let mut reader = Reader {
        sources: &sources,
        file,
        text: sources.file_text(file),
        at: 0,
        end: 0,
        letters: 0,
    };
    let ideal = match text.len() > MAX_TEXT {
        true => Err(Fault::new(
            reader.span(0),
            format!("the file is larger than {} MB", MAX_TEXT >> 20),
        )),
        false => reader.ideal(),
    };
    ideal.map_err(|fault| ReadError::new(fault, &sources))
}

/// The length of the name that `text` starts with.
pub fn name_length(text: &str) -> usize {
    let continues = |c: char| {
        c.is_ascii_alphanumeric()
            || matches!(c, '_' | '\'' | '₀'..='₉' | '\u{300}'..='\u{36f}')
            || c.is_alphabetic()
    };
    match text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        true => text.find(|c| !continues(c)).unwrap_or(text.len()),
        false => 0,
    }
}

struct Reader<'a> {
    sources: &'a Sources,
    file: FileId,
    text: &'a str,
    /// Where the next token starts.
    at: usize,
    /// Where the last token ended.
    end: usize,
    letters: usize,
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
        ideal.domain = self.characteristic()?;
        let letters = ideal.variables().zip((0..).map(Letter)).collect();
        let mut generators = Vec::new();
        while self.at < self.text.len() {
            generators.push((self.polynomial(&letters, ideal.domain)?, LOOP));
            if !self.eat(&[',']) && self.at < self.text.len() {
                return Err(self.after_term());
            }
        }
        Ok(Ideal { generators, ..ideal })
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
                return Err(self.expected("`,` or the end of the line").help(EXAMPLE));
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

    fn polynomial(
        &mut self,
        letters: &FxHashMap<&str, Letter>,
        domain: Domain,
    ) -> Result<Polynomial, Fault> {
        let mut terms = Vec::new();
        loop {
            let (start, mut negative) = (self.at, false);
            loop {
                if self.eat(&['-', '−', '–']) {
                    negative = !negative;
                } else if !self.eat(&['+']) {
                    break;
                }
            }
            if self.at == start && !terms.is_empty() {
                return Ok(Polynomial(algebra::Polynomial::from_terms(terms)));
            }
            let (word, coefficient) = self.term(letters)?;
            if !domain.contains(&coefficient) {
                let fault =
                    Fault::new(self.span(start), "the characteristic divides this denominator");
                return Err(fault.help("multiply the generator by its denominators"));
            }
            terms.push((word, if negative { -&coefficient } else { coefficient }));
        }
    }

    fn term(&mut self, letters: &FxHashMap<&str, Letter>) -> Result<(Word, Coefficient), Fault> {
        let (start, mut word, mut coefficient) = (self.at, Word::new(), Coefficient::ONE);
        loop {
            if let Some(number) = self.number()? {
                coefficient = &coefficient * &number;
            } else if let Some(name) = self.name() {
                let letter = letters.get(&*self.sources.name(name));
                let letter = *letter.ok_or_else(|| self.unknown(name, letters))?;
                let exponent = self.exponent()?;
                self.letters += exponent.min(MAX_WORD);
                if exponent > MAX_WORD - word.len() {
                    return Err(refusal(self.span(start), &Error::LongWord)
                        .help("name a part of it with a new variable"));
                } else if self.letters > MAX_LETTERS {
                    let message = format!("the generators have more than {MAX_LETTERS} letters");
                    return Err(Fault::new(self.span(start), message));
                }
                word.resize(word.len() + exponent, letter);
            } else {
                return Err(self.expected("a number or a variable").help(
                    match self.rest().chars().next() {
                        Some('(') => "multiply the brackets out, as in `x*y + x*z`",
                        _ => "a generator is a sum of terms such as `-3/2*x*y^2`",
                    },
                ));
            }
            while self.eat(&['/']) {
                let divisor = self.number()?;
                let divisor = divisor.ok_or_else(|| self.expected("an integer").help(INVERSES))?;
                if divisor.is_zero() {
                    return Err(Fault::new(self.span(start), "this divides by zero"));
                }
                coefficient = &coefficient / &divisor;
                self.check_size(&coefficient, start)?;
            }
            self.check_size(&coefficient, start)?;
            if !self.eat(&['*', '·', '⋅', '×']) {
                return Ok((word, coefficient));
            }
        }
    }

    fn check_size(&self, coefficient: &Coefficient, start: usize) -> Result<(), Fault> {
        match coefficient.bits() > 7 * MAX_DIGITS {
            true => Err(self.too_many_digits(start)),
            false => Ok(()),
        }
    }

    fn exponent(&mut self) -> Result<usize, Fault> {
        if self.rest().starts_with("**") {
            self.advance(2);
        } else if !self.eat(&['^']) {
            return Ok(1);
        }
        let digits = self.digits()?;
        let digits = digits.ok_or_else(|| self.expected("an exponent such as 2").help(INVERSES))?;
        Ok(digits.parse().unwrap_or(usize::MAX))
    }

    fn number(&mut self) -> Result<Option<Coefficient>, Fault> {
        Ok(self.digits()?.and_then(|digits| digits.parse().ok()))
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

    fn after_term(&self) -> Fault {
        self.expected("`+`, `-`, `*` or `,`").help(match self.rest().chars().next() {
            Some('=') => "write the equation `p = q` as the generator `p - q`",
            Some('.') => "write a decimal as a fraction, such as `3/2`",
            Some('^') => "only a variable takes an exponent, and only one",
            Some('(') => "multiply the brackets out, as in `x*y + x*z`",
            Some(c) if c.is_alphanumeric() && self.on_new_line() => {
                "end each generator but the last with a comma"
            }
            Some('²' | '³' | '⁴'..='⁹') => "write a power as `x^2`",
            Some(c) if c.is_alphanumeric() => "write `*` between factors, as in `2*x*y`",
            _ => "separate the generators with commas, and write nothing after the last",
        })
    }

    fn unknown(&self, span: Span, letters: &FxHashMap<&str, Letter>) -> Fault {
        let name = self.sources.quote(span);
        let is_product = name.split_inclusive(|_| true).all(|letter| letters.contains_key(letter));
        let help = match is_product {
            true => format!("write the product as `{}`", itertools::join(name.chars(), "*")),
            false => "list it among the variables on the first line".to_owned(),
        };
        Fault::new(span, format!("`{name}` is not a variable")).help(help)
    }

    fn too_many_digits(&self, start: usize) -> Fault {
        Fault::new(self.span(start), format!("a number has more than {MAX_DIGITS} digits"))
    }
}

const INVERSES: &str =
    "for an inverse of `x`, add a variable `X` and the generators `x*X - 1, X*x - 1`";

fn refusal(span: Span, error: &Error) -> Fault {
    let fault = Fault::new(span, error.to_string());
    match miette::Diagnostic::help(error) {
        Some(help) => fault.help(help.to_string()),
        None => fault,
    }
}
