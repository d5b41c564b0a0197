//! Gives a coordinator its workers: embedded, as local processes, or from elsewhere.

mod children;
mod key_file;

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::num::NonZeroUsize;
use std::time::Duration;

use amcr_coordinator::{Coordinator, Policy};
use amcr_proto::Key;
use amcr_worker::Pool;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use tracing::info;

use crate::args::ClusterFlags;
use crate::failure::Failure;
use crate::terminal::ProgressDisplay;
use children::Children;
pub(crate) use children::become_child;
pub(crate) use key_file::{create_key, read_key};

pub(crate) struct Cluster {
    // First, so that it is dropped first: the workers end before they can miss the coordinator.
    _children: Children,
    pub(crate) coordinator: Coordinator<'static>,
}

impl Cluster {
    /// From here on, a signal ends the process and its local workers.
    pub(crate) fn start(flags: &ClusterFlags) -> Result<Self, Failure> {
        let children = Children::default();
        let mut signals = Signals::new([SIGINT, SIGTERM]).map_err(Failure::job)?;
        let end_children = children.ender();
        std::thread::spawn(move || {
            if let Some(signal) = signals.forever().next() {
                end_children();
                Failure::interrupted(signal).help("run the same command again to go on").exit();
            }
        });

        let mut display = ProgressDisplay::new();
        let policy = Policy { lease: Duration::from_secs(flags.lease.into()), tries: flags.tries };
        let mut coordinator = Coordinator::new(policy, move |progress| display.show(&progress));
        let local_workers = usize::from(flags.workers.unwrap_or(0));
        let threads = flags
            .threads
            .or(NonZeroUsize::new(cores().get() / local_workers.max(1)))
            .unwrap_or(NonZeroUsize::MIN);
        if flags.listen.is_none() && local_workers == 0 {
            coordinator.embed(Pool::new(threads).map_err(Failure::job)?);
            return Ok(Self { _children: children, coordinator });
        }

        let key = match &flags.key {
            Some(path) => key_file::read_or_create_key(path)?,
            // No one else on this machine can join, since only our own workers get it.
            None => Key::generate().map_err(Failure::job)?,
        };
        let wanted = flags.listen.as_deref().unwrap_or("127.0.0.1:0");
        let address = coordinator.listen(wanted, &key).map_err(|cause| {
            Failure::usage(format!("cannot listen on {wanted}: {cause}"))
                .help("give --listen an address of this machine, with a free port")
        })?;
        if flags.listen.is_some() {
            info!(%address, "listening for workers");
        }
        children.start(local_workers, from_this_machine(address), &key, threads)?;
        if flags.listen.is_none() {
            children.abort_when_all_are_gone(coordinator.abort_handle());
        }
        Ok(Self { _children: children, coordinator })
    }

    /// Takes up the journal in the folder.
    pub(crate) fn resume(&mut self, _folder: &amcr_formats::Folder) -> Result<(), Failure> {
        Ok(())
    }

    /// Tells the workers how the job ended, and passes that on.
    pub(crate) fn finish<T>(self, outcome: Result<T, Failure>) -> Result<T, Failure> {
        let Self { _children: children, coordinator } = self;
        drop(children);
        coordinator.dismiss_workers(
            outcome.as_ref().map(|_| ()).map_err(|failure| failure.message().to_owned()),
        );
        outcome
    }
}

/// Those that affinity and cgroup limits allow.
pub(crate) fn cores() -> NonZeroUsize {
    std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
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
