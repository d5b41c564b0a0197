//! Gives a coordinator its workers: embedded, as local processes, or from elsewhere.

mod children;
mod key_file;
mod signals;

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use amcr_coordinator::{Coordinator, Policy};
use amcr_formats::Folder;
use amcr_proto::Key;
use amcr_worker::Pool;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tracing::info;

use crate::args::ClusterFlags;
use crate::failure::Failure;
use crate::terminal::{self, ProgressDisplay};
use children::Children;
pub(crate) use children::become_child;
pub(crate) use key_file::{create_key, read_key};
use signals::Interrupts;

pub(crate) struct Cluster {
    // First, so that it is dropped first: the workers end before they can miss the coordinator.
    children: Children,
    pub(crate) coordinator: Coordinator<'static>,
    interrupts: Interrupts,
    linger: Duration,
}

impl Cluster {
    /// From here on, a signal ends the process and its local workers.
    pub(crate) fn start(flags: &ClusterFlags) -> Result<Self, Failure> {
        let seconds = |count: u32| Duration::from_secs(count.into());
        let policy = Policy {
            lease: seconds(flags.lease),
            tries: flags.tries,
            patience: flags.wait.map(seconds),
        };
        let children = Children::default();
        let mut display = ProgressDisplay::new(flags.listen.is_some());
        let mut cluster = Self {
            interrupts: Interrupts::watch(children.ender())?,
            children,
            coordinator: Coordinator::new(policy, move |progress| display.show(&progress)),
            linger: if flags.listen.is_some() { seconds(flags.linger) } else { Duration::ZERO },
        };
        let local_workers = usize::from(flags.workers.unwrap_or(0));
        let threads = flags
            .threads
            .or(NonZeroUsize::new(cores().get() / local_workers.max(1)))
            .unwrap_or(NonZeroUsize::MIN);
        if flags.listen.is_none() && local_workers == 0 {
            cluster.coordinator.embed(Pool::new(threads).map_err(Failure::job)?);
            return Ok(cluster);
        }

        let key = match &flags.key {
            Some(path) => key_file::read_or_create_key(path)?,
            // No one else on this machine can join, since only our own workers get it.
            None => Key::generate().map_err(Failure::job)?,
        };
        allow_many_sockets();
        let wanted = flags.listen.as_deref().unwrap_or("127.0.0.1:0");
        let address = cluster.coordinator.listen(wanted, &key).map_err(|cause| {
            Failure::usage(format!("cannot listen on {wanted}: {cause}"))
                .help("give --listen an address of this machine, with a free port")
        })?;
        if flags.listen.is_some() {
            info!(%address, "listening for workers");
        }
        cluster.children.start(local_workers, from_this_machine(address), &key, threads)?;
        if flags.listen.is_none() {
            cluster.children.abort_when_all_are_gone(cluster.coordinator.abort_handle());
        }
        Ok(cluster)
    }

    /// Goes on from whatever an earlier run of the folder's job finished, and records the rest.
    pub(crate) fn resume(&mut self, folder: &Folder) -> Result<(), Failure> {
        let job = serde_json::to_vec(folder.job()).map_err(Failure::job)?;
        self.coordinator.keep_journal(&folder.journal(), &job).map_err(Failure::resumable)
    }

    /// Tells the workers how the job ended, and passes that on.
    pub(crate) fn finish<T>(self, outcome: Result<T, Failure>) -> Result<T, Failure> {
        let Self { children, coordinator, interrupts, linger } = self;
        interrupts.job_is_over();
        terminal::clear_progress();
        drop(children);
        let mut since = None;
        coordinator.close(outcome.is_ok(), || {
            let since = since.get_or_insert_with(|| {
                if !linger.is_zero() {
                    info!(seconds = linger.as_secs(), "the job is over; waiting for late workers");
                }
                Instant::now()
            });
            since.elapsed() < linger && !interrupts.has_arrived()
        });
        outcome
    }
}

/// Those that affinity and cgroup limits allow.
pub(crate) fn cores() -> NonZeroUsize {
    std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
}

/// Each worker takes one, and the usual soft limit is 1,024 open files.
fn allow_many_sockets() {
    let limit = getrlimit(Resource::Nofile);
    let _ = setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit });
}

fn from_this_machine(mut address: SocketAddr) -> SocketAddr {
    if address.ip().is_unspecified() {
        address.set_ip(if address.is_ipv4() {
            Ipv4Addr::LOCALHOST.into()
        } else {
            Ipv6Addr::LOCALHOST.into()
        });
    }
    address
}
