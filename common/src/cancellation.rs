//! Stops a long computation from another thread.
//!
//! A checkpoint unwinds to the enclosing [`Cancellation::run`], as a panic would but with no
//! message. So the solvers need not carry an error that no caller on the way could act on.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local!(static WATCHED: RefCell<Option<Cancellation>> = const { RefCell::new(None) });

/// Its clones are cancelled together.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

#[derive(Debug, PartialEq, Eq)]
pub struct Cancelled;

impl Cancellation {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Runs `work` on this thread, until it ends or meets a checkpoint after the cancellation.
    /// What it was changing must then be thrown away.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Result<T, Cancelled> {
        if self.is_cancelled() {
            return Err(Cancelled);
        }
        let outer = WATCHED.replace(Some(self.clone()));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        WATCHED.set(outer);
        outcome
            .map_err(|cause| if cause.is::<Cancelled>() { Cancelled } else { resume_unwind(cause) })
    }
}

/// Call it every few milliseconds of work. It does nothing outside [`Cancellation::run`], or in a
/// program that is built to abort rather than unwind.
pub fn checkpoint() {
    let is_cancelled =
        |watched: &Option<_>| watched.as_ref().is_some_and(Cancellation::is_cancelled);
    if cfg!(panic = "unwind") && WATCHED.with_borrow(is_cancelled) {
        resume_unwind(Box::new(Cancelled));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_ends_at_the_first_checkpoint_after_it_is_cancelled() {
        let (cancellation, mut passed) = (Cancellation::default(), 0);
        let outcome = cancellation.run(|| {
            for turn in 0..10 {
                if turn == 3 {
                    cancellation.cancel();
                }
                checkpoint();
                passed += 1;
            }
        });
        assert_eq!((outcome, passed), (Err(Cancelled), 3));
        checkpoint();
    }

    #[test]
    #[should_panic = "a fault"]
    fn a_panic_is_not_taken_for_a_cancellation() {
        let _ = Cancellation::default().run(|| panic!("a fault"));
    }
}
