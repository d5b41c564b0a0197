//! What SIGINT and SIGTERM do to a fit and to a worker.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use amcr_engine::Canceller;
use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

use crate::failure::Failure;

/// Calls `handle` on a thread of its own when the first of them comes.
///
/// A container's first process is deaf to any signal that it does not catch. Catching SIGXFSZ too
/// turns a limit on the size of files into an error that can be explained.
fn on_interrupt(handle: impl FnOnce(i32) + Send + 'static) -> Result<(), Failure> {
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGXFSZ]).map_err(Failure::job)?;
    std::thread::spawn(move || signals.forever().find(|&signal| signal != SIGXFSZ).map(handle));
    Ok(())
}

/// A fit ends at once, even while it reads its files, since its journal is always up to date.
#[derive(Clone, Default)]
pub(crate) struct FitInterrupts {
    is_job_over: Arc<AtomicBool>,
    canceller: Arc<OnceLock<Canceller>>,
}

impl FitInterrupts {
    pub(crate) fn watch(clean_up: impl FnOnce() + Send + 'static) -> Result<Self, Failure> {
        let interrupts = Self::default();
        let Self { is_job_over, canceller } = interrupts.clone();
        on_interrupt(move |signal| {
            if !is_job_over.load(Ordering::Relaxed) {
                clean_up();
                Failure::interrupted(signal).help("run the same command again to go on").exit();
            }
            canceller.wait().cancel();
        })?;
        Ok(interrupts)
    }

    pub(crate) fn job_has_started(&self, canceller: Canceller) {
        let _ = self.canceller.set(canceller);
    }

    /// From here on a signal only ends the wait for late workers, so the exit code is the job's own.
    pub(crate) fn job_is_over(&self) {
        self.is_job_over.store(true, Ordering::Relaxed);
    }
}

/// Runs `work`, which a signal cancels so that it can hand back what it holds.
pub(crate) fn cancelling(
    work: impl FnOnce(&Canceller) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (canceller, arrived) = (Canceller::default(), Arc::new(OnceLock::new()));
    let (to_cancel, to_note) = (canceller.clone(), Arc::clone(&arrived));
    on_interrupt(move |signal| {
        let _ = to_note.set(signal);
        to_cancel.cancel();
    })?;
    work(&canceller)
        .map_err(|failure| arrived.get().map_or(failure, |&signal| Failure::interrupted(signal)))
}
