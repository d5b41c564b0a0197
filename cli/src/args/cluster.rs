//! The flags that decide where a job runs. None changes its results.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;

use clap::{Args, value_parser};

#[derive(Args)]
#[command(next_help_heading = "Where it runs")]
pub(crate) struct ClusterFlags {
    /// Threads per worker [default: the cores, shared among local workers]
    #[arg(long, value_name = "N", value_parser = thread_count)]
    pub(crate) threads: Option<NonZeroUsize>,
    /// Start this many worker processes on this machine [default: one embedded worker]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub(crate) workers: Option<u16>,
    /// Wait here for workers that hold the key
    #[arg(long, value_name = "HOST:PORT", requires = "key", value_parser = address)]
    pub(crate) listen: Option<String>,
    /// The job's key, which is created if it is missing
    #[arg(long, value_name = "FILE", requires = "listen")]
    pub(crate) key: Option<PathBuf>,
    /// A worker that is silent for this long loses its shards
    #[arg(long, value_name = "SECONDS", default_value_t = 20, value_parser = value_parser!(u32).range(2..))]
    pub(crate) lease: u32,
    /// Fail the job when one shard has failed, or killed its worker, this often
    #[arg(long, value_name = "N", default_value = "5", value_parser = tries)]
    pub(crate) tries: NonZeroU32,
    /// Give up after this long without any worker [default: never]
    #[arg(long, value_name = "SECONDS", requires = "listen")]
    pub(crate) wait: Option<u32>,
    /// Go on listening this long after the job, to tell late workers that it is over
    #[arg(long, value_name = "SECONDS", requires = "listen", default_value_t = 2)]
    pub(crate) linger: u32,
}

#[derive(Args)]
pub(crate) struct WorkerFlags {
    /// The coordinator's address
    #[arg(long, value_name = "HOST:PORT", value_parser = address)]
    pub(crate) connect: String,
    /// The job's key
    #[arg(long, value_name = "FILE", required_unless_present = "child")]
    pub(crate) key: Option<PathBuf>,
    /// Threads to solve on [default: the cores that it may use]
    #[arg(long, value_name = "N", value_parser = thread_count)]
    pub(crate) threads: Option<NonZeroUsize>,
    /// Give up after this long without a coordinator
    #[arg(long, value_name = "SECONDS", default_value_t = 300)]
    pub(crate) wait: u64,
    /// Started by `fit --workers`: takes the key from standard input, and ends with its parent
    #[arg(long, hide = true, conflicts_with = "key")]
    pub(crate) child: bool,
}

pub(super) fn thread_count(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse()
        .ok()
        .filter(|count: &NonZeroUsize| count.get() <= 4096)
        .ok_or("expected a number from 1 to 4096")
}

/// With fewer, a shard could not be tried alone before it is blamed.
fn tries(text: &str) -> Result<NonZeroU32, &'static str> {
    text.parse().ok().filter(|count: &NonZeroU32| count.get() >= 3).ok_or("expected 3 or more")
}

fn address(text: &str) -> Result<String, &'static str> {
    match text.rsplit_once(':') {
        Some((host, port))
            if !host.is_empty() && !host.contains('/') && port.parse::<u16>().is_ok() =>
        {
            Ok(text.to_owned())
        }
        _ => Err("expected a host and a port, such as node1:7070"),
    }
}
