//! One line on a terminal that shows long work going on.
//!
//! Without a terminal this starts no thread and does nothing.

use std::io::IsTerminal;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use console::{Term, truncate_str};

/// The progress line appears only after this long.
const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
/// Columns that are left free, so that the `^C` that a terminal echoes does not start a new line.
const MARGIN: usize = 6;

/// The text of the progress line, or `None` if standard error is not a terminal.
pub struct Meter(Option<Mutex<String>>);

impl Meter {
    pub fn new() -> Self {
        Self(std::io::stderr().is_terminal().then(Mutex::default))
    }

    pub fn show(&self, message: impl FnOnce() -> String) {
        if let Some(Ok(mut line)) = self.0.as_ref().map(Mutex::lock) {
            *line = message();
        }
    }

    /// Runs `work`, and redraws the line from another thread, since `work` may rarely report.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        let Some(line) = &self.0 else {
            return work();
        };
        self.show(String::new);
        std::thread::scope(|scope| {
            let (_alive, ended) = mpsc::channel();
            // Without a thread, the work just goes on in silence.
            _ = std::thread::Builder::new().spawn_scoped(scope, move || draw(line, &ended));
            work()
        })
    }
}

fn draw(line: &Mutex<String>, ended: &Receiver<()>) -> std::io::Result<()> {
    let (started, terminal) = (Instant::now(), Term::buffered_stderr());
    let outlasts = |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
    if !outlasts(PATIENCE) {
        return Ok(());
    }
    while outlasts(TICK) {
        let message = line.lock().map(|line| line.clone()).unwrap_or_default();
        let seconds = started.elapsed().as_secs();
        let text = format!("{seconds} s (Ctrl-C stops and reports) {message}");
        let width = usize::from(terminal.size().1).saturating_sub(MARGIN);
        terminal.clear_line()?;
        terminal.write_str(&truncate_str(&text, width, "…"))?;
        terminal.flush()?;
    }
    terminal.clear_line()?;
    terminal.flush()
}
