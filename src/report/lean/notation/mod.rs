//! Terms and binders in Lean's notation, with no needless parentheses.

mod formulas;

use itertools::Itertools;
use kernel::statement::{
    Block, Call, FunctionId, Involution, ObjectId, Renaming, Sort, Statement, Term, VariableId,
};
use num_rational::BigRational;
use num_traits::{One, Signed};

use super::definitions::{Body, Library, Mentioned, Parameters};
use super::names::{Identifiers, Symbols};
use super::prelude::{Feature, Features};
use super::syntax::{is_supported_term, rows, subtracted};

/// What the operators of a statement are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    Operators,
    /// The elements of one ring. There are no objects then.
    Rings,
}

impl Dialect {
    pub const ALL: [Self; 2] = [Self::Operators, Self::Rings];

    pub fn namespace(self) -> &'static str {
        ["Operators", "Rings"][self as usize]
    }

    /// The namespace of the prelude that has the notation.
    pub fn notation(self) -> &'static str {
        ["Notation", "InRing"][self as usize]
    }

    /// A name for the category or the ring.
    pub fn space(self, locals: &mut Identifiers) -> String {
        match self {
            Self::Operators => CATEGORY.to_owned(),
            Self::Rings => locals.fresh("R"),
        }
    }
}

pub const CATEGORY: &str = "𝒞";

/// The loosest form of a term that may stand at a place without parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum TermLevel {
    Sum,
    Product,
    Factor,
    Application,
    Atom,
}

fn bracketed<L: PartialOrd>((text, own): (String, L), level: L) -> String {
    if own < level { format!("({text})") } else { text }
}

/// The type classes for these features.
pub fn classes(features: &Features, dialect: Dialect, space: &str) -> Vec<String> {
    let category = match dialect {
        Dialect::Operators => space.to_owned(),
        Dialect::Rings => format!("(ring {space})"),
    };
    let is_class = |feature: &&Feature| match feature {
        Feature::Identities | Feature::Powers => dialect == Dialect::Operators,
        Feature::Chains | Feature::Rings => false,
        _ => true,
    };
    let mut names = features.iter().filter(is_class).map(|one| format!("{one:?}")).collect_vec();
    if features.contains(&Feature::DirectSums) {
        let involutions = Involution::ALL.map(Feature::from).into_iter();
        names.extend(
            involutions.filter(|one| features.contains(one)).map(|one| format!("{one:?}.OnSums")),
        );
    }
    names.iter().map(|name| format!("[{name} {category}]")).collect()
}

/// Where a text stands.
#[derive(Clone, Copy)]
pub struct Context<'p> {
    pub dialect: Dialect,
    /// The name of the category or the ring.
    pub space: &'p str,
    /// The local names, which hide definitions. `None` in a proof, which is not for reading.
    pub locals: Option<&'p Identifiers>,
}

pub struct Printer<'p, 'a> {
    pub statement: &'p Statement,
    pub symbols: &'p Symbols,
    dialect: Dialect,
    space: &'p str,
    locals: Option<&'p Identifiers>,
    library: &'p mut Library<'a>,
    /// What the text so far needs.
    pub features: Features,
    /// The name and the text of each local definition that the formula so far uses.
    lets: Vec<(String, String)>,
    /// Whether a factor or an exponent is written with its type. Under a minus sign, Lean would
    /// otherwise take the whole term for an integer.
    types_numerals: bool,
}

impl<'p, 'a> Printer<'p, 'a> {
    pub fn new(
        statement: &'p Statement,
        symbols: &'p Symbols,
        context: Context<'p>,
        library: &'p mut Library<'a>,
    ) -> Self {
        let (Context { dialect, space, locals }, features, lets) =
            (context, Features::new(), Vec::new());
        Self {
            statement,
            symbols,
            dialect,
            space,
            locals,
            library,
            features,
            lets,
            types_numerals: locals.is_none(),
        }
    }

    /// An object that may stand as an argument.
    pub fn object(&mut self, id: ObjectId) -> String {
        self.sum(&self.statement.summands(id))
    }

    pub fn sum(&mut self, summands: &[ObjectId]) -> String {
        let text = summands.iter().map(|id| &self.symbols.objects[id.0 as usize]).join(" ⊞ ");
        if summands.len() == 1 {
            return text;
        }
        self.features.extend([Feature::Identities, Feature::DirectSums]);
        format!("({text})")
    }

    pub fn sort(&mut self, sort: Sort) -> String {
        match self.dialect {
            Dialect::Operators => {
                let (source, target) = (self.object(sort.source), self.object(sort.target));
                format!("{}.Hom {source} {target}", self.space)
            }
            Dialect::Rings => self.space.to_owned(),
        }
    }

    /// `U V : 𝒞.Obj`, unless that binds nothing.
    fn objects(&self, objects: &[ObjectId]) -> Option<String> {
        let names = objects.iter().map(|id| &self.symbols.objects[id.0 as usize]).join(" ");
        (self.dialect == Dialect::Operators && !objects.is_empty())
            .then(|| format!("{names} : {}.Obj", self.space))
    }

    /// `A B : 𝒞.Hom U V` for each run of variables of one sort.
    fn variables(&mut self, variables: &[VariableId]) -> Vec<String> {
        let symbols = self.symbols;
        let sorts = variables.iter().map(|&id| (id, self.sort(self.statement.variable(id).sort)));
        let runs = sorts.chunk_by(|(_, sort)| sort.clone());
        let run = |(sort, ids): (String, &mut dyn Iterator<Item = (VariableId, String)>)| {
            format!("{} : {sort}", ids.map(|(id, _)| symbols.variable(id)).join(" "))
        };
        runs.into_iter().map(|(sort, mut ids)| run((sort, &mut ids))).collect()
    }

    pub fn function(&mut self, id: FunctionId) -> String {
        let function = self.statement.function(id);
        let sorts = function.arguments.iter().chain([&function.result]);
        let sorts = sorts.map(|&sort| self.sort(sort)).join(" → ");
        format!("{} : {sorts}", self.symbols.functions[id.0 as usize])
    }

    /// The binders of a declaration. Call it after printing the rest, which decides the type classes.
    pub fn head(&mut self, parameters: &Parameters) -> String {
        let mut explicit = parameters.functions.iter().map(|&id| self.function(id)).collect_vec();
        explicit.extend(self.variables(&parameters.variables));
        let (inferred, others) = parameters.split_objects(self.statement);
        let (space, brackets) =
            (self.space, if parameters.has_operators() { ["{", "}"] } else { ["(", ")"] });
        let [open, close] = brackets;
        let mut binders = vec![match self.dialect {
            Dialect::Operators => format!("{open}{space} : Category{close}"),
            Dialect::Rings => format!("{open}{space} : Type _{close} [Lean.Grind.Ring {space}]"),
        }];
        binders.extend(classes(&self.features, self.dialect, space));
        binders.extend(self.objects(&inferred).map(|objects| format!("{{{objects}}}")));
        binders.extend(
            self.objects(&others).into_iter().chain(explicit).map(|one| format!("({one})")),
        );
        binders.join(" ")
    }

    /// The text of a hypothesis, a conclusion or the body of a definition, after its local definitions.
    pub fn whole(&mut self, body: Body) -> String {
        let text = self.body(body);
        let lets = self.lets.drain(..).map(|(name, text)| format!("let {name} := {text};\n"));
        lets.chain([text]).collect()
    }

    fn body(&mut self, body: Body) -> String {
        match body {
            Body::Formula(formula) => self.formula(formula),
            Body::Term(term) => self.written_out(term, has_operand(term)).0,
        }
    }

    /// The name of a local definition, for a definition that has no parameters and is about `given` operators.
    fn local(&mut self, call: &Call, body: Body) -> Option<String> {
        let name = self.locals?.clone().fresh(&call.name);
        let text = self.body(body).replace('\n', " ");
        match self.lets.iter().find(|(own, _)| *own == name) {
            Some((_, own)) => (*own == text).then_some(name),
            None => {
                self.lets.push((name.clone(), text));
                Some(name)
            }
        }
    }

    /// The name of the definition that stands for a call, with its arguments.
    fn call(&mut self, call: &Call, body: Body) -> Option<String> {
        if call.arguments.is_empty() && body.is_local(self.statement) {
            return self.local(call, body);
        }
        let (name, arguments, features) =
            self.library.call(self.statement, call, body, self.dialect)?;
        self.features.extend(features);
        let mut words = vec![match self.locals.is_some_and(|locals| !locals.contains(&name)) {
            true => name,
            false => format!("{}.{name}", self.dialect.namespace()),
        }];
        words.extend(arguments.has_category.then(|| self.space.to_owned()));
        if self.dialect == Dialect::Operators {
            words.extend(arguments.objects.iter().map(|summands| self.sum(summands)));
        }
        words.extend(
            arguments.functions.iter().map(|id| self.symbols.functions[id.0 as usize].clone()),
        );
        words.extend(arguments.operators.iter().map(|term| self.argument(term)));
        Some(words.join(" "))
    }

    fn abbreviation(&mut self, term: &Term) -> Option<String> {
        // An argument that the definition drops might not be in scope.
        let is_inside = |argument: &Term| {
            let mut mentioned = Mentioned::default();
            mentioned.term(argument);
            argument.size() < term.size()
                && is_supported_term(self.statement, argument)
                && mentioned.variables.iter().all(|&id| term.mentions(id))
        };
        let mut uses = self.statement.abbreviations.iter();
        let (call, _) =
            uses.find(|(call, own)| own == term && call.arguments.iter().all(is_inside))?;
        self.call(call, Body::Term(term))
    }

    fn whole_term(&mut self, term: &Term) -> String {
        self.term(term, TermLevel::Sum, has_operand(term))
    }

    fn argument(&mut self, term: &Term) -> String {
        self.term(term, TermLevel::Atom, has_operand(term))
    }

    /// With `is_typed`, a numeral in a ring gets its type from the operands around it.
    fn term(&mut self, term: &Term, level: TermLevel, is_typed: bool) -> String {
        bracketed(self.bare_term(term, is_typed), level)
    }

    fn bare_term(&mut self, term: &Term, is_typed: bool) -> (String, TermLevel) {
        match self.abbreviation(term) {
            Some(name) if !name.contains(' ') => (name, TermLevel::Atom),
            Some(call) => (call, TermLevel::Application),
            None => self.written_out(term, is_typed),
        }
    }

    /// Prints with the type of each factor and exponent.
    fn with_types<T>(&mut self, print: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.types_numerals, true);
        let text = print(self);
        self.types_numerals = before;
        text
    }

    fn number(&self, value: &BigRational) -> String {
        if value.is_integer() && !self.types_numerals { value.to_string() } else { number(value) }
    }

    fn written_out(&mut self, term: &Term, is_typed: bool) -> (String, TermLevel) {
        use TermLevel::*;
        let is_ring = self.dialect == Dialect::Rings;
        match term {
            Term::Variable(id) => (self.symbols.variable(*id).to_owned(), Atom),
            Term::Zero(_) if is_ring && is_typed => ("0".to_owned(), Atom),
            Term::Zero(sort) => (format!("(0 : {})", self.sort(*sort)), Atom),
            Term::Identity(_) if is_ring && is_typed => ("1".to_owned(), Atom),
            Term::Identity(_) if is_ring => (format!("(1 : {})", self.space), Atom),
            Term::Identity(object) => {
                self.features.insert(Feature::Identities);
                (format!("𝟙 {}", self.object(*object)), Application)
            }
            Term::Apply(id, arguments) => {
                let arguments = arguments.iter().map(|one| self.argument(one)).join(" ");
                (format!("{} {arguments}", self.symbols.functions[id.0 as usize]), Application)
            }
            Term::Image(involution, inner) => {
                self.features.insert((*involution).into());
                (self.argument(inner) + mark(*involution), Atom)
            }
            Term::Scale(factor, inner) if factor.is_negative() => {
                let size = self.with_types(|this| this.multiple(&-factor, inner, is_typed));
                (format!("-{}", bracketed(size, Application)), Sum)
            }
            Term::Scale(factor, inner) => self.multiple(factor, inner, is_typed),
            Term::Sum(summands) => {
                let mut text = self.term(&summands[0], Sum, is_typed);
                for summand in &summands[1..] {
                    let (sign, summand) = match subtracted(summand) {
                        Some((factor, inner)) => ('-', self.multiple(&factor, inner, is_typed)),
                        None => ('+', self.bare_term(summand, is_typed)),
                    };
                    text += &format!(" {sign} {}", bracketed(summand, Product));
                }
                (text, Sum)
            }
            Term::Product(factors) => (
                factors.iter().map(|factor| self.term(factor, Factor, is_typed)).join(" * "),
                Product,
            ),
            Term::Power(base, 1) => self.bare_term(base, is_typed),
            Term::Power(base, exponent) => {
                self.features.insert(Feature::Powers);
                let exponent = self.number(&BigRational::from_integer((*exponent).into()));
                (format!("{} ^ {exponent}", self.term(base, Application, is_typed)), Factor)
            }
            Term::Block(block) => (self.block(block), Atom),
            _ => unreachable!("a statement with other terms is not exported"),
        }
    }

    /// A multiple by a number that is not negative.
    fn multiple(&mut self, factor: &BigRational, of: &Term, is_typed: bool) -> (String, TermLevel) {
        if factor.is_one() {
            return self.bare_term(of, is_typed);
        }
        self.features.extend((!factor.is_integer()).then_some(Feature::Rationals));
        let of = self.term(of, TermLevel::Factor, is_typed);
        (format!("{} • {of}", self.number(factor)), TermLevel::Product)
    }

    fn block(&mut self, block: &Block) -> String {
        self.features.extend([Feature::Identities, Feature::DirectSums]);
        let rows = rows(self.statement, block);
        let is_zero = |row: usize, column: usize| matches!(rows[row][column].term, Term::Zero(_));
        let mut entry = |row: usize, column: usize| {
            let piece = &rows[row][column];
            // The other entries of its row and of its column give the sort of a zero.
            let is_placed = !(0..rows.len()).all(|other| is_zero(other, column))
                && !(0..rows[row].len()).all(|other| is_zero(row, other));
            match &piece.parts[..] {
                _ if is_zero(row, column) && is_placed && piece.parts.is_empty() => "0".to_owned(),
                [] => self.whole_term(piece.term),
                parts => self.with_types(|this| this.argument(piece.term)) + "." + &parts.join("."),
            }
        };
        let width = rows[0].len();
        let mut text =
            (0..rows.len()).map(|row| (0..width).map(|column| entry(row, column)).join(", "));
        format!("⟦{}⟧", text.join("; "))
    }
}

/// Whether the arithmetic of a term has an operand that is no numeral.
fn has_operand(term: &Term) -> bool {
    match term {
        Term::Zero(_) | Term::Identity(_) => false,
        Term::Scale(..) | Term::Sum(_) | Term::Product(_) | Term::Power(..) => {
            term.parts().iter().any(has_operand)
        }
        _ => true,
    }
}

pub fn mark(involution: Involution) -> &'static str {
    match involution {
        Involution::Adjoint => "ᴴ",
        Involution::Transpose => "ᵀ",
        Involution::Conjugate => "ᶜ",
    }
}

/// A number that is not negative: a `Nat` if it is whole, and otherwise a `Rat`.
pub fn number(value: &BigRational) -> String {
    match value.is_integer() {
        true => format!("({value} : Nat)"),
        false => format!("({} / {} : Rat)", value.numer(), value.denom()),
    }
}
