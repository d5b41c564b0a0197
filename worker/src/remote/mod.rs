//! A worker in a process of its own.

mod cache;
mod dial;
mod errors;
mod serve;
mod session;
mod supply;

pub use errors::WorkerError;
pub use serve::{Ending, Options, serve};
