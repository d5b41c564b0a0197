//! The coordinator of a job: hands the shards of each step to workers, and joins their answers.

mod answers;
mod inbox;
mod journal;
mod listener;
mod outcome;
mod roster;
mod run;
mod scheduler;
mod service;

pub use inbox::Abort;
pub use outcome::{JobError, Progress, Statistics, WorkerStatistics};
pub use run::Coordinator;
pub use scheduler::Policy;
