//! What a job gives, and what can be done with it.

mod findings;
mod model;
mod results;

pub(crate) use findings::{Findings, open_folder};
pub use model::{Model, NewSamples, Predictions};
pub use results::{Counts, Outcome};
