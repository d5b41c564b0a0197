//! Gives a fit its workers: threads, local processes, or those that come from elsewhere.

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};

use amcr_engine::cluster::{Cluster, Key};
use amcr_engine::{CheckedSettings, Place, thread_count};
use tracing::info;

use crate::args::ClusterFlags;
use crate::children::Children;
use crate::failure::Failure;

/// Starts `children`, if the flags ask for any.
pub(crate) fn open(
    flags: &ClusterFlags,
    settings: &CheckedSettings,
    children: &Children,
) -> Result<Place, Failure> {
    let (cluster_settings, threads) = (flags.settings(), thread_count(flags.threads)?.get());
    cluster_settings.check()?;
    let local_workers = usize::from(flags.workers.unwrap_or(0));
    if flags.listen.is_none() && local_workers == 0 {
        if flags.shared_folder.is_some() {
            return Err(Failure::usage("--shared-folder needs --listen or --workers"));
        }
        return Ok(Place::threads(threads));
    }
    settings.check_for_cluster()?;

    let key = match &flags.key {
        Some(path) => Key::read_or_create(path)?,
        // No one else on this machine can join, since only our own workers get it.
        None => Key::generate()?,
    };
    let cluster = Cluster::listen(&cluster_settings, &key)?;
    let address = cluster.address();
    if flags.listen.is_some() {
        info!(%address, "listening for workers");
    }
    let threads_each = flags.threads.unwrap_or(threads / local_workers.max(1)).max(1);
    let job = (from_this_machine(address), &key, flags.shared_folder.as_deref());
    children.start(local_workers, job, threads_each)?;
    if flags.listen.is_none() {
        children.abort_when_all_are_gone(cluster.aborter());
    }
    Ok(Place::cluster(cluster))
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
