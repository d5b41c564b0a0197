//! The coordinator of a job: hands the shards of each task to workers, and gathers their answers.
//!
//! A [`Coordinator`] is an executor for `amcr-common`'s fits. It takes a worker in its own process,
//! or with the `grpc` feature listens for others, and treats them as its [`Policy`] says. It can keep
//! a journal, from which a later run goes on. It never looks inside a shard or an answer.

mod inbox;
mod journal;
#[cfg(feature = "grpc")]
mod listener;
mod outcome;
mod roster;
mod run;
mod scheduler;
#[cfg(feature = "grpc")]
mod service;

#[cfg(feature = "grpc")]
pub use amcr_proto::FolderWriter;
pub use inbox::Abort;
pub use outcome::{JobError, Progress, Statistics, Traffic, WorkerStatistics};
pub use run::Coordinator;
pub use scheduler::Policy;
