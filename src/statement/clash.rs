//! Explains a sort clash: both sorts, where each came from, and what would fit.

use itertools::Itertools;
use kernel::statement::{ObjectId, Sort};

use super::expand::Expander;
use super::inference::{Clash, Class};
use super::spelling;
use super::state::Operand;
use crate::syntax::{Fault, Span};

/// A term's span in the source, and its sort.
pub type Side = (Span, Sort);

impl Expander<'_> {
    #[cold]
    pub(super) fn product_clash(&self, left: Side, right: Side, clash: Clash) -> Fault {
        let (a, b) = (self.sources.quote(left.0), self.sources.quote(right.0));
        let (starts, ends) = (self.show_object(clash.0), self.show_object(clash.1));
        let message = format!(
            "the product `{a} {b}` does not fit: `{b}` ends at `{ends}`, but `{a}` starts at `{starts}`"
        );
        let fits = |a, b| self.state.inference.clash(a, b).is_none();
        let is_scalar = |side: Side| self.state.inference.classes(side.1).contains(&Class::Unit);
        let advice = if is_scalar(left) != is_scalar(right)
            && !fits(right.1.source, left.1.target)
            && !fits(left.1.target, right.1.target)
            && !fits(left.1.source, right.1.source)
        {
            "a vector is a column `1 -> V`, so `A x` is a vector, `x^* y` a scalar and `x y^*` an operator".to_owned()
        } else if fits(right.1.source, left.1.target) {
            format!("a product is applied from right to left: did you mean `{b} {a}`?")
        } else if fits(left.1.target, right.1.target) {
            format!("did you mean `{a}^* {b}`?")
        } else if fits(left.1.source, right.1.source) {
            format!("did you mean `{a} {b}^*`?")
        } else {
            format!("`{a} {b}` is `{a}` after `{b}`, so `{a}` must start where `{b}` ends")
        };
        self.explain(Fault::new(left.0.to(right.0), message), &[left, right], clash, advice)
    }

    /// The fault of two terms whose sorts must be equal. `what` names them: "the sides of an equation".
    #[cold]
    pub(super) fn sort_clash(&self, what: &str, left: Side, right: Side, clash: Clash) -> Fault {
        let message = format!(
            "{what} need one sort, but {} and {}",
            self.has_sort(left),
            self.has_sort(right)
        );
        let [source, target] = self.state.inference.classes(left.1);
        let advice = if self.state.inference.classes(right.1) == [target, source] {
            "they go in opposite directions: is an adjoint missing, or is a sort the wrong way round?"
        } else {
            "different names are different objects; leave a sort out to have it inferred"
        };
        self.explain(
            Fault::new(left.0.to(right.0), message),
            &[left, right],
            clash,
            advice.to_owned(),
        )
    }

    #[cold]
    pub(super) fn square_clash(&self, what: &str, base: Side, clash: Clash) -> Fault {
        let message = format!(
            "{what} needs an operator from an object to itself, but {}",
            self.has_sort(base)
        );
        let advice = "give it a sort such as `R`, which is short for `R -> R`".to_owned();
        self.explain(Fault::new(base.0, message), &[base], clash, advice)
    }

    /// The fault of two entries of a block that are in one row or column, and do not fit.
    #[cold]
    pub(super) fn block_clash(
        &self,
        (is_row, number): (bool, usize),
        first: Side,
        second: Side,
        clash: Clash,
    ) -> Fault {
        let (line, end, size) =
            if is_row { ("row", "target", "rows") } else { ("column", "source", "columns") };
        let message = format!(
            "the entries in {line} {} of this block need one {end}, but {} and {}",
            number + 1,
            self.has_sort(first),
            self.has_sort(second)
        );
        let advice = format!(
            "an operator `U -> V` has a column for each dimension of `U` and a row for each of `V`; these two need equally many {size}"
        );
        self.explain(Fault::new(second.0, message), &[first, second], clash, advice)
    }

    #[cold]
    pub(super) fn argument_clash(
        &self,
        function: &str,
        argument: Side,
        wanted: Sort,
        clash: Clash,
    ) -> Fault {
        let message = format!(
            "`{function}` takes an operator `{}`, but {}",
            self.show(wanted),
            self.has_sort(argument)
        );
        let advice = "a function has one sort for each argument".to_owned();
        self.explain(Fault::new(argument.0, message), &[argument], clash, advice)
    }

    #[cold]
    pub(super) fn chosen_clash(&self, first: Side, second: Side, clash: Clash) -> Fault {
        let message = format!(
            "one operator has two sorts: {} and {}",
            self.has_sort(first),
            self.has_sort(second)
        );
        let advice = "the same definition on the same arguments names the same operator".to_owned();
        self.explain(Fault::new(second.0, message), &[first, second], clash, advice)
    }

    /// Moves a fault from the body of a definition to the call, which is what the user can change.
    #[cold]
    pub(super) fn in_call(&self, fault: Fault, call: Span, arguments: &[Operand]) -> Fault {
        const MOST_SHOWN: usize = 8;
        let sorts: Vec<_> =
            arguments.iter().take(MOST_SHOWN).map(|argument| self.show(argument.sort)).collect();
        let label = if sorts.iter().all(|sort| sort == "_ -> _") {
            "used here".to_owned()
        } else {
            format!("used here on {}", sorts.join(", "))
        };
        fault.within(call, &self.sources.quote(call), label)
    }

    fn explain(&self, mut fault: Fault, sides: &[Side], clash: Clash, advice: String) -> Fault {
        for &(span, sort) in sides {
            fault = fault.label(span, self.show(sort));
        }
        let (inference, nodes) = (&self.state.inference, [clash.0, clash.1]);
        let names = nodes.map(|node| self.show_object(node));
        for (node, name) in nodes.into_iter().zip(&names) {
            if let Some(span) =
                inference.origin(node).filter(|span| sides.iter().all(|side| side.0 != *span))
            {
                fault = fault.label(span, format!("`{name}` comes from here"));
            }
        }
        let advice = match nodes.map(|node| inference.class(node)) {
            [Class::Sum(_), Class::Open(_)] | [Class::Open(_), Class::Sum(_)] => {
                "a block is larger than its entries, so no object is a summand of itself".to_owned()
            }
            [Class::Sum(_), Class::Named(_)] | [Class::Named(_), Class::Sum(_)] => {
                "a block acts on a direct sum: give the other operator a sort such as `U + V`, or leave its sort out".to_owned()
            }
            _ => advice,
        };
        // Advice on the body of a definition would mislead when it is the call that is wrong.
        let advice = if self.in_definition {
            "check the sorts and the order of the arguments".to_owned()
        } else {
            advice
        };
        fault.help(spelling::look_alike(&names[0], &names[1]).unwrap_or(advice))
    }

    pub(super) fn has_sort(&self, (span, sort): Side) -> String {
        format!("`{}` is `{}`", self.sources.quote(span), self.show(sort))
    }

    fn show(&self, sort: Sort) -> String {
        format!("{} -> {}", self.show_object(sort.source), self.show_object(sort.target))
    }

    fn show_object(&self, node: ObjectId) -> String {
        let name = |class: &Class| match class {
            Class::Named(name) => self.scope.object_name(*name),
            Class::Unit => "1",
            _ => "_",
        };
        self.state.inference.class(node).summands().iter().map(name).join(" + ")
    }
}
