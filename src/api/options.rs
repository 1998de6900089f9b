//! The limits of a run, and the extra work that it may be asked for.

use std::time::Duration;

use crate::search::Settings;

/// How to settle theorems. Start from [`Options::default`] and change what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The time for each theorem. The default is 10 seconds; `None` waits for a verdict.
    pub timeout: Option<Duration>,
    /// The work for each theorem, in units of very roughly 10 ns. With one job and no timeout,
    /// this makes a run repeatable. The default is no limit.
    pub work: Option<u64>,
    /// The resident bytes of the process at which a search gives up. The default is no limit.
    pub memory: Option<usize>,
    /// The most threads that a search uses. The default is 1.
    pub jobs: usize,
    /// Settle only the theorem of this name, after trying the lemmas above it.
    pub only: Option<String>,
    /// Search for shorter identities in each proof, within the theorem's time.
    pub shorten: bool,
    /// After a proof, drop each hypothesis in turn and search again, each time with the full limits.
    pub minimise: bool,
    /// The most answers to one question. The default is 5.
    pub answers: usize,
    pub(crate) without: Vec<crate::search::Technique>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            timeout: Some(Duration::from_secs(10)),
            work: None,
            memory: None,
            jobs: 1,
            only: None,
            shorten: false,
            minimise: false,
            answers: 5,
            without: Vec::new(),
        }
    }
}

impl Options {
    pub(super) fn settings(&self) -> Settings {
        Settings {
            timeout: self.timeout,
            work: self.work,
            memory: self.memory,
            jobs: self.jobs.max(1),
            without: self.without.clone(),
        }
    }
}
