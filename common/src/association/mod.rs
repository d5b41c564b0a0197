//! The mathematics of one gene and the variants near it.

mod prior_variance;
mod products;
mod single_effects;
mod t_test;

pub(crate) use products::correlations;
pub(crate) use single_effects::{CredibleCovariates, Scanned, credible_sets};
pub(crate) use t_test::{TTest, cauchy_combination};
