//! The pieces of a fit that workers compute. A new one takes a file here, and a line in
//! [`catalogue`].

mod adaptive;
mod associations;
mod candidates;
mod grid_totals;
mod initial_lasso;
mod own_residuals;
pub(crate) mod pair_scores;
pub(crate) mod predictive;
mod refit;
mod regression;
mod regressors;
mod scaled_lasso;
mod step_1;

pub use adaptive::{Adaptive, Loss, TuneAdaptive};
pub use associations::{CisTests, CredibleSets, StrongCorrelations};
pub use candidates::Candidates;
pub use grid_totals::{GridTotals, LossAndSize};
pub use initial_lasso::{InitialLasso, TuneInitialLasso};
pub use own_residuals::{OwnResiduals, Unexplained};
pub use pair_scores::PairScores;
pub use predictive::{Predictive, TunePredictive};
pub use refit::{LeastSquares, Refit};
pub use regressors::Regressors;
pub use scaled_lasso::ScaledLasso;

use crate::sharding::Catalogue;

/// Every stage that a fit may ask of a worker.
pub fn catalogue() -> Catalogue {
    Catalogue::default()
        .with::<ScaledLasso>()
        .with::<TuneInitialLasso>()
        .with::<InitialLasso>()
        .with::<Candidates>()
        .with::<TuneAdaptive>()
        .with::<Adaptive>()
        .with::<LeastSquares>()
        .with::<OwnResiduals>()
        .with::<TunePredictive>()
        .with::<Predictive>()
        .with::<PairScores>()
        .with::<CisTests>()
        .with::<CredibleSets>()
        .with::<StrongCorrelations>()
}
