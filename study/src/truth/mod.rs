//! A simulation's folder: [`write_simulation`] fills it, and [`score_folder`] compares a fit with it.

mod description;
mod origin;
mod scoring;
mod tables;
mod writing;

pub use scoring::{Scored, score_folder};
pub(crate) use tables::{pairs_of, pattern_of, precision_of};
pub use writing::{WriteError, Written, write_simulation};
