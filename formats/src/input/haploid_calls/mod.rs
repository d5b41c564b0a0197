//! Puts new samples' haploid calls on the scale of the fit's.
//!
//! A VCF counts them as 0 and 1, and PLINK's files as 0 and 2. A fit of a VCF records which of its
//! covariates had any, so that an effect is neither doubled nor halved.

mod fitted;
mod rescaling;

pub use fitted::{FittedCalls, record_haploid_calls};
pub(super) use rescaling::NewCalls;
