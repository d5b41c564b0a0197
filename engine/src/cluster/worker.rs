//! A worker's side of a cluster.

use std::path::PathBuf;
use std::time::Duration;

use amcr_common::stages::catalogue;
use amcr_common::wording::{Setting, printable};
use amcr_worker::{Ending, Options, Pool, WorkerError, serve};

use super::address::check_address;
use super::key::Key;
use crate::error::Error;
use crate::events::Canceller;
use crate::settings::thread_count;

/// Whom a worker works for, and with what.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WorkerSettings {
    /// The `HOST:PORT` of the job's [`Cluster`](super::Cluster).
    pub connect: String,
    /// Threads to solve on. By default, the cores that it may use.
    pub threads: Option<usize>,
    /// It gives up after this many seconds without the job. 300 by default.
    pub wait: u64,
    /// Where this machine sees the job's shared folder, if it has one.
    pub shared_folder: Option<PathBuf>,
}

impl WorkerSettings {
    /// With the defaults.
    pub fn new(connect: impl Into<String>) -> Self {
        Self { connect: connect.into(), threads: None, wait: 300, shared_folder: None }
    }

    /// Refuses a value that is out of range, as [`work`] would.
    pub fn check(&self) -> Result<(), Error> {
        check_address(Setting::Connect, &self.connect).and(thread_count(self.threads)).map(drop)
    }
}

/// Solves shards until the job is done. If it is cancelled, it hands back those that it holds.
pub fn work(settings: &WorkerSettings, key: &Key, canceller: &Canceller) -> Result<(), Error> {
    settings.check()?;
    let pool =
        Pool::new(thread_count(settings.threads)?, catalogue()).map_err(Error::of_threads)?;
    let node = rustix::system::uname().nodename().to_string_lossy().into_owned();
    let options = Options {
        coordinator: settings.connect.clone(),
        key: &key.0,
        name: format!("{node}:{}", std::process::id()),
        patience: Duration::from_secs(settings.wait),
        shared_folder: settings.shared_folder.clone(),
    };
    match serve(&options, &pool, &canceller.0) {
        Ok(Ending::JobDone) => Ok(()),
        Ok(Ending::Stopped) => Err(Error::cancelled()),
        Err(error) => Err(with_remedy(&error).within(printable(&settings.connect))),
    }
}

fn with_remedy(error: &WorkerError) -> Error {
    let failure = Error::failed(error);
    match error {
        WorkerError::Address => Error::refused(error),
        WorkerError::WrongKey => {
            failure.with_help("give `key` a copy of the coordinator's key file")
        }
        WorkerError::Refused(_) => failure
            .with_help("run one version of amcr on all machines; the static binaries round alike"),
        WorkerError::NoCoordinator { .. } => {
            failure.with_help("check that a fit with `listen` runs there, or raise `wait`")
        }
        _ => failure,
    }
}
