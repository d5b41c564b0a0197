//! A folder of results.

mod folder;
mod stored;
mod summary;
mod tables;
mod tsv;

use amcr_common::{Fit, Network, Status};
use serde_json::{Map, Value};

use crate::input::{Alleles, Term};
use crate::report;

pub use folder::{Folder, Opened};
pub use stored::StoredModel;
pub use summary::{JobIdentity, Run, Summary};
pub use tsv::{Cell, number, read_rows, write_row};

const SUMMARY: &str = "summary.json";

/// A fit, with the names of the input's columns and what became of each.
pub struct Results<'a> {
    pub covariates: &'a [String],
    pub covariate_statuses: &'a [Status],
    pub responses: &'a [String],
    pub response_statuses: &'a [Status],
    pub fit: &'a Fit,
    pub network: &'a Network,
    /// One a covariate, where the input names them.
    pub alleles: Option<&'a [Alleles]>,
    /// Of the adjustment.
    pub terms: &'a [Term],
    /// By the flag that named it, how each input was read.
    pub readings: &'a Map<String, Value>,
    /// Whether half-samples were drawn, even if nothing was selected.
    pub has_stability: bool,
}

/// Every file that a fit may write, with the summary last.
pub fn result_files() -> impl Iterator<Item = &'static str> {
    let tables = tables::TABLES.iter().map(|(name, _)| *name);
    tables.chain(report::FILES.iter().map(|(name, _)| *name)).chain([SUMMARY])
}

/// "age", or "sex=female".
pub fn term_name(term: &Term) -> String {
    match &term.level {
        Some(level) => format!("{}={level}", term.variable),
        None => term.variable.clone(),
    }
}
