//! Proves two formulas of one shape equivalent, from the equivalence of their parts.

use itertools::Itertools;
use kernel::statement::{Binder, Formula};

use super::syntax::{nested, unfolded};

pub const SAME: &str = "Iff.rfl";

/// The proof for two parts, if it needs no look inside them.
pub type Known<'k> = dyn FnMut(&Formula, &Formula) -> Option<String> + 'k;

/// A proof of `this ↔ that`. Where a quantifier of `this` binds objects, they are those of a ring, and
/// `that` is written without them.
pub fn equivalence(this: &Formula, that: &Formula, known: &mut Known) -> Option<String> {
    let (this, that) = (unfolded(this), unfolded(that));
    if let Some(proof) = known(this, that) {
        return Some(proof);
    }
    let (these, those) = (this.children(), that.children());
    (std::mem::discriminant(this) == std::mem::discriminant(that) && these.len() == those.len())
        .then_some(())?;
    let parts = these.iter().zip(those).map(|(this, that)| equivalence(this, that, known));
    let parts: Vec<String> = parts.collect::<Option<_>>()?;
    let under = |binder: &Binder, object: &str, variable: &str| {
        let openings = (binder.objects.iter().map(|_| format!("(Check.{object} ")))
            .chain(binder.variables.iter().map(|_| format!("({variable} fun _ => ")));
        let openings = openings.collect_vec();
        openings.concat() + &parts[0] + &")".repeat(openings.len())
    };
    Some(match this {
        Formula::Forall(binder, _) => under(binder, "every_object", "forall_congr'"),
        Formula::Exists(binder, _) => under(binder, "some_object", "exists_congr"),
        Formula::Not(_) => format!("(not_congr {})", parts[0]),
        Formula::And(_) if !parts.is_empty() => nested("and_congr", parts),
        Formula::Or(_) if !parts.is_empty() => nested("or_congr", parts),
        Formula::Implies(..) => nested("imp_congr", parts),
        Formula::Equivalent(_) if parts.len() == 2 => nested("iff_congr", parts),
        Formula::Equivalent(_) => {
            let members = parts.into_iter().chain(["Check.no_members".to_owned()]);
            format!("(Check.same_chain {})", nested("Check.same_members", members))
        }
        _ => return None,
    })
}
