//! What the page and its pictures are told about a fit.

use amcr_report::{Counts, Description, InputFile};
use serde_json::Value;

use super::findings::Results;
use super::summary::Summary;

pub(super) fn describe<'a>(results: &Results<'a>, summary: &'a Summary) -> Description<'a> {
    let settings = summary.job.settings.iter();
    Description {
        covariates: results.covariates,
        covariate_statuses: results.covariate_statuses,
        responses: results.responses,
        fit: results.fit,
        network: results.network,
        has_stability: results.has_stability,
        counts: Counts {
            samples: summary.n,
            covariates_fitted: summary.counts.covariates_fitted,
            covariates_selected: summary.counts.covariates_selected,
            responses_fitted: summary.counts.responses_fitted,
            responses_with_covariates: summary.counts.responses_with_covariates,
            degrees: results.degrees(),
            reach: results.reach(),
            duplicates: results.duplicates(),
        },
        inputs: summary.inputs.iter().map(|(setting, read)| input_file(setting, read)).collect(),
        settings: settings.map(|(name, value)| (name.as_str(), plain(value))).collect(),
        warnings: &summary.run.warnings,
        checks: Vec::new(),
        fixes: &[],
        units: None,
        samples: None,
        version: &summary.amcr_version,
        spelling: results.spelling,
    }
}

fn input_file<'a>(setting: &'a str, reading: &'a Value) -> InputFile<'a> {
    let left_out = reading["variables_left_out_by_top"].as_u64();
    InputFile {
        setting,
        file: reading["file"].as_str().unwrap_or_default(),
        description: reading["description"].as_str().unwrap_or_default(),
        least_variable_left_out: left_out.map(|count| count as usize),
    }
}

/// Without JSON's quotes and brackets.
fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
        other => other.to_string(),
    }
}
