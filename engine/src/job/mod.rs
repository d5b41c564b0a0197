//! Runs a fit.

mod account;
mod estimation;
mod handle;
mod run;
mod warnings;
mod windows;
mod workforce;

pub use handle::{Job, fit, start};
