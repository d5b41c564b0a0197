//! Runs the model that the flags ask for: one fit, or one for each fold and half-sample too.

use amcr_common::{Fit, Input, Labelled, Network, Prepared, cross_validate, stability};
use amcr_coordinator::{Coordinator, JobError};
use amcr_formats::counted;
use amcr_study::alt;
use tracing::info;

use crate::args::{Method, Model};
use crate::failure::Failure;

/// Refuses, before anything is changed, what could only fail later.
pub(super) fn check(model: &Model, prepared: &Prepared) -> Result<(), Failure> {
    if let Method::Alt(_) = model.method {
        alt::check_size(prepared.data().q())
            .map_err(|error| Failure::usage(error).help(error.help()))?;
    }
    let samples = prepared.data().responses.samples();
    let mut needed = prepared.samples_needed();
    let mut flags = Vec::new();
    if let Method::Preset(_, Some(folds)) = model.method {
        needed = folds.samples_needed(needed);
        flags.push(format!("--tune cv with {}", counted(folds.count, "fold")));
    }
    if model.half_samples.is_some() {
        needed *= 2;
        flags.push("--stability".to_owned());
    }
    if samples < needed {
        let flags = flags.join(" and ");
        return Err(Failure::usage(format!(
            "{flags} would take at least {needed} samples, and there are {samples}"
        ))
        .help(format!("leave out {flags}")));
    }
    Ok(())
}

pub(super) struct Estimation<'a> {
    pub(super) model: &'a Model,
    pub(super) responses: &'a [String],
    pub(super) coordinator: &'a mut Coordinator<'static>,
}

impl Estimation<'_> {
    /// `input` may be missing unless the model [resamples](Model::resamples).
    pub(super) fn run(
        mut self,
        input: Option<&Input>,
        prepared: &Prepared,
    ) -> Result<(Fit, Network), Failure> {
        let rule = self.model.rule;
        let mut fit = self.fit(None, input, prepared)?;
        let mut network = Network::symmetrise(&fit.responses, rule);
        if let Some((halves, input)) = self.model.half_samples.zip(input) {
            stability(input, (&mut fit, &mut network, rule), halves, |number, half, prepared| {
                self.fit(Some(format!("half-sample {number}")), Some(half), prepared)
            })?;
        }
        Ok((fit, network))
    }

    fn fit(
        &mut self,
        label: Option<String>,
        input: Option<&Input>,
        prepared: &Prepared,
    ) -> Result<Fit, Failure> {
        let (estimator, folds) = match self.model.method {
            Method::Preset(estimator, folds) => (estimator, folds),
            Method::Alt(penalties) => {
                let label = label.map_or(String::new(), |label| format!("{label}, "));
                info!("{label}ALT");
                return alt::fit(prepared, penalties).map_err(|error| {
                    // The folder is this job's by now.
                    Failure::job(format!("{label}{error}"))
                        .help(format!("{}, and add --force", error.help()))
                });
            }
        };
        let executor = &mut Labelled(label.unwrap_or_default(), self.coordinator);
        match folds.zip(input) {
            Some((folds, input)) => cross_validate(input, prepared, estimator, folds, executor),
            None => amcr_common::fit(prepared, estimator, executor),
        }
        .map_err(|error| job_failure(error, self.responses))
    }
}

fn job_failure(error: JobError, names: &[String]) -> Failure {
    match &error {
        JobError::Shard { responses, .. } => {
            let names: Vec<_> = responses.iter().map(|&k| format!("{:?}", names[k])).collect();
            Failure::job(format!("{error}\n  its responses: {}", names.join(", "))).help(
                "see the workers' logs; if they ran out of memory, give them more, or fewer --threads",
            )
        }
        _ => Failure::resumable(error),
    }
}
