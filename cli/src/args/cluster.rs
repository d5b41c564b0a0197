//! The flags that decide where a job runs. None changes its results.

use std::path::PathBuf;

use amcr_engine::Deployment;
use amcr_engine::cluster::{ClusterSettings, WorkerSettings};
use clap::Args;

#[derive(Args)]
#[command(next_help_heading = "Where it runs")]
pub(crate) struct ClusterFlags {
    /// Threads per worker [default: the cores, shared among local workers]
    #[arg(long, value_name = "N")]
    pub(crate) threads: Option<usize>,
    /// Start this many worker processes on this machine [default: one embedded worker]
    #[arg(long, value_name = "N")]
    workers: Option<usize>,
    /// Wait here for workers that hold the key
    #[arg(long, value_name = "HOST:PORT")]
    pub(crate) listen: Option<String>,
    /// The job's key, which is created if it is missing
    #[arg(long, value_name = "FILE")]
    pub(crate) key: Option<PathBuf>,
    /// A worker that is silent for this long loses its shards
    #[arg(long, value_name = "SECONDS", default_value_t = ClusterSettings::default().lease)]
    lease: u32,
    /// Fail the job when one shard has failed, or killed its worker, this often
    #[arg(long, value_name = "N", default_value_t = ClusterSettings::default().tries)]
    tries: u32,
    /// Give up after this long without any worker [default: never]
    #[arg(long, value_name = "SECONDS")]
    wait: Option<u32>,
    /// Go on listening this long after the job, to tell late workers that it is over [default: 2]
    #[arg(long, value_name = "SECONDS")]
    linger: Option<u32>,
    /// Write the data once to this folder, which the workers can read, and not to each of them
    #[arg(long, value_name = "FOLDER")]
    shared_folder: Option<PathBuf>,
}

impl ClusterFlags {
    pub(crate) fn deployment(&self) -> Deployment {
        let &Self { threads, workers, lease, tries, wait, linger, .. } = self;
        Deployment {
            threads,
            workers,
            listen: self.listen.clone(),
            key: self.key.clone(),
            lease: Some(lease),
            tries: Some(tries),
            wait,
            linger,
            shared_folder: self.shared_folder.clone(),
        }
    }
}

#[derive(Args)]
pub(crate) struct WorkerFlags {
    /// The coordinator's address
    #[arg(long, value_name = "HOST:PORT")]
    pub(crate) connect: String,
    /// The job's key
    #[arg(long, value_name = "FILE", required_unless_present = "child")]
    pub(crate) key: Option<PathBuf>,
    /// Threads to solve on [default: the cores that it may use]
    #[arg(long, value_name = "N")]
    pub(crate) threads: Option<usize>,
    /// Give up after this long without a coordinator
    #[arg(long, value_name = "SECONDS", default_value_t = WorkerSettings::new("").wait)]
    wait: u64,
    /// Look for the data here first: the coordinator's --shared-folder, as this machine sees it
    #[arg(long, value_name = "FOLDER")]
    shared_folder: Option<PathBuf>,
    /// Started by `fit --workers`: takes the key from standard input, and ends with its parent
    #[arg(long, hide = true, conflicts_with = "key")]
    pub(crate) child: bool,
}

impl WorkerFlags {
    pub(crate) fn settings(&self) -> WorkerSettings {
        let mut settings = WorkerSettings::new(&self.connect);
        (settings.threads, settings.wait) = (self.threads, self.wait);
        settings.shared_folder.clone_from(&self.shared_folder);
        settings
    }
}
