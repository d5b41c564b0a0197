//! Who solves a job's shards.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use amcr_common::cancellation::Cancellation;
use amcr_common::sharding::{Executor, Serial, Solved, Stage, Task};
use amcr_common::stages::catalogue;
use amcr_common::wording::printable;
use amcr_coordinator::{Coordinator, JobError, Policy, Statistics};
use amcr_formats::{FileError, Folder};
use amcr_worker::Pool;
use tracing::info;

use crate::error::{Error, GO_ON};
use crate::events::Progress;
use crate::place::Workers;
use crate::settings::{CheckedSettings, thread_count};

pub(super) struct Workforce {
    /// Without one, the work is done on the job's own thread.
    coordinator: Option<Coordinator>,
    linger: Duration,
}

impl Workforce {
    pub(super) const THIS_THREAD: Self = Self { coordinator: None, linger: Duration::ZERO };

    #[cfg_attr(not(feature = "cluster"), expect(unused_variables, reason = "threads suit any"))]
    pub(super) fn new(workers: Workers, settings: &CheckedSettings) -> Result<Self, Error> {
        let (coordinator, linger) = match workers {
            Workers::Threads(count) => (on_threads(thread_count(count)?)?, Duration::ZERO),
            #[cfg(feature = "cluster")]
            Workers::Cluster(cluster) => {
                settings.check_for_cluster()?;
                (cluster.coordinator, cluster.linger)
            }
        };
        Ok(Self { coordinator: Some(coordinator), linger })
    }

    /// Passes on the progress, and ends whichever task is running once the job is cancelled.
    pub(super) fn watch(
        &mut self,
        cancellation: Cancellation,
        mut on_progress: impl FnMut(Progress) + Send + 'static,
    ) {
        let Some(coordinator) = &mut self.coordinator else { return };
        let abort = coordinator.abort_handle();
        coordinator.watch(move |progress| {
            let amcr_coordinator::Progress { task, shards_done, shards, workers, alone_for } =
                progress;
            on_progress(Progress {
                task: task.to_owned(),
                shards_done,
                shards,
                workers,
                alone_for,
            });
            if cancellation.is_cancelled() {
                abort.because(Error::cancelled().to_string());
            }
        });
    }

    /// Goes on from whatever an earlier run of the folder's job finished, and records the rest.
    pub(super) fn resume(&mut self, folder: &Folder) -> Result<(), Error> {
        let Some(coordinator) = &mut self.coordinator else { return Ok(()) };
        let job = serde_json::to_vec(folder.job()).map_err(Error::failed)?;
        coordinator.keep_journal(&folder.journal(), &job).map_err(|error| failure(error, &[]))
    }

    pub(super) fn close_journal(&mut self) {
        self.coordinator.iter_mut().for_each(Coordinator::close_journal);
    }

    pub(super) fn statistics(&self) -> Option<&Statistics> {
        self.coordinator.as_ref().map(Coordinator::statistics)
    }

    /// Tells the workers how the job ended, and waits a little for those that are late.
    pub(super) fn dismiss(self, is_done: bool, cancellation: &Cancellation) {
        let Self { coordinator: Some(coordinator), linger } = self else { return };
        let mut since = None;
        coordinator.close(is_done, || {
            let since = since.get_or_insert_with(|| {
                if !linger.is_zero() {
                    info!(seconds = linger.as_secs(), "the job is over; waiting for late workers");
                }
                Instant::now()
            });
            since.elapsed() < linger && !cancellation.is_cancelled()
        });
    }
}

impl Executor for Workforce {
    type Error = JobError;

    fn run<S: Stage>(&mut self, task: &Task<S>) -> Result<Solved<S::Answer>, JobError> {
        match &mut self.coordinator {
            Some(coordinator) => coordinator.run(task),
            None => Serial.run(task).map_err(|never| match never {}),
        }
    }

    fn recall(&mut self, part: &str, take: &mut dyn FnMut(&[u8]) -> bool) -> Result<(), JobError> {
        self.coordinator.as_mut().map_or(Ok(()), |coordinator| coordinator.recall(part, take))
    }

    fn conclude(&mut self, outcome: &dyn Fn() -> Vec<u8>) -> Result<(), JobError> {
        self.coordinator.as_mut().map_or(Ok(()), |coordinator| coordinator.conclude(outcome))
    }
}

fn on_threads(count: NonZeroUsize) -> Result<Coordinator, Error> {
    let pool = Pool::new(count, catalogue()).map_err(Error::of_threads)?;
    let mut coordinator = Coordinator::new(Policy::default());
    coordinator.embed(pool);
    Ok(coordinator)
}

/// `names` are those of all the responses.
pub(super) fn failure(error: JobError, names: &[String]) -> Error {
    match &error {
        JobError::Shard { responses, .. } => {
            let name = |&column: &usize| format!("\"{}\"", printable(&names[column]));
            let names: Vec<_> = responses.iter().map(name).collect();
            Error::failed(format!("{error}\n  its responses: {}", names.join(", "))).with_help(
                "see the workers' logs; if they ran out of memory, give them more, or fewer `threads`",
            )
        }
        JobError::Journal { path, cause } => {
            Error::midway(FileError::of_write(path, "the journal", cause))
        }
        JobError::Aborted(_) => Error::failed(error).with_help(GO_ON),
    }
}
