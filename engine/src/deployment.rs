//! Gives a fit its workers: threads, local processes, or those that come from elsewhere.

use std::net::{Ipv4Addr, SocketAddr};
use std::path::PathBuf;
use std::process::Command;

use amcr_common::wording::Setting;
use tracing::info;

use crate::cluster::{Children, Cluster, ClusterSettings, Key, WorkerSettings};
use crate::data::Sources;
use crate::error::{Error, out_of_range, refuse_if};
use crate::place::Place;
use crate::settings::{CheckedSettings, thread_count};

const MOST_LOCAL_WORKERS: usize = 1024;

/// Where a job is to run, as the user of a front end says it. The fields are the settings of those
/// names.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs, reason = "the manual has them")]
pub struct Deployment {
    pub threads: Option<usize>,
    pub workers: Option<usize>,
    pub listen: Option<String>,
    pub key: Option<PathBuf>,
    pub lease: Option<u32>,
    pub tries: Option<u32>,
    pub wait: Option<u32>,
    pub linger: Option<u32>,
    pub shared_folder: Option<PathBuf>,
}

impl Deployment {
    /// Starts `children`, if any are asked for, with what `command` makes of their settings. Open it
    /// before the data are read, so that workers connect meanwhile.
    pub fn open(
        &self,
        settings: &CheckedSettings,
        children: &Children,
        command: impl FnOnce(&WorkerSettings) -> Command,
    ) -> Result<Place, Error> {
        let (cluster_settings, threads) = (self.checked()?, thread_count(self.threads)?.get());
        if self.listen.is_none() && self.workers.is_none() {
            return Ok(Place::threads(threads));
        }
        settings.check_for_cluster()?;
        let key = match &self.key {
            Some(path) => Key::read_or_create(path)?,
            // No one else on this machine can join, since only our own workers get it.
            None => Key::generate()?,
        };
        let cluster = Cluster::listen(&cluster_settings, &key)?;
        let address = cluster.address();
        if self.listen.is_some() {
            info!(%address, "listening for workers");
        }
        if let Some(count) = self.workers {
            let mut worker = WorkerSettings::new(from_this_machine(address).to_string());
            worker.threads = Some(self.threads.unwrap_or(threads / count).max(1));
            worker.shared_folder.clone_from(&self.shared_folder);
            children.start(count, command(&worker), &key)?;
        }
        if self.listen.is_none() {
            children.abort_when_all_are_gone(cluster.aborter());
        }
        Ok(Place::cluster(cluster))
    }

    /// Local workers are idle while the inputs are read and prepared, so their threads are free.
    /// Their memory is not.
    pub fn applied_to(&self, mut sources: Sources) -> Sources {
        sources.local_workers = self.workers.unwrap_or(0);
        let Some(each) = self.threads else { return sources };
        sources.on_threads(each.saturating_mul(self.workers.unwrap_or(1)))
    }

    fn checked(&self) -> Result<ClusterSettings, Error> {
        if let Some(count) = self.workers.filter(|count| !(1..=MOST_LOCAL_WORKERS).contains(count))
        {
            let allowed = format!("from 1 to {MOST_LOCAL_WORKERS}");
            return Err(out_of_range(Setting::Workers, count, &allowed));
        }
        refuse_if(
            self.listen.is_some() && self.key.is_none(),
            "`listen` needs `key`",
            "name a file for the job's key, which is created if it is missing",
        )?;
        for (setting, is_given) in [
            (Setting::Key, self.key.is_some()),
            (Setting::Wait, self.wait.is_some()),
            (Setting::Linger, self.linger.is_some()),
        ] {
            let help = format!("add `listen`, or leave out {setting}");
            refuse_if(
                is_given && self.listen.is_none(),
                &format!("{setting} needs `listen`"),
                &help,
            )?;
        }
        refuse_if(
            self.shared_folder.is_some() && self.listen.is_none() && self.workers.is_none(),
            "`shared_folder` needs `listen` or `workers`",
            "add one of them, or leave out `shared_folder`",
        )?;
        let usual = ClusterSettings::default();
        let settings = ClusterSettings {
            // Without `listen` no worker can be late, since they are all ours.
            linger: self.listen.as_ref().map_or(0, |_| self.linger.unwrap_or(usual.linger)),
            listen: self.listen.clone().unwrap_or(usual.listen),
            lease: self.lease.unwrap_or(usual.lease),
            tries: self.tries.unwrap_or(usual.tries),
            wait: self.wait,
            shared_folder: self.shared_folder.clone(),
            ..usual
        };
        settings.check().map(|()| settings)
    }
}

/// `[::]` takes IPv4 too, and a machine may have no `::1`.
fn from_this_machine(mut address: SocketAddr) -> SocketAddr {
    if address.ip().is_unspecified() {
        address.set_ip(Ipv4Addr::LOCALHOST.into());
    }
    address
}
