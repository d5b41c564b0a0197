//! The mathematics of aMCR, with no files or sockets. New programs should call
//! `amcr-engine`, which checks its input and adds threads, clusters and files.
//!
//! An [`Input`] is the matrices, and [`Prepared`] is those centred and adjusted. [`fit`] runs an
//! [`Estimator`] on that and gives a [`Fit`], from which [`Network::symmetrise`] makes the network.
//! [`cross_validate`] and [`stability`] repeat the fit on parts of the samples. Each has its work
//! done by an [`Executor`], such as [`Serial`].
//!
//! ```
//! use amcr_common::{Estimator, Prepared, Serial, fit};
//! use ndarray::Array2;
//!
//! // One variable a row. The response follows the second covariate.
//! let x = Array2::from_shape_fn((3, 50), |(j, i)| ((i * i * (j + 1)) as f64).sin());
//! let y = Array2::from_shape_fn((1, 50), |(_, i)| 2.0 * x[[1, i]] + 0.1 * (i as f64).cos());
//! let estimator = Estimator::Default { penalties: None, rounds: 2.try_into()? };
//! let Ok(fitted) = fit(&Prepared::new(x.view(), y.view())?, estimator, &mut Serial);
//! assert_eq!(fitted.responses[0].covariates[0].column, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod association;
mod components;
mod data;
mod estimate;
mod kernels;
mod lasso;
mod network;
mod order;
mod predictor;
mod presets;
mod settings;
mod sparse;
#[cfg(test)]
mod testing;
mod tuning;

// These serve amcr's other crates, and may change in any version.
#[doc(hidden)]
pub mod alt;
#[doc(hidden)]
pub mod arithmetic;
#[doc(hidden)]
pub mod cancellation;
#[doc(hidden)]
pub mod checks;
#[doc(hidden)]
pub mod inference;
#[doc(hidden)]
pub mod loci;
#[doc(hidden)]
pub mod packed;
#[doc(hidden)]
pub mod parallel;
#[doc(hidden)]
pub mod resampling;
#[doc(hidden)]
pub mod sharding;
#[doc(hidden)]
pub mod stages;
#[doc(hidden)]
pub mod wording;

#[doc(hidden)]
pub use data::{
    Broadcast, Columns, Genotypes, Products, Variables, Windows, most_variable_stored, remedies,
};
pub use data::{
    DataError, Dataset, FEWEST_SAMPLES, Input, Moments, Prepared, Status, TermFit, most_variable,
};
pub use estimate::{Effect, Fit, ResponseFit};
#[doc(hidden)]
pub use kernels::{Residual, Shortlist};
pub use network::{Edge, Network, Rule};
pub use predictor::Predictor;
pub use presets::fit;
pub use resampling::{Folds, HalfSamples, cross_validate, stability};
pub use settings::{Estimator, Penalties};
pub use sharding::{Executor, Labelled, Serial};
pub use sparse::{Column, Entry};
pub use tuning::{Axis, Surface, Tuning, Widening};

/// No residual sum of squares is taken below this share of the response's own sum of squares, so
/// that a duplicated response cannot drive a criterion to −∞.
const RSS_FLOOR: f64 = 1e-8;
