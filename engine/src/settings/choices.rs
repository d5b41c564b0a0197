//! What to fit, as the caller says it.

use amcr_common::Rule;

use super::ranges::RoomToGrow;
use super::remedies::Remedies;

/// What to fit. Give the fields that matter, and end with `..Default::default()`.
///
/// ```
/// use amcr_engine::{Preset, Setting, Settings};
///
/// let paper = Settings { preset: Some(Preset::Paper), ..Default::default() };
/// assert!(paper.check().is_ok());
///
/// let error = Settings { rounds: Some(3), ..paper }.check().unwrap_err();
/// assert_eq!(error.to_string(), "only the default preset has rounds");
/// assert!(error.settings().eq([Setting::Rounds]));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// Which version of aMCR. `None` is the default preset, or whatever a baseline needs.
    pub preset: Option<Preset>,
    /// aMCR, or a baseline.
    pub method: Method,
    /// When two responses are joined by an edge.
    pub rule: Rule,
    /// Step 2's penalties or ALT's, for covariates and for neighbours. `None` tunes them, and
    /// infinity selects nothing.
    pub lambda: Option<[f64; 2]>,
    /// Step 1's penalties, in the paper preset.
    pub lambda_init: Option<[f64; 2]>,
    /// The most rounds of the default preset. `None` is 2.
    pub rounds: Option<usize>,
    /// What the coefficients are tuned for.
    pub tune: Tune,
    /// Of cross-validation. `None` is 5.
    pub folds: Option<usize>,
    /// Fits this many half-samples too, and gives the share of them that select each entry.
    pub stability: Option<usize>,
    /// Draws the folds and the half-samples, and starts the search for modules. 1 by default.
    pub seed: u64,
    /// Tests every pair of responses, and lists those that pass at this false discovery rate.
    pub fdr: Option<f64>,
    /// Finds modules of responses at this resolution. 1 is usual, and a higher one gives smaller modules.
    pub modules: Option<f64>,
    /// Estimates the precision matrix that has the network's zeros.
    pub precision: bool,
    /// Tests each gene's local effect, finds credible sets, and tests the distant pairs. They pass at
    /// the level of `fdr`, or else 0.05. The dataset needs positions.
    pub loci: bool,
    /// The bases on each side of a gene's start of transcription that are local. `None` is 1,000,000.
    pub window: Option<u64>,
    /// As `loci`, but a gene's covariates are only the variants in its window.
    pub cis_only: bool,
    /// As `loci`, and the results' folder gets the test of every variant in every window.
    pub nominal: bool,
    /// What to do about data that break the model. By default the checks only warn.
    pub remedies: Remedies,
    #[doc(hidden)]
    pub room_to_grow: RoomToGrow,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            preset: None,
            method: Method::Amcr,
            rule: Rule::Both,
            lambda: None,
            lambda_init: None,
            rounds: None,
            tune: Tune::Ic,
            folds: None,
            stability: None,
            seed: 1,
            fdr: None,
            modules: None,
            precision: false,
            loci: false,
            window: None,
            cis_only: false,
            nominal: false,
            remedies: Remedies::default(),
            room_to_grow: RoomToGrow,
        }
    }
}

/// A version of aMCR.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// More accurate, and the same in any units.
    Default,
    /// The paper's two steps. It leaves their tuning open, so that is ours.
    Paper,
}

/// The estimator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Coefficients and network together.
    Amcr,
    /// Separate Lassos: Step 1 of the paper preset.
    Sep,
    /// The graphical Lasso and a Lasso for B, by turns. It runs on one thread, for few responses.
    Alt,
}

/// What the coefficients are tuned for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tune {
    /// Few false entries, by an information criterion.
    Ic,
    /// Prediction, by cross-validation. It selects far more.
    Cv,
}
