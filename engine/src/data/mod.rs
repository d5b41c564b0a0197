//! What is fitted, and where it comes from.

mod dataset;
mod placing;
mod source;

pub use dataset::Dataset;
pub(crate) use dataset::Description;
pub use source::{DataFile, Source, Sources, inspect, inspect_joined};
