//! `amcr worker`

use std::path::Path;
use std::time::{Duration, Instant};

use amcr_proto::Key;
use amcr_worker::{Ending, Options, WorkerError, serve};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use tracing::info;

use crate::args::WorkerFlags;
use crate::cluster::{become_child, cores, read_key};
use crate::failure::Failure;

pub(crate) fn worker(flags: &WorkerFlags) -> Result<(), Failure> {
    let wait = Duration::from_secs(flags.wait);
    let (key, patience) = match &flags.key {
        Some(path) => (wait_for_key(path, wait)?, wait),
        // Its parent may be suspended for any length of time.
        None => (become_child()?, Duration::MAX),
    };
    let options = Options {
        coordinator: flags.connect.clone(),
        key,
        name: format!(
            "{}:{}",
            rustix::system::uname().nodename().to_string_lossy(),
            std::process::id()
        ),
        threads: flags.threads.unwrap_or_else(cores),
        patience,
    };
    match serve(&options) {
        Ok(Ending::JobDone) => {
            info!("the job is done");
            Ok(())
        }
        Ok(Ending::Stopped(signal)) => Err(Failure::interrupted(signal)),
        Err(error) => {
            let message = format!("{}: {error}", flags.connect);
            Err(match error {
                WorkerError::Address => Failure::usage(message),
                WorkerError::WrongKey => {
                    Failure::job(message).help("give --key a copy of the coordinator's key file")
                }
                WorkerError::Refused(_) => {
                    Failure::job(message).help("run one version of amcr on all machines")
                }
                WorkerError::NoCoordinator { .. } => Failure::job(message)
                    .help("check that `amcr fit --listen` runs there, or raise --wait"),
                _ => Failure::job(message),
            })
        }
    }
}

/// A coordinator that starts later may be the one to create it, in a shared folder.
fn wait_for_key(path: &Path, wait: Duration) -> Result<Key, Failure> {
    let start = Instant::now();
    let is_missing = || path.try_exists().is_ok_and(|exists| !exists);
    if is_missing() {
        // A container's first process is deaf to any signal that it does not catch.
        let mut signals = Signals::new([SIGINT, SIGTERM]).map_err(Failure::job)?;
        info!(
            seconds = wait.as_secs(),
            "waiting for the key {}, which does not exist yet",
            path.display()
        );
        while is_missing() && start.elapsed() < wait {
            std::thread::sleep(Duration::from_millis(100));
            if let Some(signal) = signals.pending().next() {
                return Err(Failure::interrupted(signal));
            }
        }
    }
    read_key(path)
}
