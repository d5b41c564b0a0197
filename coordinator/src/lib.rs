//! The coordinator of a job: hands the shards of each step to workers, and joins their answers.

mod inbox;
mod listener;
mod run;
mod scheduler;
mod service;

pub use inbox::Abort;
pub use run::{Coordinator, JobError, Progress, Statistics, WorkerStatistics};
pub use scheduler::Policy;
