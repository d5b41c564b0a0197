//! A worker: connects, fetches the broadcast, solves shards and reports.
//!
//! It keeps nothing that cannot be recomputed, so it may be stopped at any time.

mod cache;
mod pool;
mod remote;
mod session;

pub use pool::Pool;
pub use remote::{Ending, Options, WorkerError, serve};
