//! What is done to data that break the model, as docs/checks.md states it.
//!
//! All that is learnt from the responses is learnt from the fitted samples alone, so a fold knows
//! nothing of the responses that it holds out.

mod genotypes;
mod hidden;
mod normalise;
mod relatives;
#[cfg(test)]
mod tests;
mod whitening;

use ndarray::ArrayView2;

pub use genotypes::{ancestry, kinship};
pub use hidden::Hidden;
pub use normalise::Normalise;
pub(crate) use normalise::{Normaliser, depths};
pub use relatives::Relatives;
pub(super) use whitening::Whitening;

/// In the order in which they are applied.
#[derive(Clone, Copy, Default)]
pub struct Remedies<'a> {
    pub normalise: Option<Normalise>,
    /// One component a row, to be adjusted for.
    pub ancestry: Option<ArrayView2<'a, f64>>,
    pub hidden: Option<Hidden>,
    pub relatives: Option<&'a Relatives>,
}

/// What the remedies found in the responses.
#[derive(Clone, Debug, Default)]
pub struct Learnt {
    /// Each has a value for every fitted sample, and length 1.
    pub hidden_factors: Vec<Vec<f64>>,
    /// The share h of the responses' variance that follows the relatives.
    pub related_share: Option<f64>,
}
