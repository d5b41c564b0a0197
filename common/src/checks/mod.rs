//! Looks for the ways in which data can break the model. docs/checks.md gives each rule in words.
//!
//! The data are judged as the fit will see them. Each check takes one pass over them, or a product
//! with a sample of their variables. This module says what it saw; the engine puts that into words.

mod categories;
mod chance;
mod codes;
mod copies;
mod depth;
mod kin;
mod kinds;
mod neighbours;
mod outliers;
mod relatedness;
mod signal;
mod sketch;
mod sparsity;
mod structure;
mod tails;

pub use categories::Categories;
pub use codes::MissingCode;
pub use copies::Shared;
pub use relatedness::Related;
pub use sketch::Axes;
pub use sparsity::{least_varying_share, varying_share};
pub use structure::Structure;

use crate::data::{Input, Prepared};
use kin::Kin;
use sketch::Sketch;

/// Samples and variables are numbered as in the input. A list is empty if its check saw nothing.
#[derive(Default)]
pub struct Evidence {
    pub related: Option<Related>,
    pub structure: Option<Structure>,
    /// Y holds counts, and what is fitted of them still follows the samples' depths.
    pub has_uneven_counts: bool,
    pub skewed_responses: Vec<usize>,
    pub sparse_responses: Vec<usize>,
    pub rare_covariates: Vec<usize>,
    pub categories: Vec<Categories>,
    pub distant_samples: Vec<usize>,
    pub empty_samples: Vec<usize>,
    pub shared: Vec<Shared>,
    pub has_swapped_roles: bool,
    pub missing_codes: Vec<MissingCode>,
    /// How many responses were tried, if the genotypes explain none of them.
    pub unexplained_responses: Option<usize>,
    pub portrait: Portrait,
}

/// What the report draws of the samples.
#[derive(Clone, Default)]
pub struct Portrait {
    pub covariate_axes: Option<Axes>,
    pub response_axes: Option<Axes>,
    pub closest_kinship: Option<Vec<f64>>,
    pub depths: Option<Vec<f64>>,
}

/// `prepared` is that of `input`, which has all the samples of its matrices. `namesakes` pairs a
/// response with each covariate, or each term after the covariates, that has its name.
pub fn examine(input: &Input, prepared: &Prepared, namesakes: &[(usize, usize)]) -> Evidence {
    let has_genotypes = kinds::genotype_share(input.x.values, &prepared.covariates.columns) >= 0.5;
    let x =
        if has_genotypes { Sketch::of_variants(prepared) } else { Sketch::of_covariates(prepared) };
    let y = Sketch::of_responses(prepared);
    let (x_components, y_components) = (x.components(), y.components());
    let own_shares = sketch::own_shares(prepared);

    let sparse_responses = sparsity::sparse_responses(input, prepared);
    let tails = tails::Tails::of_responses(input, prepared, &own_shares);
    let counts = depth::examine(input, prepared, &y);
    let has_uneven_counts = counts.as_ref().is_some_and(|counts| counts.is_uneven);
    let Kin { related, structure, closest_kinship } = match has_genotypes {
        true => kin::of_genotypes(input, prepared, &x, &y),
        false => kin::of_other_covariates(input, prepared, &x, &x_components),
    };

    let empty_samples = outliers::empty_samples(input, prepared);
    let mut distant_samples = outliers::distant_samples(&x, &x_components, &own_shares);
    // Deep samples are far from the rest as a matter of course.
    if !has_uneven_counts {
        distant_samples.extend(outliers::distant_samples(&y, &y_components, &own_shares));
    }
    distant_samples.sort_unstable();
    distant_samples.dedup();
    distant_samples.retain(|sample| empty_samples.binary_search(sample).is_err());

    let is_dense = |column: &usize| sparse_responses.binary_search(column).is_err();
    Evidence {
        related,
        structure,
        has_uneven_counts,
        rare_covariates: tails.rare_covariates(prepared, input.threads),
        skewed_responses: tails.skewed.iter().copied().filter(is_dense).collect(),
        categories: categories::examine(input, prepared, &y),
        distant_samples,
        empty_samples,
        shared: copies::examine(input, namesakes, is_dense),
        has_swapped_roles: !has_genotypes && kinds::responses_are_genotypes(input, prepared),
        missing_codes: codes::examine(input),
        unexplained_responses: has_genotypes.then(|| signal::unexplained(prepared)).flatten(),
        sparse_responses,
        portrait: Portrait {
            covariate_axes: Axes::of(&x, &x_components),
            response_axes: Axes::of(&y, &y_components),
            closest_kinship,
            depths: counts.map(|counts| counts.depths),
        },
    }
}
