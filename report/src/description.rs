//! All that a report is made from.

use amcr_common::wording::Spelling;
use amcr_common::{Fit, Network, Status};

/// A fit, the names of its variables, and what was asked for.
///
/// Every list of covariates or of responses has one entry for each column of X or of Y, in the order
/// of the input, whether or not that column was fitted.
pub struct Description<'a> {
    /// The names of the covariates.
    pub covariates: &'a [String],
    /// Whether each covariate was fitted, and if not, why.
    pub covariate_statuses: &'a [Status],
    /// The names of the responses.
    pub responses: &'a [String],
    /// The effects, and how the penalties were chosen.
    pub fit: &'a Fit,
    /// The edges between responses.
    pub network: &'a Network,
    /// Whether half-samples were drawn, even if nothing was selected.
    pub has_stability: bool,
    /// How much was fitted and selected.
    pub counts: Counts,
    /// The files that the data came from.
    pub inputs: Vec<InputFile<'a>>,
    /// The name and the value of each setting that decided the fit.
    pub settings: Vec<(&'a str, String)>,
    /// Shown as they are, at the top of the page.
    pub warnings: &'a [String],
    /// The version of amcr that made the fit.
    pub version: &'a str,
    /// How to write a setting that the page suggests.
    pub spelling: Spelling,
}

/// The caller counts these, so that the page cannot disagree with the tables beside it.
pub struct Counts {
    /// The samples that were fitted.
    pub samples: usize,
    /// The covariates that could have been selected.
    pub covariates_fitted: usize,
    /// The covariates with an effect on some response.
    pub covariates_selected: usize,
    /// The responses that were not left out.
    pub responses_fitted: usize,
    /// The responses on which some covariate has an effect.
    pub responses_with_covariates: usize,
    /// For each response, how many neighbours it has.
    pub degrees: Vec<usize>,
    /// For each covariate, on how many responses it has an effect.
    pub reach: Vec<usize>,
    /// For each covariate, how many identical ones it was fitted in place of.
    pub duplicates: Vec<usize>,
}

/// One of the files that the data came from.
pub struct InputFile<'a> {
    /// The setting that named it: `x`, `y` or `adjust`.
    pub setting: &'a str,
    /// The name of the file.
    pub file: &'a str,
    /// Its format and size, and how it was read.
    pub description: &'a str,
    /// If only the variables that vary most were kept, how many others there were.
    pub least_variable_left_out: Option<usize>,
}
