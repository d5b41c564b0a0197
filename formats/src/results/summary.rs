//! `summary.json`.

use std::fs;
use std::path::Path;

use amcr_common::Status;
use amcr_common::wording::Setting;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::checks::{Check, Diagnosis};
use super::findings::Results;
use super::nominal;
use crate::FileError;

pub(super) const SUMMARY: &str = "summary.json";
/// Of the whole folder. Raise it only when an older amcr would misread one.
pub(super) const FORMAT_VERSION: u32 = 1;

/// What decides a job's results. Runs that agree in this are one job, however they are spread out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct JobIdentity {
    /// A setting that was not given and has no effect is left out, so that folders from before it
    /// existed still match.
    pub settings: Map<String, Value>,
    /// By the input's setting.
    pub input_digests: Map<String, Value>,
}

impl JobIdentity {
    pub(super) fn has(&self, setting: Setting) -> bool {
        self.settings.contains_key(setting.name())
    }

    fn units(&self) -> Option<&'static str> {
        match self.settings.get(Setting::Normalise.name())?.as_str()? {
            "counts" => Some("log2 counts at the typical depth"),
            "rank" => Some("normal scores"),
            _ => Some("normal scores of the counts at the typical depth"),
        }
    }
}

/// How one run of the job went.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Run {
    pub warnings: Vec<String>,
    pub resumed_shards: usize,
    /// By stage.
    pub seconds: Map<String, Value>,
    /// By name.
    pub workers: Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub broadcast_bytes: Option<Value>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Summary {
    pub(super) format_version: u32,
    pub(crate) amcr_version: String,
    pub n: usize,
    pub p: usize,
    pub q: usize,
    pub counts: Counts,
    #[doc(hidden)]
    #[serde(default)]
    pub checks: Vec<Check>,
    #[doc(hidden)]
    #[serde(default)]
    pub fixes: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    response_units: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    hidden_factors: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    related_share: Option<f64>,
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub edge_tests: Option<EdgeTests>,
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub loci: Option<LociCounts>,
    pub(crate) penalties: Value,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) adjustment: Option<Adjustment>,
    /// By its setting, how each input was read.
    #[serde(default)]
    pub(crate) inputs: Map<String, Value>,
    #[serde(flatten)]
    pub(crate) job: JobIdentity,
    #[serde(flatten)]
    pub run: Run,
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Counts {
    pub coefficients: usize,
    pub edges: usize,
    gamma: usize,
    pub(crate) sign_conflicts: usize,
    pub covariates_fitted: usize,
    pub covariates_selected: usize,
    pub responses_fitted: usize,
    pub responses_with_covariates: usize,
    #[doc(hidden)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modules: Option<usize>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct EdgeTests {
    pairs: u64,
    pub passed: usize,
    pub edges_passed: usize,
    spread: f64,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct LociCounts {
    level: f64,
    pub genes_tested: usize,
    pub genes_passed: usize,
    genes_without_position: usize,
    pub credible_sets: usize,
    trans_pairs: Option<u64>,
    pub trans_passed: Option<usize>,
    pub hotspots: Option<usize>,
    nominal_files: Vec<String>,
}

impl LociCounts {
    fn of(results: &Results) -> Option<Self> {
        let (loci, genome) = results.mapped.map(|mapped| (mapped.loci, mapped.genome))?;
        let trans = loci.trans.as_ref();
        Some(Self {
            level: loci.level,
            genes_tested: loci.cis.len(),
            genes_passed: loci.cis.iter().filter(|test| test.q_value <= loci.level).count(),
            genes_without_position: genome.genes.iter().filter(|place| place.is_none()).count(),
            credible_sets: loci.cis.iter().map(|test| test.credible_sets.len()).sum(),
            trans_pairs: trans.map(|tests| tests.pairs),
            trans_passed: trans
                .map(|tests| tests.kept.iter().filter(|pair| pair.q_value <= loci.level).count()),
            hotspots: trans.map(|tests| tests.hotspots.len()),
            nominal_files: nominal::files(results).into_iter().map(|(name, _)| name).collect(),
        })
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Adjustment {
    pub(crate) degrees_of_freedom: usize,
    pub(super) terms: Vec<StoredTerm>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct StoredTerm {
    pub(super) variable: String,
    pub(super) level: Option<String>,
    pub(super) mean: f64,
    pub(super) redundant: bool,
}

impl Adjustment {
    fn of(results: &Results) -> Option<Self> {
        let terms: Vec<_> = (results.terms.iter().zip(&results.fit.terms))
            .map(|(term, fit)| StoredTerm {
                variable: term.variable.clone(),
                level: term.level.clone(),
                mean: fit.mean,
                redundant: fit.redundant,
            })
            .collect();
        let degrees_of_freedom = terms.iter().filter(|term| !term.redundant).count();
        (!terms.is_empty()).then_some(Self { degrees_of_freedom, terms })
    }
}

impl Summary {
    /// Of a finished folder.
    pub fn read(folder: &Path) -> Result<Self, FileError> {
        let path = folder.join(SUMMARY);
        let bytes = fs::read(&path).map_err(|cause| {
            FileError::in_file(
                folder,
                format!("this is not a finished fit ({SUMMARY}: {})", cause.kind()),
            )
            .with_help("name the `out` folder of an `amcr fit` that has ended")
        })?;
        let damaged =
            |cause| FileError::in_file(&path, format!("not a summary of amcr's: {cause}"));
        let summary: Value = serde_json::from_slice(&bytes).map_err(damaged)?;
        if summary["format_version"].as_u64() > Some(FORMAT_VERSION.into()) {
            return Err(FileError::in_file(
                folder,
                "these results are from a newer version of amcr",
            )
            .with_help("upgrade amcr"));
        }
        serde_json::from_value(summary).map_err(damaged)
    }

    #[doc(hidden)]
    pub fn new(job: JobIdentity, results: &Results, n: usize, run: Run) -> Self {
        let (responses, tuning) = (&results.fit.responses, &results.fit.tuning);
        let Diagnosis { checks, fixes, learnt, .. } = results.diagnosis;
        Self {
            format_version: FORMAT_VERSION,
            amcr_version: env!("CARGO_PKG_VERSION").to_owned(),
            n,
            p: results.covariates.len(),
            q: results.responses.len(),
            counts: Counts {
                coefficients: responses.iter().map(|response| response.covariates.len()).sum(),
                edges: results.network.edges.len(),
                gamma: responses.iter().map(|response| response.neighbours.len()).sum(),
                sign_conflicts: results.network.sign_conflicts,
                covariates_fitted: results
                    .covariate_statuses
                    .iter()
                    .filter(|&&status| status == Status::Used)
                    .count(),
                covariates_selected: results.reach().iter().filter(|&&reach| reach > 0).count(),
                responses_fitted: results
                    .response_statuses
                    .iter()
                    .filter(|status| matches!(status, Status::Used | Status::SameAs(_)))
                    .count(),
                responses_with_covariates: responses
                    .iter()
                    .filter(|response| !response.covariates.is_empty())
                    .count(),
                modules: results.inference.modules.as_ref().map(Vec::len),
            },
            checks: checks.clone(),
            fixes: fixes.clone(),
            response_units: job.units().map(str::to_owned),
            hidden_factors: job.has(Setting::Hidden).then_some(learnt.hidden_factors.len()),
            related_share: learnt.related_share,
            edge_tests: results.inference.tests.as_ref().map(|tests| EdgeTests {
                pairs: tests.pairs,
                passed: tests.passed.len(),
                edges_passed: tests
                    .of_edges
                    .iter()
                    .filter(|test| test.q_value <= tests.level)
                    .count(),
                spread: tests.distribution.spread,
            }),
            loci: LociCounts::of(results),
            penalties: json!({
                "lambda_init": tuning.initial_penalties.map(Self::penalty_pair),
                "lambda": tuning.penalties.map(Self::penalty_pair),
                "round": tuning.round,
                "cv": tuning.widening.map(|widening| json!({
                    "penalty": Self::penalty(widening.penalty),
                    "neighbour_share": widening.neighbour_share,
                    "preset_share": widening.preset_share,
                    "error": widening.error,
                })),
            }),
            adjustment: Adjustment::of(results),
            inputs: results.readings.clone(),
            job,
            run,
        }
    }

    #[doc(hidden)]
    pub fn job(&self) -> &JobIdentity {
        &self.job
    }

    /// Only names of the kind that amcr writes, since files are removed by this list.
    pub(super) fn nominal_files(&self) -> impl Iterator<Item = &str> {
        let names = self.loci.iter().flat_map(|loci| &loci.nominal_files);
        names.map(String::as_str).filter(|name| nominal::is_file_name(name))
    }

    /// How the input of this setting was read.
    #[doc(hidden)]
    pub fn reading(&self, setting: &str) -> &Value {
        self.inputs.get(setting).unwrap_or(&Value::Null)
    }

    /// What the responses were fitted as, if not as they were given.
    #[doc(hidden)]
    pub fn units(&self) -> Option<&'static str> {
        self.job.units()
    }

    /// What a prediction from this fit leaves out.
    #[doc(hidden)]
    pub fn limit_of_predictions(&self) -> Option<String> {
        let factors = [(Setting::Ancestry, "ancestry"), (Setting::Hidden, "hidden factors")];
        let used = factors.iter().filter(|(setting, _)| self.job.has(*setting));
        let used = used.map(|(_, name)| *name).collect::<Vec<_>>().join(" and ");
        (!used.is_empty()).then(|| {
            format!("the fit took out its own samples' {used}; the new samples are taken to be average in that")
        })
    }

    pub fn penalty_pair(pair: [f64; 2]) -> Value {
        pair.into_iter().map(Self::penalty).collect()
    }

    /// JSON has no infinity, so that is the text "inf".
    fn penalty(penalty: f64) -> Value {
        if penalty.is_finite() { json!(penalty) } else { json!("inf") }
    }
}
