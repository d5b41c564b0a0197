//! Runs a fit.

mod account;
mod estimation;
mod handle;
mod run;
mod warnings;
mod workforce;

pub use handle::{Job, fit, start};
