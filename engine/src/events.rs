//! What a job tells of itself while it runs, and how it is stopped.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use amcr_common::cancellation::Cancellation;
use amcr_formats::Check;
use amcr_formats::input::Reading;

use crate::error::Error;

/// How far a job is. It is a series of tasks, each of them divided into shards of responses.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The task that is being run, for people to read. Empty before the first.
    pub task: String,
    /// Of this task.
    pub shards_done: usize,
    /// All that this task has.
    pub shards: usize,
    /// Those that are connected. A job on threads has one.
    pub workers: usize,
    /// How long the job has been waiting without any worker.
    pub alone_for: Duration,
}

/// What [`Place::observed_by`](crate::Place::observed_by) and
/// [`Sources::observed_by`](crate::Sources::observed_by) hear of.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// At the start and end of each input file, and after each megabyte.
    Reading(&'a Reading),
    /// Whenever a shard is done, and several times a second.
    Progress(&'a Progress),
    /// One of the outcome's warnings, as soon as it is known.
    Warning(&'a str),
    /// One that fired. Its message follows as a warning.
    Check(&'a Check),
    /// Something that is going as it should.
    Note(&'a str),
    /// The job has its results or has failed. On a cluster, the workers are told next.
    Over,
}

#[derive(Clone, Default)]
pub(crate) struct Observer(Option<Arc<Mutex<Listener>>>);

type Listener = dyn FnMut(Event) + Send;

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Observer").finish_non_exhaustive()
    }
}

impl Observer {
    pub(crate) fn new(listener: impl FnMut(Event) + Send + 'static) -> Self {
        Self(Some(Arc::new(Mutex::new(listener))))
    }

    pub(crate) fn tell(&self, event: Event) {
        if let Some(listener) = &self.0 {
            listener.lock().unwrap_or_else(PoisonError::into_inner)(event);
        }
    }
}

/// Stops a job or a worker from another thread. Its clones stop the same one.
#[derive(Clone, Debug, Default)]
pub struct Canceller(pub(crate) Cancellation);

impl Canceller {
    /// Returns at once. The work stops within a moment.
    pub fn cancel(&self) {
        self.0.cancel();
    }

    /// Lets it stop the reading, examining or predicting that `work` does on this thread.
    pub fn watch<T>(&self, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        self.0.run(work).unwrap_or_else(|_| Err(Error::cancelled()))
    }
}
