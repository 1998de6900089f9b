//! Abandons a long computation from outside.
//!
//! One product or one normal form can outlast any limit. So whatever may take long calls [`tick`],
//! which unwinds to the nearest [`until`] once the work is to end, as cancellation does in
//! rust-analyzer. What the work had borrowed may then be half changed, and must not be resumed.
//! In a build that cannot unwind, [`tick`] does nothing.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use scoped_tls_hkt::scoped_thread_local;

/// The work between two checks of the limits, in units of roughly 10 ns.
const BETWEEN_LOOKS: usize = 10_000;

scoped_thread_local!(static IS_DUE: for<'a> &'a dyn Fn() -> bool);

thread_local! {
    static UNTIL_NEXT_LOOK: Cell<usize> = const { Cell::new(BETWEEN_LOOKS) };
    static DONE_AT_LAST_LOOK: Cell<usize> = const { Cell::new(0) };
}

struct Abandoned;

/// Does `work`, or abandons it at a [`tick`] of this thread once `is_due` says so.
/// Where calls are nested, only the innermost `is_due` is asked.
pub fn until<T>(is_due: &dyn Fn() -> bool, work: impl FnOnce() -> T) -> Option<T> {
    match catch_unwind(AssertUnwindSafe(|| IS_DUE.set(is_due, work))) {
        Ok(result) => Some(result),
        Err(payload) if payload.is::<Abandoned>() => None,
        Err(fault) => resume_unwind(fault),
    }
}

/// Counts `work` units of roughly 10 ns. It may unwind instead of returning: see [`until`].
#[inline]
pub fn tick(work: usize) {
    match UNTIL_NEXT_LOOK.get().checked_sub(work) {
        Some(left) => UNTIL_NEXT_LOOK.set(left),
        None => look(work),
    }
}

/// Does `work`, and returns with its result how many units it has counted.
pub fn metered<T>(work: impl FnOnce() -> T) -> (T, usize) {
    let before = done();
    (work(), done().wrapping_sub(before))
}

fn done() -> usize {
    DONE_AT_LAST_LOOK.get().wrapping_add(BETWEEN_LOOKS - UNTIL_NEXT_LOOK.get())
}

#[cold]
fn look(work: usize) {
    DONE_AT_LAST_LOOK.set(done().wrapping_add(work));
    UNTIL_NEXT_LOOK.set(BETWEEN_LOOKS);
    if cfg!(panic = "unwind") && IS_DUE.is_set() && IS_DUE.with(|is_due| is_due()) {
        resume_unwind(Box::new(Abandoned));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn endless_work_is_abandoned_at_the_look_that_says_so() {
        let looks = Cell::new(0);
        let is_due = || looks.replace(looks.get() + 1) == 2;
        let endless = || -> () {
            loop {
                tick(1);
            }
        };
        assert_eq!((until(&is_due, endless), looks.get()), (None, 3));
    }

    #[test]
    fn work_is_counted_across_looks() {
        tick(7);
        assert_eq!(metered(|| (0..1000).for_each(tick)).1, 499_500);
    }

    #[test]
    fn only_the_nearest_limit_has_a_say() {
        let long = || tick(usize::MAX);
        assert_eq!(until(&|| true, || until(&|| false, long)), Some(Some(())));
        assert_eq!(until(&|| false, || until(&|| true, long)), Some(None));
    }

    #[test]
    #[should_panic = "a fault"]
    fn a_fault_is_not_taken_for_a_limit() {
        until(&|| true, || panic!("a fault"));
    }
}
