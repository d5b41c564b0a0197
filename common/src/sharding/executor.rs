//! Who has the blocks of a task solved.

use std::convert::Infallible;

use super::stage::{Join, Solved, Stage};
use super::task::Task;

/// Decides where a fit's work is done: on the calling thread, on others, or on other machines.
pub trait Executor {
    type Error;

    /// Has all the blocks solved, and joins their answers in order.
    #[doc(hidden)]
    fn run<S: Stage>(&mut self, task: &Task<S>) -> Result<Solved<S::Answer>, Self::Error>;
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

impl<E: Executor> Executor for Labelled<'_, E> {
    type Error = E::Error;

    fn run<S: Stage>(&mut self, task: &Task<S>) -> Result<Solved<S::Answer>, E::Error> {
        let Self(label, executor) = self;
        if label.is_empty() {
            return executor.run(task);
        }
        executor.run(&Task { name: format!("{label}, {}", task.name), ..*task })
    }
}
