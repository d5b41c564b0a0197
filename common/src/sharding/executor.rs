//! Who has the blocks of a task solved.

use std::convert::Infallible;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::encoding::{decode, encode};
use super::stage::{Join, Solved, Stage};
use super::task::Task;

/// Decides where a fit's work is done: on the calling thread, on others, or on other machines.
pub trait Executor {
    type Error;

    /// Has all the blocks solved, and joins their answers in order.
    #[doc(hidden)]
    fn run<S: Stage>(&mut self, task: &Task<S>) -> Result<Solved<S::Answer>, Self::Error>;

    /// Begins a part of the job, such as a fold. If an earlier run finished it, `take` gets its
    /// outcome, and says whether that is of use. See [`recalled`].
    #[doc(hidden)]
    fn recall(
        &mut self,
        _part: &str,
        _take: &mut dyn FnMut(&[u8]) -> bool,
    ) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Ends the part that was begun last and not recalled. See [`concluded`].
    #[doc(hidden)]
    fn conclude(&mut self, _outcome: &dyn Fn() -> Vec<u8>) -> Result<(), Self::Error> {
        Ok(())
    }
}

/// The outcome of a part that an earlier run finished. Without one, the caller runs the part's tasks
/// and then calls [`concluded`].
pub fn recalled<T: DeserializeOwned, E: Executor>(
    executor: &mut E,
    part: &str,
) -> Result<Option<T>, E::Error> {
    let mut outcome = None;
    executor.recall(part, &mut |bytes| {
        outcome = decode(bytes);
        outcome.is_some()
    })?;
    Ok(outcome)
}

/// From here on, a resume needs only this outcome, and none of the answers that led to it.
pub fn concluded<T: Serialize, E: Executor>(executor: &mut E, outcome: T) -> Result<T, E::Error> {
    executor.conclude(&|| encode(&outcome))?;
    Ok(outcome)
}

/// Works on the calling thread, for when many small fits run side by side.
pub struct Serial;

impl Executor for Serial {
    type Error = Infallible;

    fn run<S: Stage>(&mut self, task: &Task<S>) -> Result<Solved<S::Answer>, Infallible> {
        let mut all = Solved::default();
        (0..task.block_count()).for_each(|block| all.join(task.stage.solve(&task.block(block))));
        Ok(all)
    }
}

/// Puts a label before the name of each task, so that those of a job's many fits differ. An empty
/// label changes nothing.
pub struct Labelled<'a, E>(pub String, pub &'a mut E);

impl<E> Labelled<'_, E> {
    fn labelled(&self, name: &str) -> String {
        if self.0.is_empty() { name.to_owned() } else { format!("{}, {name}", self.0) }
    }
}

impl<E: Executor> Executor for Labelled<'_, E> {
    type Error = E::Error;

    fn run<S: Stage>(&mut self, task: &Task<S>) -> Result<Solved<S::Answer>, E::Error> {
        self.1.run(&Task { name: self.labelled(&task.name), ..*task })
    }

    fn recall(&mut self, part: &str, take: &mut dyn FnMut(&[u8]) -> bool) -> Result<(), E::Error> {
        self.1.recall(&self.labelled(part), take)
    }

    fn conclude(&mut self, outcome: &dyn Fn() -> Vec<u8>) -> Result<(), E::Error> {
        self.1.conclude(outcome)
    }
}
