//! Warns of a constant that lives on an object of its own.
//!
//! In `assume invertible(2); forall a: R. …` nothing ties the 2 to `R`. The assumption then says
//! that 2 is invertible on some object, which is no help with `a`.

use kernel::statement::ObjectId;
use rustc_hash::FxHashSet;

use super::expand::Expander;
use super::inference::Class;
use crate::syntax::{Fault, Span};

impl Expander<'_> {
    pub(super) fn note_constant(&mut self, span: Span, object: ObjectId) {
        if !self.sources.is_built_in(span.file) {
            self.state.constants.push((span, object));
        }
    }

    /// A warning for the first constant whose object nothing ties to the operators of the theorem.
    pub fn stray_constant(&self) -> Option<Fault> {
        let state = &*self.state;
        let subjects = state.givens.values().chain(&state.leading);
        let functions = state.function_sorts();
        let classes = |sort| state.inference.classes(sort);
        let sorts = subjects.map(|&id| state.sort(id)).chain(functions);
        let mut tied: Vec<Class> = sorts.flat_map(classes).collect();
        let all = || state.variables.iter().map(|&(_, sort)| classes(sort));
        let named = (tied.iter().cloned().chain(all().flatten())).find_map(|class| match class {
            Class::Named(name) => Some(self.scope.object_name(name)),
            _ => None,
        });
        // A statement about constants alone has nothing to tie them to.
        if tied.is_empty() && named.is_none() {
            return None;
        }
        tied.extend((state.universal.iter()).flat_map(|&id| classes(state.sort(id))));
        // An operator between two objects ties them together, as an injection ties a direct sum.
        tied.extend(all().filter(|[source, target]| source != target).flatten());
        tied.extend(state.blocks.iter().flat_map(|&sort| classes(sort)));
        let tied: FxHashSet<&Class> = tied.iter().flat_map(Class::summands).collect();
        let &(span, _) = state.constants.iter().find(|&&(_, object)| {
            let class = state.inference.class(object);
            matches!(class, Class::Open(_)) && !tied.contains(&class)
        })?;
        let text = self.sources.quote(span);
        let factor = if text == "I" || text == "1" { String::new() } else { format!("{text} ") };
        let help = match named {
            Some(object) => format!("write `{factor}I[{object}]`"),
            None => format!("give the operators a sort, as in `a: R`, and write `{factor}I[R]`"),
        };
        let message = format!(
            "this `{text}` is on an object of its own, so it says nothing about the other operators"
        );
        Some(Fault::new(span, message).help(help))
    }
}
