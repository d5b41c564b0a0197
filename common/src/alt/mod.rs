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
mod glasso;
mod newton;
mod tuning;

use crate::data::Prepared;
use crate::estimate::Fit;
use crate::settings::Penalties;
use alternation::Alternation;

const MOST_RESPONSES: usize = 5000;
const TOLERANCE: f64 = 1e-9;
/// A solution is called converged if it meets the KKT conditions to this.
const KKT_TOLERANCE: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum AltError {
    #[error(
        "ALT takes at most {MOST_RESPONSES} responses, and there are {0}: it holds three dense \
         q × q matrices on one machine ({size:.1} GB here), and its time grows as q³",
        size = 24.0 * (*.0 as f64).powi(2) / 1e9
    )]
    TooManyResponses(usize),
    #[error("at these penalties ALT fits a response exactly, and its objective has no minimum")]
    Saturated,
    #[error("at these penalties ALT's covariance matrix is singular, and has no inverse")]
    Singular,
}

impl AltError {
    /// The remedy.
    pub fn help(self) -> &'static str {
        match self {
            Self::TooManyResponses(_) => {
                "use aMCR, which has no such limit, or keep fewer responses with `top_y`"
            }
            Self::Saturated => "raise the first number of `lambda`, or leave `lambda` out",
            Self::Singular => "raise the second number of `lambda`, or leave `lambda` out",
        }
    }
}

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
