//! Expands what involves scalars: multiples, quotients, measures, symbolic powers and series.
//!
//! A term is a scalar if inference knows by then that it leads from `1` to `1`. So scalars and vectors
//! must be declared, and all else follows from them.

use kernel::statement::{Measure, ObjectId, Sort, Term, Theory, VariableId};
use rustc_hash::FxHashSet;

use super::expand::Expander;
use super::inference::Class;
use super::operand::{Value, joined, scaled};
use super::scope::{Declaration, ObjectExpr, TermExpr};
use super::state::{Extent, Operand, Values};
use crate::syntax::{Fault, Span};

fn pair(join: fn(Box<[Term; 2]>) -> Term, first: Operand, second: Operand, sort: Sort) -> Operand {
    let extent = Extent::above([first.extent, second.extent]);
    Operand { term: join(Box::new([first.term, second.term])), sort, extent }
}

impl Expander<'_> {
    pub(super) fn is_scalar(&self, operand: &Operand) -> bool {
        self.state.inference.is_scalar(operand.sort)
    }

    /// Whether a term is made of numbers and identities whose object is still open.
    pub(super) fn is_constant(&self, operand: &Operand) -> bool {
        let inference = &self.state.inference;
        let fixes_sort =
            |term: &Term| term.is_extended() || matches!(term, Term::Variable(_) | Term::Apply(..));
        inference.is_open(operand.sort.source)
            && inference.is_open(operand.sort.target)
            && !operand.term.any(&fixes_sort)
    }

    /// Takes a constant for a scalar. Returns whether the operand is a scalar then.
    pub(super) fn settle_scalar(&mut self, operand: &Operand) -> bool {
        self.is_scalar(operand)
            || self.is_constant(operand)
                && self.state.inference.unify_sorts(operand.sort, Sort::SCALAR).is_ok()
    }

    fn multiple(&mut self, scalar: Operand, of: Operand) -> Operand {
        self.state.beside_scalars.extend([of.sort.source, of.sort.target]);
        let sort = of.sort;
        pair(Term::Multiple, scalar, of, sort)
    }

    /// Makes a scalar that multiple of an identity.
    pub(super) fn promote(&mut self, scalar: &mut Operand) {
        let identity = self.identity(&ObjectExpr::Open);
        *scalar = self.multiple(scalar.clone(), identity);
    }

    /// In a sum or a comparison with an operator, a scalar stands for its multiple of the identity.
    pub(super) fn promote_scalars(&mut self, operands: &mut [Operand]) {
        if operands.iter().any(|one| self.is_scalar(one))
            && operands.iter().any(|one| !self.is_scalar(one) && !self.is_constant(one))
        {
            for operand in operands {
                if self.is_scalar(operand) {
                    self.promote(operand);
                }
            }
        }
    }

    /// Multiplies operators. A stretch of them that is a scalar, and does not fit where it stands as an
    /// operator from `1` to `1`, multiplies all the rest.
    pub(super) fn scalars_and_path(
        &mut self,
        factors: Vec<(Span, Operand)>,
    ) -> Result<Operand, Fault> {
        let inference = &self.state.inference;
        let ends: Vec<_> = factors
            .iter()
            .map(|(_, one)| [one.sort.target, one.sort.source].map(|end| inference.is_unit(end)))
            .collect();
        // For each factor, the last one of the outermost scalar that starts with it.
        let (mut starts, mut last_of) = (Vec::new(), vec![None; ends.len()]);
        for (at, &[opens, closes]) in ends.iter().enumerate() {
            starts.extend(opens.then_some(at));
            if let Some(start) = closes.then(|| starts.pop()).flatten() {
                last_of[start] = Some(at);
            }
        }
        let mut factors = factors.into_iter();
        let (mut scalars, mut path) = (Vec::new(), Vec::<(Span, Operand)>::new());
        let mut at = 0;
        while at < ends.len() {
            let Some(last) = last_of[at] else {
                path.extend(factors.next());
                at += 1;
                continue;
            };
            let stretch: Vec<_> = factors.by_ref().take(last + 1 - at).collect();
            let span = stretch[0].0.to(stretch[stretch.len() - 1].0);
            let follows_vector = path
                .last()
                .is_some_and(|(_, before)| self.state.inference.is_unit(before.sort.source));
            match (follows_vector, self.scalar_stretch(stretch)?) {
                (true, scalar) => path.push((span, scalar)),
                (false, scalar) => scalars.push((span, scalar)),
            }
            at = last + 1;
        }
        if path.is_empty() || scalars.is_empty() {
            scalars.extend(path);
            return self.compose(scalars);
        }
        let (scalar, path) = (self.compose(scalars)?, self.compose(path)?);
        Ok(self.multiple(scalar, path))
    }

    /// The scalar that starts with a covector and ends with a vector. Other scalars may stand inside it.
    fn scalar_stretch(&mut self, mut stretch: Vec<(Span, Operand)>) -> Result<Operand, Fault> {
        let is_scalar_end = |(_, one): &(Span, Operand)| {
            [one.sort.source, one.sort.target].iter().any(|&end| self.state.inference.is_unit(end))
        };
        if stretch.len() <= 2 || !stretch[1..stretch.len() - 1].iter().any(is_scalar_end) {
            return self.compose(stretch);
        }
        // Without its last factor it is a covector, whose own scalars come out in front.
        let last = stretch.remove(stretch.len() - 1);
        let span = stretch[0].0.to(stretch[stretch.len() - 1].0);
        self.nested += 1;
        self.step(self.nested, span)?;
        let covector = self.scalars_and_path(stretch)?;
        self.nested -= 1;
        self.compose(vec![(span, covector), last])
    }

    pub(super) fn quotient(
        &mut self,
        [dividend, divisor]: &[TermExpr; 2],
        span: Span,
        depth: usize,
    ) -> Result<Value, Fault> {
        let above = self.value(dividend, depth + 1)?;
        let inverse = match self.value(divisor, depth + 1)? {
            Value::Number(number) => {
                self.state.structure.rationals = true;
                Value::Number(Box::new(number.recip()))
            }
            Value::Operator(zero) if matches!(zero.term, Term::Zero(_)) => {
                return Err(Fault::new(span, "this divides by zero"));
            }
            Value::Operator(scalar) if self.settle_scalar(&scalar) => {
                self.call_with(self.scope.built_in("inv"), vec![*scalar], divisor.span, depth)?
            }
            Value::Operator(other) => {
                let (text, message) =
                    (self.sources.quote(divisor.span), self.has_sort((divisor.span, other.sort)));
                let declare = match other.term {
                    Term::Variable(_) => format!("declare it as in `given scalar {text};`, or "),
                    _ => String::new(),
                };
                let help = format!("{declare}multiply by `{text}^-1` on the side that you mean");
                return Err(Fault::new(
                    divisor.span,
                    format!("only a scalar can divide, but {message}"),
                )
                .help(help));
            }
        };
        match (above, inverse) {
            (Value::Operator(of), Value::Operator(scalar)) => {
                Ok(self.multiple(*scalar, *of).into())
            }
            (above, inverse) => {
                self.multiply(vec![(dividend.span, above), (divisor.span, inverse)], span)
            }
        }
    }

    fn require_matrices(&self, name: &str, span: Span) -> Result<(), Fault> {
        let help = match self.state.theory {
            Some(Theory::ComplexMatrices | Theory::RealMatrices) => return Ok(()),
            Some(Theory::Hilbert) => "write `use matrices;` in place of `use hilbert;`",
            None => "add the line `use matrices;` at the top, or `use real_matrices;`",
        };
        Err(Fault::new(span, format!("`{name}` needs matrices, which have a finite size"))
            .help(help))
    }

    pub(super) fn measure(
        &mut self,
        measure: Measure,
        of: &TermExpr,
        span: Span,
        depth: usize,
    ) -> Result<Operand, Fault> {
        self.require_matrices(measure.name(), span)?;
        let operand = self.operand(of, depth + 1)?;
        let values = match measure {
            Measure::Rank => Values::Natural,
            Measure::Nullity => Values::Integer,
            _ => self
                .square(&format!("`{}`", measure.name()), (of.span, operand.sort))
                .map(|()| Values::Any)?,
        };
        let measured = joined(vec![operand], Sort::SCALAR, |mut of| {
            Term::Measure(measure, Box::new(of.remove(0)))
        });
        Ok(Operand { extent: measured.extent.with(values), ..measured })
    }

    pub(super) fn dimension(&mut self, object: &ObjectExpr, span: Span) -> Result<Operand, Fault> {
        self.require_matrices("dim", span)?;
        let term = Term::Dimension(self.state.inference.node(object));
        Ok(Operand { term, sort: Sort::SCALAR, extent: Extent::above([]) })
    }

    /// Expands an exponent or a count.
    fn natural(&mut self, expr: &TermExpr, depth: usize) -> Result<Operand, Fault> {
        let operand = self.operand(expr, depth + 1)?;
        let help = match (self.settle_scalar(&operand), operand.extent.values) {
            (true, Values::Natural) => return Ok(operand),
            (true, Values::Integer) => {
                "nothing may be subtracted there: in place of `n - 1` and `n`, write `n` and `n + 1`"
            }
            _ => "declare its variables as in `given natural n;` or `forall natural n.`",
        };
        Err(Fault::new(
            expr.span,
            format!("`{}` must be a natural number", self.sources.quote(expr.span)),
        )
        .help(help))
    }

    pub(super) fn raised(
        &mut self,
        [base, exponent]: &[TermExpr; 2],
        depth: usize,
    ) -> Result<Operand, Fault> {
        let of = match self.value(base, depth + 1)? {
            Value::Number(number) => scaled(*number, self.identity(&ObjectExpr::Unit(None))),
            Value::Operator(operand) => *operand,
        };
        self.square("a power", (base.span, of.sort))?;
        let exponent = self.natural(exponent, depth)?;
        self.state.identities.extend((!exponent.term.is_positive()).then_some(of.sort.source));
        let sort = of.sort;
        let power = pair(Term::Raised, of, exponent, sort);
        Ok(Operand { extent: power.extent.with(Values::Any), ..power })
    }

    pub(super) fn series(
        &mut self,
        index: &Declaration,
        [count, summand]: &[TermExpr; 2],
        span: Span,
        depth: usize,
    ) -> Result<Operand, Fault> {
        let count = self.natural(count, depth)?;
        let index = self.bind(std::slice::from_ref(index), span)?[0];
        let summand = self.operand(summand, depth + 1)?;
        self.locals.pop();
        if [&count, &summand]
            .iter()
            .any(|part| part.term.any(&|term| matches!(term, Term::Series(..))))
        {
            return Err(Fault::new(span, "a sum cannot stand inside a sum")
                .help("declare the inner sum as a `function`, and assume its recursion"));
        }
        // The index is bound here, so only another bound variable keeps the sum from being a parameter.
        let is_bound = |id: &VariableId| *id != index && self.state.bound.contains(id);
        let mut bound = count.extent.bound;
        summand.term.visit(&mut |term| {
            if let Term::Variable(id) = term
                && is_bound(id)
            {
                bound = Some(*id)
            }
        });
        let (sort, extent) = (summand.sort, Extent::above([count.extent, summand.extent]));
        let term = Term::Series(index, Box::new([count.term, summand.term]));
        Ok(Operand { term, sort, extent: Extent { bound, values: Values::Any, ..extent } })
    }

    /// Makes each of `unknowns` a scalar if it is square, stands beside a scalar, and has an object that no
    /// other variable has. So the inverse of a scalar is a scalar.
    pub(super) fn default_unknowns(&mut self, unknowns: &[VariableId], first_beside: usize) {
        for &id in unknowns {
            let state = &mut *self.state;
            let sort = state.sort(id);
            let [class, target] = state.inference.classes(sort);
            let is_it = |&node: &ObjectId| state.inference.class(node) == class;
            if !matches!(class, Class::Open(_))
                || class != target
                || !state.beside_scalars[first_beside..].iter().any(is_it)
            {
                continue;
            }
            let others = (0..unknowns[0].0)
                .map(VariableId)
                .chain(state.universal.iter().chain(state.givens.values()).copied());
            let mut others = others.map(|other| state.sort(other)).chain(state.function_sorts());
            if !others.any(|other| {
                state.inference.classes(other).iter().any(|end| end.summands().contains(&class))
            }) {
                drop(others);
                _ = state.inference.unify(sort.source, ObjectId::UNIT);
            }
        }
    }

    /// Settles what was left open to the end: the sizes of scalar entries, and the structure in use.
    pub fn settle_structure(&mut self) -> Result<(), Fault> {
        let state = &mut *self.state;
        if !state.scalar_entries.is_empty() {
            let sorts = state.variables.iter().map(|&(_, sort)| sort).chain(state.function_sorts());
            let fixed: FxHashSet<Class> =
                sorts.flat_map(|sort| state.inference.classes(sort)).collect();
            for &node in &state.scalar_entries {
                if state.inference.is_open(node) && !fixed.contains(&state.inference.class(node)) {
                    _ = state.inference.unify(node, ObjectId::UNIT);
                    state.structure.scalars = true;
                }
            }
        }
        let inference = &state.inference;
        inference
            .sums()
            .try_for_each(|(summands, span)| super::limits::check_summands(summands, span))?;
        let operators = (0..)
            .zip(&state.variables)
            .filter(|(id, _)| !state.naturals.contains(&VariableId(*id)));
        let mut ends = operators
            .map(|(_, &(_, sort))| sort)
            .chain(state.function_sorts())
            .flat_map(|sort| inference.classes(sort));
        let has_scalars = ends.any(|end| end.summands().contains(&Class::Unit));
        drop(ends);
        state.structure.scalars |= has_scalars;
        state.structure.direct_sums |= inference.sums().next().is_some();
        state.structure.identities |= state.structure.direct_sums
            || state.identities.iter().any(|&node| !inference.is_unit(node));
        Ok(())
    }
}
