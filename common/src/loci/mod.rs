//! Loci: which genes have a local effect, which variants are likely to cause it, and what acts from
//! afar. docs/loci.md states the methods.

mod genome;
mod results;

pub use genome::{Genome, Kind, Position};
pub use results::*;
