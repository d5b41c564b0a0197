//! Values that the caller holds in memory.

mod builder;
mod cells;
mod given;

pub use builder::ArrayBuilder;
pub(super) use given::refuse_huge_values;
pub use given::{Array, Values};
