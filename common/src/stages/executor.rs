//! Who has the shards of a step solved.

use std::convert::Infallible;

use super::{Answer, Step};

/// Has all the shards of a step solved, and joins their answers in block order.
pub trait Executor {
    type Error;

    fn run(&mut self, step: &Step) -> Result<Answer, Self::Error>;
}

/// Solves them on the calling thread, for when many small fits run side by side.
pub struct Serial;

impl Executor for Serial {
    type Error = Infallible;

    fn run(&mut self, step: &Step) -> Result<Answer, Infallible> {
        let mut all = Answer::default();
        (0..step.shard_count()).for_each(|block| all.append(step.shard(block).solve()));
        Ok(all)
    }
}

/// Puts a label before the name of each step, so that those of a job's many fits differ. An empty
/// label changes nothing.
pub struct Labelled<'a, E>(pub String, pub &'a mut E);

impl<E: Executor> Executor for Labelled<'_, E> {
    type Error = E::Error;

    fn run(&mut self, step: &Step) -> Result<Answer, E::Error> {
        let Self(label, executor) = self;
        if label.is_empty() {
            return executor.run(step);
        }
        executor.run(&Step {
            name: format!("{label}, {}", step.name),
            stage: step.stage.clone(),
            ..*step
        })
    }
}
