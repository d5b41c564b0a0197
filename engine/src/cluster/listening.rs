//! The job's side of a cluster.

use std::net::SocketAddr;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::Duration;

use amcr_common::wording::{Setting, printable};
use amcr_coordinator::{Coordinator, FolderWriter, Policy};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::address::check_address;
use super::key::Key;
use crate::error::{Error, out_of_range};
use crate::settings::RoomToGrow;

/// Workers send a heartbeat more often than this.
const SHORTEST_LEASE: u32 = 2;
/// With fewer, a shard could not be tried alone before it is blamed.
const FEWEST_TRIES: u32 = 3;

/// How a job treats its workers. Give the fields that matter, and end with `..Default::default()`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClusterSettings {
    /// The `HOST:PORT` to wait for workers on. By default, a free port of this machine's loopback.
    pub listen: String,
    /// A worker that is silent for this many seconds loses its shards. 20 by default.
    pub lease: u32,
    /// The job fails when one shard has failed, or killed its worker, this often. 5 by default.
    pub tries: u32,
    /// The job fails after this many seconds without any worker. By default it waits for ever.
    pub wait: Option<u32>,
    /// Seconds to go on listening after the job, to tell late workers that it is over. 2 by default.
    pub linger: u32,
    /// A folder that the workers can read too. The data is written there once, and removed after
    /// the job, instead of being sent to each of them.
    pub shared_folder: Option<PathBuf>,
    #[doc(hidden)]
    pub room_to_grow: RoomToGrow,
}

impl Default for ClusterSettings {
    fn default() -> Self {
        let Policy { lease, tries, .. } = Policy::default();
        Self {
            listen: "127.0.0.1:0".to_owned(),
            lease: lease.as_secs() as u32,
            tries: tries.get(),
            wait: None,
            linger: 2,
            shared_folder: None,
            room_to_grow: RoomToGrow,
        }
    }
}

impl ClusterSettings {
    /// Refuses a value that is out of range, as [`Cluster::listen`] would.
    pub fn check(&self) -> Result<(), Error> {
        self.policy().map(drop)
    }

    fn policy(&self) -> Result<Policy, Error> {
        check_address(Setting::Listen, &self.listen)?;
        let at_least = |setting, value: u32, least: u32| {
            let enough = NonZeroU32::new(value).filter(|_| value >= least);
            enough.ok_or_else(|| out_of_range(setting, value, &format!("{least} or more")))
        };
        Ok(Policy {
            lease: seconds(at_least(Setting::Lease, self.lease, SHORTEST_LEASE)?.get()),
            tries: at_least(Setting::Tries, self.tries, FEWEST_TRIES)?,
            patience: self.wait.map(seconds),
        })
    }
}

/// A port that admits the workers of one job. Open it before the data are read, so that they can
/// connect meanwhile.
pub struct Cluster {
    pub(crate) coordinator: Coordinator,
    pub(crate) linger: Duration,
    address: SocketAddr,
}

impl Cluster {
    /// Admits those that hold the key. It raises this process's soft limit on open files, since
    /// each worker takes one.
    pub fn listen(settings: &ClusterSettings, key: &Key) -> Result<Self, Error> {
        let mut coordinator = Coordinator::new(settings.policy()?);
        let limit = getrlimit(Resource::Nofile);
        let _ = setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit });
        let shared = settings.shared_folder.as_deref().map(open_shared_folder).transpose()?;
        let address = coordinator.listen(&settings.listen, &key.0, shared).map_err(|cause| {
            Error::refused(format!("cannot listen on {}: {cause}", printable(&settings.listen)))
                .with_help("give `listen` an address of this machine, with a free port")
        })?;
        Ok(Self { coordinator, linger: seconds(settings.linger), address })
    }

    /// With the port filled in, if any free one was asked for.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Fails the job with a reason, for a caller who knows that no worker will come.
    pub(crate) fn aborter(&self) -> impl Fn(String) + Send + use<> {
        let abort = self.coordinator.abort_handle();
        move |reason| abort.because(reason)
    }
}

fn open_shared_folder(path: &Path) -> Result<FolderWriter, Error> {
    FolderWriter::new(path).map_err(|cause| {
        let path = printable(&path.to_string_lossy());
        Error::refused(format!("cannot write in {path}: {}", cause.kind())).with_help(
            "give `shared_folder` a folder that this machine can write and the workers read",
        )
    })
}

fn seconds(count: u32) -> Duration {
    Duration::from_secs(count.into())
}
