//! What signals do to a fit.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

use crate::failure::Failure;

/// SIGINT and SIGTERM end the process at once, since the journal is always up to date.
#[derive(Clone, Default)]
pub(super) struct Interrupts {
    is_job_over: Arc<AtomicBool>,
    has_arrived: Arc<AtomicBool>,
}

impl Interrupts {
    pub(super) fn watch(clean_up: impl FnOnce() + Send + 'static) -> Result<Self, Failure> {
        // Catching SIGXFSZ turns a limit on the size of files into an error that can be explained.
        let mut signals = Signals::new([SIGINT, SIGTERM, SIGXFSZ]).map_err(Failure::job)?;
        let interrupts = Self::default();
        let Self { is_job_over, has_arrived } = interrupts.clone();
        std::thread::spawn(move || {
            let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) else { return };
            if !is_job_over.load(Ordering::Relaxed) {
                clean_up();
                Failure::interrupted(signal).help("run the same command again to go on").exit();
            }
            has_arrived.store(true, Ordering::Relaxed);
        });
        Ok(interrupts)
    }

    /// From here on a signal is only noted, so that the exit code is the job's own.
    pub(super) fn job_is_over(&self) {
        self.is_job_over.store(true, Ordering::Relaxed);
    }

    pub(super) fn has_arrived(&self) -> bool {
        self.has_arrived.load(Ordering::Relaxed)
    }
}
