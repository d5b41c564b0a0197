//! Starts a job, and lets its caller follow it.

use std::panic::resume_unwind;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use super::run::run;
use super::workforce::Workforce;
use crate::data::Dataset;
use crate::error::Error;
use crate::events::{Canceller, Event, Progress};
use crate::outcome::Outcome;
use crate::place::Place;
use crate::settings::CheckedSettings;

/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// A fit that is running. Dropping it cancels the fit, and waits for it to stop.
#[derive(Debug)]
#[must_use = "a job that is dropped is cancelled"]
pub struct Job {
    thread: Option<JoinHandle<Result<Outcome, Error>>>,
    progress: Arc<Mutex<Progress>>,
    canceller: Canceller,
}

/// Starts a fit in the background, and returns at once.
///
/// What depends on the values or on the folder, such as too few samples for the folds, is refused
/// by [`Job::wait`].
pub fn start(data: Dataset, settings: CheckedSettings, place: Place) -> Result<Job, Error> {
    let Place { workers, context } = place;
    let mut workforce = Workforce::new(workers, &settings)?;
    let (canceller, progress) = (Canceller::default(), Arc::<Mutex<Progress>>::default());
    let (cancellation, latest) = (canceller.0.clone(), Arc::clone(&progress));
    let observer = context.observer.clone();
    workforce.watch(cancellation.clone(), move |progress| {
        observer.tell(Event::Progress(&progress));
        *latest.lock().unwrap_or_else(PoisonError::into_inner) = progress;
    });
    let job = move || {
        let outcome = match cancellation.run(|| run(data, &settings, &context, &mut workforce)) {
            Ok(Ok(outcome)) => Ok(outcome),
            Ok(Err(error)) if !cancellation.is_cancelled() => Err(error),
            _ => Err(Error::cancelled()),
        };
        context.observer.tell(Event::Over);
        workforce.dismiss(outcome.is_ok(), &cancellation);
        outcome
    };
    let thread = thread::Builder::new().name("job".to_owned()).stack_size(STACK_BYTES).spawn(job);
    Ok(Job { thread: Some(thread.map_err(Error::of_threads)?), progress, canceller })
}

/// Fits on the calling thread alone, for when many small fits run side by side. The tables are
/// those that [`start`] gives.
pub fn fit(data: Dataset, settings: &CheckedSettings) -> Result<Outcome, Error> {
    let mut workforce = Workforce::THIS_THREAD;
    run(data, settings, &Place::default().context, &mut workforce)
}

impl Job {
    /// The latest that the job has reported.
    pub fn progress(&self) -> Progress {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Asks the job to stop. [`Self::wait`] then gives an error of the kind
    /// [`Cancelled`](crate::ErrorKind::Cancelled), unless the results were ready.
    pub fn cancel(&self) {
        self.canceller.cancel();
    }

    /// For a thread other than the one that waits.
    pub fn canceller(&self) -> Canceller {
        self.canceller.clone()
    }

    /// Whether [`Self::wait`] would return at once.
    pub fn is_finished(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    /// Blocks until the job is over.
    pub fn wait(mut self) -> Result<Outcome, Error> {
        let thread = self.thread.take().expect("only waiting or dropping takes it");
        thread.join().unwrap_or_else(|panic| resume_unwind(panic))
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        if let Some(thread) = self.thread.take() {
            self.cancel();
            let _ = thread.join();
        }
    }
}
