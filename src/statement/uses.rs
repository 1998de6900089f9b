//! Takes in the prelude, the file itself, and each theory or file that a `use` names.

use itertools::Itertools;
use kernel::statement::Theory;

use super::document::Reader;
use super::files::THEORIES;
use super::scope::{BuiltIn, Meaning};
use super::{limits, spelling};
use crate::syntax::{self, Fault, Span, printable};

impl Reader<'_> {
    /// Reads the prelude and the file, and returns the start of the file.
    pub fn root(&mut self, name: &str, text: &str) -> Result<Span, Fault> {
        let fits = text.len() <= limits::FILE_SIZE;
        let file = self.sources.add(name, if fits { text } else { "" });
        let start = Span { file, start: 0, end: 0 };
        self.count_bytes(text.len(), start)?;
        let built_in =
            BuiltIn::all().map(|(name, which)| (name.to_owned(), Meaning::BuiltIn(which)));
        self.scope.prelude.extend(built_in);
        self.built_in(THEORIES[0])?;
        self.files.open.push(name.to_owned());
        self.items(file)?;
        Ok(start)
    }

    fn count_bytes(&mut self, bytes: usize, span: Span) -> Result<(), Fault> {
        self.files.bytes += bytes;
        if self.files.bytes > limits::FILE_SIZE {
            let message = format!(
                "a file may have at most {} bytes, with the files that it uses",
                limits::FILE_SIZE
            );
            return Err(Fault::new(span, message).help("split the file"));
        }
        Ok(())
    }

    /// Reads a built-in theory, once. The user's names are hidden meanwhile, so they cannot change it.
    fn built_in(&mut self, (name, text): (&'static str, &str)) -> Result<(), Fault> {
        if self.files.used_theories.contains(&name) {
            return Ok(());
        }
        self.files.used_theories.push(name);
        let file = self.sources.add_built_in(&format!("{name}.op"), text);
        let named = Theory::ALL.into_iter().find(|theory| theory.name() == name);
        self.state.theory = self.state.theory.max(named);
        let (outer, names) =
            (self.files.theory.replace(name), std::mem::take(&mut self.scope.names));
        self.items(file)?;
        let defined = std::mem::replace(&mut self.scope.names, names);
        self.scope.prelude.extend(defined);
        self.files.theory = outer;
        Ok(())
    }

    pub fn use_theory(&mut self, span: Span) -> Result<(), Fault> {
        let name = self.sources.name(span);
        if let Some(theory) = THEORIES.into_iter().find(|(known, _)| *known == name) {
            self.built_in(theory)?;
            return if self.state.theory == Some(Theory::RealMatrices) {
                self.forget_imaginary_unit(span)
            } else {
                Ok(())
            };
        }
        let help = match spelling::nearest(&name, THEORIES.map(|(known, _)| known)) {
            Some(known) => format!("did you mean `{known}`?"),
            None => format!(
                "there are `hilbert`, `matrices`, `real_matrices` and `abelian`; for a file write `use \"{name}.op\";`"
            ),
        };
        Err(Fault::new(span, format!("there is no built-in theory `{name}`")).help(help))
    }

    /// Real matrices take in the theory of complex ones, but not its `i`.
    fn forget_imaginary_unit(&mut self, span: Span) -> Result<(), Fault> {
        self.scope.is_real = true;
        let Some(Meaning::Definition(unit)) = self.scope.prelude.remove("i") else {
            return Ok(());
        };
        // An earlier item may have used it.
        match self.scope.used.contains(&unit) {
            true => Err(Fault::new(span, "the lines above use `i`, which is not real")
                .help("put what is real in a file of its own")),
            false => Ok(()),
        }
    }

    pub fn use_file(&mut self, span: Span) -> Result<(), Fault> {
        let quoted = self.sources.quote(span);
        let unreadable =
            |reason: &str| Fault::new(span, format!("cannot read {quoted}: {}", printable(reason)));
        let mut path = self.sources.text(span).chars();
        path.next();
        path.next_back();
        let from = self.files.open.last().map_or("", String::as_str);
        let (name, bytes) =
            self.files.loader.load(from, path.as_str()).map_err(|reason| unreadable(&reason))?;
        if let Some(at) = self.files.open.iter().position(|open| *open == name) {
            let cycle = self.files.open[at..]
                .iter()
                .chain([&name])
                .map(|name| printable(name))
                .join(" uses ");
            return Err(Fault::new(span, format!("`use` goes round in a cycle: {cycle}"))
                .help("move what they share into a file of its own"));
        }
        if !self.files.used.insert(name.clone()) {
            return Ok(());
        }
        if self.files.open.len() > limits::USE_DEPTH {
            return Err(Fault::new(
                span,
                format!("`use` goes more than {} files deep", limits::USE_DEPTH),
            ));
        }
        self.count_bytes(bytes.len(), span)?;
        let text = syntax::decode(&bytes).map_err(|error| unreadable(&error.to_string()))?;
        let file = self.sources.add(&name, &text);
        self.files.open.push(name);
        self.items(file)?;
        self.files.open.pop();
        Ok(())
    }
}
