//! `summary.json`.

use amcr_common::Status;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::Results;

/// Of the whole folder. Raise it only when an older amcr would misread one.
pub(super) const FORMAT_VERSION: u32 = 1;

/// What decides a job's results. Runs that agree in this are one job, however they are spread out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct JobIdentity {
    /// A setting that was not given and has no effect is left out, so that folders from before it
    /// existed still match.
    pub settings: Map<String, Value>,
    /// By the flag that named the input.
    pub input_digests: Map<String, Value>,
}

/// How one run of the job went.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Run {
    pub warnings: Vec<String>,
    pub resumed_shards: usize,
    /// By stage.
    pub seconds: Map<String, Value>,
    /// By name.
    pub workers: Map<String, Value>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Summary {
    pub(super) format_version: u32,
    pub(super) amcr_version: String,
    pub n: usize,
    pub p: usize,
    pub q: usize,
    pub counts: Counts,
    penalties: Value,
    #[serde(flatten)]
    pub(super) job: JobIdentity,
    #[serde(flatten)]
    pub run: Run,
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Counts {
    pub coefficients: usize,
    pub edges: usize,
    gamma: usize,
    sign_conflicts: usize,
    pub covariates_fitted: usize,
    pub covariates_selected: usize,
    pub responses_fitted: usize,
    pub responses_with_covariates: usize,
}

impl Summary {
    pub(super) fn new(job: JobIdentity, results: &Results, n: usize, run: Run) -> Self {
        let (responses, tuning) = (&results.fit.responses, &results.fit.tuning);
        let selected: std::collections::BTreeSet<_> = responses
            .iter()
            .flat_map(|response| &response.covariates)
            .map(|effect| effect.column)
            .collect();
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
                covariates_selected: selected.len(),
                responses_fitted: results
                    .response_statuses
                    .iter()
                    .filter(|status| matches!(status, Status::Used | Status::SameAs(_)))
                    .count(),
                responses_with_covariates: responses
                    .iter()
                    .filter(|response| !response.covariates.is_empty())
                    .count(),
            },
            penalties: json!({
                "lambda_init": tuning.initial_penalties.map(Self::penalty_pair),
                "lambda": tuning.penalties.map(Self::penalty_pair),
                "round": tuning.round,
            }),
            job,
            run,
        }
    }

    /// JSON has no infinity, so that is the text "inf".
    pub fn penalty_pair(pair: [f64; 2]) -> Value {
        pair.map(|penalty| if penalty.is_finite() { json!(penalty) } else { json!("inf") })
            .into_iter()
            .collect()
    }
}
