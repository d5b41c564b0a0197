//! The mathematics of aMCR, with no files, sockets or threads.
//!
//! [`fit`] runs a preset as a sequence of [`Stage`]s. It hands each to an [`Executor`], which cuts
//! it into [`Shard`]s and has them solved wherever it likes.

#[doc(hidden)]
pub mod alt;
mod data;
mod estimate;
mod kernels;
mod lasso;
mod network;
mod predictor;
mod presets;
mod resampling;
mod settings;
mod sparse;
mod stages;
#[cfg(test)]
mod testing;
mod tuning;
#[doc(hidden)]
pub mod wording;

pub use data::{
    Broadcast, DataError, Dataset, FEWEST_SAMPLES, Input, Moments, Prepared, Status, TermFit,
    Variables, most_variable,
};
pub use estimate::{Effect, Fit, ResponseFit};
pub use network::{Edge, Network, Rule};
pub use predictor::Predictor;
pub use presets::fit;
pub use resampling::{Folds, HalfSamples, cross_validate, stability};
pub use settings::{Estimator, Penalties};
pub use sparse::{Column, Entry};
pub use stages::{
    Answer, Executor, Labelled, Loss, Refit, Regressors, Serial, Shard, Stage, Step, Tally,
};
pub use tuning::{Axis, Surface, Tuning, Widening};

/// No residual sum of squares is taken below this share of the response's own sum of squares, so
/// that a duplicated response cannot drive a criterion to −∞.
const RSS_FLOOR: f64 = 1e-8;
