//! Does long work on another thread, so that other Python threads run and Ctrl-C is heard.
//!
//! Invariant: the thread never touches Python. So an interrupted call need not wait for it, while it
//! notices its cancel flag and frees its memory.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, SendError, SyncSender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

const BETWEEN_LOOKS_AT_SIGNALS: Duration = Duration::from_millis(20);

/// Enough for the deepest term that the reader accepts, whatever stack the calling thread has.
const STACK_SIZE: usize = 32 << 20;

/// A thread waits this long for more work, since starting one costs more than an easy proof.
const LINGERING: Duration = Duration::from_millis(500);

/// It is given a function to call once it is about to end.
type Job = Box<dyn FnOnce(&dyn Fn()) + Send>;

/// The thread that last became idle, with the id of its process: a forked process has no threads.
static IDLE: Mutex<Option<(u32, SyncSender<Job>)>> = Mutex::new(None);

fn start(mut job: Job) -> std::io::Result<()> {
    let idle = IDLE.try_lock().ok().and_then(|mut idle| idle.take());
    if let Some((_, thread)) = idle.filter(|(process, _)| *process == std::process::id()) {
        match thread.send(job) {
            Ok(()) => return Ok(()),
            Err(SendError(refused)) => job = refused,
        }
    }
    let serve = move || {
        // The channel holds nothing, so no job is lost in it when the thread ends.
        let (sender, jobs) = mpsc::sync_channel::<Job>(0);
        let offer = || {
            if let Ok(mut idle) = IDLE.try_lock() {
                *idle = Some((std::process::id(), sender.clone()));
            }
        };
        job(&offer);
        while let Ok(job) = jobs.recv_timeout(LINGERING) {
            job(&offer);
        }
    };
    std::thread::Builder::new().stack_size(STACK_SIZE).spawn(serve).map(drop)
}

/// Sets the flag when the call ends, in whichever way.
struct Cancel(Arc<AtomicBool>);

impl Drop for Cancel {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Runs `work`, which gets a cancel flag and a function to send its results. Each goes to `take`.
pub fn stream<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&AtomicBool, &dyn Fn(T)) + Send + 'static,
    mut take: impl FnMut(T) -> PyResult<()>,
) -> PyResult<()> {
    let cancel = Cancel(Arc::default());
    let (flag, (sender, mut receiver)) = (Arc::clone(&cancel.0), mpsc::channel());
    start(Box::new(move |become_idle| {
        work(&flag, &|result| _ = sender.send(Some(result)));
        become_idle();
        _ = sender.send(None);
    }))?;
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(BETWEEN_LOOKS_AT_SIGNALS)) {
            Ok(Some(result)) => take(result)?,
            Ok(None) => return Ok(()),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("a fault in opprove: please report it"));
            }
        }
        py.check_signals()?;
    }
}

/// The same for work with one result.
pub fn run<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&AtomicBool) -> T + Send + 'static,
) -> PyResult<T> {
    let mut only = None;
    let take = |result| {
        only = Some(result);
        Ok(())
    };
    stream(py, |cancel, send| send(work(cancel)), take)?;
    Ok(only.expect("the work sends its result before it ends"))
}
