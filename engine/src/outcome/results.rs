//! The results of a fit, whether they are in memory or in a folder.

use std::fmt;
use std::path::{Path, PathBuf};

use amcr_common::Status;
use amcr_formats::{Check, FileError, Opened, StoredModel, Summary, Table, Tables, portable_files};

use super::findings::{Findings, open_folder};
use super::model::Model;
use crate::data::Dataset;
use crate::error::Error;

/// The results of a fit: its tables, warnings and timings.
pub struct Outcome {
    summary: Summary,
    store: Store,
}

enum Store {
    Memory(Box<Findings>),
    Folder(PathBuf),
}

/// The size of a fit, and of what it selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Those that were fitted.
    pub samples: usize,
    /// Without those that were set aside.
    pub covariates_fitted: usize,
    /// Likewise.
    pub responses_fitted: usize,
    /// Effects of a covariate on a response.
    pub coefficients: usize,
    /// Covariates that move some response.
    pub covariates_selected: usize,
    /// Responses that some covariate moves.
    pub responses_with_covariates: usize,
    /// Pairs of responses that depend on each other.
    pub edges: usize,
    /// With `fdr`: the pairs that pass, whether they are edges or not.
    pub pairs_passed: Option<usize>,
    /// Likewise, the edges that pass.
    pub edges_passed: Option<usize>,
    /// With `modules`: how many there are.
    pub modules: Option<usize>,
    /// With `loci`: the genes that have a variant in their window.
    pub genes_tested: Option<usize>,
    /// Those of them whose local effect passes.
    pub genes_passed: Option<usize>,
    /// The credible sets of those.
    pub credible_sets: Option<usize>,
    /// With `loci` but not `cis_only`: the pairs of a gene and a distant variant that pass.
    pub trans_passed: Option<usize>,
    /// Likewise, the places that move many distant genes.
    pub hotspots: Option<usize>,
}

impl Outcome {
    /// The results that this or an earlier version wrote to a folder. A table is read when it is
    /// asked for.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::stored(folder.as_ref(), Summary::read(folder.as_ref())?))
    }

    pub(crate) fn stored(folder: &Path, summary: Summary) -> Self {
        Self { summary, store: Store::Folder(folder.to_owned()) }
    }

    pub(crate) fn fresh(findings: Findings, summary: Summary) -> Self {
        Self { summary, store: Store::Memory(Box::new(findings)) }
    }

    /// The tables that it has, such as `coefficients` and `edges`.
    pub fn table_names(&self) -> impl Iterator<Item = &'static str> {
        Tables::names(&self.summary)
    }

    /// With the columns and the digits of the file `NAME.tsv`.
    pub fn table(&self, name: &str) -> Result<Table, Error> {
        self.with_tables(|tables| tables.read(&self.summary, name))
    }

    /// The size of the fit, and of what it selected.
    pub fn counts(&self) -> Counts {
        let (counts, tests) = (&self.summary.counts, self.summary.edge_tests.as_ref());
        let loci = self.summary.loci.as_ref();
        Counts {
            samples: self.summary.n,
            covariates_fitted: counts.covariates_fitted,
            responses_fitted: counts.responses_fitted,
            coefficients: counts.coefficients,
            covariates_selected: counts.covariates_selected,
            responses_with_covariates: counts.responses_with_covariates,
            edges: counts.edges,
            pairs_passed: tests.map(|tests| tests.passed),
            edges_passed: tests.map(|tests| tests.edges_passed),
            modules: counts.modules,
            genes_tested: loci.map(|loci| loci.genes_tested),
            genes_passed: loci.map(|loci| loci.genes_passed),
            credible_sets: loci.map(|loci| loci.credible_sets),
            trans_passed: loci.and_then(|loci| loci.trans_passed),
            hotspots: loci.and_then(|loci| loci.hotspots),
        }
    }

    /// What to know of the data and the fit before trusting the tables.
    pub fn warnings(&self) -> &[String] {
        &self.summary.run.warnings
    }

    /// Those that fired. Their messages are among the warnings too.
    pub fn checks(&self) -> &[Check] {
        &self.summary.checks
    }

    /// What [`Remedies::fix`](crate::Remedies::fix) applied: the settings that would do the same.
    pub fn fixes(&self) -> &[String] {
        &self.summary.fixes
    }

    /// Such as "normal scores", if the responses were normalised. Every effect is then in them.
    pub fn units(&self) -> Option<&'static str> {
        self.summary.units()
    }

    /// What each part of the job took, from `reading` to `total`.
    pub fn seconds(&self) -> impl Iterator<Item = (&str, f64)> {
        let seconds = self.summary.run.seconds.iter();
        seconds.filter_map(|(part, seconds)| Some((part.as_str(), seconds.as_f64()?)))
    }

    /// How many shards were taken over from an earlier run of the job.
    pub fn resumed_shards(&self) -> usize {
        self.summary.run.resumed_shards
    }

    /// What `summary.json` holds.
    #[doc(hidden)]
    pub fn summary(&self) -> serde_json::Value {
        serde_json::json!(self.summary)
    }

    /// Those of its folder, but for the nominal results.
    #[doc(hidden)]
    pub fn file_names(&self) -> impl Iterator<Item = &'static str> {
        portable_files(&self.summary)
    }

    /// What predicts the responses of new samples.
    pub fn model(&self) -> Result<Model, Error> {
        let stored = self.with_tables(|tables| StoredModel::of(tables, &self.summary))?;
        let folder =
            if let Store::Folder(folder) = &self.store { Some(folder.clone()) } else { None };
        Ok(Model::new(stored, &self.summary, folder))
    }

    /// Writes the tables, the report and `summary.json`, whole or not at all. A folder with another
    /// job's results is refused.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        self.write_to(folder.as_ref(), false)
    }

    /// As [`Self::write`], but it replaces another job's results. Messages call this `force`.
    pub fn overwrite(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        self.write_to(folder.as_ref(), true)
    }

    fn write_to(&self, path: &Path, may_replace: bool) -> Result<(), Error> {
        let inputs = match &self.store {
            Store::Memory(findings) => &findings.description.files[..],
            Store::Folder(original) => self.check_unchanged(original).map(|()| &[])?,
        };
        let job = self.summary.job().clone();
        let Opened::Claimed(folder) = open_folder(path, job, inputs, may_replace)? else {
            return Ok(());
        };
        let run = || self.summary.run.clone();
        match &self.store {
            Store::Memory(findings) => folder
                .on_threads(findings.description.threads)
                .finish(&findings.results(), self.summary.n, run)
                .map(drop),
            Store::Folder(original) => folder.finish_as_copy(original),
        }
        .map_err(Error::midway)
    }

    fn with_tables<T>(
        &self,
        read: impl FnOnce(Tables) -> Result<T, FileError>,
    ) -> Result<T, Error> {
        Ok(match &self.store {
            Store::Memory(findings) => read(Tables::InMemory(&findings.results()))?,
            Store::Folder(folder) => {
                self.check_unchanged(folder)?;
                read(Tables::InFolder(folder))?
            }
        })
    }

    /// Otherwise one job's tables would be given with another's counts and warnings.
    #[doc(hidden)]
    pub fn check_unchanged(&self, folder: &Path) -> Result<(), FileError> {
        if Summary::read(folder)?.job() == self.summary.job() {
            return Ok(());
        }
        Err(FileError::in_file(
            folder,
            "another fit has replaced these results since they were opened",
        )
        .with_help("open them again"))
    }

    /// The mean squared error over the responses and over these samples of the dataset that was
    /// fitted, where a value was observed. `None` for results that were read from a folder.
    #[doc(hidden)]
    pub fn test_error(&self, samples: &Dataset) -> Option<f64> {
        let Store::Memory(findings) = &self.store else { return None };
        let (x, y, adjust) = samples.matrices();
        let predicted = findings.fit.predict(x.view(), adjust.as_ref().map(|terms| terms.view()));
        let (mut sum, mut count) = (0.0, 0.0);
        for ((response, _), error) in (y - predicted).indexed_iter() {
            if !error.is_nan() && findings.response_statuses[response] != Status::MostlyMissing {
                sum += error * error;
                count += 1.0;
            }
        }
        Some(sum / count)
    }
}

impl fmt::Debug for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Outcome")
            .field("counts", &self.counts())
            .field("warnings", &self.warnings())
            .finish_non_exhaustive()
    }
}
