//! What the coordinator tells its caller of a job.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Debug, thiserror::Error)]
pub enum JobError {
    /// `responses` are columns of Y.
    #[error("a shard of {task} failed in each of {tries} tries: {cause}")]
    Shard { task: String, responses: Vec<usize>, tries: u32, cause: String },
    #[error("cannot write {}: {cause}", path.display())]
    Journal { path: PathBuf, cause: io::Error },
    /// For a reason that a later run need not meet.
    #[error("{0}")]
    Aborted(String),
}

pub struct Progress<'a> {
    pub task: &'a str,
    pub shards_done: usize,
    pub shards: usize,
    pub workers: usize,
    /// How long the job has been waiting without any worker.
    pub alone_for: Duration,
}

#[derive(Default)]
pub struct Statistics {
    /// Each task's name and seconds.
    pub tasks: Vec<(String, f64)>,
    /// By name.
    pub workers: BTreeMap<String, WorkerStatistics>,
    /// Those that came from the journal.
    pub resumed_shards: usize,
    /// Only on a cluster.
    pub traffic: Option<Traffic>,
}

/// Bytes of the broadcast.
#[derive(Clone, Copy, Default)]
pub struct Traffic {
    /// With each chunk counted once.
    pub size: u64,
    pub to_folder: u64,
    pub to_workers: u64,
}

/// Of the shards that counted.
#[derive(Default)]
pub struct WorkerStatistics {
    pub shards: usize,
    /// Summed over its threads.
    pub seconds: f64,
}
