//! The mathematics of aMCR, with no files, sockets or threads.
//!
//! [`fit`] runs a preset as a sequence of [`Stage`]s. It hands each to an [`Executor`], which cuts
//! it into [`Shard`]s and has them solved wherever it likes.

mod data;
mod estimate;
mod kernels;
mod lasso;
mod network;
mod presets;
mod settings;
mod sparse;
mod stages;
#[cfg(test)]
mod testing;

pub use data::{Broadcast, DataError, Dataset, Prepared, Status, Variables};
pub use estimate::{Effect, Fit, ResponseFit};
pub use network::{Edge, Network, Rule};
pub use presets::{Tuning, fit};
pub use settings::{Estimator, Penalties};
pub use sparse::{Column, Entry};
pub use stages::{Answer, Executor, Loss, Refit, Regressors, Shard, Stage, Step, Tally};

/// No residual sum of squares is taken below this share of the response's own sum of squares, so
/// that a duplicated response cannot drive a criterion to −∞.
const RSS_FLOOR: f64 = 1e-8;
