//! A fit in memory, and the folder that it goes to.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use amcr_common::inference::Inference;
use amcr_common::wording::Spelling;
use amcr_common::{Fit, Network, Status};
use amcr_formats::input::Term;
use amcr_formats::output::refuse_to_replace;
use amcr_formats::{Diagnosis, Folder, JobIdentity, Opened, Results, files_at_stake};

use crate::data::Description;
use crate::error::Error;

pub(crate) struct Findings {
    pub(crate) description: Arc<Description>,
    pub(crate) covariate_statuses: Vec<Status>,
    pub(crate) response_statuses: Vec<Status>,
    /// With the levels of numbers that are labels.
    pub(crate) terms: Vec<Term>,
    pub(crate) diagnosis: Diagnosis,
    pub(crate) fit: Fit,
    pub(crate) network: Network,
    pub(crate) inference: Inference,
    pub(crate) has_stability: bool,
    pub(crate) spelling: Spelling,
}

impl Findings {
    pub(crate) fn results(&self) -> Results<'_> {
        Results {
            samples: &self.description.ids,
            covariates: &self.description.covariates,
            covariate_statuses: &self.covariate_statuses,
            responses: &self.description.responses,
            response_statuses: &self.response_statuses,
            fit: &self.fit,
            network: &self.network,
            inference: &self.inference,
            alleles: self.description.alleles.as_deref(),
            terms: &self.terms,
            diagnosis: &self.diagnosis,
            readings: &self.description.readings,
            has_stability: self.has_stability,
            spelling: self.spelling,
        }
    }
}

/// Other results may be replaced if the caller says so, but never one of the `inputs`.
pub(crate) fn open_folder(
    path: &Path,
    job: JobIdentity,
    inputs: &[PathBuf],
    may_replace: bool,
) -> Result<Opened, Error> {
    refuse_to_replace(inputs, files_at_stake(&job).map(|name| path.join(name)), "the results")?;
    Ok(Folder::open(path, job, may_replace)?)
}
