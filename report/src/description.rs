//! All that a report is made from.

use amcr_common::inference::Inference;
use amcr_common::loci::{Genome, Loci};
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
    /// The tests of the pairs and the modules, where they were asked for.
    pub inference: &'a Inference,
    /// The positions and the loci, if they were mapped. Without it, the page does not draw the genome.
    pub genome: Option<Mapping<'a>>,
    /// Whether half-samples were drawn, even if nothing was selected.
    pub has_stability: bool,
    /// How much was fitted and selected.
    pub counts: Counts,
    /// The files that the data came from.
    pub inputs: Vec<InputFile<'a>>,
    /// The name and the value of each setting that decided the fit.
    pub settings: Vec<(&'a str, String)>,
    /// Shown as they are, at the top of the page. One that is a check's message is not repeated.
    pub warnings: &'a [String],
    /// The checks of the data that fired. They stand above every finding, in this order.
    pub checks: Vec<Check<'a>>,
    /// The remedies that were applied automatically, each spelt as the user would ask for it.
    pub fixes: &'a [String],
    /// What the responses are measured in, such as "normal scores", if they were normalised.
    pub units: Option<&'a str>,
    /// What the section on the data draws. Without it, the page has no such section.
    pub samples: Option<Samples<'a>>,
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

/// Where the covariates and the responses lie, and the loci that were found among them.
pub struct Mapping<'a> {
    /// The position of each variant and of each gene.
    pub genome: &'a Genome,
    /// The cis and trans tests, and what follows from them.
    pub loci: &'a Loci,
    /// For each covariate, the allele that it counts. Empty where the input names none.
    pub counted_alleles: Vec<&'a str>,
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

/// A way in which the data break the model.
pub struct Check<'a> {
    /// Its name, such as `related_samples`, from which the page makes a title.
    pub code: &'a str,
    /// What was seen, what it does to the results, and what cures it.
    pub message: &'a str,
    /// The IDs of the samples that it names, which may be none or thousands.
    pub samples: &'a [String],
}

/// The samples that were fitted.
///
/// Every list of numbers has one for each ID, in the same order. A number that is not finite is
/// counted under its picture, and not drawn.
pub struct Samples<'a> {
    /// The ID of each sample, as the checks name it.
    pub ids: &'a [String],
    /// The leading principal components of X.
    pub covariate_axes: Option<Axes<'a>>,
    /// The leading principal components of Y.
    pub response_axes: Option<Axes<'a>>,
    /// If X holds genotypes, each sample's relatedness with its closest other sample: about 0 for
    /// strangers, 0.5 for siblings and 1 for a repeat. In a large study, the closest in a subset.
    pub closest_kinship: Option<&'a [f64]>,
    /// If Y holds counts, each sample's sequencing depth relative to the typical one, which is 1.
    pub depths: Option<&'a [f64]>,
}

/// The two leading principal components of a matrix, after adjustment.
pub struct Axes<'a> {
    /// For each component, where each sample lies on it.
    pub scores: [&'a [f64]; 2],
    /// Each component's share of the variance, from 0 to 1.
    pub shares: [f64; 2],
}
