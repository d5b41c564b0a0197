//! A folder of results.

mod folder;
mod summary;
mod tables;
mod tsv;

use amcr_common::{Fit, Network, Status};

pub use folder::{Folder, Opened};
pub use summary::{JobIdentity, Run, Summary};

/// A fit, with the names of the input's columns and what became of each.
pub struct Results<'a> {
    pub covariates: &'a [String],
    pub covariate_statuses: &'a [Status],
    pub responses: &'a [String],
    pub response_statuses: &'a [Status],
    pub fit: &'a Fit,
    pub network: &'a Network,
}
