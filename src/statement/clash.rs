//! Explains a sort clash: both sorts, where each came from, and what would fit.

use kernel::statement::Sort;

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
        let (starts, ends) =
            (self.scope.object_name(clash.0.name), self.scope.object_name(clash.1.name));
        let message = format!(
            "the product `{a} {b}` does not fit: `{b}` ends at `{ends}`, but `{a}` starts at `{starts}`"
        );
        let fits = |a, b| self.state.inference.clash(a, b).is_none();
        let advice = if fits(right.1.source, left.1.target) {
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
    pub(super) fn power_clash(&self, base: Side, clash: Clash) -> Fault {
        let message = format!(
            "a power needs an operator from an object to itself, but {}",
            self.has_sort(base)
        );
        let advice = "give it a sort such as `R`, which is short for `R -> R`".to_owned();
        self.explain(Fault::new(base.0, message), &[base], clash, advice)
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
        let names = [clash.0, clash.1].map(|mention| self.scope.object_name(mention.name));
        for (mention, name) in [clash.0, clash.1].into_iter().zip(names) {
            fault = fault.label(mention.span, format!("`{name}` comes from here"));
        }
        // Advice on the body of a definition would mislead when it is the call that is wrong.
        let advice = if self.in_definition {
            "check the sorts and the order of the arguments".to_owned()
        } else {
            advice
        };
        fault.help(spelling::look_alike(names[0], names[1]).unwrap_or(advice))
    }

    fn has_sort(&self, (span, sort): Side) -> String {
        format!("`{}` is `{}`", self.sources.quote(span), self.show(sort))
    }

    fn show(&self, sort: Sort) -> String {
        let [source, target] = self.state.inference.classes(sort).map(|class| match class {
            Class::Named(name) => self.scope.object_name(name),
            Class::Open(_) => "_",
        });
        format!("{source} -> {target}")
    }
}
