//! What the page and its pictures are told about a fit.

use amcr_report::{Axes, Check, Counts, Description, InputFile, Mapping, Samples};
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
        inference: results.inference,
        genome: results.mapped.map(|mapped| Mapping {
            genome: mapped.genome,
            loci: mapped.loci,
            counted_alleles: (0..results.covariates.len())
                .map(|j| results.alleles.map_or("", |alleles| &alleles[j].counted))
                .collect(),
        }),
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
        checks: (summary.checks.iter())
            .map(|check| Check {
                code: &check.code,
                message: &check.message,
                samples: &check.samples,
            })
            .collect(),
        fixes: &summary.fixes,
        units: summary.units(),
        samples: Some(samples(results)),
        version: &summary.amcr_version,
        spelling: results.spelling,
    }
}

fn samples<'a>(results: &Results<'a>) -> Samples<'a> {
    let portrait = &results.diagnosis.portrait;
    let [covariate_axes, response_axes] =
        [&portrait.covariate_axes, &portrait.response_axes].map(|axes| {
            axes.as_ref().map(|axes| Axes {
                scores: [&axes.scores[0], &axes.scores[1]],
                shares: axes.shares,
            })
        });
    Samples {
        ids: results.samples,
        covariate_axes,
        response_axes,
        closest_kinship: portrait.closest_kinship.as_deref(),
        depths: portrait.depths.as_deref(),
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
