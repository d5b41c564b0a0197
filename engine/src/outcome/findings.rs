//! A fit in memory, and the folder that it goes to.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use amcr_common::cancellation::checkpoint;
use amcr_common::inference::Inference;
use amcr_common::loci::Loci;
use amcr_common::wording::{Spelling, printable};
use amcr_common::{Fit, Network, Prepared, Status};
use amcr_formats::input::Term;
use amcr_formats::output::refuse_to_replace;
use amcr_formats::{
    AlleleCounts, Diagnosis, Folder, JobIdentity, Mapped, Opened, Results, files_at_stake,
};
use tracing::warn;

use crate::data::Description;
use crate::error::Error;

/// For a folder's lock. NFS 4 frees that of a dead node after its lease, which is usually 90 s.
const LONGEST_WAIT: Duration = Duration::from_secs(600);
const BETWEEN_TRIES: Duration = Duration::from_millis(250);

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
    pub(crate) loci: Option<Loci>,
    /// Empty without loci.
    pub(crate) allele_counts: Vec<Option<AlleleCounts>>,
    /// Kept only for the nominal results, which are worked out as they are written.
    pub(crate) prepared: Option<Prepared>,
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
            mapped: self.loci.as_ref().map(|loci| Mapped {
                genome: &self.description.placing.genome,
                loci,
                allele_counts: &self.allele_counts,
                nominal: self.prepared.as_ref(),
            }),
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
    let at_stake = files_at_stake(&job, path).into_iter().map(|name| path.join(name));
    refuse_to_replace(inputs, at_stake, "the results")?;
    let (shown, mut since) = (printable(&path.to_string_lossy()), None);
    let wait = || {
        let since = since.get_or_insert_with(|| {
            let seconds = LONGEST_WAIT.as_secs();
            warn!(seconds, "{shown} is locked, perhaps from a node that has died; waiting for it");
            Instant::now()
        });
        std::thread::sleep(BETWEEN_TRIES);
        checkpoint();
        since.elapsed() < LONGEST_WAIT
    };
    Folder::open_patiently(path, job, may_replace, wait)?.ok_or_else(|| {
        Error::failed(format!("{shown} is still locked by a run of amcr elsewhere")).with_help(
            "wait for that run; if it is gone, delete .amcr-unfinished/lock in the folder",
        )
    })
}
