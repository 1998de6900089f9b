//! Says what each name stands for, and with that what is a term, a formula, a call or a product.
//!
//! Invariant: a resolved expression is at most [`limits::NESTING`] levels deep.

use kernel::statement::Involution;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;
use rustc_hash::{FxHashMap, FxHashSet};

use super::guess::looks_scalar;
use super::scope::{
    Annotation, Body, Connective, Declaration, FormulaExpr, FormulaKind, Meaning, ObjectExpr,
    Scope, TermExpr, TermKind,
};
use super::unbound::Unbound;
use super::{limits, spelling};
use crate::syntax::tree::{
    Binding, Comparison, Factor, Kind, Mark, Node, NodeId, Quantifier, Range, Sort, Tree,
};
use crate::syntax::{Fault, ITEM_WORDS, RESERVED_WORDS, Sources, Span, foreign};

/// Resolves the expressions of one item.
pub struct Resolver<'a> {
    pub(super) sources: &'a Sources,
    pub(super) tree: &'a Tree,
    pub(super) scope: &'a mut Scope,
    /// For each name, the indices of the local variables with that name, innermost last.
    locals: FxHashMap<String, Vec<usize>>,
    local_count: usize,
    /// The name that the item defines.
    defining: Option<Span>,
    pub(super) unbound: Unbound,
}

impl<'a> Resolver<'a> {
    pub fn new(sources: &'a Sources, tree: &'a Tree, scope: &'a mut Scope) -> Self {
        Self {
            sources,
            tree,
            scope,
            locals: FxHashMap::default(),
            local_count: 0,
            defining: None,
            unbound: Unbound::default(),
        }
    }

    pub fn definition(
        &mut self,
        name: Span,
        parameters: &[Span],
        chosen: Option<&Binding>,
        body: NodeId,
    ) -> Result<Body, Fault> {
        self.defining = Some(name);
        let parameters: Vec<_> =
            parameters.iter().map(|&name| Binding { name, range: Range::Open }).collect();
        let parameters = self.declarations(&parameters)?;
        self.bind(&parameters);
        Ok(match chosen {
            Some(binding) => {
                let (mut declarations, formula) =
                    self.bound(std::slice::from_ref(binding), body, 0)?;
                Body::Chosen(declarations.remove(0), formula)
            }
            None if self.is_formula(body) => Body::Formula(self.formula(body, 0)?),
            None => Body::Term(self.term(body, 0)?),
        })
    }

    pub fn declarations(&mut self, bindings: &[Binding]) -> Result<Vec<Declaration>, Fault> {
        let mut seen = FxHashSet::default();
        let mut declarations = Vec::with_capacity(bindings.len());
        // A sort covers the names before it that have none.
        let (mut sort, mut is_open) = (Annotation::OPEN, true);
        for binding in bindings.iter().rev() {
            let name = self.new_name(binding.name)?;
            if !seen.insert(self.sources.name(binding.name)) {
                return Err(Fault::new(binding.name, format!("`{name}` is in this list twice"))
                    .help("give each its own name"));
            }
            let own = match &binding.range {
                Range::Open if is_open && !self.sources.is_built_in(binding.name.file) => {
                    self.guessed(&name)
                }
                Range::Open => sort.clone(),
                Range::Sort(written) => {
                    (sort, is_open) = (self.annotation(written)?, false);
                    sort.clone()
                }
                Range::Scalar(word) => Annotation::Square(ObjectExpr::Unit(Some(*word))),
                Range::Natural => Annotation::Square(ObjectExpr::Unit(Some(binding.name))),
            };
            let is_natural = matches!(binding.range, Range::Natural);
            declarations.push(Declaration { name, span: binding.name, sort: own, is_natural });
        }
        declarations.reverse();
        Ok(declarations)
    }

    /// The sort of a name that is declared without one: open, unless a guess says otherwise.
    fn guessed(&mut self, name: &String) -> Annotation {
        let Scope { guess, may_be_scalars, .. } = self.scope;
        may_be_scalars.extend(looks_scalar(name).then(|| name.clone()));
        if guess.scalars.contains(name) {
            Annotation::Square(ObjectExpr::Unit(None))
        } else if guess.vectors.contains(name) {
            Annotation::Arrow(ObjectExpr::Unit(None), ObjectExpr::Open)
        } else {
            Annotation::OPEN
        }
    }

    /// The name at `span`, unless it is `I` or `_`, which cannot be declared.
    pub fn new_name(&self, span: Span) -> Result<String, Fault> {
        match &*self.sources.name(span) {
            "I" => Err(Fault::new(span, "`I` is the identity").help("choose another name")),
            "_" => Err(Fault::new(span, "`_` stands only for an object that is to be inferred")
                .help("choose a name")),
            name => Ok(name.to_owned()),
        }
    }

    pub fn annotation(&mut self, sort: &Sort) -> Result<Annotation, Fault> {
        let source = self.object(&sort.source)?;
        Ok(match &sort.target {
            Some(target) => Annotation::Arrow(source, self.object(target)?),
            None => Annotation::Square(source),
        })
    }

    /// The object with these summands.
    pub(super) fn object(&mut self, summands: &[Span]) -> Result<ObjectExpr, Fault> {
        limits::check_summands(summands.len(), summands[0].to(summands[summands.len() - 1]))?;
        let summand = |&span: &Span| match &*self.sources.name(span) {
            "_" => Ok(ObjectExpr::Open),
            name if name == "1" || self.scope.guess.unit.as_deref() == Some(name) => {
                Ok(ObjectExpr::Unit(Some(span)))
            }
            number if number.starts_with(|c: char| c.is_ascii_digit()) => {
                let help =
                    format!("{}; a fixed size is a direct sum such as `1 + 1`", foreign::SIZES);
                Err(Fault::new(span, "the only number that is an object is `1`").help(help))
            }
            name => Ok(ObjectExpr::Named(self.scope.object(name), span)),
        };
        let mut all = summands.iter().map(summand).collect::<Result<Vec<_>, _>>()?;
        Ok(if all.len() == 1 {
            all.remove(0)
        } else {
            ObjectExpr::Sum(all, summands[0].to(summands[summands.len() - 1]))
        })
    }

    fn bind(&mut self, declarations: &[Declaration]) {
        for declaration in declarations {
            self.locals.entry(declaration.name.clone()).or_default().push(self.local_count);
            self.local_count += 1;
        }
    }

    /// Resolves the variables of a binder, and then `body` with them in scope.
    pub fn bound(
        &mut self,
        bindings: &[Binding],
        body: NodeId,
        depth: usize,
    ) -> Result<(Vec<Declaration>, FormulaExpr), Fault> {
        self.below(bindings, |this| this.formula(body, depth + 1))
    }

    /// Resolves the variables of a binder, and then runs `resolve` with them in scope.
    pub(super) fn below<T>(
        &mut self,
        bindings: &[Binding],
        resolve: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<(Vec<Declaration>, T), Fault> {
        let declarations = self.declarations(bindings)?;
        self.bind(&declarations);
        let body = resolve(self)?;
        for declaration in &declarations {
            self.locals.get_mut(&declaration.name).and_then(Vec::pop);
        }
        self.local_count -= declarations.len();
        Ok((declarations, body))
    }

    pub(super) fn lookup(&self, span: Span) -> Option<Meaning> {
        let name = self.sources.name(span);
        let local = self.locals.get(&*name).and_then(|locals| locals.last());
        local.map(|&index| Meaning::Local(index)).or_else(|| self.scope.meaning(&name))
    }

    /// Resolves a whole item, so that one error can list all the names that nothing binds.
    pub fn whole<T>(
        &mut self,
        resolve: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let resolved = resolve(self);
        self.unbound.fault().map_or(resolved, Err)
    }

    /// Resolves a formula, and closes it with a `forall` over its unbound one-letter names. Also
    /// returns those names, and the warnings about them.
    pub fn closed(&mut self, id: NodeId) -> Result<(FormulaExpr, Vec<String>, Vec<Fault>), Fault> {
        let first_reading = self.formula(id, 0);
        // A name that a quantifier binds elsewhere is more likely used outside its scope by mistake.
        let mut implicit = self.unbound.implicit();
        implicit.retain(|binding| !self.locals.contains_key(&*self.sources.name(binding.name)));
        if implicit.is_empty() {
            return Ok((self.whole(|_| first_reading)?, Vec::new(), Vec::new()));
        }
        let doubts = std::mem::take(&mut self.unbound).flattened_powers().collect();
        self.locals.clear();
        self.local_count = 0;
        let (declarations, body) = self.whole(|this| this.bound(&implicit, id, 0))?;
        let names = declarations.iter().map(|one| one.name.clone()).collect();
        let span = body.span;
        let kind = FormulaKind::Quantified(Quantifier::Forall, declarations, Box::new(body));
        Ok((FormulaExpr { span, kind }, names, doubts))
    }

    /// The term of `expand(TERM)`, unless the file gives that word a meaning of its own.
    pub fn expansion(&self, id: NodeId) -> Option<NodeId> {
        match self.as_call(self.tree.node(id))? {
            (name, &[term]) if self.sources.text(name) == "expand" => {
                self.lookup(name).is_none().then_some(term)
            }
            _ => None,
        }
    }

    /// Looks a name up. An unbound one is recorded for [`Self::whole`] to report, and gets a
    /// placeholder meaning so that resolving can go on.
    pub fn meaning(&mut self, span: Span) -> Result<Meaning, Fault> {
        if let Some(meaning) = self.lookup(span) {
            return Ok(meaning);
        }
        let name = self.sources.name(span);
        if (self.defining).is_some_and(|defining| self.sources.name(defining) == name) {
            return Err(Fault::new(span, format!("`{name}` is used in its own definition"))
                .help("a definition cannot be recursive"));
        }
        let is_applied = self.sources.file_text(span.file)[span.end as usize..].starts_with('(');
        self.unbound.note((&name, span), is_applied, || {
            let locals = self.locals.iter().filter(|(_, locals)| !locals.is_empty());
            let known = (locals.map(|(name, _)| name))
                .chain(self.scope.names.keys())
                .chain(self.scope.prelude.keys());
            let known = known.map(String::as_str).chain(["I"]).collect();
            let slip = spelling::slip(&name, &known, is_applied, self.scope.is_object(&name));
            let is_real = name == "i" && self.scope.is_real;
            let slip = slip.or_else(|| {
                is_real.then(|| {
                    "the imaginary unit needs `use matrices;` in place of `use real_matrices;`"
                        .to_owned()
                })
            });
            let words = known.into_iter().chain(RESERVED_WORDS).chain(ITEM_WORDS);
            (slip, spelling::nearest(&name, words).map(str::to_owned))
        });
        Ok(Meaning::Local(0))
    }

    /// The node without the parentheses around it.
    pub(super) fn bare(&self, id: NodeId) -> &'a Node {
        let mut node = self.tree.node(id);
        while let Kind::Group(inside) = &node.kind
            && let [only] = inside[..]
        {
            node = self.tree.node(only);
        }
        node
    }

    /// The factor's name, if it is a plain name with no postfix marks.
    fn plain_name(&self, factor: &Factor) -> Option<Span> {
        let node = self.tree.node(factor.atom);
        (matches!(node.kind, Kind::Name) && factor.marks.is_empty()).then_some(node.span)
    }

    /// The factor read as an argument list, if it is in parentheses and no product sign precedes it.
    fn argument_list(&self, factor: &Factor) -> Option<&'a [NodeId]> {
        match &self.tree.node(factor.atom).kind {
            Kind::Group(arguments) if !factor.after_sign => Some(arguments),
            _ => None,
        }
    }

    /// The name and the arguments, if the node has the form `name` or `name(t, ...)`.
    fn as_call(&self, node: &Node) -> Option<(Span, &'a [NodeId])> {
        match &node.kind {
            Kind::Name => Some((node.span, &[])),
            Kind::Product(factors) => match &factors[..] {
                [head, list] if list.marks.is_empty() => {
                    self.plain_name(head).zip(self.argument_list(list))
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn is_formula(&self, id: NodeId) -> bool {
        let node = self.bare(id);
        match node.kind {
            Kind::Name | Kind::Product(_) => {
                let meaning = self.as_call(node).and_then(|(name, _)| self.lookup(name));
                meaning.is_some_and(|meaning| self.scope.is_predicate(meaning))
            }
            Kind::Indexed(..)
            | Kind::Number(..)
            | Kind::Group(_)
            | Kind::Negative(_)
            | Kind::Brackets(_)
            | Kind::Quotient(..)
            | Kind::Sum(_) => false,
            _ => true,
        }
    }

    pub fn formula(&mut self, id: NodeId, depth: usize) -> Result<FormulaExpr, Fault> {
        let node = self.bare(id);
        let span = node.span;
        if depth > limits::NESTING {
            return Err(limits::too_deep(span));
        }
        let kind = match &node.kind {
            Kind::Compared(first, rest) => {
                let sides: Vec<_> =
                    std::iter::once(*first).chain(rest.iter().map(|link| link.1)).collect();
                FormulaKind::Compared(
                    self.terms(&sides, depth)?,
                    rest.iter().map(|link| link.0).collect(),
                )
            }
            &Kind::Unequal(left, right) => {
                let kind = FormulaKind::Compared(
                    self.terms(&[left, right], depth + 1)?,
                    vec![Comparison::Equal],
                );
                FormulaKind::Connected(Connective::Not, vec![FormulaExpr { span, kind }])
            }
            &Kind::Not(inner) => self.connected(Connective::Not, &[inner], depth)?,
            Kind::And(parts) => self.connected(Connective::And, parts, depth)?,
            Kind::Or(parts) => self.connected(Connective::Or, parts, depth)?,
            &Kind::Implies(premise, conclusion) => {
                self.connected(Connective::Implies, &[premise, conclusion], depth)?
            }
            Kind::Equivalent(parts) => self.connected(Connective::Equivalent, parts, depth)?,
            Kind::Quantified(quantifier, bindings, body) => {
                let (declarations, body) = self.bound(bindings, *body, depth)?;
                FormulaKind::Quantified(*quantifier, declarations, Box::new(body))
            }
            _ => self.predicate(id, depth)?,
        };
        Ok(FormulaExpr { span, kind })
    }

    fn connected(
        &mut self,
        connective: Connective,
        ids: &[NodeId],
        depth: usize,
    ) -> Result<FormulaKind, Fault> {
        let mut parts = Vec::with_capacity(ids.len());
        for &id in ids {
            parts.push(self.formula(id, depth + 1)?);
        }
        Ok(FormulaKind::Connected(connective, parts))
    }

    fn predicate(&mut self, id: NodeId, depth: usize) -> Result<FormulaKind, Fault> {
        let node = self.bare(id);
        if let Some((name, arguments)) = self.as_call(node)
            && let Some(meaning @ Meaning::Definition(definition)) = self.lookup(name)
            && self.scope.is_predicate(meaning)
        {
            return Ok(FormulaKind::Call(
                definition,
                self.arguments(name, meaning, arguments, depth)?,
            ));
        }
        // Resolve it as a term first: a fault inside, such as a misspelt predicate, is more telling.
        self.term(id, depth)?;
        let text = self.sources.quote(node.span);
        Err(Fault::new(node.span, format!("`{text}` is a term, but a formula must stand here"))
            .help(format!("write an equation, such as `{text} = 0`")))
    }

    fn arguments(
        &mut self,
        name: Span,
        meaning: Meaning,
        arguments: &[NodeId],
        depth: usize,
    ) -> Result<Vec<TermExpr>, Fault> {
        let arity = self.scope.arity(meaning);
        if arguments.len() != arity {
            return Err(self.wrong_arity(name, arity, arguments.len()));
        }
        self.terms(arguments, depth)
    }

    #[cold]
    pub(super) fn wrong_arity(&self, span: Span, arity: usize, given: usize) -> Fault {
        let name = self.sources.text(span);
        let plural = if arity == 1 { "" } else { "s" };
        let letters = ["A", "B", "C", "D", "…"];
        let call = match arity {
            0 => name.to_owned(),
            _ => format!("{name}({})", letters[..arity.min(letters.len())].join(", ")),
        };
        Fault::new(span, format!("`{name}` takes {arity} argument{plural}, but has {given} here"))
            .help(format!("write `{call}`"))
    }

    /// Resolves the direct subterms of an expression that is at `depth`.
    pub fn terms(&mut self, ids: &[NodeId], depth: usize) -> Result<Vec<TermExpr>, Fault> {
        let mut terms = Vec::with_capacity(ids.len());
        for &id in ids {
            terms.push(self.term(id, depth + 1)?);
        }
        Ok(terms)
    }

    pub fn term(&mut self, id: NodeId, depth: usize) -> Result<TermExpr, Fault> {
        let span = self.tree.node(id).span;
        if depth > limits::NESTING {
            return Err(limits::too_deep(span));
        }
        let node = self.bare(id);
        let kind = match &node.kind {
            Kind::Name if self.sources.text(node.span) == "I" => {
                TermKind::Identity(ObjectExpr::Open)
            }
            Kind::Name => self.named(node.span, &[], depth)?,
            Kind::Indexed(name, object) if self.sources.text(*name) == "I" => {
                TermKind::Identity(self.object(object)?)
            }
            Kind::Brackets(rows) => self.block(rows, node.span, depth)?,
            &Kind::Quotient(dividend, divisor) => self.quotient(dividend, divisor, depth)?,
            &Kind::Number(numerator, denominator) => self.number(numerator, denominator)?,
            Kind::Product(factors) => self.product(factors, depth)?,
            &Kind::Negative(inner) => TermKind::Negative(Box::new(self.term(inner, depth + 1)?)),
            Kind::Sum(summands) => TermKind::Sum(self.terms(summands, depth)?),
            _ => return Err(self.not_a_term(node)),
        };
        Ok(TermExpr { span, kind })
    }

    #[cold]
    fn not_a_term(&self, node: &Node) -> Fault {
        match node.kind {
            Kind::Indexed(..) => {
                Fault::new(node.span, "only the identity takes an object in brackets")
                    .help("write `I[U]`, or an index as `A_1`")
            }
            Kind::Group(_) => Fault::new(
                node.span,
                "a list stands only after the name of a definition or a function",
            )
            .help("write a product as `A B`, and join formulas with `and`"),
            _ => self.formula_as_term(node.span),
        }
    }

    #[cold]
    fn formula_as_term(&self, span: Span) -> Fault {
        Fault::new(
            span,
            format!("`{}` is a formula, but a term must stand here", self.sources.quote(span)),
        )
        .help("join formulas with `and`, `or`, `->` or `<->`, and end each item with `;`")
    }

    fn named(&mut self, name: Span, arguments: &[NodeId], depth: usize) -> Result<TermKind, Fault> {
        let meaning = self.meaning(name)?;
        if let Meaning::BuiltIn(which) = meaning {
            return self.built_in(which, name, arguments, depth);
        }
        if self.scope.is_predicate(meaning) {
            return Err(self.formula_as_term(name));
        }
        if let (Meaning::Definition(id), []) = (meaning, arguments) {
            self.scope.used.insert(id);
        }
        let arguments = self.arguments(name, meaning, arguments, depth)?;
        Ok(applied(meaning, arguments))
    }

    fn number(&self, numerator: Span, denominator: Option<Span>) -> Result<TermKind, Fault> {
        let integer = |span: Span| {
            let digits =
                Some(self.sources.text(span)).filter(|digits| digits.len() <= limits::DIGITS);
            digits
                .and_then(|digits| digits.parse::<BigInt>().ok())
                .ok_or_else(|| limits::too_many_digits(span))
        };
        let value = match denominator {
            None => BigRational::from_integer(integer(numerator)?),
            Some(span) if integer(span)?.is_zero() => {
                return Err(Fault::new(numerator.to(span), "this divides by zero"));
            }
            Some(span) => BigRational::new(integer(numerator)?, integer(span)?),
        };
        Ok(TermKind::Number { value: Box::new(value), is_fraction: denominator.is_some() })
    }

    fn product(&mut self, mut written: &[Factor], depth: usize) -> Result<TermKind, Fault> {
        let mut factors = Vec::with_capacity(written.len());
        while let [first, rest @ ..] = written {
            // The name of a function takes the next factor as its arguments, and with it that factor's marks.
            let name = self.plain_name(first).filter(|&name| {
                self.lookup(name).is_some_and(|meaning| self.scope.arity(meaning) > 0)
            });
            let call = name.zip(rest.first().and_then(|next| self.argument_list(next)));
            let (own, others) = written.split_at(if call.is_some() { 2 } else { 1 });
            let last = &own[own.len() - 1];
            let is_alone = factors.is_empty() && others.is_empty();
            let depth = depth + usize::from(!is_alone) + last.marks.len();
            let mut factor = match call {
                Some((name, arguments)) => {
                    let span = name.to(self.tree.node(last.atom).span);
                    TermExpr { span, kind: self.named(name, arguments, depth)? }
                }
                None => self.term(first.atom, depth)?,
            };
            for &(mark, span) in &last.marks {
                factor = self.marked(factor, (mark, span), depth)?;
            }
            if is_alone {
                return Ok(factor.kind);
            }
            factors.push(factor);
            written = others;
        }
        Ok(TermKind::Product(factors))
    }

    fn marked(
        &mut self,
        operand: TermExpr,
        (mark, at): (Mark, Span),
        depth: usize,
    ) -> Result<TermExpr, Fault> {
        let span = operand.span.to(at);
        let kind = match mark {
            Mark::Power(exponent) | Mark::InversePower(exponent) if exponent > limits::EXPONENT => {
                return Err(limits::too_high(at));
            }
            Mark::Adjoint => TermKind::Image(Involution::Adjoint, Box::new(operand)),
            Mark::Transpose => TermKind::Image(Involution::Transpose, Box::new(operand)),
            Mark::Conjugate => TermKind::Image(Involution::Conjugate, Box::new(operand)),
            Mark::Power(exponent) => TermKind::Power(Box::new(operand), exponent),
            Mark::Dagger if self.scope.dagger_is_adjoint => {
                TermKind::Image(Involution::Adjoint, Box::new(operand))
            }
            Mark::Dagger | Mark::Plus => self.inverse("pinv", operand),
            Mark::Symbolic(exponent) => {
                TermKind::Raised(Box::new([operand, self.natural(exponent, depth)?]))
            }
            Mark::Drazin => self.inverse("drazin", operand),
            Mark::Root(false) => self.inverse("sqrt", operand),
            Mark::Root(true) => {
                self.inverse("inv", TermExpr { span, kind: self.inverse("sqrt", operand) })
            }
            Mark::Sharp => self.inverse("group_inv", operand),
            Mark::InversePower(1) => self.inverse("inv", operand),
            Mark::InversePower(exponent) => {
                let kind = self.inverse("inv", operand);
                TermKind::Power(Box::new(TermExpr { span, kind }), exponent)
            }
        };
        Ok(TermExpr { span, kind })
    }

    fn inverse(&self, name: &str, operand: TermExpr) -> TermKind {
        let meaning = self.scope.marked(name).expect("the prelude defines each inverse");
        applied(meaning, vec![operand])
    }
}

fn applied(meaning: Meaning, arguments: Vec<TermExpr>) -> TermKind {
    match meaning {
        Meaning::Local(index) => TermKind::Local(index),
        Meaning::Given(id) => TermKind::Given(id),
        Meaning::Function(id) => TermKind::Apply(id, arguments),
        Meaning::Definition(id) => TermKind::Call(id, arguments),
        Meaning::BuiltIn(_) => unreachable!("a built-in name has its own arguments"),
    }
}
