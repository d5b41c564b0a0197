//! The baseline ALT. With X and Y centred, it minimises
//!
//! ```text
//! −log|Ω| + tr[(Y − XB) Ω (Y − XB)ᵀ] / n + λ₁ Σ |β_jk| + λ₂ Σ_{s≠k} |ω_sk|
//! ```
//!
//! by turns: the graphical Lasso for Ω, and coordinate descent for B. The objective is convex in
//! each but not in both, so the answer is a local minimum.

mod alternation;
mod dense;
mod error;
mod glasso;
mod newton;
mod tuning;

use crate::data::Prepared;
use crate::estimate::Fit;
use crate::settings::Penalties;
use alternation::Alternation;
pub use error::AltError;
use error::MOST_RESPONSES;

const TOLERANCE: f64 = 1e-9;
/// A solution is called converged if it meets the KKT conditions to this.
const KKT_TOLERANCE: f64 = 1e-6;

/// Whether [`fit`] takes this many responses.
pub fn check_size(q: usize) -> Result<(), AltError> {
    if q > MOST_RESPONSES { Err(AltError::TooManyResponses(q)) } else { Ok(()) }
}

/// Starts from B = 0 if the penalties are given, and tunes them by BIC if not.
pub fn fit(prepared: &Prepared, penalties: Option<Penalties>) -> Result<Fit, AltError> {
    fit_watched(prepared, penalties, |_| {})
}

/// As [`fit`]. Tuning can take hours, so `on_trial` hears of each pair of penalties that it tries.
pub fn fit_watched(
    prepared: &Prepared,
    penalties: Option<Penalties>,
    mut on_trial: impl FnMut([f64; 2]),
) -> Result<Fit, AltError> {
    let data = prepared.data();
    check_size(data.q())?;
    let mut alternation = Alternation::new(data);
    let penalties = penalties
        .map_or_else(|| tuning::tune(data, &mut alternation, &mut on_trial), Penalties::both);
    alternation.solve(penalties, TOLERANCE, usize::MAX)?;
    let violation = alternation.kkt_violation(penalties).ok_or(AltError::Singular)?;
    let (columns, variances) = alternation.estimate();
    Ok(Fit::of_baseline(prepared, columns, variances, penalties, violation < KKT_TOLERANCE))
}
