//! One line on a terminal that shows long work going on.
//!
//! Without a terminal this starts no thread and does nothing.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::Progress;

/// Quicker work shows nothing.
const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
const TEMPLATE: &str = "{spinner} {elapsed} (Ctrl-C reports what is settled) {wide_msg}";

/// The line for one theorem. It is cleared when this is dropped.
pub struct Meter(Option<Running>);

struct Running {
    bar: ProgressBar,
    /// The thread ends when this is dropped.
    alive: Sender<()>,
    thread: JoinHandle<()>,
}

impl Meter {
    pub fn idle() -> Self {
        Self(None)
    }

    pub fn start() -> Self {
        Self(
            std::io::stderr()
                .is_terminal()
                .then(Running::start)
                .flatten(),
        )
    }

    pub fn show(&self, progress: Progress) {
        let Some(Running { bar, .. }) = &self.0 else {
            return;
        };
        let mut message = progress.theorem.to_owned();
        if progress.parts > 1 {
            message += &format!(": {} of {} parts proved", progress.settled, progress.parts);
        }
        message.extend(
            progress
                .without
                .map(|hypothesis| format!(", without {hypothesis}")),
        );
        bar.set_message(message);
    }
}

impl Running {
    /// The line has its own thread, since a search or a check may be silent for long.
    fn start() -> Option<Self> {
        let bar = ProgressBar::hidden().with_style(ProgressStyle::with_template(TEMPLATE).ok()?);
        let (alive, ended) = mpsc::channel();
        let own = bar.clone();
        let draw = move || {
            let outlasts = |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if outlasts(PATIENCE) {
                own.set_draw_target(ProgressDrawTarget::stderr());
                while outlasts(TICK) {
                    own.tick();
                }
                own.finish_and_clear();
            }
        };
        let thread = std::thread::Builder::new().spawn(draw).ok()?;
        Some(Self { bar, alive, thread })
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        if let Some(Running { alive, thread, .. }) = self.0.take() {
            drop(alive);
            thread.join().ok();
        }
    }
}
