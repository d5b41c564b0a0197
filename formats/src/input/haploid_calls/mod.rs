//! Puts new samples' haploid calls on the scale of the fit's.
//!
//! VCF, BGEN and PGEN count them as 0 and 1, and PLINK 1's files as 0 and 2. A fit of the former
//! records which of its covariates had any, so that an effect is neither doubled nor halved.

mod fitted;
mod rescaling;

pub use fitted::{FittedCalls, record_haploid_calls};
pub(super) use rescaling::NewCalls;
