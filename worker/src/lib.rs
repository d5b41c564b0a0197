//! A worker: solves the shards that it is given, of any stage in its catalogue.
//!
//! A [`Pool`] is the threads that do so, and is all that a coordinator needs in its own process. With
//! the `grpc` feature, `serve` puts a pool to work for a coordinator elsewhere: it connects, fetches
//! the broadcast, and reports. A worker keeps nothing that cannot be recomputed, so it may be
//! stopped at any time.

mod pool;
#[cfg(feature = "grpc")]
mod remote;

pub use pool::Pool;
#[cfg(feature = "grpc")]
pub use remote::{Ending, Options, WorkerError, serve};
