//! `amcr worker`

use std::time::Duration;

use amcr_engine::cluster::{Key, become_child, work};
use tracing::info;

use crate::args::WorkerFlags;
use crate::failure::Failure;
use crate::signals::cancelling;

pub(crate) fn worker(flags: &WorkerFlags) -> Result<(), Failure> {
    let mut settings = flags.settings();
    settings.check()?;
    cancelling(|canceller| {
        let key = match &flags.key {
            Some(path) => {
                Key::read_once_there(path, Duration::from_secs(settings.wait), canceller)?
            }
            None => {
                // Its parent may be suspended for any length of time.
                settings.wait = u64::MAX;
                become_child()?
            }
        };
        Ok(work(&settings, &key, canceller)?)
    })?;
    info!("the job is done");
    Ok(())
}
