//! How a computation over all responses is divided, solved anywhere, and joined again.
//!
//! A [`Stage`] says how one [`Block`] of responses is solved. A [`Task`] is a stage with its data,
//! and an [`Executor`] has all of its blocks solved. To reach another thread or machine, a block
//! travels as a [`Shard`] of bytes, which only a [`Catalogue`] of stages can read.

mod catalogue;
mod encoding;
mod executor;
mod opaque;
mod stage;
mod task;

pub use catalogue::{Catalogue, ShardError};
pub use encoding::{Shard, decode, encode};
pub use executor::{Executor, Labelled, Serial, concluded, recalled};
pub use opaque::{Collector, OpaqueTask};
pub use stage::{Block, Join, Solved, Stage};
pub use task::Task;
