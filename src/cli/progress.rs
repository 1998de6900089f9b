//! One line on a terminal that shows a long search going on.

use std::io::IsTerminal;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::Progress;

/// Quicker work shows nothing, and starts no thread.
const PATIENCE: Duration = Duration::from_secs(1);

/// The line for one theorem. It is cleared when this is dropped.
pub struct Meter {
    started: Instant,
    /// Empty until the patience is used up, and `None` if there is no terminal.
    bar: OnceLock<Option<ProgressBar>>,
}

impl Meter {
    pub fn start() -> Self {
        Self {
            started: Instant::now(),
            bar: OnceLock::new(),
        }
    }

    pub fn show(&self, progress: Progress) {
        if self.started.elapsed() < PATIENCE {
            return;
        }
        let Some(bar) = self.bar.get_or_init(|| self.new_bar()) else {
            return;
        };
        let mut message = progress.theorem.to_owned();
        message.extend(
            progress
                .without
                .map(|hypothesis| format!(" without {hypothesis}")),
        );
        if progress.parts > 1 {
            message += &format!(": {} of {} parts proved", progress.settled, progress.parts);
        }
        bar.set_message(message + "  (Ctrl-C reports what is settled)");
    }

    fn new_bar(&self) -> Option<ProgressBar> {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").ok()?;
        let bar = std::io::stderr()
            .is_terminal()
            .then(ProgressBar::new_spinner)?;
        let bar = bar.with_style(style).with_elapsed(self.started.elapsed());
        bar.enable_steady_tick(Duration::from_millis(100));
        Some(bar)
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        if let Some(Some(bar)) = self.bar.get() {
            bar.finish_and_clear();
        }
    }
}
