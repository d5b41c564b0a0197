//! Lasso solvers, from the inside out.
//!
//! All of them work on unit columns and a unit target:
//! - [`Gram`] holds the inner products of a few columns;
//! - [`Factor`] is least squares on a subset of those, kept up to date as it changes;
//! - [`ActiveSet`] solves the Lasso on those columns exactly;
//! - [`solve_paths`] solves it on a whole design, by growing a working set until the KKT
//!   conditions hold for every column. Screens show that. A small design is solved from a table
//!   of its products instead, unless that meets a tie.

mod active_set;
mod certificate;
mod cholesky;
mod design;
mod factor;
mod gram;
mod path;
mod tabulated;
mod working_set;

pub(crate) use active_set::{ActiveSet, Group};
pub(crate) use design::Design;
pub(crate) use factor::Factor;
pub(crate) use gram::Gram;
pub(crate) use path::{Path, Solution};
pub(crate) use working_set::solve_paths;

/// A column stays at zero while its correlation with the residual exceeds its penalty by no more.
const KKT_TOLERANCE: f64 = 1e-10;
