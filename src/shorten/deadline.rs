//! When shortening must stop and hand back what it has.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub struct Deadline<'a> {
    pub cancel: &'a AtomicBool,
    pub time: Option<Instant>,
}

impl Deadline<'_> {
    #[cfg(test)]
    pub fn never() -> Self {
        static UNSET: AtomicBool = AtomicBool::new(false);
        Self {
            cancel: &UNSET,
            time: None,
        }
    }

    pub fn remaining(self) -> Option<Duration> {
        (self.time).map(|time| time.saturating_duration_since(Instant::now()))
    }

    pub fn is_due(self) -> bool {
        self.cancel.load(Ordering::Relaxed) || self.remaining() == Some(Duration::ZERO)
    }
}
